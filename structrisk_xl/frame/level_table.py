"""A table of levels, or a room schedule: the frame's levels that it means, and their people."""

import re
from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.cells.rules import YES_NO, Choice, Rule, above_zero
from structrisk_xl.errors import InputError
from structrisk_xl.frame.level_names import BASE, LevelNames
from structrisk_xl.frame.rows import texts
from structrisk_xl.models.occupancy import area_per_person, consequence_class, mixed_density
from structrisk_xl.models.targets import HOURS_PER_YEAR
from structrisk_xl.reading.occupancy import HOURS_TOLERANCE, RULES, USE, USE_CLASS, USES
from structrisk_xl.reading.table import Table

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
class ListedLevels:
    table: Table
    rows: dict[int, Ints]
    """The table's rows for each level that it lists."""
    remarks: list[str]

    def fault(self, row: int, cause: object) -> InputError:
        return InputError(f"{self.table.source}, row {self.table.row_numbers[row]}: {cause}")

    def column(self, name: str, rule: Rule) -> Floats:
        """NaN for a blank. A bad cell stops the run, since it bears on a whole level."""
        values, errors = read_column(self.table, name, rule)
        if errors:
            raise self.fault(min(errors), errors[min(errors)])
        return values


def read_column(table: Table, name: str, rule: Rule) -> tuple[Floats, dict[int, InputError]]:
    """Each row's value or NaN, and why each bad value is bad, at the first row that holds it."""
    if name not in table.fields:
        return np.full(len(table.row_numbers), np.nan), {}
    field = table.fields[name]
    values, errors = np.full(len(field.values), np.nan), {}
    for code, first in zip(*np.unique(field.codes, return_index=True), strict=True):
        cell = field.values[code]
        if isinstance(cell, InputError):
            errors[int(first)] = InputError(f"{field.header}: {cell}")
        elif cell is not None:
            try:
                values[code] = rule.read(field.header, cell)
            except InputError as error:
                errors[int(first)] = error
    return values[field.codes], errors


def match_levels(table: Table, names: LevelNames) -> ListedLevels:
    listed = ListedLevels(table, {}, [f"{table.source}: {text}" for text in table.remarks])
    typed = texts(table, "Level")
    if (typed == "").any():
        raise listed.fault(int(np.argmax(typed == "")), "Level is blank. Name the level")
    meant = {name: names.meant_by(name) for name in dict.fromkeys(typed)}
    unknown = [name for name, levels in meant.items() if not levels]
    if unknown and _is_base(list(meant.values()), names):
        meant[unknown[0]] = [names.ground]
        listed.remarks.append(f'"{unknown.pop()}" is taken as the {BASE}, on the ground.')
    if unknown:
        raise names.unknown(unknown, table.source)
    for name, levels in meant.items():
        for level in levels:
            earlier = listed.rows.get(level, np.empty(0, np.intp))
            listed.rows[level] = np.append(earlier, np.flatnonzero(typed == name))
    return listed


def _is_base(meant: list[list[int]], names: LevelNames) -> bool:
    """Beams give no name to the floor on the ground. It is the one unknown name in a table that
    has every other floor, if that name comes at the table's lower end."""
    found = {level for levels in meant for level in levels}
    others_listed = found >= set(range(names.ground - 1)) and names.ground not in found
    upwards = meant[0] == [] and meant[1:2] in ([], [[0]])
    downwards = meant[-2:] == [[0], []] and len(meant) > 2
    return names.ground > 0 and meant.count([]) == 1 and others_listed and (upwards or downwards)


def roofs_in_use(listed: ListedLevels | None, levels: int, *, default: bool) -> Bools:
    """For each level, whether people stand on the part that has nothing over it."""
    in_use = np.full(levels, default)
    if listed is not None:
        is_roof = listed.column("Roof", YES_NO)
        for level, rows in listed.rows.items():
            if level < levels and not np.isnan(is_roof[rows]).all():
                in_use[level] = (is_roof[rows] == 0).any()
    return in_use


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
