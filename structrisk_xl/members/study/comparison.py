"""A study's results beside the papers' own. Nothing here feeds back into the study."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from structrisk_xl.members.gas.beam import BEAM_STRUT, BEAM_TIE, DOWNWARD, UPWARD
from structrisk_xl.members.gas.column import BUCKLING, COLUMN_STRUT, COLUMN_TIE
from structrisk_xl.members.kinds import Material
from structrisk_xl.members.study.criteria import Spread
from structrisk_xl.members.study.gas_buildings import explosion_chance
from structrisk_xl.members.study.run import GasResult, Result
from structrisk_xl.models import gas_targets, targets
from structrisk_xl.models.classes import Fractile
from structrisk_xl.models.criteria import risk_ratio

# T Table I: deaths per m² and year at 5 %, the mean and 95 %.
RISK_PER_AREA = {2: (5e-9, 1e-7, 4e-7), 3: (2e-8, 6e-7, 2e-6)}
_BUILDINGS = {2: 10_872, 3: 8136}
# G Table 1: the number of results where it first appears, and their mean β.
_TABLE_1 = {
    ("beam", DOWNWARD.name): (486, 4.3),
    ("beam", UPWARD.name): (136, 4.0),
    ("beam", BEAM_STRUT.name): (0, 4.7),
    ("beam", BEAM_TIE.name): (0, 4.0),
    ("column", BUCKLING.name): (28_512, 6.5),
    ("column", COLUMN_STRUT.name): (0, 4.5),
    ("column", COLUMN_TIE.name): (0, 3.7),
}


class Compared(NamedTuple):
    """`topic` groups the rows that differ for one reason. `style` formats both numbers."""

    topic: str
    quantity: str
    where: str
    theirs: float
    ours: float
    style: str = ".1e"


def comparison(result: Result) -> list[Compared]:
    """Only what the study covered."""
    rows = list(_normal_loads(result))
    if result.gas:
        rows += _explosion_members(result.gas, explosion_chance(result.family))
        rows += _explosion_risk(result.gas, result.constants)
    return rows


def _normal_loads(result: Result) -> Iterator[Compared]:
    columns = [
        each.pf.ravel()
        for found in result.classes.values()
        for each in found.scenarios
        if each.material is Material.STEEL and each.member == "column"
    ]
    if columns:
        mean = float(np.concatenate(columns).mean())
        yield Compared("steel", "Steel columns, mean pf in 50 years", "T Fig. 3", 1.2e-5, mean)
    for cc, found in result.classes.items():
        count = found.buildings.risk.size
        yield Compared("size", f"CC{cc} buildings", "T 2.2", _BUILDINGS[cc], count, ",.0f")
        for of, theirs, ours in zip(Fractile, RISK_PER_AREA[cc], found.per_area, strict=True):
            quantity = f"CC{cc} risk per m² and year, {of.label}"
            yield Compared("risk", quantity, "T Table I", theirs, ours)
        yield from _reconstruction(cc, found.per_scenario, result.constants)


def _reconstruction(cc: int, risks: Spread, constants: dict[str, float]) -> Iterator[Compared]:
    """T prints no risk per scenario, so the one behind the built-in curves stands in for it."""
    where, ratio = "Our reconstruction", float(risk_ratio(cc))
    for of, ours in zip(Fractile, risks, strict=True):
        theirs = ratio * targets.INDIVIDUAL_PF[targets.CURVES.index((cc, of))].built_in
        yield Compared(
            "scenario", f"CC{cc} risk per scenario and year, {of.label}", where, theirs, ours
        )
    mean = targets.CURVES.index((cc, Fractile.MEAN))
    ours = risks.mean / constants[targets.INDIVIDUAL_PF[mean].name]
    yield Compared(
        "shape", f"CC{cc} risk per scenario over individual pf, mean", where, ratio, ours, ".2f"
    )
    for name, each in (
        ("factor c", targets.CURVE_FACTOR[mean]),
        ("exponent k", targets.CURVE_EXPONENT[mean]),
    ):
        yield Compared(
            "shape",
            f"CC{cc} curve, {name}, mean",
            where,
            each.built_in,
            constants[each.name],
            ".2f",
        )


def _explosion_members(gas: GasResult, chance: float) -> Iterator[Compared]:
    for each in gas.modes:
        count, mean = _TABLE_1[each.kind, each.mode]
        name = f"{each.kind.capitalize()}s, {each.mode}".replace(BUCKLING.name, "M-N with buckling")
        if (each.kind, each.mode) == ("beam", DOWNWARD.name):
            governed = each.accidental_governs.sum()
            yield Compared(
                "governs", f"{name}: governed by the explosion", "G 4.2", 213, governed, ",.0f"
            )
        if count:
            topic = "governs" if each.mode == UPWARD.name else "size"
            yield Compared(topic, f"{name}: number", "G Table 1", count, each.exists.sum(), ",.0f")
        if each.exists.any():
            beta = -ndtri(chance * ndtr(-each.beta[each.exists]))
            yield Compared(
                each.kind, f"{name}: mean β", "G Table 1", mean, float(beta.mean()), ".1f"
            )


def _explosion_risk(gas: GasResult, constants: dict[str, float]) -> Iterator[Compared]:
    ratio = gas.total.mean / gas.persistent.mean
    yield Compared(
        "ratio", "Total over persistent risk per failure mode", "G 6.1", 2.2, ratio, ".1f"
    )
    ratio = gas.total.mean / (gas.total.mean - gas.explosions.mean)
    yield Compared(
        "ratio", "The same, with both over one number of modes", "G 6.1", 2.2, ratio, ".1f"
    )
    yield Compared(
        "constants",
        "Total risk per failure mode in 50 years, mean",
        "G 6.1, order of size",
        1e-4,
        gas.total.mean,
    )
    for each in (*gas_targets.TOTAL_FACTOR, *gas_targets.GENERAL_FACTOR):
        yield Compared(
            "constants", each.meaning, each.source, each.built_in, constants[each.name], ",.0f"
        )
    for each in (gas_targets.TOTAL_EXPONENT, gas_targets.GENERAL_EXPONENT):
        yield Compared(
            "exponent", each.meaning, each.source, each.built_in, constants[each.name], ".3f"
        )
