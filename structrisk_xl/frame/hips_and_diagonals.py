"""Spans that are no ordinary beams: hips and ribs that lean together, and diagonals in plan."""

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import Pairs, flags, groups, matches
from structrisk_xl.frame.joints import TOUCH, dot, headings
from structrisk_xl.frame.kinds import PARALLEL
from structrisk_xl.frame.network import Network
from structrisk_xl.frame.spans import Spans

_SQUARE = 0.02
"""The largest cosine of a right angle."""


def leaning_together(network: Network, spans: Spans, sloping: Bools) -> Pairs:
    """Pairs of spans in a hipped roof or a dome, which stands or falls as one.

    Its rafters have one support each, like a canopy's, but close in on each other as they rise.
    """
    count, span, joint = len(spans.rank), np.repeat(spans.of_piece, 2), network.beams.ravel()
    rafter = sloping & (spans.supports == 1)
    held = rafter[span] & (spans.joint_rank[joint] == spans.rank[span])
    one, other = matches(joint[held], joint)
    one, other = span[held][one], span[other]
    roof = groups(count, one, other)
    is_root = rafter[span] & ~held
    plan = network.points[joint, :2]
    at_root, beyond = (_spread(span[each], plan[each], roof) for each in (is_root, held))
    closes = (beyond < at_root - TOUCH)[roof[one]]
    return one[closes], other[closes]


def _spread(span: Ints, plan: Floats, roof: Ints) -> Floats:
    """How far apart the spans of each roof are, each taken at the mean of its points here."""
    present, which = np.unique(span, return_inverse=True)
    group, count = roof[present], len(roof)
    size, squares = np.maximum(np.bincount(group, minlength=count), 1), np.zeros(count)
    for axis in plan.T:
        place = np.bincount(which, axis) / np.bincount(which)
        middle = np.bincount(group, place, count) / size
        squares += np.bincount(group, (place - middle[group]) ** 2, count)
    return np.sqrt(squares / size)


def diagonals(network: Network, spans: Spans) -> Bools:
    """Spans that leave a column inside a right angle of beams, and so may be bracing in plan."""
    span, joint = np.repeat(spans.of_piece, 2), network.beams.ravel()
    heading = headings(network.points[np.column_stack([joint, network.beams[:, ::-1].ravel()])])
    ends = np.flatnonzero(spans.joint_rank[joint] == 0)
    end, side = (ends[each] for each in matches(joint[ends], joint[ends]))
    cosine = dot(heading[end], heading[side])
    acute = (cosine > _SQUARE) & (cosine < PARALLEL)
    end, side = end[acute], side[acute]
    first, second = matches(end, end)
    end, one, other = span[end[first]], side[first], side[second]
    square = abs(dot(heading[one], heading[other])) < _SQUARE
    # Between two diagonals, a beam of the grid is inside a right angle too, but it is shorter.
    longer = spans.length[end] > spans.length[span[one]]
    return flags(len(spans.rank), end[square & longer & (spans.supports[end] == 2)])
