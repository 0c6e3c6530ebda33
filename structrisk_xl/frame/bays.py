"""The bays of every level, and the beams, columns and walls that carry each."""

from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.bay_outlines import (
    SLIVER,
    Outline,
    Plan,
    covered_share,
    find_outlines,
    with_strips,
)
from structrisk_xl.frame.graphs import (
    NONE,
    Pairs,
    distinct_rows,
    entries,
    flags,
    joined,
    relation,
    row_of,
)
from structrisk_xl.frame.joints import DEEPEST_FLOOR, GAP, LEVEL_DEPTH, TOUCH
from structrisk_xl.frame.kinds import HEADROOM
from structrisk_xl.frame.levels import Levels
from structrisk_xl.frame.network import Network
from structrisk_xl.frame.polygons import (
    Shape,
    Shapes,
    alongside,
    beside,
    enclosed_by,
    lines_of,
    points_of,
    polygons_in,
    touches_any,
    touching,
    without_cracks,
)
from structrisk_xl.frame.slab_edges import Floor
from structrisk_xl.frame.slabs import Slabs
from structrisk_xl.frame.spans import Spans
from structrisk_xl.frame.wall_stacks import WallStacks
from structrisk_xl.frame.walls import Walls

SMALLEST_PANEL = 0.25
"""A smaller bay is a gap between beams, and its slab is no member, in m²."""


@dataclass(frozen=True)
class Bays:
    """In order of level, then number."""

    shapes: Shapes
    """Less their openings. A bay that is all opening keeps its shape, and is no floor."""
    area: Floats
    level: Ints
    number: Ints
    """From 1. Bays of the same outline have the same number on every level."""
    outline: Ints
    has_slab: Bools
    slab_of_level: Shapes
    """Each level's slab as the model gives it, less its openings."""
    on_spans: Pairs
    on_columns: Pairs
    on_walls: Pairs
    """A span, a column piece or a part of a wall, and a bay that it carries."""
    under_columns: Pairs
    under_walls: Pairs
    """A column piece or a stretch of wall, and a bay that it stands on."""

    @property
    def is_floor(self) -> Bools:
        return np.asarray(self.outline != Outline.OPENING)


class BayFinder:
    def __init__(
        self,
        network: Network,
        spans: Spans,
        levels: Levels,
        slabs: Slabs,
        walls: Walls,
        stacks: WallStacks,
        wall_level: Ints,
    ) -> None:
        self.network, self.spans, self.levels, self.slabs = network, spans, levels, slabs
        self.walls, self.stacks, self.wall_level = walls, stacks, wall_level
        self.columns = network.points[network.columns]
        self.is_head = spans.joint_rank == 0
        self.pieces_at = np.bincount(network.beams.ravel(), minlength=len(self.is_head))
        self.stands_free = _standing_free(network, spans, stacks)
        # Where the slabs are all drawn, a wall shows no more floor than they do.
        self.implies_floor = ~(network.at(network.beams[stacks.of_wall]) | stacks.on_wall)
        self.implies_floor |= not slabs.are_all
        self.on_slab = ~(self.is_head | (self.pieces_at > 0))[network.columns[:, 0]]
        self.on_slab &= self.columns[:, 0, 2] > network.points[:, 2].min(initial=0) + LEVEL_DEPTH

    def find(self) -> Bays:
        found: list[tuple[Shapes, Ints, Bools, Ints]] = [
            (np.empty(0, object), NONE, NONE > 0, NONE)
        ]
        links: list[list[Pairs]] = [[] for _ in range(5)]
        slab_of_level, count = np.empty(len(self.levels.height), object), 0
        opening_level = self.levels.nearest(self.slabs.opening_height)
        for level in range(len(self.levels.height)):
            slab = without_cracks(
                shapely.union_all(self.slabs.faces.shapes[self.levels.of_slab == level])
            )
            pieces = row_of(self.levels.pieces, level)
            plan = self._plan(level, pieces, slab)
            for collected, pairs in zip(links, self._links(level, pieces, plan), strict=True):
                collected.append((pairs[0], pairs[1] + count))
            holes = shapely.union_all(self.slabs.openings[opening_level == level])
            slab_of_level[level] = shapely.difference(slab, holes)
            shapes, outline = _less_openings(plan, holes)
            has_slab = covered_share(shapes, slab_of_level[level]) > SLIVER
            has_slab &= (outline != Outline.OPENING) & (shapely.area(shapes) >= SMALLEST_PANEL)
            found.append((shapes, outline, has_slab, np.full(len(shapes), level)))
            count += len(shapes)
        shapes, outline, has_slab, levels = map(np.concatenate, zip(*found, strict=True))
        number = _numbers(shapes)
        order = np.lexsort((number, levels))
        place = np.argsort(order)
        on_spans, on_columns, on_walls, under_columns, under_walls = (
            (carrier, place[bay]) for carrier, bay in (joined(*each) for each in links)
        )
        return Bays(
            shapes[order],
            shapely.area(shapes[order]),
            levels[order],
            number[order],
            outline[order],
            has_slab[order],
            slab_of_level,
            on_spans,
            on_columns,
            on_walls,
            under_columns,
            under_walls,
        )

    def _plan(self, level: int, pieces: Ints, slab: Shape) -> Plan:
        network, spans = self.network, self.spans
        beams, span = network.points[network.beams[pieces], :2], spans.of_piece[pieces]
        enclosed, is_wall = enclosed_by(lines_of(beams)), self.stacks.is_wall_top[pieces]
        joints = np.union1d(network.beams[pieces], row_of(self.levels.heads, level))
        joints = joints[self.is_head[joints] | (self.pieces_at[joints] == 1)]
        passing = self._passing_columns(self.levels.height[level], np.append(enclosed, slab))
        marks = (
            (~self.is_head[joints], False),
            (self.stands_free[joints], True),
            (self.implies_floor[joints], True),
        )
        posts = np.concatenate([network.points[joints, :2], passing])
        padded = (np.append(own, np.full(len(passing), other)) for own, other in marks)
        plan = find_outlines(Floor(beams, is_wall, enclosed, slab, posts, *padded))
        bounds_bay = flags(len(spans.rank), span[plan.rests_on[0]])
        is_lone = (self.levels.of_span == level) & ~bounds_bay & (spans.supports > 0)
        lone = np.flatnonzero(is_lone[span] & ~self.stacks.of_wall[pieces])
        return with_strips(plan, beams, lone, spans.length[span[lone]]) if len(lone) else plan

    def _passing_columns(self, height: float, floors: Shapes) -> Floats:
        """A column drawn in one piece holds each slab that it passes through."""
        low, high = np.sort(self.columns[:, :, 2], axis=1).T
        passing = self.columns[(low < height - HEADROOM) & (high > height + HEADROOM)]
        points = at_height(passing, height)
        return np.asarray(points[touches_any(points_of(points), floors)])

    def _links(self, level: int, pieces: Ints, plan: Plan) -> tuple[Pairs, ...]:
        height, feet = self.levels.height[level], self.stacks.feet
        piece, bay = joined(
            (pieces[plan.rests_on[0]], plan.rests_on[1]), _steps(self.network, plan, height)
        )
        standing = self.on_slab & (abs(self.columns[:, 0, 2] - height) <= LEVEL_DEPTH)
        stretches = np.flatnonzero(abs(feet[:, 0, 2] - height) <= LEVEL_DEPTH)
        stretch, under = beside(feet[stretches], plan.shapes)
        under_slab = self.network.at(row_of(self.levels.heads, level))[self.network.columns[:, 1]]
        return (
            (self.spans.of_piece[piece], bay),
            self._columns_in(plan, height, reaching(self.columns, height) | under_slab),
            self._on_walls(level, plan),
            self._columns_in(plan, height, standing),
            (stretches[stretch], under),
        )

    def _columns_in(self, plan: Plan, height: float, chosen: Bools) -> Pairs:
        places = points_of(at_height(self.columns[chosen], height))
        column, bay = touching(places, plan.shapes, TOUCH)
        return np.flatnonzero(chosen)[column], bay

    def _on_walls(self, level: int, plan: Plan) -> Pairs:
        """The bays along each part; and at a wall's end, those that nothing else holds there."""
        stacks = self.stacks
        is_here = self.walls.at_height(self.levels.height[level]) | (self.wall_level == level)
        parts = np.flatnonzero(is_here[stacks.wall])
        if not len(parts):
            return NONE, NONE
        lines, wall = stacks.ends[parts], stacks.wall[parts]
        part, bay = alongside(lines, plan.shapes)
        first, last = (np.flatnonzero(np.diff(wall, **{end: -1})) for end in ("prepend", "append"))
        tips = points_of(np.concatenate([lines[first, 0], lines[last, 1]]))
        shape = (len(tips), len(plan.shapes))
        at_tip = relation(*touching(tips, lines_of(lines), GAP), (len(tips), len(parts)))
        held = at_tip @ relation(part, bay, (len(parts), len(plan.shapes)))
        tip, corner = entries(relation(*touching(tips, plan.shapes, GAP), shape) > held)
        height = self.levels.height[level]
        posts = points_of(at_height(self.columns[reaching(self.columns, height)], height))
        alone = ~touches_any(tips, posts, GAP)[tip]
        ends = parts[np.append(first, last)[tip[alone]]]
        return joined((parts[part], bay), (ends, corner[alone]))


def at_height(columns: Floats, height: float) -> Floats:
    """Where in plan each column is at this height, or at its end nearest to it."""
    start, step = columns[:, 0], columns[:, 1] - columns[:, 0]
    along = ((height - start[:, 2]) / np.where(step[:, 2] == 0, 1, step[:, 2])).clip(0, 1)
    return np.asarray(start[:, :2] + along[:, None] * step[:, :2])


def reaching(columns: Floats, height: float) -> Bools:
    """Pieces that come to a level, or pass it, from the joint that holds them."""
    held, far = columns[:, 0, 2] - height, columns[:, 1, 2] - height
    return np.asarray((abs(held) > LEVEL_DEPTH) & (far * np.sign(held) <= LEVEL_DEPTH))


def _steps(network: Network, plan: Plan, height: float) -> Pairs:
    """Beam pieces and bays: at a step in the floor, one beam carries the slab on either side."""
    bays = np.flatnonzero(np.isin(plan.outline, (Outline.COLUMNS, Outline.SLAB)))
    if not len(bays):
        return bays, bays
    off_level = abs(network.points[network.beams, 2] - height).max(axis=1)
    pieces = np.flatnonzero((off_level > LEVEL_DEPTH) & (off_level <= DEEPEST_FLOOR))
    piece, bay = beside(network.points[network.beams[pieces]], plan.shapes[bays])
    return pieces[piece], bays[bay]


def _standing_free(network: Network, spans: Spans, stacks: WallStacks) -> Bools:
    """Columns with no beam, or whose only beams run straight through from one column to another;
    and the ends and corners of walls that carry no beam."""
    one, other, joint = spans.line.T
    main = ((spans.rank == 1) & (spans.supports == 2))[spans.of_piece]
    count = len(network.points)
    pieces_at = np.bincount(network.beams.ravel(), minlength=count)
    walls_at = np.bincount(network.beams[stacks.is_wall_top].ravel(), minlength=count)
    straight = network.at(joint[main[one] & main[other] & (pieces_at[joint] == 2)])
    is_end = (pieces_at == walls_at) & (walls_at <= 2) & ~straight
    return np.asarray(np.where(stacks.on_wall, is_end, straight | (pieces_at == 0)))


def _less_openings(plan: Plan, holes: Shape) -> tuple[Shapes, Ints]:
    shapes, outline = plan.shapes.copy(), plan.outline.copy()
    shapely.prepare(holes)
    for bay in np.flatnonzero(shapely.intersects(holes, shapes)):
        left = shapely.union_all(polygons_in(shapely.difference(shapes[bay], holes)))
        if left.area > SLIVER * shapes[bay].area:
            shapes[bay] = left
        else:
            outline[bay] = Outline.OPENING
    return shapes, outline


def _numbers(shapes: Shapes) -> Ints:
    centre = shapely.get_coordinates(shapely.centroid(shapes))
    traits = np.column_stack([centre[:, ::-1], shapely.area(shapes), shapely.bounds(shapes)])
    # The odd offset keeps round dimensions away from the edge between two roundings.
    return distinct_rows(np.floor(traits * 1e5 + 0.377))[1] + 1
