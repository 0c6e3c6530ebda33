"""The surfaces, openings, load panels and supports in a Structural Analysis Format workbook."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.formats.curves import arc, as_points, bezier, parabola
from structrisk_xl.reading.formats.model import (
    Definitions,
    Model,
    Part,
    Point,
    number,
    whole_number,
)
from structrisk_xl.reading.formats.records import Record, Tables

_OUTLINED = "structuralsurface(member|memberopening|memberregion|actiondistri.*)"
_LINES = "structuralcurve(member|memberrib|edge)"
_NODES_TAKEN = {"line": 1, "circular arc": 2, "parabolic arc": 2, "bezier": 3}


def read(tables: Tables, model: Model) -> None:
    shapes = _Shapes(tables, model)
    for each in tables("structuralmaterial"):
        model.material_types[each.text("name")] = each.text("type")
    for each in tables("structuralstorey"):
        with model.reading(each.place(model), "a storey"):
            model.storeys[each.text("name")] = each.length("heightlevel", model)
    for table in ("member", "memberopening", "actiondistri.*"):
        for each in tables(f"structuralsurface{table}"):
            model.add_surface(
                Part(
                    each.text("name"), each.line, material=each.text("material"), sheet=each.sheet
                ),
                partial(shapes.outline, each),
                is_opening=table == "memberopening",
                is_load_panel=table.startswith("action"),
            )
    for each in tables("structuralcurvemember(rib)?"):
        if len(_listed(each.text("nodes"))) > 2 and each.text("segments").casefold() != "line":
            with model.reading(each.place(model), "the shape of a member"):
                model.paths[each.text("name")] = shapes.path(each)
    _add_supports(tables, shapes, model)
    for each in tables("relconnectsrigidlink"):
        model.add_link(each.place(model), partial(shapes.link, each))
    for each in tables("relconnectsrigidmember"):
        model.skip(each.place(model), "a rigid connection is not taken to carry load")


def _listed(text: str) -> list[str]:
    return [item.strip() for item in text.split(";") if item.strip()]


class _Shapes:
    """The nodes, and the lines and outlines that are drawn through them."""

    def __init__(self, tables: Tables, model: Model) -> None:
        self.model, self.nodes = model, Definitions[Point]("node", model)
        for each in tables("structuralpointconnection"):
            self.nodes.define(each.text("name"), each.place(model), self._position, each)
        self.lines = {each.text("name"): each for each in tables(_LINES)}
        self.outlined = {each.text("name"): each for each in tables(_OUTLINED)}

    def _position(self, node: Record) -> Point:
        x, y, z = (node.length(f"coordinate{axis}", self.model) for axis in "xyz")
        return x, y, z

    def through(self, record: Record) -> list[Point]:
        return [self.nodes[name] for name in _listed(record.text("nodes"))]

    def link(self, record: Record) -> list[Point]:
        if len(ends := self.through(record)) != 2:
            raise InputError("it does not name two nodes")
        return ends

    def edges(self, record: Record) -> list[list[Point]]:
        nodes, kinds = self.through(record), _listed(record.text("edges").casefold())
        if kinds == ["circle by 3 points"] and len(nodes) == 3:
            return [arc(*nodes, whole=True)]
        if kinds == ["circle and point"] and len(nodes) == 2:
            return [_circle(nodes[0], nodes[1], self.model.vertical)]
        is_closed = len(nodes) > 1 and nodes[0] == nodes[-1]
        return _curves(nodes if is_closed else nodes + nodes[:1], kinds)

    def outline(self, record: Record) -> list[Point]:
        return [corner for edge in self.edges(record) for corner in edge[:-1]]

    def path(self, record: Record) -> list[Point]:
        nodes = self.through(record)
        if len(nodes) < 2:
            raise InputError("it does not name two nodes")
        curves = _curves(nodes, _listed(record.text("segments").casefold()))
        return nodes[:1] + [each for curve in curves for each in curve[1:]]


def _named(records: dict[str, Record], name: str) -> Record:
    if name not in records:
        raise InputError(f"{shown(name)} is not in the file")
    return records[name]


def _circle(centre: Point, on: Point, vertical: int) -> list[Point]:
    """Two points do not give a plane, so the circle must be level."""
    radius = np.subtract(on, centre)
    if abs(radius[vertical]) > 1e-6:
        raise InputError("its circle is not level, and two points do not give its plane")
    quarter, half = as_points(centre + np.array([np.cross(np.eye(3)[vertical], radius), -radius]))
    return arc(on, quarter, half, whole=True)


def _curves(nodes: list[Point], kinds: list[str]) -> list[list[Point]]:
    """The points along each edge. A spline takes the nodes that the other edges leave."""
    kinds = kinds or ["line"] * (len(nodes) - 1)
    spare = len(nodes) - 1 - sum(_NODES_TAKEN.get(kind, 0) for kind in kinds)
    others = [kind for kind in kinds if kind not in _NODES_TAKEN]
    if unknown := [kind for kind in others if not kind.startswith("spline")]:
        raise InputError(f"the edge {shown(unknown[0])} is not known")
    if spare < len(others) or (spare and len(others) != 1):
        raise InputError("its nodes do not match its edges")
    curves, start = [], 0
    for kind in kinds:
        end = start + _NODES_TAKEN.get(kind, spare)
        points, start = nodes[start : end + 1], end
        if kind == "bezier":
            points = bezier(points)
        elif kind.endswith(" arc"):
            points = (arc if kind == "circular arc" else parabola)(*points)
        curves.append(points)
    return curves


def _add_supports(tables: Tables, shapes: _Shapes, model: Model) -> None:
    for each in tables("structuralsurfaceconnection"):
        with model.reading(each.place(model), "a support"):
            held = _named(shapes.outlined, each.text("2dmemberregion", "2dmember"))
            model.grounds.append(shapes.outline(held))
    for each in tables("structural(pointsupport|curveconnection|edgeconnection)"):
        with model.reading(each.place(model), "a support"):
            if not _holds_up(each, "xyz"[model.vertical]):
                continue
            if node := each.text("node"):
                model.grounds.append([shapes.nodes[node]])
            else:
                held_part = _stretch(_supported_path(each, shapes), each, model)
                model.grounds += list(pairwise(held_part)) or [held_part]


def _holds_up(support: Record, axis: str) -> bool:
    how, stiffness = support.text(f"u{axis}").casefold(), support.text(f"stiffness{axis}")
    if how.startswith("flexible") and stiffness and number(stiffness) == 0:
        return False
    return how != "free" and "tension" not in how


def _supported_path(support: Record, shapes: _Shapes) -> list[Point]:
    if line := support.text("member", "memberrib", "internaledge"):
        return shapes.path(_named(shapes.lines, line))
    name = support.text("2dmemberopening", "2dmemberregion", "2dmember")
    edges, edge = shapes.edges(_named(shapes.outlined, name)), whole_number(support.text("edge"))
    if not 1 <= edge <= len(edges):
        raise InputError(f"{shown(name)} has no edge {edge}")
    return edges[edge - 1]


def _stretch(path: Sequence[Point], support: Record, model: Model) -> list[Point]:
    """The part of a path that a support holds, which may be one point."""
    points = np.array(path[::-1] if support.text("origin").casefold() == "from end" else path)
    along = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    keys = [key for key in ("positionx", "startpoint", "endpoint") if support.text(key)]
    if support.text("coordinatedefinition").casefold() == "relative":
        limits = [number(support.text(key)) * along[-1] for key in keys]
    else:
        limits = [support.length(key, model) for key in keys]
    first, last = min(limits, default=0), max(limits, default=along[-1])
    stations = np.unique(np.clip(along, first, last))
    return as_points(np.column_stack([np.interp(stations, along, axis) for axis in points.T]))
