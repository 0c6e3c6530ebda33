"""The Study and Variables sheets, which `reading.study` reads back."""

from collections.abc import Sequence
from typing import Any

from structrisk_xl.cells.notation import by_name
from structrisk_xl.members.kinds import Material
from structrisk_xl.members.study.family import RANGES, Family
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.variables import add_variables

_BOXES = 12
_FIRST_VALUE = 5
_HOW = (
    "The study builds every combination of the values in each row, one value to a cell; a list "
    "may run on past the yellow cells. Put your national annex's factors on the Variables sheet. "
    "Save, then give this workbook to structrisk derive."
)
_MATERIALS = [each.name.lower() for each in Material]


def add_inputs(book: Book, family: Family, *, title_block: bool = False) -> None:
    widths = (40, 16, 11, 13, 24, *[9] * 4, *[7] * (_BOXES - 4))
    page = book.page("Study", "The family of buildings", _HOW, widths, landscape=True)
    page.sheet.fit_to_pages(1, 1)
    if title_block:
        page.title_block()
    page.span(page.row, "Values", "header", _FIRST_VALUE)
    page.header(("Quantity", "Name", "Unit", "Range", "Default from"))
    materials = [_MATERIALS[each] for each in family.materials]
    _row(page, ("Materials", "materials", "", "", "T 2.2"), materials, len(Material), _MATERIALS)
    classes = [f"CC{cc}" for cc in family.classes]
    _row(page, ("Consequence classes", "classes", "", "", "T 2.2"), classes, 2, ("CC2", "CC3"))
    for name, about in RANGES.items():
        if name == "gas_venting":
            page.heading("Gas explosions in concrete dwellings")
            gas = ["yes" if family.gas else "no"]
            _row(page, ("Study explosions too", "gas", "", "", "G 3.1"), gas, 1, ("yes", "no"))
        value = getattr(family, name)
        values, boxes = (value, _BOXES) if isinstance(value, tuple) else ((value,), 1)
        allowed = f"{about.low:g} to {about.high:g}"
        _row(page, (about.meaning, name, about.unit, allowed, about.source), values, boxes)
    # The frames carry no wind, and each member has a self-weight of its own.
    used = {
        name: row
        for name, row in family.variables.items()
        if "wind" not in name and name != "share_weight"
    }
    add_variables(book, used)


def _row(
    page: Page,
    labels: Sequence[str],
    values: Sequence[Any],
    boxes: int,
    options: Sequence[str] = (),
) -> None:
    page.span(page.row, labels[0], "result", 0, 0, text_wrap=True)
    for column, label in enumerate(labels[1:-1], 1):
        page.write(page.row, column, label, shrink=True)
    source, column = by_name(labels[-1]), len(labels) - 1
    page.span(page.row, source, "result", column, column, text_wrap=True)
    for column, value in enumerate([*values, *[None] * (boxes - len(values))], _FIRST_VALUE):
        page.write(page.row, column, value, "input", align="center", shrink=True)
        if options:
            page.choices(page.row, column, options)
    page.row += 1
