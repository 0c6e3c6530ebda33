"""Each distribution as a map from a standard normal z to its own value x, with its slope dx/dz.

No map goes through Φ(z) where that is near 1, so both tails keep their digits.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from structrisk_xl.arrays import Floats

_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)

Parameters = tuple[Floats, ...]


def log_density(z: Floats) -> Floats:
    """ln φ(z)."""
    return np.asarray(-0.5 * z * z - _LOG_ROOT_2PI)


def _log_hazard(z: Floats) -> Floats:
    """ln(−ln Φ(z)). Far up, −ln Φ(z) is Φ(−z), which only its logarithm can hold."""
    with np.errstate(divide="ignore"):  # only in the tails, which are replaced below
        result = np.asarray(np.log(-np.log1p(-special.ndtr(-z))))
    low, high = z < -3, z > 30
    if low.any():
        result[low] = np.log(-special.log_ndtr(z[low]))
    if high.any():
        result[high] = special.log_ndtr(-z[high])
    return result


def _log_hazard_fall(z: Floats, log_hazard: Floats) -> Floats:
    """Minus the slope of `_log_hazard`."""
    return np.exp(log_density(z) + np.exp(log_hazard) - log_hazard)


class Distribution(ABC):
    """A family of distributions. Parameters are numbers, or arrays with one entry per member."""

    positive = False

    @abstractmethod
    def fit(self, mean: Floats, sd: Floats) -> Parameters: ...

    @abstractmethod
    def value(self, z: Floats, p: Parameters) -> Floats: ...

    @abstractmethod
    def value_and_slope(self, z: Floats, p: Parameters) -> tuple[Floats, Floats]: ...

    def draw(self, random: np.random.Generator, size: int, p: Parameters) -> Floats:
        return self.value(random.standard_normal(size), p)


class Normal(Distribution):
    def fit(self, mean: Floats, sd: Floats) -> Parameters:
        return mean, sd

    def value(self, z: Floats, p: Parameters) -> Floats:
        return p[0] + p[1] * z

    def value_and_slope(self, z: Floats, p: Parameters) -> tuple[Floats, Floats]:
        return self.value(z, p), p[1]


class Lognormal(Distribution):
    positive = True

    def fit(self, mean: Floats, sd: Floats) -> Parameters:
        variance = np.log1p((sd / mean) ** 2)
        return mean * np.exp(-variance / 2), np.sqrt(variance)

    def value(self, z: Floats, p: Parameters) -> Floats:
        median, sigma = p
        return median * np.exp(sigma * z)

    def value_and_slope(self, z: Floats, p: Parameters) -> tuple[Floats, Floats]:
        x = self.value(z, p)
        return x, x * p[1]


class Gumbel(Distribution):
    """For maxima."""

    def fit(self, mean: Floats, sd: Floats) -> Parameters:
        scale = sd * np.sqrt(6) / np.pi
        return mean - np.euler_gamma * scale, scale

    def value(self, z: Floats, p: Parameters) -> Floats:
        return p[0] - p[1] * _log_hazard(z)

    def value_and_slope(self, z: Floats, p: Parameters) -> tuple[Floats, Floats]:
        log_hazard = _log_hazard(z)
        return p[0] - p[1] * log_hazard, p[1] * _log_hazard_fall(z, log_hazard)

    def draw(self, random: np.random.Generator, size: int, p: Parameters) -> Floats:
        return p[0] - p[1] * np.log(random.standard_exponential(size))


class Weibull(Distribution):
    """For minima, starting at 0. The parameters are the scale and 1/shape."""

    positive = True

    def fit(self, mean: Floats, sd: Floats) -> Parameters:
        # Newton's method on ln Γ(1 + 2t) − 2 ln Γ(1 + t) = ln(1 + CoV²), which is convex in t.
        wanted = np.log1p((sd / mean) ** 2)
        series = np.sqrt(6 * wanted) / np.pi
        tiny = series < 1e-4  # there the difference of logarithms loses its digits
        t = np.where(tiny, 1.0, series)
        for _ in range(8):
            excess = special.gammaln(1 + 2 * t) - 2 * special.gammaln(1 + t) - wanted
            t = t - excess / (2 * special.digamma(1 + 2 * t) - 2 * special.digamma(1 + t))
        t = np.where(tiny, series * (1 + special.zeta(3) / special.zeta(2) * series), t)
        return mean / special.gamma(1 + t), t

    def value(self, z: Floats, p: Parameters) -> Floats:
        return p[0] * np.exp(p[1] * _log_hazard(-z))

    def value_and_slope(self, z: Floats, p: Parameters) -> tuple[Floats, Floats]:
        log_hazard = _log_hazard(-z)
        x = p[0] * np.exp(p[1] * log_hazard)
        return x, x * p[1] * _log_hazard_fall(-z, log_hazard)

    def draw(self, random: np.random.Generator, size: int, p: Parameters) -> Floats:
        return p[0] * random.standard_exponential(size) ** p[1]


class Gamma(Distribution):
    """Starting at 0. The parameters are shape, scale, and the mean of members with no spread."""

    positive = True

    def fit(self, mean: Floats, sd: Floats) -> Parameters:
        fixed = sd == 0
        return np.where(fixed, 1.0, (mean / sd) ** 2), sd * sd / mean, np.where(fixed, mean, 0.0)

    def _unscaled(self, z: Floats, shape: Floats) -> Floats:
        z, shape = np.broadcast_arrays(z, shape)
        tail, upper = special.ndtr(-abs(z)), z > 0
        result = np.empty(z.shape)
        result[upper] = special.gammainccinv(shape[upper], tail[upper])
        result[~upper] = special.gammaincinv(shape[~upper], tail[~upper])
        return result

    def value(self, z: Floats, p: Parameters) -> Floats:
        return p[2] + p[1] * self._unscaled(z, p[0])

    def value_and_slope(self, z: Floats, p: Parameters) -> tuple[Floats, Floats]:
        shape, scale, fixed = p
        y = self._unscaled(z, shape)
        own_log_density = special.xlogy(shape - 1, y) - y - special.gammaln(shape)
        return fixed + scale * y, scale * np.exp(log_density(z) - own_log_density)

    def draw(self, random: np.random.Generator, size: int, p: Parameters) -> Floats:
        return p[2] + p[1] * random.standard_gamma(p[0], size)


class Uniform(Distribution):
    """From mean − √3·SD to mean + √3·SD."""

    def fit(self, mean: Floats, sd: Floats) -> Parameters:
        return mean - np.sqrt(3) * sd, mean + np.sqrt(3) * sd

    def value(self, z: Floats, p: Parameters) -> Floats:
        low, high = p
        inside = (high - low) * special.ndtr(-abs(z))
        return np.where(z > 0, high - inside, low + inside)

    def value_and_slope(self, z: Floats, p: Parameters) -> tuple[Floats, Floats]:
        return self.value(z, p), (p[1] - p[0]) * np.exp(log_density(z))

    def draw(self, random: np.random.Generator, size: int, p: Parameters) -> Floats:
        return p[0] + (p[1] - p[0]) * random.random(size)


class Exponential(Distribution):
    """Starting at mean − SD, which is 0 where the two are equal."""

    def fit(self, mean: Floats, sd: Floats) -> Parameters:
        return mean - sd, sd

    def value(self, z: Floats, p: Parameters) -> Floats:
        return p[0] - p[1] * special.log_ndtr(-z)

    def value_and_slope(self, z: Floats, p: Parameters) -> tuple[Floats, Floats]:
        log_tail = special.log_ndtr(-z)
        return p[0] - p[1] * log_tail, p[1] * np.exp(log_density(z) - log_tail)

    def draw(self, random: np.random.Generator, size: int, p: Parameters) -> Floats:
        return p[0] + p[1] * random.standard_exponential(size)


class Truncated(Distribution):
    """Another family, cut off at two bounds.

    The parameters are the probabilities cut off below and above and that which is left, then the
    other family's own.
    """

    def __init__(self, whole: Distribution, lowest: Floats, highest: Floats) -> None:
        self.whole, self.bounds, self.positive = whole, (lowest, highest), whole.positive

    def fit(self, mean: Floats, sd: Floats) -> Parameters:
        p = self.whole.fit(mean, sd)
        shape = np.broadcast_shapes(*map(np.shape, (mean, sd, *self.bounds)))
        low, high = np.zeros(shape), np.zeros(shape)
        for step in 40 * 0.5 ** np.arange(1, 54):
            low = low + np.where(self.whole.value(low, p) < self.bounds[0], step, -step)
            high = high + np.where(self.whole.value(high, p) <= self.bounds[1], step, -step)
        below, above = special.ndtr(low), special.ndtr(-high)
        left = np.where(low > 0, special.ndtr(-low) - above, special.ndtr(high) - below)
        return below, above, left, *p

    def _untruncated(self, z: Floats, p: Parameters) -> Floats:
        below, above = p[0] + p[2] * special.ndtr(z), p[1] + p[2] * special.ndtr(-z)
        return np.asarray(np.sign(above - below) * special.ndtri(np.minimum(below, above)))

    def value(self, z: Floats, p: Parameters) -> Floats:
        return self.whole.value(self._untruncated(z, p), p[3:])

    def value_and_slope(self, z: Floats, p: Parameters) -> tuple[Floats, Floats]:
        inner = self._untruncated(z, p)
        x, slope = self.whole.value_and_slope(inner, p[3:])
        return x, slope * p[2] * np.exp(log_density(z) - log_density(inner))


FAMILIES: dict[str, Distribution] = {
    "normal": Normal(),
    "lognormal": Lognormal(),
    "gumbel": Gumbel(),
    "weibull": Weibull(),
    "gamma": Gamma(),
    "uniform": Uniform(),
    "exponential": Exponential(),
    "constant": Normal(),
}
