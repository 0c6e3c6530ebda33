"""The probability of failure by simulation: chooses a method and runs it to a target CoV."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from structrisk_xl.arrays import at_least, floats, require
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reliability.importance import PREPARATION, ImportanceSampling, fitted_mixture
from structrisk_xl.reliability.limit_state import FLAT_ZERO, LimitState, zero_as_failure
from structrisk_xl.reliability.nataf import Correlation
from structrisk_xl.reliability.nearest import ROUNDING, applies
from structrisk_xl.reliability.parser import written
from structrisk_xl.reliability.poles import safe_past_a_pole
from structrisk_xl.reliability.problem import Problem, Space
from structrisk_xl.reliability.sampling import LEAST_SAMPLES, Estimate, MonteCarlo, Sampler
from structrisk_xl.reliability.subset import Descent, descend, repeated_descents
from structrisk_xl.reliability.variables import Variable

TARGET_COV = 0.05
BUDGET = 10_000_000
LEAST_RARE_EVENT_BUDGET = 1_000_000
MONTE_CARLO, IMPORTANCE, SUBSET = "Monte Carlo", "importance sampling", "subset simulation"
_NEGLIGIBLE = 0.01  # as a share of pf
_METHODS = ("auto", "monte carlo", "rare event")


@dataclass(frozen=True)
class SimulationResult:
    """pf with its standard error. `reached` says whether the target CoV was met within the budget.

    `lower` and `upper` are each a one-sided 95 % bound on pf. Samples at which the limit state is
    undefined count as failures: `undefined` is their number, and `undefined_pf` their part of pf.
    `doubtful_pf` is the probability, not in pf, of states that the formula calls safe but that
    probably are not, as when a divisor has changed sign. `warning` then says which.
    """

    pf: float
    standard_error: float
    evaluations: int
    method: str
    reached: bool
    lower: float
    upper: float
    undefined: int
    undefined_pf: float
    doubtful_pf: float = 0.0
    warning: str = ""

    @property
    def beta(self) -> float:
        return -float(special.ndtri(self.pf))


def simulate(
    limit_state: LimitState,
    variables: Iterable[Variable],
    correlation: Correlation = (),
    *,
    cov: float = TARGET_COV,
    seed: int = 0,
    method: str = "auto",
    budget: int = BUDGET,
) -> SimulationResult:
    """The probability that `limit_state` < 0, for one member. The same seed gives the same result.

    `method` is "auto", "monte carlo" or "rare event". `budget` limits the samples evaluated.

    >>> result = simulate("5 - x", [Variable("x", "normal", 0, 1)])
    >>> result.method, round(result.beta, 1)
    ('importance sampling', 5.0)
    """
    target = floats("cov", cov)
    require("cov", target, (target > 0) & (target < 1), "above 0 and below 1")
    if method not in _METHODS:
        raise InputError(f"method must be one of {', '.join(_METHODS)}, not {shown(method)}")
    at_least("budget", budget, LEAST_RARE_EVENT_BUDGET if method == "rare event" else 1)
    at_least("seed", seed)
    problem = Problem(limit_state, variables, correlation)
    if problem.count != 1:
        raise InputError(f"Simulation takes one member at a time, not {problem.count}")
    with np.errstate(all="ignore"):
        _, space, _ = next(problem.batches())

        def run(space: Space) -> SimulationResult:
            return _run(Sampler(space, int(seed), int(budget)), cov, method)

        result = _minding_zeros(space, run)
        past_pole, divisor = safe_past_a_pole(space, np.random.default_rng(int(seed)))
    if past_pole > max(_NEGLIGIBLE * result.pf, result.doubtful_pf, 1e-15):
        warning = (
            f"The divisor {written(divisor)} changes sign, and the limit state then counts the "
            f"member as safe, with a probability of {past_pole:.1E}. If that is buckling, write "
            "IF(divisor > 0, margin, -1); if both signs are meant, put ABS round the divisor"
        )
        return replace(result, doubtful_pf=past_pole, warning=warning)
    return result


def _minding_zeros(space: Space, run: Callable[[Space], SimulationResult]) -> SimulationResult:
    """A margin that stops at 0, as MAX(R - S, 0) does, means failure by it."""
    spreads = np.repeat([1.0, 2.0, 4.0, 8.0], 2_500)
    g = space.g(spreads * np.random.default_rng(0).standard_normal((space.dimension, len(spreads))))
    if not ((g == 0).any() and (g > 0).any()):
        return run(space)
    lowered = replace(space, limit_state=zero_as_failure(space.limit_state))
    if not (g < 0).any():
        return run(lowered)
    result = run(space)
    if applies(space, ROUNDING):  # its steps pass through 0 as through any other value
        return result
    other = run(lowered)
    scatter = 4 * math.hypot(result.standard_error, other.standard_error)
    if other.pf - result.pf > max(scatter, _NEGLIGIBLE * result.pf):
        return replace(result, doubtful_pf=other.pf - result.pf, warning=FLAT_ZERO)
    return result


def _run(sampler: Sampler, cov: float, method: str) -> SimulationResult:
    plain = MonteCarlo(sampler)
    if method == "auto" and sampler.budget >= LEAST_RARE_EVENT_BUDGET:
        pf = plain.run(cov, LEAST_SAMPLES).pf
        affordable = pf > 0.1 or pf * cov**2 * sampler.budget / 5 >= 1
        method = "monte carlo" if affordable else "rare event"
    if method == "rare event" and sampler.space.dimension:
        found = _rare_event(sampler, cov)
        if found is not None:
            name, estimate = found
            margin = float(special.ndtri(0.95)) * estimate.standard_error
            bounds = max(estimate.pf - margin, 0), min(estimate.pf + margin, 1)
            return _result(sampler, name, estimate, cov, bounds)
    estimate = plain.run(cov, plain.samples + sampler.left)
    return _result(sampler, MONTE_CARLO, estimate, cov, _exact_bounds(plain))


def _rare_event(sampler: Sampler, cov: float) -> tuple[str, Estimate] | None:
    """The method that suits and its estimate, or None where no failure can be found."""
    scout = descend(sampler, (sampler.left - PREPARATION - LEAST_SAMPLES) // 2)
    scout = scout or Descent(0.0, 0.0, sampler.normals(0))
    mixture = fitted_mixture(sampler, scout.failures)
    if mixture is None:
        return None
    weighted = ImportanceSampling(sampler, mixture)
    estimate = weighted.run(cov, max(LEAST_SAMPLES, sampler.left // 10))
    unreached = scout.pf * weighted.unreached_share(scout.failures)
    # Chains follow a shape that the mixture fits badly, but can miss a region that it has found.
    poor_fit = not weighted.is_steady or unreached > estimate.standard_error
    if poor_fit and scout.pf > estimate.pf / 3:
        repeated = repeated_descents(sampler, cov)
        if repeated is not None and not _falls_short(repeated, estimate):
            return SUBSET, repeated
    estimate = weighted.run(cov, weighted.samples + (sampler.left if estimate.pf else 0))
    unreached = scout.pf * weighted.unreached_share(scout.failures)
    estimate = estimate._replace(standard_error=math.hypot(estimate.standard_error, unreached))
    return (IMPORTANCE, estimate) if estimate.pf else None


def _falls_short(one: Estimate, other: Estimate) -> bool:
    """A method that misses a region errs low, so of two that disagree the higher is believed."""
    return other.pf - one.pf > 4 * math.hypot(one.standard_error, other.standard_error)


def _exact_bounds(plain: MonteCarlo) -> tuple[float, float]:
    """Clopper and Pearson's, which hold even where no sample fails, or every one."""
    failures, survivals = plain.failures, plain.samples - plain.failures
    return (
        float(special.betaincinv(failures, survivals + 1, 0.05)) if failures else 0.0,
        float(special.betaincinv(failures + 1, survivals, 0.95)) if survivals else 1.0,
    )


def _result(
    sampler: Sampler, method: str, estimate: Estimate, cov: float, bounds: tuple[float, float]
) -> SimulationResult:
    return SimulationResult(
        pf=min(estimate.pf, 1.0),
        standard_error=estimate.standard_error,
        evaluations=sampler.evaluations,
        method=method,
        reached=estimate.meets(cov),
        lower=bounds[0],
        upper=bounds[1],
        undefined=sampler.undefined,
        undefined_pf=estimate.undefined_pf,
    )
