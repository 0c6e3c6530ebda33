"""The rows of a program's named tables, whether they come from sheets or from a text file."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from structrisk_xl.reading.formats.model import Model, number
from structrisk_xl.reading.grid import Grid
from structrisk_xl.reading.headers import split_unit
from structrisk_xl.reading.languages import key_of
from structrisk_xl.reading.programs import TABLE_TITLE
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.units import METRE, Kind, Unit, is_unit, names_no_unit, unit_of


@dataclass(frozen=True, slots=True)
class Record:
    texts: Mapping[str, str]
    """By the key of each header: no case, spacing, punctuation or unit."""
    line: int
    sheet: str
    units: Mapping[str, Unit]

    def text(self, *keys: str) -> str:
        """The first of these columns that is filled."""
        return next((text for key in keys if (text := self.texts.get(key))), "")

    def length(self, key: str, model: Model) -> float:
        """In m. As for members, a sheet that states no unit is in the user's, or in metres."""
        return (self.units.get(key) or model.unit or METRE).convert(number(self.text(key)))

    def place(self, model: Model) -> str:
        return model.place(self.line, self.sheet)


Tables: TypeAlias = Callable[[str], Iterator[Record]]
"""Gives the records of every table whose `table_key` matches a regular expression."""


def table_key(name: str) -> str:
    """A table's name as its title and its shortened sheet name have it in common."""
    return key_of(name).replace("assignments", "assigns")


def tables_in(sheets: list[Sheet]) -> Tables:
    def records(pattern: str) -> Iterator[Record]:
        for sheet in sheets:
            if re.fullmatch(pattern, table_key(sheet.name)):
                yield from _records_of(sheet.load(), sheet.name)

    return records


def _records_of(grid: Grid, sheet: str) -> Iterator[Record]:
    rows = ((grid.first_row + row, grid.texts(row)) for row in range(len(grid.cells)))
    filled = (each for each in rows if any(each[1]) and not each[1][0].startswith(TABLE_TITLE))
    headers = [split_unit(text) for text in next(filled, (0, []))[1]]
    keys = [key_of(name) for name, _ in headers]
    units = _units(keys, [unit for _, unit in headers])
    for index, (line, texts) in enumerate(filled):
        if index == 0 and all(names_no_unit(text) or is_unit(text) for text in texts):
            units |= _units(keys, texts)
        else:
            yield Record(dict(zip(keys, texts, strict=True)), line, sheet, units)


def _units(keys: list[str], texts: list[str]) -> dict[str, Unit]:
    pairs = zip(keys, texts, strict=True)
    return {key: unit for key, text in pairs if (unit := unit_of(text, Kind.LENGTH))}
