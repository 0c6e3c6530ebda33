"""Which members are beams, columns and braces."""

from enum import IntEnum

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import flags
from structrisk_xl.frame.joints import LEVEL_DEPTH, PLUMB, TOUCH, Joints, dot, headings, slopes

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
    WALL = 5
    SLAB = 6


def classify(joints: Joints, stated: Ints) -> Ints:
    """A member's direction decides. What it is called settles only what that leaves open."""
    slope = slopes(joints.ends)
    leaning = (slope > GENTLE) & (slope <= PLUMB)
    kind = np.where(slope > PLUMB, Kind.COLUMN, Kind.BEAM)
    believed = (
        leaning & (stated != Kind.UNKNOWN)
        | (slope <= GENTLE) & (stated == Kind.BRACE)
        | (slope > PLUMB) & (stated == Kind.HANGER)
    )
    if leaning.any():
        kind[leaning], is_clear = _leaning_kinds(joints, np.flatnonzero(leaning), slope)
        believed[leaning] &= ~(is_clear & np.isin(stated[leaning], (Kind.BEAM, Kind.COLUMN)))
    return np.where(believed, stated, kind).astype(np.intp)


def _leaning_kinds(joints: Joints, chosen: Ints, slope: Floats) -> tuple[Ints, Bools]:
    """Their kinds, and whether the geometry is so clear that it beats a label.

    A rafter has nothing over it, and a raking column has no upright one beside it.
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
    kind = np.where(brace, Kind.BRACE, np.where(steep, Kind.COLUMN, Kind.BEAM))
    carries_column = flags(count, joints.joint[upright & (joints.along < 1)])[top]
    is_rafter = (kind == Kind.BEAM) & ~carries_column
    # A ramp or a stair has headroom at its top, where a brace meets the beam over it.
    in_panel = stacked(joints.ends[chosen], joints.ends[slope <= STEEP], rise / 2 + LEVEL_DEPTH)[0]
    is_brace = brace & in_panel & beside_foot & (rise >= HEADROOM) & ~steep
    return kind, is_rafter | is_brace


def stacked(ends: Floats, others: Floats, within: Floats | float = np.inf) -> tuple[Bools, Bools]:
    """Whether each member's middle lies under, and over, one of `others` in its vertical plane."""
    middle = ends.mean(axis=1)
    tree = shapely.STRtree(np.asarray(shapely.linestrings(others[:, :, :2])))
    one, other = tree.query(shapely.points(middle[:, :2]), "dwithin", TOUCH)
    start, step = others[other, 0], others[other, 1] - others[other, 0]
    run = np.maximum(dot(step[:, :2], step[:, :2]), 1e-12)
    along = dot(middle[one, :2] - start[:, :2], step[:, :2]) / run
    height = start[:, 2] + along * step[:, 2] - middle[one, 2]
    in_plane = abs(dot(headings(ends)[one], headings(others)[other])) > PARALLEL
    in_plane &= abs(height) <= np.broadcast_to(within, len(ends))[one]
    return (
        flags(len(ends), one[in_plane & (height > TOUCH)]),
        flags(len(ends), one[in_plane & (height < -TOUCH)]),
    )
