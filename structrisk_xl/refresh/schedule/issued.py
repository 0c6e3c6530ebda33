"""The workbook that this release would write for a saved schedule's inputs."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from structrisk_xl.arrays import Objects
from structrisk_xl.models.constants import overridden
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule, title_of
from structrisk_xl.refresh.schedule.fingerprints import Fingerprints
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.sheets import book as writer
from structrisk_xl.sheets import bulk
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.members import Members
from structrisk_xl.sheets.schedule.workbook import fill_schedule
from structrisk_xl.xlsx.book import Book, read_book
from structrisk_xl.xlsx.package import read_package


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


def reissue(saved: SavedSchedule) -> Issued:
    def first_row_only(book: writer.Book, members: Members) -> None:
        first = members.rows[:1]
        columns = [replace(each, values=each.values[:1]) for each in members.bulk_columns()]
        book.pages["Members"].sheet.end_with(members.rows, lambda: bulk.rows_xml(columns, first))

    with overridden(saved.constants):
        assessment = saved.assess(as_formulas_read=True)
        return Issued(*written(saved, assessment, saved.functions, saved.criteria, first_row_only))


def written(
    saved: SavedSchedule,
    assessment: Assessment,
    functions: Functions,
    criteria: str,
    amend: Callable[[writer.Book, Members], Any],
    draw: Sequence[int] = (),
) -> tuple[Book, Members]:
    """As `assess` would write it, with the old title block and the old inputs of the forms."""
    file = io.BytesIO()
    book = writer.Book(file, "schedule", functions)
    book.folder, book.entries = saved.folder, saved.entries
    members = fill_schedule(book, assessment, title_of(saved.book), draw, criteria)
    amend(book, members)
    book.finish(constants=True)
    return read_book(read_package(file.getvalue())), members
