"""Changing the text of formulas wherever a workbook keeps them, and removing whole parts."""

import re
from collections.abc import Callable

from structrisk_xl.xlsx.markup import ATTRIBUTES, attributes, element, escape, unescape
from structrisk_xl.xlsx.package import Package, links_part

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


def without(xml: bytes, tag: str, name: str, value: str) -> bytes:
    """Remove each such element that has this value in an attribute whose name ends so."""

    def kept(found: re.Match[bytes]) -> bytes:
        values = (each for key, each in attributes(found[2]).items() if key.endswith(name))
        return b"" if value in values else found[0]

    return element(tag).sub(kept, xml)


def remove_link(package: Package, owner: str, link_id: str) -> None:
    """Remove a part together with its owner's link to it."""
    parts, target = package.parts, package.links(owner)[link_id].target
    parts[links_part(owner)] = without(parts[links_part(owner)], "Relationship", "Id", link_id)
    types = package.xml("[Content_Types].xml")
    parts["[Content_Types].xml"] = without(types, "Override", "PartName", f"/{target}")
    parts.pop(target, None)
    parts.pop(links_part(target), None)
