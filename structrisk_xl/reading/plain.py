"""The rows of any file that we read, for tables other than schedules."""

from os import PathLike
from pathlib import Path

import numpy as np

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
