"""A copy of a workbook without its formulas. All else in it stays as it was."""

import re
from pathlib import Path

from structrisk_udfs.excel.calls import calls_of
from structrisk_xl.errors import InputError
from structrisk_xl.files import replacing
from structrisk_xl.sheets.modes import BANNERS, LIVE_BANNERS, Functions
from structrisk_xl.xlsx.formula_parts import formula_parts
from structrisk_xl.xlsx.markup import attributes, element, escape, unescape
from structrisk_xl.xlsx.package import Package, read_package

_FORMULA, _NAME = element("f|calculatedColumnFormula|totalsRowFormula"), element("definedName")
# A formula's reference to another file, as in [1]Sheet1!A1 or [1]!NCOL(.
_LINK_IN_USE = re.compile(rb"<(?:\w+:)?(?:f|formula\d?|definedName)\b[^>]*>[^<]*\[\d+\]")


def save_values_only(source: Path, target: Path) -> None:
    try:
        package = read_package(source.read_bytes())
        workbook = package.workbook_part()
    except InputError as error:
        raise InputError(
            f"This workbook {error}. It has to be an .xlsx or .xlsm, without a password"
        ) from None
    parts = package.parts
    for sheet in package.linked(workbook, "worksheet"):
        for part in (sheet, *package.linked(sheet, "table")):
            parts[part] = _without_formulas(parts[part])
    parts[workbook] = _NAME.sub(_unless_a_function, parts[workbook])
    parts[workbook] = parts[workbook].replace(b"<definedNames></definedNames>", b"")
    _drop(package, workbook, "calcChain")
    if not any(_LINK_IN_USE.search(parts[part]) for part in formula_parts(package)):
        _drop(package, workbook, "externalLink")
        parts[workbook] = element("externalReferences").sub(b"", parts[workbook])
    _mark_as_values(parts)
    with replacing(target) as scratch, scratch.open("wb") as file:
        package.write(file)


def _without_formulas(xml: bytes) -> bytes:
    # A sparkline has an <xm:f>, which only says where its values are.
    xml = _FORMULA.sub(lambda found: found[0] if found[1].startswith(b"xm:") else b"", xml)
    # These mark a cell as spilling, and a table's column as having a total.
    xml = re.sub(rb'(<c [^>]*?) cm="\d+"', rb"\1", xml)
    return re.sub(rb'(<tableColumn [^>]*?) totalsRowFunction="\w+"', rb"\1", xml)


def _unless_a_function(found: re.Match[bytes]) -> bytes:
    name, formula = attributes(found[2])["name"], unescape(found[3] or b"")
    ours = name.startswith("sr_saved_") or calls_of(formula)
    embedded = "_xlfn.LAMBDA(" in formula and (name.startswith("sr_") or "sr_" in formula)
    return b"" if ours or embedded else found[0]


def _drop(package: Package, workbook: str, kind: str) -> None:
    for link_id, link in package.links(workbook).items():
        if link.kind == kind:
            package.remove(workbook, link_id)


def _mark_as_values(parts: dict[str, bytes]) -> None:
    """A workbook of ours says that it is live, which the copy is not."""
    plain = escape(BANNERS[Functions.NONE]).encode()
    for name, data in parts.items():
        if name.startswith(("xl/sharedStrings", "xl/worksheets/")):
            for live in LIVE_BANNERS:
                data = data.replace(escape(live).encode(), plain)
        elif name == "docProps/custom.xml":
            data = re.sub(rb'(name="structrisk functions"><vt:lpwstr>)\w+', rb"\1none", data)
        parts[name] = data
