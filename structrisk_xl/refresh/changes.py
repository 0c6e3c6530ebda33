"""Describing the values that moved: whose they are, and which are verdicts."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from functools import lru_cache

from structrisk_xl.engine.text import number_as_text
from structrisk_xl.refresh.outcome import Change
from structrisk_xl.xlsx.sheet import Sheet
from structrisk_xl.xlsx.values import Value

_MEMBER = re.compile(
    r"\s*(member|element|mark)([ _]?(id|name|no\.?|mark|ref\.?))?\s*", re.IGNORECASE
)
_VERDICT_HEADING = re.compile(r"verdict|check|status|outcome", re.IGNORECASE)
_VERDICT = re.compile(
    r"\W*(not |un|in)?(pass|fail|ok\b|safe|adequate|acceptable|alarp|needed|meets|outside scope)",
    re.IGNORECASE,
)


def described(sheet: Sheet, values: Mapping[tuple[int, int], Value]) -> Iterator[Change]:
    """In reading order."""
    headers = _member_headers(sheet) if values else {}
    header_rows, saved = sorted(headers), sheet.values
    last_row, header_row, name = 0, 0, ""
    headings: dict[int, str] = {}
    for row, column in sorted(values):
        if row != last_row:
            above = bisect_left(header_rows, row)
            if above and header_rows[above - 1] != header_row:
                header_row = header_rows[above - 1]
                headings = {c: label(cells.get(header_row)) for c, cells in saved.items()}
            if header_row:
                place = row, headers[header_row]
                name = label(values.get(place, sheet.value(*place)))
            last_row = row
        old, new = saved[column].get(row), values[row, column]
        heading = headings.get(column, "") if name else ""
        flipped = type(old) is not float and is_flip(old, new, heading)
        yield Change(sheet.name, row, column, heading and name, heading, old, new, flipped)


def label(value: Value) -> str:
    if isinstance(value, float):
        return number_as_text(value)
    return "" if value is None else " ".join(str(value).split())


def _member_headers(sheet: Sheet) -> dict[int, int]:
    """The rows that head a table of members, and the column of the names in each."""
    headers: dict[int, int] = {}
    for column, cells in sorted(sheet.values.items()):
        words = {
            value
            for value in set(cells.values())
            if type(value) is str and _MEMBER.fullmatch(value)
        }
        for row in [row for row, value in cells.items() if value in words] if words else ():
            # A form has the word too, but beside it one name, and not a row of headings.
            beside = [each[row] for each in sheet.values.values() if row in each]
            if len(beside) > 2 and all(type(value) is str for value in beside):
                headers.setdefault(row, column)
    return headers


@lru_cache(maxsize=1024, typed=True)
def is_flip(old: Value, new: Value, heading: str) -> bool:
    if old in (None, "") or type(new) is float:
        return False
    if isinstance(old, bool) and isinstance(new, bool):
        return True
    words = [value for value in (old, new) if isinstance(value, str)]
    if not any(_VERDICT_HEADING.search(heading) or _VERDICT.match(each) for each in words):
        return False
    # "Passes at 0.91" and "Passes at 0.93" are one verdict.
    return len({re.sub(r"\d[\d.,E+-]*", "", str(value)) for value in (old, new)}) > 1
