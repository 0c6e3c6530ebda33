"""The table of names and values that describes one member and its room."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from structrisk_xl.cells.arguments import ACOL, CC, FRACTILE
from structrisk_xl.cells.names import nearest, plain
from structrisk_xl.cells.rules import PROBABILITY, Argument, above_zero, at_least, between
from structrisk_xl.cells.values import is_blank
from structrisk_xl.errors import InputError, shown
from structrisk_xl.members.gas.column import LEAST_ECCENTRICITY
from structrisk_xl.members.gas.modes import MAX_STEEL_RATIO, Room
from structrisk_xl.models.explosion import MAX_VOLUME, PSTAT_RANGE, VENTING_RANGE
from structrisk_xl.models.oscillator import PULSE_RANGE


def _within(name: str, meaning: str, low: float, high: float, unit: str = "") -> Argument:
    return Argument(name, meaning, between(low, high, unit), unit)


def _load(name: str, meaning: str, unit: str) -> Argument:
    return Argument(name, meaning, at_least(0), unit)


def _default(argument: Argument, default: float | str) -> Argument:
    return replace(argument, optional=True, default=default)


# The wide ranges of the dimensions are there to catch a value in the wrong unit.
_WIDTH = _within("width", "Width of the section", 50, 10_000, "mm")
_AXIS = _within("axis", "From a face to the centre of its bars", 10, 1000, "mm")
_MATERIALS = (
    _within("stirrups", "Stirrups, all legs, per metre", 20, 100_000, "mm²/m"),
    _default(_within("cot_theta", "Strut angle in shear, as cot θ", 1, 2.5), 1),
    _within("fck", "Characteristic strength of the concrete", 12, 50, "N/mm²"),
    _default(_within("fyk", "Characteristic strength of the steel", 400, 600, "N/mm²"), 500),
)

BEAM_DATA = (
    _within("span", "Span, simply supported", 1, 50, "m"),
    _WIDTH,
    _within("depth", "Depth of the section", 100, 10_000, "mm"),
    _AXIS,
    _within("bottom_steel", "Bottom steel at mid-span", 50, 500_000, "mm²"),
    _within("top_steel", "Top steel at mid-span", 50, 500_000, "mm²"),
    *_MATERIALS,
    _load("permanent", "Characteristic permanent load, without the beam", "kN/m"),
    _load("imposed", "Characteristic imposed load", "kN/m"),
    _within("blast_width", "Width of floor that passes the pressure to the beam", 0.05, 50, "m"),
)
COLUMN_DATA = (
    _within("height", "Height between pinned ends", 1, 20, "m"),
    _WIDTH,
    _within("depth", "Depth of the section, along the blast", 100, 10_000, "mm"),
    _AXIS,
    _within("steel", "Bars in all, half at each face", 100, 500_000, "mm²"),
    *_MATERIALS,
    _load("permanent", "Characteristic permanent load on the column", "kN"),
    _load("imposed", "Characteristic imposed load on the column", "kN"),
    _default(
        _within("eccentricity", "Eccentricity of those loads", 1, 10_000, "mm"), LEAST_ECCENTRICITY
    ),
    _within("blast_width", "Width of wall that passes the pressure to the column", 0.05, 50, "m"),
    _load("uplift_area", "Area of ceiling that lifts the column", "m²"),
)
ROOM_DATA = (
    _within("volume", "Volume of the room", 1, MAX_VOLUME, "m³"),
    Argument(
        "vent_area",
        "Area of windows and light walls that give way",
        replace(above_zero(), wanted="5 to 15 % of the volume"),
        "m²",
    ),
    _within("pstat", "Static pressure at which they give way", *PSTAT_RANGE, "kN/m²"),
    replace(
        _within("pulse", "Duration of the pulse; blank takes the worst", *PULSE_RANGE, "s"),
        optional=True,
    ),
)
TARGET_DATA = (
    replace(ACOL, help="Floor area affected by the collapse"),
    _default(replace(CC, help="The member's consequence class"), "CC2"),
    replace(FRACTILE, help="Design (new member) or assessment (existing)"),
    Argument(
        "pf_per",
        "pf under normal loads; blank has it worked out",
        PROBABILITY,
        "50 years",
        optional=True,
    ),
)

# Invented: members of a block of flats with bays of 8 m by 4 m.
_ROOM = {"volume": 80, "vent_area": 7, "pstat": 3, "pulse": None}
_STEEL = {"cot_theta": 2, "fck": 30, "fyk": 500}
_TARGET = {"CC": "CC2", "fractile": "design", "pf_per": None}
EXAMPLE_BEAM: dict[str, Any] = {
    **{"span": 8, "width": 300, "depth": 650, "axis": 55, "bottom_steel": 2450, "top_steel": 400},
    **{"stirrups": 670, **_STEEL, "permanent": 20, "imposed": 8, "blast_width": 4},
    **{**_ROOM, "Acol": 128, **_TARGET},
}
EXAMPLE_COLUMN: dict[str, Any] = {
    **{"height": 3.5, "width": 350, "depth": 350, "axis": 50, "steel": 1600, "stirrups": 500},
    **{**_STEEL, "permanent": 1000, "imposed": 320, "eccentricity": 20, "blast_width": 4},
    **{"uplift_area": 16, **_ROOM, "Acol": 640, **_TARGET},
}


def read_data(name: str, rows: list[list[Any]], member: Sequence[Argument]) -> dict[str, Any]:
    """Each input by its name, from two columns. Blank rows and a header are passed over."""
    if len(rows[0]) != 2:
        raise InputError(
            f"{name} must have two columns, names and values, not {len(rows[0])}", "#VALUE!"
        )
    known = {plain(each.name): each for each in (*member, *ROOM_DATA, *TARGET_DATA)}
    cells: dict[str, Any] = {}
    for number, (label, cell) in enumerate(rows, 1):
        key, place = plain(label), f"Row {number} of {name}"
        if (is_blank(label) and is_blank(cell)) or (key, plain(cell)) == ("name", "value"):
            continue
        if key not in known:
            names = [each.name for each in known.values()]
            remedy = nearest(label, names) or ", ".join(names)
            raise InputError(
                f"{place} has the unknown name {shown(label)}. Use {remedy}", "#VALUE!"
            )
        if key in cells:
            raise InputError(f"{place} gives {known[key].name} again. Keep one", "#VALUE!")
        cells[key] = cell
    data = {each.name: each.read(cells.get(key)) for key, each in known.items()}
    _check_section(data)
    return data


def room_of(data: dict[str, Any]) -> Room:
    low, high = (each * data["volume"] for each in VENTING_RANGE)
    area = data["vent_area"]
    if not (low <= area <= high or math.isclose(area, low) or math.isclose(area, high)):
        raise InputError(
            f"vent_area must be from {low:.4g} to {high:.4g} m² in this room, not {shown(area)}: "
            "the pressure was tested only in that range. For larger vents, enter the upper limit"
        )
    venting = np.clip(area / data["volume"], *VENTING_RANGE)
    pulse = None if math.isnan(data["pulse"]) else np.asarray(data["pulse"])
    return Room(venting, np.asarray(data["pstat"]), pulse)


def _check_section(data: dict[str, Any]) -> None:
    if data["axis"] > data["depth"] / 3:
        raise InputError(f"axis must be at most a third of the depth, not {shown(data['axis'])} mm")
    # Twice the code's limit is allowed at laps; more than that is a slip.
    most = 2 * MAX_STEEL_RATIO * data["width"] * data["depth"]
    for name in ("bottom_steel", "top_steel", "steel"):
        if data.get(name, 0) > most:
            raise InputError(
                f"{name} must be at most {most:.0f} mm² in this section, not {shown(data[name])}"
            )
