import csv
import io
import json
import subprocess
import sys

import openpyxl
import pytest

from structrisk_xl.sheets.schedule import workbook
from tests.support.cli import structrisk

KEYS = "member,level,acol_m2,occupants,cc,ncol,pf_t,beta_t,beta_code,pft_ex,gas_check,verdict,notes"


@pytest.fixture
def schedule(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "beams.csv"
    lines = [
        "Member,Level,Acol,Use,Remark",
        "=1+1,-1,300,office,@home",
        '007,01,10,school,"a, ""b"""',
        "Träger,2,50,flats,",
    ]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_csv_has_the_public_keys_and_keeps_text_as_text(schedule):
    done = structrisk("assess", schedule, "-o", "-")
    assert done.code == 0
    assert done.out.startswith(KEYS + ",Remark\n")
    assert [(row["member"], row["level"], row["Remark"]) for row in rows(done.out)] == [
        ("'=1+1", "-1", "'@home"),
        ("007", "01", 'a, "b"'),
        ("Träger", "2", ""),
    ]
    assert float(rows(done.out)[0]["pft_ex"]) == pytest.approx(20 * 300**-1.11, rel=1e-15)
    for line in ("Members: 3", "Above the EN 1990 value: 1", "Need an explosion check: 2"):
        assert line in done.err


def test_json_and_csv_files_hold_the_same(schedule):
    structrisk("assess", schedule, "-o", "out.json")
    structrisk("assess", schedule, "-o", "out.csv")
    records = json.loads(schedule.with_name("out.json").read_text("utf-8"))
    table = rows(schedule.with_name("out.csv").read_text("utf-8-sig"))
    assert [record["member"] for record in records] == ["=1+1", "007", "Träger"]
    assert [record["beta_t"] for record in records] == [float(row["beta_t"]) for row in table]


@pytest.mark.parametrize("functions", ["embedded", "addin", "none"])
def test_our_workbook_reads_back_and_keeps_text_as_text(schedule, functions):
    assert structrisk("assess", schedule, "--functions", functions).code == 0
    cell = openpyxl.load_workbook("beams-targets.xlsx")["Members"]["A8"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    again = structrisk("assess", "beams-targets.xlsx", "-o", "-")
    assert again.out == structrisk("assess", schedule, "-o", "-").out


def test_a_bad_row_gives_exit_code_1_and_a_message(schedule):
    schedule.write_text("Member,Area affected (m2),CC\nA,300,2\nB,-4,2\n")
    done = structrisk("assess", schedule, "-o", "-", "--column", "Acol=Area affected (m2)")
    assert done.code == 1
    assert 'Row 3, column "Area affected (m2)": Acol must be above 0 m², not -4' in done.err
    assert [bool(row["beta_t"]) for row in rows(done.out)] == [True, False]
    assert done.out.isascii()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "beams.csv"], "would overwrite the input"),
        (["-o", "out.docx"], "must end in"),
        (["-o", "missing/out.csv"], "does not exist"),
        (["--set", "Use"], "a name, = and a value"),
        (["--set", "m=1", "--set", "m=0.5"], "twice"),
        (["--occupied-roof"], "no end coordinates"),
        (["--draw", "007"], "end coordinates"),
        (["--criteria", "beams.csv", "--functions", "addin"], "would ignore"),
    ],
)
def test_nothing_is_written_when_nothing_can_be_done(schedule, arguments, message):
    before = schedule.read_bytes()
    done = structrisk("assess", schedule, *arguments)
    assert (done.code, done.out) == (2, "")
    assert message in done.err
    assert [(path, path.read_bytes()) for path in schedule.parent.iterdir()] == [(schedule, before)]


@pytest.mark.parametrize("obstacle", ["open", "read-only", "unnamed"])
def test_an_existing_workbook_is_protected(schedule, obstacle):
    old = schedule.with_name("beams-targets.xlsx")
    old.write_text("signed")
    if obstacle == "open":
        old.with_name("~$" + old.name).touch()
    if obstacle == "read-only":
        old.chmod(0o444)
    done = structrisk("assess", schedule, *([] if obstacle == "unnamed" else ["-o", old]))
    assert (done.code, old.read_text()) == (2, "signed")
    assert obstacle.replace("unnamed", "may hold your work") in done.err


def test_a_failed_write_leaves_the_old_file_and_no_other(schedule, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    old = schedule.with_name("out.xlsx")
    old.write_text("signed")
    monkeypatch.setattr("os.fsync", full_disk)
    done = structrisk("assess", schedule, "-o", old)
    assert (done.code, old.read_text()) == (2, "signed")
    assert "No space left" in done.err
    assert set(schedule.parent.iterdir()) == {schedule, old}


def test_text_too_long_for_a_cell_is_refused(schedule):
    schedule.write_text(f"Acol,Use,Remark\n300,office,{'x' * 40_000}\n")
    done = structrisk("assess", schedule)
    assert (done.code, list(schedule.parent.iterdir())) == (2, [schedule])
    assert "40,000 characters" in done.err


def test_more_members_than_a_sheet_holds_points_to_csv(schedule, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_MEMBERS", 2)
    done = structrisk("assess", schedule)
    assert done.code == 2
    assert "Write CSV" in done.err


def test_real_etabs_beams(shared):
    export = shared / "exports" / "etabs-beam-forces.csv"
    done = structrisk("assess", export, "--set", "Type=beam", "--set", "Use=residential", "-o", "-")
    areas = [float(row["acol_m2"]) for row in rows(done.out)]
    assert (done.code, len(areas), round(sum(areas), 2)) == (0, 153, 3349.42)


def test_help_loads_no_heavy_library():
    code = """
import sys
from structrisk_xl.cli import app
app(['--help'], standalone_mode=False)
sys.exit(bool({'pandas', 'scipy', 'numpy'} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
