"""What a run can find out about its own areas, by means other than those that gave them."""

from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Floats
from structrisk_xl.frame.bay_outlines import Outline
from structrisk_xl.frame.bays import at_height, reaching
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.graphs import Pairs, by_group, entries, highest, matches, spread
from structrisk_xl.frame.joints import GAP, lengths
from structrisk_xl.frame.notes import columns_in_air
from structrisk_xl.frame.polygons import Shape, clipped, nearest_regions, points_of, without_cracks

_LARGE_BAY = 250.0
"""A bay with no beams of more than this area, in m², is unlikely without a wall in it."""
_LONG_SPAN, _LONG_CANTILEVER = 15.0, 5.5
_TALLEST_STACK = 2_000


@dataclass(frozen=True)
class Checks:
    """The first three are areas in m² for each level."""

    floor: Floats
    """The floor that is counted."""
    slab: Floats
    """The model's slab, less its openings."""
    slab_seen: Floats
    """The part of that which lies in a bay."""
    tributary: Floats
    """For each column and wall, the floor that is nearer to it than to any other, summed down
    its stack. NaN for other members."""
    signs_of_walls: list[str]
    """What suggests walls, in a model that has none."""


def check_frame(geometry: Geometry, failing: Floats) -> Checks:
    """`failing` is the length of each wall that fails."""
    bays, count = geometry.bays, len(geometry.levels.height)
    floors, seen = bays.slab_of_level.copy(), np.zeros(count)
    known: dict[bytes, Shape] = {}
    for level, here in by_group(bays.level).items():
        here = here[bays.is_floor[here]]
        if not floors[level].is_empty:
            seen[level] = shapely.area(clipped(bays.shapes[here], floors[level])).sum()
            continue
        here = here[bays.outline[here] != Outline.ASSUMED]
        if (key := bays.number[here].tobytes()) not in known:
            known[key] = without_cracks(shapely.union_all(bays.shapes[here]))
        floors[level] = known[key]
    return Checks(
        np.bincount(bays.level, bays.area * bays.is_floor, count).astype(np.float64),
        shapely.area(bays.slab_of_level),
        seen,
        _tributary_areas(geometry, floors.tolist(), failing),
        [] if len(geometry.walls.top) else _signs_of_walls(geometry),
    )


def _tributary_areas(geometry: Geometry, floors: list[Shape], failing: Floats) -> Floats:
    network, walls, stacks = geometry.network, geometry.walls, geometry.stacks
    columns, count = network.points[network.columns], len(network.columns)
    # Two parts share each length of wall, so one of them has its points.
    part, along = spread(np.ceil(lengths(stacks.ends[::2])).astype(np.intp))
    start, end = stacks.ends[2 * part].transpose(1, 0, 2)
    on_walls, part = start + along[:, None] * (end - start), 2 * part
    own, known = np.zeros(count + len(stacks.wall)), {}
    for height, floor in zip(geometry.levels.height, floors, strict=True):
        column, here = reaching(columns, height), walls.at_height(height)[stacks.wall[part]]
        support = np.append(np.flatnonzero(column), count + part[here])
        points = np.concatenate([at_height(columns[column], height), on_walls[here]])
        shapely.prepare(floor)
        under = np.flatnonzero(shapely.dwithin(floor, points_of(points), GAP))
        under = under[np.lexsort(points[under].round(3).T)]
        if len(under):
            if (key := (floor.wkb, points[under].round(3).tobytes())) not in known:
                known[key] = shapely.area(nearest_regions(points[under], floor))
            np.add.at(own, support[under], known[key])
    lower, upper = matches(network.columns[:, 1], network.columns[:, 0])
    on_it = np.append(lower, count + stacks.above[0]), np.append(upper, count + stacks.above[1])
    total = _summed_down(own, on_it)
    member, piece = entries(network.pieces[:, len(network.beams) : len(network.beams) + count])
    result = highest(member, total[piece], len(geometry.kind))
    of_wall = np.bincount(stacks.wall, total[count:], len(failing)) * failing / lengths(walls.ends)
    result[geometry.wall_members[~walls.is_lintel]] = of_wall[~walls.is_lintel]
    return np.where(np.isfinite(result), result, np.nan).round(6)


def _summed_down(own: Floats, on_it: Pairs) -> Floats:
    """Where two stand under one, as with a column drawn twice, they share it."""
    lower, upper = on_it
    share = 1 / np.bincount(upper)[upper]
    total, passed = own.copy(), own
    for _ in range(_TALLEST_STACK):
        passed = np.bincount(lower, passed[upper] * share, len(own)).astype(np.float64)
        if not passed.any():
            break
        total += passed
    return total


def _signs_of_walls(geometry: Geometry) -> list[str]:
    spans, bays = geometry.spans, geometry.bays
    unheld = (spans.supports < 2) & (spans.length > _LONG_CANTILEVER) & ~geometry.levels.sloping
    crossing = geometry.paths.shares_load & (spans.length > _LONG_SPAN) & ~geometry.paths.leans
    # A model with its slabs has its walls too, and such beams are the ribs of a waffle floor.
    crossing &= not geometry.slabs.are_all
    beamless = np.isin(bays.outline, (Outline.COLUMNS, Outline.SLAB)) & (bays.area > _LARGE_BAY)
    counts = {
        "long beams with a free end": unheld.sum(),
        "long beams that only hold each other up": crossing.sum(),
        "columns with nothing under them": columns_in_air(geometry).sum(),
        f"bays of over {_LARGE_BAY:g} m² with no beams": beamless.sum(),
    }
    return [f"{text} ({count:,})" for text, count in counts.items() if count]
