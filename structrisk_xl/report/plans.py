"""A plan of each level. The drawing is SVG with no text in it; its labels go beside it as data."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Floats, Ints
from structrisk_xl.frame.bay_lists import level_range, runs_of
from structrisk_xl.report import blocks
from structrisk_xl.report.blocks import PAGE_WIDTH, Block, Column
from structrisk_xl.report.case import VERDICT_PENS, Case, Standing
from structrisk_xl.sheets.frame.canvas import Pen
from structrisk_xl.sheets.frame.scene import PENS, Scene

MAX_PLANS = 40
_TALLEST, _MARGIN, _LINE = 270.0, 16.0, 10.0
_FLOOR, _FALLEN, _EDGE = "#ECEFF1", "#EBC3A1", "#C4C9CD"
_DASHES = {"square_dot": "1.5 1.5", "dash": "7 2.5"}
_CORNERS = {"circle": (12, 0), "triangle": (3, -90), "square": (4, 45), "diamond": (4, 0)}


def plans(case: Case) -> Iterator[Block]:
    scene = case.scene
    if scene is None or not len(scene.model.names.height):
        return
    drawing = _Drawing(case, scene)
    alike: dict[_Plan, list[int]] = {}
    for level in range(len(scene.model.names.height)):
        alike.setdefault(drawing.plan(level), []).append(level)
    kept = set(sorted(alike, key=lambda plan: -plan.failing)[:MAX_PLANS])
    yield blocks.heading("Plans", new_page=True)
    yield blocks.paragraph(
        "Each plan shows a level's floor, with the columns and walls beneath it. "
        + ("Y runs to the right and X down" if drawing.turned else "X runs to the right and Y up")
        + ". The grey numbers are the bays that the working counts."
        + " No member has a verdict, so they are drawn by their target." * (not case.has_verdicts)
        + f" Only {MAX_PLANS} of the {len(alike)} different plans are drawn, those with the most "
        "members that need action: the viewer has all." * (len(alike) > MAX_PLANS)
    )
    names = scene.model.names.shown
    for plan, levels in alike.items():
        if plan in kept:
            title = _levels(names, levels)
            yield {
                "kind": "plan",
                "title": blocks.printable(title[0].upper() + title[1:], 400),
                "svg": plan.svg,
                "height": drawing.height,
                "labels": plan.labels,
                "legend": plan.legend,
            }
    yield blocks.heading("The area of each bay", 3)
    yield blocks.table([Column("Area, m²", 50, True), Column("Bays")], _bay_areas(scene))


def _bay_areas(scene: Scene) -> list[tuple[str, str]]:
    """A bay has one number on every level, but an opening may change its area on some."""
    bays, names = scene.model.geometry.bays, scene.model.names.shown
    levels: dict[int, dict[str, list[int]]] = {}
    for bay in np.flatnonzero(bays.is_floor):
        areas = levels.setdefault(int(bays.number[bay]), {})
        areas.setdefault(f"{bays.area[bay]:,.2f}", []).append(int(bays.level[bay]))
    alike: dict[str, list[str]] = {}
    for number, areas in sorted(levels.items()):
        for area, these in areas.items():
            where = f" ({_levels(names, these)})" * (len(areas) > 1)
            alike.setdefault(area, []).append(f"{number}{where}")
    return [(area, ", ".join(numbers)) for area, numbers in alike.items()]


def _levels(names: list[str], levels: list[int]) -> str:
    return ", ".join(level_range(names[run[0]], names[run[-1]]) for run in runs_of(levels))


@dataclass(frozen=True)
class _Plan:
    svg: str
    labels: tuple[tuple[float, float, str, bool], ...]
    """The centre, the text, and whether it names a member."""
    legend: tuple[tuple[str, str], ...]
    failing: int


class _Drawing:
    """Every level has the same scale and place."""

    def __init__(self, case: Case, scene: Scene) -> None:
        self._case, self._scene, model = case, scene, scene.model
        self._pens = VERDICT_PENS if case.has_verdicts else PENS
        self._pen = case.standing if case.has_verdicts else scene.band
        self._level = np.maximum(model.by_row(model.geometry.level, 0), 0)
        points = np.concatenate(
            [
                model.ends[scene.placed, :, :2].reshape(-1, 2),
                shapely.get_coordinates(model.bay_shapes),
            ]
        )
        low, high = points.min(axis=0), points.max(axis=0)
        size = np.maximum(high - low, 1)
        self.turned = bool(size[1] > 1.3 * size[0])
        size = size[::-1] if self.turned else size
        self._scale = min((PAGE_WIDTH - 2 * _MARGIN) / size[0], (_TALLEST - 2 * _MARGIN) / size[1])
        self._middle, self.height = (low + high) / 2, size[1] * self._scale + 2 * _MARGIN
        self._ends = self._on_page(model.ends[:, :, :2])
        self._bays = shapely.transform(model.bay_shapes, self._on_page)
        _, first, shape = np.unique(
            shapely.to_wkb(model.bay_shapes), return_index=True, return_inverse=True
        )
        radii = shapely.maximum_inscribed_circle(model.bay_shapes[first], 1 / self._scale)[shape]
        self._centres = self._on_page(shapely.get_coordinates(shapely.get_point(radii, 0)))
        self._has_room = shapely.length(radii) * self._scale > 4

    def _on_page(self, points: Floats) -> Floats:
        centre = (PAGE_WIDTH / 2, self.height / 2)
        offsets = (points - self._middle) * self._scale
        return np.asarray(
            (offsets[..., ::-1] if self.turned else offsets * (1, -1)) + centre
        ).round(1)

    def plan(self, level: int) -> _Plan:
        scene, bays = self._scene, self._scene.model.geometry.bays
        here = np.flatnonzero((bays.level == level) & bays.is_floor)
        rows = np.sort(scene.placed[self._level[scene.placed] == level])
        weak = scene.model.member[rows[self._case.standing[rows] >= Standing.EXPLOSION]]
        falls = np.isin(here, scene.model.collapse.fallen[weak].indices)
        parts, legend = [], []
        for fallen, colour, label in (
            (False, _FLOOR, "Floor"),
            (True, _FALLEN, "Falls with one that needs action"),
        ):
            if len(chosen := here[falls == fallen]):
                parts.append(_area(_outlines(self._bays[chosen]), colour))
                legend.append((_svg([_area("M1 1H27V11H1Z", colour)], 28, 12), label))
        for number in np.unique(self._pen[rows]):
            pen, chosen = self._pens[number], rows[self._pen[rows] == number]
            parts += self._members(pen, chosen)
            sample = [_stroke(pen, ["M0 6H16"]), _marks(pen, [(22, 6)])]
            legend.append((_svg(sample, 28, 12), pen.name))
        failing = rows[self._case.standing[rows] >= Standing.ERROR]
        length = _round_length(80 / self._scale)
        bar = [f"M2 {self.height - 6:.1f}v4h{length * self._scale:.1f}v-4"]
        parts.append(_stroke(Pen("", "#000000", 0.6), bar))
        labels = self._labels(failing, here, f"{length:g} m", length * self._scale)
        return _Plan(_svg(parts, PAGE_WIDTH, self.height), labels, tuple(legend), len(failing))

    def _members(self, pen: Pen, rows: Ints) -> list[str]:
        """A slab panel has a mark only if something is amiss with it."""
        kind, ends = self._scene.frame.kind[rows], self._ends[rows]
        upright = (abs(ends[:, 0] - ends[:, 1]).max(axis=1) < 2) & (kind != "slab")
        amiss = (kind == "slab") & (self._case.standing[rows] >= Standing.ERROR)
        lines, walls = (
            sorted({f"M{a} {b}L{c} {d}" for (a, b), (c, d) in ends[chosen].tolist()})
            for chosen in (~upright & (kind != "slab") & (kind != "wall"), kind == "wall")
        )
        points = sorted(set(map(tuple, ends[upright | amiss, 1].tolist())))
        return [
            _stroke(Pen("", pen.colour, pen.width + 2.5, pen.dash), walls),
            _stroke(Pen("", "#FFFFFF", 1), walls),
            _stroke(pen, lines),
            _marks(pen, points),
        ]

    def _labels(
        self, failing: Ints, bays: Ints, scale: str, bar: float
    ) -> tuple[tuple[float, float, str, bool], ...]:
        """Names first, the worst first, and then bay numbers: each where it covers no other."""
        urgency = np.nan_to_num(self._case.numbers("urgency")[failing])
        wanted = [(bar + 20, self.height - 5, scale, False)]
        for row in failing[np.argsort(-urgency, kind="stable")]:
            (x, y), name = self._ends[row].mean(axis=0), self._scene.label(row)
            level = self._scene.frame.level[row]
            text = blocks.printable(name.removesuffix(f" ({level})"))[:24]
            half = len(text) * blocks.LETTER / 2
            wanted.append((min(max(x, half), PAGE_WIDTH - half), y - 14, text, True))
        numbers = self._scene.model.geometry.bays.number
        for bay in bays[self._has_room[bays]]:
            x, y = self._centres[bay]
            wanted.append((x, y, str(numbers[bay]), False))
        placed, boxes = [], np.empty((0, 3))
        for x, y, text, is_name in wanted:
            half = len(text) * blocks.LETTER / 2
            if not (
                (abs(boxes[:, 0] - x) < boxes[:, 2] + half) & (abs(boxes[:, 1] - y) < _LINE)
            ).any():
                placed.append((round(float(x), 1), round(float(y), 1), text, is_name))
                boxes = np.vstack([boxes, (x, y, half)])
        return tuple(placed)


def _round_length(most: float) -> float:
    """
    >>> _round_length(7.3), _round_length(24)
    (5.0, 20.0)
    """
    power = 10.0 ** math.floor(math.log10(most))
    return max(each * power for each in (1, 2, 5) if each * power <= most)


def _svg(parts: Iterable[str], width: float, height: float) -> str:
    size = f'width="{width:.1f}" height="{height:.1f}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(parts)}</svg>'


def _outlines(shapes: Floats) -> str:
    rings = shapely.get_rings(shapely.get_parts(shapes))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    moves = np.where(np.diff(ring, prepend=-1), "M", "L")
    return "".join(f"{move}{x} {y}" for move, (x, y) in zip(moves, points.tolist(), strict=True))


def _area(path: str, colour: str) -> str:
    edge = f'stroke="{_EDGE}" stroke-width="0.4"'
    return f'<path d="{path}" fill="{colour}" fill-rule="evenodd" {edge}/>'


def _stroke(pen: Pen, paths: list[str]) -> str:
    dash = f' stroke-dasharray="{_DASHES[pen.dash]}"' if pen.dash in _DASHES else ""
    look = f'fill="none" stroke="{pen.colour}" stroke-width="{pen.width}"{dash}'
    return f'<path d="{"".join(paths)}" {look}/>' * bool(paths)


def _marks(pen: Pen, points: Iterable[tuple[float, ...]]) -> str:
    radius, edge = 1.5 + 1.4 * pen.width, "#000000" if pen.width >= 2.5 else "#FFFFFF"
    if pen.shape == "x":
        return _stroke(
            Pen("", pen.colour, pen.width),
            [f"M{x - 2.5:.1f} {y - 2.5:.1f}l5 5m0 -5l-5 5" for x, y in points],
        )
    count, turn = _CORNERS.get(pen.shape, (10, -90))
    angles = np.radians(turn + np.arange(count) * 360 / count)
    reach = radius * np.where((pen.shape == "star") & (np.arange(count) % 2), 0.5, 1)
    corners = np.column_stack([np.cos(angles), np.sin(angles)]) * reach[:, None]
    sides = "".join(f"l{x:.2f} {y:.2f}" for x, y in np.diff(corners, axis=0))
    path = "".join(f"M{x + corners[0, 0]:.1f} {y + corners[0, 1]:.1f}{sides}Z" for x, y in points)
    return f'<path d="{path}" fill="{pen.colour}" stroke="{edge}" stroke-width="0.7"/>' * bool(path)
