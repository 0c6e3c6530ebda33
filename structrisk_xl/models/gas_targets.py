"""Targets given a gas explosion, per 50 years (paper G).

They were derived for residential concrete buildings with one person per 30 m². At the density of
CC3 the same derivation is about 11 times stricter.
"""

import numpy as np
from numpy.typing import ArrayLike

from structrisk_xl.arrays import Floats, at_least, positive, probability
from structrisk_xl.errors import InputError
from structrisk_xl.models.classes import Fractile, choose, fractile_number
from structrisk_xl.models.constants import constant
from structrisk_xl.models.index import LIFETIME_YEARS, code_beta, pf_from_beta
from structrisk_xl.models.occupancy import AREA_PER_PERSON

GENERAL_FACTOR = [
    constant(f"gas_general_{of.suffix}", value, f"Explosion target C2, {of.label}", "G Eq. 16")
    for of, value in zip(Fractile, (20, 167, 565), strict=True)
]
GENERAL_EXPONENT = constant("gas_general_exp", -1.11, "Exponent that goes with C2", "G Eq. 16")
TOTAL_FACTOR = [
    constant(f"gas_total_{of.suffix}", value, f"Explosion target C1, {of.label}", "G Eq. 14")
    for of, value in zip(Fractile, (36, 331, 1061), strict=True)
]
TOTAL_EXPONENT = constant("gas_total_exp", -1.14, "Exponent that goes with C1", "G Eq. 14")
P_EXPLOSION = constant("gas_p_explosion", 5e-4, "Chance of an explosion in 50 years", "G 6.2.2")
ACCEPTED_NEW, ACCEPTED_EXISTING = (
    constant(
        f"accepted_{which}", risk, f"Risk to one occupant, {which} building", "G 6.2.3", "a year"
    )
    for which, risk in (("new", 1e-6), ("existing", 1e-5))
)

N_FACTOR = constant("ncol_ex_factor", 0.72, "Fatalities after an explosion: factor", "G Eq. 8")
N_PEOPLE = constant("ncol_ex_exp_people", 0.515, "The same: exponent of the persons", "G Eq. 8")
N_AREA = constant("ncol_ex_exp_area", 0.051, "The same: exponent of the area", "G Eq. 8")


def explosion_target(
    area: ArrayLike, fractile: ArrayLike = Fractile.P5, pf_per: ArrayLike | None = None
) -> Floats:
    """Target failure probability given an explosion. At 1, no check is needed.

    G takes 5 % for design and the mean for assessment. Without `pf_per` this is Eq. 16, which
    assumes that normal loads stay within an older and stricter target than `target_beta`. With
    `pf_per`, the member's failure probability under normal loads in 50 years, it is Eq. 14.

    >>> round(float(explosion_target(300)), 4)
    0.0356
    """
    if pf_per is None:
        return np.minimum(general_allowance(area, fractile), 1)
    left = remaining_allowance(area, fractile, pf_per)
    if (left <= 0).any():
        worst = np.broadcast_to(pf_per, left.shape).item(int(np.argmin(left)))
        raise InputError(
            f"pf_per of {worst:.3g} in 50 years: normal loads use up the whole allowance, and "
            "leave none for an explosion. Strengthen the member or reduce Acol"
        )
    return np.minimum(left, 1)


def general_allowance(area: ArrayLike, fractile: ArrayLike) -> Floats:
    """G Eq. 16 before its cap."""
    factor = choose(fractile_number(fractile), GENERAL_FACTOR)
    return factor * np.power(positive("area", area, "m²"), GENERAL_EXPONENT())


def remaining_allowance(area: ArrayLike, fractile: ArrayLike, pf_per: ArrayLike) -> Floats:
    """G Eq. 14 before its cap. At or below 0, normal loads have used it all."""
    factor = choose(fractile_number(fractile), TOTAL_FACTOR)
    total = factor * np.power(positive("area", area, "m²"), TOTAL_EXPONENT())
    return total - probability("pf_per", pf_per) / P_EXPLOSION()


def density_factor(area: ArrayLike, occupants: ArrayLike) -> Floats:
    """The factor on a member's target where people are denser than one to 30 m². Our decision.

    The target falls with the square of the deaths (G Eq. 12), and those follow G Eq. 8.

    >>> round(1 / float(density_factor(300, 30)), 1)
    3.1
    """
    assumed = positive("area", area, "m²") / AREA_PER_PERSON[1]()
    crowding = np.maximum(at_least("occupants", occupants) / assumed, 1)
    return np.power(crowding, -2 * N_PEOPLE())


def member_explosion_target(
    area: ArrayLike, occupants: ArrayLike, fractile: ArrayLike, pf_per: ArrayLike = np.nan
) -> Floats:
    """The target of a member's explosion check: Eq. 16 at the real density of people.

    Eq. 14 joins in where `pf_per`, per 50 years, is not NaN. At 1 no check is needed, and at 0
    normal loads have used up the whole allowance.

    >>> round(float(member_explosion_target(300, 10, Fractile.P5)), 4)
    0.0356
    """
    factor, known = density_factor(area, occupants), ~np.isnan(pf_per)
    spent = probability("pf_per", np.where(known, pf_per, 0)) / P_EXPLOSION()
    left = np.where(known, factor * remaining_allowance(area, fractile, 0) - spent, 1)
    return np.clip(np.minimum(factor * general_allowance(area, fractile), left), 0, 1)


def explosion_minimum_area(
    fractile: ArrayLike = Fractile.P5, pf_per: ArrayLike | None = None
) -> Floats:
    """The area in m² up to which `explosion_target` is 1 (G 6.2.2).

    >>> round(float(explosion_minimum_area(Fractile.MEAN)))
    101
    """
    fractile = fractile_number(fractile)
    if pf_per is None:
        return np.power(1 / choose(fractile, GENERAL_FACTOR), 1 / GENERAL_EXPONENT())
    needed = 1 + probability("pf_per", pf_per) / P_EXPLOSION()
    return np.power(needed / choose(fractile, TOTAL_FACTOR), 1 / TOTAL_EXPONENT())


def explosion_code_target(cc: ArrayLike = 2) -> Floats:
    """The target given an explosion that EN 1990 implies (G Eq. 17).

    >>> round(float(explosion_code_target()), 2)
    0.14
    """
    return pf_from_beta(code_beta(cc, LIFETIME_YEARS)) / P_EXPLOSION()


def explosion_fatalities(area: ArrayLike, occupants: ArrayLike) -> Floats:
    """Deaths in a collapse caused by a gas explosion, on `area` m² (G Eq. 8).

    >>> round(float(explosion_fatalities(300, 10)), 2)
    3.15
    """
    people = np.power(at_least("occupants", occupants), N_PEOPLE())
    return N_FACTOR() * people * np.power(positive("area", area, "m²"), N_AREA())
