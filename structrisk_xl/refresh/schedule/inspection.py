"""Looking over a schedule that is not as we issued it, before the general engine takes it."""

from pathlib import Path

from structrisk_xl.errors import InputError
from structrisk_xl.refresh.outcome import Edit, Outcome
from structrisk_xl.refresh.schedule import doubts, format_1, status
from structrisk_xl.refresh.schedule.alterations import alterations
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule
from structrisk_xl.refresh.schedule.issued import reissue
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.xlsx.book import Book, read_book

_REMEDY = (
    "The Summary cannot be relied on while results are altered. Undo the edits, or run "
    "structrisk refresh with --upgrade, which puts our formulas back."
)


def inspect(book: Book, folder: Path, outcome: Outcome) -> Book:
    """Report altered results and values in doubt. Gives the workbook, with its flags up to date."""
    is_old = format_1.is_format_1(book)
    try:
        saved = SavedSchedule(book, folder)
        has_model = not is_old and saved.functions is not Functions.NONE
        altered = alterations(saved, reissue(saved) if has_model else None)
    except InputError as error:
        outcome.warnings.append(f"Its formulas could not be checked, because it {error}")
        return book
    outcome.doubtful_rows = sum(map(bool, doubts.standing(saved.members).values()))
    outcome.warnings += map(str, altered)
    outcome.altered = bool(altered)
    outcome.notes += [_REMEDY] * outcome.altered
    edits = doubts.end_retyped(book, saved.members)
    # From format 2 on, the Summary itself counts the cells of Members that have no formula.
    unseen = [each for each in altered if is_old or each.formula or each.sheet != "Members"]
    if status.flag(book, [f"{each.sheet}!{each.area}" for each in unseen]):
        edits.append(Edit(f"warning {'added to' if unseen else 'taken off'} the sheet", "Summary"))
    outcome.edits += edits
    return read_book(book.package) if edits else book
