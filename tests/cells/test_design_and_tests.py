"""DESIGN_FOR, TEST_VALUE, and the tables and rows that go with them."""

import numpy as np
import pytest
from scipy import stats

from structrisk_xl.cells.catalogue import FUNCTIONS
from tests.support.limit_states import each

BETA_FORM, DESIGN_FOR, PF_SIM, RELIABILITY, TEST_VALUE = (
    FUNCTIONS[name].call
    for name in ("BETA_FORM", "DESIGN_FOR", "PF_SIM", "RELIABILITY", "TEST_VALUE")
)
HEADER = ["Name", "Distribution", "Mean", "SD", "CoV", "Characteristic", "Fractile", "Min"]


def table(*rows):
    return [HEADER, *([*row] + [None] * (len(HEADER) - len(row)) for row in rows)]


LOADS = ("G", "normal", 100, 10), ("Q", "gumbel", 50, None, 0.3)
STATED = ("R", "lognormal", None, None, 0.1, 300, 0.05)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("R - G - Q", ("R", "lognormal", 300, None, 0.12)),
        ("R - G - Q", ("R", "normal", 0, 20)),
        ("R - G - Q", ("R", "weibull", None, None, 0.1)),
        ("R - G - Q", ("R", "lognormal", 300, None, 0.15, None, None, 120)),
        ("1 - (G + Q)*1E6/(R*355)", ("R", "constant")),
        ("900 - G - Q*R", ("R", "lognormal", 1, None, 0.1)),
        ("200 - (G + Q)*0.05/(1 - (G + Q)/R)", ("R", "lognormal", 900, None, 0.15)),
    ],
)
def test_the_mean_found_gives_each_member_its_beta(text, row):
    random, variables = np.random.default_rng(1), table(row, *LOADS)
    loads, betas = random.uniform(40, 120, (25, 2)), random.uniform(2.5, 5.5, (25, 1))
    means = DESIGN_FOR(text, variables, "r", betas.tolist(), [["G", "Q"], *loads.tolist()])
    members = [["G", "Q", "R"], *np.hstack([loads, np.array(means, float)]).tolist()]
    assert np.array(BETA_FORM(text, variables, members), float) == pytest.approx(betas, abs=1e-5)


def test_lognormals_need_the_mean_of_the_closed_form():
    variables = table(STATED, ("S", "lognormal", 100, None, 0.3))
    r, s = np.sqrt(np.log1p(np.array([0.1, 0.3]) ** 2))
    median = 100 / np.hypot(1, 0.3) * np.exp(3.8 * np.hypot(r, s))
    assert DESIGN_FOR("R - S", variables, "R", 3.8) == pytest.approx(median * np.hypot(1, 0.1))
    characteristic = DESIGN_FOR("R - S", variables, "R characteristic", 3.8)
    assert characteristic == pytest.approx(median * np.exp(stats.norm.ppf(0.05) * r))
    members = [["R (characteristic)"], [characteristic]]
    assert BETA_FORM("R - S", variables, members) == [[pytest.approx(3.8)]]
    assert "could hold means or characteristic" in BETA_FORM("R - S", variables, [["R"], [300]])


def test_a_member_that_cannot_reach_its_beta_fails_alone():
    variables = table(("R", "normal", 300, None, 0.2), *LOADS)
    members = [["G"], [100], [100], ["x"], [None], [100]]
    found = DESIGN_FOR("R - G - Q", variables, "R", [[3], [5.2], [3], [None], [None]], members)
    good, too_high, bad_cell, blank, no_beta = (row[0] for row in found)
    assert good > 300 and blank == ""
    assert "nearest found is 5.00" in too_high  # 1/CoV, where the strength reaches 0
    assert "mean of G" in bad_cell and "beta is blank" in no_beta
    assert "one for each member" in DESIGN_FOR("R - G - Q", variables, "R", [[3], [4]], members)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("R", "normal", 9, 1, None, 8, 0.05), "both a Mean and a Characteristic"),
        (("R", "normal", 9, 1, None, None, 0.05), "a Mean and a Fractile"),
        (("R", "normal", None, 1, None, 8), "needs its Fractile"),
        (("R", "normal", None, 1, None, 8, 5), "type 0.05"),
    ],
)
def test_an_unclear_row_is_refused(row, message):
    assert message in BETA_FORM("R - 1", table(row))


@pytest.mark.parametrize(
    ("kind", "count", "k"),
    [
        *(("characteristic", n, k) for n, k in ((3, 3.37), (5, 2.33), (10, 1.92))),
        *(("design", n, k) for n, k in ((4, 11.40), (5, 7.85), (10, 4.51))),
    ],
)
def test_the_factors_are_those_of_annex_d(kind, count, k):
    logarithms = np.log(30) + 0.2 * stats.zscore(np.arange(count), ddof=1)
    value = TEST_VALUE([["MPa"], *np.exp(logarithms)[:, None].tolist(), [None]], kind)
    assert np.log(30 / value) / 0.2 == pytest.approx(k, rel=0.003)


def test_an_unknown_cov_is_at_least_a_tenth_and_a_known_one_is_used():
    close = [[29.9, 30, 30.1, 30, 30]]
    assert TEST_VALUE(close, None, "normal") == pytest.approx(30 * (1 - 2.335 * 0.1), 1e-3)
    assert TEST_VALUE(close, None, "normal", 0.05) == pytest.approx(30 * (1 - 1.802 * 0.05), 1e-3)
    assert TEST_VALUE(30, None, "normal", 0.1) == pytest.approx(30 * (1 - 2.326 * 0.1), 1e-3)
    assert "too few or too scattered" in TEST_VALUE([[20, 30, 40]], "design", "normal")
    assert "above 0" in TEST_VALUE([[20, 30, 0]])


def test_reliability_lists_the_branches_and_governs_by_the_system():
    links = table(*((f"R{n}", "lognormal", 100, 15) for n in range(12)), ("S", "normal", 50, 3))
    text = f"MIN({each('R{}', 12)})-S"
    rows = RELIABILITY(text, links)
    assert [row[0] for row in rows[-14:-12]] == ["Way to fail", "System"]
    assert [row[1] for row in rows[-13:]] == pytest.approx([3.684, *[4.27] * 12], abs=0.015)
    assert rows[5][0] == "Governing" and 3.64 < rows[5][1] <= rows[-13][1]
    assert "together have β = 3.6" in str(FUNCTIONS["EXPLAIN"].call("BETA_FORM", text, links))


def test_a_divisor_that_changes_sign_is_never_passed_over():
    variables, text = table(("N", "normal", 7, 1)), "5 - 0.01/(1 - N/10)"
    assert "changes sign" in PF_SIM(text, variables)
    rows = RELIABILITY(text, variables)
    assert rows[5][1] == pytest.approx(2.98, abs=0.02)
    assert rows[6][4].startswith("WARNING: The divisor 1 - N/10 changes sign")
