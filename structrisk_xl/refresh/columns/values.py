"""A column of cell values as two arrays, and Excel's operators on such columns."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.refresh.engine.text import number_as_text
from structrisk_xl.xlsx.values import ErrorValue, Value

BLANK, NUMBER, TEXT, LOGICAL, ERROR = range(5)
"""Excel sorts numbers before text, and text before logicals."""

_ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
_ORDERS = {"=": [0], "<>": [-1, 1], "<": [-1], ">": [1], "<=": [-1, 0], ">=": [0, 1]}


class Unusual(Exception):
    """A formula or a value that is left to the engine."""


class Column(NamedTuple):
    kind: Ints
    data: Floats
    """A number; 0 or 1 for a logical; 0 for a blank; or the place of a text or error in `Words`."""

    @classmethod
    def of(cls, kind: int, data: Floats | Bools | Ints) -> "Column":
        return cls(np.full(len(data), kind), data.astype(np.float64))

    def take(self, places: Ints | Bools) -> "Column":
        return Column(self.kind[places], self.data[places])

    def put(self, places: Ints | Bools | slice, other: "Column") -> None:
        self.kind[places], self.data[places] = other

    def with_errors_of(self, *operands: "Column") -> "Column":
        """The first error among a row's operands takes the place of its result."""
        for operand in reversed(operands):
            failed = operand.kind == ERROR
            self.put(failed, operand.take(failed))
        return self

    def require(self, *kinds: int) -> "Column":
        if not np.isin(self.kind, kinds).all():
            raise Unusual
        return self


class Words:
    """Numbers the texts and errors of one workbook, and does what needs to look at them."""

    def __init__(self) -> None:
        self._places: dict[Value, int] = {"": 0}
        self._listed: list[Value] = [""]

    def column(self, values: Sequence[Value]) -> Column:
        kinds = {type(None): BLANK, float: NUMBER, str: TEXT, bool: LOGICAL, ErrorValue: ERROR}
        kind = np.array([kinds[type(value)] for value in values], dtype=np.intp)
        data = [value if type(value) is float else self._number(value) for value in values]
        return Column(kind, np.array(data, dtype=np.float64))

    def filled(self, value: Value, size: int) -> Column:
        return self.column([value]).take(np.zeros(size, dtype=np.intp))

    def _number(self, value: Value) -> float:
        if not isinstance(value, str | ErrorValue):
            return float(value or 0)
        if value not in self._places:
            self._places[value] = len(self._listed)
            self._listed.append(value)
        return self._places[value]

    def values(self, column: Column) -> list[Value]:
        kind, data = column
        cells, worded = data.astype(object), (kind == TEXT) | (kind == ERROR)
        cells[worded] = [self._listed[place] for place in data[worded].astype(int).tolist()]
        cells[kind == LOGICAL] = data[kind == LOGICAL] != 0
        cells[kind == BLANK] = None
        return cells.tolist()  # type: ignore[no-any-return]

    def once_each(self, find: Callable[..., Sequence[Value]], *operands: Column) -> Column:
        """`find` gets a list for each operand, in which no row of operands comes twice."""
        key = first = np.zeros(len(operands[0].kind), dtype=np.intp)
        for kind, data in operands:
            codes = np.unique(data, return_inverse=True)[1] * (ERROR + 1) + kind
            combined = key * (codes.max(initial=0) + 1) + codes
            _, first, key = np.unique(combined, return_index=True, return_inverse=True)
        return self.column(find(*(self.values(each.take(first)) for each in operands))).take(key)

    def _cell_by_cell(self, find: Callable[..., Value], *operands: Column) -> Column:
        return self.once_each(lambda *lists: list(map(find, *lists)), *operands)

    def operate(self, sign: str, left: Column, right: Column) -> Column:
        if sign == "&":
            return self._cell_by_cell(_joined, left, right)
        if sign in _ORDERS:
            holds = np.isin(self._order(left, right, sign), _ORDERS[sign])
            return Column.of(LOGICAL, holds).with_errors_of(left, right)
        left, right = self._as_numbers(left), self._as_numbers(right)
        with np.errstate(all="ignore"):
            result = Column.of(NUMBER, _ARITHMETIC[sign](left.data, right.data))
        if sign == "/":
            by_zero = right.data == 0
            result.put(by_zero, self.column([ErrorValue("#DIV/0!")]))
        result.with_errors_of(left, right)
        zero_to_zero = sign == "^" and ((left.data == 0) & (right.data == 0)).any()
        if zero_to_zero or not np.isfinite(result.data).all():
            raise Unusual
        return result

    def _as_numbers(self, column: Column) -> Column:
        numbers, texts = Column(column.kind.copy(), column.data.copy()), column.kind == TEXT
        if texts.any():
            numbers.put(texts, self._cell_by_cell(_not_a_number, column.take(texts)))
        return numbers

    def _order(self, left: Column, right: Column, sign: str) -> Floats:
        """-1, 0 or 1. A blank is the 0, "" or FALSE of the other side's kind: all have data 0."""
        left = left._replace(kind=np.where(left.kind == BLANK, right.kind, left.kind))
        right = right._replace(kind=np.where(right.kind == BLANK, left.kind, right.kind))
        alike = left.kind == right.kind
        with np.errstate(over="ignore"):
            gap = left.data - right.data
        order: Floats = np.sign(np.where(alike, gap, left.kind - right.kind))
        close = alike & (left.kind == NUMBER) & (abs(gap) < 1e-14 * abs(left.data))
        texts = alike & (left.kind == TEXT)
        if sign not in ("=", "<>") and texts.any():
            raise Unusual
        if (doubtful := (close | texts) & (gap != 0)).any():
            same = self._cell_by_cell(_same, left.take(doubtful), right.take(doubtful))
            order[doubtful] *= 1 - same.data
        return order


def _same(one: Value, other: Value) -> bool:
    """Excel compares numbers to 15 digits, and texts without their case."""
    if type(one) is float:
        return f"{one:.14e}" == f"{other:.14e}"
    return str(one).lower() == str(other).lower()


def _not_a_number(text: str) -> Value:
    if any(map(str.isdigit, text)):  # It might be read as a number or a date.
        raise Unusual
    return ErrorValue("#VALUE!")


def _joined(*parts: Value) -> Value:
    text = ""
    for part in parts:
        if isinstance(part, ErrorValue):
            return part
        if isinstance(part, float):
            text += number_as_text(part)
        else:
            text += str(part).upper() if isinstance(part, bool) else part or ""
    return text
