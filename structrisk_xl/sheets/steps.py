"""The cells that stand in for our functions in a workbook of ordinary formulas.

A table gets further columns, which grow and sort with it. Any other call gets rows on the Steps
sheet. Python knows only the calls' results, so ironcalc works out the values that the steps save.
"""

import io
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, NamedTuple

from structrisk_xl.cells.catalogue import FUNCTIONS, calls_ours
from structrisk_xl.cells.formulas import rewrite
from structrisk_xl.cells.plain import Expansion, Line
from structrisk_xl.cells.values import error_code
from structrisk_xl.errors import InputError
from structrisk_xl.sheets.live import Live
from structrisk_xl.xlsx.addresses import address
from structrisk_xl.xlsx.book import read_book
from structrisk_xl.xlsx.package import read_package
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.values import ErrorValue, Value

if TYPE_CHECKING:
    from structrisk_xl.sheets.book import Book
    from structrisk_xl.sheets.page import Page

SHEET = "Steps"
MAX_PLAIN_MEMBERS = 20_000
PENDING = "not worked out"
"""What a step saves until the workbook is complete."""
_SUBTITLE = (
    "The working of each function, one step to a cell. Other sheets read these cells, so leave "
    "them as they are. A step is empty where it is not needed."
)
_WIDTHS = (52.0, 20.0, 22.0, 12.0, 44.0)
_HEADER = ("Quantity", "Symbol", "Value", "Unit", "Source")
_HEADER_ROW, _VALUE_COLUMN = 4, "C"


class StepColumn(NamedTuple):
    header: str
    title: str
    unit: str
    formula: str


def is_step_column(header: str) -> bool:
    """Whether a header of the Members table is that of a step."""
    return any(header.startswith(f"step_{name}_") for name in FUNCTIONS)


class Steps:
    def __init__(self) -> None:
        self._rows: list[str | Line] = []
        """From under the sheet's header; a text is a heading."""
        self._columns: dict[str, Line] = {}
        self._expansion = Expansion(self._row_for)
        self._reader = ""

    def in_cell(self, formula: str, prefix: str, row: int, column: int) -> str:
        """A cell's formula without our functions. `prefix` names its sheet, as "Member!"."""
        if not calls_ours(formula):
            return formula
        self._reader = f"For {prefix}{address(row + 1, column + 1)}"
        placed = rewrite(formula, "cells", lambda area: area if "!" in area else prefix + area)
        return self._expansion.of(placed)

    def in_table(
        self, formulas: Mapping[str, str], rows: int
    ) -> tuple[dict[str, str], list[StepColumn]]:
        """Columns' formulas without our functions, and the further columns that they then read.

        Formulas name columns by their keys, and a step's key is its header.
        """
        if rows > MAX_PLAIN_MEMBERS:
            raise InputError(
                f"A workbook with --functions plain holds {MAX_PLAIN_MEMBERS:,} members, not "
                f"{rows:,}. Assess the building in parts, or use --functions addin"
            )
        expansion = Expansion(self._column_for)
        changed = {key: expansion.of(formula) for key, formula in formulas.items()}
        return changed, [
            StepColumn(header, f"{line.function}: {line.meaning}", line.unit, line.formula)
            for header, line in self._columns.items()
        ]

    def _row_for(self, line: Line) -> str:
        if self._reader:
            self._rows.append(self._reader)
            self._reader = ""
        self._rows.append(line)
        return f"{SHEET}!${_VALUE_COLUMN}${_HEADER_ROW + 1 + len(self._rows)}"

    def _column_for(self, line: Line) -> str:
        header = name = f"step_{line.function}_{line.symbol}"
        taken, number = {each.lower() for each in self._columns}, 1
        while header.lower() in taken:
            header = f"{name}_{(number := number + 1)}"
        self._columns[header] = line
        return header

    def add_sheet(self, book: "Book") -> None:
        """After the steps themselves, the sheet explains those that are columns of a table."""
        if not (self._rows or self._columns):
            return
        page = book.page(SHEET, "Steps", _SUBTITLE, _WIDTHS)
        page.row = _HEADER_ROW
        page.sheet.repeat_rows(page.row)
        page.header(_HEADER)
        for row in self._rows:
            if isinstance(row, str):
                page.paragraph(row, "heading")
            else:
                _write(page, row, Live(row.formula, PENDING))
        if self._columns:
            page.heading("The folded columns at the right of the Members table")
        for header, line in self._columns.items():
            _write(page, line, header)


def _write(page: "Page", line: Line, value: Live | str) -> None:
    page.result(f"{line.function}: {line.meaning}", line.symbol, value, line.unit, line.source)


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
