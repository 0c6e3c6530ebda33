"""Prove an installation: every function on ordinary, boundary and bad arguments."""

import itertools
from typing import Any

from structrisk_xl.cells.catalogue import FUNCTIONS, MOST_ARGUMENTS
from structrisk_xl.cells.formulas import literal
from structrisk_xl.cells.function import CellFunction
from structrisk_xl.cells.notation import by_name
from structrisk_xl.cells.trials import trials
from structrisk_xl.cells.values import ERROR_CODES, CellError, Rows, error_code, is_range, rows_of
from structrisk_xl.errors import InputError
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.page import Page

_AGREES, _DIFFERS, _NOT_RUN = "agrees", "DIFFERS", "not run"
_VERDICT, _EXPECTED, _TOLERANCE, _ALONE, _IN_RANGE, _SOURCE, _ARGUMENTS = range(1, 8)
_HEADER = ("Function", "Verdict", "Expected", "Within ±", "Result", "Result in a range", "Source")
_WIDTHS = (22, 9, 14, 9, 14, 14, 36)
# In the order of ERROR.TYPE.
_ERRORS = "{" + ",".join(map(literal, ERROR_CODES[:7])) + "}"
_ERROR_FORMULAS = {"#N/A": "NA()", "#DIV/0!": "1/0"}
_HOW_TO_RUN = "press Ctrl+Alt+F9 in Excel, or Ctrl+Shift+F9 in LibreOffice"
_SUBTITLES = {
    Functions.ADDIN: "Every function of the add-in.",
    Functions.EMBEDDED: "The functions that travel inside a workbook. To test an add-in, use "
    "structrisk new selftest --functions addin.",
}
# When no function works: the remedy if their names are not known, and if they are.
_REMEDIES = {
    Functions.ADDIN: (
        "This program has not loaded the add-in. Run structrisk-addin check, and look under File > "
        "Options > Add-ins > Disabled Items",
        f"Python did not start. Run structrisk-addin check, then {_HOW_TO_RUN}",
    ),
    Functions.EMBEDDED: (
        "This program has no LAMBDA. Use Excel 365 or 2024, or workbooks with --functions plain",
    )
    * 2,
}
_GUIDE = (
    "Expected values come from the papers, closed forms and the rules for arguments. Each call is "
    "an ordinary formula, as in our workbooks, and where it can be also an array formula over a "
    "range. A function that gives a table is also compared, cell by cell, with what Python gave. "
    f"To run the test again, as you must on another computer, {_HOW_TO_RUN}."
)
_WHOLE_TOLERANCE = 1e-6
"""Relative. The last digits of an iteration may differ between computers."""
_TEXT_COMPARED = 250
"""An add-in has to cut longer texts short."""


class _Tables:
    """The arguments that are ranges, each written once."""

    def __init__(self, book: Book) -> None:
        self._page = book.page("Tables", "Tables", "The arguments that are ranges.", (14,) * 7)
        self._written: dict[str, tuple[str, str]] = {}

    def add(self, rows: Any) -> tuple[str, str]:
        """Its label and its address."""
        if repr(rows) not in self._written:
            page, label = self._page, f"Table {len(self._written) + 1}"
            page.write(page.row, 0, label, "plain", bold=True)
            area = page.write(page.row, 1, rows, "input", shrink=True)
            page.row += len(area.value) + 1
            self._written[repr(rows)] = label, area.formula
        return self._written[repr(rows)]


def fill(book: Book) -> None:
    if book.functions not in _SUBTITLES:
        raise InputError(
            f"With --functions {book.functions} there are no functions to test. "
            "Use embedded or addin"
        )
    # No result is saved in the file: it would pass on a computer where nothing works.
    book.workbook.calc_on_load = True
    widths = (*_WIDTHS, *[11] * MOST_ARGUMENTS)
    page = book.page("Self-test", "Self-test", _SUBTITLES[book.functions], widths, landscape=True)
    tables = _Tables(book)
    whole = book.page(
        "Whole results",
        "Whole results",
        "Each table as Python gave it, then as it is given here, then 1 where the two agree.",
        (14,) * 10,
        landscape=True,
    )
    answer = page.row
    page.row += 1
    page.paragraph(_GUIDE, "note")
    page.sheet.repeat_rows(page.row)
    page.header((*_HEADER, *(f"Argument {n}" for n in range(1, MOST_ARGUMENTS + 1))))
    first = page.row
    page.sheet.freeze_panes(first, 1)
    for function in FUNCTIONS.values():
        if function.closed_form or book.functions is Functions.ADDIN:
            _add_trials(page, tables, whole, function)
    _add_answer(page, answer, first)


def _add_answer(page: Page, row: int, first: int) -> None:
    count = page.row - first
    names, verdicts = (page.address(first, column, count) for column in (0, _VERDICT))
    agreeing = f'COUNTIF({verdicts},"{_AGREES}")'
    culprit = f'IFERROR(", first in "&INDEX({names},MATCH("{_DIFFERS}",{verdicts},0)),"")'
    results = page.address(first, _ALONE, count)
    unknown, silent = map(literal, _REMEDIES[page.book.functions])
    remedy = f"IF(IFERROR(ERROR.TYPE({page.address(first, _ALONE)}),0)=5,{unknown},{silent})"
    formula = (
        f'IF({agreeing}={count},"PASS: all {count} results agree",'
        f'IF(COUNT({results})=0,"FAIL: no function works. "&{remedy},'
        f'"FAIL: "&({count}-{agreeing})&" of {count} results do not agree"&{culprit}))'
    )
    cell = page.span(row, Live(formula, f"NOT RUN: {_HOW_TO_RUN}"), "answer", lines=2)
    page.book.define("self_test", cell.formula)
    page.highlight(cell, alarm=["FAIL"], caution=["NOT RUN"], good=["PASS"])
    page.highlight(verdicts, alarm=[_DIFFERS])


def _add_trials(page: Page, tables: _Tables, whole: Page, function: CellFunction) -> None:
    cases, top = trials(function), page.row
    shown_whole = next((each for each in cases if not error_code(each.expected)), None)
    if function.elementwise:
        columns = (
            page.address(top, _ARGUMENTS + place, len(cases))
            for place in range(len(function.arguments))
        )
        together = Live(f"{function.name}({','.join(columns)})", [[_NOT_RUN]] * len(cases))
        page.write(top, _IN_RANGE, together, align="right")
    for row, case in enumerate(cases, top):
        page.write(row, 0, function.name, bold=row == top, shrink=True)
        page.span(row, by_name(case.source), "note", _SOURCE, _SOURCE, indent=1)
        cells = [
            _argument(page, tables, row, _ARGUMENTS + place, cell)
            for place, cell in enumerate(case.arguments)
        ]
        expected = page.write(row, _EXPECTED, case.expected, align="right")
        within = None if isinstance(case.expected, str) else case.tolerance
        tolerance = page.write(row, _TOLERANCE, within, number="0.0E+00")
        call = f"{function.name}({','.join(cells)})"
        # An array formula of one cell keeps only the first cell of a table.
        alone = Live(call, [[_NOT_RUN]] if function.spills else _NOT_RUN)
        page.write(row, _ALONE, alone, align="right")
        results = [
            page.address(row, column) for column in (_ALONE, _IN_RANGE)[: 1 + function.elementwise]
        ]
        tests = ",".join(_agrees(result, expected, tolerance) for result in results)
        if function.spills and case is shown_whole:
            table = rows_of(function.call(*case.arguments))
            tests += f",{_add_whole(whole, function.name, call, table)}"
        verdict = f'IF(IFERROR(AND({tests}),FALSE),"{_AGREES}","{_DIFFERS}")'
        page.write(row, _VERDICT, Live(verdict, _NOT_RUN))
    page.row += len(cases)


def _add_whole(page: Page, name: str, call: str, table: Rows) -> str:
    """Write a table as expected and as found. Gives the condition that all its cells agree."""
    height, width = len(table), len(table[0])
    page.heading(name)
    expected, found, marks = (page.row + block * (height + 1) for block in range(3))
    page.write(expected, 0, table, "plain", shrink=True)
    page.write(found, 0, Live(call, [[_NOT_RUN] * width] * height), shrink=True)
    for down, across in itertools.product(range(height), range(width)):
        one, other = (page.address(top + down, across) for top in (expected, found))
        if isinstance(cell := table[down][across], CellError):
            test = f"ISERROR({other})"
        elif isinstance(cell, float):
            slack = f"{literal(_WHOLE_TOLERANCE)}*ABS({one})+{literal(_WHOLE_TOLERANCE**2)}"
            test = f"AND(ISNUMBER({other}),ABS({other}-{one})<={slack})"
        else:
            test = f"EXACT(LEFT({other},{_TEXT_COMPARED}),LEFT({one},{_TEXT_COMPARED}))"
        page.write(marks + down, across, Live(f"IFERROR(IF({test},1,0),0)", _NOT_RUN), "note")
    page.row = marks + height
    return f"SUM({page.address(marks, 0, height, width)})={height * width}"


def _agrees(result: str, expected: Live, tolerance: Live) -> str:
    if error_code(expected.value):
        return f"ERROR.TYPE({result})=MATCH({expected},{_ERRORS},0)"
    if isinstance(expected.value, str):
        return f"EXACT({result},{expected})"
    return f"ISNUMBER({result}),ABS({result}-{expected})<={tolerance}"


def _argument(page: Page, tables: _Tables, row: int, column: int, cell: Any) -> str:
    """Write an argument, and give its address."""
    if not is_range(cell):
        content = Live(_ERROR_FORMULAS[cell], CellError(cell)) if error_code(cell) else cell
        return page.write(row, column, content, "input", align="center").formula
    label, address = tables.add(cell)
    page.write(row, column, label, "note", align="center")
    return address
