"""The built .xlam: what it holds, and what its VBA does in an interpreter."""

import datetime
import re
import sys
import zipfile
from collections import Counter
from importlib import metadata
from unittest import mock
from xml.etree import ElementTree

import pytest
from pyopenvba.apps.excel import Application
from pyopenvba.interpreter._values import MISSING, VBAErrorValue

from structrisk_udfs.excel import addin, vba
from structrisk_udfs.stamp import Stamp
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.trials import trials
from structrisk_xl.cells.values import rows_of
from tests.support.file_format import format_faults
from tests.support.vba import Excel, modules_of

# [MS-VBAL] 3.3.5.2.
RESERVED = """abs addressof and any array as attribute boolean byref byte byval call case cbool
    cbyte ccur cdate cdbl cdec cdecl cint circle clng clnglng clngptr close const csng cstr
    currency cvar cverr date debug decimal declare dim do doevents double each else elseif empty
    end endif enum eqv erase event exit false fix for friend function get global gosub goto if imp
    implements in input inputb int integer is lbound len lenb let like lock long longlong longptr
    loop lset me mod new next not nothing null on open option optional or paramarray preserve
    print private pset public put raiseevent redim rem resume return rset scale seek select set
    sgn shared single spc static stop string sub tab then to true type typeof ubound unlock until
    variant wend while with withevents write xor"""
# These take seconds, and reach VBA as any other table does.
SLOW = ("GAS_BEAM", "GAS_COLUMN")


def ours(modules):
    return {n: code for n, code in modules.items() if n.startswith(("Structrisk", "ThisWorkbook"))}


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::UserWarning")
def test_another_reader_finds_a_wrapper_for_every_function(xlam, modules):
    from oletools.olevba import VBA_Parser

    found = {
        name.partition(".")[0]: code for *_, name, code in VBA_Parser(str(xlam)).extract_macros()
    }
    assert found == modules
    wrappers = re.findall(r"Public Function (\w+)", found["StructriskFunctions"])
    assert wrappers == list(FUNCTIONS)
    assert f"xlwings64-{metadata.version('xlwings')}.dll" in found["xlwings"]
    assert format_faults(xlam) == []


def test_the_code_keeps_to_the_compilers_limits(modules):
    for code in ours(modules).values():
        assert code.isascii()
        assert "Option Explicit" in code
        assert max(map(len, code.split("\r\n"))) <= 1023
        assert not re.search(r"(.* _\r\n){25}|[^\r]\n", code)
        declared = re.findall(r"(\w+)(?:\([^()]*\))? As ", re.sub(r"'.*", "", code))
        assert not set(map(str.lower, declared)) & set(RESERVED.split())
    for function in FUNCTIONS.values():
        names = [function.name.lower(), *(each.name.lower() for each in function.arguments)]
        assert len(set(names)) == len(names)
        assert not set(names) & set(RESERVED.split())
        optional = [each.optional for each in function.arguments]
        assert optional == sorted(optional)


def test_no_public_name_is_ambiguous_and_only_the_functions_show_in_the_wizard(modules):
    standard = {name: code for name, code in modules.items() if "VB_PredeclaredId" not in code}
    public = Counter(map(str.lower, modules))
    for code in standard.values():
        public.update(set(re.findall(r"(?m)^(?:public )?(?:function|sub) (\w+)", code.lower())))
    assert [name for name, count in public.items() if count > 1] == []
    shown = [name for name, code in standard.items() if "Option Private Module" not in code]
    assert shown == ["StructriskFunctions"]


def test_every_button_has_its_procedure(xlam, modules):
    with zipfile.ZipFile(xlam) as package:
        ribbon = ElementTree.fromstring(package.read("customUI/customUI.xml"))
    actions = [each.get("onAction") for each in ribbon.iterfind(".//{*}button")]
    buttons = re.findall(
        r"Public Sub (\w+)\(control As IRibbonControl\)", modules["StructriskRibbon"]
    )
    assert actions == buttons
    assert len(buttons) == 7


def test_the_functions_pass_through_vba_and_xlwings(excel):
    for function in (each for each in FUNCTIONS.values() if each.name not in SLOW):
        for trial in trials(function)[: None if function.closed_form else 2]:
            first = rows_of(excel.call(function.name, *map(excel.put, trial.arguments)))[0][0]
            wanted = trial.expected
            if not isinstance(wanted, str):
                wanted = pytest.approx(wanted, rel=0, abs=trial.tolerance)
            assert first == wanted, (function.name, trial)


def test_each_failed_element_is_a_true_error_from_one_call(excel):
    spans = [10.0, -4.0, None, "#N/A", True, "20"]
    wanted = [100, "#NUM!", "#VALUE!", "#N/A", "#VALUE!", 400]
    assert excel.call("ACOL_BEAM", excel.put([[each] for each in spans]), "edge") == [
        [each] for each in wanted
    ]
    assert excel.call("ACOL_BEAM", excel.put([spans]), "edge") == wanted
    assert excel.server.calls == ["ACOL_BEAM"] * 2


def test_a_skipped_argument_takes_its_default(excel):
    assert excel.call("PF_T", 1.0, "CC2", MISSING, "mean") == pytest.approx(1e-5, rel=1e-12)


def test_what_a_function_may_not_return_or_take_is_a_value_error(excel):
    assert excel.call("NCOL", VBAErrorValue(2045), 10.0) == "#VALUE!"
    excel.put([[300.0], [None], [300.0]])
    assert excel.call("NCOL", excel.range("A1,A3"), 10.0) == "#VALUE!"


def test_no_text_in_a_table_is_too_long_for_excel(excel):
    table = excel.call("EXPLAIN", "BETA_MEMBER", "steel", "bending", 1.0, 0.4)
    lengths = [len(each) for row in table for each in row if isinstance(each, str)]
    assert 100 < max(lengths) <= 255
    assert len(excel.call("ForCell", "x" * 300)) == 255


def test_without_python_cells_fail_at_once_and_it_is_tried_again_later(excel):
    excel.server.starts = False
    excel.freeze_clock(datetime.datetime(2030, 1, 1, 12, 0))
    assert [excel.call("NCOL", 300.0, 0.0) for _ in range(3)] == ["#N/A"] * 3
    assert "structrisk-addin check. Could not create" in excel.call("EXPLAIN", "NCOL")
    assert len(excel.server.commands) == 1
    excel.server.starts = True
    excel.freeze_clock(datetime.datetime(2030, 1, 1, 12, 1))
    assert excel.call("NCOL", 300.0, 0.0) == 0


def test_excel_from_the_store_is_told_at_once_that_it_cannot_start_python(excel, monkeypatch):
    member, store = Application.vba_get, r"C:\Program Files\WindowsApps\Microsoft.Office.Desktop"
    monkeypatch.setattr(
        Application,
        "vba_get",
        lambda app, name, *rest: store if name == "Path" else member(app, name, *rest),
    )
    assert "Microsoft Store" in excel.call("EXPLAIN", "NCOL")
    assert excel.server.commands == []


def test_a_workbook_cannot_choose_the_python(tmp_path):
    python = "C:\\Jörg & O'Neil\\100% ψ\\python.exe"
    with mock.patch.object(sys, "executable", python):
        addin.build(tmp_path / "mine.xlam")
        assert addin.stamp_of(tmp_path / "mine.xlam") == Stamp.here()
    excel = Excel(modules_of(tmp_path / "mine.xlam"))
    excel.put([["INTERPRETER_WIN", "other.exe"]])
    excel.workbook.active_sheet.vba_set("Name", "myaddin.conf")
    excel.call("NCOL", 300.0, 10.0)
    serve = "import xlwings; xlwings.serve('$(CLSID)')"
    assert excel.server.commands == [f'"{python}" -P -c "{serve}"']


def test_opening_gives_the_wizard_every_help_text(excel, modules):
    excel.workbook.code_name = "ThisWorkbook"
    # The interpreter has no application events.
    code = modules["ThisWorkbook"].replace("WithEvents ", "")
    excel.add_module(code, name="ThisWorkbook", kind="document")
    excel.run("ThisWorkbook.Workbook_Open")
    assert excel.application.described == {
        f"'{excel.workbook.name}'!{name}": [
            function.help,
            "structrisk",
            [each.help for each in function.arguments],
        ]
        for name, function in FUNCTIONS.items()
    }


@pytest.mark.parametrize("text", ["", 'a "b"\n', "β" * 255, "😀" + "x" * 900])
def test_any_text_survives_as_vba(excel, text):
    excel.add_module(f"Function Echo()\nEcho = {vba.text(text)}\nEnd Function", name="Trial")
    assert excel.run("Echo").encode("utf-16", "surrogatepass").decode("utf-16") == text
