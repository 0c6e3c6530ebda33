"""How cells look, which tells ours from the user's whichever program has saved the file."""

import re
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from structrisk_xl.refresh.agreement import Place
from structrisk_xl.xlsx.addresses import column_number
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.sheet import Sheet

_INPUT_FILL = "FFF9DB"
_STYLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*? s="(\d+)"')
_NO_COLOUR = ("000000", "theme 1", "indexed 8", "indexed 64", "auto 1")
_BUILT_IN = {"1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%"}
_BUILT_IN |= {"0": "general", "11": "0.00e+00", "49": "@"}


class Look(NamedTuple):
    fill: str = ""
    ink: str = ""
    marks: frozenset[str] = frozenset()
    """Of b, i, u and strike."""
    number: str = "general"
    is_ours: bool = False
    """We centre all our cells between top and bottom, which a new cell never is."""

    @property
    def is_input(self) -> bool:
        return self.fill == _INPUT_FILL

    @property
    def colours(self) -> set[str]:
        return {self.fill, self.ink} - {""}

    def is_as(self, issued: "Look", *, in_a_formula: bool) -> bool:
        """LibreOffice gives a formula with no number format that of a cell which it reads."""
        inherited = in_a_formula and issued.number == "general"
        same = inherited or self.number.rstrip(";") == issued.number.rstrip(";")
        return same and self._replace(number=issued.number) == issued


class Looks:
    def __init__(self, book: Book) -> None:
        (part,) = book.package.linked(book.part, "styles")
        root = book.package.tree(part)
        fonts, fills = root.findall("{*}fonts/{*}font"), root.findall("{*}fills/{*}fill")
        numbers = _BUILT_IN | {
            each.get("numFmtId", ""): re.sub(r'[\\"]', "", each.get("formatCode", "")).lower()
            for each in root.iterfind("{*}numFmts/{*}numFmt")
        }
        self.cells = [
            _look(fonts[int(xf.get("fontId", 0))], fills[int(xf.get("fillId", 0))])._replace(
                number=numbers.get(number := xf.get("numFmtId", "0"), number),
                is_ours=any(each.get("vertical") in ("center", "top") for each in xf),
            )
            for xf in root.iterfind("{*}cellXfs/{*}xf")
        ]
        self.rules = [
            _look(dxf.find("{*}font"), dxf.find("{*}fill")) for dxf in root.iterfind("{*}dxfs/*")
        ]
        """Those of conditional formats."""
        self.on = cache(self._on)

    def _on(self, sheet: Sheet) -> dict[Place, Look]:
        """Without the cells that have no format."""
        return {
            (int(row), column_number(letters.decode())): self.cells[int(style)]
            for letters, row, style in _STYLED.findall(sheet.xml, *sheet.data)
        }

    def at(self, sheet: Sheet, cell: Place) -> Look:
        return self.on(sheet).get(cell, Look())


def _look(font: Element | None, fill: Element | None) -> Look:
    pattern = None if fill is None else fill.find("{*}patternFill")
    filled = [] if pattern is None or pattern.get("patternType") == "none" else list(pattern)
    marks = {
        each.tag.rpartition("}")[2]
        for each in (() if font is None else font)
        if each.get("val") not in ("0", "false", "none")
    }
    return Look(
        next(filter(None, map(_colour, filled)), ""),
        _colour(None if font is None else font.find("{*}color")),
        frozenset(marks & {"b", "i", "u", "strike"}),
    )


def _colour(colour: Element | None) -> str:
    if colour is None:
        return ""
    found = colour.get("rgb", "")[-6:].upper() or " ".join(next(iter(colour.items()), ()))
    return "" if found in _NO_COLOUR else found
