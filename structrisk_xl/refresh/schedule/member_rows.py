"""The member rows of the Members sheet as XML, read and rewritten a column at a time.

Only the usual ways of writing a cell are known here. Any other raises NotAsIssued.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from structrisk_xl.xlsx.addresses import column_letters, column_number
from structrisk_xl.xlsx.markup import attributes, escape, unescape
from structrisk_xl.xlsx.patch import stored
from structrisk_xl.xlsx.sheet import Run, read_sheet
from structrisk_xl.xlsx.values import Value

_ROWS_AT_ONCE = 2_000
_END = b"</row>"
_NUMBER = (b">", b' t="n">')
_FORMULA = rb"<f[^>]*+(?:(?<=/)>|>[^<]*+</f>)"
_SAVED = rb"(?:<v[^>]*+(?:(?<=/)>|>[^<]*+</v>)|<is>.*?</is>|)</c>"
_PLAIN_TEXT = re.compile(rb"<is><t[^>]*>([^<&_\r]+)</t></is></c>")
_KIND = re.compile(rb' (?:t|vm)="\w+"|/?>')
_PIECES = 5
"""What a split gives for each cell: its address and style, its type, its formula, its value, and
all that follows up to the next."""


class NotAsIssued(Exception):
    """The workbook differs from ours in more than its inputs, so it needs the general engine."""


class MemberRows:
    def __init__(self, xml: bytes, first_row: int, strings: list[str]) -> None:
        self.xml, self._first_row, self._strings = xml, first_row, strings
        self._end = xml.rfind(b"</sheetData>")
        self._start = self._row_start(first_row, 0)
        if not 0 < self._start < self._end:
            raise NotAsIssued

    def _row_start(self, row: int, after: int) -> int:
        found = self.xml.find(b'<row r="%d"' % row, after)
        return self._end if found < 0 else found

    def with_first_only(self) -> bytes:
        return self.xml[: self._row_start(self._first_row + 1, self._start)] + self.xml[self._end :]

    def typed(self, results: Collection[int]) -> tuple[dict[int, dict[int, Value]], set[int]]:
        """The values outside the columns of `results`, and the columns there with formulas."""
        pattern = re.compile(
            rb'<c r="(?!(?:%s)\d)([A-Z]+)(\d+)"(?: s="\d+")?([^>]*+(?<!/)>)(%s|)(%s|)'
            % (_any_of(results), _FORMULA, _SAVED),
            re.DOTALL,
        )
        found: dict[bytes, list[tuple[bytes, ...]]] = {}
        for cell in pattern.findall(self.xml, self._start, self._end):
            found.setdefault(cell[0], []).append(cell)
        values: dict[int, dict[int, Value]] = {}
        with_formulas = set()
        for letters, cells in found.items():
            column = column_number(letters.decode())
            _, rows, kinds, formulas, saved = zip(*cells, strict=True)
            decoded = zip(map(int, rows), _values(kinds, saved, self._strings), strict=True)
            values[column] = {row: value for row, value in decoded if value is not None}
            if any(formulas):
                with_formulas.add(column)
        return values, with_formulas

    def above(self, xml: bytes) -> bytes:
        """All that comes before the members in another version of the sheet."""
        return xml[: xml.index(b'<row r="%d"' % self._first_row)]

    def beneath(self, last_row: int) -> bytes:
        start = self.xml.index(_END, self.xml.rindex(b'<row r="%d"' % last_row)) + len(_END)
        if self.xml.find(b"<f", start, self._end) >= 0:
            raise NotAsIssued
        return self.xml[start:]

    def blocks(self, results: Sequence[int], last_row: int) -> Iterator["Block"]:
        pattern = re.compile(
            rb'(<c r="(?:%s)\d+"(?: s="\d+")?)([^>]*+>)(%s|)(%s|)'
            % (_any_of(results), _FORMULA, _SAVED),
            re.DOTALL,
        )
        start = self._start
        for top in range(self._first_row, last_row + 1, _ROWS_AT_ONCE):
            rows = range(top, min(top + _ROWS_AT_ONCE, last_row + 1))
            end = self.xml.index(_END, self._row_start(rows[-1], start)) + len(_END)
            pieces = pattern.split(self.xml[start:end])
            if len(pieces) != 1 + _PIECES * len(results) * len(rows):
                raise NotAsIssued
            yield Block(pieces, rows, _PIECES * len(results), self._strings)
            start = end


@dataclass(frozen=True)
class Block:
    """Some rows. A result column is known by its `place` among them, from 0."""

    pieces: list[bytes]
    rows: range
    step: int
    strings: list[str]

    def _column(self, place: int, piece: int) -> list[bytes]:
        return self.pieces[1 + _PIECES * place + piece :: self.step]

    def values(self, place: int) -> list[Value]:
        return _values(self._column(place, 1), self._column(place, 3), self.strings)

    def check_formulas(self, place: int, run: Run | None, shared: set[str]) -> None:
        """Each cell must have the first row's formula, which is `run`, or none if that has none.

        `shared` collects the groups of shared formulas that have been seen to be right.
        """
        cells = self._column(place, 2)
        if run is None or run.area.size > 1:
            if any(cells[self.rows[0] == (run and run.top) :]):
                raise NotAsIssued
            return
        row_marker = 7_654_321
        around = f"<f>{escape(run.text_at(row_marker))}</f>".encode().split(b"%d" % row_marker)
        followers: set[bytes] = set()
        # In a shared formula, all cells but the first are alike.
        count = 2 if cells[-1].endswith(b"/>") and len(set(cells[1:])) == 1 else len(cells)
        for row, cell in zip(self.rows, cells[:count], strict=False):
            if cell in followers or cell == (b"%d" % row).join(around):
                continue
            tag, _, text = cell.removesuffix(b"</f>").partition(b">")
            group = attributes(tag).get("si", "")
            if unescape(text) != run.text_at(row) and (text or not group or group not in shared):
                raise NotAsIssued
            shared.add(group)
            if not text:
                followers.add(cell)

    def put(self, place: int, values: dict[int, Value]) -> None:
        """`values` are by their row in the block, from 0."""
        pieces, first, step = self.pieces, 1 + _PIECES * place, self.step
        for row, value in values.items():
            at = first + row * step
            if type(value) is float and pieces[at + 1] in _NUMBER:
                pieces[at + 3] = b"<v>%r</v></c>" % value
                continue
            kind, content = stored(value)
            rest = _KIND.sub(b"", pieces[at + 1])
            pieces[at + 1] = b' t="%s"%s>' % (kind.encode(), rest) if kind else rest + b">"
            pieces[at + 3] = b"</c>" if content is None else b"<v>%s</v></c>" % content


def _any_of(columns: Collection[int]) -> bytes:
    """A pattern for their letters, with few alternatives to try."""
    groups: dict[str, str] = {}
    for letters in map(column_letters, columns):
        groups[letters[:-1]] = groups.get(letters[:-1], "") + letters[-1]
    return "|".join(f"{start}[{ends}]" for start, ends in groups.items()).encode()


def _values(kinds: Sequence[bytes], saved: Sequence[bytes], strings: list[str]) -> list[Value]:
    """Plain numbers and names are read here. The general reader reads each other content, once."""
    if set(kinds).issubset(_NUMBER):
        try:
            return [float(each[3:-8]) for each in saved]
        except ValueError:
            pass
    if len(set(kinds)) == 1 and len(different := list(dict.fromkeys(saved))) < len(saved):
        read = _values(kinds[: len(different)], different, strings)
        return list(map(dict(zip(different, read, strict=True)).__getitem__, saved))
    cells = list(zip(kinds, saved, strict=True))
    distinct = dict.fromkeys(cells)
    for kind, content in distinct:
        if not content and not kind.endswith(b"/>"):
            raise NotAsIssued
        if kind in _NUMBER and content.startswith(b"<v>") and content[3:-8]:
            distinct[kind, content] = float(content[3:-8])
        elif text := _PLAIN_TEXT.fullmatch(content):
            distinct[kind, content] = text[1].decode()
    others = [cell for cell, value in distinct.items() if value is None]
    rows = b"".join(
        b'<row r="%d"><c r="A%d"%s%s</row>' % (n, n, *cell) for n, cell in enumerate(others, 1)
    )
    sheet = read_sheet("", "", b"<sheetData>%s</sheetData>" % rows, strings, datetime(1899, 12, 30))
    distinct.update((others[row - 1], value) for row, value in sheet.values[1].items())
    return list(map(distinct.__getitem__, cells))
