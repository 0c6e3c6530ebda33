"""The one model that every format fills: members, surfaces, supports, and what was not read."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from structrisk_xl.arrays import Floats
from structrisk_xl.errors import InputError, MissingOption, shown
from structrisk_xl.reading.nodes import turned
from structrisk_xl.reading.structure import Surface
from structrisk_xl.reading.units import Kind, Unit, unit_of

MAX_OBJECTS = 1_000_000
"""Of joints, of members and of surfaces in one model, each counted apart."""
MAX_CORNERS = 10_000
"""Of one surface."""
LEAST_AREA = 1e-6
"""A surface smaller than this, in m², is degenerate."""
STEEPEST_FLOOR = 60.0
"""In degrees. A load panel steeper than this is cladding, and springs on it hold nothing up."""
_FARTHEST = 1e12

Point: TypeAlias = tuple[float, float, float]
Points: TypeAlias = Callable[[], Sequence[Point]]
"""Looks up an object's points in m, and raises an InputError if the file does not give them."""
_Item = TypeVar("_Item")


class Unreadable(Exception):
    """Stops the reading, where an InputError costs one line. Its text follows the file's name."""


def too_large(what: str) -> Unreadable:
    return Unreadable(
        f"has more than {what}, which is the most that is read. Export it without results and "
        "with a coarser mesh, or one building at a time"
    )


def check_count(count: int, things: str) -> None:
    if count > MAX_OBJECTS:
        raise too_large(f"{MAX_OBJECTS:,} {things}")


def number(text: str) -> float:
    """A number with either decimal mark. No program groups the thousands in a model file."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < _FARTHEST or "_" in text:
        raise InputError(f"{shown(text)} is not a usable number" if text else "a number is missing")
    return value


def whole_number(text: str) -> int:
    if not (value := number(text)).is_integer():
        raise InputError(f"{shown(text)} is not a whole number")
    return int(value)


def point(texts: Sequence[str], unit: Unit) -> Point:
    if len(texts) < 3:
        raise InputError("a coordinate is missing")
    x, y, z = (unit.convert(number(text)) for text in texts[:3])
    return x, y, z


def area_and_slope(corners: Sequence[Point]) -> tuple[float, float]:
    """An outline's area in m² and its slope in degrees, by Newell's sums."""
    x0, y0, z0 = corners[0]
    local = [(x - x0, y - y0, z - z0) for x, y, z in corners]
    nx = ny = nz = 0.0
    for (x1, y1, z1), (x2, y2, z2) in zip(local, local[1:] + local[:1], strict=True):
        nx, ny, nz = nx + y1 * z2 - z1 * y2, ny + z1 * x2 - x1 * z2, nz + x1 * y2 - y1 * x2
    return math.hypot(nx, ny, nz) / 2, math.degrees(math.atan2(math.hypot(nx, ny), abs(nz)))


class Definitions(Generic[_Item]):
    """Things of one sort by name. A faulty definition is an error only for whatever uses it."""

    def __init__(self, noun: str, model: "Model") -> None:
        self.noun, self._model = noun, model
        self.sound: dict[str, _Item] = {}
        self._faults: dict[str, str] = {}

    def define(self, name: str, place: str, read: Callable[..., _Item], *arguments: object) -> None:
        check_count(len(self.sound) + len(self._faults) + 1, f"{self.noun}s")
        try:
            item = read(*arguments)
        except MissingOption:
            raise
        except InputError as error:
            why = str(error)
        else:
            if self.sound.setdefault(name, item) == item:
                return
            why = "it was defined before, differently"
        self._faults[name] = f"cannot be read at {place} ({why})"
        self._model.skip(place, f"{self.noun} {shown(name)} was not read, because {why}")

    def __getitem__(self, name: str) -> _Item:
        if name in self._faults or name not in self.sound:
            fault = self._faults.get(name, "is not in the file")
            raise InputError(
                f"{self.noun} {shown(name)} {fault}" if name else f"a {self.noun} is missing"
            )
        return self.sound[name]

    def all_of(self, names: Sequence[str]) -> Callable[[], list[_Item]]:
        return lambda: [self[name] for name in names]


@dataclass(frozen=True, slots=True)
class Part:
    """What a file says of a member or a surface, apart from where it is."""

    label: str
    line: int
    """Its line in a text file, its row in a sheet, or its number in an IFC file."""
    level: str = ""
    type: str = ""
    section: str = ""
    material: str = ""
    """The file's own name for it."""
    sheet: str = ""

    @property
    def name(self) -> str:
        """ETABS uses a label again on every storey, so the storey is part of the name."""
        return f"{self.label} ({self.level})" if self.level else self.label


@dataclass
class Model:
    """In metres, and in the file's own axes."""

    unit: Unit | None = None
    """The user's, until the file states its own."""
    up: str = ""
    """The vertical axis, such as "Y" or "-Z". The user's overrules the file's. Blank is Z."""
    line_word: str = "line "
    members: list[tuple[Part, Sequence[Point] | InputError]] = field(default_factory=list)
    paths: dict[str, Sequence[Point]] = field(default_factory=dict)
    """The points along each member that may not be straight."""
    surfaces: list[Surface] = field(default_factory=list)
    grounds: list[Sequence[Point]] = field(default_factory=list)
    """What is held vertically: a point, the two ends of a line, or an outline."""
    links: list[tuple[str, Sequence[Point]]] = field(default_factory=list)
    """The place of each link in the file, and its two ends."""
    storeys: dict[str, float] = field(default_factory=dict)
    material_types: dict[str, str] = field(default_factory=dict)
    """What the file says each of its materials is, such as "Concrete"."""
    unread: dict[str, list[str]] = field(default_factory=dict)
    """For each thing that was not read, the places that have it."""
    left_out: dict[str, int] = field(default_factory=dict)
    """How many there are of each sort of object that carries nothing."""

    @property
    def vertical(self) -> int:
        """Which coordinate is the height, counted from 0."""
        return "XYZ".index(self.up[-1:] or "Z")

    def upright(self, points: ArrayLike) -> Floats:
        """A row for each point, turned so that Z is up."""
        return turned(np.array(points, dtype=np.float64).reshape(-1, 3), self.up or "Z")

    def use_unit(self, stated: str) -> Unit:
        """The unit of length that the file states, or else the one that the user gave."""
        self.unit = unit_of(stated, Kind.LENGTH) or self.unit
        if self.unit is None:
            fault = f"has the unknown unit {shown(stated)}" if stated else "states no unit"
            raise MissingOption(f"The model {fault}. Give --units m, cm, mm, ft or in", "units")
        return self.unit

    def cut_short(self, line: int, ending: str) -> None:
        self.skip(self.place(line), f"the file stops without {ending}, so it may be cut short")

    def place(self, line: int, sheet: str = "") -> str:
        return f"row {line} of {shown(sheet)}" if sheet else f"{self.line_word}{line}"

    def skip(self, place: str, why: str) -> None:
        self.unread.setdefault(why, []).append(place)

    def leave_out(self, things: str) -> None:
        self.left_out[things] = self.left_out.get(things, 0) + 1

    @contextmanager
    def reading(self, place: str, thing: str) -> Iterator[None]:
        """A fault inside costs this one thing."""
        try:
            yield
        except MissingOption:
            raise
        except InputError as error:
            self.skip(place, f"{thing} was not read, because {error}")

    def add_member(self, part: Part, ends: Points) -> None:
        check_count(len(self.members) + 1, "members")
        try:
            first, last = ends()
        except InputError as error:
            self._add_fault(part, "member", error)
        else:
            self.members.append((part, (first, last)))

    def add_surface(
        self, part: Part, outline: Points, *, is_opening: bool = False, is_load_panel: bool = False
    ) -> None:
        check_count(len(self.surfaces) + 1, "surfaces")
        place = self.place(part.line, part.sheet)
        try:
            corners = _distinct_corners(outline())
        except InputError as error:
            if is_opening:
                self.skip(place, f"opening {shown(part.name)} was not read, because {error}")
            else:
                self._add_fault(part, "surface", error)
            return
        self.surfaces.append(
            Surface(
                part.name,
                np.array(corners),
                is_opening,
                part.level,
                part.section,
                part.material,
                place,
                is_load_panel and not is_opening,
            )
        )

    def add_support(self, place: str, held: Points) -> None:
        with self.reading(place, "a support"):
            self.grounds.append(held())

    def add_link(self, place: str, ends: Points) -> None:
        with self.reading(place, "a link"):
            self.links.append((place, ends()))

    def _add_fault(self, part: Part, thing: str, error: InputError) -> None:
        place = self.place(part.line, part.sheet)
        self.members.append((part, InputError(f"at {place}, {error}. Export the model again")))
        self.skip(place, f"{thing} {shown(part.name)} was not read, because {error}")


def _distinct_corners(outline: Sequence[Point]) -> list[Point]:
    if len(outline) > MAX_CORNERS:
        raise InputError(f"it has {len(outline):,} corners, and at most {MAX_CORNERS:,} are read")
    corners = [each for index, each in enumerate(outline) if each != outline[index - 1]]
    if len(corners) < 3 or area_and_slope(corners)[0] < LEAST_AREA:
        raise InputError("its corners enclose no area")
    return corners
