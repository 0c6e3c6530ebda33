"""The risk factor K: the extra resistance that takes a member from the code's β to its target.

All of this is our decision. Design to the code is taken to give the code's β for CC2, and only
the difference from that is worked out, as it hardly depends on the table of variables.

`material`, `mode` and `action` are codes of `kinds`, and `share` is Qk/(Gk + Qk). Each may be NaN,
and a code may also be the first one past the end of its list: it is then not known, and takes its
least favourable value. The equations read only constants, so that a workbook can hold them.
`risk_fit.own_constants` gives those that follow from a user's variables.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from structrisk_xl.arrays import Floats, Ints, at_least, finite, floats, positive, require
from structrisk_xl.members.achieved import LOWEST_UTILISATION
from structrisk_xl.members.actions import climatic_factor, yearly_snow_cov
from structrisk_xl.members.generic import design_effect
from structrisk_xl.members.kinds import Action, Material, Mode, rows_for
from structrisk_xl.members.variables import BUILT_IN, Variables
from structrisk_xl.models.constants import constant
from structrisk_xl.models.index import CODE_BETA

REFERENCE_BETA = CODE_BETA[1][1]
KF_CC1 = constant(
    "kf_CC1",
    0.9,
    "Consequence factor kF taken for a building of class CC1",
    "EN 1990:2023. Our decision: taken unless kF is given",
)

_FROM_THE_TABLE = "Our decision: from the table of variables"
_FITTED = "Our decision: fitted to FORM over every kind of member"


def scatter_rows(material: Material, mode: Mode) -> tuple[str, str, str]:
    """The rows of the strength, the resistance model and the load effect model."""
    rows = rows_for(material, mode, Action.IMPOSED)
    return rows.f_main, rows.model_R, rows.model_E


def scatter(material: Material, mode: Mode, variables: Variables) -> float:
    """V, the CoV of the resistance and the analysis together."""
    return float(np.sqrt(sum(variables[name].cov ** 2 for name in scatter_rows(material, mode))))


SCATTER = {
    (material, mode): constant(
        f"krisk_V_{material.name.lower()}_{mode.name.lower()}",
        scatter(material, mode, BUILT_IN),
        f"Scatter V of resistance and analysis: {material.name.lower()}, {mode.name.lower()}",
        _FROM_THE_TABLE,
    )
    for material, mode in product(Material, Mode)
}
ACTION_SCATTER = [
    constant(f"krisk_c_{each.name.lower()}", c, f"Scatter c, {each.name.lower()} load", _FITTED)
    for each, c in zip(Action, (0.42, 0.48, 0.40), strict=True)
]
ACTION_WEIGHT = [
    constant(f"krisk_q_{each.name.lower()}", q, f"Weight q, {each.name.lower()} load", _FITTED)
    for each, q in zip(Action, (1.6, 1.9, 1.7), strict=True)
]
LOAD_FACTORS = {
    name: constant(f"relief_{name}", BUILT_IN[name].mean, BUILT_IN[name].meaning, _FROM_THE_TABLE)
    for name in ("gamma_G", "gamma_Q", "xi", "psi0_snow", "psi0_wind")
}
SNOW_COV = constant(
    "relief_snow_cov", yearly_snow_cov(BUILT_IN), "CoV of the yearly snow load", _FROM_THE_TABLE
)


def risk_factor(
    beta_t: ArrayLike,
    material: ArrayLike = np.nan,
    mode: ArrayLike = np.nan,
    share: ArrayLike = np.nan,
    action: ArrayLike = np.nan,
) -> Floats:
    """K = exp(s·Δβ), for a target `beta_t` per year.

    >>> round(float(risk_factor(4.86, Material.CONCRETE, Mode.COMPRESSION, 0.28, 0)), 3)
    1.039
    """
    step = finite("beta_t", beta_t) - REFERENCE_BETA()
    return np.exp(sensitivity(step, material, mode, share, action) * step)


def implied_beta(
    utilisation: ArrayLike,
    material: ArrayLike = np.nan,
    mode: ArrayLike = np.nan,
    share: ArrayLike = np.nan,
    action: ArrayLike = np.nan,
    k_f: ArrayLike = 1.0,
) -> Floats:
    """The yearly β at whose limit, kF/K, the utilisation lies. One below 0.01 counts as 0.01.

    >>> float(implied_beta(1))
    4.7
    """
    spare = reserve(utilisation, k_f)
    return REFERENCE_BETA() + spare / sensitivity(spare, material, mode, share, action)


def reserve(utilisation: ArrayLike, k_f: ArrayLike) -> Floats:
    """ln(kF / utilisation)."""
    used = np.maximum(at_least("utilisation", utilisation), LOWEST_UTILISATION)
    return np.log(positive("kF", k_f) / used)


def sensitivity(
    step: ArrayLike,
    material: ArrayLike = np.nan,
    mode: ArrayLike = np.nan,
    share: ArrayLike = np.nan,
    action: ArrayLike = np.nan,
) -> Floats:
    """s = √(V² + (c·w)²). `step` is Δβ: below 0, the lowest s is the least favourable.

    >>> sensitivity([-1, 1]).round(3).tolist()
    [0.122, 0.552]
    """
    return np.hypot(member_scatter(step, material, mode), action_scatter(step, share, action))


def member_scatter(step: ArrayLike, material: ArrayLike, mode: ArrayLike) -> Floats:
    """V, or the least favourable V among the kinds that the member may be."""
    table = np.array([each() for each in SCATTER.values()]).reshape(len(Material), len(Mode))
    low, high = (_with_unknown(_with_unknown(table, pick).T, pick).T for pick in (np.min, np.max))
    at = _place("material", material, len(Material)), _place("mode", mode, len(Mode))
    return np.where(np.less(step, 0), low[at], high[at])


def share_taken(step: ArrayLike, share: ArrayLike) -> Floats:
    """The variable share χ, or its least favourable value."""
    chi = floats("share", share)
    require("share", chi, ~((chi < 0) | (chi > 1)), "from 0 to 1")
    return np.where(np.isnan(chi), np.greater_equal(step, 0), chi)


def action_scatter(step: ArrayLike, share: ArrayLike, action: ArrayLike) -> Floats:
    """c·w, or its least favourable value among the actions."""
    chi = share_taken(step, share)
    terms = [
        c() * action_weight(chi, q()) for c, q in zip(ACTION_SCATTER, ACTION_WEIGHT, strict=True)
    ]
    worst = np.where(np.less(step, 0), np.min(terms, axis=0), np.max(terms, axis=0))
    return np.choose(_place("action", action, len(Action)), [*terms, worst])


def action_weight(share: Floats, q: float) -> Floats:
    """w, the variable action's share of the load effect when the member fails."""
    return q * share / (1 - share + q * share)


def relief(years: ArrayLike, share: ArrayLike = np.nan, action: ArrayLike = np.nan) -> Floats:
    """Ed under the full action over Ed under the wind or snow for `years` of each year.

    It is 1 for the whole year, for an imposed load, and where the share or action is not known.

    >>> round(float(relief(50 / 8760, 1, Action.WIND)), 2)
    1.66
    """
    code = _place("action", action, len(Action)) % len(Action)
    chi, factor = share_taken(-1, share), relieved_action(years, code)
    table = {name: replace(BUILT_IN[name], mean=each()) for name, each in LOAD_FACTORS.items()}
    table = {**BUILT_IN, **table}
    return design_effect(chi, code, table) / design_effect(chi, code, table, action_factor=factor)


def relieved_action(years: ArrayLike, action: ArrayLike) -> Floats:
    """The code's factor on an action that acts for `years` of each year."""
    factors = [climatic_factor(each, years, SNOW_COV()) for each in Action]
    return np.choose(_place("action", action, len(Action)) % len(Action), factors)


def _with_unknown(table: Floats, pick: Callable[..., Floats]) -> Floats:
    return np.vstack([table, pick(table, axis=0)])


def _place(name: str, codes: ArrayLike, count: int) -> Ints:
    x = floats(name, codes)
    x = np.where(np.isnan(x), count, x)
    require(name, x, np.isin(x, range(count + 1)), f"a code from 0 to {count}")
    return x.astype(np.intp)
