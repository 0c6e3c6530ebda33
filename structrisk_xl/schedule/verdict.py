"""The columns that hold a member's utilisation or its achieved β against its targets."""

from typing import Any

import numpy as np

from structrisk_xl.arrays import Objects
from structrisk_xl.cells.functions.members import arguments
from structrisk_xl.cells.rules import Choice, Number, between
from structrisk_xl.models import index
from structrisk_xl.models.temporary import DAYS_A_YEAR
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.records import (
    BETA,
    PROBABILITY,
    Condition,
    Input,
    NumberOrWord,
    Result,
    Rows,
    words_at,
)

# The accuracy of a notional β, so that a member set to its highest utilisation passes.
ROUNDING = 1e-6
_ASKED = Condition(
    'Utilisation&Variable_share<>""',
    lambda r: ~r.blank("Utilisation") | ~r.blank("Variable share"),
)
_DAYS = NumberOrWord(
    Number(
        "above 0 and at most 366 days a year", lambda x: (x > 0) & (x <= 366), "AND(x>0,x<=366)"
    ),
    Choice(
        {DAYS_A_YEAR: ("all year", "always", "permanent", "permanently"), 0: ("once", "in use")},
        'a number of days, "all year" or "once"',
    ),
)


def _input(header: str, title: str, rule: Any, unit: str = "", **look: Any) -> Input:
    return Input(header, title, unit, rule=rule, used=_ASKED, **look)


INPUTS = (
    Input("Beta", "Achieved β", "per year", rule=between(-4, 20), width=9.5, number=BETA),
    _input("Material", "Material", arguments.MATERIAL.rule, width=10),
    _input("Mode", "Failure mode", arguments.MODE.rule, width=12),
    _input("Utilisation", "Ed/Rd", arguments.UTILISATION.rule, width=10, number=BETA),
    _input("Variable share", "Variable share of load", arguments.VARIABLE_SHARE.rule, number=BETA),
    _input("Action", "Variable action", arguments.ACTION.rule, width=9),
    _input("Days standing", "Time standing", _DAYS, "days a year", width=9),
)


def _checks(rows: Rows) -> Any:
    from structrisk_xl.schedule.utilisation import check_members

    beta_t, m = np.full((2, rows.inputs.size), np.nan)
    beta_t[rows.good], m[rows.good] = rows["beta_t"], rows["m_used"]
    checks = check_members(rows.inputs.table, beta_t, m, rows.variables)
    if checks is not None:
        own = ~np.isnan(rows.inputs["Beta"] + checks.beta)
        for where, text in (*checks.notes, (own, "Your own Beta is used, not the notional one.")):
            rows.inputs.add_notes(np.where(where, text, "").astype(object))
        unsolved = rows.good & (checks.errors != "")
        for row in np.flatnonzero(unsolved):
            rows.inputs.fail(row, "Utilisation", checks.errors[row])
    return checks


def _notional(header: str, title: str, field: str, formula: str, **look: Any) -> Result:
    def value(rows: Rows) -> Any:
        checks = rows.once(_checks)
        return np.full(rows.size, np.nan) if checks is None else rows.take(getattr(checks, field))

    return Result(
        header,
        title,
        formula=formula if header == "standing" else f'IF(standing="","",{formula})',
        value=value,
        exists=lambda rows: rows.once(_checks) is not None,
        **{"number": BETA, "width": 9.5, "exported": True, **look},
    )


def _beta(years: str) -> str:
    call = f"BETA_MEMBER(Material,Mode,Utilisation,Variable_share,Action,{years},member_variables)"
    return f'IF(Utilisation="","",{call})'


def _verdict(rows: Rows) -> Objects:
    meets_risk = rows["beta_for_target"] >= rows["beta_t"] - ROUNDING
    meets_code = rows["beta_for_code"] >= rows["beta_code"] - ROUNDING
    verdicts = ("", wording.NEITHER, wording.CODE_ONLY, wording.RISK_ONLY, wording.PASS)
    verdict = words_at(verdicts, rows.known("beta_for_target") * (1 + meets_code + 2 * meets_risk))
    verdict[rows["Utilisation"] > rows.filled("utilisation_code", 1) + ROUNDING] = (
        wording.OVERWORKED
    )
    return verdict


_MEETS_CODE = f"beta_for_code>=beta_code-{ROUNDING:G}"
RESULTS = (
    Result(
        "verdict",
        "Verdict on achieved β",
        width=16,
        formula=f'IF(N(Utilisation)>IF(utilisation_code="",1,utilisation_code)+{ROUNDING:G},'
        f'"{wording.OVERWORKED}",IF(beta_for_code="","",IF(beta_for_target>=beta_t-{ROUNDING:G},'
        f'IF({_MEETS_CODE},"{wording.PASS}","{wording.RISK_ONLY}"),'
        f'IF({_MEETS_CODE},"{wording.CODE_ONLY}","{wording.NEITHER}"))))',
        value=_verdict,
        exported=True,
    ),
    _notional(
        "standing",
        "Share standing",
        "standing",
        'IF(OR(Material="",Mode="",Variable_share=""),"",IF(Days_standing="",1,'
        f"MIN(1,MAX(m_used,Days_standing/{DAYS_A_YEAR}))))",
        number="0.0000",
        shown="never",
        exported=False,
    ),
    _notional("beta_member", "Notional β in use", "beta", _beta("m_used"), unit="per year"),
    _notional(
        "beta_standing", "Notional β standing", "beta_standing", _beta("standing"), unit="per year"
    ),
    _notional(
        "utilisation_max",
        "Ed/Rd that meets target β",
        "highest",
        "UTIL_MAX(Material,Mode,beta_t,Variable_share,Action,m_used,member_variables)",
    ),
    _notional(
        "utilisation_code",
        "Ed/Rd that the code allows",
        "code_limit",
        "UTIL_CODE(Variable_share,Action,standing,member_variables)",
    ),
    _notional(
        "utilisation_limit",
        "Lower of the two",
        "governing",
        "MIN(utilisation_max,utilisation_code)",
    ),
    *(
        Result(
            f"beta_for_{aim}",
            f"β to meet the {aim}",
            "per year",
            number=BETA,
            shown="never",
            formula=f'IF(Beta<>"",Beta,{notional})',
            value=lambda r, notional=notional: r.filled("Beta", r[notional]),  # type: ignore[misc]
        )
        for aim, notional in (("target", "beta_member"), ("code", "beta_standing"))
    ),
    Result(
        "pf_used",
        "Achieved pf, or else the target",
        "per year",
        width=10,
        number=PROBABILITY,
        shown="never",
        formula='IF(beta_for_target="",pf_t,NORM.S.DIST(-beta_for_target,TRUE))',
        value=lambda r: np.where(
            r.known("beta_for_target"),
            index.pf_from_beta(r.filled("beta_for_target", 0)),
            r["pf_t"],
        ),
    ),
    Result(
        "risk",
        "Risk",
        "deaths a year",
        number=PROBABILITY,
        shown="never",
        formula="pf_used*ncol",
        value=lambda r: r["pf_used"] * r["ncol"],
    ),
)
NOTES = ()
