"""Many rows of a sheet as XML, a column at a time. Cell by cell it takes several times longer."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Objects
from structrisk_xl.cells.values import CellError
from structrisk_xl.errors import InputError, shown
from structrisk_xl.sheets.styles import HIGHEST_ROW
from structrisk_xl.sheets.worksheet import Worksheet
from structrisk_xl.xlsx.addresses import column_letters
from structrisk_xl.xlsx.markup import encode_text, escape
from structrisk_xl.xlsx.values import MAX_TEXT

ROW = "\0"
"""Stands for the row's number in a formula."""
# Above this many rows a column's formula is stored once and shared, as Excel does after a fill.
SHARED_ABOVE = 2_000
# So is one that would otherwise fill more characters than this, all of which a reader must parse.
SHARED_TEXT_ABOVE = 20_000
_CHUNK = 2_000


@dataclass(frozen=True)
class BulkColumn:
    """`formula` is as the file stores it. With `array`, it stands once and fills the column."""

    values: Objects
    style: Any
    formula: str = ""
    array: bool = False
    wraps_at: float = 0
    """The characters to a line, for wrapped text that is in view."""


def rows_xml(columns: Sequence[BulkColumn], rows: range, line_height: int = 15) -> Iterator[str]:
    """`rows` count from 0, and the columns start at A."""
    for start in range(0, len(rows), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        cells = [_cells(index, column, rows, start) for index, column in enumerate(columns)]
        heights = _heights(columns, chunk, line_height)
        yield "".join(
            f'<row r="{ROW}"{height}>{"".join(row)}</row>'.replace(ROW, str(number + 1))
            for number, height, *row in zip(rows[chunk], heights, *cells, strict=True)
        )


def _heights(columns: Sequence[BulkColumn], chunk: slice, line_height: int) -> list[str]:
    """LibreOffice does not fit a row to its wrapped text when it opens a file."""
    lines = np.ones(len(columns[0].values[chunk]))
    for column in columns:
        if column.wraps_at:
            lengths = np.array([len(text or "") for text in column.values[chunk]])
            lines = np.maximum(lines, np.ceil(lengths / column.wraps_at))
    heights = np.minimum(3 + line_height * lines, HIGHEST_ROW).tolist()
    return [f' ht="{ht:g}" customHeight="1"' if ht > 3 + line_height else "" for ht in heights]


def _cells(index: int, column: BulkColumn, rows: range, start: int) -> list[str]:
    letter = column_letters(index + 1)
    opening = f'<c r="{letter}{ROW}" s="{Worksheet.style_number(column.style)}"'
    first, formula = _formulas(index, column, rows)
    is_result = bool(column.formula)
    values = column.values[start : start + _CHUNK]
    codes, distinct = pd.factorize(values)
    if {bool, float} <= set(map(type, values)):
        # TRUE equals 1, so they would be taken for the same value.
        codes, distinct = np.arange(len(values)), values
    spelt = [opening + _rest(value, formula, is_result) for value in [*distinct, None]]
    cells: list[str] = np.array(spelt, dtype=object)[codes].tolist()
    if start == 0:
        cells[0] = opening + _rest(None if codes[0] < 0 else values[0], first, is_result)
    return cells


def _formulas(index: int, column: BulkColumn, rows: range) -> tuple[str, str]:
    """The formula element of a column's first cell, and that of the others."""
    letter, text = column_letters(index + 1), escape(column.formula)
    area = f"{letter}{rows.start + 1}:{letter}{rows.stop}"
    if not text:
        return "", ""
    if column.array:
        return f'<f t="array" ref="{area}">{text}</f>', ""
    if len(rows) > SHARED_ABOVE or len(rows) * len(text) > SHARED_TEXT_ABOVE:
        return (
            f'<f t="shared" ref="{area}" si="{index}">{text}</f>',
            f'<f t="shared" si="{index}"/>',
        )
    return f"<f>{text}</f>", f"<f>{text}</f>"


def _rest(value: Any, formula: str, is_result: bool) -> str:
    if type(value) is float and math.isfinite(value):
        return f">{formula}<v>{value!r}</v></c>"
    if value is None:
        return f' t="str">{formula}<v></v></c>' if formula else "/>"
    if isinstance(value, CellError):
        return f' t="e">{formula}<v>{value.code}</v></c>'
    if isinstance(value, bool):
        return f' t="b">{formula}<v>{value:d}</v></c>'
    if isinstance(value, int):
        return f">{formula}<v>{value}</v></c>"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    text = _xml_text(str(value))
    if is_result:
        return f' t="str">{formula}<v>{text}</v></c>'
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _xml_text(text: str) -> str:
    if len(text) > MAX_TEXT:
        raise InputError(
            f"The text {shown(text)} has {len(text):,} characters, and a workbook's cell holds "
            f"{MAX_TEXT:,}. Shorten it, or write CSV"
        )
    return encode_text(text)
