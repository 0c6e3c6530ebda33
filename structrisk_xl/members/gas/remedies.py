"""The least steel, or the least vent area, with which members pass in an explosion.

A remedy has three significant digits, and is always a value that was tried and passed.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.members.gas.check import Case, Outcome, check, part
from structrisk_xl.members.gas.failure import Dynamics
from structrisk_xl.members.gas.modes import Member, Mode, changed
from structrisk_xl.models.explosion import VENTING_RANGE

Trial = Callable[[Ints, Floats], Outcome]
"""Checks the members at the given places, each with the given value."""

_PER_DECADE = 900  # values of three digits
# Shares of the way from the failing value to the highest, on a logarithmic scale.
_LADDER = (0.125, 0.25, 0.5, 0.75, 1.0)
_FINE_LADDER = tuple(rung / 32 for rung in range(1, 32) if rung / 32 not in _LADDER)
_NEAR_MISS = -0.15  # in β
_ROUNDS = 4
_PASSED = np.array(Outcome(*np.array([[0.0], [1.0], [1.0], [0.0]])))


def least_size(case: Case[Member], mode: Mode[Member], failing: Outcome) -> Floats:
    """The value of the mode's remedy at which members that fail in it pass, or NaN."""
    field = mode.remedy.field

    def trial(at: Ints, sizes: Floats) -> Outcome:
        some = case.take(at)
        return check(replace(some, member=changed(some.member, **{field: sizes})), mode)

    return _least(trial, getattr(case.member, field), mode.most(case.member), failing)


def least_vents(
    case: Case[Member], mode: Mode[Member], failing: Outcome, response: Dynamics
) -> Floats:
    """The vent area in m² at which members that fail in the mode pass, or NaN."""

    def trial(at: Ints, areas: Floats) -> Outcome:
        return check(with_vents(case.take(at), areas), mode, part(response, at))

    return _least(trial, case.room.venting * case.volume, VENTING_RANGE[1] * case.volume, failing)


def with_vents(case: Case[Member], areas: Floats) -> Case[Member]:
    return replace(case, room=case.room._replace(venting=areas / case.volume))


def strengthened(
    case: Case[Member], modes: Sequence[Mode[Member]], outcomes: Sequence[Outcome]
) -> tuple[Member, Bools]:
    """The members changed so that they pass in every mode at once, and those for which that works.

    One remedy can undo another, as more steel stiffens a beam and so changes its DLF. Each mode is
    therefore checked again after any change, until nothing fails.
    """
    case = case.take(np.arange(len(case.volume)))
    possible = np.ones(len(case.volume), dtype=bool)
    found = [np.array(outcome) for outcome in outcomes]
    stale = np.zeros((len(modes), len(possible)), dtype=bool)
    # The width comes first, as it changes the weight and the room for steel.
    order = sorted(range(len(modes)), key=lambda index: modes[index].remedy.field != "width")
    for index in order * _ROUNDS:
        mode = modes[index]
        if (again := stale[index] & possible).any():
            found[index][:, again] = check(case.take(again), mode)
        stale[index] = False
        outcome = Outcome(*found[index])
        if (at := np.flatnonzero(possible & ~outcome.passes)).size:
            sizes = least_size(case.take(at), mode, part(outcome, at))
            possible[at] = works = ~np.isnan(sizes)
            getattr(case.member, mode.remedy.field)[at[works]] = sizes[works]
            stale[:, at] = True
            # The search has just seen this mode pass.
            found[index][:, at], stale[index, at] = _PASSED, False
    return case.member, possible & ~stale.any(axis=0)


def vents_for_all_modes(
    case: Case[Member],
    modes: Sequence[Mode[Member]],
    outcomes: Sequence[Outcome],
    responses: Sequence[Dynamics],
) -> Floats:
    """The vent area in m² at which each member passes in every mode, or NaN.

    Larger vents never raise the pressure, so a mode that passes goes on passing.
    """
    given = case.room.venting * case.volume
    areas = given.copy()
    for mode, outcome, response in zip(modes, outcomes, responses, strict=True):
        at = np.flatnonzero(~outcome.passes & ~np.isnan(areas))
        if not at.size:
            continue
        some, response = with_vents(case.take(at), areas[at]), part(response, at)
        outcome = check(some, mode, response) if (areas > given)[at].any() else part(outcome, at)
        if (left := ~outcome.passes).any():
            areas[at[left]] = least_vents(
                some.take(left), mode, part(outcome, left), part(response, left)
            )
    return areas


def _least(trial: Trial, given: Floats, most: Floats, failing: Outcome) -> Floats:
    """Climb a ladder of values until one passes, then close in between that and the one below."""
    search = _Search(trial, given, most, failing)
    search.climb(np.flatnonzero(failing.target > 0), _LADDER)
    # More steel makes a beam less ductile, so one that passes only in a narrow range is missed.
    narrow = ~search.found & (search.best > np.maximum(search.low_margin, _NEAR_MISS))
    search.start_again(narrow, failing)
    search.climb(np.flatnonzero(narrow), _FINE_LADDER)
    search.close_in()
    return np.where(search.found, _value(search.high), np.nan)


class _Search:
    """`low` fails and, once `found`, `high` passes. Both are ranks among three-digit values."""

    def __init__(self, trial: Trial, given: Floats, most: Floats, failing: Outcome) -> None:
        self.trial, self.given, self.most = trial, given, most
        self.low, self.high = _rank(given), _rank(most)
        self.low_margin, self.high_margin, self.best = (failing.margin for _ in range(3))
        self.found = np.zeros(len(given), dtype=bool)

    def start_again(self, which: Bools, failing: Outcome) -> None:
        self.low[which], self.low_margin[which] = _rank(self.given)[which], failing.margin[which]

    def climb(self, members: Ints, ladder: Sequence[float]) -> None:
        for rung in ladder:
            ranks = _rank(self.given * (self.most / self.given) ** rung)
            at = members[(~self.found & (ranks > self.low))[members]]
            if at.size:
                self._try(at, ranks[at])

    def close_in(self) -> None:
        """By false position. An end that stays twice running counts half (the Illinois rule)."""
        last = np.zeros(len(self.low))
        while (at := np.flatnonzero(self.found & (self.high - self.low > 1))).size:
            low, high = self.low[at], self.high[at]
            below, above = (abs(each[at]) + 1e-9 for each in (self.low_margin, self.high_margin))
            guess = _value(low) * (_value(high) / _value(low)) ** (below / (below + above))
            passed = self._try(at, np.clip(_rank(guess) + 1, low + 1, high - 1))
            self.low_margin[at[passed & (last[at] > 0)]] /= 2
            self.high_margin[at[~passed & (last[at] < 0)]] /= 2
            last[at] = np.where(passed, 1, -1)

    def _try(self, at: Ints, ranks: Ints) -> Bools:
        outcome = self.trial(at, _value(ranks))
        good, margin = outcome.passes, outcome.margin
        self.high[at[good]], self.high_margin[at[good]] = ranks[good], margin[good]
        self.low[at[~good]], self.low_margin[at[~good]] = ranks[~good], margin[~good]
        self.found[at] |= good
        self.best[at] = np.maximum(self.best[at], margin)
        return good


def _rank(values: Floats) -> Ints:
    """The place of the three-digit value at or below each, counted from 1.00."""
    values = values * (1 + 1e-10)
    decade = np.floor(np.log10(values))
    return np.asarray(_PER_DECADE * decade + np.floor(values / 10 ** (decade - 2)) - 100, np.intp)


def _value(ranks: Ints) -> Floats:
    decade, digits = np.divmod(ranks, _PER_DECADE)
    return np.asarray(np.round((100 + digits) * 10.0 ** (decade - 2), 10))
