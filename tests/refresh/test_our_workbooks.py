"""Every workbook that we write: up to date when fresh, and right after an edit."""

import shutil
from pathlib import Path

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from structrisk_xl.refresh.revision.members import MemberTable
from structrisk_xl.refresh.workbook import Options, refresh_workbook
from structrisk_xl.sheets.modes import FORMAT_VERSION
from structrisk_xl.sheets.new import template_names
from structrisk_xl.xlsx.book import read_book
from structrisk_xl.xlsx.package import read_package
from structrisk_xl.xlsx.patch import patched
from tests.refresh.support import edit, save_parts
from tests.support.cli import structrisk
from tests.support.workbooks import differences

SAMPLES = Path(__file__).parents[2] / "workbooks" / "samples"


def opened(path):
    return read_book(read_package(path.read_bytes()))


def is_up_to_date(path):
    outcome = refresh_workbook(path, Options(check=True))
    found = (outcome.status, outcome.error, outcome.changes[:3], outcome.kept[:3], outcome.notes)
    assert found == ("up to date", "", [], [], [])


@pytest.mark.parametrize("name", sorted(set(template_names()) - {"selftest"}))
def test_a_fresh_template_is_up_to_date(written, name):
    is_up_to_date(written(name))


def test_the_self_test_is_never_marked_as_run(tmp_path):
    structrisk("new", "selftest", "-o", tmp_path / "a.xlsx")
    before = (tmp_path / "a.xlsx").read_bytes()
    said = structrisk("refresh", tmp_path / "a.xlsx", "--all")
    assert ("self-test" in said.out, (tmp_path / "a.xlsx").read_bytes()) == (True, before)


def schedule(rows, span, *, loaded=False):
    lines = [
        "Member,Type,L,Storeys,Use,Beta" + ",Material,Mode,Utilisation,Variable share" * loaded
    ]
    for row in range(rows):
        kind, length = ("column", "beam")[row % 2], span if row == 0 else 4 + row % 7
        length, beta = -1 if row == 2 else length, "" if loaded else 4.8
        lines.append(f"M{row},{kind},{length},3,office,{beta}" + ",steel,bending,0.9,0.4" * loaded)
    return "\n".join(lines)


def assessed(folder, name, text, functions):
    (folder / "a.csv").write_text(text)
    structrisk("assess", folder / "a.csv", "--functions", functions, "-o", folder / name)
    return folder / name


def set_span(path, span):
    book = opened(path)
    table = MemberTable(book)
    xml = patched(table.sheet, {(table.rows[0], table.columns["L"]): span}, {})
    return save_parts(path, book.package.parts | {table.sheet.part: xml})


def results(path):
    """Not the Check sheet, which stays on the member that it was written with."""
    book = CalamineWorkbook.from_path(path)
    return {
        (name, row, column): value
        for name in ("Summary", "Members", "Risk")
        for row, cells in enumerate(book.get_sheet_by_name(name).to_python())
        for column, value in enumerate(cells)
        if value != ""
    }


@pytest.mark.parametrize(
    ("functions", "rows", "loaded"),
    [
        ("embedded", 1, False),
        ("embedded", 50, True),
        ("addin", 501, False),
    ],
)
def test_an_edit_and_a_refresh_give_what_assess_gives(tmp_path, functions, rows, loaded):
    # Without loads, 13 m fails as 14 m does: assess makes room on the Summary for what fails.
    before = 5 if loaded else 13
    path = assessed(tmp_path, "a.xlsx", schedule(rows, before, loaded=loaded), functions)
    is_up_to_date(path)
    wanted = assessed(tmp_path, "b.xlsx", schedule(rows, 14, loaded=loaded), functions)
    assert refresh_workbook(set_span(path, 14.0), Options()).status == "refreshed"
    assert differences(results(wanted), results(path)) == {}


@pytest.mark.parametrize("program", ["openpyxl", "LibreOffice"])
def test_after_another_program_has_saved_it(tmp_path, request, program):
    path = assessed(tmp_path, "a.xlsx", schedule(4, 5, loaded=True), "embedded")
    wanted = assessed(tmp_path, "b.xlsx", schedule(4, 14, loaded=True), "embedded")
    if program == "LibreOffice":
        path = request.getfixturevalue("libreoffice").recalculate(path)[0]
    else:
        openpyxl.load_workbook(path).save(path)
    outcome = refresh_workbook(set_span(path, 14.0), Options(upgrade=program == "LibreOffice"))
    assert (outcome.status, outcome.error, outcome.notes[1:]) == ("refreshed", "", [])
    assert differences(results(wanted), results(path)) == {}


def test_a_frame(tmp_path):
    frame, levels = SAMPLES / "frame-export.csv", SAMPLES / "frame-levels.csv"
    structrisk("assess", frame, "--levels", levels, "-o", tmp_path / "a.xlsx")
    is_up_to_date(tmp_path / "a.xlsx")


def test_a_newer_format_is_refused(tmp_path):
    path = assessed(tmp_path, "a.xlsx", schedule(1, 5), "embedded")
    edit(
        set_span(path, 9.0),
        f"<vt:i4>{FORMAT_VERSION}</vt:i4>",
        "<vt:i4>99</vt:i4>",
        "docProps/custom.xml",
    )
    before = shutil.copy(path, tmp_path / "before")
    said = structrisk("refresh", path, "--upgrade")
    assert (said.code, path.read_bytes()) == (2, before.read_bytes())
    assert "has workbook format 99" in said.err
    assert "Install a newer structrisk-xl" in said.err
