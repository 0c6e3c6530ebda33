"""The columns for a member's target given a gas explosion."""

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.cells.rules import YES_NO
from structrisk_xl.models import gas_targets, index
from structrisk_xl.models.classes import Fractile
from structrisk_xl.models.index import LIFETIME_YEARS
from structrisk_xl.models.occupancy import AREA_PER_PERSON
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.records import (
    PROBABILITY,
    Condition,
    Input,
    Note,
    Result,
    Rows,
    first_case,
)
from structrisk_xl.schedule.targets import EXISTING, class_number

INPUTS = (Input("Gas", "Gas", rule=YES_NO, width=6, help="Whether there is gas. Default: yes"),)


def _has_gas(rows: Rows) -> Bools:
    has_gas: Bools = rows["Gas"] != 0
    return has_gas


def _fractile(rows: Rows) -> Ints:
    return np.where(EXISTING.holds(rows), Fractile.MEAN, Fractile.P5)


def _lifetime_pf(rows: Rows) -> Floats:
    """From a typed Beta, or else from the notional method's own β for 50 years."""
    pf, own, notional = rows.full(np.nan), rows.known("Beta"), rows.known("beta_lifetime")
    pf[notional] = index.pf_from_beta(rows["beta_lifetime"][notional])
    pf[own] = index.pf_for_period(rows["Beta"][own], 1, LIFETIME_YEARS)
    return pf


def _own_target(rows: Rows) -> Floats:
    left = gas_targets.remaining_allowance(
        rows["acol_m2"], rows.once(_fractile), rows.filled("pf_per", 0)
    )
    # 0 is no silent clamp: the gas check and a note both say that nothing is left.
    return np.where(_has_gas(rows) & rows.known("pf_per"), np.clip(left, 0, 1), np.nan)


def _general_target(rows: Rows) -> Floats:
    general = gas_targets.explosion_target(rows["acol_m2"], rows.once(_fractile))
    return np.where(_has_gas(rows), general, np.nan)


def _at_real_density(rows: Rows) -> Floats:
    people, fractile = rows["occupants"], rows.once(_fractile)
    return gas_targets.member_explosion_target(rows["acol_m2"], people, fractile)


def _gas_check(rows: Rows) -> Objects:
    cases = {
        wording.NO_GAS: ~_has_gas(rows),
        wording.OUTSIDE_SCOPE: rows.once(class_number) == 3,
        wording.USED_UP: rows["pft_ex"] == 0,
        wording.NEEDED: (rows["pft_ex"] < 1) | (_at_real_density(rows) < 1),
    }
    return first_case(cases, wording.NOT_NEEDED)


# Where people are denser than the targets assume, a smaller area needs a check too.
_CROWDING = f"(occupants*{AREA_PER_PERSON[1]}/acol_m2)"
_DENSE = (
    f"IF({_CROWDING}>1,acol_m2>ACOL_MIN_EX(Basis)*"
    f"{_CROWDING}^(2*{gas_targets.N_PEOPLE}/{gas_targets.GENERAL_EXPONENT}),FALSE)"
)
RESULTS = (
    Result(
        "pf_per",
        "Achieved pf",
        "50 years",
        number=PROBABILITY,
        shown="never",
        formula=f'IF(Beta<>"",NORM.S.DIST(-BETA_PERIOD(Beta,1,{LIFETIME_YEARS}),TRUE),'
        'IF(beta_lifetime="","",NORM.S.DIST(-beta_lifetime,TRUE)))',
        value=_lifetime_pf,
    ),
    Result(
        "pft_general",
        "Explosion target, Eq. 16",
        "50 years",
        width=10,
        number=PROBABILITY,
        shown="never",
        formula='IF(Gas="no","",PFT_EX(acol_m2,Basis))',
        value=_general_target,
    ),
    # Any other cause of an error here also fails the general target.
    Result(
        "pft_own",
        "Explosion target, Eq. 14",
        "50 years",
        width=10,
        number=PROBABILITY,
        shown="never",
        formula='IF(Gas="no","",IF(pf_per="","",IFERROR(PFT_EX(acol_m2,Basis,pf_per),0)))',
        value=_own_target,
    ),
    Result(
        "pft_ex",
        "Explosion target pf",
        "50 years",
        width=10,
        number=PROBABILITY,
        help="The target probability of failure, given a gas explosion",
        formula='IF(pft_own="",pft_general,MIN(pft_general,pft_own))',
        value=lambda r: np.fmin(r["pft_general"], r["pft_own"]),
        exported=True,
    ),
    Result(
        "gas_check",
        "Explosion check",
        width=13,
        help="`needed`, `not needed`, `no gas`, `outside scope` for CC3, or `allowance used up` "
        "by normal loads",
        formula=f'IF(Gas="no","{wording.NO_GAS}",IF(cc="CC3","{wording.OUTSIDE_SCOPE}",'
        f'IF(pft_ex=0,"{wording.USED_UP}",IF(pft_ex<1,"{wording.NEEDED}",'
        f'IF({_DENSE},"{wording.NEEDED}","{wording.NOT_NEEDED}")))))',
        value=_gas_check,
        exported=True,
    ),
)
NOTES = (
    Note(
        "note_gas",
        "Normal loads use up the explosion allowance (Hingorani, Tanner & Zanuy, Eq. 14).",
        Condition("pft_ex=0", lambda r: r["pft_ex"] == 0),
    ),
)
