"""Finding the wanted table among the sheets of a file."""

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.grid import Grid
from structrisk_xl.reading.headers import Header
from structrisk_xl.reading.languages import english_key, english_word, key_of
from structrisk_xl.reading.layout import Block, find_blocks, likeliest_header
from structrisk_xl.reading.programs import (
    EXPORTS,
    OTHER_TABLES,
    SHEET_TYPES,
    TABLE_TITLE,
    VERTICAL_AXIS,
)
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.sort_rows import listed
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.vocabulary import COORDINATES, END_NODES, LINE, MEMBERS, NODE_LIST

_MEMBER_SHEET = "members"


@dataclass(frozen=True)
class SheetTables:
    """The tables on one sheet."""

    sheet: Sheet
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
    sheets: list[Sheet], request: Request, place: str
) -> tuple[list[SheetTables], list[Sheet]]:
    """The tables to read from one file, if any; and the other sheets that could have been them."""
    sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if request.vocabulary is MEMBERS and (known := known_export(sheets, request)):
        return known, []
    sheets = _our_member_sheets(sheets, request) or sheets
    found = [SheetTables(sheet, find_blocks(sheet.load(), request)) for sheet in sheets]
    found = [each for each in found if each.blocks]
    if not found:
        return [], []
    found = [each for each in found if _has_rows(each)] or found[:1]
    if request.vocabulary is MEMBERS and (parts := by_kind(found)):
        return parts, [each.sheet for each in found if _kind_named(each.sheet.name) is None]
    best, *others = sorted(found, key=partial(merit, request=request), reverse=True)
    if others and merit(others[0], request) == merit(best, request):
        names = listed([shown(each.sheet.name) for each in found], 20)
        remedy = "Choose one with --sheet" if request.vocabulary is MEMBERS else "Keep one"
        raise InputError(f"{place} has {request.vocabulary.subject} on sheets {names}. {remedy}")
    return [best], [each.sheet for each in others]


def _kind_named(sheet: str) -> str | None:
    word = english_word("Type", sheet)
    return SHEET_TYPES.get(key_of(word).removesuffix("schedule").removesuffix("s"))


def _is_named_members(sheet: Sheet) -> bool:
    """RFEM 5 numbers its sheets, as in "1.17 Members"."""
    return english_key(re.sub(r"^[\d.]+ ", "", sheet.name)) == _MEMBER_SHEET


def by_kind(found: list[SheetTables]) -> list[SheetTables]:
    """Sheets such as Beams and Columns, which between them list one building's members."""
    if any(_is_named_members(each.sheet) for each in found):
        return []
    parts = [replace(each, implied_type=k) for each in found if (k := _kind_named(each.sheet.name))]
    return parts if len({each.implied_type for each in parts}) == len(parts) > 1 else []


def nothing_found(grids: list[Grid], request: Request, place: str) -> InputError:
    rows = [likeliest_header(grid, request) for grid in grids]
    headers = max(rows, key=lambda row: (sum(map(request.is_header, row)), len(row)), default=[])
    if not headers:
        return InputError(f"{place} is empty")
    quoted = listed([shown(text) for text in headers], 20)
    for name, wanted in request.columns.items():
        is_ours = name in request.vocabulary.terms
        if is_ours and wanted.strip() and not request.chosen(name, list(map(Header, headers))):
            return InputError(f"--column {name}: {place} has no {shown(wanted)}, only {quoted}")
    return InputError(f"{place} has {request.vocabulary.remedy}. Its headers seem to be {quoted}")


def sheets_named(sheets: list[Sheet], wanted: str, place: str) -> list[Sheet]:
    for form in (str, key_of):
        if named := [sheet for sheet in sheets if form(sheet.name) == form(wanted)]:
            return named
    names = listed([shown(sheet.name) for sheet in sheets if sheet.name], 60)
    remedy = f"Its sheets are {names}" if names else "It is a text file: leave out --sheet"
    raise InputError(f"{place} has no sheet {shown(wanted)}. {remedy}")


def known_export(sheets: list[Sheet], request: Request) -> list[SheetTables]:
    by_key = {key_of(sheet.name): sheet for sheet in sheets}
    lacking_nodes: list[SheetTables] = []
    for export in EXPORTS:
        found = [
            SheetTables(sheet, find_blocks(sheet.load(), request), implied_type)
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


def _has_rows(found: SheetTables) -> bool:
    return any((block.body.cells[:100] != "").any() for block in found.blocks)


def merit(found: SheetTables, request: Request) -> tuple[int, ...]:
    """The higher, the likelier that this is the wanted table."""
    names = request.names_in(found.blocks[0].headers)
    return (
        request.vocabulary is MEMBERS and _is_named_members(found.sheet),
        request.vocabulary.suffices(names),
        set(COORDINATES) <= names,
        "Member" in names and not names.isdisjoint((*END_NODES, NODE_LIST, LINE)),
        len(names),
    )


def about_rivals(rivals: list[Sheet], request: Request) -> list[str]:
    names, subject = listed([sheet.label for sheet in rivals]), request.vocabulary.subject
    return [f"Not read, though they may list {subject} too: {names}."] if rivals else []


def blocks_to_join(sheet: Sheet, request: Request, titles: str) -> list[Block]:
    """A program's tables go by their `titles`, as its joints and areas have ids like members'."""
    if sheet.hidden or (sheet.title() and not sheet.is_called(titles)):
        return []
    return find_blocks(sheet.load(), request)


def worth_opening(sheets: list[Sheet]) -> list[Sheet]:
    """Without the tables of forces and the like in a program's export."""
    known = {key_of(name) for export in EXPORTS for name in (*export.members, *export.nodes)}
    exported = {sheet.file for sheet in sheets if key_of(sheet.name) in known}
    return [
        sheet
        for sheet in sheets
        if sheet.file not in exported or not re.match(OTHER_TABLES, sheet.name.casefold())
    ]


def vertical_axis(sheets: list[Sheet]) -> str:
    """The axis that points up, such as "Z" or "-Y", if the file says; else ""."""
    name, line = VERTICAL_AXIS
    for grid in (sheet.load() for sheet in sheets if sheet.name == name):
        for row in range(min(len(grid.cells), 100)):
            text = key_of(" ".join(grid.texts(row)))
            if axis := re.fullmatch(rf"{key_of(line)}(minus)?([xyz])vertical", text):
                return ("-" if axis[1] else "") + axis[2].upper()
    return ""
