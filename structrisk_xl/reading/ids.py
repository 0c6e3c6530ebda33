"""Matching the rows of two tables by the ids in them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Ints
from structrisk_xl.errors import shown
from structrisk_xl.reading.cell_values import Column, read_names
from structrisk_xl.reading.checks import groups_of
from structrisk_xl.reading.headers import Header, meanings
from structrisk_xl.reading.languages import english_key, unaccented
from structrisk_xl.reading.programs import LABEL, LABEL_HEADERS, UNIQUE_NAME
from structrisk_xl.reading.sort_rows import listed
from structrisk_xl.reading.table import Field, Table, Value
from structrisk_xl.reading.vocabulary import MEMBERS

MAX_NAMED = 100
"""Results with no member, or members with no result, that one remark names."""


@dataclass(frozen=True)
class Match:
    """Rows with the same number have the same id. -1 is a blank, or an id that we do not have."""

    ours: Ints
    theirs: Ints
    keys: tuple[Field, ...] = ()
    """Their columns that were matched."""

    @property
    def size(self) -> int:
        return int(self.ours.max(initial=-1)) + 1

    @property
    def has_repeats(self) -> bool:
        return int((self.ours >= 0).sum()) > self.size

    def found(self) -> int:
        """How many of our ids they have."""
        return int(np.count_nonzero(np.bincount(self.theirs + 1)[1:]))

    def headers(self) -> str:
        return " and ".join(shown(key.header) for key in self.keys)


def named_rows(
    keys: Sequence[Field], table: Table, rows: Ints, about: Callable[[int], str] = lambda _: ""
) -> str:
    """A list of some rows of `table` by their `keys`, each name once and in the order given."""
    firsts = np.unique(groups_of(list(keys))[rows], return_index=True)[1]

    def name(row: int) -> str:
        parts = [str(value) for key in keys if (value := key.values[key.codes[row]])]
        return (" on ".join(parts) or f"row {table.row_numbers[row]}") + about(row)

    names = list(map(name, rows[np.sort(firsts)[:MAX_NAMED]].tolist()))
    return listed(names + [""] * (len(firsts) - len(names)), MAX_NAMED)


def exact_id(name: Value) -> str:
    """A script that saves a column with a gap in it writes 12 as 12.0."""
    return str(name or "").removesuffix(".0")


def _loose_id(name: Value) -> str:
    """A spreadsheet drops the zeros of 007, and RFEM refers to number 6 as "6 - C24"."""
    text = unaccented(exact_id(name))
    if " " in text:
        text = re.sub(r"^(\d+) - .*| ", "", text) or text.partition(" ")[0]
    return text.lstrip("0") or "0" if text.isdigit() else text


def match_ids(ours: Field, theirs: Field) -> Match:
    """Case, spaces and leading zeros count only where they tell two of our ids apart."""
    known, wanted = ours.values, theirs.values
    numbers = _numbered(known, wanted)
    for form in (exact_id, _loose_id):
        if np.count_nonzero(numbers[1] < 0) <= (None in theirs.values):
            break
        looser = _numbered([form(n) or None for n in known], [form(n) or None for n in wanted])
        if form is exact_id or looser[0].max(initial=-1) == numbers[0].max(initial=-1):
            numbers = looser
    return Match(numbers[0][ours.codes], numbers[1][theirs.codes], (theirs,))


def _numbered(known: list[Value], wanted: list[Value]) -> tuple[Ints, Ints]:
    numbers = pd.factorize(np.array([*known, *wanted], dtype=object))[0]
    ours, theirs = numbers[: len(known)], numbers[len(known) :]
    return ours, np.where(theirs > ours.max(initial=-1), -1, theirs)


def match_members(members: Table, other: Table, *, by_level: bool = False) -> Match:
    """By the column that both tables name their members in; else by the pair that finds most.

    The level must match too where an id repeats, or if `by_level`.
    """
    our_id, their_id = members.fields.get("Member"), other.fields["Member"]
    if our_id and (key := _id_key(our_id.header)) == _id_key(their_id.header):
        match = _on_levels(match_ids(our_id, their_id), by_level or key == LABEL, members, other)
        if match.found():
            return match
    ours, theirs = _id_columns(members), _id_columns(other)
    matches = [
        _on_levels(match_ids(our, their), by_level or their_key == LABEL, members, other)
        for their_key, their in theirs.items()
        for our_key, our in ours.items()
        if (our_key == their_key and our_key in (LABEL, UNIQUE_NAME))
        or ((our is our_id or their is their_id) and {our_key, their_key} != {LABEL, UNIQUE_NAME})
    ]
    nothing = Match(
        np.full(len(members.row_numbers), -1), np.full(len(their_id.codes), -1), (their_id,)
    )
    return max([nothing, *matches], key=Match.found)


def _id_key(header: str) -> str:
    key = english_key(header)
    return LABEL if key in LABEL_HEADERS else key


def _id_columns(table: Table) -> dict[str, Field]:
    """Every column that could name the members, with the one that is read as Member first."""
    found = {_id_key(f.header): f for name in ("Member", "Label") if (f := table.fields.get(name))}
    for header in table.cells.columns:
        key = _id_key(header)
        if header in table.read_as or (key in found and key != LABEL):
            continue
        if key == LABEL or any(m.name == "Member" for m in meanings(Header(header), MEMBERS)):
            names = read_names(header, Column(table.cells[header].fillna("").to_numpy()))
            found[key] = found[key].or_else(names) if key in found else names
    return found


def _on_levels(match: Match, always: bool, members: Table, other: Table) -> Match:
    """An id that repeats from storey to storey names a member only with its level."""
    if not (match.has_repeats or always) or "Level" not in members.fields.keys() & other.fields:
        return match
    levels = match_ids(members.fields["Level"], other.fields["Level"])
    # A blank level matches a blank, and a level that we do not have matches nothing.
    ours = match.ours * (levels.size + 1) + levels.ours + 1
    theirs = match.theirs * (levels.size + 1) + levels.theirs + 1
    unknown = (match.theirs < 0) | ((levels.theirs < 0) & other.fields["Level"].filled())
    pairs = pd.Index(pd.unique(ours[match.ours >= 0]))
    theirs = np.where(unknown, -1, pairs.get_indexer(pd.Index(theirs)))
    return Match(pairs.get_indexer(pd.Index(ours)), theirs, (*match.keys, *levels.keys))
