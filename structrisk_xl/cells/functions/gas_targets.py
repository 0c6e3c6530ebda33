"""Targets given a gas explosion"""

from typing import Any

from structrisk_xl.cells.arguments import ACOL, AREA, FRACTILE, OCCUPANTS
from structrisk_xl.cells.function import CellFunction, Example, Step, given_or
from structrisk_xl.cells.rules import PROBABILITY, Argument
from structrisk_xl.models import gas_targets as g
from structrisk_xl.models.classes import choose, fractile_number
from structrisk_xl.models.constants import choose_formula

CONDITIONS = (
    "The explosion target (Hingorani, Tanner and Zanuy, Eq. 16) assumes that normal loads stay "
    "within an older, stricter target than BETA_T. Their Eq. 14 joins in only where you type a "
    "Beta or pf_per; the lower target then governs.",
    "The explosion targets are for residential concrete buildings with one person per 30 m². A "
    "member's check is made stricter where people are denser, by about 11 times at the density "
    "of CC3. A CC3 member is outside their scope: it can fail, but is never cleared.",
)

PF_PER = Argument(
    "pf_per",
    "The member's failure probability under normal loads over 50 YEARS; it selects Eq. 14. Left "
    "blank, Eq. 16 assumes that it is below a target stricter than BETA_T. Where it is known, "
    "work out both: the lower governs",
    PROBABILITY,
    "per 50 years",
    optional=True,
)


def _factor(v: Any) -> Any:
    return given_or(
        v.pf_per,
        lambda pf: choose(
            fractile_number(v.fractile), g.GENERAL_FACTOR if pf is None else g.TOTAL_FACTOR
        ),
    )


def _allowance(v: Any) -> Any:
    return given_or(
        v.pf_per,
        lambda pf: (
            g.general_allowance(v.Acol, v.fractile)
            if pf is None
            else g.remaining_allowance(v.Acol, v.fractile, pf)
        ),
    )


_FACTOR = Step(
    "gas_factor",
    "Constant: C2, or C1 with pf_per",
    f'IF(pf_per="",{choose_formula("fractile", g.GENERAL_FACTOR)},'
    f"{choose_formula('fractile', g.TOTAL_FACTOR)})",
    "G Eq. 16, 14",
    _factor,
)

PFT_EX = CellFunction(
    "PFT_EX",
    "Target failure probability given a gas explosion (50 years); 1 means no check is needed. "
    "For one person per 30 m²: CC3 is outside its scope. Without pf_per it assumes that normal "
    "loads stay within a target stricter than BETA_T",
    (ACOL, FRACTILE, PF_PER),
    lambda area, fractile, pf_per: given_or(
        pf_per, lambda pf: g.explosion_target(area, fractile, pf), filler=0
    ),
    (
        _FACTOR,
        Step(
            "allowance",
            "Allowance for an explosion",
            f'IF(pf_per="",gas_factor*Acol^{g.GENERAL_EXPONENT},'
            f"gas_factor*Acol^{g.TOTAL_EXPONENT}-pf_per/{g.P_EXPLOSION})",
            "G Eq. 16, 14",
            _allowance,
        ),
        Step(
            "target_ex",
            "Target failure probability given an explosion",
            "IF(allowance>0,MIN(1,allowance),#NUM!)",
            "G Eq. 16, 14",
            unit="50 years",
        ),
    ),
    (
        Example((300,), 20 * 300**-1.11, "G Eq. 16"),
        Example((300, "assessment"), 167 * 300**-1.11, "G Eq. 16"),
        Example((300, 0.05, 1e-5), 36 * 300**-1.14 - 0.02, "G Eq. 14"),
        Example((14,), 1, "G 6.2.2: below 15 m²"),
        Example((300, "design", 1e-4), "#NUM!"),
        Example((300, 0.5), "#VALUE!"),
    ),
    caution=lambda _: CONDITIONS,
)

ACOL_MIN_EX = CellFunction(
    "ACOL_MIN_EX",
    "Area in m² up to which a member needs no gas explosion check. For one person per 30 m²: CC3 "
    "is outside its scope. Without pf_per it assumes that normal loads stay within a target "
    "stricter than BETA_T",
    (FRACTILE, PF_PER),
    lambda fractile, pf_per: given_or(pf_per, lambda pf: g.explosion_minimum_area(fractile, pf)),
    (
        _FACTOR,
        Step(
            "Acol_min",
            "Area at which the target reaches 1",
            f'IF(pf_per="",(1/gas_factor)^(1/{g.GENERAL_EXPONENT}),'
            f"((1+pf_per/{g.P_EXPLOSION})/gas_factor)^(1/{g.TOTAL_EXPONENT}))",
            "G 6.2.2",
            unit="m²",
        ),
    ),
    (
        Example((), 15, "G 6.2.2", 0.5),
        Example(("95%", 0), 450, "G 6.2.2", 1),
        Example(("mean", 2), "#NUM!"),
    ),
    caution=lambda _: CONDITIONS,
)

NCOL_EX = CellFunction(
    "NCOL_EX",
    "Deaths expected in a collapse caused by a gas explosion in a residential building",
    (AREA, OCCUPANTS),
    g.explosion_fatalities,
    (
        Step(
            "N_ex",
            "Deaths in the collapse",
            f"{g.N_FACTOR}*Ocu^{g.N_PEOPLE}*A^{g.N_AREA}",
            "G Eq. 8",
            unit="persons",
        ),
    ),
    (
        Example((300, 10), 0.72 * 10**0.515 * 300**0.051, "G Eq. 8"),
        Example((300, 0), 0, "G Eq. 8"),
        Example((300, "ten"), "#VALUE!"),
    ),
)

FUNCTIONS = (PFT_EX, ACOL_MIN_EX, NCOL_EX)
