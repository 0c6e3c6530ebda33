"""The tables of sections and of rooms, in which any input of GAS_BEAM or GAS_COLUMN may stand."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from structrisk_xl.arrays import Floats, Ints, Objects
from structrisk_xl.cells.function import read_each
from structrisk_xl.cells.functions.gas_members.member_table import (
    BEAM_DATA,
    COLUMN_DATA,
    ROOM_DATA,
    TARGET_DATA,
)
from structrisk_xl.cells.names import nearest, plain
from structrisk_xl.cells.rules import Argument, between
from structrisk_xl.cells.values import is_blank, number_in
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading import read_rows
from structrisk_xl.reading.headers import split_unit

SECTION, ROOM = "Section", "Room"
MAX_ROWS, MAX_COLUMNS = 20_000, 60

_FLOOR_DATA = (
    Argument(
        "floor_permanent",
        "Permanent load on a floor: slab, finishes and partitions",
        between(0, 50, "kN/m²"),
        "kN/m²",
    ),
    Argument("floor_imposed", "Imposed load on a floor", between(0, 50, "kN/m²"), "kN/m²"),
)
_EITHER_KIND = {
    "permanent": "Permanent load: on a beam without its own weight, on a column all of it",
    "permanent_least": "The part of the permanent load that is sure to be there",
    "imposed": "Imposed load",
    "blast_width": "Width of floor or wall that loads the member",
    "depth": "Depth of the section; for a column, along the blast",
    "steel": "A column's bars in all, half at each face",
    "fck": "Strength of the concrete",
    "fyk": "Strength of the steel",
}
INPUTS = {
    each.name: replace(
        each,
        help=_EITHER_KIND.get(each.name, each.help),
        unit="kN/m or kN" if each.unit in ("kN", "kN/m") else each.unit,
        optional=True,
        default=None,
    )
    for each in (*BEAM_DATA, *COLUMN_DATA, *ROOM_DATA, *_FLOOR_DATA, *TARGET_DATA)
}
USUAL = {
    SECTION: (
        *("width", "depth", "axis", "bottom_steel", "top_steel", "steel", "stirrups"),
        *("cot_theta", "fck", "fyk", "span", "blast_width"),
    ),
    ROOM: (
        *("volume", "vent_area", "pstat", "floor_permanent", "floor_imposed", "wall_weight"),
        "height",
    ),
}
"""The columns that a workbook's tables always have."""

_NAMES = {plain(name): name for name in INPUTS}
_SAME_UNIT = {"mpa": "n/mm2", "kpa": "kn/m2", "sqm": "m2", "sqmm": "mm2", "-": "", "sec": "s"}
_TOTALS = ("total", "totals", "grandtotal", "sum")
_HEADER_WITHIN = 100  # rows


def label(cell: Any) -> str:
    return "" if is_blank(cell) else shown(cell) if type(cell) is float else str(cell).strip()


def _matched(cell: Any) -> str | float:
    """A name as it is compared: "007" may have reached us as 7."""
    number = number_in(cell)
    return " ".join(label(cell).casefold().split()) if number is None else number


@dataclass(frozen=True)
class Lookup:
    """One of the two tables, with its cells as typed. The first column holds the names."""

    headers: Sequence[str]
    """Our name for each column that we know, and the user's own for the others."""
    rows: Sequence[Sequence[Any]] = ()
    places: Sequence[str] = ()
    """Each row as a message names it."""
    in_sheet: tuple[int, Sequence[Sequence[Any]]] | None = None
    """If it comes from our own sheet: the header's row, from 0, and all the cells from there on."""

    @property
    def key(self) -> str:
        return self.headers[0]

    @cached_property
    def names(self) -> list[str]:
        return [label(row[0]) for row in self.rows]

    @cached_property
    def filled(self) -> Ints:
        """The rows that hold any input."""
        inputs = [at for at, name in enumerate(self.headers) if name in INPUTS]
        return np.flatnonzero([not all(is_blank(row[at]) for at in inputs) for row in self.rows])

    def find(self, names: Objects) -> Ints:
        """Each name's row, or -1."""
        known = {_matched(self.names[at]): at for at in self.filled.tolist() if self.names[at]}
        rows = {name: known.get(_matched(name), -1) for name in set(names)}
        return np.array([rows[name] for name in names], dtype=np.intp)

    @cached_property
    def read(self) -> tuple[dict[str, Floats], Objects]:
        """Each input, NaN where blank, and each row's fault. A blank row follows, for row -1."""
        values = {name: np.full(len(self.rows) + 1, np.nan) for name in INPUTS}
        faults = np.full(len(self.rows) + 1, "", dtype=object)
        for at, name in reversed(list(enumerate(self.headers))):
            if name in INPUTS:
                values[name][:-1], errors = read_each(INPUTS[name], [row[at] for row in self.rows])
                for row in np.flatnonzero(errors.astype(bool)).tolist():
                    faults[row] = f"{self.places[row]}: {errors[row]}"
        first: dict[str | float, int] = {}
        for row in (each for each in self.filled.tolist() if self.names[each]):
            earlier = first.setdefault(_matched(self.names[row]), row)
            if faults[earlier] or any(
                not np.array_equal(each[row], each[earlier], equal_nan=True)
                for each in (values.values() if row != earlier else ())
            ):
                twice = f"{self.key} {shown(self.names[row])} is there twice. Keep one row"
                faults[earlier] = faults[row] = faults[earlier] or f"{self.places[row]}: {twice}"
        return values, faults

    @property
    def remarks(self) -> list[str]:
        found = []
        if unused := [shown(name) for name in self.headers[1:] if name not in INPUTS]:
            found.append(f"Not used in the table of {self.key.lower()}s: {', '.join(unused)}.")
        if nameless := [self.places[at] for at in self.filled.tolist() if not self.names[at]]:
            found.append(f"{nameless[0]} has no {self.key}, so it is not used.")
        return found


@dataclass(frozen=True)
class GasTables:
    sections: Lookup = field(default_factory=lambda: Lookup((SECTION,)))
    rooms: Lookup = field(default_factory=lambda: Lookup((ROOM,)))

    @property
    def blank(self) -> bool:
        return not (self.sections.filled.size or self.rooms.filled.size)


def read_gas_tables(
    sections: Path | None, rooms: Path | None, kept: GasTables | None = None
) -> GasTables | None:
    """The tables in two files, which may be one workbook. A missing one is taken from `kept`."""
    if not (sections or rooms):
        return kept
    kept = kept or GasTables()
    return GasTables(
        _from_file(sections, SECTION) if sections else kept.sections,
        _from_file(rooms, ROOM) if rooms else kept.rooms,
    )


def _from_file(path: Path, key: str) -> Lookup:
    found = read_rows(path)
    named = {name: rows for name, rows in found.items() if _is_key(name, key)}
    sheets = {
        f'{path.name}, sheet "{name}"' if name else path.name: rows
        for name, rows in (named or found).items()
    }
    table = lookup_in(sheets, key, path.name)
    if not table.filled.size:
        raise InputError(f"{path.name} has a header but no {key.lower()}s. Add a row for each")
    return table


def lookup_in(
    sheets: Mapping[str, Sequence[Sequence[Any]]], key: str, source: str, *, ours: bool = False
) -> Lookup:
    """The one table headed by `key` and some inputs, on sheets named as a message names them."""
    found = [
        (place, top)
        for place, rows in sheets.items()
        for top in [at for at, row in enumerate(rows[:_HEADER_WITHIN]) if _is_header(row, key)][:1]
    ]
    if not found:
        raise InputError(
            f"{source} has no table of {key.lower()}s. It needs a header row with {key}, and "
            f"inputs such as {', '.join(USUAL[key][:3])}"
        )
    if len(found) > 1:
        raise InputError(f"Both {found[0][0]} and {found[1][0]} have a table of {key}s. Keep one")
    ((place, top),) = found
    header, *body = sheets[place][top:]
    body = [[*row, *[None] * (len(header) - len(row))] for row in body]
    at_key = next(at for at, cell in enumerate(header) if _is_key(cell, key))
    numbered = [(n, row) for n, row in enumerate(body, top + 2) if not all(map(is_blank, row))]
    numbered = [
        (number, row)
        for number, row in numbered
        if row != list(header) and plain(row[at_key]).rstrip(":") not in _TOTALS
    ]
    others = [at for at, cell in enumerate(header) if at != at_key and not is_blank(cell)]
    if len(numbered) > MAX_ROWS or max(at_key, *others) >= MAX_COLUMNS:
        raise InputError(f"{place} has over {MAX_ROWS:,} rows or {MAX_COLUMNS} columns. Shorten it")
    units = [""] * len(header)
    if numbered and _is_row_of_units(numbered[0][1], at_key):
        units = [label(cell) for cell in numbered.pop(0)[1]]
    headers = [key, *(_header(label(header[at]), units[at], place) for at in others)]
    if twice := next((name for name in INPUTS if headers.count(name) > 1), None):
        raise InputError(f"{place} has two columns for {twice}. Keep one")
    rows = [[row[at] for at in (at_key, *others)] for _, row in numbered]
    places = [f"{place}, row {number}" for number, _ in numbered]
    return Lookup(headers, rows, places, (top, [header, *body]) if ours else None)


def _is_key(cell: Any, key: str) -> bool:
    return plain(cell).rstrip(":") in (key.lower(), f"{key.lower()}name", f"{key.lower()}s")


def _is_header(row: Sequence[Any], key: str) -> bool:
    if not any(_is_key(cell, key) for cell in row):
        return False
    # A schedule has Section and Room too, beside such columns as Acol.
    inputs = {_name_and_unit(label(cell))[0] for cell in row} - {each.name for each in TARGET_DATA}
    return bool(inputs & INPUTS.keys())


def _is_row_of_units(row: Sequence[Any], at_key: int) -> bool:
    nameless = _unit(label(row[at_key])) in ("", "text", "unit", "units")
    return nameless and all(number_in(cell) is None for cell in row)


def _name_and_unit(text: str) -> tuple[str, str]:
    stem, unit = (text, "") if plain(text) in _NAMES else split_unit(text)
    if plain(stem) not in _NAMES and (parts := re.fullmatch(r"(.+?)[\s_]+(\S*[23²³/]\S*)", text)):
        stem, unit = parts.groups()
    return _NAMES.get(plain(stem).replace("-", ""), text), unit


def input_named(header: Any) -> Argument | None:
    return INPUTS.get(_name_and_unit(label(header))[0])


def _header(text: str, unit_below: str, place: str) -> str:
    name, unit = _name_and_unit(text)
    if name not in INPUTS:
        if meant := nearest(split_unit(text)[0], INPUTS, cutoff=0.8):
            raise InputError(
                f"{place} has a column {shown(text)}. If that is {meant}, name it so; if not, "
                "give it a name less like that"
            )
        return text
    wanted = INPUTS[name].unit
    for given in filter(None, map(_unit, (unit, unit_below))):
        if wanted and given not in map(_unit, wanted.split(" or ")):
            raise InputError(
                f"{place} gives {name} in {shown(unit or unit_below)}. Give it in {wanted}"
                + ". A load per m² is floor_permanent or floor_imposed" * (" or " in wanted)
            )
    return name


def _unit(text: str) -> str:
    text = re.sub(r"[\s^()\[\]]", "", unicodedata.normalize("NFKC", text).casefold())
    return _SAME_UNIT.get(text, text)
