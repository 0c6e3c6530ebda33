"""The people and hours on each level, from a level table or from its rooms."""

import re
from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.cells.rules import Choice, above_zero
from structrisk_xl.frame.level_table import ListedLevels, read_column
from structrisk_xl.frame.rows import texts
from structrisk_xl.models.occupancy import area_per_person, consequence_class, mixed_density
from structrisk_xl.models.targets import HOURS_PER_YEAR
from structrisk_xl.reading.occupancy import HOURS_TOLERANCE, RULES, USE, USE_CLASS, USES

# Our decision: words in the names of rooms, beside those that the Use column takes.
_ROOM_WORDS = {
    2: "admin balcony bath bathroom bed bedroom circulation closet copy corridor dwelling elec "
    "electrical elevator garage hallway janitor kitchen lab laboratory landing laundry lift living "
    "lobby mech mechanical men parking plant reception restroom riser server shaft shower stair "
    "staircase store study toilet utility vestibule ward wc women workshop",
    3: "ballroom bar cafe cafeteria canteen chapel church cinema conference gym gymnasium hall "
    "instruction lecture library meeting restaurant retail seminar shop theater theatre",
}
_CLASS_OF_WORD = {word: cc for cc, words in _ROOM_WORDS.items() for word in words.split()}
_CLASS_OF_WORD |= {word: cc for cc, words in USES for word in words}
_CE = Choice({0: ("CE1",), 1: ("CE2",)}, '"CE1" or "CE2"')


@dataclass(frozen=True)
class LevelUses:
    """For each level and then the base. NaN, or a class of 0, where the table does not say."""

    density: Floats
    cc: Ints
    m: Floats
    ce: Floats
    remarks: list[str]


def level_uses(listed: ListedLevels, floor_area: Floats) -> LevelUses:
    """`floor_area` is what the frame has on each level; it stands in for a missing Area."""
    area, people = listed.column("Area", above_zero("m²")), _given(listed, "Ocu")
    stated = np.nan_to_num(_given(listed, "CC")).astype(np.intp)
    of_use, remarks = _use_classes(listed, settled=(stated > 0) | (people >= 0))
    row_class, share, ce = np.maximum(stated, of_use), _shares(listed), listed.column("CE", _CE)
    typical = np.where(row_class > 0, 1 / area_per_person(np.maximum(row_class, 1)), np.nan)
    blank = np.full(len(floor_area), np.nan)
    uses = LevelUses(blank, np.zeros(len(blank), np.intp), blank.copy(), blank.copy(), remarks)
    for level, rows in listed.rows.items():
        weight = _room_areas(listed, rows, area, floor_area[level])
        density = np.where(np.isnan(people[rows]), typical[rows], people[rows] / weight)
        if not np.isnan(density).all():
            if np.isnan(density).any():
                row = int(rows[np.isnan(density)][0])
                raise listed.fault(row, "Use, Ocu and CC are all blank. Give one for each room")
            uses.density[level] = mixed_density(weight, density)
            mixed = consequence_class(1, [uses.density[level], _mean_of(weight, typical[rows])])
            uses.cc[level] = max(mixed.max(), stated[rows].max())
            if row_class[rows].max() > uses.cc[level]:
                name = texts(listed.table, "Level")[rows[0]]
                remarks.append(
                    f'The rooms of "{name}" mix to CC{uses.cc[level]}, but some are CC'
                    f"{row_class[rows].max()}. Type that in CC for the members over and under them."
                )
        if not np.isnan(share[rows]).all():
            persons = weight * density if np.nansum(density) > 0 else weight
            uses.m[level] = np.average(np.nan_to_num(share[rows], nan=1), weights=persons)
        if not np.isnan(ce[rows]).all():
            uses.ce[level] = (ce[rows] == 1).all()
    return uses


def _given(listed: ListedLevels, name: str) -> Floats:
    return listed.column(name, RULES[name])


def _mean_of(weight: Floats, density: Floats) -> float:
    return float(mixed_density(weight, np.nan_to_num(density)))


def _room_areas(listed: ListedLevels, rows: Ints, area: Floats, floor_area: float) -> Floats:
    missing = np.isnan(area[rows])
    if len(rows) > 1 and missing.any():
        cause = "its level has several rows, which are mixed by area. Give each an Area"
        raise listed.fault(int(rows[missing][0]), cause)
    return np.where(missing, floor_area or 1.0, area[rows])


def _shares(listed: ListedLevels) -> Floats:
    m, of_hours = _given(listed, "m"), _given(listed, "Hours") / HOURS_PER_YEAR()
    if (differ := abs(of_hours - m) > HOURS_TOLERANCE * m).any():
        raise listed.fault(int(differ.argmax()), "m and Hours disagree. Clear one of them")
    return np.where(np.isnan(m), of_hours, m)


def _use_classes(listed: ListedLevels, settled: Bools) -> tuple[Ints, list[str]]:
    """A level's Use must be one that we know. A room's name is searched for words that we know."""
    table = listed.table
    if "Area" not in table.fields and all(len(rows) == 1 for rows in listed.rows.values()):
        code = listed.column("Use", USE.rule)
    else:
        code = read_column(table, "Use", USE.rule)[0]
    names, classes = texts(table, "Use"), use_classes(code)
    for row in np.flatnonzero(np.isnan(code) & (names != "")):
        words = re.findall(r"[^\W\d_]+", names[row].casefold())
        words += [word.removesuffix("s") for word in words]
        classes[row] = max((_CLASS_OF_WORD.get(word, 0) for word in words), default=0)
    unknown = (classes == 0) & (names != "") & ~settled
    classes[unknown] = 3
    listing = ", ".join(list(dict.fromkeys(names[unknown]))[:20])
    remark = f"Rooms of unknown use are taken as CC3; give them a CC or Ocu if not: {listing}."
    return classes, [remark] if unknown.any() else []


def use_classes(code: Floats) -> Ints:
    """The class of each Use, from its code; 0 for NaN."""
    return np.where(np.isnan(code), 0, USE_CLASS[np.nan_to_num(code).astype(np.intp)])
