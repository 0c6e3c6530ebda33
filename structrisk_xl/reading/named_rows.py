"""Tables other than schedules, such as those of variables: their rows, found by their header."""

from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from structrisk_xl.cells.names import plain
from structrisk_xl.errors import InputError
from structrisk_xl.reading.cell_values import (
    Column,
    read_word,
    settle_mark,
    shown_decimal_marks,
)
from structrisk_xl.reading.grid import Cell, Grid
from structrisk_xl.reading.sources import open_sheets
from structrisk_xl.reading.units import Kind


def read_rows(path: str | PathLike[str]) -> dict[str, list[list[Cell | None]]]:
    """Every sheet's rows from A1, by the sheet's name. A text file has one sheet, named "".

    A number or percentage is a float, whatever its decimal mark, and a blank is None. The rest
    is text, including an error such as "#N/A", "#UNSAVED!" for a formula with no saved value,
    "TRUE", "FALSE", and a number such as 1,234 that the file does not settle.
    """
    return {sheet.name: _rows(sheet.load()) for sheet in open_sheets(Path(path), lambda _: False)}


def _rows(grid: Grid) -> list[list[Cell | None]]:
    column = Column(grid.cells.ravel())
    mark = settle_mark(shown_decimal_marks([column]), [column], grid.decimal_mark)
    values = np.array([_value(cell, mark) for cell in column.distinct], dtype=object)
    rows: list[list[Cell | None]] = values[column.codes].reshape(grid.cells.shape).tolist()
    return rows


def _value(cell: Cell, decimal_mark: str) -> Cell | None:
    if not isinstance(cell, str):
        return cell
    value = read_word(cell, Kind.WORD_OR_NUMBER, decimal_mark)
    return value if isinstance(value, float) else cell.strip() or None


class NamedRows(NamedTuple):
    """`top` is the header's place in `rows`, and `columns` the place of each title in it."""

    sheet: str
    rows: list[list[Any]]
    top: int
    columns: list[int]

    def body(self) -> Iterator[tuple[str, list[Any]]]:
        """Each row below the header that holds anything, with its place as a message names it."""
        header = self.rows[self.top]
        for number, row in enumerate(self.rows[self.top + 1 :], self.top + 2):
            if row != header and any(cell is not None for cell in row):
                yield (f'sheet "{self.sheet}", ' if self.sheet else "") + f"row {number}", row


def find_named_rows(
    sheets: Mapping[str, list[list[Any]]], titles: Sequence[str], file: str
) -> NamedRows | None:
    """The one sheet with a row that holds all of `titles`."""
    wanted = [plain(title) for title in titles]
    found = []
    for name, rows in sheets.items():
        for top, row in enumerate(rows[:100]):
            keys = [plain(cell) for cell in row]
            if all(title in keys for title in wanted):
                found.append(NamedRows(name, rows, top, [keys.index(title) for title in wanted]))
                break
    if len(found) > 1:
        raise InputError(
            f'{file} has a table headed {" and ".join(titles)} on both "{found[0].sheet}" and '
            f'"{found[1].sheet}". Keep one'
        )
    return found[0] if found else None
