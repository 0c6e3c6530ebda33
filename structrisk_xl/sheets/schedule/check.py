"""The Check sheet: pick a member, and follow every step without the add-in."""

from typing import Any

import numpy as np

from structrisk_xl.cells.values import CellError
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule import columns, working
from structrisk_xl.sheets.schedule.members import ABOVE_FIRST, FIRST_ROW, Members
from structrisk_xl.sheets.styles import TEXT

_COMPARED = ("acol_m2", "cc", "occupants", "ncol", "pf_t", "beta_t", "beta_code", "pft_ex")


def add_check(members: Members) -> None:
    page = members.book.page(
        "Check",
        "Check of one member",
        "Every step in plain arithmetic, which needs no add-in. A step that does not apply is "
        "empty. Names such as ncol_factor, and the sources C, T and G, are on the Constants sheet.",
        working.WIDTHS,
    )
    place, answer_row = _pick(page, members)
    page.heading("Its inputs")
    cells = {each.key: _fetch(page, members, each.key, place) for each in columns.TYPED}
    cells["inputs"] = _fetch(page, members, "inputs", place)
    page.heading("Its results, from the functions")
    for key in (*_COMPARED, members.code_beta):
        cells[key] = cells.get(key) or _fetch(page, members, key, place)
    cells["m_used"] = Live("", members.values["m_used"][place.value - 1])
    answer = working.Working(page, cells, members.code_beta).add()
    cell = page.span(answer_row, answer, "answer", always_live=True)
    page.highlight(cell, alarm=["DIFFERS", "No working"], good=["Agrees"])


def _pick(page: Page, members: Members) -> tuple[Live, int]:
    """The chosen member's place in the table. It starts on the one with the highest target."""
    names, targets = members.values["Member"], members.assessment.results["beta_t"]
    first = int(np.nanargmax(targets)) if np.isfinite(targets).any() else 0
    alike = np.flatnonzero(names == members.book.entries.get("check_member", names[first]))
    if "check_member" in members.book.entries and len(alike):
        which = members.book.entries.get("check_which", 1)
        first = int(alike[int(which) - 1 if which in range(1, len(alike) + 1) else 0])
    name = names[first]
    alike = np.flatnonzero(names == name)
    members.book.define("member_names", members.column("Member"))
    rule = {"validate": "list", "source": "=member_names", "show_error": False}
    page.sheet.data_validation(page.row, 2, page.row, 2, rule)
    picked = page.input("Member", "", name, note="Pick it from the list", number=TEXT)
    which = int(np.searchsorted(alike, first)) + 1
    nth = page.input("Which one of that name", "", which, note="1 for the first, and so on")
    members.book.define("check_member", picked.formula)
    members.book.define("check_which", nth.formula)
    column = members.column("Member")
    matches = f'EXACT({column}&"",{picked}&"")'
    count = _result(page, "Rows with that name", Live(f"SUMPRODUCT(--{matches})", len(alike)))
    found = f"IFERROR(SUMPRODUCT(LARGE({matches}*ROW({column}),{count}-{nth}+1)),0)"
    row = _result(page, "Its row on the Members sheet", Live(found, FIRST_ROW + first + 1))
    place = _result(page, "Its place in the table", Live(f"MAX(0,{row}-{ABOVE_FIRST})", first + 1))
    page.row += 1
    return place, page.row - 1


def _result(page: Page, label: str, content: Live) -> Live:
    return page.result(label, "", content, always_live=True)


def _fetch(page: Page, members: Members, key: str, place: Live) -> Live:
    source = f"{key}_read" if f"{key}_read" in members.columns else key
    column, item = members.columns[key], f"INDEX({members.column(source)},{place})"
    value: Any = members.values[source][place.value - 1]
    value = "error" if isinstance(value, CellError) else "" if value is None else value
    live = Live(f'IF({place}=0,"",IFERROR(IF({item}="","",{item}),"error"))', value)
    number = "General" if column.number == TEXT else column.number
    return page.result(column.title, key, live, column.unit, number=number, always_live=True)
