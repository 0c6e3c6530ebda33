"""Headers that look like ours but hold something else, told apart by their cells."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

from structrisk_xl.errors import InputError
from structrisk_xl.reading.languages import english_word
from structrisk_xl.reading.quantities import looks_numeric, parse_quantity
from structrisk_xl.reading.ratio_words import leading_ratio, mode_of, ratio_name, status_of
from structrisk_xl.reading.units import ONE, Kind, Unit
from structrisk_xl.reading.vocabulary import CHECK, OVERSTRESSED, RATIOS, STATUS

_DEPTHS = {"h", "d", "depth", "height", "t", "tf", "tw"}
_WIDEST_SECTION, _WIDEST_BAND_BEAM, _WIDEST_BAY = 1.5, 2.5, 50.0  # m
_NARROWEST_SECTION, _NARROWEST_BAY = 0.03, 0.5
_HIGHEST_TYPICAL_RATIO = 5.0
_OTHER_LIMITS = r"deflect|drift|displac"


@dataclass(frozen=True)
class Evidence:
    texts: list[str]
    """The column's first filled cells."""
    kind: Kind
    unit: Unit | None
    """The unit in its header, or else the one that the user gave."""
    keys: set[str]
    """Every header of the table."""
    names: set[str]
    """Every column of ours that those headers may stand for."""

    def share(self, pattern: str) -> float:
        matches = sum(bool(re.search(pattern, text, re.I)) for text in self.texts)
        return matches / max(len(self.texts), 1)

    @cached_property
    def quantities(self) -> list[tuple[float, Unit | None]]:
        found = []
        for text in self.texts:
            with suppress(InputError):
                number, unit = parse_quantity(text, self.kind, ".")
                found.append(((unit or self.unit or ONE).convert(number), unit or self.unit))
        return found

    def typical(self) -> float:
        return median([number for number, _ in self.quantities] or [float("nan")])

    def is_numeric(self) -> bool:
        return 2 * sum(map(looks_numeric, self.texts)) > len(self.texts)


def _section_width(column: Evidence) -> bool:
    width = column.typical()
    if column.keys & _DEPTHS:
        return width < _WIDEST_BAND_BEAM or width > _WIDEST_BAY
    in_small_units = any(unit and unit.size < 0.1 for _, unit in column.quantities)
    return _NARROWEST_SECTION < width < (_WIDEST_SECTION if in_small_units else _NARROWEST_BAY)


def _section_side(column: Evidence) -> bool:
    """A column schedule gives a section as B by L."""
    is_lone_size = column.keys & {"b", "w", "width"} and not column.keys & {"d", "depth", "h"}
    return bool(is_lone_size) and _NARROWEST_SECTION < column.typical() < _WIDEST_SECTION


def _bar_spacing(column: Evidence) -> bool:
    return not 1 <= column.typical() <= _WIDEST_BAY


def _other_area(column: Evidence) -> bool:
    if column.names & {"L", "X1", "Start node", "Nodes"} or not column.typical() >= 1:
        return True
    has_unit = any(unit for _, unit in column.quantities)
    return bool(column.keys & _DEPTHS) or not (has_unit or column.names & {"Ocu", "Use", "CC"})


def _angle(column: Evidence) -> bool:
    numbers = [number for number, _ in column.quantities]
    in_model = bool(column.names & {"X1", "Start node", "Nodes"})
    return len(numbers) > (0 if in_model else 2) and all(number % 15 == 0 for number in numbers)


def _moment(column: Evidence) -> bool:
    forces = column.keys & {"v", "n", "p", "ved", "ned", "vu", "pu", "shear", "axial"}
    return bool(forces) and not 0 < column.typical() <= 1


def _other_ratio(column: Evidence) -> bool:
    if column.quantities:
        return not 0 <= column.typical() < _HIGHEST_TYPICAL_RATIO
    return not any(leading_ratio(text) or status_of(text) == OVERSTRESSED for text in column.texts)


def _no_status(column: Evidence) -> bool:
    return not any(map(status_of, column.texts))


def _no_position(column: Evidence) -> bool:
    texts = [english_word("Position", text) for text in column.texts]
    return replace(column, texts=texts).share(_POSITIONS) <= 0.5


def _lacks(pattern: str) -> Callable[[Evidence], bool]:
    return lambda column: column.share(pattern) <= 0.5


_POSITIONS = r"^(interior|internal|perimeter|edge|corner)"
_TYPES = r"beam|column|girder|joist|framing|purlin|rafter"

_TESTS: dict[tuple[str, str], tuple[Callable[[Evidence], bool], str]] = {
    ("B", "b"): (_section_width, "it looks like the width of a section"),
    ("L", "l"): (_section_side, "it looks like the side of a section"),
    ("B", "spacing"): (_bar_spacing, "it may be that of bars"),
    ("B", "centres"): (_bar_spacing, "it may be those of bars"),
    ("B", "bay"): (lambda c: not any(unit for _, unit in c.quantities), "it may name the bay"),
    ("Acol", "area"): (_other_area, "it may be the area of a section or a tributary area"),
    ("Beta", "beta"): (_angle, "it looks like an angle"),
    ("m", "m"): (_moment, "it looks like a moment"),
    ("Type", "type"): (lambda c: c.share(r"\d") > 0.5, "it looks like the name of a section"),
    (STATUS, "check"): (_no_status, ""),
    (STATUS, "result"): (_no_status, ""),
    (STATUS, "error"): (lambda column: column.is_numeric() or not column.names & {*RATIOS}, ""),
    (CHECK, "check"): (lambda column: not any(map(mode_of, column.texts)), ""),
    (CHECK, "description"): (
        lambda c: not any(key.startswith("designcheck") for key in c.keys),
        "",
    ),
    ("Material", "matprop"): (lambda column: set(column.texts) <= {"Default"}, ""),
    ("Type", "category"): (_lacks(_TYPES), ""),
    ("Position", "location"): (_no_position, ""),
    ("Position", "pos"): (_no_position, ""),
    ("CC", "class"): (_lacks(r"^cc ?\d"), "it may be another kind of class"),
    ("Ocu", "occupancy"): (lambda column: not column.is_numeric(), ""),
    ("Use", "occupancy"): (lambda column: column.is_numeric() or not column.texts, ""),
    ("Use", "usage"): (lambda column: column.share(_TYPES) > 0.5 or column.is_numeric(), ""),
}


def doubt(name: str, key: str, evidence: Callable[[], Evidence]) -> str | None:
    """Why a header is not our column `name`, or None if it is. "" is not worth a remark."""
    if name in RATIOS and ratio_name(key) == (name, False) and key != "dcratio":
        column = evidence()
        beside_another_limit = re.search(_OTHER_LIMITS, " ".join(column.keys))
        return "" if _other_ratio(column) or (key == "ratio" and beside_another_limit) else None
    test, reason = _TESTS.get((name, key), (None, ""))
    return reason if test and test(evidence()) else None
