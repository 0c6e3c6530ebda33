"""A table of levels, or a room schedule, read against the levels of a frame."""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.cells.rules import YES_NO, Rule
from structrisk_xl.errors import InputError
from structrisk_xl.frame.level_names import BASE, LevelNames
from structrisk_xl.frame.rows import texts
from structrisk_xl.reading.table import Table


@dataclass(frozen=True)
class ListedLevels:
    table: Table
    rows: dict[int, Ints]
    """The table's rows for each level that it lists."""
    remarks: list[str]

    def fault(self, row: int, cause: object) -> InputError:
        return InputError(f"{self.table.source}, row {self.table.row_numbers[row]}: {cause}")

    def column(self, name: str, rule: Rule) -> Floats:
        """NaN for a blank. A bad cell stops the run, since it bears on a whole level."""
        values, errors = read_column(self.table, name, rule)
        if errors:
            raise self.fault(min(errors), errors[min(errors)])
        return values


def read_column(table: Table, name: str, rule: Rule) -> tuple[Floats, dict[int, InputError]]:
    """Each row's value or NaN, and why each bad value is bad, at the first row that holds it."""
    if name not in table.fields:
        return np.full(len(table.row_numbers), np.nan), {}
    field = table.fields[name]
    values, errors = np.full(len(field.values), np.nan), {}
    for code, first in zip(*np.unique(field.codes, return_index=True), strict=True):
        cell = field.values[code]
        if isinstance(cell, InputError):
            errors[int(first)] = InputError(f"{field.header}: {cell}")
        elif cell is not None:
            try:
                values[code] = rule.read(field.header, cell)
            except InputError as error:
                errors[int(first)] = error
    return values[field.codes], errors


def match_levels(table: Table, names: LevelNames) -> ListedLevels:
    listed = ListedLevels(table, {}, [f"{table.source}: {text}" for text in table.remarks])
    typed = texts(table, "Level")
    if (typed == "").any():
        raise listed.fault(int(np.argmax(typed == "")), "Level is blank. Name the level")
    meant = {name: names.meant_by(name) for name in dict.fromkeys(typed)}
    unknown = [name for name, levels in meant.items() if not levels]
    if unknown and _is_base(list(meant.values()), names):
        meant[unknown[0]] = [names.ground]
        listed.remarks.append(f'"{unknown.pop()}" is taken as the {BASE}, on the ground.')
    if unknown:
        raise names.unknown(unknown, table.source)
    for name, levels in meant.items():
        for level in levels:
            earlier = listed.rows.get(level, np.empty(0, np.intp))
            listed.rows[level] = np.append(earlier, np.flatnonzero(typed == name))
    return listed


def _is_base(meant: list[list[int]], names: LevelNames) -> bool:
    """Beams give no name to the floor on the ground. It is the one unknown name in a table that
    has every other floor, if that name comes at the table's lower end."""
    found = {level for levels in meant for level in levels}
    others_listed = found >= set(range(names.ground - 1)) and names.ground not in found
    upwards = meant[0] == [] and meant[1:2] in ([], [[0]])
    downwards = meant[-2:] == [[0], []] and len(meant) > 2
    return names.ground > 0 and meant.count([]) == 1 and others_listed and (upwards or downwards)


def roofs_in_use(listed: ListedLevels | None, levels: int, *, default: bool) -> Bools:
    """For each level, whether people stand on the part that has nothing over it."""
    in_use = np.full(levels, default)
    if listed is not None:
        is_roof = listed.column("Roof", YES_NO)
        for level, rows in listed.rows.items():
            if level < levels and not np.isnan(is_roof[rows]).all():
                in_use[level] = (is_roof[rows] == 0).any()
    return in_use
