"""What a cell can hold, and how a failure is written in one."""

import re
from typing import Any, TypeAlias

import numpy as np

from structrisk_xl.errors import InputError
from structrisk_xl.xlsx.values import ERROR_CODES as ERROR_CODES

Cell: TypeAlias = float | str | bool | None
Rows: TypeAlias = list[list[Cell]]

# No comma: "1,234" is a thousand in one country and about one in the next.
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?%?", re.IGNORECASE | re.ASCII)


class CellError(str):
    """A failed cell, as text that starts with its spreadsheet error code."""

    @classmethod
    def of(cls, error: InputError) -> "CellError":
        return cls(f"{error.code} {error}")

    @property
    def code(self) -> str:
        return self.partition(" ")[0]


def error_code(cell: object) -> str | None:
    """The code of an error cell, which reaches us as text."""
    if isinstance(cell, str) and cell.startswith("#"):
        code = cell.partition(" ")[0]
        return code if code in ERROR_CODES else None
    return None


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def number_in(cell: object) -> float | None:
    """The number that a cell holds, perhaps as text. TRUE and FALSE are not numbers.

    >>> number_in(" 5% "), number_in("1,5"), number_in(True)
    (0.05, None, None)
    """
    if isinstance(cell, str):
        text = cell.strip()
        if not _NUMBER.fullmatch(text):
            return None
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    if isinstance(cell, bool | np.bool_):
        return None
    try:
        return float(cell)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return None


def is_range(cell: object) -> bool:
    return isinstance(cell, list | tuple) or (isinstance(cell, np.ndarray) and cell.ndim > 0)


def rows_of(cells: Any) -> Rows:
    """A range as a list of rows. A single value is one cell, and a flat list one row."""
    if isinstance(cells, np.ndarray):
        cells = cells.tolist()
    if not is_range(cells):
        return [[cells]]
    if cells and not any(map(is_range, cells)):
        return [list(cells)]
    rows = [list(row) if is_range(row) else [] for row in cells]
    if not rows or not rows[0] or any(len(row) != len(rows[0]) for row in rows):
        raise InputError("A range must be a rectangle of one cell or more", "#VALUE!")
    return rows
