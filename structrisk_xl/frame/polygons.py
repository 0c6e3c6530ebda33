"""Plane geometry over whole arrays of shapes."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.spatial import Voronoi, cKDTree

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import Pairs, distinct_rows, first_in, flags, groups
from structrisk_xl.frame.joints import GAP, LEVEL_DEPTH, TOUCH, dot, headings, lengths

Shape: TypeAlias = Any
"""One shapely geometry, which may be empty or have several parts."""
Shapes: TypeAlias = NDArray[Any]

HAIR = 0.005
"""Lines closer than this in plan coincide, in m."""
DECIMALS = 8
"""Of a coordinate in m. Beyond them is only the noise of arithmetic."""
_IN_LINE = np.cos(np.radians(2))


def lines_of(ends: Floats) -> Shapes:
    """In plan."""
    return np.asarray(shapely.linestrings(ends[:, :, :2]))


def points_of(places: Floats) -> Shapes:
    """In plan."""
    return np.asarray(shapely.points(places[:, :2]))


def polygons_in(shape: Any) -> Shapes:
    """The polygons among the parts of a shape, or of several, without any of no width."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return np.asarray(parts[shapely.area(parts) > shapely.length(parts) * HAIR / 4])


def enclosed_by(lines: Shapes) -> Shapes:
    return polygons_in(shapely.polygonize([shapely.union_all(lines)]))


def touching(things: Shapes, shapes: Shapes, reach: float = HAIR) -> Pairs:
    thing, shape = shapely.STRtree(shapes).query(things, "dwithin", reach)
    return thing, shape


def covering(shapes: Shapes, points: Floats) -> Pairs:
    """Each shape, with the points in it or on its edge."""
    shape, point = shapely.STRtree(points_of(points)).query(shapes, "intersects")
    return shape, point


def touches_any(things: Shapes, shapes: Shapes, reach: float = HAIR) -> Bools:
    return flags(len(things), touching(things, shapes, reach)[0])


def beside(ends: Floats, shapes: Shapes, reach: float = HAIR) -> Pairs:
    """Lines and the shapes that they run along or through, not merely meet at a corner."""
    return touching(trimmed(ends), shapes, reach)


def alongside(ends: Floats, shapes: Shapes) -> Pairs:
    """The same for lines that may be a small gap away from the shapes."""
    bands = shapely.buffer(trimmed(ends, LEVEL_DEPTH), GAP, cap_style="flat")
    line, shape = shapely.STRtree(shapes).query(bands, "intersects")
    return line, shape


def trimmed(ends: Floats, by: float = 2 * TOUCH) -> Shapes:
    plan = ends[:, :, :2]
    cut = np.minimum(lengths(plan) / 3, by)[:, None] * headings(plan)
    return lines_of(plan + np.stack([cut, -cut], axis=1))


def sides_of(shapes: Shapes) -> tuple[Floats, Ints]:
    """The two ends of each side of some polygons, and which of them it belongs to."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    is_side = ring[1:] == ring[:-1]
    return np.stack([points[:-1], points[1:]], axis=1)[is_side], owner[part[ring[1:][is_side]]]


def inner_points(shapes: Shapes) -> Floats:
    """Each shape's centre, or another point in it where the centre is outside."""
    points = shapely.centroid(shapes)
    outside = ~shapely.contains(shapes, points)
    points[outside] = shapely.point_on_surface(shapes[outside])
    return np.asarray(shapely.get_coordinates(points))


def grown(shape: Any, by: float) -> Any:
    """With its corners kept sharp."""
    return shapely.buffer(shape, by, join_style="mitre", mitre_limit=20)


def without_cracks(shape: Shape) -> Shape:
    return tidied(grown(grown(shape, TOUCH / 2), -TOUCH / 2))


def tidied(shape: Shape) -> Shape:
    """In one form however it was drawn or meshed, so that ties are always settled the same way."""
    plain = shapely.simplify(shapely.normalize(shape), 1e-6)
    rounded = shapely.transform(plain, lambda points: points.round(DECIMALS))
    return shapely.normalize(shapely.make_valid(rounded, method="structure", keep_collapsed=False))


def merged_mesh(elements: Shapes) -> Shape:
    """One shape from many with no holes. Shared sides cancel first, which is far quicker."""
    if not len(elements):
        return shapely.Polygon()
    if len(elements) == 1 and elements[0].is_valid:
        return without_cracks(elements[0])
    points, element = shapely.get_coordinates(elements, return_index=True)
    point, _ = pd.factorize(points.round(4).view(np.complex128).ravel())
    start = np.flatnonzero(element[1:] == element[:-1])
    one, other = point[start], point[start + 1]
    local = points - points[0]
    turn = np.bincount(element[start], dot(across(local[start]), local[start + 1]))
    side, _ = pd.factorize(np.minimum(one, other) * len(points) + np.maximum(one, other))
    outer = (np.bincount(side, np.sign(turn[element[start]] * (other - one))) != 0)[side]
    place = np.empty((point.max() + 1, 2))
    place[point] = points
    faces = enclosed_by(lines_of(place[np.column_stack([one, other])[outer]]))
    filled = shapely.STRtree(elements).query(shapely.point_on_surface(faces), "intersects")[0]
    return without_cracks(shapely.union_all(faces[np.unique(filled)]))


def nearest_regions(points: Floats, within: Shape) -> Shapes:
    """For each point, the part of a shape that is nearer to it than to any other point."""
    first, diagram, centre = _voronoi(points, within)
    owner = np.repeat(diagram.ridge_points, 2, axis=1).ravel()
    corner = np.tile(diagram.ridge_vertices, 2).ravel()
    order = np.argsort(owner)[: np.count_nonzero(owner < len(first))]
    present, region = np.unique(owner[order], return_inverse=True)
    corners = shapely.linestrings(diagram.vertices[corner[order]] + centre, indices=region)
    regions = np.full(len(points), shapely.Polygon(), object)
    regions[first[present]] = shapely.convex_hull(corners)
    return clipped(regions, within)


def split_by_nearest(shape: Shape, points: Floats, owner: Ints) -> tuple[Shapes, Ints]:
    """A shape in parts, each with the owner of the points that are nearest to it."""
    first, diagram, centre = _voronoi(points, shape)
    between = np.pad(owner[first], (0, 4), constant_values=-1)[diagram.ridge_points]
    divides = (between[:, 0] != between[:, 1]) & (between >= 0).all(axis=1)
    ridges = lines_of(diagram.vertices[np.array(diagram.ridge_vertices)[divides]] + centre)
    shapely.prepare(shape)
    parts = enclosed_by(np.append(ridges[shapely.intersects(shape, ridges)], shape.boundary))
    inner = shapely.get_coordinates(shapely.point_on_surface(parts))
    inside = shapely.contains_xy(shape, *inner.T)
    return parts[inside], owner[first[cKDTree(points[first]).query(inner[inside])[1]]]


def _voronoi(points: Floats, within: Shape) -> tuple[Ints, Voronoi, Floats]:
    """The distinct points, their diagram with four more, and the origin that it is drawn about."""
    first = distinct_rows(points.round(3))[0]
    low, high = np.reshape(shapely.bounds(within), (2, 2))
    centre = (low + high) / 2
    # Distant points close the regions of the outermost ones.
    size = 10 * max(abs(points - centre).max(), (high - low).max(), 1)
    far = size * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    return first, Voronoi(np.concatenate([points[first] - centre, far])), centre


def clipped(shapes: Shapes, within: Shape) -> Shapes:
    shapely.prepare(within)
    result, crossing = shapes.copy(), ~shapely.covers(within, shapes)
    result[crossing] = shapely.intersection(shapes[crossing], within)
    return result


def straight_runs(ends: Floats, reach: float) -> tuple[Ints, Floats]:
    """A number shared by lines that continue or overlap each other in plan, within `reach` of one
    straight line; and for each number a point on that line and its heading."""
    first, which = distinct_rows(ends[:, :, :2].reshape(-1, 4).round(3))
    plan = ends[first, :, :2]
    one, other = touching(lines_of(plan), lines_of(plan), reach)
    in_line = abs(dot(headings(plan)[one], headings(plan)[other])) > _IN_LINE
    run = groups(len(plan), one[in_line], other[in_line])
    start, heading = _axes(plan, run)[run].transpose(1, 0, 2)
    off_line = abs(np.einsum("ikj,ij->ik", plan - start[:, None], across(heading))).max(axis=1)
    # The facets of a gentle curve continue each other, but are not one straight line.
    curved = flags(len(plan), run[off_line > 1.5 * reach])[run]
    run = np.unique(np.where(curved, len(plan) + np.arange(len(plan)), run), return_inverse=True)[1]
    return run[which], _axes(plan, run)


def across(heading: Floats) -> Floats:
    return np.asarray(heading[:, ::-1] * [-1, 1])


def _axes(plan: Floats, run: Ints) -> Floats:
    """Along the longest lines of each run, heading the same way whichever end they start from."""
    longest = first_in(run, -lengths(plan).round(3))
    heading = headings(plan[longest])
    heading *= np.where(heading @ [0.9, 0.1] < 0, -1, 1)[:, None]
    points, owner = plan.reshape(-1, 2), np.repeat(run, 2)
    offset = points - plan[longest, 0][owner]
    along = dot(offset, heading[owner])
    # Its two outermost points fix a run's heading better than one short element does.
    aside = abs(dot(offset, across(heading)[owner])) > TOUCH + abs(along) / 500
    start, end = (points[first_in(owner, aside, sign * along)] for sign in (1, -1))
    return np.stack([start, headings(np.stack([start, end], axis=1))], axis=1)
