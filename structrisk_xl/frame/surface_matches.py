"""Which walls and slab panels a file's elements, or a table's rows, are part of."""

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.graphs import (
    Pairs,
    by_group,
    distinct_rows,
    entries,
    flags,
    joined,
    relation,
)
from structrisk_xl.frame.joints import GAP, LEVEL_DEPTH, TOUCH, headings, lengths
from structrisk_xl.frame.polygons import (
    HAIR,
    across,
    covering,
    inner_points,
    lines_of,
    points_of,
    touching,
)
from structrisk_xl.frame.rows import Rows
from structrisk_xl.frame.surfaces import Elements

_FARTHEST = 10.0
"""From the middle of a panel that is partly without slab to the element that names it, in m."""


def made_of(geometry: Geometry, elements: Elements) -> Pairs:
    """Each wall and panel, with each element that has a share in it."""
    solid, is_wall = ~elements.is_opening, elements.faces.are_walls()
    upright = np.flatnonzero(solid & is_wall)
    wall, in_wall = _walls_in(geometry, elements.faces.take(upright).diagonals() - geometry.origin)
    panel, in_panel = _panels_in(geometry, elements, np.flatnonzero(solid & ~is_wall))
    return joined(
        (geometry.wall_members[wall], upright[in_wall]), (geometry.panel_members[panel], in_panel)
    )


def _walls_in(geometry: Geometry, diagonals: Floats) -> Pairs:
    """Walls and upright rectangles that overlap by half the smaller, both along and up.

    A rectangle that is exactly one wall goes with no other.
    """
    walls = geometry.walls
    first, place = distinct_rows(diagonals[:, :, :2].reshape(-1, 4).round(3))
    wall, line = touching(lines_of(walls.ends), lines_of(diagonals[first]), 2 * TOUCH)
    offset = diagonals[first[line], :, :2] - walls.ends[wall, :1, :2]
    heading, length = headings(walls.ends)[wall], lengths(walls.ends)[wall]
    along, aside = (np.einsum("ikj,ij->ik", offset, way) for way in (heading, across(heading)))
    in_line = _share_half(along, 0 * length, length) & (abs(aside).max(axis=1) <= GAP)
    shape = (len(walls.top), len(first))
    at_place = relation(place, np.arange(len(place)), (len(first), len(place)))
    wall, element = entries(relation(wall[in_line], line[in_line], shape) @ at_place)
    level = _share_half(diagonals[element, :, 2], walls.bottom[wall], walls.top[wall])
    wall, element = wall[level], element[level]
    own = np.column_stack([walls.ends.mean(axis=1)[:, :2], (walls.bottom + walls.top) / 2])
    same = abs(own[wall] - diagonals[element].mean(axis=1)).max(axis=1) <= HAIR
    same &= abs(lengths(walls.ends)[wall] - lengths(diagonals[element, :, :2])) <= HAIR
    same &= abs(walls.top[wall] - diagonals[element, 1, 2]) <= HAIR
    chosen = same | ~flags(len(diagonals), element[same])[element]
    return wall[chosen], element[chosen]


def _share_half(ends: Floats, low: Floats, high: Floats) -> Bools:
    shared = np.ptp(ends.clip(low[:, None], high[:, None]), axis=1)
    return np.asarray(shared >= np.minimum(np.ptp(ends, axis=1), high - low) / 2 - HAIR)


def _panels_in(geometry: Geometry, elements: Elements, flat: Ints) -> Pairs:
    """Panels and elements on one level where either has the other's middle; or else the nearest."""
    bays, slabs, levels = geometry.bays, geometry.slabs, geometry.levels
    middles = elements.faces.in_space(flat, elements.middles[flat]) - geometry.origin
    heights, which = np.unique(middles[:, 2], return_inverse=True)
    level = levels.nearest(heights, LEVEL_DEPTH + TOUCH)[which]
    sloping = np.flatnonzero(elements.faces.axes[elements.faces.plane[flat], 1:, 2].any(axis=1))
    slab, point = slabs.through(middles[sloping])
    on_slope = slabs.is_sloping[slab]
    level[sloping[point[on_slope]]] = levels.of_slab[slab[on_slope]]
    panels, of_level, found = bays.shapes[bays.has_slab], by_group(level), []
    for number, here in by_group(bays.level[bays.has_slab]).items():
        if (own := of_level.get(number)) is None:
            continue
        tree = shapely.STRtree(elements.faces.shapes[flat[own]])
        inner = points_of(inner_points(panels[here]) + geometry.origin[:2])
        panel, element = joined(
            tuple(tree.query(inner, "intersects")), covering(panels[here], middles[own])
        )
        none = np.flatnonzero(~flags(len(here), panel))
        lone, nearest = tree.query_nearest(inner[none], max_distance=_FARTHEST, all_matches=False)
        found += [(here[panel], flat[own[element]]), (here[none[lone]], flat[own[nearest]])]
    return entries(relation(*joined(*found), (len(panels), len(elements.given))))


def marked_panels(geometry: Geometry, rows: Rows) -> Pairs:
    """A slab's row with both its points in one place stands for the panel there."""
    bays, marks = geometry.bays, np.flatnonzero(rows.is_mark)
    points, panels = rows.ends[marks, 0] - geometry.origin, np.flatnonzero(bays.has_slab)
    of_level, found = by_group(bays.level[panels]), []
    for level, here in by_group(geometry.levels.nearest(points[:, 2])).items():
        if (own := of_level.get(level)) is not None:
            panel, mark = covering(bays.shapes[panels[own]], points[here])
            found.append((marks[here[mark]], geometry.panel_members[own[panel]]))
    return joined(*found)
