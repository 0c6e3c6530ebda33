"""The explosion check of many beams or many columns, in all their modes, with remedies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.errors import InputError
from structrisk_xl.members.gas import remedies
from structrisk_xl.members.gas.check import (
    NO_DESIGN_POINT,
    RISK_ONLY,
    VERDICTS,
    Case,
    check,
    part,
    verdicts,
)
from structrisk_xl.members.gas.failure import dynamics
from structrisk_xl.members.gas.modes import Member, Mode

AT_ONCE = 500


@dataclass(frozen=True)
class Findings:
    """One entry per member; `pf` to `dlf` have a column for each mode."""

    pf: Floats
    target: Floats
    utilisation: Floats
    dlf: Floats
    sizes: Floats
    """Each mode's remedy, such as the stirrups, at which all modes pass together. It is the
    value given where that is enough, and NaN throughout where nothing passes."""
    governing: Ints
    verdict: Objects
    vent_area: Floats
    """In m², at which all modes pass: the area given where that is enough; NaN if none is."""
    fault: Objects
    """Why the member has no result, or ""."""

    def take(self, at: Bools) -> "Findings":
        return Findings(*(getattr(self, each.name)[at] for each in fields(self)))


def check_all(
    case: Case[Member],
    modes: Sequence[Mode[Member]],
    on_done: Callable[[int], Any] = lambda _: None,
) -> Findings:
    """Like members are checked once. `on_done` is told how many more members are finished."""
    inputs = np.column_stack([*case.member._asdict().values(), *case.room, *case.stakes])
    inputs = np.nan_to_num(np.column_stack([inputs, case.volume]), nan=-1)
    _, first, alike, counts = np.unique(
        inputs, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    parts = []
    for at in np.array_split(np.arange(len(first)), -(-len(first) // AT_ONCE)):
        parts += _guarded(case.take(first[at]), modes)
        on_done(int(counts[at].sum()))
    columns = ([getattr(each, field.name) for each in parts] for field in fields(Findings))
    return Findings(*(np.concatenate(column)[alike.ravel()] for column in columns))


def _guarded(case: Case[Member], modes: Sequence[Mode[Member]]) -> list[Findings]:
    """A member that the equations refuse is singled out by halving, and costs the rest nothing."""
    try:
        return [_checked(case, modes)]
    except InputError as error:
        if half := len(case.volume) // 2:
            halves = case.take(slice(half)), case.take(slice(half, None))
            return [found for each in halves for found in _guarded(each, modes)]
        nan, fault = np.full((1, len(modes)), np.nan), np.array([str(error)], dtype=object)
        return [Findings(nan, nan, nan, nan, nan, np.zeros(1, np.intp), fault, nan[:, 0], fault)]


def _checked(case: Case[Member], modes: Sequence[Mode[Member]]) -> Findings:
    responses = [dynamics(case.member, mode, case.room, case.variables) for mode in modes]
    outcomes = [check(case, *each) for each in zip(modes, responses, strict=True)]
    pf, target, utilisation = (
        np.column_stack([getattr(each, name) for each in outcomes])
        for name in ("pf", "target", "utilisation")
    )
    words = np.column_stack([verdicts(each, case.stakes.cc) for each in outcomes])
    severity = np.select([words == each for each in VERDICTS], range(len(VERDICTS)))
    excess = np.where(words == RISK_ONLY, utilisation, pf / np.where(target > 0, target, 1))
    governing = np.lexsort((excess, severity))[:, -1]
    fault = np.full(len(pf), "", dtype=object)
    for mode, lost in zip(modes, np.isnan(pf).T, strict=True):
        fault[lost] = NO_DESIGN_POINT.format(mode=mode.name)

    sizes, vents = np.full(pf.shape, np.nan), np.full(len(pf), np.nan)
    if (at := np.flatnonzero(fault == "")).size:
        some, found = case.take(at), [part(each, at) for each in outcomes]
        member, possible = remedies.strengthened(some, modes, found)
        sizes[at] = np.column_stack([getattr(member, mode.remedy.field) for mode in modes])
        sizes[at[~possible]] = np.nan
        vents[at] = remedies.vents_for_all_modes(
            some, modes, found, [part(each, at) for each in responses]
        )
    dlf = np.column_stack([each.factor for each in responses])
    verdict = words[np.arange(len(pf)), governing]
    return Findings(pf, target, utilisation, dlf, sizes, governing, verdict, vents, fault)
