import csv
import io
import zipfile

import openpyxl
import pytest
from scipy.special import ndtri

from structrisk_xl.errors import InputError
from structrisk_xl.members.study.family import Family
from structrisk_xl.members.study.run import run_study
from structrisk_xl.reading.criteria import read_criteria
from structrisk_xl.reading.study import read_study
from tests.support.cli import structrisk
from tests.support.workbooks import Ironcalc, differences, saved_values

SMALL = """Name,Values,,
materials,steel,concrete
spans,6,12
lengths,24
widths,12
floor_loads,2,6
roof_loads,2
snow_loads,1.5
storeys_cc2,0,3
storeys_cc3,1
gas_venting,0.05,0.15
gas_pstat,3
gas_beam_fck,30
gas_column_fck,30
gas_storeys,0,3
"""


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "study.xlsx"
    assert structrisk("new", "study", "-o", path).code == 0
    return path


@pytest.fixture(scope="module")
def derived(tmp_path_factory):
    study = tmp_path_factory.mktemp("derived") / "small.csv"
    study.write_text(SMALL)
    outcome = structrisk("derive", study)
    assert outcome.code == 0
    assert "Explosions: columns, buckling" in outcome.err
    assert "Studied 48 buildings, and 8 beams and 32 columns" in outcome.err
    return study, study.with_name("small-criteria.xlsx")


def edited(source, folder, sheet, name, offset, value):
    """A copy with the cell `offset` columns to the right of `name` changed."""
    book = openpyxl.load_workbook(source, data_only=True)
    cell = next(each for row in book[sheet].iter_rows() for each in row if each.value == name)
    cell.offset(0, offset).value = value
    book.save(folder / "edited.xlsx")
    return folder / "edited.xlsx"


def test_the_template_holds_the_default_study(template):
    assert read_study(template) == Family()


def test_edits_to_the_template_reach_the_study(template, tmp_path):
    assert read_study(edited(template, tmp_path, "Study", "spans", 20, 8)).spans[-1] == 8
    annex = read_study(edited(template, tmp_path, "Variables", "xi", 2, 0.85))
    assert annex.variables["xi"].mean == 0.85
    with pytest.raises(InputError, match="ncol_factor was edited"):
        read_study(edited(template, tmp_path, "Constants", "ncol_factor", 1, 0.3))


def test_the_result_holds_the_criteria_the_inputs_and_the_charts(derived):
    study, result = derived
    assert read_study(result) == read_study(study)
    constants = read_criteria(result)
    assert len(constants) == 27
    assert constants == pytest.approx(run_study(read_study(study)).constants, rel=1e-12)
    charts = [name for name in zipfile.ZipFile(result).namelist() if "/charts/chart" in name]
    assert len(charts) == 3 + 2 + 3


@pytest.fixture
def schedule(tmp_path):
    (tmp_path / "members.csv").write_text("Member,Acol,CC\nC1,2000,CC2\nB1,300,CC3\n")
    return tmp_path / "members.csv"


def test_a_schedule_is_assessed_with_the_derived_constants(derived, schedule):
    def first_row(*options):
        outcome = structrisk("assess", schedule, "-o", "-", *options)
        return next(csv.DictReader(io.StringIO(outcome.out)))

    c, row = read_criteria(derived[1]), first_row("--criteria", derived[1])
    pf = c["pf_one_CC2_mean"] * c["curve_c_CC2_mean"] * 2000 ** -c["curve_k_CC2_mean"]
    assert float(row["beta_t"]) == pytest.approx(-ndtri(pf))
    assert float(row["pft_ex"]) == pytest.approx(c["gas_general_p5"] * 2000 ** c["gas_general_exp"])
    assert float(first_row()["pf_t"]) == pytest.approx(1e-5 * 2.4603 * 2000**-0.53278)


def test_the_workbook_s_formulas_and_check_sheet_use_them_too(derived, schedule):
    book = schedule.with_suffix(".xlsx")
    assert structrisk("assess", schedule, "--criteria", derived[1], "-o", book).code == 0
    saved, c = saved_values(book), read_criteria(derived[1])
    assert not differences(saved, Ironcalc(book).recalculated())

    def on(sheet):
        return [value for (name, _), value in saved.items() if name == sheet]

    pf = c["pf_one_CC3_mean"] * c["curve_c_CC3_mean"] * 300 ** -c["curve_k_CC3_mean"]
    for sheet in ("Members", "Check"):
        assert pytest.approx(pf) in [each for each in on(sheet) if isinstance(each, float)]
    assert any(str(each).startswith("Agrees") for each in on("Check"))
    assert any("derived in small-criteria.xlsx" in str(each) for each in on("Summary"))
    assert structrisk("refresh", book, "--check").code == 0


def test_the_comparison_covers_the_papers_figures(derived):
    rows = openpyxl.load_workbook(derived[1])["Comparison"].iter_rows(values_only=True)
    found = {row[0]: row[1:3] for row in rows}
    assert found["Beams, bending, downward: number"] == (2 * 2 * 2, 486)
    assert found["CC2 buildings"] == (2 * 2 * 2 * 2 * 2, 10_872)
    ours, theirs = found["CC2 risk per m² and year, mean"]
    assert (ours * 30 / 0.3, theirs) == pytest.approx(
        (read_criteria(derived[1])["pf_one_CC2_mean"], 1e-7)
    )
    assert sum(str(name).endswith("mean β") for name in found) == 7


def test_a_partial_study_says_what_stays_built_in(tmp_path):
    (tmp_path / "part.csv").write_text(SMALL + "gas,no\nclasses,CC3\n")
    outcome = structrisk("derive", tmp_path / "part.csv", "-o", tmp_path / "part.xlsx")
    assert "CC2 curves stay built in" in outcome.err
    assert "explosion targets stay built in" in outcome.err
    assert all("CC3" in name for name in read_criteria(tmp_path / "part.xlsx"))


def test_nothing_is_overwritten_unasked(derived):
    study, result = derived
    before = result.read_bytes()
    for arguments, message in (
        ((study,), "name it with -o"),
        ((result, "-o", result), "would overwrite the input"),
        ((study, "-o", study), "must end in .xlsx"),
    ):
        outcome = structrisk("derive", *arguments)
        assert (outcome.code, message in outcome.err) == (2, True)
    assert result.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Member,Acol\nB1,30", "is no study"),
        ("Name,Values\nspan,5", 'row 2: Name must be one of the study\'s inputs, not "span". Did'),
        ("Name,Values\n,5", "not a blank"),
        ("Name,Values\nspans,5\nSpans,6", "row 3: spans is there twice"),
        (",Name,Values\n6,spans,5", "has no header. Move it under Values"),
        ("Name,Values\nspans,", "spans has no value"),
        ("Name,Values,\nspans,5,5", "lists a value twice"),
        ("Name,Values\nspans,5 to 40", "spans must be a number"),
        ("Name,Values\nspans,#REF!", "spans must be a number"),
        ("Name,Values,\ngas_pulse,0.2,0.5", "takes one value"),
        ("Name,Values\nstoreys_cc3,2.5", "row 2: storeys_cc3 must be a whole number"),
        ("Name,Values\nmaterials,masonry", "materials must be"),
        ("Name,Values\nclasses,CC1", "CC2, CC3 or both"),
    ],
)
def test_a_bad_study_is_refused_with_its_place(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    outcome = structrisk("derive", tmp_path / "bad.csv")
    assert outcome.code == 2
    assert message in outcome.err
    assert not (tmp_path / "bad-criteria.xlsx").exists()


@pytest.mark.parametrize(
    ("name", "offset", "value", "message"),
    [
        ("pf_one_CC2_mean", 1, 2, "pf_one_CC2_mean must be above 0 and at most 0.1"),
        ("curve_k_CC3_p5", 1, None, "curve_k_CC3_p5 must be a number, not a blank"),
        ("gas_total_exp", 1, 1.14, "gas_total_exp must be from -3"),
        ("curve_c_CC2_p5", 0, "ncol_factor", "is no constant that a study derives"),
        ("curve_c_CC2_p5", 0, "curve_c_CC2_p95", "curve_c_CC2_p95 is there twice"),
    ],
)
def test_damaged_criteria_are_refused(derived, tmp_path, name, offset, value, message):
    with pytest.raises(InputError, match=message):
        read_criteria(edited(derived[1], tmp_path, "Criteria", name, offset, value))


def test_criteria_must_be_whole_and_come_from_a_result(template, tmp_path):
    (tmp_path / "half.csv").write_text("Constant,Derived\npf_one_CC2_mean,1e-5\n")
    with pytest.raises(InputError, match="lacks pf_one_CC2_p5"):
        read_criteria(tmp_path / "half.csv")
    with pytest.raises(InputError, match="has no derived criteria"):
        read_criteria(template)
