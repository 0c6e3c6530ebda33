"""End coordinates for members that name their nodes."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Floats
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.table import Field, Table, Value
from structrisk_xl.reading.vocabulary import COORDINATES, END_NODES, NODE_LIST


def end_nodes(fields: dict[str, Field]) -> list[Field]:
    """The names of each member's two end nodes, or nothing if the table has none."""
    if nodes := fields.get(NODE_LIST):
        lists = [re.split(r"\s*[;,]\s*", str(text).strip(" ;,")) for text in nodes.values]
        if any(len(names) > 1 for names in lists):
            ends: list[list[Value]] = [
                [names[end] if len(names) > 1 else None for names in lists] for end in (0, -1)
            ]
            return [replace(nodes, values=values) for values in ends]
    return [fields[name] for name in END_NODES] if set(END_NODES) <= set(fields) else []


def join_nodes(ends: list[Field], nodes: Table) -> dict[str, Field]:
    """The fields X1 to Z2. A node that is missing, or is in two places, is that row's error."""
    names = nodes.fields["Node"]
    keys = np.array(list(map(_key, names.values)), dtype=object)
    places = pd.DataFrame({axis: nodes.fields[axis].numbers() for axis in "XYZ"})
    places = places.assign(node=keys[names.codes]).drop_duplicates()
    in_two_places = set(places["node"][places["node"].duplicated()])
    row_of: dict[str, int | None] = {
        key: None if key in in_two_places else row
        for row, key in zip(places.index.tolist(), places["node"].tolist(), strict=True)
    }
    fields = {}
    for number, end in enumerate(ends, start=1):
        for axis in "XYZ":
            column = nodes.fields[axis]
            by_row = np.array(column.values, dtype=object)[column.codes].tolist()
            values = [_coordinate(name, axis, row_of, by_row) for name in end.values]
            fields[f"{axis}{number}"] = Field(f"{axis}{number}", end.codes, values)
    return fields


def _key(name: Value) -> str:
    """A script that saves a column with a gap in it writes node 12 as 12.0."""
    return str(name or "").removesuffix(".0")


def _coordinate(
    name: Value, axis: str, row_of: dict[str, int | None], by_row: list[Value]
) -> Value:
    if name is None:
        return InputError("an end node is not named. Name both of the member's nodes")
    if _key(name) not in row_of:
        return InputError(f"node {shown(name)} is not in the table of nodes. Add it there")
    row = row_of[_key(name)]
    if row is None:
        return InputError(f"node {shown(name)} is listed in two places. Keep one")
    value = by_row[row]
    if isinstance(value, float):
        return value
    return InputError(f"node {shown(name)} has no usable {axis}: {value or 'it is blank'}")


def upright(table: Table, vertical: str) -> Table:
    """Turn a model whose `vertical` axis, such as "Y" or "-X", points up so that Z does."""
    if vertical == "Z" or not table.fields.keys() >= set(COORDINATES):
        return table
    sources = {"X": "YZX", "Y": "ZXY", "Z": "XYZ"}[vertical[-1]]
    # Two axes change sign, so that the plan is turned over and not mirrored.
    signs = (1, -1, -1) if vertical.startswith("-") else (1, 1, 1)
    fields = dict(table.fields)
    for end in "12":
        for axis, source, sign in zip("XYZ", sources, signs, strict=True):
            field = table.fields[source + end]
            values = [sign * v + 0.0 if isinstance(v, float) else v for v in field.values]
            fields[axis + end] = replace(field, values=values)

    def turned(points: Floats) -> Floats:
        return np.asarray(points[:, ["XYZ".index(source) for source in sources]] * signs + 0.0)

    if structure := table.structure:
        surfaces = [replace(each, corners=turned(each.corners)) for each in structure.surfaces]
        # The file's elevations were measured along an axis that is no longer the vertical.
        storeys = {name: -z for name, z in structure.storeys.items() if vertical == "-Z"}
        supports = turned(structure.supports)
        structure = replace(structure, surfaces=surfaces, supports=supports, storeys=storeys)
    remark = f"The model's vertical axis is {vertical}; it was turned so that Z is."
    return replace(table, fields=fields, structure=structure, remarks=[*table.remarks, remark])
