"""What a column of a schedule is: one record with its rule or formula, its value and its look.

A formula is in spreadsheet syntax and names other columns by their keys. In it, an input that
takes words always holds the usual spelling, or "" when it is blank. A formula that calls a function
of ours uses no AND, OR, MAX or MIN, so that it also works as one array formula down the column.
"""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Objects
from structrisk_xl.cells.rules import Argument, Choice, Number, Rule
from structrisk_xl.cells.values import number_in
from structrisk_xl.members.variables import Variables
from structrisk_xl.reading.table import Field

PROBABILITY, BETA, AREA, RATIO, TEXT = "0.0E+00", "0.00", "#,##0.0", "0.000", "@"


class Values:
    """Columns by name: an input by its header, and a result by its key.

    An input is a number or the code of a word, and NaN where it is blank. A result is a number or
    NaN, or else a text or "".
    """

    size: int

    def __getitem__(self, name: str) -> Any:
        raise NotImplementedError

    def known(self, name: str) -> Bools:
        known: Bools = ~np.isnan(self[name])
        return known

    def blank(self, name: str) -> Bools:
        return ~self.known(name)

    def filled(self, name: str, default: Any) -> Floats:
        filled: Floats = np.where(np.isnan(self[name]), default, self[name])
        return filled


@dataclass(frozen=True)
class Condition:
    """Something that is true of some rows, as a formula and in Python."""

    formula: str
    holds: Callable[[Any], Bools]


@dataclass(frozen=True)
class Column:
    header: str
    title: str
    unit: str = ""
    _: KW_ONLY
    help: str = ""
    """What the manual says of it."""
    width: float = 8
    number: str = "General"
    shown: Literal["always", "if used", "never"] = "always"
    """Unless it is shown, it is folded away on the Members sheet, and one click opens it."""
    formula: str = ""
    key_override: str = ""

    @property
    def key(self) -> str:
        return self.key_override or self.header.replace(" ", "_")


@dataclass(frozen=True)
class NumberOrWord(Rule):
    """A number, or a word whose code is the number that it stands for."""

    number: Number
    words: Choice

    @property
    def wanted(self) -> str:
        return self.words.wanted

    def read(self, name: str, cell: Any) -> float:
        return (self.words if number_in(cell) is None else self.number).read(name, cell)


@dataclass(frozen=True)
class Fault:
    """A mistake that no cell shows by itself. Without a formula, only a file can have it."""

    name: str
    condition: Condition
    remedy: str
    cause: Callable[[Any, int], str]
    """What is wrong, from the inputs and the row."""


@dataclass(frozen=True, kw_only=True)
class Input(Column):
    """A column that the user fills. The headers that it goes by are in `reading/vocabulary.py`."""

    rule: Number | Choice | NumberOrWord
    shown: Literal["always", "if used", "never"] = "if used"
    used: Condition | None = None
    """The rows on which it counts, and so is checked, if not all."""
    if_blank: str = ""
    """The remedy for a blank on such a row. Without one, it may be left blank."""
    faults: tuple[Fault, ...] = ()
    """Looked for after its own."""
    vet: Callable[[Field, Objects], None] | None = None
    """Adds to the errors of a file's distinct cells those that only the whole column shows."""
    not_in_sheet: tuple[str | float, ...] = ()
    """Spellings that need `vet`, and so cannot be typed into the workbook."""
    counts_as: Mapping[int, int] | None = None
    """The number that each word stands for in a formula, through the range codes_<key>."""
    keeps_spelling: bool = False

    @cached_property
    def argument(self) -> Argument:
        return Argument(self.header, self.help, self.rule, self.unit, optional=True)

    def read(self, cell: Any) -> Any:
        """A cell's number or code, or NaN for a blank. Raises InputError for what it refuses."""
        return self.argument.read(cell)

    @property
    def words(self) -> Choice | None:
        rule = self.rule.words if isinstance(self.rule, NumberOrWord) else self.rule
        return rule if isinstance(rule, Choice) else None


@dataclass(frozen=True, kw_only=True)
class Result(Column):
    """A column that is worked out. Without a formula, a workbook holds its values as they are."""

    value: Callable[["Rows"], Any]
    exported: bool = False
    """Whether CSV and JSON hold it."""
    exists: Callable[["Rows"], bool] = lambda _: True
    """Whether this schedule has the column at all."""


@dataclass(frozen=True)
class Note:
    """A sentence for the `notes` of some rows. A workbook holds its text under `name`."""

    name: str
    text: str
    condition: Condition


class Rows(Values):
    """The rows without a fault. A result is worked out when it is first asked for."""

    def __init__(
        self, inputs: Any, results: Mapping[str, Result], variables: Variables, frame: Any
    ) -> None:
        self.inputs, self.variables, self.frame = inputs, variables, frame
        self.good: Bools = inputs.good
        """Which rows of the table these are."""
        self.size = int(self.good.sum())
        self._results = results
        self._found: dict[Any, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._found:
            result = self._results.get(name)
            self._found[name] = result.value(self) if result else self.take(self.inputs[name])
        return self._found[name]

    def take(self, values: Any) -> Any:
        """These rows of an array that has every row of the table."""
        return values if self.size == len(values) else values[self.good]

    def once(self, find: Callable[["Rows"], Any]) -> Any:
        """`find(self)`, for work that several results share."""
        if find not in self._found:
            self._found[find] = find(self)
        return self._found[find]


def words_at(words: Any, places: Any) -> Objects:
    chosen: Objects = np.array(words, dtype=object)[places]
    return chosen


def first_case(cases: Mapping[str, Any], otherwise: str = "") -> Objects:
    """For each row, the first word whose condition holds."""
    places = np.select(list(cases.values()), list(range(len(cases))), len(cases))
    return words_at([*cases, otherwise], places)
