"""The Variables sheet: the random variables and partial factors of the generic members."""

from structrisk_xl.cells.formulas import literal
from structrisk_xl.cells.functions.members import NOTIONAL
from structrisk_xl.cells.functions.members.user_variables import CHANGED, HEADER
from structrisk_xl.members.variables import ACTION_YEARS, BUILT_IN, SOURCES, Variables
from structrisk_xl.schedule.notional import VARIABLES
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live

_WIDTHS = (30, 12, 8, 8, 44, 44)
_HOW = (
    "Each mean is a multiple of the characteristic value that your design uses. A variable action "
    f"is its largest value in {ACTION_YEARS} years; shorter periods are worked out from that. "
    "Edit the yellow cells, and say in Source where your value comes from. To use this sheet "
    "for a schedule, give the workbook to structrisk assess --variables."
)


def add_variables(book: Book, variables: Variables = BUILT_IN) -> Live:
    """Add the sheet. The result is the name to pass as a member function's `variables`."""
    page = book.page("Variables", "Random variables and partial factors", NOTIONAL, _WIDTHS)
    page.paragraph(_HOW)
    page.heading("Sources")
    for key, source in SOURCES.items():
        page.write(page.row, 0, key, "plain", bold=True, align="center")
        page.span(page.row, source, "text", 1)
        page.row += 1
    page.heading("Variables")
    top = page.row
    page.sheet.repeat_rows(top)
    page.header(HEADER)
    for row, each in enumerate(variables.values(), page.row):
        page.write(row, 0, each.name, shrink=True)
        page.write(row, 1, each.distribution, "input")
        page.write(row, 2, each.mean, "input", "0.000", align="center")
        page.write(row, 3, each.cov, "input", "0.000", align="center")
        page.span(row, each.meaning, "result", 4, 4, text_wrap=True)
        ours = "Our decision" in each.source or each.source.startswith(CHANGED)
        page.span(row, each.source, "input", 5, 5, text_wrap=True, bold=ours)
    page.row += len(variables)
    table = page.range(top, 0, len(variables) + 1, HEADER.index("CoV") + 1)
    book.define(VARIABLES, table.formula)
    return Live(VARIABLES, table.value)


def has_changed(table: Live) -> str:
    """A formula that turns TRUE when a mean or CoV in the table of `add_variables` is edited."""
    total = sum(cell for row in table.value for cell in row if isinstance(cell, float | int))
    return f"ABS(SUM({table})-{literal(round(total, 9))})>1E-7"
