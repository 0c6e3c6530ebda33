"""Members designed to the code"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from structrisk_xl.cells.function import CellFunction, Example, Step
from structrisk_xl.cells.functions.members.arguments import (
    ACTION,
    MATERIAL,
    MODE,
    TARGET,
    UTILISATION,
    VARIABLE_SHARE,
    YEARS,
)
from structrisk_xl.cells.functions.members.calibrated import BETA_UTIL, K_CONSTANT, K_RISK, RELIEF
from structrisk_xl.cells.functions.members.user_variables import VARIABLES, variable_rows
from structrisk_xl.errors import InputError
from structrisk_xl.members import achieved
from structrisk_xl.members.actions import action_moments, code_factor
from structrisk_xl.members.design_values import member_design
from structrisk_xl.members.generic import LIMIT_STATE, Members, code_limit, design_effect
from structrisk_xl.members.kinds import Action, Material, Mode, rows_for
from structrisk_xl.members.variables import BUILT_IN, Variables

NOTIONAL = (
    "These are notional reliabilities of a generic member: they rank members and set them against "
    "targets, and are not the chance that your member fails."
)
FULL_HOUSE = (
    "The imposed load is reduced to the time in use. If every use brings the full load, as a "
    "sold-out stand does, give BETA_MEMBER and UTIL_MAX years = 1."
)
ANY_SEASON = (
    "The relief on wind and snow takes the use to be no more likely in their season than at any "
    "other time."
)

_CODECAL = "JCSS CodeCal 2.0: mean for this kind, to the scatter over load shares"


def _table(v: Any) -> Variables:
    return v.variables or BUILT_IN


def _solver(solve: Callable[..., Any], failure: str) -> Callable[..., Any]:
    def compute(
        material: Any, mode: Any, given: Any, share: Any, action: Any, years: Any, variables: Any
    ) -> Any:
        members = Members(material, mode, share, action, years)
        result = solve(members, given, variables or BUILT_IN, strict=False)
        return np.where(np.isnan(result), np.array(InputError(failure), dtype=object), result)

    return compute


def _variable(role: str, meaning: str) -> Step:
    def describe(v: Any) -> str:
        rows = rows_for(Material(v.material), Mode(v.mode), Action(v.action))
        row = _table(v)[getattr(rows, role)]
        return f"{row.name}: {row.distribution}, mean {row.mean:g}, CoV {row.cov:g}"

    return Step(role, meaning, "", "See MEMBER_VARIABLES", describe)


def _moment(place: int) -> Callable[[Any], Any]:
    return lambda v: action_moments(Action(v.action), v.years, _table(v))[place]


_WORKING = (
    Step(
        "design_effect",
        "Design load effect Ed over Gk + Qk",
        "",
        "EN 1990 Eq. 6.10, or 6.10a and 6.10b where ξ is below 1",
        lambda v: design_effect(v.share, v.action, _table(v)),
    ),
    _variable("model_R", "Resistance model"),
    _variable("f_main", "Strength; a composite beam or column also has f_concrete"),
    _variable("model_E", "Load effect model"),
    _variable("weight", "Self-weight"),
    _variable("permanent", "Other permanent load"),
    _variable("model_Q", "Load model"),
    Step("action_mean", "Mean of the largest action in the period", "", "Gumbel", _moment(0), "Qk"),
    Step("action_sd", "Its standard deviation", "", "Gumbel", _moment(1), "Qk"),
    Step("limit_state", "Fails below 0", "", "JCSS CodeCal 2.0", lambda _: LIMIT_STATE),
)


def _cautions(v: Any) -> list[str]:
    if v.years >= 1:
        return [NOTIONAL]
    return [
        NOTIONAL,
        FULL_HOUSE if v.action == Action.IMPOSED else ANY_SEASON,
        "A structure that stands all year must also meet its code target with years = 1.",
    ]


# With no scatter in the models, the strength or the other permanent load, only the normal
# self-weight is left: β = (1.35/utilisation − 1)/0.1.
_ONLY_WEIGHT = [
    ["Name", "Mean", "CoV"],
    *([name, 1, 0] for name in ("f_steel", "model_steel_bending", "model_moment")),
    ["weight_steel", 1, 0.1],
    ["share_weight", 1, 0],
]

BETA_MEMBER = CellFunction(
    "BETA_MEMBER",
    "Reliability index that a member achieves at a utilisation Ed/Rd, per year by default. It is "
    "the notional value of a generic member designed to the Eurocodes, by FORM",
    (MATERIAL, MODE, UTILISATION, VARIABLE_SHARE, ACTION, YEARS, VARIABLES),
    _solver(achieved.achieved_beta, achieved.NOT_FOUND),
    (*_WORKING, Step("achieved_beta", "Achieved reliability index", "", "FORM")),
    (
        Example(("steel", "bending", 1, 0.55, None, 50), 3.94, _CODECAL, 0.15),
        Example(("C30/37", "bending", 1, 0.4, "wind", 50), 3.42, _CODECAL, 0.15),
        Example(("steel", "bending", 0.9, 0, None, None, _ONLY_WEIGHT), 5, "closed form", 1e-6),
        Example(("steel", "bending", 85, 0.4), "#NUM!"),
        Example(("timber", "bending", 1, 0.4), "#VALUE!"),
        Example(("steel", "bending", 1, None), "#VALUE!"),
    ),
    caution=_cautions,
)

UTIL_MAX = CellFunction(
    "UTIL_MAX",
    "Highest utilisation Ed/Rd at which a generic member still meets a target β. It is notional, "
    "and may be above 1: the code's own limit then governs",
    (MATERIAL, MODE, TARGET, VARIABLE_SHARE, ACTION, YEARS, VARIABLES),
    _solver(achieved.highest_utilisation, achieved.OUT_OF_REACH),
    (*_WORKING, Step("highest", "Highest utilisation: the least R/E at β", "", "Inverse FORM")),
    (
        Example(("steel", "bending", 5, 0, None, None, _ONLY_WEIGHT), 0.9, "closed form", 1e-6),
        Example(("steel", "bending", 3.94, 0.55, "imposed", 50), 1, _CODECAL, 0.04),
        Example(("steel", "torsion", 4.7, 0.4), "#VALUE!"),
        Example(("steel", "bending", 1e-5, 0.4), "#NUM!"),
    ),
    caution=_cautions,
)

UTIL_CODE = CellFunction(
    "UTIL_CODE",
    "The code's limit on the utilisation under the full action: 1, unless the structure stands "
    "for only part of the year, so that wind or snow may be reduced",
    (
        VARIABLE_SHARE,
        ACTION,
        replace(YEARS, help="Share of the year for which the structure stands. Default: 1"),
        VARIABLES,
    ),
    lambda share, action, years, variables: code_limit(share, action, years, variables or BUILT_IN),
    (
        Step(
            "action_factor",
            "Factor on the characteristic action",
            "",
            "See RETURN_PERIOD, WIND_FACTOR and SNOW_FACTOR",
            lambda v: code_factor(Action(v.action), v.years, _table(v)),
        ),
        Step("limit", "Ed under the full action over Ed under the reduced one", "", "EN 1990"),
    ),
    (
        Example((0.5, "wind"), 1, "EN 1990"),
        Example((1, "wind", 0.0057), 1 / 0.6, "T 5.2: wind falls by 40 %", 0.02),
        Example((1.5,), "#NUM!"),
    ),
)


def _factors(
    material: Any, mode: Any, beta: Any, share: Any, action: Any, years: Any, variables: Any
) -> list[list[Any]]:
    table = variables or BUILT_IN
    design = member_design(Members(material, mode, share, action, years), beta, table)
    return [
        ["Name", "Meaning", "α", "Value"],
        [
            "utilisation",
            "Highest utilisation Ed/Rd, with the code's factors",
            "",
            design.utilisation,
        ],
        ["γM", "Partial factor on the characteristic resistance", "", design.gamma_M],
        ["γG", "Partial factor on the permanent load", "", design.gamma_G],
        ["γQ", "Partial factor on the full variable action", "", design.gamma_Q],
        *(
            [name, f"Design value over characteristic: {_brief(table[name].meaning)}", alpha, value]
            for name, alpha, value in design.points
        ),
    ]


def _brief(meaning: str) -> str:
    """An action's design value is for the period asked for, not for the table's 50 years."""
    return (meaning[0].lower() + meaning[1:]).removesuffix(", 50-year maximum")


MEMBER_FACTORS = CellFunction(
    "MEMBER_FACTORS",
    "A table of the partial factors, sensitivities α and design values with which one generic "
    "member just meets a target β. They are notional, and hold for this member only",
    UTIL_MAX.arguments,
    _factors,
    examples=(
        Example(("concrete", "bending", 4.7, 0.3), "Name", "the header"),
        Example(("concrete", "bending", 0, 0.3), "#NUM!"),
    ),
    spills=True,
    caution=_cautions,
)

MEMBER_VARIABLES = CellFunction(
    "MEMBER_VARIABLES",
    "The table of random variables and partial factors behind BETA_MEMBER, with their sources. "
    "Copy it as values and edit it to make your own",
    (VARIABLES,),
    lambda variables: variable_rows(variables or BUILT_IN),
    examples=(
        Example((), "Name", "the header"),
        Example(([["Name", "Mean"], ["f_steel", 355]],), "#NUM!"),
    ),
    spills=True,
)

FUNCTIONS = (
    K_RISK,
    BETA_UTIL,
    RELIEF,
    K_CONSTANT,
    BETA_MEMBER,
    UTIL_MAX,
    UTIL_CODE,
    MEMBER_FACTORS,
    MEMBER_VARIABLES,
)
