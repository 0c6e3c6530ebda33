"""The joints, areas and supports in the database tables of SAP2000 and ETABS."""

import math
import re
from collections import defaultdict
from functools import partial

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.formats.model import Definitions, Model, Part, Point, number
from structrisk_xl.reading.formats.records import Record, Tables

FRAMES = "connectivity(frame|cable)"
_AREAS = "connectivityarea|(floor|wall|nullarea|area)objectconnectivity"
_RESTRAINTS = "jointrestraintassigns|jointassignsrestraints?"
_SPRINGS = "(joint|jt)springassigns.*|jointassignssprings?"
_AREA_NAME = ("area", "uniquename")
_JOINT_NAME = ("joint", "uniquename")
_CORNER = re.compile(r"(joint|uniquept)\d+")


def read(tables: Tables, model: Model) -> Definitions[Point]:
    """Everything but the line members. Returns the joints."""
    joints = _joints(tables, model)
    for each in tables("materialproperties(01)?general|matprop(01)?general"):
        model.material_types[each.text("material")] = each.text("type")
    _add_areas(tables, joints, model)
    _add_supports(tables, joints, model)
    _add_links(tables, joints, model)
    for each in tables("connectivitysolid"):
        model.skip(each.place(model), "a solid element was not read")
    for each in tables(FRAMES):
        if each.text("iscurved").casefold() == "yes":
            model.skip(each.place(model), "a curved member is taken as straight")
    return joints


def ends_of(record: Record) -> list[str]:
    return [record.text("jointi", "uniquepti"), record.text("jointj", "uniqueptj")]


def _joints(tables: Tables, model: Model) -> Definitions[Point]:
    systems = {each.text("name").upper(): each for each in tables("coordinatesystems")}
    joints = Definitions[Point]("joint", model)
    for each in tables("jointcoordinates|pointobjectconnectivity"):
        name = each.text(*_JOINT_NAME)
        joints.define(name, each.place(model), _position, each, systems, model)
        if (storey := each.text("story")) and name in joints.sound:
            height = joints.sound[name][2]
            if each.text("dzbelow") in ("", "0"):
                model.storeys[storey] = max(height, model.storeys.get(storey, height))
    return joints


def _position(joint: Record, systems: dict[str, Record], model: Model) -> Point:
    length = partial(joint.length, model=model)
    if joint.text("globalz"):
        return length("globalx"), length("globaly"), length("globalz")
    x, kind = length("xorr" if "xorr" in joint.texts else "x"), joint.text("coordtype")
    if kind.casefold() == "cylindrical":
        x, y = _rotated(x, 0.0, number(joint.text("t")))
    elif kind.casefold() in ("", "cartesian"):
        y = length("y")
    else:
        raise InputError(f"its coordinates are of the type {shown(kind)}")
    if (name := joint.text("coordsys").upper()) in ("", "GLOBAL"):
        return x, y, length("z")
    system = systems.get(name)
    if not system or number(system.text("aboutx") or "0") or number(system.text("abouty") or "0"):
        raise InputError(f"its coordinate system {shown(name)} is tilted, or is not in the file")
    x, y = _rotated(x, y, number(system.text("aboutz") or "0"))
    x0, y0, z0 = (system.length(axis, model) for axis in "xyz")
    return x0 + x, y0 + y, z0 + length("z")


def _rotated(x: float, y: float, degrees: float) -> tuple[float, float]:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return x * cos - y * sin, x * sin + y * cos


def _outlines(tables: Tables) -> list[tuple[Record, list[str]]]:
    """An area with more than four corners goes on in the rows below its first."""
    areas: list[tuple[Record, list[str]]] = []
    for each in tables(_AREAS):
        corners = [text for key, text in each.texts.items() if text and _CORNER.fullmatch(key)]
        first, earlier = areas[-1] if areas else (None, [])
        if first and each.text(*_AREA_NAME) in ("", first.text(*_AREA_NAME)) and corners != earlier:
            earlier += corners
        else:
            areas.append((each, corners))
    return areas


def _corners(area: Record, names: list[str], joints: Definitions[Point]) -> list[Point]:
    if (count := area.text("numjoints")) and number(count) != len(names):
        raise InputError(f"it names {len(names)} of its {count} joints")
    return [joints[name] for name in names]


def _add_areas(tables: Tables, joints: Definitions[Point], model: Model) -> None:
    assigned = defaultdict[str, dict[str, str]](dict)
    for each in tables("areasectionassigns|areaassigns(summary|sect.*|openings?)"):
        assigned[each.text(*_AREA_NAME)].update(item for item in each.texts.items() if item[1])
    materials = {
        each.text("section", "name"): each.text("material", "slabmaterial")
        for each in tables("areasectionprop(erties|.*summary)|(slab|wall|deck)prop.*")
    }
    sprung = {each.text(*_AREA_NAME) for each in tables("areaspringassigns|areaassigns.*springs?")}
    for area, names in _outlines(tables):
        name = area.text(*_AREA_NAME)
        about = Record(assigned[name], area.line, area.sheet, {})
        section, label = about.text("section", "sectionproperty", "sectprop"), name
        if storey := area.text("story"):
            label = area.text("floorbay", "wallbay", "nullareabay", "label") or name
        material = _overwritten(about) or materials.get(section, "")
        outline = partial(_corners, area, names, joints)
        words = {section.casefold(), about.text("propertytype", "proptype").casefold()}
        model.add_surface(
            Part(label, area.line, storey, "", section, material, area.sheet),
            outline,
            is_opening="opening" in words or about.text("opening").casefold() == "yes",
            is_load_panel="none" in words or area.sheet.casefold().startswith("null"),
        )
        if name in sprung:
            model.add_support(area.place(model), outline)


def _overwritten(assignment: Record) -> str:
    """The material that an object has in place of its section's, if any."""
    material = assignment.text("matprop")
    return "" if material.casefold() == "default" else material


def add_frames(tables: Tables, joints: Definitions[Point], model: Model) -> None:
    assigned = {each.text("frame"): each for each in tables("framesectionassigns")}
    materials = {
        each.text("sectionname"): each.text("material")
        for each in tables("framesectionproperties01general")
    }
    for each in tables(FRAMES):
        name = each.text("frame", "cable")
        about = assigned.get(each.text("frame"), each)
        section = about.text("analsect")
        if section.casefold() == "none":
            model.leave_out("null lines")
            continue
        material = _overwritten(about) or materials.get(section, "")
        part = Part(name, each.line, section=section, material=material)
        model.add_member(part, joints.all_of(ends_of(each)))


def _add_supports(tables: Tables, joints: Definitions[Point], model: Model) -> None:
    vertical = (f"u{model.vertical + 1}", f"u{'xyz'[model.vertical]}")
    for each in tables(_RESTRAINTS):
        with model.reading(each.place(model), "a support"):
            if (held := each.text(*vertical).casefold()) not in ("yes", "no"):
                raise InputError("it does not say whether the joint is held vertically")
            if held == "yes":
                model.grounds.append([joints[each.text(*_JOINT_NAME)]])
    named = {
        each.text("name"): each
        for each in tables("(point)?springprop(s|erty.*)?point|pointspring.*")
    }
    for each in tables(_SPRINGS):
        with model.reading(each.place(model), "a spring"):
            spring = named.get(each.text("springprop", "springproperty", "spring"), each)
            if number(spring.text(*vertical, f"stiffness{vertical[1]}")) > 0:
                model.grounds.append([joints[each.text(*_JOINT_NAME)]])
    if sprung := {each.text("frame") for each in tables("framespringassigns")}:
        for each in tables(FRAMES):
            if each.text("frame") in sprung:
                model.add_support(each.place(model), joints.all_of(ends_of(each)))


def _add_links(tables: Tables, joints: Definitions[Point], model: Model) -> None:
    for each in tables("connectivitylink|linkobjectconnectivity"):
        one, other = ends_of(each)
        if other in ("", one):
            model.add_support(each.place(model), joints.all_of([one]))
        else:
            model.add_link(each.place(model), joints.all_of([one, other]))
    first: dict[str, str] = {}
    for each in tables("jointconstraintassigns"):
        joint, constraint = each.text("joint"), each.text("constraint")
        if each.text("type").casefold() in ("body", "equal", "local"):
            ends = [first.setdefault(constraint, joint), joint]
            model.add_link(each.place(model), joints.all_of(ends))
