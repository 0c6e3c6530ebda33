"""The unit of numbers that have none in their cell, and whether the outcome is believable."""

import re

import numpy as np
import pandas as pd

from structrisk_xl.errors import InputError, MissingOption, shown
from structrisk_xl.reading.cell_values import Column, Numbers
from structrisk_xl.reading.grid import as_text
from structrisk_xl.reading.headers import split_unit
from structrisk_xl.reading.languages import key_of
from structrisk_xl.reading.layout import Block
from structrisk_xl.reading.table import Field
from structrisk_xl.reading.units import (
    METRE,
    PERCENT,
    SQUARE_FOOT,
    SQUARE_METRE,
    Kind,
    Unit,
    unit_of,
)
from structrisk_xl.reading.vocabulary import COORDINATES

LONGEST_TYPICAL_MEMBER = 80.0  # m
SHORTEST_TYPICAL_MEMBER = 0.2  # m
TALLEST_TYPICAL_STOREY = 8.5  # m

_STATED = re.compile(
    r"(?i)\b(?:dimensions|lengths?|coordinates|units?)(?: are| units?)?(?: in|:)? (\w+)"
)
_IMPERIAL = re.compile(r"(?i)\b(ft2?|feet|inch(es)?|kips?|lbf?|[kp]s[if]|[kp]lf|sf|sqft)\b|^in$")
_ASK = "Give the unit with --units mm, cm, ft or in (or --units m if that is right)"


def unit_in_titles(titles: tuple[str, ...]) -> Unit | None:
    """The unit in a line such as "All dimensions in mm"."""
    words = (word for title in titles for word in _STATED.findall(title))
    units = {unit_of(word, Kind.LENGTH) for word in words} - {None}
    return units.pop() if len(units) == 1 else None


def default_unit(kind: Kind, length_unit: Unit | None) -> Unit:
    """Floor areas are in m² or ft², even where lengths are in mm or inches."""
    if kind is Kind.LENGTH:
        return length_unit or METRE
    return SQUARE_FOOT if length_unit and length_unit.imperial else SQUARE_METRE


def is_imperial(numbers: Numbers, unit: Unit | None) -> bool:
    if unit:
        return unit.imperial
    return sum(unit.imperial for unit in numbers.units) >= max(np.isfinite(numbers.bare).sum(), 1)


def refuse_bare_numbers(numbers: Numbers) -> None:
    """Among feet and inches, a number without a unit cannot be taken as metric."""
    for index in np.flatnonzero(np.isfinite(numbers.bare) & (numbers.bare != 0)).tolist():
        numbers.others[index] = InputError(
            f"{shown(float(numbers.bare[index]))} has no unit, in a table with imperial units. "
            "Add its unit, or give --units"
        )


def refuse_if_imperial(column: str, block: Block, notes: list[str]) -> None:
    """Nothing but the words around it tells a span of 20 ft from one of 20 m."""
    texts = [*block.titles, *notes]
    for header, cells in zip(block.headers, block.body.cells.T, strict=True):
        texts += [header.unit, split_unit(header.text)[1]]
        if key_of(header.text) in ("unit", "units", "lengthunit", "uom"):
            texts += map(as_text, dict.fromkeys(cells))
    if sign := next(filter(_IMPERIAL.search, texts), None):
        raise MissingOption(
            f"Column {shown(column)} has no unit, and {shown(sign)} in the file suggests that "
            f"it is not metric. {_ASK}",
            "units",
        )


def check_counts(fields: dict[str, Field], cells: pd.DataFrame) -> list[str]:
    """Revit can put several members in one row, and add up their lengths."""
    if "L" not in fields or "Count" not in cells:
        return []
    if not (several := int((pd.to_numeric(cells["Count"], errors="coerce") > 1).sum())):
        return []
    return [
        f"Count is above 1 in {several:,} of the rows. L is taken as one member's length; if it "
        "is their sum, export the schedule with every instance itemised."
    ]


def refuse_unclear_percentages(numbers: Numbers, column: Column, unit: Unit | None) -> None:
    """A spreadsheet stores a cell that shows 50% as 0.5, which a header's % would divide again."""
    if unit != PERCENT or column.is_text or (numbers.bare > 2).any():
        return
    for index in np.flatnonzero(numbers.bare > 0).tolist():
        number = numbers.bare[index]
        numbers.others[index] = InputError(
            f"{number:g} under a header with % could be {number:g}% or {100 * number:g}%. "
            "Take the % out of the header, and write shares such as 0.25 or 25%"
        )


def check_lengths(fields: dict[str, Field], assumed: set[str], given: Unit | None) -> list[str]:
    """Refuse lengths that cannot be in the unit `assumed` or `given`; remark on stated ones."""
    if assumed.intersection(COORDINATES) and all(name in fields for name in COORDINATES):
        _refuse_implausible_frame(fields)
    remarks = []
    for name in ("L", "B"):
        lengths = fields[name].numbers() if name in fields else np.empty(0)
        if not len(lengths := lengths[lengths > 0]):
            continue
        # The lower median, so that one wild cell of two is that row's fault alone.
        typical = np.quantile(lengths, 0.5, method="lower")
        column = f"Column {shown(fields[name].header)}"
        if typical > LONGEST_TYPICAL_MEMBER and name in assumed:
            raise MissingOption(
                f"{column} has no unit, and its typical value of {typical:g} is too long for "
                f"metres. {_ASK}",
                "units",
            )
        if typical < SHORTEST_TYPICAL_MEMBER and given not in (None, METRE):
            raise InputError(
                f"{column} would be typically {typical:g} m, which is too short. Check --units, "
                f'or put its own unit in its header, as in "{name} (m)"'
            )
        if not SHORTEST_TYPICAL_MEMBER <= typical <= LONGEST_TYPICAL_MEMBER:
            remarks.append(f"{column} is typically {typical:g} m. Check its unit.")
    return remarks


def _refuse_implausible_frame(fields: dict[str, Field]) -> None:
    ends = np.array([fields[name].numbers() for name in COORDINATES])
    ends = ends[:, (abs(ends) < 1e100).all(axis=0)]
    if not ends.size:
        return
    lengths, rises = np.linalg.norm(ends[3:] - ends[:3], axis=0), abs(ends[5] - ends[2])
    upright = rises > 0.99 * lengths
    # One storey may be a tall hall; several of that height are feet.
    stacked = len(np.unique(np.minimum(ends[2], ends[5])[upright].round())) > 1
    if (typical := np.median(lengths)) > LONGEST_TYPICAL_MEMBER:
        problem = f"a typical member would be {typical:.4g} m long"
    elif stacked and (typical := np.median(rises[upright])) > TALLEST_TYPICAL_STOREY:
        problem = f"a typical storey would be {typical:.4g} m high"
    else:
        return
    raise MissingOption(f"The coordinates have no unit, and in metres {problem}. {_ASK}", "units")
