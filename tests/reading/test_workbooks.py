import datetime
import random
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from structrisk_xl.errors import InputError
from structrisk_xl.reading import read_rows, read_schedule
from tests.support.schedules import column, contents, write_workbook

ROWS = [["Member", "Level", "L", "Gas"], ["007", 1.0, 6.5, True], ["=1+1", 2.5, "4,25", "no"]]
EXPECTED = {"Member": ["007", "=1+1"], "Level": ["1", "2.5"], "L": [6.5, 4.25], "Gas": [True, "no"]}


def formulas(path, cells):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["L", "Ocu", "Use"])
        sheet.merge_range("C2:C3", "office")
        for row, (formula, saved) in enumerate(cells, start=1):
            sheet.write(row, 0, 6)
            sheet.write_formula(row, 1, formula, None, saved)
    return path


def test_a_workbook_is_known_by_its_content(tmp_path):
    path = write_workbook(tmp_path, {"Beams": ROWS})
    assert contents(read_schedule(path)) == EXPECTED
    assert contents(read_schedule(path.rename(tmp_path / "misnamed.csv"))) == EXPECTED


def test_xlsx_errors_are_not_blanks(tmp_path):
    path = formulas(tmp_path / "a.xlsx", [("=1+1", 2), ("=1+2", ""), ("=1/0", "#DIV/0!")])
    saved, unsaved, error = column(read_schedule(path), "Ocu")
    assert saved == 2
    assert "no saved value" in str(unsaved)
    assert "#DIV/0!" in str(error)


def test_placeholder_zeros_are_not_results(tmp_path):
    path = formulas(tmp_path / "a.xlsx", [("=1+1", 0), ("=1+2", 0)])
    assert all("no saved value" in str(cell) for cell in column(read_schedule(path), "Ocu"))


def test_what_openpyxl_writes(tmp_path):
    book = openpyxl.Workbook()
    for row in [["L", "m", "CC"], [6, "=1/2", "#REF!"], [6, datetime.date(2026, 1, 12), 2]]:
        book.active.append(row)
    hidden = book.create_sheet("Old")
    hidden.append(["L", "m", "CC"])
    hidden.append([9, 1, 1])
    hidden.sheet_state = "hidden"
    book.save(tmp_path / "a.xlsm")
    read = contents(read_schedule(tmp_path / "a.xlsm"))
    assert "no saved value" in read["m"][0] and '"2026-01-12" is not a share' in read["m"][1]
    assert read["CC"] == ['error: the cell holds the error "#REF!". Correct it', 2]
    assert read_rows(tmp_path / "a.xlsm")["Old"] == [["L", "m", "CC"], [9, 1, 1]]


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Beams")
    for row, cells in enumerate(ROWS):
        for index, cell in enumerate(cells):
            sheet.write(row, index, cell)
    sheet.write(0, 4, "m")
    sheet.row(1).set_cell_error(4, "#DIV/0!")
    book.save(tmp_path / "a.xls")
    read = contents(read_schedule(tmp_path / "a.xls"))
    assert "#DIV/0!" in read.pop("m")[0]
    assert read == EXPECTED


def test_an_ods_formula_without_a_value(tmp_path):
    sheet = table.Table(name="Beams")
    rows = [table.TableRow(), table.TableRow(numberrowsrepeated=2)]
    for name in ("L", "Ocu"):
        rows[0].addElement(cell := table.TableCell(valuetype="string"))
        cell.addElement(text.P(text=name))
    rows[1].addElement(table.TableCell(valuetype="float", value=6))
    rows[1].addElement(table.TableCell(formula="of:=1+1"))
    for row in rows:
        sheet.addElement(row)
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet)
    book.save(tmp_path / "a.ods")
    read = contents(read_schedule(tmp_path / "a.ods"))
    assert read["L"] == [6, 6]
    assert all("no saved value" in cell for cell in read["Ocu"])


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_formulas_as_libreoffice_saves_them(tmp_path, libreoffice, ending):
    path = formulas(tmp_path / "a.xlsx", [("=1+1", 0), ('=""', 0), ("=1/0", 0), ("=NA()", 0)])
    (saved,) = libreoffice.recalculate(path, to=ending)
    number, empty, division, missing = column(read_schedule(saved), "Ocu")
    assert (number, empty) == (2, None)
    assert column(read_schedule(saved), "Use") == ["office", "office", None, None]
    assert "#DIV/0!" in str(division) and "#N/A" in str(missing)


def test_a_stray_far_cell_is_refused_before_it_fills_memory(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["L", 6])
        sheet.write("XFD1048576", "x")
    with pytest.raises(InputError, match="Delete stray cells"):
        read_schedule(tmp_path / "a.xlsx")


def test_a_damaged_workbook_gives_a_table_or_a_message(tmp_path):
    rng = random.Random(1)
    with zipfile.ZipFile(write_workbook(tmp_path, {"Beams": ROWS})) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    refused = 0
    for _ in range(80):
        name = rng.choice([name for name in parts if "sheet" in name or "workbook" in name])
        at = rng.randrange(len(parts[name]))
        with zipfile.ZipFile(tmp_path / "b.xlsx", "w") as archive:
            damaged = parts[name][:at] + parts[name][at + rng.randint(1, 30) :]
            for part, data in (parts | {name: damaged}).items():
                archive.writestr(part, data)
        try:
            assert len(read_schedule(tmp_path / "b.xlsx").row_numbers) in (1, 2)
        except InputError:
            refused += 1
    assert 0 < refused < 80


def test_sheets_of_beams_and_of_columns_are_read_together(tmp_path):
    sheets = {
        "Beam schedule": [["Mark", "Span (mm)"], ["B1", 7500]],
        "Roof beams": [["Mark", "Span (m)"], ["R1", 9]],
        "Columns": [["Mark", "L", "Storeys"], ["C1", 6, 4]],
        "Old": [["Mark", "L"], ["X1", 5]],
    }
    read = read_schedule(write_workbook(tmp_path, sheets))
    assert contents(read) == {
        "Member": ["B1", "R1", "C1"],
        "L": [7.5, 9, 6],
        "Type": ["beam", "roof beam", "column"],
        "Storeys": [None, None, 4],
    }
    assert 'Not read, though they may list members too: "Old".' in read.remarks


def test_a_height_on_the_columns_sheet_is_no_bay_although_the_beams_have_spans(tmp_path):
    sheets = {"Beams": [["Mark", "Span"], ["B1", 7.5]], "Columns": [["Mark", "Length"], ["C1", 3]]}
    span, height = column(read_schedule(write_workbook(tmp_path, sheets)), "L")
    assert span == 7.5
    assert "is its height" in str(height)
