"""The structural analysis view of an IFC file, read with the optional package ifcopenshell."""

import math
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial, wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.errors import InputError
from structrisk_xl.reading.formats.curves import as_points
from structrisk_xl.reading.formats.model import Model, Part, Point, Unreadable, check_count, number
from structrisk_xl.reading.units import Unit

REACH = 2.0
"""How far the end of an edge may stop short of the joint that it is connected to, in m."""
CORNER_REACH = 0.5
"""The same for the corner of a surface, which is offset by no more than its thickness."""

_HEADER = (
    "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
    "FILE_SCHEMA(('{}'));ENDSEC;"
)
_Entity: TypeAlias = Any
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _checked(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """In a damaged file any attribute may be missing, or be of another type."""

    @wraps(function)
    def checked(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        try:
            with np.errstate(all="ignore"):
                return function(*arguments, **keywords)
        except InputError:
            raise
        except (AssertionError, AttributeError, TypeError, ValueError, LookupError, RuntimeError):
            raise InputError("an entity that it needs is missing or damaged") from None

    return checked


def read(text: str, model: Model) -> None:
    if "END-ISO-10303-21" not in text[-1000:]:
        raise Unreadable("is cut short, or is no IFC file. Export it again")
    written = re.findall(r"(?i)IFCSTRUCTURAL(?:CURVE|SURFACE)MEMBER", text)
    if not written:
        raise Unreadable(
            "is a physical IFC model, whose members do not meet at joints. Export the structural "
            "analysis view (the analytical model) instead"
        )
    check_count(len(written), "members and surfaces")
    file, model.line_word = _open(text), "#"
    geometry = _Geometry(_unit(file, model))
    for storey in file.by_type("IfcBuildingStorey"):
        with model.reading(model.place(storey.id()), "a storey"):
            model.storeys.update(geometry.elevation(storey))
    for material in file.by_type("IfcMaterial"):
        with model.reading(model.place(material.id()), "a material"):
            model.material_types.update(_category(material))
    for member in sorted(file.by_type("IfcStructuralMember"), key=lambda each: each.id()):
        with model.reading(model.place(member.id()), "a member"):
            _add_member(member, geometry, model)
    numbers = set(map(int, re.findall(r"(?m)^[ \t]*#(\d{1,18})", text)))
    for lost in sorted(numbers - {entity.id() for entity in file}):
        model.skip(model.place(lost), "an entity is damaged or unknown, and was not read")
    for connection in file.by_type("IfcStructuralConnection"):
        with model.reading(model.place(connection.id()), "a support"):
            if _holds_up(connection):
                model.grounds.append(geometry.held(connection))


def _open(text: str) -> _Entity:
    try:
        import ifcopenshell
    except ImportError:
        raise Unreadable(
            'is an IFC model, which needs an extra package. Run: pip install "structrisk-xl[ifc]"'
        ) from None
    damaged = Unreadable("is damaged, or is no IFC2X3 or IFC4 file. Export it again")
    schema = re.search(r"FILE_SCHEMA[\s(]*'(IFC\w+)'", text)
    if not schema or not (data := re.search(r"\bDATA\s*;", text)):
        raise damaged
    try:
        # A damaged header can crash the library, and with it Python, so it gets a sound one.
        file = ifcopenshell.file.from_string(_HEADER.format(schema[1]) + text[data.start() :])
        file.by_type("IfcStructuralMember")
    except (ifcopenshell.Error, RuntimeError, OSError):
        raise damaged from None
    return file


def _unit(file: _Entity, model: Model) -> Unit:
    from ifcopenshell.util import unit

    try:
        stated = _checked(unit.get_project_unit)(file, "LENGTHUNIT")
        size = _checked(unit.calculate_unit_scale)(file) if stated else 0
    except InputError:
        size = 0
    if 1e-6 <= size <= 1e3:
        symbol = {1: "m", 0.01: "cm", 0.001: "mm", 0.3048: "ft", 0.0254: "in"}.get(round(size, 6))
        model.unit = Unit(symbol or f"{size:g} m", Fraction(size).limit_denominator(10**7))
    return model.use_unit("")


@_checked
def _category(material: _Entity) -> dict[str, str]:
    return {str(material.Name): str(getattr(material, "Category", "") or "")}


@_checked
def _add_member(member: _Entity, geometry: "_Geometry", model: Model) -> None:
    label = str(member.Name or f"#{member.id()}")
    section = material = ""
    with model.reading(model.place(member.id()), "a section"):
        section, material = _made_of(member)
    part = Part(label, member.id(), section=section, material=material)
    if member.is_a("IfcStructuralCurveMember"):
        model.add_member(part, partial(geometry.ends, member, model))
        return
    try:
        bounds = geometry.bounds(member)
    except InputError:
        bounds = [None]  # Reading its outline then gives the reason.
    for index, bound in enumerate(bounds):
        outline = partial(geometry.outline, member, bound, model)
        model.add_surface(part, outline, is_opening=index > 0)


@_checked
def _made_of(member: _Entity) -> tuple[str, str]:
    from ifcopenshell.util import element

    made_of = element.get_material(member, should_skip_usage=True)
    if made_of and made_of.is_a("IfcMaterialProfileSet"):
        first = made_of.MaterialProfiles[0]
        return str(first.Profile.ProfileName or ""), str(getattr(first.Material, "Name", ""))
    if made_of and made_of.is_a("IfcMaterialLayerSet"):
        made_of = max(made_of.MaterialLayers, key=lambda layer: layer.LayerThickness).Material
    return "", str(getattr(made_of, "Name", "") or "")


@_checked
def _holds_up(connection: _Entity) -> bool:
    """IFC4 has true or a stiffness. IFC2X3 has a stiffness, with -1 for a rigid support."""
    if (condition := connection.AppliedCondition) is None:
        return False
    stiffness = condition[3]
    return bool(getattr(stiffness, "wrappedValue", stiffness))


class _Geometry:
    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self._placements: dict[int, Floats] = {}
        self._mappings: dict[int, Floats] = {}

    @_checked
    def elevation(self, storey: _Entity) -> dict[str, float]:
        if storey.Name is None or storey.Elevation is None:
            return {}
        return {str(storey.Name): self.unit.convert(number(str(storey.Elevation)))}

    def _placed(self, product: _Entity, points: list[_Entity]) -> list[Point]:
        from ifcopenshell.util.placement import get_local_placement

        placement = product.ObjectPlacement
        if (key := placement.id() if placement else 0) not in self._placements:
            self._placements[key] = get_local_placement(placement)
        matrix = self._placements[key] @ self._mappings.get(product.id(), np.eye(4))
        points = [each.VertexGeometry if each.is_a("IfcVertex") else each for each in points]
        rows = [each.Coordinates for each in points]
        local = np.array([[*(*row, 0.0)[:3], 1.0] for row in rows], dtype=np.float64)
        placed = self.unit.convert((local @ matrix.T)[:, :3])
        if not (abs(placed) < 1e12).all():
            raise InputError("a coordinate is not a usable number")
        return as_points(placed)

    def _item(self, product: _Entity, kind: str) -> _Entity:
        from ifcopenshell.util.placement import get_mappeditem_transformation

        shapes = product.Representation.Representations
        items = []
        for item in (item for shape in shapes for item in shape.Items):
            is_mapped = item.is_a("IfcMappedItem")
            for each in item.MappingSource.MappedRepresentation.Items if is_mapped else [item]:
                if each.is_a(kind):
                    items.append(each)
                    if is_mapped:
                        self._mappings[product.id()] = get_mappeditem_transformation(item)
        if len(items) != 1:
            raise InputError(f"its shape is not one {kind}")
        return items[0]

    def _joints(self, member: _Entity) -> list[Point]:
        connected = (each.RelatedStructuralConnection for each in member.ConnectedBy)
        points = (each for each in connected if each.is_a("IfcStructuralPointConnection"))
        return [self.held(each)[0] for each in points]

    @_checked
    def held(self, connection: _Entity) -> list[Point]:
        if connection.is_a("IfcStructuralPointConnection"):
            return self._placed(connection, [self._item(connection, "IfcVertexPoint")])
        if connection.is_a("IfcStructuralCurveConnection"):
            return self._placed(connection, _vertices(self._item(connection, "IfcEdge")))
        return self._placed(connection, _corners(self.bounds(connection)[0]))

    @_checked
    def ends(self, member: _Entity, model: Model) -> list[Point]:
        """An edge stops at the face of a joint, so each end runs on to its point connection."""
        edge = self._item(member, "IfcEdge")
        if _is_curved(edge):
            model.skip(model.place(member.id()), "a curved member is taken as straight")
        first, last = self._placed(member, _vertices(edge))
        joints = self._joints(member)
        return [_joint_at(first, last, joints), _joint_at(last, first, joints)]

    @_checked
    def bounds(self, member: _Entity) -> list[_Entity]:
        """The outer bound comes first, and then the openings."""
        bounds = list(self._item(member, "IfcFace").Bounds)
        return sorted(bounds, key=lambda each: not each.is_a("IfcFaceOuterBound")) or [None]

    @_checked
    def outline(self, member: _Entity, bound: _Entity, model: Model) -> list[Point]:
        bound = bound or self.bounds(member)[0]
        if any(map(_is_curved, getattr(bound.Bound, "EdgeList", []))):
            model.skip(model.place(member.id()), "a curved edge is taken as straight")
        corners, joints = self._placed(member, _corners(bound)), self._joints(member)
        moved = [min(joints, key=partial(math.dist, each), default=each) for each in corners]
        # With a corner that has no joint of its own, the joints are those of a mesh.
        is_offset = len(set(moved)) == len(set(corners))
        is_offset &= max(map(math.dist, corners, moved)) <= CORNER_REACH
        return moved if is_offset else corners


def _joint_at(end: Point, other: Point, joints: list[Point]) -> Point:
    """A joint part of the way along a member, as at the root of an overhang, is not its end."""
    inward = np.subtract(other, end) / max(math.dist(other, end), 1e-9)
    beyond = [each for each in joints if np.subtract(each, end) @ inward <= 0.01]
    nearest = min(beyond, key=partial(math.dist, end), default=end)
    return nearest if math.dist(nearest, end) <= REACH else end


def _vertices(edge: _Entity) -> list[_Entity]:
    if edge.is_a("IfcOrientedEdge"):
        return _vertices(edge.EdgeElement)[:: 1 if edge.Orientation else -1]
    return [edge.EdgeStart, edge.EdgeEnd]


def _corners(bound: _Entity) -> list[_Entity]:
    loop = bound.Bound
    if loop.is_a("IfcPolyLoop"):
        return list(loop.Polygon)
    return [_vertices(edge)[0] for edge in loop.EdgeList]


def _is_curved(edge: _Entity) -> bool:
    curve = getattr(getattr(edge, "EdgeElement", edge), "EdgeGeometry", None)
    return not (curve is None or curve.is_a("IfcLine") or len(getattr(curve, "Points", "")) == 2)
