"""Whether a workbook has to be written again for the options that were given, and how."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from structrisk_xl.cells.catalogue import FUNCTIONS, calls_ours
from structrisk_xl.cells.formulas import calls_in
from structrisk_xl.errors import InputError
from structrisk_xl.refresh.outcome import Outcome
from structrisk_xl.refresh.revision.next_job import next_job
from structrisk_xl.refresh.revision.revise import Revision, revise
from structrisk_xl.refresh.revision.templates import convert
from structrisk_xl.refresh.schedule import format_1
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule, functions_of
from structrisk_xl.refresh.upgrade import differences
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.new import template_names
from structrisk_xl.xlsx.book import Book


def written_again(
    book: Book,
    path: Path,
    outcome: Outcome,
    *,
    job: Mapping[str, Any],
    sources: bool,
    functions: Functions | None,
    upgrade: bool,
    anyway: bool,
) -> Revision | None:
    """None if the workbook can stay as it is, apart from its values."""
    kind = book.properties.get("structrisk template", "")
    if kind != "schedule" and "sources" in job:
        raise InputError("was not written by structrisk assess, so --from cannot revise it")
    if kind not in template_names():
        outcome.notes += ["It is not one of our forms, so it was not converted."] * bool(functions)
        return None
    form = functions or functions_of(book)
    outdated = format_1.has_the_old_verdict(book)
    converting = form is not functions_of(book)
    saved = SavedSchedule(book, path.resolve().parent) if kind == "schedule" else None
    revising = "sources" in job or (sources and saved and _has_sources(saved, outcome))
    if not (anyway or converting or revising or (upgrade and (outdated or saved))):
        return None
    found = differences(book)
    replaced = any(edit.action == "function replaced" for edit in found)
    if replaced and not upgrade and not format_1.is_format_1(book):
        raise InputError(
            "has functions that differ from this release's, and writing it again would replace "
            "them. Add --upgrade to accept that"
        )
    if saved:
        new_job = next_job(saved, path, job, sources=sources) if revising else None
        revision = revise(saved, new_job, form, outcome, upgrade=upgrade, anyway=anyway)
    else:
        revision = convert(book, form, outcome, upgrade=upgrade)
    if revision and upgrade:
        outcome.edits += (edit for edit in found if edit.action == "constant replaced")
    if revision and form is Functions.PLAIN and (called := _called_by_the_user(revision.book)):
        outcome.warnings.append(
            f"Your own formulas call {', '.join(called)}, which a workbook of plain formulas does "
            "not hold. They now need the add-in, or structrisk refresh after each edit"
        )
    return revision


def _called_by_the_user(book: Book) -> list[str]:
    texts = {run.text for sheet in book.sheets.values() for run in sheet.runs}
    return sorted(
        {name for text in texts if calls_ours(text) for name in calls_in(text)} & {*FUNCTIONS}
    )


def _has_sources(saved: SavedSchedule, outcome: Outcome) -> bool:
    if format_1.is_format_1(saved.book):
        outcome.warnings.append(
            "It has format 1, which does not record its source files, so none was read. Name "
            "them once with --from"
        )
    elif not saved.job(next_time=True, to_be_read=True).sources:
        outcome.notes.append("It records no source files, so none was read.")
    else:
        return True
    return False
