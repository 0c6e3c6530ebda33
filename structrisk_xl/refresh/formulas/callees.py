"""What the main engine cannot run itself: our functions, and LAMBDAs."""

import re
from dataclasses import dataclass, field
from functools import cache

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.embedded import definitions
from structrisk_xl.cells.function import CellFunction
from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.refresh.formulas.references import Cells
from structrisk_xl.xlsx.book import Book, Name
from structrisk_xl.xlsx.tokens import sheet_of, tokens

_ADDIN_MARK = re.compile(r"^(?:_XLL\.|_XLUDF\.|_XLDUDF_)*(?:[\w.]*STRUCTRISK[\w.]*\.|STRUCTRISK_)?")


@dataclass(eq=False)
class Callee:
    """Something called with the values of its arguments, which may also read cells of its own."""

    formula: str = ""
    """For IronCalc: the call, with \\0 where each argument goes and \\1 where one is omitted."""
    lambdas: dict[str, str] = field(default_factory=dict)
    reads: list[Cells] = field(default_factory=list)
    function: CellFunction | None = None
    """Our Python, where that does the same as the formula, or there is no formula."""
    constants: dict[str, Cells] = field(default_factory=dict)
    """Where the workbook keeps the constants that `function` is to use. All are in `reads`."""


def addin_function(book: Book, prefix: str | None, name: str) -> CellFunction | None:
    """Our function, under any of the marks and paths that Excel stores with an add-in's name."""
    if prefix is not None:
        number = re.fullmatch(r"\[(\d+)\]", prefix)
        path = dict(enumerate(book.links, 1)).get(int(number[1]), "") if number else prefix
        # An .xlsx holds no macros, so this would be another workbook's LAMBDA and constants.
        if path.lower().rstrip("]").endswith(".xlsx"):
            return None
    return FUNCTIONS.get(_ADDIN_MARK.sub("", name.upper()))


def is_lambda(name: Name | None) -> bool:
    return name is not None and bool(re.match(r"\s*(_xlfn\.)?LAMBDA\(", name.formula, re.I))


def is_current(book: Book, name: str) -> bool:
    """Whether the workbook defines one of our LAMBDAs as this release does."""
    found, ours = book.name(name), definitions()[name]
    return found is not None and (found.formula == ours or _words(found.formula) == _words(ours))


@cache
def needs(function: str) -> tuple[frozenset[str], frozenset[str]]:
    """The LAMBDAs, itself included, and the constants that one of ours uses in this release."""
    lambdas, constants = {function}, set()
    for word in {token["name"] or token["function"] for token in tokens(definitions()[function])}:
        if word in CONSTANTS:
            constants.add(word)
        elif word in definitions():
            lambdas |= needs(word)[0]
            constants |= needs(word)[1]
    return frozenset(lambdas), frozenset(constants)


def _words(formula: str) -> list[object]:
    """A formula without what saving it in a spreadsheet may change: case, spaces, 1E-3 as 0.001."""
    words: list[object] = []
    for token in tokens(formula):
        if token["number"]:
            words.append(float(token[0]))
        elif not token["space"]:
            words.append(token["text"] or (sheet_of(token), token[0].rpartition("!")[2].upper()))
    return words
