"""Array formulas and spills.

The engine works out each array, and we place it: we know the fixed extents, merged cells and tables
that the scratch copy lacks. The cells after the first are plain values there, which we keep up.
"""

from typing import Any

import formualizer

from structrisk_xl.refresh.engine.exchange import (
    WAITING,
    each,
    error,
    from_engine,
    rows_in,
    spread,
    to_engine,
)
from structrisk_xl.refresh.formulas.translate import Shared
from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from structrisk_xl.xlsx.book import MAX_CELLS
from structrisk_xl.xlsx.sheet import Run
from structrisk_xl.xlsx.values import Rows


class Arrays:
    def __init__(self, shared: Shared) -> None:
        self._runs, self._book = shared.arrays, shared.book
        self._latest: dict[Run, list[list[Any]]] = {}
        self._unplaced: set[Run] = set()
        self._spills = [run for run in self._runs if run.spills]
        self.placed: dict[Run, Rows] = {
            run: [[run.sheet.value(row, c) for c in run.area.columns] for row in run.area.rows]
            for run in self._runs
        }
        """What each formula's cells hold in the scratch copy."""

    def extent(self, run: Run) -> Area:
        return _area(run, self._latest.get(run) or self.placed[run])

    def take(self, number: float, result: Any) -> Any:
        """SR_ARRAY: keep a formula's whole result, and give its first value."""
        run = self._runs[int(number)]
        rows = each(lambda cell: 0.0 if cell is None else cell, rows_in(result))
        if not rows or not rows[0]:
            rows = [[error("#CALC!")]]
        if not run.spills:
            rows = spread(rows, len(run.area.rows), len(run.area.columns))
        elif self._is_blocked(run, _area(run, rows)):
            rows = [[error("#SPILL!")]]
        self._latest[run] = rows
        self._unplaced.add(run)
        return rows[0][0]

    def spilled(self, number: float, first: Any) -> Any:
        """SR_SPILLED: A1#. It is given A1 so that the engine works that out first."""
        run = self._runs[int(number)]
        rows = self._latest.get(run) or each(to_engine, self.placed[run])
        if len(rows) * len(rows[0]) > 1:
            return rows
        return error("#REF!") if first == error("#SPILL!") else first

    def place(self, engine: formualizer.Workbook) -> set[Run]:
        """Put new results into their cells. Gives the formulas whose cells have changed."""
        changed = set()
        for run in self._unplaced:
            if any(WAITING in row for row in self._latest[run]):
                continue
            old, new = self.placed[run], each(from_engine, self._latest[run])
            self.placed[run] = new
            height, width = max(len(old), len(new)), max(len(old[0]), len(new[0]))
            before, after = (_padded(rows, height, width) for rows in (old, new))
            before[0][0] = after[0][0] = None
            if repr(before) != repr(after):  # As values, TRUE would equal 1.
                changed.add(run)
                name, values = run.sheet.name, each(to_engine, after)
                if width > 1:
                    engine.set_values_batch(name, run.top, run.column + 1, [values[0][1:]])
                if height > 1:
                    engine.set_values_batch(name, run.top + 1, run.column, values[1:])
        self._unplaced = set()
        return changed

    def is_unfinished(self, run: Run) -> bool:
        return run not in self._latest or any(WAITING in row for row in self._latest[run])

    def _is_blocked(self, run: Run, area: Area) -> bool:
        sheet, old = run.sheet, run.area
        if area.size == 1 or (area.bottom <= old.bottom and area.right <= old.right):
            return False
        if area.bottom > LAST_ROW or area.right > LAST_COLUMN or area.size > MAX_CELLS:
            return True
        others = [other for other in self._spills if other.sheet is sheet and other is not run]
        taken = [
            *sheet.merged,
            *(table.area for table in self._book.tables.values() if table.sheet is sheet),
            *(other.area for other in sheet.runs if other is not run),
            *(self.extent(other) for other in others),
        ]
        return any(area.meets(other) for other in taken) or any(
            sheet.value(*cell) is not None and not old.holds(*cell) for cell in area.cells()
        )


def _area(run: Run, rows: list[list[Any]]) -> Area:
    return Area(run.top, run.column, run.top + len(rows) - 1, run.column + len(rows[0]) - 1)


def _padded(rows: Rows, height: int, width: int) -> Rows:
    blank: Rows = [[None] * width for _ in range(height - len(rows))]
    return [row + [None] * (width - len(row)) for row in rows] + blank
