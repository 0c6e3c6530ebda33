"""Following formulas forwards, from some cells to all that depend on them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from structrisk_xl.refresh.formulas.references import Cells
from structrisk_xl.refresh.formulas.translate import Translation
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.sheet import Run, Sheet


@dataclass(frozen=True)
class Dependent:
    """Some rows of a run, and the cells from which the trail to them began."""

    run: Run
    area: Area
    origin: tuple[Sheet, Area]


class Dependents:
    def __init__(self, translations: list[Translation], extents: Mapping[Run, Area]) -> None:
        """`extents` are the cells that each array formula fills, before or after."""
        self._extents = extents
        self._readers: dict[Sheet, list[tuple[Run, Cells]]] = defaultdict(list)
        for each in translations:
            for cells in {*each.reads, *each.might_read}:
                self._readers[cells.sheet].append((each.run, cells))
        self._swept = {
            sheet: np.array([cells.swept(run) for run, cells in readers]).T
            for sheet, readers in self._readers.items()
        }

    def of(self, origins: Iterable[tuple[Sheet, Area]]) -> list[Dependent]:
        """Each dependent cell once. An origin is among them if it depends on an origin."""
        found, reached = [], dict[Run, bytearray]()
        waiting = [(sheet, area, (sheet, area)) for sheet, area in origins][::-1]
        while waiting:
            sheet, area, origin = waiting.pop()
            for run, first, last in self._reading(sheet, area):
                if run not in reached:
                    reached[run] = bytearray(run.bottom - run.top + 1)
                for start, stop in _claim(reached[run], first, last + 1):
                    rows = Area(run.top + start, run.column, run.top + stop - 1, run.column)
                    found.append(Dependent(run, self._extents.get(run, rows), origin))
                    waiting.append((run.sheet, found[-1].area, origin))
        return found

    def _reading(self, sheet: Sheet, area: Area) -> Iterator[tuple[Run, int, int]]:
        """Each run that reads the area, with the first and last of its rows that do, from 0."""
        if sheet not in self._swept:
            return
        top, left, bottom, right = self._swept[sheet]
        meets = (top <= area.bottom) & (bottom >= area.top)
        for place in np.flatnonzero(meets & (left <= area.right) & (right >= area.left)):
            run, cells = self._readers[sheet][place]
            length = run.bottom - run.top
            first = max(area.top - cells.bottom.row, 0) if cells.bottom.moves else 0
            last = min(area.bottom - cells.top.row, length) if cells.top.moves else length
            yield run, first, last


def _claim(taken: bytearray, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Mark a stretch as taken, and yield the parts of it that were still free."""
    while (start := taken.find(0, start, stop)) >= 0:
        end = taken.find(1, start, stop)
        end = stop if end < 0 else end
        taken[start:end] = b"\1" * (end - start)
        yield start, end
