"""What floats over our sheets: comments and pictures; and the macros."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element

from xlsxwriter.image import Image

from structrisk_xl.refresh.outcome import LEFT_BEHIND, Edit
from structrisk_xl.refresh.revision.remap_references import Follower
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.sheet import Sheet

_EMU_A_PIXEL = 9525


def has_floating(book: Book, sheets: Iterable[Sheet]) -> bool:
    """Whether there are comments, pictures, shapes or macros, which only XlsxWriter can add."""
    return bool(book.package.linked(book.part, "vbaProject")) or any(
        book.package.linked(sheet.part, "comments") or any(_pictures(book, sheet, None))
        for sheet in sheets
    )


def add_floating(book: Book, follower: Follower, left: list[Edit], workbook: Any) -> None:
    """Adds them to the XlsxWriter `workbook`, or to `left` if they have no place there."""
    macros = book.package.linked(book.part, "vbaProject")
    for part in macros:
        workbook.add_vba_project(io.BytesIO(book.package.parts[part]), is_stream=True)
        workbook.set_vba_name(_code_name(book.package.parts[book.part]))
    for sheet in (each for name, each in book.sheets.items() if follower.is_rewritten(name)):
        onto = workbook.get_worksheet_by_name(sheet.name)
        if onto and macros:
            onto.set_vba_name(_code_name(sheet.xml[: sheet.data[0]]) or f"Ours{onto.index}")
        left += [*_comments(book, sheet, onto, follower), *_pictures(book, sheet, onto)]


def _code_name(xml: bytes) -> str | None:
    found = re.search(rb'codeName="([^"{]+)"', xml)
    return found[1].decode() if found else None


def _comments(book: Book, sheet: Sheet, onto: Any, follower: Follower) -> Iterator[Edit]:
    for part in book.package.linked(sheet.part, "comments"):
        root = book.package.tree(part)
        authors = dict(enumerate(each.text or "" for each in root.iterfind("{*}authors/*")))
        for comment in root.iterfind("{*}commentList/{*}comment"):
            cell = Area.parse(comment.get("ref", ""))
            text = "".join(each.text or "" for each in comment.iterfind(".//{*}t"))
            if onto and (new := follower.place(sheet.name, (cell.top, cell.left))):
                author = authors.get(int(comment.get("authorId", 0)), "")
                onto.write_comment(new[0] - 1, new[1] - 1, text, {"author": author})
            else:
                yield Edit(LEFT_BEHIND, f"the comment in {sheet.name}!{cell}", text)


def _pictures(book: Book, sheet: Sheet, onto: Any) -> Iterator[Edit]:
    """Our own drawings are all charts."""
    for part in book.package.linked(sheet.part, "drawing"):
        links = book.package.links(part)
        for anchor in book.package.tree(part):
            blips = anchor.iterfind("{*}pic//{*}blip")
            ids = (value for each in blips for key, value in each.items() if key.endswith("embed"))
            data = next((book.package.parts.get(links[each].target) for each in ids), None)
            is_chart = anchor.find("{*}graphicFrame") is not None
            if not is_chart and not (onto and data and _add_picture(anchor, data, onto)):
                yield Edit(LEFT_BEHIND, f"a picture or shape on {sheet.name}")


def _add_picture(anchor: Element, data: bytes, onto: Any) -> bool:
    start, size = anchor.find("{*}from"), anchor.find(".//{*}ext[@cx]")
    if start is None or size is None:
        return False
    try:
        image = Image(io.BytesIO(data))
    except Exception:  # XlsxWriter has several errors for a format that it does not know.
        return False
    column, across, row, down = (int(each.text or 0) for each in start)
    options = {
        "x_offset": across / _EMU_A_PIXEL,
        "y_offset": down / _EMU_A_PIXEL,
        "x_scale": int(size.attrib["cx"]) / _EMU_A_PIXEL / image.width * image.x_dpi / 96,
        "y_scale": int(size.attrib["cy"]) / _EMU_A_PIXEL / image.height * image.y_dpi / 96,
    }
    onto.insert_image(row, column, image, options)
    return True
