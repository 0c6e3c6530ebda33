"""From the tables that were found to one table: stacked, joined to its nodes, and filled in."""

from dataclasses import replace

import numpy as np
import pandas as pd

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.blocks import read_block
from structrisk_xl.reading.columns import Column, read_numbers
from structrisk_xl.reading.find_table import Found, node_tables
from structrisk_xl.reading.grades import substance
from structrisk_xl.reading.headers import split_unit
from structrisk_xl.reading.layout import Block
from structrisk_xl.reading.nodes import end_nodes, join_nodes
from structrisk_xl.reading.programs import TITLE_TYPES
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.scales import check_lengths
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.table import FRAME_AREA, Field, Table, Value
from structrisk_xl.reading.units import ONE, Kind
from structrisk_xl.reading.vocabulary import (
    COORDINATES,
    END_NODES,
    MEMBERS,
    NODE_LIST,
    NODES,
    key_of,
)


def read_found(found: list[Found], request: Request) -> Table:
    tables = [_read_one(each, block, request) for each in found for block in each.blocks]
    if len(tables) == 1:
        return tables[0]
    names = dict.fromkeys(name for table in tables for name in table.fields)
    cells = pd.concat([table.cells for table in tables], ignore_index=True).astype(object)
    if len(found) > 1 and "Sheet" not in cells:
        sheets = [each.sheet for each in found for _ in each.blocks]
        names_by_row = np.repeat(np.array(sheets, dtype=object), [len(t.cells) for t in tables])
        cells["Sheet"] = pd.Series(names_by_row, dtype=object)
    return Table(
        cells.where(cells.notna(), None),
        np.concatenate([table.row_numbers for table in tables]),
        {name: _stacked(name, tables) for name in names},
        list(dict.fromkeys(remark for table in tables for remark in table.remarks)),
        read_as={header: name for table in tables for header, name in table.read_as.items()},
        decimal_mark=tables[0].decimal_mark,
    )


def _read_one(found: Found, block: Block, request: Request) -> Table:
    table = read_block(block, request).table
    if block.ends_early and block is found.blocks[-1]:
        end = block.body.first_row + len(block.body.cells)
        table.remarks.append(f"A table of another sort starts at row {end}.")
    titled = (kind for title, kind in TITLE_TYPES.items() if title in " ".join(block.titles))
    implied = found.implied_type or ("" if "Type" in request.settings else next(titled, ""))
    if implied and "Type" not in table.fields and request.vocabulary is MEMBERS:
        table.fields["Type"] = _constant("Type", implied, len(table.row_numbers))
        table.remarks.append(f"Type is taken as {implied}, from the table's title or sheet.")
    if block.is_our_workbook and FRAME_AREA in table.cells:
        _keep_frame_areas(table)
    if block.is_our_result and not block.is_our_workbook:
        table.remarks.append(
            "These are our own results, which do not record m, Hours, CE, Basis, Gas, Code class "
            "or Beta. Give any that applied with --set."
        )
    return table


def _keep_frame_areas(table: Table) -> None:
    """They may rest on options, such as --occupied-roof, that the workbook does not record."""
    column = Column(table.cells[FRAME_AREA].fillna("").to_numpy())
    areas = read_numbers(column, Kind.AREA, table.decimal_mark).values(ONE)
    table.fields[FRAME_AREA] = Field(FRAME_AREA, column.codes, areas)
    table.read_as[FRAME_AREA] = FRAME_AREA


def _constant(name: str, value: Value, rows: int) -> Field:
    return Field(name, np.zeros(rows, dtype=np.intp), [value] if rows else [])


def _lists_columns(table: Table) -> bool:
    return "Type" in table.fields and "column" in str(table.fields["Type"].values).lower()


def _stacked(name: str, tables: list[Table]) -> Field:
    # Whether L is a height is judged later by its header, so the columns' own table gives that.
    by_header = sorted(tables, key=lambda table: name != "L" or not _lists_columns(table))
    header = next(table.fields[name].header for table in by_header if name in table.fields)
    index: dict[tuple[type, Value], int] = {}
    codes = []
    for table in tables:
        field = table.fields.get(name) or _constant(name, None, len(table.row_numbers))
        new = [index.setdefault((type(value), value), len(index)) for value in field.values]
        codes.append(np.array(new, dtype=np.intp)[field.codes])
    return Field(header, np.concatenate(codes), [value for _, value in index])


def add_coordinates(table: Table, sheets: list[Sheet], request: Request) -> None:
    """Look up the ends of members that name their nodes."""
    fields, remarks = table.fields, table.remarks
    ends = end_nodes(fields)
    if not ends:
        return
    wanted = {name for end in ends for name in end.values} - {None}
    candidates = [
        read_block(found.blocks[0], Request(NODES, request.unit))
        for found in node_tables(sheets, request)
    ]
    listing = [
        (len(wanted.intersection(nodes.table.fields["Node"].values)), nodes)
        for nodes in candidates
        if NODES.suffices(nodes.table.fields)
    ]
    if not listing:
        if "Acol" not in fields:
            remarks.append(f"The members name their nodes, but the file has {NODES.remedy}.")
        return
    _, nodes = max(listing, key=lambda each: each[0])
    fields.update(join_nodes(ends, nodes.table))
    remarks.extend(text for text in nodes.table.remarks if not text.startswith("Not used"))
    if nodes.assumed:
        check_lengths({name: fields[name] for name in COORDINATES}, set(COORDINATES), None)


def finish(table: Table, request: Request, place: str) -> Table:
    """Apply the settings, and refuse a table that nothing can be made of."""
    for name in (*END_NODES, NODE_LIST):
        table.fields.pop(name, None)
    _set_aside_column_heights(table, request)
    for name, value in request.settings.items():
        _fill(table, name, value)
    if material := table.fields.get("Material"):
        made_of = [substance(v) if isinstance(v, str) else v for v in material.values]
        table.fields["Material"] = replace(material, values=list(made_of))
    if not request.vocabulary.suffices(table.fields):
        hints = [text for text in table.remarks if "not read as" in text or "their nodes" in text]
        raise InputError(" ".join([f"{place} has {request.vocabulary.remedy}.", *hints]))
    missing = [name for name in COORDINATES if name not in table.fields]
    if 0 < len(missing) < len(COORDINATES):
        table.remarks.append(f"The coordinates are not used, for want of {', '.join(missing)}.")
        for name in COORDINATES:
            table.fields.pop(name, None)
    return replace(table, source=place)


def _set_aside_column_heights(table: Table, request: Request) -> None:
    """In an export, a column's Length is its height, and not the bay that Acol needs."""
    fields = table.fields
    if "L" not in fields or "L" in request.columns or "X1" in fields:
        return
    if key_of(split_unit(fields["L"].header)[0]) not in ("length", "cutlength", "memberlength"):
        return
    types = fields.get("Type") or _constant("Type", None, len(table.row_numbers))
    is_column = ["column" in str(v or request.settings.get("Type")).lower() for v in types.values]
    columns = np.array(is_column, dtype=bool)[types.codes]
    if columns.any() and "Storeys" in fields:
        table.remarks.append(
            f"A column's {shown(fields['L'].header)} is taken as the length of its bay. If it is "
            "the column's height, its area is wrong: give the bay in a column headed L."
        )
    elif columns.any():
        error = InputError(
            "a column's length is its height, not the bay length L that its area needs. Give "
            "--set L and --set Storeys, or export the coordinates. If it is the bay, head it L"
        )
        fields["L"] = fields["L"].replaced(columns, None if "L" in request.settings else error)


def _fill(table: Table, name: str, value: Value) -> None:
    field = table.fields.get(name)
    if field is None:
        table.fields[name] = _constant(name, value, len(table.row_numbers))
        table.remarks.append(f"{name} is set to {shown(value)} in every row.")
        return
    blanks = ~field.filled()
    table.fields[name] = field.replaced(blanks, value)
    table.remarks.append(
        f"{name} is set to {shown(value)} where it was blank: in {blanks.sum():,} of "
        f"{len(blanks):,} rows. Typed cells are kept."
    )
