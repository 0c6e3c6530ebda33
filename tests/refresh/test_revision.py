"""--from: a new revision of the schedule, and all that the user had added to the workbook."""

import datetime
import re
from pathlib import Path

import openpyxl
import pyopenvba
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from structrisk_xl import assess
from structrisk_xl.refresh.schedule.cells import named_value
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.xlsx.addresses import address, column_letters
from structrisk_xl.xlsx.book import read_book
from structrisk_xl.xlsx.package import read_package
from structrisk_xl.xlsx.patch import patched
from tests.refresh.support import Logo, about, edit, logo, parts, save_parts, schedule, values
from tests.support.cli import structrisk

SAMPLES = Path(__file__).parents[2] / "workbooks" / "samples"
FIRST = "Member,Level,Acol,Use,Coating\nA,1,100,office,s1\nB,1,200,office,s2\nC,1,300,office,s3"
SECOND = "Member,Level,Acol,Use,Coating\nD,1,50,office,s4\nC,1,3000,office,s5\nA,1,100,office,"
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


def status(path):
    return named_value(read_book(read_package(path.read_bytes())), "summary_status")


def typed(path, cells):
    """Type into Members, by name and header, leaving every saved value as it is."""
    book = read_book(read_package(path.read_bytes()))
    table = MemberTable(book)
    rows = dict(zip(table["Member"], table.rows, strict=True))
    places = {(rows[name], table.columns[header]): new for (name, header), new in cells.items()}
    xml = table.sheet.xml = patched(table.sheet, places, {})
    for row, column in places:
        cell = rb'(<c r="%s"[^>]*>)<f[^>]*(?:/>|>[^<]*</f>)' % address(row, column).encode()
        xml = re.sub(cell, rb"\1", xml)
    return save_parts(path, book.package.parts | {table.sheet.part: xml})


def named(book, name):
    sheet, cell = next(book.defined_names[name].destinations)
    return book[sheet][cell.replace("$", "")]


def work_on(path):
    """What an engineer adds. Members A, B and C are on rows 8 to 10."""
    book, columns = openpyxl.load_workbook(path), members(path).columns
    sheet, own = book["Members"], max(columns.values()) + 1
    area = column_letters(columns["Acol"])
    for name, value in {"title_job": "J-7", "title_date": DAY, "risk_occupants": 80}.items():
        named(book, name).value = value
    named(book, "ncol_factor").value = 0.3
    for column, header in enumerate(("Remark", "Twice", "Seen"), own):
        sheet.cell(7, column, header)
    for row, name in enumerate("ABC", 8):
        sheet.cell(row, columns["Beta"], 4.75)
        sheet.cell(row, own, f"={name}").data_type = "s"
        sheet.cell(row, own + 1, f"=2*{area}{row}")
        sheet.cell(row, own + 2, DAY).number_format = "dd mmm yyyy"
        sheet.cell(row, columns["beta_t"]).comment = Comment(f"About {name}", "Office")
    sheet.cell(12, own, "beneath the table")
    book["Summary"]["M5"] = "See the letter"
    book["Summary"].add_image(Logo(), "M7")
    mine = book.create_sheet("Mine")
    mine.append(["Of C", "Sum", "Of B", "Named"])
    mine.append(
        [f"=Members!{area}10", f"=SUM(Members!{area}8:{area}10)", f"=Members!{area}9", "=area_of_a"]
    )
    mine["A1"].font, mine["A1"].comment = Font(bold=True, color="FF123456"), Comment("Mine", "")
    mine.add_table(Table(displayName="Own", ref="A1:D2"))
    mine.conditional_formatting.add("A2", CellIsRule("greaterThan", ["3"], font=Font(italic=True)))
    chart = BarChart()
    chart.add_data(Reference(sheet, 3, 8, 3, 10))
    mine.add_chart(chart, "F1")
    book.defined_names["area_of_a"] = DefinedName("area_of_a", attr_text=f"Members!${area}$8")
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
        'member changed: C at 1, Coating: "s3" -> "s5"',
        '(C, verdict): "pass" -> "fail: meets the code target only"',
        "left in the backup: the comment in Members!",
        '"beneath the table"',
        "1 row to check",
    ):
        assert line in said.out, said.err
    assert "member changed: A" not in said.out
    assert "format of" not in said.out
    assert "chart" not in said.out


def test_no_column_of_ours_is_taken_for_the_users(tmp_path):
    loaded = "Member,Acol,Use,Utilisation,Remark\nA,100,office,0.5,mine"
    assert members(assessed(tmp_path, loaded)).own == ["Remark"]


def test_entries_stay_with_their_members(done):
    table = members(done[0])
    assert table["Member"] == ["D", "C", "A"]
    assert table["Beta"] == [None, 4.75, 4.75]
    assert table["Remark"] == [None, "=C", "=A"]
    assert table["Twice"] == [100, 6000, 200]
    assert table["Coating"] == ["s4", "s5", "s1"]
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
        book["Members"].cell(row, columns["Hours"], f"={column_letters(columns['Acol'])}{row}*2")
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


def test_a_setting_reaches_new_members_but_does_not_undo_what_was_typed(tmp_path):
    path = assessed(tmp_path, "Member,Acol\nA,10\nB,10", "--set", "Use=office", *VALUES)
    typed(path, {("A", "Use"): "school"})
    assert revised(path, "Member,Acol\nA,20\nB,20\nC,30").code == 0
    assert members(path)["cc_member"] == ["CC3", "CC2", "CC2"]
    revised(path, "Member,Acol\nA,20\nB,20\nC,30", "--set", "use=hospital")
    assert members(path)["Use"] == ["hospital"] * 3


def test_a_new_member_without_a_typed_input_is_an_error(tmp_path):
    path = assessed(tmp_path, "Member,Acol,Use\nA,10,office", *VALUES)
    said = revised(path, "Member,Acol\nA,20\nB,30")
    assert (said.code, "1 row in error" in said.out) == (1, True)


def test_a_doubt_lasts_until_the_value_is_typed_again_or_confirmed(tmp_path):
    text = "Member,Acol,Use,Section\nA,100,office,{0}\nB,100,office,{0}\nC,100,office,s1".format
    path = assessed(tmp_path, text("s1"))
    typed(path, {(name, "Beta"): 5.25 for name in "ABC"})
    assert "2 rows to check" in revised(path, text("s2")).out
    said = revised(path, text("s2") + "\nD,50,office,s1")
    assert (said.code, "2 rows to check" in said.out) == (1, True)
    assert status(path).startswith("INCOMPLETE: 2 of the members keep a typed value")
    typed(path, {("A", "Beta"): 5.1})
    said = structrisk("refresh", path)
    assert (said.code, "1 row to check" in said.out) == (1, True)
    assert [bool(note) for note in members(path)["import_notes"]] == [False, True, False, False]
    typed(path, {("B", "import_notes"): None})
    assert revised(path, text("s2")).code == 0
    assert members(path)["Beta"] == [5.1, 5.25, 5.25]


def test_names_match_whatever_their_case_and_spacing(tmp_path):
    path = assessed(tmp_path, "Member,Level,Acol,CC,my note\nB 1,L 1,10,2,a\nc1,1,20,2,b", *VALUES)
    typed(path, {("B 1", "Beta"): 5.0, ("c1", "Beta"): 6.0})
    said = revised(path, "Member,Level,Acol,CC,My Note\nC1,1,20,2,\nb1,l1,10,2,")
    assert (said.code, "member added" in said.out) == (0, False)
    assert (members(path)["Beta"], members(path)["My Note"]) == ([6.0, 5.0], ["b", "a"])


def test_a_running_formula_covers_a_new_member_or_is_reported(tmp_path):
    path = assessed(tmp_path, FIRST)
    book, columns = openpyxl.load_workbook(path), members(path).columns
    area, own = column_letters(columns["Acol"]), max(columns.values()) + 1
    before = column_letters(own)
    formulas = {
        "Running": [f"={area}8", f"={before}8+{area}9", f"={before}9+{area}10"],
        "So far": [f"=SUM({area}$8:{area}{row})" for row in (8, 9, 10)],
        "By hand": [f"={area}8*2", None, f"={area}10*3"],
    }
    for column, (header, cells) in enumerate(formulas.items(), own):
        for row, content in enumerate([header, *cells], 7):
            book["Members"].cell(row, column, content)
    book.save(path)
    said = revised(path, "Member,Level,Acol\nD,1,1\nA,1,100\nE,1,20\nC,1,300", "--set", "CC=2")
    table = members(path)
    assert table["Running"] == table["So far"] == [1, 101, 121, 421]
    assert table["By hand"] == [None, 200, None, 900]
    assert (said.code, "blank for the new members D at 1, E at 1" in said.out) == (1, True)


def test_all_that_is_dropped_is_named(tmp_path):
    path = assessed(tmp_path, FIRST)
    book, columns = openpyxl.load_workbook(path), members(path).columns
    sheet, area = book["Members"], column_letters(columns["Acol"])
    sheet.cell(9, columns["Beta"], 4.44)
    sheet.cell(8, columns["beta_t"], 4.0)
    sheet[f"{area}10"] = "=3*100"
    for row in (8, 9):
        sheet.cell(row, 1).fill = PatternFill("solid", fgColor="FFFF00")
    sheet.conditional_formatting.add("B8:B10", CellIsRule("equal", ["1"], font=Font(italic=True)))
    book["Summary"]["A1"].font = Font(strike=True)
    book["Lists"]["A2"] = "Ask the client"
    chart = BarChart()
    chart.title = "My areas"
    chart.add_data(Reference(sheet, columns["Acol"], 8, columns["Acol"], 10))
    book["Summary"].add_chart(chart, "M20")
    book.copy_worksheet(book["Constants"]).title = "Constants, rev A"
    book.save(path)
    lines = revised(path, SECOND).out.splitlines()
    assert {line.partition(": ")[2] for line in lines if "left in the backup" in line} == {
        "Beta of B at 1: 4.44",
        'Coating of B at 1: "s2"',
        f"Members!{column_letters(columns['beta_t'])}8 (A, beta_t), which has its formula again: 4",
        f'the formula in Members!{area}10: "=3*100"',
        "the format of Members!A8:A9",
        "the conditional format of Members!B8:B10",
        "the format of Summary!A1",
        'Lists!A2: "Ask the client"',
        'the chart "My areas" on Summary',
    }
    assert "Constants, rev A" in openpyxl.load_workbook(path, read_only=True).sheetnames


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
