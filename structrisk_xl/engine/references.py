"""Which cells a reference means, for every row of a run at once."""

import re
from typing import NamedTuple

from structrisk_xl.engine.operands import REF, VALUE, Failed, Range
from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, column_number
from structrisk_xl.xlsx.book import Book, Name, Table
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.syntax import Reference, Unevaluable, parse
from structrisk_xl.xlsx.tokens import CORNER

_TABLE_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]", re.DOTALL)


class Target(NamedTuple):
    """An area whose top and bottom may each count from the row of the formula."""

    sheets: list[Sheet]
    area: Area
    top_moves: bool = False
    bottom_moves: bool = False
    rows: range = range(1, LAST_ROW + 1)
    """The rows in which it has a meaning: a table's own row has none outside the table."""

    @property
    def is_one_row(self) -> bool:
        """Whether it is a short stretch of one row."""
        level = self.area.top == self.area.bottom and self.top_moves == self.bottom_moves
        return level and len(self.sheets) == 1 and len(self.area.columns) <= 200

    def seen_from(self, row: int) -> object:
        top, left, bottom, right = self.area
        top, bottom = sorted((top + row * self.top_moves, bottom + row * self.bottom_moves))
        if row not in self.rows or top < 1 or bottom > LAST_ROW:
            return REF if row in self.rows else VALUE
        ranges = tuple(Range(sheet, Area(top, left, bottom, right)) for sheet in self.sheets)
        return ranges if len(ranges) > 1 else ranges[0]


def defined_name(book: Book, reference: Reference, seen_from: Sheet) -> Name | None:
    """The name that a reference is, unless it is an address or a table."""
    if reference.kind != "name":
        return None
    if reference.sheet == "[0]":  # Excel's way of saying "this workbook".
        name = book.name(reference.text)
    else:
        scope = _sheets_named(book, reference.sheet)[0] if reference.sheet else seen_from
        name = book.name(reference.text, scope)
    if name is None and reference.text.lower() not in book.tables:
        raise Unevaluable(f"uses the name {reference.text}, which is not defined")
    return name


def target_of(book: Book, reference: Reference, run: Run, origin: tuple[int, int] | None) -> Target:
    """Relative parts count from the cell `origin`. With None they stand as they are."""
    sheets = _sheets_named(book, reference.sheet) if reference.sheet else [run.sheet]
    if reference.kind != "area":
        return _in_table(book, reference.text, run)
    edges, columns = [], []
    for corner in CORNER.finditer(reference.text):
        fixed_column, letters, fixed_row, digits = corner.groups()
        if letters:
            across = run.column - origin[1] if origin and not fixed_column else 0
            columns.append((column_number(letters) + across - 1) % LAST_COLUMN + 1)
        if digits and int(digits) > LAST_ROW:
            raise Unevaluable(f"uses the name {reference.text}, which is not defined")
        if digits and origin and not fixed_row:
            down = int(digits) - origin[0]  # A name writes "the row above" as the sheet's last.
            edges.append((down - LAST_ROW * (run.top + down > LAST_ROW), True))
        elif digits:
            edges.append((int(digits), False))
    (top, top_moves), (bottom, bottom_moves) = (edges or [(1, False), (LAST_ROW, False)]) * (
        2 if len(edges) == 1 else 1
    )
    area = Area(top, min(columns, default=1), bottom, max(columns, default=LAST_COLUMN))
    return Target(sheets, area, top_moves, bottom_moves)


def plain_target(
    book: Book, reference: Reference, run: Run, origin: tuple[int, int] | None
) -> Target | None:
    """Of an address, a table, or a name for either, if that is sound in every row of the run."""
    try:
        if name := defined_name(book, reference, run.sheet):
            tree = parse(name.formula)
            if not isinstance(tree, Reference) or tree.kind == "name":
                return None
            reference, origin = tree, (1, 1)
        target = target_of(book, reference, run, origin)
    except (Failed, Unevaluable):
        return None
    ends = map(target.seen_from, {run.top, run.bottom})
    return target if all(type(each) is Range for each in ends) else None


def _sheets_named(book: Book, prefix: str) -> list[Sheet]:
    """The sheet before a "!", or all those from one to another, as in Jan:Dec!A1."""
    if sheet := book.sheets.get(prefix.lower()):
        return [sheet]
    if "[" in prefix or "\\" in prefix or "/" in prefix:
        raise Unevaluable("reads another workbook, and links are never followed")
    order = list(book.sheets)
    try:
        ends = [order.index(name) for name in prefix.lower().split(":")]
    except ValueError:
        raise Unevaluable(f"reads the sheet {prefix}, which is not in the workbook") from None
    return [book.sheets[name] for name in order[min(ends) : max(ends) + 1]]


def _in_table(book: Book, text: str, run: Run) -> Target:
    name, _, inside = text.partition("[")
    tables = (each for each in book.tables.values() if each.sheet is run.sheet)
    around = next((each for each in tables if each.area.holds(run.top, run.column)), None)
    table = book.tables.get(name.lower()) if name else around
    if table is None:
        raise Unevaluable(f"reads {text}, but there is no such table")
    inside = inside.removesuffix("]").strip()
    items = ["#This Row"] if inside.startswith("@") else []
    inside = inside.removeprefix("@")
    items += _TABLE_ITEM.findall(inside) if inside.startswith("[") else [inside] * bool(inside)
    columns = [_table_column(table, item) for item in items if not item.startswith("#")]
    area, body = table.area, table.body
    left, right = min(columns, default=area.left), max(columns, default=area.right)
    parts = {item.lower() for item in items if item.startswith("#")} or {"#data"}
    if parts == {"#this row"}:
        return Target([table.sheet], Area(0, left, 0, right), True, True, body.rows)
    bands = {
        "#all": area.rows,
        "#data": body.rows,
        "#headers": range(area.top, body.top),
        "#totals": range(body.bottom + 1, area.bottom + 1),
    }
    if not parts <= bands.keys():
        raise Unevaluable(f"reads {text}, which is not a part of a table")
    if not (
        rows := [row for part in parts if (band := bands[part]) for row in (band[0], band[-1])]
    ):
        raise Failed(REF)
    return Target([table.sheet], Area(min(rows), left, max(rows), right))


def _table_column(table: Table, item: str) -> int:
    wanted = re.sub(r"'(.)", r"\1", item).strip().lower()
    for column, header in enumerate(table.headers, table.area.left):
        if header.strip().lower() == wanted:
            return column
    raise Unevaluable(f"reads the column {item}, which the table {table.name} does not have")
