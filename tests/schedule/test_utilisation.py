import numpy as np
import pytest

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.errors import InputError
from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.reading import table_from_rows
from structrisk_xl.reading.variables import read_variables
from structrisk_xl.schedule.utilisation import check_members
from structrisk_xl.sheets.new import write_template

HEADER = ["Member", "Acol", "CC", "Material", "Mode", "Utilisation", "Variable share", "Action"]


def checks_of(rows, beta_t=4.8, m=1.0, variables=BUILT_IN):
    header = [*HEADER, "Days standing"][: 3 + len(rows[0])]
    table = table_from_rows([header, *(["B1", 300, "CC2", *row] for row in rows)])
    count = len(rows)
    return check_members(table, np.full(count, beta_t), np.full(count, m), variables)


def notes_of(checks, row):
    return "; ".join(text for rows, text in checks.notes if rows[row])


def test_a_material_alone_asks_for_no_check():
    assert checks_of([["masonry"]]) is None


def test_rows_agree_with_the_cell_functions():
    rows = [["steel", "bending", 0.9, 0.5, "snow"], ["C30/37", "compression", "85%", 0.3, None]]
    checks = checks_of(rows)
    for at, (material, mode, ratio, *load) in enumerate(rows):
        beta = FUNCTIONS["BETA_MEMBER"].call(material, mode, ratio, *load)
        highest = FUNCTIONS["UTIL_MAX"].call(material, mode, 4.8, *load)
        assert checks.beta[at] == checks.beta_standing[at] == pytest.approx(beta)
        assert checks.highest[at] == pytest.approx(highest)
    assert checks.highest[0] < 1 < checks.highest[1]
    assert checks.governing.tolist() == [checks.highest[0], 1]
    assert checks.notes == []


def test_a_bad_or_incomplete_row_spoils_no_other():
    checks = checks_of(
        [
            ["steel", "bending", 0.9, 0.5],
            ["steel", "torsion", 0.9, 0.5],
            ["steel", "bending", "high", 0.5],
            [None, "bending", 0.9, 0.5],
            ["steel", "bending", None, 0.5],
            ["masonry", None, None, None],
            ["steel", "bending", 0, 0.5],
        ]
    )
    assert np.flatnonzero(~np.isnan(checks.beta)).tolist() == [0, 6]
    assert np.flatnonzero(~np.isnan(checks.highest)).tolist() == [0, 4, 6]
    assert notes_of(checks, 3) == "No Material, so no notional β."
    assert "taken as 0.01" in notes_of(checks, 6)


def test_rows_without_a_usable_target_get_no_result():
    checks = checks_of(3 * [["steel", "bending", 0.9, 0.5]], beta_t=[np.nan, 11, 4.7])
    assert np.isnan(checks.beta).tolist() == [True, True, False]
    assert (checks.errors != "").tolist() == [False, True, False]


def test_a_structure_that_stands_all_year_is_checked_under_the_full_action():
    member = ["steel", "bending", 0.9, 0.5, "wind"]
    checks = checks_of([[*member, days] for days in (None, "all year", 40, "once", 1)], m=0.0057)
    full = checks_of([member]).beta[0]
    assert np.ptp(checks.beta) == 0 and checks.beta[0] > full + 0.3
    assert checks.beta_standing[:2] == pytest.approx([full, full])
    assert full < checks.beta_standing[2] < checks.beta_standing[3] == checks.beta[3]
    assert checks.code_limit[:2].tolist() == [1, 1]
    assert 1 < checks.code_limit[2] < checks.code_limit[3] == checks.code_limit[4]
    assert ["stand all year" in notes_of(checks, row) for row in (0, 1)] == [True, False]
    assert "only while in use" in notes_of(checks, 3)
    assert "less than the time in use" in notes_of(checks, 4)


def test_variables_come_from_a_csv_file_with_decimal_commas(tmp_path):
    path = tmp_path / "annex.csv"
    path.write_text("Name;Mean;CoV\ngamma_steel;1,25;\n", encoding="utf-8-sig")
    ours = checks_of([["steel", "shear", 1, 0.4]], variables=read_variables(path))
    assert ours.beta == pytest.approx(checks_of([["steel", "shear", 0.8, 0.4]]).beta)


@pytest.mark.parametrize("template", ["variables", "temporary"])
def test_variables_come_from_a_template(tmp_path, template):
    write_template(template, tmp_path / "book.xlsx")
    assert read_variables(tmp_path / "book.xlsx") == BUILT_IN


@pytest.mark.parametrize(
    ("text", "message"),
    [("a,b\n1,2\n", "no header row"), ("Title\nName,Mean\n\nf_steel,355\n", "row 4")],
)
def test_a_bad_file_of_variables_is_named(tmp_path, text, message):
    path = tmp_path / "mine.csv"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"mine\.csv.*{message}"):
        read_variables(path)
