"""The bays of one level, in plan."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import shapely

from structrisk_xl.arrays import Floats, Ints
from structrisk_xl.frame.graphs import Pairs, by_group, flags, joined, places_in_runs
from structrisk_xl.frame.joints import GAP, TOUCH, headings, lengths
from structrisk_xl.frame.polygons import (
    HAIR,
    Shape,
    Shapes,
    beside,
    clipped,
    enclosed_by,
    grown,
    lines_of,
    points_of,
    polygons_in,
    sides_of,
    split_by_nearest,
    tidied,
    touches_any,
    touching,
    trimmed,
)
from structrisk_xl.frame.slab_edges import Floor, assumed_edges, is_sliver
from structrisk_xl.models.area import BAY_RATIO

SLIVER = 0.02
"""An overlap below this share of a bay comes from inexact coordinates."""


class Outline(IntEnum):
    """What bounds a bay."""

    BEAMS = 0
    COLUMNS = 1
    ASSUMED = 2
    SLAB = 3
    OPENING = 4


@dataclass(frozen=True)
class Plan:
    shapes: Shapes
    outline: Ints
    rests_on: Pairs
    """Beam and bay."""


def find_outlines(floor: Floor) -> Plan:
    """The areas that beams and walls enclose, those between columns and free ends, and the slab."""
    shapes, edges = floor.enclosed, assumed_edges(floor)
    if len(edges):
        shapes = enclosed_by(lines_of(np.concatenate([floor.lines, edges])))
    assumed = flags(len(shapes), beside(edges, shapes)[1])
    outline = np.where(assumed, Outline.COLUMNS, Outline.BEAMS)
    cover = np.zeros(len(shapes))
    cover[assumed] = covered_share(shapes[assumed], floor.slab)
    outline[cover > 0.5] = Outline.SLAB
    bare = np.flatnonzero(assumed & (cover < SLIVER))
    bare = bare[~touches_any(shapely.point_on_surface(shapes[bare]), floor.enclosed, 0)]
    # Such a face is a courtyard in a slab, unless a post with no other floor stands at it.
    needed = touches_any(shapes[bare], points_of(floor.posts[floor.loose]))
    empty = bare[(~needed & (not floor.slab.is_empty)) | is_sliver(shapes[bare])]
    shapes, outline = _with_overhangs(np.delete(shapes, empty), np.delete(outline, empty), floor)
    return Plan(shapes, outline, beside(floor.lines, shapes))


def covered_share(shapes: Shapes, slab: Shape) -> Floats:
    return np.asarray(shapely.area(clipped(shapes, grown(slab, HAIR))) / shapely.area(shapes))


def with_strips(plan: Plan, beams: Floats, lone: Ints, spans: Floats) -> Plan:
    """Give the `lone` beams, which bound no bay, what a schedule assumes: L/2 on each side."""
    strips = np.asarray(
        shapely.buffer(lines_of(beams[lone]), spans * BAY_RATIO(), cap_style="flat")
    )
    met = plan.shapes[np.unique(shapely.STRtree(plan.shapes).query(strips)[1])]
    faces = enclosed_by(shapely.boundary(np.concatenate([strips, met])))
    inner = shapely.point_on_surface(faces)
    face, strip = shapely.STRtree(strips).query(inner, "within")
    free = ~flags(len(faces), shapely.STRtree(met).query(inner, "within")[0])[face]
    new, number = np.unique(face[free], return_inverse=True)
    return Plan(
        np.concatenate([plan.shapes, faces[new]]),
        np.concatenate([plan.outline, np.full(len(new), Outline.ASSUMED)]),
        joined(plan.rests_on, (lone[strip[free]], len(plan.shapes) + number)),
    )


def _with_overhangs(shapes: Shapes, outline: Ints, floor: Floor) -> tuple[Shapes, Ints]:
    """Each point of slab outside the bays joins the nearest. A slab beside none is its own bay."""
    if floor.slab.is_empty:
        return shapes, outline
    left = polygons_in(shapely.difference(floor.slab, shapely.coverage_union_all(shapes)))
    left = left[shapely.area(left) > shapely.length(left) * 2 * HAIR]
    sides, bay = sides_of(shapes)
    piece, side = touching(left, trimmed(sides), 3 * HAIR)
    shapes = shapes.copy()
    for number, here in by_group(piece).items():
        points, owner = _from_both_ends(sides[side[here]])
        close = shapely.dwithin(left[number], points_of(points), 1 + GAP)
        parts, joins = split_by_nearest(left[number], points[close], bay[side[here]][owner[close]])
        grows = np.unique(joins)
        # The parts meet their bays only to within rounding, so they are made to overlap first.
        owner = np.append(joins, grows)
        order = np.argsort(owner)
        parts = grown(np.append(parts, shapes[grows]), HAIR)[order]
        whole = shapely.geometrycollections(parts, indices=np.searchsorted(grows, owner[order]))
        shapes[grows] = tidied(grown(shapely.buffer(whole, 0), -HAIR))
    alone = np.delete(left, piece)
    return np.concatenate([shapes, alone]), np.append(outline, np.full(len(alone), Outline.SLAB))


def _from_both_ends(sides: Floats) -> tuple[Floats, Ints]:
    """Points a metre apart on lines. They mirror each other at corners, so splits are exact."""
    count = np.tile(np.ceil(lengths(sides) / 2), 2).astype(np.intp)
    rays = np.concatenate([sides, sides[:, ::-1]])
    ray = np.repeat(np.arange(len(rays)), count)
    along = places_in_runs(count) + np.minimum(TOUCH, lengths(rays) / 3)[ray]
    return rays[ray, 0] + along[:, None] * headings(rays)[ray], ray % len(sides)
