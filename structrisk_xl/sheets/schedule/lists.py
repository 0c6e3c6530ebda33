"""The Lists sheet: the words that each input takes, what they count as, and the notes' texts."""

from collections.abc import Container

from structrisk_xl.reading.occupancy import FIRST_OF_OURS
from structrisk_xl.schedule.columns import INPUTS, notes_of
from structrisk_xl.schedule.records import Input
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule import typed_cells

_WIDTHS = (22, 11, 68)
_LOOK_UP_COLUMN = 4


def add_lists(book: Book, keys: Container[str], method: str = "calibrated") -> None:
    """`keys` are those of the workbook's columns."""
    page = book.page(
        "Lists",
        "Words that the inputs take",
        "Capitals and spaces do not matter. A use counts as its consequence class (Hingorani and "
        "others, 2.1 and 2.2). Reading flats as residential, and the like, is "
        "our decision, and so is the class of each use in bold.",
        _WIDTHS,
    )
    columns = [each for each in INPUTS.values() if each.words and each.key in keys]
    for column in columns:
        _add_words(page, column)
    page.sheet.print_area(0, 0, page.row, len(_WIDTHS) - 1)
    page.heading("The texts of the notes")
    for note in notes_of(method):
        page.write(page.row, 0, note.name, "note")
        book.define(note.name, page.span(page.row, note.text, "text", 1).formula)
        page.row += 1
    _add_look_ups(page, columns)


def _add_words(page: Page, column: Input) -> None:
    assert column.words
    page.row += 1
    page.header((column.header, "Counts as" if column.counts_as else "", "Also taken"))
    top = page.row
    for code, (usual, *others) in column.words.spellings.items():
        also = ", ".join(str(word) for word in others if word not in column.not_in_sheet)
        page.write(
            page.row, 0, usual, align="left", bold=column.header == "Use" and code >= FIRST_OF_OURS
        )
        page.write(page.row, 1, (column.counts_as or {}).get(code), align="center")
        page.span(page.row, also, "result", 2, text_wrap=True)
        page.row += 1
    if column.counts_as:
        page.book.define(f"codes_{column.key}", page.address(top, 0, page.row - top, 2))
        page.book.define(f"list_{column.key}", page.address(top, 0, page.row - top))


def _add_look_ups(page: Page, columns: list[Input]) -> None:
    """The words as the formulas search for them, and the remedies, in two hidden columns."""
    page.sheet.set_column(_LOOK_UP_COLUMN, _LOOK_UP_COLUMN + 1, None, None, {"hidden": True})
    row = 0
    for column in columns:
        pairs = [list(pair) for pair in typed_cells.spellings(column).items()]
        cells = page.write(row, _LOOK_UP_COLUMN, pairs, "plain")
        page.book.define(f"words_{column.key}", cells.formula)
        row += len(pairs)
    remedies = [list(pair) for pair in typed_cells.remedies().items()]
    page.book.define("input_remedies", page.write(row, _LOOK_UP_COLUMN, remedies, "plain").formula)
