"""The cells of one sheet, before anything is known of what they mean."""

import datetime
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Bools, Ints, Objects
from structrisk_xl.errors import InputError

MAX_CELLS = 50_000_000
_LONG_ID = 10**15

Cell: TypeAlias = float | str
"""A blank is "". Errors, dates and booleans are the text that a CSV file would hold."""
Merges: TypeAlias = list[tuple[int, int, int]]
"""Cells merged downwards: first row, last row and column, counted from 0 in the sheet."""


class Coded(NamedTuple):
    """A column whose row i holds `distinct[codes[i]]`."""

    codes: Ints
    distinct: Objects


@dataclass(frozen=True)
class Grid:
    cells: Objects
    name: str = ""
    first_row: int = 1
    decimal_mark: str = ""
    """The mark to assume where no number shows it, if the kind of file implies one."""
    widths: Ints | None = None
    """In a text file, how many cells each row really had."""
    merged: Merges = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    coded: list[Coded] = field(default_factory=list)
    """Each column's distinct cells, where parsing the file has found them already."""

    def column(self, index: int) -> Coded:
        if not self.coded:
            return Coded(*pd.factorize(self.cells[:, index]))
        codes, distinct = self.coded[index]
        used = np.bincount(codes, minlength=len(distinct)) > 0
        return Coded((np.cumsum(used) - 1)[codes], distinct[used])

    def has(
        self, test: Callable[[Objects], Any], index: int, rows: Ints | slice = np.s_[:]
    ) -> Bools:
        """The outcome of a `test` of cells, for these rows of one column."""
        if not self.coded or len(codes := self.coded[index].codes[rows]) < len(
            self.coded[index].distinct
        ):
            return np.asarray(test(self.cells[rows, index]), dtype=bool)
        return np.asarray(test(self.coded[index].distinct), dtype=bool)[codes]

    def rows(self, start: int, stop: int | None = None) -> "Grid":
        widths = None if self.widths is None else self.widths[start:stop]
        coded = [Coded(codes[start:stop], distinct) for codes, distinct in self.coded]
        cells, first_row = self.cells[start:stop], self.first_row + start
        return replace(self, cells=cells, widths=widths, coded=coded, first_row=first_row)

    def texts(self, row: int) -> list[str]:
        if not 0 <= row < len(self.cells):
            return [""] * self.cells.shape[1]
        return [as_text(cell) for cell in self.cells[row]]


def as_text(cell: Cell) -> str:
    """A cell as its user sees it: the number 1.0 is "1"."""
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.replace("\0", "")
    if type(value) is float and not math.isnan(value):
        return value
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, Integral) and abs(int(value)) >= _LONG_ID:
        return str(value)  # A long id would lose digits as a float.
    if isinstance(value, Real | Decimal):
        return "" if math.isnan(value) else float(value)
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def refuse_if_too_large(height: int, width: int, place: str) -> None:
    if height * width > MAX_CELLS:
        raise InputError(
            f"{place} spans {height:,} rows and {width:,} columns, more than the {MAX_CELLS:,} "
            "cells that can be read. Delete stray cells and unused columns, or split it"
        )


def cells_of(rows: Sequence[Sequence[Any]], place: str) -> Objects:
    """Rows of any length and content as a rectangle of cells."""
    width = max(map(len, rows), default=0)
    refuse_if_too_large(len(rows), width, place)
    cells = np.full((len(rows), width), "", dtype=object, order="F")
    for index, row in enumerate(rows):
        cells[index, : len(row)] = [as_cell(value) for value in row]
    return cells


def cells_of_frame(frame: pd.DataFrame) -> Objects:
    """A DataFrame's values, converted a column at a time where the column has one type."""
    cells = np.empty(frame.shape, dtype=object, order="F")
    for index, (_, column) in enumerate(frame.items()):
        if column.dtype == np.float32:
            column = column.astype(str).astype(float)  # 0.1, not 0.10000000149
        if column.dtype.kind in "iu" and column.abs().lt(_LONG_ID).all():
            column = column.astype(float)
        if column.dtype == np.float64 or isinstance(column.dtype, pd.StringDtype):
            cells[:, index] = column.to_numpy(dtype=object)
            cells[column.isna().to_numpy(), index] = ""
        else:
            cells[:, index] = [as_cell(value) for value in column.tolist()]
    return cells
