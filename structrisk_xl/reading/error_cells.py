"""The cells that calamine reports as blank though they are not: errors and unsaved formulas."""

import re
from collections.abc import Iterator
from itertools import product
from typing import TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

from structrisk_xl.errors import InputError
from structrisk_xl.reading.grid import Merges, refuse_if_too_large
from structrisk_xl.xlsx.addresses import column_number
from structrisk_xl.xlsx.package import outline

UNSAVED = "#UNSAVED!"
"""Stands in a cell whose formula was stored without its result."""

Faults: TypeAlias = dict[tuple[int, int], str]

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def xlsx_faults(archive: ZipFile, sheet: str) -> Faults:
    """Also refuses a sheet too large to load, which calamine would try until memory ran out."""
    workbook, xml = _workbook_and_sheet(archive, sheet)
    if prefix := re.search(rb"<(\w+:)worksheet\b", xml[:2000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    _refuse_stray_cells(xml, sheet)
    faults = {}
    for found in re.finditer(rb"""t=["']e["']""", xml):
        start = xml.rfind(b"<", 0, found.start())
        if xml.startswith(b"<c ", start) and b">" not in xml[start : found.start()]:
            code = re.search(rb"<v>(#[^<]*)", xml[start : xml.find(b"</c>", start)])
            faults[_position(xml, start, sheet)] = code[1].decode() if code else "#VALUE!"
    for found in _unsaved_formulas(xml, workbook):
        start = xml.rfind(b"<c", 0, found.start())
        gave_text = b'"str"' in xml[start : found.start()] and xml.startswith(b"<v", found.end())
        if not gave_text:
            faults.setdefault(_position(xml, start, sheet), UNSAVED)
    return faults


def _unsaved_formulas(xml: bytes, workbook: bytes) -> Iterator[re.Match[bytes]]:
    formula = rb"<f(?: [^>]*/>|/>|(?: [^>]*)?>[^<]*+</f>)\s*+"
    # Some libraries store 0 for every formula, and ask Excel to calculate on opening.
    if b"fullCalcOnLoad" in workbook and not re.search(formula + rb"<v>(?!0?<)", xml):
        return re.finditer(formula, xml)
    return re.finditer(formula + rb"(?!<v(?: [^>/]*)?>[^<]|<is>)", xml)


def _workbook_and_sheet(archive: ZipFile, sheet: str) -> tuple[bytes, bytes]:
    try:
        package = outline(archive)
        parts = {name: link.target for name, link in package.tabs() if link}
        return package.parts[package.workbook_part()], archive.read(parts[sheet])
    except InputError as error:  # The caller knows the file's name, and words the refusal.
        raise ValueError(str(error)) from None


def _position(xml: bytes, start: int, sheet: str) -> tuple[int, int]:
    address = re.search(rb"""\br=["']([A-Z]+)(\d+)""", xml[start : xml.find(b">", start)])
    if address is None:
        raise InputError(
            f'Sheet "{sheet}" has error cells or formulas with no saved value. '
            "Open the workbook, correct them and save it"
        )
    return int(address[2]) - 1, column_number(address[1].decode()) - 1


def _refuse_stray_cells(xml: bytes, sheet: str) -> None:
    far_columns = set(re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml))
    last = xml.rfind(b'<c r="', 0, max(xml.rfind(b"</c>"), 0))
    if far_columns and last >= 0:
        height = _position(xml, last, sheet)[0] + 1
        width = max(column_number(letters.decode()) for letters in far_columns)
        refuse_if_too_large(height, width, f'Sheet "{sheet}"')


def ods_details(archive: ZipFile) -> dict[str, tuple[Faults, Merges]]:
    """Each sheet's faults, by its name, and its merged cells, which calamine omits too."""
    xml = archive.read("content.xml")
    if not re.search(rb':formula=|value-type="error"|rows-spanned', xml):
        return {}
    tables = ElementTree.fromstring(xml).iter(f"{_TABLE}table")
    return {table.get(f"{_TABLE}name", ""): _ods_table_details(table) for table in tables}


def _ods_table_details(table: ElementTree.Element) -> tuple[Faults, Merges]:
    faults: Faults = {}
    merges: Merges = []
    top = 0
    for row in table.iter(f"{_TABLE}table-row"):
        bottom = top + int(row.get(f"{_TABLE}number-rows-repeated", 1))
        left = 0
        for cell in row:
            right = left + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if fault := _ods_fault(cell):
                refuse_if_too_large(bottom, right, "The sheet")
                faults |= dict.fromkeys(product(range(top, bottom), range(left, right)), fault)
            if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merges.append((top, top + span - 1, left))
            left = right
        top = bottom
    return faults, merges


def _ods_fault(cell: ElementTree.Element) -> str | None:
    if cell.get(_CALC_TYPE) == "error":
        return "".join(cell.itertext()).strip() or "#VALUE!"
    # A formula that gave empty text has no type either, but it does have an empty paragraph.
    if cell.get(f"{_TABLE}formula") and cell.get(_OFFICE_TYPE) is None and len(cell) == 0:
        return UNSAVED
    return None
