"""The frame as pieces: each member cut at every joint on it."""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.graphs import Relation, distinct_rows, flags, relation
from structrisk_xl.frame.joints import Joints
from structrisk_xl.frame.kinds import Kind


@dataclass(frozen=True)
class Network:
    """`beams`, `columns` and `braces` hold two joints per piece. Members that overlap share pieces.

    A column's first joint is the one that holds it: its foot, or the top of a hanger.
    """

    points: Floats
    beams: Ints
    columns: Ints
    braces: Ints
    pieces: Relation
    """Members by pieces, which are numbered beams first, then columns, then braces."""

    def at(self, joints: Ints) -> Bools:
        return flags(len(self.points), joints.ravel())


def cut(joints: Joints, kind: Ints) -> Network:
    order = np.lexsort((joints.along, joints.member))
    member, joint = joints.member[order], joints.joint[order]
    is_piece = (member[1:] == member[:-1]) & (joint[1:] != joint[:-1])
    member, pair = member[1:][is_piece], np.column_stack([joint[:-1], joint[1:]])[is_piece]
    hangs = kind[member] == Kind.HANGER
    turned = hangs | (kind[member] == Kind.BEAM) & (pair[:, 0] > pair[:, 1])
    pair[turned] = pair[turned, ::-1]
    role = np.where(hangs, Kind.COLUMN, kind[member])
    first, piece = distinct_rows(np.column_stack([role, pair]))
    beams, columns, braces = (
        pair[first][role[first] == each] for each in (Kind.BEAM, Kind.COLUMN, Kind.BRACE)
    )
    pieces = relation(member, piece, (len(kind), len(first)))
    return Network(joints.points, beams, columns, braces, pieces)
