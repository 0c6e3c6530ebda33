"""Where members meet: at their ends, across small gaps, in mid-span and where they cross.

`ends` has the shape (members, 2, 3), with each member's lower end first.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import (
    Pairs,
    entries,
    first_in,
    flags,
    groups,
    near,
    relation,
    spread,
)

TOUCH = 0.05
"""Points closer than this, in m, are one."""
GAP = 0.35
"""An end that touches nothing is joined to a member within this distance, in m."""
DEEPEST_FLOOR = 1.2
"""A column that stops short of a floor is carried through this depth of beam or slab, in m."""
LEVEL_DEPTH = 0.5
"""Beams within this height of each other, in m, are on one level."""
RUN_ON = 1.2
"""A beam that stops short of a column or a wall runs on to it by as much as this, in m."""
PLUMB = 80.0
"""A member steeper than this, in degrees, is upright."""
_PROBE_STEP = 2.0


@dataclass(frozen=True)
class Joints:
    points: Floats
    of_ends: Ints
    """The joint at each end of each member."""
    joint: Ints
    member: Ints
    along: Floats
    """These three list every contact of a joint with a member, from 0 to 1 along it."""

    @property
    def ends(self) -> Floats:
        return self.points[self.of_ends]


def lengths(ends: Floats) -> Floats:
    return np.asarray(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))


def slopes(ends: Floats) -> Floats:
    x, y, z = (ends[:, 1] - ends[:, 0]).T
    return np.asarray(np.degrees(np.arctan2(abs(z), np.hypot(x, y))))


def headings(ends: Floats) -> Floats:
    """Unit vectors in plan; zero for a vertical member."""
    step = ends[:, 1, :2] - ends[:, 0, :2]
    return np.asarray(step / np.maximum(np.linalg.norm(step, axis=1, keepdims=True), 1e-9))


def dot(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", one, other))


def join(ends: Floats, is_wall: Bools) -> tuple[Joints, Bools]:
    """The joints, and which members were stretched or shifted to close a gap.

    `is_wall` marks the lines along the tops of walls.
    """
    upright = slopes(ends) > PLUMB
    joints = _touching(ends, upright)
    moved = np.zeros(len(ends), bool)
    run_on = partial(_along_own_axis, is_wall=is_wall)
    # Twice across the gaps, since two loose ends may first find only each other.
    for close in (_onto_beam_joints, _across_gaps, run_on, _heads_up, _feet_down, _across_gaps):
        points = close(joints, upright)
        shifted = np.linalg.norm(points - joints.points, axis=1) > TOUCH
        if shifted.any():
            moved |= shifted[joints.of_ends].any(axis=1)
            joints = _touching(points[joints.of_ends], upright)
    return joints, moved


def with_crossings(joints: Joints, beam: Bools, column: Bools) -> Joints:
    """Add a joint wherever a beam passes another beam, or a column, and neither ends there."""
    chosen = np.flatnonzero(beam | column)
    owner, probes = _probes(joints.ends[chosen])
    one, other = (chosen[owner[each]] for each in near(probes, _PROBE_STEP + GAP))
    one, other = _distinct(np.minimum(one, other), np.maximum(one, other), len(beam))
    at = joints.of_ends
    apart = (at[one][:, :, None] != at[other][:, None, :]).all(axis=(1, 2))
    one, other = (each[apart & (beam[one] | beam[other])] for each in (one, other))
    first, second = joints.ends[one], joints.ends[other]
    along = _closest(first, second)
    here, there = _point(first, along[0]), _point(second, along[1])
    limit = np.where(beam[one] & beam[other], GAP, TOUCH)
    crossed = np.linalg.norm(here - there, axis=1) <= limit
    for member, share in zip((first, second), along, strict=True):
        crossed &= np.minimum(share, 1 - share) * lengths(member) > TOUCH
    if not crossed.any():
        return joints
    old = len(joints.points)
    everything = np.concatenate([joints.points, ((here + there) / 2)[crossed]])
    number = groups(len(everything), *near(everything, TOUCH))
    return Joints(
        _means(number, everything, np.arange(len(everything)) < old),
        number[at],
        np.concatenate([number[joints.joint], number[old:], number[old:]]),
        np.concatenate([joints.member, one[crossed], other[crossed]]),
        np.concatenate([joints.along, along[0][crossed], along[1][crossed]]),
    )


def _touching(ends: Floats, upright: Bools) -> Joints:
    flat = ends.reshape(-1, 3)
    number = groups(len(flat), *near(flat, TOUCH))
    points, of_ends = _means(number, flat, np.repeat(upright, 2)), number.reshape(-1, 2)
    joint, member, along, _ = _contacts(points, of_ends, np.arange(len(points)), TOUCH)
    return Joints(
        points,
        of_ends,
        np.concatenate([number, joint]),
        np.concatenate([np.repeat(np.arange(len(ends)), 2), member]),
        np.concatenate([np.tile([0.0, 1.0], len(ends)), along]),
    )


def _onto_beam_joints(joints: Joints, upright: Bools) -> Floats:
    """The joints once each column that is off the grid has gone to where the beams meet."""
    points = joints.points.copy()
    beam_ends = np.bincount(joints.of_ends[~upright].ravel(), minlength=len(points))
    off_grid, on_grid = np.flatnonzero(beam_ends == 0), np.flatnonzero(beam_ends > 1)
    if len(off_grid) and len(on_grid):
        one, other = near(points[off_grid], GAP, points[on_grid])
        one, other = off_grid[one], on_grid[other]
        best = first_in(one, np.linalg.norm(points[one] - points[other], axis=1).round(6))
        points[one[best]] = points[other[best]]
    return points


def _across_gaps(joints: Joints, upright: Bools) -> Floats:
    """The joints once each loose one has gone to a column, or else to the nearest member."""
    count, ends = len(joints.points), joints.ends
    on_column = flags(count, joints.joint[upright[joints.member]])
    others = np.bincount(joints.joint[~upright[joints.member]], minlength=count)
    # Edge beams set flush with a column's face meet each other beside its centre.
    beside = ~on_column & (others == 2) & (np.bincount(joints.of_ends.ravel(), None, count) == 2)
    loose = np.where(on_column, others == 0, others == 1) | beside
    loose[joints.of_ends[lengths(ends) <= 2 * GAP]] = False
    if not loose.any():
        return joints.points
    found = _contacts(joints.points, joints.of_ends, np.flatnonzero(loose), GAP)
    joint, member, along, distance = (each[upright[found[1]] | ~beside[found[0]]] for each in found)
    best = first_in(joint, ~upright[member], distance.round(6))
    joint, member, along = joint[best], member[best], along[best]
    to_end = np.minimum(along, 1 - along) * lengths(ends[member])
    at_end = to_end <= np.where(upright[member], GAP, TOUCH)
    points = joints.points.copy()
    points[joint[~at_end]] = _point(ends[member], along)[~at_end]
    target = joints.of_ends[member, (along > 0.5).astype(np.intp)]
    number = groups(count, joint[at_end], target[at_end])
    return _means(number, points, 2 * ~loose + on_column)[number]


def _along_own_axis(joints: Joints, upright: Bools, is_wall: Bools) -> Floats:
    """The joints once each loose beam end has run on to the column or the wall in front of it."""
    points, ends = joints.points.copy(), joints.ends
    loose = (np.bincount(joints.joint)[joints.of_ends] == 1) & ~(upright | is_wall)[:, None]
    beam, side = np.nonzero(loose)
    targets = np.flatnonzero(upright | is_wall)
    if not len(beam) or not len(targets):
        return points
    rays = np.stack([ends[beam, 1 - side], ends[beam, side]], axis=1)
    owner, probes = _probes(ends[targets])
    ray, probe = near(rays[:, 1], _PROBE_STEP / 2 + RUN_ON + DEEPEST_FLOOR, probes)
    ray, target = _distinct(ray, targets[owner[probe]], max(len(beam), len(ends)))
    rays, others = rays[ray], ends[target]
    own, along = _closest(rays, others)
    here, there = _point(rays, own), _point(others, along)
    ahead = (own - 1) * lengths(rays)
    past_end = np.maximum(-along, along - 1) * lengths(others)
    fits = (ahead > 0) & (ahead <= RUN_ON + TOUCH) & (np.linalg.norm(here - there, axis=1) <= GAP)
    fits &= past_end <= np.where(upright[target], DEEPEST_FLOOR, GAP)
    found = np.flatnonzero(fits)
    best = found[first_in(ray[found], ahead[found].round(6), past_end[found].round(6))]
    points[joints.of_ends[beam, side][ray[best]]] = there[best]
    return points


def _heads_up(joints: Joints, upright: Bools) -> Floats:
    return _through_floors(joints, upright, 1)


def _feet_down(joints: Joints, upright: Bools) -> Floats:
    return _through_floors(joints, upright, 0)


def _through_floors(joints: Joints, upright: Bools, end: int) -> Floats:
    """The joints once each loose foot (`end` 0) or head (1) has gone to the farthest beyond it."""
    points, loose = joints.points.copy(), joints.of_ends[upright, end]
    loose = loose[np.bincount(joints.joint)[loose] == 1]
    if len(loose):
        one, other = near(points[loose], np.hypot(DEEPEST_FLOOR, GAP), points)
        x, y, beyond = ((points[other] - points[loose[one]]) * [1, 1, 1 if end else -1]).T
        close = (np.hypot(x, y) <= GAP) & (beyond > TOUCH) & (beyond <= DEEPEST_FLOOR)
        if not end:
            # The feet of twin columns may simply be founded at different depths.
            close &= ~flags(len(points), loose)[other]
        found = np.flatnonzero(close)
        best = found[first_in(one[found], -beyond[found].round(2), np.hypot(x, y)[found])]
        points[loose[one[best]]] = joints.points[other[best]]
    return points


def _contacts(
    points: Floats, of_ends: Ints, chosen: Ints, reach: float
) -> tuple[Ints, Ints, Floats, Floats]:
    """Joint, member, share along it and distance, for members that pass a `chosen` joint."""
    owner, probes = _probes(points[of_ends])
    joint, probe = near(points[chosen], _PROBE_STEP / 2 + reach, probes)
    joint, member = chosen[joint], owner[probe]
    passing = (of_ends[member] != joint[:, None]).all(axis=1)
    joint, member = _distinct(joint[passing], member[passing], max(len(points), len(of_ends)))
    ends = points[of_ends[member]]
    step = ends[:, 1] - ends[:, 0]
    along = (dot(points[joint] - ends[:, 0], step) / np.maximum(dot(step, step), 1e-12)).clip(0, 1)
    distance = np.linalg.norm(points[joint] - _point(ends, along), axis=1)
    close = distance <= reach
    return joint[close], member[close], along[close], distance[close]


def _probes(ends: Floats) -> tuple[Ints, Floats]:
    """Points along the members, so that a search for neighbours stays local in height too."""
    owner, along = spread(np.maximum(np.ceil(lengths(ends) / _PROBE_STEP), 1).astype(np.intp))
    return owner, _point(ends[owner], along)


def _point(ends: Floats, along: Floats) -> Floats:
    return ends[:, 0] + along[:, None] * (ends[:, 1] - ends[:, 0])


def _closest(one: Floats, other: Floats) -> tuple[Floats, Floats]:
    """How far along each of two lines they come closest; -1 for lines that are all but parallel."""
    u, v, w = one[:, 1] - one[:, 0], other[:, 1] - other[:, 0], one[:, 0] - other[:, 0]
    uu, uv, vv, uw, vw = dot(u, u), dot(u, v), dot(v, v), dot(u, w), dot(v, w)
    divisor = uu * vv - uv**2
    skew = divisor > 1e-3 * uu * vv
    divisor = np.where(skew, divisor, 1)
    first, second = (uv * vw - vv * uw) / divisor, (uu * vw - uv * uw) / divisor
    return np.where(skew, first, -1), np.where(skew, second, -1)


def _means(group: Ints, points: Floats, rank: Ints | Bools) -> Floats:
    """The mean of the points of highest rank in each group."""
    top = np.zeros(group.max() + 1, np.intp)
    np.maximum.at(top, group, rank.astype(np.intp))
    used = rank == top[group]
    sums = [np.bincount(group[used], axis) for axis in points[used].T]
    return np.column_stack(sums) / np.bincount(group[used])[:, None]


def _distinct(one: Ints, other: Ints, count: int) -> Pairs:
    return entries(relation(one, other, (count, count)))
