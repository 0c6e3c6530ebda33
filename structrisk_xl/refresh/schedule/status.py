"""The status on the Summary: whether it is complete, and our flag for altered results."""

import re

from structrisk_xl.refresh.changes import label
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.formula_parts import with_formulas

CRITERIA = re.compile(r'"(Targets use (?:[^"]|"")*)"')
"""The Summary's warning of derived constants, in its formula."""
_FLAG = re.compile(r'^"ALTERED: [^"]*" ?& ?')
_MOST_NAMED = 3


def status_of(book: Book) -> str:
    """In every format it stands beneath its heading."""
    summary = book.sheets.get("summary")
    cells = summary.values.get(1, {}) if summary else {}
    return next((label(cells.get(row + 1)) for row, text in cells.items() if text == "Status"), "")


def is_incomplete(status: str) -> bool:
    return status.startswith(("INCOMPLETE", "STALE"))


def explosion_checks_are_stale(book: Book) -> bool:
    sheet = book.sheets.get("gas") if "gas saved" in book.sheets else None
    said = (sheet.value(run.top, run.column) for run in sheet.runs) if sheet else ()
    return any(str(each).startswith("STALE: the explosion") for each in said)


def is_warning(formula: str) -> bool:
    """Whether it is the Summary's warning, which has this test in every format."""
    return "constants_edited>0" in formula.lower()


def flag(book: Book, cells: list[str]) -> bool:
    """Name altered `cells` in the Summary's warning. Gives whether the package has changed.

    The sheet cannot see for itself that a formula is another one.
    """
    if not (summary := book.sheets.get("summary")):
        return False
    more = f" and {len(cells) - _MOST_NAMED:,} more" * (len(cells) > _MOST_NAMED)
    named = ", ".join(cells[:_MOST_NAMED]) + more
    words = f"ALTERED: the last refresh found results typed over or changed, in {named}. "
    start = f'"{words}"&' if cells else ""

    def flagged(formula: str) -> str:
        return start + _FLAG.sub("", formula) if is_warning(formula) else formula

    parts = book.package.parts
    before, parts[summary.part] = parts[summary.part], with_formulas(parts[summary.part], flagged)
    return parts[summary.part] != before
