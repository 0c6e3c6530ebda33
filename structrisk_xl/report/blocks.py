"""The parts of a report as plain data. `report.typ` sets each, and never reads a text as markup."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from structrisk_xl.cells.notation import runs
from structrisk_xl.cells.working import Line

Block: TypeAlias = dict[str, Any]
PAGE_WIDTH = 510.0
"""Between the margins, in points, as all lengths here are."""
PADDING = 6.0
LETTER = 5.4
"""About the width of a capital at 9 pt."""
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
    return {
        "kind": "table",
        "widths": widths,
        "numeric": [each.numeric for each in columns],
        "titles": [runs(each.title) for each in columns],
        "cells": [
            cell if column.numeric else printable(cell, width - PADDING)
            for row in rows
            for cell, column, width in zip(row, columns, widths, strict=True)
        ],
    }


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
