"""Members that are curved or bent, as the straight pieces that a frame is made of."""

from dataclasses import replace

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.reading.table import Field, Table, Value
from structrisk_xl.reading.vocabulary import COORDINATES

STRAIGHT = 0.1
"""How far a member may lie from the straight piece that stands for it, in m."""


def corners_of(path: Floats) -> Floats:
    """The fewest of a path's points that follow it, by the method of Douglas and Peucker."""
    kept, waiting = {0, len(path) - 1}, [(0, len(path) - 1)]
    while waiting:
        first, last = waiting.pop()
        points, step = path[first : last + 1] - path[first], path[last] - path[first]
        along = np.clip(points @ step / max(step @ step, 1e-12), 0, 1)
        away = np.linalg.norm(points - np.outer(along, step), axis=1)
        if away.max() > STRAIGHT:
            kept.add(corner := first + int(away.argmax()))
            waiting += [(first, corner), (corner, last)]
    return path[sorted(kept)]


def split_at_bends(table: Table) -> Table:
    """A row for each piece, named as in "B4/2", with everything else that its member has."""
    if not (table.structure and table.structure.paths and "Member" in table.fields):
        return table
    paths, names = table.structure.paths, list(map(str, _by_row(table.fields["Member"])))
    counts = np.array([len(paths[name]) - 1 if name in paths else 1 for name in names], np.intp)
    pieces = table.take(np.repeat(np.arange(len(names)), counts))
    columns = {name: _by_row(pieces.fields[name]) for name in ("Member", *COORDINATES)}
    for start, name in zip((counts.cumsum() - counts).tolist(), names, strict=True):
        if name in paths:
            for piece, ends in enumerate(np.hstack([paths[name][:-1], paths[name][1:]]).tolist()):
                for column, value in zip(
                    columns.values(), [f"{name}/{piece + 1}", *ends], strict=True
                ):
                    column[start + piece] = value
    fields = {name: Field.of(pieces.fields[name].header, each) for name, each in columns.items()}
    remark = f"Curved or bent members are listed as straight pieces: {(counts > 1).sum():,}."
    return replace(pieces, fields=pieces.fields | fields, remarks=[*table.remarks, remark])


def _by_row(field: Field) -> list[Value]:
    return [field.values[code] for code in field.codes.tolist()]
