"""What each input column of a schedule may hold: the cell functions' own rules, and a few more."""

from dataclasses import replace
from enum import IntEnum

from structrisk_xl.cells import arguments
from structrisk_xl.cells.functions.members import arguments as member_arguments
from structrisk_xl.cells.rules import YES_NO, Argument, Choice, between
from structrisk_xl.reading.occupancy import HOURS, USE
from structrisk_xl.reading.table import FRAME_AREA


class Kind(IntEnum):
    BEAM = 1
    ROOF_BEAM = 2
    COLUMN = 3


_TYPE = Choice(
    {
        Kind.BEAM: ("beam", "beams", "floor beam", "girder", "joist"),
        Kind.ROOF_BEAM: ("roof beam", "roof beams", "rafter", "purlin"),
        Kind.COLUMN: ("column", "columns", "col"),
    },
    '"beam", "roof beam" or "column" (for another member, give Acol)',
)
_BASIS = Choice(
    {0: arguments.DESIGN, 1: arguments.ASSESSMENT},
    '"design" or "assessment", which pick each paper\'s own fractile',
)

COLUMNS = {
    argument.name: replace(argument, optional=True, default=None)
    for argument in (
        arguments.ACOL,
        replace(arguments.ACOL, name=FRAME_AREA),
        Argument("Type", "The kind of member", _TYPE),
        replace(arguments.POSITION, name="Position"),
        arguments.SPAN,
        arguments.WIDTH,
        replace(arguments.STOREYS, name="Storeys"),
        arguments.OCCUPANTS,
        USE,
        arguments.CC,
        arguments.CE,
        replace(arguments.CC, name="Code class"),
        arguments.USE_SHARE,
        HOURS,
        Argument("Basis", "Design of a new structure, or assessment of an existing one", _BASIS),
        Argument("Gas", "Whether the building has gas", YES_NO),
        Argument("Beta", "The member's achieved β per year", between(-4, 20)),
    )
}
UTILISATION_COLUMNS = {
    name: replace(argument, name=name, optional=True, default=None)
    for name, argument in {
        "Material": member_arguments.MATERIAL,
        "Mode": member_arguments.MODE,
        "Utilisation": member_arguments.UTILISATION,
        "Variable share": member_arguments.VARIABLE_SHARE,
        "Action": member_arguments.ACTION,
        "Days standing": member_arguments.STANDING,
    }.items()
}
COLUMNS |= UTILISATION_COLUMNS
