"""assess and refresh, with Windows' file names and locks."""

import base64
import csv
import gzip
import json
import re
import shutil

import openpyxl
import pytest

from tests.support.file_format import format_faults
from tests.support.workbooks import saved_values
from workbooks.generate import FOLDER

MEMBERS = "Member,Acol,Use,Utilisation\nTräger {},300,office,0.8\n"
ALINGHI_BETA = pytest.approx(4.7, abs=0.05)  # Hingorani and Tanner, 5.3: 300 m², CC2


def test_assess_writes_every_kind_of_output(run):
    for name in ("frame-export.csv", "frame-levels.csv"):
        shutil.copy(FOLDER / "samples" / name, run.folder)
    outputs = [f"Ergebnis β.{ending}" for ending in ("xlsx", "csv", "json", "pdf", "html")]
    flags = [word for output in outputs for word in ("-o", output)]
    done = run("structrisk", "assess", "frame-export.csv", "--levels", "frame-levels.csv", *flags)
    assert done.returncode == 0, done.stdout
    workbook, table, data, report, viewer = (run.folder / name for name in outputs)
    assert report.read_bytes().startswith(b"%PDF")
    packed = re.search('<script id="data"[^>]*>([^<]*)', viewer.read_text(encoding="utf-8"))
    assert b"C101" in gzip.decompress(base64.b64decode(packed[1]))
    assert format_faults(workbook) == []
    with table.open(encoding="utf-8-sig", newline="") as file:
        members = [row["member"] for row in csv.DictReader(file)]
    assert "C101" in members
    assert members == [row["member"] for row in json.loads(data.read_text(encoding="utf-8"))]


def test_brackets_in_a_name_are_no_pattern(run):
    for name, member in (("beams[2].csv", "wanted"), ("beams2.csv", "other")):
        (run.folder / name).write_text(MEMBERS.format(member), encoding="utf-8")
    assert run("structrisk", "assess", "beams[2].csv", "-o", "out.json").returncode == 0
    (row,) = json.loads((run.folder / "out.json").read_text(encoding="utf-8"))
    assert (row["member"], row["beta_t"]) == ("Träger wanted", ALINGHI_BETA)


@pytest.mark.parametrize("functions", ["embedded", "plain"])
def test_refresh_leaves_a_file_that_is_held_open_and_works_once_it_is_closed(run, functions):
    (run.folder / "in.csv").write_text(MEMBERS.format(1).replace("300", "30"), encoding="utf-8")
    run("structrisk", "assess", "in.csv", "--functions", functions, "-o", "out.xlsx")
    book = openpyxl.load_workbook(path := run.folder / "out.xlsx")
    letter = {cell.value: cell.column_letter for cell in book["Members"][7]}
    book["Members"][f"{letter['Acol']}8"] = 300
    book.save(path)
    before, files = path.read_bytes(), set(run.folder.glob("*.*"))
    with path.open("rb"):
        done = run("structrisk", "refresh", path.name)
    assert done.returncode
    assert "open in another program" in done.stdout
    assert (path.read_bytes(), set(run.folder.glob("*.*"))) == (before, files)
    done = run("structrisk", "refresh", path.name)
    assert done.returncode == 0, done.stdout
    assert saved_values(path)["Members", f"{letter['beta_t']}8"] == ALINGHI_BETA
