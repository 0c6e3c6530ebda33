from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from structrisk_xl import InputError
from structrisk_xl.members import risk_factor as risk
from structrisk_xl.members.generic import code_limit
from structrisk_xl.members.risk_fit import own_constants
from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.models.constants import overridden
from structrisk_xl.models.gas_targets import member_explosion_target

RANDOM = np.random.default_rng(0)
COUNT = 2000
TARGET = RANDOM.uniform(3.5, 6.5, COUNT)
MEMBERS = (
    RANDOM.integers(0, 4, COUNT),
    RANDOM.integers(0, 3, COUNT),
    RANDOM.uniform(0, 1, COUNT),
    RANDOM.integers(0, 3, COUNT),
)


def test_each_further_blank_never_lowers_k():
    for blanks in product((False, True), repeat=4):
        given = [np.nan if blank else each for blank, each in zip(blanks, MEMBERS, strict=True)]
        for at in range(4):
            fewer = [*given[:at], np.nan, *given[at + 1 :]]
            assert (risk.risk_factor(TARGET, *fewer) >= risk.risk_factor(TARGET, *given)).all()


@pytest.mark.parametrize("member", [MEMBERS, ()], ids=["known", "not known"])
def test_a_member_at_its_limit_implies_its_target(member):
    limit = 1.1 / risk.risk_factor(TARGET, *member)
    assert risk.implied_beta(limit, *member, k_f=1.1) == pytest.approx(TARGET)


@pytest.mark.parametrize("changes", [{}, {"xi": 0.85, "gamma_Q": 1.6, "snow": 1.4}])
def test_the_relief_is_the_code_s_limit(changes):
    own = {**BUILT_IN, **{name: replace(BUILT_IN[name], mean=x) for name, x in changes.items()}}
    years, (share, action) = np.geomspace(1e-3, 2, COUNT), MEMBERS[2:]
    with overridden(own_constants(own)):
        assert risk.relief(years, share, action) == pytest.approx(
            code_limit(share, action, years, own)
        )
    assert (risk.relief(years, np.nan, action) == 1).all()
    assert (risk.relief(years, share, np.nan) == 1).all()


def test_equation_14_joins_in_only_with_a_failure_probability():
    found = member_explosion_target(300, 10, 1, np.array([np.nan, 0, 2e-5, 7.2e-5]))
    general = 20 * 300**-1.11
    assert found == pytest.approx([general, general, 36 * 300**-1.14 - 0.04, 0])


@pytest.mark.parametrize(("action", "c", "q"), [(0, 0.42, 1.6), (1, 0.48, 1.9), (2, 0.40, 1.7)])
def test_each_action_has_its_own_scatter_and_weight(action, c, q):
    assert risk.action_scatter(1, 0.5, action) == pytest.approx(c * q / (1 + q))


def test_without_kf_a_full_utilisation_implies_the_code_s_beta():
    assert risk.implied_beta(1, *MEMBERS) == pytest.approx(np.full(COUNT, 4.7))


@pytest.mark.parametrize("share", [-0.01, 1.01])
def test_a_share_outside_0_to_1_is_refused(share):
    with pytest.raises(InputError, match="share"):
        risk.risk_factor(5, share=share)
