"""Reading a study workbook: the family of buildings, and its variables and partial factors."""

from pathlib import Path
from typing import Any

from structrisk_xl.cells.arguments import CC
from structrisk_xl.cells.functions.members.arguments import MATERIAL
from structrisk_xl.cells.functions.members.user_variables import changed_variables
from structrisk_xl.cells.names import nearest, plain
from structrisk_xl.cells.rules import YES_NO, between
from structrisk_xl.errors import InputError, shown
from structrisk_xl.members.gas.variables import GAS_VARIABLES
from structrisk_xl.members.kinds import Material
from structrisk_xl.members.study.family import RANGES, Family, check_range
from structrisk_xl.reading import read_rows
from structrisk_xl.reading.named_rows import NamedRows, find_named_rows

NAME, VALUES = "Name", "Values"

_NAMES = {plain(name): name for name in ("materials", "classes", "gas", *RANGES)}
_PAIRED = ("lengths", "widths")


def read_study(path: Path) -> Family:
    """An input whose row is left out keeps its default."""
    sheets = read_rows(path)
    table = find_named_rows(sheets, (NAME, VALUES), path.name)
    if table is None:
        raise InputError(
            f"{path.name} is no study: it has no table headed {NAME} and {VALUES}. "
            'Start from "structrisk new study"'
        )
    variables = find_named_rows(sheets, (NAME, "Mean"), path.name)
    constants = find_named_rows(sheets, ("Name in formulas", "Value", "As issued"), path.name)
    try:
        if constants:
            _refuse_edited(constants)
        inputs = _inputs(table)
        if variables:
            inputs["variables"] = changed_variables(variables.rows, GAS_VARIABLES)
        elif "variables" in map(plain, sheets):
            raise InputError("the Variables sheet has lost its header, with Name and Mean")
        return Family(**inputs)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _inputs(table: NamedRows) -> dict[str, Any]:
    name_column, first_value = table.columns
    titles = table.rows[table.top]
    last = next((at for at in range(first_value + 1, len(titles)) if titles[at]), len(titles))
    inputs: dict[str, Any] = {}
    for place, row in table.body():
        cells = [cell for cell in row[first_value:last] if cell is not None]
        stray = [row[at] for at in range(first_value) if not titles[at] and row[at] is not None]
        if row[name_column] is None and not cells:
            continue  # a heading or a note
        try:
            if stray:
                raise InputError(f"{shown(stray[0])} has no header. Move it under {VALUES}")
            name = _name(row[name_column])
            if name in inputs:
                raise InputError(f"{name} is there twice. Keep one row")
            inputs[name] = _value(name, cells)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    if not inputs:
        raise InputError(f"there is no row below the header {NAME}, {VALUES}")
    return inputs


def _name(cell: Any) -> str:
    if plain(cell) in _NAMES:
        return _NAMES[plain(cell)]
    near = nearest(cell, _NAMES.values())
    remedy = f"Did you mean {near}?" if near else '"structrisk new study" lists them'
    raise InputError(f"{NAME} must be one of the study's inputs, not {shown(cell)}. {remedy}")


def _value(name: str, cells: list[Any]) -> Any:
    if not cells:
        raise InputError(f"{name} has no value. Give one, or delete the row to take the default")
    values = tuple(_read(name, cell) for cell in cells)
    if not isinstance(getattr(Family, name), tuple):
        if len(values) > 1:
            raise InputError(f"{name} takes one value, not {len(values)}")
        return values[0]
    if name not in _PAIRED and len(set(values)) < len(values):
        raise InputError(f"{name} lists a value twice, which would double its weight. Keep one")
    return values


def _read(name: str, cell: Any) -> Any:
    if name == "materials":
        return Material(MATERIAL.rule.read(name, cell))
    if name == "classes":
        return CC.rule.read(name, cell)
    if name == "gas":
        return bool(YES_NO.read(name, cell))
    limits = RANGES[name]
    number = between(limits.low, limits.high, limits.unit).read(name, cell)
    check_range(name, number)
    return number


def _refuse_edited(constants: NamedRows) -> None:
    name, value, issued = constants.columns
    for place, row in constants.body():
        if row[issued] is not None and row[value] != row[issued]:
            raise InputError(
                f"{place}: {row[name]} was edited, but a study uses the constants as issued. "
                f"Set it back to {shown(row[issued])}"
            )
