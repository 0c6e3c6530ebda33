"""Typed values that may be out of date, because their member has changed since.

The doubt is a sentence in the member's import_notes, which quotes the value. It ends when another
value is typed, or when the user deletes the sentence.
"""

import re
from collections.abc import Iterable

from structrisk_xl.refresh.changes import label
from structrisk_xl.refresh.outcome import Edit
from structrisk_xl.refresh.schedule.member_table import NOTES, MemberTable
from structrisk_xl.schedule.wording import IN_DOUBT
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.values import Value

_REMEDY = "; type a new value, or delete this sentence to confirm it"
_SENTENCE = re.compile(rf" ?Check ((?:(?!Check )[^:])+): {IN_DOUBT}(?:{_REMEDY})?\.")
_QUOTED = re.compile(r"(\w[\w ]*?)(?: \((.*?)\))?(?:, |$)")


def may_go_stale(header: str) -> bool:
    return header in ("Acol", "Ocu", "Beta") or header.startswith("Utilisation")


def sentence(values: Iterable[tuple[str, Value]]) -> str:
    quoted = ", ".join(f"{header} ({_quoted(value)})" for header, value in values)
    return quoted and f"Check {quoted}: {IN_DOUBT}{_REMEDY}."


def _quoted(value: Value) -> str:
    return f"{value:.10g}" if type(value) is float else re.sub(r"[:(),]", "", label(value))


def standing(table: MemberTable) -> dict[int, list[str]]:
    """For the place of each member with such a sentence, the headers that are still in doubt."""
    found = {}
    for at, note in enumerate(table[NOTES]):
        if isinstance(note, str) and IN_DOUBT in note and (said := _SENTENCE.search(note)):
            found[at] = [
                header
                for header, quoted in _QUOTED.findall(said[1])
                if (now := _value(table, at, header)) is not None
                and quoted in ("", _quoted(now))  # Format 1 does not quote the value.
            ]
    return found


def _value(table: MemberTable, at: int, header: str) -> Value:
    return table.sheet.value(table.rows[at], table.columns.get(header, 0))


def end_retyped(book: Book, table: MemberTable) -> list[Edit]:
    """Take out the sentences whose values have all been typed again. Edits the book's package."""
    ended = [at for at, headers in standing(table).items() if not headers]
    if not ended:
        return []
    notes, names = table[NOTES], table.names()
    cells = {
        (table.rows[at], table.columns[NOTES]): _SENTENCE.sub("", str(notes[at])).strip() or None
        for at in ended
    }
    book.package.parts[table.sheet.part] = patched(table.sheet, cells, {})
    return [Edit("doubt ended by a new value", names[at]) for at in ended]
