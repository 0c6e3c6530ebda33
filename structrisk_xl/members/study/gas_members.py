"""Concrete beams and columns designed exactly to the code, in an explosion (G 4.2, 4.4).

Each is given the depth that the governing situation needs at a fixed ratio of steel. Top steel,
stirrups and the strut then each get just the resistance that they need.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.errors import InputError
from structrisk_xl.members.gas.beam import BEAM_STRUT, BEAM_TIE, DOWNWARD, UPWARD, Beam
from structrisk_xl.members.gas.column import (
    BUCKLING,
    COLUMN_STRUT,
    COLUMN_TIE,
    LEAST_ECCENTRICITY,
    Column,
)
from structrisk_xl.members.gas.design import exact_size
from structrisk_xl.members.gas.failure import explosion_beta
from structrisk_xl.members.gas.modes import (
    Member,
    Mode,
    Number,
    Room,
    State,
    accidental_state,
    changed,
    persistent_states,
)
from structrisk_xl.members.kinds import Material
from structrisk_xl.members.study.buildings import grid
from structrisk_xl.members.study.family import Family
from structrisk_xl.members.study.persistent import column_loads
from structrisk_xl.models.area import BAY_RATIO
from structrisk_xl.models.explosion import design_pressure

# Our decisions: proportions of the depth, and the strut angle.
BEAM_WIDTH, BEAM_AXIS, COLUMN_AXIS = 0.4, 0.1, 0.15
COT_THETA = 1.0
TRIBUTARY_SHARES = (0.5, 1.0)  # of a bay, for a perimeter and an interior column

_DEPTHS = np.array(10.0), np.array(50_000.0)  # mm
_STEEL = np.array(1e-6), np.array(1e9)  # mm², or mm² per m


class Designed(NamedTuple):
    """Members that are exact for one mode. `exists` is false where the code asks for nothing."""

    kind: str
    mode: Mode[Any]
    member: Any
    room: Room
    accidental_governs: Bools
    exists: Bools
    scale: Number = 1.0


class Exposed(NamedTuple):
    """One mode's results given an explosion, on the axes of the members' grid."""

    kind: str
    mode: str
    beta: Floats
    accidental_governs: Bools
    exists: Bools


def beams(family: Family) -> Iterator[Designed]:
    """Interior floor beams, with axes for span, floor load, venting, pstat and strength."""
    lists = family.spans, family.floor_loads, family.gas_venting, family.gas_pstat
    span, floor, venting, pstat, fck = np.broadcast_arrays(*grid(*lists, family.gas_beam_fck))
    strip, unset = BAY_RATIO() * span, np.ones(())

    def sized(depth: Floats) -> Beam:
        width, axis = BEAM_WIDTH * depth, BEAM_AXIS * depth
        steel = family.gas_beam_steel / 100 * width * (depth - axis)
        materials = np.array(COT_THETA), fck, np.array(family.gas_fyk)
        loads = floor * strip, family.gas_imposed * strip, family.gas_blast_share * strip
        return Beam(span, width, depth, axis, steel, unset, unset, *materials, *loads, loads[0])

    design = _Design("beam", family, _room(family, venting, pstat))
    yield (main := design.exact(DOWNWARD, sized, _DEPTHS))
    yield design.reinforced(UPWARD, main.member)
    yield design.scaled(BEAM_STRUT, main.member)
    yield design.reinforced(BEAM_TIE, main.member)


def columns(family: Family) -> Iterator[Designed]:
    """Axes: span, floor load, roof load, snow, venting, pstat, strength, floors above, position."""
    lists = (
        *(family.spans, family.floor_loads, family.roof_loads, family.snow_loads),
        *(family.gas_venting, family.gas_pstat, family.gas_column_fck),
        *(tuple(sorted(set(family.gas_storeys))), TRIBUTARY_SHARES),
    )
    span, floor, roof, snow, venting, pstat, fck, above, share = np.broadcast_arrays(*grid(*lists))
    weight = family.beam_weight(Material.CONCRETE) * span
    loads = column_loads(above, weight, floor, roof, family.gas_imposed, snow)
    wall = share * BAY_RATIO() * span
    area, blast = wall * span, family.gas_blast_share
    dead, live = (loads.weight + loads.permanent) * area, (loads.imposed + loads.snow) * area
    actions = dead, live, np.array(LEAST_ECCENTRICITY), blast * wall, blast * area

    def sized(depth: Floats) -> Column:
        section = depth, depth, COLUMN_AXIS * depth, family.gas_column_steel / 100 * depth**2
        materials = np.array(COT_THETA), fck, np.array(family.gas_fyk)
        return Column(
            np.array(family.gas_height), *section, np.ones(()), *materials, *actions, dead
        )

    design = _Design("column", family, _room(family, venting, pstat))
    # Buckling includes the section's check, so together they are G's one mode, M-N.
    yield (main := design.exact(BUCKLING, sized, _DEPTHS))
    yield design.scaled(COLUMN_STRUT, main.member)
    yield design.reinforced(COLUMN_TIE, main.member)


def _room(family: Family, venting: Floats, pstat: Floats) -> Room:
    """The buildings of the study have no walls whose mass would move with a column."""
    return Room(venting, pstat, np.array(family.gas_pulse), np.zeros(()))


class _Design:
    def __init__(self, kind: str, family: Family, room: Room) -> None:
        self.kind, self.room = kind, room
        self.persistent = persistent_states(family.variables)
        pressure = design_pressure(room.venting, room.pstat)
        self.accidental = accidental_state(pressure, family.variables)

    def _states(self, mode: Mode[Member]) -> list[State]:
        return mode.arrangements(self.accidental) + (
            self.persistent if mode.under_normal_loads else []
        )

    def exact(
        self, mode: Mode[Member], sized: Callable[[Floats], Member], sizes: Sequence[Floats]
    ) -> Designed:
        member = sized(exact_size(sized, mode, self._states(mode), *sizes))
        return self._designed(mode, member)

    def reinforced(self, mode: Mode[Member], member: Member) -> Designed:
        return self.exact(mode, lambda steel: changed(member, **{mode.remedy.field: steel}), _STEEL)

    def scaled(self, mode: Mode[Member], member: Member) -> Designed:
        """A web thin enough to be exact could not be built, so scale its resistance instead."""
        scale = reduce(np.maximum, self._utilisations(mode, member))
        return self._designed(mode, member)._replace(scale=scale)

    def _utilisations(self, mode: Mode[Member], member: Member) -> list[Floats]:
        balances = (mode.balance(member, state) for state in self._states(mode))
        return [each.effect / each.resistance for each in balances]

    def _designed(self, mode: Mode[Member], member: Member) -> Designed:
        utilisations, count = self._utilisations(mode, member), len(mode.loadings)
        accidental = reduce(np.maximum, utilisations[:count])
        highest = reduce(np.maximum, utilisations[count:], np.zeros(()))
        exists = np.maximum(accidental, highest) > 0
        return Designed(self.kind, mode, member, self.room, accidental > highest, exists)


def exposed(designed: Designed, family: Family) -> Exposed:
    """β given an explosion, by FORM; infinite where the mode does not arise."""
    kind, mode, member, room, accidental_governs, exists, scale = designed

    def chosen(values: Number) -> Floats:
        x = np.asarray(values)
        return np.broadcast_to(x, exists.shape)[exists] if x.ndim else x

    beta = np.full(exists.shape, np.inf)
    if exists.any():
        member, room = type(member)(*map(chosen, member)), Room(*map(chosen, room))
        beta[exists] = explosion_beta(member, mode, room, family.variables, chosen(scale))
    if lost := np.isnan(beta).sum():
        raise InputError(
            f"FORM found no design point for {lost:,} {kind}s in {mode.name}. Check the means "
            "and CoVs of the variables"
        )
    return Exposed(kind, mode.name, beta, accidental_governs, exists)
