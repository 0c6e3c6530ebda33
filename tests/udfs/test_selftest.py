"""The self-test workbook passes where the functions work, and only there."""

import openpyxl
import pytest

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.trials import trials
from structrisk_xl.cells.values import error_code
from tests.support.cli import structrisk
from tests.support.workbooks import Ironcalc, saved_values

SHEET, WHOLE = "Self-test", "Whole results"
ANSWER = (SHEET, "A5")


def row_of(values, name, number=0, sheet=SHEET):
    """The row of a function's first trial, or of a later one."""
    rows = (int(at[1:]) for (on, at), each in values.items() if (on, each) == (sheet, name))
    return number + min(rows)


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=lambda function: function.name)
def test_every_function_is_tried_on_good_and_bad_arguments(function):
    refused = [bool(error_code(each.expected)) for each in trials(function)]
    assert any(refused)
    # Its result is a long formula as text, for which no source gives the spelling.
    assert not all(refused) or function.name == "SURFACE_LIMIT_STATE"


@pytest.mark.parametrize("functions", ["embedded", "addin"])
def test_the_file_holds_no_pass_of_its_own(written, functions):
    path = written("selftest", functions)
    saved = saved_values(path)
    assert saved[ANSWER].startswith("NOT RUN")
    assert "agrees" not in saved.values()
    assert openpyxl.load_workbook(path).calculation.fullCalcOnLoad
    wanted = {name for name, each in FUNCTIONS.items() if each.closed_form or functions == "addin"}
    assert set(saved.values()) & set(FUNCTIONS) == wanted


def test_values_only_is_refused(tmp_path):
    done = structrisk("new", "selftest", "--functions", "none", "-o", tmp_path / "a.xlsx")
    assert (done.code, list(tmp_path.iterdir())) == (2, [])


def test_the_embedded_functions_pass_until_anything_is_changed(written):
    engine = Ironcalc(written("selftest", "embedded"))
    values = engine.recalculated()
    assert values[ANSWER].startswith("PASS: all")
    number, text, error = (row_of(values, *at) for at in (["NCOL"], ["CC_CLASS"], ["NCOL", 4]))
    engine.set(SHEET, f"C{number}", values[SHEET, f"C{number}"] + 1e-8)
    engine.set(SHEET, f"C{text}", "cc1")
    engine.set(SHEET, f"I{error}", 0)
    engine.set(SHEET, f"H{error + 1}", "words")
    answer = engine.recalculated()[ANSWER]
    assert answer.startswith("FAIL: 4 of")
    assert answer.endswith("first in NCOL")


def test_an_edited_constant_fails_it(written):
    engine = Ironcalc(written("selftest", "embedded"))
    row = row_of(engine.recalculated(), "ncol_factor", sheet="Constants")
    engine.set("Constants", f"B{row}", 0.3)
    assert engine.recalculated()[ANSWER].startswith("FAIL")


def test_without_the_add_in_it_fails_and_names_the_remedy(written):
    answer = Ironcalc(written("selftest", "addin")).recalculated()[ANSWER]
    assert answer.startswith("FAIL: no function works. This program has not loaded the add-in")


def test_a_program_without_lambda_is_pointed_to_plain_formulas(written, libreoffice):
    answer = saved_values(*libreoffice.recalculate(written("selftest", "embedded")))[ANSWER]
    assert answer.startswith("FAIL: no function works")
    assert "--functions plain" in answer


def test_single_calls_are_ordinary_formulas_as_in_real_workbooks(written):
    sheet = openpyxl.load_workbook(written("selftest", "addin"))[SHEET]
    row = row_of(saved_values(written("selftest", "addin")), "NCOL")
    assert sheet[f"E{row}"].value.startswith("=NCOL(")


def test_the_last_cell_of_a_table_counts(written):
    engine = Ironcalc(written("selftest", "embedded"))
    values = engine.recalculated()
    top = min(
        int(at[1:])
        for (sheet, at), each in values.items()
        if sheet == WHOLE and isinstance(each, float)
    )
    last = next(row for row in range(top, 999) if (WHOLE, f"A{row + 1}") not in values)
    assert last > top
    engine.set(WHOLE, f"A{last}", values[WHOLE, f"A{last}"] * 1.001)
    assert engine.recalculated()[ANSWER].startswith("FAIL: 1 of")


def test_libreoffice_with_the_extension_passes_on_opening(written, calc):
    values = saved_values(calc.recalculate(written("selftest", "addin"), hard=False))
    count = sum(len(trials(function)) for function in FUNCTIONS.values())
    assert values[ANSWER] == f"PASS: all {count} results agree"
