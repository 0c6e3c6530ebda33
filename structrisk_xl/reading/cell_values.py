"""Reading a whole column: each distinct cell once, and plain numbers all together."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Floats, Objects
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.grid import Cell, Coded, as_text
from structrisk_xl.reading.quantities import TwoReadings, cell_error, parse_quantity
from structrisk_xl.reading.ratio_words import SOUND, leading_ratio, status_of
from structrisk_xl.reading.table import Field, Value
from structrisk_xl.reading.units import ONE, Kind, Unit
from structrisk_xl.reading.vocabulary import NOT_DESIGNED

_BLANKS = frozenset(["", "-", "--", "–", "—"])
_TWO_WAYS = r"\n *[-+]?[1-9]\d{0,2}[%s]\d{3}(?![\d.,eE])"


class Column:
    """The distinct cells of a column, and which of them each row holds."""

    def __init__(self, cells: Objects | Coded) -> None:
        coded = cells if isinstance(cells, Coded) else Coded(*pd.factorize(cells))
        self.codes, self.distinct = coded

    @cached_property
    def lines(self) -> str:
        """The texts, each after a line break, so that one search covers them all."""
        texts = self.distinct.tolist()
        if not self.is_text:
            texts = [cell for cell in texts if isinstance(cell, str)]
        return "\n" + "\n".join(texts) + "\n"

    @cached_property
    def is_text(self) -> bool:
        return pd.api.types.infer_dtype(self.distinct) == "string"

    def shows_decimal(self, mark: str) -> bool:
        """Whether some number here makes sense only with this decimal mark."""
        other = "," if mark == "." else "."
        decimal = rf"(?!{_TWO_WAYS % mark})\n *[-+]?[\d{other} \u00a0\u202f']*[{mark}]\d+(?![\d.,])"
        grouped = rf"\n *[-+]?[1-9]\d{{0,2}}(?:[{other}]\d{{3}}){{2}}"
        return bool(
            (mark in self.lines and re.search(decimal, self.lines))
            or (other in self.lines and re.search(grouped, self.lines))
        )

    def read_two_ways(self, marks: str = ".,") -> str:
        """The first text such as 1,234, if there is one."""
        found = any(m in self.lines for m in marks) and re.search(_TWO_WAYS % marks, self.lines)
        return found[0].strip() if found else ""

    @property
    def is_numeric(self) -> bool:
        return not re.search(r"[^\d\s.,+\-eE']", self.lines)


def shown_decimal_marks(columns: Iterable[Column]) -> set[str]:
    return {mark for column in columns for mark in ".," if column.shows_decimal(mark)}


def settle_mark(shown_marks: set[str], columns: list[Column], implied: str) -> str:
    """The one decimal mark of these columns, or "". Commas between cells imply a point."""
    if not shown_marks:
        return "" if any(column.read_two_ways(",") for column in columns) else implied
    if implied and any(column.read_two_ways(implied) for column in columns):
        shown_marks = shown_marks | {implied}
    return next(iter(shown_marks)) if len(shown_marks) == 1 else ""


def read_names(header: str, column: Column) -> Field:
    """Text as typed, but for outer spaces and the two ways of storing an accent."""
    cells = column.distinct.tolist()
    names: list[Value] = list(map(str.strip if column.is_text else as_text, cells))
    if not unicodedata.is_normalized("NFC", column.lines):
        names = [unicodedata.normalize("NFC", str(name)) for name in names]
    codes = column.codes
    if names != cells:
        merged, distinct = pd.factorize(np.array(names, dtype=object))
        codes, names = merged[codes], distinct.tolist()
    if "" in names:
        names[names.index("")] = None
    return Field(header, codes, names)


def read_word(cell: Cell, kind: Kind, decimal_mark: str) -> Value:
    text = unicodedata.normalize("NFC", as_text(cell))
    if text in _BLANKS:
        return None
    if kind is not Kind.WORD:
        if text.upper() in ("TRUE", "FALSE"):
            return text.upper() == "TRUE"
        try:
            number, unit = parse_quantity(text, kind, decimal_mark)
        except TwoReadings as error:
            return error
        except InputError:
            pass
        else:
            return (unit or ONE).convert(number)
    return cell_error(text) or text


@dataclass
class Numbers:
    """A column's distinct cells as numbers, before the column's own unit is applied."""

    bare: Floats
    """NaN where the cell is anything but a number without a unit."""
    others: dict[int, Value] = field(default_factory=dict)
    units: list[Unit] = field(default_factory=list)
    """The unit of each cell that has its own."""

    def values(self, unit: Unit) -> list[Value]:
        values: list[Value] = unit.convert(self.bare).tolist()
        for index, value in self.others.items():
            values[index] = value
        return values


def read_numbers(column: Column, kind: Kind, decimal_mark: str, is_ratio: bool = False) -> Numbers:
    """Among design ratios a cell may give a status instead, as O/S does."""
    numbers = Numbers(_plain_numbers(column, decimal_mark))
    # The bound leaves room to change units without overflow.
    for index in np.flatnonzero(~(abs(numbers.bare) < 1e300)).tolist():
        numbers.bare[index] = np.nan
        text = as_text(column.distinct[index])
        if text in _BLANKS:
            numbers.others[index] = None
            continue
        if is_ratio and not cell_error(text):
            text = leading_ratio(text) or text
            if text != "0" and (status := NOT_DESIGNED if text == "Warning" else status_of(text)):
                numbers.others[index] = None if status == SOUND else status
                continue
        try:
            number, unit = parse_quantity(text, kind, decimal_mark)
        except InputError as error:
            numbers.others[index] = error.with_traceback(None)
            continue
        if abs(number) >= 1e300:
            numbers.others[index] = InputError(f"{shown(text)} is too large")
        elif unit is None:
            numbers.bare[index] = number
        else:
            numbers.others[index] = unit.convert(number)
            numbers.units.append(unit)
    return numbers


def _plain_numbers(column: Column, decimal_mark: str) -> Floats:
    """The cells that Python's float() reads as we would, and NaN for the rest."""
    cells = column.distinct
    numbers = np.full(len(cells), np.nan)
    if not column.is_text:
        native = np.array([not isinstance(cell, str) for cell in cells], dtype=bool)
        numbers[native] = cells[native]
        return numbers
    lines = column.lines
    if lines.count("\n") != len(cells) + 1 or "_" in lines:
        return numbers
    if any(column.read_two_ways(mark) for mark in ".," if mark != decimal_mark):
        return numbers
    if "," in lines:
        cells = np.array(lines[1:-1].replace(",", ".").split("\n"), dtype=object)
    filled = cells != ""
    try:
        numbers[filled] = cells[filled].astype(float)
    except ValueError:
        for index, cell in enumerate(cells):
            with suppress(ValueError):
                numbers[index] = float(cell)
    return numbers
