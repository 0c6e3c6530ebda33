"""From the tables that were found to one table: stacked, put into our words, and filled in."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.cell_values import Column, read_numbers
from structrisk_xl.reading.checks import has_ratios, highest_ratio
from structrisk_xl.reading.find_table import SheetTables
from structrisk_xl.reading.grades import substance
from structrisk_xl.reading.headers import split_unit
from structrisk_xl.reading.languages import TRANSLATED, english_key, english_word
from structrisk_xl.reading.layout import Block
from structrisk_xl.reading.programs import TITLE_TYPES
from structrisk_xl.reading.read_table import read_block
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.table import FRAME_AREA, FRAME_DENSITY, Field, Table, Value
from structrisk_xl.reading.units import ONE, Kind
from structrisk_xl.reading.vocabulary import (
    COORDINATES,
    MEMBERS,
    NOT_DESIGNED,
    OVERSTRESSED,
    STATUS,
    STEPS,
)

_HEIGHTS = ("length", "cutlength", "memberlength")


def read_found(found: list[SheetTables], request: Request) -> Table:
    tables = [_read_one(each, block, request) for each in found for block in each.blocks]
    if len(found) > 1 and not any("Sheet" in table.cells for table in tables):
        names = [each.sheet.name for each in found for _ in each.blocks]
        for name, table in zip(names, tables, strict=True):
            table.cells["Sheet"] = pd.Series(name, index=table.cells.index, dtype=object)
    table = stack_tables(tables)
    table.remarks.extend(dict.fromkeys(t for each in found for t in each.blocks[0].body.remarks))
    return table


def stack_tables(tables: list[Table]) -> Table:
    if len(tables) == 1:
        return tables[0]
    names = dict.fromkeys(name for table in tables for name in table.fields)
    cells = pd.concat([table.cells for table in tables], ignore_index=True).astype(object)
    if "Sheet" in cells:
        cells["Sheet"] = cells.pop("Sheet")
    return replace(
        tables[0],
        cells=cells.where(cells.notna(), None),
        row_numbers=np.concatenate([table.row_numbers for table in tables]),
        fields={name: _stacked(name, tables) for name in names},
        remarks=list(dict.fromkeys(remark for table in tables for remark in table.remarks)),
        read_as={header: name for table in tables for header, name in table.read_as.items()},
    )


def _read_one(found: SheetTables, block: Block, request: Request) -> Table:
    table = read_block(block, request).table
    if block.ends_early and block is found.blocks[-1]:
        end = block.body.first_row + len(block.body.cells)
        table.remarks.append(f"A table of another sort starts at row {end}.")
    titled = (kind for title, kind in TITLE_TYPES.items() if title in " ".join(block.titles))
    implied = found.implied_type or ("" if "Type" in request.settings else next(titled, ""))
    if implied and "Type" not in table.fields and request.vocabulary is MEMBERS:
        table.fields["Type"] = Field.constant("Type", implied, len(table.row_numbers))
        table.remarks.append(f"Type is taken as {implied}, from the table's title or sheet.")
    if block.is_our_workbook:
        _keep_what_the_frame_gave(table)
    if block.is_our_result and not block.is_our_workbook:
        table.remarks.append(
            "These are our own results, which do not record m, Hours, CE, Basis, Gas, Code class "
            "or Beta. Give any that applied with --set."
        )
    return table


def _keep_what_the_frame_gave(table: Table) -> None:
    """It may rest on options, such as --occupied-roof, that are not given this time."""
    for name, kind in ((FRAME_AREA, Kind.AREA), (FRAME_DENSITY, Kind.FACTOR)):
        if name in table.cells:
            column = Column(table.cells[name].fillna("").to_numpy())
            values = read_numbers(column, kind, table.decimal_mark).values(ONE)
            table.fields[name] = Field(name, column.codes, values)
            table.read_as[name] = name


def _lists_columns(table: Table) -> bool:
    return "Type" in table.fields and "column" in str(table.fields["Type"].values).lower()


def _stacked(name: str, tables: list[Table]) -> Field:
    # Whether L is a height is judged later by its header, so the columns' own table gives that.
    by_header = sorted(tables, key=lambda table: name != "L" or not _lists_columns(table))
    header = next(table.fields[name].header for table in by_header if name in table.fields)
    fields = [t.fields.get(name) or Field.constant(name, None, len(t.row_numbers)) for t in tables]
    return replace(Field.stacked(fields), header=header)


def finish(table: Table, request: Request, place: str) -> Table:
    """Apply the settings, and refuse a table that nothing can be made of."""
    for name, wanted in request.columns.items():
        if wanted.strip() and name not in request.found:
            raise InputError(
                f"--column {name}: {shown(wanted)} is not a header of any table that was read. "
                f"The members' table has: {', '.join(table.cells.columns[:40])}"
            )
    for name in (*STEPS, "Label"):
        table.fields.pop(name, None)
    _put_into_our_words(table.fields)
    _set_aside_column_heights(table, request)
    settings = {name: _our_word(name, value) for name, value in request.settings.items()}
    for name, value in settings.items():
        _fill(table, name, value)
    if not request.vocabulary.suffices(table.fields):
        hints = [text for text in table.remarks if "not read as" in text or "their nodes" in text]
        raise InputError(" ".join([f"{place} has {request.vocabulary.remedy}.", *hints]))
    missing = [name for name in COORDINATES if name not in table.fields]
    if 0 < len(missing) < len(COORDINATES):
        table.remarks.append(f"The coordinates are not used, for want of {', '.join(missing)}.")
        for name in COORDINATES:
            table.fields.pop(name, None)
    return replace(table, source=place, settings=settings)


def _our_word(name: str, value: Value) -> Value:
    if not isinstance(value, str):
        return value
    if name == "Material":
        return substance(value)
    return english_word(name, value) if name in TRANSLATED else value


def _put_into_our_words(fields: dict[str, Field]) -> None:
    for name in fields.keys() & {"Material", *TRANSLATED}:
        fields[name] = fields[name].mapped(partial(_our_word, name))
    if STATUS in fields and has_ratios(fields):
        # A check that was not completed must not hide one that was, and failed.
        failed = (fields[STATUS].by_row() == NOT_DESIGNED) & (highest_ratio(fields) > 1)
        fields[STATUS] = fields[STATUS].replaced(failed, OVERSTRESSED)


def _set_aside_column_heights(table: Table, request: Request) -> None:
    """In an export, a column's Length is its height, and not the bay that Acol needs."""
    fields = table.fields
    if "L" not in fields or "L" in request.columns or "X1" in fields:
        return
    if english_key(split_unit(fields["L"].header)[0]) not in _HEIGHTS:
        return
    types = fields.get("Type") or Field.constant("Type", None, len(table.row_numbers))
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
        table.fields[name] = Field.constant(name, value, len(table.row_numbers))
        table.remarks.append(f"{name} is set to {shown(value)} in every row.")
        return
    blanks = ~field.filled()
    table.fields[name] = field.replaced(blanks, value)
    table.remarks.append(
        f"{name} is set to {shown(value)} where it was blank: in {blanks.sum():,} of "
        f"{len(blanks):,} rows. Typed cells are kept."
    )
