"""Workbooks that carry their own functions and constants, and --upgrade."""

import re

import openpyxl
import pytest

from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.sheets.book import writing
from structrisk_xl.sheets.live import Live, call
from structrisk_xl.sheets.modes import Functions
from tests.refresh.support import deaths, edit, parts, save_parts, values
from tests.support.cli import structrisk
from tests.support.workbooks import Ironcalc, differences, saved_values

NAMES = "xl/workbook.xml"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("embedded") / "book.xlsx"
    with writing(path, "test", Functions.EMBEDDED) as book:
        page = book.page("S", "Test")
        area = page.write(4, 0, 301.0)
        result = page.write(4, 1, call("NCOL", area, 10))
        page.write(4, 2, Live("[1]!NCOL(A5,10)", result.value))
        page.write(5, 1, call("NCOL", area, Live("{10;20}", [[10], [20]])))
        page.write(8, 0, [["Name", "Distribution", "Mean", "SD"], ["R", "normal", 77.0, 10.0]])
        page.write(8, 4, call("BETA_FORM", "R-50", page.range(8, 0, 2, 4)))
        page.row = 11
        page.verdict(Live('IF(E9>3,"pass","fail")', "fail"))
    return path.read_bytes()


@pytest.fixture
def path(tmp_path, original):
    (tmp_path / "book.xlsx").write_bytes(original)
    return tmp_path / "book.xlsx"


def set_factor(path, content):
    cell = openpyxl.load_workbook(path).defined_names["ncol_factor"].value.rpartition("!")[2]
    contents, part = parts(path), "xl/worksheets/sheet2.xml"
    pattern = rb'(<c r="%s"[^>]*>)<v>[^<]*</v>' % cell.replace("$", "").encode()
    contents[part], count = re.subn(pattern, rb"\1" + content.encode(), contents[part])
    assert count == 1
    return save_parts(path, contents)


def test_it_is_worked_out_with_its_own_constants_and_the_add_in_with_ours(path):
    said = structrisk("refresh", set_factor(path, "<v>0.3</v>"))
    found = values(path)
    assert (found["B5"], found["B7"]) == (deaths(301, 10, 0.3), deaths(301, 20, 0.3))
    assert found["C5"] == deaths(301, 10)
    assert (said.code, "1 of them differs from this release's: ncol_factor" in said.out) == (
        0,
        True,
    )


def test_a_constant_may_be_a_formula_or_a_blank(path):
    structrisk("refresh", set_factor(path, "<f>S!A5/1000</f><v>0</v>"))
    assert values(path)["B5"] == deaths(301, 10, 0.301)
    structrisk(
        "refresh", edit(path, "<f>S!A5/1000</f><v>0.301</v>", "", "xl/worksheets/sheet2.xml")
    )
    assert values(path)["B5"] == 1


def test_its_constants_hold_even_after_its_functions_were_dropped(path):
    contents = parts(set_factor(path, "<v>0.3</v>"))
    names = re.sub(rb"<definedName [^>]*vbProcedure[^<]*</definedName>", b"", contents[NAMES])
    said = structrisk("refresh", save_parts(path, contents | {NAMES: names}))
    assert (values(path)["B5"], "lost its functions" in said.out) == (deaths(301, 10, 0.3), True)


def test_an_edited_function_is_run_as_it_stands(path):
    said = structrisk(
        "refresh", edit(path, "ncol_factor*_xlpm.A_^", "2*ncol_factor*_xlpm.A_^", NAMES)
    )
    assert [values(path)[cell] for cell in ("B5", "B7")] == [deaths(301, n, 0.52) for n in (10, 20)]
    assert "sr_NCOL" in said.out


def test_a_function_as_a_spreadsheet_saves_it_again_is_no_difference(path):
    said = structrisk("refresh", edit(path, "MAX(1,_xlpm.N_fit_)", "max(1.0, _xlpm.N_fit_)", NAMES))
    assert "up to date" in said.out
    assert "differ" not in said.out


def test_upgrade_replaces_functions_and_constants_and_keeps_the_old_file(path):
    edit(set_factor(path, "<v>0.3</v>"), "MAX(1,_xlpm.N_fit_)", "MAX(9,_xlpm.N_fit_)", NAMES)
    edit(path, 'name="ncol_exp_area"', 'name="older_name"', NAMES)
    edit(path, "^ncol_exp_area", "^older_name", NAMES)
    edit(path, 'name="BETA_CODE"', 'name="OLDER_FUNCTION"', NAMES)
    structrisk("refresh", path)
    before = path.read_bytes()
    assert values(path)["B5"] == 9
    assert structrisk("refresh", path, "--upgrade", "--check").code == 1
    assert path.read_bytes() == before

    said = structrisk("refresh", path, "--upgrade")
    for line in (
        "constant replaced: ncol_factor: 0.3 -> 0.26",
        "constant added: ncol_exp_area",
        "function replaced: sr_NCOL",
        "function added: BETA_CODE",
    ):
        assert line in said.out
    assert values(path)["B5"] == deaths(301, 10)
    assert before in [each.read_bytes() for each in path.parent.glob("structrisk-backups/*")]
    edit(path, "[1]!NCOL", "NCOL")
    assert differences(saved_values(path), Ironcalc(path).recalculated()) == {}
    assert structrisk("refresh", path.parent, "--upgrade").out == f"{path}: up to date\n"
    assert CONSTANTS["ncol_exp_area"].meaning in values(path, "Constants").values()


def test_results_that_need_python_are_worked_out_again_and_the_stale_flag_drops(path):
    said = structrisk("refresh", edit(path, "<v>77</v>", "<v>120</v>"))
    found = values(path)
    assert (found["E9"], found["A12"]) == (pytest.approx((120 - 50) / 10), "pass")
    assert 'VERDICT S!A12: "fail" -> "pass"' in said.out
    edit(path, "[1]!NCOL", "NCOL")
    assert Ironcalc(path).recalculated()["S", "A12"] == "pass"


def test_the_stale_flag_stays_up_if_such_a_result_cannot_be_worked_out(path):
    edit(edit(path, "<v>77</v>", "<v>120</v>"), "BETA_FORM(", "FROM_A_LATER_RELEASE(", NAMES)
    assert structrisk("refresh", path).code == 1
    assert values(path)["E9"] == pytest.approx(2.7)
    edit(path, "[1]!NCOL", "NCOL")
    assert Ironcalc(path).recalculated()["S", "A12"].startswith("STALE")
