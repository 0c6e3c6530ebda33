"""The job that a workbook records, and refreshing from it."""

import shutil

import openpyxl
import pytest

from structrisk_xl import InputError
from structrisk_xl.refresh.run import refresh
from structrisk_xl.sheets.schedule.job_sheet import read_job
from tests.refresh.support import about, values
from tests.refresh.test_revision import SAMPLES, VALUES, assessed, members, revised, typed
from tests.released.test_formats import FORMAT_1
from tests.support.cli import structrisk

BEAM = "Member,Type,Bay\nB1,beam,{}"
OPTIONS = ("--column", "L=Bay", "--units", "mm", "--set", "Use=office", "--set", "B=5 m")


@pytest.fixture
def office(tmp_path):
    """Two jobs, whose exports are in a folder beside their workbooks'."""
    for name in ("exports", "checks"):
        (tmp_path / "office" / name).mkdir(parents=True)
    for name in "ab":
        (source := tmp_path / "office" / "exports" / f"{name}.csv").write_text(BEAM.format(6000))
        output = tmp_path / "office" / "checks" / f"{name}.xlsx"
        structrisk("assess", source, "-o", output, *OPTIONS, *VALUES)
    return (tmp_path / "office").rename(tmp_path / "moved")


def on_the_job_sheet(path, old, new):
    book = openpyxl.load_workbook(path)
    next(cell for cell in book["Job"]["C"] if cell.value == old).value = new
    book.save(path)


def test_a_checker_can_read_the_files_and_options(office):
    cells = set(values(office / "checks" / "a.xlsx", "Job").values())
    assert {"../exports/a.csv", "--units", "mm", "L", "Bay", "Use", "office", "calibrated"} <= cells


def test_a_folder_that_has_moved_is_brought_up_to_date_from_its_own_exports(office):
    (office / "exports" / "a.csv").write_text(BEAM.format(8000))
    assert [each.status for each in refresh(office)] == ["up to date"] * 2
    said = structrisk("refresh", office, "--sources")
    assert (said.code, said.err) == (0, "2 workbooks: 1 refreshed, 1 up to date.\n")
    assert "member changed: B1, L: 6 -> 8" in said.out
    assert members(office / "checks" / "a.xlsx")["acol_m2"] == [about(4 * 8 * 5)]


def test_a_missing_source_stops_only_its_own_workbook(office):
    (office / "exports" / "a.csv").unlink()
    first, second = refresh(office, sources=True)
    assert ("a.csv does not exist" in first.error, second.status) == (True, "up to date")


def test_from_takes_several_files_and_they_become_the_sources(office):
    path, files = office / "checks" / "a.xlsx", [office / "c.csv", office / "ratios.csv"]
    files[0].write_text(BEAM.format(7000))
    files[1].write_text("Member,Utilisation\nB1,1.2")
    said = structrisk("refresh", path, "--from", files[0], "--from", files[1])
    assert 'option changed: Source: "../exports/a.csv" -> "../c.csv, ../ratios.csv"' in said.out
    assert (members(path)["L"], members(path)["verdict"][0][:4]) == ([7], "fail")
    files[1].write_text("Member,Utilisation\nB1,0.5")
    refresh(path, sources=True)
    assert members(path)["verdict"] == ["pass"]


def test_new_design_results_replace_all_the_old_but_not_what_was_typed(tmp_path):
    old = "Member,Acol,CC,Utilisation bending,Utilisation shear\nA,100,2,0.5,1.2\nB,100,2,0.5,0.5"
    path = typed(assessed(tmp_path, old, *VALUES), {("B", "Utilisation"): 1.1})
    revised(path, "Member,Acol,CC,Utilisation bending\nA,100,2,0.5\nB,100,2,0.5")
    assert [verdict[:4] for verdict in members(path)["verdict"]] == ["pass", "fail"]


def test_an_option_can_be_changed_on_the_job_sheet(office):
    on_the_job_sheet(path := office / "checks" / "a.xlsx", "office", "hospital")
    refresh(path, sources=True)
    assert members(path)["Use"] == ["hospital"]


@pytest.mark.parametrize(
    "text",
    ["https://x.invalid/a.csv", r"\\x.invalid\a.csv", "//x.invalid/a", r"\??\UNC\x\a", "file:a"],
)
def test_only_a_local_path_is_taken(tmp_path, text):
    rows = [("Option", "For", "Value"), ("Source", None, text)]
    assert read_job(rows, tmp_path).sources == ()
    with pytest.raises(InputError, match="not a local file"):
        read_job(rows, tmp_path, to_be_read=True)


def test_from_uses_the_workbooks_copy_of_the_level_table_and_not_its_file(tmp_path):
    text = (SAMPLES / "frame-export.csv").read_text()
    levels = shutil.copyfile(SAMPLES / "frame-levels.csv", tmp_path / "levels.csv")
    path = assessed(tmp_path, text, "--levels", levels, *VALUES)
    before = members(path)["occupants"]
    levels.write_text("no longer a level table")
    said = revised(path, text)
    assert (said.code, "member changed" in said.out, "backup:" in said.out) == (0, False, False)
    assert members(path)["occupants"] == list(map(about, before))
    assert "levels.csv" in refresh(path, sources=True)[0].error


def test_format_1_says_that_it_has_no_sources(tmp_path):
    said = structrisk("refresh", shutil.copy(FORMAT_1[0], tmp_path), "--sources")
    assert (said.code, "does not record its source files" in said.out) == (1, True)
