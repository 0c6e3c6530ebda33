"""Python's way in gives what the command gives."""

import inspect

import openpyxl
import pandas as pd
import pytest

import structrisk_xl as sr
from structrisk_xl.commands.assess import assess as command
from structrisk_xl.keywords import with_keywords
from tests.support.cli import structrisk
from workbooks.generate import FOLDER

FRAME, LEVELS = (FOLDER / "samples" / f"frame-{name}.csv" for name in ("export", "levels"))


def test_every_option_of_the_command_is_a_keyword():
    options = set(inspect.signature(command).parameters) - {"files", "no_input", "open_result"}
    assert options <= set(inspect.signature(sr.assess).parameters)


def test_levels_and_outputs_are_those_of_the_command(tmp_path):
    ours, book, theirs = tmp_path / "ours.csv", tmp_path / "job.xlsx", tmp_path / "theirs.csv"
    results = sr.assess(FRAME, levels=LEVELS, output=[ours, book], draw="C101")
    assert structrisk("assess", FRAME, "--levels", LEVELS, "-o", theirs).code == 0
    assert ours.read_bytes() == theirs.read_bytes()
    assert results["beta_t"].tolist() == pytest.approx(pd.read_csv(theirs)["beta_t"].tolist())
    assert "Members" in openpyxl.load_workbook(book, read_only=True).sheetnames


def test_an_occupied_roof_doubles_a_roof_beam():
    empty, occupied = (
        sr.assess(FRAME, settings={"Use": "office"}, occupied_roof=used)["acol_m2"]
        for used in (False, True)
    )
    assert (occupied / empty).max() == pytest.approx(2)


def test_an_unread_column_is_named_in_the_remarks():
    members = pd.DataFrame({"Acol": [300], "Use": ["office"], "Open a year": [50]}, index=["a"])
    results = sr.assess(members)
    assert any("Open a year" in remark for remark in results.attrs["remarks"])
    assert results.index.tolist() == ["a"]
    read = sr.assess(members, columns={"Hours": "Open a year"})
    assert read["beta_t"]["a"] == pytest.approx(5.68, abs=0.005)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({}, 'settings={"Use": '),
        ({"settings": {"Use": "office"}, "units": "yd"}, "units="),
        ({"settings": {"Use": "office"}, "occupied_roof": True}, "occupied_roof=True"),
        ({"settings": {"Use": "office"}, "method": "guess"}, "method"),
        ({"columns": {"Depth": "d"}}, "columns="),
        ({"functions": "macro"}, "functions= must be"),
    ],
)
def test_errors_name_keywords_and_no_flag(options, named):
    with pytest.raises(sr.InputError) as error:
        sr.assess(pd.DataFrame({"Acol": [300]}), **options)
    assert named in str(error.value) and "--" not in str(error.value)


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ('as in --column "L=Bay size".', 'as in columns={"L": "Bay size"}.'),
        ("with --set Use=office.", 'with settings={"Use": "office"}.'),
        ("give --up -z, or -o results.csv", 'give up="-z", or output="results.csv"'),
        ("--units must be m", "units= must be m"),
        ('Member "--set" and B-o 2 --setting', 'Member "--set" and B-o 2 --setting'),
    ],
)
def test_flags_become_keywords(message, expected):
    assert with_keywords(message) == expected


def test_the_functions_outlast_the_import_of_folders_with_their_names(tmp_path):
    from structrisk_xl.refresh import run
    from structrisk_xl.report import pdf

    assert inspect.ismodule(run) and inspect.ismodule(pdf)
    assert inspect.isfunction(sr.refresh) and inspect.isfunction(sr.report)
    sr.assess(FRAME, levels=LEVELS, output=tmp_path / "job.xlsx")
    assert [each.error for each in sr.refresh(tmp_path, check=True)] in ([""], [None])
    with pytest.raises(sr.InputError, match="jobs= must be 1 or more"):
        sr.refresh(tmp_path, jobs=0)
