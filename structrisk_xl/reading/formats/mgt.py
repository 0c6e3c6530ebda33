"""The text files of midas Gen and Civil, .mgt and .mct: starred commands, with rows under them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile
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

_Rows: TypeAlias = dict[str, list[tuple[int, list[str]]]]
"""For each command, the line and the cells of each row. Missing cells are blank."""

_GEOMETRY = ("UNIT", "NODE", "ELEMENT", "CONSTRAINT", "SPRING")
_LINES = ("BEAM", "TRUSS", "TENSTR", "COMPTR")
_SURFACES = ("PLATE", "WALL", "PLSTRS")
_MATERIALS = {"CONC": "concrete", "SRC": "composite"}
_CELLS = 12


def read(text: str, model: Model) -> None:
    nodes = Definitions[Point]("node", model)
    rows: _Rows = defaultdict(list)
    for command, at, cells in _rows(text, model):
        place = model.place(at)
        if command == "UNIT":
            model.use_unit(cells[1])
        elif command == "NODE":
            nodes.define(cells[0], place, point, cells[1:], model.use_unit(""))
        elif command == "STORY" and cells[0].upper().startswith("NAME="):
            with model.reading(place, "a storey"):
                model.storeys[cells[0][5:].strip()] = model.use_unit("").convert(number(cells[1]))
        elif command in ("SURFACE-SPRING", "GSPRING"):
            model.skip(place, f"a support under *{command} was not read")
        elif command == "FLOORLOAD":
            model.skip(place, "the outline of a floor load was not read as a floor")
        else:
            rows[command].append((at, cells))
    _add_elements(rows, nodes, model)
    _add_supports(rows, nodes, model)
    _add_links(rows, nodes, model)


def _rows(text: str, model: Model) -> Iterator[tuple[str, int, list[str]]]:
    """A semicolon starts a comment, and a backslash at the end of a line carries it on."""
    command, at = "", 0
    parts: list[str] = []
    for at, whole in enumerate(text.split("\n"), start=1):
        line = whole.partition(";")[0].strip()
        if line.startswith("*"):
            command, parts = line[1:].partition(",")[0].strip().upper(), []
            if command == "ENDDATA":
                return
            if any(full != command and full.startswith(command) for full in _GEOMETRY):
                model.skip(model.place(at), "a command is cut short, so its rows were not read")
        elif line.endswith("\\"):
            parts.append(line[:-1])
        elif line:
            cells = [cell.strip() for cell in " ".join([*parts, line]).split(",")]
            yield command, at - len(parts), cells + [""] * (_CELLS - len(cells))
            parts = []
    model.cut_short(at, "*ENDDATA")


def _add_elements(rows: _Rows, nodes: Definitions[Point], model: Model) -> None:
    materials, sections = dict[str, str](), dict[str, str]()
    for _, (key, kind, name, *_) in rows["MATERIAL"]:
        materials.setdefault(key, name)
        model.material_types[name] = _MATERIALS.get(kind.upper(), kind)
    for _, (key, kind, name, *_) in rows["SECTION"]:
        if kind[:1].isalpha():  # The further lines of a section hold only numbers.
            sections.setdefault(key.removeprefix("SECT=").strip(), name)
    for at, (name, kind, material, section, *corners) in rows["ELEMENT"]:
        made_of = materials.get(material, "")
        if kind.upper() in _SURFACES:
            names = corners[: 3 if corners[3] == "0" else 4]
            model.add_surface(Part(name, at, material=made_of), nodes.all_of(names))
        elif kind.upper() in _LINES or not corners[1]:
            part = Part(name, at, section=sections.get(section, ""), material=made_of)
            model.add_member(part, nodes.all_of(corners[:2]))
        else:
            model.skip(model.place(at), f"an element of the type {shown(kind)} was not read")


def _listed(text: str, nodes: Definitions[Point]) -> list[str]:
    """The nodes in a list such as "1 4to12by2". A range holds only those that exist."""
    names = []
    for item in text.split():
        if span := re.fullmatch(r"(\d+)to(\d+)(?:by([1-9]\d*))?", item, re.IGNORECASE):
            first, last, step = map(whole_number, span.groups("1"))
            numbers = range(first, last + 1, step)
            check_count(len(numbers), "nodes in one list")
            names += [name for name in map(str, numbers) if name in nodes.sound]
        else:
            names.append(item)
    return names


def _holds_up(cells: list[str], axis: int) -> bool:
    """Of a row of *CONSTRAINT, with a digit for each freedom, or of *SPRING."""
    kind = cells[1].upper()
    if re.fullmatch("[01]{6,7}", kind):
        return kind[axis] == "1"
    if kind == "LINEAR" and cells[2].upper() in ("YES", "NO"):
        return cells[2 + axis].upper() == "YES" or number(cells[8 + axis]) > 0
    if kind == "LINEAR":
        return number(cells[2 + axis]) > 0
    if kind == "COMP" and (direction := whole_number(cells[2])) <= 6:
        return number(cells[3 + axis]) != 0 if direction == 6 else direction // 2 == axis
    raise InputError(f"its kind, {shown(cells[1])}, is not known")


def _add_supports(rows: _Rows, nodes: Definitions[Point], model: Model) -> None:
    for at, cells in rows["CONSTRAINT"] + rows["SPRING"]:
        with model.reading(model.place(at), "a support"):
            if _holds_up(cells, model.vertical):
                for name in _listed(cells[0], nodes):
                    model.add_support(model.place(at), nodes.all_of([name]))


def _add_links(rows: _Rows, nodes: Definitions[Point], model: Model) -> None:
    """Later versions put a number of the link's own before its nodes."""
    for at, cells in rows["ELASTICLINK"] + rows["NL-LINK"]:
        ends = ["", "", *takewhile(str.isdecimal, cells[:3])][-2:]
        model.add_link(model.place(at), nodes.all_of(ends))
    for at, cells in rows["RIGIDLINK"]:
        master, freedoms, others = cells[0 if re.fullmatch("[01]{6}", cells[1]) else 1 :][:3]
        with model.reading(model.place(at), "a link"):
            if freedoms[model.vertical :].startswith("1"):
                for other in _listed(others, nodes):
                    model.add_link(model.place(at), nodes.all_of([master, other]))
