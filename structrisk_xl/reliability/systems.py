"""A limit state that fails in several ways: each way's β, and that of all of them together."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from structrisk_xl.arrays import Floats
from structrisk_xl.reliability.branches import MAX_PIECES, alternatives
from structrisk_xl.reliability.limit_state import Formula, LimitState
from structrisk_xl.reliability.nataf import Correlation
from structrisk_xl.reliability.nearest import nearest_points
from structrisk_xl.reliability.parser import Program, written
from structrisk_xl.reliability.problem import Problem, Space
from structrisk_xl.reliability.search import Outcome, Settings, length
from structrisk_xl.reliability.variables import Variable

_SEARCH = Settings(1e-6, 100)
_SAMPLES = 40_000
_DISTINCT = 0.5  # design points nearer to each other than this are one
_MATTERS = 2.0  # in β beyond the nearest


class Branch(NamedTuple):
    """β is NaN where the search failed, and infinite where this branch cannot fail."""

    name: str
    beta: float
    direction: Floats


@dataclass(frozen=True)
class System:
    branches: list[Branch]
    """The nearest first."""
    beta: float
    """Of any branch failing; NaN if a branch has no β."""


def series_system(
    limit_state: LimitState, variables: Iterable[Variable], correlation: Correlation = ()
) -> System | None:
    """The ways in which one member can fail, or None where only one is found.

    >>> round(series_system("MIN(3 - x, 3 + x)", [Variable("x", "normal", 0, 1)]).beta, 3)
    2.782
    """
    with np.errstate(all="ignore"):
        _, space, _ = next(Problem(limit_state, variables, correlation).batches())
        if not space.dimension:
            return None
        parts = _series_parts(space)
        branches = [each for name, part in parts for each in _regions(name, part)]
    if len(branches) < 2:
        return None
    branches.sort(key=lambda branch: np.nan_to_num(branch.beta, nan=-np.inf))
    return System(branches, _any_fails(branches))


def _series_parts(space: Space) -> list[tuple[str, Space]]:
    """The formula, split for as long as it is the least of its parts."""
    if not isinstance(space.limit_state, Formula):
        return [("", space)]
    cloud = np.random.default_rng(0).standard_normal((space.dimension, 500))
    cloud *= np.linspace(0.5, 5, 500)

    def values(program: Program) -> Floats:
        return replace(space, limit_state=Formula(program)).g(cloud)

    pending: list[tuple[tuple[str, ...], Program]] = [((), space.limit_state.program)]
    done: list[tuple[str, Space]] = []
    while pending:
        names, program = pending.pop()
        whole = values(program)
        for split in alternatives(program, space.marginals):
            if len(pending) + len(done) + len(split) > MAX_PIECES:
                continue
            least = np.min([values(part) for _, part in split], axis=0)
            if np.allclose(least, whole, rtol=1e-9, atol=0, equal_nan=True):
                pending += [((*names, written(chosen)), part) for chosen, part in split[::-1]]
                break
        else:
            done.append((" with ".join(names), replace(space, limit_state=Formula(program))))
    return done


def _regions(name: str, space: Space) -> list[Branch]:
    """One part's nearest design point, and any others that are apart from it and nearly as near."""
    best, met = nearest_points(space, np.full((space.dimension, 1), np.nan), _SEARCH)
    if not best.converged[0]:
        safe = best.outcome[0] == Outcome.NO_CROSSING and space.g(np.zeros(best.u.shape))[0] > 0
        return [Branch(name, np.inf if safe else np.nan, np.zeros(space.dimension))]
    found = [Branch(name, float(best.beta[0]), -best.normal[:, 0])]
    others = np.hstack([best.u, *met])
    others = others[:, (length(others) < best.beta + _MATTERS) & (best.beta > 0)]
    others = others[:, np.argsort(length(others))]
    while len(found) < MAX_PIECES:
        last = found[-1]
        # A point beyond a tangent plane that is already counted adds nothing to it.
        others = others[:, last.direction @ others < last.beta - _DISTINCT]
        if not others.size:
            break
        distance = float(length(others[:, 0]))
        found.append(Branch(name, distance, others[:, 0] / distance))
    if len(found) == 1:
        return found
    return [each._replace(name=_led_by(each, space)) for each in found]


def _led_by(branch: Branch, space: Space) -> str:
    z = space.correlated(branch.direction[:, None])[:, 0]
    leader = int(abs(z).argmax())
    lead = f"{'high' if z[leader] > 0 else 'low'} {list(space.marginals)[leader]}"
    return ", ".join(filter(None, (branch.name, lead)))


def _any_fails(branches: list[Branch]) -> float:
    """β of the union of the tangent half-spaces.

    Each sample is drawn inside one of them, and counts as one over the number that hold it.
    """
    betas = np.array([branch.beta for branch in branches])
    if np.isnan(betas).any() or np.isinf(betas).all():
        return np.nan
    directions = np.array([branch.direction for branch in branches])[np.isfinite(betas)]
    betas = betas[np.isfinite(betas)]
    log_pf, random = special.log_ndtr(-betas), np.random.default_rng(0)
    total = special.logsumexp(log_pf)
    shares = np.cumsum(np.exp(log_pf - total))
    inside = np.searchsorted(shares[:-1], (np.arange(_SAMPLES) + 0.5) / _SAMPLES)
    depth = -special.ndtri_exp(log_pf[inside] + np.log1p(-random.random(_SAMPLES)))
    u = random.standard_normal((_SAMPLES, directions.shape[1]))
    u += directions[inside] * (depth - (u * directions[inside]).sum(axis=1))[:, None]
    holding = np.maximum((u @ directions.T >= betas).sum(axis=1), 1)
    beta = -special.ndtri_exp(min(total + np.log((1 / holding).mean()), -1e-16))
    return float(min(beta, betas.min()))
