"""Fitting the result of an array formula into the sheet."""

from structrisk_xl.engine.operands import SPILL, Range, in_rows, stretched
from structrisk_xl.engine.store import CellStore
from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from structrisk_xl.xlsx.sheet import Run
from structrisk_xl.xlsx.values import Rows


def extent_of(run: Run, rows: Rows) -> Area:
    return Area(run.top, run.column, run.top + len(rows) - 1, run.column + len(rows[0]) - 1)


def fitted(store: CellStore, run: Run, rows: Rows) -> Rows:
    """A fixed array formula keeps its size, and a spill never writes over anything."""
    sheet, old, area = run.sheet, run.area, extent_of(run, rows)
    if not run.spills:
        return in_rows(stretched(rows, len(old.rows), len(old.columns)), len(old.columns))
    if area.around(old) == old:
        return rows
    if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
        return [[SPILL]]
    others = {*store.runs_in(Range(sheet, area)), *store.extents} - {run}
    taken = [
        *sheet.merged,
        *(table.area for table in store.book.tables.values() if table.sheet is sheet),
        *(store.extents.get(other, other.area) for other in others if other.sheet is sheet),
    ]
    typed = (sheet.value(*cell) is not None and not old.holds(*cell) for cell in area.cells())
    return [[SPILL]] if any(map(area.meets, taken)) or any(typed) else rows


def overlaps(store: CellStore, run: Run) -> bool:
    """Only in a damaged file, or where an edit has displaced a record of saved results."""
    fills_others = run.recorded or (run.extent is not None and run.extent.size > 1)
    return fills_others and set(store.runs_in(Range(run.sheet, run.area))) != {run}
