"""Walls over each other, cut into short parts so that any length of them can be taken to fail.

Every storey of a stack is cut at the same stations: wherever a wall ends or holds a joint. The
length between two stations is two parts, one for the joints at each end.
"""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import (
    Pairs,
    clusters,
    entries,
    first_in,
    flags,
    highest,
    joined,
    places_in_runs,
)
from structrisk_xl.frame.joints import GAP, LEVEL_DEPTH, TOUCH, dot, lengths
from structrisk_xl.frame.network import Network
from structrisk_xl.frame.polygons import lines_of, points_of, straight_runs, touching
from structrisk_xl.frame.walls import Walls

NOMINAL_STOREYS = 2.25
"""The length of wall that fails, in storey heights (Scottish Technical Handbook 2019, 1.2.0)."""
_STEP = 0.5


@dataclass(frozen=True)
class WallStacks:
    """The parts of each wall follow each other along it. Lintels have none."""

    wall: Ints
    ends: Floats
    """Of each part, in plan: the two stations that it lies between."""
    station: Floats
    """How far along the stack each part's own station is."""
    above: Pairs
    """A part, and the one that stands on it."""
    holds: Pairs
    """A part, and a joint with no column under it."""
    on_wall: Bools
    """Of each joint."""
    is_wall_top: Bools
    of_wall: Bools
    crest: Floats
    """Of each beam piece: whether it is the top of a bearing wall; or of any wall, a lintel too;
    and how far that wall rises above it."""
    stretch: Ints
    """A number shared by neighbouring parts with no wall beneath them, and -1 for the others."""
    feet: Floats
    """The line in space under each of those stretches."""
    at_feet: Pairs
    """A stretch, and a joint on that line."""


def stack_walls(walls: Walls, network: Network, first_member: int) -> WallStacks:
    """The tops of the walls are the members of `network` from `first_member` on."""
    bearing = np.flatnonzero(~walls.is_lintel)
    stack, axes = straight_runs(walls.ends, GAP)
    holder, joint = _held_joints(walls, network, first_member)
    owner = np.concatenate([np.repeat(bearing, 2), holder])
    places = np.concatenate([walls.ends[bearing].reshape(-1, 3), network.points[joint]])[:, :2]
    start, heading = axes[stack[owner]].transpose(1, 0, 2)
    along = dot(places - start, heading)
    number, station_at = _stations(stack[owner], along, walls, bearing)
    low, high = np.zeros((2, len(walls.top)), np.intp)
    low[bearing], high[bearing] = np.sort(number[: 2 * len(bearing)].reshape(-1, 2), axis=1).T
    counts = 2 * (high - low)
    wall, first_part = np.repeat(np.arange(len(counts)), counts), np.cumsum(counts) - counts
    slot = 2 * low[wall] + places_in_runs(counts)
    between = station_at[slot[:, None] // 2 + [0, 1]]
    start, heading = axes[stack[wall]].transpose(1, 0, 2)
    # Walls in one stack may be a little out of line, so each part keeps to its own wall.
    own = walls.ends[wall, 0, :2]
    ends = (
        own[:, None] + (between - dot(own - start, heading)[:, None])[..., None] * heading[:, None]
    )
    at = 2 * (number[2 * len(bearing) :] - low[holder])
    free = ~network.at(network.columns[:, 1])[joint] & (counts[holder] > 0)
    parts = [first_part[holder] + (at - side).clip(0, counts[holder] - 1) for side in (0, 1)]
    above = _above(walls, wall, slot)
    stretch, feet = _stretches(walls, wall, ends, ~flags(len(wall), above[1]))
    foot, on_foot = touching(lines_of(feet), points_of(network.points), GAP)
    level = abs(network.points[on_foot, 2] - feet[foot, 0, 2]) <= LEVEL_DEPTH
    top_of, piece = entries(network.pieces[first_member:])
    return WallStacks(
        wall,
        ends,
        station_at[(slot + 1) // 2],
        above,
        joined(*((part[free], joint[free]) for part in parts)),
        network.at(joint),
        flags(len(network.beams), piece[~walls.is_lintel[top_of]]),
        flags(len(network.beams), piece),
        highest(piece, (walls.crest - walls.top)[top_of], len(network.beams)).clip(0),
        stretch,
        feet,
        (foot[level], on_foot[level]),
    )


def _stations(stack: Ints, along: Floats, walls: Walls, bearing: Ints) -> tuple[Ints, Floats]:
    """The station of each point, and each station's place. The points start with the walls' ends.

    A wall that may fail in part gets more stations, since a bay can end where it has no joint.
    """
    number = clusters(stack, along, TOUCH)
    places = along[first_in(number, along)]
    low, high = np.sort(number[: 2 * len(bearing)].reshape(-1, 2), axis=1).T
    long = (failing_lengths(walls, False) < lengths(walls.ends))[bearing]
    count = len(places)
    in_long = np.cumsum(np.bincount(low, long, count) - np.bincount(high, long, count)) > 0
    gaps = np.diff(places, append=0) * in_long
    steps = np.maximum(np.ceil((gaps / _STEP).round(6)), 1).astype(np.intp)
    before = np.repeat(np.arange(count), steps)
    stations = places[before] + places_in_runs(steps) * (gaps / steps)[before]
    return (np.cumsum(steps) - steps)[number], stations


def failing_lengths(walls: Walls, fails_whole: Bools | bool) -> Floats:
    length = lengths(walls.ends)
    nominal = NOMINAL_STOREYS * (walls.top - walls.bottom)
    return np.where(fails_whole | walls.is_lintel, length, np.minimum(length, nominal))


def failure_places(stacks: WallStacks, walls: Walls, failing: Floats) -> tuple[Ints, Pairs]:
    """The wall of each place where its `failing` length may start; and each place's parts."""
    wall, station = stacks.wall, stacks.station
    in_part = (failing < lengths(walls.ends))[wall] & (np.arange(len(wall)) % 2 == 0)
    first = np.flatnonzero(in_part | (np.diff(wall, prepend=-1) != 0))
    # One rising scale for all the walls lets a single search find both ends of every place.
    scale = station + wall * (np.ptp(np.append(station, 0)) + failing.max(initial=0) + 1)
    reach = np.where(in_part[first], TOUCH / 50, GAP)
    start = np.searchsorted(scale, scale[first] - TOUCH / 50)
    count = np.searchsorted(scale, scale[first] + failing[wall[first]] + reach) - start
    place = np.repeat(np.arange(len(first)), count)
    return wall[first], (place, start[place] + places_in_runs(count))


def _held_joints(walls: Walls, network: Network, first_member: int) -> Pairs:
    """Those along a wall's top, and any in its face, such as the end of a landing's beam."""
    wall, piece = entries(network.pieces[first_member:])
    on_top = np.repeat(wall, 2), network.beams[piece].ravel()
    joints = np.unique(np.concatenate([network.beams.ravel(), network.braces.ravel()]))
    wall, joint = touching(lines_of(walls.ends), points_of(network.points[joints]), GAP)
    z = network.points[joints[joint], 2]
    in_face = (z > walls.bottom[wall] + LEVEL_DEPTH) & (z <= walls.crest[wall] + GAP)
    wall, joint = joined(on_top, (wall[in_face], joints[joint[in_face]]))
    bearing = ~walls.is_lintel[wall]
    return wall[bearing], joint[bearing]


def _above(walls: Walls, wall: Ints, slot: Ints) -> Pairs:
    order = np.lexsort((walls.top[wall], slot))
    lower, upper = order[:-1], order[1:]
    stands = walls.bottom[wall[upper]] <= walls.crest[wall[lower]] + LEVEL_DEPTH
    stands &= slot[lower] == slot[upper]
    return lower[stands], upper[stands]


def _stretches(walls: Walls, wall: Ints, ends: Floats, bare: Bools) -> tuple[Ints, Floats]:
    goes_on = np.zeros(len(wall), bool)
    goes_on[1:] = bare[:-1] & bare[1:] & (wall[1:] == wall[:-1])
    first, last = np.flatnonzero(bare & ~goes_on), np.flatnonzero(bare & ~np.roll(goes_on, -1))
    plan = np.stack([ends[first, 0], ends[last, 1]], axis=1)
    height = np.repeat(walls.bottom[wall[first], None, None], 2, axis=1)
    stretch = np.where(bare, np.cumsum(bare & ~goes_on) - 1, -1)
    return stretch, np.concatenate([plan, height], axis=2)
