"""The reliability that a generic member achieves, and how hard it may be worked for a target.

These are notional indices, by FORM. Each distinct case is solved once.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from structrisk_xl.arrays import Floats, floats, require
from structrisk_xl.errors import InputError
from structrisk_xl.members.generic import LIMIT_STATE, Members, limit_state_variables
from structrisk_xl.members.variables import BUILT_IN, Variables
from structrisk_xl.members.weakest import LED_BY_ACTION, weakest_point
from structrisk_xl.models.index import LIFETIME_YEARS
from structrisk_xl.reliability import Variable, form

LOWEST_UTILISATION, HIGHEST_UTILISATION = 0.01, 10
LOWEST_TARGET, HIGHEST_TARGET = 1, 10

NOT_FOUND = "FORM found no design point for this member. Check the variables' means and CoVs"
OUT_OF_REACH = (
    "No utilisation was found that meets this target. Check the variables' means and CoVs: "
    "a strength with a normal distribution can be too scattered to reach it"
)

_FAR_OFF = 12
_LEADING_ALPHA = -0.6
_TOLERANCE = 1e-4  # on the design point; β is good to about its square

Solver = Callable[[list[Variable], Floats], Floats]


def achieved_beta(
    members: Members,
    utilisation: ArrayLike = 1.0,
    variables: Variables = BUILT_IN,
    *,
    strict: bool = True,
) -> Floats:
    """β over `members.years`, at a utilisation Ed/Rd under the full action.

    A utilisation of 1 is a member designed exactly to the code. Our decision: one below 0.01
    counts as 0.01, as an unloaded member has no finite β. Unless `strict`, a member whose search
    fails gets NaN in place of an InputError.

    >>> from structrisk_xl.members.kinds import Material, Mode
    >>> beam = Members(Material.STEEL, Mode.BENDING, share=0.5, years=50)
    >>> round(float(achieved_beta(beam)), 1)
    4.1
    """
    x = floats("utilisation", utilisation)
    valid = (x >= 0) & (x <= HIGHEST_UTILISATION)
    require("utilisation", x, valid, f"from 0 to {HIGHEST_UTILISATION}")
    beta = _for_distinct(_beta, members, np.maximum(x, LOWEST_UTILISATION), variables)
    return _checked(beta, NOT_FOUND) if strict else beta


def highest_utilisation(
    members: Members, beta: ArrayLike, variables: Variables = BUILT_IN, *, strict: bool = True
) -> Floats:
    """The utilisation at which `achieved_beta` is `beta`. It may be above the code's limit of 1."""
    highest = _for_distinct(_utilisation, members, checked_target(beta), variables)
    return _checked(highest, OUT_OF_REACH) if strict else highest


def lifetime_beta(
    members: Members, utilisation: ArrayLike, variables: Variables = BUILT_IN
) -> Floats:
    """β over 50 years, for members whose `years` are those of one year. NaN where none is found.

    It is found directly. Compounding the yearly β would take the resistance as new each year.
    """
    lifetime = replace(members, years=np.multiply(members.years, LIFETIME_YEARS))
    return achieved_beta(lifetime, utilisation, variables, strict=False)


def checked_target(beta: ArrayLike) -> Floats:
    x = floats("beta", beta)
    valid = (x >= LOWEST_TARGET) & (x <= HIGHEST_TARGET)
    require("beta", x, valid, f"from {LOWEST_TARGET} to {HIGHEST_TARGET}")
    return x


def _beta(variables: list[Variable], utilisation: Floats) -> Floats:
    variables = [*variables, Variable("utilisation", "constant", utilisation)]
    near = form(LIMIT_STATE, variables, probe=False, tolerance=_TOLERANCE)
    # There can be two design points (see `weakest`). From the medians, FORM may miss the one
    # that the action leads, so look for that from afar, unless it is the one found.
    afar = [_FAR_OFF * LED_BY_ACTION.get(each.name, 0.0) for each in variables]
    start = np.where((near.alpha["action"] < _LEADING_ALPHA)[:, None], near.u, afar)
    far = form(LIMIT_STATE, variables, start=start, probe=False, tolerance=_TOLERANCE)
    return np.where(abs(far.beta) < abs(near.beta), far.beta, near.beta)


def _utilisation(variables: list[Variable], beta: Floats) -> Floats:
    ratio = weakest_point(variables, beta).ratio
    return np.where(ratio > 0, ratio, np.nan)


def _for_distinct(solve: Solver, members: Members, given: Floats, variables: Variables) -> Floats:
    columns = np.broadcast_arrays(*members.columns(variables), given)
    table = np.array(columns).reshape(len(columns), -1)
    order = np.lexsort(table)
    is_new = np.diff(table[:, order], prepend=np.nan).any(axis=0)
    kind, share, years, weight_share, given = table[:, order[is_new]]
    solved = np.empty(len(kind))
    groups = limit_state_variables(kind.astype(np.intp), share, years, weight_share, variables)
    with np.errstate(all="ignore"):
        for at, group in groups:
            solved[at] = solve(group, given[at])
    result = np.empty(len(order))
    result[order] = solved[np.cumsum(is_new) - 1]
    return result.reshape(columns[0].shape)[()]


def _checked(results: Floats, reason: str) -> Floats:
    failed = np.isnan(results)
    if failed.any():
        raise InputError(reason + (f" (item {np.argmax(failed) + 1})" if failed.size > 1 else ""))
    return results
