"""The mean of one variable at which a limit state reaches a wanted β, for many members at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from structrisk_xl.arrays import Floats, Ints

TOLERANCE = 1e-6  # in β
_STEPS = 80
_FIRST_STEP, _LONGEST_STEP = 0.1, 1.5
# Where the start itself gives no β, as when the user has no idea of the size.
_OTHER_STARTS = np.array([sign * step for step in (0.3, 1, *range(2, 22, 2)) for sign in (1, -1)])


class Solution(NamedTuple):
    position: Floats
    """NaN where none was found."""
    nearest_beta: Floats


def position_reaching(beta_at: Callable[[Ints, Floats], Floats], target: Floats) -> Solution:
    """For each member, the t near 0 at which `beta_at(members, t)` equals its target.

    A step of 1 in t should be a large change. `beta_at` gives NaN where it finds no β. Secant steps
    go on until the target lies between two trials, and the Illinois rule then closes in.
    """
    everyone = np.arange(len(target))
    t = np.zeros(len(target))
    miss = beta_at(everyone, t) - target
    for start in _OTHER_STARTS:
        if (lost := np.flatnonzero(np.isnan(miss))).size:
            t[lost] = start
            miss[lost] = beta_at(lost, t[lost]) - target[lost]
    old_t, old_miss = np.full((2, len(t)), np.nan)
    nearest, caution = miss.copy(), np.ones(len(t))
    for _ in range(_STEPS):
        at = np.flatnonzero((abs(miss) > TOLERANCE) & (caution > 1e-4) & (abs(t) < 40))
        if not at.size:
            break
        between = miss[at] * old_miss[at] < 0
        step = -miss[at] * (t[at] - old_t[at]) / (miss[at] - old_miss[at])
        onwards = np.where(np.isnan(old_t[at]), _FIRST_STEP, np.sign(t - old_t)[at] * _LONGEST_STEP)
        step = np.where(np.isfinite(step), step, onwards)
        trial = t[at] + caution[at] * np.where(
            between, step, step.clip(-_LONGEST_STEP, _LONGEST_STEP)
        )
        new_miss = beta_at(at, trial) - target[at]
        good = ~np.isnan(new_miss)
        caution[at] = np.where(good, 1, caution[at] / 3)
        same_side = between & (new_miss * miss[at] > 0)
        old_miss[at[same_side]] /= 2
        shifted = at[good & ~same_side]
        old_t[shifted], old_miss[shifted] = t[shifted], miss[shifted]
        t[at[good]], miss[at[good]] = trial[good], new_miss[good]
        nearest = np.where(abs(miss) < abs(nearest), miss, nearest)
    return Solution(np.where(abs(miss) <= TOLERANCE, t, np.nan), nearest + target)
