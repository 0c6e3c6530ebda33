"""Putting the schedule workbook together."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from structrisk_xl.errors import InputError
from structrisk_xl.members.risk_fit import own_constants
from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.models.constants import overridden
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.sheets.book import Book, writing
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.risk_constants import following
from structrisk_xl.sheets.saved import STALE
from structrisk_xl.sheets.schedule import summary
from structrisk_xl.sheets.schedule.check import add_check_page, fill_check
from structrisk_xl.sheets.schedule.gas import add_gas_sheets, watch_gas_inputs
from structrisk_xl.sheets.schedule.job_sheet import add_job
from structrisk_xl.sheets.schedule.lists import add_lists
from structrisk_xl.sheets.schedule.members import MAX_MEMBERS, Members
from structrisk_xl.sheets.schedule.risk import add_risk
from structrisk_xl.sheets.variables import add_variables, has_changed

_VARIABLES_EDITED = (
    "The Variables sheet has been edited, but the risk factor K still has the values on the "
    "Constants sheet. To bring it in line, run structrisk assess with --variables and this "
    "workbook. "
)
_NOT_REFITTED = (
    "The Variables sheet has been edited. K follows it, except for the rows of an action: those "
    "need structrisk refresh. "
)


def write_schedule(
    assessment: Assessment,
    path: Path,
    functions: Functions = Functions.EMBEDDED,
    *,
    title: dict[str, Any] | None = None,
    draw: Sequence[int] = (),
    criteria: str = "",
) -> None:
    """`title` fills the title block, and `draw` has the rows whose collapse is to be drawn."""
    refuse_too_many(assessment.inputs.size)
    with writing(path, "schedule", functions) as book:
        fill_schedule(book, assessment, title, draw, criteria)


def refuse_too_many(members: int) -> None:
    if members > MAX_MEMBERS:
        raise InputError(
            f"A sheet holds {MAX_MEMBERS:,} members, not {members:,}. Write CSV: -o results.csv"
        )


def fill_schedule(
    book: Book,
    assessment: Assessment,
    title: dict[str, Any] | None = None,
    draw: Sequence[int] = (),
    criteria: str = "",
) -> Members:
    book.constants = own_constants(assessment.variables)
    with overridden(book.constants):
        return _fill(book, assessment, title, draw, criteria)


def _fill(
    book: Book,
    assessment: Assessment,
    title: dict[str, Any] | None,
    draw: Sequence[int],
    criteria: str,
) -> Members:
    source = assessment.table.source
    members = Members(book, assessment)
    first = book.page(
        "Summary", "Target reliability of members", source and f"From {source}", summary.WIDTHS
    )
    members.add_sheet()
    check = add_check_page(book)
    add_risk(members)
    gas_tables = add_gas_sheets(members)
    if assessment.frame is not None:
        from structrisk_xl.sheets.frame import add_frame_sheets

        results = assessment.results
        add_frame_sheets(
            book, assessment.frame, results["member"], results["acol_m2"], results["beta_t"], draw
        )
    edited = ""
    if "beta_member" in members.columns or assessment.variables != BUILT_IN:
        variables = add_variables(book, assessment.variables)
        members.remember_saved(variables)
        edited = f'IF({has_changed(variables)},"{_VARIABLES_EDITED}","")'
        if book.functions.in_workbook:
            book.linked, edited = following(variables), f'IF({STALE},"{_NOT_REFITTED}","")'
    watch_gas_inputs(members, gas_tables)
    add_job(book, assessment)
    add_lists(book, members.columns, assessment.method)
    fill_check(check, members)
    summary.fill_summary(first, members, title, criteria, edited)
    return members
