"""Long columns worked out at once, against the same formulas worked out row by row."""

import itertools
import random

import pytest

from structrisk_xl.engine import order
from structrisk_xl.xlsx.addresses import column_letters
from tests.refresh.support import about, recalculated, values, write

NUMBERS = [None, 0, 1, -2.5, 0.3, 0.1 + 0.2, 2, 1e-9, 300, "=1/0"]
ANYTHING = [*NUMBERS, "pass", "PASS", "CC2", '=""', True, False, "=NA()"]
ARITHMETIC = """A#+B# A#-B# A#*B# A#/B# -A#^2 A#=B# A#<>B# A#<B# A#>=B# A#&B# IF(A#,B#)
    IF(A#>B#,"x",B#)
    MAX(A#:B#) MIN(A#,B#,1) COUNT(A#:B#) COUNTA(A#:B#) AND(A#>0,B#>0) OR(A#>0,B#>0) NOT(A#>B#)
    IFERROR(A#/B#,"") CHOOSE(1+(A#>0),B#,"b") ROW()*2 ISBLANK(A#) ROUND(A#,1) ISNA(A#)"""
ANY_KIND = """A#=B# A#<>"" A#>1 A#&B# IF(A#="cc2",0,A#*2)
    MAX(A#:B#) COUNTA(A#:B#) ISNUMBER(A#) ISTEXT(A#) ISERROR(A#)
    TRIM(A#) LEN(A#&B#) N(A#) NCOL(A#,B#) BETA_T(300,A#) IF(A#="cc2",BETA_CODE(A#),B#)
    IF(ISTEXT(A#),VLOOKUP(A#,words,2,FALSE),NA()) IF(ISTEXT(A#),MATCH(A#,T!$A$1:$A$2,0),0)"""


def table(path, inputs, formulas):
    cells = {"T!A1": "pass", "T!B1": 7, "T!A2": "CC2", "T!B2": "two"}
    for row, pair in enumerate(itertools.product(inputs, repeat=2), 1):
        cells |= {f"{c}{row}": v for c, v in zip("AB", pair, strict=True) if v is not None}
        for column, formula in enumerate(formulas, 3):
            cells[f"{column_letters(column)}{row}"] = "=" + formula.replace("#", str(row))
    write(path, cells, {"words": "=T!$A$1:$B$2"})
    return path


def agree_row_by_row(path, monkeypatch):
    original = path.read_bytes()
    ours, kept = recalculated(path)
    path.write_bytes(original)
    monkeypatch.setattr(order, "_MOST_ROWS", 1)
    assert ({cell: about(value) for cell, value in ours.items()}, {}) == recalculated(path)
    assert not kept


@pytest.mark.parametrize(("inputs", "formulas"), [(NUMBERS, ARITHMETIC), (ANYTHING, ANY_KIND)])
def test_columns_and_rows_agree(tmp_path, monkeypatch, inputs, formulas):
    agree_row_by_row(table(tmp_path / "a.xlsx", inputs, formulas.split()), monkeypatch)


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["A#", "B#", "A#", "B#", "0", "2", "0.3", "$A$30"])
    forms = ["(?+?)", "(?-?)", "(?*?)", "(?/?)", "(?=?)", "(?<?)", "(?>=?)", "-?", "IF(?>0,?,?)"]
    forms += ["IFERROR(?+0,?+0)", "MAX(A#,1*?)", "OR(?=0,?=1)", "ISNUMBER(?)", "ABS(?)"]
    first, *rest = rng.choice(forms).split("?")
    return first + "".join(random_formula(rng, rng.randrange(depth)) + each for each in rest)


def test_they_agree_on_random_formulas(tmp_path, monkeypatch):
    rng = random.Random(4)
    path = table(tmp_path / "a.xlsx", NUMBERS, [random_formula(rng, 3) for _ in range(30)])
    agree_row_by_row(path, monkeypatch)


def test_libreoffice_agrees(tmp_path, libreoffice):
    # LibreOffice takes TRUE for a number, and so differs from Excel wherever kinds are mixed.
    path = table(tmp_path / "a.xlsx", NUMBERS[:-1], ARITHMETIC.split())
    theirs = values(libreoffice.recalculate(path)[0])
    assert recalculated(path)[0] == {cell: about(value) for cell, value in theirs.items()}


@pytest.mark.parametrize(
    ("formula", "last"),
    [('"2"+A#', 62), ("SUM(A$1:A#)", 1830), ("A#+N(B{above})", 1830), ("A#+Z$2", 65)],
)
def test_a_column_that_reads_itself_or_a_spill(tmp_path, formula, last):
    cells = {f"A{row}": row for row in range(1, 61)} | {"B1": 1, "Z1": "[=_xlfn.SEQUENCE(2)+3]"}
    for row in range(2, 61):
        cells[f"B{row}"] = "=" + formula.replace("#", str(row)).format(above=row - 1)
    path = write(tmp_path / "a.xlsx", cells)
    assert recalculated(path)[0]["B60"] == last
