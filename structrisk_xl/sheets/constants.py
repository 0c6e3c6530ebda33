"""The Constants sheet: every constant under its name, with its source."""

from structrisk_xl.cells.notation import by_name
from structrisk_xl.models.constants import CONSTANTS, DERIVED, SOURCES
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.page import Page

EDITED = "constants_edited"
_WHO_READS_THEM = {
    Functions.EMBEDDED: "The functions in this workbook read these values.",
    Functions.PLAIN: "The formulas in this workbook read these values.",
    Functions.ADDIN: "The add-in has its own copy: an edit here changes only plain formulas.",
    Functions.NONE: "These are the values that the results were worked out with.",
}
_LONGEST = 10  # characters of a number that its column holds
TITLE = "Constants and sources"
WIDTHS = (30, 13, 13, 12, 38, 35)


def subtitle(functions: Functions) -> str:
    return _WHO_READS_THEM[functions] + ' What is not a paper\'s is marked "Our decision".'


def fill_constants(page: Page) -> None:
    book = page.book
    page.heading("Sources")
    for source in SOURCES.values():
        page.paragraph(source)
    page.heading("Constants")
    page.sheet.repeat_rows(page.row)
    page.header(("Name in formulas", "Value", "As issued", "Unit", "Meaning", "Source"))
    first = page.row
    for row, each in enumerate((CONSTANTS[name] for name in sorted(CONSTANTS)), first):
        derived = each.derived and each.name not in book.constants
        source = DERIVED if derived else by_name(each.source)
        page.write(row, 0, each.name, shrink=True)
        number = "0.0000E+00" if len(f"{each():.15g}") > _LONGEST else "General"
        linked = book.linked.get(each.name)
        as_issued = page.write(row, 2, linked or each(), number=number, shrink=True)
        value = page.write(row, 1, as_issued if linked else each(), "answer", number, shrink=True)
        book.define(each.name, value.formula)
        page.write(row, 3, each.unit, shrink=True, indent=1)
        page.span(row, by_name(each.meaning), "result", 4, 4, text_wrap=True)
        page.span(row, source, "result", 5, 5, text_wrap=True, bold="Our decision" in source)
    page.row += len(CONSTANTS) + 1
    used, issued = (page.address(first, column, len(CONSTANTS)) for column in (1, 2))
    page.write(page.row, 0, "Values edited", "text")
    count = page.write(page.row, 1, Live(f"SUMPRODUCT(--({used}<>{issued}))", 0), always_live=True)
    book.define(EDITED, count.formula)
    page.row += 1
