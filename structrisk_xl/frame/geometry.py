"""From coordinates to a frame: its joints, walls, spans, levels and bays, and what carries what."""

from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.bays import BayFinder, Bays
from structrisk_xl.frame.foundations import found_frame
from structrisk_xl.frame.graphs import by_group, distinct_rows, entries, flags, highest
from structrisk_xl.frame.joints import GAP, LEVEL_DEPTH, headings, join, with_crossings
from structrisk_xl.frame.kinds import Kind, classify
from structrisk_xl.frame.levels import Levels, find_levels
from structrisk_xl.frame.load_paths import LoadPaths, find_load_paths
from structrisk_xl.frame.network import Network, cut
from structrisk_xl.frame.polygons import (
    Shape,
    Shapes,
    across,
    grown,
    inner_points,
    merged_mesh,
    points_of,
    polygons_in,
    touches_any,
)
from structrisk_xl.frame.slabs import Slabs, find_slabs
from structrisk_xl.frame.spans import Spans
from structrisk_xl.frame.surfaces import Surfaces
from structrisk_xl.frame.wall_stacks import WallStacks, stack_walls
from structrisk_xl.frame.walls import Walls, find_walls

_BALCONY = 2.5


@dataclass(frozen=True)
class Geometry:
    """The members are the lines, the walls and the slab panels in turn.

    They are numbered by position, so that nothing depends on the order of the rows.
    """

    origin: Floats
    """Subtracted from every coordinate, since survey coordinates would cost digits."""
    member_of_line: Ints
    ends: Floats
    """A wall has the line along its top, and a panel has one point in it, twice."""
    kind: Ints
    level: Ints
    """Of each member: a beam's own, and for the others the level that their top reaches."""
    moved: Bools
    network: Network
    spans: Spans
    levels: Levels
    slabs: Slabs
    walls: Walls
    stacks: WallStacks
    bays: Bays
    paths: LoadPaths

    @property
    def wall_members(self) -> Ints:
        return np.flatnonzero(self.kind == Kind.WALL)

    @property
    def panel_members(self) -> Ints:
        """One for each bay that has a slab."""
        return np.flatnonzero(self.kind == Kind.SLAB)

    def per_member(self, of_piece: Bools, first: int = 0) -> Bools:
        """Whether any piece of each member is marked; `of_piece` starts at piece `first`."""
        marked = np.zeros(self.network.pieces.shape[1], bool)
        marked[first : first + len(of_piece)] = of_piece
        result = np.zeros(len(self.kind), bool)
        result[: self.network.pieces.shape[0]] = self.network.pieces @ marked
        return result

    def external_walls(self) -> Bools:
        """The walls that lack floor on one side, looking past any narrow balcony or eaves."""
        ends, level = self.walls.ends[:, :, :2], self.level[self.wall_members]
        aside = _BALCONY * across(headings(ends))
        external, of_level = np.zeros(len(ends), bool), by_group(self.bays.level)
        for number, here in by_group(level).items():
            floor = merged_mesh(_outer_rims(self.bays.shapes[of_level.get(number, [])]))
            inside = _outer_rims(grown(floor, GAP))
            for side in (aside[here], -aside[here]):
                external[here] |= ~touches_any(points_of(ends[here].mean(axis=1) + side), inside)
        return external

    def idle_walls(self) -> Bools:
        """The members that are walls with no floor, beam, column or other wall on them."""
        network, stacks, walls = self.network, self.stacks, self.wall_members
        others = np.concatenate([network.beams[~stacks.of_wall], network.columns, network.braces])
        part, joint = stacks.holds
        loaded = (self.bays.on_walls[0], stacks.above[0], part[network.at(others)[joint]])
        busy = flags(len(self.kind), walls[stacks.wall[np.concatenate(loaded)]])
        bounds_bay = flags(len(self.spans.rank), self.bays.on_spans[0])[self.spans.of_piece]
        busy |= self.per_member(bounds_bay)
        return np.asarray((self.kind == Kind.WALL) & ~busy)

    def bay_tops(self) -> Floats:
        """The height of the highest beam under each bay."""
        z = self.network.points[self.network.beams, 2].max(axis=1)
        span_top = highest(self.spans.of_piece, z, len(self.spans.rank))
        span, bay = self.bays.on_spans
        top = highest(bay, span_top[span], len(self.bays.area))
        return np.maximum(top, self.levels.height[self.bays.level])


def build(
    ends: Floats, stated: Ints, surfaces: Surfaces, supports: Floats, origin: Floats
) -> Geometry | None:
    """`ends` has the shape (lines, 2, 3), in m; `stated` is each line's Kind as the file has it.

    None if there is neither a line nor a wall.
    """
    ends, supports = _lower_end_first(ends - origin), supports - origin
    first, member_of_line = distinct_rows(np.column_stack([ends.reshape(-1, 6), stated]))
    ends, stated, lines = ends[first], stated[first], len(first)
    slabs = find_slabs(surfaces, ends, supports)
    walls = find_walls(surfaces, slabs, ends, supports)
    if not lines + len(walls.top):
        return None
    # The top of a wall meets other members, and bounds bays, just as a beam does.
    ends = np.concatenate([ends, walls.ends])
    joints, moved = join(ends, np.append(np.zeros(lines, bool), ~walls.is_lintel))
    kind = classify(joints, np.append(stated, np.full(len(walls.top), Kind.BEAM)))
    joints = with_crossings(joints, kind == Kind.BEAM, np.isin(kind, (Kind.COLUMN, Kind.HANGER)))
    network = cut(joints, kind)
    stacks = stack_walls(walls, network, lines)
    spans, grounded = found_frame(network, stacks, supports)
    levels = find_levels(network, spans, slabs, stacks.crest)
    level = np.searchsorted(levels.height + LEVEL_DEPTH, ends[:, 1, 2])
    member, piece = entries(network.pieces[:, : len(network.beams)])
    level[member] = levels.of_span[spans.of_piece[piece]]
    level = np.minimum(level, len(levels.height) - 1)
    bays = BayFinder(network, spans, levels, slabs, walls, stacks, level[lines:]).find()
    panel_level = bays.level[bays.has_slab]
    panels = np.column_stack([inner_points(bays.shapes[bays.has_slab]), levels.height[panel_level]])
    counts = [len(walls.top), len(panels)]
    return Geometry(
        origin,
        member_of_line,
        np.concatenate([joints.ends[:lines], walls.ends, np.stack([panels, panels], axis=1)]),
        np.append(kind[:lines], np.repeat([Kind.WALL, Kind.SLAB], counts)),
        np.append(level, panel_level),
        np.pad(moved, (0, len(panels))),
        network,
        spans,
        levels,
        slabs,
        walls,
        stacks,
        bays,
        find_load_paths(network, spans, bays, levels.sloping, stacks, grounded),
    )


def _outer_rims(shape: Shape) -> Shapes:
    return np.asarray(shapely.polygons(shapely.get_exterior_ring(polygons_in(shape))))


def _lower_end_first(ends: Floats) -> Floats:
    x, y, z = (ends[:, 1] - ends[:, 0]).T
    backwards = np.where(z != 0, z, np.where(x != 0, x, y)) < 0
    return np.where(backwards[:, None, None], ends[:, ::-1], ends)
