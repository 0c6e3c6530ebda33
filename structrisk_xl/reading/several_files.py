"""Deciding which of several files list the members, and which only say more about them."""

from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from pathlib import Path

import numpy as np

from structrisk_xl.errors import InputError
from structrisk_xl.reading.checks import has_ratios
from structrisk_xl.reading.find_table import SheetTables, by_kind, choose_tables, merit
from structrisk_xl.reading.finish_table import read_found
from structrisk_xl.reading.grid import Grid
from structrisk_xl.reading.ids import match_members, named_rows
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.sources import Sheet


def in_file(sheet: Sheet, path: Path, file: str) -> Sheet:
    """A sheet that messages name with its `file`. That of a text file takes the file's name."""
    label = f"{file}: {sheet.name}" if sheet.name else file
    return Sheet(sheet.name or path.stem, cache(partial(_named, sheet, label)), sheet.hidden, file)


def _named(sheet: Sheet, label: str) -> Grid:
    return replace(sheet.load(), name=label)


def choose_among_files(
    sheets: list[Sheet], request: Request
) -> tuple[list[SheetTables], list[Sheet]]:
    """The tables that list the members, and the other sheets of their files that could have."""
    # With --set Acol any table would do, so those that have sizes of their own come first.
    for asked in (request.of(request.vocabulary), request):
        choices = [
            choose_tables(list(own), asked, file) for file, own in groupby(sheets, lambda s: s.file)
        ]
        if lists := [found for found, _ in choices if found]:
            break
    else:
        return [], []
    kinds = {each.sheet: each for each in by_kind([f[0] for f in lists if len(f) == 1])}
    lists = [[kinds.get(each.sheet, each) for each in found] for found in lists]
    names = {found[0].sheet: request.names_in(found[0].blocks[0].headers) for found in lists}

    def rank(found: list[SheetTables]) -> tuple[int, ...]:
        is_named, *placed, count = merit(found[0], request)
        own = names[found[0].sheet]
        return *placed, "Member" in own, not has_ratios(own), is_named, count

    best, *others = sorted(lists, key=rank, reverse=True)
    chosen = list(best)
    for found in others:
        is_alike = names[found[0].sheet] == names[best[0].sheet]
        is_other_kind = found[0].implied_type not in ("", *(each.implied_type for each in chosen))
        if is_other_kind or (
            rank(found)[:4] == rank(best)[:4] and _adds_members(chosen, found, request, is_alike)
        ):
            chosen += found
    files = {each.sheet.file for each in chosen}
    rivals = [sheet for _, sheets in choices for sheet in sheets if sheet.file in files]
    return sorted(chosen, key=lambda each: each.sheet.file), rivals


def _adds_members(
    chosen: list[SheetTables], found: list[SheetTables], request: Request, is_alike: bool
) -> bool:
    """Whether a file lists other members, as when there is one for each floor."""
    members, other = read_found(chosen, request), read_found(found, request)
    if not request.vocabulary.suffices(other.fields) and not is_alike:
        return False
    if "Member" not in other.fields:
        return True
    match = match_members(members, other, by_level=True)
    if match.found() and is_alike:
        first = named_rows(match.keys, other, np.flatnonzero(match.theirs >= 0)[:1])
        raise InputError(
            f"{chosen[0].sheet.file} and {found[0].sheet.file} both list the member "
            f"{first}. If one is an earlier revision, "
            "leave it out. If both are meant, give their members different names or levels"
        )
    return not match.found()
