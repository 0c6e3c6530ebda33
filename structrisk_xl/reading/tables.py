"""The ways in: a file, a range of cells, or a DataFrame."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from structrisk_xl.errors import InputError
from structrisk_xl.reading.assembly import add_coordinates, finish, read_found
from structrisk_xl.reading.blocks import read_block
from structrisk_xl.reading.find_table import choose_tables, split_titled_tables, vertical_axis
from structrisk_xl.reading.grid import Grid, as_cell, as_text, cells_of, cells_of_frame
from structrisk_xl.reading.headers import Header
from structrisk_xl.reading.layout import Block
from structrisk_xl.reading.nodes import upright
from structrisk_xl.reading.request import Request, make_request
from structrisk_xl.reading.sources import Sheet, open_sheets
from structrisk_xl.reading.table import Table
from structrisk_xl.reading.vocabulary import LEVELS, MEMBERS


def read_schedule(
    path: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: str | None = None,
    settings: Mapping[str, object] | None = None,
    up: str | None = None,
) -> Table:
    """The members in a CSV, TSV, xlsx, xlsm, xls or ods file.

    `columns` gives the header for any of our names, or "" to use no column for it. `units` is
    the unit of lengths that state none. `settings` fills missing columns and blank cells.
    """
    request = make_request(MEMBERS, units, columns, settings, up)
    paths = [Path(path)] if isinstance(path, str | PathLike) else list(map(Path, path))
    sheets = [each for file in paths for each in open_sheets(file, request.is_header)]
    return _read_sheets(sheets, sheet, request, ", ".join(file.name for file in paths))


def read_levels(path: str | PathLike[str], *, units: str | None = None) -> Table:
    """A table of levels and their uses, or a room schedule."""
    request = make_request(LEVELS, units)
    table = _read_sheets(open_sheets(Path(path), request.is_header), None, request, Path(path).name)
    if "Level" not in table.fields:
        raise InputError(f"{table.source} has {LEVELS.remedy}")
    return table


def table_from_rows(
    rows: Sequence[Sequence[object]],
    *,
    columns: Mapping[str, str] | None = None,
    units: str | None = None,
    settings: Mapping[str, object] | None = None,
    up: str | None = None,
    source: str = "",
    first_row: int = 1,
) -> Table:
    """The members in a range of cells that includes their header and starts at `first_row`."""
    request = make_request(MEMBERS, units, columns, settings, up)
    place = source or "The selection"
    grid = Grid(cells_of(rows, place), first_row=first_row)
    return _read_sheets([Sheet("", lambda: grid)], None, request, place)


def table_from_frame(
    frame: pd.DataFrame,
    *,
    columns: Mapping[str, str] | None = None,
    units: str | None = None,
    settings: Mapping[str, object] | None = None,
    up: str | None = None,
) -> Table:
    """One member for every row of a DataFrame, none left out, numbered from 1."""
    request = make_request(MEMBERS, units, columns, settings, up)
    headers = [Header(as_text(as_cell(label))) for label in frame.columns]
    block = Block(headers, Grid(cells_of_frame(frame), decimal_mark="."))
    table = read_block(block, request, keep_every_row=True).table
    return finish(upright(table, request.up or "Z"), request, "The table")


def _read_sheets(sheets: list[Sheet], wanted: str | None, request: Request, place: str) -> Table:
    sheets = split_titled_tables(sheets)
    remarks: list[str] = []
    found = choose_tables(sheets, wanted, request, place, remarks)
    table = read_found(found, request)
    table.remarks.extend([*found[0].blocks[0].body.remarks, *remarks])
    add_coordinates(table, sheets, request)
    table = finish(upright(table, request.up or vertical_axis(sheets)), request, place)
    if not len(table.row_numbers):
        raise InputError(
            f"{place} has a header but no {request.vocabulary.subject}. Add a row for each"
        )
    return table
