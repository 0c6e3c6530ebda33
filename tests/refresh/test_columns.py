"""Long columns worked out as arrays, against the engine and LibreOffice working cell by cell."""

import itertools
import random

import pytest

from structrisk_xl.refresh import recalculate
from structrisk_xl.refresh.columns.settle import settle_columns
from structrisk_xl.refresh.formulas.plan import plan
from structrisk_xl.xlsx.addresses import column_letters
from structrisk_xl.xlsx.book import read_book
from structrisk_xl.xlsx.package import read_package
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


def settled(path):
    return settle_columns(plan(read_book(read_package(path.read_bytes()))))


@pytest.mark.parametrize(("inputs", "formulas"), [(NUMBERS, ARITHMETIC), (ANYTHING, ANY_KIND)])
def test_arrays_and_the_engine_agree(tmp_path, monkeypatch, inputs, formulas):
    path = table(tmp_path / "a.xlsx", inputs, formulas.split())
    original = path.read_bytes()
    done = {run.text.replace("1", "#") for run in settled(path)}
    assert [each for each in formulas.split() if each.replace("1", "#") not in done] == []
    ours, kept = recalculated(path)
    path.write_bytes(original)
    monkeypatch.setattr(recalculate, "settle_columns", lambda _: {})
    assert ({cell: about(value) for cell, value in ours.items()}, kept) == recalculated(path)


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
    book = read_book(read_package(path.read_bytes()))
    assert len(settled(path)) > 25
    ours = recalculate.recalculate(book).values[book.sheets["s"]]
    monkeypatch.setattr(recalculate, "settle_columns", lambda _: {})
    theirs = recalculate.recalculate(book).values[book.sheets["s"]]
    assert {cell: about(value) for cell, value in ours.items()} == theirs


def test_libreoffice_agrees(tmp_path, libreoffice):
    # LibreOffice takes TRUE for a number, and so differs from Excel wherever kinds are mixed.
    path = table(tmp_path / "a.xlsx", NUMBERS[:-1], ARITHMETIC.split())
    theirs = values(libreoffice.recalculate(path)[0])
    assert recalculated(path)[0] == {cell: about(value) for cell, value in theirs.items()}


@pytest.mark.parametrize(
    ("formula", "last"),
    [('"2"+A#', 62), ("SUM(A$1:A#)", 1830), ("A#+N(B{above})", 1830), ("A#+Z$2", 65)],
)
def test_what_is_unusual_is_left_to_the_engine(tmp_path, formula, last):
    cells = {f"A{row}": row for row in range(1, 61)} | {"B1": 1, "Z1": "[=_xlfn.SEQUENCE(2)+3]"}
    for row in range(2, 61):
        cells[f"B{row}"] = "=" + formula.replace("#", str(row)).format(above=row - 1)
    path = write(tmp_path / "a.xlsx", cells)
    assert settled(path) == {}
    assert recalculated(path)[0]["B60"] == last
