"""Joining what other sheets and files say of the members, and naming what could not be joined."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Bools, Ints, Objects
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading import programs
from structrisk_xl.reading.checks import (
    OF_ONE_CHECK,
    RESULTS,
    agreed,
    by_member,
    groups_of,
    has_ratios,
    highest_ratio,
    last_where,
    worse,
)
from structrisk_xl.reading.find_table import SheetTables, about_rivals, blocks_to_join
from structrisk_xl.reading.finish_table import stack_tables
from structrisk_xl.reading.headers import Header
from structrisk_xl.reading.ids import Match, match_members, named_rows
from structrisk_xl.reading.join_materials import join_materials
from structrisk_xl.reading.languages import english_key, english_word
from structrisk_xl.reading.layout import MAX_HEADER_ROW, Block, likeliest_header
from structrisk_xl.reading.match_columns import column_labels
from structrisk_xl.reading.ratio_words import SERVICEABILITY, mode_of, resembles_ratio
from structrisk_xl.reading.read_table import NOT_USED, read_block
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.sort_rows import counted, listed
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.table import Field, Table
from structrisk_xl.reading.vocabulary import CHECK, DETAILS, OVERSTRESSED, RATIOS, STATUS

_ROW_COUNTERS = ("id", "index", "no", "ref", "reference", "tag")
_RESULT_WORDS = r"(?i)check|result|design|nachweis|bending|shear|capacity|resistance|rd\b"
_NAMED_BY = re.compile(r': Member from "[^"]*"(?: \(not [^)]*\))?, ')
_MAY_DIFFER = ("Level", "Type", "Section", "Material", *OF_ONE_CHECK)
"""Where a member's rows disagree on one of these, it is not known. Any other is an error."""


def join_sheets(
    table: Table,
    sheets: list[Sheet],
    request: Request,
    *,
    found: list[SheetTables],
    rivals: list[Sheet],
    used: set[Sheet],
) -> Table:
    """The members, with what `sheets` have for them.

    `found` are the members' own tables, and `rivals` the sheets that could have been those. The
    sheets that gave something are added to `used`.
    """
    if closed := [sheet for sheet in sheets if not sheet.can_be_opened()]:
        names = [shown(sheet.name) for sheet in closed]
        table.remarks.append(f"Not used, as they are too large or damaged: {listed(names, 60)}.")
    sheets = [sheet for sheet in sheets if sheet not in closed]
    joiner = _Joiner(table, request, {each.sheet.file for each in found})
    read = {(each.sheet, block.body.first_row) for each in found for block in each.blocks}
    for sheet in sorted(sheets, key=lambda sheet: not sheet.is_called(programs.ASSIGNMENT_TABLES)):
        if mode_of(sheet.name) == SERVICEABILITY:
            continue
        for block in blocks_to_join(sheet, request.of(DETAILS), programs.MEMBER_TABLES):
            is_new = (sheet, block.body.first_row) not in read
            if is_new and joiner.join(sheet, block, is_rival=sheet in rivals):
                used.add(sheet)
    table = joiner.table
    join_materials(table, [sheet for sheet in sheets if sheet not in rivals], request, used)
    if joiner.has_results and "Member" in table.fields:
        table.remarks.extend(_about_members_without_results(table))
    table.remarks.extend(about_rivals([sheet for sheet in rivals if sheet not in used], request))
    table.remarks.extend(_about_unused([s for s in sheets if s not in used], used, request))
    return table


class _Joiner:
    """Joins tables whose rows name the members."""

    def __init__(self, table: Table, request: Request, own_files: Collection[str]) -> None:
        self.table, self.request, self.own_files = table, request, own_files
        self.has_own_ratios = has_ratios(table.fields)
        self.has_results = False

    def join(self, sheet: Sheet, block: Block, is_rival: bool) -> bool:
        """Whether the table was used."""
        is_design = sheet.is_called(programs.DESIGN_TABLES)
        if (other := self._read(sheet, block, is_design, is_rival)) is None:
            return False
        if is_design:
            _add_overstress_marks(other, block)
        is_results = is_design or not other.fields.keys().isdisjoint(RESULTS)
        match = match_members(self.table, other)
        if not is_results and not self._is_about_the_members(sheet, other, match):
            return False
        first, *remarks = (text for text in other.remarks if not text.startswith(NOT_USED))
        owners = _continued(match, other) if is_results else match.theirs
        reached = np.isin(match.ours, owners[owners >= 0])
        has_details = self._add_details(other, match, owners, remarks)
        if is_results:
            self._add_results(sheet, other, match, owners, remarks)
        elif not has_details:
            return False
        elif len(strays := np.flatnonzero((owners < 0) & other.fields["Member"].filled())):
            remarks.append(f"Rows with no member: {named_rows(match.keys, other, strays)}.")
        if (np.bincount(match.ours[reached]) > 1).any():
            remarks.append("Members that share a name were each given what it has for that name.")
        # The columns by which it was joined are those that named the members.
        first = _NAMED_BY.sub(": ", first)
        first += f" Joined by {match.headers()} to {counted(int(reached.sum()), 'member')}."
        self.table.remarks.extend([first, *(f"{sheet.label}: {text}" for text in remarks)])
        return True

    def _read(self, sheet: Sheet, block: Block, is_design: bool, is_rival: bool) -> Table | None:
        request = self.request.of(DETAILS)
        names = request.names_in(block.headers)
        if names <= {"Member", "Level"} and not is_design:
            return None
        # A second list of members may be an earlier revision, whose ratios no longer hold.
        if is_rival and (self.has_own_ratios or not has_ratios(names)):
            return None
        try:
            other = read_block(block, request).table
        except InputError as error:
            if has_ratios(names) or sheet.file not in self.own_files:
                raise InputError(f"{sheet.label}: {error}") from None
            self.table.remarks.append(f"{sheet.label} was not used. {error}.")
            return None
        return other if "Member" in other.fields and len(other.row_numbers) else None

    def _is_about_the_members(self, sheet: Sheet, other: Table, match: Match) -> bool:
        ids = other.fields["Member"]
        if english_key(ids.header) in _ROW_COUNTERS and sheet.file in self.own_files:
            return False
        return 2 * match.found() >= max(min(len(ids.values), match.size), 1)

    def _add_details(self, other: Table, match: Match, owners: Ints, remarks: list[str]) -> bool:
        """Fill the members' blanks. Whether the table had anything of ours to give."""
        skipped = {"Member", CHECK, *RESULTS}
        skipped |= {"Mode"} if has_ratios(other.fields) else set()
        skipped |= {"Level"} & self.table.fields.keys()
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
            if field.filled().all() if name == "Level" else field.filled().any():
                self._fill(name, field, remarks)
                given = True
        return given

    def _fill(self, name: str, field: Field, remarks: list[str]) -> None:
        table, own = self.table, self.table.fields.get(name)
        if own and name != "Type":
            kept = own.filled() & field.filled() & (own.by_row() != field.by_row())
            if count := int(kept.sum()):
                members = counted(count, "member")
                remarks.append(f"It has another {name} for {members}. The first one read is kept.")
        table.fields[name] = own.or_else(field) if own else replace(field, header=name)
        if name in ("Section", "Room") and (own.header == name if own else name not in table.cells):
            table.cells[name] = pd.Series(table.fields[name].by_row(), dtype=object)
            table.read_as[name] = name

    def _add_results(
        self, sheet: Sheet, other: Table, match: Match, owners: Ints, remarks: list[str]
    ) -> None:
        ratios = other.fields.keys() & set(RATIOS)
        other.fields.update({name: _with_places(name, other, sheet) for name in ratios})
        for name, field in by_member(other.fields, owners, match.size + 1, remarks).items():
            own = [self.table.fields[name]] if name in self.table.fields else []
            self.table.fields[name] = worse([*own, field.take(match.ours)])
        if not ratios:
            remarks.append("It has no design ratios, so only marks of failure, such as O/S, count.")
        elif self.has_own_ratios:
            remarks.append("The members have ratios of their own too. The higher one counts.")
        self.has_results |= bool(ratios)
        strays = _with_results(other) & (owners < 0)
        if not sheet.title() and (of_surfaces := strays & _of_surfaces(self.table, other)).any():
            self.table = stack_tables([self.table, _surface_rows(other.take(of_surfaces))])
            strays &= ~of_surfaces
        if strays.any():
            remarks.append(f"Results with no member: {_worst_first(other, match, strays)}.")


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

    marked = np.zeros(len(block.body.cells), dtype=bool)
    for index, label in enumerate(column_labels(block)):
        if label not in table.read_as:
            marked |= block.body.has(is_mark, index)
    if (marked := marked[table.row_numbers - block.body.first_row]).any():
        status = table.fields.get(STATUS) or Field.constant(STATUS, None, len(marked))
        table.fields[STATUS] = status.replaced(marked, OVERSTRESSED)


def _continued(match: Match, other: Table) -> Ints:
    """Where each row names its check, a member's id may stand only on the first of them."""
    named = other.fields["Member"].filled()
    if named.all() or not other.fields.keys() & {CHECK, "Mode"}:
        return match.theirs
    return match.theirs[last_where(named)]


def _with_places(name: str, table: Table, sheet: Sheet) -> Field:
    """An error is shown on the member's row, so it must say where its own cell is."""
    field = table.fields[name]
    if field.is_numeric:
        return field
    rows = np.zeros(len(field.values), dtype=np.intp)
    rows[field.codes[::-1]] = table.row_numbers[::-1]
    values = [
        InputError(f"in row {row} of {sheet.label}, {v}") if isinstance(v, InputError) else v
        for row, v in zip(rows.tolist(), field.values, strict=True)
    ]
    return replace(field, values=values)


def _of_surfaces(table: Table, other: Table) -> Bools:
    """The rows that name a wall or a slab, or a panel of one, such as "F1 x12.0 y7.5"."""
    ids = other.fields["Member"]
    if not table.structure:
        return np.zeros(len(ids.codes), dtype=bool)
    names = {surface.name for surface in table.structure.surfaces}
    names |= {each.name.removesuffix(f" ({each.level})") for each in table.structure.surfaces}
    names |= {f"{word} {name}" for name in names if name.isdigit() for word in ("Wall", "Slab")}
    known = [name in names or str(name).partition(" x")[0] in names for name in ids.values]
    return np.array(known, dtype=bool)[ids.codes]


def _surface_rows(results: Table) -> Table:
    """A row with no coordinates for each wall or slab that has results. The frame places it."""
    keys = [name for name in results.fields if name in ("Member", "Level")]
    groups = groups_of([results.fields[name] for name in keys])
    first = np.unique(groups, return_index=True)[1]
    fields = {name: results.fields[name].take(first) for name in keys}
    fields |= by_member(results.fields, groups, len(first), [])
    return Table(pd.DataFrame(index=range(len(first))), results.row_numbers[first], fields)


def _worst_first(other: Table, match: Match, strays: Bools) -> str:
    ratios = highest_ratio(other.fields) if has_ratios(other.fields) else strays * np.nan
    status = other.fields.get(STATUS) or Field.constant(STATUS, None, len(strays))
    rows = np.flatnonzero(strays)
    rows = rows[np.lexsort((-np.nan_to_num(ratios[rows]), ~status.filled()[rows]))]

    def result(row: int) -> str:
        said = [f"{ratios[row]:g}" if ratios[row] >= 0 else "", status.values[status.codes[row]]]
        return f" ({', '.join(map(str, filter(None, said))) or 'unreadable'})"

    return named_rows(match.keys, other, rows, result)


def _about_members_without_results(table: Table) -> list[str]:
    if not len(rows := np.flatnonzero(~_with_results(table))):
        return []
    keys = [table.fields["Member"]]
    if len(keys[0].values) < len(table.row_numbers) and "Level" in table.fields:
        keys.append(table.fields["Level"])
    return [f"Members with no design result ({len(rows):,}): {named_rows(keys, table, rows)}."]


def _about_unused(sheets: list[Sheet], used: set[Sheet], request: Request) -> list[str]:
    remarks = []
    for file in sorted({sheet.file for sheet in sheets} - {"", *(sheet.file for sheet in used)}):
        rows = [likeliest_header(sheet.load(), request) for sheet in sheets if sheet.file == file]
        headers: list[str] = max(rows, key=len)
        remarks.append(
            f"Nothing in {file} was used. It has no ids of these members beside a column that we "
            f"know. Its headers seem to be {listed(list(map(shown, headers)), 12)}."
        )
    if names := [s.label + " (hidden)" * s.hidden for s in sheets if _looks_like_results(s)]:
        remarks.append(
            f"Not used, though they may hold design results: {listed(names, 60)}. A sheet is "
            "joined if it is visible, names the members, has a ratio of strength, and is not a "
            'second list of members. To name its columns, give --column "Member=Bar" or the like.'
        )
    return remarks


def _looks_like_results(sheet: Sheet) -> bool:
    if (is_design := sheet.is_called(programs.DESIGN_TABLES)) or sheet.title():
        return is_design
    grid = sheet.load()
    rows = (grid.texts(row) for row in range(min(len(grid.cells), MAX_HEADER_ROW)))
    for texts in rows:
        headers = [text for text in texts if 0 < len(text) < 60]
        if len(headers) > 1 and any(map(resembles_ratio, headers)):
            return True
        names = Request(DETAILS).names_in(list(map(Header, headers)))
        if "Member" in names and re.search(_RESULT_WORDS, " ".join([sheet.name, *headers])):
            return True
    return False
