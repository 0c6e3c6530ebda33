"""Workbooks that a spreadsheet calculated: what is trusted, what is proved, and --all."""

import pytest

from structrisk_xl.refresh import recalculate as module
from structrisk_xl.refresh.recalculate import UNPROVED
from structrisk_xl.xlsx.values import ErrorValue
from tests.refresh.support import OLD, as_excel_saves_it, edit, recalculated, values, write
from tests.support.cli import structrisk

BETA = "=BETA_CODE(2)"
"""4.7 in EN 1990, Table B2. It is saved as 4 below, as if by an older release."""


@pytest.fixture
def saved(tmp_path):
    def make(cells, names=None):
        """A formula comes with its saved value."""
        typed = {cell: v[0] if type(v) is tuple else v for cell, v in cells.items()}
        results = {cell.partition(":")[0]: v[1] for cell, v in cells.items() if type(v) is tuple}
        return as_excel_saves_it(write(tmp_path / "a.xlsx", typed, names), results)

    return make


@pytest.fixture(params=[5, -1], ids=["looking at every formula", "out of time for that"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(module, "_ADVICE_SECONDS", request.param)


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("formula", ["=1+1", "=MyMacro(1)", "=RAND()", "=A1+1", "=[1]Loads!A1"])
def test_what_owes_nothing_to_us_keeps_its_value_and_serves_as_an_input(saved, formula):
    path = saved({"A1": (formula, 7), "B1": (BETA, 4), "C1": ("=A1+B1", 11)})
    assert recalculated(path) == ({"A1": 7, "B1": 4.7, "C1": 11.7}, {})


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize(
    "formula",
    ["=A1*2", "=SUM(A:A)*2", "=beta*2", "=OFFSET(B1,0,-1)*2", '=INDIRECT("A"&1)*2', "=twice(A1)"],
)
def test_what_depends_on_us_follows_once_it_is_proved(saved, formula):
    names = {"beta": "=S!$A$1", "twice": "=_xlfn.LAMBDA(_xlpm.x,2*_xlpm.x)"}
    path = saved({"A1": (BETA, 4), "C1": (formula, 8), "D1": ("=C1>9", False)}, names)
    assert recalculated(path) == ({"A1": 4.7, "C1": 9.4, "D1": True}, {})


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("beta", [4, 4.7])
@pytest.mark.parametrize(
    ("formula", "reason"), [("=A1*3", UNPROVED), ("=MyMacro(A1)", "calls MYMACRO")]
)
def test_what_is_not_proved_is_kept_and_reported_with_its_dependents(saved, beta, formula, reason):
    found, kept = recalculated(
        saved({"A1": (BETA, beta), "B1": (formula, 8), "C1": ("=B1+A1", 12)})
    )
    assert found == {"A1": 4.7, "B1": 8, "C1": 12}
    assert (reason in kept["B1"], kept["C1"]) == (True, "depends on S!B1")


def test_each_row_of_a_column_is_proved_by_itself(saved):
    cells = {f"A{n}": (BETA, 4) for n in (1, 2, 3)}
    cells |= {f"B{n}": (f"=A{n}*2", 5 if n == 2 else 8) for n in (1, 2, 3)}
    found, kept = recalculated(saved(cells))
    assert ([found[f"B{n}"] for n in (1, 2, 3)], list(kept)) == ([9.4, 5, 9.4], ["B2"])


def test_a_spill_is_proved_and_then_grows(saved):
    cells = {"A1": (BETA, 1), "B1": ("[=_xlfn.SEQUENCE(A1)]", 1), "C1": ("=SUM(B1:B9)", 1)}
    assert recalculated(saved(cells))[0]["C1"] == 1 + 2 + 3 + 4


def test_results_come_back_after_a_spreadsheet_without_our_functions(saved):
    missing = ErrorValue("#NAME?")
    cells = {"A1": (BETA, missing), "B1": ("=A1*2", missing), "C1": ('=IFERROR(B1,"none")', "none")}
    assert recalculated(saved(cells)) == ({"A1": 4.7, "B1": 9.4, "C1": 9.4}, {})


def test_all_of_a_loop_is_reported_if_any_of_it_depends_on_us(saved):
    cells = {"A1": ("=B1/2+D1", 8), "B1": ("=A1", 8), "C1": ("=B1", 8), "D1": (BETA, 4)}
    found, kept = recalculated(saved(cells))
    assert (found["C1"], set(kept)) == (8, {"A1", "B1", "C1"})


def test_a_rare_function_changes_a_value_only_where_it_is_proved(saved):
    cells = {"A1": (BETA, 3), "B1": ("=ROMAN(A1)", "III")}
    assert recalculated(saved(cells))[0]["B1"] == "IV"
    found, kept = recalculated(saved(cells), everything=True)
    assert (found["B1"], "ROMAN" in kept["B1"]) == ("III", True)


def test_a_formula_with_no_saved_value_is_worked_out(saved):
    assert recalculated(saved({"A1": ("=1+1", 2), "B1": ("=A1*4", None)}))[0]["B1"] == 8


def test_an_empty_text_as_excel_saves_it_is_a_saved_value(saved):
    path = edit(saved({"A1": ("=MyMacro()", ""), "B1": ("=1+1", 2)}), "<v></v>", "<v/>")
    assert recalculated(path) == ({"B1": 2}, {})


@pytest.mark.parametrize(
    "setting", ['calcMode="manual"', 'calcCompleted="0"', 'fullCalcOnLoad="1"']
)
def test_a_file_that_asks_for_it_is_recalculated_whole(saved, setting):
    path = edit(saved({"A1": ("=1+1", 7)}), "<calcPr", f"<calcPr {setting}", "xl/workbook.xml")
    assert recalculated(path)[0] == {"A1": 2}


def test_so_is_one_whose_formulas_all_show_0(saved):
    assert recalculated(saved({"A1": ("=1+1", 0), "A2": ("=A1", 0)}))[0] == {"A1": 2, "A2": 2}


def test_the_report_says_when_all_would_help_and_all_backs_the_file_up(saved):
    path = saved({"A1": 5, "B1": ("=A1*2", 8)})
    before, said = path.read_bytes(), structrisk("refresh", path)
    assert (said.code, path.read_bytes()) == (0, before)
    assert "S!B1" in said.out
    assert "--all" in said.out
    assert structrisk("refresh", path, "--all").code == 0
    assert values(path)["B1"] == 10
    assert [each.read_bytes() for each in path.parent.glob("structrisk-backups/*")] == [before]
    assert structrisk("refresh", path).out == f"{path}: up to date\n"


def test_a_file_that_libreoffice_saved_is_trusted(tmp_path, libreoffice):
    path = libreoffice.recalculate(write(tmp_path / "a.xlsx", {"A1": 4, "B1": "=A1*2"}))[0]
    assert recalculated(edit(path, "<v>8</v>", f"<v>{OLD}</v>"))[0]["B1"] == OLD
