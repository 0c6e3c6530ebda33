"""The table of names and values that describes one member and its room."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from structrisk_xl.arrays import Floats, Objects
from structrisk_xl.cells.arguments import ACOL, CC, FRACTILE, OCCUPANTS
from structrisk_xl.cells.names import nearest, plain
from structrisk_xl.cells.rules import PROBABILITY, Argument, above_zero, at_least, between
from structrisk_xl.cells.values import is_blank
from structrisk_xl.errors import InputError, shown
from structrisk_xl.members.gas.beam import Beam
from structrisk_xl.members.gas.check import Case, Stakes
from structrisk_xl.members.gas.column import LEAST_ECCENTRICITY, Column
from structrisk_xl.members.gas.modes import HEAVIEST_WALL, MAX_STEEL_RATIO, Room
from structrisk_xl.members.variables import Variables
from structrisk_xl.models.explosion import MAX_VOLUME, PSTAT_RANGE, VENTING_RANGE
from structrisk_xl.models.occupancy import consequence_class, representative_occupants
from structrisk_xl.models.oscillator import PULSE_RANGE


def _within(name: str, meaning: str, low: float, high: float, unit: str = "") -> Argument:
    return Argument(name, meaning, between(low, high, unit), unit)


def _load(name: str, meaning: str, unit: str) -> Argument:
    return Argument(name, meaning, at_least(0), unit)


def _least(unit: str) -> Argument:
    meaning = "The part of it that is sure to be there; blank takes all"
    return replace(_load("permanent_least", meaning, unit), optional=True)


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
    _least("kN/m"),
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
    _least("kN"),
    _load("imposed", "Characteristic imposed load on the column", "kN"),
    _default(
        _within("eccentricity", "Eccentricity of those loads", 1, 10_000, "mm"), LEAST_ECCENTRICITY
    ),
    _within("blast_width", "Width of wall that passes the pressure to the column", 0.05, 50, "m"),
    _load("uplift_area", "Area of ceiling that lifts the column", "m²"),
    replace(
        _within(
            "wall_weight",
            "Weight of the wall per m²; blank takes the worst",
            0,
            HEAVIEST_WALL,
            "kN/m²",
        ),
        optional=True,
    ),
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
    replace(OCCUPANTS, help="Persons on that area; blank takes the class's", optional=True),
    replace(FRACTILE, help="Design (new member) or assessment (existing)"),
    Argument(
        "pf_per",
        "pf under normal loads; typed, it brings in Eq. 14",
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
    if fault := faults({key: np.array([value], float) for key, value in data.items()})[0]:
        raise InputError(fault)
    return data


def faults(data: Mapping[str, Floats]) -> Objects:
    """Why each member's inputs, though each is within its range, do not go together; or ""."""
    found = np.full(len(data["axis"]), "", dtype=object)
    low, high = (each * data["volume"] for each in VENTING_RANGE)
    area = data["vent_area"]
    for at in np.flatnonzero((area < low * (1 - 1e-9)) | (area > high * (1 + 1e-9))):
        found[at] = (
            f"vent_area must be from {low[at]:.4g} to {high[at]:.4g} m² in this room, not "
            f"{shown(area.item(at))}: the pressure was tested only in that range. For larger "
            "vents, enter the upper limit"
        )
    # Twice the code's limit is allowed at laps; more than that is a slip.
    most = 2 * MAX_STEEL_RATIO * data["width"] * data["depth"]
    for name in (each for each in ("top_steel", "bottom_steel", "steel") if each in data):
        for at in np.flatnonzero(data[name] > most):
            steel = shown(data[name].item(at))
            found[at] = f"{name} must be at most {most[at]:.0f} mm² in this section, not {steel}"
    for at in np.flatnonzero(data["permanent_least"] > data["permanent"]):
        found[at] = f"permanent_least must be at most permanent, which is {data['permanent'][at]:g}"
    for at in np.flatnonzero(data["axis"] > data["depth"] / 3):
        axis = shown(data["axis"].item(at))
        found[at] = f"axis must be at most a third of the depth, not {axis} mm"
    return found


def case_of(
    kind: type[Beam | Column], data: Mapping[str, Floats], variables: Variables
) -> Case[Any]:
    """The members whose inputs are the arrays in `data`, in which a blank is NaN."""
    area, volume = data["Acol"], data["volume"]
    venting = np.clip(data["vent_area"] / volume, *VENTING_RANGE)
    room = Room(venting, data["pstat"], data["pulse"], data.get("wall_weight", 0 * volume))
    people = np.where(
        np.isnan(data["Ocu"]), representative_occupants(area, data["CC"]), data["Ocu"]
    )
    cc = np.maximum(data["CC"], consequence_class(area, people))
    stakes = Stakes(area, people, cc, data["fractile"], data["pf_per"])
    data = {**data, "permanent_least": np.fmin(data["permanent_least"], data["permanent"])}
    member = kind(*(data[field] for field in kind._fields))
    return Case(member, room, volume, stakes, variables)
