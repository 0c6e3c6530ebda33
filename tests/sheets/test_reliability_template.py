import numpy as np
import openpyxl
import pytest
from scipy import stats

from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.new import write_template
from tests.support.cli import structrisk
from tests.support.labelled import Labelled
from tests.support.workbooks import saved_values

MARGIN = [("R", "normal", 14, 3, None), ("S", "normal", 4, 4, None)]


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    path = tmp_path_factory.mktemp("reliability") / "reliability.xlsx"
    write_template("reliability", path)
    return Labelled(path)


@pytest.fixture
def book(issued):
    return issued.copy()


def verdict(book):
    return book.get("Reliability", "Verdict", 0, 1)


def give_margin(book, limit_state):
    book.set("Inputs", "mR*As", limit_state, 0)
    book.paste("Inputs", "Name", MARGIN)


def assert_results_of_the_margin(book):
    assert not book.errors()
    assert book.get("Reliability", "FORM", 1) == pytest.approx(2)
    alphas = [book.get("Reliability", "Variable", 2, down) for down in (1, 2, 3)]
    assert alphas == [pytest.approx(0.6), pytest.approx(-0.8), None]
    assert verdict(book).startswith("FAIL: meets neither")


def test_it_opens_on_a_beam_that_passes(book):
    assert not book.errors()
    assert verdict(book).startswith("PASS")
    assert book.get("Reliability", "Verdict", 0, 2).startswith("The methods agree")


@pytest.mark.parametrize(("years", "code"), [(1, 4.7), (50, 3.8)])
def test_the_targets_are_for_the_period_of_the_loads(book, years, code):
    book.set("Inputs", "Reference period", years)
    book.in_ironcalc()
    yearly, risk = (book.get("Inputs", "Risk-based target, per", 2, down) for down in (0, 1))
    assert stats.norm.logcdf(risk) == pytest.approx(years * stats.norm.logcdf(yearly), rel=1e-6)
    assert book.get("Inputs", "Code target") == pytest.approx(code)


@pytest.mark.parametrize(
    ("area", "code_class", "expected"),
    [
        (120, "CC3", "NOT A PASS"),
        (5000, "CC2", "FAIL: meets the code's"),
        (5000, "CC3", "FAIL: meets neither"),
        (-1, "CC2", "NO VERDICT"),
    ],
)
def test_the_verdict_follows_the_targets(book, area, code_class, expected):
    book.set("Inputs", "Area affected", area)
    book.set("Inputs", "Class of the building", code_class)
    book.in_ironcalc()
    assert verdict(book).startswith(expected)


def test_an_edit_is_stale_until_the_workbook_is_refreshed(book, tmp_path):
    give_margin(book, "R - S")
    book.in_ironcalc()
    assert verdict(book).startswith("STALE")
    assert refreshed(book, tmp_path) == 0
    assert_results_of_the_margin(book)


def test_with_the_add_in_it_follows_edits_and_explains_a_mistake(calc, tmp_path):
    write_template("reliability", tmp_path / "live.xlsx", Functions.ADDIN)
    book = Labelled(tmp_path / "live.xlsx")
    give_margin(book, "R - S")
    book.in_libreoffice(calc)
    assert_results_of_the_margin(book)
    give_margin(book, "R - T")
    book.in_libreoffice(calc)
    assert verdict(book).startswith("NO VERDICT")
    assert '"T", which is no variable' in book.get("Inputs", "Check of these", 0, 1)


def refreshed(book, tmp_path):
    edited = openpyxl.load_workbook(book.path)
    for (sheet, address), value in book.edits.items():
        edited[sheet][address] = value
    edited.save(tmp_path / "edited.xlsx")
    code = structrisk("refresh", tmp_path / "edited.xlsx").code
    book.values = saved_values(tmp_path / "edited.xlsx")
    return code


def give_tests(book, results):
    book.set("Inputs", "mR*As", "fc - S", 0)
    book.paste("Inputs", "Name", [("S", "constant", 8, None, None)])
    book.set("Inputs", "Basis", "assessment")
    book.set("Tests", "Variable of the limit", "fc")
    book.paste("Tests", "Specimen", [(f"core {n}", None, x) for n, x in enumerate(results)])


def test_test_results_lead_to_a_verdict(book, tmp_path):
    logarithms = np.log(30) + 0.15 * stats.zscore(np.arange(10), ddof=1)
    give_tests(book, np.exp(logarithms).tolist())
    assert refreshed(book, tmp_path) == 0
    # Annex D has k = 1.92 and 4.51 for ten tests.
    assert book.get("Tests", "The characteristic") == pytest.approx(30 / np.exp(0.15 * 1.92), 1e-3)
    assert book.get("Tests", "The design value") == pytest.approx(30 / np.exp(0.15 * 4.51), 1e-3)
    beta = np.log(30 / 8) / (0.15 * 4.51 / stats.norm.ppf(0.999))
    assert book.get("Reliability", "FORM", 1) == pytest.approx(beta, 2e-3)
    assert verdict(book).startswith("PASS")


@pytest.mark.parametrize("results", [[30, 31], [30, 31, 29, "28 MPa"], [30, 31, 29, 0]])
def test_results_that_cannot_be_used_give_no_verdict(book, tmp_path, results):
    give_tests(book, results)
    refreshed(book, tmp_path)
    assert book.get("Tests", "CoV, if known", 0, 1).startswith("ERROR")
    assert verdict(book).startswith("NO VERDICT")


def test_each_way_to_fail_is_listed_and_the_system_governs(book, tmp_path):
    book.set("Inputs", "mR*As", "MIN(A, B) - 4", 0)
    book.paste("Inputs", "Name", [(name, "normal", 8, 1, None) for name in "AB"])
    assert refreshed(book, tmp_path) == 0
    system = stats.norm.isf(2 * stats.norm.sf(4))
    listed = [book.get("Reliability", "Way to fail", 1, down) for down in (1, 2, 3, 4)]
    assert listed == [pytest.approx(system, abs=1e-3), pytest.approx(4), pytest.approx(4), None]
    assert system - 0.03 < book.get("Reliability", "Governing", 1) <= listed[0]
