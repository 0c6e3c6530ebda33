"""The slabs that are floors, each at one height, as against those that lie on the ground."""

from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.frame.graphs import (
    Pairs,
    by_group,
    distinct_rows,
    first_in,
    flags,
    groups,
    highest,
    lowest,
)
from structrisk_xl.frame.joints import GAP, LEVEL_DEPTH, TOUCH
from structrisk_xl.frame.polygons import (
    DECIMALS,
    Shapes,
    grown,
    inner_points,
    lines_of,
    points_of,
    touching,
    without_cracks,
)
from structrisk_xl.frame.surfaces import Faces, Surfaces


@dataclass(frozen=True)
class Slabs:
    """In plan. A pitched roof is flat at its eaves, and a ramp at the floor that it rises to."""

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
    area = float(shapely.area(slabs.shapes[grounded]).sum())
    slabs, low, high = slabs.take(~grounded), low[~grounded], high[~grounded]
    height, is_sloping = _flattened(slabs, low, high), high - low > TOUCH
    holes, hole_height = _openings(surfaces.openings, slabs, height, is_sloping)
    are_all = surfaces.has_all_slabs and len(low) > 0
    return Slabs(slabs, height, is_sloping, holes, hole_height, area, are_all)


def _openings(
    holes: Faces, slabs: Faces, height: Floats, is_sloping: Bools
) -> tuple[Shapes, Floats]:
    """An opening in a sloping slab goes with that slab. One that a ramp fills is none."""
    (low, high), shapes = holes.heights(), holes.shapes.copy()
    ramps = np.flatnonzero(is_sloping)
    hole, ramp = touching(shapes, slabs.shapes[ramps])
    middles, ramp = inner_points(shapes)[hole], ramps[ramp]
    apart = abs(holes.in_space(hole, middles) - slabs.in_space(ramp, middles))[:, 2]
    in_ramp = (high - low > TOUCH)[hole] & (apart <= GAP)
    low[hole[in_ramp]] = height[ramp[in_ramp]]
    fills = ~flags(len(low), hole[in_ramp])[hole] & (abs(height[ramp] - low[hole]) <= LEVEL_DEPTH)
    for each, here in by_group(hole[fills]).items():
        filled = without_cracks(shapely.union_all(slabs.shapes[ramp[fills][here]]))
        shapes[each] = shapely.difference(shapes[each], filled)
    return shapes, low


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


def _flattened(slabs: Faces, low: Floats, high: Floats) -> Floats:
    """The faces of one roof or ramp share a height, but the turns of a spiral do not."""
    shapes, count, sloping = slabs.shapes, len(low), np.flatnonzero(high - low > TOUCH)
    one, other = (sloping[each] for each in touching(shapes[sloping], shapes[sloping], TOUCH))
    one, other = one[one < other], other[one < other]
    common = shapely.get_coordinates(shapely.shortest_line(shapes[one], shapes[other]))[::2]
    meet = abs(slabs.in_space(one, common) - slabs.in_space(other, common))[:, 2] <= GAP
    roof = groups(count, one[meet], other[meet])
    one, other = (each[(roof[one] == roof[other]) & ~meet] for each in (one, other))
    overlap = shapely.area(shapely.intersection(shapes[one], shapes[other]))
    winds = flags(count, roof[one[overlap > shapely.area(shapes[one]) / 4]])[roof]
    eaves, top = lowest(roof, low, count)[roof], highest(roof, high, count)[roof]
    points, face = shapely.get_coordinates(shapes[sloping], return_index=True)
    face, flat = sloping[face], np.flatnonzero(high - low <= TOUCH)
    floor, point = touching(shapes[flat], points_of(points), GAP)
    z, face = slabs.in_space(face, points)[point, 2], face[point]
    on_floor = abs(z - low[flat[floor]]) <= GAP
    leaves, reaches = (
        flags(count, roof[face[on_floor & (abs(z - end[face]) <= GAP)]])[roof]
        for end in (eaves, top)
    )
    is_ramp = reaches & (leaves | (eaves <= LEVEL_DEPTH))
    return np.where(winds, low, np.where(is_ramp, top, eaves))
