"""The first-order reliability method (FORM), for any number of members at once."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from structrisk_xl.arrays import Bools, Floats, Ints, Objects, at_least, floats, positive
from structrisk_xl.errors import InputError
from structrisk_xl.reliability.limit_state import FLAT_ZERO, LimitState
from structrisk_xl.reliability.nataf import Correlation
from structrisk_xl.reliability.nearest import nearest_points
from structrisk_xl.reliability.problem import Problem, Space
from structrisk_xl.reliability.search import Outcome, Points, Settings
from structrisk_xl.reliability.variables import Variable

TOLERANCE = 1e-6
MAX_ITERATIONS = 100

_REASONS = {
    Outcome.CONVERGED: "",
    Outcome.ITERATIONS: "FORM has not converged within its limit of iterations; use simulation",
    Outcome.STALLED: (
        "FORM has not converged: the search stalled where the limit state is flat, jumps or is "
        "undefined; use simulation"
    ),
    Outcome.UNDEFINED: (
        "The limit state is undefined at the variables' medians; look for a division by 0, or a "
        "root or logarithm of a negative number"
    ),
    Outcome.NO_CROSSING: (
        "FORM found no design point: the limit state was not seen to cross 0, so failure may be "
        "impossible or certain; check it, or use simulation"
    ),
    Outcome.NEARER_POINT: (
        "FORM has not converged on the nearest design point: the limit state crosses 0 nearer "
        "than the point found; use simulation"
    ),
    Outcome.STEPPED: (
        "FORM cannot follow a limit state that rounds a random value; remove the rounding, or use "
        "simulation"
    ),
    Outcome.NOT_RANDOM: (
        "FORM found no design point: no variable in the limit state has a spread; give one an SD "
        "or a CoV"
    ),
    Outcome.FLAT_ZERO: FLAT_ZERO,
}
_REASON_BY_CODE = np.array([_REASONS[outcome] for outcome in Outcome], dtype=object)


@dataclass(frozen=True)
class FormResult:
    """One entry per member. Numbers are NaN where `converged` is false, and `reason` says why.

    `alpha` has the signs of EN 1990: positive for a resistance, negative for a load. `u` is the
    design point in standard normal space, with a last axis over the variables in their given order.
    `corner` marks a design point where branches of MIN, MAX, IF or ABS meet.
    """

    beta: Floats
    pf: Floats
    design_point: dict[str, Floats]
    alpha: dict[str, Floats]
    u: Floats
    converged: Bools
    reason: Objects
    iterations: Ints
    corner: Bools

    def checked(self) -> "FormResult":
        """This result, or an InputError for the first member that has not converged."""
        if not np.all(self.converged):
            first = int(np.argmin(self.converged))
            place = f" (member {first + 1})" if np.size(self.converged) > 1 else ""
            raise InputError(f"{np.ravel(self.reason)[first]}{place}")
        return self


def form(
    limit_state: LimitState,
    variables: Iterable[Variable],
    correlation: Correlation = (),
    *,
    start: ArrayLike | None = None,
    probe: bool = True,
    tolerance: float = TOLERANCE,
    max_iterations: int = MAX_ITERATIONS,
) -> FormResult:
    """β of each member, where failure is `limit_state` < 0.

    The limit state is spreadsheet text, or a function that takes each variable by name as a flat
    array. `start` is the `u` of an earlier result. `probe=False` skips the hunt for a nearer
    design point, which is safe only for a limit state known to have just one.

    >>> result = form("R - S", [Variable("R", "normal", [9, 14], 3), Variable("S", "normal", 4, 4)])
    >>> result.beta.round(6), result.alpha["S"].round(6)
    (array([1., 2.]), array([-0.8, -0.8]))
    """
    problem = Problem(limit_state, variables, correlation)
    settings = checked_settings(tolerance, max_iterations)
    names = list(problem.variables)
    rows = [names.index(name) for name in problem.random]
    starts = _starts(start, problem)
    beta, reason = np.empty(problem.count), np.empty(problem.count, dtype=object)
    iterations, corner = np.empty(problem.count, np.intp), np.empty(problem.count, bool)
    u, alpha, x = (np.zeros((len(names), problem.count)) for _ in range(3))
    with np.errstate(all="ignore"):
        for members, space, faults in problem.batches():
            points, _ = nearest_points(space, starts[rows, members], settings, thorough=probe)
            beta[members], reason[members] = points.beta, reasons(points, faults)
            iterations[members], corner[members] = points.iterations, points.corner
            u[rows, members], alpha[rows, members] = points.u, _sensitivities(space, points)
            for name, values in space.physical(points.u).items():
                x[names.index(name), members] = values
    converged = reason == ""
    for row, (name, variable) in enumerate(problem.variables.items()):
        if name not in problem.random:
            x[row] = np.broadcast_to(variable.mean, problem.shape).ravel()
    for numbers in (beta, u, alpha, x):
        numbers[..., ~converged] = np.nan
    return FormResult(
        beta=problem.shaped(beta),
        pf=problem.shaped(special.ndtr(-beta)),
        design_point=dict(zip(names, map(problem.shaped, x), strict=True)),
        alpha=dict(zip(names, map(problem.shaped, alpha), strict=True)),
        u=u.T.reshape(*problem.shape, len(names)),
        converged=problem.shaped(converged),
        reason=problem.shaped(reason),
        iterations=problem.shaped(iterations),
        corner=problem.shaped(corner & converged),
    )


def checked_settings(tolerance: float, max_iterations: int) -> Settings:
    return Settings(
        float(positive("tolerance", tolerance)), int(at_least("max_iterations", max_iterations, 1))
    )


def reasons(points: Points, faults: Objects) -> Objects:
    return np.where(faults != "", faults, _REASON_BY_CODE[points.outcome])


def _starts(start: ArrayLike | None, problem: Problem) -> Floats:
    count = len(problem.variables)
    given = floats("start", np.nan if start is None else start)
    try:
        return np.broadcast_to(given, (*problem.shape, count)).reshape(-1, count).T
    except ValueError:
        raise InputError(
            f"start must have the shape {(*problem.shape, count)}, not {given.shape}"
        ) from None


def _sensitivities(space: Space, points: Points) -> Floats:
    """The unit gradient of g in the correlated normals, which no ordering of variables changes."""
    if space.cholesky is None:
        return points.normal
    gradient = np.linalg.solve(space.cholesky.mT, points.normal.T[:, :, None])[:, :, 0].T
    return np.asarray(gradient / np.linalg.norm(gradient, axis=0))
