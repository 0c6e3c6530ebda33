"""The frame behind the figures, for mixing its uses and for listing and drawing it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.checks import Checks
from structrisk_xl.frame.collapse import Collapse, falls_with
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.graphs import row_of
from structrisk_xl.frame.level_names import LevelNames
from structrisk_xl.frame.polygons import Shapes
from structrisk_xl.reading.structure import Structure


@dataclass(frozen=True)
class Model:
    geometry: Geometry
    collapse: Collapse
    names: LevelNames
    member: Ints
    """Each row's member in `geometry`, or -1 where its coordinates are of no use."""
    checks: Checks
    structure: Structure
    """The file's, with its surfaces merged: with the rows, it gives this frame again."""

    @cached_property
    def acol(self) -> Floats:
        """Of each member: what falls with it, or its tributary area where that is more."""
        return np.where(self.below_tributary, self.checks.tributary, self.collapse.acol)

    @cached_property
    def below_tributary(self) -> Bools:
        """The members with which less falls than they plainly carry."""
        return self.collapse.acol < self.checks.tributary - 1e-3

    @cached_property
    def bay_shapes(self) -> Shapes:
        """Each bay in plan, in the file's coordinates. `geometry.bays` has its level and number."""
        shift = self.geometry.origin[:2]
        return np.asarray(shapely.transform(self.geometry.bays.shapes, lambda xy: xy + shift))

    @cached_property
    def ends(self) -> Floats:
        """Each row's two points in the file's coordinates, or NaN. A wall runs from a bottom
        corner to the opposite top corner, and a slab panel has one point in it, twice."""
        geometry, ends = self.geometry, self.geometry.ends.copy()
        ends[geometry.wall_members, 0, 2] = geometry.walls.bottom
        return np.concatenate([ends + geometry.origin, np.full((1, 2, 3), np.nan)])[self.member]

    @cached_property
    def bay_of_row(self) -> Ints:
        """The bay of each slab panel, and -1 for the other rows."""
        bay = np.full(len(self.geometry.kind), -1)
        bay[self.geometry.panel_members] = np.flatnonzero(self.geometry.bays.has_slab)
        return self.by_row(bay, -1)

    def bays_falling_with(self, row: int) -> Ints:
        return row_of(self.collapse.fallen, self.member[row])

    def rows_falling_with(self, row: int) -> Ints:
        """Its own row too. Of a wall, only some length may fall."""
        members = falls_with(self.geometry, self.collapse, self.member[row])
        return np.flatnonzero(self.by_row(members, False))

    def by_row(self, of_member: NDArray[Any], missing: Any) -> NDArray[Any]:
        return np.append(of_member, np.array([missing], of_member.dtype))[self.member]

    def space_levels(self) -> Ints:
        """The level that the people in each space stand on."""
        return np.append(self.geometry.bays.level, self.names.ground)[self.collapse.spaces.floor]

    def floor_areas(self) -> Floats:
        """The occupied area of each level, and then of the base."""
        spaces, count = self.collapse.spaces, len(self.names.height) + 1
        area = spaces.area * np.append(self.geometry.bays.is_floor, True)[spaces.ceiling]
        return np.bincount(self.space_levels(), area, count).astype(np.float64)
