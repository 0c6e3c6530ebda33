"""A calculation sheet for one member: a row of the schedule, laid out down the page."""

from collections.abc import Sequence
from typing import Any

from structrisk_xl.cells.formulas import substitute
from structrisk_xl.cells.functions.gas_targets import CONDITIONS
from structrisk_xl.reading import table_from_rows
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule import columns, working
from structrisk_xl.sheets.schedule.lists import add_lists, options
from structrisk_xl.sheets.schedule.members import Members

_ANSWERS = ("beta_t", "beta_code", "pft_ex", "gas_check", "verdict")
_ON_THE_WAY = (
    *("inputs", "acol_m2", "cc_density", "cc", "occupants", "m_used", "ncol", "pf_t"),
    *("beta_for_target", "beta_for_code", "pf_per", "pft_own"),
)
_WORDS = ("inputs", "gas_check", "verdict")


def fill_member(
    book: Book, title: str, subtitle: str, inputs: dict[str, Any], remarks: Sequence[str] = ()
) -> None:
    assessment = assess_table(table_from_rows([list(inputs), list(inputs.values())]))
    members = Members(book, assessment, as_table=False)
    page = book.page("Member", title, subtitle, (38, 13, 16, 10, 42, 25))
    page.title_block()
    page.heading("Targets")
    answers, page.row = page.row, page.row + len(_ANSWERS) + 2
    page.heading("Inputs")
    cells = {"Frame_area": Live('""', "")}
    for column in columns.TYPED:
        if column.key not in cells:
            name = column.header
            value = members.values[column.key][0]
            cells[column.key] = page.input(
                column.title,
                name,
                value,
                column.unit,
                column.help,
                number=column.number,
                options=options(name),
            )
    read = [key for key in members.columns if key.endswith("_read")]
    for key in read:
        row = int(cells[key.removesuffix("_read")].formula.rpartition("$")[2]) - 1
        cells[key] = page.write(row, 7, _live(members, key, cells))
    page.sheet.set_column(7, 7, None, None, {"hidden": True})
    page.heading("Results on the way")
    _results(page, members, _ON_THE_WAY, cells)
    end, page.row = page.row, answers
    _results(page, members, _ANSWERS, cells)
    page.paragraph(_live(members, "row_notes", cells), "text")
    agreement_row, page.row = page.row, end
    page.heading("Remarks")
    for text in (*remarks, *CONDITIONS):
        page.paragraph(text)
    cells |= {key.removesuffix("_read"): cells[key] for key in read}
    agreement = working.Working(page, cells, "Beta").add()
    cell = page.span(agreement_row, agreement, "answer", always_live=True)
    page.highlight(cell, alarm=["DIFFERS", "No working"], good=["Agrees"])
    add_lists(book, members.columns)


def _results(page: Page, members: Members, keys: Sequence[str], cells: dict[str, Live]) -> None:
    for key in keys:
        column, live = members.columns[key], _live(members, key, cells)
        look = "answer" if key in _ANSWERS else "result"
        if key in _WORDS:
            page.span(page.row, column.title, "text", 0, 0)
            cells[key] = page.span(page.row, live, look, 2, 4)
            page.highlight(cells[key], ["fail", "check", wording.USED_UP], good=[wording.PASS])
            page.row += 1
        else:
            cells[key] = page.result(
                column.title, key, live, column.unit, number=column.number, look=look
            )


def _live(members: Members, key: str, cells: dict[str, Live]) -> Live:
    addresses = {name: cell.formula for name, cell in cells.items()}
    return Live(substitute(members.columns[key].formula, addresses), members.values[key][0])
