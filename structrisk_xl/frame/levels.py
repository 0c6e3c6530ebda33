"""The levels of a frame, and the beams and column heads that belong to each."""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import (
    NONE,
    Pairs,
    Relation,
    entries,
    first_in,
    flags,
    groups,
    highest,
    joined,
    lowest,
    matches,
    nearest_within,
    relation,
)
from structrisk_xl.frame.joints import DEEPEST_FLOOR, GAP, LEVEL_DEPTH, dot, headings, lengths
from structrisk_xl.frame.kinds import HEADROOM, PARALLEL, stacked
from structrisk_xl.frame.network import Network
from structrisk_xl.frame.slabs import Slabs
from structrisk_xl.frame.spans import Spans

_FALL = 0.02
_FEWEST_SLAB_COLUMNS = 3


@dataclass(frozen=True)
class Levels:
    """From the bottom up. A pitched roof is one level, at its eaves."""

    height: Floats
    of_span: Ints
    of_slab: Ints
    pieces: Relation
    """Levels by beam pieces. A beam where a lean-to meets a floor belongs to both."""
    heads: Relation
    """Levels by the joints where a column ends with no beam, and so is taken to carry a slab."""
    sloping: Bools
    """Of each span."""

    def nearest(self, heights: Floats, within: float = DEEPEST_FLOOR) -> Ints:
        """The level of each height, or -1 where none is `within` that distance."""
        return nearest_within(heights, self.height, within)


def find_levels(network: Network, spans: Spans, slabs: Slabs, crest: Floats) -> Levels:
    """`crest` is how far a wall rises above each beam piece."""
    count, z = len(spans.rank), network.points[network.beams, 2]
    low = lowest(spans.of_piece, z.min(axis=1), count)
    high = highest(spans.of_piece, z.max(axis=1), count)
    sloping = high - low > np.minimum(_FALL * spans.length + 0.03, GAP)
    touches = relation(
        np.repeat(spans.of_piece, 2), network.beams.ravel(), (count, len(network.points))
    )
    height, shared = (low + high) / 2, (np.empty(0, np.intp), np.empty(0, np.intp))
    if sloping.any():
        height, shared = _with_roofs(network, spans, entries(touches), sloping, low)
    roof, in_roof, in_floor = _in_sloping_slabs(network, spans, slabs, crest)
    in_floor &= ~sloping[in_roof]
    height[in_roof[~in_floor]] = slabs.height[roof[~in_floor]]
    heads, head_height = _slab_heads(network, spans, slabs)
    heights = np.concatenate([height, slabs.height, head_height])
    level = _bands(heights)
    of_span, of_slab, of_head = np.split(level, [count, count + len(slabs.height)])
    total = int(level.max(initial=-1)) + 1
    on_slab = np.bincount(of_head, minlength=total) >= _FEWEST_SLAB_COLUMNS
    used = flags(total, of_span) | flags(total, of_slab) | on_slab
    number, shape = np.cumsum(used) - 1, int(used.sum())
    of_span, heads, of_head = number[of_span], heads[used[of_head]], number[of_head[used[of_head]]]
    of_slab = number[of_slab]
    holder, span = joined(
        (of_span, np.arange(count)), (of_span[shared[0]], shared[1]), (of_slab[roof], in_roof)
    )
    place, piece = matches(span, spans.of_piece)
    return Levels(
        highest(level, heights, total)[used],
        of_span,
        of_slab,
        relation(holder[place], piece, (shape, len(z))),
        relation(of_head, heads, (shape, len(network.points))),
        sloping,
    )


def _with_roofs(
    network: Network, spans: Spans, touches: Pairs, sloping: Bools, low: Floats
) -> tuple[Floats, Pairs]:
    """Each span's height, with rafters, purlins and ridges at their eaves; and pairs of a rafter
    and a floor's beam that bounds its roof too."""
    count, (span, joint) = len(sloping), touches
    ends, tilted = network.points[network.beams], sloping[spans.of_piece]
    # Ramps one over another are separate levels, although they meet.
    covered = flags(count, spans.of_piece[tilted][stacked(ends[tilted], ends)[0]])
    one, other = (span[each] for each in matches(joint, joint))
    rafter = sloping & ~covered
    roof = groups(count, *(each[rafter[one] & rafter[other]] for each in (one, other)))
    height = lowest(roof, low, count)[roof]
    level_pair = ~sloping[one] & ~sloping[other]
    floor = groups(count, one[level_pair], other[level_pair])
    meets = sloping[one] & ~sloping[other]
    rafters, beams = one[meets], other[meets]
    on_roof = flags(len(network.points), joint[sloping[span]])
    heading = headings(ends)[first_in(spans.of_piece)]
    across = abs(dot(heading[rafters], heading[beams])) < PARALLEL
    bounds = across & (np.bincount(span, on_roof[joint], count)[beams] >= 2)
    on_columns = ((spans.rank == 1) & (spans.supports == 2))[beams]
    of_roof = flags(count, beams[~on_columns | bounds])
    is_floor = flags(count, floor[~of_roof])[floor]
    eaves = lowest(floor[beams], height[rafters], count)[floor]
    height = np.where(sloping | is_floor, height, np.minimum(eaves, height))
    return height, (rafters[bounds], beams[bounds])


def _in_sloping_slabs(
    network: Network, spans: Spans, slabs: Slabs, crest: Floats
) -> tuple[Ints, Ints, Bools]:
    """Each sloping slab with the spans in it, and whether those lie in a flat slab as well."""
    if not slabs.is_sloping.any():
        return NONE, NONE, NONE > 0
    slab, piece = slabs.through(network.points[network.beams].mean(axis=1), crest)
    span, sloping = spans.of_piece[piece], slabs.is_sloping[slab]
    return slab[sloping], span[sloping], flags(len(spans.rank), span[~sloping])[span[sloping]]


def _slab_heads(network: Network, spans: Spans, slabs: Slabs) -> tuple[Ints, Floats]:
    """Column ends in a slab, or else with no beam and a storey's height each way, unlike a splice;
    and the height of the floor that each carries."""
    foot, head = network.columns.T
    short = lengths(network.points[network.columns]) < HEADROOM
    taken = network.at(network.beams) | network.at(network.columns[short])
    taken |= (network.at(network.braces) | slabs.are_all) & network.at(foot)
    ends = np.flatnonzero(network.at(head) | network.at(foot) & spans.founded)
    slab, end = slabs.through(network.points[ends])
    bare = np.flatnonzero(network.at(head) & ~taken & ~network.at(ends[end]))
    return np.append(bare, ends[end]), np.append(network.points[bare, 2], slabs.height[slab])


def _bands(heights: Floats) -> Ints:
    """Part the heights at their widest gaps until no band is deeper than a level."""
    distinct, which = np.unique(heights, return_inverse=True)
    starts = np.diff(distinct, prepend=-np.inf) > LEVEL_DEPTH
    while True:
        band = np.cumsum(starts) - 1
        too_deep = flags(len(band), band[distinct - distinct[starts][band] > LEVEL_DEPTH])
        inner = np.flatnonzero(too_deep[band] & ~starts)
        if not len(inner):
            return band[which]
        # Of equal gaps, as on a long ramp, the middle one goes first.
        middle = np.bincount(band, distinct)[band[inner]] / np.bincount(band)[band[inner]]
        gap = (distinct[inner] - distinct[inner - 1]).round(3)
        starts[inner[first_in(band[inner], -gap, abs(distinct[inner] - middle))]] = True
