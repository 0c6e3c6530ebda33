"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from structrisk_xl.errors import InputError, shown
from structrisk_xl.sheets.modes import Functions

FunctionsOption = Annotated[
    Functions,
    typer.Option(
        case_sensitive=False,
        help="Where the workbook's functions live: inside it (Excel 365 or 2024), in the add-in, "
        "as plain formulas (any Excel, or LibreOffice), or nowhere (values only).",
    ),
]
SettingsOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Fill a missing column, or its blanks."),
]
ColumnsOption = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="NAME=HEADER", help="Say which header holds a column."),
]
UnitsOption = Annotated[
    str | None, typer.Option(help="Unit of lengths, where the file names none: mm, in, ft...")
]
SheetOption = Annotated[str | None, typer.Option(help="The sheet that holds the members.")]
LevelsOption = Annotated[
    Path | None, typer.Option(help="Use and hours by level, or a room schedule, for a frame.")
]
OccupiedRoofOption = Annotated[
    bool, typer.Option("--occupied-roof", help="People stand on the frame's roofs.")
]
DrawOption = Annotated[
    list[str] | None, typer.Option(metavar="MEMBER", help="Draw what falls with a member.")
]
UpOption = Annotated[
    str | None, typer.Option(metavar="x|y|z|-z", help="The axis of the coordinates that points up.")
]
MethodOption = Annotated[
    str | None,
    typer.Option(
        metavar="calibrated|notional",
        help="How a utilisation becomes a verdict. Default: calibrated.",
    ),
]
SectionsOption = Annotated[
    Path | None, typer.Option(help="A table of concrete sections, for the explosion checks.")
]
RoomsOption = Annotated[
    Path | None, typer.Option(help="A table of rooms and their vents, for the explosion checks.")
]
VariablesOption = Annotated[
    Path | None, typer.Option(help="Your own random variables, for the utilisation checks.")
]
CriteriaOption = Annotated[
    Path | None, typer.Option(help="A result of structrisk derive, whose constants to use.")
]


def pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{option} takes a name, = and a value, not {shown(text)}")
        if found.setdefault(name.strip(), value.strip()) != value.strip():
            raise InputError(f"{option} gives {name} twice. Keep one")
    return found
