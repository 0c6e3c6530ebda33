"""Small workbooks to refresh, and ways to look inside them."""

import struct
import zipfile
import zlib

import openpyxl
import pytest
import xlsxwriter
from openpyxl.drawing.image import Image

from structrisk_xl.refresh.recalculate import recalculate
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.book import read_book
from structrisk_xl.xlsx.package import read_package
from structrisk_xl.xlsx.patch import patched

OLD = -99
"""The saved value of every formula that `write` puts in a workbook."""


def write(path, cells, names=None, more=None):
    """`cells` maps "B2" or "Other!B2" to a value, "=formula", "{=fixed array}" or "[=spill]"."""
    with xlsxwriter.Workbook(path, {"strings_to_urls": False}) as book:
        sheets = {"S": book.add_worksheet("S")}
        for place, content in cells.items():
            name, _, area = place.rpartition("!")
            name = name or "S"
            sheet = sheets.get(name) or sheets.setdefault(name, book.add_worksheet(name))
            # Left alone, XlsxWriter would add prefixes and make some formulas into spills.
            sheet._prepare_formula = lambda formula, *_, **__: formula.strip("{}").lstrip("=")
            whole = area if ":" in area else f"{area}:{area}"
            if not isinstance(content, str):
                sheet.write(area, content)
            elif content.startswith("{="):
                sheet.write_array_formula(whole, content, None, OLD)
            elif content.startswith("[="):
                sheet.write_dynamic_array_formula(whole, content[1:-1], None, OLD)
            elif content.startswith("="):
                sheet.write_formula(area, content, None, OLD)
            else:
                sheet.write_string(area, content)
        for name, formula in (names or {}).items():
            book.define_name(name, formula)
        if more:
            more(book, sheets["S"])
    return path


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def save_parts(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return path


def edit(path, old, new, part="xl/worksheets/sheet1.xml"):
    contents = parts(path)
    assert old.encode() in contents[part]
    return save_parts(path, contents | {part: contents[part].replace(old.encode(), new.encode())})


def as_excel_saves_it(path, saved):
    """Give formulas on sheet S these saved values, and the file the look of a calculated one."""
    book = read_book(
        read_package(edit(path, ' fullCalcOnLoad="1"', "", "xl/workbook.xml").read_bytes())
    )
    cells = {
        Area.parse(cell)[:2]: float(value) if type(value) is int else value
        for cell, value in saved.items()
    }
    sheet = book.sheets["s"]
    return save_parts(path, book.package.parts | {sheet.part: patched(sheet, cells, {})})


def values(path, sheet="S"):
    """Saved values by address, as openpyxl reads them."""
    cells = openpyxl.load_workbook(path, data_only=True)[sheet]
    return {c.coordinate: c.value for row in cells for c in row if c.value not in (None, "")}


def recalculated(path, **options):
    """Bring a file up to date. Gives its values on sheet S, and why any cells were kept."""
    package = read_package(path.read_bytes())
    result = recalculate(read_book(package), **options)
    save_parts(path, package.parts | result.parts())
    kept = {f"{sheet.name}!{area}".removeprefix("S!"): why for sheet, area, why in result.kept}
    return values(path), kept


def about(value):
    return pytest.approx(value, rel=1e-11, abs=0) if type(value) in (int, float) else value


def deaths(area, people, factor=0.26):
    """Eq. 3 of the lethality paper, for an ordinary floor."""
    return about(max(1, factor * area**0.19 * people**0.7))


def schedule(path, rows=3):
    """A user's own table of members, whose saved results are all out of date."""
    cells = dict(
        zip(("A1", "B1", "C1", "D1"), ("Member", "Area", "Deaths", "Verdict"), strict=True)
    )
    for row in range(2, rows + 2):
        cells |= {
            f"A{row}": f"B{row - 1}",
            f"B{row}": 100 * row,
            f"C{row}": f"=NCOL(B{row},10)",
            f"D{row}": f'=IF(C{row}<3.7,"pass","fail")',
        }
    return write(path, cells)


def logo():
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        map(chunk, (header, b"IDAT" + zlib.compress(b"\0\0"), b"IEND"))
    )


class Logo(Image):
    """openpyxl's own class needs Pillow only to find the size."""

    def __init__(self):
        self.width, self.height, self.format = 20, 20, "png"

    def _data(self):
        return logo()
