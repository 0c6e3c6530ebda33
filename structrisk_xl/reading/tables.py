"""The ways in: files, a range of cells, or a DataFrame."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from structrisk_xl.errors import InputError
from structrisk_xl.reading.checks import merge_rows
from structrisk_xl.reading.find_table import (
    SheetTables,
    about_rivals,
    choose_tables,
    known_export,
    nothing_found,
    sheets_named,
    split_titled_tables,
    vertical_axis,
    worth_opening,
)
from structrisk_xl.reading.finish_table import finish, read_found
from structrisk_xl.reading.formats import design_sheets, read_model, structure_of
from structrisk_xl.reading.grid import Grid, as_cell, as_text, cells_of, cells_of_frame
from structrisk_xl.reading.headers import Header
from structrisk_xl.reading.layout import Block
from structrisk_xl.reading.nodes import add_coordinates, upright
from structrisk_xl.reading.read_table import read_block
from structrisk_xl.reading.request import Request, make_request
from structrisk_xl.reading.saved_structure import saved_structure
from structrisk_xl.reading.sources import Sheet, open_sheets
from structrisk_xl.reading.table import Field, Table
from structrisk_xl.reading.vocabulary import COORDINATES, LEVELS, MEMBERS


def read_schedule(
    path: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: str | None = None,
    settings: Mapping[str, object] | None = None,
    up: str | None = None,
) -> Table:
    """One row for each member, joined from every table in one file or in several.

    `path` names text files, workbooks and at most one model file, in any order. `sheet` is the
    one that lists the members. `columns` gives the header for any of our names, or "" to use no
    column for it. `units` is the unit of lengths that state none, such as "mm". `settings` fills
    missing columns and blank cells. `up` is the vertical axis: "x", "y", "z" or "-z".
    """
    request = make_request(MEMBERS, units, columns, settings, up)
    files = _named_files([path] if isinstance(path, str | PathLike) else path)
    models, sheets = [], []
    for name, file in files.items():
        if (model := read_model(file, unit=request.unit, up=request.up or None)) is not None:
            models.append(model)
            own = design_sheets(file)
        else:
            own = split_titled_tables(open_sheets(file, request.is_header))
        if len(files) > 1:
            from structrisk_xl.reading.several_files import in_file

            own = [in_file(each, file, name) for each in own]
        sheets += own
    if len(models) > 1:
        raise InputError(
            f"{models[0].source} and {models[1].source} are both models. Assess one at a time"
        )
    place = ", ".join(files)
    if not models:
        return _read_members(sheets, sheet, request, place)
    if sheet is not None:
        raise InputError(f"{models[0].source} lists the members itself. Leave out --sheet")
    return finish(_join_other_sheets(models[0], sheets, [], [], set(), request), request, place)


def _named_files(paths: Sequence[str | PathLike[str]]) -> dict[str, Path]:
    """Each file once and in one order, under a name that tells it from the others."""
    files = list({Path(path).resolve(): Path(path) for path in paths}.values())
    if not files:
        raise InputError("No file is named. Name the file that lists the members")
    is_clear = len({file.name for file in files}) == len(files)
    return dict(sorted((file.name if is_clear else str(file), file) for file in files))


def read_levels(path: str | PathLike[str], *, units: str | None = None) -> Table:
    """A table of levels and their uses, or a room schedule. `units` is as in `read_schedule`."""
    request, place = make_request(LEVELS, units), Path(path).name
    sheets = split_titled_tables(open_sheets(Path(path), request.is_header))
    found, rivals = _find(sheets, None, request, place)
    table = read_found(found, request)
    table.remarks.extend(about_rivals(rivals, request))
    table = _refuse_if_empty(finish(table, request, place), request)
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
    """The members in a range of cells that includes their header and starts at `first_row`.

    Messages call the range `source`. The other options are those of `read_schedule`.
    """
    request = make_request(MEMBERS, units, columns, settings, up)
    place = source or "The selection"
    grid = Grid(cells_of(rows, place), first_row=first_row)
    return _read_members(split_titled_tables([Sheet("", lambda: grid)]), None, request, place)


def table_from_frame(
    frame: pd.DataFrame,
    *,
    columns: Mapping[str, str] | None = None,
    units: str | None = None,
    settings: Mapping[str, object] | None = None,
    up: str | None = None,
) -> Table:
    """One member for every row of a DataFrame, none left out, numbered from 1.

    The options are those of `read_schedule`.
    """
    request = make_request(MEMBERS, units, columns, settings, up)
    headers = [Header(as_text(as_cell(label))) for label in frame.columns]
    block = Block(headers, Grid(cells_of_frame(frame), decimal_mark="."))
    table = read_block(block, request, keep_every_row=True).table
    return finish(upright(table, request.up), request, "The table")


def _find(
    sheets: list[Sheet], wanted: str | None, request: Request, place: str
) -> tuple[list[SheetTables], list[Sheet]]:
    """The tables to read, and the other sheets that could have been them."""
    among = sheets if wanted is None else sheets_named(sheets, wanted, place)
    if len({sheet.file for sheet in among}) > 1:
        from structrisk_xl.reading.several_files import choose_among_files

        found, rivals = choose_among_files(among, request)
    else:
        found, rivals = choose_tables(among, request, place)
    if not found:
        raise nothing_found([sheet.load() for sheet in among if not sheet.hidden], request, place)
    if wanted is not None:
        others = [s for s in worth_opening(sheets) if s not in among and s.file == among[0].file]
        own_size = request.of(MEMBERS)
        others = list(filter(Sheet.can_be_opened, others))
        rivals = [s for s in others if not s.title() and choose_tables([s], own_size, place)[0]]
    return found, rivals


def _read_members(sheets: list[Sheet], wanted: str | None, request: Request, place: str) -> Table:
    vertical = request.up or vertical_axis(sheets)
    structure = structure_of(sheets, unit=request.unit, up=vertical or None)
    found: list[SheetTables] = []
    rivals: list[Sheet] = []
    has_surfaces = bool(structure and structure.surfaces)
    if has_surfaces and not (sheets[0].file or wanted or known_export(sheets, request)):
        fields = {name: Field.constant(name, None, 0) for name in ("Member", *COORDINATES)}
        table = Table(pd.DataFrame(), np.zeros(0, np.intp), fields)
    else:
        found, rivals = _find(sheets, wanted, request, place)
        table = read_found(found, request)
    used = {each.sheet for each in found}
    if ours := {each.sheet.file for each in found if each.blocks[0].is_our_workbook}:
        structure = saved_structure([sheet for sheet in sheets if sheet.file in ours])
        # Its other sheets hold only what we worked out from its members.
        table.remarks.extend(about_rivals(rivals if wanted is None else [], request))
        sheets, rivals = [sheet for sheet in sheets if sheet.file not in ours], []
    table = add_coordinates(table, sheets, request, used)
    if not any(each.blocks[0].is_our_result for each in found):
        table = merge_rows(table, request.settings)
    table = upright(table, vertical)
    table = replace(table, structure=structure if "X1" in table.fields else None)
    table = finish(_join_other_sheets(table, sheets, found, rivals, used, request), request, place)
    if table.structure and table.structure.paths:
        from structrisk_xl.reading.formats.bends import split_at_bends

        table = split_at_bends(table)
    return table if has_surfaces else _refuse_if_empty(table, request)


def _join_other_sheets(
    table: Table,
    sheets: list[Sheet],
    found: list[SheetTables],
    rivals: list[Sheet],
    used: set[Sheet],
    request: Request,
) -> Table:
    shared = {
        each.sheet
        for each in found
        if any(block.ends_early or len(block.titles) > 1 for block in each.blocks)
    }
    others = [sheet for sheet in worth_opening(sheets) if sheet not in used or sheet in shared]
    if not others:
        return table
    from structrisk_xl.reading.join import join_sheets

    return join_sheets(table, others, request, found=found, rivals=rivals, used=used)


def _refuse_if_empty(table: Table, request: Request) -> Table:
    if not len(table.row_numbers):
        raise InputError(
            f"{table.source} has a header but no {request.vocabulary.subject}. Add a row for each"
        )
    return table
