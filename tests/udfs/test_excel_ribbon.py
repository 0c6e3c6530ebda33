"""The ribbon's buttons, pressed in the VBA interpreter."""

import re
import shutil
import zipfile

import openpyxl
import pytest
import xlsxwriter
from pyopenvba.apps.excel import Application, Workbook

from structrisk_udfs.excel.calls import calls_of
from structrisk_udfs.excel.values_only import save_values_only
from structrisk_xl.errors import InputError
from structrisk_xl.sheets.modes import BANNERS, PLAIN_BANNER, Functions
from tests.support.file_format import format_faults
from tests.support.workbooks import differences, saved_values

HALL = "Member,Acol,Use,Gas,Utilisation\nB1,300,office,no,{}\n"
TABLE = [
    ["Member", "Acol", "CC", "Gas"],
    ["=1+1", 300.0, "CC2", "no"],
    ["B2", "#DIV/0!", "CC2", "no"],
]


def explained(excel, address):
    excel.range(address).vba_get("Select")
    assert excel.press("StructriskExplain") == ""
    return {row[0]: row for row in reversed(excel.sheet().rows()) if row[0]}


def test_new_schedule_opens_an_add_in_workbook(excel, tmp_path):
    assert excel.press("StructriskNewSchedule", choosing=tmp_path / "new.xlsx") == ""
    assert excel.workbook.name == "new.xlsx"
    assert BANNERS[Functions.ADDIN] in saved_values(tmp_path / "new.xlsx").values()


def test_nothing_is_written_without_consent(excel, tmp_path):
    assert excel.press("StructriskNewSchedule") == ""
    (tmp_path / "mine.xlsx").write_text("my work")
    excel.answer_dialogs(7)  # vbNo
    assert excel.press("StructriskNewSchedule", choosing=tmp_path / "mine.xlsx").startswith("Repl")
    assert (tmp_path / "mine.xlsx").read_text() == "my work"
    assert "must end in .xlsx" in excel.press("StructriskNewSchedule", choosing=tmp_path / "a.xls")


@pytest.mark.parametrize("selected", ["A3:D5", "B4", "A:D"])
def test_assess_takes_the_selected_table_in_one_call(excel, tmp_path, selected):
    excel.row = 3
    excel.put(TABLE)
    excel.range(selected).vba_get("Select")
    message = excel.press("StructriskAssess", choosing=tmp_path / "targets.xlsx")
    assert "Members: 2, of which 1 assessed" in message
    assert re.search(r"4\.7\d \(code 4\.7\) +300\.0 m²", message)
    assert "Row 5" in message
    assert excel.server.calls == ["assess"]
    assert "=1+1" in saved_values(tmp_path / "targets.xlsx").values()


def test_assess_refuses_what_is_no_schedule(excel, tmp_path):
    excel.put([["apples", "pears"], [1.0, 2.0]]).vba_get("Select")
    message = excel.press("StructriskAssess", choosing=tmp_path / "targets.xlsx")
    assert "Acol" in message
    assert "structrisk-addin check" not in message
    assert not list(tmp_path.iterdir())


def test_import_model_asks_for_what_is_missing_until_the_answer_can_be_used(excel, tmp_path):
    (model := tmp_path / "hall.csv").write_text("Member,Acol\nB1,300\n")
    excel.answer_dialogs("", "spaceport", "office")
    target = tmp_path / "hall-targets.xlsx"
    excel.press("StructriskImportModel", opening=[model], choosing=target)
    gas, use, again = (prompt for kind, prompt, *_ in excel.dialogs if kind == "InputBox")
    assert "gas" in gas
    assert "used for" in use
    assert "--" not in use
    assert "spaceport" in again
    assert excel.workbook.name == target.name
    assert "office" in saved_values(target).values()


def test_import_model_writes_nothing_without_a_file_or_an_answer(excel, tmp_path):
    (model := tmp_path / "hall.csv").write_text("Member,Acol\nB1,300\n")
    assert excel.press("StructriskImportModel") == ""
    message = excel.press("StructriskImportModel", opening=[model], choosing=tmp_path / "a.xlsx")
    assert "who is at risk" in message
    assert list(tmp_path.iterdir()) == [model]


@pytest.fixture
def imported(excel, tmp_path, monkeypatch):
    """A source, whose workbook is open. It is not the interpreter's Excel that saves it."""
    member = Workbook.vba_get
    monkeypatch.setattr(
        Workbook, "vba_get", lambda book, name, *rest: name == "Save" or member(book, name, *rest)
    )
    monkeypatch.setattr(Application, "vba_get", without_calculating(Application.vba_get))
    (source := tmp_path / "hall.csv").write_text(HALL.format(0.5))
    excel.press("StructriskImportModel", opening=[source], choosing=tmp_path / "hall.xlsx")
    return source


def without_calculating(member):
    return lambda app, name, *rest: name == "Calculate" or member(app, name, *rest)


def test_update_reads_the_source_again_and_always_opens_the_workbook_again(excel, imported):
    imported.write_text(HALL.format(1.234))
    excel.answer_dialogs(7)  # vbNo
    excel.press("StructriskUpdate")
    assert 1.234 not in saved_values(imported.with_suffix(".xlsx")).values()
    excel.answer_dialogs(6)  # vbYes
    assert "pass" in excel.press("StructriskUpdate")
    assert 1.234 in saved_values(imported.with_suffix(".xlsx")).values()
    imported.unlink()
    excel.answer_dialogs(6)
    assert "hall.csv" in excel.press("StructriskUpdate")
    assert excel.workbook.name == "hall.xlsx"


def test_report_writes_a_pdf_and_opens_it(excel, imported, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("structrisk_udfs.excel.ribbon.open_file", opened.append)
    assert "PASS" in excel.press("StructriskReport", choosing=tmp_path / "hall.pdf")
    assert opened == [tmp_path / "hall.pdf"]
    assert opened[0].read_bytes().startswith(b"%PDF")
    assert not list(tmp_path.glob("structrisk-*"))


def test_explain_shows_the_working_of_the_selected_cell(excel):
    excel.put([[10.0, "edge"]])
    excel.range("C1").vba_set("Formula", "=IFERROR(ACOL_BEAM(A1*2,B1),400)")
    rows = explained(excel, "C1")
    assert (rows["L"][3], rows["B"][3], rows["Cell"][3]) == (20, "not given", 400)
    assert excel.sheet().rows()[0][0] == "Symbol"
    assert "Note" not in rows


def test_explain_says_when_the_cell_holds_another_number(excel):
    excel.range("C1").vba_set("Formula", '=IFERROR(ACOL_BEAM(20,"edge"),401)')
    assert "constants" in explained(excel, "C1")["Note"][1]


def test_explain_says_why_a_cell_failed(excel):
    excel.range("C1").vba_set("Formula", "=NCOL(300,B1)")
    assert "Ocu is blank" in explained(excel, "C1")["Failed"][1]


def test_explain_takes_its_own_row_of_an_array_formula(excel):
    excel.put([[10.0], [20.0], [30.0]])
    excel.range("C1:C3").vba_set("FormulaArray", '=ACOL_BEAM(A1:A3,"edge")')
    assert explained(excel, "C2")["L"][3] == 20


def test_explain_takes_its_own_row_of_a_table(excel):
    block = excel.put([["Span", "Area"], [10.0, None], [20.0, None]])
    excel.workbook.active_sheet.vba_get("ListObjects").vba_get(
        "Add", [1, block], {"XlListObjectHasHeaders": 1}
    )
    excel.range("B3").vba_set("Formula", '=ACOL_BEAM([@Span],"edge")')
    assert explained(excel, "B3")["L"][3] == 20


@pytest.mark.parametrize(
    ("formula", "words"),
    [("", "calls no"), ("=SUM(1,2)", "calls no"), (f"=NCOL({'1+' * 130}1,2)", "longer than")],
)
def test_explain_refuses_clearly(excel, formula, words):
    excel.range("A1").vba_set("Formula", formula)
    assert words in excel.press("StructriskExplain")


@pytest.mark.parametrize(
    ("formula", "arguments"),
    [
        ("='C:\\a (1)\\structrisk.xlam'!NCOL('It''s, (so'!A1,2)", ["'It''s, (so'!A1", "2"]),
        ("=_xludf.ncol({1,2;3,4},(A1+1)*2)", ["{1,2;3,4}", "(A1+1)*2"]),
        ('=NCOL(T[[#This Row],[a,b]], "NCOL(")', ["T[[#This Row],[a,b]]", '"NCOL("']),
    ],
)
def test_calls_are_found_however_they_are_spelt(formula, arguments):
    assert [(call.name, call.arguments) for call in calls_of(formula)] == [("NCOL", arguments)]


def test_save_values_leaves_no_scratch_file(excel, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with xlsxwriter.Workbook(tmp_path / "mine.xlsx") as book:
        book.add_worksheet().write_formula("A1", "=NCOL(300,10)", None, 3.85)
    excel.open_workbook(tmp_path / "mine.xlsx")
    assert excel.press("StructriskSaveValues", choosing=tmp_path / "copy.xlsx").startswith("Saved")
    assert openpyxl.load_workbook(tmp_path / "copy.xlsx").active["A1"].value == 3.85
    assert {path.name for path in tmp_path.iterdir()} == {"mine.xlsx", "copy.xlsx"}


@pytest.mark.parametrize(("name", "functions"), [("schedule", "addin"), ("temporary", "embedded")])
def test_a_copy_with_values_only_keeps_all_else(written, tmp_path, name, functions):
    source, copy = written(name, functions), tmp_path / "copy.xlsx"
    save_values_only(source, copy)
    assert format_faults(copy) == []
    for before, after in differences(saved_values(source), saved_values(copy), 0).values():
        assert after == before.replace(BANNERS[functions], BANNERS[Functions.NONE])
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(copy) as new:
        assert old.namelist() == new.namelist()
        assert not any(
            b"<f>" in new.read(part) or b"<f " in new.read(part) for part in new.namelist()
        )
        assert b"LAMBDA" not in new.read("xl/workbook.xml")


def test_a_copy_of_plain_formulas_no_longer_says_that_it_is_live(written, tmp_path):
    source, copy = written("study"), tmp_path / "copy.xlsx"
    save_values_only(source, copy)
    assert PLAIN_BANNER in saved_values(source).values()
    assert PLAIN_BANNER not in saved_values(copy).values()


def test_a_copy_loses_the_link_to_the_authors_add_in(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "=[1]!NCOL(300,10)"
    link = openpyxl.workbook.external_link.ExternalLink()
    link.file_link = openpyxl.packaging.relationship.Relationship(
        type="externalLinkPath", Target="structrisk.xlam", TargetMode="External"
    )
    book._external_links.append(link)
    book.save(tmp_path / "linked.xlsx")
    save_values_only(tmp_path / "linked.xlsx", tmp_path / "copy.xlsx")
    with zipfile.ZipFile(tmp_path / "copy.xlsx") as copy:
        assert [part for part in copy.namelist() if b"external" in copy.read(part)] == []
    assert format_faults(tmp_path / "copy.xlsx") == []


def test_only_a_plain_workbook_can_be_copied(tmp_path):
    shutil.copy(__file__, tmp_path / "old.xlsx")
    with pytest.raises(InputError, match="without a password"):
        save_values_only(tmp_path / "old.xlsx", tmp_path / "copy.xlsx")
