"""What rests on what, as links from each part of the frame to the parts that fall with it."""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.bays import Bays
from structrisk_xl.frame.graphs import (
    Pairs,
    Relation,
    any_in_row,
    distinct_rows,
    first_in,
    flags,
    groups,
    joined,
    matches,
    relation,
)
from structrisk_xl.frame.joints import GAP, LEVEL_DEPTH, TOUCH, dot, headings, lengths
from structrisk_xl.frame.kinds import PARALLEL
from structrisk_xl.frame.network import Network
from structrisk_xl.frame.polygons import across, lines_of, touching
from structrisk_xl.frame.spans import Spans
from structrisk_xl.frame.wall_stacks import WallStacks

PROP_RATIO = 0.4
"""A cantilever under this share of a span is the stiffer of the two: a³/3 < l³/48."""
_SQUARE = 0.02
"""The largest cosine of a right angle."""


@dataclass(frozen=True)
class LoadPaths:
    links: Relation
    """Between nodes, which are the spans, column pieces, brace pieces, joints, the parts of
    walls twice over, and the bays in turn."""
    node_of_piece: Ints
    first_part: int
    """The first time round, a part fails with its own length of wall, which takes down only some
    of a long bay. The second time it falls because it lost its support, and takes whole bays."""
    first_bay: int
    shares_load: Bools
    """Spans that meet another with nothing to show which of the two carries the other."""
    on_beam: Bools
    """Column pieces that stand on a span."""
    leans: Bools
    """Spans of a hipped roof, a dome or a space frame."""
    diagonal: Bools
    """Spans that may be bracing in plan, so that the bays on their two sides are one."""
    in_truss: Bools
    """Brace pieces that join the chords of a truss."""
    carried_walls: Bools
    """Stretches of wall that stand on something in the model other than a wall or the ground."""


def find_load_paths(
    network: Network, spans: Spans, bays: Bays, sloping: Bools, stacks: WallStacks, grounded: Bools
) -> LoadPaths:
    """`sloping` is for each span, and `grounded` for each stretch of wall."""
    frame = _Frame(network, spans, len(stacks.wall), len(bays.area))
    on_wall = flags(len(spans.rank), spans.of_piece[stacks.is_wall_top])
    carrier, stretch = frame.under_walls(stacks, bays, grounded)
    props, truss = frame.props(), frame.truss_webs()
    leaning = joined(_leaning_together(network, spans, sloping), frame.space_frames(sloping))
    diagonal = _diagonals(network, spans) & ~on_wall
    braced = diagonal[bays.on_spans[0]]
    span, joint = frame.span, frame.joint
    foot, head = network.columns.T
    carries = spans.rank[span] == spans.joint_rank[joint]
    links = joined(
        (frame.columns, frame.joints[head]),
        (frame.joints[foot], frame.columns),
        (frame.joints[joint[~on_wall[span]]], span[~on_wall[span]]),
        frame.through_walls(stacks, bays, (carrier, stretch)),
        (span[carries], frame.joints[joint[carries]]),
        (props[0], frame.joints[props[1]]),
        frame.back_spans(),
        frame.rafters_to_posts(sloping),
        frame.braced(),
        (frame.braces[truss[0]], truss[1]),
        (truss[1], frame.braces[truss[0]]),
        frame.truss_posts(truss[0]),
        frame.branches(),
        leaning,
        (leaning[1], leaning[0]),
        (frame.bays[bays.on_spans[1][braced]], bays.on_spans[0][braced]),
        (bays.on_spans[0], frame.bays[bays.on_spans[1]]),
        (frame.columns[bays.on_columns[0]], frame.bays[bays.on_columns[1]]),
        (frame.bays[bays.under_columns[1]], frame.columns[bays.under_columns[0]]),
    )
    carriers = relation(joint[carries], span[carries], (len(frame.joints), len(spans.rank)))
    crossing = carriers[np.flatnonzero(np.diff(carriers.indptr) > 1)].indices
    return LoadPaths(
        relation(*links, (frame.count, frame.count)),
        np.concatenate([spans.of_piece, frame.columns, frame.braces]),
        frame.count - len(bays.area) - 2 * len(stacks.wall),
        frame.count - len(bays.area),
        flags(len(spans.rank), np.concatenate([crossing, props[0]])),
        frame.is_post,
        flags(frame.count, np.concatenate(leaning))[: len(spans.rank)],
        diagonal,
        flags(len(frame.braces), truss[0]),
        flags(len(grounded), stretch),
    )


class _Frame:
    """The nodes' numbers, and the links that are more than one thing standing on another."""

    def __init__(self, network: Network, spans: Spans, parts: int, bays: int) -> None:
        self.network, self.spans = network, spans
        sizes = [len(spans.rank), *map(len, (network.columns, network.braces, network.points))]
        sizes += [parts, parts]
        self.count = sum(sizes) + bays
        nodes = np.split(np.arange(self.count), np.cumsum(sizes))
        _, self.columns, self.braces, self.joints, self.failing, self.falling, self.bays = nodes
        self.span, self.joint = np.repeat(spans.of_piece, 2), network.beams.ravel()
        on_beam = network.at(network.beams)
        self.column_group = _unbroken(network.columns, ~on_beam)
        on_span = spans.joint_rank[network.columns[:, 0]] > 0
        self.is_post = _any_in(self.column_group, on_span)
        # The halves of a cross act together; braces that meet only in the ground do not.
        self.in_air = ~on_beam & ~network.at(network.columns) & network.at(network.braces[:, 1])
        self.brace_group = _unbroken(network.braces, self.in_air)
        pieces_at = np.bincount(network.braces.ravel(), minlength=len(on_beam))
        self.whole_braces = _whole(network, network.braces, self.in_air & (pieces_at == 2))

    def through_walls(self, stacks: WallStacks, bays: Bays, carried: Pairs) -> Pairs:
        """A part takes down those over it, and a stretch falls whole with what carries it."""
        failing, falling, stretch = self.failing, self.falling, stacks.stretch
        (lower, upper), (part, joint) = stacks.above, stacks.holds
        before = np.flatnonzero((stretch[1:] == stretch[:-1]) & (stretch[1:] >= 0))
        first = np.flatnonzero((np.diff(stretch, prepend=-1) != 0) & (stretch >= 0))
        return joined(
            (failing[lower], failing[upper]),
            (failing[part], self.joints[joint]),
            (falling, failing),
            (falling[lower], falling[upper]),
            (falling[bays.on_walls[0]], self.bays[bays.on_walls[1]]),
            (falling[before], falling[before + 1]),
            (falling[before + 1], falling[before]),
            (carried[0], falling[first[carried[1]]]),
        )

    def under_walls(self, stacks: WallStacks, bays: Bays, grounded: Bools) -> Pairs:
        """The nodes that carry each stretch: joints and beams, or for want of them the bays."""
        network, feet = self.network, stacks.feet
        stretch, joint = stacks.at_feet
        held = self.spans.joint_rank[joint] >= 0
        stretch, joint = stretch[held], joint[held]
        ends = network.points[network.beams]
        over, piece = touching(lines_of(feet), lines_of(ends), GAP)
        level = abs(ends[piece, :, 2].mean(axis=1) - feet[over, 0, 2]) <= LEVEL_DEPTH
        over, piece = over[level], piece[level]
        beam, line = ends[piece], feet[over]
        offset = beam[:, :, :2] - line[:, :1, :2]
        along, aside = (
            np.einsum("ikj,ij->ik", offset, way) for way in (headings(line), across(headings(line)))
        )
        shared = np.ptp(along.clip(0, lengths(line)[:, None]), axis=1)
        runs_under = (abs(aside).max(axis=1) <= GAP + TOUCH) & (shared > 2 * TOUCH)
        crosses = (aside.min(axis=1) < -GAP) & (aside.max(axis=1) > GAP)
        carries = (runs_under | crosses) & ~stacks.is_wall_top[piece]
        distance = np.linalg.norm(feet[stretch, :, :2] - network.points[joint, None, :2], axis=2)
        at_start, at_end = (flags(len(feet), stretch[close]) for close in (distance <= GAP).T)
        spans_itself = flags(len(feet), over[runs_under]) | at_start & at_end
        on_bay = ~spans_itself[bays.under_walls[0]]
        node, stretch = joined(
            (self.joints[joint], stretch),
            (self.spans.of_piece[piece[carries]], over[carries]),
            (self.bays[bays.under_walls[1][on_bay]], bays.under_walls[0][on_bay]),
        )
        return node[~grounded[stretch]], stretch[~grounded[stretch]]

    def back_spans(self) -> Pairs:
        """A cantilever falls with the span that holds its root down."""
        spans = self.spans
        cantilever, behind = spans.of_piece[spans.line[:, :2]].T
        at_root = spans.joint_rank[spans.line[:, 2]] < spans.rank[cantilever]
        chosen = at_root & (spans.supports[cantilever] == 1)
        return behind[chosen], cantilever[chosen]

    def props(self) -> Pairs:
        """Short spans that run on past a column to a long one, and may hold it up; their joints."""
        spans, span, joint = self.spans, self.span, self.joint
        past_column = spans.of_piece[spans.line[spans.joint_rank[spans.line[:, 2]] == 0, 0]]
        carries = spans.rank[span] == spans.joint_rank[joint]
        carrier_length = np.zeros(len(self.joints))
        np.maximum.at(carrier_length, joint[carries], spans.length[span[carries]])
        short = spans.length[span] < PROP_RATIO * carrier_length[joint]
        chosen = flags(len(spans.rank), past_column)[span] & short & ~carries
        return span[chosen], joint[chosen]

    def rafters_to_posts(self, sloping: Bools) -> Pairs:
        """A post from a tie up to a rafter is part of a truss, and no support to rely on."""
        posts, rafter = np.flatnonzero(self.is_post), sloping[self.span]
        post, end = matches(self.network.columns[posts, 1], self.joint[rafter])
        pair, piece = matches(self.column_group[posts[post]], self.column_group)
        return self.span[rafter][end[pair]], self.columns[piece]

    def braced(self) -> Pairs:
        """A brace brings down the columns beside it, and whatever is at its top."""
        network, braces = self.network, self.network.braces
        foot, head = network.columns.T
        group = self.brace_group
        leader = self.braces[np.unique(group, return_index=True)[1]][group]
        height = network.points[braces, 2]
        is_top = (height >= height[:, ::-1] - 1e-3).ravel()
        brace, joint = np.repeat(self.braces, 2), braces.ravel()
        under = matches(joint[is_top], head)
        over = matches(joint[~is_top], foot)
        return joined(
            (self.braces, leader),
            (leader, self.braces),
            (brace[is_top], self.joints[joint[is_top]]),
            (brace[is_top][under[0]], self.columns[under[1]]),
            (brace[~is_top][over[0]], self.columns[over[1]]),
        )

    def branches(self) -> Pairs:
        """A brace from the head of the last column up to a beam stands in for a column."""
        network = self.network
        foot, top = self.whole_braces.T
        is_head, is_foot = network.at(network.columns[:, 1]), network.at(network.columns[:, 0])
        rises = network.points[top, 2] > network.points[foot, 2] + TOUCH
        chosen = rises & (is_head & ~is_foot)[foot] & (self.spans.joint_rank[top] > 0)
        return self.joints[foot[chosen]], self.braces[chosen]

    def space_frames(self, sloping: Bools) -> Pairs:
        """Three or more webs that rise to chords in two directions, and the spans at their ends."""
        network, aloft = self.network, self.spans.joint_rank > 0
        tilted = sloping[self.spans.of_piece]
        webs = np.concatenate([network.beams[tilted], self.whole_braces])
        node = np.concatenate([self.spans.of_piece[tilted], self.braces])
        rise = np.diff(network.points[webs, 2])[:, 0]
        top = np.where(rise > 0, webs[:, 1], webs[:, 0])
        distinct = distinct_rows(webs)[0]
        rising = top[distinct[abs(rise[distinct]) > TOUCH]]
        apex = aloft & (np.bincount(rising, minlength=len(aloft)) >= 3)
        ends = np.flatnonzero(apex[self.joint] & ~sloping[self.span])
        one, other = (ends[each] for each in matches(self.joint[ends], self.joint[ends]))
        heading = headings(network.points[network.beams])
        crossing = abs(dot(heading[one // 2], heading[other // 2])) < PARALLEL
        chosen = network.at(self.joint[one[crossing]])[top]
        joint, web = webs[chosen].ravel(), np.repeat(node[chosen], 2)
        end, chord = matches(joint[aloft[joint]], self.joint)
        return web[aloft[joint]][end], self.span[chord]

    def truss_posts(self, webs: Ints) -> Pairs:
        """A post that a web meets acts with it, and with the chords at both its ends."""
        network, posts = self.network, np.flatnonzero(self.is_post)
        ends = _whole(network, network.columns, ~network.at(network.beams))[posts]
        end, post = matches(self.whole_braces[webs].ravel(), ends.ravel())
        web, ends, post = webs[end // 2], ends[post // 2], posts[post // 2]
        end, chord = matches(ends.ravel(), self.joint)
        in_plane = self._in_plane(web[end // 2], chord // 2)
        one, other = joined(
            (self.braces[web], self.columns[post]),
            (self.braces[web[end // 2]][in_plane], self.span[chord[in_plane]]),
        )
        return joined((one, other), (other, one))

    def _in_plane(self, brace: Ints, beam: Ints) -> Bools:
        network = self.network
        ends = network.points[network.braces[brace]], network.points[network.beams[beam]]
        return np.asarray(abs(dot(*map(headings, ends))) > PARALLEL)

    def truss_webs(self) -> Pairs:
        """Braces from chord to chord away from the columns, and the spans of those chords."""
        network, braces = self.network, self.network.braces
        on_post = network.at(network.columns[self.is_post])
        aloft = (self.spans.joint_rank > 0) | network.at(network.columns[self.is_post, 1])
        height = network.points[braces, 2]
        group, on_beam = self.brace_group, network.at(network.beams)
        off_chord = _any_in(group, any_in_row(~(on_beam | self.in_air)[braces]))
        at_column = _any_in(group, any_in_row(~(aloft | self.in_air)[braces]))
        web = ~off_chord & (np.ptp(height, axis=1) > 1e-3)
        web &= ~at_column | _any_in(group, any_in_row(on_post[braces]))
        ends = np.flatnonzero(np.repeat(web, 2) & aloft[braces.ravel()])
        end, chord = matches(braces.ravel()[ends], self.joint)
        brace = ends[end] // 2
        in_plane = self._in_plane(brace, chord // 2)
        return brace[in_plane], self.span[chord[in_plane]]


def _unbroken(pieces: Ints, through: Bools) -> Ints:
    """A number shared by the pieces that meet at joints marked `through`."""
    ends = np.flatnonzero(through[pieces.ravel()])
    one, other = matches(pieces.ravel()[ends], pieces.ravel()[ends])
    return groups(len(pieces), ends[one] // 2, ends[other] // 2)


def _whole(network: Network, pieces: Ints, through: Bools) -> Ints:
    """The lowest and the highest joint of the unbroken run that each piece is in."""
    run, joint = _unbroken(pieces, through), pieces.ravel()
    height = network.points[joint, 2]
    ends = [joint[first_in(np.repeat(run, 2), sign * height)] for sign in (1, -1)]
    return np.column_stack(ends)[run]


def _any_in(group: Ints, marked: Bools) -> Bools:
    return flags(len(group), group[marked])[group]


def _leaning_together(network: Network, spans: Spans, sloping: Bools) -> Pairs:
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


def _diagonals(network: Network, spans: Spans) -> Bools:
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
