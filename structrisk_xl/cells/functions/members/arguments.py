"""The arguments that describe a generic member, in cells and in a schedule alike."""

import re
from dataclasses import replace
from typing import Any

from structrisk_xl.cells.rules import Argument, Choice, Number, between
from structrisk_xl.members import achieved
from structrisk_xl.members.generic import LONGEST_YEARS
from structrisk_xl.members.kinds import Action, Material, Mode

_NO_MODEL = "It has no model here, but K_RISK and a schedule can do without one"
NOT_KNOWN = "not known"
NO_MODEL_MATERIALS = (
    *("timber", "wood", "solid timber", "CLT", "LVL", "masonry", "brick", "brickwork"),
    *("blockwork", "stone", "aluminium", "aluminum", "stainless steel", "cold-formed steel"),
    *("cold formed", "cast iron", "wrought iron", "glass", "prestressed", "prestressed concrete"),
    "post-tensioned",
)
NO_MODEL_MODES = (
    *("tension", "torsion", "punching", "punching shear", "deflection", "bearing", "fatigue"),
    *("axial", "combined", "interaction", "connection"),
)
_BOTH_STRENGTHS = "That may be solid timber: for concrete give both strengths, as in C30/37"
_STEELS = ("235", "275", "355", "420", "450", "460")
_GRADES = {
    Material.STEEL: re.compile(rf"s({'|'.join(_STEELS)})([a-z][a-z0-9+]*)?"),
    Material.CONCRETE: re.compile(r"c\d\d/\d{2,3}"),
    Material.GLULAM: re.compile(r"gl\d\d[ch]?"),
}


def _no_model(words: tuple[str, ...]) -> dict[str | float, str]:
    return {"".join(word.lower().split()): _NO_MODEL for word in words}


class _MaterialOrGrade(Choice):
    def otherwise(self, key: str) -> str:
        """In a workbook, a grade is known by its first four characters."""
        start, digits = f"LEFT({key},4)", f"ISNUMBER(1*MID({key},{{}},2))"
        tests = {
            Material.STEEL: f'ISNUMBER(FIND("|"&{start}&"|","|s{"|s".join(_STEELS)}|"))',
            Material.CONCRETE: f'AND(LEFT({key},1)="c",{digits.format(2)},MID({key},4,1)="/")',
            Material.GLULAM: f'AND(LEFT({key},2)="gl",{digits.format(3)})',
        }
        cases = "".join(f"IF({test},{code:d}," for code, test in tests.items())
        return f"{cases}#VALUE!{')' * len(tests)}"

    def read(self, name: str, cell: Any) -> int:
        key = "".join(str(cell).lower().split())
        graded = [material for material, grade in _GRADES.items() if grade.fullmatch(key)]
        return graded[0] if graded else super().read(name, cell)


MATERIAL = Argument(
    "material",
    '"steel", "concrete" (reinforced), "composite" or "glulam"; or a grade such as "S355", '
    '"C30/37" or "GL24h"',
    _MaterialOrGrade(
        {
            Material.STEEL: ("steel", "structural steel", "steelwork"),
            Material.CONCRETE: (
                *("concrete", "reinforced concrete", "RC", "precast", "pre-cast"),
                *(
                    "precast concrete",
                    "in situ",
                    "in-situ",
                    "in situ concrete",
                    "in-situ concrete",
                    "cast in place",
                ),
            ),
            Material.COMPOSITE: ("composite", "steel-concrete"),
            Material.GLULAM: ("glulam", "glued laminated timber", "GLT", "glulam timber"),
        },
        '"steel", "concrete", "composite" or "glulam"',
        {
            **_no_model(NO_MODEL_MATERIALS),
            **dict.fromkeys(("timber", "wood"), f"Solid timber scatters more. {_NO_MODEL}"),
            **{f"c{grade}": _BOTH_STRENGTHS for grade in range(12, 91)},
        },
    ),
)
MODE = Argument(
    "mode",
    'The check that governs: "bending", "shear" or "compression"',
    Choice(
        {
            Mode.BENDING: (
                *("bending", "flexure", "flexural", "moment", "bending moment"),
                *("sagging", "hogging", "LTB", "lateral torsional buckling"),
            ),
            Mode.SHEAR: ("shear", "shear force"),
            Mode.COMPRESSION: ("compression", "axial compression", "buckling", "crushing"),
        },
        '"bending", "shear" or "compression"',
        {
            **_no_model(NO_MODEL_MODES),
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
            Action.IMPOSED: (
                "imposed",
                "imposed load",
                "live",
                "live load",
                "crowd",
                "crowd load",
                "occupancy",
            ),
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
K_F = Argument(
    "kF",
    "Consequence factor on the actions that the utilisation already includes. Default: 1",
    between(0.5, 2),
    optional=True,
    default=1.0,
)


def _or_not_known(argument: Argument, no_model: tuple[str, ...] = ()) -> Argument:
    """The same choice, with one more code for a blank and for what has no model."""
    rule = argument.rule
    assert isinstance(rule, Choice)
    spellings = {**rule.spellings, len(rule.spellings): (NOT_KNOWN, "unknown", "any", *no_model)}
    return replace(
        argument,
        help=f"{argument.help.replace(' (default)', '')}. Default: the least favourable",
        rule=replace(rule, spellings=spellings, wanted=f"blank, {rule.wanted}"),
        optional=True,
        default=NOT_KNOWN,
    )


ANY_MATERIAL = _or_not_known(MATERIAL, NO_MODEL_MATERIALS)
ANY_MODE = _or_not_known(MODE, NO_MODEL_MODES)
ANY_ACTION = _or_not_known(ACTION)
ANY_SHARE = replace(
    VARIABLE_SHARE, help=f"{VARIABLE_SHARE.help}. Default: the least favourable", optional=True
)
