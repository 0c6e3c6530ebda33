"""End coordinates for members that name their nodes or their line, and which way is up."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Floats
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.assumed_units import check_lengths
from structrisk_xl.reading.checks import agreed
from structrisk_xl.reading.finish_table import stack_tables
from structrisk_xl.reading.ids import exact_id, match_ids
from structrisk_xl.reading.languages import key_of
from structrisk_xl.reading.layout import find_blocks
from structrisk_xl.reading.programs import EXPORTS
from structrisk_xl.reading.read_table import NOT_USED, Part, read_block
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.sort_rows import listed
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.table import Field, Table, Value
from structrisk_xl.reading.vocabulary import (
    COORDINATES,
    END_NODES,
    LINE,
    LINES,
    MEMBERS,
    NODE_LIST,
    NODES,
)


def add_coordinates(table: Table, sheets: list[Sheet], request: Request, used: set[Sheet]) -> Table:
    """Look up the ends of members that name their nodes, and add the sheets read to `used`."""
    if LINE in table.fields and not _end_nodes(table.fields):
        table = _through_lines(table, sheets, request, used)
    fields, remarks = table.fields, table.remarks
    if not (ends := _end_nodes(fields)):
        return table
    parts = _node_tables(sheets, request, ends)
    if not parts:
        if "Acol" not in fields:
            remarks.append(f"The members name their nodes, but the file has {NODES.remedy}.")
        return table
    used.update(parts)
    nodes = stack_tables([part.table for part in parts.values()])
    fields.update(_join_nodes(ends, nodes))
    remarks.extend(text for text in nodes.remarks if not text.startswith(NOT_USED))
    if any(part.assumed for part in parts.values()):
        check_lengths({name: fields[name] for name in COORDINATES}, set(COORDINATES), None)
    return table


def _through_lines(table: Table, sheets: list[Sheet], request: Request, used: set[Sheet]) -> Table:
    """RFEM gives a member its line, and a line its nodes."""
    for sheet in sheets:
        for block in [] if sheet in used else find_blocks(sheet.load(), request.of(LINES)):
            lines = read_block(block, request.of(LINES)).table
            if not LINES.suffices(lines.fields):
                continue
            match = match_ids(lines.fields[LINE], table.fields[LINE])
            nodes, _ = agreed(lines.fields[NODE_LIST], match.ours, match.size + 1)
            table.fields[NODE_LIST] = nodes.take(match.theirs)
            table.remarks.append(f"{sheet.label} gives the nodes of each member's line.")
            used.add(sheet)
            # A deleted member leaves its number behind, in an empty row.
            if (deleted := (table.cells.notna().sum(axis=1) == 1).to_numpy()).any():
                rows = listed(table.row_numbers[deleted].tolist())
                table.remarks.append(f"Left out as empty but for a number: rows {rows}.")
            return table.take(~deleted)
    if not table.fields.keys() & {"Acol", "L"}:
        table.remarks.append(
            f"The members have lines for their nodes, but there is {LINES.remedy}."
        )
    return table


def _node_tables(sheets: list[Sheet], request: Request, ends: list[Field]) -> dict[Sheet, Part]:
    """In each file, the table that has the most of these nodes: a program's own, if it has one."""
    wanted = {exact_id(name) for end in ends for name in end.values}
    known = {key_of(name) for export in EXPORTS for name in export.nodes}
    members = request.of(MEMBERS)
    best: dict[str, tuple[int, Sheet, Part]] = {}
    for sheet in [sheet for sheet in sheets if key_of(sheet.name) in known] or sheets:
        for block in find_blocks(sheet.load(), request.of(NODES)):
            # SAF gives each member a "Coordinate X" of its own, which orients its section.
            if members.suffices(members.names_in(block.headers)):
                continue
            part = read_block(block, request.of(NODES))
            if NODES.suffices(part.table.fields):
                count = len(wanted.intersection(map(exact_id, part.table.fields["Node"].values)))
                if count > best.get(sheet.file, (-1,))[0]:
                    best[sheet.file] = count, sheet, part
    return {sheet: part for _, sheet, part in best.values()}


def _end_nodes(fields: dict[str, Field]) -> list[Field]:
    """The names of each member's two end nodes, or nothing if the table has none."""
    if nodes := fields.get(NODE_LIST):
        lists = [_node_names(str(text)) for text in nodes.values]
        if any(len(names) > 1 for names in lists):
            ends: list[list[Value]] = [
                [names[end] if len(names) > 1 else None for names in lists] for end in (0, -1)
            ]
            return [replace(nodes, values=values) for values in ends]
    return [fields[name] for name in END_NODES] if set(END_NODES) <= set(fields) else []


def _join_nodes(ends: list[Field], nodes: Table) -> dict[str, Field]:
    """The fields X1 to Z2. A node that is missing, or is in two places, is that row's error."""
    names = nodes.fields["Node"]
    keys = np.array(list(map(exact_id, names.values)), dtype=object)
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


def _coordinate(
    name: Value, axis: str, row_of: dict[str, int | None], by_row: list[Value]
) -> Value:
    if name is None:
        return InputError("an end node is not named. Name both of the member's nodes")
    if exact_id(name) not in row_of:
        return InputError(f"node {shown(name)} is not in the table of nodes. Add it there")
    row = row_of[exact_id(name)]
    if row is None:
        return InputError(f"node {shown(name)} is listed in two places. Keep one")
    value = by_row[row]
    if isinstance(value, float):
        return value
    return InputError(f"node {shown(name)} has no usable {axis}: {value or 'it is blank'}")


def _node_names(text: str) -> list[str]:
    """RFEM writes a run of nodes as "3-5"."""
    between = r"\s*[-,]\s*" if re.fullmatch(r"[\d, -]+", text) else r"\s*[;,]\s*"
    return re.split(between, text.strip(" ;,"))


def _turn(vertical: str) -> tuple[str, tuple[int, int, int]]:
    """The axes that become X, Y and Z, and their signs. Two change, so that nothing is mirrored."""
    sources = {"X": "YZX", "Y": "ZXY", "Z": "XYZ"}[vertical[-1]]
    return sources, (1, -1, -1) if vertical.startswith("-") else (1, 1, 1)


def turned(points: Floats, vertical: str) -> Floats:
    """Rows of X, Y and Z, from a model whose `vertical` axis points up to one whose Z does."""
    sources, signs = _turn(vertical)
    return np.asarray(points[..., ["XYZ".index(source) for source in sources]] * signs + 0.0)


def upright(table: Table, vertical: str) -> Table:
    """Turn the members so that Z points up, where `vertical`, such as "Y" or "-Z", now does."""
    table = replace(table, up_is_stated=bool(vertical))
    if vertical in ("", "Z") or not table.fields.keys() >= set(COORDINATES):
        return table
    fields = dict(table.fields)
    for end in "12":
        for axis, source, sign in zip("XYZ", *_turn(vertical), strict=True):
            field = table.fields[source + end]
            values = [sign * v + 0.0 if isinstance(v, float) else v for v in field.values]
            fields[axis + end] = replace(field, values=values)
    remark = f"The model's vertical axis is {vertical}; it was turned so that Z is."
    return replace(table, fields=fields, remarks=[*table.remarks, remark])
