import copy
import random

import numpy as np
import pytest
from scipy import stats

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.functions import reliability
from structrisk_xl.cells.values import CellError
from tests.support.calls import AWKWARD

beta_form, pf_sim, full, explain = (
    FUNCTIONS[name].call for name in ("BETA_FORM", "PF_SIM", "RELIABILITY", "EXPLAIN")
)
HEADER = ["Name", "Distribution", "Mean", "SD"]
R, S = ["R", "normal", 14.0, 3.0], ["S", "normal", 4.0, 4.0]
TABLE = [HEADER, R, S]
UNIT = [HEADER, ["a", "normal", 0.0, 1.0], ["b", "normal", 0.0, 1.0]]


def by_label(table):
    return {row[0]: row[1:] for row in table}


@pytest.mark.parametrize(
    "table",
    [
        [[" NAME ", "distribution", "mean", "Std. dev."], [" R", " Normal ", "14", 3], S],
        [row[::-1] for row in TABLE],
        [["Beam B1", None, None, None], [None] * 4, HEADER, R, [""] * 4, S, [None] * 4],
        [[*HEADER, "CoV", "Unit"], [*R, None, "kN"], ["S", "Gauss", 4.0, "", "100%", "kN"]],
        [*TABLE, ["unused", "Log-normal", 5.0, 1.0], ["k", "constant", 2.0, None]],
    ],
    ids=["spelling", "order", "title and gaps", "both spreads", "more variables"],
)
def test_a_table_as_people_type_it(table):
    assert beta_form("=r - s", table) == pytest.approx(2)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([R, S], "#VALUE! variables must include its header row"),
        ([HEADER], "no row below its header"),
        ([[*HEADER, "Skewness"], [*R, 20.0], [*S, None]], 'a column "Skewness"'),
        (
            [HEADER, R, ["S", "normal", "4,5", 4.0]],
            "variables, row 3: the mean of S must be a number",
        ),
        ([HEADER, R, ["S", "normal", 4.0, -4.0]], "row 3: the SD of S must be 0 or more"),
        ([HEADER, R, ["S", "normal", None, 4.0]], "The mean of S is blank"),
        ([HEADER, R, ["S", "normal", 4.0, None]], "needs an SD or a CoV"),
        ([HEADER, R, ["S", "normal", "#REF!", 4.0]], "#REF! "),
        ([HEADER, R, ["S 1", "normal", 4.0, 4.0]], "a name must start with a letter"),
        ([HEADER, R, S, S], "Two variables are named S"),
        ([[*HEADER[:3], "CoV"], R, S], "for 15 %, type 0.15"),
        ([[*HEADER[:3], "CoV"], ["R", "normal", 0.0, 0.1]], "a CoV gives no spread"),
    ],
)
def test_a_bad_table_is_refused(table, message):
    assert message in beta_form("R - S", table)


def test_members_keep_the_spread_as_it_was_given():
    table = [[*HEADER, "CoV"], ["R", "normal", None, None, 0.1], [*S, None]]
    betas = beta_form(
        "R - S", table, [["Member", "r", "S"], ["B1", 30.0, 10.0], ["B2", 75.0, 92.0]]
    )
    assert np.ravel(betas) == pytest.approx([20 / 5, -17 / 8.5])


def test_a_bad_member_fails_alone(monkeypatch):
    monkeypatch.setattr(reliability, "_ROWS_AT_ONCE", 2)
    means = [19.0, "#N/A", None, "19 kN", "24", 19]
    results = [row[0] for row in beta_form("R - S", TABLE, [["R"], *([each] for each in means)])]
    assert [results[at] for at in (0, 4, 5)] == pytest.approx([3, 4, 3])
    assert (results[1].code, results[2], results[3].code) == ("#N/A", "", "#VALUE!")


def test_a_member_that_does_not_converge_fails_alone():
    table = [HEADER, ["R", "uniform", None, 1.0]]
    [first], [second] = beta_form("R", table, [["R"], [0.0], [9.0]])
    assert first == pytest.approx(0, abs=1e-6)
    assert second.startswith("#NUM! FORM found no design point")


def test_a_limit_state_for_each_member_or_each_column():
    members = [["R"], [19.0], [24.0]]
    across = beta_form([["R - S", "R - 10"]], TABLE, members)
    assert np.ravel(across) == pytest.approx([3, 3, 4, 14 / 3])
    [good], [bad] = beta_form([["R - S"], ["R - T"]], TABLE, members)
    assert (good, bad.code) == (pytest.approx(3), "#NAME?")


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ([["R"]], "needs a header row, and a row"),
        ([["Rk"], [19.0]], '"Rk", which is no variable'),
        ([["R", "r"], [19.0, 20.0]], "two columns for R"),
        ([["R", None], [19.0, 20.0]], "a column with no header"),
        ([["Member"], ["B1"]], "must name at least one variable"),
    ],
)
def test_a_bad_table_of_members_is_refused(members, message):
    assert message in beta_form("R - S", TABLE, members)


def test_correlations_may_have_a_header_and_gaps():
    header, gap = ["Name", "Name", "Pearson coefficient"], [None] * 3
    assert beta_form("R - S", TABLE, None, [header, gap, ["s", "r", 0.375]]) == pytest.approx(2.5)
    assert beta_form("R - S", TABLE, None, [header, gap]) == pytest.approx(2)
    assert "three columns" in beta_form("R - S", TABLE, None, [[1.0, 0.3], [0.3, 1.0]])


def test_an_awkward_cell_anywhere_gives_numbers_or_errors():
    rng = random.Random(6)
    for _ in range(400):
        tables = copy.deepcopy([[["R - S"]], TABLE, [["R"], [19.0]], [["R", "S", 0.375]]])
        row = rng.choice(rng.choice(tables))
        row[rng.randrange(len(row))] = rng.choice([*AWKWARD, 1e308, -1e308, 1e-308])
        result = beta_form(*tables)
        cell = result if isinstance(result, CellError) else result[0][0]
        assert isinstance(cell, CellError | float) or cell == "", tables


def test_pf_sim_gives_one_row_that_recalculating_does_not_change():
    [[pf, error, evaluations]] = result = pf_sim("R - S + 15", TABLE)
    assert abs(pf - stats.norm.sf(5)) < 4 * error <= 4 * 0.05 * pf
    assert evaluations < 1e7
    assert result == pf_sim("R - S + 15", TABLE) != pf_sim("R - S + 15", TABLE, None, 1.0)


def test_pf_sim_runs_to_the_cov_asked_for():
    [[pf, error, _]] = pf_sim("R - S", TABLE, 0.01, None, [["R", "S", 0.375]])
    assert 0.009 < error / pf <= 0.01
    assert abs(pf - stats.norm.sf(2.5)) < 4 * error


def test_pf_sim_refuses_a_pf_made_of_undefined_samples():
    assert pf_sim("SQRT(a + 2) + 1", UNIT).startswith("#NUM! The limit state is undefined in")


def test_the_full_result():
    rows = by_label(full("R - S", TABLE))
    for method in ("FORM", "SORM", "Monte Carlo", "Rare-event simulation", "Governing"):
        assert rows[method][0] == pytest.approx(2, abs=0.04)
    assert rows["Check"][3].startswith("The methods agree")
    assert rows["R"][:3] + rows["S"][:3] == pytest.approx([10.4, 0.6, 0.36, 10.4, -0.8, 0.64])


def test_a_second_region_is_warned_of_and_governs():
    rows = by_label(full("2.5 - MAX(ABS(a), ABS(b))", UNIT))
    assert "WARNING: FORM differs from simulation" in rows["Check"][3]
    assert rows["Governing"][1] == pytest.approx(1 - (1 - 2 * stats.norm.sf(2.5)) ** 2, rel=0.05)


def test_simulation_governs_where_form_has_no_result():
    rows = by_label(full("2 - ROUND(a, 0)", UNIT))
    assert rows["FORM"][0].code == rows["a"][0].code == "#NUM!"
    assert rows["Governing"][0] == pytest.approx(2.5, abs=0.02)


def test_nothing_governs_where_no_method_has_a_result():
    rows = by_label(full("1 + a^2", UNIT))
    assert rows["Governing"][0].code == "#NUM!"
    assert rows["Check"][3].startswith("WARNING")


def test_the_working_gives_the_design_point():
    assert "design point 10.4, sensitivity α = -0.800" in str(explain("BETA_FORM", "R - S", TABLE))
