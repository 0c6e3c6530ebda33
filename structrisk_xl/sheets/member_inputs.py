"""The inputs of a member with a utilisation, and the variables behind its limit."""

from collections.abc import Mapping
from typing import Any

from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.risk_constants import following
from structrisk_xl.sheets.schedule.one_member import OneMember
from structrisk_xl.sheets.schedule.typed_cells import options
from structrisk_xl.sheets.variables import add_variables

_UNKNOWN = "If blank, the least favourable is taken"
# By the schedule's header: label, symbol, unit and note. An upgrade finds an input by its label.
_LINES = {
    "Member": ("Name of the member", "", "", ""),
    "Material": ("Material", "", "", _UNKNOWN),
    "Mode": ("Check that governs", "", "", _UNKNOWN),
    "Utilisation": ("Utilisation", "Ed/Rd", "", "From your design, under the full action"),
    "Variable share": ("Variable share of the load", "χ", "", "Qk/(Gk + Qk), unfactored"),
    "Action": ("Variable action", "", "", _UNKNOWN),
    "Acol": ("Area affected by a collapse", "Acol", "m²", "See ACOL_BEAM and ACOL_COLUMN"),
    "CC": ("The member's class", "CC", "", "By persons per m²"),
    "Code class": ("The building's class", "", "", "EN 1990"),
    "Basis": ("Basis", "", "", ""),
    "kF": ("Consequence factor included", "kF", "", "If blank, 1; or 0.9 for CC1"),
    "Gas": ("Gas", "", "", "If blank, gas is assumed"),
}


def add_own_variables(book: Book) -> Live:
    """The Variables sheet, which the risk factor's constants then follow."""
    variables = add_variables(book)
    if book.functions.in_workbook:
        book.linked = following(variables)
    return variables


def ask(member: OneMember, values: Mapping[str, Any]) -> list[Live]:
    """A line on the member's page for each input, with its example value."""
    cells = []
    for header, value in values.items():
        label, symbol, unit, note = _LINES[header]
        cells.append(member.page.input(label, symbol, value, unit, note, options=options(header)))
        member.give(header.replace(" ", "_"), cells[-1])
    return cells
