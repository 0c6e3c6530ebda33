"""The columns that hold a member's utilisation, or its own β, against its limit and targets."""

from typing import Any

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Objects
from structrisk_xl.cells.rules import Choice, between
from structrisk_xl.members import risk_factor
from structrisk_xl.members.achieved import HIGHEST_UTILISATION
from structrisk_xl.models import index
from structrisk_xl.reading.vocabulary import NOT_DESIGNED, OVERSTRESSED, STATUS
from structrisk_xl.schedule import utilisation, wording
from structrisk_xl.schedule.records import (
    BETA,
    PROBABILITY,
    WHOLE,
    Condition,
    Input,
    Result,
    Rows,
    first_case,
    words_at,
)
from structrisk_xl.schedule.targets import EXISTING
from structrisk_xl.schedule.utilisation import CHECKED, CHECKS, SLACK, Check, step

INPUTS = (
    Input(
        STATUS,
        "Design status",
        rule=Choice(
            {1: (OVERSTRESSED, "O/S"), 2: (NOT_DESIGNED,)},
            f'blank, "{OVERSTRESSED}" or "{NOT_DESIGNED}"',
        ),
        width=13,
        help="What the design program says, if not a ratio. Neither word can give a pass",
        needs=utilisation.ASKING,
    ),
    Input(
        "Beta",
        "Your own β",
        "per year",
        rule=between(-4, 20),
        number=BETA,
        help="The β from an analysis of your own. It is held against both targets, in place of the "
        "limit from the risk",
    ),
)
IS_OVERSTRESSED = Condition(f'Design_status="{OVERSTRESSED}"', lambda r: r[STATUS] == 1)
_NOT_DESIGNED = Condition(f'Design_status="{NOT_DESIGNED}"', lambda r: r[STATUS] == 2)


def set_aside_huge_ratios(inputs: Any) -> None:
    """A design program may print 999 for an overstressed member. That is no slip of the user's."""
    for header in utilisation.UTILISATIONS:
        if field := inputs.table.fields.get(header):
            huge = IS_OVERSTRESSED.holds(inputs) & (field.numbers() > HIGHEST_UTILISATION)
            inputs.overrule(header, huge, np.nan)
            note = f"{header} is given as more than {HIGHEST_UTILISATION}."
            inputs.add_notes(words_at(("", note), huge.astype(int)))


def _exceeding(header: str, title: str, limit: str) -> Result:
    """1 where any check is over its `limit`, a key in which {} stands for the check's name."""

    def over(check: Check, rows: Rows) -> Bools:
        allowed = utilisation.rounded_down(rows[limit.format(check.name)])
        return np.asarray(rows[check.header] > allowed * (1 + SLACK))

    def formula(check: Check) -> str:
        key = limit.format(check.name)
        allowed = f"{utilisation.rounded_down_formula(key)}*(1+{SLACK:G})"
        return f'IF({check.key}="",FALSE,IF({key}="",FALSE,{check.key}>{allowed}))'

    return step(
        header,
        title,
        f"IF(OR({','.join(map(formula, CHECKS))}),1,0)",
        lambda r: np.any([over(check, r) for check in CHECKS], axis=0) * 1.0,
        number=WHOLE,
    )


OVER_AIM = _exceeding("over_aim", "Short of the code's β", "aim_{}")


def _verdict(rows: Rows) -> Objects:
    own, beta = rows.known("Beta"), rows["Beta"]
    short_of_risk = np.where(own, beta < rows["beta_t"], rows["over_risk"] == 1)
    short_of_code = np.where(own, beta < rows["beta_code"], rows["over_aim"] == 1)
    over_code = rows["over_code"] == 1
    excused = EXISTING.holds(rows) & ~short_of_risk
    cases = {
        wording.OVERWORKED: IS_OVERSTRESSED.holds(rows) | (over_code & ~excused),
        wording.NEITHER: short_of_risk & short_of_code,
        wording.CODE_ONLY: short_of_risk,
        wording.RISK_ONLY: short_of_code | over_code,
        wording.NOT_CHECKED: _NOT_DESIGNED.holds(rows),
        wording.PASS: own | CHECKED.holds(rows),
    }
    return first_case(cases)


_SHORT_OF_RISK = 'IF(Beta="",over_risk=1,Beta<beta_t)'
_SHORT_OF_CODE = 'IF(Beta="",over_aim=1,Beta<beta_code)'
VERDICT = Result(
    "verdict",
    "Verdict",
    width=21,
    help="`pass`, or `fail:` and why. It is empty for a member with no utilisation or Beta, and "
    "`not checked` for one that was not designed",
    formula=f"IF(OR({IS_OVERSTRESSED.formula},AND(over_code=1,"
    f'OR(NOT({EXISTING.formula}),{_SHORT_OF_RISK}))),"{wording.OVERWORKED}",'
    f'IF({_SHORT_OF_RISK},IF({_SHORT_OF_CODE},"{wording.NEITHER}","{wording.CODE_ONLY}"),'
    f'IF(OR({_SHORT_OF_CODE},over_code=1),"{wording.RISK_ONLY}",'
    f'IF({_NOT_DESIGNED.formula},"{wording.NOT_CHECKED}",'
    f'IF(Beta&overload="","","{wording.PASS}")))))',
    value=_verdict,
    exported=True,
)


def _implied_beta(rows: Rows) -> Floats:
    beta, at = rows.full(np.nan), CHECKED.holds(rows)
    member = utilisation.described(rows, utilisation.mode_codes(rows["mode_used"]), at)
    reduced = (rows["utilisation_used"] / rows["relief_used"])[at]
    beta[at] = risk_factor.implied_beta(reduced, *member, rows["kf_used"][at])
    return beta


def _pf_used(rows: Rows) -> Floats:
    pf, known = rows["pf_t"].copy(), rows.known("beta_for_target")
    pf[known] = index.pf_from_beta(rows["beta_for_target"][known])
    return np.asarray(pf)


BETA_FOR_TARGET = Result(
    "beta_for_target",
    "Achieved β",
    "per year",
    width=10,
    number=BETA,
    shown="never",
    formula='IF(Beta<>"",Beta,beta_implied)',
    value=lambda r: r.filled("Beta", r["beta_implied"]),
)
RESULTS = (
    _exceeding("over_code", "Over the code's limit", "utilisation_code"),
    _exceeding("over_risk", "Over the limit from the risk", "max_{}"),
    VERDICT,
    step(
        "beta_implied",
        "β that the utilisation implies",
        'IF(overload="","",BETA_UTIL(utilisation_used/relief_used,'
        f"{utilisation.member_formula('mode_used')},kf_used))",
        _implied_beta,
        unit="per year",
        number=BETA,
    ),
    BETA_FOR_TARGET,
    Result(
        "pf_used",
        "Achieved pf, or else the target",
        "per year",
        width=10,
        number=PROBABILITY,
        shown="never",
        formula='IF(beta_for_target="",pf_t,NORM.S.DIST(-beta_for_target,TRUE))',
        value=_pf_used,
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
