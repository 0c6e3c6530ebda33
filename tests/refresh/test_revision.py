"""--from: a new revision of the schedule, and all that the user had added to the workbook."""

import datetime
from pathlib import Path

import openpyxl
import pyopenvba
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from structrisk_xl import assess
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.xlsx.book import read_book
from structrisk_xl.xlsx.package import read_package
from tests.refresh.support import Logo, about, edit, logo, parts, save_parts, schedule, values
from tests.support.cli import structrisk

SAMPLES = Path(__file__).parents[2] / "workbooks" / "samples"
FIRST = "Member,Level,Acol,Use,Section\nA,1,100,office,s1\nB,1,200,office,s2\nC,1,300,office,s3"
SECOND = "Member,Level,Acol,Use,Section\nD,1,50,office,s4\nC,1,3000,office,s5\nA,1,100,office,"
VALUES = ("--functions", "none")
DAY = datetime.datetime(2025, 3, 4)


def assessed(folder, text, *options):
    (folder / "first.csv").write_text(text)
    structrisk("assess", folder / "first.csv", "-o", folder / "job.xlsx", *options)
    return folder / "job.xlsx"


def revised(path, text, *options):
    (path.parent / "second.csv").write_text(text)
    return structrisk("refresh", path, "--from", path.parent / "second.csv", *options)


def members(path):
    return MemberTable(read_book(read_package(path.read_bytes())))


def named(book, name):
    sheet, cell = next(book.defined_names[name].destinations)
    return book[sheet][cell.replace("$", "")]


def work_on(path):
    """What an engineer adds. Members A, B and C are on rows 8 to 10."""
    book, columns = openpyxl.load_workbook(path), members(path).columns
    sheet, own = book["Members"], max(columns.values()) + 1
    for name, value in {"title_job": "J-7", "title_date": DAY, "risk_occupants": 80}.items():
        named(book, name).value = value
    named(book, "ncol_factor").value = 0.3
    for column, header in enumerate(("Remark", "Twice", "Seen"), own):
        sheet.cell(7, column, header)
    for row, name in enumerate("ABC", 8):
        sheet.cell(row, columns["Beta"], 4.75)
        sheet.cell(row, own, f"={name}").data_type = "s"
        sheet.cell(row, own + 1, f"=2*C{row}")
        sheet.cell(row, own + 2, DAY).number_format = "dd mmm yyyy"
        sheet.cell(row, columns["beta_t"]).comment = Comment(f"About {name}", "Office")
    sheet.cell(12, own, "beneath the table")
    book["Summary"]["M5"] = "See the letter"
    book["Summary"].add_image(Logo(), "M7")
    mine = book.create_sheet("Mine")
    mine.append(["Of C", "Sum", "Of B", "Named"])
    mine.append(["=Members!C10", "=SUM(Members!C8:C10)", "=Members!C9", "=area_of_a"])
    mine["A1"].font, mine["A1"].comment = Font(bold=True, color="FF123456"), Comment("Mine", "")
    mine.add_table(Table(displayName="Own", ref="A1:D2"))
    mine.conditional_formatting.add("A2", CellIsRule("greaterThan", ["3"], font=Font(italic=True)))
    chart = BarChart()
    chart.add_data(Reference(sheet, 3, 8, 3, 10))
    mine.add_chart(chart, "F1")
    book.defined_names["area_of_a"] = DefinedName("area_of_a", attr_text="Members!$C$8")
    book.save(path)
    structrisk("refresh", path)
    return path


@pytest.fixture(scope="module", params=["openpyxl", "LibreOffice"])
def done(request, tmp_path_factory):
    path = work_on(assessed(tmp_path_factory.mktemp("revision"), FIRST))
    if request.param == "LibreOffice":
        path.write_bytes(request.getfixturevalue("libreoffice").recalculate(path)[0].read_bytes())
        structrisk("refresh", path)
    before = path.read_bytes()
    return path, before, revised(path, SECOND)


def test_it_lists_what_was_added_removed_and_changed(done):
    _, _, said = done
    for line in (
        "member added: D at 1",
        "member removed: B at 1",
        "member changed: C at 1, Acol: 300 -> 3000",
        'member changed: C at 1, Section: "s3" -> "s5"',
        '(C, verdict): "pass" -> "fail: meets the code target only"',
        "left in the backup: the comment in Members!",
        '"beneath the table"',
        "1 row to check",
    ):
        assert line in said.out, said.err
    assert "member changed: A" not in said.out


def test_no_column_of_ours_is_taken_for_the_users(tmp_path):
    loaded = "Member,Acol,Use,Utilisation,Remark\nA,100,office,0.5,mine"
    assert members(assessed(tmp_path, loaded)).own == ["Remark"]


def test_entries_stay_with_their_members(done):
    table = members(done[0])
    assert table["Member"] == ["D", "C", "A"]
    assert table["Beta"] == [None, 4.75, 4.75]
    assert table["Remark"] == [None, "=C", "=A"]
    assert table["Twice"] == [100, 6000, 200]
    assert table["Section"] == ["s4", "s5", "s1"]
    assert "Check Beta" in table["import_notes"][1]
    sheet = openpyxl.load_workbook(done[0])["Members"]
    assert sheet.cell(9, table.columns["Seen"]).value == DAY
    comments = [sheet.cell(row, table.columns["beta_t"]).comment for row in table.rows]
    assert [each and each.text for each in comments] == [None, "About C", "About A"]


def test_the_title_block_inputs_and_constants_stay(done):
    book = openpyxl.load_workbook(done[0], data_only=True)
    names = ("title_job", "title_date", "risk_occupants", "ncol_factor", "constants_edited")
    assert [named(book, name).value for name in names] == ["J-7", "2025-03-04", 80, 0.3, 1]
    table = members(done[0])
    assert table["ncol"][1] == about(0.3 * 3000**0.19 * table["occupants"][1] ** 0.7)
    assert book["Summary"]["M5"].value == "See the letter"
    assert logo() in parts(done[0]).values()
    assert b'vbProcedure="1">_xlfn.LAMBDA' in parts(done[0])["xl/workbook.xml"]


def test_the_users_sheet_stays_and_its_formulas_follow_the_members(done):
    path, _, said = done
    found = values(path, "Mine")
    assert [found[f"{each}2"] for each in "ABCD"] == [3000, 3150, "#REF!", 100]
    assert (said.code, "1 cell newly in error" in said.out) == (1, True)
    mine = openpyxl.load_workbook(path)["Mine"]
    assert (mine["A1"].font.color.rgb, mine["A1"].comment.text) == ("FF123456", "Mine")
    assert (list(mine.tables), len(mine._charts)) == (["Own"], 1)
    assert next(iter(mine.conditional_formatting)).rules[0].dxf.font.i


def test_the_old_file_is_kept_and_a_second_run_changes_nothing(done):
    path, before, _ = done
    assert before in [each.read_bytes() for each in path.parent.glob("structrisk-backups/*")]
    after = path.read_bytes()
    assert "up to date" in revised(path, SECOND).out
    assert path.read_bytes() == after


def test_libreoffice_opens_the_result(done, libreoffice):
    assert values(libreoffice.recalculate(done[0])[0], "Mine")["B2"] == 3150


def test_the_results_are_those_of_assess_and_check_writes_nothing(tmp_path):
    path = assessed(tmp_path, FIRST, "--functions", "addin")
    before = path.read_bytes()
    assert (revised(path, SECOND, "--check").code, path.read_bytes()) == (1, before)
    assert revised(path, SECOND).code == 0
    assert members(path)["beta_t"] == list(map(about, assess(tmp_path / "second.csv")["beta_t"]))
    assert b"addin" in parts(path)["docProps/custom.xml"]


def test_formulas_are_kept_even_without_a_header_or_a_saved_value(tmp_path):
    path = assessed(tmp_path, FIRST)
    book, columns = openpyxl.load_workbook(path), members(path).columns
    for row in (8, 9, 10):
        book["Members"].cell(row, columns["Hours"], f"=C{row}*2")
        book["Members"][f"ZA{row}"] = "=Members[[#This Row],[Acol]]+1"
    book.save(path)
    revised(path, SECOND)
    table = members(path)
    assert table["m_used"] == [about(hours / 8760) for hours in (100, 6000, 200)]
    assert table["Column ZA"] == [51, 3001, 101]


def test_namesakes_are_matched_only_without_a_guess(tmp_path):
    path = assessed(
        tmp_path, "Member,Acol,CC,Note\nA,10,2,a\nA,20,2,b\nB,30,2,c\nB,40,2,d", *VALUES
    )
    said = revised(path, "Member,Acol,CC\nA,25,2\nA,10,2\nB,31,2\nB,41,2")
    assert members(path)["Note"] == ["b", "a", None, None]
    assert (said.out.count("member removed: B"), said.out.count("member added: B")) == (2, 2)


def test_a_setting_stays_and_a_new_member_without_it_is_an_error(tmp_path):
    path = assessed(tmp_path, "Member,Acol\nA,10", "--set", "Use=school", *VALUES)
    said = revised(path, "Member,Acol\nA,20\nB,30")
    assert (said.code, "1 row in error" in said.out) == (1, True)
    assert revised(path, "Member,Acol\nA,20\nB,30", "--set", "Use=school").code == 0
    assert members(path)["cc_member"] == ["CC3", "CC3"]


def test_the_blank_template_and_edited_variables(tmp_path):
    path, text = tmp_path / "job.xlsx", "Acol,CC,Material,Mode,Utilisation,Variable share\n"
    structrisk("new", "schedule", "-o", path)
    assert revised(path, text + "100,2,steel,bending,0.9,0.4").code == 0
    before = members(path)["beta_member"][0]
    book = openpyxl.load_workbook(path)
    next(row for row in book["Variables"] if row[0].value == "gamma_G")[2].value = 1.6
    book.save(path)
    assert revised(path, text + "200,2,steel,bending,0.9,0.4").code == 0
    assert members(path)["beta_member"][0] > before + 0.3


def test_a_frame_is_drawn_again(tmp_path):
    text, levels = (SAMPLES / "frame-export.csv").read_text(), SAMPLES / "frame-levels.csv"
    path = assessed(tmp_path, text, "--levels", levels)
    sheets = openpyxl.load_workbook(path, read_only=True).sheetnames
    shorter = text.strip().rpartition("\n")[0]
    assert revised(path, shorter, "--levels", levels).out.count("member removed") == 1
    assert openpyxl.load_workbook(path, read_only=True).sheetnames == sheets


def test_macros_stay(tmp_path):
    with pyopenvba.ExcelFile.create_new(tmp_path / "macros.xlsm") as book:
        book.save()
    project = parts(tmp_path / "macros.xlsm")["xl/vbaProject.bin"]
    path = save_parts(
        tmp_path / "job.xlsm",
        parts(assessed(tmp_path, FIRST, *VALUES)) | {"xl/vbaProject.bin": project},
    )
    link = '<Relationship Id="v" Type="http://x/vbaProject" Target="vbaProject.bin"/></Rel'
    edit(path, "</Rel", link, "xl/_rels/workbook.xml.rels")
    assert revised(path, SECOND).code == 0
    assert parts(path)["xl/vbaProject.bin"] == project
    assert b"macroEnabled" in parts(path)["[Content_Types].xml"]


def test_what_is_refused(tmp_path):
    path = assessed(tmp_path, FIRST)
    edit(path, "MAX(1,_xlpm.N_fit_)", "MAX(9,_xlpm.N_fit_)", "xl/workbook.xml")
    other, before = schedule(tmp_path / "other.xlsx"), path.read_bytes()
    for said, message in (
        (revised(path, SECOND), "Add --upgrade"),
        (revised(path, "Member,Colour\nA,red", "--upgrade"), "second.csv"),
        (revised(other, SECOND), "was not written by structrisk assess"),
        (revised(path, SECOND, other), "revises one workbook"),
        (structrisk("refresh", path, "--units", "mm"), "need --from"),
    ):
        assert (said.code, message in said.err) == (2, True), said.err
    assert path.read_bytes() == before
    assert revised(path, SECOND, "--upgrade").code == 0
