"""The walls, slabs, openings and supports that a workbook of ours keeps on a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.structure import Structure, Surface

SHEET = "Surfaces"
HEADER = ("Point of", "Called", "At X (m)", "At Y (m)", "At Z (m)")
SURFACE, OPENING, SUPPORT, STOREY, UNREAD = "surface", "opening", "support", "storey", "not read"


@dataclass(frozen=True)
class MergedSurface(Surface):
    """The outline of a whole mesh. It gives no members, since a workbook already lists them."""

    is_load_panel: bool = True


def rows_to_save(structure: Structure) -> list[tuple[Any, ...]]:
    """A row under HEADER for each corner, support and storey, and each thing that was not read."""
    rows: list[tuple[Any, ...]] = [
        (OPENING if surface.is_opening else SURFACE, surface.name, *corner)
        for surface in structure.surfaces
        for corner in surface.corners.tolist()
    ]
    rows += [(SUPPORT, "", *point) for point in structure.supports.tolist()]
    rows += [(STOREY, name, "", "", float(z)) for name, z in structure.storeys.items()]
    return rows + [(UNREAD, text, "", "", "") for text in structure.unread]


def saved_structure(sheets: Sequence[Sheet]) -> Structure | None:
    """None if the workbook has no such sheet."""
    sheet = next((each for each in sheets if each.name == SHEET), None)
    return None if sheet is None else structure_from(sheet.load().cells.tolist())


def structure_from(rows: Sequence[Sequence[Any]]) -> Structure | None:
    """From the values of the sheet, starting at its first row. None if they lack our header."""
    cells = [(*row, *[None] * len(HEADER))[: len(HEADER)] for row in rows]
    if HEADER not in cells:
        return None
    start = cells.index(HEADER) + 1
    numbered = [(number, row) for number, row in enumerate(cells[start:], start + 1) if any(row)]
    surfaces: list[Surface] = []
    supports, unread = [], []
    storeys: dict[str, float] = {}
    for (kind, name), run in groupby(numbered, lambda each: each[1][:2]):
        if kind == UNREAD:
            unread += [str(name) for _ in run]
        elif kind == STOREY:
            storeys |= {str(name): _numbers(number, row[4:])[0] for number, row in run}
        elif kind == SUPPORT:
            supports += [_numbers(number, row[2:]) for number, row in run]
        elif kind in (SURFACE, OPENING):
            corners = np.array([_numbers(number, row[2:]) for number, row in run])
            surfaces.append(MergedSurface(str(name), corners, kind == OPENING))
        else:
            raise _edited(next(run)[0], kind)
    return Structure(surfaces, np.array(supports, np.float64).reshape(-1, 3), storeys, unread)


def _numbers(row: int, cells: Sequence[Any]) -> list[float]:
    for cell in cells:
        if type(cell) not in (int, float) or not np.isfinite(cell):
            raise _edited(row, cell)
    return [float(cell) for cell in cells]


def _edited(row: int, cell: Any) -> InputError:
    return InputError(
        f'Sheet "{SHEET}", row {row}: {shown(cell if cell != "" else None)} does not belong there. '
        "Undo the edit, or assess the model file again"
    )
