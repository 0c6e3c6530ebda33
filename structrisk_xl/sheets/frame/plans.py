"""The Plans sheet: each typical level, with its bays numbered and its members by target."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.bay_lists import level_range, runs_of
from structrisk_xl.frame.bay_outlines import Outline
from structrisk_xl.frame.graphs import distinct_rows
from structrisk_xl.frame.joints import TOUCH, headings, lengths
from structrisk_xl.frame.polygons import Shapes, across, inner_points, sides_of
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.frame.canvas import MAX_LINES, WIDTHS, Canvas, ChartData, Pen
from structrisk_xl.sheets.frame.scene import PENS, Scene, fixed_page
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.styles import GREY, INK

MAX_PLANS = 12
MAX_BAY_LABELS = 500
MAX_MEMBER_LABELS = 100
# Light, since LibreOffice fills a hollow mark.
KEY = Pen("Key element", "#E8B400", 1.5, shape="circle")
_EDGE = Pen("Edge of a bay or an opening", "#7F7F7F", 0.5, "dash")
_ROOM_FOR_BEAM_NAMES = 75
"""The least width of a bay, in pixels."""


def add_plans(book: Book, scene: Scene, data: ChartData) -> None:
    guide = (
        "Beams are lines, walls are double lines, and the columns beneath them are marks. "
        "Bays have their numbers in bold."
    )
    page = fixed_page(book, "Plans", "Plans", guide, WIDTHS)
    typical = typical_levels(scene)
    drawn = sorted(sorted(typical, key=len, reverse=True)[:MAX_PLANS])
    if left_out := sorted(level for levels in typical if levels not in drawn for level in levels):
        text = f"Only {MAX_PLANS} plans are drawn. The Bays sheet has the place of each bay on "
        page.paragraph(f"{text}{_level_list(scene, left_out)}.", "warning")
    for number, levels in enumerate(drawn):
        page.heading(f"Plan of {_level_list(scene, levels)}", new_page=number > 0)
        _plan(page, data, scene, levels)


def typical_levels(scene: Scene) -> list[list[int]]:
    """Levels with the same bays, the same parts open to the sky, and the same use."""
    bays, use = scene.model.geometry.bays, scene.frame.use
    is_roof = scene.model.collapse.spaces.open_area > 0
    alike: dict[bytes, list[int]] = defaultdict(list)
    for level in np.unique(bays.level).tolist():
        here = bays.level == level
        traits = [bays.number[here], is_roof[here]]
        if use is not None:
            traits += [use.levels.cc[level], use.levels.m[level]]
        alike[b"".join(each.tobytes() for each in traits)].append(level)
    return list(alike.values())


def edges_of(shapes: Shapes) -> Floats:
    """The sides of polygons, each once, as pairs of points."""
    ends = sides_of(shapes)[0]
    return np.asarray(ends[_unrepeated(ends)])


def _plan(page: Page, data: ChartData, scene: Scene, levels: list[int]) -> None:
    geometry = scene.model.geometry
    rows = scene.placed[np.isin(geometry.level[scene.model.member[scene.placed]], levels)]
    rows = rows[scene.frame.kind[rows] != "slab"]
    is_wall = scene.frame.kind[rows] == "wall"
    parts = rows[is_wall], rows[~is_wall]
    rows = np.concatenate([each[_unrepeated(scene.model.ends[each, :, :2])] for each in parts])
    bays = np.flatnonzero(geometry.bays.level == levels[0])
    _say_what_is_shown(page, len(levels), len(rows), len(bays))
    rows = rows[:MAX_LINES]
    ends, shapes = scene.model.ends[rows, :, :2], scene.model.bay_shapes[bays]
    extent = np.concatenate([ends, shapely.bounds(shapes).reshape(-1, 2, 2)])
    canvas = Canvas(page, data, "Target β per year", ("X (m)", "Y (m)"), extent)
    unframed = (geometry.bays.outline[bays] != Outline.BEAMS) | geometry.bays.has_slab[bays]
    canvas.lines(_EDGE, edges_of(shapes[unframed])[:MAX_LINES])
    is_mark, middle, band = lengths(ends) <= TOUCH, ends.mean(axis=1), scene.band[rows]
    bay_pixels = canvas.pixels_per_metre * float(np.sqrt(np.median(geometry.bays.area[bays])))
    size = int(np.clip(bay_pixels / 9, 3, 9))
    is_wall = scene.frame.kind[rows] == "wall"
    aside = (across(headings(ends)) * is_wall[:, None] * 4 / canvas.pixels_per_metre)[:, None]
    for number, pen in enumerate(PENS):
        chosen = ~is_mark & (band == number)
        canvas.lines(
            pen, np.concatenate([(ends + aside)[chosen], (ends - aside)[chosen & is_wall]])
        )
    for number, pen in enumerate(PENS):
        column_pen = replace(pen, name=f"Column, {pen.name}", width=0.75)
        canvas.marks(column_pen, middle[is_mark & (band == number)], size)
    canvas.marks(KEY, middle[scene.frame.key_element[rows]], int(1.7 * size), hollow=True)
    if len(bays) <= MAX_BAY_LABELS:
        inside = inner_points(shapes)
        numbers = [str(number) for number in geometry.bays.number[bays]]
        font = int(np.clip(bay_pixels / 5, 5, 11))
        canvas.labels(inside, numbers, "center", bold=True, size=font, color=INK)
    named = is_mark | is_wall | (bay_pixels >= _ROOM_FOR_BEAM_NAMES)
    if named.sum() <= MAX_MEMBER_LABELS:
        _name_members(canvas, scene, rows[named], is_mark[named])
    canvas.finish()


def _name_members(canvas: Canvas, scene: Scene, rows: Ints, is_mark: Bools) -> None:
    ends = scene.model.ends[rows, :, :2]
    wide, up = abs(ends[:, 1] - ends[:, 0]).T
    # A beam's name keeps clear of the mark at its middle, and a column's goes off at a corner.
    points = 0.7 * ends[:, 0] + 0.3 * ends[:, 1]
    points += is_mark[:, None] * np.array([4, 13]) / canvas.pixels_per_metre
    for place, chosen in (("above", ~is_mark & (wide > up)), ("right", is_mark | (wide <= up))):
        texts = [
            scene.label(row).replace(f" ({scene.frame.level[row]})", "") for row in rows[chosen]
        ]
        canvas.labels(points[chosen], texts, place, size=7, color=GREY)


def _say_what_is_shown(page: Page, levels: int, members: int, bays: int) -> None:
    remarks = {
        "Each place shows the member with the highest target on these levels.": levels > 1,
        f"Only {MAX_LINES:,} members are drawn: walls, then the highest targets.": members
        > MAX_LINES,
        "There are too many bays to number; the Bays sheet has their places.": (
            bays > MAX_BAY_LABELS
        ),
    }
    if any(remarks.values()):
        page.paragraph(" ".join(text for text, holds in remarks.items() if holds), "note")


def _unrepeated(ends: Floats) -> Ints:
    """The first of the lines at each place, in their own order."""
    place = np.column_stack([ends.mean(axis=1), abs(ends[:, 1] - ends[:, 0])]).round(2)
    rising = np.prod(ends[:, 1] - ends[:, 0], axis=1) > TOUCH
    return np.sort(distinct_rows(np.column_stack([place, rising]))[0])


def _level_list(scene: Scene, levels: list[int]) -> str:
    names = scene.model.names.shown
    return ", ".join(level_range(names[run[0]], names[run[-1]]) for run in runs_of(levels))
