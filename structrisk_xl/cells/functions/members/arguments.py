"""The arguments that describe a generic member, in cells and in a schedule alike."""

import re
from dataclasses import replace
from typing import Any

from structrisk_xl.cells.rules import Argument, Choice, Number, Rule, between
from structrisk_xl.cells.values import number_in
from structrisk_xl.members import achieved
from structrisk_xl.members.generic import LONGEST_YEARS
from structrisk_xl.members.kinds import Action, Material, Mode
from structrisk_xl.models.temporary import DAYS_A_YEAR

_NO_MODEL = (
    "It has no model here: in a schedule, clear Utilisation and Variable share to keep the target"
)
_BOTH_STRENGTHS = "That may be solid timber: for concrete give both strengths, as in C30/37"
_GRADES = {
    Material.STEEL: re.compile(r"s(235|275|355|420|450|460)([a-z][a-z0-9+]*)?"),
    Material.CONCRETE: re.compile(r"c\d\d/\d{2,3}"),
    Material.GLULAM: re.compile(r"gl\d\d[ch]?"),
}


class _MaterialOrGrade(Choice):
    def read(self, name: str, cell: Any) -> int:
        key = "".join(str(cell).lower().split())
        graded = [material for material, grade in _GRADES.items() if grade.fullmatch(key)]
        return graded[0] if graded else super().read(name, cell)


class _Days(Rule):
    """A number of days; "once" reads as 0, which stands for the time in use."""

    _WORDS = Choice(
        {DAYS_A_YEAR: ("all year", "always", "permanent", "permanently"), 0: ("once", "in use")},
        'a number of days, "all year" or "once"',
    )
    _NUMBER = Number("above 0 and at most 366 days a year", lambda x: (x > 0) & (x <= 366), "")

    def read(self, name: str, cell: Any) -> float:
        return (self._WORDS if number_in(cell) is None else self._NUMBER).read(name, cell)


MATERIAL = Argument(
    "material",
    '"steel", "concrete" (reinforced), "composite" or "glulam"; or a grade such as "S355", '
    '"C30/37" or "GL24h"',
    _MaterialOrGrade(
        {
            Material.STEEL: ("steel", "structural steel"),
            Material.CONCRETE: ("concrete", "reinforced concrete", "RC"),
            Material.COMPOSITE: ("composite", "steel-concrete"),
            Material.GLULAM: ("glulam", "glued laminated timber", "GLT"),
        },
        '"steel", "concrete", "composite" or "glulam"',
        {
            **dict.fromkeys(("timber", "wood"), f"Solid timber scatters more. {_NO_MODEL}"),
            **dict.fromkeys(("masonry", "aluminium", "aluminum", "clt", "lvl"), _NO_MODEL),
            **{f"c{grade}": _BOTH_STRENGTHS for grade in range(12, 91)},
        },
    ),
)
MODE = Argument(
    "mode",
    'The check that governs: "bending", "shear" or "compression"',
    Choice(
        {
            Mode.BENDING: ("bending", "flexure", "moment"),
            Mode.SHEAR: ("shear",),
            Mode.COMPRESSION: ("compression", "axial compression", "buckling"),
        },
        '"bending", "shear" or "compression"',
        {
            **dict.fromkeys(("tension", "torsion", "punching", "deflection"), _NO_MODEL),
            "axial": 'Write "compression" if that is what it is: tension has no model here',
        },
    ),
)
UTILISATION = Argument(
    "utilisation",
    "Ed/Rd from your design, under the full (50-year) action. "
    f"Below {achieved.LOWEST_UTILISATION} counts as {achieved.LOWEST_UTILISATION}",
    replace(
        between(0, achieved.HIGHEST_UTILISATION),
        wanted=f"from 0 to {achieved.HIGHEST_UTILISATION} (for 85 %, type 0.85)",
    ),
)
VARIABLE_SHARE = Argument(
    "share",
    "Variable share of the load effect, Qk/(Gk + Qk), unfactored and under the full action: 0 to 1",
    replace(between(0, 1), wanted="from 0 to 1 (for 40 %, type 0.4)"),
)
ACTION = Argument(
    "action",
    'The variable action: "imposed" (default), "snow" or "wind"',
    Choice(
        {
            Action.IMPOSED: ("imposed", "imposed load", "live", "live load"),
            Action.SNOW: ("snow", "snow load"),
            Action.WIND: ("wind", "wind load"),
        },
        '"imposed", "snow" or "wind"',
    ),
    optional=True,
    default="imposed",
)
YEARS = Argument(
    "years",
    "Period over which the action can act. 1 (default) gives β per year, and 50 per 50 years. "
    "For temporary use give m, the share of the year in use: β is then per year",
    Number(
        f"above 0 and at most {LONGEST_YEARS}",
        lambda x: (x > 0) & (x <= LONGEST_YEARS),
        f"AND(x>0,x<={LONGEST_YEARS})",
    ),
    "years",
    optional=True,
    default=1.0,
)
TARGET = Argument(
    "beta",
    "Target reliability index, for the same period as years: per year by default",
    between(achieved.LOWEST_TARGET, achieved.HIGHEST_TARGET),
)
STANDING = Argument(
    "standing",
    'Days a year for which the structure stands, over all uses; "all year" (default); or "once", '
    "for one that stands only while it is in use",
    _Days(),
    "days",
    optional=True,
    default="all year",
)
