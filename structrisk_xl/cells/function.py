"""A cell function: its help, arguments, working and examples, and how a call reaches it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from structrisk_xl.arrays import Floats, Objects
from structrisk_xl.cells.rules import Argument, Number
from structrisk_xl.cells.values import Cell, CellError, Rows, is_range, rows_of
from structrisk_xl.errors import InputError

MAX_CELLS = 2_000_000
_PLAIN = (float, str, int, type(None))


@dataclass(frozen=True)
class Step:
    """One line of a function's working. The last step is the function's result.

    `formula` is in spreadsheet syntax, over the arguments' names, earlier symbols and the names
    of constants. A choice is its code, and an optional argument that was not given is "".
    `value` finds the same in Python from an object with the arguments and earlier symbols as
    attributes; the last step needs none.
    """

    symbol: str
    meaning: str
    formula: str
    source: str
    value: Callable[[Any], Any] | None = None
    unit: str = ""


@dataclass(frozen=True)
class Example:
    """A call, with its result from a paper or a closed form, or the error code that it gives.

    For a function that gives a table, `expected` is its first cell.
    """

    arguments: tuple[Any, ...]
    expected: float | str
    source: str = "refusal"
    tolerance: float = 1e-9


@dataclass(frozen=True)
class CellFunction:
    """`compute` gets the arguments as their rules read them, in order.

    Those that are not `Whole` come as single values or as arrays of one length. It gives one
    result for each, where an InputError fails that one alone. If it raises InputError, we find
    the elements at fault. A function that `spills` takes single values, and gives a table.
    """

    name: str
    help: str
    arguments: tuple[Argument, ...]
    compute: Callable[..., Any]
    steps: tuple[Step, ...] = ()
    examples: tuple[Example, ...] = ()
    spills: bool = False
    caution: Callable[[Any], Sequence[str]] | None = None
    """Warnings for the working to end with. It gets the same object as a step's `value`."""

    @property
    def closed_form(self) -> bool:
        """Whether it can travel inside a workbook: every step has a formula."""
        return bool(self.steps) and all(step.formula for step in self.steps)

    @property
    def signature(self) -> str:
        names = (f"[{each.name}]" if each.optional else each.name for each in self.arguments)
        return f"{self.name}({', '.join(names)})"

    @cached_property
    def elementwise(self) -> bool:
        """Whether it takes single values and gives one, so that ranges give a result per cell."""
        return not (self.spills or any(each.rule.takes_range for each in self.arguments))

    def call(self, *cells: Any) -> Cell | Rows:
        """The result for what the cells hold. It never raises: a failure is a CellError."""
        try:
            cells = self.padded(cells)
            if not self.spills and all(type(cell) in _PLAIN for cell in cells):
                return self._single(cells)
            if self.elementwise and (singles := _unwrapped(cells)):
                return [[self._single(singles)]]
            return self._over_ranges(cells)
        except InputError as error:
            return CellError.of(error)

    def padded(self, cells: tuple[Any, ...]) -> tuple[Any, ...]:
        missing = len(self.arguments) - len(cells)
        if missing < 0:
            raise InputError(f"Too many arguments: write {self.signature}", "#VALUE!")
        return cells + (None,) * missing

    def _read(self, cells: Sequence[Any]) -> list[Any]:
        return [each.read(cell) for each, cell in zip(self.arguments, cells, strict=True)]

    def _single(self, cells: Sequence[Any]) -> Cell:
        try:
            values = self._read(cells)
            with np.errstate(all="ignore"):
                return self._cell(self.compute(*values))
        except InputError as error:
            return CellError.of(error)

    def _over_ranges(self, cells: tuple[Any, ...]) -> Cell | Rows:
        ranges = {
            place: rows_of(cell)
            for place, cell in enumerate(cells)
            if is_range(cell) and not self.arguments[place].rule.takes_range
        }
        shape = self._common_shape(ranges)
        if shape != (1, 1):
            return self._each(cells, ranges, shape)
        singles = [ranges[at][0][0] if at in ranges else cell for at, cell in enumerate(cells)]
        if self.spills:
            return self._table(singles)
        return [[self._single(singles)]] if ranges else self._single(singles)

    def _table(self, cells: Sequence[Any]) -> Cell | Rows:
        values = self._read(cells)
        with np.errstate(all="ignore"):
            table = self.compute(*values)
        if not is_range(table):
            return self._cell(table)
        return [
            [x if type(x) is float and math.isfinite(x) else self._cell(x) for x in row]
            for row in table
        ]

    def _common_shape(self, ranges: dict[int, Rows]) -> tuple[int, int]:
        shapes = {self.arguments[at].name: (len(rows), len(rows[0])) for at, rows in ranges.items()}
        height = max((rows for rows, _ in shapes.values()), default=1)
        width = max((columns for _, columns in shapes.values()), default=1)
        if height == width == 1:
            return 1, 1
        sizes = ", ".join(f"{name} is {h} by {w}" for name, (h, w) in shapes.items())
        if self.spills:
            raise InputError(f"{self.name} takes a single value here: {sizes}", "#VALUE!")
        if any(h not in (1, height) or w not in (1, width) for h, w in shapes.values()):
            raise InputError(f"The ranges must have the same size: {sizes}", "#VALUE!")
        if height * width > MAX_CELLS:
            raise InputError(f"One call fills at most {MAX_CELLS:,} cells: {sizes}. Split it")
        return height, width

    def _each(self, cells: Sequence[Any], ranges: dict[int, Rows], shape: tuple[int, int]) -> Rows:
        size = shape[0] * shape[1]
        results = np.full(size, None, dtype=object)
        good = np.ones(size, dtype=bool)
        values: list[Any] = []
        for place, argument in enumerate(self.arguments):
            if argument.rule.takes_range:
                values.append(argument.read(cells[place]))
                continue
            rows = ranges.get(place, [[cells[place]]])
            numbers, errors = (
                np.broadcast_to(each.reshape(len(rows), -1), shape).ravel()
                for each in read_each(argument, [cell for row in rows for cell in row])
            )
            failed = good & errors.astype(bool)
            results[failed] = errors[failed]
            good &= ~failed
            values.append(numbers)
        with np.errstate(all="ignore"):
            self._fill(results, np.flatnonzero(good), values)
        flat = [x if type(x) is float and math.isfinite(x) else self._cell(x) for x in results]
        return [flat[start : start + shape[1]] for start in range(0, size, shape[1])]

    def _fill(self, results: Objects, places: Any, values: list[Any]) -> None:
        """Compute the elements at `places`, halving them to single out any that raise."""
        if not len(places):
            return
        chosen = [
            value if argument.rule.takes_range else value[places]
            for argument, value in zip(self.arguments, values, strict=True)
        ]
        try:
            results[places] = self.compute(*chosen)
        except InputError as error:
            if len(places) == 1:
                results[places] = error
                return
            for half in np.array_split(places, 2):
                self._fill(results, half, values)

    def _cell(self, result: Any) -> Cell:
        if isinstance(result, np.ndarray | np.generic):
            result = result.item()
        if isinstance(result, InputError):
            return CellError.of(result)
        if isinstance(result, str | bool):
            return result
        if result is None:
            return ""
        if not math.isfinite(result):
            return CellError(f"#NUM! {self.name} has no finite result here. Check sizes and units")
        return float(result)


def _unwrapped(cells: Sequence[Any]) -> list[Any] | None:
    """The values, if each range is one cell. That is how xlwings passes an ordinary call."""
    singles = []
    for cell in cells:
        if type(cell) is list and len(cell) == 1 and type(cell[0]) is list and len(cell[0]) == 1:
            cell = cell[0][0]
        if type(cell) not in _PLAIN:
            return None
        singles.append(cell)
    return singles


def read_each(argument: Argument, cells: Sequence[Any]) -> tuple[Floats, Objects]:
    """Many cells by one rule: their values, and the InputError or None of each."""
    errors = np.full(len(cells), None, dtype=object)
    values = np.full(len(cells), np.nan)
    unread: Any = range(len(cells))
    if isinstance(argument.rule, Number):
        only_numbers = set(map(type, cells)) == {float}
        numbers = cells if only_numbers else [x if type(x) is float else np.nan for x in cells]
        values = np.fromiter(numbers, float, len(cells))
        with np.errstate(invalid="ignore"):
            unread = np.flatnonzero(~(np.isfinite(values) & argument.rule.valid(values))).tolist()
    known: dict[tuple[type, str], tuple[float, InputError | None]] = {}
    for place in unread:
        cell = cells[place]
        key = (type(cell), str(cell))
        if key not in known:
            try:
                if isinstance(cell, InputError):
                    raise cell
                known[key] = argument.read(cell), None
            except InputError as error:
                known[key] = np.nan, error
        values[place], errors[place] = known[key]
    return values, errors


def given_or(optional: Any, compute: Callable[[Any], Any], filler: float = 1.0) -> Any:
    """`compute(optional)` where an argument without a default was given, else `compute(None)`.

    `filler` is any valid value; it stands in for the gaps, whose results are dropped.
    """
    if type(optional) is float:
        return compute(None if math.isnan(optional) else optional)
    absent = np.isnan(optional)
    return np.where(absent, compute(None), compute(np.where(absent, filler, optional)))
