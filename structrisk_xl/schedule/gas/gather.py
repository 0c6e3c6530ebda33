"""Each member's inputs for GAS_BEAM or GAS_COLUMN, from the two tables and from the schedule.

What is typed in a table wins. A default is rounded to the safe side before it is used, so that
a checker who types the shown value into the cell function gets the same result.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.cells.function import read_each
from structrisk_xl.cells.functions.gas_members import member_table
from structrisk_xl.cells.rules import Argument
from structrisk_xl.errors import shown
from structrisk_xl.members.gas.beam import BEAM_MODES, Beam
from structrisk_xl.members.gas.column import COLUMN_MODES, Column
from structrisk_xl.members.gas.modes import Mode
from structrisk_xl.schedule.gas.geometry import Loaded
from structrisk_xl.schedule.gas.tables import INPUTS, GasTables

MOST_ROOMS_TRIED = 10
# Our decisions, as factors on the floor loads. Continuity gives a column up to 5/4 of its share
# of a floor, and as little as 3/4. Partitions may be absent, and a roof lighter than a floor.
COLUMN_MOST, FLOOR_LEAST, ROOF_LEAST = 1.25, 0.75, 0.5
SHORTEST, NARROWEST = 1.0, 0.05  # m, the least that the checks take
_FLOOR = {"permanent": "floor_permanent", "imposed": "floor_imposed"}


class Kind(NamedTuple):
    noun: str
    member: type[Beam] | type[Column]
    modes: Sequence[Mode[Any]]
    inputs: Sequence[Argument]


_SHARED = (*member_table.ROOM_DATA, *member_table.TARGET_DATA)
BEAMS = Kind("beam", Beam, BEAM_MODES, (*member_table.BEAM_DATA, *_SHARED))
COLUMNS = Kind("column", Column, COLUMN_MODES, (*member_table.COLUMN_DATA, *_SHARED))


@dataclass(frozen=True)
class Listed:
    """What the schedule says of its members. A text is "" where it is blank."""

    name: Objects
    level: Objects
    section: Objects
    room: Objects
    type: Objects
    outside: Objects
    """Why the member is outside the method."""
    most: Loaded
    least: Loaded
    stakes: dict[str, Floats]
    """Acol, Ocu, CC, fractile and pf_per."""


@dataclass(frozen=True)
class Batch:
    """The checks of one kind of member. A member has one for each room that it is tried in."""

    kind: Kind
    row: Ints
    room: Ints
    data: dict[str, Floats]
    defaulted: dict[str, Bools]

    def take(self, at: Bools | Ints) -> "Batch":
        data = {name: values[at] for name, values in self.data.items()}
        defaulted = {name: values[at] for name, values in self.defaulted.items()}
        return Batch(self.kind, self.row[at], self.room[at], data, defaulted)


def gather(listed: Listed, tables: GasTables, wanted: Bools) -> tuple[list[Batch], Objects]:
    """The checks of the `wanted` rows, and for each row that has none, why."""
    section = tables.sections.find(listed.section)
    in_sections, section_faults = tables.sections.read
    reasons = np.where(wanted, listed.outside, "")
    for at in np.flatnonzero(wanted & (section < 0) & (reasons == "")):
        reasons[at] = _not_listed("Section", listed.section[at])
    row, room = _rooms(listed, tables, np.flatnonzero(wanted & (reasons == "")), reasons)
    in_rooms, room_faults = tables.rooms.read
    faults = _first(section_faults[section[row]], room_faults[room])
    typed = {}
    for name in INPUTS:
        one, other = in_sections[name][section[row]], in_rooms[name][room]
        typed[name] = np.fmax(one, other)
        clash = f"{name} is in both tables, with different values. Keep one"
        faults = _first(faults, np.where(abs(one - other) > 0, clash, ""))
    untyped = listed.type[row] == ""
    has_bars, has_bottom = (~np.isnan(typed[name]) for name in ("steel", "bottom_steel"))
    unclear = "Type is blank, and the section does not show whether it is a beam or a column"
    faults = _first(faults, np.where(untyped & (has_bars == has_bottom), unclear, ""))
    is_column = np.where(untyped, has_bars, listed.type[row] == "column")
    batches = []
    for kind, these in ((BEAMS, ~is_column), (COLUMNS, is_column)):
        own = {name: values[these] for name, values in typed.items()}
        batch = _with_defaults(kind, listed, row[these], room[these], own)
        faults[these] = _first(faults[these], _faults(batch))
        batches.append(batch)
    reasons[row[faults != ""]] = faults[faults != ""]
    batches = [batch.take(reasons[batch.row] == "") for batch in batches]
    return [batch for batch in batches if batch.row.size], reasons


def _first(faults: Objects, others: Any) -> Objects:
    return np.where(faults == "", others, faults)


def _not_listed(key: str, name: str) -> str:
    if not name:
        return f"{key} is blank. Name one from the table of {key.lower()}s"
    return f"{key} {shown(name)} has no inputs. Add them to the table of {key.lower()}s"


def _rooms(listed: Listed, tables: GasTables, rows: Ints, reasons: Objects) -> tuple[Ints, Ints]:
    """Pairs of a row and a room. Without a Room: the one named as its level, or else every one."""
    rooms, blank = tables.rooms, listed.room[rows] == ""
    room = rooms.find(np.where(blank, listed.level[rows], listed.room[rows]))
    every = np.unique(rooms.find(np.array([name for name in rooms.names if name], dtype=object)))
    every = every[every >= 0]
    anywhere = blank & (room < 0) & (0 < len(every) <= MOST_ROOMS_TRIED)
    for at in rows[(room < 0) & ~anywhere]:
        reasons[at] = _not_listed("Room", listed.room[at])
    return (
        np.append(rows[room >= 0], np.repeat(rows[anywhere], len(every))),
        np.append(room[room >= 0], np.tile(every, anywhere.sum())),
    )


def _with_defaults(
    kind: Kind, listed: Listed, row: Ints, room: Ints, typed: dict[str, Floats]
) -> Batch:
    most, least = (
        Loaded(*(values[row] for values in each)) for each in (listed.most, listed.least)
    )
    if kind is BEAMS:
        heavy = most.width
        # Weight and pressure reach a beam through the same floor, so the width is the same.
        light = most.width * np.where(listed.type[row] == "roof beam", ROOF_LEAST, FLOOR_LEAST)
    else:
        heavy = COLUMN_MOST * most.carried
        light = FLOOR_LEAST * (least.carried - least.ceiling) + ROOF_LEAST * least.ceiling
    length = _rounded_up(np.maximum(most.length, SHORTEST))
    sure = -_rounded_up(-light * typed["floor_permanent"]) + 0.0
    defaults = {name: values[row] for name, values in listed.stakes.items()}
    defaults["Ocu"] = defaults["Ocu"] * np.nan_to_num(typed["Acol"] / defaults["Acol"], nan=1)
    defaults |= {
        "span": length,
        "height": length,
        "blast_width": _rounded_up(np.maximum(most.width, NARROWEST)),
        "uplift_area": _rounded_up(most.ceiling),
        "permanent": _rounded_up(heavy * typed["floor_permanent"]),
        "permanent_least": np.where(np.isnan(typed["permanent"]), sure, np.nan),
        "imposed": _rounded_up(heavy * typed["floor_imposed"]),
    }
    data, defaulted = {}, {}
    for each in kind.inputs:
        defaulted[each.name] = np.isnan(typed[each.name])
        default = defaults.get(each.name, each.default_value)
        data[each.name] = np.where(defaulted[each.name], default, typed[each.name])
    # Only to say which input is missing.
    data |= {name: typed[name] for name in _FLOOR.values()}
    return Batch(kind, row, room, data, defaulted)


def _rounded_up(values: Floats) -> Floats:
    return np.ceil(np.round(values * 100, 6)) / 100


def _faults(batch: Batch) -> Objects:
    data, faults = batch.data, np.full(len(batch.row), "", dtype=object)
    required = [each.name for each in batch.kind.inputs if not each.optional]
    lacking = np.array([np.isnan(data[name]) for name in required]).T
    for at in np.flatnonzero(lacking.any(axis=1)):
        names = [name for name, lacks in zip(required, lacking[at], strict=True) if lacks]
        instead = {name: floor for name, floor in _FLOOR.items() if np.isnan(data[floor][at])}
        wanted = ", ".join(instead.get(name, name) for name in names)
        faults[at] = f"Give {wanted} in the table of sections or of rooms"
    for each in batch.kind.inputs:
        if each.name in ("span", "height", "blast_width"):
            errors = read_each(each, data[each.name].tolist())[1]
            faults = _first(faults, np.array([str(error or "") for error in errors], dtype=object))
    return _first(faults, member_table.faults(data))


def defaults_in_words(batch: Batch, at: int) -> str:
    """The inputs of one check that neither table gave, other than those on the member's row."""
    taken, worst = [], []
    for each in batch.kind.inputs:
        if batch.defaulted[each.name][at] and each not in member_table.TARGET_DATA:
            if not np.isnan(value := batch.data[each.name][at]):
                taken.append(f"{each.name} {shown(float(value))} {each.unit}".strip())
            elif each.name != "permanent_least":
                worst.append(each.name)
    sentences = [f"Taken: {', '.join(taken)}."] * bool(taken)
    sentences += [f"The worst {' and '.join(worst)}."] * bool(worst)
    if batch.kind is COLUMNS and batch.data["depth"][at] > batch.data["width"][at]:
        sentences.append(
            "The blast is along the longer side: swap width and depth if it may not be."
        )
    return " ".join(sentences)
