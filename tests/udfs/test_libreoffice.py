"""Real LibreOffice with the extension, against Python."""

import ast
import contextlib
import itertools
import os
import re
import sys
from pathlib import Path
from unittest import mock

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from structrisk_udfs.libreoffice import installer, relay, worker
from structrisk_xl import assess
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.values import ERROR_CODES, is_range
from structrisk_xl.sheets.new import template_names
from structrisk_xl.sheets.schedule.members import FIRST_ROW, ROW_FORMULAS_UP_TO
from tests.support.calc import Calc, private_profile
from tests.support.cli import structrisk
from tests.support.workbooks import differences, saved_values
from workbooks.generate import FOLDER

RESULTS = (
    *("acol_m2", "occupants", "ncol", "pf_t", "beta_t", "beta_code", "pft_ex"),
    *("gas_check", "verdict"),
)
BUILDING = pd.read_csv(FOLDER / "samples" / "building.csv").rename(
    columns={"L (m)": "L", "B (m)": "B"}
)
EDITS = [
    *(("L", 11.5), ("B", None), ("Position", "interior"), ("Ocu", 40.0), ("Ocu", 0.0)),
    *(("Use", "residential"), ("CE", "CE2"), ("Hours", 200.0), ("Gas", "no"), ("Beta", 3.9)),
    *(("Beta", None), ("Basis", "assessment"), ("Acol", 12.0), ("CC", "CC3")),
]


def formulas(path):
    """Each formula, less the spaces, brackets after TRUE and exponents that Calc spells anew."""
    found = {}
    for sheet in openpyxl.load_workbook(path):
        for cell in itertools.chain(*sheet.iter_rows()):
            if cell.data_type == "f":
                text = getattr(cell.value, "text", cell.value)
                text = re.sub(r"\b\d+(\.\d+)?(E-\d+)?\b", lambda it: repr(float(it[0])), text)
                found[sheet.title, cell.coordinate] = text.replace("E()", "E").replace(" ", "")
    return found


def edit_and_compare(calc, path, members, *, hard):
    """Type into inputs all down the schedule, as a user would. Gives the copy that Calc saves."""
    saved = saved_values(path)
    letters = {
        header: at.removesuffix(str(FIRST_ROW))
        for (sheet, at), header in saved.items()
        if sheet == "Members" and at.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") == str(FIRST_ROW)
    }
    rows, edits = members.astype(object).to_dict("records"), {}
    for row, (header, value) in zip(range(len(rows) - 1, 0, -17), EDITS, strict=False):
        rows[row][header] = value
        edits["Members", f"{letters[header]}{FIRST_ROW + 1 + row}"] = value
    assert len(edits) == len(EDITS)
    copy = calc.recalculate(path, edits, hard=hard)
    expected = {
        ("Members", f"{letters[key]}{row}"): result[key]
        for row, result in enumerate(assess(pd.DataFrame(rows)).to_dict("records"), FIRST_ROW + 1)
        for key in RESULTS
    }
    expected = {at: None if pd.isna(each) or each == "" else each for at, each in expected.items()}
    found = saved_values(copy)
    assert differences(expected, {at: found.get(at) for at in expected}, 1e-9) == {}
    assert len(differences(expected, {at: saved.get(at) for at in expected})) > len(EDITS)
    assert {at: each for at, each in found.items() if each in ERROR_CODES and each != "#N/A"} == {}
    return copy


def test_the_edited_building_matches_python_and_keeps_its_formulas(written, calc):
    path = written("building", "addin")
    before, after = formulas(path), formulas(edit_and_compare(calc, path, BUILDING, hard=True))
    assert before.keys() == after.keys()
    calling = [at for at, text in before.items() if any(f"{n}(" in text for n in FUNCTIONS)]
    assert len(calling) > 8 * len(BUILDING)
    assert {at: (before[at], after[at]) for at in calling if before[at] != after[at]} == {}


def test_with_one_formula_per_column_edits_arrive_without_a_full_recalculation(calc, tmp_path):
    members = pd.concat([BUILDING, BUILDING]).head(ROW_FORMULAS_UP_TO + 1)
    members.to_csv(tmp_path / "large.csv", index=False)
    path = tmp_path / "large.xlsx"
    assert (
        structrisk("assess", tmp_path / "large.csv", "--functions", "addin", "-o", path).code == 0
    )
    edit_and_compare(calc, path, members, hard=False)


@pytest.mark.parametrize("name", [name for name in template_names() if name != "selftest"])
def test_every_workbook_recalculates_to_its_saved_values(written, calc, name):
    path = written(name, "addin")
    assert differences(saved_values(path), saved_values(calc.recalculate(path))) == {}


CELLS = {
    "NCOL(300,B1)": "#VALUE!",
    "NCOL(300,IF(TRUE,B1))": "#VALUE!",
    "NCOL(300,B2)": 0,
    "NCOL(300,B3)": "#DIV/0!",
    "NCOL(300,B4)": "#VALUE!",
    "NCOL(300,NA())": "#N/A",
    "NCOL(300,NCOL(-1,1))": "#NUM!",
    "NCOL(300,10,0,1)": "#VALUE!",
    "MAX(NCOL(B1:B2,1))": "#VALUE!",
    'SUM(ACOL_BEAM({10,20},"edge"))': 500,
    "P_DEATH()": 0.35,
    # Calc sends each gap, and the blank that VLOOKUP finds, as 0.
    "NCOL(300,)": "#VALUE!",
    'NCOL(300,,"CE1")': "#VALUE!",
    "NCOL(300,VLOOKUP(1,C1:D1,2,FALSE))": "#VALUE!",
    'ACOL_MIN_EX("mean",)': "#VALUE!",
    "PFT_EX(300,,0.00001)": "#VALUE!",
    "FN_PLL(3,,2)": "#VALUE!",
    'PF_T(1,"CC2",,"mean")': "#NUM!",
    "P_DEATH(,3)": 0.45,
    'PF_T(1,"CC2","","mean")': 1e-5,
    'NCOL(300,"0")': 0,
    'LEFT(EXPLAIN("NCOL",300,),29)': "Calc sends a skipped argument",
}


def test_blanks_errors_and_skipped_arguments_never_become_numbers(calc, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "cells.xlsx") as book:
        sheet = book.add_worksheet("S")
        sheet.write_column("A1", [f"={formula}" for formula in CELLS])
        sheet.write_column("B2", [0, "=1/0", True])
        sheet.write("C1", 1)
    values = saved_values(calc.recalculate(tmp_path / "cells.xlsx"))
    found = {formula: values.get(("S", f"A{row}")) for row, formula in enumerate(CELLS, 1)}
    assert differences(CELLS, found) == {}


def test_no_choice_of_skipped_arguments_gives_another_number_than_excel():
    answered = 0
    for name, function in FUNCTIONS.items():
        given = function.padded(function.examples[0].arguments)
        cells = [each if is_range(each) else [[each]] for each in given]
        places = range(len(cells))
        # Every pair too, where a call is quick.
        pairs = itertools.combinations(places, 2) if function.closed_form else ()
        for gaps in (*itertools.combinations(places, 1), *pairs):
            sent, meant = ([g if at in gaps else cells[at] for at in places] for g in (0.0, None))
            answer = worker.answer(name, sent)
            if not isinstance(answer[0][0], dict) and name != "EXPLAIN":
                assert answer == worker.answer(name, meant), (name, gaps)
                answered += 1
    assert answered


def test_without_its_python_every_call_is_an_error(libreoffice, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "cells.xlsx") as book:
        book.add_worksheet("S").write_column("A1", ["=NCOL(300,10)", '=EXPLAIN("NCOL",300,10)'])
    with (
        mock.patch.dict(os.environ, private_profile(tmp_path)),
        mock.patch.object(sys, "executable", str(tmp_path / "gone")),
    ):
        installer.install()
    with contextlib.closing(Calc(libreoffice.soffice, tmp_path)) as broken:
        values = saved_values(broken.recalculate(tmp_path / "cells.xlsx"))
    assert values["S", "A1"] == "#VALUE!"
    assert "structrisk-addin check" in values["S", "A2"]
    assert not list(tmp_path.glob("profile/**/Standard/Structrisk*")), "the lent module was left"


def test_the_relay_suits_any_python_that_libreoffice_brings():
    tree = ast.parse(Path(relay.__file__).read_text("utf-8"), feature_version=(3, 7))
    imported = {each.name for n in ast.walk(tree) if type(n) is ast.Import for each in n.names}
    imported |= {node.module for node in ast.walk(tree) if type(node) is ast.ImportFrom}
    packages = {name.partition(".")[0] for name in imported}
    assert packages - sys.stdlib_module_names == {"uno", "unohelper", "com"}


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's list of sockets")
def test_the_extension_opens_no_network_port(written, calc):
    calc.recalculate(written("member", "addin"))
    commands, held = [], set()
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            session = (process / "stat").read_text().rpartition(")")[2].split()[3]
            if int(session) == calc.process.pid:
                commands.append((process / "cmdline").read_text())
                held |= {str(each.readlink()) for each in (process / "fd").iterdir()}
    assert any("libreoffice.worker" in command for command in commands)
    for table in filter(
        Path.exists, (Path("/proc/net", k) for k in ("tcp", "tcp6", "udp", "udp6"))
    ):
        lines = table.read_text().splitlines()[1:]
        assert not held & {f"socket:[{line.split()[9]}]" for line in lines}
