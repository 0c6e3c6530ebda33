"""Writing a schedule's workbook again: for a new revision, or in another form or format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from structrisk_xl.errors import InputError
from structrisk_xl.models.constants import overridden
from structrisk_xl.refresh.changes import described, label
from structrisk_xl.refresh.outcome import LEFT_BEHIND, Change, Edit, Outcome
from structrisk_xl.refresh.recalculate import is_same, recalculate, was_calculated
from structrisk_xl.refresh.revision import members
from structrisk_xl.refresh.revision.entries import Merged, merge, unchanged
from structrisk_xl.refresh.revision.next_job import NextJob
from structrisk_xl.refresh.revision.rewrite import Rewrite, is_ours, own_constants
from structrisk_xl.refresh.schedule import format_1
from structrisk_xl.refresh.schedule.alterations import Alteration, alterations
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule, title_of
from structrisk_xl.refresh.schedule.cells import Place, without_saved_results
from structrisk_xl.refresh.schedule.issued import reissue, written
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.job import Job
from structrisk_xl.sheets.frame import FRAME_SHEETS
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.job_sheet import labelled_rows
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.values import Value

_OWN_CONSTANTS = "Targets use constants other than this release's: see the Constants sheet."


@dataclass(frozen=True)
class Revision:
    book: Book
    """The new workbook. The user's own formulas have yet to be recalculated."""
    old: Book
    pairs: members.Pairs | None = None
    """None for a workbook that has no members."""

    def unproved(self, new: Book) -> list[Run]:
        """The user's formulas that did not give their saved values here, in the old workbook."""
        old = replace(self.old, names=without_saved_results(self.old))
        table = None if self.pairs is None else MemberTable(old)
        own = {table.columns[name]: name for name in table.own + table.inputs} if table else {}
        runs = [run for sheet in old.sheets.values() for run in sheet.runs]
        theirs = {
            run
            for run in runs
            if not is_ours(run.sheet) or (table and run.sheet is table.sheet and run.column in own)
        }
        if not theirs or not was_calculated(old):
            return []
        found: list[Run] = []
        for sheet, cells in recalculate(
            old, everything=True, skip=set(runs) - theirs
        ).values.items():
            cells = {cell: new for cell, new in cells.items() if sheet.value(*cell) is not None}
            after = new.sheets[sheet.name.lower()].runs if cells else []
            if table and sheet is table.sheet:
                columns = set(
                    map(MemberTable(new).columns.get, {own[column] for _, column in cells})
                )
                found += (run for run in after if run.column in columns)
            else:
                found += (run for run in after if any(cell in cells for cell in run.area.cells()))
        return found

    def changes(self, new: Book) -> list[Change]:
        """What has moved in the answers, the members and the user's sheets, once recalculated."""
        found = []
        if self.pairs is not None:
            found = members.changes(MemberTable(self.old), MemberTable(new), self.pairs)
        same_layout = not format_1.is_format_1(self.old)
        for name, before in self.old.sheets.items():
            if not is_ours(before):
                found += described(before, _moved(before, new.sheets[name]))
            elif name in ("summary", "risk") and same_layout and name in new.sheets:
                answers = described(before, _moved(before, new.sheets[name]))
                found += (each for each in answers if each.flipped and not each.member)
        return found


def revise(
    saved: SavedSchedule,
    job: NextJob | None,
    functions: Functions,
    outcome: Outcome,
    *,
    upgrade: bool,
) -> Revision | None:
    """Without a `job` the members stay as they are. None if there is nothing to change."""
    old, is_old_format = saved.book, format_1.is_format_1(saved.book)
    issued = None if is_old_format else reissue(saved)
    altered = alterations(saved, issued)
    if not (job or altered or is_old_format or functions is not saved.functions):
        return None
    constants, edited = own_constants(old, functions, upgrade=upgrade)
    if job and job.to_read.criteria:
        if functions is Functions.ADDIN:
            raise InputError(
                "uses the add-in, which would ignore --criteria. Add --functions embedded"
            )
        constants = job.to_read.constants
    with overridden(constants):
        merged = merge(saved, job) if job else unchanged(saved)
        assessment = merged.assessment
        warning = (assessment.job or Job()).criteria_note or _OWN_CONSTANTS
        draw = list(_drawn(assessment, outcome)) if job else []

        def write(decorate: Callable[[Any], None]) -> Book:
            amend = lambda book, _: decorate(book.workbook)  # noqa: E731
            return written(saved, assessment, functions, warning * bool(constants), amend, draw)[0]

        # A frame that is not analysed again keeps its sheets.
        ours = [name for name, sheet in old.sheets.items() if is_ours(sheet)]
        ours = [name for name in ours if job or old.sheets[name].name not in FRAME_SHEETS]
        effects = Outcome(outcome.path)
        model = issued and issued.book
        new = Rewrite(old, ours, model, edited, (saved.members, merged.pairs), merged.kept).run(
            write, effects
        )
    revision = Revision(new, old, merged.pairs)
    edits = [*_edits(saved, revision, assessment, functions), *map(_restored, altered)]
    outcome.faulty_rows = int((~assessment.inputs.good).sum())
    outcome.notes += assessment.remarks if job else []
    if not edits:
        return None
    outcome.edits += edits + effects.edits
    outcome.warnings += effects.warnings
    outcome.notes += _notes(old, merged, bool(job))
    return revision


def _drawn(assessment: Assessment, outcome: Outcome) -> Iterator[int]:
    for name in assessment.job.draw if assessment.job else ():
        try:
            yield assessment.find_in_frame(name)
        except InputError as error:
            outcome.warnings.append(f"The collapse of {name} is not drawn: {error}")


def _edits(
    saved: SavedSchedule, revision: Revision, assessment: Assessment, functions: Functions
) -> list[Edit]:
    old, new = revision.old, revision.book
    edits = list(conversions(old, new))
    edits += members.edits(saved.members, MemberTable(new), revision.pairs or {})
    if not format_1.is_format_1(old):
        before, after = (
            labelled_rows(job or Job(), saved.folder) for job in (saved.job(), assessment.job)
        )
        edits += (
            Edit("option changed", name, before.get(name), after.get(name))
            for name in before | after
            if before.get(name) != after.get(name)
        )
    if not edits:
        edits += (
            Edit("sheet brought up to date", sheet.name)
            for name, sheet in new.sheets.items()
            if is_ours(sheet) and not sheet.runs and _has_more(sheet, old.sheets.get(name))
        )
    return edits


def conversions(old: Book, new: Book) -> Iterator[Edit]:
    for key, action in (("format", "format upgraded"), ("functions", "form converted")):
        before, after = (book.properties.get(f"structrisk {key}") for book in (old, new))
        if before != after:
            yield Edit(action, f"from {before} to {after}")


def _has_more(new: Sheet, old: Sheet | None) -> bool:
    return old is None or any(
        not is_same(old.value(row, column), value)
        for column, cells in new.values.items()
        for row, value in cells.items()
    )


def _restored(altered: Alteration) -> Edit:
    content = f"={altered.formula}" if altered.formula else altered.value
    return Edit(LEFT_BEHIND, f"{altered.cells}, which has its formula again", content)


def _moved(before: Sheet, after: Sheet) -> dict[Place, Value]:
    values = {cell: after.value(*cell) for run in before.runs for cell in run.area.cells()}
    return {cell: new for cell, new in values.items() if not is_same(before.value(*cell), new)}


def _notes(old: Book, merged: Merged, revised: bool) -> Iterator[str]:
    if merged.kept and revised:
        yield f"Kept from the workbook, as the schedule lacks them: {', '.join(merged.kept)}."
    if checker := title_of(old)["Checked"]:
        yield f"The title block still says that {label(checker)} checked it."
