import numpy as np
import pytest
from scipy import stats

from structrisk_xl.models import lethality
from structrisk_xl.models.alarp import Criterion
from structrisk_xl.models.fn_curves import Scenarios, judge
from structrisk_xl.reading import read_schedule
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.workbook import write_schedule
from tests.support.labelled import Labelled
from tests.support.workbooks import differences

HEADER = "Member,Acol,Ocu,Beta"
MEMBERS = [
    "A,300,10,4",
    "B,300,10,4",
    "=1+1,2000,900,5",
    "Empty,50,0,3",
    "Small,10,1,",
    "Bad,-4,1,",
]


def workbook(folder, rows, functions=Functions.EMBEDDED):
    source = folder / "members.csv"
    source.write_text("\n".join([HEADER, *rows]), encoding="utf-8")
    write_schedule(assess_table(read_schedule(source)), folder / "book.xlsx", functions)
    return Labelled(folder / "book.xlsx")


def scenarios(area, people, beta):
    return Scenarios(lethality.fatalities(area, people), stats.norm.sf(beta))


def on_risk(values):
    return {place: value for place, value in values.items() if place[0] == "Risk"}


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    return workbook(tmp_path_factory.mktemp("building"), MEMBERS)


@pytest.fixture
def book(issued):
    return issued.copy()


def test_the_total_takes_achieved_beta_or_else_the_target_and_says_which(book):
    deaths = 0.26 * 300**0.19 * 10**0.7, 0.26 * 2000**0.19 * 900**0.7
    at_target = 1e-5 * 2.4603 * 10**-0.53278
    expected = 2 * stats.norm.sf(4) * deaths[0] + stats.norm.sf(5) * deaths[1] + at_target
    assert book.get("Risk", "Expected deaths") == pytest.approx(expected, rel=1e-5)
    assert "achieved β for 4 of the members, and on the target for 1" in book.get(
        "Risk", "Based", 0
    )
    assert book.get("Risk", "Rows left out") == 1
    assert book.get("Risk", "INCOMPLETE", 0).endswith("F-N curve ALARP. Between the lines.")
    assert book.get("Risk", "Risk per m²") == "needs input"
    assert not {place for place in book.errors() if place[0] == "Risk"}


def test_the_weighted_total_counts_the_chance_that_a_collapse_kills_anyone(book):
    small = 1e-5 * 2.4603 * 10**-0.53278 * 13.83 * np.exp(-2.306 - 1.883)
    medium = 2 * stats.norm.sf(4) * 0.26 * 300**0.19 * 10**0.7 * 13.83 * np.exp(-2.306 - 0.632)
    certain = stats.norm.sf(5) * 0.26 * 2000**0.19 * 900**0.7
    assert book.get("Risk", "The total, weighted") == pytest.approx(small + medium + certain, 1e-5)


def test_a_utilisation_counts_at_the_beta_that_it_implies(tmp_path):
    source = tmp_path / "members.csv"
    source.write_text("Member,Acol,Ocu,Utilisation\nA,300,10,0.9\n", encoding="utf-8")
    write_schedule(assess_table(read_schedule(source)), tmp_path / "book.xlsx")
    beta = 4.7 - np.log(0.9) / np.sqrt(0.045**2 + 0.25**2 + 0.1**2 + 0.48**2)
    expected = stats.norm.sf(beta) * 0.26 * 300**0.19 * 10**0.7
    assert Labelled(tmp_path / "book.xlsx").get("Risk", "Expected deaths") == pytest.approx(
        expected
    )


def test_members_that_are_alike_share_a_line(book):
    def listed(right):
        return [book.get("Risk", "Member (the first", right, down) for down in (1, 2, 3, 4)]

    assert listed(0) == ["A", "=1+1", "Small", None]
    assert listed(2)[0] == int(book.place("Members", "Bad")[1][1:]) - 5
    assert listed(4) == [2, 1, 1, None]


def test_it_follows_edits_to_members_and_to_its_own_inputs(book):
    book.in_ironcalc()
    assert not differences(on_risk(book.issued), on_risk(book.values))
    for member, beta in (("Small", 2), ("Bad", 6)):
        book.edits["Members", beta_cell(book, member)] = beta
    book.edits["Members", beta_cell(book, "Bad", "Acol")] = 40
    for label, value in (("Floor area", 5000), ("Occupants", 250), ("Upper line: slope", 1.5)):
        book.set("Risk", label, value)
    book.in_ironcalc()
    curve = scenarios([300, 300, 2000, 10, 40], [10, 10, 900, 1, 1], [4, 4, 5, 2, 6])
    assert book.get("Risk", "Risk per m²") == pytest.approx(curve.pll / 5000, rel=1e-9)
    assert book.get("Risk", "Risk per occupant") == pytest.approx(curve.pll / 250, rel=1e-9)
    factor = judge(curve, Criterion(b=1.5)).factor
    assert book.get("Risk", "F over the upper") == pytest.approx(factor, rel=1e-9)
    assert book.get("Risk", "INCOMPLETE", 0) == "F-N curve unacceptable. Above the upper line."


def beta_cell(book, member, header="Beta"):
    letters = book.place("Members", header)[1].rstrip("0123456789")
    return letters + book.place("Members", member)[1].removeprefix("A")


def test_libreoffice_matches_python_after_an_edit(calc, tmp_path):
    book = workbook(tmp_path, MEMBERS, Functions.ADDIN)
    book.edits["Members", beta_cell(book, "Small")] = 4.5
    book.set("Risk", "Most deaths tolerated", 50)
    book.set("Risk", "Scale on both", 2)
    book.in_libreoffice(calc)
    curve = scenarios([300, 300, 2000, 10], [10, 10, 900, 1], [4, 4, 5, 4.5])
    result = judge(curve, Criterion(2, 50))
    assert book.get("Risk", "F over the upper") == pytest.approx(result.factor, rel=1e-9)
    assert book.get("Risk", "INCOMPLETE", 0).endswith(f"unacceptable. {result.cause}.")
    assert book.get("Risk", "Member (the first", 0, 2) == "=1+1"


def test_many_distinct_deaths_are_merged_on_the_safe_side(tmp_path):
    random = np.random.default_rng(1)
    people, beta = np.round(10 ** random.uniform(0, 3, 160), 3), random.uniform(4, 5, 160).round(2)
    book = workbook(tmp_path, [f"M,500,{n},{b}" for n, b in zip(people, beta, strict=True)])
    curve = scenarios(500, people, beta)
    exact, stride = judge(curve, Criterion()).factor, book.get("Risk", "Deaths merged")
    assert 1 < stride < 1.05
    assert exact <= book.get("Risk", "F over the upper") * (1 + 1e-12) <= exact * stride
    assert book.get("Risk", "Expected deaths") == pytest.approx(curve.pll, rel=1e-12)
    book.in_ironcalc()
    assert not differences(on_risk(book.issued), on_risk(book.values))
