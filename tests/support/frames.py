"""Invented frames. A member is (name, one end, other end) or that and a Type."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from structrisk_xl.frame import analyse_frame
from structrisk_xl.frame.rows import texts
from structrisk_xl.reading import table_from_rows
from structrisk_xl.reading.structure import Structure, Surface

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


def wall(name, one, other, bottom, top, **more):
    corners = [(*one, bottom), (*other, bottom), (*other, top), (*one, top)]
    return Surface(name, np.array(corners, float), **more)


def slab(name, xs, ys, z, **more):
    """A rectangle from the first to the last of `xs` and `ys`."""
    corners = [(xs[i], ys[j], z) for i, j in ((0, 0), (-1, 0), (-1, -1), (0, -1))]
    return Surface(name, np.array(corners, float), **more)


def meshed(surfaces, size):
    """Each four-sided surface but an opening as elements of about `size`, with its name."""
    elements = [each for each in surfaces if each.is_opening]
    for surface in (each for each in surfaces if not each.is_opening):
        a, b, _, d = surface.corners
        us, vs = (
            np.linspace(0, 1, int(np.ceil(np.linalg.norm(end - a) / size)) + 1) for end in (b, d)
        )
        grid = a + us[:, None, None] * (b - a) + vs[None, :, None] * (d - a)
        corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
        elements += [replace(surface, corners=each) for each in corners.reshape(-1, 4, 3)]
    return elements


def model_of(members, surfaces=(), supports=(), degrees=0, shift=(0, 0, 0), **options):
    """The table that a model file would give, turned about Z and then shifted."""

    def moved(points):
        lines = turned([("", point, point) for point in np.eye(3)], degrees)
        return np.reshape(points, (-1, 3)) @ np.array([line[1] for line in lines]) + shift

    table = table_of(turned(members, degrees, shift) or columns([0], [0], 0, 3), **options)
    if not members:
        none = np.empty(0, np.intp)
        fields = {name: field.take(none) for name, field in table.fields.items()}
        table = replace(table, cells=table.cells[:0], row_numbers=none, fields=fields)
    surfaces = [replace(each, corners=moved(each.corners)) for each in surfaces]
    return replace(table, structure=Structure(surfaces, moved(supports)))


class Analysed:
    """A frame's results, by member name, from its members or its table."""

    def __init__(self, members, **options):
        table = table_of(members) if isinstance(members, list) else members
        self.result = analyse_frame(table, **options)
        self.names = texts(self.result.table, "Member").tolist()
        for field in ("acol", "key_element", "kind", "level", "note", "error"):
            values = getattr(self.result, field).tolist()
            setattr(self, field, dict(zip(self.names, values, strict=True)))

    def areas(self, *names):
        return [self.acol[name] for name in names]

    def areas_of(self, kind):
        return sorted(self.result.acol[self.result.kind == kind].round(3).tolist())
