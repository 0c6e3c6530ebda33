"""Which members are beams, columns and braces."""

from enum import IntEnum

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import flags
from structrisk_xl.frame.joints import PLUMB, TOUCH, Joints, dot, headings, slopes

GENTLE = 10.0
"""A member flatter than this, in degrees, is a beam unless it is called a brace."""
STEEP = 60.0
"""A member steeper than this is no rafter."""
HEADROOM = 2.2
"""The lowest storey that is recognised without beams to mark it, in m."""
PARALLEL = 0.99


class Kind(IntEnum):
    UNKNOWN = 0
    BEAM = 1
    COLUMN = 2
    BRACE = 3
    HANGER = 4


def classify(joints: Joints, stated: Ints) -> Ints:
    """A member's direction decides. What it is called settles only what that leaves open."""
    slope = slopes(joints.ends)
    leaning = (slope > GENTLE) & (slope <= PLUMB)
    kind = np.where(slope > PLUMB, Kind.COLUMN, Kind.BEAM)
    if (unnamed := leaning & (stated == Kind.UNKNOWN)).any():
        kind[unnamed] = _leaning_kinds(joints, np.flatnonzero(unnamed), slope)
    believed = (
        leaning & (stated != Kind.UNKNOWN)
        | (slope <= GENTLE) & (stated == Kind.BRACE)
        | (slope > PLUMB) & (stated == Kind.HANGER)
    )
    return np.where(believed, stated, kind).astype(np.intp)


def _leaning_kinds(joints: Joints, chosen: Ints, slope: Floats) -> Ints:
    """A rafter has nothing over it, and a raking column has no upright one beside it.

    A grandstand's raker has a roof over it, but starts on a column's head and leaves headroom.
    """
    upright, count = slope[joints.member] > PLUMB, len(joints.points)
    foot, top = joints.of_ends[chosen].T
    beside_foot = flags(count, joints.joint[upright & (joints.along < 1)])[foot]
    beside_top = flags(count, joints.joint[upright & (joints.along > 0)])[top]
    under, over = stacked(joints.ends[chosen], joints.ends[slope <= STEEP])
    on_head = flags(count, joints.of_ends[slope > PLUMB, 1])[foot] & ~beside_foot
    cramped = stacked(joints.ends[chosen], joints.ends[slope <= STEEP], HEADROOM)[0]
    raker = on_head & beside_top & ~cramped
    rise = joints.points[top, 2] - joints.points[foot, 2]
    steep = slope[chosen] > STEEP
    brace = np.where(
        steep,
        beside_foot | beside_top | under & over,
        under & ~raker | beside_foot & beside_top & (rise >= HEADROOM),
    )
    return np.where(brace, Kind.BRACE, np.where(steep, Kind.COLUMN, Kind.BEAM))


def stacked(ends: Floats, others: Floats, within: float = np.inf) -> tuple[Bools, Bools]:
    """Whether each member's middle lies under, and over, one of `others` in its vertical plane."""
    middle = ends.mean(axis=1)
    tree = shapely.STRtree(np.asarray(shapely.linestrings(others[:, :, :2])))
    one, other = tree.query(shapely.points(middle[:, :2]), "dwithin", TOUCH)
    start, step = others[other, 0], others[other, 1] - others[other, 0]
    run = np.maximum(dot(step[:, :2], step[:, :2]), 1e-12)
    along = dot(middle[one, :2] - start[:, :2], step[:, :2]) / run
    height = start[:, 2] + along * step[:, 2] - middle[one, 2]
    in_plane = abs(dot(headings(ends)[one], headings(others)[other])) > PARALLEL
    in_plane &= abs(height) <= within
    return (
        flags(len(ends), one[in_plane & (height > TOUCH)]),
        flags(len(ends), one[in_plane & (height < -TOUCH)]),
    )
