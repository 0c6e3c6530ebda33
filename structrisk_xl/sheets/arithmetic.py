"""Sheets of plain spreadsheet arithmetic, which stay live in any program without our functions.

Formulas are written over symbols, and become cell addresses. Each one's saved value comes from
evaluating it on the cells written so far, so cells must be written after those that they read.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from numbers import Real
from typing import Any

from structrisk_xl.cells.formulas import literal, names_in, rewrite, substitute
from structrisk_xl.cells.rules import Argument, Number
from structrisk_xl.engine.scratch import Scratch
from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.saved import STALE
from structrisk_xl.xlsx.addresses import column_letters, quoted

FIGURE = "[=0]0;[<0.01]0.000E+00;#,##0.000"
CHECK = "Check"  # how every complaint about an input begins
_ROW_OFFSETS = {"": 0, "above": -1, "below": 1, "before": -1}
WATCHED_ROWS = 20_000  # watched beneath a table, for a paste that runs past its end


class Calculator:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._scratch = Scratch()
        self._copied: dict[str, int] = {}
        self.constants = {name: literal(each()) for name, each in CONSTANTS.items()}
        self.constants |= {STALE: "FALSE", "TRUE": "TRUE", "FALSE": "FALSE"}

    def value(self, formula: str) -> Any:
        """Of a formula over addresses alone."""
        self._copy_new_cells()
        return self._scratch.value(formula)

    def _copy_new_cells(self) -> None:
        for name, page in self._book.pages.items():
            if self._copied.get(name) == len(page.values):
                continue
            sheet = self._scratch.sheet(name)
            new = len(page.values) - self._copied.get(name, 0)
            for (row, column), value in islice(reversed(page.values.items()), new):
                if value is not None:
                    is_number = isinstance(value, Real) and not isinstance(value, bool)
                    cell = (
                        float(value) if is_number else value if type(value) is bool else str(value)
                    )
                    self._scratch.put(sheet, row + 1, column + 1, cell)
            self._copied[name] = len(page.values)


@dataclass(frozen=True)
class Column:
    """A column of a table: inputs, or one formula all the way down.

    A formula reads its own row as `key`, and also `key.above`, `key.below`, `key.before` (all the
    rows above) and `key.all`.
    """

    key: str
    title: str
    formula: str = ""
    number: str = "General"
    first: str = ""
    """The top row's formula, where there is nothing above for it to read."""


class Sheet:
    """A page, and the symbols that its formulas may use."""

    def __init__(self, page: Page, calculator: Calculator, symbols: Mapping[str, str] = {}) -> None:
        self.page, self.calculator = page, calculator
        self.symbols = dict(symbols)

    def live(self, formula: str, /, **more: object) -> Live:
        formula = self.addressed(formula, **more)
        return Live(formula, self.calculator.value(substitute(formula, self.calculator.constants)))

    def addressed(self, formula: str, /, **more: object) -> str:
        def address(name: str) -> str:
            if name in self.calculator.constants:
                return name
            return str(more[name] if name in more else self.symbols[name])

        return rewrite(formula, "name", address)

    def input(self, key: str, label: str, value: Any, argument: Argument, note: str = "") -> Live:
        """A number beside its note, which turns into a complaint when the argument's rule fails."""
        page, row = self.page, self.page.row
        self.symbols[key] = page.address(row, 2)
        good = f"IF(ISNUMBER({key}),{valid(argument, key)},FALSE)"
        assert isinstance(argument.rule, Number)
        complaint = f"{CHECK} {argument.name}: it must be {argument.rule.wanted}"
        check = self.live(f"IF({good},{literal(note)},{literal(complaint)})")
        page.highlight(page.address(row, 4), alarm=[CHECK])
        return page.result(
            label, argument.name, value, argument.unit, Live(check.formula, note), look="input"
        )

    def choice(self, key: str, label: str, options: Sequence[str], value: str, note: str) -> None:
        """A drop-down. `key` is its place among the options, from 1, or 0 for anything else."""
        page, row = self.page, self.page.row
        cell = page.address(row, 2)
        tests = (f"{place}*(TRIM({cell})={literal(each)})" for place, each in enumerate(options, 1))
        number = f"IFERROR({'+'.join(tests)},0)"
        complaint = literal(f"{CHECK} the choice: it must be {' or '.join(options)}")
        check = Live(f"IF({number}>0,{literal(note)},{complaint})", note)
        page.highlight(page.address(row, 4), alarm=[CHECK])
        page.choices(row, 2, options)
        page.write(row, 2, value)
        place = self.live(number)  # before the line is laid out, as a cell is read only once
        page.result(label, "", value, "", check, look="input")
        self.symbols[key] = page.write(row, 1, place, "note", '"choice "0', align="center").formula

    def result(
        self,
        key: str,
        label: str,
        formula: str,
        unit: str = "",
        source: str = "",
        *,
        known: Any = None,
        number: str = "General",
        look: str = "result",
    ) -> Live:
        """Give `known`, its value, for a formula that reads cells which were written in bulk."""
        live = self.live(formula) if known is None else Live(self.addressed(formula), known)
        cell = self.page.result(label, "", live, unit, source, number=number, look=look)
        self.symbols[key] = cell.formula
        return cell

    def put(
        self, row: int, column: int, formula: str, number: str = "General", /, **more: object
    ) -> Live:
        return self.page.write(row, column, self.live(formula, **more), number=number, shrink=True)


class Table:
    """Columns side by side under a header, starting at the page's next free row."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column], height: int, left: int = 0) -> None:
        self.sheet, self.height = sheet, height
        self.columns = {each.key: (place, each) for place, each in enumerate(columns, left)}
        page = sheet.page
        page.header([each.title for each in columns], left)
        self.top = page.row
        page.row += height
        for key, (place, _) in self.columns.items():
            sheet.symbols[f"{key}.all"] = page.address(self.top, place, height)

    def cell(self, key: str, row: int) -> str:
        return self.sheet.page.address(self.top + row, self.columns[key][0])

    def written(self, key: str) -> list[Any]:
        cells, place = self.sheet.page.values, self.columns[key][0]
        return [cells.get((self.top + row, place)) for row in range(self.height)]

    def hide(self, key: str) -> None:
        """For a column that only counts rows."""
        place = self.columns[key][0]
        self.sheet.page.sheet.set_column(place, place, None, None, {"hidden": True})

    def values(self, key: str, values: Sequence[Any], look: str = "input") -> None:
        place, column = self.columns[key]
        style: dict[str, Any] = {"align": "center"} if look == "result" else {}
        for row in range(self.height):
            value = values[row] if row < len(values) else None
            self.sheet.page.write(
                self.top + row, place, value, look, column.number, shrink=True, **style
            )

    def fill(self, *keys: str, only_if: str = "", known: Sequence[Any] | None = None) -> None:
        """Write these columns row by row. Where `only_if` is false, a row is left empty.

        `known` has one column's values, as in `Sheet.result`; the rows after them are empty.
        """
        formula_of = cache(lambda text: _RowFormula(self, text))
        for down, row in enumerate(range(self.top, self.top + self.height)):
            # Most rows are empty, and one look at the condition spares evaluating their formulas.
            empty = only_if and known is None and not formula_of(only_if).value(row)
            for place, column in map(self.columns.__getitem__, keys):
                text = (down == 0 and column.first) or column.formula
                formula = formula_of(f'IF({only_if},{text},"")' if only_if else text)
                if known is None:
                    value = "" if empty else formula.value(row)
                else:
                    value = known[down] if down < len(known) else ""
                live = Live(formula.text(row), value)
                self.sheet.page.write(row, place, live, number=column.number, shrink=True)

    def shape_complaint(self, first: str, last: str) -> str:
        """A formula for the complaint when input columns `first` to `last` outgrow the table."""
        left, right = self.columns[first][0], self.columns[last][0]
        beneath = self.sheet.page.address(
            self.top + self.height, left, WATCHED_ROWS, right - left + 1
        )
        return (
            f"IF(COUNTA({beneath})>0,"
            f'"{CHECK} the table: it holds {self.height} rows, and there is more beneath it",'
            f"IF(ROWS({first}.all)<>{self.height},"
            f'"{CHECK} the table: undo the inserted or deleted rows, and clear cells instead",""))'
        )


class _RowFormula:
    """A column's formula, addressed once for all its rows."""

    def __init__(self, table: Table, formula: str) -> None:
        sheet = self._sheet = table.sheet
        prefix = quoted(sheet.page.sheet.name) + "!"
        nearby: dict[str, str] = {}
        self._reads: list[tuple[int, int]] = []
        self._reads_rows_before = False
        for name in set(names_in(formula)):
            key, _, part = name.partition(".")
            if key in table.columns and part != "all":
                place, offset = table.columns[key][0], _ROW_OFFSETS[part]
                letters = column_letters(place + 1)
                start = f"{letters}${table.top + 1}:" if part == "before" else ""
                nearby[name] = f"{prefix}{start}{letters}{{{offset + 1}}}"
                self._reads.append((offset, place))
                self._reads_rows_before |= part == "before"
        self._text = sheet.addressed(formula, **nearby)
        self._bare = substitute(self._text, sheet.calculator.constants)
        self._values: dict[tuple[Any, ...], Any] = {}

    def text(self, row: int) -> str:
        return self._text.format(row, row + 1, row + 2)

    def value(self, row: int) -> Any:
        """Rows whose neighbouring cells hold the same are evaluated once."""
        cells = self._sheet.page.values
        key = tuple(cells.get((row + offset, place)) for offset, place in self._reads)
        if self._reads_rows_before or key not in self._values:
            formula = self._bare.format(row, row + 1, row + 2)
            self._values[key] = self._sheet.calculator.value(formula)
        return self._values[key]


def valid(argument: Argument, symbol: str) -> str:
    """The condition that a cell function would put on this number."""
    assert isinstance(argument.rule, Number)
    return substitute(argument.rule.test, {"x": symbol})


def first_complaint(cells: object, otherwise: str = '""') -> str:
    return f'IFERROR(INDEX({cells},MATCH("{CHECK}*",{cells},0)),{otherwise})'
