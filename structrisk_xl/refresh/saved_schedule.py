"""The assessment of a schedule workbook as it now stands, for a report on it."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from structrisk_xl.errors import InputError
from structrisk_xl.models.constants import overridden
from structrisk_xl.reading import saved_structure
from structrisk_xl.reading.vocabulary import COORDINATES
from structrisk_xl.refresh.changes import label
from structrisk_xl.refresh.schedule import doubts, format_1
from structrisk_xl.refresh.schedule.alterations import Alteration, alterations
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule, as_field, title_of
from structrisk_xl.refresh.schedule.cells import named_value, sheet_rows
from structrisk_xl.refresh.schedule.issued import Issued, model_of, reissue
from structrisk_xl.refresh.schedule.member_table import listed
from structrisk_xl.refresh.schedule.splice import moved
from structrisk_xl.refresh.update import is_schedule
from structrisk_xl.refresh.workbook import read_workbook
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.sheets.schedule.job_sheet import FINGERPRINT
from structrisk_xl.xlsx.book import read_book

if TYPE_CHECKING:
    from structrisk_xl.frame import FrameResult


@dataclass(frozen=True)
class SavedAssessment:
    assessment: Assessment
    """Worked out afresh from the workbook's inputs, variables and constants."""
    title: dict[str, Any]
    """The title block, by its labels."""
    constants: dict[str, float]
    """Those that are not this release's. Put them in force with `overridden` for any working."""
    criteria: str
    """The Summary's sentence on derived constants, if any."""
    alterations: list[Alteration]
    """Results typed over and formulas changed. Each prints as a sentence."""
    stale: list[str]
    """The members whose saved results are not those of the assessment."""
    in_doubt: list[str]
    """The members that keep a typed value from before they changed."""
    fingerprint: str
    """That of the inputs when the workbook was last written or refreshed."""


def assessment_of(path: str | PathLike[str]) -> SavedAssessment:
    """Read a workbook from `structrisk assess`, and assess its members again. Nothing is written.

    No file that the workbook names is read.
    """
    path = Path(path)
    try:
        book = read_book(read_workbook(path)[1])
        if not is_schedule(book.package):
            raise InputError("is not a schedule workbook. Write one with structrisk assess")
        if format_1.is_format_1(book):
            raise InputError(
                "has format 1, whose verdict rule has been replaced. First run structrisk "
                "refresh on it with --upgrade"
            )
        saved = SavedSchedule(book, path.resolve().parent)
        issued = reissue(saved)
        assessment = issued.members.assessment
        with overridden(saved.constants):
            assessment = replace(assessment, frame=_frame(saved, assessment))
    except InputError as error:
        raise InputError(f"{path} {error}") from None
    names = saved.members.names()
    return SavedAssessment(
        assessment,
        title_of(book),
        saved.constants,
        saved.criteria,
        alterations(saved, model_of(saved, issued)),
        [names[at] for at in sorted(_stale(saved, issued))],
        [names[at] for at, headers in doubts.standing(saved.members).items() if headers],
        label(named_value(book, FINGERPRINT)),
    )


def _stale(saved: SavedSchedule, issued: Issued) -> set[int]:
    table, values = saved.members, issued.values
    headers = [name for name in listed(table.results) if name in values] if table.rows else []
    return {
        at
        for name in headers
        for at in moved(table[name], values[name][: len(table.rows)].tolist())
    }


def _frame(saved: SavedSchedule, assessment: Assessment) -> "FrameResult | None":
    """For the drawings alone. The results rest on the areas in the sheet."""
    members, job = saved.members, assessment.job
    if not job or not set(COORDINATES) <= set(members.columns):
        return None
    from structrisk_xl.frame import analyse_frame

    ends = {name: as_field(name, members[name]) for name in COORDINATES}
    surfaces = sheet_rows(saved.book, saved_structure.SHEET)
    structure = saved_structure.structure_from(surfaces) if surfaces else None
    table = replace(assessment.table, fields=assessment.table.fields | ends, structure=structure)
    frame = analyse_frame(table, levels=assessment.levels, occupied_roof=job.occupied_roof)
    return frame if len(frame.acol) == assessment.inputs.size else None
