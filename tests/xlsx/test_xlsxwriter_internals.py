"""sheets/worksheet.py leans on XlsxWriter's private methods. This says when they have changed."""

import ast
import inspect
import io
import re
from pathlib import Path

import pytest
import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

import structrisk_udfs
import structrisk_xl
from structrisk_xl.sheets import worksheet

REMEDY = f"XlsxWriter {xlsxwriter.__version__} has changed. Mend sheets/worksheet.py to suit it"
METHODS = {
    (xlsxwriter.Workbook, "_xml_data_element"): "tag data attributes",
    (Worksheet, "_get_range_data"): "row_start col_start row_end col_end",
    (Worksheet, "_write_rows"): "",
    (Worksheet, "_write_cell"): "row col cell",
    (Worksheet, "_xml_formula_element"): "formula result attributes",
    (Worksheet, "_xml_start_tag"): "tag attributes",
    (Worksheet, "_prepare_formula"): "formula expand_future_functions",
    (Worksheet, "_escape_control_characters"): "data",
    (Format, "_get_xf_index"): "",
}
PRIVATE = {
    name
    for owner in (xlsxwriter.Workbook, Worksheet, Format)
    for name in dir(owner)
    if re.match("_[a-z]", name)
}


@pytest.mark.parametrize(("owner", "name"), METHODS)
def test_a_private_method_is_still_there_and_still_called(owner, name):
    assert hasattr(owner, name), f"{name} is gone: {REMEDY}"
    parameters = [
        each for each in inspect.signature(getattr(owner, name)).parameters if each != "self"
    ]
    assert parameters == METHODS[owner, name].split(), f"{name} takes other arguments: {REMEDY}"
    source = inspect.getsource(xlsxwriter.workbook) + inspect.getsource(xlsxwriter.worksheet)
    assert f".{name}(" in source, f"{name} is no longer called: {REMEDY}"


def test_the_undocumented_attributes_are_still_there():
    with xlsxwriter.Workbook(io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.add_table("A1:A2")
        assert {"dim_rowmax", "fh"} <= vars(sheet).keys(), REMEDY
        assert {"range", "a_range", "autofilter"} <= sheet.tables[0].keys(), REMEDY
        assert "tmpdir" in vars(book), REMEDY


def test_only_one_file_uses_private_methods_and_only_those_above():
    used = {}
    for package in (structrisk_xl, structrisk_udfs):
        for path in Path(package.__file__).parent.rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                private = isinstance(node, ast.Attribute) and node.attr in PRIVATE
                if private and (path.name == "worksheet.py" or ast.unparse(node.value) != "self"):
                    used.setdefault(path, set()).add(node.attr)
    assert list(used) == [Path(worksheet.__file__)]
    assert used[Path(worksheet.__file__)] <= {name for _, name in METHODS}
