"""The report's part on the explosion checks: like members, each room's vents, and the inputs."""

from collections.abc import Iterator

from structrisk_xl.cells.values import is_blank
from structrisk_xl.errors import shown
from structrisk_xl.report import blocks
from structrisk_xl.report.blocks import Block, Column
from structrisk_xl.report.case import Case
from structrisk_xl.schedule.gas import wording
from structrisk_xl.schedule.gas.columns import gas_outcome
from structrisk_xl.schedule.gas.tables import Lookup

TITLE = "Gas explosions"


def explosions(case: Case) -> Iterator[Block]:
    tables, outcome = case.assessment.rows.gas, gas_outcome(case.assessment)
    if tables is None or tables.blank:
        return
    yield blocks.heading(TITLE, new_page=True)
    yield blocks.paragraph(wording.METHOD)
    yield blocks.bullets(wording.assumptions())
    if outcome.groups:
        yield blocks.heading("Members that fall short", 3)
        yield blocks.table(
            [
                Column("Section", 55),
                Column("Members"),
                Column("Finding", 105),
                Column("What to do", 150),
            ],
            (
                (each.section, ", ".join(each.names), f"{each.mode}: {each.finding}", each.remedy)
                for each in outcome.groups
            ),
        )
    if outcome.rooms:
        yield blocks.heading("Vents, room by room", 3)
        counts = [Column("Checked", 46, True), Column("Fall short", 50, True)]
        yield blocks.table(
            [Column("Room", 90), *counts, Column("Vent area")],
            ((it.room, f"{it.members:,}", f"{it.failing:,}", it.advice) for it in outcome.rooms),
        )
    if outcome.reasons:
        yield blocks.heading("Checks that were not made", 3)
        yield blocks.bullets(outcome.reasons)
    for table in (tables.sections, tables.rooms):
        if table.filled.size:
            yield blocks.heading(f"{table.key}s, as given", 3)
            yield blocks.table([Column(table.key, 90), Column("Inputs")], _as_given(table))


def _as_given(table: Lookup) -> Iterator[tuple[str, str]]:
    for at in table.filled.tolist():
        cells = zip(table.headers[1:], table.rows[at][1:], strict=True)
        pairs = (
            f"{name} {cell if isinstance(cell, str) else shown(cell)}"
            for name, cell in cells
            if not is_blank(cell)
        )
        yield table.names[at], "; ".join(pairs)
