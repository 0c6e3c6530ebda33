"""Workbooks of ordinary formulas: what they hold, and editing them in real LibreOffice."""

import contextlib
import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest

import structrisk_xl
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.sheets import steps
from structrisk_xl.sheets.modes import BANNERS, Functions
from tests.support.calc import Calc
from tests.support.cli import structrisk
from tests.support.file_format import format_faults
from tests.support.workbooks import Ironcalc, differences, saved_values

# The only newer names that Excel 2010 has and we use. Every later function is stored with _xlfn.
SINCE_2010 = {"NORM.S.INV", "NORM.S.DIST", "T.INV", "STDEV.S"}
HEADER_ROW = 7
# What Python last saw and found. The gas_verdict that users read is compared.
BOOKKEEPING = (
    "import_notes",
    "inputs_now",
    "inputs_then",
    "stale",
    "gas_now",
    "gas_then",
    "gas_found",
)
NEED_PYTHON = ("beta_member", "beta_standing", "beta_for_code")
MEMBERS = pd.read_csv(
    io.StringIO(
        """Member,Type,Position,L,B,Storeys,Use,Hours,Basis,Material,Mode,Utilisation,Beta
C1,column,interior,7.5,6,6,office,,,concrete,compression,0.8,
B1,beam,perimeter,8,,,office,,,steel,bending,0.9,
R1,roof beam,interior,24,6,,assembly,50,assessment,,,0.6,
B2,beam,corner,5,4,,residential,,,,,,5.2
"""
    )
)
FIRST_EDITS = {
    (0, "Utilisation"): 0.99,
    (1, "L"): 12.5,
    (1, "Position"): "interior",
    (3, "B"): None,
}
LATER_EDITS = {(0, "Storeys"): 9, (2, "Hours"): 400.0, (2, "Material"): "glulam", (3, "Beta"): 4.1}


@pytest.fixture(scope="module")
def bare_calc(libreoffice, tmp_path_factory):
    """LibreOffice without our extension."""
    with contextlib.closing(Calc(libreoffice.soffice, tmp_path_factory.mktemp("bare"))) as running:
        yield running


@pytest.fixture(scope="module")
def schedule(tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "plain.xlsx"
    structrisk_xl.assess(MEMBERS, output=path, functions="plain")
    return path


def letters(path):
    sheet = openpyxl.load_workbook(path, read_only=True)["Members"]
    return {cell.value: cell.column_letter for cell in sheet[HEADER_ROW] if cell.value}


def results(path, without=()):
    """Every cell of the Members table that both forms have, by its header."""
    values = saved_values(path)
    return {
        (header, row): values.get(("Members", f"{letter}{HEADER_ROW + 1 + row}"))
        for header, letter in letters(path).items()
        for row in range(len(MEMBERS))
        if not steps.is_step_column(header) and header not in (*BOOKKEEPING, *without)
    }


def in_cells(path, edits):
    letter = letters(path)
    return {
        ("Members", f"{letter[header]}{HEADER_ROW + 1 + row}"): value
        for (row, header), value in edits.items()
    }


@pytest.mark.parametrize("name", ["schedule", "member", "temporary", "frame"])
def test_it_needs_only_excel_2010_and_saves_what_it_calculates(written, name):
    path = written(name, "plain")
    with zipfile.ZipFile(path) as package:
        parts = [
            part for part in package.namelist() if re.match(r"xl/(worksheets|tables)/.*xml$", part)
        ]
        xml = "".join(package.read(part).decode() for part in parts)
        assert b"LAMBDA" not in package.read("xl/workbook.xml")
    formulas = " ".join(re.findall(r"<(?:f|calculatedColumnFormula)\b[^>]*>([^<]*)", xml))
    # Where ISFORMULA is not known, all that is lost is a warning of results that were typed over.
    guarded = r"IFERROR\((?:\+?SUMPRODUCT\(--NOT\(_xlfn.ISFORMULA\([^()]*\)+)+"
    formulas = re.sub(guarded, "", formulas)
    called = set(re.findall(r"([\w.]+)\(", re.sub('"[^"]*"', "", formulas)))
    assert called.isdisjoint(FUNCTIONS)
    assert {each.removeprefix("_xlfn.") for each in called if "_xlfn" in each} <= SINCE_2010
    assert format_faults(path) == []
    saved = saved_values(path)
    assert steps.PENDING not in saved.values()
    assert differences(saved, Ironcalc(path).recalculated()) == {}


def test_edited_saved_and_reopened_in_libreoffice_it_equals_python(schedule, bare_calc, tmp_path):
    path, members = schedule, MEMBERS.astype(object)
    for edits in (FIRST_EDITS, LATER_EDITS):
        before = results(path)
        path = bare_calc.recalculate(path, in_cells(path, edits), hard=False)
        for place, value in edits.items():
            members.loc[place] = value
        structrisk_xl.assess(members, output=tmp_path / "python.xlsx", functions="none")
        found = results(path, NEED_PYTHON)
        assert differences(results(tmp_path / "python.xlsx", NEED_PYTHON), found) == {}
        assert any(header == "verdict" for header, _ in differences(before, results(path)))
    assert differences(saved_values(path), saved_values(bare_calc.recalculate(path))) == {}
    assert structrisk("refresh", path).code == 0
    assert differences(results(tmp_path / "python.xlsx"), results(path)) == {}


@pytest.mark.parametrize(
    ("header", "cell"), [("L", -4), ("L", "6 m"), ("Position", "middle"), ("Storeys", None)]
)
def test_a_bad_entry_gives_no_number(schedule, header, cell):
    engine, letter = Ironcalc(schedule), letters(schedule)
    engine.set("Members", f"{letter[header]}{HEADER_ROW + 1}", cell)
    found = engine.recalculated()
    for result in ("acol_m2", "beta_t", "utilisation_limit"):
        assert str(found["Members", f"{letter[result]}{HEADER_ROW + 1}"]).startswith("#")


def test_an_embedded_workbook_says_how_to_get_one(written):
    assert "--functions plain" in BANNERS[Functions.EMBEDDED]
    assert any(
        BANNERS[Functions.EMBEDDED] in str(each)
        for each in saved_values(written("member")).values()
    )


def test_too_many_members_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(steps, "MAX_PLAIN_MEMBERS", 3)
    with pytest.raises(structrisk_xl.InputError, match="holds 3 members, not 4"):
        structrisk_xl.assess(MEMBERS, output=tmp_path / "out.xlsx", functions="plain")
