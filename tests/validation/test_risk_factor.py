"""The risk factor K: our formula against FORM, and beside EN 1990's kF"""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from structrisk_xl.members import risk_factor as risk
from structrisk_xl.members.generic import KINDS, Members
from structrisk_xl.members.kinds import Action
from structrisk_xl.members.risk_fit import action_rows, factor_by_form, fit_action, own_constants
from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.models.constants import overridden
from tests.validation.published import Published

MATERIAL, MODE, ACTION = np.array(KINDS).T[..., None, None]
SHARES = np.linspace(0, 1, 21)[:, None]


def errors(steps, variables=BUILT_IN):
    """The formula over FORM, less 1, for all 36 kinds of member and every share."""
    exact = factor_by_form(Members(MATERIAL, MODE, SHARES, ACTION), steps, variables)
    return risk.risk_factor(4.7 + steps, MATERIAL, MODE, SHARES, ACTION) / exact - 1


@cache
def errors_within(low, high):
    return 100 * errors(np.linspace(low, high, 10))


def one_class_up(percentile):
    shares = np.linspace(0.1, 0.7, 7)[:, None]
    return np.percentile(risk.risk_factor(5.2, MATERIAL, MODE, shares, ACTION), percentile)


_FORM = (
    "K is defined by FORM, so the error would be 0 for an exact formula. It is the largest over "
    "all 36 kinds of member and variable shares from 0 to 1. A K that is too low is unsafe"
)
_KF = (
    "EN 1990 puts kF = 1.1 on the loads for the step from CC2 to CC3, which is Δβ = 0.5. Ours is "
    "over all kinds of member, with variable shares from 0.1 to 0.7"
)
_FIT = "The value in use, beside a least-squares fit to FORM at Δβ = −0.4, 0.5 and 1"
ROWS = [
    *(
        Published(
            "FORM",
            f"K too {side} by at most, in %, for Δβ from {low} to {high}",
            0,
            most,
            lambda span=(low, high), sign=sign: (sign * errors_within(*span)).max(),
            _FORM,
        )
        for low, high, most in ((-0.4, 0.5, 2.4), (-0.7, 1, 4.4), (-0.7, 1.5, 7.7))
        for side, sign in (("low", -1), ("high", 1))
    ),
    *(
        Published("EN 1990", f"K for CC3, {name}", 1.1, off, lambda p=p: one_class_up(p), _KF)
        for name, p, off in (("5 %", 5, 0.04), ("median", 50, 0.06), ("95 %", 95, 0.13))
    ),
    *(
        Published(
            "Our fit",
            f"{symbol}, {action.name.lower()} load",
            constants[action].built_in,
            tolerance,
            lambda action=action, at=at: fit_action(action, action_rows(action, BUILT_IN))[at],
            _FIT,
        )
        for at, (symbol, constants, tolerance) in enumerate(
            (("c", risk.ACTION_SCATTER, 0.025), ("q", risk.ACTION_WEIGHT, 0.16))
        )
        for action in Action
    ),
]


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_published(row):
    assert row.ours() == pytest.approx(row.printed, abs=row.tolerance)


@pytest.mark.parametrize(
    ("name", "cov"), [("imposed", 0.5), ("model_snow", 0.1), ("wind", 0.25), ("f_concrete", 0.2)]
)
def test_a_user_s_variables_keep_the_formula_near_form(name, cov):
    own, step = {**BUILT_IN, name: replace(BUILT_IN[name], cov=cov)}, np.array([-0.4, 0.5])
    unfitted = abs(errors(step, own)).max()
    with overridden(own_constants(own)):
        assert abs(errors(step, own)).max() < min(unfitted, 0.04)


def test_a_slight_change_of_an_action_moves_its_constants_slightly():
    own = own_constants({**BUILT_IN, "wind": replace(BUILT_IN["wind"], cov=0.1401)})
    assert own == pytest.approx({"krisk_c_wind": 0.4, "krisk_q_wind": 1.7}, rel=2e-3)
