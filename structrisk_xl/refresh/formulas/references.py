"""Which cells a reference means, for every row of a run at once."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from structrisk_xl.refresh.formulas.syntax import Reference, Unevaluable, parse
from structrisk_xl.xlsx.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    column_letters,
    column_number,
    quoted,
)
from structrisk_xl.xlsx.book import Book, Name, Table
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.tokens import CORNER

_TABLE_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]", re.DOTALL)


class UnevenRun(Exception):
    """The rows of a run cannot share one translation, so it has to be split."""


class Edge(NamedTuple):
    """The top or bottom row of a reference, as seen from the top of its run."""

    row: int
    moves: bool = False

    def __str__(self) -> str:
        return str(self.row) if self.moves else f"${self.row}"

    def after(self, steps: int) -> int:
        return self.row + steps * self.moves


@dataclass(frozen=True)
class Cells:
    sheet: Sheet
    top: Edge
    left: int
    bottom: Edge
    right: int

    @classmethod
    def fixed(cls, sheet: Sheet, area: Area) -> "Cells":
        return cls(sheet, Edge(area.top), area.left, Edge(area.bottom), area.right)

    def __str__(self) -> str:
        first = f"{quoted(self.sheet.name)}!${column_letters(self.left)}"
        last = f":${column_letters(self.right)}"
        if (self.top, self.bottom) == (Edge(1), Edge(LAST_ROW)):
            return first + last
        return f"{first}{self.top}" if self.single else f"{first}{self.top}{last}{self.bottom}"

    @property
    def single(self) -> bool:
        return self.top == self.bottom and self.left == self.right

    def swept(self, run: Run) -> Area:
        """Every cell that some row of the run reads through this reference."""
        steps = (0, run.bottom - run.top)
        rows = [edge.after(step) for edge in (self.top, self.bottom) for step in steps]
        return Area(min(rows), self.left, max(rows), self.right)


def sheets_named(book: Book, prefix: str) -> list[Sheet]:
    """The sheet before a "!", or all those from one to another, as in Jan:Dec!A1."""
    if "[" in prefix or "\\" in prefix or "/" in prefix:
        raise Unevaluable("reads another workbook, and links are never followed")
    order = list(book.sheets)
    try:
        ends = [order.index(name) for name in prefix.lower().split(":")]
    except ValueError:
        raise Unevaluable(f"reads the sheet {prefix}, which is not in the workbook") from None
    return [book.sheets[name] for name in order[min(ends) : max(ends) + 1]]


def defined_name(book: Book, reference: Reference, seen_from: Sheet) -> Name | None:
    """The name that a reference is, unless it is an address or a table."""
    if reference.kind != "name":
        return None
    if reference.sheet == "[0]":  # Excel's way of saying "this workbook".
        name = book.name(reference.text)
    else:
        scope = sheets_named(book, reference.sheet)[0] if reference.sheet else seen_from
        name = book.name(reference.text, scope)
    if name is None and reference.text.lower() not in book.tables:
        raise Unevaluable(f"uses the name {reference.text}, which is not defined")
    return name


def cells_of(book: Book, reference: Reference, run: Run, *, in_name: bool) -> Cells | str:
    """The cells of an address or a table, or the error that Excel gives in their place."""
    sheets = sheets_named(book, reference.sheet) if reference.sheet else [run.sheet]
    if len(sheets) > 1:
        raise Unevaluable("reads the same cells of several sheets, other than to sum or count them")
    if reference.kind == "area":
        return _area_cells(reference.text, sheets[0], run, in_name=in_name)
    return _table_cells(book, reference, run)


def _area_cells(text: str, sheet: Sheet, run: Run, *, in_name: bool) -> Cells:
    """An address such as $A1:B2. In a defined name, its relative parts count from A1."""
    edges, columns = [], []
    for corner in CORNER.finditer(text):
        fixed_column, letters, fixed_row, digits = corner.groups()
        if letters:
            across = run.column - 1 if in_name and not fixed_column else 0
            columns.append((column_number(letters) + across - 1) % LAST_COLUMN + 1)
        if digits:
            if int(digits) > LAST_ROW:
                raise Unevaluable(f"uses the name {text}, which is not defined")
            down = run.top - 1 if in_name and not fixed_row else 0
            row = (int(digits) + down - 1) % LAST_ROW + 1
            edges.append(Edge(row, not fixed_row and run.bottom > run.top))
    edges = sorted(edges) or [Edge(1), Edge(LAST_ROW)]
    columns = sorted(columns) or [1, LAST_COLUMN]
    cells = Cells(sheet, edges[0], columns[0], edges[-1], columns[-1])
    steps = run.bottom - run.top
    if cells.top.after(steps) > cells.bottom.after(steps):
        raise UnevenRun
    return cells


def _table_cells(book: Book, reference: Reference, run: Run) -> Cells | str:
    name, _, inside = reference.text.partition("[")
    table = book.tables.get(name.lower()) if name else _table_around(book, run)
    if table is None:
        raise Unevaluable(f"reads {reference.text}, but there is no such table")
    inside = inside.removesuffix("]").strip()
    items = ["#This Row"] if inside.startswith("@") else []
    inside = inside.removeprefix("@")
    items += _TABLE_ITEM.findall(inside) if inside.startswith("[") else [inside] * bool(inside)
    columns = [_table_column(table, item) for item in items if not item.startswith("#")]
    area, body = table.area, table.body
    left, right = min(columns, default=area.left), max(columns, default=area.right)
    parts = {item.lower() for item in items if item.startswith("#")} or {"#data"}
    if parts == {"#this row"}:
        whole = Cells.fixed(table.sheet, body._replace(left=left, right=right))
        return _in_own_row(whole, run) or "#VALUE!"
    bands = {
        "#all": area.rows,
        "#data": body.rows,
        "#headers": range(area.top, body.top),
        "#totals": range(body.bottom + 1, area.bottom + 1),
    }
    if not parts <= bands.keys():
        raise Unevaluable(f"reads {reference.text}, which is not a part of a table")
    rows = [row for part in parts if (band := bands[part]) for row in (band[0], band[-1])]
    return Cells.fixed(table.sheet, Area(min(rows), left, max(rows), right)) if rows else "#REF!"


def _in_own_row(cells: Cells, run: Run) -> Cells | None:
    """The part of a range that is level with the formula."""
    level = [
        cells.top.after(row - run.top) <= row <= cells.bottom.after(row - run.top)
        for row in (run.top, run.bottom)
    ]
    if all(level):
        own = Edge(run.top, run.bottom > run.top)
        return replace(cells, top=own, bottom=own)
    swept = cells.swept(run)
    if run.top < run.bottom and swept.top <= run.bottom and run.top <= swept.bottom:
        raise UnevenRun
    return None


def intersected(cells: Cells, run: Run) -> Cells | None:
    """The one cell that Excel takes from a range where an ordinary formula needs one value."""
    if cells.left != cells.right:
        if not cells.left <= run.column <= cells.right:
            return None
        cells = replace(cells, left=run.column, right=run.column)
    return cells if cells.top == cells.bottom else _in_own_row(cells, run)


def _table_around(book: Book, run: Run) -> Table | None:
    tables = (table for table in book.tables.values() if table.sheet is run.sheet)
    return next((table for table in tables if table.area.holds(run.top, run.column)), None)


def _table_column(table: Table, item: str) -> int:
    wanted = re.sub(r"'(.)", r"\1", item).strip().lower()
    for column, header in enumerate(table.headers, table.area.left):
        if header.strip().lower() == wanted:
            return column
    raise Unevaluable(f"reads the column {item}, which the table {table.name} does not have")


def named_area(book: Book, name: Name | None) -> tuple[Sheet, Area] | None:
    """Where a name points, if it is a plain address."""
    try:
        target = parse(name.formula) if name else None
        if isinstance(target, Reference) and target.kind == "area" and target.sheet:
            return sheets_named(book, target.sheet)[0], Area.parse(target.text)
    except (Unevaluable, ValueError):
        pass
    return None
