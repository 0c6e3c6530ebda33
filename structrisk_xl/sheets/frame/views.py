"""The Frame and Collapse sheets: the whole frame by target, and what falls with one member."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from structrisk_xl.arrays import Floats, Ints
from structrisk_xl.frame.polygons import Shapes, inner_points
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.frame.canvas import MAX_LINES, WIDTHS, Canvas, ChartData, Pen
from structrisk_xl.sheets.frame.lists import RULE, cut
from structrisk_xl.sheets.frame.plans import KEY, edges_of, typical_levels
from structrisk_xl.sheets.frame.scene import PENS, Scene, fixed_page
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.styles import INK, RED

MAX_VIEW = 1_500
"""Members in a view, where they overlap far more than in a plan."""
_MAX_BAY_LABELS = 60
# Odd angles, so that the columns of a square grid do not hide each other.
_TURN, _TILT = np.radians(-28), np.radians(17)
_PROJECTION = np.array(
    [
        [np.cos(_TURN), np.sin(_TURN) * np.sin(_TILT)],
        [-np.sin(_TURN), np.cos(_TURN) * np.sin(_TILT)],
        [0, np.cos(_TILT)],
    ]
)
_AXES = ("Across the view (m)", "Up the view (m)")
_DIRECTION = "X runs down to the right, and Y up to the right."
_OUTLINE = Pen("Outline of a level", "#BFBFBF", 0.5)
_STANDS = Pen("Stands", "#BFBFBF", 0.5)
_BAY = Pen("Edge of a bay that falls", INK, 0.75, "dash")
_FALLS = Pen("Falls with it", RED, 2.0)
_FAILS = Pen("Fails", "#000000", 4.5)


def add_view(book: Book, scene: Scene, data: ChartData) -> None:
    page = fixed_page(book, "Frame", "View of the frame", _DIRECTION, WIDTHS)
    ends, rows = scene.lines
    partial = len(rows) > MAX_VIEW
    outlines = _seen(_outlines(scene))
    ends = _seen(ends - scene.model.geometry.origin)
    extent = np.concatenate([ends, outlines])
    ends, rows = ends[:MAX_VIEW], rows[:MAX_VIEW]
    if partial:
        drawn = len(np.unique(rows))
        page.paragraph(f"Only the {drawn:,} members with the highest targets are drawn.", "note")
    canvas = Canvas(page, data, "Target β per year", _AXES, extent)
    if partial or scene.model.geometry.bays.has_slab.any():
        canvas.lines(_OUTLINE, outlines)
    thinner = 1 if len(rows) < 500 else 0.5
    for number, pen in enumerate(PENS):
        canvas.lines(replace(pen, width=pen.width * thinner), ends[scene.band[rows] == number])
    key = np.unique(rows[scene.frame.key_element[rows]])
    middles = _seen(scene.model.ends[key].mean(axis=1) - scene.model.geometry.origin)
    canvas.marks(KEY, middles, int(8 * thinner), hollow=True)
    canvas.finish()


def add_collapses(book: Book, scene: Scene, data: ChartData, rows: Sequence[int]) -> None:
    guide = f"To draw another member, give assess the option --draw MEMBER. {RULE}"
    page = fixed_page(book, "Collapse", "What falls with a member", guide, WIDTHS)
    for number, row in enumerate(rows):
        title = f"{scene.label(row)}: {scene.frame.kind[row]}, level {scene.frame.level[row]}"
        page.heading(title, new_page=number > 0)
        _working(page, scene, row)
        _collapse(page, data, scene, row)


def _working(page: Page, scene: Scene, row: int) -> None:
    (fallen, occupied), (beneath, on_top) = scene.bay_lists, scene.areas
    lines = {
        "Levels and bays that fall": f"{beneath[row]:,.2f} m², from {cut(fallen[[row]])[0]}",
        "Of those, counted once more": f"{on_top[row]:,.2f} m², from {cut(occupied[[row]])[0]}",
        "Acol from the frame": f"{scene.frame.acol[row]:,.2f} m²",
    }
    if wall := np.flatnonzero(
        scene.model.geometry.wall_members == scene.model.member[row]
    ).tolist():
        lines["Length of wall that fails"] = f"{scene.model.collapse.failing[wall[0]]:.2f} m"
    if abs(scene.acol[row] - scene.frame.acol[row]) > 1e-9:
        lines["Acol typed instead"] = f"{scene.acol[row]:,.2f} m²"
    if scene.frame.note[row]:
        lines["Notes"] = scene.frame.note[row]
    for label, text in lines.items():
        page.write(page.row, 0, label, bold=True)
        page.span(page.row, text.removesuffix(", from "), "result", 1, text_wrap=True)
        page.row += 1


def _collapse(page: Page, data: ChartData, scene: Scene, row: int) -> None:
    model, geometry = scene.model, scene.model.geometry
    lines, rows = scene.lines[0] - geometry.origin, scene.lines[1]
    falls, middle = np.isin(rows, model.rows_falling_with(row)), model.ends[row].mean(axis=0)
    distance = np.linalg.norm((scene.lines[0].mean(axis=1) - middle)[:, :2], axis=1)
    nearest = np.lexsort((distance, ~falls))[:MAX_VIEW]
    if len(lines) > MAX_VIEW:
        page.paragraph("Only the nearest members are drawn.", "note")
    bays = model.bays_falling_with(row)
    edges = _at_their_levels(scene, geometry.bays.shapes[bays], geometry.bays.level[bays])
    own = lines[rows == row]
    if (panel := model.bay_of_row[[row]])[0] >= 0:
        own = _at_their_levels(scene, geometry.bays.shapes[panel], geometry.bays.level[panel])
    extent = _seen(np.concatenate([lines[nearest], edges, own]))
    canvas = Canvas(page, data, f"What falls with {scene.label(row)}", _AXES, extent)
    canvas.lines(_STANDS, _seen(lines[nearest[~falls[nearest]]]))
    canvas.lines(_BAY, _seen(edges))
    canvas.lines(_FALLS, _seen(lines[nearest[falls[nearest] & (rows[nearest] != row)]]))
    canvas.lines(_FAILS, _seen(own))
    if len(bays) <= _MAX_BAY_LABELS:
        inside = inner_points(geometry.bays.shapes[bays])
        points = np.column_stack([inside, geometry.levels.height[geometry.bays.level[bays]]])
        numbers = [str(number) for number in geometry.bays.number[bays]]
        canvas.labels(_seen(points), numbers, "center", bold=True, size=8, color=INK)
    canvas.finish()


def _outlines(scene: Scene) -> Floats:
    bays = scene.model.geometry.bays
    shapes, level = [], []
    for levels in typical_levels(scene):
        whole = shapely.simplify(shapely.union_all(bays.shapes[bays.level == levels[0]]), 0.2)
        for part in shapely.get_parts(whole):
            shapes += [part] * len(levels)
            level += levels
    return _at_their_levels(scene, np.array(shapes, object), np.array(level, np.intp))


def _at_their_levels(scene: Scene, shapes: Shapes, level: Ints) -> Floats:
    """The sides of shapes in plan, as lines in space."""
    lines = [np.empty((0, 2, 3))]
    for each in np.unique(level):
        edges = edges_of(shapes[level == each])
        height = np.full((len(edges), 2, 1), scene.model.geometry.levels.height[each])
        lines.append(np.concatenate([edges, height], axis=2))
    return np.concatenate(lines)[:MAX_LINES]


def _seen(points: Floats) -> Floats:
    return np.asarray(points @ _PROJECTION)
