"""The spaces where people can be: each is the part of one floor that lies under one bay.

Counting every space that loses its floor or its ceiling once is the same as counting each fallen
bay for the people beneath it, and the topmost once more for those who stand on it.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.bay_outlines import SLIVER
from structrisk_xl.frame.bays import Bays
from structrisk_xl.frame.graphs import first_in, flags, matches
from structrisk_xl.frame.kinds import HEADROOM
from structrisk_xl.frame.polygons import Shapes

GROUND = SKY = -1
_NOTHING = 1e-6


@dataclass(frozen=True)
class Spaces:
    floor: Ints
    """A bay, or GROUND."""
    ceiling: Ints
    """A bay, or SKY over an occupied roof."""
    area: Floats
    open_area: Floats
    """Of each bay: the part with nothing over it."""


def find_spaces(bays: Bays, top: Floats, roof_in_use: Bools) -> Spaces:
    """`top` is the height of each bay's highest point; `roof_in_use` is per level."""
    floor, ceiling, area = _overlaps(bays)
    count = len(bays.area)
    left = bays.area - np.bincount(ceiling, area, count)
    on_ground = np.flatnonzero(left > _NOTHING)
    floor = np.concatenate([floor, np.full(len(on_ground), GROUND)])
    ceiling, area = np.concatenate([ceiling, on_ground]), np.concatenate([area, left[on_ground]])
    open_area = bays.area - np.bincount(floor + 1, area, count + 1)[1:]
    open_area[(open_area < SLIVER * bays.area) | ~bays.is_floor] = 0
    floor, ceiling, area = _without_slivers(bays, floor, ceiling, area)
    # A gallery above the eaves counts as a higher level than the roof that shelters it.
    sheltered = flags(
        count, ceiling[(floor != GROUND) & (top[floor] > top[ceiling] + HEADROOM / 2)]
    )
    roofs = np.flatnonzero((open_area > 0) & (roof_in_use[bays.level] | sheltered))
    return Spaces(
        np.concatenate([floor, roofs]),
        np.concatenate([ceiling, np.full(len(roofs), SKY)]),
        np.concatenate([area, open_area[roofs]]),
        open_area,
    )


def _overlaps(bays: Bays) -> tuple[Ints, Ints, Floats]:
    """Go up level by level, keeping what can still be seen from above."""
    seen, shapes, whole = np.empty(0, np.intp), np.empty(0, object), np.empty(0, bool)
    found = [(seen, seen, np.empty(0))]
    floors = np.flatnonzero(bays.is_floor)
    for level in np.split(floors, np.flatnonzero(np.diff(bays.level[floors])) + 1):
        below, above = matches(np.where(whole, bays.number[seen], 0), bays.number[level])
        found.append((seen[below], level[above], bays.area[level[above]]))
        seen, shapes, whole = (np.delete(each, below) for each in (seen, shapes, whole))
        others = np.delete(level, above)
        below, above, area, shapes = _cover(shapes, bays.shapes[others])
        found.append((seen[below], others[above], area))
        whole[below] = False
        showing = shapely.area(shapes) > _NOTHING
        seen = np.concatenate([seen[showing], level])
        shapes = np.concatenate([shapes[showing], bays.shapes[level]])
        whole = np.concatenate([whole[showing], np.ones(len(level), bool)])
    floor, ceiling, area = (np.concatenate(each) for each in zip(*found, strict=True))
    return floor, ceiling, area


def _cover(lower: Shapes, upper: Shapes) -> tuple[Ints, Ints, Floats, Shapes]:
    """Which shapes overlap and by how much, and what stays uncovered of the lower ones."""
    below, above = shapely.STRtree(upper).query(lower)
    area = shapely.area(shapely.intersection(lower[below], upper[above]))
    below, above, area = (each[area > _NOTHING] for each in (below, above, area))
    size = shapely.area(lower)
    hidden = np.bincount(below, area, len(lower)) >= size * (1 - SLIVER)
    showing = lower.copy()
    showing[hidden] = shapely.Polygon()
    cuts = np.flatnonzero(~hidden[below])
    while len(cuts):
        now = first_in(below[cuts])
        part = below[cuts[now]]
        showing[part] = shapely.difference(showing[part], upper[above[cuts[now]]])
        cuts = np.delete(cuts, now)
    return below, above, area, showing


def _without_slivers(
    bays: Bays, floor: Ints, ceiling: Ints, area: Floats
) -> tuple[Ints, Ints, Floats]:
    """Add each sliver to the largest space under the same bay, so that no area is lost."""
    floor_area = np.where(floor == GROUND, np.inf, bays.area[floor])
    sliver = area < SLIVER * np.minimum(floor_area, bays.area[ceiling])
    largest = first_in(ceiling, -area)
    sliver[largest] = False
    area[largest] += np.bincount(ceiling[sliver], area[sliver], len(bays.area))
    return floor[~sliver], ceiling[~sliver], area[~sliver]
