"""The parts of a report as plain data. `report.typ` sets each, and never reads a text as markup."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, groupby
from typing import Any, TypeAlias

from structrisk_xl.cells.notation import runs
from structrisk_xl.cells.working import Line

Block: TypeAlias = dict[str, Any]
PAGE_WIDTH = 510.0
"""Between the margins, in points, as all lengths here are."""
PADDING = 6.0
LETTER = 5.4
"""About the width of a capital at 9 pt."""
LONG_TABLE, _BAND = 5_000, 10
_WIDEST = 10.0
_WIDTHS = (
    (" .,:()-Iijlft", 3.1),
    ("0123456789acersz", 4.2),
    ("+_/bdghknopquvxyEFJLPS", 5.1),
    ("ABCDGHKNOQRTUVXYZ", 6.7),
)
_SHORT = 34
"""A source of no more letters fits on one line, and is simply said again."""
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]+")


@dataclass(frozen=True)
class Column:
    """`title` is in the notation of formulas. With no width, it shares what the others leave."""

    title: str
    width: float = 0
    numeric: bool = False


def printable(text: str, width: float = PAGE_WIDTH) -> str:
    """On one line, but for a break in any word that is too long for the width."""
    text, most = _UNPRINTABLE.sub(" ", text), max(int(width / LETTER), 1)
    return re.sub(rf"(\S{{{most}}})(?=\S)", "\\1\n", text) if len(text) > most else text


def heading(text: str, level: int = 1, *, new_page: bool = False) -> Block:
    return {"kind": "heading", "text": printable(text, 300), "level": level, "new": new_page}


def paragraph(text: str, lead: str = "") -> Block:
    """`lead` comes first, in bold."""
    return {"kind": "paragraph", "lead": printable(lead), "text": printable(text)}


def symbols(meanings: dict[str, str]) -> Block:
    return {"kind": "symbols", "items": [(runs(key), text) for key, text in meanings.items()]}


def bullets(texts: Iterable[str]) -> Block:
    return {"kind": "bullets", "items": [printable(text, PAGE_WIDTH - 20) for text in texts]}


def table(columns: Sequence[Column], rows: Iterable[Sequence[str]]) -> Block:
    shared = sum(not each.width for each in columns)
    rest = (PAGE_WIDTH - sum(each.width for each in columns)) / max(shared, 1)
    widths = [each.width or rest for each in columns]
    cells = [
        [
            cell if column.numeric else printable(cell, width - PADDING)
            for cell, column, width in zip(row, columns, widths, strict=True)
        ]
        for row in rows
    ]
    return {
        "kind": "table",
        "widths": widths,
        "numeric": [each.numeric for each in columns],
        "titles": [runs(each.title) for each in columns],
        "cells": [*chain(*(_in_bands(cells, widths) if len(cells) > LONG_TABLE else cells))],
    }


def _in_bands(rows: list[list[str]], widths: list[float]) -> Iterator[list[str]]:
    """Several rows as the lines of one, since Typst takes 10 kB of memory for every cell.

    A row that might wrap would push its column out of step, so it stays apart.
    """

    def fits(row: list[str]) -> bool:
        return all(
            _most_width(cell) <= width - PADDING for cell, width in zip(row, widths, strict=True)
        )

    for single_lines, run in groupby(rows, fits):
        these, step = list(run), _BAND if single_lines else 1
        for start in range(0, len(these), step):
            yield ["\n".join(column) for column in zip(*these[start : start + step], strict=True)]


@lru_cache(maxsize=10_000)
def _most_width(text: str) -> float:
    """No less than its width at 9 pt, from the widest letter of each kind."""
    if "\n" in text:
        return PAGE_WIDTH
    return sum(next((w for letters, w in _WIDTHS if each in letters), _WIDEST) for each in text)


def working(name: str, before: Block, parts: dict[str, list[Line]], after: list[Block]) -> Block:
    """One member's lines, under the title of each part, between two paragraphs."""
    return {
        "kind": "working",
        "name": printable(name, 300),
        "short": printable(name[:40], 130),
        "before": before,
        "parts": [{"title": title, "lines": _lines(each)} for title, each in parts.items() if each],
        "after": after,
    }


def _lines(lines: list[Line]) -> list[Block]:
    sources = [each.source for each in lines]
    return [
        {
            "meaning": printable(line.meaning, 140),
            "equation": [runs(each) for each in line.equation],
            "result": printable(line.result, 220),
            "since": runs(line.since),
            "source": "The same" if line.source == above and len(above) > _SHORT else line.source,
        }
        for line, above in zip(lines, ["", *sources], strict=False)
    ]


def fixed(values: Iterable[float], form: str) -> list[str]:
    """Each number in a format, and nothing for NaN."""
    return [format(value, form) if value == value else "" for value in values]
