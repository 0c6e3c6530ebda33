"""What the user has put on our sheets: comments, pictures, and cells of their own."""

import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element

from xlsxwriter.image import Image

from structrisk_xl.refresh.outcome import Edit
from structrisk_xl.refresh.revision.members import INPUTS
from structrisk_xl.refresh.revision.remap_references import Follower
from structrisk_xl.refresh.revision.styles import Styles
from structrisk_xl.xlsx.addresses import Area, address
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.markup import attributes, encode_text, escape
from structrisk_xl.xlsx.patch import spliced, stored
from structrisk_xl.xlsx.sheet import Sheet, row_or_cell
from structrisk_xl.xlsx.tokens import moved
from structrisk_xl.xlsx.values import Value

FORMS = ("summary", "check", "risk")
"""The sheets on which people write. Their rows do not depend on the members."""
LEFT_BEHIND = "left in the backup"
_EMU_A_PIXEL = 9525
_Place = tuple[int, int]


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
    for sheet, _ in follower.rewritten.values():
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
            if onto and (new := follower.place(sheet.name, cell.top, cell.left)):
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


def with_own_cells(kept: list[str], follower: Follower, styles: Styles) -> bytes:
    """The new Members sheet, with the user's own values, formulas and formats.

    They fill the columns `kept`, and the blanks of the user's columns that the schedule has too.
    """
    old, new, splices = follower.old, follower.new, []
    came_from = {row: was for was, row in follower.rows.items()}
    for header in {*kept, *old.own} & set(new.columns):
        before, after = old.columns[header], new.columns[header]
        runs = [run for run in old.sheet.runs if run.column == before and not run.extent]
        formulas = {row: run.text_at(row) for run in runs for row in run.area.rows}
        # A new member gets a formula that was filled down all the old ones.
        filled = (
            any(run.area.holds(old.rows[0], before) and run.bottom >= old.rows[-1] for run in runs)
            if old.rows
            else False
        )
        model = next(iter(follower.rows), 0) if filled else 0
        for row in new.rows:
            was = came_from.get(row, model)
            formula, value = formulas.get(was, ""), old.sheet.value(was, before)
            if was not in old.sheet.starts[before] or (header in INPUTS and not formula):
                continue
            if header not in kept and new.sheet.value(row, after) is not None:
                continue
            formula = moved(follower.formula(formula, "members"), row - follower.rows[was], 0)
            style = styles.cell(int(attributes(_cell(old.sheet, was, before)["cell"]).get("s", 0)))
            xml = _cell_xml(row, after, style, formula, value if row in came_from else None)
            cell = _cell(new.sheet, row, after)
            splices.append((cell.start(), cell.end(), xml))
    return spliced(new.sheet.xml, splices)


def _cell(sheet: Sheet, row: int, column: int) -> Any:
    return row_or_cell(sheet.prefix).match(sheet.xml, sheet.starts[column][row])


def _cell_xml(row: int, column: int, style: int, formula: str, value: Value) -> bytes:
    opening = f'<c r="{address(row, column)}" s="{style}"'
    if isinstance(value, str) and not formula:
        text = f'<is><t xml:space="preserve">{encode_text(value)}</t></is>'
        return f'{opening} t="inlineStr">{text}</c>'.encode()
    kind, content = stored(value)
    opening += f' t="{kind}">' if kind else ">"
    opening += f"<f>{escape(formula)}</f>" if formula else ""
    return opening.encode() + (b"" if content is None else b"<v>%s</v>" % content) + b"</c>"


def typed_cells(follower: Follower) -> tuple[dict[Sheet, dict[_Place, Value]], list[Edit]]:
    """What was typed in cells that we never write to: values to put back, and what is left."""
    carried: dict[Sheet, dict[_Place, Value]] = defaultdict(dict)
    left, members = [], set(follower.old.rows)
    for name in (*FORMS, "members"):
        old, new = follower.rewritten.get(name, (None, None))
        if not old or not new:
            continue
        # Our own words and formulas may merely have moved.
        ours = {
            each for cells in new.values.values() for each in cells.values() if type(each) is str
        }
        ours |= {f"={run.text}" for run in new.runs}
        cells = {(r, c): value for c, rows in old.values.items() for r, value in rows.items()}
        formulas = {cell: f"={run.text}" for run in old.runs for cell in run.area.cells()}
        for (row, column), content in (cells | formulas).items():
            if name == "members" and row > follower.old.header_row:
                typed = row not in members and column in map(
                    follower.old.columns.get, follower.old.own
                )
            else:
                typed = row not in new.starts[column] and row != follower.old.header_row * (
                    name == "members"
                )
            if not typed or content in ours or content == "":
                continue
            if name in FORMS and (row, column) not in formulas:
                carried[new][row, column] = content
            else:
                left.append(Edit(LEFT_BEHIND, f"{old.name}!{address(row, column)}", content))
    own = {follower.old.columns[header] for header in follower.old.own}
    arrays = (run for run in follower.old.sheet.runs if run.extent and run.column in own)
    left += (Edit(LEFT_BEHIND, f"the array formula in Members!{run.area}") for run in arrays)
    return carried, left
