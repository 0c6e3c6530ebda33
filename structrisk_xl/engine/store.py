"""The cells as they stand during a calculation, and what reading them says about the reader."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import chain, count

from structrisk_xl.engine.operands import Range, Values
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.book import MAX_CELLS, Book
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.values import Value

PLAIN, OURS, CHANGED, KEPT, ACTIVE, WAITING = range(6)
"""A cell's mark: it owes nothing to our functions; it does, but has not moved; it has moved; it
keeps its old value; it is being worked out; it has yet to be."""


@dataclass
class Trace:
    """What working out a formula showed, by the rows that it stands in."""

    marks: dict[int, int] = field(default_factory=dict)
    """The highest mark among the cells that were read."""
    faults: dict[int, str] = field(default_factory=dict)
    """Why there is no result, in words that continue "The formula ..."."""
    number: int = field(default_factory=count().__next__)

    def note(self, row: int, mark: int, fault: str = "") -> None:
        if mark > self.marks.get(row, PLAIN):
            self.marks[row] = mark
        if fault:
            self.faults.setdefault(row, fault)


class CellStore:
    """It starts with the saved values. `reach` has the cells that each run may fill."""

    def __init__(self, book: Book, reach: Mapping[Run, Area]) -> None:
        self.book = book
        self.extents: dict[Run, Area] = {}
        """Of the spills that have grown or shrunk."""
        self.marks: dict[tuple[Sheet, int], bytearray] = {}
        self.blame: dict[tuple[Sheet, int, int], str] = {}
        """What to say of a formula that reads a kept cell."""
        self.work_out: Callable[[Run, int], None] = lambda *_: None
        self.meet_active: Callable[[Run, int], tuple[int, str]] = lambda *_: (PLAIN, "")
        self.array_cells = 0
        self._columns: dict[tuple[Sheet, int], list[Value]] = {}
        self.tables: dict[Range, tuple[Values, int]] = {}
        """The ranges that are read again and again, each with its highest mark."""
        self._first_readers: dict[Range, tuple[int, int]] = {}
        self._cached = 0
        self._runs: dict[tuple[Sheet, int], list[tuple[int, int, Run]]] = defaultdict(list)
        self.ends = {
            sheet: (
                max([1, *(max(cells) for cells in sheet.values.values() if cells)]),
                max([1, *sheet.values]),
            )
            for sheet in book.sheets.values()
        }
        """The last row and column of each sheet that can hold anything."""
        for run, area in sorted(reach.items(), key=lambda item: item[1].top):
            bottom, right = self.ends[run.sheet]
            self.ends[run.sheet] = max(bottom, area.bottom), max(right, area.right)
            for column in area.columns:
                self._runs[run.sheet, column].append((area.top, area.bottom, run))

    def run_at(self, sheet: Sheet, row: int, column: int) -> Run | None:
        runs = self._runs.get((sheet, column), [])
        place = bisect(runs, row, key=lambda each: each[0])
        return runs[place - 1][2] if place and row <= runs[place - 1][1] else None

    def runs_in(self, cells: Range) -> list[Run]:
        sheet, area = cells
        columns = (self._runs.get((sheet, column), ()) for column in area.columns)
        return [run for top, end, run in chain(*columns) if top <= area.bottom and end >= area.top]

    def mark(self, sheet: Sheet, area: Area, mark: int) -> None:
        for column in area.columns:
            marks = self.marks.setdefault((sheet, column), bytearray())
            marks += bytes(max(area.bottom + 1 - len(marks), 0))
            marks[area.top : area.bottom + 1] = bytes([mark]) * len(area.rows)

    def put(self, sheet: Sheet, row: int, column: int, value: Value, mark: int) -> None:
        values = self.column(sheet, column)
        values += [None] * (row + 1 - len(values))
        values[row] = value
        self.mark(sheet, Area(row, column, row, column), mark)

    def column(self, sheet: Sheet, column: int) -> list[Value]:
        """By row number, as far down as anything can stand."""
        if (sheet, column) not in self._columns:
            saved, runs = sheet.values.get(column, {}), self._runs.get((sheet, column), ())
            last = max([0, *saved, *(bottom for _, bottom, _ in runs)])
            self._columns[sheet, column] = list(map(saved.get, range(last + 1)))
        return self._columns[sheet, column]

    def cells(
        self, sheet: Sheet, column: int, rows: list[int], readers: list[int], trace: Trace
    ) -> list[Value]:
        """One cell of a column for each row of a formula."""
        marks = self.marks.get((sheet, column), b"")
        if any(marks[min(rows) : max(rows) + 1]):
            for row, reader in zip(rows, readers, strict=True):
                if row < len(marks) and (mark := marks[row]):
                    found = (mark, "") if mark < KEPT else self._settle(sheet, column, row, row)
                    trace.note(reader, *found)
        return self.peek(sheet, column, rows)

    def peek(self, sheet: Sheet, column: int, rows: list[int]) -> list[Value]:
        values = self.column(sheet, column)
        end = len(values)
        return [values[row] if row < end else None for row in rows]

    def table(self, cells: Range, reader: int, trace: Trace) -> Values:
        if found := self.tables.get(cells):
            trace.note(reader, found[1])
            return found[0]
        sheet, area = cells
        mark, fault = self.visit(cells)
        trace.note(reader, mark, fault)
        height = len(area.rows)
        columns = [self.column(sheet, each)[area.top : area.bottom + 1] for each in area.columns]
        columns = [each + [None] * (height - len(each)) for each in columns]
        values = list(chain(*zip(*columns, strict=True))) if len(columns) > 1 else columns[0]
        table = Values(values, len(columns))
        # A range that grows down a column is read by one row only, and would only fill the memory.
        first = (
            self._first_readers.setdefault(cells, (trace.number, reader))
            if len(values) > 20
            else None
        )
        if first and first != (trace.number, reader) and not fault:
            self._cached += len(values)
            if self._cached > MAX_CELLS:
                self.tables, self._cached = {}, len(values)
            self.tables[cells] = table, mark
        return table

    def visit(self, cells: Range) -> tuple[int, str]:
        """Have the cells worked out. Gives their highest mark, and any fault to pass on."""
        sheet, (top, left, bottom, right) = cells
        columns = range(left, min(right, self.ends[sheet][1]) + 1)
        found = [self._settle(sheet, column, top, bottom) for column in columns]
        return max(found, default=(PLAIN,))[0], next((each[1] for each in found if each[1]), "")

    def _settle(self, sheet: Sheet, column: int, top: int, bottom: int) -> tuple[int, str]:
        marks = self.marks.get((sheet, column))
        if marks is None:
            return PLAIN, ""
        row = top
        while (row := marks.find(WAITING, row, bottom + 1)) > 0:
            self.work_out(self._owner(sheet, row, column), row)
        looped = PLAIN, ""
        if (row := marks.find(ACTIVE, top, bottom + 1)) > 0:
            looped = self.meet_active(self._owner(sheet, row, column), row)
        for mark in (KEPT, CHANGED, OURS):
            if (row := marks.find(mark, top, bottom + 1)) > 0:
                return mark, looped[1] or self.blame.get((sheet, row, column), "")
        return looped

    def _owner(self, sheet: Sheet, row: int, column: int) -> Run:
        run = self.run_at(sheet, row, column)
        assert run is not None
        return run
