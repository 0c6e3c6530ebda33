"""Joining what other sheets and files say of the members: results, details and materials."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Bools, Ints, Objects
from structrisk_xl.errors import InputError
from structrisk_xl.reading import programs
from structrisk_xl.reading.assembly import stack_tables
from structrisk_xl.reading.blocks import NOT_USED, read_block
from structrisk_xl.reading.checks import (
    OF_ONE_CHECK,
    RESULTS,
    agreed,
    by_member,
    groups_of,
    highest_ratio,
    worse,
)
from structrisk_xl.reading.grades import SUBSTANCES, substance
from structrisk_xl.reading.ids import Match, match_ids, match_members
from structrisk_xl.reading.languages import english_key, english_word
from structrisk_xl.reading.layout import MAX_HEADER_ROW, Block, find_blocks
from structrisk_xl.reading.match_columns import column_labels
from structrisk_xl.reading.ratio_words import resembles_ratio
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.rows import listed
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.table import Field, Table, Value
from structrisk_xl.reading.vocabulary import (
    CHECK,
    DETAILS,
    MATERIALS,
    OVERSTRESSED,
    RATIOS,
    SECTIONS,
    STATUS,
    Vocabulary,
)

MAX_NAMED = 100
"""Results with no member, or members with no result, that one remark names."""

_ROW_COUNTERS = ("id", "index", "no", "ref", "reference", "tag")
_MAY_DIFFER = ("Level", "Type", "Section", "Material", *OF_ONE_CHECK)
"""Where a member's rows disagree on one of these, it is not known. Any other is an error."""


class Joiner:
    """Adds to `table` what each sheet has for it. `used` holds the sheets that gave something."""

    def __init__(self, table: Table, request: Request, own_files: Collection[str]) -> None:
        self.table, self.request, self.own_files = table, request, own_files
        self.used: set[Sheet] = set()
        self.has_own_ratios = _has_ratios(table.fields)
        self.has_results = False

    def join(self, sheets: list[Sheet], rivals: Collection[Sheet], read: list[Block]) -> None:
        """`rivals` could have been the list of members, and the blocks `read` are that list."""
        sheets = sorted(sheets, key=lambda sheet: not _is(programs.ASSIGNMENT_TABLES, sheet))
        starts = {(block.body.name, block.body.first_row) for block in read}
        for sheet in sheets:
            for block in self._blocks(sheet, DETAILS, programs.MEMBER_TABLES):
                if (block.body.name, block.body.first_row) not in starts:
                    self._join_block(sheet, block, is_rival=sheet in rivals)
        if "Section" in self.table.fields:
            for sheet, other in self._lookups(sheets, SECTIONS, programs.SECTION_TABLES):
                self._join_sections(sheet, other)
        if "Material" in self.table.fields:
            for sheet, other in self._lookups(sheets, MATERIALS, programs.MATERIAL_TABLES):
                self._join_materials(sheet, other)
        if self.has_results:
            self._name_members_without_results()

    def _blocks(self, sheet: Sheet, vocabulary: Vocabulary, pattern: str) -> list[Block]:
        """A program's tables go by their names, as its joints and areas have ids like members'."""
        if sheet.hidden or (sheet.title() and not _is(pattern, sheet)):
            return []
        return find_blocks(sheet.load(), self.request.of(vocabulary))

    def _join_block(self, sheet: Sheet, block: Block, is_rival: bool) -> None:
        request = self.request.of(DETAILS)
        names = request.names_in(block.headers)
        is_design = _is(programs.DESIGN_TABLES, sheet)
        if names <= {"Member", "Level"} and not is_design:
            return
        if is_rival and (self.has_own_ratios or not _has_ratios(names)):
            return
        try:
            other = read_block(block, request).table
        except InputError as error:
            if _has_ratios(names) or sheet.file not in self.own_files:
                raise InputError(f"{sheet.label}: {error}") from None
            self.table.remarks.append(f"{sheet.label} was not used. {error}.")
            return
        if "Member" not in other.fields or not len(other.row_numbers):
            return
        if is_design:
            _add_overstress_marks(other, block)
        is_results = is_design or not other.fields.keys().isdisjoint(RESULTS)
        match = match_members(self.table, other)
        if not is_results and not self._is_about_the_members(sheet, other, match):
            return
        remarks = [text for text in other.remarks if not text.startswith(NOT_USED)]
        owners = _continued(match, other) if is_results else match.theirs
        given = self._add_details(other, match, owners, remarks)
        if is_results:
            self._add_results(sheet, other, match, owners, remarks)
        elif not given:
            return
        elif (strays := (owners < 0) & other.fields["Member"].filled()).any():
            remarks.append(f"Rows with no member: {_named(match, np.flatnonzero(strays))}.")
        self.used.add(sheet)
        reached = np.isin(match.ours, owners[owners >= 0])
        remarks[0] += f" Joined by {match.headers()} to {reached.sum():,} members."
        if (np.bincount(match.ours[reached]) > 1).any():
            remarks.append("Members that share a name were each given what it has for that name.")
        self.table.remarks.extend([remarks[0], *(f"{sheet.label}: {text}" for text in remarks[1:])])
        if is_results and self.table.structure and not sheet.title():
            self.table = _with_surface_results(self.table, other, owners)

    def _is_about_the_members(self, sheet: Sheet, other: Table, match: Match) -> bool:
        ids = other.fields["Member"]
        if english_key(ids.header) in _ROW_COUNTERS and sheet.file in self.own_files:
            return False
        return 2 * match.found() >= max(min(len(ids.values), match.size), 1)

    def _add_details(self, other: Table, match: Match, owners: Ints, remarks: list[str]) -> bool:
        """Fill the members' blanks. Whether the table had anything of ours to give."""
        skipped = {"Member", CHECK, *RESULTS, *["Mode"] * _has_ratios(other.fields)}
        given = False
        for name, field in other.fields.items():
            if name in skipped or (name == "Type" and not _names_member_types(field)):
                continue
            if name in ("Section", "Material"):
                field = field.mapped(lambda value: None if value in programs.NO_VALUE else value)
            field, differ = agreed(field, owners, match.size + 1)
            if differ.any() and (name not in _MAY_DIFFER or name in self.request.settings):
                error = InputError(f"another table gives it more than one {name}. Keep one")
                field = field.replaced(differ, error)
            field = field.take(match.ours)
            if name == "Level" and (name in self.table.fields or not field.filled().all()):
                continue
            given |= bool(field.filled().any())
            own = self.table.fields.get(name)
            if own and name not in ("Type", "Section"):
                kept = own.filled() & field.filled() & (own.by_row() != field.by_row())
                remarks += [
                    f"It has another {name} for {kept.sum():,} members, which keep their own."
                ] * bool(kept.any())
            self._fill(name, field)
        return given

    def _fill(self, name: str, field: Field) -> None:
        if not field.filled().any():
            return
        table, own = self.table, self.table.fields.get(name)
        table.fields[name] = own.or_else(field) if own else replace(field, header=name)
        if name in ("Section", "Room") and (own.header == name if own else name not in table.cells):
            table.cells[name] = pd.Series(table.fields[name].by_row(), dtype=object)
            table.read_as[name] = name

    def _add_results(
        self, sheet: Sheet, other: Table, match: Match, owners: Ints, remarks: list[str]
    ) -> None:
        fields = {
            name: _with_places(field, other, sheet) if name in RATIOS else field
            for name, field in other.fields.items()
        }
        for name, field in by_member(fields, owners, match.size + 1, remarks).items():
            own = [self.table.fields[name]] if name in self.table.fields else []
            self.table.fields[name] = worse([*own, field.take(match.ours)])
        if not _has_ratios(fields):
            remarks.append("It has no design ratios, so only marks of failure, such as O/S, count.")
        elif self.has_own_ratios:
            remarks.append("The members have ratios of their own too. The higher one counts.")
        self.has_results |= _has_ratios(fields)
        strays = _with_results(other) & (owners < 0)
        if self.table.structure and not sheet.title():
            strays &= ~_of_surfaces(self.table, other)
        if strays.any():
            remarks.append(f"Results with no member: {_strays(other, match, strays)}.")

    def _lookups(
        self, sheets: list[Sheet], vocabulary: Vocabulary, pattern: str
    ) -> Iterator[tuple[Sheet, Table]]:
        for sheet in sheets:
            for block in [] if sheet in self.used else self._blocks(sheet, vocabulary, pattern):
                if {"Member", "L"} <= self.request.names_in(block.headers) and not _is(
                    pattern, sheet
                ):
                    continue
                yield sheet, read_block(block, self.request.of(vocabulary)).table

    def _look_up(self, name: str, other: Table, values: Field) -> Field:
        """For each member, the value in the row that has its section or material."""
        keys = [other.fields[key] for key in (name, f"{name} name") if key in other.fields]
        match = max((match_ids(key, self.table.fields[name]) for key in keys), key=Match.found)
        return agreed(values, match.ours, match.size + 1)[0].take(match.theirs)

    def _join_sections(self, sheet: Sheet, other: Table) -> None:
        if SECTIONS.suffices(other.fields):
            materials = self._look_up("Section", other, other.fields["Material"])
            self._fill("Material", materials)
            self._note_lookup(sheet, materials, "the material of each section")

    def _join_materials(self, sheet: Sheet, other: Table) -> None:
        if not MATERIALS.suffices(other.fields):
            return
        said = [
            other.fields[n].by_row()
            for n in ("Substance", "Material name", "Material")
            if n in other.fields
        ]
        made_of = [_substance_in(row) for row in zip(*said, strict=True)]
        found = self._look_up("Material", other, Field.of("Material", made_of))
        own = self.table.fields["Material"]
        self.table.fields["Material"] = replace(found.or_else(own), header=own.header)
        self._note_lookup(sheet, found, "what each material is")

    def _note_lookup(self, sheet: Sheet, found: Field, what: str) -> None:
        if count := int(found.filled().sum()):
            self.used.add(sheet)
            self.table.remarks.append(f"{sheet.label} gives {what}, for {count:,} members.")

    def _name_members_without_results(self) -> None:
        table = self.table
        rows = np.flatnonzero(~_with_results(table))
        if len(rows) and "Member" in table.fields:
            keys = [table.fields["Member"]]
            if len(keys[0].values) < len(table.row_numbers) and "Level" in table.fields:
                keys.append(table.fields["Level"])
            names = _named(Match(rows, rows, tuple(keys)), rows)
            table.remarks.append(f"Members with no design result ({len(rows):,}): {names}.")


def looks_like_results(sheet: Sheet) -> bool:
    if _is(programs.DESIGN_TABLES, sheet) or sheet.title():
        return _is(programs.DESIGN_TABLES, sheet)
    grid = sheet.load()
    rows = (grid.texts(row) for row in range(min(len(grid.cells), MAX_HEADER_ROW)))
    return any(resembles_ratio(text) for texts in rows for text in texts if 0 < len(text) < 60)


def _is(pattern: str, sheet: Sheet) -> bool:
    return bool(re.match(pattern, (sheet.title() or sheet.name).casefold()))


def _has_ratios(names: Collection[str]) -> bool:
    return any(name in names for name in RATIOS)


def _with_results(table: Table) -> Bools:
    rows = np.zeros(len(table.row_numbers), dtype=bool)
    for name in table.fields.keys() & set(RESULTS):
        rows |= table.fields[name].filled()
    return rows


def _names_member_types(field: Field) -> bool:
    """In another table, Type is as likely to be that of a load or a release."""
    words = (english_word("Type", str(value)).casefold() for value in field.values)
    return any(re.search("beam|column|brace|girder", word) for word in words)


def _add_overstress_marks(table: Table, block: Block) -> None:
    """ETABS writes O/S in place of whatever it could not design, such as an area of steel."""

    def is_mark(cells: Objects) -> list[bool]:
        return [type(cell) is str and cell.startswith(programs.OVERSTRESS_MARK) for cell in cells]

    labels = column_labels(block)
    unread = [index for index, label in enumerate(labels) if label not in table.read_as]
    marked = np.zeros(len(block.body.cells), dtype=bool)
    for index in unread:
        marked |= block.body.has(is_mark, index)
    marked = marked[table.row_numbers - block.body.first_row]
    if marked.any():
        status = table.fields.get(STATUS) or Field.constant(STATUS, None, len(marked))
        table.fields[STATUS] = status.replaced(marked, OVERSTRESSED)


def _continued(match: Match, other: Table) -> Ints:
    """Where each row names its check, a member's id may stand only on the first of them."""
    named = other.fields["Member"].filled()
    if named.all() or not other.fields.keys() & {CHECK, "Mode"}:
        return match.theirs
    above = np.maximum.accumulate(np.where(named, np.arange(len(named)), 0))
    return match.theirs[above]


def _with_places(field: Field, table: Table, sheet: Sheet) -> Field:
    values = list(field.values)
    for code in [code for code, value in enumerate(values) if isinstance(value, InputError)]:
        row = table.row_numbers[np.argmax(field.codes == code)]
        values[code] = InputError(f"in row {row} of {sheet.label}, {values[code]}")
    return replace(field, values=values)


def _named(match: Match, rows: Ints) -> str:
    rows = rows[np.unique(groups_of(list(match.keys))[rows], return_index=True)[1]]
    names = [match.name(row) or "one with no name" for row in np.sort(rows)[:MAX_NAMED].tolist()]
    return listed([*names, *[""] * (len(rows) - len(names))], MAX_NAMED)


def _strays(other: Table, match: Match, strays: Bools) -> str:
    """Each with its worst ratio, and the worst first."""
    rows = np.flatnonzero(strays)
    ratios = (
        highest_ratio(other.fields) if _has_ratios(other.fields) else np.full(len(strays), np.nan)
    )
    status = other.fields.get(STATUS) or Field.constant(STATUS, None, len(strays))
    rows = rows[np.lexsort((-np.nan_to_num(ratios[rows]), ~status.filled()[rows]))]
    rows = rows[np.sort(np.unique(groups_of(list(match.keys))[rows], return_index=True)[1])]

    def described(row: int) -> str:
        said = [f"{ratios[row]:g}"] * int(ratios[row] >= 0) + [status.values[status.codes[row]]]
        result = ", ".join(map(str, filter(None, said))) or "unreadable"
        return f"{match.name(row) or f'row {other.row_numbers[row]}'} ({result})"

    names = list(map(described, rows[:MAX_NAMED].tolist()))
    return listed([*names, *[""] * (len(rows) - len(names))], MAX_NAMED)


def _substance_in(names: tuple[Value, ...]) -> Value:
    """A program calls glulam timber, so a name that says more comes first."""
    found = [made for name in names if (made := substance(str(name))) in SUBSTANCES]
    return "glulam" if "glulam" in found else next(iter(found), None)


def _of_surfaces(table: Table, other: Table) -> Bools:
    """The rows that name a wall or a slab, or a panel of one, such as "F1 x12.0 y7.5"."""
    names = {surface.name for surface in table.structure.surfaces} if table.structure else set()
    ids = other.fields["Member"]
    known = [name in names or str(name).partition(" x")[0] in names for name in ids.values]
    return np.array(known, dtype=bool)[ids.codes]


def _with_surface_results(table: Table, other: Table, owners: Ints) -> Table:
    """A row with no coordinates for each wall or slab that has results. The frame places it."""
    rows = _of_surfaces(table, other) & (owners < 0) & _with_results(other)
    if not rows.any():
        return table
    other = other.take(rows)
    keys: dict[str, Field] = {
        name: other.fields[name] for name in ("Member", "Level") if name in other.fields
    }
    groups = groups_of(list(keys.values()))
    first = np.unique(groups, return_index=True)[1]
    fields = {name: key.take(first) for name, key in keys.items()}
    fields |= by_member(other.fields, groups, len(first), [])
    added = Table(pd.DataFrame(index=range(len(first))), other.row_numbers[first], fields)
    return stack_tables([table, added])
