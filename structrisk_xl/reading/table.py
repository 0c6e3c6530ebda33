"""A schedule as it was read: the user's cells, and what its known columns hold."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.errors import InputError
from structrisk_xl.reading.structure import Structure
from structrisk_xl.reading.vocabulary import RATIOS, STATUS

Value: TypeAlias = float | str | bool | InputError | None
FRAME_AREA, FRAME_DENSITY = "Frame area", "Frame density"
_KEYS = ("Section", "Room")
"""These are read, and are still the user's own labels to be shown beside the results."""
_ALSO_AS_TYPED = (*RATIOS[1:], STATUS, "kF", "Relief")
"""So are these, where the user has a header of their own for them."""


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

    @staticmethod
    def constant(header: str, value: Value, rows: int) -> "Field":
        return Field(header, np.zeros(rows, dtype=np.intp), [value] if rows else [])

    @staticmethod
    def of(header: str, values: list[Value]) -> "Field":
        """From a value for each row."""
        return Field.stacked([Field(header, np.arange(len(values)), values)])

    @staticmethod
    def stacked(fields: "list[Field]") -> "Field":
        """The rows of each in turn, under the header of the first."""
        index: dict[tuple[type, Value], int] = {}
        codes = []
        for each in fields:
            new = [index.setdefault((type(value), value), len(index)) for value in each.values]
            codes.append(np.array(new, dtype=np.intp)[each.codes])
        return Field(fields[0].header, np.concatenate(codes), [value for _, value in index])

    def mapped(self, change: Callable[[Value], Value]) -> "Field":
        return Field(self.header, self.codes, list(map(change, self.values)))

    def or_else(self, other: "Field") -> "Field":
        """With the blanks filled from the same rows of `other`."""
        rows = np.arange(len(self.codes))
        return Field.stacked([self, other]).take(np.where(self.filled(), rows, rows + len(rows)))

    def by_row(self) -> Objects:
        return np.array(self.values, dtype=object)[self.codes]

    def numbers(self) -> Floats:
        """Each row's number, and NaN where it holds anything else."""
        distinct = self.values
        if not self.is_numeric:
            distinct = [value if type(value) is float else None for value in distinct]
        return np.array(distinct, dtype=np.float64)[self.codes]

    @property
    def is_numeric(self) -> bool:
        """Whether it holds only numbers and blanks."""
        return set(map(type, self.values)) <= {float, type(None)}

    def filled(self) -> Bools:
        if None not in self.values:
            return np.ones(len(self.codes), dtype=bool)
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
    up_is_stated: bool = False
    """Whether the user or the file named the vertical axis, so that it is not to be doubted."""
    settings: dict[str, Value] = field(default_factory=dict)
    """What --set gave, for any rows that are added later."""

    def take(self, rows: Ints | Bools) -> "Table":
        return replace(
            self,
            cells=self.cells.iloc[rows].reset_index(drop=True),
            row_numbers=self.row_numbers[rows],
            fields={name: each.take(rows) for name, each in self.fields.items()},
        )

    def carried(self, *, as_typed: bool = False) -> pd.DataFrame:
        """The columns that no field uses. Unless `as_typed`, numbers are read, but not "007"."""
        keys = [name for name in _KEYS if name in self.fields and self.fields[name].filled().any()]
        used = self.fields.keys() - keys
        columns = {
            header: self.cells[header]
            if as_typed
            else _with_numbers(self.cells[header], self.decimal_mark)
            for header in self.cells.columns
            if (name := self.read_as.get(header)) not in used
            or (name in _ALSO_AS_TYPED and header != name)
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
