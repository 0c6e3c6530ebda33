"""Looking over a schedule that is not as we issued it, which the general engine then takes."""

from pathlib import Path

from structrisk_xl.errors import InputError
from structrisk_xl.models.constants import overridden
from structrisk_xl.refresh.outcome import Change, Edit, Outcome
from structrisk_xl.refresh.recalculate import Cells
from structrisk_xl.refresh.schedule import doubts, format_1, status
from structrisk_xl.refresh.schedule.alterations import alterations
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule, functions_of
from structrisk_xl.refresh.schedule.issued import model_of
from structrisk_xl.refresh.schedule.member_table import is_result, listed
from structrisk_xl.schedule.fingerprint import fingerprint
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.job_sheet import FINGERPRINT
from structrisk_xl.xlsx.book import Book, named_area, read_book

_REMEDY = (
    "The Summary cannot be relied on while results are altered. Undo the edits, or run "
    "structrisk refresh with --upgrade, which puts our formulas back."
)


def inspect(book: Book, folder: Path, outcome: Outcome, *, fresh: bool) -> Book:
    """Report altered results and values in doubt. Gives the workbook, with its flags up to date.

    A `fresh` one has just been written, so nothing in it can be altered.
    """
    try:
        saved = SavedSchedule(book, folder)
        altered = (
            []
            if fresh or saved.functions is Functions.NONE
            else alterations(saved, model_of(saved))
        )
    except InputError as error:
        outcome.warnings.append(f"Its formulas could not be checked, because it {error}")
        return book
    outcome.doubtful_rows = sum(map(bool, doubts.standing(saved.members).values()))
    outcome.warnings += map(str, altered)
    outcome.altered = bool(altered)
    outcome.notes += [_REMEDY] * outcome.altered
    edits = doubts.end_retyped(book, saved.members)
    # From format 2 on, the Summary itself counts the cells of Members that have no formula.
    is_old = format_1.is_format_1(book)
    unseen = [each for each in altered if is_old or each.formula or each.sheet != "Members"]
    if status.flag(book, [f"{each.sheet}!{each.area}" for each in unseen]):
        edits.append(Edit(f"warning {'added to' if unseen else 'taken off'} the sheet", "Summary"))
    outcome.edits += edits
    return read_book(book.package) if edits else book


def without_steps(changes: list[Change]) -> list[Change]:
    """Leave out the folded steps on Members, which would bury the results that moved."""
    ours = set(filter(is_result, {change.heading for change in changes}))
    steps = ours - set(listed(ours))
    return [each for each in changes if each.sheet != "Members" or each.heading not in steps]


def new_fingerprint(book: Book, folder: Path) -> Cells:
    """For the Job sheet, if the inputs are no longer those that it was made from."""
    place = named_area(book, book.name(FINGERPRINT))
    if not place or functions_of(book) is Functions.NONE:
        return {}
    try:
        saved = SavedSchedule(book, folder)
        with overridden(saved.constants):
            code = fingerprint(saved.assess(as_formulas_read=True))
    except InputError:
        return {}  # `inspect` has reported it.
    sheet, cell = place[0], place[1][:2]
    return {} if sheet.value(*cell) == code else {sheet: {cell: code}}
