"""Walls and slab panels as rows of the member table."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.graphs import (
    Pairs,
    first_in,
    flags,
    joined,
    nearest_within,
)
from structrisk_xl.frame.joints import LEVEL_DEPTH
from structrisk_xl.frame.kinds import Kind
from structrisk_xl.frame.polygons import (
    DECIMALS,
)
from structrisk_xl.frame.rows import Rows, texts
from structrisk_xl.frame.surface_matches import made_of, marked_panels
from structrisk_xl.frame.surfaces import Elements, in_planes
from structrisk_xl.reading.structure import Structure, Surface
from structrisk_xl.reading.table import Field, Table, Value
from structrisk_xl.reading.vocabulary import COORDINATES

_OF_BUILDING = ("Use", "CC", "CE", "Code class", "m", "Hours", "Basis", "Gas", "Days standing")
"""What a new row takes from the line member nearest to it."""
_PLACE = re.compile(r" x-?\d+\.\d y-?\d+\.\d( z-?\d+\.\d)?$")


@dataclass(frozen=True)
class Listed:
    table: Table
    """With a row for every wall and panel that is a member."""
    kept: Ints
    """The rows of the given table with which it starts."""
    members: Pairs
    """A row, and a wall or a panel that it stands for."""


def list_surfaces(
    table: Table, rows: Rows, structure: Structure, elements: Elements, geometry: Geometry
) -> Listed:
    """A row with coordinates stands for the walls or panels in its place. Those that have no such
    row get a new one, with the values of any row that names their surface."""
    of_rows = in_planes(rows.surfaces(rows.of_surfaces))
    member, element = made_of(geometry, of_rows)
    typed = joined(
        (rows.of_surfaces[of_rows.given[element]], member), marked_panels(geometry, rows)
    )
    member, element = made_of(geometry, elements)
    given = elements.given[element]
    is_member = np.array([not each.is_load_panel for each in structure.surfaces], bool)
    new = is_member[given] & ~(flags(len(geometry.kind), typed[1]) | geometry.idle_walls())[member]
    member, given, area = member[new], given[new], shapely.area(elements.faces.shapes[element[new]])
    largest = first_in(member, -area.round(4), given)
    source, chosen, named_for = _new_rows(table, rows, structure, geometry, member, given, largest)
    kept = np.setdiff1d(np.arange(len(table.row_numbers)), source)
    if len(chosen):
        table = _appended(
            table, rows, kept, source, _describe(geometry, structure, chosen, named_for)
        )
    typed = np.searchsorted(kept, typed[0]), typed[1]
    return Listed(table, kept, joined(typed, (len(kept) + np.arange(len(chosen)), chosen)))


def _new_rows(
    table: Table,
    rows: Rows,
    structure: Structure,
    geometry: Geometry,
    member: Ints,
    given: Ints,
    largest: Ints,
) -> tuple[Ints, Ints, Ints]:
    """For each new row: the row that named it or -1, its member, and the surface it is named for.

    `member` and `given` pair members with their surfaces, and `largest` picks one pair for each.
    """
    named: list[tuple[int, int]] = []
    if rows.is_blank.any():
        pairs_of: dict[str, list[int]] = defaultdict(list)
        for pair, kind in enumerate(geometry.kind[member].tolist()):
            surface = structure.surfaces[given[pair]]
            name = _name(surface, kind)
            # ETABS's results give a label and a storey, which our names have as one.
            for each in {name, name.removesuffix(f" ({surface.level})")}:
                pairs_of[each.casefold()].append(pair)
        names, levels = texts(table, "Member"), texts(table, "Level")
        middles = _middles(geometry, member)
        for row in np.flatnonzero(rows.is_blank).tolist():
            name, level = names[row].casefold(), levels[row].casefold()
            bare = _PLACE.sub("", name)
            word = Kind(rows.stated[row]).name.lower()
            for pair in pairs_of.get(bare) or pairs_of.get(f"{word} {bare}", []):
                own = structure.surfaces[given[pair]].level.casefold()
                in_place = (bare + _place(middles[pair], with_height=True)).startswith(name)
                if in_place and (level == own or not level or not own):
                    named.append((row, pair))
    source, pairs = np.array(named, np.intp).reshape(-1, 2).T
    others = largest[~flags(len(geometry.kind), member[pairs])[member[largest]]]
    source, pairs = np.append(source, np.full(len(others), -1)), np.append(pairs, others)
    x, y, _ = geometry.ends[member[pairs]].mean(axis=1).round(3).T
    order = np.lexsort((x, y, geometry.level[member[pairs]], geometry.kind[member[pairs]]))
    return source[order], member[pairs[order]], given[pairs[order]]


def _name(surface: Surface, kind: int) -> str:
    """A bare number could be a line member's too."""
    if surface.name.strip("0123456789"):
        return surface.name
    return f"{Kind(kind).name.capitalize()} {surface.name}".strip()


def _middles(geometry: Geometry, member: Ints) -> list[list[float]]:
    middles = geometry.ends[member].mean(axis=1) + geometry.origin
    return list((middles.round(6).round(1) + 0.0).tolist())


def _place(point: list[float], *, with_height: bool) -> str:
    x, y, z = point
    return f" x{x:.1f} y{y:.1f}" + f" z{z:.1f}" * with_height


def _describe(
    geometry: Geometry, structure: Structure, member: Ints, given: Ints
) -> dict[str, Sequence[Value]]:
    """Members that share a surface's name are told apart by the place of their middle."""
    surfaces, kinds = [structure.surfaces[each] for each in given], geometry.kind[member].tolist()
    ends = geometry.ends[member] + geometry.origin
    middles, is_wall = _middles(geometry, member), geometry.kind[member] == Kind.WALL
    wall = np.searchsorted(geometry.wall_members, member[is_wall])
    ends[is_wall, 0, 2] = geometry.walls.bottom[wall] + geometry.origin[2]
    storeys = _storey_names(structure, geometry.levels.height + geometry.origin[2])
    names = [_name(*each) for each in zip(surfaces, kinds, strict=True)]
    for with_height in (False, True):
        times = Counter(names)
        names = [
            _PLACE.sub("", name) + _place(middle, with_height=with_height)
            if times[name] > 1
            else name
            for name, middle in zip(names, middles, strict=True)
        ]
    levels = geometry.level[member].tolist()
    return {
        "Member": names,
        "Level": [storeys[n] or s.level or None for n, s in zip(levels, surfaces, strict=True)],
        "Type": np.where(is_wall, "wall", "slab").tolist(),
        "Section": [each.section or None for each in surfaces],
        "Material": [each.material or None for each in surfaces],
        **dict(
            zip(COORDINATES, (ends.reshape(-1, 6).round(DECIMALS) + 0.0).T.tolist(), strict=True)
        ),
    }


def _storey_names(structure: Structure, heights: Floats) -> list[str]:
    """The file's name for the storey at each height, or ""."""
    names, at = [*structure.storeys, ""], np.array([*structure.storeys.values()])
    return [names[each] for each in nearest_within(heights, at, LEVEL_DEPTH)]


def _appended(
    table: Table, rows: Rows, kept: Ints, source: Ints, described: dict[str, Sequence[Value]]
) -> Table:
    """The `kept` rows and then the new ones, each a copy of its `source` row unless that is -1."""
    size, taken = len(table.row_numbers), np.append(kept, source)
    places = np.array([described[name] for name in COORDINATES[3:]], np.float64).T
    lines = np.flatnonzero(rows.is_line)
    nearest = np.full(len(source), -1)
    if len(lines):
        nearest = lines[cKDTree(rows.ends[lines, 1]).query(places)[1]]
    fields = {}
    for name in dict.fromkeys([*table.fields, *described, *table.settings]):
        field = table.fields.get(name) or Field(name, np.zeros(size, np.intp), [None])
        old = np.append(np.array(field.values, object)[field.codes], np.array([None]))
        ours = np.array(described.get(name, [None] * len(source)), object)
        new = [ours, old[source]] if name in ("Member", "Type") else [old[source], ours]
        new += [np.full(len(source), table.settings.get(name), object)]
        new += [old[nearest]] * (name in _OF_BUILDING)
        values = _first_given(new)
        if name in table.fields or _is_given(values).any():
            codes, distinct = pd.factorize(values, use_na_sentinel=False)
            more = [None if value != value else value for value in distinct]
            codes = np.append(field.codes[kept], len(field.values) + codes)
            fields[name] = Field(field.header, codes, [*field.values, *more]).take(codes >= 0)
    cells = np.vstack([table.cells.to_numpy(object), np.full(table.cells.shape[1], None)])[taken]
    frame = pd.DataFrame(cells, columns=table.cells.columns, dtype=object)
    read_as = dict(table.read_as)
    if "Section" in fields and "Section" not in read_as.values():
        read_as["Section"] = "Section"
    for header, name in read_as.items():
        if name in described and name in fields and name not in COORDINATES:
            own = np.array(fields[name].values, object)[fields[name].codes]
            if header in frame:
                own[: len(kept)] = frame[header].to_numpy()[: len(kept)]
            frame[header] = pd.Series(own, dtype=object)
    numbers = np.append(table.row_numbers, 0)[taken]
    numbers[taken < 0] = table.row_numbers.max(initial=0) + 1 + np.arange((taken < 0).sum())
    return replace(table, cells=frame, row_numbers=numbers, fields=fields, read_as=read_as)


def _is_given(values: Objects) -> Bools:
    return np.asarray(~pd.isna(values))


def _first_given(columns: list[Objects]) -> Objects:
    result = columns[0]
    for other in columns[1:]:
        result = np.where(_is_given(result), result, other)
    return result
