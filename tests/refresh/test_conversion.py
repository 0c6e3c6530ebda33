"""--functions and --upgrade: another form or format, with all that the user had entered."""

import shutil

import openpyxl
import pytest

from structrisk_xl.refresh.run import refresh
from structrisk_xl.xlsx.addresses import address
from tests.refresh.support import about, parts, values
from tests.refresh.test_revision import FIRST, assessed, members, named, revised, typed, work_on
from tests.released.test_formats import FORMAT_1
from tests.support.cli import structrisk


def test_a_schedule_keeps_its_entries_through_every_form(tmp_path):
    path = work_on(assessed(tmp_path, FIRST))
    headers = ("Beta", "Remark", "Twice", "Seen", "ncol", "verdict")
    before = [list(map(about, members(path)[name])) for name in headers], values(path, "Mine")
    assert "add-in would ignore" in refresh(path, functions="addin")[0].error
    for form in ("plain", "embedded"):
        (outcome,) = refresh(path, functions=form)
        assert (outcome.error, outcome.warnings, outcome.changes) == ("", [], [])
        assert ([members(path)[name] for name in headers], values(path, "Mine")) == before
        assert members(path).own == ["Coating", "Remark", "Twice", "Seen"]
        assert (b"LAMBDA" in parts(path)["xl/workbook.xml"]) == (form == "embedded")
    assert refresh(path, functions="embedded")[0].status == "up to date"


def test_a_calculation_sheet_keeps_its_inputs(written, tmp_path):
    path = shutil.copyfile(written("member"), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    rows = {row[1].value: row[2] for row in list(book["Member"].iter_rows(max_col=3))[::-1]}
    rows["Acol"].value, named(book, "title_job").value = "=Mine!A1*2", "J-7"
    book.create_sheet("Mine")["A1"] = 150
    book["Member"]["J9"] = "Ask the client"
    book.save(path)
    assert refresh(path, functions="plain")[0].error == ""
    found = values(path, "Member")
    assert (found[rows["Acol"].coordinate], found["J9"]) == (300, "Ask the client")
    assert "J-7" in found.values()
    assert b"LAMBDA" not in parts(path)["xl/workbook.xml"]


@pytest.fixture
def old(tmp_path):
    """Format 1, with an engineer's work in it."""
    path = shutil.copyfile(FORMAT_1[-1], tmp_path / "job.xlsx")
    book, columns = openpyxl.load_workbook(path), members(path).columns
    sheet, own = book["Members"], max(columns.values()) + 1
    sheet.cell(7, own, "remedy")
    sheet.cell(8, own, "None needed")
    named(book, "title_job").value, named(book, "risk_occupants").value = "J-7", 80
    book["Summary"]["D18"] = "Beneath the counts"
    mine = book.create_sheet("Mine")
    mine["A1"] = f"=Members!{address(8, columns['acol_m2'])}"
    mine["A2"], mine["A3"] = "=Summary!D13", "=SUM(Members[Storeys])"
    book.save(path)
    refresh(path)
    return path


def test_the_upgrade_lists_the_verdicts_that_change(tmp_path):
    # At the code's limit, with a target below 4.7. Format 1 failed it on its notional β.
    path = shutil.copyfile(FORMAT_1[-1], tmp_path / "job.xlsx")
    cells = {"Mode": "bending", "Utilisation": 1.0, "Variable share": 0.7, "Action": "snow"}
    refresh(
        typed(
            path, {("C1", name): value for name, value in cells.items()} | {("C1", "Type"): "beam"}
        )
    )
    (outcome,) = refresh(path, upgrade=True, check=True)
    flips = [(c.member, c.old[:4], c.new) for c in outcome.changes if c.heading == "verdict"]
    assert flips == [("C1", "fail", "pass")]


def test_format_1_keeps_its_own_verdicts_and_says_how_to_upgrade(old):
    said = structrisk("refresh", old)
    assert (said.code, "has since been replaced" in said.out) == (0, True)
    assert "--upgrade carries" in said.out


@pytest.mark.parametrize("how", ["--upgrade", "--from"])
def test_format_1_is_carried_over_with_nothing_lost(old, how):
    before, mine = members(old), values(old, "Mine")
    text = "Member,Type,L\nB1,beam,7.5\nC1,column,7.5\nR1,roof beam,24"
    said = structrisk("refresh", old, how) if how == "--upgrade" else revised(old, text)
    assert (said.code, "format upgraded: from 1 to 2" in said.out) == (0, True)
    assert "left in the backup" not in said.out
    after = members(old)
    assert [after[name] for name in before.inputs] == [before[name] for name in before.inputs]
    assert after["remedy (yours)"][0] == "None needed"
    assert values(old, "Mine") == mine
    assert {"J-7", "Beneath the counts"} <= set(values(old, "Summary").values())
    assert named(openpyxl.load_workbook(old), "risk_occupants").value == 80
    assert refresh(old)[0].status == "up to date"
