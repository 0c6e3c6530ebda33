"""What a column of a schedule is: one record with its rule or formula, its value and its look.

A formula is in spreadsheet syntax and names other columns by their keys. In it, an input that
takes words always holds the usual spelling, or "" when it is blank; `<key>_typed` is its cell
as typed. A formula that calls a function of ours uses no AND, OR, MAX or MIN, so that it also works
as one array formula down the column.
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

PROBABILITY, BETA, AREA, RATIO, WHOLE, TEXT = "0.0E+00", "0.00", "#,##0.0", "0.000", "0", "@"
# A longer schedule leaves out the columns that it does not use, to stay quick.
EVERY_COLUMN_UP_TO = 2_000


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
    needs: tuple[str, ...] = ()
    """It is in use if the schedule fills any of these inputs; with none, always."""
    exists: Callable[["Rows"], bool] = lambda _: True
    """Whether this schedule has the column at all. Other columns read a missing one as blank."""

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
    lenient: bool = False
    """Whether a cell that breaks the rule counts as blank. `not_understood` finds those."""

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
    """Whether CSV and JSON hold it, where it is in use."""
    exported_if: Callable[["Rows"], bool] = lambda _: True
    exported_with: tuple[str, ...] = ()
    """In place of `needs`, for a column that a workbook always has."""

    def blanks(self, size: int) -> Floats | Objects:
        return (
            np.full(size, "", dtype=object) if self.number == "General" else np.full(size, np.nan)
        )


@dataclass(frozen=True)
class Note:
    """A sentence for the `notes` of some rows. A workbook holds its text under `name`."""

    name: str
    text: str
    condition: Condition


def not_understood(header: str) -> Condition:
    """The rows on which a lenient input holds something that it does not take."""
    key = header.replace(" ", "_")
    formula = f'IF({key}="",IFERROR(TRIM({key}_typed)<>"",TRUE),FALSE)'
    return Condition(formula, lambda rows: rows.take(rows.inputs.refused[header]))


class Rows(Values):
    """The rows without a fault. A result is worked out when it is first asked for."""

    def __init__(
        self,
        inputs: Any,
        results: Mapping[str, Result],
        method: str,
        variables: Variables,
        frame: Any,
        gas: Any = None,
        on_step: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.gas, self.on_step = gas, on_step
        """The tables for the explosion checks, if any; and who hears of their progress."""
        self.inputs, self.results = inputs, results
        self.method, self.variables, self.frame = method, variables, frame
        self.good: Bools = inputs.good
        """Which rows of the table these are."""
        self.size = int(self.good.sum())
        self._found: dict[Any, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._found:
            result = self.results.get(name)
            if result is None:
                self._found[name] = self.take(self.inputs[name])
            elif self.has_column(result):
                self._found[name] = result.value(self)
            else:
                self._found[name] = result.blanks(self.size)
        return self._found[name]

    def has_column(self, column: Column) -> bool:
        own = (column.header,) if column.needs and isinstance(column, Input) else ()
        in_use = self.inputs.has((*column.needs, *own))
        return (in_use or self.inputs.size <= EVERY_COLUMN_UP_TO) and column.exists(self)

    def full(self, value: float) -> Floats:
        return np.full(self.size, value, dtype=float)

    def texts(self, header: str) -> Objects:
        """A column of names, such as Member, with "" for a blank."""
        texts: Objects = self.inputs.texts(header)
        if header == "Level" and self.frame is not None:
            texts = np.where(texts == "", self.frame.level, texts)
        return np.asarray(self.take(texts))

    def fail(self, where: Bools, name: str, message: str) -> None:
        """Give up on some rows. The assessment then starts again without them."""
        for row in np.flatnonzero(self.good)[where]:
            if row not in self.inputs.messages:
                self.inputs.fail(row, name, message)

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
