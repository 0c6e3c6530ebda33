"""Reading one table that has been found: its columns, their units, and its rows."""

import re
from dataclasses import dataclass, replace
from itertools import groupby, islice

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Bools
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading import assumed_units
from structrisk_xl.reading.cell_values import (
    Column,
    read_names,
    read_numbers,
    read_word,
    settle_mark,
    shown_decimal_marks,
)
from structrisk_xl.reading.checks import fold_columns
from structrisk_xl.reading.languages import key_of
from structrisk_xl.reading.layout import Block
from structrisk_xl.reading.match_columns import claim_columns, column_labels
from structrisk_xl.reading.ratio_words import goes_with_a_ratio, resembles_ratio
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.sort_rows import RowSorter, listed
from structrisk_xl.reading.table import Field, Table
from structrisk_xl.reading.units import ONE, Kind
from structrisk_xl.reading.vocabulary import COORDINATES, RATIOS, name_of

NOT_USED = "Not used: "
_SAMPLE = 1000


@dataclass(frozen=True)
class Part:
    """A table, and which of its lengths were taken as metres for want of a unit."""

    table: Table
    assumed: set[str]


def read_block(block: Block, request: Request, *, keep_every_row: bool = False) -> Part:
    return _BlockReader(block, request).read(keep_every_row)


class _BlockReader:
    def __init__(self, block: Block, request: Request) -> None:
        self.request = request
        self.remarks: list[str] = []
        self.labels = column_labels(block)
        self.claims = claim_columns(block, request, self.remarks)
        self.block = _with_merged_cells_filled(block, [c.column for c in self.claims.values()])
        self.cells = self.block.body.cells
        self.columns = {
            c.column: Column(self.block.body.column(c.column)) for c in self.claims.values()
        }
        self.mark = self._decimal_mark()
        self.assumed: set[str] = set()
        self.units: dict[str, str] = {}
        self.lacks_unit = ""
        """The first column that was taken as metric for want of a unit."""
        self.notes: list[str] = []

    def read(self, keep_every_row: bool) -> Part:
        fields = self._texts() | self._quantities()
        fields = {name: fields[name] for name in self.claims}
        blank = self._blanks()
        keep = np.ones(len(blank), dtype=bool)
        if not keep_every_row and len(blank):
            keep = self._members_only(fields, blank)
            self._mark_ragged_rows(fields, blank, keep)
        if not keep.all():
            fields = {name: field.take(keep) for name, field in fields.items()}
        fields = fold_columns(fields, self.remarks)
        numbers = np.flatnonzero(keep) + self.block.body.first_row
        cells = self._frame(blank, keep)
        if self.lacks_unit:
            assumed_units.refuse_if_imperial(self.lacks_unit, self.block, self.notes)
        self.remarks += assumed_units.check_lengths(fields, self.assumed, self.request.unit)
        self.remarks += assumed_units.check_counts(fields, cells)
        read_as = {self.labels[claim.column]: name for name, claim in self.claims.items()}
        unread = [shown(label) for label in cells.columns if label not in read_as]
        self.remarks += self._unread_ratios(cells, fields)
        if unread and not self.block.is_our_result:
            self.remarks.insert(0, f"{NOT_USED}{listed(unread)}.")
        if len(numbers):
            sheet = f" of {shown(self.block.body.name)}" if self.block.body.name else ""
            used = "" if self.block.is_our_workbook else f": {self._columns_used()}"
            self.remarks.insert(0, f"Read rows {numbers[0]} to {numbers[-1]}{sheet}{used}.")
        table = Table(cells, numbers, fields, self.remarks, read_as=read_as, decimal_mark=self.mark)
        return Part(table, self.assumed)

    def _unread_ratios(self, cells: pd.DataFrame, fields: dict[str, Field]) -> list[str]:
        if "Utilisation" not in self.request.vocabulary.terms or self.block.is_our_workbook:
            return []
        read = {claim.column for claim in self.claims.values()}
        unread = [
            label
            for index, (label, header) in enumerate(
                zip(self.labels, self.block.headers, strict=True)
            )
            if index not in read
            and resembles_ratio(header.full_text)
            and not ("Utilisation" in fields and goes_with_a_ratio(key_of(label)))
            and not (self.block.is_our_result and "_" in label)
            and label in cells
            and cells[label].notna().any()
        ]
        return [
            f"Not used, though they may be design ratios: {listed(list(map(shown, unread)), 40)}. "
            f'If one is Ed/Rd, name it, as in --column "Utilisation={label}".'
            for label in unread[:1]
        ]

    def _kind(self, name: str) -> Kind:
        return self.request.vocabulary.kind(name)

    def _blanks(self) -> Bools:
        blank = np.empty(self.cells.shape, dtype=bool, order="F")
        for index in range(self.cells.shape[1]):
            blank[:, index] = self.block.body.has(lambda cells: cells == "", index)
        return blank

    def _decimal_mark(self) -> str:
        """Our columns settle it; failing that the others do, and then the kind of file."""
        ours = [self.columns[c.column] for n, c in self.claims.items() if self._kind(n).is_quantity]
        marks = shown_decimal_marks(ours)
        if not marks:
            rest = (cells for i, cells in enumerate(self.cells.T) if i not in self.columns)
            samples = (Column(cells[:_SAMPLE]) for cells in rest)
            marks = shown_decimal_marks(column for column in samples if column.is_numeric)
        mark = settle_mark(marks, ours, self.block.body.decimal_mark)
        # Point decimals are what everyone expects; any other reading is worth a word.
        examples = (column.read_two_ways("," if mark == "." else ".,") for column in ours)
        if mark and (example := next(filter(None, examples), "")):
            meant = example.replace(",", ".") if mark in example else re.sub("[.,]", "", example)
            self.remarks.append(
                f"Other numbers in the file have a decimal {'point' if mark == '.' else 'comma'}, "
                f"so {shown(example)} is read as {float(meant):g}."
            )
        elif mark and not marks and self.block.body.widths is not None:
            for example in islice(filter(None, (column.read_two_ways() for column in ours)), 1):
                self.remarks.append(f"The point in {example} is taken as a decimal point.")
        return mark

    def _texts(self) -> dict[str, Field]:
        fields = {}
        for name, claim in self.claims.items():
            kind, label = self._kind(name), self.labels[claim.column]
            column = self.columns[claim.column]
            if kind is Kind.NAME:
                fields[name] = read_names(label, column)
                if self.block.is_our_result and self.block.body.widths is not None:
                    fields[name] = _without_guards(fields[name])
            elif not kind.is_quantity:
                words = [read_word(cell, kind, self.mark) for cell in column.distinct]
                fields[name] = Field(label, column.codes, words)
        return fields

    def _quantities(self) -> dict[str, Field]:
        claims = {n: claim for n, claim in self.claims.items() if self._kind(n).is_quantity}
        read = {
            name: read_numbers(
                self.columns[claim.column], self._kind(name), self.mark, name_of(name) in RATIOS
            )
            for name, claim in claims.items()
        }
        given = self.request.unit or assumed_units.unit_in_titles(self.block.titles)
        imperial = any(assumed_units.is_imperial(read[name], claims[name].unit) for name in claims)
        fields = {}
        for name, numbers in read.items():
            claim, kind, unit = claims[name], self._kind(name), claims[name].unit
            column = self.columns[claim.column]
            assumed_units.refuse_unclear_percentages(numbers, column, unit)
            own = [found.symbol for found in dict.fromkeys(numbers.units)]
            note = unit.symbol if unit else ""
            if kind in (Kind.LENGTH, Kind.AREA) and not unit and np.isfinite(numbers.bare).any():
                unit = assumed_units.default_unit(kind, given)
                note = unit.symbol if given else f"no unit: taken as {unit.symbol}"
                if imperial and not given:
                    assumed_units.refuse_bare_numbers(numbers)
                    note = ""
                elif not given:
                    self.lacks_unit = self.lacks_unit or self.labels[claim.column]
                    if kind is Kind.LENGTH:
                        self.assumed.add(name)
            self.units[name] = ", ".join(filter(None, dict.fromkeys([note, *own])))
            values = numbers.values(unit or ONE)
            fields[name] = Field(self.labels[claim.column], column.codes, values)
        return fields

    def _columns_used(self) -> str:
        def described(names: list[str]) -> str:
            """One column, or a run of coordinates by its first and last."""
            ends = list(dict.fromkeys([names[0], names[-1]]))
            labels = [self.labels[self.claims[name].column] for name in ends]
            source = "" if labels == ends else " from " + " to ".join(map(shown, labels))
            rival = self.claims[names[0]].rival
            passed_over = f"not {shown(rival)}" if rival and len(names) == 1 else ""
            aside = "; ".join(filter(None, [self.units.get(names[0]), passed_over]))
            return " to ".join(map(name_of, ends)) + source + (f" ({aside})" if aside else "")

        def run_of(name: str) -> tuple[str, str | None]:
            return "" if name in (*COORDINATES, *"XYZ") else name, self.units.get(name)

        return ", ".join(described(list(names)) for _, names in groupby(self.claims, run_of))

    def _members_only(self, fields: dict[str, Field], blank: Bools) -> Bools:
        positions = {name: claim.column for name, claim in self.claims.items()}
        sorter = RowSorter(self.block, blank, positions, fields)
        sorting = sorter.sort(self.columns)
        self.notes += sorting.headings.values()
        self.remarks += sorting.remarks(self.block.body.first_row)
        if "Level" not in {*fields, *self.request.columns} and (levels := sorting.levels()):
            fields["Level"] = levels
            self.remarks.append("Each row's Level is taken from the heading above it.")
        return sorting.keep

    def _mark_ragged_rows(self, fields: dict[str, Field], blank: Bools, keep: Bools) -> None:
        """A row with a separator too many has its cells under the wrong headers."""
        widths, width = self.block.body.widths, self.block.header_width
        if widths is None or (widths[keep] == width).all():
            return
        spills = np.asarray(~blank[:, width:].all(axis=1))
        # An extra blank at the end is harmless, unless the last column's blank was pushed there.
        usual = max(width, int(np.bincount(widths[keep]).argmax()))
        if blank[keep & (widths <= usual), width - 1].any():
            spills |= widths > usual
        error = InputError(
            f"the row has more cells than the header's {width}, so they may be in the wrong "
            "columns. Remove the extra separator, or put quotes round the cell that holds it"
        )
        for name, field in fields.items():
            if self._kind(name) is not Kind.NAME and (spills & keep).any():
                fields[name] = field.replaced(spills, error)
        last_read = max((claim.column for claim in self.claims.values()), default=0)
        short = np.flatnonzero(keep & (widths < min(width, last_read + 2)))
        if len(short):
            rows = listed((short + self.block.body.first_row).tolist())
            self.remarks.append(
                f"Rows with fewer cells than the header, read as ending in blanks: {rows}."
            )

    def _frame(self, blank: Bools, keep: Bools) -> pd.DataFrame:
        named = np.array([bool(header.text) for header in self.block.headers], dtype=bool)
        wanted = np.flatnonzero(named | ~blank.all(axis=0, where=keep[:, None]))
        cells = self.cells.T[wanted]
        cells[blank.T[wanted]] = None
        cells = cells if keep.all() else cells[:, keep]
        labels = [self.labels[index] for index in wanted]
        return pd.DataFrame(cells.T, columns=labels, dtype=object, copy=False)


def _without_guards(field: Field) -> Field:
    """Our CSV files put an apostrophe before text that a spreadsheet would run as a formula."""
    names = [re.sub(r"^'(?='*[=+\-@])", "", v) if isinstance(v, str) else v for v in field.values]
    return replace(field, values=list(names))


def _with_merged_cells_filled(block: Block, columns: list[int]) -> Block:
    """A cell merged over several members belongs to each of them."""
    body = block.body
    if not body.merged or not columns:
        return block
    cells = body.cells.copy()
    has_own_cells = (cells[:, columns] != "").any(axis=1)
    for top, bottom, column in body.merged:
        top, bottom = top + 1 - body.first_row, bottom + 1 - body.first_row
        if 0 <= top < len(cells) and column in columns:
            span = slice(top + 1, bottom + 1)
            cells[span, column][has_own_cells[span]] = cells[top, column]
    return replace(block, body=replace(body, cells=cells))
