"""The sheets Sections and Rooms, which hold only what the user types, and reading them back."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from structrisk_xl.cells.rules import Number
from structrisk_xl.schedule.gas.tables import (
    INPUTS,
    MAX_COLUMNS,
    ROOM,
    SECTION,
    USUAL,
    GasTables,
    Lookup,
    input_named,
    lookup_in,
)
from structrisk_xl.sheets.book import Book

SHEETS = {SECTION: "Sections", ROOM: "Rooms"}
_HEADER_ROW = 6
_SPARE_ROWS = 12
_MOST_SUGGESTED = 200
_GUIDES = {
    SECTION: "One row for each concrete section that the Members sheet names under Section. A "
    "beam needs bottom_steel and top_steel, and a column needs steel.",
    ROOM: "One row for each kind of room. A member with no Room takes the one named as its level, "
    "or else is tried in every room.",
}
_HOW = (
    " Any input of GAS_BEAM or GAS_COLUMN may be added as a column. After a change, save, close "
    "and run structrisk refresh."
)


class Written(NamedTuple):
    """A table as its sheet holds it, from the header down."""

    sheet: str
    top: int
    grid: Sequence[Sequence[Any]]


def tables_from(rows_of: Callable[[str], list[list[Any]] | None]) -> dict[str, GasTables]:
    """The keywords for `assess_table`, from each sheet's rows of values; None for no such sheet."""
    found = {key: rows_of(name) for key, name in SHEETS.items()}
    if all(rows is None for rows in found.values()):
        return {}
    sections, rooms = (
        Lookup((key,))
        if rows is None
        else lookup_in({SHEETS[key]: rows}, key, f"The sheet {SHEETS[key]}", ours=True)
        for key, rows in found.items()
    )
    return {"gas": GasTables(sections, rooms)}


def add_table(book: Book, table: Lookup, suggested: Sequence[str]) -> Written:
    """`suggested` are the names that the members use, for a table that is still empty."""
    name = SHEETS[table.key]
    top, grid = table.in_sheet or (_HEADER_ROW, _laid_out(table, suggested))
    top, header = max(top, _HEADER_ROW), grid[0][:MAX_COLUMNS]
    header = header[: max(at for at, cell in enumerate(header) if cell is not None) + 1]
    widths = (14.0, *(min(max(len(str(cell)) + 1.5, 10), 20) for cell in header[1:]))
    title = f"{name}, for the explosion check"
    page = book.page(name, title, _GUIDES[table.key] + _HOW, widths, landscape=True)
    for column, cell in enumerate(header):
        known = input_named(cell) if column else None
        limits = known.rule.wanted if known and isinstance(known.rule, Number) else ""
        page.write(top - 2, column, known and known.help, "header", bold=False)
        page.write(top - 1, column, known and known.unit, "header", bold=False)
        page.write(top, column, cell, "header")
        if limits:
            rule = {"validate": "any", "input_message": f"{limits[0].upper()}{limits[1:]}"}
            page.sheet.data_validation(top + 1, column, top + len(grid) + _SPARE_ROWS, column, rule)
    page.sheet.set_row(top - 2, 136)
    spare = [[None] * len(header)] * _SPARE_ROWS
    for row, cells in enumerate([*grid[1:], *spare], top + 1):
        for column, cell in enumerate(cells[:MAX_COLUMNS]):
            page.write(row, column, cell, "input", align="center" if column else "left")
    page.sheet.print_area(0, 0, top + len(grid) + 1, page.last_column)
    page.sheet.freeze_panes(top + 1, 1)
    page.sheet.repeat_rows(top - 2, top)
    return Written(name, top, [cells[:MAX_COLUMNS] for cells in grid])


def _laid_out(table: Lookup, suggested: Sequence[str]) -> list[list[Any]]:
    """Our inputs first, with the usual ones among them, and then the user's other columns."""
    given = list(table.headers)
    ours = dict.fromkeys([*USUAL[table.key], *(name for name in given if name in INPUTS)])
    places = [given.index(name) if name in given else None for name in ours]
    places += [at for at, name in enumerate(given) if at and name not in INPUTS]
    header = [table.key, *ours, *(name for name in given[1:] if name not in INPUTS)]
    rows = [
        [name or None, *(None if at is None else row[at] for at in places)]
        for name, row in zip(table.names, table.rows, strict=True)
    ]
    names = [] if rows else [name for name in dict.fromkeys(suggested) if name][:_MOST_SUGGESTED]
    return [header, *rows, *([name, *[None] * len(places)] for name in names)]
