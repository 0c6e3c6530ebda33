"""The Check sheet: pick a member, and follow every step without the add-in."""

from typing import Any

import numpy as np

from structrisk_xl.cells.values import CellError
from structrisk_xl.schedule import actions
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule import columns, working, working_lines
from structrisk_xl.sheets.schedule.members import ABOVE_FIRST, FIRST_ROW, Members
from structrisk_xl.sheets.styles import TEXT

_FETCHED_COLUMN = 12


def add_check_page(book: Book) -> Page:
    return book.page(
        "Check",
        "Check of one member",
        "Every step that applies to the member, in plain arithmetic that needs no add-in. The last "
        "column says whether the Members sheet agrees. The sources are on the Constants sheet.",
        working_lines.WIDTHS,
    )


def fill_check(page: Page, members: Members) -> None:
    """The Lists sheet must be there already."""
    place = _pick(page, members)
    answer_row, page.row = page.row, page.row + 3
    sheet = working.add_steps_sheet(members.book)
    keys = (*(each.key for each in columns.TYPED), *working.COMPARED)
    cells = {}
    for row, key in enumerate(keys, sheet.row):
        sheet.write(row, _FETCHED_COLUMN, key)
        live = _fetched(members, key, place)
        cells[key] = sheet.write(row, _FETCHED_COLUMN + 1, live, always_live=True)
    method, has_limits = members.assessment.method, "utilisation_limit" in members.columns
    page.row += 1
    agreement, lines = working.add_working(members.book, page, sheet, cells, method, has_limits)
    given = "&".join(
        f'IF({each.key}="","","; {each.header} "&{_rounded(each.key)})'
        for each in columns.TYPED[1:]
    )
    inputs = lines.live(f'"Its inputs: "&MID({given},3,2000)')
    page.span(answer_row, inputs, "text", lines=3, always_live=True)
    outcome = lines.live(working.OUTCOME)
    cell = page.span(answer_row + 1, outcome, "answer", lines=2, always_live=True, text_wrap=True)
    page.highlight(cell, **working.OUTCOME_LOOKS)
    cell = page.span(answer_row + 2, agreement, "answer", always_live=True)
    page.highlight(cell, alarm=["DIFFERS", "No working"], good=["Agrees"])


def _rounded(key: str) -> str:
    return f"IF(ISNUMBER({key}),ROUND({key},4),{key})"


def _pick(page: Page, members: Members) -> Live:
    """The chosen member's place in the table."""
    names, first = members.values["Member"], _first_shown(members)
    alike = np.flatnonzero(names == names[first])
    members.book.define("member_names", members.column("Member"))
    rule = {"validate": "list", "source": "=member_names", "show_error": False}
    page.sheet.data_validation(page.row, 2, page.row, 2, rule)
    picked = page.input("Member", "", names[first], note="Pick it from the list", number=TEXT)
    which = int(np.searchsorted(alike, first)) + 1
    nth = page.input("Which one of that name", "", which, note="1 for the first, and so on")
    members.book.define("check_member", picked.formula)
    members.book.define("check_which", nth.formula)
    column = members.column("Member")
    matches = f'EXACT({column}&"",{picked}&"")'
    count = _result(page, "Rows with that name", Live(f"SUMPRODUCT(--{matches})", len(alike)))
    found = f"IFERROR(SUMPRODUCT(LARGE({matches}*ROW({column}),{count}-{nth}+1)),0)"
    row = _result(page, "Its row on Members", Live(found, FIRST_ROW + first + 1))
    return _result(page, "Its place in the table", Live(f"MAX(0,{row}-{ABOVE_FIRST})", first + 1))


def _first_shown(members: Members) -> int:
    """The one that the user had picked; else the most urgent; else that with the highest target."""
    entries, targets = members.book.entries, members.assessment.results["beta_t"]
    if "check_member" in entries:
        alike = np.flatnonzero(members.values["Member"] == entries["check_member"])
        which = entries.get("check_which", 1)
        if len(alike):
            return int(alike[int(which) - 1 if which in range(1, len(alike) + 1) else 0])
    if urgent := actions.most_urgent(members.assessment):
        return urgent[0]
    return int(np.nanargmax(targets)) if np.isfinite(targets).any() else 0


def _result(page: Page, label: str, content: Live) -> Live:
    return page.result(label, "", content, always_live=True)


def _fetched(members: Members, key: str, place: Live) -> Live:
    source = f"{key}_read" if f"{key}_read" in members.columns else key
    if source not in members.columns:
        return Live('""', "")
    item = f"INDEX({members.column(source)},{place})"
    value: Any = members.values[source][place.value - 1]
    value = "error" if isinstance(value, CellError) else "" if value is None else value
    return Live(f'IF({place}=0,"",IFERROR(IF({item}="","",{item}),"error"))', value)
