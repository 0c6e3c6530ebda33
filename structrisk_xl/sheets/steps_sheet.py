"""The Steps sheet, and the values that steps save.

Python knows only the results of the calls, so ironcalc works out their steps.
"""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

from structrisk_xl.cells.plain import Line
from structrisk_xl.cells.values import error_code
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.steps import HEADER_ROW, PENDING, Steps
from structrisk_xl.xlsx.book import read_book
from structrisk_xl.xlsx.package import read_package
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.values import ErrorValue, Value

SUBTITLE = (
    "The working of each function, one step to a cell. Other sheets read these cells, so leave "
    "them as they are. A step is empty where it is not needed."
)
WIDTHS = (44.0, 16.0, 34.0, 11.0, 35.0)
_FIGURE = "[=0]0;[<0.001]0.000E+00;0.0###"


def fill_steps(page: Page, steps: Steps) -> None:
    """After the steps themselves, the sheet explains those that are columns of a table."""
    page.row = HEADER_ROW
    page.sheet.repeat_rows(page.row)
    page.header(("Quantity", "Symbol", "Value", "Unit", "Source"))
    for row in steps.rows:
        if isinstance(row, str):
            page.paragraph(row, "heading")
        else:
            _write(page, row, Live(row.formula, PENDING))
    if steps.columns:
        page.heading("The folded step columns of the Members table, by their headers")
    for header, line in steps.columns.items():
        _write(page, line, header)


def _write(page: Page, line: Line, value: Live | str) -> None:
    page.result(line.title, line.symbol, value, line.unit, line.source, number=_FIGURE)


def with_step_values(workbook: bytes) -> bytes:
    """The complete workbook, with the value of each step saved."""
    import ironcalc

    with TemporaryDirectory() as folder:
        path = Path(folder, "plain.xlsx")
        path.write_bytes(workbook)
        model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    model.evaluate()
    package = read_package(workbook)
    for number, sheet in enumerate(read_book(package).sheets.values()):
        values = {
            (row, run.column): _value(model.get_cell_value(number, row, run.column))
            for run in sheet.runs
            if sheet.value(run.top, run.column) == PENDING
            for row in run.area.rows
        }
        if values:
            package.parts[sheet.part] = patched(sheet, values, {})
    package.write(file := io.BytesIO())
    return file.getvalue()


def _value(found: float | str | bool | None) -> Value:
    return ErrorValue(code) if (code := error_code(found)) else "" if found is None else found
