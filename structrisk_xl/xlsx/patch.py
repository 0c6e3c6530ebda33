"""Putting new saved values into a sheet's XML, and leaving every other byte alone."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import TypeAlias

from structrisk_xl.xlsx.addresses import Area, address
from structrisk_xl.xlsx.markup import attributes, element, encode_text, with_attribute
from structrisk_xl.xlsx.sheet import Sheet, is_typed_error, row_or_cell
from structrisk_xl.xlsx.values import ErrorValue, Value, as_saved

Splice: TypeAlias = tuple[int, int, bytes]
"""Where a stretch of XML starts and ends, and what takes its place."""

_DIMENSION, _COLUMN = element("dimension"), element("col")


def patched(
    sheet: Sheet,
    values: Mapping[tuple[int, int], Value],
    extents: Mapping[tuple[int, int], Area],
) -> bytes:
    """The sheet with new values in some cells, and new extents for some array formulas.

    Both are keyed by row and column.
    """
    pattern, splices = row_or_cell(sheet.prefix), []
    absent: dict[int, dict[int, Value]] = defaultdict(dict)
    for (row, column), value in values.items():
        start = sheet.starts[column].get(row)
        if start is not None:
            splices += _new_value(_at(pattern, sheet, start), sheet.prefix, value)
        elif value is not None:
            absent[row][column] = value
    for (row, column), extent in extents.items():
        cell = _at(pattern, sheet, sheet.starts[column][row])
        splices.append((*cell.span("f"), with_attribute(cell["f"], "ref", str(extent))))
    if absent:
        splices += _new_cells(sheet, absent)
        splices += _wider_dimension(sheet, max(absent), max(max(row) for row in absent.values()))
    return spliced(sheet.xml, splices)


def spliced(xml: bytes, splices: list[Splice]) -> bytes:
    pieces: list[bytes] = []
    done = 0
    for start, end, new in sorted(splices, key=lambda splice: splice[:2]):
        pieces += xml[done:start], new
        done = end
    return b"".join([*pieces, xml[done:]])


def stored(value: Value) -> tuple[str | None, bytes | None]:
    """A formula's result as a cell's type and the content of its <v>."""
    if isinstance(value, float):
        return None, repr(value + 0.0).removesuffix(".0").encode()
    if isinstance(value, str):
        return "str", encode_text(value).encode()
    if isinstance(value, ErrorValue):
        return "e", as_saved(value).code.encode()
    return (None, None) if value is None else ("b", b"1" if value else b"0")


def _at(pattern: re.Pattern[bytes], sheet: Sheet, start: int) -> re.Match[bytes]:
    found = pattern.match(sheet.xml, start)
    if found is None or found.lastindex is None:
        raise ValueError(f"a cell on sheet {sheet.name} has an XML comment inside it")
    return found


def _v(prefix: bytes, content: bytes | None) -> bytes:
    if content is None:
        return b""
    space = b' xml:space="preserve"' if content != content.strip() else b""
    return b"<%sv%s>%s</%sv>" % (prefix, space, content, prefix)


@lru_cache(maxsize=4096)
def _retyped(cell: bytes, kind: str | None) -> bytes:
    # vm points to details of the old value, such as why a spill was blocked.
    cell = with_attribute(cell, "vm", None) if b"vm" in cell else cell
    same = attributes(cell).get("t", "n") == (kind or "n")
    return cell if same else with_attribute(cell, "t", kind)


def _new_value(cell: re.Match[bytes], prefix: bytes, value: Value) -> list[Splice]:
    kind, content = stored(value)
    tag, saved = _retyped(cell["cell"], kind), _v(prefix, content)
    start, end = cell.span("saved")
    if start < 0 or is_typed_error(cell["formula"], cell["v"]):
        return [(cell.start("cell"), cell.end(), b"%s>%s</%sc>" % (tag, saved, prefix))]
    if tag == cell["cell"]:
        return [(start, end, saved)]
    return [(*cell.span("cell"), tag), (start, end, saved)]


def _new_cells(sheet: Sheet, absent: dict[int, dict[int, Value]]) -> Iterator[Splice]:
    """Cells for a spill that has grown. Each takes the style that its row or column gave it."""
    pattern, prefix, rows = row_or_cell(sheet.prefix), sheet.prefix, list(sheet.row_starts)
    styles = [attributes(found[2]) for found in _COLUMN.finditer(sheet.xml, 0, sheet.data[0])]

    def cell(row: int, column: int, row_style: str | None = None) -> bytes:
        spans = (s for s in styles if int(s.get("min", 0)) <= column <= int(s.get("max", 0)))
        style = row_style or next(spans, {}).get("style")
        kind, content = stored(absent[row][column])
        tag = with_attribute(b' r="%s"' % address(row, column).encode(), "s", style)
        return b"<%sc%s>%s</%sc>" % (prefix, _retyped(tag, kind), _v(prefix, content), prefix)

    for row in sorted(absent):
        columns = sorted(absent[row])
        if row not in sheet.row_starts:
            after = bisect(rows, row)
            place = sheet.row_starts[rows[after]] if after < len(rows) else sheet.data[1]
            cells = b"".join(cell(row, column) for column in columns)
            yield place, place, b'<%srow r="%d">%s</%srow>' % (prefix, row, cells, prefix)
            continue
        opening = _at(pattern, sheet, sheet.row_starts[row])
        about, tag = attributes(opening["row"]), with_attribute(opening["row"], "spans", None)
        style = about.get("s") if about.get("customFormat") in ("1", "true") else None
        if opening[0].endswith(b"/>"):
            cells = b"".join(cell(row, column, style) for column in columns)
            yield opening.start("row"), opening.end(), b"%s>%s</%srow>" % (tag, cells, prefix)
            continue
        yield *opening.span("row"), tag
        present = {c: starts[row] for c, starts in sheet.starts.items() if row in starts}
        for column in columns:
            before = max((start for c, start in present.items() if c < column), default=None)
            place = (opening if before is None else _at(pattern, sheet, before)).end()
            yield place, place, cell(row, column, style)


def _wider_dimension(sheet: Sheet, row: int, column: int) -> Iterator[Splice]:
    # Some readers stop at the stated dimension.
    if found := _DIMENSION.search(sheet.xml, 0, sheet.data[0]):
        old = Area.parse(attributes(found[2]).get("ref", "A1"))
        new = old._replace(bottom=max(old.bottom, row), right=max(old.right, column))
        yield *found.span(2), with_attribute(found[2], "ref", str(new))
