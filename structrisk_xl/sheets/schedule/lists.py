"""The Lists sheet: the words that each input takes, what they count as, and the notes' texts."""

from collections.abc import Container

from structrisk_xl.cells.rules import Choice
from structrisk_xl.reading.occupancy import USE_CLASS
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.columns import COLUMNS
from structrisk_xl.sheets.book import Book

# Formulas compare these inputs with one word, or could misread a number.
_ONE_SPELLING = ("Type", "CE", "Gas", "Basis")


def spellings(name: str) -> dict[str | float, int]:
    """What the workbook takes in an input column, and the code or class that each stands for."""
    rule = COLUMNS[name].rule
    assert isinstance(rule, Choice)
    return {
        word: int(USE_CLASS[code] if name == "Use" else code)
        for code, words in rule.spellings.items()
        for word in (words[:1] if name in _ONE_SPELLING else words)
    }


def options(name: str) -> list[str | float]:
    """The drop-down of an input column; none for a number."""
    rule = COLUMNS[name].rule if name in COLUMNS else None
    return [words[0] for words in rule.spellings.values()] if isinstance(rule, Choice) else []


def add_lists(book: Book, keys: Container[str]) -> None:
    """`keys` are those of the workbook's columns."""
    page = book.page(
        "Lists",
        "Words that the inputs take",
        "A use counts as its consequence class (paper C, 2.1 and 2.2). Reading flats as "
        "residential, and the like, is our decision.",
        (16, 12, 3) * 3 + (16, 12),
    )
    page.heading("Notes")
    for name, text in wording.NOTES.items():
        page.write(page.row, 0, name, "note")
        book.define(name, page.span(page.row, text, "text", 1).formula)
        page.row += 1
    page.heading("Words")
    next_rows = [page.row] * 4
    names = [name for name in COLUMNS if options(name) and name.replace(" ", "_") in keys]
    for name in sorted(names, key=lambda name: -len(spellings(name))):
        block = next_rows.index(min(next_rows))
        page.row, column, words = next_rows[block], 3 * block, spellings(name)
        page.header((name, "Counts as"), column)
        page.write(page.row, column, [list(pair) for pair in words.items()], align="left")
        key = name.replace(" ", "_")
        book.define(f"list_{key}", page.address(page.row, column, len(words)))
        book.define(f"codes_{key}", page.address(page.row, column, len(words), 2))
        next_rows[block] = page.row + len(words) + 1
