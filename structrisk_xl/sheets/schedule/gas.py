"""The sheet Gas, which lists what the explosion checks found, and the watch on their inputs.

Python works these results out, so they are values. A hidden sheet keeps the tables as they were
then, and the name `gas_stale` turns TRUE when they no longer agree.
"""

from typing import Any

from structrisk_xl.cells.formulas import literal
from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.schedule.gas import wording
from structrisk_xl.schedule.gas.columns import STALE, TABLES_CHANGED, gas_outcome
from structrisk_xl.schedule.gas.outcome import NOT_CHECKED, GasOutcome, some_of
from structrisk_xl.schedule.gas.tables import MAX_COLUMNS
from structrisk_xl.schedule.notional import VARIABLES
from structrisk_xl.sheets import saved
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule.gas_tables import Written, add_table
from structrisk_xl.sheets.schedule.members import Members
from structrisk_xl.sheets.styles import GREY

LISTING, KEPT = "Gas", "Gas saved"
SUMMARY_LINES = 8

_WIDTHS = (12, 10, 18, 15, 14, 29)
_WATCHED_BENEATH = 30  # rows
_OUT_OF_DATE = (
    f"{STALE}: the explosion checks are out of date. Save, close and run structrisk refresh."
)
_NOTHING_YET = (
    "No member has been checked in an explosion. Fill in the sheets Sections and Rooms, give each "
    "member its Section and Room, and run structrisk refresh."
)
# The hidden sheet has its figures in column B, and the two tables from column D on.
_COPIES, _FIRST = 3, 4
_TABLES_ROW, _ANY_ROW, _MEMBERS_ROW, _SUM_ROW = range(_FIRST, _FIRST + 4)


def _kept(row: int) -> str:
    return f"'{KEPT}'!$B${row + 1}"


def add_gas_sheets(members: Members) -> list[Written]:
    """The results, and the two tables. Give what this returns to `watch_gas_inputs`."""
    book, rows = members.book, members.assessment.rows
    if rows.gas is None:
        return []
    outcome = gas_outcome(members.assessment)
    page = book.page(LISTING, "Explosion checks", wording.METHOD, _WIDTHS)
    _findings(page, outcome, _NOTHING_YET if rows.gas.blank else "These results are up to date.")
    needing = rows["gas_verdict"] == NOT_CHECKED
    tables = [
        add_table(book, table, rows.texts(table.key)[needing].tolist())
        for table in (rows.gas.sections, rows.gas.rooms)
    ]
    if members.size and rows.gas.blank and (rows["gas_verdict"] == "").all():
        for name in (LISTING, *(each.sheet for each in tables)):
            book.pages[name].sheet.hide()
    return tables


def add_gas_summary(page: Page, members: Members) -> None:
    """The first of the findings, for the Summary."""
    if lines := gas_outcome(members.assessment).in_brief(SUMMARY_LINES, f"the sheet {LISTING}"):
        page.heading("Gas explosions")
        status = _status(page, "Each remedy has been tried on every member that it is given for.")
        for line in lines:
            page.paragraph(line)
        _strike_out(page, status)


def _status(page: Page, current: str) -> int:
    status = Live(f"IF({_kept(_ANY_ROW)},{literal(_OUT_OF_DATE)},{literal(current)})", current)
    page.highlight(page.paragraph(status), alarm=[STALE])
    return page.row


def _strike_out(page: Page, top: int) -> None:
    """From `top` to here, while the status just above it says that the results are stale."""
    if page.row > top:
        look = page.book.workbook.add_format({"font_strikeout": 1, "font_color": GREY})
        test = f'=LEFT($A${top},{len(STALE)})="{STALE}"'
        rule = {"type": "formula", "criteria": test, "format": look}
        page.sheet.conditional_format(top, 0, page.row - 1, page.last_column, rule)


def _findings(page: Page, outcome: GasOutcome, current: str) -> None:
    top = _status(page, current)
    if outcome.groups:
        page.heading("Members that fall short, the worst first")
        page.header(("Section", "Members", "Worst of them", "Mode", "The worst has", "Remedy"))
    for each in outcome.groups:
        names = some_of(each.names)
        _row(page, each.section, len(each.names), names, each.mode, each.finding, each.remedy)
    if outcome.rooms:
        page.heading("Rooms")
        page.header(("Room", "Checked", "Falling short", "Vents given, m²", "Needed, m²", "Remedy"))
    for room in outcome.rooms:
        area = "none is enough" if room.beyond else room.area
        _row(page, room.room, room.members, room.failing, room.given, area, room.advice)
    if outcome.unchecked:
        page.heading("Not checked")
    for line in outcome.reasons:
        page.paragraph(line)
    _strike_out(page, top)
    page.heading("What the checks assume")
    for line in wording.assumptions():
        page.paragraph(line)


def _row(page: Page, *cells: str | float) -> None:
    for column, cell in enumerate(cells):
        side = "left" if isinstance(cell, str) else "center"
        page.span(page.row, cell, "result", column, column, text_wrap=True, align=side)
    page.row += 1


def watch_gas_inputs(members: Members, tables: list[Written]) -> None:
    """Call it once the workbook has its Variables sheet, if it is to have one."""
    if not tables:
        return
    book = members.book
    note = "This sheet notices when the explosion checks are out of date. Leave it as it is."
    page = book.page(KEPT, "The explosion checks when Python last ran", note, (44, 14, 30))
    page.sheet.hide()
    stamped, total = (members.assessment.results["gas_then"] != "").sum(), _sum_of_factors(book)
    lines: dict[int, tuple[str, Any]] = {_MEMBERS_ROW: ("Members", stamped)}
    lines[_SUM_ROW] = "Sum of the factors", total.value if stamped else 0
    factors = [f"ABS({total}-{_kept(_SUM_ROW)})>1E-9", *[saved.STALE] * book.functions.in_workbook]
    changes = [f"AND({_kept(_MEMBERS_ROW)}>0,OR({','.join(factors)}))"]
    changes += [_copy(book, each, _COPIES + n * MAX_COLUMNS) for n, each in enumerate(tables)]
    stale = f'COUNTIF({members.column("gas_verdict")},"{STALE}")>0'
    recounted = f'COUNTIF({members.column("acol_m2")},">0")<>{_kept(_MEMBERS_ROW)}'
    anything = f"OR({_kept(_TABLES_ROW)},{stale},AND({_kept(_MEMBERS_ROW)}>0,{recounted}))"
    lines[_TABLES_ROW] = "Tables changed", Live(f"IFERROR(OR({','.join(changes)}),TRUE)", False)
    lines[_ANY_ROW] = "Any check is out of date", Live(anything, False)
    for row, (label, value) in lines.items():
        page.write(row, 0, label, "plain")
        page.write(row, 1, value)
    book.define(TABLES_CHANGED, _kept(_TABLES_ROW))


def _sum_of_factors(book: Book) -> Live:
    """It changes with any constant of an explosion, and with the variables."""
    names = [name for name in sorted(CONSTANTS) if name.startswith(("gas_", "dif_", "ncol_ex_"))]
    total = sum(CONSTANTS[name]() for name in names)
    if sheet := book.pages.get("Variables"):
        names.append(VARIABLES)
        total += sum(value for value in sheet.values.values() if type(value) in (int, float))
    return Live(f"SUM({','.join(names)})", total)


def _copy(book: Book, table: Written, left: int) -> str:
    """Copy a table, and give the test of whether it still equals the copy.

    An inserted or a deleted row makes the two differ in size, and so the test an error.
    """
    page = book.pages[KEPT]
    for row, cells in enumerate(table.grid, _FIRST):
        for column, cell in enumerate(cells, left):
            if cell is not None:
                page.write(row, column, cell, "plain")
    size = len(table.grid) + _WATCHED_BENEATH, MAX_COLUMNS
    now = book.pages[table.sheet].address(table.top, 0, *size)
    return f'SUMPRODUCT(--({now}&""<>{page.address(_FIRST, left, *size)}&""))>0'
