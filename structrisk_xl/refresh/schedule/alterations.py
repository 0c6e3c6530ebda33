"""Results that have been typed over, and formulas that are no longer as they were issued."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from structrisk_xl.errors import shown
from structrisk_xl.refresh.changes import label
from structrisk_xl.refresh.schedule import format_1
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule
from structrisk_xl.refresh.schedule.cells import formulas
from structrisk_xl.refresh.schedule.fingerprints import Fingerprints
from structrisk_xl.refresh.schedule.issued import Issued
from structrisk_xl.refresh.schedule.member_table import NOTES, MemberTable
from structrisk_xl.refresh.schedule.status import is_warning
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.values import Value, as_typed


class Alteration(NamedTuple):
    sheet: str
    area: Area
    whose: str
    """The member and the column, on Members."""
    value: Value
    formula: str = ""
    """What stands there now, unless it is a value."""

    @property
    def cells(self) -> str:
        return f"{self.sheet}!{self.area}" + (f" ({self.whose})" if self.whose else "")

    def __str__(self) -> str:
        if self.formula:
            return f"{self.cells} has a formula that is not the one issued"
        if self.value is None:
            return f"{self.cells} has no formula, and is blank"
        return f"{self.cells} has been typed over with {shown(as_typed(self.value))}"


def alterations(saved: SavedSchedule, model: Issued | None) -> list[Alteration]:
    """Without a `model`, only the Summary's status and the columns of Members are looked at."""
    if saved.functions is Functions.NONE:
        return []
    book, table = saved.book, saved.members
    prints = Fingerprints(book, table)
    if model is None:
        wanted = format_1.formulas(saved.functions)
        if not format_1.is_format_1(book):
            usual = {header: _usual(table, prints, header) for header in table.results}
            wanted = {header: found for header, found in usual.items() if found}
        return [*_on_members(table, prints, wanted), *_on_the_status(saved)]
    wanted = {
        header: {model.fingerprints.of(run.text, run.top)}
        for header in model.table.results
        for run in _runs(model.table, header)[:1]
    }
    found = list(_on_members(table, prints, wanted))
    if saved.has_explosion_checks:
        # The forms then have lines that come and go with the findings.
        return [*found, *_on_the_status(saved)]
    for name, sheet in model.book.sheets.items():
        if name not in ("members", "gas", "gas saved") and name in book.sheets:
            found += _on_a_form(book.sheets[name], prints, sheet, model.fingerprints)
    return found


def _runs(table: MemberTable, header: str) -> list[Run]:
    column = table.columns.get(header)
    return [run for run in table.sheet.runs if run.column == column and run.top > table.header_row]


def _usual(table: MemberTable, prints: Fingerprints, header: str) -> set[int]:
    """Whatever a column's formula was, all its rows had the same one."""
    rows: Counter[int] = Counter()
    for run in _runs(table, header):
        rows[prints.of(run.text, run.top)] += len(run.area.rows)
    return {usual for usual, _ in rows.most_common(1)}


def _on_members(
    table: MemberTable, prints: Fingerprints, wanted: dict[str, set[int]]
) -> Iterator[Alteration]:
    sheet, names = table.sheet, table.sheet.values[table.columns["Member"]]
    for header in table.results:
        if header == NOTES or header not in wanted:
            continue
        column, bare = table.columns[header], set(table.rows)
        for run in _runs(table, header):
            bare.difference_update(run.area.rows)
            if prints.of(run.text, run.top) not in wanted[header]:
                whose = f"{label(names.get(run.top))}, " * (run.area.size == 1) + header
                yield Alteration(sheet.name, run.area, whose, None, run.text)
        for row in sorted(bare):
            whose = f"{label(names.get(row))}, {header}".removeprefix(", ")
            yield Alteration(
                sheet.name, Area(row, column, row, column), whose, sheet.value(row, column)
            )


def _on_a_form(
    sheet: Sheet, prints: Fingerprints, model: Sheet, model_prints: Fingerprints
) -> Iterator[Alteration]:
    """Rows that the user has inserted move the formulas, so those are first only counted."""
    here = formulas(sheet)
    wanted = {
        cell: text
        for cell, text in formulas(model).items()
        if not is_warning(text) and "'Gas saved'!" not in text
    }
    differing = [cell for cell, text in wanted.items() if here.get(cell) != text]
    if not differing:
        return
    others = (text for cell, text in here.items() if wanted.get(cell) != text)
    present = Counter(prints.of(text, addresses=False) for text in others)
    shapes = {cell: model_prints.of(wanted[cell], addresses=False) for cell in differing}
    missing = Counter(shapes.values()) - present
    for cell, shape in shapes.items():
        text = here.get(cell, "")
        if missing[shape] and not (text and prints.of(text, addresses=False) == shape):
            missing[shape] -= 1
            yield Alteration(sheet.name, Area(*cell, *cell), "", sheet.value(*cell), text)


def _on_the_status(saved: SavedSchedule) -> Iterator[Alteration]:
    """The status, and in format 1 the counts beneath it."""
    if not (summary := saved.book.sheets.get("summary")):
        return
    for top in [row + 1 for row, text in summary.values[1].items() if text == "Status"]:
        cells = [(top, 1)]
        if format_1.is_format_1(saved.book):
            counts = ((row, left) for row in range(top + 2, top + 7) for left in (1, 5))
            cells += ((row, left + 3) for row, left in counts if summary.value(row, left))
        for cell in sorted(set(cells) - set(formulas(summary))):
            yield Alteration(summary.name, Area(*cell, *cell), "", summary.value(*cell))
