"""Walls, slabs and openings as shapes in their own planes, with their meshes merged.

A file's meshes are merged into a few outlines first, and the frame is found from those alone.
A workbook keeps the same outlines, and so gives exactly the same frame again.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.errors import shown
from structrisk_xl.frame.graphs import (
    NONE,
    by_group,
    clusters,
    distinct_rows,
    first_in,
    flags,
    highest,
    lowest,
    spread,
)
from structrisk_xl.frame.joints import LEVEL_DEPTH, PLUMB, TOUCH, dot
from structrisk_xl.frame.kinds import HEADROOM
from structrisk_xl.frame.polygons import (
    Shape,
    Shapes,
    across,
    inner_points,
    lines_of,
    merged_mesh,
    points_of,
    polygons_in,
    straight_runs,
    tidied,
    touching,
)
from structrisk_xl.frame.rows import MAX_DISTANCE
from structrisk_xl.reading.saved_structure import MergedSurface
from structrisk_xl.reading.structure import Structure, Surface

_PANEL = "wall panel"
_SAVED_DECIMALS = 8
"""Few enough for a spreadsheet, which keeps 15 digits, to save survey coordinates unchanged."""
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

    def diagonals(self) -> Floats:
        """For walls: in space, from a bottom corner of each one's box to the far top corner."""
        corners, count = shapely.bounds(self.shapes).reshape(-1, 2), len(self.shapes)
        return self.in_space(np.repeat(np.arange(count), 2), corners).reshape(-1, 2, 3)


@dataclass(frozen=True)
class Elements:
    """Outlines as they were given, less any that have no area or are far from the rest."""

    faces: Faces
    given: Ints
    """Each one's place in the list that it came from."""
    middles: Floats
    """A point inside each, in its own plane."""
    is_opening: Bools

    def storey_high(self) -> Bools:
        """The wall panels that are tall enough to show where a storey ends."""
        _, low, _, high = shapely.bounds(self.faces.shapes).T
        return np.asarray(self.faces.are_walls() & ~self.is_opening & (high - low >= HEADROOM))


@dataclass(frozen=True)
class Surfaces:
    solids: Faces
    """The walls, less their openings, and the slabs."""
    openings: Faces
    """In the floors."""
    storeys: Faces
    """Wall panels whose tops mark a storey, since no slab does."""
    has_all_slabs: bool
    """A model file that has slabs shows where its floors are. A few typed rows need not."""


def merged_structure(structure: Structure, elements: Elements) -> Structure:
    """With its surfaces, whose `elements` these are, in as few outlines as give its frame."""
    surfaces = structure.surfaces
    if all(isinstance(each, MergedSurface) for each in surfaces):
        return structure
    solids, openings = _merge(elements)
    panels = elements.faces.take(elements.storey_high() & solids.are_walls().all())
    result: list[Surface] = []
    for faces, word in ((solids, ""), (openings, "opening"), (panels, _PANEL)):
        words = np.where(faces.are_walls(), word or "wall", word or "slab")
        for face, shape in enumerate(shapely.orient_polygons(faces.shapes)):
            points = _one_outline(shape)
            corners = faces.in_space(np.full(len(points), face), points)
            name = f"{words[face]} {len(result) + 1}"
            result.append(MergedSurface(name, corners.round(_SAVED_DECIMALS), faces is openings))
    unread = [
        f"The surface {shown(surfaces[each].name)} has no area, or is over {MAX_DISTANCE:,.0f} m "
        "from the others, and was left out. Check its corners."
        for each in np.flatnonzero(~flags(len(surfaces), elements.given))
    ]
    return replace(structure, surfaces=result, unread=structure.unread + unread)


def find_surfaces(
    of_file: Sequence[Surface], of_rows: Sequence[Surface], origin: Floats
) -> Surfaces:
    """`origin` is subtracted from every coordinate."""
    elements = in_planes([*of_file, *of_rows], origin)
    is_row = elements.given >= len(of_file)
    has_all_slabs = bool((~is_row & ~elements.is_opening & ~elements.faces.are_walls()).any())
    is_panel = np.array([each.name.startswith(_PANEL) for each in of_file] + [False])
    is_panel = is_panel[np.minimum(elements.given, len(of_file))]
    storeys = elements.faces.take(elements.storey_high() & (is_row | is_panel))
    return Surfaces(*_merge(elements, ~is_panel), storeys, has_all_slabs)


def in_walls(diagonals: Floats, surfaces: Sequence[Surface]) -> Bools:
    """Which of some walls, given by opposite corners, have their whole top in one of `surfaces`."""
    elements = in_planes(surfaces)
    walls = elements.faces.take(elements.faces.are_walls())
    owner, along = spread(np.full(len(diagonals), 3))
    points = diagonals[owner, 0] + along[:, None] * (diagonals[owner, 1] - diagonals[owner, 0])
    point, wall = touching(points_of(points), lines_of(walls.diagonals()), 2 * TOUCH)
    start, heading, _ = walls.axes[walls.plane[wall]].transpose(1, 0, 2)
    top = diagonals[owner[point], :, 2].max(axis=1)
    in_plane = shapely.points(dot(points[point] - start, heading), top)
    shapely.prepare(walls.shapes)
    found = flags(
        len(points), point[shapely.dwithin(walls.shapes[wall], in_plane, LEVEL_DEPTH + TOUCH)]
    )
    return np.asarray(found.reshape(-1, 3).all(axis=1))


def _merge(elements: Elements, used: Bools | bool = True) -> tuple[Faces, Faces]:
    """The walls and slabs, and the openings in the floors."""
    faces, is_opening = elements.faces, elements.is_opening
    is_wall, is_solid = faces.are_walls(), ~is_opening & used
    solids, openings = {}, {}
    for plane, here in by_group(faces.plane).items():
        solids[plane] = merged_mesh(faces.shapes[here[is_solid[here]]])
        if is_opening[here].any():
            holes = merged_mesh(faces.shapes[here[is_opening[here]]])
            if is_wall[here[0]]:
                solids[plane] = tidied(shapely.difference(solids[plane], holes))
            else:
                openings[plane] = holes
    return _faces(solids, faces.axes), _faces(openings, faces.axes)


def _faces(of_plane: dict[int, Shape], axes: Floats) -> Faces:
    parts = [polygons_in(shape) for shape in of_plane.values()]
    plane = np.repeat(np.array(list(of_plane), np.intp), [len(each) for each in parts])
    return Faces(np.concatenate([np.empty(0, object), *parts]), plane, axes)


def _one_outline(shape: shapely.Polygon) -> Floats:
    """Round the outside, and then to each hole, round it and back again."""
    outer, *holes = (shapely.get_coordinates(ring) for ring in shapely.get_rings(shape))
    return np.concatenate([outer, *(part for hole in holes for part in (hole, outer[:1]))])[:-1]


def in_planes(surfaces: Sequence[Surface], origin: Floats | float = 0) -> Elements:
    sizes = np.array([len(each.corners) for each in surfaces], np.intp)
    corners = np.concatenate([np.empty((0, 3)), *(each.corners for each in surfaces)]) - origin
    owner, start = np.repeat(np.arange(len(sizes)), sizes), np.cumsum(sizes) - sizes
    spokes = corners - corners[start[owner]]
    # Each outline's first spoke is zero, so the roll cannot mix two outlines.
    turns = np.cross(spokes, np.roll(spokes, -1, axis=0))
    normal = np.column_stack([np.bincount(owner, axis, len(sizes)) for axis in turns.T])
    size = np.linalg.norm(normal, axis=1)
    has_area = size / 2 > _SMALLEST
    if len(sizes):
        remote = abs(corners - np.median(corners[start], axis=0)) > MAX_DISTANCE
        has_area[owner[remote.any(axis=1)]] = False
    given = np.flatnonzero(has_area)
    if not len(given):
        none = Faces(np.empty(0, object), NONE, np.empty((0, 3, 3)))
        return Elements(none, NONE, np.empty((0, 2)), NONE > 0)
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
    is_opening = np.array([each.is_opening for each in surfaces], bool)[given]
    return Elements(Faces(shapes, plane, axes), given, middles, is_opening)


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
