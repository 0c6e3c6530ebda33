"""The slabs that are floors, each at one height, as against those that lie on the ground."""

from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.frame.graphs import Pairs, distinct_rows, first_in, flags, groups, lowest
from structrisk_xl.frame.joints import GAP, LEVEL_DEPTH, TOUCH
from structrisk_xl.frame.polygons import DECIMALS, Shapes, grown, lines_of, points_of, touching
from structrisk_xl.frame.surfaces import Faces, Surfaces


@dataclass(frozen=True)
class Slabs:
    """In plan. A ramp or a pitched roof is taken as flat, at its lowest point."""

    faces: Faces
    height: Floats
    is_sloping: Bools
    openings: Shapes
    opening_height: Floats
    on_ground: float
    """The area of the slabs that were left out, since nobody can be beneath them."""
    are_all: bool
    """Whether the model shows all its floors by its slabs."""

    def through(self, points: Floats, rise: Floats | float = 0) -> Pairs:
        """Each slab, with the points that lie in it or would within `rise` above them."""
        places, boxes = points_of(points), shapely.envelope(grown(self.faces.shapes, GAP))
        slab, point = shapely.STRtree(places).query(boxes)
        over = self.faces.in_space(slab, points[point])[:, 2] - points[point, 2]
        reach = np.broadcast_to(rise, len(points))[point] + LEVEL_DEPTH
        slab, point = (each[(over >= -LEVEL_DEPTH) & (over <= reach)] for each in (slab, point))
        shapely.prepare(self.faces.shapes)
        inside = shapely.dwithin(self.faces.shapes[slab], places[point], GAP)
        return slab[inside], point[inside]


def find_slabs(surfaces: Surfaces, ends: Floats, supports: Floats) -> Slabs:
    """`ends` are those of the line members."""
    is_wall = surfaces.solids.are_walls()
    slabs = surfaces.solids.take(~is_wall)
    low, high = np.round(slabs.heights(), DECIMALS)
    others = np.concatenate([ends, surfaces.solids.take(is_wall).diagonals()])
    grounded = _on_ground(slabs.shapes, low, others, supports) & (high - low <= LEVEL_DEPTH)
    shapes, low, high = slabs.shapes[~grounded], low[~grounded], high[~grounded]
    area = float(shapely.area(slabs.shapes[grounded]).sum())
    height, holes = _eaves(shapes, low, high), surfaces.openings
    hole_low, hole_high = holes.heights()
    # An opening in a sloping slab goes with it to its eaves.
    hole, slab = touching(shapely.point_on_surface(holes.shapes), shapes)
    inside = (hole_low[hole] >= low[slab] - TOUCH) & (hole_high[hole] <= high[slab] + TOUCH)
    inside &= hole_high[hole] > hole_low[hole] + TOUCH
    hole_low[hole[inside]] = height[slab[inside]]
    are_all = surfaces.has_all_slabs and len(low) > 0
    return Slabs(
        slabs.take(~grounded), height, high - low > TOUCH, holes.shapes, hole_low, area, are_all
    )


def _on_ground(shapes: Shapes, height: Floats, members: Floats, supports: Floats) -> Bools:
    """Something stands on it or holds it from the ground, and nothing in the model is lower."""
    count, foot = len(shapes), members[:, :, 2].min(axis=1)
    if not count:
        return np.zeros(0, bool)
    deepest = first_in(distinct_rows(members[:, :, :2].reshape(-1, 4).round(2))[1], foot)
    slab, member = touching(shapes, lines_of(members[deepest]), GAP)
    lowest_near = lowest(slab, foot[deepest[member]], count)
    slab, support = touching(shapes, points_of(supports), GAP)
    held = flags(count, slab[abs(supports[support, 2] - height[slab]) <= LEVEL_DEPTH])
    at_base = height <= foot.min(initial=np.inf) + LEVEL_DEPTH
    stood_on = (lowest_near <= height + LEVEL_DEPTH) & (at_base | (len(supports) == 0))
    slab, other = touching(shapes, shapes)
    over_slab = flags(count, slab[height[other] < height[slab] - LEVEL_DEPTH])
    return np.asarray((held | stood_on) & (lowest_near >= height - LEVEL_DEPTH) & ~over_slab)


def _eaves(shapes: Shapes, low: Floats, high: Floats) -> Floats:
    """The faces of one roof share its lowest point, but the turns of a spiral ramp do not."""
    sloping = np.flatnonzero(high - low > TOUCH)
    one, other = (sloping[each] for each in touching(shapes[sloping], shapes[sloping], TOUCH))
    meet = (low[one] <= high[other] + TOUCH) & (low[other] <= high[one] + TOUCH)
    roof = groups(len(shapes), one[meet], other[meet])
    same = (roof[one] == roof[other]) & (one < other)
    one, other = one[same], other[same]
    overlap = shapely.area(shapely.intersection(shapes[one], shapes[other]))
    winds = flags(len(shapes), roof[one[overlap > shapely.area(shapes[one]) / 4]])[roof]
    return np.where(winds, low, lowest(roof, low, len(shapes))[roof])
