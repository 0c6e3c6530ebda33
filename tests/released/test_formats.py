"""Workbooks as releases wrote them, each for a few invented members. Never write them again."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from structrisk_xl.sheets.modes import FORMAT_VERSION
from tests.support.cli import structrisk
from tests.support.workbooks import saved_values

RELEASED = sorted(Path(__file__).parent.glob("format-*.xlsx"))
FORMAT_1 = [path for path in RELEASED if path.name.startswith("format-1-")]


def test_every_format_has_a_workbook():
    assert {int(path.stem.split("-")[1]) for path in RELEASED} == set(range(1, FORMAT_VERSION + 1))


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.stem)
def test_it_refreshes_whole_after_an_edit(released, tmp_path):
    path = Path(shutil.copy(released, tmp_path))
    book = openpyxl.load_workbook(path)
    header = next(row for row in book["Members"] if any(cell.value == "acol_m2" for cell in row))
    first = {cell.value: cell.offset(row=1) for cell in header}
    first["Acol"].value, first["Type"].value = None, "beam"
    first["Position"].value, first["L"].value, first["B"].value = "interior", 10, 6
    book.save(path)
    done = structrisk("refresh", path)
    assert done.code == 0, done.out
    before, after = saved_values(released), saved_values(path)
    assert after["Members", first["acol_m2"].coordinate] == 4 * 10 * 6
    edited = {("Members", first["Acol"].coordinate)}
    assert {place for place in before if place[0] == "Members"} - edited <= after.keys()


def beside(book, label):
    return next(row[2] for sheet in book for row in sheet if row[0].value == label)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("temporary", {"Check that governs": "shear", "Uses a year": 9, "Utilisation": 0.7}),
        ("utilisation", {"Utilisation": 0.99, "Variable action": "snow"}),
        ("member", {"Span": 11}),
    ],
)
def test_an_edited_calculation_sheet_refreshes_and_keeps_its_inputs_when_upgraded(
    name, typed, tmp_path
):
    book = openpyxl.load_workbook(Path(__file__).parent / "templates" / f"format-1-{name}.xlsx")
    for label, value in typed.items():
        beside(book, label).value = value
    book.save(path := tmp_path / "a.xlsx")
    for options in ((), ("--upgrade",)):
        done = structrisk("refresh", path, *options)
        assert done.code == 0, done.out + done.err
    assert "format upgraded: from 1 to 2" in done.out
    book = openpyxl.load_workbook(path, data_only=True)
    assert {label: beside(book, label).value for label in typed} == typed
