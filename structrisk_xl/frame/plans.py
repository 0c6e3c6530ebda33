"""The bays of one level, in plan."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import Delaunay

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import Pairs, distinct_rows, first_in, flags, joined
from structrisk_xl.frame.joints import TOUCH, headings, lengths
from structrisk_xl.models.area import BAY_RATIO

Shapes: TypeAlias = NDArray[Any]

MAX_SLAB_SPAN = 20.0
"""A floor is not assumed between columns farther apart than this with no beam, in m."""
HAIR = 0.005
"""Lines closer than this in plan coincide, in m."""
_NARROW_ANGLE = 80.0


class Outline(IntEnum):
    """What bounds a bay."""

    BEAMS = 0
    COLUMNS = 1
    ASSUMED = 2


@dataclass(frozen=True)
class Posts:
    """The points of a level from which a slab's edge can run: column heads and free beam ends."""

    points: Floats
    is_tip: Bools
    lacks_cross_beam: Bools


@dataclass(frozen=True)
class Plan:
    shapes: Shapes
    outline: Ints
    rests_on: Pairs
    """Beam and bay."""


def find_bays(beams: Floats, posts: Posts) -> Plan:
    """The areas that `beams` enclose, and those between their free ends and between columns."""
    lines = np.asarray(shapely.linestrings(beams))
    shapes = _faces(lines)
    edges = _slab_edges(posts, lines, shapes)
    if len(edges):
        edges = _without_diagonals(lines, edges)
        shapes = _faces(np.concatenate([lines, shapely.linestrings(edges)]))
    outline = np.where(flags(len(shapes), beside(edges, shapes)[1]), Outline.COLUMNS, Outline.BEAMS)
    return Plan(shapes, outline, beside(beams, shapes))


def with_strips(plan: Plan, beams: Floats, lone: Ints, spans: Floats) -> Plan:
    """Give the `lone` beams, which bound no bay, what a schedule assumes: L/2 on each side."""
    lines = shapely.linestrings(beams[lone])
    strips = np.asarray(shapely.buffer(lines, spans * BAY_RATIO(), cap_style="flat"))
    met = plan.shapes[np.unique(shapely.STRtree(plan.shapes).query(strips)[1])]
    faces = _faces(shapely.boundary(np.concatenate([strips, met])))
    inner = shapely.point_on_surface(faces)
    face, strip = shapely.STRtree(strips).query(inner, "within")
    free = ~flags(len(faces), shapely.STRtree(met).query(inner, "within")[0])[face]
    new, number = np.unique(face[free], return_inverse=True)
    return Plan(
        np.concatenate([plan.shapes, faces[new]]),
        np.concatenate([plan.outline, np.full(len(new), Outline.ASSUMED)]),
        joined(plan.rests_on, (lone[strip[free]], len(plan.shapes) + number)),
    )


def enclosed_by(beams: Floats, points: Floats) -> Bools:
    faces = _faces(np.asarray(shapely.linestrings(beams)))
    return flags(len(points), touching(np.asarray(shapely.points(points)), faces)[0])


def touching(things: Shapes, shapes: Shapes, reach: float = HAIR) -> Pairs:
    thing, shape = shapely.STRtree(shapes).query(things, "dwithin", reach)
    return thing, shape


def _faces(lines: Shapes) -> Shapes:
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
    return faces[shapely.area(faces) > shapely.length(faces) * HAIR / 4]


def beside(lines: Floats, shapes: Shapes) -> Pairs:
    """Lines and the shapes that they run along or through, not merely meet at a corner."""
    return touching(_trimmed(lines), shapes)


def _trimmed(lines: Floats) -> Shapes:
    cut = np.minimum(lengths(lines) / 3, 2 * TOUCH)[:, None] * headings(lines)
    return np.asarray(shapely.linestrings(lines + np.stack([cut, -cut], axis=1)))


def _slab_edges(posts: Posts, beams: Shapes, enclosed: Shapes) -> Floats:
    """Lines between neighbouring posts that no beam joins.

    Outside the enclosed bays one of the two must border no bay, so that the notch of a U-shaped
    plan stays open. Inside, they divide a bay along a line of columns that has no beam.
    """
    points = posts.points
    loose = ~flags(len(points), touching(np.asarray(shapely.points(points)), enclosed)[0])
    if not loose.any() and posts.lacks_cross_beam.sum() < 2:
        return np.empty((0, 2, 2))
    tips = np.flatnonzero(posts.is_tip & loose)
    pairs = np.concatenate([_neighbours(points), tips[_neighbours(points[tips])]])
    pairs = pairs[distinct_rows(pairs)[0]]
    pairs = pairs[loose[pairs].any(axis=1) | posts.lacks_cross_beam[pairs].all(axis=1)]
    length = lengths(points[pairs])
    pairs = pairs[(length > TOUCH) & (length <= MAX_SLAB_SPAN + TOUCH)]
    lines = _trimmed(points[pairs])
    inside = flags(len(pairs), touching(lines, enclosed)[0])
    wanted = np.where(inside, posts.lacks_cross_beam[pairs].all(axis=1), loose[pairs].any(axis=1))
    clear = ~flags(len(pairs), touching(lines, beams)[0])
    return np.asarray(points[pairs[wanted & clear]])


def _neighbours(points: Floats) -> Ints:
    """Delaunay's edges less the longest of each triangle, which on a grid leaves the grid lines.

    On the outline, one that faces a narrow angle is kept: it is no diagonal across a notch.
    """
    if len(points) < 2:
        return np.empty((0, 2), np.intp)
    # Three distant corners let points in a straight line be triangulated too.
    far = 20 * (np.ptp(points) + 1) * np.array([[-1, -1], [1, -1], [0, 1]])
    everything = np.concatenate([points - points.mean(axis=0), far])
    sides = np.sort(Delaunay(everything).simplices[:, [[0, 1], [1, 2], [2, 0]]], axis=2)
    length = np.linalg.norm(everything[sides[..., 0]] - everything[sides[..., 1]], axis=2)
    longest = (np.arange(3) == length.argmax(axis=1)[:, None]).ravel()
    pairs = sides.reshape(-1, 2).astype(np.intp)
    first, which = distinct_rows(pairs)
    a, b, c = np.sort(length, axis=1).T
    narrow = np.repeat(a**2 + b**2 - c**2 > 2 * a * b * np.cos(np.radians(_NARROW_ANGLE)), 3)
    outside = np.repeat((sides >= len(points)).any(axis=(1, 2)), 3)
    longest &= ~(narrow & ~outside & flags(len(first), which[outside])[which])
    kept: Ints = pairs[first[~flags(len(first), which[longest])]]
    return kept[kept[:, 1] < len(points)]


def _without_diagonals(beams: Shapes, edges: Floats) -> Floats:
    """Drop the longest inner edge of each triangle: on a skew grid it would halve a bay."""
    faces = _faces(np.concatenate([beams, shapely.linestrings(edges)]))
    edge, face = beside(edges, faces)
    triangle = shapely.get_num_coordinates(shapely.simplify(faces, TOUCH)) <= 4
    inner = triangle[face] & (np.bincount(edge)[edge] > 1)
    edge, face = edge[inner], face[inner]
    return np.delete(edges, edge[first_in(face, -lengths(edges)[edge])], axis=0)
