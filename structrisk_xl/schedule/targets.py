"""From checked inputs to each member's area, people, targets and verdict."""

from collections.abc import Callable
from typing import Any

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Objects
from structrisk_xl.cells.function import given_or
from structrisk_xl.cells.functions.consequences import CLASS_NAMES
from structrisk_xl.models import area, gas_targets, index, lethality, occupancy, targets
from structrisk_xl.models.classes import Fractile, Position
from structrisk_xl.reading.occupancy import USE_CLASS
from structrisk_xl.reading.table import FRAME_AREA
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.columns import Kind

Given = Callable[[str], Floats]
Results = dict[str, Any]
# The accuracy of a notional β, so that a member set to its highest utilisation passes.
ROUNDING = 1e-6


def member_targets(given: Given) -> Results:
    """`given(name)` is an input for the rows without a fault, and NaN where it is blank."""
    acol = _area(given)
    counted = _known(given("Ocu"))
    by_density = np.where(counted, occupancy.consequence_class(acol, _or(given("Ocu"), 0)), 0)
    by_use = np.where(_known(given("Use")), USE_CLASS[_or(given("Use"), 0).astype(int)], 0)
    cc = np.max([by_density, by_use, _or(given("CC"), 0).astype(int)], axis=0)
    occupants = _or(given("Ocu"), occupancy.representative_occupants(acol, cc))
    m = _or(given("m"), _or(given("Hours") / targets.HOURS_PER_YEAR(), 1))
    fractile = np.where(given("Basis") == 1, Fractile.P95, Fractile.MEAN)
    pf_t = targets.target_pf(acol, cc, m, fractile)
    return {
        "acol_m2": acol,
        "cc_density": CLASS_NAMES[by_density],
        "cc": CLASS_NAMES[cc],
        "occupants": occupants,
        "m_used": m,
        "ncol": lethality.fatalities(acol, occupants, frame_roof=_or(given("CE"), 0)),
        "pf_t": pf_t,
        "beta_t": index.beta_from_pf(pf_t),
        "beta_code": index.code_beta(_or(given("Code class"), np.maximum(cc, 2))),
    }


def against_achieved(given: Given, results: Results) -> Results:
    """What depends on the achieved β per year: the row's own, or else its notional one.

    In temporary use the notional β has two values. That for the time in use is held against the
    risk-based target, and that for the time standing against the code's and in the gas check.
    """
    notional = "beta_member" in results
    in_use = _or(given("Beta"), results.get("beta_member", np.nan))
    standing = _or(given("Beta"), results.get("beta_standing", np.nan))
    slack = ROUNDING if notional else 0
    meets_risk = in_use >= results["beta_t"] - slack
    meets_code = standing >= results["beta_code"] - slack
    known = _known(in_use)
    verdicts = ("", wording.NEITHER, wording.CODE_ONLY, wording.RISK_ONLY, wording.PASS)
    verdict = _words(verdicts, known * (1 + meets_code + 2 * meets_risk))
    allowed = _or(results.get("utilisation_code", np.nan), 1)
    verdict[given("Utilisation") > allowed + slack] = wording.OVERWORKED
    pf = np.where(known, index.pf_from_beta(_or(in_use, 0)), results["pf_t"])
    pf_per = index.pf_for_period(_or(standing, 0), 1, index.LIFETIME_YEARS)
    return {
        **_explosion(given, results, np.where(known, pf_per, np.nan)),
        "beta_for_target": in_use,
        "beta_for_code": standing,
        "verdict": verdict,
        "above_code": results["beta_t"] - results["beta_code"],
        "pf_used": pf,
        "risk": pf * results["ncol"],
    }


def notes(given: Given, results: Results) -> Objects:
    acol = results["acol_m2"]
    from_grid = ~_known(given("Acol")) & ~_known(given(FRAME_AREA))
    applies = {
        "note_position": from_grid & ~_known(given("Position")),
        "note_width": from_grid & ~_known(given("B")),
        "note_range": (acol < targets.FIT_FROM()) | (acol > targets.FIT_TO()),
        "note_class": results["cc"] == "CC1",
        "note_empty": results["occupants"] == 0,
        "note_temporary": results["m_used"] < 1,
        "note_gas": results["pft_ex"] == 0,
    }
    combination = sum(applies[name] * (1 << bit) for bit, name in enumerate(wording.NOTES))
    texts = [
        " ".join(text for bit, text in enumerate(wording.NOTES.values()) if number >> bit & 1)
        for number in range(1 << len(wording.NOTES))
    ]
    return _words(texts, combination)


def _area(given: Given) -> Floats:
    span, position = _or(given("L"), 1), _or(given("Position"), Position.INTERIOR)
    kind, storeys = given("Type"), _or(given("Storeys"), 1)
    on_grid = given_or(
        given("B"),
        lambda width: np.where(
            kind == Kind.COLUMN,
            area.column_area(span, position, storeys, width),
            area.beam_area(span, position, width, roof=kind == Kind.ROOF_BEAM),
        ),
    )
    return _or(given("Acol"), _or(given(FRAME_AREA), on_grid))


def _explosion(given: Given, results: Results, pf_per: Floats) -> Results:
    acol, gas = results["acol_m2"], given("Gas") != 0
    fractile = np.where(given("Basis") == 1, Fractile.MEAN, Fractile.P5)
    left = gas_targets.remaining_allowance(acol, fractile, _or(pf_per, 0))
    # 0 is no silent clamp: the gas check and a note both say that nothing is left.
    own = np.where(gas & _known(pf_per), np.clip(left, 0, 1), np.nan)
    target = np.where(gas, np.fmin(gas_targets.explosion_target(acol, fractile), own), np.nan)
    cases = {
        wording.NO_GAS: ~gas,
        wording.OUTSIDE_SCOPE: results["cc"] == "CC3",
        wording.USED_UP: target == 0,
        wording.NEEDED: target < 1,
        wording.NOT_NEEDED: gas,
    }
    return {
        "pf_per": pf_per,
        "pft_own": own,
        "pft_ex": target,
        "gas_check": _words(list(cases), np.argmax(list(cases.values()), axis=0)),
    }


def _known(values: Floats) -> Bools:
    return ~np.isnan(values)


def _or(values: Floats, default: Any) -> Floats:
    return np.where(np.isnan(values), default, values)


def _words(words: Any, numbers: Any) -> Objects:
    chosen: Objects = np.array(words, dtype=object)[numbers]
    return chosen
