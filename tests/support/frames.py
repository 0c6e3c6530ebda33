"""Invented frames. A member is (name, one end, other end) or that and a Type."""

from itertools import pairwise, product

import numpy as np

from structrisk_xl.frame import analyse_frame
from structrisk_xl.reading import table_from_rows

HEADER = ["Member", "X1", "Y1", "Z1", "X2", "Y2", "Z2", "Type"]


def floor(xs, ys, z, directions="xy"):
    """Beams named for their direction and first end: "x 0 5 3" runs along x from (0, 5, 3)."""
    along_x = [(f"x {a:g} {y:g} {z:g}", (a, y, z), (b, y, z)) for a, b in pairwise(xs) for y in ys]
    along_y = [(f"y {x:g} {a:g} {z:g}", (x, a, z), (x, b, z)) for a, b in pairwise(ys) for x in xs]
    return along_x * ("x" in directions) + along_y * ("y" in directions)


def columns(xs, ys, foot, top):
    """Named for their top: "c 0 5 3"."""
    return [(f"c {x:g} {y:g} {top:g}", (x, y, foot), (x, y, top)) for x, y in product(xs, ys)]


def block(xs, ys, zs, directions="xy"):
    """Storeys between the heights `zs`."""
    return [
        member
        for foot, top in pairwise(zs)
        for member in columns(xs, ys, foot, top) + floor(xs, ys, top, directions)
    ]


def merged(*parts):
    return list({member[0]: member for part in parts for member in part}.values())


def without(members, *names):
    assert set(names) <= {member[0] for member in members}
    return [member for member in members if member[0] not in names]


def turned(members, degrees, shift=(0, 0, 0)):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    return [(name, turn @ a + shift, turn @ b + shift, *rest) for name, a, b, *rest in members]


def split(members, parts=2):
    """Each member as several rows of the same name."""
    return [
        (name, *ends, *rest)
        for name, a, b, *rest in members
        for ends in pairwise(np.linspace(a, b, parts + 1))
    ]


def rows_of(members):
    return [
        [name, *map(float, a), *map(float, b), rest[0] if rest else None]
        for name, a, b, *rest in members
    ]


def table_of(members, **options):
    return table_from_rows([HEADER, *rows_of(members)], **{"units": "m", **options})


class Analysed:
    """A frame's results, by member name."""

    def __init__(self, members, **options):
        self.result = analyse_frame(table_of(members), **options)
        self.names = [member[0] for member in members]
        for field in ("acol", "kind", "level", "note", "error"):
            values = getattr(self.result, field).tolist()
            setattr(self, field, dict(zip(self.names, values, strict=True)))

    def areas(self, *names):
        return [self.acol[name] for name in names]
