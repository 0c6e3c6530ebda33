"""The use of the floors that a member affects, mixed into one density, class and share of time."""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.frame.graphs import Relation, entries, first_in, relation, weighted
from structrisk_xl.frame.level_names import BASE
from structrisk_xl.frame.level_table import (
    LevelUses,
    ListedLevels,
    level_uses,
    read_column,
    use_classes,
)
from structrisk_xl.frame.model import Model
from structrisk_xl.frame.notes import sentences
from structrisk_xl.models.occupancy import area_per_person, consequence_class
from structrisk_xl.models.targets import HOURS_PER_YEAR
from structrisk_xl.reading.occupancy import RULES
from structrisk_xl.reading.table import Table


@dataclass(frozen=True)
class MixedUse:
    """For each row. NaN, or a class of 0, where the level table has nothing to say about it."""

    density: Floats
    """Persons per m²."""
    cc: Ints
    m: Floats
    ce: Floats
    note: Objects
    error: Objects
    levels: LevelUses
    remarks: list[str]


def mix_uses(table: Table, listed: ListedLevels, model: Model) -> MixedUse:
    """A level that the table leaves out takes the use and hours on the member's own row."""
    uses, size = level_uses(listed, model.floor_areas()), len(model.member)
    areas = _areas_by_level(model)
    (row, level), area = entries(areas), areas.data

    def own(name: str) -> Floats:
        return read_column(table, name, RULES[name])[0]

    def total(values: Floats | Bools) -> Floats:
        return np.bincount(row, values, size).astype(np.float64)

    def mean(values: Floats, weight: Floats, given: Bools) -> Floats:
        weights = np.where(total(given) > 0, total(weight), np.nan)
        return np.round(total(values * weight) / weights, 12)

    own_class = np.maximum(use_classes(own("Use")), np.nan_to_num(own("CC")).astype(np.intp))
    own_density = np.where(own_class > 0, 1 / area_per_person(np.maximum(own_class, 1)), np.nan)
    has_use, has_m, has_ce = uses.cc[level] > 0, uses.m[level] > 0, uses.ce[level] >= 0
    densities = np.where(has_use, uses.density[level], own_density[row])
    density = mean(densities, area, has_use)
    cc = np.zeros(size, np.intp)
    np.maximum.at(cc, row, np.where(has_use, uses.cc[level], own_class[row]))
    cc[total(has_use) == 0] = 0
    own_m = np.nan_to_num(np.fmin(own("m"), own("Hours") / HOURS_PER_YEAR()), nan=1)
    shares = np.where(has_m, uses.m[level], own_m[row])
    m = mean(shares, np.where((density > 0)[row], area * densities, area), has_m)
    ce = np.where(total(has_ce) > 0, total(uses.ce[level] != 1) == 0, np.nan)
    by_density = consequence_class(1, np.nan_to_num(density))
    note = sentences(
        {
            "Use is mixed by area over the floors affected": _varies(row, densities, size),
            "The class is that of the densest floor": (cc > by_density)
            & _varies(row, np.where(has_use, uses.cc[level], own_class[row]), size),
            "Hours are mixed by the persons on each floor": _varies(row, shares, size),
        }
    )
    lacking = np.isnan(densities) & np.isnan(own("Ocu"))[row]
    error = _errors(row[lacking], level[lacking], model, listed.table.source)
    return MixedUse(density, cc, m, ce, note, error, uses, listed.remarks + uses.remarks)


def _areas_by_level(model: Model) -> Relation:
    """Rows by levels: the area affected."""
    spaces, placed = model.collapse.spaces, np.flatnonzero(model.member >= 0)
    count, levels = len(spaces.area), len(model.names.height) + 1
    on_level = relation(model.space_levels(), np.arange(count), (levels, count))
    rows = relation(placed, model.member[placed], (len(model.member), len(model.collapse.acol)))
    areas: Relation = rows @ (model.collapse.affected @ weighted(on_level, spaces.area).T.tocsr())
    return areas


def _varies(row: Ints, values: Floats | Ints, size: int) -> Bools:
    changes = (np.diff(row) == 0) & (abs(np.diff(values)) > 1e-12)
    return np.bincount(row[1:], changes, size) > 0


def _errors(row: Ints, level: Ints, model: Model, source: str) -> Objects:
    messages = [
        f'It affects the people on level "{name}", whose use {source} does not give. '
        "Add that level, or give a Use for the rest, as with --set Use=office"
        for name in [*model.names.shown, BASE]
    ]
    errors, first = np.full(len(model.member), "", object), first_in(row, level)
    errors[row[first]] = np.array(messages, object)[level[first]]
    return errors
