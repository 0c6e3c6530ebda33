"""Walls, slabs and openings as shapes in their own planes, with their meshes merged."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import (
    NONE,
    by_group,
    clusters,
    distinct_rows,
    first_in,
    highest,
    lowest,
)
from structrisk_xl.frame.joints import PLUMB, TOUCH, dot
from structrisk_xl.frame.polygons import (
    Shape,
    Shapes,
    across,
    inner_points,
    merged_mesh,
    polygons_in,
    straight_runs,
    without_cracks,
)
from structrisk_xl.reading.structure import Surface

_SMALLEST = 1e-4
"""The area of an outline that is more than a line, in m²."""


@dataclass(frozen=True)
class Faces:
    """Flat shapes in space. A wall's two coordinates run along it and up; a slab's are X and Y."""

    shapes: Shapes
    plane: Ints
    axes: Floats
    """For each plane, its origin and the step in space for each of the two coordinates."""

    def take(self, chosen: Ints | Bools) -> "Faces":
        return Faces(self.shapes[chosen], self.plane[chosen], self.axes)

    def in_space(self, face: Ints, points: Floats) -> Floats:
        origin, first, second = self.axes[self.plane[face]].transpose(1, 0, 2)
        return np.asarray(origin + points[:, :1] * first + points[:, 1:2] * second)

    def heights(self) -> tuple[Floats, Floats]:
        """The lowest and the highest point of each."""
        points, face = shapely.get_coordinates(self.shapes, return_index=True)
        z, count = self.in_space(face, points)[:, 2], len(self.shapes)
        return lowest(face, z, count), highest(face, z, count)

    def are_walls(self) -> Bools:
        return np.asarray((self.axes[self.plane, 2, :2] == 0).all(axis=1))


@dataclass(frozen=True)
class Surfaces:
    elements: Faces
    """Each outline as it was given, the file's and then the rows'."""
    given: Ints
    """Each element's place in that list, which may also hold outlines with no area."""
    middles: Floats
    """A point inside each element."""
    is_opening: Bools
    is_row: Bools
    solids: Faces
    """The walls, less their openings, and the slabs."""
    of_file: Faces
    """The same without the rows."""
    openings: Faces
    """In the floors."""

    @property
    def has_all_slabs(self) -> bool:
        """A model file that has slabs shows where its floors are. A few typed rows need not."""
        return not self.of_file.are_walls().all()

    def merged(self, origin: Floats) -> list[Surface]:
        """The file's surfaces in few outlines, which give the same frame again."""
        result: list[Surface] = []
        for faces, is_opening in ((self.of_file, False), (self.openings, True)):
            words = np.where(faces.are_walls(), "wall", "opening" if is_opening else "slab")
            for face, shape in enumerate(shapely.orient_polygons(faces.shapes)):
                points = _one_outline(shape)
                corners = faces.in_space(np.full(len(points), face), points) + origin
                result.append(Surface(f"{words[face]} {len(result) + 1}", corners, is_opening))
        return result


def merge_surfaces(
    of_file: Sequence[Surface], of_rows: Sequence[Surface], origin: Floats
) -> Surfaces:
    """`origin` is subtracted from every coordinate."""
    surfaces = [*of_file, *of_rows]
    elements, given, middles = _in_planes(surfaces, origin)
    is_opening = np.array([each.is_opening for each in surfaces], bool)[given]
    is_row, is_wall = given >= len(of_file), elements.are_walls()
    shapes: dict[str, dict[int, Shape]] = {"file": {}, "all": {}, "openings": {}}
    for plane, here in by_group(elements.plane).items():
        holes = _merged(elements.shapes[here[is_opening[here]]])
        solid = _merged(elements.shapes[here[~is_opening[here] & ~is_row[here]]])
        rows = elements.shapes[here[is_row[here]]]
        if is_wall[here[0]]:
            solid = shapely.difference(solid, holes)
            rows = rows[~_already_in(solid, rows)]
        else:
            shapes["openings"][plane] = holes
        shapes["file"][plane] = shapes["all"][plane] = solid
        if len(rows):
            shapes["all"][plane] = without_cracks(shapely.union(solid, _merged(rows)))
    solids, in_file, openings = (
        _faces(shapes[key], elements.axes) for key in ("all", "file", "openings")
    )
    return Surfaces(elements, given, middles, is_opening, is_row, solids, in_file, openings)


def _merged(shapes: Shapes) -> Shape:
    if len(shapes) == 1 and shapes[0].is_valid:
        return shapely.simplify(shapes[0], 1e-6)
    return merged_mesh(shapes)


def _already_in(wall: Shape, rows: Shapes) -> Bools:
    """A workbook of ours lists the file's walls as rows, which must not fill in their doors."""
    left, _, right, top = shapely.bounds(rows).T
    tops = shapely.box(left + TOUCH / 2, top - 0.5, right - TOUCH / 2, top - TOUCH / 2)
    found = shapely.bounds(shapely.intersection(tops, wall))
    return np.asarray(found[:, 2] - found[:, 0] > right - left - 2 * TOUCH)


def _faces(of_plane: dict[int, Shape], axes: Floats) -> Faces:
    parts = [polygons_in(shape) for shape in of_plane.values()]
    plane = np.repeat(np.array(list(of_plane), np.intp), [len(each) for each in parts])
    return Faces(np.concatenate([np.empty(0, object), *parts]), plane, axes)


def _one_outline(shape: shapely.Polygon) -> Floats:
    """Round the outside, and then to each hole, round it and back again."""
    outer, *holes = (shapely.get_coordinates(ring) for ring in shapely.get_rings(shape))
    return np.concatenate([outer, *(part for hole in holes for part in (hole, outer[:1]))])[:-1]


def _in_planes(surfaces: Sequence[Surface], origin: Floats) -> tuple[Faces, Ints, Floats]:
    """The outlines that have an area, their places in `surfaces`, and a point in each."""
    sizes = np.array([len(each.corners) for each in surfaces], np.intp)
    corners = np.concatenate([np.empty((0, 3)), *(each.corners for each in surfaces)]) - origin
    owner, start = np.repeat(np.arange(len(sizes)), sizes), np.cumsum(sizes) - sizes
    spokes = corners - corners[start[owner]]
    # Each outline's first spoke is zero, so the roll cannot mix two outlines.
    turns = np.cross(spokes, np.roll(spokes, -1, axis=0))
    normal = np.column_stack([np.bincount(owner, axis, len(sizes)) for axis in turns.T])
    size = np.linalg.norm(normal, axis=1)
    has_area = size / 2 > _SMALLEST
    given = np.flatnonzero(has_area)
    if not len(given):
        return Faces(np.empty(0, object), NONE, np.empty((0, 3, 3))), NONE, np.empty((0, 2))
    corners, owner = corners[has_area[owner]], np.repeat(np.arange(len(given)), sizes[given])
    normal = normal[given] / size[given, None]
    is_wall = abs(normal[:, 2]) < np.cos(np.radians(PLUMB))
    plane, axes = np.zeros(len(given), np.intp), np.empty((0, 3, 3))
    for chosen, find in ((is_wall, _wall_planes), (~is_wall, _slab_planes)):
        if chosen.any():
            number = (np.cumsum(chosen) - 1)[owner[chosen[owner]]]
            found, more = find(corners[chosen[owner]], number, normal[chosen])
            plane[chosen], axes = found + len(axes), np.concatenate([axes, more])
    start_point, along = axes[plane[owner], 0], axes[plane[owner], 1]
    on_wall = np.column_stack([dot(corners - start_point, along), corners[:, 2]])
    flat = np.where(is_wall[owner, None], on_wall, corners[:, :2])
    shapes = np.asarray(shapely.polygons(shapely.linearrings(flat, indices=owner)))
    middles = np.column_stack([np.bincount(owner, axis) for axis in flat.T]) / sizes[given, None]
    irregular = sizes[given] > 4
    middles[irregular] = inner_points(shapes[irregular])
    return Faces(shapes, plane, axes), given, middles


def _wall_planes(corners: Floats, owner: Ints, normal: Floats) -> tuple[Ints, Floats]:
    """A wall that leans a little is stood upright under its top."""
    count, heading = len(normal), across(normal[:, :2])
    heading /= np.linalg.norm(heading, axis=1, keepdims=True)
    top = corners[first_in(owner, -corners[:, 2]), :2]
    along = dot(corners[:, :2] - top[owner], heading[owner])
    reach = np.column_stack([lowest(owner, along, count), highest(owner, along, count)])
    plane, lines = straight_runs(top[:, None] + reach[:, :, None] * heading[:, None], TOUCH)
    axes = np.zeros((len(lines), 3, 3))
    axes[:, :2, :2], axes[:, 2, 2] = lines, 1
    return plane, axes


def _slab_planes(corners: Floats, owner: Ints, normal: Floats) -> tuple[Ints, Floats]:
    count = len(normal)
    sums = np.column_stack([np.bincount(owner, axis) for axis in corners.T])
    centre = sums / np.bincount(owner)[:, None]
    fall = -normal[:, :2] / normal[:, 2:]
    rise = highest(owner, corners[:, 2], count) - lowest(owner, corners[:, 2], count)
    fall[(rise <= TOUCH) & (abs(fall).max(axis=1) < 0.01)] = 0
    # The odd offset keeps round slopes away from the edge between two roundings.
    first, slope = distinct_rows(np.floor(fall * 200 + 0.377))
    fall = fall[first[slope]]
    height = centre[:, 2] - dot(centre[:, :2], fall)
    plane = clusters(slope, height, TOUCH / 5)
    top = first_in(plane, -height)
    axes = np.zeros((len(top), 3, 3))
    axes[:, 0, 2], axes[:, 1:, :2], axes[:, 1:, 2] = height[top], np.eye(2), fall[top]
    return plane, axes
