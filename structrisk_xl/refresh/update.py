"""Bringing a workbook's saved values up to date: by our own code, or else by the engine."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from structrisk_xl.refresh.changes import described
from structrisk_xl.refresh.outcome import Kept, Outcome
from structrisk_xl.refresh.recalculate import UNPROVED, Cells, Recalculation, recalculate
from structrisk_xl.refresh.schedule import format_1
from structrisk_xl.refresh.upgrade import restore_inputs
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.xlsx.book import Book, properties_of, read_book
from structrisk_xl.xlsx.package import Package
from structrisk_xl.xlsx.sheet import Run

if TYPE_CHECKING:
    from structrisk_xl.refresh.revision.revise import Revision
    from structrisk_xl.refresh.schedule.splice import Splice


def is_schedule(package: Package) -> bool:
    return properties_of(package).get("structrisk template") == "schedule"


@dataclass
class Update:
    """Edits the package, and says in the outcome what moved."""

    package: Package
    folder: Path
    outcome: Outcome
    everything: bool = False
    before_upgrade: Book | None = None
    revision: "Revision | None" = None

    def run(self) -> Book:
        """Gives the workbook with its new values, though perhaps without those of its members."""
        schedule = is_schedule(self.package)
        if schedule and self._is_for_our_own_code():
            from structrisk_xl.refresh.schedule.splice import splice

            if spliced := splice(self.package, self.folder):
                return self._by_our_own_code(spliced)
        book = read_book(self.package)
        if schedule:
            from structrisk_xl.refresh.schedule import inspection

            book = inspection.inspect(book, self.folder, self.outcome, fresh=bool(self.revision))
        settled = restore_inputs(book, self.before_upgrade) if self.before_upgrade else {}
        result = self._by_the_engine(book, (), settled)
        for sheet, values in result.values.items():
            moved = {at: new for at, new in values.items() if at not in settled.get(sheet, ())}
            self.outcome.changes += described(sheet, moved)
        _take_in(result)
        if schedule:
            self.outcome.changes = inspection.without_steps(self.outcome.changes)
            # An input may be a formula, so this has to wait for the engine.
            for sheet, cells in inspection.new_fingerprint(book, self.folder).items():
                result.values[sheet] |= cells
        return self._put(book, result)

    def _is_for_our_own_code(self) -> bool:
        properties = properties_of(self.package)
        return (
            properties.get("structrisk format") != format_1.NUMBER
            and properties.get("structrisk functions") in (Functions.EMBEDDED, Functions.ADDIN)
            and not (self.everything or self.before_upgrade)
        )

    def _by_our_own_code(self, spliced: "Splice") -> Book:
        book, result = spliced.saved.book, Recalculation()
        members = spliced.saved.members.sheet
        result.values |= spliced.forms
        if spliced.has_own_formulas:
            book = read_book(self.package)
            result = self._by_the_engine(book, *spliced.for_the_engine(book))
        self.outcome.doubtful_rows = spliced.in_doubt
        for sheet in book.sheets.values():
            moved = result.values[sheet]
            if sheet.part != members.part:
                self.outcome.changes += described(sheet, moved)
                continue
            theirs = {cell: new for cell, new in moved.items() if cell not in spliced.members}
            self.outcome.changes += spliced.changes
            self.outcome.changes += described(sheet, theirs)
            if not theirs and not result.extents[sheet]:
                moved.clear()
                if spliced.members_xml:
                    self.package.parts[sheet.part], self.outcome.stale = spliced.members_xml, True
        _take_in(result)
        return self._put(book, result)

    def _by_the_engine(self, book: Book, skip: Collection[Run], settled: Cells) -> Recalculation:
        # In a workbook that has just been written again, no saved value proves anything.
        unproved = self.revision.unproved(book) if self.revision and not self.everything else []
        everything = self.everything or self.revision is not None
        result = recalculate(book, everything=everything, skip={*skip, *unproved}, settled=settled)
        kept = [*((run.sheet, run.area, UNPROVED) for run in unproved), *result.kept]
        self.outcome.kept = [
            Kept(f"{sheet.name}!{area}", area.size, why) for sheet, area, why in kept
        ]
        self.outcome.notes += result.notes()
        self.outcome.needs_backup |= result.changed_by_engine
        return result

    def _put(self, book: Book, result: Recalculation) -> Book:
        parts = result.parts()
        self.package.parts |= parts
        self.outcome.stale |= bool(parts)
        return book


def _take_in(result: Recalculation) -> None:
    """Give the sheets in memory their new values."""
    for sheet, values in result.values.items():
        for (row, column), value in values.items():
            sheet.values[column][row] = value
