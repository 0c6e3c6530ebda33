"""The frame behind the figures, for mixing its uses and for listing and drawing it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from structrisk_xl.arrays import Floats, Ints
from structrisk_xl.frame.collapse import Collapse
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.naming import LevelNames


@dataclass(frozen=True)
class Model:
    geometry: Geometry
    collapse: Collapse
    names: LevelNames
    member: Ints
    """Each row's member in `geometry`, or -1 where its coordinates are of no use."""

    def by_row(self, of_member: NDArray[Any], missing: Any) -> NDArray[Any]:
        return np.where(self.member >= 0, of_member[self.member], missing)

    def space_levels(self) -> Ints:
        """The level that the people in each space stand on."""
        return np.append(self.geometry.bays.level, self.names.ground)[self.collapse.spaces.floor]

    def floor_areas(self) -> Floats:
        """The occupied area of each level, and then of the base."""
        area, count = self.collapse.spaces.area, len(self.names.height) + 1
        return np.bincount(self.space_levels(), area, count).astype(np.float64)
