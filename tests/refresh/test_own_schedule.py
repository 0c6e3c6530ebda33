"""Our own schedules: refreshed by the schedule's code, and checked for results typed over."""

import random
import shutil
from string import digits

import openpyxl
import pytest

from structrisk_xl import InputError
from structrisk_xl.refresh import update
from structrisk_xl.refresh.run import refresh
from structrisk_xl.refresh.saved_schedule import assessment_of
from structrisk_xl.sheets import bulk
from structrisk_xl.sheets.schedule import members as members_sheet
from structrisk_xl.xlsx.addresses import address, column_letters
from tests.refresh.support import about, edit, values
from tests.refresh.test_revision import SAMPLES, assessed, members, named, status, typed
from tests.released.test_formats import FORMAT_1
from tests.support.cli import structrisk
from tests.support.workbooks import differences, saved_values

THREE = "Member,Acol,Use,Utilisation,Beta\nA,3000,office,,4.75\nB,90,office,0.8,\nC,90,office,0.9,"
MEMBERS = "xl/worksheets/sheet2.xml"


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    return assessed(tmp_path_factory.mktemp("issued"), THREE)


@pytest.fixture
def path(issued, tmp_path):
    return shutil.copyfile(issued, tmp_path / "job.xlsx")


@pytest.fixture
def no_engine(monkeypatch):
    def refuse(*_, **__):
        pytest.fail("The general engine was used")

    monkeypatch.setattr(update, "recalculate", refuse)
    return monkeypatch


def results(path):
    """Without two folded steps that no result reads here, and that only Python can fill."""
    steps = {column_letters(members(path).columns[name]) for name in ("gas_found", "beta_for_code")}
    found = saved_values(path).items()
    return {
        at: each for at, each in found if at[0] != "Members" or at[1].rstrip(digits) not in steps
    }


def test_a_plain_schedule_lists_its_results_but_not_their_steps(tmp_path):
    path = typed(assessed(tmp_path, THREE, "--functions", "plain"), {("C", "Acol"): 300.0})
    moved = {each.heading for each in refresh(path)[0].changes if each.sheet == "Members"}
    assert "beta_t" in moved
    assert not [name for name in moved if name.startswith("step_") or name.endswith("_order")]


def test_one_formula_for_each_column_needs_no_engine(tmp_path, no_engine):
    no_engine.setattr(members_sheet, "ROW_FORMULAS_UP_TO", 2)
    path = typed(assessed(tmp_path, THREE, "--functions", "addin"), {("C", "Acol"): 300.0})
    assert refresh(path)[0].status == "refreshed"
    assert members(path)["ncol"][2] == about(0.26 * 300**0.19 * 10**0.7)


@pytest.mark.parametrize(
    ("options", "shared"),
    [((), False), (("--functions", "addin"), True), (("--method", "notional"), True)],
)
def test_our_code_gives_what_the_formulas_give(tmp_path, no_engine, options, shared):
    no_engine.setattr(bulk, "SHARED_ABOVE", 0 if shared else 100)
    rows = (f"M{n},beam,{4 + n},office,steel,bending,0.4,0.{85 + n}" for n in range(12))
    text = "\n".join(["Member,Type,L,Use,Material,Mode,Variable share,Utilisation", *rows])
    path, rng = assessed(tmp_path, text, *options), random.Random(len(options))
    assert refresh(path)[0].status == "up to date"
    choices = {
        "L": [30.0, 7.5, -1.0, "7", None],
        "Use": ["school", "Car Park", "moon"],
        "Utilisation": [1.2, 0.5, None],
        "Hours": [50.0],
        "Basis": ["assessment"],
    }
    edits = {
        (f"M{n}", name := rng.choice([*choices])): rng.choice(choices[name]) for n in range(12)
    }
    other = shutil.copyfile(typed(path, edits | {("M0", "Utilisation"): 1.3}), tmp_path / "b.xlsx")
    (outcome,) = refresh(path)
    assert (outcome.status, outcome.error) == ("refreshed", "")
    assert ("M0", "verdict", "pass") in [c[3:6] for c in outcome.changes if c.flipped]
    assert not (tmp_path / "structrisk-backups").exists()
    no_engine.undo()
    assert refresh(other, all=True)[0].kept == []
    assert differences(results(other), results(path)) == {}


def test_entries_on_the_forms_and_a_save_by_another_program_need_no_engine(path, no_engine):
    book = openpyxl.load_workbook(path)
    for name, value in {"risk_floor_area": 500, "check_member": "C", "title_job": "J-7"}.items():
        named(book, name).value = value
    book.save(path)
    other = shutil.copyfile(path, path.with_name("b.xlsx"))
    assert refresh(path)[0].error == ""
    no_engine.undo()
    refresh(other, all=True)
    assert differences(results(other), results(path)) == {}


def test_the_users_formulas_follow_our_new_values(path):
    book, columns = openpyxl.load_workbook(path), members(path).columns
    book.create_sheet("Mine")["A1"] = f"=2*Members!{address(9, columns['acol_m2'])}"
    book["Members"]["ZA9"] = "=Mine!A1+1"
    book.save(path)
    refresh(path)
    refresh(typed(path, {("B", "Acol"): 120.0}))
    assert (values(path, "Mine")["A1"], values(path, "Members")["ZA9"]) == (240, 241)
    assert members(path)["acol_m2"] == [3000, 120, 90]


@pytest.mark.parametrize("released", [None, *FORMAT_1], ids=lambda p: p.stem if p else "current")
def test_a_result_that_is_typed_over_is_flagged_until_it_is_put_back(path, released):
    if released:
        shutil.copyfile(released, path)
    name = members(path)["Member"][0]
    cell = address(8, members(path).columns["beta_t"])
    typed(path, {(name, "beta_t"): 4.0})
    for options in (["--check"], [], ["--check"]):
        said = structrisk("refresh", path, *options)
        assert (said.code, "up to date" in said.out) == (1, False)
        assert f"WARNING Members!{cell} ({name}, beta_t) has been typed over with 4" in said.out
    flag = f"changed, in Members!{cell}." if released else "typed over in 1 cells"
    assert any(flag in str(text) for text in values(path, "Summary").values())
    assert structrisk("refresh", path, "--upgrade").code == 0
    assert members(path)["beta_t"][0] > 4.2
    assert not any("typed over in" in str(text) for text in values(path, "Summary").values())


def test_a_changed_formula_is_flagged_even_if_it_fills_its_column(path):
    edit(path, "BETA_T(", "-0.5+BETA_T(", MEMBERS)
    (outcome,) = refresh(path)
    assert "(beta_t) has a formula that is not the one issued" in outcome.warnings[0]
    assert any(str(text).startswith("ALTERED") for text in values(path, "Summary").values())
    (outcome,) = refresh(edit(path, "-0.5+BETA_T(", "BETA_T(", MEMBERS))
    assert not outcome.needs_attention
    assert not any(str(text).startswith("ALTERED") for text in values(path, "Summary").values())


def test_a_status_that_is_typed_over_is_flagged_but_a_column_of_the_users_is_not(path):
    book = openpyxl.load_workbook(path)
    named(book, "summary_status").value = "PASS"
    book["Members"]["ZA7"], book["Members"]["ZA8"] = "Mine", "=1+1"
    book.save(path)
    (warning,) = refresh(path)[0].warnings
    assert warning.startswith("Summary!A")
    assert warning.endswith('typed over with "PASS"')


def test_a_blank_schedule_that_has_been_filled_in_is_not_taken_for_altered(written, tmp_path):
    path = shutil.copyfile(written("schedule"), tmp_path / "a.xlsx")
    book, columns = openpyxl.load_workbook(path), members(path).columns
    for header, value in {"Member": "A", "Acol": 300, "CC": "CC2", "Utilisation": 1.1}.items():
        book["Members"].cell(8, columns[header], value)
    book.save(path)
    assert refresh(path)[0].warnings == []
    assert status(path).startswith("FAIL")


def test_an_incomplete_summary_gives_exit_code_1_every_time(path):
    typed(path, {("B", "Acol"): -5.0})
    for _ in range(2):
        said = structrisk("refresh", path)
        assert (said.code, "The Summary says: INCOMPLETE" in said.out) == (1, True)


def test_the_assessment_of_a_workbook_as_it_stands(path):
    book = openpyxl.load_workbook(path)
    named(book, "title_job").value, named(book, "ncol_factor").value = "J-7", 0.3
    book.save(path)
    refresh(path)
    assert assessment_of(path).stale == []
    saved = assessment_of(typed(path, {("B", "Acol"): 600.0, ("C", "verdict"): "fine"}))
    assert saved.assessment.results["ncol"][1] == about(0.3 * 600**0.19 * 20**0.7)
    assert (saved.title["Job"], saved.constants) == ("J-7", {"ncol_factor": 0.3})
    assert (saved.stale, [each.whose for each in saved.alterations]) == (["B", "C"], ["C, verdict"])
    with pytest.raises(InputError, match="--upgrade"):
        assessment_of(FORMAT_1[0])


def test_a_single_member_is_assessed_without_the_spare_row_beneath_it(tmp_path):
    saved = assessment_of(assessed(tmp_path, "Member,Acol,CC\nA,300,2"))
    assert (saved.assessment.inputs.size, saved.stale, saved.alterations) == (1, [], [])


def test_a_frame_comes_back_from_its_workbook_alone(tmp_path, no_engine):
    levels = shutil.copy(SAMPLES / "frame-levels.csv", tmp_path)
    path = assessed(tmp_path, (SAMPLES / "frame-export.csv").read_text(), "--levels", levels)
    for source in tmp_path.glob("*.csv"):
        source.unlink()
    saved = assessment_of(path)
    assert (saved.stale, saved.alterations) == ([], [])
    assert saved.assessment.frame.acol.tolist() == list(map(about, members(path)["acol_m2"]))
    assert refresh(path)[0].status == "up to date"
