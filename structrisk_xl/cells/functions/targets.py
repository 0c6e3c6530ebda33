"""Target reliability"""

from dataclasses import replace
from typing import Any

import numpy as np

from structrisk_xl.arrays import require
from structrisk_xl.cells.arguments import ACOL, BASIS, CC, USE_SHARE
from structrisk_xl.cells.function import CellFunction, Example, Step
from structrisk_xl.cells.rules import Argument, Number, above_zero, between
from structrisk_xl.models import index, targets
from structrisk_xl.models.classes import choose
from structrisk_xl.models.constants import Constant, choose_formula

_RECONSTRUCTED = "Our decision: reconstructed from T Eq. 6 to 9"


def _of_curve(symbol: str, meaning: str, constants: list[Constant], source: str) -> Step:
    def value(v: Any) -> Any:
        return choose(targets.curve_number(v.CC, v.basis), constants)

    return Step(symbol, meaning, choose_formula("curve", constants), source, value)


_TARGET_PF = (
    Step(
        "curve",
        "Curve: 1 to 3 for CC2 at 5 %, mean, 95 %; 4 to 6 for CC3",
        "basis+IF(CC=3,3,0)",
        "T 3.3. Our decision: CC1 as CC2",
        lambda v: targets.curve_number(v.CC, v.basis),
    ),
    replace(
        _of_curve("pf_one", "Target for one person's risk", targets.INDIVIDUAL_PF, "T Table I"),
        unit="per year",
    ),
    _of_curve("factor", "Factor c of the curve", targets.CURVE_FACTOR, _RECONSTRUCTED),
    _of_curve("exponent", "Exponent k of the curve", targets.CURVE_EXPONENT, _RECONSTRUCTED),
    Step(
        "reduction",
        "Reduction for the risk to groups",
        "MIN(1,factor*Acol^(-exponent))",
        "Our decision: this form, fitted to T Eq. 6 to 9",
        lambda v: targets.group_reduction(v.Acol, targets.curve_number(v.CC, v.basis)),
    ),
    Step(
        "target_pf",
        "Target failure probability",
        "m*pf_one*reduction",
        "T Eq. 14",
        lambda v: targets.target_pf(v.Acol, v.CC, v.m, v.basis),
        "per year",
    ),
)


def _cautions(v: Any) -> list[str]:
    notes = ["A lower risk-based target never sets aside the code's: see BETA_CODE."]
    if v.CC == 1:
        notes.append("The paper has no CC1 curve. We use that of CC2, which is on the safe side.")
    if not targets.FIT_FROM() <= v.Acol <= targets.FIT_TO():
        notes.append("Acol is outside the fitted 1 to 10,000 m². We go on along the curve.")
    if v.m < 1:
        notes.append(
            "This target goes with the actions for the time in use. A structure that stands all "
            "year must also meet its code target under the full actions."
        )
    return notes


BETA_T = CellFunction(
    "BETA_T",
    "Risk-based target reliability index per year, for permanent or temporary use. The curve is "
    "our reconstruction of the paper's figures. It never sets aside a higher code target",
    (ACOL, CC, USE_SHARE, BASIS),
    targets.target_beta,
    (
        *_TARGET_PF,
        Step(
            "target_beta",
            "Target reliability index",
            "-NORM.S.INV(target_pf)",
            "EN 1990 Annex C",
            unit="per year",
        ),
    ),
    (
        Example((300, "CC2"), 4.7, "T 5.3, Alinghi Base", 0.05),
        Example((300, 2, 0.1, "design"), 5.2, "T 5.3, Alinghi Base", 0.05),
        Example((580, "cc 3", None, "assessment"), 4.9, "T 5.2, Chapín stadium", 0.05),
        Example(("580", "CC3", 0.0057, "95%"), 5.8, "T 5.2, Chapín stadium", 0.05),
        Example((1, "CC1"), 4.264890793922825, "T Table I: −Φ⁻¹(1E-05)"),
        Example((0, "CC2"), "#NUM!"),
        Example((300, None), "#VALUE!"),
        Example((300, "CC2", 0), "#NUM!"),
        Example((300, "CC2", 1, 50), "#VALUE!"),
        Example(("1,234", "CC2"), "#VALUE!"),
    ),
    caution=_cautions,
)

PF_T = CellFunction(
    "PF_T",
    "Risk-based target failure probability per year: BETA_T as a probability. The curve is our "
    "reconstruction of the paper's figures",
    BETA_T.arguments,
    targets.target_pf,
    _TARGET_PF,
    (
        Example((1, "CC2"), 1e-5, "T Table I", 1e-14),
        Example((1, "CC3", 0.5, 5), 1e-7, "T Table I and Eq. 14", 1e-16),
        Example((300, "CC2", 1.5), "#NUM!"),
    ),
    caution=_cautions,
)

BETA_CODE = CellFunction(
    "BETA_CODE",
    "EN 1990 target reliability index for a building's class, per year or per 50 years",
    (
        replace(CC, help='The building\'s class in EN 1990: "CC1", "CC2" or "CC3", or 1, 2, 3'),
        Argument(
            "years",
            "Reference period: 1 (default) or 50",
            Number(
                "1 or 50 (BETA_PERIOD converts to other periods)",
                lambda x: (x == 1) | (x == index.LIFETIME_YEARS),
                f"OR(x=1,x={index.LIFETIME_YEARS})",
            ),
            "years",
            optional=True,
            default=1.0,
        ),
    ),
    index.code_beta,
    (
        Step(
            "code_beta",
            "Target reliability index of the code",
            f"IF(years=1,{choose_formula('CC', index.CODE_BETA[1])},"
            f"{choose_formula('CC', index.CODE_BETA[index.LIFETIME_YEARS])})",
            "EN 1990 Table B2",
        ),
    ),
    (
        Example(("CC2",), 4.7, "EN 1990"),
        Example((3, 50), 4.3, "EN 1990"),
        Example(("CC2", 10), "#NUM!"),
    ),
)

BETA = Argument("beta", "Reliability index over from_years", between(-30, 30))
# A spreadsheet has neither log1p nor expm1; below this size three terms of the series serve.
_SMALL = "1E-5"
# Below this, EXP gives 0 in a spreadsheet.
_LEAST_LOG = -700


def _beta_period(beta: Any, from_years: Any, to_years: Any) -> Any:
    survives = index.log_survival(beta, from_years, to_years) >= _LEAST_LOG
    require("to_years", np.asarray(to_years), survives, "short enough that failure is not certain")
    return index.beta_for_period(beta, from_years, to_years)


BETA_PERIOD = CellFunction(
    "BETA_PERIOD",
    "A reliability index over another reference period, taking the years as independent",
    (
        BETA,
        Argument("from_years", "The period that beta is for", above_zero("years"), "years"),
        Argument("to_years", "The period wanted", above_zero("years"), "years"),
    ),
    _beta_period,
    (
        Step(
            "pf_from",
            "Failure probability over the first period",
            "NORM.S.DIST(-beta,TRUE)",
            "EN 1990 Annex C",
            lambda v: index.pf_from_beta(v.beta),
        ),
        Step(
            "ln_safe",
            "Logarithm of the chance of survival over the new period",
            f"to_years/from_years*IF(pf_from<{_SMALL},-(pf_from+pf_from^2/2+pf_from^3/3),"
            "LN(NORM.S.DIST(beta,TRUE)))",
            "EN 1990 Annex C",
            lambda v: index.log_survival(v.beta, v.from_years, v.to_years),
        ),
        Step(
            "pf_to",
            "Failure probability over the new period",
            f"IF(ln_safe>-{_SMALL},-(ln_safe+ln_safe^2/2+ln_safe^3/6),1-EXP(ln_safe))",
            "EN 1990 Annex C",
            lambda v: index.pf_for_period(v.beta, v.from_years, v.to_years),
        ),
        Step(
            "beta_to",
            "Reliability index over the new period",
            "IF(pf_to<0.5,-NORM.S.INV(pf_to),"
            f"IF(ln_safe<{_LEAST_LOG},#NUM!,NORM.S.INV(EXP(ln_safe))))",
            "EN 1990 Annex C",
        ),
    ),
    (
        Example((4.7, 1, 50), 3.8, "EN 1990 Table B2", 0.05),
        Example((9, 5, 5), 9, "the same period, far in the tail"),
        Example((0, 1, 2), -0.6744897501960817, "Φ⁻¹(1/4)"),
        Example((4.7, 0, 50), "#NUM!"),
    ),
)

FUNCTIONS = (BETA_T, PF_T, BETA_CODE, BETA_PERIOD)
