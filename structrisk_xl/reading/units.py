"""What kinds of column there are, and the units that each may be written in."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from structrisk_xl.arrays import Floats

_Number = TypeVar("_Number", float, Floats)


class Kind(Enum):
    """The value completes "… is not …" in a message."""

    NAME = "a name"
    WORD = "a word"
    WORD_OR_NUMBER = "a word or a number"
    DAYS = "a word or a number of days"
    LENGTH = "a length, such as 6.5, 6500 mm or 21'-4\""
    AREA = "an area, such as 120, 120 m² or 1300 ft²"
    PERSONS = "a number of persons"
    STOREYS = "a number of storeys"
    SHARE = "a share, such as 0.25 or 25%"
    FACTOR = "a factor, such as 1.1"
    HOURS = "a number of hours a year"
    INDEX = "a reliability index per year, such as 4.7"

    @property
    def is_quantity(self) -> bool:
        return self not in (Kind.NAME, Kind.WORD, Kind.WORD_OR_NUMBER, Kind.DAYS)


@dataclass(frozen=True)
class Unit:
    symbol: str
    size: Fraction = Fraction(1)
    imperial: bool = False

    def convert(self, number: _Number) -> _Number:
        """To our unit. Dividing keeps 2750 mm at exactly 2.75 m, which × 0.001 may not."""
        return number * self.size.numerator / self.size.denominator


_FOOT, _INCH = Fraction("0.3048"), Fraction("0.0254")
METRE = Unit("m")
FOOT = Unit("ft", _FOOT, imperial=True)
INCH = Unit("in", _INCH, imperial=True)
SQUARE_METRE = Unit("m²")
SQUARE_FOOT = Unit("ft²", _FOOT**2, imperial=True)
PERCENT = Unit("%", Fraction(1, 100))
ONE = Unit("")

_SPELLINGS: dict[Kind, dict[Unit, str]] = {
    Kind.LENGTH: {
        METRE: "m metre metres meter meters",
        Unit("cm", Fraction(1, 100)): "cm centimetres centimeters",
        Unit("mm", Fraction(1, 1000)): "mm millimetres millimeters",
        FOOT: "ft foot feet ' ft-in",
        INCH: "in inch inches \" ''",
    },
    Kind.AREA: {
        SQUARE_METRE: "m2 sqm squaremetres squaremeters",
        Unit("cm²", Fraction(1, 100**2)): "cm2",
        Unit("mm²", Fraction(1, 1000**2)): "mm2 sqmm",
        SQUARE_FOOT: "ft2 sf sqft squarefeet",
        Unit("in²", _INCH**2, imperial=True): "in2 sqin",
    },
    Kind.PERSONS: {ONE: "persons person people pers p occupants no nr number count"},
    Kind.STOREYS: {ONE: "storeys storey stories floors levels no nr number count ns"},
    Kind.SHARE: {
        ONE: "share fraction ratio shareofyear shareoftheyear 0-1 0to1 ed/rd d/c actual/allowable",
        PERCENT: "% percent pct",
    },
    Kind.HOURS: {
        ONE: "h hr hrs hours h/a h/y h/yr h/year hr/yr hrs/yr hours/yr hours/year /yr /year",
        Unit("h/week", Fraction(365, 7)): "h/week h/wk hrs/week hours/week /week weekly",
        Unit("h/day", Fraction(365)): "h/day h/d hrs/day hours/day /day daily",
    },
    Kind.INDEX: {ONE: "/year /yr /a 1/year 1/yr 1year 1yr annual"},
    Kind.WORD_OR_NUMBER: {PERCENT: "%"},
    Kind.DAYS: {ONE: "d day days d/yr days/yr days/year"},
}
_UNITS = {
    kind: {spelling: unit for unit, spellings in units.items() for spelling in spellings.split()}
    for kind, units in _SPELLINGS.items()
}
# What a units row or a header's brackets hold where there is no unit.
_NO_UNIT = re.compile(r"[-–—]*|text|yes/no|unitless|none|units?:?|optional|required")
_PART = r"([kmg]?(n|pa)|kgf?|t|tonf?|kips?|lbf?|[kp]s[if]|[kp]lf|[mc]?m|in|ft|deg(rees)?|rad|°c?)"
_OTHER_UNIT = re.compile(rf"{_PART}[2-6]?([-·*/]?{_PART}[2-6]?){{0,3}}(/s2?)?|s")


@lru_cache(maxsize=4096)
def _spelling(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold().strip(" ()[]{}")
    text = re.sub(r"(?:^|[\s_])(?:per|a)[\s_]", "/", re.sub(r"^in[\s_]+(?=[a-z%])", "", text))
    return re.sub(r"[\s._^]", "", text)


def unit_of(text: str, kind: Kind) -> Unit | None:
    """
    >>> unit_of("[Sq. ft]", Kind.AREA).symbol, unit_of("kN", Kind.LENGTH)
    ('ft²', None)
    """
    return _UNITS.get(kind, {}).get(_spelling(text))


def names_no_unit(text: str) -> bool:
    return bool(_NO_UNIT.fullmatch(_spelling(text)))


def is_unit(text: str) -> bool:
    """Whether this is the unit of anything, forces and angles included."""
    spelling = _spelling(text)
    return any(spelling in units for units in _UNITS.values()) or bool(
        _OTHER_UNIT.fullmatch(spelling)
    )
