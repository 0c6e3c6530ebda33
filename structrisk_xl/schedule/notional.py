"""The columns for the notional β of a generic member, found by FORM. They need Python.

They are information, unless the method is "notional". Then `AS_THE_BASIS` replaces some columns of
the calibrated method, which still serves any member that is not described fully enough for FORM.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.members import achieved
from structrisk_xl.members.generic import Members
from structrisk_xl.members.kinds import Action
from structrisk_xl.models.index import LIFETIME_YEARS
from structrisk_xl.schedule import remedy, utilisation, verdict
from structrisk_xl.schedule.records import BETA, WHOLE, Result, Rows, not_understood
from structrisk_xl.schedule.utilisation import CHECKS, Check, checked_note, step

VARIABLES = "member_variables"
"""The name of the table of variables in a workbook."""
_UNKNOWN_ACTION = not_understood("Action")
_CALIBRATED = {each.key: each for each in utilisation.RESULTS}


def _is_wanted(rows: Rows) -> bool:
    return rows.method == "notional" or rows.inputs.has(utilisation.ASKING)


def _is_described(rows: Rows) -> Bools:
    return rows.known("Material") & rows.known("Variable share") & ~_UNKNOWN_ACTION.holds(rows)


def _solved(
    rows: Rows,
    solve: Callable[..., Floats],
    modes: Floats,
    given: Floats,
    years: Floats,
    failure: str,
) -> Floats:
    """NaN where `given` is, or where the member is not described."""
    at = (rows["described"] == 1) & ~np.isnan(modes + given)
    action = rows.filled("Action", Action.IMPOSED)[at]
    members = Members(
        rows["Material"][at], modes[at], rows["Variable share"][at], action, years[at]
    )
    found = rows.full(np.nan)
    found[at] = solve(members, given[at], rows.variables, strict=False)
    if rows.method == "notional":
        rows.fail(at & np.isnan(found), "Utilisation", failure)
    return found


def _call(name: str, mode: str, given: str, years: str, otherwise: str = '""') -> str:
    call = f"{name}(Material,{mode},{given},Variable_share,Action,{years},{VARIABLES})"
    return f'IF(described*({mode}<>"")=1,{"kf_used*" * (name == "UTIL_MAX")}{call},{otherwise})'


def _beta(header: str, title: str, years: str, period: int = 1, help_text: str = "") -> Result:
    def value(rows: Rows) -> Floats:
        if years == "standing" and period == 1 and (rows[years] == rows["notional_years"]).all():
            return np.asarray(rows["beta_member"])
        used = np.minimum(rows["utilisation_used"] / rows["kf_used"], achieved.HIGHEST_UTILISATION)
        modes, span = utilisation.mode_codes(rows["mode_used"]), rows[years] * period
        return _solved(rows, achieved.achieved_beta, modes, used, span, achieved.NOT_FOUND)

    span = years if period == 1 else f"{period}*{years}"
    call = _call("BETA_MEMBER", "mode_used", "utilisation_used/kf_used", span)
    return step(
        header,
        title,
        f'IF(overload="","",{call})',
        value,
        unit="per year" if period == 1 else f"{period} years",
        number=BETA,
        help=help_text,
        exported=bool(help_text),
        exists=_is_wanted,
    )


_YEARS = step(
    "notional_years",
    "Share of the year for the notional β",
    'IF(Relief="no",standing,m_used)',
    lambda r: np.where(r["Relief"] == 0, r["standing"], r["m_used"]),
    number="0.0000",
    exists=_is_wanted,
)
INPUTS = NOTES = ()
RESULTS = (
    step(
        "described",
        "Described enough for FORM",
        f'IF(OR(Material="",Variable_share="",{_UNKNOWN_ACTION.formula}),0,1)',
        lambda r: _is_described(r) * 1.0,
        number=WHOLE,
        exists=_is_wanted,
    ),
    _YEARS,
    _beta(
        "beta_member",
        "Notional β in use",
        "notional_years",
        help_text="The notional β, under the action for the time in use",
    ),
    _beta(
        "beta_standing",
        "Notional β standing",
        "standing",
        help_text="The notional β, under the action for the time that the structure stands",
    ),
    step(
        "beta_for_code",
        "Your own β, or the notional one standing",
        'IF(Beta<>"",Beta,beta_standing)',
        lambda r: r.filled("Beta", r["beta_standing"]),
        unit="per year",
        number=BETA,
        exists=_is_wanted,
    ),
)


def _highest(rows: Rows, target: str, years: str, modes: Floats, where: Bools) -> Floats:
    beta, solve = np.where(where, rows[target], np.nan), achieved.highest_utilisation
    found = _solved(rows, solve, modes, beta, rows[years], achieved.OUT_OF_REACH)
    return np.asarray(found * rows["kf_used"])


def _risk_limit(rows: Rows, modes: Floats, where: Bools) -> Floats:
    by_form = _highest(rows, "beta_t", "notional_years", modes, where)
    return np.where(np.isnan(by_form), utilisation.risk_limit(rows, modes, where), by_form)


def _risk_limit_formula(mode: str) -> str:
    return _call("UTIL_MAX", mode, "beta_t", "notional_years", utilisation.risk_limit_formula(mode))


def _aim(check: Check, rows: Rows) -> Floats:
    return _highest(rows, "beta_code", "standing", check.modes(rows), check.applies.holds(rows))


AS_THE_BASIS = (
    replace(_CALIBRATED["kf_used"], formula='IF(kF<>"",kF,1)', value=lambda r: r.filled("kF", 1)),
    *utilisation.risk_limits((_risk_limit, _risk_limit_formula)),
    *(
        step(
            f"aim_{check.name}",
            f"Limit for the code's β, {check.name}",
            f"IF({check.applies.formula},"
            f'{_call("UTIL_MAX", check.mode_formula, "beta_code", "standing")},"")',
            partial(_aim, check),
            needs=check.needs,
        )
        for check in CHECKS
    ),
    verdict.OVER_AIM,
    replace(
        _CALIBRATED["k_risk"],
        shown="never",
        formula=f"K_RISK(beta_t,{utilisation.member_formula('mode_used')})",
        value=lambda r: (
            r["kf_used"]
            * r["relief_used"]
            / utilisation.risk_limit(r, utilisation.mode_codes(r["mode_used"]), r.known("beta_t"))
        ),
    ),
    replace(remedy.TO_FILL, exists=lambda _: False),
    *(replace(each, shown="always") for each in RESULTS if each.exported),
    _beta("beta_lifetime", "Notional β", "standing", LIFETIME_YEARS),
    replace(
        verdict.BETA_FOR_TARGET,
        formula='IF(Beta<>"",Beta,IF(beta_member="",beta_implied,beta_member))',
        value=lambda r: r.filled("Beta", r.filled("beta_member", r["beta_implied"])),
    ),
)
NOTES_AS_THE_BASIS = (
    checked_note(
        "not_described",
        "A notional β needs Material, Mode and Variable share, so the calibrated limit is used.",
        'beta_member=""',
        lambda r: r.blank("beta_member"),
    ),
    checked_note(
        "in_use",
        "The action is reduced to the time in use, whatever the season. Relief no declines that.",
        'AND(beta_member<>"",notional_years<standing)',
        lambda r: r.known("beta_member") & (r["notional_years"] < r["standing"]),
    ),
)
