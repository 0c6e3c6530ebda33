"""How an argument is read from a cell. The schedule uses these rules too, so the two agree."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from structrisk_xl.cells.values import error_code, is_blank, number_in, rows_of
from structrisk_xl.errors import InputError, shown


class Rule:
    """Reads a cell that is neither blank nor an error."""

    takes_range = False

    def read(self, name: str, cell: Any) -> Any:
        raise NotImplementedError

    def show(self, value: Any) -> Any:
        """The value as the working shows it."""
        return value


@dataclass(frozen=True)
class Number(Rule):
    """`valid` works on arrays too. `test` is the same condition on x, in spreadsheet syntax."""

    wanted: str
    valid: Callable[[Any], Any]
    test: str

    def read(self, name: str, cell: Any) -> float:
        number = cell if type(cell) is float else number_in(cell)
        if number is None:
            hint = ". Type it as a number, with no unit" if isinstance(cell, str) else ""
            raise InputError(f"{name} must be a number, not {shown(cell)}{hint}", "#VALUE!")
        if not (math.isfinite(number) and self.valid(number)):
            raise InputError(f"{name} must be {self.wanted}, not {shown(number)}")
        return number


@dataclass(frozen=True)
class Choice(Rule):
    """Each code with its spellings, the usual one first. Case and spaces do not matter."""

    spellings: Mapping[int, Sequence[str | float]]
    wanted: str
    hints: Mapping[str | float, str] | None = None

    @cached_property
    def codes(self) -> dict[str | float, int]:
        return {_key(each): code for code, many in self.spellings.items() for each in many}

    def read(self, name: str, cell: Any) -> int:
        if type(cell) is str and cell.lower() in self.codes:
            return self.codes[cell.lower()]
        key = _key(cell)
        if key in self.codes:
            return self.codes[key]
        hint = f". {self.hints[key]}" if self.hints and key in self.hints else ""
        raise InputError(f"{name} must be {self.wanted}, not {shown(cell)}{hint}", "#VALUE!")

    def show(self, value: Any) -> Any:
        return self.spellings[int(value)][0]

    def otherwise(self, key: str) -> str:
        """The formula that reads a `key`, in small letters, which is none of the spellings."""
        return "#VALUE!"


@dataclass(frozen=True)
class Whole(Rule):
    """A text, a list or a table, taken in one piece. `parse` gets the name and the rows."""

    parse: Callable[[str, list[list[Any]]], Any] = lambda name, rows: rows
    takes_range = True

    def read(self, name: str, cell: Any) -> Any:
        return self.parse(name, cell)

    def show(self, value: Any) -> Any:
        return value if isinstance(value, str) else "as given"


def _key(cell: Any) -> str | float:
    number = number_in(cell)
    return "".join(str(cell).lower().split()) if number is None else number


@dataclass(frozen=True)
class Argument:
    """A blank optional argument takes `default`, which is spelt as a user would type it.

    With no default, the function gets NaN for it, or None for a `Whole`.
    """

    name: str
    help: str
    rule: Rule
    unit: str = ""
    optional: bool = False
    default: float | str | None = None
    if_blank: str = ""

    @cached_property
    def default_value(self) -> Any:
        if self.default is None:
            return None if self.rule.takes_range else math.nan
        return self.rule.read(self.name, self.default)

    def read(self, cell: Any) -> Any:
        if self.rule.takes_range:
            return self._read_range(cell)
        if type(cell) is not float:
            if is_blank(cell):
                return self._blank()
            self._pass_on_error(cell)
        return self.rule.read(self.name, cell)

    def _read_range(self, cells: Any) -> Any:
        rows = rows_of(cells)
        for number, row in enumerate(rows, 1):
            for cell in row:
                if isinstance(cell, str):
                    self._pass_on_error(cell, f" in its row {number}" if len(rows) > 1 else "")
        if all(is_blank(cell) for row in rows for cell in row):
            return self._blank()
        return self.rule.read(self.name, rows)

    def _blank(self) -> Any:
        if self.optional:
            return self.default_value
        raise InputError(f"{self.name} is blank. {self.if_blank or 'Give it a value'}", "#VALUE!")

    def _pass_on_error(self, cell: Any, place: str = "") -> None:
        if code := error_code(cell):
            cause = cell.removeprefix(code).strip() or "Correct the cell that it comes from"
            raise InputError(f"{self.name} holds the error {code}{place}. {cause}", code)


def above_zero(unit: str = "") -> Number:
    return Number(f"above 0 {unit}".rstrip(), lambda x: x > 0, "x>0")


def at_least(lowest: float) -> Number:
    return Number(f"{lowest:g} or more", lambda x: x >= lowest, f"x>={lowest:g}")


def between(lowest: float, highest: float, unit: str = "") -> Number:
    return Number(
        f"from {lowest:g} to {highest:g} {unit}".rstrip(),
        lambda x: (x >= lowest) & (x <= highest),
        f"AND(x>={lowest:g},x<={highest:g})",
    )


ANY_NUMBER = Number("a finite number", lambda x: x == x, "TRUE")
COUNT = Number(
    "a whole number, 1 or more", lambda x: (x >= 1) & (x // 1 == x), "AND(x>=1,x=INT(x))"
)
SHARE = Number("above 0 and at most 1", lambda x: (x > 0) & (x <= 1), "AND(x>0,x<=1)")
PROBABILITY = between(0, 1)
YES_NO = Choice({1: ("yes", "y", "true", 1), 0: ("no", "n", "false", 0)}, '"yes" or "no"')
