"""Telling members from the other rows of a table: gaps, headings, totals and repeated headers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.errors import shown
from structrisk_xl.reading.cell_values import Column
from structrisk_xl.reading.grid import as_text
from structrisk_xl.reading.layout import Block
from structrisk_xl.reading.programs import NOT_IN_MODEL
from structrisk_xl.reading.quantities import looks_numeric
from structrisk_xl.reading.table import Field

_SUMMARIES = (
    "sum",
    "summe",
    "suma",
    "gesamt",
    "totaal",
    "average",
    "mean",
    "max",
    "maximum",
    "min",
    "minimum",
)
_TOTAL_WORD = r"(?:(?:grand|sub)[ -]?)?total[es]?"
_TOTAL = rf"{_TOTAL_WORD}(?:[ :(].*)?|.* {_TOTAL_WORD}:?|(?:{'|'.join(_SUMMARIES)})[:.]?"
# Revit ends a group with its title and the number of rows.
_TOTAL_OR_FOOTER = re.compile(rf"(?i){_TOTAL}|(?P<group>.*\S): \d+")
_TOTAL_HINTS = ("tota", "sum", "gesamt", "average", "mean", "max", "min", ": ")
_RULE = re.compile(r"[-–—=_:* ]*")
_LEVEL = re.compile(
    r"(?i)\b(level|floor|storey|story|roof|ground|basement|mezzanine|podium|foundation)(\b|\d)"
)
_GROUP = re.compile(r"(?i)\b(beams|columns|members|braces|framing|notes?)\b|:$")
_SIZES = ("L", "Acol", "Area")
_DESCRIPTIONS = ("Type", "Level", "Position", "Use", "CC", "CE", "Material", "Member")


@dataclass
class Sorting:
    """Rows of a table's body, counted from 0, by what they are."""

    keep: Bools
    headings: dict[int, str] = field(default_factory=dict)
    left_out: dict[str, dict[int, str]] = field(default_factory=dict)

    def leave_out(self, row: int, sort: str, text: str) -> None:
        self.keep[row] = False
        self.left_out.setdefault(sort, {})[row] = text
        if sort == "headings or notes":
            self.headings[row] = text

    def remarks(self, first_row: int) -> list[str]:
        return [
            f"Left out as {sort}: "
            + listed([f"row {row + first_row} ({shown(text)})" for row, text in rows.items()])
            + "."
            for sort, rows in self.left_out.items()
        ]

    def levels(self) -> Field | None:
        """Each row's level, where the headings are the names of levels."""
        if not self.headings or not all(map(_LEVEL.search, self.headings.values())):
            return None
        names = {name: code for code, name in enumerate(dict.fromkeys(self.headings.values()))}
        codes = np.array([len(names), *(names[name] for name in self.headings.values())])
        above = np.searchsorted(list(self.headings), np.arange(len(self.keep)))
        return Field("Level", codes[above], [*names, None])


def listed(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


class RowSorter:
    """Looks closely at the few rows that do not look like the rest."""

    def __init__(
        self, block: Block, blank: Bools, positions: dict[str, int], fields: dict[str, Field]
    ) -> None:
        self.block, self.blank, self.positions, self.fields = block, blank, positions, fields
        self.first_column = int(np.argmax([bool(header.text) for header in block.headers]))
        self.header = [header.text.casefold() for header in block.headers]
        self.levels = set(fields["Level"].values) if "Level" in fields else set()
        self.patterns: dict[int, set[str]] = {}
        self.filled = blank.shape[1] - blank.sum(axis=1)

    def sort(self, columns: dict[int, Column]) -> Sorting:
        if self.block.is_our_workbook:
            return Sorting(self._any_filled(self.fields))
        sorting = Sorting(self.filled > 0)
        if self.block.is_our_result:
            return sorting
        for row in self._merged_with_above():
            sorting.leave_out(row, "more lines of the member above", self._first_text(row))
        unusual = self._labelled(columns) | (self.filled == 1)
        unusual[self.block.rows_without_numbers] = True
        if "Area" in self.fields:
            unusual |= np.isnan(self.fields["Area"].numbers())
        for row in np.flatnonzero(sorting.keep & unusual).tolist():
            texts = self.block.body.texts(row)
            if _RULE.fullmatch("".join(texts)):
                sorting.keep[row] = False
            elif sort := self._sort_of(texts, row):
                sorting.leave_out(row, sort, next(filter(None, texts)))
        self._leave_out_bare_totals(sorting)
        return sorting

    def _any_filled(self, names: Iterable[str]) -> Bools:
        filled = np.zeros(len(self.blank), dtype=bool)
        for name in names:
            if name in self.fields and not filled.all():
                filled |= self.fields[name].filled()
        return filled

    def _first_text(self, row: int) -> str:
        return next(filter(None, self.block.body.texts(row)), "")

    def _merged_with_above(self) -> list[int]:
        """Rows whose only cells of ours are merged from above, as for a second layer of bars."""
        body, ours = self.block.body, list(self.positions.values())
        spanned = {
            row - body.first_row + 1
            for top, bottom, column in body.merged
            if column in ours
            for row in range(max(top + 1, body.first_row - 1), bottom + 1)
        }
        rows = (row for row in sorted(spanned) if row < len(self.blank))
        return [row for row in rows if self.blank[row, ours].all() and not self.blank[row].all()]

    def _labelled(self, columns: dict[int, Column]) -> Bools:
        """The rows with a word such as Total where a label could stand."""
        found = np.zeros(len(self.blank), dtype=bool)
        labels = {self.positions[name] for name in ("Member", "Level") if name in self.positions}
        for index in {self.first_column, *labels}:
            column = columns.get(index) or Column(self.block.body.column(index))
            lines = column.lines.lower()
            # One letter is found far sooner than a word.
            if any(hint[-1] in lines and hint in lines for hint in _TOTAL_HINTS):
                hits = [bool(_TOTAL_OR_FOOTER.fullmatch(str(c).strip())) for c in column.distinct]
                found |= np.array(hits)[column.codes]
        return found

    def _sort_of(self, texts: list[str], row: int) -> str | None:
        filled = [text for text in texts if text]
        units = [header.unit for header in self.block.headers]
        if texts == units or [text.casefold() for text in texts] == self.header:
            return "repeated headers"
        if self._is_total(texts, row):
            return "totals"
        if "Area" in self.positions and texts[self.positions["Area"]].casefold() in NOT_IN_MODEL:
            return "rooms that are not in the model"
        if len(filled) == 1 and self._is_heading(filled[0], texts.index(filled[0])):
            return "headings or notes"
        return None

    def _is_total(self, texts: list[str], row: int) -> bool:
        matches = {i: m for i, text in enumerate(texts) if (m := _TOTAL_OR_FOOTER.fullmatch(text))}
        if not matches:
            return False
        label = min(matches)
        member, level = self.positions.get("Member", label), self.positions.get("Level")
        # A member may be called "Total", but it then has a type, a use or a section too.
        words = {i for i, text in enumerate(texts) if text and not looks_numeric(text)}
        if words - {label, level} or (label not in (0, member) and texts[member]):
            return False
        if self.filled[row] < self.filled[max(row - 9, 0) : row + 9].max():
            return True
        group = matches[label]["group"]
        return group in self._lone_texts if group else row > 0

    def _is_heading(self, text: str, column: int) -> bool:
        """A lone cell may also be a member whose other cells are missing, which must stay."""
        if sum(map(bool, self.header)) < 2 or re.search(r"[;\t|].*[;\t|]", text):
            return False
        if column == self.positions.get("Level"):
            # In a table of levels, a level's name is a row in its own right.
            return bool(self.positions.keys() & {"Member", *_SIZES})
        if column not in self.positions.values():
            return not looks_numeric(text) or bool(_LEVEL.search(text))
        if column > self.first_column or self._is_like_the_others(text, column):
            return False
        is_prose = " " in text and len(re.findall(r"(?<!\S)[\d.,]+(?!\S)", text)) < 2
        is_prose = is_prose and not looks_numeric(text)
        return bool(text in self.levels or _LEVEL.search(text) or _GROUP.search(text) or is_prose)

    def _is_like_the_others(self, text: str, column: int) -> bool:
        """Whether whole rows have such a cell here: "Roof beam 2" is like "Roof beam 1"."""
        if column not in self.patterns:
            cells = set(self.block.body.cells[self.filled > 1, column])
            self.patterns[column] = {_pattern(as_text(cell)) for cell in cells}
        return _pattern(text) in self.patterns[column] or not self.patterns[column]

    @cached_property
    def _lone_texts(self) -> set[str]:
        return {self._first_text(row) for row in np.flatnonzero(self.filled == 1).tolist()}

    def _leave_out_bare_totals(self, sorting: Sorting) -> None:
        """Rows with no name or word, whose length or area is the sum of those above."""
        name = next((name for name in _SIZES if name in self.fields), None)
        if name is None:
            return
        nameless = sorting.keep & ~self._any_filled(_DESCRIPTIONS)
        if not nameless.any() or nameless.sum() > sorting.keep.sum() / 2:
            return
        sizes = self.fields[name].numbers()
        running = np.nancumsum(np.where(sorting.keep & ~nameless, sizes, 0))
        breaks = np.flatnonzero(~sorting.keep | nameless)
        for row in np.flatnonzero(nameless).tolist():
            if _is_sum(row, sizes, running, breaks[: np.searchsorted(breaks, row)][-1:].tolist()):
                sorting.leave_out(row, "totals", self._first_text(row))


def _pattern(name: str) -> str:
    return re.sub(r"\b\w*\d\w*|\b\w\b", "0", name.casefold())


def _is_sum(row: int, sizes: Floats, running: Floats, last_break: list[int]) -> bool:
    sums = [running[row], *(running[row] - running[start] for start in last_break)]
    return any(total > 0 and abs(sizes[row] - total) <= 0.005 * total for total in sums)
