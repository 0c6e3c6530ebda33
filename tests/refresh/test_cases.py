"""Formulas that are easy to get wrong. The workbooks in cases/ are saved with the right values."""

from pathlib import Path

import pytest

from structrisk_xl.engine import evaluator
from structrisk_xl.refresh.recalculate import recalculate
from structrisk_xl.xlsx.book import read_book
from structrisk_xl.xlsx.package import read_package
from tests.refresh.support import OLD, about, recalculated, write

CASES = Path(__file__).parent / "cases"
KEPT = {"overkept": ["F1"], "text": ["F5"], "frequency": ["F1:F3"]}


@pytest.mark.parametrize("case", sorted(CASES.glob("*.xlsx")), ids=lambda path: path.stem)
def test_no_right_value_changes(case):
    result = recalculate(read_book(read_package(case.read_bytes())), everything=True)
    assert result.parts() == {}
    assert [str(area) for _, area, _ in result.kept] == KEPT.get(case.stem, [])


INPUTS = {"A1": 0, "A2": 10, "A3": 20, "B1": "a", "B2": "B*", "B3": "5", "C1": "=SUBTOTAL(9,A1:A3)"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("VLOOKUP(Z1,A1:B3,2)", "a"),
        ("MATCH(5,A1:A3,-1)", "#N/A"),
        ('MATCH("b~*",B1:B3,0)', 2),
        ("COUNTIF(B:B,5)", 1),
        ('COUNTIFS(5:9,"",6:10,"")', 5 * 16_384),
        ("SUBTOTAL(9,A1:C3)", 30),
        ("SUM((A2,A3))+SUM(A1:A3 A2:B2)", 40),
        ('_xlfn.SWITCH(Z1,"","empty",0,"zero")', "zero"),
        ("(-8)^(1/3)", -2),
        ("1E+308*10", "#NUM!"),
        ("EXP(1000)", "#NUM!"),
        ("SUMPRODUCT((A:A>5)*A:A)", 30),
        ('TEXT(-2,"0.0;(0.0)")', "(2.0)"),
        ("RSQ(A1:A3,{1,2,3})", 1),
        ("MDETERM(Y1:Z2)", "#VALUE!"),
        ("CHAR(176)&CHAR(149)", "°•"),
        ('CODE("•")', 149),
        ("factorial(5)", 120),
        ("_xlfn.LET(_xlpm.f,_xlfn.LAMBDA(_xlpm.x,NCOL(1,_xlpm.x)),_xlpm.f(0))", 0),
    ],
)
def test_less_common_forms(tmp_path, text, expected):
    names = {"factorial": "=_xlfn.LAMBDA(_xlpm.n,IF(_xlpm.n<2,1,_xlpm.n*factorial(_xlpm.n-1)))"}
    found, kept = recalculated(write(tmp_path / "a.xlsx", INPUTS | {"F1": f"={text}"}, names))
    assert (found["F1"], kept) == (about(expected), {})


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('SUMPRODUCT(--(A:A=""))', "empty cells of a whole column"),
        ("SUM(_xlfn.SEQUENCE(1000000,10000))", "so large a number"),
        ("SUMPRODUCT(A10:XFD60000*2)", "more than 5,000,000 cells"),
        ("YEAR(Z1)", "a blank, or a date in early 1900"),
        ('_xlfn.XMATCH("a.",B1:B3,3)', "regular expression"),
    ],
)
def test_forms_that_are_kept(tmp_path, text, reason):
    found, kept = recalculated(write(tmp_path / "a.xlsx", INPUTS | {"F1": f"={text}"}))
    assert (found["F1"], reason in kept["F1"]) == (OLD, True)


def test_a_long_chain_that_runs_upwards(tmp_path):
    cells = {f"A{row}": f"=A{row + 1}+1" for row in range(1, 2001)}
    assert recalculated(write(tmp_path / "a.xlsx", cells))[0]["A1"] == 2000


def test_a_column_of_large_arrays_goes_row_by_row_until_there_are_too_many(tmp_path, monkeypatch):
    monkeypatch.setattr(evaluator, "MAX_CELLS", 30_000)
    monkeypatch.setattr(evaluator, "MAX_ARRAY_CELLS", 40_000)
    cells = {f"B{row}": "=SUMPRODUCT(--($A$1:$A$2000<ROW()))" for row in range(1, 21)}
    found, kept = recalculated(write(tmp_path / "a.xlsx", cells))
    assert (found["B1"], found["B20"]) == (2000, OLD)
    assert all("too many formulas" in why for why in kept.values())
