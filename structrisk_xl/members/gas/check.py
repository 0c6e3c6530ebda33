"""The verdict on members in an explosion, one failure mode at a time (G 6.2)."""

from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.members.gas.failure import Dynamics, dynamics, explosion_beta
from structrisk_xl.members.gas.modes import Balance, Member, Mode, Room, accidental_state
from structrisk_xl.members.variables import Variables
from structrisk_xl.models.explosion import design_pressure
from structrisk_xl.models.gas_targets import member_explosion_target

PASS, NOT_NEEDED, FAIL = "pass", "not needed", "fail"
RISK_ONLY = "meets the risk target, not the code"
USED_UP = "fail: normal loads use up the allowance"
OUTSIDE_SCOPE = "outside scope"
VERDICTS = (NOT_NEEDED, PASS, OUTSIDE_SCOPE, RISK_ONLY, FAIL, USED_UP)
"""From the best to the worst."""
NO_DESIGN_POINT = (
    "FORM found no design point for {mode}. Check the sizes and the loads, their units, and any "
    "variables that you changed"
)

_FAR = 10.0  # in β
_BETA_PER_RESERVE = 3.0  # roughly, so that a search can weigh the code's check against the target


class Stakes(NamedTuple):
    """The `area` in m² that a collapse would affect, the persons on it, and the member's class.

    `pf_per` is the failure probability under normal loads in 50 years, or NaN. It brings in
    G Eq. 14 for the modes that normal loads can cause.
    """

    area: Floats
    occupants: Floats
    cc: Floats
    fractile: Floats
    pf_per: Floats


@dataclass(frozen=True)
class Case(Generic[Member]):
    """Members, each in its room of `volume` m³. Every number is an array with one for each."""

    member: Member
    room: Room
    volume: Floats
    stakes: Stakes
    variables: Variables

    def take(self, at: Ints | Bools | slice) -> "Case[Member]":
        member, room, stakes = (part(each, at) for each in (self.member, self.room, self.stakes))
        return replace(self, member=member, room=room, volume=self.volume[at], stakes=stakes)


def part(record: Any, at: Ints | Bools | slice | int) -> Any:
    """Some of the members, out of a named tuple of arrays."""
    return type(record)(*(values[at] for values in record._asdict().values()))


class Outcome(NamedTuple):
    """One mode's results. `pf` is NaN where it was not found, and that never passes."""

    pf: Floats
    target: Floats
    resistance: Floats
    effect: Floats

    @property
    def meets_target(self) -> Bools:
        return (self.pf <= self.target) & (self.target > 0)

    @property
    def passes(self) -> Bools:
        return self.meets_target & (self.effect <= self.resistance)

    @property
    def utilisation(self) -> Floats:
        return Balance(self.resistance, self.effect).utilisation

    @property
    def margin(self) -> Floats:
        """How well it passes, roughly in β: a guide for a search."""
        with np.errstate(all="ignore"):
            to_target = ndtri(self.target) - ndtri(self.pf)
            to_code = (self.resistance - self.effect) / (abs(self.resistance) + abs(self.effect))
        least = np.fmin(to_target, _BETA_PER_RESERVE * to_code)
        return np.asarray(np.clip(np.nan_to_num(least, nan=-_FAR), -_FAR, _FAR))


def check(case: Case[Member], mode: Mode[Member], response: Dynamics | None = None) -> Outcome:
    """`response` spares the dynamic analysis, for a caller who has it already."""
    member, room, stakes = case.member, case.room, case.stakes
    response = response or dynamics(member, mode, room, case.variables)
    pf = ndtr(-explosion_beta(member, mode, room, case.variables, response=response))
    pf_per = stakes.pf_per if mode.under_normal_loads else np.nan
    target = member_explosion_target(stakes.area, stakes.occupants, stakes.fractile, pf_per)
    return Outcome(pf, target, *code_check(case, mode))


def code_check(case: Case[Member], mode: Mode[Member]) -> Balance:
    """The accidental combination, under the most or the least gravity load, whichever is worse."""
    state = accidental_state(design_pressure(case.room.venting, case.room.pstat), case.variables)
    balances = [mode.balance(case.member, each) for each in mode.arrangements(state)]
    worst = np.argmax([each.utilisation for each in balances], axis=0)
    return Balance(*(np.choose(worst, values) for values in zip(*balances, strict=True)))


def verdicts(outcome: Outcome, cc: Floats) -> Objects:
    # The targets were derived for dwellings, so they can fail a CC3 member but never clear it.
    rules = {
        USED_UP: outcome.target == 0,
        FAIL: ~outcome.meets_target,
        RISK_ONLY: ~outcome.passes,
        OUTSIDE_SCOPE: cc == 3,
        NOT_NEEDED: outcome.target == 1,
    }
    return np.select(list(rules.values()), list(rules), PASS).astype(object)
