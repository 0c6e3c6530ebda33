"""The text files of ETABS, .e2k and .$et, from version 9 on.

A line is a keyword and its tokens. Points, lines and areas are drawn once, in plan, and become
joints, members and surfaces on each storey to which they are assigned.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import TypeAlias

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.formats.model import (
    Definitions,
    Model,
    Part,
    Point,
    check_count,
    number,
    point,
    whole_number,
)
from structrisk_xl.reading.units import Unit

_Lines: TypeAlias = list[tuple[int, list[str]]]
"""The number of each line, and its tokens after the keyword."""
_Shape: TypeAlias = tuple[str, list[tuple[str, int]]]
"""The kind of a line or an area, and each of its points with how many storeys down it lies."""

_TOKEN = re.compile(r'"((?:[^"]|"(?=[^\s"])|"(?="(?:\s|$)))*)"|(\S+)')
_READ = (
    "UNITS STORY POINT LINE AREA POINTASSIGN LINEASSIGN AREAASSIGN MATERIAL FRAMESECTION "
    "SHELLPROP POINTSPRING"
)
_CARRIES_NOTHING = re.compile(
    r"\w*(LOAD|PREFERENCE|OVERWRITE|OPTION|SECTION|PROP|NAME|DATA|GRID|FUNCTION|HINGE|MASS|COMBO"
    r"|SPRING|DESIGN|TENDON|STRIP|REBAR|SPECTRUM|CASE|DIAPHRAGM|TITLE|GROUP|SEISMIC|WIND)\w*"
    r"|PROGRAM|RLLF|COORDSYSTEM|PANELZONE|ACTIVEDOF|DYNAMICS|PDELTA|DIM(ENSION)?LINE|ELEVATION"
    r"|PROJECTINFO|REF(ERENCE)?(PLANE|LINE|POINT)|TOWER|NOTIONAL|END|LOG|TABLESET|DEVELEV\w*"
    r"|ETABS|ENDCOMMENTS"
)


def read(text: str, model: Model) -> None:
    model.up = model.up or "Z"
    lines = _lines_by_keyword(text, model)
    stated = lines["UNITS"][0][1][1:2] if lines["UNITS"] else []
    plan = _Plan(lines, model, model.use_unit("".join(stated)))
    for (name, *_), (_, options) in _options(lines["MATERIAL"], 1).items():
        model.material_types[name] = options.get("DESIGNTYPE") or options.get("TYPE", "")
    _add_members(lines, plan, model)
    _add_surfaces(lines, plan, model)
    _add_supports(lines, plan, model)


def _lines_by_keyword(text: str, model: Model) -> dict[str, _Lines]:
    lines: dict[str, _Lines] = {keyword: [] for keyword in _READ.split()}
    keyword, at, in_comments = "", 0, False
    for at, line in enumerate(text.split("\n"), start=1):
        first, *rest = line.split(None, 1) or ["$"]
        if first.startswith("$"):
            continue
        keyword = first.upper()
        if in_comments or keyword.startswith("STARTCOMMENT"):
            in_comments = not keyword.startswith("ENDCOMMENT")
        elif keyword in lines:
            tokens = [quoted or bare for quoted, bare in _TOKEN.findall("".join(rest))]
            if _is_cut_short(keyword, tokens, line):
                model.skip(model.place(at), "the line is cut short")
            lines[keyword].append((at, tokens))
            if keyword == "POINT":
                check_count(len(lines[keyword]), "points")
        elif "STORY".startswith(keyword):
            lines["STORY"].append((at, []))
        elif "CURVE" in keyword or not _CARRIES_NOTHING.fullmatch(keyword[:50]):
            model.skip(model.place(at), f"the keyword {shown(first)} is not known")
    if keyword != "END" and "END OF MODEL FILE" not in text[-200:]:
        model.cut_short(at, "END")
    return lines


def _is_cut_short(keyword: str, tokens: list[str], line: str) -> bool:
    """An assignment names an object and a storey, and ends with a value: quoted, or a number."""
    if keyword.endswith("ASSIGN") and (len(tokens) < 2 or line.rstrip()[-1].isalpha()):
        return True
    return not tokens or any(token.startswith('"') for token in tokens)


def _pairs(tokens: list[str]) -> dict[str, str]:
    """Each token with the one after it: not every option has exactly one value."""
    return dict(zip(map(str.upper, tokens[::-1]), ["", *tokens[:0:-1]], strict=False))


def _options(lines: _Lines, names: int) -> dict[tuple[str, ...], tuple[int, dict[str, str]]]:
    """The first line and all the options of each object, which its first tokens name."""
    objects: dict[tuple[str, ...], tuple[int, dict[str, str]]] = {}
    for at, tokens in lines:
        key = (*tokens, "", "")[:names]
        objects.setdefault(key, (at, {}))[1].update(_pairs(tokens[names:]))
    return objects


class _Plan:
    """The storeys and the plan's points, which together place every joint."""

    def __init__(self, lines: dict[str, _Lines], model: Model, unit: Unit) -> None:
        self.points = Definitions[Point]("point", model)
        for at, (name, *numbers) in _named(lines["POINT"]):
            self.points.define(name, model.place(at), point, [*numbers, "0"], unit)
        self.elevations = Definitions[float]("storey", model)
        self.below: dict[str, str] = {}
        lower = ""
        for at, tokens in reversed(lines["STORY"]):
            name, options = "".join(tokens[:1]) or model.place(at), _pairs(tokens[1:])
            if "ELEV" not in options:
                self.below[name] = lower
            self.elevations.define(name, model.place(at), self._elevation, options, lower, unit)
            lower = name
        model.storeys = self.elevations.sound

    def _elevation(self, options: dict[str, str], lower: str, unit: Unit) -> float:
        if "ELEV" in options:
            return unit.convert(number(options["ELEV"]))
        height = unit.convert(number(options.get("HEIGHT", "")))
        if lower not in self.elevations.sound:
            raise InputError("the storey under it has no elevation")
        return round(self.elevations[lower] + height, 9)

    def joint(self, name: str, storey: str, down: int = 0) -> Point:
        self.elevations[storey]
        if not 0 <= down <= len(self.below):
            raise InputError(f"there is no storey {down} below {shown(storey)}")
        for _ in range(down):
            if storey not in self.below:
                raise InputError(f"there is no storey below {shown(storey)}")
            storey = self.below[storey]
        x, y, drop = self.points[name]
        return x, y, self.elevations[storey] - drop

    def joints(self, shapes: Definitions[_Shape], name: str, storey: str) -> list[Point]:
        return [self.joint(each, storey, down) for each, down in shapes[name][1]]


def _named(lines: _Lines) -> Iterable[tuple[int, list[str]]]:
    return (line for line in lines if line[1])


def _line_shape(tokens: list[str]) -> _Shape:
    if len(tokens) < 4:
        raise InputError("the line is cut short")
    kind, lower, upper, down = tokens[:4]
    return kind.lower(), [(lower, whole_number(down)), (upper, 0)]


def _area_shape(tokens: list[str]) -> _Shape:
    count = whole_number("".join(tokens[1:2]))
    names, downs = tokens[2 : 2 + count], tokens[2 + count : 2 + 2 * count]
    if tokens[0].upper() != "PANEL" and not downs:
        downs = ["0"] * len(names)  # Early versions give a floor no offsets.
    if count < 0 or len(names) != count or len(downs) != count:
        raise InputError("the line is cut short")
    return tokens[0].lower(), list(zip(names, map(whole_number, downs), strict=True))


def _materials(lines: _Lines) -> dict[str, str]:
    """Of each section. A filled deck is named for its concrete."""
    materials = defaultdict[str, str](str)
    for (name, *_), (_, options) in _options(lines, 1).items():
        materials[name] = options.get("MATERIAL") or options.get("CONCMATERIAL", "")
    return materials


def _is_null(section: str) -> bool:
    return section.upper() == "NONE"


def _add_members(lines: dict[str, _Lines], plan: _Plan, model: Model) -> None:
    shapes, materials = Definitions[_Shape]("line", model), _materials(lines["FRAMESECTION"])
    for at, (name, *tokens) in _named(lines["LINE"]):
        shapes.define(name, model.place(at), _line_shape, tokens)
    for (name, storey), (at, options) in _options(lines["LINEASSIGN"], 2).items():
        ends, section = partial(plan.joints, shapes, name, storey), options.get("SECTION", "")
        kind = shapes.sound[name][0] if name in shapes.sound else ""
        if "SPRINGPROP" in options and not _is_null(options["SPRINGPROP"]):
            model.add_support(model.place(at), ends)
        if kind == "link" or ("LINKPROP" in options and (not section or _is_null(section))):
            model.add_link(model.place(at), ends)
        elif _is_null(section):
            model.leave_out("null lines")
        elif "SECTION" not in options and any(options.values()):
            model.skip(model.place(at), "a line has no section, and is left out as a null line")
        else:
            if not options:
                model.skip(model.place(at), "the line is cut short")
            kind = kind if kind in ("beam", "column", "brace") else ""
            model.add_member(Part(name, at, storey, kind, section, materials[section]), ends)


def _add_surfaces(lines: dict[str, _Lines], plan: _Plan, model: Model) -> None:
    shapes, materials = Definitions[_Shape]("area", model), _materials(lines["SHELLPROP"])
    for at, (name, *tokens) in _named(lines["AREA"]):
        shapes.define(name, model.place(at), _area_shape, tokens)
    for (name, storey), (at, options) in _options(lines["AREAASSIGN"], 2).items():
        outline, section = partial(plan.joints, shapes, name, storey), options.get("SECTION", "")
        if not options:
            model.skip(model.place(at), "an area is neither an opening nor given a section")
        is_drawn_null = name in shapes.sound and shapes.sound[name][0] == "area"
        model.add_surface(
            Part(name, at, storey, "", section, materials[section]),
            outline,
            is_opening=options.get("OPENING", "").upper() == "YES",
            is_load_panel=_is_null(section) or (not section and is_drawn_null),
        )
        if "SPRINGPROP" in options and not _is_null(options["SPRINGPROP"]):
            model.add_support(model.place(at), outline)


def _add_supports(lines: dict[str, _Lines], plan: _Plan, model: Model) -> None:
    springs = {key[0]: options for key, (_, options) in _options(lines["POINTSPRING"], 1).items()}
    for (name, storey), (at, options) in _options(lines["POINTASSIGN"], 2).items():
        with model.reading(model.place(at), "a support"):
            if _holds_up(options, springs):
                model.grounds.append([plan.joint(name, storey)])


def _holds_up(options: dict[str, str], springs: dict[str, dict[str, str]]) -> bool:
    """The springs that soil gives the side of a pile have no vertical stiffness."""
    if "UZ" in options.get("RESTRAINT", "").upper().split() or "LINKPROP" in options:
        return True
    if "SPRINGPROP" in options and not _is_null(name := options["SPRINGPROP"]):
        if name not in springs:
            raise InputError(f"spring {shown(name)} is not in the file")
        options = springs[name]
        if options.get("STIFFNESSOPTION", "USERDEFINED").upper() != "USERDEFINED":
            return True
    return "LINK" in options or number(options.get("UZ", "0")) > 0
