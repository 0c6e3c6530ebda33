"""The order of work: a formula is worked out when a cell of it is first read."""

import time
from collections.abc import Callable, Mapping

from structrisk_xl.engine.evaluator import TooMuchAtOnce
from structrisk_xl.engine.store import ACTIVE, PLAIN, WAITING, CellStore
from structrisk_xl.errors import InputError
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.sheet import Run

MAX_SECONDS = 600
CIRCULAR = "is part of a circular reference"

_DEEPEST = 6
"""How many formulas may wait for one another on Python's own stack."""
_MOST_ROWS = 20_000


class Postponed(BaseException):
    """Leaves the formulas that are under way, to be taken up again from the list of tasks."""


class Order:
    """`settle` works out some rows of a run, and gives each of their cells its final mark."""

    def __init__(
        self, store: CellStore, reach: Mapping[Run, Area], settle: Callable[[Run, range], None]
    ) -> None:
        self.loops: set[tuple[Run, int]] = set()
        """The cells that were read while they were being worked out."""
        self.loop_marks: Mapping[tuple[Run, int], int] = {}
        self.depth = 0
        self._store, self._reach, self._settle = store, reach, settle
        self._tasks: list[tuple[Run, range]] = []
        self._row_by_row: set[Run] = set()
        self._deadline = time.process_time() + MAX_SECONDS
        store.work_out, store.meet_active = self._work_out, self._meet_active

    def complete(self, run: Run) -> None:
        marks, row = self._store.marks[run.sheet, run.column], run.top
        while (row := marks.find(WAITING, row, run.bottom + 1)) > 0:
            self._begin(run, row)
            while self._tasks:
                try:
                    self._finish()
                except Postponed:
                    continue

    def _work_out(self, run: Run, row: int) -> None:
        self._begin(run, row)
        if self.depth >= _DEEPEST:
            raise Postponed
        self._finish()

    def _begin(self, run: Run, row: int) -> None:
        rows = range(run.top, run.top + 1) if run.extent else range(row, row + 1)
        if not run.extent and run not in self._row_by_row:
            start = row - (row - run.top) % _MOST_ROWS
            rows = range(start, min(start + _MOST_ROWS, run.bottom + 1))
        self._tasks.append((run, rows))
        self._mark(run, rows, ACTIVE)

    def _finish(self) -> None:
        if time.process_time() > self._deadline:
            raise InputError(f"takes over {MAX_SECONDS} s to recalculate. Recalculate it in Excel")
        place = len(self._tasks) - 1
        self.depth += 1
        try:
            self._settle(*self._tasks[place])
        except TooMuchAtOnce:
            self._start_again_row_by_row(place)
        finally:
            self.depth -= 1
        self._tasks.pop()

    def _meet_active(self, run: Run, row: int) -> tuple[int, str]:
        """Among whole columns this may be no loop at all, but a row that reads the one above."""
        row = run.top if run.extent else row
        tasks = self._tasks
        place = next(
            at for at in reversed(range(len(tasks))) if tasks[at][0] is run and row in tasks[at][1]
        )
        if any(len(rows) > 1 for _, rows in tasks[place:]):
            self._start_again_row_by_row(place)
        self.loops.add((run, row))
        return self.loop_marks.get((run, row), PLAIN), CIRCULAR

    def _start_again_row_by_row(self, place: int) -> None:
        for run, rows in self._tasks[place:]:
            self._row_by_row.add(run)
            self._mark(run, rows, WAITING)
        del self._tasks[place:]
        raise Postponed

    def _mark(self, run: Run, rows: range, mark: int) -> None:
        area = self._reach[run] if run.extent else Area(rows[0], run.column, rows[-1], run.column)
        self._store.mark(run.sheet, area, mark)
