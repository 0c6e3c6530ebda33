"""The outcomes as a workbook."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from structrisk_xl.errors import InputError
from structrisk_xl.files import refuse_if_unwritable
from structrisk_xl.refresh.outcome import Outcome
from structrisk_xl.refresh.summary import total
from structrisk_xl.sheets.book import Book, writing
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.page import Page
from structrisk_xl.xlsx.addresses import LAST_ROW
from structrisk_xl.xlsx.book import properties_of
from structrisk_xl.xlsx.package import read_package
from structrisk_xl.xlsx.values import ErrorValue, Value

_KIND = "refresh report"
_MOST_ROWS = LAST_ROW - 10
_Line = Sequence[Value | int]


def refuse_unless_report(path: Path) -> None:
    """A slip in the command must not replace a calculation with the report."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The report {path} must be named .xlsx")
    refuse_if_unwritable(path)
    if not path.exists():
        return
    try:
        kind = properties_of(read_package(path.read_bytes())).get("structrisk template")
    except InputError:
        kind = None
    if kind != _KIND:
        raise InputError(f"{path} exists and is not an earlier report. Choose another name")


def write_report(path: Path, outcomes: Sequence[Outcome], *, check: bool) -> None:
    with writing(path, _KIND, Functions.NONE, constants=False) as book:
        _summary(book, outcomes, check)
        changes = [(str(each.path), change) for each in outcomes for change in each.changes]
        for name, title, chosen in (
            ("Verdicts", "Verdicts that flipped", [each for each in changes if each[1].flipped]),
            ("Changes", "Every value that moved", changes),
        ):
            columns = {"File": 36, "Cell": 20, "Member": 14, "Column": 16, "Old": 27, "New": 27}
            rows = [(file, c.cell, c.member, c.heading, c.old, c.new) for file, c in chosen]
            _list(book, name, title, columns, rows)
        _list(
            book,
            "Warnings",
            "Results that cannot be relied on",
            {"File": 36, "Warning": 104},
            [(str(each.path), warning) for each in outcomes for warning in each.warnings],
        )
        _list(
            book,
            "Not recalculated",
            "Formulas that keep their old values",
            {"File": 36, "Cells": 28, "The formula": 76},
            [(str(each.path), kept.cells, kept.reason) for each in outcomes for kept in each.kept],
        )
        _list(
            book,
            "Edits",
            "Members, constants, functions and links",
            {"File": 36, "What": 20, "Which": 36, "Old": 24, "New": 24},
            [(str(each.path), *edit) for each in outcomes for edit in each.edits],
        )


def _summary(book: Book, outcomes: Sequence[Outcome], check: bool) -> None:
    columns = {
        "File": 36,
        "Outcome": 16,
        "Values moved": 10,
        "Verdicts flipped": 10,
        "Cells not recalculated": 13,
        "Warnings": 10,
        "Notes": 45,
    }
    run = "Checked only, and nothing was written" if check else "Refreshed"
    when = f"{run}, on {datetime.now():%Y-%m-%d at %H:%M}."
    page = book.page("Summary", "Refresh report", when, tuple(columns.values()), landscape=True)
    page.paragraph(total(outcomes), "answer")
    page.row += 1
    page.title_block()
    page.row += 1
    rows = [
        (
            str(each.path),
            each.status,
            len(each.changes),
            sum(change.flipped for change in each.changes),
            sum(kept.count_of_cells for kept in each.kept),
            len(each.warnings),
            f"It {each.error}." if each.error else " ".join(each.notes),
        )
        for each in outcomes
    ]
    statuses = page.address(page.row + 1, 1, len(rows))
    page.highlight(
        statuses, alarm=["left"], caution=["stale", "partly"], good=["up to", "refreshed"]
    )
    _table(page, list(columns), rows)


def _list(
    book: Book, name: str, title: str, columns: dict[str, int], rows: Sequence[_Line]
) -> None:
    """A sheet if there is anything to list, and more if one cannot hold it all."""
    for number, start in enumerate(range(0, len(rows), _MOST_ROWS), 1):
        tab = name if number == 1 else f"{name} {number}"
        page = book.page(
            tab, title, f"{len(rows):,} in all.", tuple(columns.values()), landscape=True
        )
        page.sheet.freeze_panes(page.row + 1, 0)
        _table(page, list(columns), rows[start : start + _MOST_ROWS])


def _table(page: Page, headers: list[str], rows: Sequence[_Line]) -> None:
    sheet, style = page.sheet, page.book.style
    sheet.repeat_rows(page.row)
    sheet.autofilter(page.row, 0, page.row + len(rows), len(headers) - 1)
    page.header(headers)
    words, number, small = (
        style("result", text_wrap=True),
        style("result"),
        style("result", "0.00000E+00"),
    )
    for row, line in enumerate(rows, page.row):
        for column, value in enumerate(line):
            if type(value) is float or type(value) is int:
                sheet.write_number(row, column, value, small if 0 < abs(value) < 1e-3 else number)
            elif text := _text(value):
                sheet.write_string(row, column, text, words)
                if len(text) > page.widths[column]:
                    page.fit(row, text, page.widths[column])
            else:
                sheet.write_blank(row, column, None, words)


def _text(value: Value | int) -> str:
    if isinstance(value, ErrorValue):
        return f"error {value}"
    return str(value).upper() if isinstance(value, bool) else str(value or "")
