"""The names of a frame's levels, and which of them a level table means."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Floats, Ints, Objects
from structrisk_xl.errors import InputError, shown
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.joints import LEVEL_DEPTH
from structrisk_xl.frame.kinds import Kind

BASE = "Base"
"""The floor on the ground, which has no beams and so is no level of the frame."""
_BASE_WORDS = {"base", "ground", "g", "gf", "0"}
_LEVEL_WORDS = r"level|storey|story|floor|lvl|^l(?=\s*-?\d)"


@dataclass(frozen=True)
class LevelNames:
    """For each level from the bottom up. The number after the last stands for the base."""

    stated: list[str]
    """What the file calls it, or ""."""
    height: Floats
    """In the file's coordinates, in m."""
    base_height: float

    @property
    def shown(self) -> list[str]:
        times = Counter([*self.stated, BASE])
        return [
            name if name and times[name] == 1 else f"{name} {height:+.2f} m".strip()
            for name, height in zip(self.stated, self.height.round(2) + 0.0, strict=True)
        ]

    @property
    def ground(self) -> int:
        """The level that people on the ground stand on: the base, unless it has beams."""
        has_beams = len(self.height) and self.height[0] <= self.base_height + LEVEL_DEPTH
        return 0 if has_beams else len(self.height)

    def meant_by(self, typed: str) -> list[int]:
        """By its name as shown or as in the file, by the bare name or number, or by its height."""
        for names in (self.shown, self.stated):
            if found := _places(typed.casefold(), [name.casefold() for name in names]):
                return found
        key = _key(typed)
        if found := _places(key, [_key(name) for name in self.stated]):
            if len({self.stated[each] for each in found}) == 1:
                return found
            return []
        if key in _BASE_WORDS:
            return [self.ground]
        return self._at_height(typed)

    def _at_height(self, typed: str) -> list[int]:
        """A bare number is a height only where the file names no levels."""
        number = re.fullmatch(r"([+-]?\d+(?:[.,]\d+)?)\s*(m?)", typed)
        if not number or (any(self.stated) and not number[2]):
            return []
        heights = np.append(self.height, self.base_height)
        distance = abs(heights - float(number[1].replace(",", ".")))
        nearest = int(distance.argmin())
        place = self.ground if nearest == len(self.height) else nearest
        return [place] if distance[nearest] < 0.1 else []

    def unknown(self, typed: Sequence[str], source: str) -> InputError:
        base = [BASE] if self.ground else []
        return InputError(
            f"{source} names {', '.join(map(shown, typed[:8]))}, which the frame lacks. "
            f"Use the frame's levels: {', '.join([*base, *self.shown])}"
        )


def name_levels(geometry: Geometry, member: Ints, stated: Objects) -> LevelNames:
    """Each level takes the commonest name among its beams, or else among its other members."""
    level, kind = geometry.level[member], geometry.kind[member]
    times = Counter(zip(level.tolist(), (kind == Kind.BEAM).tolist(), stated, strict=True))
    ranked = sorted(times, key=lambda each: (each[1], times[each], each[2]))
    names = {number: name for number, _, name in ranked if name}
    height, base = geometry.levels.height, float(geometry.origin[2])
    return LevelNames([names.get(each, "") for each in range(len(height))], height + base, base)


def _key(name: str) -> str:
    """
    >>> [_key(each) for each in ("Level 02", "Story2", "L2", "Ground floor", "Level -1")]
    ['2', '2', '2', 'ground', '-1']
    """
    bare = re.sub(r"[\s_]", "", re.sub(_LEVEL_WORDS, "", name.casefold()))
    return re.sub(r"^0+(?=\d)", "", bare)


def _places(key: str, keys: Sequence[str]) -> list[int]:
    return [place for place, each in enumerate(keys) if key and each == key]
