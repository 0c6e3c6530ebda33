"""Looking up the cells of a saved workbook."""

from typing import Any

from structrisk_xl.refresh.agreement import Place
from structrisk_xl.xlsx.book import Book, Name, named_area
from structrisk_xl.xlsx.sheet import Sheet
from structrisk_xl.xlsx.values import Value, as_typed


def has_our_footer(sheet: Sheet) -> bool:
    return b"structrisk-xl " in sheet.xml[sheet.data[1] :]


def named_value(book: Book, name: str, across: int = 0) -> Value:
    place = named_area(book, book.name(name))
    return place[0].value(place[1].top, place[1].left + across) if place else None


def named_rows(book: Book, name: str, *, to_the_right: bool = False) -> list[list[Any]]:
    """A named range, with all that stands beside it if `to_the_right`. No rows if it is missing."""
    if not (place := named_area(book, book.name(name))):
        return []
    sheet, area = place
    columns = range(area.left, max(sheet.values) + 1) if to_the_right else area.columns
    return [[as_typed(sheet.value(row, column)) for column in columns] for row in area.rows]


def sheet_rows(book: Book, name: str) -> list[list[Any]] | None:
    """The whole of one of our sheets, from A1."""
    if not (sheet := book.sheets.get(name.lower())) or not has_our_footer(sheet):
        return None
    last = max((row for cells in sheet.values.values() for row in cells), default=0)
    rows, columns = range(1, last + 1), range(1, max(sheet.values, default=0) + 1)
    return [[as_typed(sheet.value(row, column)) for column in columns] for row in rows]


def without_saved_results(book: Book) -> dict[tuple[Sheet | None, str], Name]:
    """The names, less those that would make the engine work out our saved results again."""
    return {key: name for key, name in book.names.items() if not key[1].startswith("sr_saved_")}


def formulas(sheet: Sheet) -> dict[Place, str]:
    """By row and column. An array formula is given for each cell that it fills."""
    return {
        cell: run.text if run.extent else run.text_at(cell[0])
        for run in sheet.runs
        for cell in run.area.cells()
    }


def contents(sheet: Sheet) -> dict[Place, Value]:
    """What each cell shows in the formula bar."""
    values = {
        (row, column): value
        for column, cells in sheet.values.items()
        for row, value in cells.items()
        if value != ""
    }
    return values | {cell: f"={text}" for cell, text in formulas(sheet).items()}
