"""Writing a schedule's workbook again for a new revision, with all that the user had entered."""

import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any

from structrisk_xl.cells.functions.members.user_variables import changed_variables
from structrisk_xl.errors import InputError
from structrisk_xl.members.variables import Variables
from structrisk_xl.models.constants import CONSTANTS, overridden
from structrisk_xl.refresh.changes import described, label
from structrisk_xl.refresh.formulas.references import named_area
from structrisk_xl.refresh.outcome import Change, Edit, Outcome
from structrisk_xl.refresh.recalculate import is_same
from structrisk_xl.refresh.revision import additions, members
from structrisk_xl.refresh.revision.copy_user_sheets import Graft
from structrisk_xl.refresh.revision.entries import Merged, Schedule, merge
from structrisk_xl.refresh.revision.members import MemberTable, Pairs
from structrisk_xl.refresh.revision.remap_references import Follower
from structrisk_xl.refresh.upgrade import differences
from structrisk_xl.sheets import book as writer
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.page import TITLE_FIELDS
from structrisk_xl.sheets.schedule.workbook import fill_schedule, refuse_too_many
from structrisk_xl.xlsx.book import Book, read_book
from structrisk_xl.xlsx.package import read_package
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.sheet import Sheet
from structrisk_xl.xlsx.values import Value, as_typed

_OWN_CONSTANTS = "Targets use constants other than this release's: see the Constants sheet."


@dataclass(frozen=True)
class Revision:
    book: Book
    """The new workbook. The user's own formulas have yet to be recalculated."""
    old: Book
    pairs: Pairs

    def changes(self) -> list[Change]:
        """Once recalculated: what moved in the answers, the members and the user's sheets."""
        new = read_book(self.book.package)
        found = members.changes(MemberTable(self.old), MemberTable(new), self.pairs)
        for name, before in self.old.sheets.items():
            if not _is_ours(before):
                found += described(before, _moved(before, new.sheets[name]))
            elif name in ("summary", "risk"):
                answers = _moved(before, new.sheets[name])
                found += (
                    each for each in described(before, answers) if each.flipped and not each.member
                )
        return found


def revise(old: Book, schedule: Schedule, outcome: Outcome) -> Revision | None:
    """None if the workbook has this revision already."""
    _refuse_unless_revisable(old)
    refuse_too_many(len(schedule.table.row_numbers))
    table = MemberTable(old)
    ours = {name: sheet for name, sheet in old.sheets.items() if _is_ours(sheet)}
    left: list[Edit] = []

    def write(decorate: Callable[[Any], None]) -> tuple[Book, Follower]:
        new = _written(old, merged, schedule, decorate)
        rewritten = {name: (sheet, new.sheets.get(name)) for name, sheet in ours.items()}
        return new, Follower(table, MemberTable(new), merged.pairs, rewritten)

    with overridden(_constants(old, across=1)):
        merged = merge(table, schedule, _variables(old))
        new, follower = write(lambda _: None)
        # Only the written workbook shows where each comment belongs.
        if additions.has_floating(old, ours.values()):
            new, follower = write(partial(additions.add_floating, old, follower, left))
    left += _carry_over(old, new, merged, follower)
    new = read_book(new.package)
    _refuse_if_the_table_is_missed(new)
    outcome.faulty_rows = int((~merged.assessment.inputs.good).sum())
    outcome.notes += merged.assessment.remarks
    edits = members.edits(table, MemberTable(new), merged.pairs)
    if (
        not edits
        and _functions(old) is Functions.NONE
        and Revision(new, old, merged.pairs).changes()
    ):
        edits.append(Edit("results replaced", "those of the inputs that were edited"))
    edits += [Edit("collapse drawn", name) for name in schedule.draw]
    if not edits:
        return None
    outcome.edits += edits + left
    outcome.doubtful_rows = merged.in_doubt
    outcome.notes += _notes(old, merged)
    return Revision(new, old, merged.pairs)


def _refuse_unless_revisable(book: Book) -> None:
    if book.properties.get("structrisk template") != "schedule":
        raise InputError("was not written by structrisk assess, so --from cannot revise it")
    if any(edit.action == "function replaced" for edit in differences(book)):
        raise InputError(
            "has functions that differ from this release's, and --from would replace them. "
            "Add --upgrade to accept that"
        )


def _refuse_if_the_table_is_missed(book: Book) -> None:
    formulas = [name.formula for name in book.names.values()]
    formulas += (run.text for sheet in book.sheets.values() for run in sheet.runs)
    if "members" not in book.tables and any("members[" in each.lower() for each in formulas):
        raise InputError(
            "has formulas of yours that use Members[...], and an add-in workbook with so many "
            "members has no table. Use cell addresses in them, such as Members!C8"
        )


def _is_ours(sheet: Sheet) -> bool:
    ours = sheet.name.lower() in (*additions.FORMS, "members", "constants", "lists", "drawing_data")
    return ours or b"structrisk-xl " in sheet.xml[sheet.data[1] :]


def _named(book: Book, name: str, across: int = 0) -> Value:
    place = named_area(book, book.name(name))
    return place[0].value(place[1].top, place[1].left + across) if place else None


def _constants(book: Book, across: int) -> dict[str, float]:
    """Those that are not this release's, in the column Value, or in As issued beside it."""
    values = {name: _named(book, name, across) for name in CONSTANTS}
    return {
        name: value
        for name, value in values.items()
        if type(value) is float and not is_same(value, CONSTANTS[name].built_in)
    }


def _variables(book: Book) -> Variables | None:
    if not (place := named_area(book, book.name("member_variables"))):
        return None
    sheet, area = place
    columns = range(area.left, max(sheet.values) + 1)
    rows = ([sheet.value(row, column) for column in columns] for row in area.rows)
    try:
        return changed_variables([list(map(as_typed, row)) for row in rows])
    except InputError as error:
        raise InputError(f"has a fault on its sheet {sheet.name}: {error}") from None


def _title(book: Book) -> dict[str, Any]:
    title = {name: _named(book, f"title_{name.lower()}") for name in TITLE_FIELDS}
    if isinstance(day := title["Date"], float) and 20_000 < day < 100_000:
        title["Date"] = f"{book.epoch + timedelta(days=day):%Y-%m-%d}"
    return title


def _written(
    old: Book, merged: Merged, schedule: Schedule, decorate: Callable[[Any], None]
) -> Book:
    """As `assess` would write it, with the old title block."""
    file, assessment = io.BytesIO(), merged.assessment
    book = writer.Book(file, "schedule", _functions(old))
    draw = [assessment.find_in_frame(name) for name in schedule.draw]
    warning = _OWN_CONSTANTS if _constants(old, across=1) else ""
    fill_schedule(book, assessment, _title(old), draw, warning)
    decorate(book.workbook)
    book.finish(constants=True)
    return read_book(read_package(file.getvalue()))


def _functions(book: Book) -> Functions:
    return Functions(book.properties.get("structrisk functions", Functions.EMBEDDED))


def _carry_over(old: Book, new: Book, merged: Merged, follower: Follower) -> list[Edit]:
    """Edits the new book's package. Gives what has no place in it."""
    graft, parts = Graft(old, new, follower.formula), new.package.parts
    graft.add_sheets_and_names(set(follower.rewritten))
    cells, left = additions.typed_cells(follower)
    inputs = {key: _named(old, key) for _, key in new.names if key.startswith("risk_")}
    for name, value in (inputs | _constants(old, across=0)).items():
        # Without formulas, an input that we changed would not match the results beside it.
        place = named_area(new, new.name(name))
        if place and old.name(name) and not is_same(_named(new, name), value):
            if _functions(old) is Functions.NONE:
                left.append(Edit(additions.LEFT_BEHIND, name, value))
            else:
                cells[place[0]][place[1].top, place[1].left] = value
    parts |= {sheet.part: patched(sheet, values, {}) for sheet, values in cells.items()}
    parts[follower.new.sheet.part] = additions.with_own_cells(merged.kept, follower, graft.styles)
    graft.finish()
    return left


def _moved(before: Sheet, after: Sheet) -> dict[tuple[int, int], Value]:
    values = {cell: after.value(*cell) for run in before.runs for cell in run.area.cells()}
    return {cell: new for cell, new in values.items() if not is_same(before.value(*cell), new)}


def _notes(old: Book, merged: Merged) -> Iterator[str]:
    if merged.kept:
        yield f"Kept from the workbook, as the schedule lacks them: {', '.join(merged.kept)}."
    if merged.in_doubt:
        yield (
            "The rows to check have changed size, but keep an Acol, Ocu, Beta or Utilisation "
            "from before. Each says so on Members, in the column import_notes."
        )
    if checker := _title(old)["Checked"]:
        yield f"The title block still says that {label(checker)} checked it."
