"""From end coordinates to a frame: its joints, spans, levels and bays, and what carries what."""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.bays import Bays, find_bays
from structrisk_xl.frame.graphs import distinct_rows, entries, lowest
from structrisk_xl.frame.joints import join, with_crossings
from structrisk_xl.frame.kinds import Kind, classify
from structrisk_xl.frame.levels import LEVEL_DEPTH, Levels, find_levels
from structrisk_xl.frame.network import Network, cut
from structrisk_xl.frame.spans import Spans, find_spans
from structrisk_xl.frame.supports import Supports, find_supports


@dataclass(frozen=True)
class Geometry:
    """Members are numbered by position, so that nothing depends on the order of the rows."""

    origin: Floats
    """Subtracted from every coordinate, since survey coordinates would cost digits."""
    member_of_row: Ints
    ends: Floats
    kind: Ints
    level: Ints
    """Of each member: a beam's own, and for the others the level that their top reaches."""
    moved: Bools
    network: Network
    spans: Spans
    levels: Levels
    bays: Bays
    supports: Supports

    def per_member(self, of_piece: Bools, first: int = 0) -> Bools:
        """Whether any piece of each member is marked; `of_piece` starts at piece `first`."""
        marked = np.zeros(self.network.pieces.shape[1], bool)
        marked[first : first + len(of_piece)] = of_piece
        return np.asarray(self.network.pieces @ marked)

    def bay_tops(self) -> Floats:
        """The height of the highest beam under each bay."""
        z = self.network.points[self.network.beams, 2].max(axis=1)
        span_top = -lowest(self.spans.of_piece, -z, len(self.spans.rank))
        span, bay = self.bays.on_spans
        top = -lowest(bay, -span_top[span], len(self.bays.area))
        return np.maximum(top, self.levels.height[self.bays.level])


def build(ends: Floats, stated: Ints) -> Geometry:
    """`ends` has the shape (rows, 2, 3), in m; `stated` is each row's Kind as the file has it."""
    origin = ends.min(axis=(0, 1))
    ends = _lower_end_first(ends - origin)
    first, member_of_row = distinct_rows(np.column_stack([ends.reshape(-1, 6), stated]))
    joints, moved = join(ends[first])
    kind = classify(joints, stated[first])
    joints = with_crossings(joints, kind == Kind.BEAM, np.isin(kind, (Kind.COLUMN, Kind.HANGER)))
    network = cut(joints, kind)
    spans = find_spans(network)
    levels = find_levels(network, spans)
    bays = find_bays(network, spans, levels)
    supports = find_supports(network, spans, bays, levels.sloping)
    level = np.searchsorted(levels.height + LEVEL_DEPTH, ends[first, 1, 2])
    member, piece = entries(network.pieces[:, : len(network.beams)])
    level[member] = levels.of_span[spans.of_piece[piece]]
    level = np.minimum(level, len(levels.height) - 1)
    return Geometry(
        origin,
        member_of_row,
        joints.ends,
        kind,
        level,
        moved,
        network,
        spans,
        levels,
        bays,
        supports,
    )


def _lower_end_first(ends: Floats) -> Floats:
    x, y, z = (ends[:, 1] - ends[:, 0]).T
    backwards = np.where(z != 0, z, np.where(x != 0, x, y)) < 0
    return np.where(backwards[:, None, None], ends[:, ::-1], ends)
