"""Sudden column loss"""

from dataclasses import replace
from typing import Any

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.cells.function import CellFunction, Example
from structrisk_xl.cells.functions.robustness import list_steps
from structrisk_xl.cells.number_ranges import NUMBER_LINE, NUMBER_TABLE, filled, two_columns
from structrisk_xl.cells.rules import Argument, Number, Whole, above_zero, at_least, between
from structrisk_xl.errors import InputError
from structrisk_xl.members import column_loss
from structrisk_xl.models import robustness as r
from structrisk_xl.models.pushdown import PushDown

FITTED_COV = Number(
    f"at least {r.MIN_FITTED_COV} and below 1 (for 5 %, type 0.05)",
    lambda x: (x >= r.MIN_FITTED_COV) & (x < 1),
    f"AND(x>={r.MIN_FITTED_COV},x<1)",
)


def _cov(of: str, default: float, rule: Number) -> Argument:
    text = f"Coefficient of variation of {of}. Default: {default:g}"
    return Argument(f"cov_{of.split()[0]}", text, rule, optional=True, default=default)


def _load_cov(highest: float) -> Number:
    return replace(between(0, highest), wanted=f"from 0 to {highest} (for 10 %, type 0.1)")


def _capacities(name: str, rows: list[list[Any]]) -> Floats:
    table: Floats = NUMBER_TABLE.read(name, rows)
    table = table[~np.isnan(table).all(axis=1)]
    if np.isnan(table).any():
        raise InputError(f"{name} has a blank: give all nine, 3 rows by 3 columns", "#VALUE!")
    return table


COV_STRENGTH = _cov("strength (lognormal)", r.COV_STRENGTH, FITTED_COV)
COV_DUCTILITY = _cov("ductility (lognormal)", r.COV_DUCTILITY, FITTED_COV)
COV_DEAD = _cov("dead load (normal)", r.COV_DEAD, _load_cov(1))
COV_LIVE = _cov("live load (lognormal)", r.COV_LIVE, _load_cov(5))
DEAD = Argument("dead", "Mean dead load, in the capacities' unit", above_zero())
LIVE = Argument("live", "Mean live load, not its characteristic value", at_least(0))
CURVE = (
    Argument("u", "Deflections of a static push-down curve, in rising order", NUMBER_LINE),
    Argument("P", "The static load at each deflection", NUMBER_LINE),
)
U_LIMIT = Argument("u_limit", "The ductility limit, as a deflection in the unit of u", above_zero())
CAPACITIES = Argument(
    "capacities",
    "Nine pseudo-static capacities: 3 rows for strength and 3 columns for ductility, each at mean "
    "- sd, mean and mean + sd",
    Whole(_capacities),
)

_SPRING = ([[0], [100]], [[0], [400]])
_PLASTIC = ([[0], [10], [200]], [[0], [300], [300]])
_PLANE = [[80.75, 95, 109.25], [85, 100, 115], [89.25, 105, 120.75]]


def _curve(u: Floats, P: Floats) -> PushDown:
    return PushDown(*filled({"u": u, "P": P}))


def _pseudo_static(u: Floats, P: Floats) -> Any:
    loads = _curve(u, P).pseudo_static(np.nan_to_num(u))
    return np.where(np.isnan(u), None, loads).tolist()  # type: ignore[call-overload]


PSEUDO_STATIC = CellFunction(
    "PSEUDO_STATIC",
    "The pseudo-static curve: for each deflection, the sudden load that stops there, which is the "
    "mean static resistance up to it",
    CURVE,
    _pseudo_static,
    list_steps.PSEUDO_STATIC,
    examples=(
        Example(([[100], [200]], [[400], [800]]), 200, "a linear spring: half the static load"),
        Example(([[20], [10]], [[5], [6]]), "#NUM!"),
    ),
    spills=True,
)

PSEUDO_CAPACITY = CellFunction(
    "PSEUDO_CAPACITY",
    "The highest sudden load that is stopped within the ductility limit",
    (*CURVE, U_LIMIT),
    lambda u, P, limit: _curve(u, P).capacity(limit),
    list_steps.PSEUDO_CAPACITY,
    examples=(
        Example((*_SPRING, 50), 100, "a linear spring: half the static load"),
        Example((*_PLASTIC, 40), 262.5, "elastic-plastic: Py·(1 − 1/(2μ))"),
        Example(([[0], [10], [20]], [[0], [100], [0]], 20), 200 - 100 * 2**0.5, "softening"),
        Example((*_SPRING, 101), "#NUM!"),
    ),
)

PSEUDO_DEFLECTION = CellFunction(
    "PSEUDO_DEFLECTION",
    "The greatest dynamic deflection under a load that is applied suddenly",
    (*CURVE, Argument("load", "The gravity load, in the unit of P", above_zero())),
    lambda u, P, load: _curve(u, P).dynamic_deflection(load),
    list_steps.PSEUDO_DEFLECTION,
    examples=(
        Example((*_SPRING, 100), 50, "a linear spring: twice the static deflection"),
        Example((*_PLASTIC, 262.5), 40, "elastic-plastic: Py·(1 − 1/(2μ))"),
        Example((*_SPRING, 201), "#NUM!"),
    ),
)


def _floor(alpha_i: Floats, beta_i: Floats, P_i: Floats, alpha: Any) -> Any:
    beams = filled({"alpha_i": alpha_i, "beta_i": beta_i, "P_i": P_i}, repeat_single=True)
    return r.floor_capacity(beams[0], beams[1], beams[2], alpha)


FLOOR_CAPACITY = CellFunction(
    "FLOOR_CAPACITY",
    "A floor's pseudo-static capacity, assembled from its beams by equating work",
    (
        Argument(
            "alpha_i",
            "Each beam's work factor: 0.5 for a uniform load, 1 for a point load",
            NUMBER_LINE,
        ),
        Argument("beta_i", "Each beam's deflection over the floor's", NUMBER_LINE),
        Argument(
            "P_i", "Each beam's pseudo-static load when the floor is at its limit", NUMBER_LINE
        ),
        Argument("alpha", "The floor's work factor: 0.25 for a uniform load", above_zero()),
    ),
    _floor,
    list_steps.FLOOR_CAPACITY,
    examples=(
        Example(([[0.5], [1]], [[1], [0.5]], [[200], [60]], 0.25), 520, "R Fig. 6"),
        Example(([[0.5], [1]], [[1], [0.5]], [[200], [-60]], 0.25), "#NUM!"),
    ),
)

_STRENGTHS = {"curve_low": "mean - sd", "curve_mean": "its mean", "curve_high": "mean + sd"}


def _nine(low: Floats, mean: Floats, high: Floats, u_limit: float, cov: float) -> Floats:
    curves = []
    for name, table in zip(_STRENGTHS, (low, mean, high), strict=True):
        points = two_columns(name, table, "u", "P")
        try:
            curves.append(PushDown(*points))
        except InputError as error:
            raise InputError(f"In {name}, {error}", error.code) from None
    return r.nine_capacities(curves, u_limit, cov)


SURFACE_POINTS = CellFunction(
    "SURFACE_POINTS",
    "The nine capacities that fix the response surface, from three push-down curves and the mean "
    "ductility limit",
    (
        *(
            Argument(name, f"Two columns, u and P, with the strength at {level}", NUMBER_TABLE)
            for name, level in _STRENGTHS.items()
        ),
        U_LIMIT,
        COV_DUCTILITY,
    ),
    _nine,
    examples=(
        Example(([[200, 380]], [[200, 400]], [[200, 420]], 100), 80.75, "linear springs"),
        Example(([[200, 380]], [[200, 400]], [[200, 420]], 200), "#NUM!"),
    ),
    spills=True,
)

SURFACE_FIT = CellFunction(
    "SURFACE_FIT",
    "The response surface's nine coefficients. Rows multiply 1, x1 and x1², and columns 1, x2 and "
    "x2², where x1 is strength and x2 ductility, each over its mean",
    (CAPACITIES, COV_STRENGTH, COV_DUCTILITY),
    r.fit_surface,
    examples=(
        Example(([[500] * 3] * 3,), 500, "a level surface", 1e-6),
        Example(([[500] * 3] * 2,), "#VALUE!"),
    ),
    spills=True,
)

SURFACE_LIMIT_STATE = CellFunction(
    "SURFACE_LIMIT_STATE",
    "The fitted capacity less the load, as text for BETA_FORM or PF_SIM. Its variables, each with "
    "mean 1, are strength, ductility, dead and live",
    (CAPACITIES, DEAD, LIVE, COV_STRENGTH, COV_DUCTILITY),
    column_loss.limit_state,
    examples=(Example((_PLANE, 0, 10), "#NUM!"),),
    spills=True,
)


def _failure(*values: Any) -> list[list[Any]]:
    result = column_loss.failure_given_loss(*values)
    form, sample = result.form, result.simulation
    failed = InputError(str(form.reason))

    def found(value: Any) -> Any:
        return value if form.converged else failed

    return [
        [found(form.pf), "P(F|D) by FORM"],
        [sample.pf, "P(F|D) by simulation"],
        [sample.standard_error, "Standard error of the simulation"],
        [found(form.beta), "β by FORM"],
        *(
            [found(x), f"Design point: {name} over its mean"]
            for name, x in form.design_point.items()
        ),
        [" ".join(result.warnings) or "None", "Warnings"],
    ]


PF_COLUMN_LOSS = CellFunction(
    "PF_COLUMN_LOSS",
    "The probability of failure given sudden column loss, P(F|D), by FORM and by simulation, as a "
    "table with the design point and warnings",
    (CAPACITIES, DEAD, LIVE, COV_STRENGTH, COV_DUCTILITY, COV_DEAD, COV_LIVE),
    _failure,
    examples=(
        Example(([[110] * 3] * 3, 100, 0), 0.158655254, "a level surface: Φ(−1)", 1e-6),
        Example((_PLANE, -1, 10), "#NUM!"),
        Example((_PLANE, 60, 10, None, None, 10), "#NUM!"),
    ),
    spills=True,
)


def _risk(hazard: Floats, damage: Floats, *columns: Floats | None) -> float:
    p_loss = r.damage_probability(
        *filled({"p_hazard": hazard, "p_damage": damage}, repeat_single=True)
    )
    names = ("share", "p_failure", "if_failure", "if_standing")
    given = {name: each for name, each in zip(names, columns, strict=True) if each is not None}
    return float(r.scenario_risk(p_loss, *filled(given, repeat_single=True)).sum())


RISK_COLUMN_LOSS = CellFunction(
    "RISK_COLUMN_LOSS",
    "Risk from sudden column loss, summed over hazards and scenarios, in the unit of the "
    "consequences and over the period of p_hazard",
    (
        Argument("p_hazard", "P(H) of each hazard, all over the same period", NUMBER_LINE),
        Argument(
            "p_damage", "P(D|H): the probability that each hazard removes a column", NUMBER_LINE
        ),
        Argument("share", "Each scenario's share of the columns; at most 1 in all", NUMBER_LINE),
        Argument("p_failure", "P(F|D) of each scenario", NUMBER_LINE),
        Argument(
            "if_failure", "Each scenario's cost, or deaths from NCOL, if it falls", NUMBER_LINE
        ),
        Argument("if_standing", "The same if it stands. Default: 0", NUMBER_LINE, optional=True),
    ),
    _risk,
    examples=(
        Example(([[2e-3], [20e-3], [2e-3]], 0.1, 38 / 42, 0.868, 1), 1.88e-3, "R Table 4", 1e-5),
        Example((0.024, 0.1, [[0.9], [0.2]], 0.5, 1), "#NUM!"),
    ),
)

FUNCTIONS = (
    *(PSEUDO_STATIC, PSEUDO_CAPACITY, PSEUDO_DEFLECTION, FLOOR_CAPACITY),
    *(SURFACE_POINTS, SURFACE_FIT, SURFACE_LIMIT_STATE, PF_COLUMN_LOSS, RISK_COLUMN_LOSS),
)
