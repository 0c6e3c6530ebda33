"""Changing the text of formulas wherever a workbook keeps them."""

import re
from collections.abc import Callable

from structrisk_xl.xlsx.markup import ATTRIBUTES, escape, unescape
from structrisk_xl.xlsx.package import Package

_FORMULA = re.compile(
    rb"(<(?:[\w.-]+:)?(?:f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula)%s>)"
    rb"([^<]+)" % ATTRIBUTES
)


def with_formulas(xml: bytes, change: Callable[[str], str]) -> bytes:
    """Covers cells, names, tables, charts, validation and conditional formats."""

    def changed(found: re.Match[bytes]) -> bytes:
        old = unescape(found[2])
        new = change(old)
        return found[0] if new == old else found[1] + escape(new).encode()

    return _FORMULA.sub(changed, xml)


def formula_parts(package: Package) -> list[str]:
    """The parts that can hold formulas of this workbook."""
    folders = re.compile(
        r"(^|/)(workbook[^/]*|(\w*sheets|tables|charts|drawings)/[^/]*)\.xml$", re.I
    )
    return [part for part in package.parts if folders.search(part)]
