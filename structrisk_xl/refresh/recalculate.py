"""Which saved values of a workbook are out of date, and which cannot be worked out.

Where a spreadsheet program calculated the workbook, its values are trusted over ours. A formula
that owes nothing to our functions keeps its value. One that depends on them is first proved: it
has to give its saved value from the saved values of the cells that it reads.
"""

import re
import time
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import chain, groupby
from typing import TypeAlias

from structrisk_xl.engine.calls import CLOCKS, call
from structrisk_xl.engine.evaluator import Evaluator, TooMuchAtOnce
from structrisk_xl.engine.library import RARE
from structrisk_xl.engine.operands import Operand, Range
from structrisk_xl.engine.order import Order, Postponed
from structrisk_xl.engine.precedents import visit_precedents
from structrisk_xl.engine.spills import extent_of, fitted, overlaps
from structrisk_xl.engine.store import CHANGED, KEPT, OURS, PLAIN, WAITING, CellStore
from structrisk_xl.errors import InputError
from structrisk_xl.refresh.agreement import Agreement, Place, is_same
from structrisk_xl.xlsx.addresses import Area, address
from structrisk_xl.xlsx.book import MAX_CELLS, Book, named_area
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.tokens import tokens
from structrisk_xl.xlsx.values import ErrorValue, Rows, Value

MAX_PASSES = 100
"""A spill that grows makes one more pass necessary, and so does each that follows from it."""
UNPROVED = "does not give its saved value here from the saved values that it reads"

_ADVICE_SECONDS = 5
"""For so long, trusted formulas are worked out too, only to see whether --all would help."""

Cells: TypeAlias = Mapping[Sheet, Mapping[Place, Value]]


@dataclass
class Recalculation:
    values: dict[Sheet, dict[Place, Value]] = field(default_factory=lambda: defaultdict(dict))
    """The new value of each cell that is out of date, by row and column."""
    extents: dict[Sheet, dict[Place, Area]] = field(default_factory=lambda: defaultdict(dict))
    """The new extent of each spill that has grown or shrunk."""
    kept: list[tuple[Sheet, Area, str]] = field(default_factory=list)
    """Cells that keep their old values, and why."""
    clocks: list[Run] = field(default_factory=list)
    """Formulas such as TODAY(), whose saved values are taken as inputs."""
    doubted: list[tuple[Sheet, Place]] = field(default_factory=list)
    """Formulas that keep a value which does not follow, here, from the saved values."""
    changed_by_engine: bool = False

    def notes(self) -> list[str]:
        notes = []
        if self.clocks:
            cells = ", ".join(f"{run.sheet.name}!{run.area}" for run in self.clocks[:5])
            notes.append(f"The saved date is kept in {cells}, which would change every day.")
        if self.doubted:
            cells = ", ".join(f"{sheet.name}!{address(*cell)}" for sheet, cell in self.doubted[:5])
            more = f" and {len(self.doubted) - 5:,} more" * (len(self.doubted) > 5)
            notes.append(
                f"A different value follows here from the saved inputs of {cells}{more}, but the "
                "spreadsheet's own was kept. If a script has edited this file, add --all."
            )
        return notes

    def parts(self) -> dict[str, bytes]:
        return {
            sheet.part: patched(sheet, self.values[sheet], self.extents[sheet])
            for sheet in {*self.values, *self.extents}
            if self.values[sheet] or self.extents[sheet]
        }


def recalculate(
    book: Book,
    *,
    everything: bool = False,
    skip: Collection[Run] = (),
    settled: Cells | None = None,
) -> Recalculation:
    """`everything` sets trust and proof aside.

    The runs in `skip` are ours, and have been worked out elsewhere. `settled` has the new values
    of those, and of any other cells that we change; the book still has the old ones.
    """
    runs = [run for sheet in book.sheets.values() for run in sheet.runs] + _recorded_runs(book)
    reach, skip = {run: run.area for run in runs}, set(skip)
    loop_marks: dict[tuple[Run, int], int] = {}
    for _ in range(MAX_PASSES):
        attempt = _Pass(book, reach, everything, skip, settled or {})
        result = attempt.run(loop_marks)
        if not attempt.grown and attempt.loop_marks == loop_marks:
            return result
        reach, loop_marks = reach | attempt.grown, attempt.loop_marks
    raise InputError("has spills whose sizes do not settle here. Recalculate it in Excel")


def was_calculated(book: Book) -> bool:
    """Programs that write formulas without calculating them save nothing, or 0, for them all."""
    runs = (run for sheet in book.sheets.values() for run in sheet.runs)
    return not book.asks_to_be_calculated and not all(map(_is_unsaved, runs))


def _is_unsaved(run: Run) -> bool:
    values = (run.sheet.value(row, run.column) for row in run.area.rows)
    return all(value is None or (type(value) is float and not value) for value in values)


def _recorded_runs(book: Book) -> list[Run]:
    """Results that need Python, which an embedded workbook holds as values."""
    runs = []
    for (scope, key), name in book.names.items():
        if scope is None and re.fullmatch(r"sr_saved_\d+_cells", key):
            formula = book.name(key.replace("_cells", "_formula"))
            if formula and (place := named_area(book, name)) and place[1].size <= MAX_CELLS:
                sheet, area = place
                top = area.top
                runs.append(Run(sheet, area.left, top, top, formula.formula, area, recorded=True))
    return runs


class _Pass:
    def __init__(
        self, book: Book, reach: dict[Run, Area], everything: bool, skip: set[Run], settled: Cells
    ) -> None:
        self.grown: dict[Run, Area] = {}
        self.loop_marks: dict[tuple[Run, int], int] = {}
        self._book, self._result, self._calculated = book, Recalculation(), was_calculated(book)
        self._trusting = self._calculated and not everything
        for sheet, values in settled.items():
            self._result.values[sheet] |= values
        self._runs = [run for run in reach if run not in skip]
        self._skip, self._reach = skip, reach
        # Our own sheets need no proof, unless their formulas have been told from the user's.
        ours = (s for s in book.sheets.values() if b"structrisk-xl " in s.xml[s.data[1] :])
        written_by_us = "structrisk format" in book.properties
        self._own_sheets = set(ours) - {run.sheet for run in skip} if written_by_us else set()
        self._agreement = Agreement(book, self._calculated)
        self._advice_until = time.process_time() + _ADVICE_SECONDS

    def run(self, loop_marks: Mapping[tuple[Run, int], int]) -> Recalculation:
        if not self._runs:
            return self._result
        self._saved = CellStore(self._book, {run: run.area for run in self._reach})
        overlapping = [run for run in self._runs if overlaps(self._saved, run)]
        if overlapping:
            self._runs = [run for run in self._runs if run not in overlapping]
            self._reach = {run: area for run, area in self._reach.items() if run not in overlapping}
        store = self._store = CellStore(self._book, self._reach)
        for run in overlapping:
            self._keep(run, run.area, "would write over other formulas")
        self._order = Order(store, self._reach, self._settle)
        self._order.loop_marks = loop_marks
        for run, area in self._reach.items():
            store.mark(run.sheet, area, OURS * self._trusting if run in self._skip else WAITING)
        for sheet, values in self._result.values.items():
            for (row, column), value in values.items():
                store.put(sheet, row, column, value, CHANGED * self._trusting)
        for run in self._runs:
            self._order.complete(run)
        # All of a loop depends on our functions if any of it does, which shows only at its end.
        loops = self._order.loops if self._trusting else ()
        self.loop_marks = {
            (r, row): OURS for r, row in loops if store.marks[r.sheet, r.column][row]
        }
        self._result.kept = _merged(self._result.kept, list(self._book.sheets.values()))
        return self._result

    def _settle(self, run: Run, span: range) -> None:
        rows = list(span)
        formula = Evaluator(self._store, run, rows, call)
        trace = formula.trace
        strict = self._trusting and not run.recorded and run.sheet not in self._own_sheets
        if strict and self._needs_no_look(formula, rows):
            self._store.mark(run.sheet, self._area(run, rows[0], rows[-1]), PLAIN)
            return
        found = dict(zip(rows, self._results(formula, rows), strict=True))
        trusted = self._keep_the_date(formula, rows) if formula.called & CLOCKS else set()
        agrees = self._agreement.holds
        moved = [row for row in rows if row in trace.faults or not agrees(run, row, found[row])]
        # Where it calls one of ours itself, no cell holds what that gave, to prove the rest by.
        if strict and moved and not visit_precedents(formula, moved):
            trusted |= self._prove(formula, moved)
        elif rare := formula.called & RARE:
            formula.fail(moved, f"calls {min(rare)}, which is used here only where it is proved")
        self._take(formula, found, set(moved) - trusted, trusted, strict)
        for fault, group in groupby(rows, lambda row: row not in trusted and trace.faults.get(row)):
            if fault:
                some = list(group)
                self._keep(run, self._area(run, some[0], some[-1]), fault)

    def _needs_no_look(self, formula: Evaluator, rows: list[int]) -> bool:
        run = formula.run
        if time.process_time() < self._advice_until or _is_unsaved(run):
            return False
        return (
            not visit_precedents(formula, rows, ("OFFSET", "INDIRECT")) and not formula.trace.marks
        )

    def _results(self, formula: Evaluator, rows: list[int]) -> list[Operand]:
        run = formula.run
        if run.text == "TABLE()":
            return formula.fail(rows, "is a what-if data table")
        if run.recorded and "(" not in run.text:
            # The record of the inputs may move on only if every result that it vouches for does.
            for other in [each for each in self._runs if each.recorded and "(" in each.text]:
                formula.table(Range(other.sheet, other.area))
        try:
            results = formula.results()
        except RecursionError:
            if self._order.depth > 1:
                raise Postponed from None
            return formula.fail(rows, "is nested too deeply, or calls itself too often")
        except (Postponed, TooMuchAtOnce, InputError, KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as fault:  # A failure inside IronCalc is not an Exception.
            return formula.fail(rows, f"failed here: {fault}"[:200])
        return [fitted(formula.store, run, results[0])] if type(results[0]) is list else results

    def _prove(self, formula: Evaluator, rows: list[int]) -> set[int]:
        """Of rows with a new result or none, give the trusted ones, and fault the unproved."""
        run, trace = formula.run, formula.trace
        rows = [row for row in rows if run.sheet.value(row, run.column) is not None]
        trusted = {row for row in rows if row not in trace.marks}
        unproved = {row for row in rows if row not in trace.faults}
        if again := [row for row in sorted(unproved) if trace.marks.get(row) == CHANGED]:
            proof = Evaluator(self._saved, run, again, call)
            for row, value in zip(again, self._results(proof, again), strict=True):
                # Programs differ in which error they give, above all for a function they lack.
                errors = type(value) is type(run.sheet.value(row, run.column)) is ErrorValue
                if row not in proof.trace.faults and (
                    errors or self._agreement.holds(run, row, value)
                ):
                    unproved.remove(row)
        formula.fail(list(unproved), UNPROVED)
        if not formula.called & RARE:  # There the fault is more likely ours than a script's.
            self._result.doubted += [(run.sheet, (row, run.column)) for row in sorted(unproved)]
        return trusted

    def _keep_the_date(self, formula: Evaluator, rows: list[int]) -> set[int]:
        """A formula of the date alone is an input. One that was never calculated gets today's."""
        run = formula.run
        if _is_unsaved(run):
            return set()
        formula.fail(rows, "depends on today's date as well as on the workbook")
        reads = any(token.lastgroup in ("area", "table", "name") for token in tokens(run.text))
        if reads or formula.trace.marks:
            return set()
        self._result.clocks.append(run)
        return set(rows)

    def _take(
        self,
        formula: Evaluator,
        found: dict[int, Operand],
        moved: set[int],
        trusted: set[int],
        strict: bool,
    ) -> None:
        store, run, sheet, trace = self._store, formula.run, formula.run.sheet, formula.trace
        marks, values = store.marks[sheet, run.column], store.column(sheet, run.column)
        least = PLAIN if strict else OURS
        # A number that a spreadsheet saved, and that agrees, is what later formulas are to read.
        exact = not self._calculated or sheet in self._own_sheets
        for row, new in found.items():
            mark = CHANGED if row in moved else OURS if row in trace.marks else least
            marks[row] = mark = mark * self._trusting
            if run.extent:
                store.mark(sheet, self._reach[run], mark)
            if row in trace.faults or row in trusted:
                continue
            self._result.changed_by_engine |= row in moved
            if run.extent:
                self._take_array(run, new, row in moved)
            elif row in moved:
                self._result.values[sheet][row, run.column] = values[row] = new
            elif type(new) is not float or (exact and is_same(values[row], new)):
                values[row] = new

    def _take_array(self, run: Run, rows: Rows, moved: bool) -> None:
        sheet, area, reach = run.sheet, extent_of(run, rows), self._reach[run]
        changes = self._agreement.moved_cells(run, rows) if moved else {}
        self._result.values[sheet] |= changes
        if area != run.area:
            self._result.extents[sheet][run.top, run.column] = self._store.extents[run] = area
        if area.around(reach) != reach:
            self.grown[run] = area.around(reach)
        # An empty text agrees with a blank, and #CALC! with #VALUE!, but not for their readers.
        cells = zip(area.cells(), chain(*rows), strict=True)
        others = {cell: value for cell, value in cells if type(value) is not float}
        for (row, column), value in (others | changes).items():
            if reach.holds(row, column):
                self._store.column(sheet, column)[row] = value

    def _keep(self, run: Run, area: Area, why: str) -> None:
        sheet = run.sheet
        self._store.mark(sheet, area, KEPT)
        blame = why if re.match("depends on .*!", why) else f"depends on {sheet.name}!{area}"
        self._store.blame |= {(sheet, *cell): blame for cell in area.cells()}
        self._result.kept.append((sheet, area, why))

    def _area(self, run: Run, top: int, bottom: int) -> Area:
        return self._reach[run] if run.extent else Area(top, run.column, bottom, run.column)


def _merged(
    kept: list[tuple[Sheet, Area, str]], sheets: list[Sheet]
) -> list[tuple[Sheet, Area, str]]:
    """Causes come before what depends on them, and neighbours with one reason are one entry."""
    merged: list[tuple[Sheet, Area, str]] = []
    kept.sort(key=lambda k: ("!" in k[2], sheets.index(k[0]), k[1].left, k[1].top))
    for sheet, area, why in kept:
        if merged and merged[-1][::2] == (sheet, why):
            last = merged[-1][1]
            if (last.left, last.right, last.bottom + 1) == (area.left, area.right, area.top):
                area = merged.pop()[1].around(area)
        merged.append((sheet, area, why))
    return merged
