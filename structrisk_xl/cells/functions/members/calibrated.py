"""The functions of the calibrated method. They are closed-form, so a workbook holds them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from structrisk_xl.cells.formulas import substitute
from structrisk_xl.cells.function import CellFunction, Example, Step
from structrisk_xl.cells.functions.members.arguments import (
    ANY_ACTION,
    ANY_MATERIAL,
    ANY_MODE,
    ANY_SHARE,
    K_F,
    TARGET,
    UTILISATION,
    YEARS,
)
from structrisk_xl.cells.functions.members.user_variables import VARIABLES
from structrisk_xl.cells.functions.temporary import RETURN_PERIOD, SNOW_FACTOR, WIND_FACTOR
from structrisk_xl.cells.names import nearest
from structrisk_xl.cells.rules import Argument, Whole
from structrisk_xl.errors import InputError
from structrisk_xl.members import risk_factor as risk
from structrisk_xl.members.achieved import LOWEST_UTILISATION
from structrisk_xl.members.actions import period_for
from structrisk_xl.members.kinds import Action, Material, Mode
from structrisk_xl.members.risk_fit import FROM_VARIABLES, own_constants
from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.models import temporary

CALIBRATED = (
    "Design to the code is taken to give the code's β of 4.7 per year. K is the extra resistance "
    "that raises β from there to the target. The method is our decision."
)
RELIEF_EDITION = (
    "The relief on wind and snow is that of EN 1991-1-6:2005. One report has it that the 2026 "
    "edition drops it."
)
_OURS = "Our decision"


def _among(pick: str, terms: Iterable[object]) -> str:
    names = [str(term) for term in terms]
    return names[0] if len(names) == 1 else f"{pick}({','.join(names)})"


def _scatter(pick: str) -> str:
    """One entry for each material and mode, where the last of each stands for "not known"."""
    materials = [*([each] for each in Material), list(Material)]
    modes = [*([each] for each in Mode), list(Mode)]
    entries = (
        _among(pick, (risk.SCATTER[material, mode] for material in these for mode in those))
        for these in materials
        for those in modes
    )
    return f"CHOOSE({len(modes)}*material+mode+1,{','.join(entries)})"


def _action_scatter() -> str:
    terms = [
        f"{c}*{q}*chi/(1-chi+{q}*chi)"
        for c, q in zip(risk.ACTION_SCATTER, risk.ACTION_WEIGHT, strict=True)
    ]
    worst = f"IF(delta<0,{_among('MIN', terms)},{_among('MAX', terms)})"
    return f"CHOOSE(action+1,{','.join(terms)},{worst})"


_SENSITIVITY = (
    Step(
        "V",
        "Scatter of the resistance and the analysis; the least favourable where not known",
        f"IF(delta<0,{_scatter('MIN')},{_scatter('MAX')})",
        _OURS,
        lambda v: risk.member_scatter(v.delta, v.material, v.mode),
    ),
    Step(
        "chi",
        "Variable share; the least favourable where not known",
        'IF(share="",IF(delta<0,0,1),share)',
        _OURS,
        lambda v: risk.share_taken(v.delta, v.share),
    ),
    Step(
        "cw",
        "Scatter of the variable action, c, times its weight, w",
        _action_scatter(),
        _OURS,
        lambda v: risk.action_scatter(v.delta, v.share, v.action),
    ),
    Step(
        "s",
        "Sensitivity of the resistance to β",
        "SQRT(V^2+cw^2)",
        _OURS,
        lambda v: risk.sensitivity(v.delta, v.material, v.mode, v.share, v.action),
    ),
)
_MEMBER = (ANY_MATERIAL, ANY_MODE, ANY_SHARE, ANY_ACTION)
_BY_HAND = "closed form"

K_RISK = CellFunction(
    "K_RISK",
    "Risk factor K: the resistance that a target β asks for, over the code's. The limit on the "
    "utilisation is kF/K. What is left blank takes its least favourable value",
    (replace(TARGET, name="beta_t", help="Target reliability index per year"), *_MEMBER),
    risk.risk_factor,
    (
        Step(
            "delta",
            "Target less the code's β",
            f"beta_t-{risk.REFERENCE_BETA}",
            _OURS,
            lambda v: v.beta_t - risk.REFERENCE_BETA(),
        ),
        *_SENSITIVITY,
        Step("K", "Risk factor", "EXP(s*delta)", _OURS),
    ),
    (
        Example((4.86, "concrete", "compression", 0.28, "imposed"), 1.039, _BY_HAND, 5e-4),
        Example((4.59, "precast", "shear", 0.3, "crowd"), 0.965, _BY_HAND, 5e-4),
        Example((5.8, "steel", "bending", 0.6, "wind"), 1.41, _BY_HAND, 5e-4),
        Example((4.86, "C30/37", "compression", 0.28, "imposed"), 1.039, _BY_HAND, 5e-4),
        Example((5.8, "S355 J2", "bending", 0.6, "wind"), 1.41, _BY_HAND, 5e-4),
        Example((4.86,), 1.092, _BY_HAND, 5e-4),
        Example((4.86, "masonry", "tension"), 1.092, _BY_HAND, 5e-4),
        Example((3.7,), 0.885, _BY_HAND, 5e-4),
        Example((4.86, "steal"), "#VALUE!"),
        Example((4.86, "steel", "bending", 40), "#NUM!"),
    ),
    caution=lambda _: (CALIBRATED,),
)

BETA_UTIL = CellFunction(
    "BETA_UTIL",
    "Reliability index per year that a utilisation implies: the target for which it would be "
    "exactly at the limit kF/K. What is left blank takes its least favourable value",
    (UTILISATION, *_MEMBER, K_F),
    risk.implied_beta,
    (
        Step(
            "delta",
            "Logarithm of the reserve of resistance",
            f"LN(kF/MAX(utilisation,{LOWEST_UTILISATION}))",
            _OURS,
            lambda v: risk.reserve(v.utilisation, v.kF),
        ),
        *_SENSITIVITY,
        Step("implied", "Implied β", f"{risk.REFERENCE_BETA}+delta/s", _OURS, unit="per year"),
    ),
    (
        Example((1 / 1.41, "steel", "bending", 0.6, "wind"), 5.8, _BY_HAND, 2e-3),
        Example((1.1, None, None, None, None, 1.1), 4.7, _BY_HAND),
        Example((85,), "#NUM!"),
    ),
    caution=lambda _: (CALIBRATED,),
)


def _constant_named(name: str, rows: list[list[Any]]) -> str:
    key = str(rows[0][0]).strip()
    if key not in FROM_VARIABLES:
        meant = nearest(key, FROM_VARIABLES) or "krisk_c_snow"
        raise InputError(f"{name} must be a constant of K_RISK, such as {meant}", "#VALUE!")
    return key


K_CONSTANT = CellFunction(
    "K_CONSTANT",
    "One of the constants of K_RISK and RELIEF, for your own variables. A workbook's Constants "
    "sheet uses it to fit c and q again",
    (
        Argument("name", 'Its name in quotes, such as "krisk_c_snow"', Whole(_constant_named)),
        VARIABLES,
    ),
    lambda name, variables: own_constants(variables or BUILT_IN).get(
        name, FROM_VARIABLES[name].built_in
    ),
    examples=(
        Example(("krisk_V_steel_shear", [["Name", "CoV"], ["f_steel", 0.1]]), 0.15, _BY_HAND),
        Example(("krisk_c_rain",), "#VALUE!"),
    ),
)


def _inlined(function: CellFunction, **arguments: str) -> str:
    """A function's working as one formula."""
    for step in function.steps:
        arguments[step.symbol] = f"({substitute(step.formula, arguments)})"
    return arguments[function.steps[-1].symbol]


def _design_effect(factor: str) -> str:
    names = risk.LOAD_FACTORS
    dead, live = f"{names['gamma_G']}*(1-chi)", f"{names['gamma_Q']}*chi{factor}"
    psi0 = f"IF(action={Action.SNOW:d},{names['psi0_snow']},{names['psi0_wind']})"
    return f"MAX({dead}+{psi0}*{live},{names['xi']}*{dead}+{live})"


# The allowance keeps 3/365 of a year from being rounded to more than 3 days.
_DAYS = f"(years*{temporary.DAYS_A_YEAR}*(1-1E-12))"
_SNOW = _inlined(
    SNOW_FACTOR, period=f"MAX(period,{temporary.SHORTEST_SNOW_PERIOD})", V=str(risk.SNOW_COV)
)

RELIEF = CellFunction(
    "RELIEF",
    "Factor on a limit for wind or snow that acts for only part of the year: Ed under the full "
    "action over Ed under the reduced one. It is 1 for an imposed load, or where a cell is blank",
    (
        replace(
            YEARS,
            help="Share of the year for which the structure is in use, or stands",
            optional=False,
            default=None,
        ),
        ANY_SHARE,
        ANY_ACTION,
    ),
    risk.relief,
    (
        Step(
            "period",
            "Return period",
            substitute(RETURN_PERIOD.steps[0].formula, {"days": _DAYS}),
            RETURN_PERIOD.steps[0].source,
            lambda v: period_for(v.years),
            "years",
        ),
        Step(
            "factor",
            "Factor on the characteristic action",
            f"IF(years>=1,1,CHOOSE(action+1,1,{_SNOW},{_inlined(WIND_FACTOR)},1))",
            "EN 1991-1-3 Eq. D.1; EN 1991-1-4 Eq. 4.2",
            lambda v: risk.relieved_action(v.years, v.action),
        ),
        Step(
            "chi",
            "Variable share; 0 where not known",
            'IF(share="",0,share)',
            _OURS,
            lambda v: risk.share_taken(-1, v.share),
        ),
        Step(
            "relief_factor",
            "Ed under the full action over Ed under the reduced one",
            f"{_design_effect('')}/{_design_effect('*factor')}",
            "EN 1990 Eq. 6.10, or 6.10a and 6.10b",
        ),
    ),
    (
        Example((0.0057, 1, "wind"), 1 / 0.6, "T 5.2: wind falls by 40 %", 0.02),
        Example((1, 0.5, "snow"), 1, "EN 1990"),
        Example((0.0057, 0.5, "crowd"), 1, "EN 1991-1-6"),
        Example((0.0057,), 1, _OURS),
        Example((0,), "#NUM!"),
    ),
    caution=lambda _: (RELIEF_EDITION,),
)
