"""Running the explosion checks, and finding the remedies that serve several members at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from structrisk_xl.arrays import Floats, Ints, Objects
from structrisk_xl.cells.functions.gas_members.member_table import case_of
from structrisk_xl.members.gas.batch import Findings, check_all
from structrisk_xl.members.gas.check import NOT_NEEDED, OUTSIDE_SCOPE, PASS, VERDICTS
from structrisk_xl.members.gas.column import SECTION
from structrisk_xl.members.variables import Variables
from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.models.explosion import VENTING_RANGE
from structrisk_xl.schedule.gas.gather import Batch

CLEARED = (NOT_NEEDED, PASS, OUTSIDE_SCOPE)
_ROUNDS = 5
_MOST_KEPT = 24
_RECENT: dict[object, Findings] = {}


class Checked(NamedTuple):
    batch: Batch
    found: Findings

    @property
    def governing(self) -> tuple[Floats, Floats]:
        """pf and the target in each check's governing mode."""
        at = np.arange(len(self.batch.row)), self.found.governing
        return self.found.pf[at], self.found.target[at]

    @property
    def badness(self) -> Floats:
        """Higher for a worse verdict, and within a verdict for a pf further above its target."""
        pf, target = self.governing
        rank = np.select([self.found.verdict == each for each in VERDICTS], range(len(VERDICTS)))
        return np.asarray(rank + pf / (pf + target + 1e-300) / 2)

    @property
    def any_mode(self) -> Floats:
        """pf summed over the modes, as G does. Buckling includes the check of the section."""
        counted = [mode is not SECTION for mode in self.batch.kind.modes]
        return np.asarray(np.minimum(self.found.pf[:, counted].sum(axis=1), 1))


@dataclass(frozen=True)
class Checker:
    variables: Variables
    on_step: Callable[[str], None]

    def first(self, batches: Sequence[Batch]) -> list[Checked]:
        total, done = sum(len(each.row) for each in batches), 0

        def count(more: int) -> None:
            nonlocal done
            done += more
            self.on_step(f"Checking explosions: {done:,} of {total:,}")

        count(0)
        return [Checked(each, self._check(each, count)) for each in batches]

    def _check(self, batch: Batch, on_done: Callable[[int], None] = lambda _: None) -> Findings:
        """A refresh assesses the same members several times, so the last results are kept."""
        inputs = b"".join(values.tobytes() for values in batch.data.values())
        constants = tuple(each() for each in CONSTANTS.values())
        key = batch.kind.noun, inputs, tuple(self.variables.values()), constants
        if (found := _RECENT.pop(key, None)) is None:
            case = case_of(batch.kind.member, batch.data, self.variables)
            found = check_all(case, batch.kind.modes, on_done)
        else:
            on_done(len(batch.row))
        _RECENT[key] = found
        for old in list(_RECENT)[:-_MOST_KEPT]:
            _RECENT.pop(old, None)
        return found

    def common_sizes(self, batch: Batch, sizes: Floats, group: Ints) -> Floats:
        """For each check, the steel with which its whole group passes; NaN if none is found.

        `sizes` are each check's own. The largest are tried on all, as more steel need not help.
        """
        for _ in range(_ROUNDS):
            largest = np.zeros((group.max(initial=0) + 1, sizes.shape[1]))
            with np.errstate(invalid="ignore"):
                np.maximum.at(largest, group, sizes)
            untried = np.asarray((largest[group] > sizes).any(axis=1))
            sizes = largest[group]
            if not untried.any():
                return sizes
            some = batch.take(untried)
            fields = (mode.remedy.field for mode in batch.kind.modes)
            data = some.data | dict(zip(fields, sizes[untried].T, strict=True))
            sizes[untried] = self._check(replace(some, data=data)).sizes
        return np.where(np.isin(group, group[untried])[:, None], np.nan, sizes)

    def common_vents(self, checked: Sequence[Checked], rooms: int) -> tuple[Floats, list[Floats]]:
        """The area for each room that serves all whom any area serves, and each check's own."""
        own = [each.found.vent_area.copy() for each in checked]
        areas = np.zeros(rooms)
        tried = [each.copy() for each in own]
        for _ in range(_ROUNDS):
            for each, values in zip(checked, tried, strict=True):
                np.fmax.at(areas, each.batch.room, values)
            for (batch, _found), values, alone in zip(checked, tried, own, strict=True):
                wanted = np.minimum(areas[batch.room], VENTING_RANGE[1] * batch.data["volume"])
                if (untried := wanted > values * (1 + 1e-9)).any():
                    some = batch.take(untried)
                    data = some.data | {"vent_area": wanted[untried]}
                    values[untried] = self._check(replace(some, data=data)).vent_area
                    alone[np.isnan(values)] = np.nan
        return areas, own


def numbered(*keys: Objects | Ints) -> Ints:
    """A number for each place, shared by those at which all the keys are the same."""
    seen: dict[tuple[object, ...], int] = {}
    return np.array([seen.setdefault(key, len(seen)) for key in zip(*keys, strict=True)], np.intp)
