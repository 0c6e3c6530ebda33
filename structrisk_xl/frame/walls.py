"""Walls as members: straight pieces, one storey high, between cross walls or free ends."""

from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import by_group, clusters, first_in, flags, highest, lowest
from structrisk_xl.frame.joints import (
    DEEPEST_FLOOR,
    GAP,
    LEVEL_DEPTH,
    TOUCH,
    dot,
    headings,
    lengths,
    slopes,
)
from structrisk_xl.frame.kinds import GENTLE, HEADROOM, STEEP
from structrisk_xl.frame.polygons import (
    DECIMALS,
    HAIR,
    Shapes,
    across,
    lines_of,
    points_of,
    polygons_in,
    sides_of,
    touching,
)
from structrisk_xl.frame.slabs import Slabs
from structrisk_xl.frame.surfaces import Faces, Surfaces

CROSSING = np.sin(np.radians(30))
"""Walls that meet at a flatter angle than this continue each other."""
_SHORTEST = 2 * TOUCH


@dataclass(frozen=True)
class Walls:
    ends: Floats
    """Of the line along each wall's top, where it carries its floor."""
    bottom: Floats
    crest: Floats
    """The height of a gable or a parapet on it, or else of its top."""
    is_lintel: Bools
    """It stops short of the floor beneath, and so spans as a beam does."""

    @property
    def top(self) -> Floats:
        return self.ends[:, 0, 2]

    def at_height(self, height: float) -> Bools:
        """Which walls could carry a floor at this height."""
        return (self.bottom + LEVEL_DEPTH < height) & (height <= self.crest + LEVEL_DEPTH)


@dataclass(frozen=True)
class _Strips:
    """Lengths of wall one storey high, which may yet run past cross walls."""

    sheets: Shapes
    plane: Ints
    sizes: Floats
    """Each row has the two ends along the plane, the floor beneath, the top and the floor above."""


def find_walls(surfaces: Surfaces, slabs: Slabs, ends: Floats, supports: Floats) -> Walls:
    """`ends` are those of the line members."""
    sheets = surfaces.solids.take(surfaces.solids.are_walls())
    floors = _floors_at(sheets, surfaces, slabs, ends)
    found = [
        (sheet, sheets.plane[number], row)
        for number, whole in enumerate(sheets.shapes)
        for sheet, row in _storeys(whole, floors[number])
    ]
    strips = _Strips(
        np.array([each[0] for each in found], object),
        np.array([each[1] for each in found], np.intp),
        np.array([each[2] for each in found]).reshape(-1, 5),
    )
    strips = _between_cross_walls(strips, sheets.axes)
    _, _, beneath, top, above = strips.sizes.T
    bottom, crest = _extent(strips)
    tops = _tops(strips, sheets.axes)
    wall, support = touching(lines_of(tops), points_of(supports), GAP)
    founded = flags(len(top), wall[abs(supports[support, 2] - bottom[wall]) <= LEVEL_DEPTH])
    short = (bottom > beneath + DEEPEST_FLOOR) | (top - bottom < HEADROOM - TOUCH)
    is_lintel = short & ~founded & (bottom > LEVEL_DEPTH)
    return Walls(tops, bottom, np.where(crest < above - TOUCH, crest, top), is_lintel)


def _floors_at(sheets: Faces, surfaces: Surfaces, slabs: Slabs, ends: Floats) -> list[Floats]:
    """For each sheet of wall, the heights at which it may be cut into storeys, the best first.

    The largest floors that touch it come first, so that a stair's landings do not cut it.
    """
    if not len(sheets.shapes):
        return []
    beams = _floor_beams(ends, slabs)
    height = np.concatenate([slabs.height, beams[:, :, 2].min(axis=1)])
    level = clusters(np.zeros(len(height), np.intp), height, TOUCH)
    size = np.bincount(level, np.concatenate([shapely.area(slabs.faces.shapes), lengths(beams)]))[
        level
    ]
    lines = lines_of(sheets.diagonals())
    on_slab, slab = touching(lines, slabs.faces.shapes, GAP)
    on_beam, beam = touching(lines, lines_of(beams), DEEPEST_FLOOR)
    floor = np.concatenate([slab, len(slabs.height) + beam])
    of_sheet = by_group(np.concatenate([on_slab, on_beam]))
    tops, of_plane = surfaces.storeys.heights()[1], by_group(surfaces.storeys.plane)
    result = []
    for number, plane in enumerate(sheets.plane.tolist()):
        near = floor[of_sheet.get(number, [])]
        near = near[first_in(level[near], -height[near])]
        drawn = height[near[np.lexsort((-height[near], -size[near].round(3)))]]
        result.append(np.concatenate([drawn, np.unique(tops[of_plane.get(plane, [])])]))
    return result


def _floor_beams(ends: Floats, slabs: Slabs) -> Floats:
    """The level members, less the purlins and ridges, which a gable carries at any height."""
    slope = slopes(ends)
    beams, rafters = ends[slope <= GENTLE], ends[(slope > GENTLE) & (slope <= STEEP)]
    in_roof = np.zeros(len(beams), bool)
    if slabs.is_sloping.any():
        slab, beam = slabs.through(beams.mean(axis=1))
        in_roof[beam[slabs.is_sloping[slab]]] = True
    beam, rafter = touching(lines_of(beams), lines_of(rafters), TOUCH)
    z, (low, high) = beams[beam, 0, 2], rafters[rafter, :, 2].T
    in_roof |= flags(len(beams), beam[(z > low + LEVEL_DEPTH) & (z <= high + GAP)])
    return np.asarray(beams[~in_roof])


def _storeys(whole: shapely.Polygon, floors: Floats) -> list[tuple[shapely.Polygon, Floats]]:
    """Each strip of a sheet of wall. What no strip covers, such as a lower wing, is cut anew."""
    found, waiting = [], [whole]
    while waiting:
        sheet = waiting.pop()
        left, foot, right, head = sheet.bounds
        cuts = _cuts(sheet, floors)
        heights = np.concatenate([[foot], cuts, [head + HEADROOM]])
        under = np.maximum(cuts - LEVEL_DEPTH, foot)
        bands = shapely.box([left - 1], under, [right + 1], cuts - TOUCH)
        slices = shapely.intersection(sheet, bands)
        parts, cut = shapely.get_parts(slices, return_index=True)
        start, _, stop, _ = shapely.bounds(parts).T
        sizes = np.column_stack([start, stop, heights[cut], heights[cut + 1], heights[cut + 2]])
        sizes = sizes[(stop - start > _SHORTEST) & (shapely.area(parts) > HAIR)]
        if len(sizes):
            found += [(sheet, row) for row in sizes]
            taken = shapely.box(sizes[:, 0] - HAIR, sizes[:, 2], sizes[:, 1] + HAIR, sizes[:, 4])
            rest = polygons_in(shapely.difference(sheet, shapely.union_all(taken)))
            waiting += [part for part in rest if part.bounds[2] - part.bounds[0] > 2 * GAP]
    return found


def _cuts(sheet: shapely.Polygon, floors: Floats) -> Floats:
    """Heights at least a storey apart: of floors first, and then of the sheet's own flat tops.

    With neither, as in a gable, it is the lowest shoulder or else the least height of a storey.
    """
    _, foot, _, head = sheet.bounds
    sides = sides_of(np.array([shapely.orient_polygons(shapely.Polygon(sheet.exterior))]))[0]
    run, rise = (sides[:, 1] - sides[:, 0]).T
    # Going anticlockwise, the tops are the sides that run backwards.
    tops = sides[run < -TOUCH, :, 1].min(axis=1)
    is_flat = ((abs(rise) <= TOUCH) & (run < -2 * GAP))[run < -TOUCH]
    cuts: list[float] = []
    drawn = floors[(floors > foot + LEVEL_DEPTH) & (floors < head + GAP)]
    for height in (*drawn, *np.sort(tops[is_flat & (tops >= foot + HEADROOM)])):
        if all(abs(height - other) >= HEADROOM - TOUCH for other in cuts):
            cuts.append(height)
    if not cuts and head >= foot + HEADROOM:
        cuts.append(max(tops.min(initial=head), foot + HEADROOM))
    return np.sort(cuts)


def _tops(strips: _Strips, axes: Floats) -> Floats:
    corners = strips.sizes[:, [0, 3, 1, 3]].reshape(-1, 2)
    faces = Faces(strips.sheets, strips.plane, axes)
    return (
        faces.in_space(np.repeat(np.arange(len(strips.plane)), 2), corners)
        .reshape(-1, 2, 3)
        .round(DECIMALS)
    )


def _between_cross_walls(strips: _Strips, axes: Floats) -> _Strips:
    tops, (left, right, beneath, top, _) = _tops(strips, axes), strips.sizes.T
    one, other = touching(lines_of(tops), lines_of(tops), GAP)
    shared = np.minimum(top[one], top[other]) - np.maximum(beneath[one], beneath[other])
    heading = headings(tops)
    square = across(heading)[other]
    sine = dot(heading[one], square)
    crosses = (shared > (top - beneath)[one] / 2) & (abs(sine) > CROSSING)
    one, other, square, sine = (each[crosses] for each in (one, other, square, sine))
    at = left[one] + dot(tops[other, 0, :2] - tops[one, 0, :2], square) / sine
    inner = (at > left[one] + 2 * GAP) & (at < right[one] - 2 * GAP)
    one, at = one[inner], at[inner]
    first = first_in(clusters(one, at, 2 * GAP), at)
    every = np.arange(len(left))
    strip, at = np.concatenate([every, one[first], every]), np.concatenate([left, at[first], right])
    order = np.lexsort((at, strip))
    strip, at = strip[order], at[order]
    is_piece = strip[1:] == strip[:-1]
    strip = strip[1:][is_piece]
    sizes = np.column_stack([at[:-1][is_piece], at[1:][is_piece], strips.sizes[strip, 2:]])
    return _Strips(strips.sheets[strip], strips.plane[strip], sizes)


def _extent(strips: _Strips) -> tuple[Floats, Floats]:
    """How far down and up each wall reaches from its top, short of the next floors."""
    left, right, beneath, top, above = strips.sizes.T
    boxes = shapely.box(left + TOUCH / 2, beneath, right - TOUCH / 2, above)
    parts, wall = shapely.get_parts(shapely.intersection(strips.sheets, boxes), return_index=True)
    _, low, _, high = shapely.bounds(parts).T
    at_top = (high >= top[wall] - LEVEL_DEPTH) & (low < top[wall])
    bottom = lowest(wall[at_top], low[at_top], len(top))
    crest = highest(wall[at_top], high[at_top], len(top))
    bottom = np.where(np.isfinite(bottom), bottom, beneath)
    return np.minimum(bottom, top - _SHORTEST), np.maximum(crest, top)
