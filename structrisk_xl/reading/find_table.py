"""Finding the wanted table among the sheets of a file."""

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.grid import Grid
from structrisk_xl.reading.layout import Block, find_blocks, likeliest_header
from structrisk_xl.reading.programs import EXPORTS, SHEET_TYPES, TABLE_TITLE, VERTICAL_AXIS
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.rows import listed
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.vocabulary import COORDINATES, MEMBERS, NODES, key_of

_MEMBER_SHEET = "members"


@dataclass(frozen=True)
class Found:
    """The tables on one sheet."""

    sheet: str
    blocks: list[Block]
    implied_type: str = ""


def split_titled_tables(sheets: list[Sheet]) -> list[Sheet]:
    """A text file from ETABS or SAP2000 holds many titled tables. Treat each as a sheet."""
    if len(sheets) != 1 or sheets[0].name:
        return sheets
    grid = sheets[0].load()
    if not any(str(cell).startswith(TABLE_TITLE) for cell in grid.cells[:10, :1].flat):
        return sheets
    starts = np.flatnonzero(grid.cells[:, 0].astype(f"U{len(TABLE_TITLE)}") == TABLE_TITLE).tolist()
    names = [grid.cells[start, 0].removeprefix(TABLE_TITLE).strip(' "') for start in starts]
    return [
        Sheet(name, partial(replace, grid.rows(start, stop), name=name))
        for name, start, stop in zip(names, starts, [*starts[1:], None], strict=True)
    ]


def choose_tables(
    sheets: list[Sheet], wanted: str | None, request: Request, place: str, remarks: list[str]
) -> list[Found]:
    if wanted is not None:
        sheets = [_sheet_named(sheets, wanted, place)]
    sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if request.vocabulary is MEMBERS and (known := _known_export(sheets, request)):
        return known
    sheets = _our_member_sheets(sheets, request) or sheets
    found = [Found(sheet.name, find_blocks(sheet.load(), request)) for sheet in sheets]
    found = [each for each in found if each.blocks]
    if not found:
        raise nothing_found([sheet.load() for sheet in sheets], request, place)
    found = [each for each in found if _has_rows(each)] or found[:1]
    if request.vocabulary is MEMBERS and (parts := _by_kind(found)):
        others = [each for each in found if _kind_named(each.sheet) is None]
        return _with_remark(parts, others, request, remarks)
    best, *others = sorted(found, key=partial(_merit, request=request), reverse=True)
    if others and _merit(others[0], request) == _merit(best, request):
        names = listed([shown(each.sheet) for each in found], 20)
        remedy = "Choose one with --sheet" if request.vocabulary is MEMBERS else "Keep one"
        raise InputError(f"{place} has {request.vocabulary.subject} on sheets {names}. {remedy}")
    return _with_remark([best], others, request, remarks)


def _kind_named(sheet: str) -> str | None:
    return SHEET_TYPES.get(key_of(sheet).removesuffix("schedule").removesuffix("s"))


def _by_kind(found: list[Found]) -> list[Found]:
    """Sheets such as Beams and Columns, which between them list one building's members."""
    if any(key_of(each.sheet) == _MEMBER_SHEET for each in found):
        return []
    parts = [replace(each, implied_type=k) for each in found if (k := _kind_named(each.sheet))]
    return parts if len({each.implied_type for each in parts}) == len(parts) > 1 else []


def _with_remark(
    chosen: list[Found], others: list[Found], request: Request, remarks: list[str]
) -> list[Found]:
    if others:
        names = listed([shown(each.sheet) for each in others])
        remarks.append(f"Not read, though they may list {request.vocabulary.subject} too: {names}.")
    return chosen


def nothing_found(grids: list[Grid], request: Request, place: str) -> InputError:
    rows = [likeliest_header(grid, request) for grid in grids]
    headers = max(rows, key=lambda row: (sum(map(request.is_header, row)), len(row)), default=[])
    if not headers:
        return InputError(f"{place} is empty")
    quoted = listed([shown(text) for text in headers], 20)
    for name, wanted in request.columns.items():
        if wanted.strip() and key_of(wanted) not in map(key_of, headers):
            return InputError(f"--column {name}: {place} has no {shown(wanted)}, only {quoted}")
    return InputError(f"{place} has {request.vocabulary.remedy}. Its headers seem to be {quoted}")


def _sheet_named(sheets: list[Sheet], wanted: str, place: str) -> Sheet:
    for form in (str, key_of):
        for sheet in sheets:
            if form(sheet.name) == form(wanted):
                return sheet
    names = listed([shown(sheet.name) for sheet in sheets if sheet.name], 60)
    remedy = f"Its sheets are {names}" if names else "It is a text file: leave out --sheet"
    raise InputError(f"{place} has no sheet {shown(wanted)}. {remedy}")


def _known_export(sheets: list[Sheet], request: Request) -> list[Found]:
    by_key = {key_of(sheet.name): sheet for sheet in sheets}
    lacking_nodes: list[Found] = []
    for export in EXPORTS:
        found = [
            Found(sheet.name, find_blocks(sheet.load(), request), implied_type)
            for name, implied_type in export.members.items()
            if (sheet := by_key.get(key_of(name)))
        ]
        found = [each for each in found if each.blocks]
        if found and all(key_of(name) in by_key for name in export.nodes):
            return found
        lacking_nodes = lacking_nodes or found
    return lacking_nodes


def _our_member_sheets(sheets: list[Sheet], request: Request) -> list[Sheet]:
    """In a workbook of ours, Members and its copies. The other sheets hold only results."""
    named = [sheet for sheet in sheets if key_of(sheet.name).startswith(_MEMBER_SHEET)]
    blocks = (block for sheet in named for block in find_blocks(sheet.load(), request))
    return named if any(block.is_our_workbook for block in blocks) else []


def _has_rows(found: Found) -> bool:
    return any((block.body.cells[:100] != "").any() for block in found.blocks)


def _merit(found: Found, request: Request) -> tuple[bool, bool, int]:
    names = request.names_in(found.blocks[0].headers)
    is_named = request.vocabulary is MEMBERS and key_of(found.sheet) == _MEMBER_SHEET
    return is_named, set(COORDINATES) <= names, len(names)


def node_tables(sheets: list[Sheet], request: Request) -> list[Found]:
    """Every table that could list the nodes; a program's own, if the file has it."""
    known = {key_of(name) for export in EXPORTS for name in export.nodes}
    sheets = [sheet for sheet in sheets if key_of(sheet.name) in known] or sheets
    members = Request(MEMBERS, columns=request.columns)
    return [
        Found(sheet.name, [block])
        for sheet in sheets
        for block in find_blocks(sheet.load(), Request(NODES))
        # SAF gives each member a "Coordinate X" of its own, which orients its section.
        if not members.suffices(members.names_in(block.headers))
    ]


def vertical_axis(sheets: list[Sheet]) -> str:
    """The axis that points up, such as "Z" or "-Y"."""
    name, line = VERTICAL_AXIS
    for grid in (sheet.load() for sheet in sheets if sheet.name == name):
        for row in range(min(len(grid.cells), 100)):
            text = key_of(" ".join(grid.texts(row)))
            if axis := re.fullmatch(rf"{key_of(line)}(minus)?([xyz])vertical", text):
                return ("-" if axis[1] else "") + axis[2].upper()
    return "Z"
