"""One sheet, filled from the top down. Rows and columns count from 0."""

import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from structrisk_xl.cells.catalogue import calls_ours
from structrisk_xl.cells.embedded import stored
from structrisk_xl.cells.formulas import literal
from structrisk_xl.cells.notation import by_name
from structrisk_xl.cells.values import CellError, is_range, rows_of
from structrisk_xl.sheets import styles
from structrisk_xl.sheets.book_base import BookBase
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.modes import FORMAT_VERSION, Functions
from structrisk_xl.version import __version__
from structrisk_xl.xlsx.addresses import Area, quoted

# Quantity, symbol, value, unit, source: the columns that `input` and `result` fill.
FORM_WIDTHS = (33.0, 11.0, 14.0, 11.0, 31.0)
TITLE_FIELDS = ("Project", "Job", "By", "Checked", "Date", "Revision")
_LINE_HEIGHT = 15
_BANNER_ROW, _JOB_ROW = 2, 3
_JOB_FIELDS = ("Project", "Job", "By", "Checked", "Revision")
_TO_FILL = "________"
# The characters across a page that still prints text of 11 pt at 8 pt. That is with the widest font
# that may stand in for Calibri; with Calibri itself it is above 10 pt.
_UPRIGHT, _LANDSCAPE, _PADDING = 104, 151, 0.71
_VALUE: dict[str, Any] = {"align": "right", "shrink": True}


def fits_upright(widths: Sequence[float]) -> bool:
    return bool(_edges(widths)[-1] <= _UPRIGHT)


def _edges(widths: Sequence[float]) -> Any:
    return np.cumsum([width and width + _PADDING for width in widths])


def until_edited(inputs: Sequence[Live], remark: str) -> Live:
    """A remark on an example's inputs, which goes once any of them is edited."""
    tests = ",".join(
        f"{cell}={literal('' if cell.value is None else cell.value)}" for cell in inputs
    )
    return Live(f'IF(IFERROR(AND({tests}),FALSE),{literal(remark)},"")', remark)


class Page:
    def __init__(
        self, book: BookBase, sheet: Any, title: str, subtitle: str, widths: Sequence[float]
    ) -> None:
        self.book, self.sheet, self.widths = book, sheet, list(widths)
        self.values: dict[tuple[int, int], Any] = {}
        self.inputs: list[Live] = []
        """The input cells that were written with a value."""
        self._heights: dict[int, float] = {}
        self._prefix: str = quoted(sheet.name) + "!"
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        self.last_column = max(int(np.searchsorted(_edges(widths), _LANDSCAPE)) - 1, 0)
        sheet.set_row(0, 26)
        self.write(0, 0, title, "title")
        self.span(1, subtitle, "text")
        self.row = _BANNER_ROW + 2
        """The next free row."""

    # Single cells and ranges, anywhere.

    def address(self, row: int, column: int, height: int = 1, width: int = 1) -> str:
        return self._prefix + Area.from_zero(row, column, height, width).absolute

    def range(self, row: int, column: int, height: int, width: int = 1) -> Live:
        """A range that has been written, as an argument for `call` or a source for a chart."""
        rows = [
            [self.values.get((row + down, column + across)) for across in range(width)]
            for down in range(height)
        ]
        return Live(self.address(row, column, height, width), rows)

    def write(
        self,
        row: int,
        column: int,
        content: Any,
        look: str = "result",
        number: str = "General",
        *,
        always_live: bool = False,
        **changes: Any,
    ) -> Live:
        """Write a value, or a Live as a formula; give back the cell.

        Text is always text. A Live with rows becomes an array formula over that many cells. In a
        values-only book a formula becomes its value, unless it is `always_live`.
        """
        formula = content.formula if isinstance(content, Live) else None
        value = content.value if isinstance(content, Live) else content
        rows = [[_plain(each) for each in line] for line in rows_of(value)]
        target = self.address(row, column, len(rows), len(rows[0]))
        if formula and self.book.functions is Functions.NONE and not always_live:
            formula = None
        if formula and not self.book.calls_ours:
            self.book.calls_ours = calls_ours(formula)
        if formula and self.book.saved.needs_python(formula):
            self.book.saved.record(self.sheet.name, target, formula)
            formula, look = None, "saved"
        if formula and self.book.functions is Functions.PLAIN:
            formula = self.book.steps.in_cell(formula, self._prefix, row, column)
        style = self.book.style(look, number, **changes)
        if formula:
            self._formula(row, column, formula, rows, is_range(value), style)
        for down, line in enumerate(rows):
            for across, each in enumerate(line):
                self.values[row + down, column + across] = each
                if not formula or down or across:
                    self._value(row + down, column + across, each, style)
        cell = Live(target, rows if is_range(value) else rows[0][0])
        if look == "input" and value is not None:
            self.inputs.append(cell)
        return cell

    def _formula(
        self, row: int, column: int, formula: str, rows: Any, is_array: bool, style: Any
    ) -> None:
        text, first = stored(formula.replace(self._prefix, "")), rows[0][0]
        first = first.code if isinstance(first, CellError) else "" if first is None else first
        if is_array:
            last = (row + len(rows) - 1, column + len(rows[0]) - 1)
            self.sheet.write_array_formula(row, column, *last, text, style, first)
        else:
            self.sheet.write_formula(row, column, text, style, first)

    def _value(self, row: int, column: int, value: Any, style: Any) -> None:
        if isinstance(value, str) and value:
            self.sheet.write_string(row, column, str(value), style)
        else:
            self.sheet.write(row, column, value, style)

    def span(
        self,
        row: int,
        content: Any,
        look: str = "text",
        first: int = 0,
        last: int | None = None,
        *,
        lines: int = 1,
        **changes: Any,
    ) -> Live:
        """Text across several columns, in a row high enough for it and for at least `lines`."""
        last = self.last_column if last is None else last
        if last > first:
            looks = {key: each for key, each in changes.items() if key != "always_live"}
            self.sheet.merge_range(row, first, row, last, "", self.book.style(look, **looks))
        written = self.write(row, first, content, look, **changes)
        self.fit(row, written.value, sum(self.widths[first : last + 1]), look, lines)
        return written

    def fit(self, row: int, text: Any, width: float, look: str = "text", lines: int = 1) -> None:
        """Heighten a row for wrapped text; a spreadsheet does not do it for merged cells."""
        per_line = int(width * (1.08 if look in ("note", "text", "result") else 0.98))
        if isinstance(text, str):
            lines = max(lines, len(textwrap.wrap(text, max(per_line, 4))))
        height = lines * _LINE_HEIGHT + 2
        if height > self._heights.get(row, _LINE_HEIGHT + 2):
            self._heights[row] = height
            self.sheet.set_row(row, min(height, styles.HIGHEST_ROW))

    def choices(self, row: int, column: int, options: Sequence[Any], height: int = 1) -> None:
        rule = {"validate": "list", "source": list(options), "error_type": "warning"}
        self.sheet.data_validation(row, column, row + height - 1, column, rule)

    def highlight(
        self,
        cells: Live | str,
        alarm: Sequence[str] = (),
        caution: Sequence[str] = (),
        good: Sequence[str] = (),
    ) -> None:
        """Colour text by how it begins. The words carry the meaning; colour only repeats it."""
        area = str(cells).removeprefix(self._prefix).replace("$", "")
        for words, look in ((alarm, styles.ALARM), (caution, styles.CAUTION), (good, styles.GOOD)):
            for word in words:
                rule = {"type": "text", "criteria": "begins with", "value": word}
                style = self.book.workbook.add_format(look)
                self.sheet.conditional_format(area, {**rule, "format": style})

    def name_member(
        self, name: Live, inputs: Sequence[Live], while_unedited: str, label: str = "Member"
    ) -> None:
        """Put the member's name under the title, with a remark that goes once an input is edited.

        `name` and `inputs` are input cells, as `input` gives them.
        """
        text = f"{label} {name.value}. " * bool(name.value)
        named = Live(f'IF({name}="","","{label} "&{name}&". ")', text)
        self.subtitle(named, until_edited(inputs, while_unedited))

    def subtitle(self, *parts: Live | str) -> None:
        """For a page that was made without one. The parts are joined as they are."""
        lives = [each if isinstance(each, Live) else Live(literal(each), each) for each in parts]
        text = "".join(each.value for each in lives)
        self.write(1, 0, Live("&".join(map(str, lives)), text), "text")
        self.fit(1, text, sum(self.widths[: self.last_column + 1]))

    def job_line(self, title: Mapping[str, Live]) -> None:
        """Repeat the title block's entries at the top of every printed page."""
        parts = [
            (f"{'   ' * bool(at)}{name}: ", title[name]) for at, name in enumerate(_JOB_FIELDS)
        ]
        formula = "&".join(f'"{label}"&IF({cell}="","{_TO_FILL}",{cell})' for label, cell in parts)
        text = "".join(f"{label}{_text(cell.value) or _TO_FILL}" for label, cell in parts)
        self.span(_JOB_ROW, Live(formula, text), "note")
        repeated = [int(row) for row in re.findall(r"\$(\d+)", self.sheet.repeat_row_range)]
        # Only one run of rows can repeat, so a header far down the sheet gives way.
        last = repeated[-1] - 1 if repeated and repeated[0] <= _JOB_ROW + 3 else _JOB_ROW
        self.sheet.repeat_rows(_JOB_ROW, max(last, _JOB_ROW))

    def banner(self, text: str, stale: str | None) -> None:
        if stale is None:
            self.span(_BANNER_ROW, text, "note")
            return
        warning = "STALE: inputs have changed since Python worked out the results in purple "
        warning += "italics. Save, close and run structrisk refresh."
        text += " Results in purple italics need Python."
        line = Live(f'IF({stale},"{warning}","{text}")', text)
        self.highlight(self.span(_BANNER_ROW, line, "note"), alarm=["STALE"])

    # Blocks, each beneath the last.

    def heading(self, text: str, *, new_page: bool = False) -> None:
        self.row += self.row > _BANNER_ROW + 2
        if new_page:
            self.sheet.set_h_pagebreaks([*self.sheet.hbreaks, self.row])
        self.sheet.set_row(self.row, 20)
        for column in range(self.last_column + 1):
            self.write(self.row, column, None if column else text, "heading")
        self.row += 1

    def paragraph(self, content: Any, look: str = "text", lines: int = 1) -> Live:
        self.row += 1
        return self.span(self.row - 1, content, look, lines=lines)

    def verdict(self, content: Live, lines: int = 1, **words: Sequence[str]) -> Live:
        """The answer in words, across the page. A warning replaces it when results are stale."""
        guarded = Live(self.book.saved.guarded(content.formula), content.value)
        self.row += 1
        cell = self.span(self.row - 1, guarded, "answer", lines=lines, text_wrap=True)
        self.highlight(cell, **{**words, "alarm": ["STALE", *words.get("alarm", ())]})
        return cell

    def title_block(self, filled: dict[str, Any] | None = None) -> None:
        """Boxes for the office to fill in, two to a row. We never fill in "Checked" ourselves."""
        edges = np.cumsum(self.widths[: self.last_column + 1])
        middle = int(np.argmin(abs(edges - edges[-1] / 2))) + 1
        middle = min(max(middle, 2), self.last_column - 1)
        for number, name in enumerate(TITLE_FIELDS):
            row = self.row + number // 2
            label, last = ((0, middle - 1), (middle, self.last_column))[number % 2]
            self.write(row, label, name, "result", bold=True)
            box = self.span(row, (filled or {}).get(name), "input", label + 1, last, align="left")
            self.book.define(f"title_{name.lower()}", box.formula)
            self.book.title[name] = box
        self.row += len(TITLE_FIELDS) // 2
        legend = "Yellow cells with blue text are inputs; the rest are results."
        self.paragraph(
            f"structrisk-xl {__version__}, workbook format {FORMAT_VERSION}. {legend}", "note"
        )

    def header(self, titles: Sequence[str], first: int = 0) -> None:
        for column, title in enumerate(titles, first):
            self.write(self.row, column, title, "header")
            self.fit(self.row, title, self.widths[column] - 1, "header")
        self.row += 1

    def input(
        self,
        label: str,
        symbol: str,
        value: Any,
        unit: str = "",
        note: str = "",
        *,
        number: str = "General",
        options: Sequence[Any] = (),
    ) -> Live:
        if options:
            self.choices(self.row, 2, options)
        return self.write(
            self._line(label, symbol, unit, note), 2, value, "input", number, **_VALUE
        )

    def result(
        self,
        label: str,
        symbol: str,
        content: Any,
        unit: str = "",
        source: Any = "",
        *,
        number: str = "General",
        look: str = "result",
        always_live: bool = False,
    ) -> Live:
        row = self._line(label, symbol, unit, source)
        return self.write(row, 2, content, look, number, always_live=always_live, **_VALUE)

    def _line(self, label: str, symbol: str, unit: str, note: Any) -> int:
        row = self.row
        self.row += 1
        self.span(row, label, "text", 0, 0)
        self.span(row, symbol, "text", 1, 1, italic=True, align="center")
        self.span(row, unit, "text", 3, 3, indent=1)
        if isinstance(note, Live) and isinstance(note.value, str):
            note = Live(by_name(note.formula), by_name(note.value))
        self.span(row, by_name(note) if isinstance(note, str) else note, "note", 4)
        return row

    def chart(self, chart: Any, rows: int = 20, first: int = 0, last: int | None = None) -> None:
        """A chart over the next `rows`. Given `last`, another can still go beside it."""
        columns = self.widths[first : (self.last_column if last is None else last) + 1]
        pixels = sum(int(width * 7 + 0.5) + 5 for width in columns)
        chart.set_size({"width": pixels - 6, "height": rows * 20 - 10})
        self.sheet.insert_chart(self.row, first, chart, {"x_offset": 2, "y_offset": 6})
        if last is None:
            self.row += rows


def _text(value: Any) -> str:
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _plain(value: Any) -> Any:
    """A Python value for a cell. NaN is #N/A, which a chart leaves out."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return CellError("#N/A")
    return value
