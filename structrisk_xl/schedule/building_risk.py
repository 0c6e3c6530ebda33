"""A building's risk from its members: Σ p·N, each member's failure being one scenario (G Eq. 1).

These are the normal loads, and every probability is per year. Members that could not be assessed
are left out, and counted.
"""

from typing import NamedTuple

import numpy as np

from structrisk_xl.arrays import Floats

MAX_STEPS = 100
# Values this close count as equal. A spreadsheet's criteria carry only 15 digits.
ALIKE = 1 + 1e-9


class Contributor(NamedTuple):
    """Members that each carry the same risk; `row` is the first of those with the highest."""

    row: int
    risk: float
    alike: int
    together: float


class BuildingRisk:
    """From each member's failure probability per year and its deaths; NaN on a bad row."""

    def __init__(self, probability: Floats, deaths: Floats) -> None:
        self.risk = probability * deaths
        self.assessed = ~np.isnan(self.risk)
        self.total = float(np.nansum(self.risk))
        harmful = self.assessed & (deaths > 0)
        self._deaths, self._probability = deaths[harmful], probability[harmful]
        self.top = float(self._deaths.max(initial=0))

    def contributors(self, count: int) -> list[Contributor]:
        found: list[Contributor] = []
        left = np.nan_to_num(self.risk)
        while len(found) < count and left.any():
            row = int(left.argmax())
            alike = left >= left[row] / ALIKE
            found.append(Contributor(row, left[row], int(alike.sum()), left[alike].sum()))
            left = np.where(alike, 0, left)
        return found

    def steps(self, stride: float = 1.0) -> list[float]:
        """The first MAX_STEPS corners of the F-N curve, merging deaths within a factor `stride`.

        Each step takes the highest N of those merged, which errs on the safe side.
        """
        corners: list[float] = []
        distinct, start = np.unique(self._deaths), 0
        while start < distinct.size and len(corners) < MAX_STEPS:
            if stride > 1:
                start = int(distinct.searchsorted(distinct[start] * stride * ALIKE, "right")) - 1
            corners.append(float(distinct[start]))
            start = int(distinct.searchsorted(corners[-1] * ALIKE, "right"))
        return corners

    def probabilities(self, corners: list[float]) -> list[float]:
        """The risk profile: the probability per year of the failures at each of `steps`."""
        step = np.searchsorted(np.multiply(corners, ALIKE), self._deaths)
        return list(np.bincount(step, self._probability, len(corners)))
