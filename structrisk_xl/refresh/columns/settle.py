"""Finding the runs that can be worked out as arrays, each after those that it reads."""

from collections import defaultdict

import numpy as np

from structrisk_xl.arrays import Ints
from structrisk_xl.refresh.columns.formula import Formula
from structrisk_xl.refresh.columns.values import Column, Words
from structrisk_xl.refresh.formulas.plan import Plan
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.values import Value

LONG_RUN = 50
_MOST_PRECEDENTS = 100
"""A run that reads more formulas than this is quicker in the engine."""


def settle_columns(plan: Plan) -> dict[Run, list[Value]]:
    """The results of the long runs that need nothing unusual, and of the runs that they read."""
    long = [each.run for each in plan.translations if len(each.run.area.rows) >= LONG_RUN]
    if not long:
        return {}
    settler = _Settler(plan)
    for run in long:
        settler.settle(run)
    return settler.results


class _Settler:
    def __init__(self, plan: Plan) -> None:
        self.results: dict[Run, list[Value]] = {}
        self._shared, self._words = plan.shared, Words()
        self._untried = {each.run: each for each in plan.translations}
        self._columns: dict[tuple[Sheet, int], Column] = {}
        self._runs: dict[tuple[Sheet, int], list[Run]] = defaultdict(list)
        for run in (*self._untried, *plan.refused):
            for column in run.area.columns:
                self._runs[run.sheet, column].append(run)
        self._spills = [run for run in plan.shared.arrays if run.spills]

    def settle(self, run: Run) -> bool:
        """A run that reads itself, however indirectly, finds itself tried and not settled."""
        translation = self._untried.pop(run, None)
        if translation is None or run.spills or len(run.area.columns) > 1:
            return run in self.results
        try:
            reads = {(cells.sheet, cells.swept(run)) for cells in translation.reads}
            if translation.might_read or not all(self._ready(*each) for each in reads):
                return False
            results = Formula(self._shared, translation, self._words, self._read).results()
        except Exception:  # The engine takes it over, and reports any real fault with its cell.
            return False
        self._column(run.sheet, run.column).put(slice(run.top, run.area.bottom + 1), results)
        self.results[run] = self._words.values(results)
        return True

    def _ready(self, sheet: Sheet, area: Area) -> bool:
        # A spill may grow into any cell below it and to its right.
        if any(
            run.sheet is sheet and run.top <= area.bottom and run.column <= area.right
            for run in self._spills
        ):
            return False
        nearby = (run for column in area.columns for run in self._runs.get((sheet, column), ()))
        runs = [run for run in nearby if run.area.meets(area)]
        return len(runs) <= _MOST_PRECEDENTS and all(map(self.settle, runs))

    def _read(self, sheet: Sheet, column: int, rows: Ints) -> Column:
        cells = self._column(sheet, column)
        return cells.take(np.minimum(rows, len(cells.kind) - 1))

    def _column(self, sheet: Sheet, column: int) -> Column:
        """By row number. It ends in a blank, which stands for every row beneath."""
        if (sheet, column) not in self._columns:
            saved, runs = sheet.values.get(column, {}), self._runs.get((sheet, column), ())
            last = max([0, *saved, *(run.area.bottom for run in runs)])
            cells = self._words.filled(None, last + 2)
            cells.put(np.array(list(saved), dtype=int), self._words.column([*saved.values()]))
            self._columns[sheet, column] = cells
        return self._columns[sheet, column]
