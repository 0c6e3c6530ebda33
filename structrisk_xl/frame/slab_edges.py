"""The edges of bays where there is no beam: lines between neighbouring columns and free ends."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import Delaunay, cKDTree

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import distinct_rows, first_in, flags, matches, near
from structrisk_xl.frame.joints import GAP, TOUCH, dot, headings, lengths
from structrisk_xl.frame.polygons import (
    HAIR,
    Shape,
    Shapes,
    beside,
    enclosed_by,
    grown,
    lines_of,
    points_of,
    touches_any,
    touching,
    trimmed,
)

MAX_SLAB_SPAN = 20.0
"""A floor is not assumed between columns farther apart than this with no beam, in m."""
_NARROW_ANGLE = 80.0
_APART = 0.257
"""Points on a wall keep this share of their span apart. It is odd, so that no grid ties."""
_CLEAR_OF_BEAM = np.cos(np.radians(50))


@dataclass(frozen=True)
class Floor:
    """One level in plan. Its posts are the points from which a slab's edge can run."""

    lines: Floats
    """The beams and the tops of the walls."""
    is_wall: Bools
    enclosed: Shapes
    slab: Shape
    posts: Floats
    is_tip: Bools
    """Of each post: the free end of a beam."""
    stands_free: Bools
    """A column with no cross beam, or the end or the corner of a wall."""
    implies_floor: Bools
    """Floor is assumed around it if it has none."""

    @cached_property
    def loose(self) -> Bools:
        """The posts that have no floor unless one is assumed."""
        floors = np.append(self.enclosed, grown(self.slab, TOUCH))
        return self.implies_floor & ~touches_any(points_of(self.posts), floors)


def assumed_edges(floor: Floor) -> Floats:
    """Lines between neighbouring posts that no beam joins.

    Outside the enclosed bays a line must lie in the slab, or one of its posts must border no bay,
    so that the notch of a U-shaped plan stays open. Inside, a line divides a bay along a row of
    columns that has no beam.
    """
    has_surfaces = floor.is_wall.any() or not floor.slab.is_empty
    if not (has_surfaces or floor.loose.any() or floor.stands_free.sum() > 1):
        return np.empty((0, 2, 2))
    opposite = _opposite_points(floor)
    points = np.concatenate([floor.posts, opposite])
    loose, free = (np.pad(each, (0, len(opposite))) for each in (floor.loose, floor.stands_free))
    tips = np.flatnonzero(floor.is_tip & floor.loose)
    pairs = np.concatenate([_neighbours(points), tips[_neighbours(points[tips])]])
    pairs = pairs[distinct_rows(pairs)[0]]
    length = lengths(points[pairs])
    pairs = pairs[(length > TOUCH) & (length <= MAX_SLAB_SPAN + TOUCH)]
    pairs = pairs[~touches_any(trimmed(points[pairs]), lines_of(floor.lines))]
    lines = trimmed(points[pairs])
    divides = free[pairs].all(axis=1)
    if has_surfaces:
        divides = free[pairs].any(axis=1) & _clear_of(floor.lines, points, pairs)
    in_slab = shapely.covers(grown(floor.slab, GAP), lines)
    wanted = np.where(
        touches_any(lines, floor.enclosed), divides, loose[pairs].any(axis=1) | in_slab
    )
    return _without_diagonals(floor.lines, points[pairs[wanted]])


def is_sliver(shapes: Shapes) -> Bools:
    """Under about half a metre wide."""
    return np.asarray(shapely.area(shapes) < shapely.length(shapes) / 4)


def _opposite_points(floor: Floor) -> Floats:
    """Where a row of columns runs into a wall: the points on walls that face a free post."""
    free, walls = floor.posts[floor.stands_free], floor.lines[floor.is_wall]
    if not len(free) or not len(walls):
        return np.empty((0, 2))
    wall, post = touching(lines_of(walls), points_of(free), MAX_SLAB_SPAN)
    along = dot(free[post] - walls[wall, 0], headings(walls)[wall])
    points = walls[wall, 0] + along[:, None] * headings(walls)[wall]
    distance = np.linalg.norm(points - free[post], axis=1)
    faces = (along > 0) & (along < lengths(walls)[wall]) & (distance > 2 * GAP)
    faces &= cKDTree(floor.posts).query(points)[0] > distance * _APART
    wall, post, points, distance = (each[faces] for each in (wall, post, points, distance))
    first = np.flatnonzero(
        ~touches_any(trimmed(np.stack([free[post], points], axis=1)), lines_of(floor.lines))
    )
    # A line must pass the wall by a hair, or rounding may leave it just short.
    beyond = points + (points - free[post]) / distance[:, None] * HAIR / 50
    points, distance = beyond[first], distance[first]
    if not len(points):
        return np.empty((0, 2))
    # Of those that crowd together, the one from the nearest post stays.
    one, other = near(points, MAX_SLAB_SPAN * _APART)
    rank = np.argsort(np.argsort(distance.round(6), kind="stable"))
    farther = np.where(rank[one] > rank[other], one, other)
    crowded = np.linalg.norm(points[one] - points[other], axis=1) < distance[farther] * _APART
    return np.asarray(np.delete(points, farther[crowded], axis=0))


def _clear_of(lines: Floats, points: Floats, pairs: Ints) -> Bools:
    """Whether each pair leaves both its posts at a wide angle to every beam and wall there."""
    if not len(lines) or not len(pairs):
        return np.ones(len(pairs), bool)
    rays = np.concatenate([lines, lines[:, ::-1]])
    post, ray = near(points, TOUCH, rays[:, 0])
    ways = np.concatenate([pairs, pairs[:, ::-1]])
    way, found = matches(ways[:, 0], post)
    acute = dot(headings(points[ways])[way], headings(rays)[ray[found]]) > _CLEAR_OF_BEAM
    return ~flags(len(pairs), way[acute] % len(pairs))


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


def _without_diagonals(beams: Floats, edges: Floats) -> Floats:
    """Drop the longest inner edge of each triangle, which on a skew grid would halve a bay, and of
    each sliver, which would shield the member beside it."""
    if not len(edges):
        return edges
    faces = enclosed_by(lines_of(np.concatenate([beams, edges])))
    edge, face = beside(edges, faces)
    triangle = shapely.get_num_coordinates(shapely.simplify(faces, TOUCH)) <= 4
    inner = (triangle | is_sliver(faces))[face] & (np.bincount(edge)[edge] > 1)
    edge, face = edge[inner], face[inner]
    return np.delete(edges, edge[first_in(face, -lengths(edges)[edge])], axis=0)
