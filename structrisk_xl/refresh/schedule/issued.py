"""The workbook that this release would write for a saved schedule's inputs."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from structrisk_xl.arrays import Objects
from structrisk_xl.models.constants import overridden
from structrisk_xl.refresh.schedule import format_1
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule, title_of
from structrisk_xl.refresh.schedule.cells import named_rows
from structrisk_xl.refresh.schedule.fingerprints import Fingerprints
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.schedule.assessment import Assessment, no_members
from structrisk_xl.sheets import book as writer
from structrisk_xl.sheets import bulk
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.members import Members
from structrisk_xl.sheets.schedule.workbook import fill_schedule
from structrisk_xl.version import __version__
from structrisk_xl.xlsx.book import Book, read_book
from structrisk_xl.xlsx.package import read_package

_ACTIONS = "summary_actions"
"""The Summary's list of failing members, which keeps the length that it was written with."""


@dataclass(frozen=True)
class Issued:
    book: Book
    """Its Members sheet has only the first member, which is enough to show the formulas."""
    members: Members

    @cached_property
    def values(self) -> dict[str, Objects]:
        """By header, as the writer takes them."""
        columns = self.members.columns.items()
        return {column.header: self.members.values[key] for key, column in columns}

    @cached_property
    def table(self) -> MemberTable:
        return MemberTable(self.book)

    @cached_property
    def fingerprints(self) -> Fingerprints:
        return Fingerprints(self.book, self.table, self.members.rows.stop)

    def has_the_layout_of(self, saved: SavedSchedule) -> bool:
        """Which columns a sheet has, and in what order, depends on the members it began with."""
        mine, theirs = (
            ("members" in book.tables, [name for name in table.columns if name not in table.own])
            for book, table in ((self.book, self.table), (saved.book, saved.members))
        )
        return mine == theirs


def model_of(saved: SavedSchedule, issued: Issued | None = None) -> Issued | None:
    """A workbook with the formulas that the saved one began with, if this release can write it."""
    properties = saved.book.properties
    if format_1.is_format_1(saved.book) or properties.get("structrisk version") != __version__:
        return None
    if (issued := issued or reissue(saved)).has_the_layout_of(saved):
        return issued
    return blank if (blank := reissue(saved, no_members())).has_the_layout_of(saved) else None


def reissue(saved: SavedSchedule, assessment: Assessment | None = None) -> Issued:
    def first_row_only(book: writer.Book, members: Members) -> None:
        first = members.rows[:1]
        columns = [replace(each, values=each.values[:1]) for each in members.bulk_columns()]
        book.pages["Members"].sheet.end_with(members.rows, lambda: bulk.rows_xml(columns, first))

    with overridden(saved.constants):
        assessment = assessment or saved.assess(as_formulas_read=True)
        lines = {_ACTIONS: len(named_rows(saved.book, _ACTIONS))}
        form, criteria = saved.functions, saved.criteria
        return Issued(*written(saved, assessment, form, criteria, first_row_only, entries=lines))


def written(
    saved: SavedSchedule,
    assessment: Assessment,
    functions: Functions,
    criteria: str,
    amend: Callable[[writer.Book, Members], Any],
    draw: Sequence[int] = (),
    entries: Mapping[str, Any] = {},
) -> tuple[Book, Members]:
    """As `assess` would write it, with the old title block and the old inputs of the forms."""
    file = io.BytesIO()
    book = writer.Book(file, "schedule", functions)
    book.folder, book.entries = saved.folder, {**saved.entries, **entries}
    members = fill_schedule(book, assessment, title_of(saved.book), draw, criteria)
    amend(book, members)
    book.finish(constants=True)
    return read_book(read_package(file.getvalue())), members
