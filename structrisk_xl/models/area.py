"""The floor area that a member's collapse affects, Acol, in m²."""

import numpy as np
from numpy.typing import ArrayLike

from structrisk_xl.arrays import Floats, at_least, floats, positive, require
from structrisk_xl.models.classes import Position, flag
from structrisk_xl.models.constants import constant

BAY_RATIO = constant(
    "bay_ratio", 0.5, "Bay width B over span L, where B is not given", "G Eq. 6, 7"
)


def beam_area(
    span: ArrayLike, position: ArrayLike, width: ArrayLike | None = None, *, roof: ArrayLike = False
) -> Floats:
    """Acol of a beam between bays `span` by `width` m (G Eq. 6; any width is our decision).

    The bays on each side fall. They count once for the people beneath them and, unless they are
    an unoccupied roof, once more for the people on them.

    >>> float(beam_area(24, Position.INTERIOR, 6))
    576.0
    """
    return bay_area(span, width) * beam_bays(position) * (2 - flag("roof", roof))


def column_area(
    span: ArrayLike, position: ArrayLike, storeys: ArrayLike, width: ArrayLike | None = None
) -> Floats:
    """Acol of a column (G Eq. 7). `storeys` counts its own and the occupied levels above it.

    >>> float(column_area(5, Position.INTERIOR, 3, 5))
    300.0
    """
    return bay_area(span, width) * _position(position) * storey_count(storeys)


def bay_area(span: ArrayLike, width: ArrayLike | None = None) -> Floats:
    span = positive("span", span, "m")
    return span * (span * BAY_RATIO() if width is None else positive("width", width, "m"))


def beam_bays(position: ArrayLike) -> Floats:
    """Two bays rest on an interior beam, and one on any other."""
    return 1.0 + (_position(position) == Position.INTERIOR.value)  # type: ignore[no-any-return]


def storey_count(storeys: ArrayLike) -> Floats:
    count = at_least("storeys", storeys, 1)
    require("storeys", count, count == np.floor(count), "a whole number")
    return count


def damage_ratio(fallen: ArrayLike, total: ArrayLike) -> Floats:
    """The share of a building that falls, from areas, storeys or dwellings alike (C Eq. 1).

    >>> damage_ratio([2, 8], 8).tolist()
    [0.25, 1.0]
    """
    fallen, total = at_least("fallen", fallen), positive("total", total)
    require("fallen", fallen, fallen <= total, "no more than the total")
    return fallen / total


def _position(position: ArrayLike) -> Floats:
    bays = floats("position", position)
    require("position", bays, (bays == 1) | (bays == 2) | (bays == 4), "a Position")
    return bays
