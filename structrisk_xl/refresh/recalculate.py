"""Which saved values of a workbook are out of date, and which cannot be worked out."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import TypeAlias

from structrisk_xl.refresh.columns.settle import settle_columns
from structrisk_xl.refresh.engine.evaluate import Evaluation, evaluate
from structrisk_xl.refresh.engine.exchange import CIRCULAR, UNFINISHED
from structrisk_xl.refresh.formulas.dependents import Dependents
from structrisk_xl.refresh.formulas.plan import Plan, plan
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.values import ErrorValue, Value, as_saved

SAME_WITHIN = 1e-10
"""A saved number this close, for its size, is up to date: programs differ in the last digits."""
ROUND_OFF = 1e-13
"""Below this, what is left of a subtraction is not a result, and it may differ."""
RESIDUAL = 1e-9
"""The same on our Check sheet, which compares two routes to one number."""

Place: TypeAlias = tuple[int, int]
Kept: TypeAlias = tuple[Sheet, Area, str]
_FAULTS = {
    CIRCULAR: "is part of a circular reference, or depends on one",
    UNFINISHED: "asks for something that cannot be done here",
}


@dataclass
class Recalculation:
    values: dict[Sheet, dict[Place, Value]] = field(default_factory=lambda: defaultdict(dict))
    """The new value of each cell that is out of date, by row and column."""
    extents: dict[Sheet, dict[Place, Area]] = field(default_factory=lambda: defaultdict(dict))
    """The new extent of each spill that has grown or shrunk."""
    kept: list[Kept] = field(default_factory=list)
    """Cells that keep their old values, and why."""
    clocks: list[Run] = field(default_factory=list)

    def parts(self) -> dict[str, bytes]:
        return {
            sheet.part: patched(sheet, self.values[sheet], self.extents[sheet])
            for sheet in {*self.values, *self.extents}
            if self.values[sheet] or self.extents[sheet]
        }


def recalculate(book: Book) -> Recalculation:
    planned = plan(book)
    evaluation = evaluate(planned, settle_columns(planned))
    result = Recalculation(clocks=planned.clocks)
    reach = {run: run.area for run in planned.shared.arrays}
    for run, values in evaluation.columns.items():
        _compare_column(run, values, result.values[run.sheet])
    for run, rows in evaluation.arrays.items():
        new = Area(run.top, run.column, run.top + len(rows) - 1, run.column + len(rows[0]) - 1)
        reach[run] = new.around(run.area)
        if run.spills and new != run.extent:
            result.extents[run.sheet][run.top, run.column] = new
        for row, column in reach[run].cells():
            value = rows[row - run.top][column - run.column] if new.holds(row, column) else None
            if not is_same(run.sheet.value(row, column), value):
                result.values[run.sheet][row, column] = value
    _keep_what_failed(result, planned, evaluation, reach)
    _ignore_round_off(result, planned, reach)
    return result


def is_same(old: Value, new: Value) -> bool:
    if type(old) is float and type(new) is float:
        return abs(old - new) <= SAME_WITHIN * abs(new)
    if isinstance(new, ErrorValue):
        # Under xlwings alone, a failed call is text that starts with its code.
        return old in (new, as_saved(new)) or str(old).partition(" ")[0] == new.code
    return (type(old) is type(new) and old == new) or (old in (None, "") and new in (None, ""))


def _compare_column(run: Run, values: list[Value], changed: dict[Place, Value]) -> None:
    saved, column = run.sheet.values[run.column], run.column
    for row, new in enumerate(values, run.top):
        old = saved.get(row)
        if not (old == new and type(old) is type(new)) and not is_same(old, new):
            changed[row, column] = new


def _faults(evaluation: Evaluation, fault: ErrorValue) -> Iterator[Kept]:
    for run, values in evaluation.columns.items():
        if ErrorValue in set(map(type, values)):
            for found, cells in groupby(enumerate(values, run.top), lambda cell: cell[1] == fault):
                rows = [row for row, _ in cells]
                if found:
                    yield run.sheet, Area(rows[0], run.column, rows[-1], run.column), _FAULTS[fault]
    for run, table in evaluation.arrays.items():
        if any(fault in row for row in table):
            yield run.sheet, run.area, _FAULTS[fault]


def _keep_what_failed(
    result: Recalculation, planned: Plan, evaluation: Evaluation, reach: dict[Run, Area]
) -> None:
    failed = planned.refused | evaluation.failed
    causes = [(run.sheet, reach.get(run, run.area), why) for run, why in failed.items()]
    rounds = causes, list(_faults(evaluation, CIRCULAR)), list(_faults(evaluation, UNFINISHED))
    if not any(rounds):
        return
    dependents = Dependents(planned.translations, reach)
    seen: dict[Sheet, set[Place]] = defaultdict(set)

    def keep(sheet: Sheet, area: Area, why: str) -> None:
        cells = set(area.cells()) - seen[sheet]
        seen[sheet] |= cells
        for cell in cells:
            result.values[sheet].pop(cell, None)
            result.extents[sheet].pop(cell, None)
        if cells:
            result.kept.append((sheet, Area(*min(cells), *max(cells)), why))

    for origins in rounds:
        for sheet, area, why in origins:
            keep(sheet, area, why)
        for each in dependents.of((sheet, area) for sheet, area, _ in origins):
            sheet, area = each.origin
            keep(each.run.sheet, each.area, f"depends on {sheet.name}!{area}")


def _ignore_round_off(result: Recalculation, planned: Plan, reach: dict[Run, Area]) -> None:
    """A check such as ours - theirs gives 0 in one program and 4E-16 in the next."""
    book = planned.shared.book
    check = book.sheets.get("check") if "structrisk format" in book.properties else None
    tiny = {
        (sheet, place)
        for sheet, values in result.values.items()
        for place, new in values.items()
        if type(new) is float and abs(new) < (limit := RESIDUAL if sheet is check else ROUND_OFF)
        if type(old := sheet.value(*place)) is float and abs(old) < limit
    }
    if not tiny:
        return
    differences = [
        (each.run.sheet, cell)
        for each in planned.translations
        if each.subtracts
        for cell in each.run.area.cells()
        if (each.run.sheet, cell) in tiny
    ]
    origins = [(sheet, Area(*cell, *cell)) for sheet, cell in differences]
    later = Dependents(planned.translations, reach).of(origins)
    following = ((each.run.sheet, cell) for each in later for cell in each.area.cells())
    for sheet, cell in tiny.intersection([*differences, *following]):
        del result.values[sheet][cell]
