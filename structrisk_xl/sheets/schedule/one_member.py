"""A calculation sheet for one member: a row of the schedule, laid out down the page."""

from collections.abc import Sequence
from typing import Any

from structrisk_xl.cells.formulas import names_in, substitute
from structrisk_xl.cells.functions.gas_targets import CONDITIONS
from structrisk_xl.reading import table_from_rows
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.schedule.columns import ROW_NOTES
from structrisk_xl.schedule.records import Column
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule import columns, working, working_lines
from structrisk_xl.sheets.schedule.lists import add_lists
from structrisk_xl.sheets.schedule.members import Members
from structrisk_xl.sheets.schedule.typed_cells import options

_ANSWERS = ("utilisation_limit", "k_risk", "beta_t", "beta_code", "pft_ex", "gas_check")
_NOT_ASKED = ("Frame_", "Design_status", "Section", "Room")
_STEP_COLUMN = 12


class OneMember:
    """The schedule's own formulas for one member, over cells that a template lays out."""

    def __init__(self, book: Book, page: Page, inputs: dict[str, Any]) -> None:
        self.book, self.page = book, page
        assessment = assess_table(table_from_rows([list(inputs), list(inputs.values())]))
        self._members = Members(book, assessment, as_table=False)
        self._columns = {each.key: each for each in columns.TYPED} | self._members.columns
        self._cells: dict[str, Live] = {}
        add_lists(book, self._members.columns)
        self._sheet = working.add_steps_sheet(book)
        self._next_step = self._sheet.row

    def ask(self, keys: Sequence[str]) -> list[Live]:
        """A line on the page for each of these inputs. Any other input stays blank."""
        for column in (self._columns[key] for key in keys):
            self._cells[column.key] = self.page.input(
                column.title,
                column.header,
                self._members.values[column.key][0],
                column.unit,
                _help(column),
                number=column.number,
                options=options(column.header),
            )
        return [self._cells[key] for key in keys]

    def give(self, key: str, cell: Live) -> None:
        """Take an input from a cell that the template works out."""
        self._cells[key] = cell

    def __getitem__(self, key: str) -> Live:
        """The cell of an input or a result. A result is put on the hidden sheet when first read."""
        if key not in self._cells:
            column = self._columns.get(key)
            formula = self._formula(column) if column and column.formula else '""'
            value = self._members.values[key][0] if column and column.formula else ""
            row, self._next_step = self._next_step, self._next_step + 1
            self._sheet.write(row, _STEP_COLUMN, key)
            self._cells[key] = self._sheet.write(row, _STEP_COLUMN + 1, Live(formula, value))
        return self._cells[key]

    def _formula(self, column: Column) -> str:
        formula = column.formula
        if column.key == "inputs":
            # There is one member, so there is no empty row to tell apart.
            formula = formula[formula.index("IFERROR(") : -1]
        read = {name for name in names_in(formula) if name in self._columns}
        return substitute(formula, {name: self[name].formula for name in sorted(read)})

    def add_answers(self, top: int) -> None:
        """Fill the `ANSWER_ROWS` from `top`, and end the page with the working."""
        page = self.page
        keys = (*(each.key for each in columns.TYPED), *working.COMPARED)
        cells = {k: self[f"{k}_read" if f"{k}_read" in self._columns else k] for k in keys}
        page.heading("Working", new_page=True)
        agreement, lines = working.add_working(
            self.book, page, self._sheet, cells, "calibrated", has_limits=True
        )
        end, page.row = page.row, top + 1
        cell = page.span(top, lines.live(working.OUTCOME), "answer", lines=2, text_wrap=True)
        page.highlight(cell, **working.OUTCOME_LOOKS)
        for key in _ANSWERS:
            column = self._columns[key]
            look: dict[str, Any] = {"number": column.number, "look": "answer"}
            shown = page.result(column.title, "", self[key], column.unit, _help(column), **look)
        page.highlight(shown, [wording.USED_UP], [wording.NEEDED, wording.OUTSIDE_SCOPE])
        page.highlight(page.paragraph(self[ROW_NOTES], lines=2), ["Error"], [wording.WARNING])
        cell = page.span(page.row, agreement, "answer", always_live=True)
        page.highlight(cell, alarm=["DIFFERS", "No working"], good=["Agrees"])
        page.row = end


def _help(column: Column) -> str:
    return column.help.replace("`", "")


ANSWER_ROWS = len(_ANSWERS) + 3


def fill_member(
    book: Book,
    title: str,
    subtitle: str,
    inputs: dict[str, Any],
    remarks: Sequence[str] = (),
) -> None:
    """`subtitle` says where the inputs come from, and goes once they are edited."""
    page = book.page("Member", title, "", working_lines.WIDTHS)
    member = OneMember(book, page, inputs)
    page.title_block()
    page.heading("Answer")
    top, page.row = page.row, page.row + ANSWER_ROWS
    page.heading("Inputs")
    asked = [each.key for each in columns.TYPED if not each.key.startswith(_NOT_ASKED)]
    cells = member.ask(asked)
    page.name_member(cells[0], cells[2:], subtitle)
    page.heading("Remarks")
    for text in (*remarks, *CONDITIONS):
        page.paragraph(text)
    member.add_answers(top)
