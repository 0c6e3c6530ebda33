"""Where the risk factor's constants come from, and those that go with a user's own variables."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from structrisk_xl.arrays import Floats
from structrisk_xl.errors import InputError
from structrisk_xl.members import achieved
from structrisk_xl.members import risk_factor as risk
from structrisk_xl.members.actions import yearly_snow_cov
from structrisk_xl.members.generic import Members
from structrisk_xl.members.kinds import Action
from structrisk_xl.members.variables import BUILT_IN, Variable, Variables

SHARES = np.linspace(0, 1, 11)
FITTED_STEPS = np.array([-0.4, 0.5, 1])
FROM_VARIABLES = {
    each.name: each
    for each in (
        *(*risk.SCATTER.values(), *risk.ACTION_SCATTER, *risk.ACTION_WEIGHT),
        *(*risk.LOAD_FACTORS.values(), risk.SNOW_COV),
    )
}
"""The constants that a table of variables decides."""


def own_constants(variables: Variables) -> dict[str, float]:
    """The constants that differ under `variables`, for `models.constants.overridden`.

    c and q move in the ratio in which a fit moves them, so a slight change has a slight effect.

    >>> own_constants(BUILT_IN)
    {}
    """
    values = {each: risk.scatter(*kind, variables) for kind, each in risk.SCATTER.items()}
    values |= {each: variables[name].mean for name, each in risk.LOAD_FACTORS.items()}
    values[risk.SNOW_COV] = yearly_snow_cov(variables)
    for action in Action:
        own, issued = action_rows(action, variables), action_rows(action, BUILT_IN)
        if own != issued:
            ratios = np.divide(fit_action(action, own), fit_action(action, issued))
            pair = risk.ACTION_SCATTER[action], risk.ACTION_WEIGHT[action]
            values |= {each: each.built_in * float(x) for each, x in zip(pair, ratios, strict=True)}
    return {each.name: value for each, value in values.items() if value != each.built_in}


def action_rows(action: Action, variables: Variables) -> tuple[Variable, Variable]:
    """The rows that describe an action: its largest value, and its load model."""
    name = action.name.lower()
    return variables[name], variables[f"model_{name}"]


def factor_by_form(members: Members, step: ArrayLike, variables: Variables = BUILT_IN) -> Floats:
    """K as it is defined: the resistance that raises β by `step`. NaN where FORM finds none."""
    target = achieved.achieved_beta(members, 1, variables, strict=False) + np.asarray(step)
    reached = (target >= achieved.LOWEST_TARGET) & (target <= achieved.HIGHEST_TARGET)
    target = np.where(reached, target, achieved.LOWEST_TARGET)
    highest = achieved.highest_utilisation(members, target, variables, strict=False)
    return np.where(reached, 1 / highest, np.nan)


@lru_cache(maxsize=32)
def fit_action(action: Action, rows: tuple[Variable, ...]) -> tuple[float, float]:
    """c and q, by least squares on ln K over every material, mode and share."""
    from scipy.optimize import least_squares

    material, mode = np.array(list(risk.SCATTER)).T[..., None, None]
    share = SHARES[:, None]
    variables = {**BUILT_IN, **{row.name: row for row in rows}}
    exact = np.log(factor_by_form(Members(material, mode, share, action), FITTED_STEPS, variables))
    found = np.isfinite(exact)
    if found.mean() < 0.5:
        raise InputError(
            f"With your variables for the {action.name.lower()} load, most members designed to the "
            "code have no sensible β. Give each mean as a multiple of the characteristic value"
        )
    scatter = np.array([each.built_in for each in risk.SCATTER.values()])[:, None, None]

    def errors(logs: Floats) -> Floats:
        c, q = np.exp(logs)
        formula = np.hypot(scatter, c * risk.action_weight(share, q)) * FITTED_STEPS
        return np.asarray((formula - exact)[found])

    c, q = np.exp(least_squares(errors, np.log([0.4, 1.5]), bounds=(-7, 3)).x)
    return float(c), float(q)
