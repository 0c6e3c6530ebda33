"""Writing a schedule's workbook again: for a new revision, or in another form or format."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from structrisk_xl.errors import InputError
from structrisk_xl.models.constants import overridden
from structrisk_xl.refresh.agreement import Place, is_same
from structrisk_xl.refresh.changes import described, is_flip, label
from structrisk_xl.refresh.outcome import LEFT_BEHIND, Change, Edit, Outcome
from structrisk_xl.refresh.recalculate import recalculate, was_calculated
from structrisk_xl.refresh.revision import members
from structrisk_xl.refresh.revision.entries import Merged, merge, unchanged
from structrisk_xl.refresh.revision.form_cells import Form, FormCells
from structrisk_xl.refresh.revision.looks import Looks
from structrisk_xl.refresh.revision.next_job import NextJob
from structrisk_xl.refresh.revision.rewrite import Rewrite, constants_to_keep
from structrisk_xl.refresh.schedule import format_1
from structrisk_xl.refresh.schedule.alterations import Alteration, alterations
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule, title_of
from structrisk_xl.refresh.schedule.cells import named_value, without_saved_results
from structrisk_xl.refresh.schedule.issued import model_of, written
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.job import Job
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.job_sheet import FINGERPRINT, labelled_rows
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.values import Value

_OWN_CONSTANTS = "Targets use constants other than this release's: see the Constants sheet."
_HEADING_ROWS = 4
_WORKING = ("members", "check", "working", "steps")


@dataclass(frozen=True)
class Revision:
    book: Book
    """The new workbook. The user's own formulas have yet to be recalculated."""
    old: Book
    ours: Collection[str]
    """The old sheets that were written again, in lower case."""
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
            if run.sheet.name.lower() not in self.ours
            or (table and run.sheet is table.sheet and run.column in own)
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

    def changes(self, old: Book, new: Book) -> list[Change]:
        """What has moved in the answers, the members and the user's sheets, once recalculated."""
        found = []
        if self.pairs is not None:
            found = members.changes(MemberTable(old), MemberTable(new), self.pairs)
        for name, before in old.sheets.items():
            if name not in self.ours:
                found += described(before, _moved(before, new.sheets[name]))
            elif name not in _WORKING and name in new.sheets and not _is_a_table(before):
                found += _flipped_answers(before, new.sheets[name], (Looks(old), Looks(new)))
        return found


def revise(
    saved: SavedSchedule,
    job: NextJob | None,
    functions: Functions,
    outcome: Outcome,
    *,
    upgrade: bool,
    anyway: bool,
) -> Revision | None:
    """Without a `job` the members stay as they are. None if there is nothing to change."""
    old, is_old_format = saved.book, format_1.is_format_1(saved.book)
    model = model_of(saved)
    altered = alterations(saved, model)
    if not (anyway or job or altered or is_old_format or functions is not saved.functions):
        return None
    constants, edited = constants_to_keep(old, functions, upgrade=upgrade)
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
            return written(
                saved, assessment, functions, warning * bool(constants), amend, draw, merged.entries
            )[0]

        effects = Outcome(outcome.path)
        table = saved.members, merged.pairs
        rewrite = Rewrite(
            old,
            model.book if model else None,
            edited,
            table,
            merged.kept,
            redraws_the_frame=bool(job),
        )
        revision = Revision(rewrite.run(write, effects), old, rewrite.ours, merged.pairs)
    edits = [*_edits(saved, revision, assessment, bool(job)), *map(_restored, altered)]
    outcome.faulty_rows = int((~assessment.inputs.good).sum())
    outcome.notes += assessment.remarks if job else []
    if not (edits or anyway):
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
    saved: SavedSchedule, revision: Revision, assessment: Assessment, revised: bool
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
    if revised and not edits:
        edits += (
            Edit("sheet brought up to date", sheet.name)
            for name, sheet in new.sheets.items()
            if (name in revision.ours or name not in old.sheets)
            and _is_a_table(sheet)
            and _has_more(sheet, old.sheets.get(name), named_value(new, FINGERPRINT))
        )
    return edits


def conversions(old: Book, new: Book) -> Iterator[Edit]:
    for key, action in (("format", "format upgraded"), ("functions", "form converted")):
        before, after = (book.properties.get(f"structrisk {key}") for book in (old, new))
        if before != after:
            yield Edit(action, f"from {before} to {after}")


def _is_a_table(sheet: Sheet) -> bool:
    """Whether it holds values from the sources, and no results beneath its heading."""
    return all(run.top <= _HEADING_ROWS for run in sheet.runs)


def _has_more(new: Sheet, old: Sheet | None, fingerprint: Value) -> bool:
    """The fingerprint is passed over, since edited constants have yet to reach it."""
    return old is None or any(
        not is_same(old.value(row, column), value)
        for column, cells in new.values.items()
        for row, value in cells.items()
        if row > _HEADING_ROWS and value != fingerprint
    )


def _restored(altered: Alteration) -> Edit:
    content = f"={altered.formula}" if altered.formula else altered.value
    return Edit(LEFT_BEHIND, f"{altered.cells}, which has its formula again", content)


def _flipped_answers(old: Sheet, new: Sheet, looks: tuple[Looks, Looks]) -> Iterator[Change]:
    """The verdicts and statuses on one of our forms, each at its new place."""
    form = FormCells(Form(old, looks[0]), Form(new, looks[1]), same_layout=False)
    for was in sorted(form.old.worked_out):
        if cell := form.place(was):
            before, after = old.value(*was), new.value(*cell)
            if isinstance(before, str) and before != after and is_flip(before, after, ""):
                # Between formats, the same outcome may be put in other words.
                outcomes = {label(each)[:4].lower() for each in (before, after)}
                yield Change(new.name, *cell, "", "", before, after, len(outcomes) > 1)


def _moved(before: Sheet, after: Sheet) -> dict[Place, Value]:
    values = {cell: after.value(*cell) for run in before.runs for cell in run.area.cells()}
    return {cell: new for cell, new in values.items() if not is_same(before.value(*cell), new)}


def _notes(old: Book, merged: Merged, revised: bool) -> Iterator[str]:
    if merged.kept and revised:
        yield f"Kept from the workbook, as the schedule lacks them: {', '.join(merged.kept)}."
    if checker := title_of(old)["Checked"]:
        yield f"The title block still says that {label(checker)} checked it."
