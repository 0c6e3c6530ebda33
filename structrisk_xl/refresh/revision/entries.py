"""The new schedule, together with the entries in the workbook that it does not replace."""

import io
from dataclasses import dataclass, replace

import numpy as np

from structrisk_xl.errors import InputError
from structrisk_xl.members.variables import Variables
from structrisk_xl.reading.table import FRAME_AREA, Field, Table
from structrisk_xl.reading.vocabulary import COORDINATES
from structrisk_xl.refresh.changes import label
from structrisk_xl.refresh.revision.members import INPUTS, MemberTable, Pairs, matched
from structrisk_xl.schedule.assessment import Assessment, assess_table, unused_header
from structrisk_xl.schedule.inputs import joined
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.members import Members
from structrisk_xl.xlsx.values import Value, as_typed

_FROM_LEVELS = ("Ocu", "CC", "CE", "m", "Hours")
_SIZES = ("Acol", FRAME_AREA, "Type", "Position", "L", "B", "Storeys")
_GO_WITH_THE_SIZE = ("Acol", "Ocu", "Beta", "Utilisation")


@dataclass(frozen=True)
class Schedule:
    """A new revision, with the options of `structrisk assess` that go with it."""

    table: Table
    levels: Table | None = None
    occupied_roof: bool = False
    draw: tuple[str, ...] = ()


@dataclass(frozen=True)
class Merged:
    assessment: Assessment
    pairs: Pairs
    kept: list[str]
    """The headers of the columns that only the workbook has."""
    in_doubt: int
    """How many members have changed size, and keep an entry that may have gone with the old one."""


def merge(old: MemberTable, schedule: Schedule, variables: Variables | None) -> Merged:
    table = schedule.table

    def assessed(columns: dict[str, list[Value]]) -> Assessment:
        return assess_table(
            _with_columns(table, columns),
            levels=schedule.levels,
            occupied_roof=schedule.occupied_roof,
            variables=variables,
        )

    size, given = len(table.row_numbers), _given(schedule)
    entered = (name for name in INPUTS if set(old[name]) - {None} or old.has_formulas(name))
    inputs = [name for name in entered if name not in given]
    # The frame has to give its levels and areas before the members can be told apart.
    new = _as_in_a_sheet(assessed({name: [None] * size for name in inputs}))
    shared = {name: new[name] for name in new if name in given or name in old.own}
    pairs = matched(old, {"Member": new["Member"], "Level": new["Level"], **shared})
    own = [name for name in old.own if name not in new and name not in COORDINATES]
    kept = {}
    for name in (*inputs, *own):
        before = old[name]
        kept[name] = [before[pairs[at]] if at in pairs else None for at in range(size)]
    assessment = assessed(kept)
    doubts = _doubts(old, shared, kept, pairs)
    if FRAME_AREA in given and any("Ocu" in doubt for doubt in doubts):
        raise InputError(
            "has persons in the column Ocu that go with the frame's old areas. Give --levels "
            "again, or an Ocu column in the schedule, or clear that column in the workbook"
        )
    for key in ("import_notes", "notes"):
        assessment.results[key] = joined(assessment.results[key], np.array(doubts, dtype=object))
    return Merged(assessment, pairs, list(kept), sum(map(bool, doubts)))


def _given(schedule: Schedule) -> set[str]:
    """The inputs that the schedule decides, even where it leaves them blank."""
    given = set(schedule.table.fields)
    given |= {FRAME_AREA, "Type", "Level"} if "X1" in given else set()
    given |= {"m", "Hours"} if given & {"m", "Hours"} else set()
    return given | set(_FROM_LEVELS if schedule.levels else ()) | {"Member"}


def _with_columns(table: Table, columns: dict[str, list[Value]]) -> Table:
    fields, cells = dict(table.fields), table.cells.copy()
    for name, values in columns.items():
        plain = list(map(as_typed, values))
        if name == "Level":
            plain = [label(each) or None for each in values]
        if name not in INPUTS:
            cells[unused_header(name, cells.columns)] = np.array(plain, dtype=object)
        elif name != FRAME_AREA:
            fields[name] = Field(name, np.arange(len(plain)), [*plain])
    return replace(table, fields=fields, cells=cells)


def _as_in_a_sheet(assessment: Assessment) -> dict[str, list[Value]]:
    members = Members(Book(io.BytesIO(), "schedule", Functions.NONE), assessment)
    return {column.header: [*members.values[key]] for key, column in members.columns.items()}


def _doubts(
    old: MemberTable, new: dict[str, list[Value]], kept: dict[str, list[Value]], pairs: Pairs
) -> list[str]:
    sizes = [(old[name], new[name]) for name in _SIZES if name in new]
    doubts = [""] * len(new["Member"])
    for at, was in pairs.items():
        names = [name for name in _GO_WITH_THE_SIZE if name in kept and kept[name][at] is not None]
        if names and any(label(before[was]) != label(after[at]) for before, after in sizes):
            doubts[at] = f"Check {', '.join(names)}: kept from before this member changed."
    return doubts
