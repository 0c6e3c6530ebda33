"""Beam pieces gathered into spans between supports, in the order in which they carry each other.

Spans between columns come first, then those that rest on them, and so on. Only when no line of
beams has two supports left is one with a single support taken for a cantilever.
"""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import first_in, groups, matches
from structrisk_xl.frame.joints import dot, headings, lengths
from structrisk_xl.frame.network import Network

MAX_KINK = 30.0
"""A line of beams goes on through a joint where it turns by less than this in plan, in degrees."""
MAX_RANKS = 50
"""Past so many beams on beams, the rest are all taken to carry each other."""


@dataclass(frozen=True)
class Spans:
    of_piece: Ints
    rank: Ints
    """Of each span: 1 between columns, and higher for one that was found to rest on others."""
    supports: Ints
    """Of each span: 2, or 1 for a cantilever, or 0 where nothing in the frame holds it."""
    length: Floats
    joint_rank: Ints
    """The rank of the spans that hold each joint; 0 for a column, a wall or the ground."""
    founded: Bools
    """Joints that stand on the ground."""
    line: Ints
    """Rows of piece, next piece in line, and their joint; each pair both ways round."""


def find_spans(network: Network, held: Bools, founded: Bools) -> Spans:
    """`held` marks the joints on a column or a wall, and `founded` those on the ground."""
    beams, line = network.beams, _lines(network)
    joint_rank = np.where(held | founded, 0, -1)
    piece_rank, name, supports = np.zeros((3, len(beams)), np.intp)
    rank = 0
    while (left := piece_rank == 0).any():
        rank += 1
        runs_on = line[joint_rank[line[:, 2]] < 0]
        stretch = groups(len(beams), runs_on[:, 0], runs_on[:, 1])
        holds = np.bincount(stretch, (joint_rank[beams] >= 0).sum(axis=1))[stretch]
        found = left & (holds >= (holds[left].max() if rank < MAX_RANKS else 0))
        piece_rank[found], supports[found] = rank, holds[found]
        name[found] = rank * len(beams) + stretch[found]
        joint_rank[network.at(beams[found]) & (joint_rank < 0)] = rank
    _, first, span = np.unique(name, return_index=True, return_inverse=True)
    length = np.bincount(span, lengths(network.points[beams])).astype(np.float64)
    return Spans(span, piece_rank[first], supports[first], length, joint_rank, founded, line)


def _lines(network: Network) -> Ints:
    """Pairs of pieces that are each other's straightest way on through a joint."""
    joint = network.beams.ravel()
    away = network.points[np.column_stack([joint, network.beams[:, ::-1].ravel()])]
    one, other = matches(joint, joint)
    heading = headings(away)
    straight = dot(heading[one], heading[other]) < -np.cos(np.radians(MAX_KINK))
    one, other = one[straight], other[straight]
    direction = (away[:, 1] - away[:, 0]) / lengths(away)[:, None]
    best = first_in(one, dot(direction[one], direction[other]).round(9))
    one, other = one[best], other[best]
    partner = np.full(len(joint), -1)
    partner[one] = other
    mutual = partner[other] == one
    return np.column_stack([one[mutual] // 2, other[mutual] // 2, joint[one[mutual]]])
