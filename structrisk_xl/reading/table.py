"""A schedule as it was read: the user's cells, and what its known columns hold."""

import re
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.errors import InputError
from structrisk_xl.reading.structure import Structure

Value: TypeAlias = float | str | bool | InputError | None
FRAME_AREA = "Frame area"
_KEYS = ("Section", "Room")
"""These are read, and are still the user's own labels to be shown beside the results."""


@dataclass(frozen=True)
class Field:
    """One known column, with each distinct cell read once: row i holds `values[codes[i]]`.

    A blank is None. In a column of quantities a number is a float in our units, whatever its
    unit or decimal mark in the file. Words stay as typed. A cell that could not be read is the
    InputError that says why, without the row or the header, which the caller adds.
    """

    header: str
    """Its column in `Table.cells`, or our own name if it came from elsewhere, as from --set."""
    codes: Ints
    values: list[Value]

    def numbers(self) -> Floats:
        """Each row's number, and NaN where it holds anything else."""
        distinct = [value if type(value) is float else np.nan for value in self.values]
        return np.array(distinct, dtype=np.float64)[self.codes]

    def filled(self) -> Bools:
        return np.array([value is not None for value in self.values], dtype=bool)[self.codes]

    def take(self, rows: Ints | Bools) -> "Field":
        """These rows alone, without the values that none of them holds."""
        codes, used = pd.factorize(self.codes[rows])
        return Field(self.header, codes, [self.values[code] for code in used.tolist()])

    def replaced(self, rows: Bools, value: Value) -> "Field":
        codes = np.where(rows, len(self.values), self.codes)
        return Field(self.header, codes, [*self.values, value]).take(np.arange(len(codes)))


@dataclass(frozen=True)
class Table:
    """One row per member, in the file's order."""

    cells: pd.DataFrame
    """Every column under its own header, made unique. Text stays text, and a blank is None."""
    row_numbers: Ints
    """Each row's number in the file, as the user sees it."""
    fields: dict[str, Field]
    """The known columns, by our name for them, such as "Acol" or "Code class"."""
    remarks: list[str] = field(default_factory=list)
    """What the user should know: the sheet, columns and units used, and the rows left out."""
    source: str = ""
    read_as: dict[str, str] = field(default_factory=dict)
    """For each column of `cells` that was read, our name for it."""
    decimal_mark: str = "."
    """Of the numbers that `cells` holds as text; empty if the file does not show it."""
    structure: Structure | None = None
    """The surfaces and supports, where the file is a model that has room for them."""

    def carried(self) -> pd.DataFrame:
        """The columns that no field uses, with plain numbers as numbers. "007" stays text."""
        used = self.fields.keys() - _KEYS
        columns = {
            header: _with_numbers(self.cells[header], self.decimal_mark)
            for header in self.cells.columns
            if self.read_as.get(header) not in used
        }
        return pd.DataFrame(columns, index=self.cells.index, dtype=object)


def _with_numbers(column: "pd.Series[Any]", mark: str) -> Objects:
    """Leading zeros and long runs of digits mark a code, which a number would spoil."""
    decimals = rf"([{mark}]\d+)?" if mark else ""
    plain = re.compile(rf"(?=.{{1,16}}$)-?(0|[1-9]\d{{0,14}}){decimals}", re.ASCII)
    codes, distinct = pd.factorize(column.to_numpy())
    values = [
        float(cell.replace(",", ".")) if isinstance(cell, str) and plain.fullmatch(cell) else cell
        for cell in distinct
    ]
    return np.array([*values, None], dtype=object)[codes]
