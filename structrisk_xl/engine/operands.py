"""What a part of a formula can give, and how Excel converts, compares and combines values."""

import math
import operator
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.cells.values import number_in
from structrisk_xl.engine.text import MONTHS, number_as_text
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.sheet import Sheet
from structrisk_xl.xlsx.syntax import Unevaluable
from structrisk_xl.xlsx.values import ErrorValue, Rows, Value

NULL, DIV0, VALUE, REF, NUM, NA, SPILL, CALC = map(
    ErrorValue, ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#N/A", "#SPILL!", "#CALC!")
)

Operand: TypeAlias = Any
"""A value, an array as a list of rows, a Range, a tuple of Ranges, a LAMBDA, or LEFT_OUT."""
LEFT_OUT: Operand = object()

_MONTH = "|".join(f"{month[:3]}(?:{month[3:]})?" for month in MONTHS)
_REGIONAL = re.compile(rf"(?=.*\d)(?!.*--)(?:[\d\s.,:/$€£%()+-]|[ap]m|{_MONTH})+", re.IGNORECASE)
_RANKS = {float: 0, str: 1, bool: 2, ErrorValue: 3}


class Failed(Exception):
    """Ends a function with one of Excel's errors as its result."""

    def __init__(self, error: ErrorValue) -> None:
        self.error = error


class Range(NamedTuple):
    """Cells that have not been read yet."""

    sheet: Sheet
    area: Area


class Values:
    """The values of a range or an array, row after row, with indexes for searching them."""

    def __init__(self, cells: list[Value], width: int) -> None:
        self.cells, self.width, self._searched = cells, width, False

    def find(self, wanted: Value) -> list[int]:
        """The places of a value. An index pays only from the second search."""
        again, self._searched = self._searched, True
        if again or not isinstance(wanted, str):
            return self.places.get(search_key(wanted), [])
        text = wanted.lower()
        return [
            at for at, each in enumerate(self.cells) if type(each) is str and each.lower() == text
        ]

    @cached_property
    def last(self) -> int:
        """The place of the last cell that is not blank, or -1."""
        return next(
            (at for at in reversed(range(len(self.cells))) if self.cells[at] is not None), -1
        )

    @cached_property
    def has_errors(self) -> bool:
        return ErrorValue in set(map(type, self.cells))

    @cached_property
    def numbers(self) -> Floats:
        """NaN stands for all that is not a number."""
        return np.array([cell if type(cell) is float else math.nan for cell in self.cells])

    @cached_property
    def places(self) -> dict[object, list[int]]:
        """Where each value is, by its `search_key`."""
        places = defaultdict(list)
        for place, cell in enumerate(self.cells):
            places[search_key(cell)].append(place)
        return dict(places)

    @cached_property
    def numbers_as_text(self) -> dict[float | None, list[int]]:
        places: dict[float | None, list[int]] = defaultdict(list)
        for key, each in self.places.items():
            if type(key) is str:
                places[number_in(key)] += each
        return dict(places)


def search_key(value: Value) -> object:
    """Searches ignore case, and do not take TRUE for 1."""
    return value.lower() if type(value) is str else (value,) if type(value) is bool else value


def in_rows(cells: list[Value], width: int) -> Rows:
    return [cells[start : start + width] for start in range(0, len(cells), width or 1)]


def shape(operand: Operand) -> tuple[int, int]:
    if type(operand) is Range:
        top, left, bottom, right = operand.area
        return bottom - top + 1, right - left + 1
    return (len(operand), len(operand[0])) if type(operand) is list else (1, 1)


def part(operand: Operand, down: int, across: int, height: int, width: int) -> Operand:
    """A block of a range or an array, counted from its first cell."""
    if type(operand) is Range:
        top, left = operand.area.top + down, operand.area.left + across
        return Range(operand.sheet, Area(top, left, top + height - 1, left + width - 1))
    if type(operand) is not list:
        return operand
    rows = [row[across : across + width] for row in operand[down : down + height]]
    return rows[0][0] if height == width == 1 else rows


def stretched(value: Value | Rows, height: int, width: int) -> list[Value]:
    """As in an array formula: one row or column repeats, and #N/A fills the rest."""
    if not isinstance(value, list):
        return [value] * (height * width)
    if len(value[0]) != width:
        value = [row * width if len(row) == 1 else (row + [NA] * width)[:width] for row in value]
    cells = [cell for row in value[:height] for cell in row]
    return cells * height if len(value) == 1 else cells + [NA] * (height * width - len(cells))


def as_number(value: Value) -> float:
    if not isinstance(value, str):
        return float(unless_error(value) or 0)
    if (number := number_in(value)) is not None and math.isfinite(number):
        return number
    if _REGIONAL.fullmatch(value):
        raise Unevaluable(f'takes "{value}" for a number or a date, which depends on the region')
    raise Failed(VALUE)


def as_text(value: Value) -> str:
    if isinstance(value, float):
        return number_as_text(value)
    return str(value).upper() if isinstance(value, bool) else unless_error(value) or ""


def as_logical(value: Value) -> bool:
    if isinstance(value, str):
        if value.upper() not in ("TRUE", "FALSE"):
            raise Failed(VALUE)
        return value.upper() == "TRUE"
    return bool(unless_error(value))


def unless_error(value: Operand) -> Operand:
    if type(value) is ErrorValue:
        raise Failed(value)
    return value


def sort_key(value: Value) -> tuple[int, Any]:
    """Numbers come before text, and text before logicals. Among text, signs come first."""
    if not isinstance(value, str):
        return _RANKS[type(value)], value.code if isinstance(value, ErrorValue) else value
    text = value.lower()
    bare = (c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    return 1, ([(c.isalnum(), c) for c in bare if c not in "-'"], len(text), text)


def compared(left: Operand, right: Operand) -> int:
    """-1, 0 or 1. Excel compares numbers to 15 digits, so that 0.1+0.2 is not above 0.3."""
    if type(left) is not type(right) or type(left) is ErrorValue:
        left, right = unless_error(left), unless_error(right)
        left, right = (type(right)() if left is None else left), right
        right = type(left)() if right is None else right
        if type(left) is not type(right):
            return 1 if _RANKS[type(left)] > _RANKS[type(right)] else -1
    if left == right:
        return 0
    if type(left) is str and left and right:
        left, right = sort_key(left), sort_key(right)
    elif type(left) is float and abs(left - right) < 1e-14 * abs(left):
        left, right = float(f"{left:.14e}"), float(f"{right:.14e}")
    return int(left > right) - int(left < right)


def _equal(left: Value, right: Value) -> bool:
    if type(left) is str and type(right) is str:
        return left.lower() == right.lower()
    return not compared(left, right)


def power(base: float, exponent: float) -> Value:
    if base == 0 and exponent <= 0:
        return DIV0 if exponent else NUM
    if base < 0 and exponent % 1:  # Excel takes the odd roots of a negative number.
        root = 1 / exponent
        return -math.pow(-base, exponent) if abs(root % 2 - 1) < 1e-14 else NUM
    return math.pow(base, exponent)


def last_addition(left: float, right: float) -> float:
    """Excel gives 0 where a formula ends by adding numbers that cancel but for round-off."""
    total = left + right
    return 0.0 if abs(total) < abs(left) * 2e-15 else total


def _arithmetic(find: Callable[[float, float], Value]) -> Callable[[Value, Value], Value]:
    return lambda left, right: find(
        left if type(left) is float else as_number(left),
        right if type(right) is float else as_number(right),
    )


OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "last +": _arithmetic(last_addition),
    "last -": _arithmetic(lambda left, right: last_addition(left, -right)),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(lambda left, right: left / right if right else DIV0),
    "^": _arithmetic(power),
    "&": lambda left, right: as_text(left) + as_text(right),
    "=": _equal,
    "<>": lambda left, right: not _equal(left, right),
    "<": lambda left, right: compared(left, right) < 0,
    ">": lambda left, right: compared(left, right) > 0,
    "<=": lambda left, right: compared(left, right) <= 0,
    ">=": lambda left, right: compared(left, right) >= 0,
}
