"""Margins that stop at 0, and limit states with several ways to fail."""

import numpy as np
import pytest
from scipy import stats

from structrisk_xl.reliability import Variable, form, simulate
from structrisk_xl.reliability.systems import series_system
from tests.support.limit_states import each, normals

TAIL = stats.norm.sf


@pytest.mark.parametrize("gap", [4, 7])
@pytest.mark.parametrize(
    "text", ["IF(R>S,1,0)", "MAX(R-S,0)", "2*(R>S)", "MAX(0,1-S/R)^2", "MIN(R-S,0)"]
)
def test_a_margin_that_stops_at_zero(text, gap):
    variables = [Variable("R", "normal", 20, 1), Variable("S", "normal", 20 - gap, 1)]
    sampled = simulate(text, variables, cov=0.1)
    assert sampled.pf == pytest.approx(TAIL(gap / 2**0.5), abs=4 * sampled.standard_error)
    assert sampled.reached and not sampled.warning
    beta = form(text, variables).beta
    assert np.isnan(beta) or beta == pytest.approx(gap / 2**0.5, abs=1e-4)


def test_a_python_function_that_stops_at_zero():
    assert simulate(lambda a: np.maximum(2 - a, 0), normals("a")).pf == pytest.approx(TAIL(2), 0.1)


def test_zero_between_failure_and_safety_is_not_guessed():
    text = "MIN(MAX(3 - a, 0), 5 - b)"
    assert "exactly 0" in form(text, normals("ab")).reason
    sampled = simulate(text, normals("ab"), cov=0.1)
    assert "exactly 0" in sampled.warning
    assert sampled.doubtful_pf == pytest.approx(TAIL(3), rel=0.3)


def test_a_zero_that_is_only_a_term_changes_nothing():
    assert form("3 - a - MAX(b - 9, 0)", normals("ab")).beta == pytest.approx(3)


def test_twelve_links():
    links = [Variable(f"R{n}", "lognormal", 100, 15) for n in range(12)]
    system = series_system(f"MIN({each('R{}', 12)})-S", [*links, Variable("S", "normal", 50, 3)])
    assert sorted(branch.name for branch in system.branches) == sorted(x.name for x in links)
    assert [branch.beta for branch in system.branches] == pytest.approx([4.27] * 12, abs=0.005)
    assert system.beta == pytest.approx(3.6843, abs=0.015)  # by quadrature, with no planes


@pytest.mark.parametrize(
    ("text", "names", "pf"),
    [
        ("3 - MAX(a, b - 0.2)", ["a", "b - 0.2"], 1 - (1 - TAIL(3)) * (1 - TAIL(3.2))),
        ("3 - ABS(a + 0.1)", ["a + 0.1", "-(a + 0.1)"], TAIL(2.9) + TAIL(3.1)),
        ("(3 - a)*(3.2 + a)", ["high a", "low a"], TAIL(3) + TAIL(3.2)),
        ("MIN(3 - a, 6.2 - 2*a)", ["3 - a", "6.2 - 2*a"], TAIL(3)),
        ("MIN(3 - a, 1 + b^2)", ["3 - a", "1 + b^2"], TAIL(3)),
    ],
)
def test_the_system_of_other_forms(text, names, pf):
    system = series_system(text, normals("ab"))
    assert [branch.name for branch in system.branches] == names
    assert TAIL(system.beta) == pytest.approx(pf, rel=0.01)


@pytest.mark.parametrize("text", ["3 - a - b", "MAX(3 - a, 3 - b)", "3 - MIN(a, b)"])
def test_one_way_to_fail_is_no_system(text):
    assert series_system(text, normals("ab")) is None
