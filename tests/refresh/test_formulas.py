"""Every spreadsheet function that a refresh evaluates, beside LibreOffice or IronCalc."""

import re
from pathlib import Path

from structrisk_xl.engine import calls, functions, library
from tests.refresh.support import about, parts, recalculated, values, write
from tests.support.workbooks import Ironcalc

COLUMNS = {
    "A": [3, 1, 4, 1.5, 9],
    "B": ["beam", "Column", "slab", "beam"],
    "C": [2, 4, 6, 8, 10],
    "D": [1, "x", True, None, "2"],
    "E": [1, "=NA()", 5],
    "F": [2, 1],
    "G": [1, 3],
}
INPUTS = {
    f"{column}{row}": value
    for column, cells in COLUMNS.items()
    for row, value in enumerate(cells, 1)
} | {"Other!A1": 5, "Other!A2": 6, "Last!A1": 7}
NAMES = {
    "spans": "=S!$C$1:$C$5",
    "rate": "=0.25",
    "twice": "=SUM(spans*2)",
    "scaled": "=_xlfn.LAMBDA(_xlpm.x,_xlop.n,_xlpm.x*IF(_xlfn.ISOMITTED(_xlpm.n),S!$C$2,_xlpm.n))",
}


def corpus():
    text = (Path(__file__).parent / "formulas.txt").read_text(encoding="utf-8")
    _, *sections = re.split(r"^\[(\w+)\]\n", text, flags=re.MULTILINE)
    return {
        peer: re.split(r" ¦ |\n", body.strip())
        for peer, body in zip(sections[::2], sections[1::2], strict=True)
    }


def workbook(path, peer):
    formulas = {
        f"J{row}": "{=" + text[1:] if text.startswith("{") else f"={text}"
        for row, text in enumerate(corpus()[peer], 10)
    }
    return write(path, INPUTS | formulas, NAMES), formulas


def disagreements(path, formulas, theirs):
    ours, kept = recalculated(path)
    return {
        formula: (ours.get(cell), theirs.get(cell), kept.get(cell))
        for cell, formula in formulas.items()
        if ours.get(cell) != about(theirs.get(cell))
    }


def test_libreoffice_agrees(tmp_path, libreoffice):
    path, formulas = workbook(tmp_path / "all.xlsx", "libreoffice")
    assert disagreements(path, formulas, values(*libreoffice.recalculate(path))) == {}


def test_ironcalc_agrees_where_libreoffice_lacks_the_function(tmp_path):
    path, formulas = workbook(tmp_path / "all.xlsx", "ironcalc")
    theirs = {cell: v for (sheet, cell), v in Ironcalc(path).recalculated().items() if sheet == "S"}
    assert disagreements(path, formulas, theirs) == {}


def test_no_function_is_evaluated_without_having_been_compared(shared):
    """With LibreOffice or IronCalc here, or with Excel by benchmarks/corpus.py."""
    formulas = [text for section in corpus().values() for text in section]
    for path in (shared / "excel-saved").glob("*.xlsx"):
        formulas += [xml.decode() for name, xml in parts(path).items() if "worksheets" in name]
    compared = set(re.findall(r"([A-Z][A-Z0-9.]*)\(", " ".join(formulas)))
    evaluated = {*functions.FUNCTIONS, *library.ARGUMENTS, *calls.DEFERRING}
    assert evaluated - compared == set(calls.CLOCKS)
