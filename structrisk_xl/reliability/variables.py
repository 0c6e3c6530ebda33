"""A random variable as an engineer states it: a distribution, a typical value and a spread."""

import re

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from structrisk_xl.arrays import Floats, at_least, finite, floats, positive, require
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reliability.distributions import FAMILIES, Distribution, Truncated

DISTRIBUTIONS = tuple(FAMILIES)
REACHABLE = "one that its distribution can have at that Fractile and spread (or give the Mean)"

_OTHER_NAMES = {
    "gauss": "normal",
    "gaussian": "normal",
    "gumbelmax": "gumbel",
    "weibullmin": "weibull",
    "rectangular": "uniform",
    "deterministic": "constant",
    "fixed": "constant",
}


class Variable:
    """One variable of a limit state. Each number may be an array with one entry per member.

    Give `sd` or `cov`. A constant needs neither, nor does an exponential that starts at 0.
    In place of `mean`, give the `characteristic` value and its `fractile`, such as 0.05.
    `minimum` and `maximum` cut off the distribution that the other numbers describe.

    >>> float(Variable("S", "gumbel", -50, cov=0.1).sd)
    5.0
    >>> round(float(Variable("R", "normal", sd=10, characteristic=100, fractile=0.05).mean), 2)
    116.45
    """

    def __init__(
        self,
        name: str,
        distribution: str,
        mean: ArrayLike | None = None,
        sd: ArrayLike | None = None,
        *,
        cov: ArrayLike | None = None,
        characteristic: ArrayLike | None = None,
        fractile: float | None = None,
        minimum: ArrayLike | None = None,
        maximum: ArrayLike | None = None,
    ) -> None:
        self.name = name
        self.distribution = distribution_named(distribution, name)
        if (mean is None) == (characteristic is None):
            raise InputError(f"{name} needs a mean or a characteristic value, not both", "#VALUE!")
        if characteristic is not None:
            given = finite(f"The characteristic value of {name}", characteristic)
            mean = mean_for(name, self.distribution, given, fractile, sd, cov)
            require(f"The characteristic value of {name}", given, ~np.isnan(mean), REACHABLE)
        self.mean = finite(f"The mean of {name}", mean)  # type: ignore[arg-type]
        if FAMILIES[self.distribution].positive:
            positive(f"The mean of {name}, which is {self.distribution},", self.mean)
        self.sd = self._spread(sd, cov)
        self.bounds = self._bounds(minimum, maximum)

    def __repr__(self) -> str:
        return f"Variable({self.name!r}, {self.distribution!r}, {self.mean}, {self.sd})"

    def at(self, z: ArrayLike) -> tuple[Floats, Floats]:
        """The value that is z standard normal deviations from the median, and its slope dx/dz."""
        family = family_of(self.distribution, *self.bounds)
        with np.errstate(all="ignore"):
            x, slope = family.value_and_slope(finite("z", z), family.fit(self.mean, self.sd))
        return x, np.broadcast_to(slope, np.shape(x))

    def _bounds(self, minimum: ArrayLike | None, maximum: ArrayLike | None) -> tuple[Floats, ...]:
        if minimum is None and maximum is None:
            return ()
        low = floats(f"The Min of {self.name}", -np.inf if minimum is None else minimum)
        high = floats(f"The Max of {self.name}", np.inf if maximum is None else maximum)
        low, high = np.broadcast_arrays(low, high)
        require(f"The Min of {self.name}", low, low < high, "below its Max")
        return low, high

    def _spread(self, sd: ArrayLike | None, cov: ArrayLike | None) -> Floats:
        name = self.name
        if sd is not None and cov is not None:
            raise InputError(f"{name} has both an SD and a CoV; give one of them", "#VALUE!")
        if sd is None and cov is None:
            return self._implied_spread()
        label = f"The {'SD' if cov is None else 'CoV'} of {name}"
        given = at_least(label, sd if cov is None else cov)  # type: ignore[arg-type]
        if self.distribution == "constant":
            require(f"{label}, a constant,", given, given == 0, "0 or blank")
        try:
            np.broadcast_shapes(self.mean.shape, given.shape)
        except ValueError:
            raise InputError(
                f"{name} has {self.mean.size} means but {given.size} spreads; "
                "give one of each per member",
                "#VALUE!",
            ) from None
        return given if cov is None else given * abs(self.mean)

    def _implied_spread(self) -> Floats:
        if self.distribution == "constant":
            return np.zeros(())
        if self.distribution == "exponential":
            return positive(f"The mean of {self.name}, an exponential from 0,", self.mean)
        raise InputError(
            f"{self.name} is {self.distribution}, so it needs an SD or a CoV", "#VALUE!"
        )


def family_of(distribution: str, *bounds: Floats) -> Distribution:
    return Truncated(FAMILIES[distribution], *bounds) if bounds else FAMILIES[distribution]


def mean_for(
    name: str,
    distribution: str,
    characteristic: Floats,
    fractile: float | None,
    sd: ArrayLike | None,
    cov: ArrayLike | None,
) -> Floats:
    """The mean that goes with a characteristic value; NaN where none does, or more than one."""
    if distribution == "constant":
        return characteristic
    if fractile is None:
        raise InputError(
            f"{name} has a characteristic value, so it needs its Fractile, such as 0.05 for a "
            "strength or 0.98 for a yearly load",
            "#VALUE!",
        )
    share = floats("fractile", fractile)
    require(f"The Fractile of {name}", share, (share > 0) & (share < 1), "above 0 and below 1")

    def value_at(mean: ArrayLike) -> Floats:
        return Variable(name, distribution, mean, sd, cov=cov).at(special.ndtri(share))[0]

    is_positive = FAMILIES[distribution].positive or (sd is None and cov is None)
    if sd is None:  # The shape is fixed, so the value is in proportion to the mean.
        sign = np.where((characteristic < 0) & (not is_positive), -1.0, 1.0)
        size = characteristic / value_at(sign)
        return np.where(np.isfinite(size) & (size >= 0), sign * size, np.nan)
    if not is_positive:
        return characteristic - value_at(0.0)
    spread = at_least(f"The SD of {name}", sd)
    shape = np.broadcast_shapes(characteristic.shape, spread.shape)
    means = np.where(characteristic > 0, characteristic, 1.0) * np.ones(shape)
    # From a CoV of 2, or a mean far below the value, to a mean far above it.
    ends = np.maximum(spread / 2, means / 50), means + 10 * spread + means / 1000
    grid = np.geomspace(*ends, 40)
    is_above = value_at(grid) > characteristic
    last_below = (~is_above).sum(axis=0, keepdims=True).clip(1, len(grid) - 1) - 1
    low, high = (np.take_along_axis(grid, last_below + n, axis=0)[0] for n in (0, 1))
    for _ in range(50):
        middle = (low + high) / 2
        too_high = value_at(middle) > characteristic
        low, high = np.where(too_high, low, middle), np.where(too_high, middle, high)
    return np.where((is_above[1:] != is_above[:-1]).sum(axis=0) == 1, high, np.nan)


def distribution_named(text: object, variable: str) -> str:
    """The distribution that `text` names, whatever its case, spaces and hyphens."""
    key = re.sub(r"[\s_()-]", "", text).casefold() if isinstance(text, str) else ""
    key = _OTHER_NAMES.get(key, key)
    if key not in FAMILIES:
        raise InputError(
            f"The distribution of {variable} must be {', '.join(DISTRIBUTIONS[:-1])} or "
            f"{DISTRIBUTIONS[-1]}, not {shown(text)}",
            "#VALUE!",
        )
    return key
