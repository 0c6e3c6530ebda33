"""Refreshing a schedule that is as we issued it, by putting the schedule's own results in it."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from structrisk_xl.cells.values import CellError
from structrisk_xl.refresh.agreement import RESIDUAL, SAME_WITHIN, Place, is_same
from structrisk_xl.refresh.changes import is_flip, label
from structrisk_xl.refresh.outcome import Change
from structrisk_xl.refresh.recalculate import Cells
from structrisk_xl.refresh.schedule import doubts
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule
from structrisk_xl.refresh.schedule.cells import formulas, without_saved_results
from structrisk_xl.refresh.schedule.fingerprints import Fingerprints
from structrisk_xl.refresh.schedule.issued import Issued, reissue
from structrisk_xl.refresh.schedule.member_rows import MemberRows, NotAsIssued
from structrisk_xl.refresh.schedule.member_table import KEY, NOTES, MemberTable, listed
from structrisk_xl.sheets.schedule import job_sheet
from structrisk_xl.sheets.schedule.members import FIRST_ROW
from structrisk_xl.sheets.steps import is_step_column
from structrisk_xl.xlsx.book import Book, named_area, read_book, shared_strings
from structrisk_xl.xlsx.package import Package
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.values import ErrorValue, Value

_NOT_READ_BY_FORMULAS = ("title_", job_sheet.OPTIONS, job_sheet.LEVELS, "_xlnm.")
_WORKED_OUT = ("sr_saved_", job_sheet.FINGERPRINT)
"""The names of cells that hold results with no formula."""


@dataclass
class Splice:
    """The new values. Nothing in the package has been changed yet."""

    saved: SavedSchedule
    """Of Members, its book has the inputs, but the results of the first member alone."""
    issued: Issued
    forms: dict[Sheet, dict[Place, Value]]
    """What has moved on our other sheets."""
    has_own_formulas: bool
    members_xml: bytes | None = None
    """None if no result of any member has moved."""
    changes: list[Change] = field(default_factory=list)
    """Those on Members that are worth listing."""
    members: dict[Place, Value] = field(default_factory=dict)
    """All that has moved there, but only if formulas of the user's own may read it."""

    @property
    def in_doubt(self) -> int:
        return len(doubts.standing(self.saved.members))

    def for_the_engine(self, whole: Book) -> tuple[list[Run], Cells]:
        """In the `whole` workbook, the formulas that are ours and the values that have moved."""
        table, model = self.saved.members, self.issued.book
        results = set(_results(table).values())
        ours = [
            run
            for run in whole.sheets["members"].runs
            if run.column in results and run.top > table.header_row
        ]
        for name, sheet in model.sheets.items():
            issued = _outside_the_table(sheet)
            runs = whole.sheets[name].runs if issued else ()
            ours += (run for run in runs if all(cell in issued for cell in run.area.cells()))
        whole.names = without_saved_results(whole)
        settled = {whole.sheets[sheet.name.lower()]: cells for sheet, cells in self.forms.items()}
        return ours, settled | {whole.sheets["members"]: self.members}


def splice(package: Package, folder: Path) -> Splice | None:
    """None unless all our formulas, and all that they read besides the inputs, are as issued."""
    try:
        rows, saved, with_formulas = _read_inputs(package, folder)
        if saved.has_explosion_checks:
            return None  # The sheet's own formulas say whether its explosion checks still hold.
        issued = reissue(saved)
        prints = Fingerprints(saved.book, saved.members)
        _check_members(saved, issued, prints)
        _check_names(saved.book, prints, issued)
        forms = dict(_forms(saved.book, prints, issued))
        theirs = bool(with_formulas) or _has_other_formulas(saved, issued)
        result = Splice(saved, issued, forms, theirs)
        _splice_members(result, rows)
    except (NotAsIssued, ValueError):
        return None  # Where there is a fault, the general way says what it is.
    if not result.members_xml and all(_is_round_off(*each) for each in forms.items()):
        forms.clear()
    return result


def _read_inputs(package: Package, folder: Path) -> tuple[MemberRows, SavedSchedule, set[int]]:
    """Also gives the user's own columns that have formulas."""
    workbook, link = package.workbook_part(), dict(package.tabs()).get("Members")
    part = link.target if link else ""
    rows = MemberRows(
        package.parts.get(part, b""), FIRST_ROW + 1, shared_strings(package, workbook)
    )
    book = read_book(replace(package, parts=package.parts | {part: rows.with_first_only()}))
    table = MemberTable(book)
    values, with_formulas = rows.typed(list(_results(table).values()))
    for column, cells in values.items():
        table.sheet.values[column] |= cells
    if with_formulas - {table.columns[name] for name in table.own}:
        raise NotAsIssued
    return rows, SavedSchedule(book, folder), with_formulas


def _results(table: MemberTable) -> dict[str, int]:
    return {name: table.columns[name] for name in table.results if name not in (NOTES, KEY)}


def _check_members(saved: SavedSchedule, issued: Issued, prints: Fingerprints) -> None:
    table, model, members = saved.members, issued.table, issued.members
    rows = range(members.rows.start + 1, members.rows.stop + 1)
    listed_as = saved.book.tables.get("members")
    if (
        table.rows != list(rows)
        or not issued.has_the_layout_of(saved)
        or any(map(is_step_column, table.results))
        or (not members.by_column and (not listed_as or listed_as.body.rows != rows))
        or not all(doubts.standing(table).values())
    ):
        raise NotAsIssued
    if any({ErrorValue, bool} & set(map(type, table[header])) for header in table.inputs):
        raise NotAsIssued
    first, wanted = (
        {run.column: run for run in each.sheet.runs if run.top == rows[0]}
        for each in (table, model)
    )
    for header, column in _results(table).items():
        run, other = first.get(column), wanted.get(model.columns[header])
        # The model has one row, but its array formulas stand for whole columns.
        size = len(rows) if other and other.extent else 1
        if (run and (prints.of(run.text, run.top), run.area.size)) != (
            other and (issued.fingerprints.of(other.text, other.top), size)
        ):
            raise NotAsIssued


def _check_names(book: Book, prints: Fingerprints, issued: Issued) -> None:
    """The functions, the constants, the lists and the inputs of the forms all have names."""
    for (scope, key), wanted in issued.book.names.items():
        if scope or key.startswith(_NOT_READ_BY_FORMULAS):
            continue
        name = book.name(key)
        if not name or not _same(name.formula, prints, wanted.formula, issued.fingerprints):
            raise NotAsIssued


def _same(formula: str, prints: Fingerprints, wanted: str, its_prints: Fingerprints) -> bool:
    plainly = formula == wanted and (prints.same_columns(its_prints) or "Members!" not in wanted)
    return plainly or prints.of(formula) == its_prints.of(wanted)


def _forms(
    book: Book, prints: Fingerprints, issued: Issued
) -> Iterator[tuple[Sheet, dict[Place, Value]]]:
    for name, model in issued.book.sheets.items():
        if not (sheet := book.sheets.get(name)):
            raise NotAsIssued
        here, wanted = _outside_the_table(sheet), _outside_the_table(model)
        for cell, text in wanted.items():
            if not _same(here.get(cell, ""), prints, text, issued.fingerprints):
                raise NotAsIssued
        saved = () if name == "members" else _named_cells(issued.book, model, _WORKED_OUT)
        results = {*wanted, *saved}
        numbers = (
            (row, column)
            for column, cells in model.values.items()
            for row, value in cells.items()
            if type(value) is float
        )
        read = (
            {*numbers, *_named_cells(issued.book, model, ("",))}
            if name not in ("members", "job")
            else set()
        )
        for cell in read - results:
            if cell in here or not is_same(sheet.value(*cell), model.value(*cell)):
                raise NotAsIssued
        new = ((cell, model.value(*cell)) for cell in results)
        yield sheet, {cell: value for cell, value in new if not is_same(sheet.value(*cell), value)}


def _outside_the_table(sheet: Sheet) -> dict[Place, str]:
    """A sheet's formulas. Members has a banner, above its table."""
    if sheet.name == "Members":
        sheet = replace(sheet, runs=[run for run in sheet.runs if run.top <= FIRST_ROW])
    return formulas(sheet)


def _named_cells(book: Book, sheet: Sheet, start: tuple[str, ...]) -> Iterator[Place]:
    for (scope, key), name in book.names.items():
        wanted = key.startswith(start) and not key.startswith(_NOT_READ_BY_FORMULAS)
        is_range = wanted and not scope and not key.endswith("_formula") and "(" not in name.formula
        if is_range and (place := named_area(book, name)) and place[0] is sheet:
            yield from place[1].cells()


def _has_other_formulas(saved: SavedSchedule, issued: Issued) -> bool:
    here, wanted = (
        sum(len(_outside_the_table(sheet)) for sheet in book.sheets.values())
        for book in (saved.book, issued.book)
    )
    return here > wanted


def _is_round_off(sheet: Sheet, values: dict[Place, Value]) -> bool:
    """The Check sheet subtracts two routes to one number, and programs differ in what is left."""
    both = (each for cell, new in values.items() for each in (new, sheet.value(*cell)))
    return not values or (
        sheet.name == "Check" and all(type(each) is float and abs(each) < RESIDUAL for each in both)
    )


def _splice_members(result: Splice, rows: MemberRows) -> None:
    table, values = result.saved.members, result.issued.values
    columns = _results(table)
    runs = {run.column: run for run in table.sheet.runs if run.top == table.rows[0]}
    shared: dict[str, set[str]] = {header: set() for header in columns}
    names, shown = [label(name) for name in table["Member"]], listed(columns)
    banner = result.forms.pop(table.sheet)
    result.members |= banner
    xml, moved_at_all = io.BytesIO(), bool(banner)
    xml.write(rows.above(patched(table.sheet, banner, {})))
    for block in rows.blocks(list(columns.values()), table.rows[-1]):
        top, changes = block.rows[0], []
        first = top - table.rows[0]
        for place, (header, column) in enumerate(columns.items()):
            block.check_formulas(place, runs.get(column), shared[header])
            old = block.values(place)
            new = values[header][first : first + len(old)].tolist()
            news = moved(old, new)
            # A program that drops empty texts leaves cells which a formula would read as 0.
            emptied = (
                {at: "" for at, was in enumerate(old) if was is None and new[at] == ""}
                if None in old
                else {}
            )
            block.put(place, news | emptied)
            moved_at_all |= bool(news or emptied)
            if result.has_own_formulas:
                result.members |= {(top + at, column): now for at, now in news.items()}
            if header in shown:
                name = table.sheet.name
                changes += [
                    Change(
                        *(name, top + at, column, names[first + at], header, old[at], now),
                        type(old[at]) is not float and is_flip(old[at], now, header),
                    )
                    for at, now in news.items()
                ]
        result.changes += sorted(changes, key=lambda change: change.row)
        xml.write(b"".join(block.pieces))
    xml.write(rows.beneath(table.rows[-1]))
    result.members_xml = xml.getvalue() if moved_at_all else None


def moved(old: list[Value], new: list[Value]) -> dict[int, Value]:
    """By their place in the lists. `new` holds the values as the writer takes them."""
    if old == new:
        return {}
    if not set(map(type, new)) <= {float, str}:
        new = [_as_read(value) for value in new]
    elif set(map(type, old)) == {float} == set(map(type, new)):
        after = np.array(new)
        places = np.flatnonzero(abs(np.array(old) - after) > SAME_WITHIN * abs(after))
        return dict(zip(places.tolist(), after[places].tolist(), strict=True))
    pairs = enumerate(zip(old, new, strict=True))
    return {at: now for at, (was, now) in pairs if was != now and not is_same(was, now)}


def _as_read(value: Value) -> Value:
    if isinstance(value, CellError):
        return ErrorValue(value.code)
    return float(value) if type(value) is int else value
