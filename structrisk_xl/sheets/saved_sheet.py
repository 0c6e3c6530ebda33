"""The Saved sheet, which notices when a result that needs Python is out of date."""

from collections.abc import Mapping
from typing import Any

from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.xlsx.addresses import Area

TITLE = "Inputs when Python last ran"
SUBTITLE = "This sheet notices when a result that needs Python is out of date. Leave it as it is."
WIDTHS = (44, 30, 30, 10)


def fill_saved(page: Page, pages: Mapping[str, Page]) -> str:
    """Keep what each watched cell of `pages` holds. Gives the formula for "one has changed"."""
    page.sheet.hide()
    page.header(("Input", "Then", "Now", "Changed"))
    first = page.row
    for area in page.book.saved.watched:
        for now in _readings(area, pages):
            page.write(page.row, 0, now.formula)
            then, current = (f"{column}{page.row + 1}" for column in "BC")
            page.write(page.row, 1, now.value)
            page.write(page.row, 2, now)
            both_numbers = f"COUNT({then}:{current})=2"
            changed = f"IF({both_numbers},ABS({then}-{current})>1E-9*ABS({then}),"
            changed += f"NOT(EXACT({then},{current})))"
            both_errors = f"AND(ISERROR({then}),ISERROR({current}))"
            flag = f"IFERROR(IF({changed},1,0),IF({both_errors},0,1))"
            page.write(page.row, 3, Live(flag, 0))
            page.row += 1
    count = page.row - first
    page.book.saved.remember(page.address(first, 1, count), page.address(first, 2, count))
    return f"SUM({page.address(first, 3, count)})>0"


def _readings(area: str, pages: Mapping[str, Page]) -> list[Live]:
    """Each cell of an input, and a range's size, which an inserted row changes."""
    sheet, _, corners = area.rpartition("!")
    top, left, bottom, right = (edge - 1 for edge in Area.parse(corners))
    values = pages[sheet.strip("'")].values
    size = (bottom - top + 1) * (right - left + 1)
    readings = [Live(f"ROWS({area})*COLUMNS({area})", size)] if size > 1 else []
    for row in range(top, bottom + 1):
        for column in range(left, right + 1):
            cell = f"INDEX({area},{row - top + 1},{column - left + 1})" if size > 1 else area
            value: Any = values.get((row, column))
            readings.append(Live(f'IF({cell}="","",{cell})', "" if value is None else value))
    return readings
