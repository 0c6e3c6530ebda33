"""The new schedule, together with the entries in the workbook that it does not replace."""

import io
from dataclasses import dataclass, field

import numpy as np

from structrisk_xl.errors import InputError
from structrisk_xl.reading.table import FRAME_AREA, FRAME_DENSITY, Table
from structrisk_xl.reading.vocabulary import COORDINATES
from structrisk_xl.refresh.revision.members import Pairs, differs, loosely, matched
from structrisk_xl.refresh.revision.next_job import NextJob
from structrisk_xl.refresh.schedule import doubts, format_1
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule, with_columns
from structrisk_xl.refresh.schedule.member_table import INPUTS, NOTES, RESULTS, MemberTable
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.inputs import joined
from structrisk_xl.schedule.utilisation import UTILISATIONS
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.job_sheet import GIVEN
from structrisk_xl.sheets.schedule.members import Members
from structrisk_xl.sheets.schedule.workbook import refuse_too_many
from structrisk_xl.xlsx.values import Value

_FROM_THE_FRAME = (FRAME_AREA, FRAME_DENSITY)
_FROM_LEVELS = ("CC", "CE", "m", "Hours")
_DESIGN_RESULTS = {*UTILISATIONS, "Design status"}
_Columns = dict[str, list[Value]]


@dataclass(frozen=True)
class Merged:
    assessment: Assessment
    pairs: Pairs
    kept: list[str]
    """The headers of the columns whose values come from the workbook."""
    entries: dict[str, str] = field(default_factory=dict)
    """What the Job sheet is to say of the new sources."""


def unchanged(saved: SavedSchedule) -> Merged:
    """The workbook's own members, to be written in another form or format."""
    old = saved.members
    return Merged(saved.assess(), {at: at for at in range(len(old.rows))}, old.inputs + old.own)


def merge(saved: SavedSchedule, job: NextJob) -> Merged:
    old, table = saved.members, job.read()
    refuse_too_many(len(table.row_numbers))
    entered = [name for name in old.inputs if set(old[name]) - {None} or old.has_formulas(name)]
    blanks: _Columns = {
        name: [None] * len(table.row_numbers)
        for name in entered
        if name not in (*table.fields, *_FROM_THE_FRAME)
    }
    # The frame has to give its levels, areas, walls and slabs before members can be told apart.
    bare = job.assess(with_columns(table, blanks))
    new = _as_in_a_sheet(bare)
    _adopt_headers(old, new)
    given = _given(table, new, job)
    last_results = _DESIGN_RESULTS & set(str(saved.entries.get(GIVEN)).split(", "))
    if given & _DESIGN_RESULTS:
        # The results of one design run replace all those of the last, even if they are fewer.
        given |= last_results
    if format_1.is_format_1(saved.book) and job.job.levels:
        given.add("Ocu")  # That format held a level table's density as persons.
    shared = {name: new[name] for name in new if name in given or name in old.own}
    pairs = matched(old, {"Member": new["Member"], "Level": new["Level"], **shared})
    inputs = [name for name in entered if name not in (*given, *_FROM_THE_FRAME)]
    own = [name for name in old.own if name not in new and name not in COORDINATES]
    kept = {name: _carried(old[name], new.get(name), pairs, bare) for name in (*inputs, *own)}
    assessment = job.assess(with_columns(bare.table, kept)) if kept else bare
    in_doubt = _doubts(old, shared, {name: new.get(name) for name in inputs}, pairs)
    if format_1.is_format_1(saved.book) and FRAME_AREA in given:
        _refuse_persons_of_old_areas(in_doubt)
    sentences = np.full(assessment.inputs.size, "", dtype=object)
    for at, names in in_doubt.items():
        sentences[at] = doubts.sentence((name, kept[name][at]) for name in names)
    for key in (NOTES, "notes"):
        assessment.results[key] = joined(assessment.results[key], sentences)
    earlier = last_results & set(kept)
    return Merged(
        assessment, pairs, list(kept), {GIVEN: ", ".join([*table.fields, *sorted(earlier)])}
    )


def _as_in_a_sheet(assessment: Assessment) -> _Columns:
    """The inputs and the user's columns."""
    members = Members(Book(io.BytesIO(), "schedule", Functions.NONE), assessment)
    return {
        column.header: [*members.values[key][: members.size]]
        for key, column in members.columns.items()
        if column.header not in RESULTS
    }


def _adopt_headers(old: MemberTable, new: _Columns) -> None:
    spellings = {loosely(name): name for name in new if name not in (*INPUTS, *old.columns)}
    for name in old.own:
        if name not in new and (spelling := spellings.pop(loosely(name), None)):
            old.rename(name, spelling)


def _given(table: Table, new: _Columns, job: NextJob) -> set[str]:
    """The inputs that the schedule decides, even where it leaves them blank.

    A --set from last time does not count: it must not undo what has been typed since.
    """
    given = {*table.fields, *(name for name in new if name in INPUTS and set(new[name]) - {None})}
    given -= {
        name
        for name, each in table.fields.items()
        if name.lower() in job.old_settings and each.header not in table.cells
    }
    given |= {FRAME_AREA, "Type", "Level"} if "X1" in given else set()
    given |= {"m", "Hours"} if given & {"m", "Hours"} else set()
    return given | set(_FROM_LEVELS if job.job.levels else ()) | {"Member"}


def _carried(
    before: list[Value], preset: list[Value] | None, pairs: Pairs, bare: Assessment
) -> list[Value]:
    values = list(preset or [None] * bare.inputs.size)
    for at, was in pairs.items():
        if before[was] is not None:
            values[at] = before[was]
    return values


def _doubts(
    old: MemberTable, shared: _Columns, kept: dict[str, list[Value] | None], pairs: Pairs
) -> dict[int, list[str]]:
    """For each member's new place, its typed values that may have gone with it as it was.

    `kept` has the inputs that stay, each with what --set gives it.
    """
    typed = {name: old[name] for name in kept if doubts.may_go_stale(name)}
    if not typed:
        return {}
    # A column of the user's that is new, or blank in the schedule, shows no change.
    compared = [
        (old[name], after, name in old.own)
        for name, after in shared.items()
        if name in old.columns or name in INPUTS
    ]
    earlier, found = doubts.standing(old), {}
    for at, was in pairs.items():
        names = [
            name
            for name, before in typed.items()
            if before[was] is not None and before[was] != ((preset := kept[name]) and preset[at])
        ]
        changed = names and any(
            differs(before[was], after[at])
            and loosely(before[was]) != loosely(after[at])
            and not (own and after[at] is None)
            for before, after, own in compared
        )
        if names := [name for name in names if changed or name in earlier.get(was, ())]:
            found[at] = names
    return found


def _refuse_persons_of_old_areas(in_doubt: dict[int, list[str]]) -> None:
    """Format 1 does not record whether a level table gave them."""
    if any("Ocu" in names for names in in_doubt.values()):
        raise InputError(
            "has persons in the column Ocu that go with the frame's old areas. Give --levels "
            "again, or an Ocu column in the schedule, or clear that column in the workbook"
        )
