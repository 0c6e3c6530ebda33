"""Opening a workbook whose calls Excel has not connected to the add-in, in the VBA interpreter."""

import pytest
import xlsxwriter
from pyopenvba.apps.excel import Range


@pytest.fixture
def entered(excel, monkeypatch):
    """The cells whose formulas the add-in enters. The interpreter's Excel binds no call of ours."""
    addresses, set_member, get_member = [], Range.vba_set, Range.vba_get

    def note_entry(cell, name, *rest, **named):
        if name == "Formula2":
            addresses.append(cell.vba_get("Address").replace("$", ""))
        return set_member(cell, name, *rest, **named)

    def note_replacement(cell, name, *rest, **named):
        if name == "Replace":
            return addresses.append(cell.vba_get("Address").replace("$", ""))
        return get_member(cell, name, *rest, **named)

    monkeypatch.setattr(Range, "vba_set", note_entry)
    monkeypatch.setattr(Range, "vba_get", note_replacement)
    return addresses


def test_calls_that_show_name_errors_are_entered_again_and_nothing_else_is(excel, entered):
    excel.put([[300.0, "NCOL(1,2)"], [200.0, None]])
    excel.range("C1").vba_set("Formula2", "=IF(A1>0,NCOL(A1,10),_xludf.NCOL(1,1))")
    excel.range("D1:D2").vba_set("FormulaArray", "=BETA_T(A1:A2,2)")
    excel.range("E1").vba_set("Formula", "=MY_NCOL(A1)+SUM(A1:A2)")
    excel.workbook.vba_set("Saved", True)
    entered.clear()
    mode = excel.application.vba_get("Calculation")
    excel.run("StructriskBind", excel.workbook)
    assert entered == ["C1", "D1:D2"]
    assert excel.range("C1").vba_get("Formula2") == "=IF(A1>0,NCOL(A1,10),NCOL(1,1))"
    assert (excel.application.vba_get("Calculation"), excel.workbook.vba_get("Saved")) == (
        mode,
        True,
    )


def test_other_workbooks_are_left_alone(excel, entered):
    excel.range("A1").vba_set("Formula", "=THEIRS(1)")
    excel.range("A2").vba_set("Formula", "=IF(TRUE,1/0,NCOL(1,1))")
    excel.run("StructriskBind", excel.workbook)
    excel.range("A3").vba_set("Formula", "=NCOL(1,1)")
    excel.workbook.vba_get("Names").vba_get("Add", ["sr_NCOL", "=1"])
    excel.run("StructriskBind", excel.workbook)
    assert entered == []


def test_in_our_own_workbook_a_saved_value_does_not_hide_the_fault(excel, entered, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "ours.xlsx") as book:
        book.add_worksheet().write_formula("A1", "=NCOL(300,10)", None, 3.85)
    excel.open_workbook(tmp_path / "ours.xlsx")
    excel.run("StructriskBind", excel.workbook)
    assert entered == []
    excel.workbook.custom = {"structrisk functions": "addin"}
    excel.run("StructriskBind", excel.workbook)
    assert entered == ["A1"]


def test_a_link_to_a_colleagues_add_in_is_pointed_at_ours(excel):
    name, here = (excel.workbook.vba_get(each) for each in ("Name", "FullName"))
    others = ["D:\\loads.xlsx", f"D:\\not {name}"]
    excel.workbook.links = [f"C:\\Users\\colleague\\{name.upper()}", *others]
    excel.run("StructriskBind", excel.workbook)
    assert excel.workbook.links == [here, *others]
