"""Reading the constants that a study derived, to use in place of the built-in ones."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from structrisk_xl.cells.names import plain
from structrisk_xl.cells.rules import Number, above_zero, between
from structrisk_xl.errors import InputError, shown
from structrisk_xl.members.study.criteria import HIGHEST_PF
from structrisk_xl.models import gas_targets, targets
from structrisk_xl.models.constants import Constant
from structrisk_xl.reading import read_rows
from structrisk_xl.reading.named_rows import find_named_rows

NAME, VALUE = "Constant", "Derived"

_PF = replace(
    above_zero(), wanted=f"above 0 and at most {HIGHEST_PF:g}", valid=lambda x: 0 < x <= HIGHEST_PF
)
_FALLING = between(-3, -0.1)


def _groups() -> list[dict[Constant, Number]]:
    """Constants that make one criterion together, so that a file has all of them or none."""
    curves: dict[int, dict[Constant, Number]] = {2: {}, 3: {}}
    for place, (cc, _) in enumerate(targets.CURVES):
        curves[cc][targets.INDIVIDUAL_PF[place]] = _PF
        curves[cc][targets.CURVE_FACTOR[place]] = above_zero()
        curves[cc][targets.CURVE_EXPONENT[place]] = between(0, 3)
    total = dict.fromkeys(gas_targets.TOTAL_FACTOR, above_zero())
    total |= {gas_targets.TOTAL_EXPONENT: _FALLING, gas_targets.P_EXPLOSION: _PF}
    general = dict.fromkeys(gas_targets.GENERAL_FACTOR, above_zero())
    return [*curves.values(), total, general | {gas_targets.GENERAL_EXPONENT: _FALLING}]


_GROUPS = _groups()
_RULES = {plain(each.name): (each.name, rule) for group in _GROUPS for each, rule in group.items()}


def read_criteria(path: str | PathLike[str]) -> dict[str, float]:
    """The constants in a result of `structrisk derive`, for `models.constants.overridden`.

    A study of one class, or without gas, gives only its own; the rest stay built in.
    """
    file = Path(path).name
    table = find_named_rows(read_rows(path), (NAME, VALUE), file)
    if table is None:
        raise InputError(
            f"{file} has no derived criteria. Give the workbook that structrisk derive wrote, "
            "not the study that it read"
        )
    values: dict[str, float] = {}
    for place, row in table.body():
        label, cell = (row[column] for column in table.columns)
        try:
            if plain(label) not in _RULES:
                raise InputError(f"{shown(label)} is no constant that a study derives")
            name, rule = _RULES[plain(label)]
            if name in values:
                raise InputError(f"{name} is there twice")
            values[name] = rule.read(name, cell)
        except InputError as error:
            raise InputError(f"{file}, {place}: {error}. Run structrisk derive again") from None
    for group in _GROUPS:
        missing = [each.name for each in group if each.name not in values]
        if not values or 0 < len(missing) < len(group):
            raise InputError(f"{file} lacks {', '.join(missing)}. Run structrisk derive again")
    return values
