"""One worksheet's cells: their saved values, their formulas, and where each lies in the XML."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache, cached_property

from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, address, column_number
from structrisk_xl.xlsx.markup import (
    ATTRIBUTES,
    attributes,
    decode_text,
    element,
    unescape,
)
from structrisk_xl.xlsx.tokens import filled_down, moved
from structrisk_xl.xlsx.values import ErrorValue, Value

_SHEET_DATA = re.compile(rb"<((?:[\w.-]+:)?)sheetData\s*(/?)>")
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_TEXT, _PHONETIC, _MERGE = element("t"), element("rPh"), element("mergeCell")


@dataclass(eq=False)
class Run:
    """One formula filled down a column, from row `top` to `bottom`."""

    sheet: "Sheet" = field(repr=False)
    column: int
    top: int
    bottom: int
    text: str
    """As it reads in the top cell."""
    extent: Area | None = None
    """The cells that an array formula fills. Such a run is one cell long."""
    spills: bool = False
    """Whether the extent follows the size of the result."""
    recorded: bool = False
    """Whether its cells hold plain values, and a defined name records the formula for them."""

    @property
    def area(self) -> Area:
        return self.extent or Area(self.top, self.column, self.bottom, self.column)

    @cached_property
    def text_at(self) -> Callable[[int], str]:
        return filled_down(self.text, self.top)


@dataclass(eq=False)
class Sheet:
    name: str
    part: str
    xml: bytes = field(repr=False)
    prefix: bytes = b""
    """What its tags start with, for the few programs that write <x:c> for <c>."""
    data: tuple[int, int] = (0, 0)
    """Where the rows start and end in `xml`."""
    values: dict[int, dict[int, Value]] = field(default_factory=lambda: defaultdict(dict))
    """By column, then row. Blank cells are left out."""
    starts: dict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    """Where each cell starts in `xml`, by column, then row."""
    row_starts: dict[int, int] = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)

    def value(self, row: int, column: int) -> Value:
        cells = self.values.get(column)
        return cells.get(row) if cells else None


@cache
def row_or_cell(prefix: bytes) -> re.Pattern[bytes]:
    """Matches a row's opening tag or a whole cell; failing both, the start of either."""
    pattern = rb"""<%(p)s(?:
        c(?:\ r="(?P<letters>[A-Z]{1,3})(?P<digits>[0-9]+)")?(?P<cell>%(a)s)
        (?:/>|>\s*
            (?:<%(p)sf(?P<f>%(a)s)(?:/>|>(?P<formula>[^<]*+)</%(p)sf\s*>)\s*)?
            (?P<saved>
                (?:<%(p)sv%(a)s(?:/>|>(?P<v>[^<]*+)</%(p)sv\s*>)\s*)?
                (?:<%(p)sis\s*(?:/>|>(?P<inline>.*?)</%(p)sis\s*>)\s*)?
            )
            (?:<%(p)sextLst(?:/>|.*?</%(p)sextLst\s*>)\s*)?
        </%(p)sc\s*>)
        | row(?P<row>%(a)s)/?>
        | (?:c|row)[\s/>]
    )"""
    return re.compile(pattern % {b"p": re.escape(prefix), b"a": ATTRIBUTES}, re.VERBOSE | re.DOTALL)


def is_typed_error(formula: bytes | None, saved: bytes | None) -> bool:
    """LibreOffice saves a plain #N/A as a formula that gives it."""
    return formula is not None and formula == saved and formula.startswith(b"#")


def rich_text(xml: bytes) -> str:
    """The words of a shared or inline string, without formatting or pronunciation guides."""
    if b"rPh" in xml:
        xml = _PHONETIC.sub(b"", xml)
    return decode_text("".join([unescape(text) for _, _, text in _TEXT.findall(xml)]))


def read_sheet(name: str, part: str, xml: bytes, strings: list[str], epoch: datetime) -> Sheet:
    """Raises ValueError for anything that it cannot read with certainty."""
    sheet = Sheet(name, part, xml)
    if b"<!--" in xml:
        xml = _COMMENT.sub(lambda comment: b" " * len(comment[0]), xml)
    opening = _SHEET_DATA.search(xml)
    if not opening:
        raise ValueError("it has no table of cells")
    sheet.prefix = opening[1]
    end = opening.end() if opening[2] else xml.rindex(b"</%ssheetData" % sheet.prefix)
    sheet.data = opening.end(), end
    if xml.find(b"<![CDATA[", *sheet.data) >= 0:
        raise ValueError("its cells hold CDATA")
    sheet.merged = [Area.parse(attributes(m[2]).get("ref", "")) for m in _MERGE.finditer(xml, end)]
    _CellReader(sheet, strings, epoch).read(xml)
    return sheet


class _CellReader:
    def __init__(self, sheet: Sheet, strings: list[str], epoch: datetime) -> None:
        self.sheet, self.strings, self.epoch = sheet, strings, epoch
        self.latest: dict[int, tuple[Run, str | None]] = {}
        self.shared: dict[str, tuple[str, int, int]] = {}
        self.attributes = cache(attributes)

    def read(self, xml: bytes) -> None:
        values, starts, strings = self.sheet.values, self.sheet.starts, self.strings
        kinds: dict[bytes, str] = {}
        columns = cache(lambda letters: column_number(letters.decode()))
        row = column = 0
        row_digits = b""
        for found in row_or_cell(self.sheet.prefix).finditer(xml, *self.sheet.data):
            letters, digits, cell, f, formula, saved, v, inline, row_tag = found.groups()
            if cell is None:
                row, column = self._start_row(row_tag, row, found.start()), 0
                row_digits = b"%d" % row
                continue
            before = column
            if digits == row_digits:
                column = columns(letters)
            else:
                column = self._column_of(digits, cell, row, before)
            if not before < column <= LAST_COLUMN:
                raise ValueError(f"the cells of row {row} are out of order")
            starts[column][row] = found.start()
            if f is not None and not is_typed_error(formula, v):
                self._add_formula(row, column, cell, f, formula)
            if not saved:  # Excel saves an empty text as <v/>.
                continue
            kind = kinds.get(cell) or kinds.setdefault(cell, attributes(cell).get("t") or "n")
            if kind == "s" and v and v.isdigit() and int(v) < len(strings):
                values[column][row] = strings[int(v)]
            elif kind == "n" and v and math.isfinite(number := float(v)):
                values[column][row] = number
            elif (value := self._other_value(kind, v, inline, row, column)) is not None:
                values[column][row] = value

    def _start_row(self, tag: bytes | None, before: int, start: int) -> int:
        if tag is None:
            raise ValueError(f"a cell in row {before} is not laid out as the format requires")
        found = attributes(tag)
        row = int(found.get("r", before + 1))
        if not before < row <= LAST_ROW:
            raise ValueError(f"row {row} is out of order")
        self.sheet.row_starts[row] = start
        if found.get("hidden") in ("1", "true"):
            self.sheet.hidden_rows.append(row)
        return row

    def _column_of(self, digits: bytes | None, cell: bytes, row: int, before: int) -> int:
        """For a cell whose address is not the first of its attributes, or is left out."""
        place = Area.parse(attributes(cell).get("r") or address(row, before + 1))
        if digits or place.top != row:
            raise ValueError(f"row {row} holds a cell of another row")
        return place.left

    def _other_value(
        self, kind: str, v: bytes | None, inline: bytes | None, row: int, column: int
    ) -> Value:
        if inline is not None:
            return rich_text(inline)
        text = unescape(v or b"")
        if kind in ("str", "inlineStr"):
            return decode_text(text)
        if not text:
            return None
        if kind == "b" and text in ("0", "1", "false", "true"):
            return text in ("1", "true")
        if kind == "e":
            return ErrorValue(text)
        if kind == "d":
            dated = text if "-" in text else f"{self.epoch.date()}T{text.lstrip('T')}"
            moment = datetime.fromisoformat(dated).replace(tzinfo=None)
            return (moment - self.epoch) / timedelta(days=1)
        raise ValueError(f"cell {address(row, column)} holds {text[:20]!r}, of type {kind!r}")

    def _add_formula(self, row: int, column: int, cell: bytes, f: bytes, raw: bytes | None) -> None:
        text = unescape(raw) if raw else ""
        about = self.attributes(f)
        kind, group = about.get("t"), about.get("si")
        if kind in ("array", "dataTable"):
            self._add_array(row, column, text if kind == "array" else "TABLE()", cell, about)
            return
        run, its_group = self.latest.get(column, (None, None))
        if run and run.bottom != row - 1:
            run = None
        if kind == "shared" and group and text:
            self.shared[group] = text, row, column
        elif kind == "shared":
            if run and group and group == its_group:
                run.bottom = row
                return
            if group not in self.shared:
                raise ValueError(f"cell {address(row, column)} shares a formula that is missing")
            master, its_row, its_column = self.shared[group]
            text = moved(master, row - its_row, column - its_column)
        elif not text:  # Excel marks the cells of a spill in this way.
            return
        if run and run.text_at(row) == text:
            run.bottom = row
            if group == its_group:
                return
        else:
            run = Run(self.sheet, column, row, row, text)
            self.sheet.runs.append(run)
        self.latest[column] = run, group

    def _add_array(
        self, row: int, column: int, text: str, cell: bytes, about: dict[str, str]
    ) -> None:
        extent = Area.parse(about.get("ref") or address(row, column))
        if (extent.top, extent.left) != (row, column):
            raise ValueError(f"the array formula in {address(row, column)} fills {extent}")
        spills = "cm" in self.attributes(cell)
        self.sheet.runs.append(Run(self.sheet, column, row, row, text, extent, spills))
