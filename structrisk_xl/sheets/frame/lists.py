"""The Areas and Bays sheets: what is counted for each member, and the bays to add up."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from structrisk_xl.arrays import Objects
from structrisk_xl.frame.bay_outlines import Outline
from structrisk_xl.frame.level_names import BASE
from structrisk_xl.frame.polygons import inner_points
from structrisk_xl.reading import saved_structure
from structrisk_xl.sheets import bulk
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.frame.scene import Scene, fixed_page
from structrisk_xl.sheets.page import Page

MAX_LIST = 1_200
"""Characters in a list of bays: about what the highest row can show."""
SQUARE_METRES = "#,##0.00"
RULE = (
    "Each bay that falls counts once for the people beneath it, and once more where people stand "
    "on it with no fallen bay over them (our reading of G Eq. 6 and 7)."
)
_WORDS = ""
_OUTLINES = {
    Outline.BEAMS: "beams or walls",
    Outline.COLUMNS: "assumed, between columns or beam ends",
    Outline.ASSUMED: "assumed, half the span beside a beam",
    Outline.SLAB: "slab, between columns, walls or beams",
    Outline.OPENING: "an opening, not floor",
}


def add_areas(book: Book, scene: Scene) -> None:
    guide = f"{RULE} The Bays sheet has each bay's area, and Plans its place."
    widths = (14, 12, 11, 50, 11, 32, 13, 13, 13, 10, 12, 11)
    page = fixed_page(
        book, "Areas", "What is counted for each member", guide, widths, landscape=True
    )
    frame, (fallen, occupied), (beneath, on_top) = scene.frame, scene.bay_lists, scene.areas
    typed = abs(scene.acol - np.nan_to_num(frame.acol)) > 1e-9
    failing = np.full(len(scene.model.geometry.kind), np.nan)
    failing[scene.model.geometry.wall_members] = scene.model.collapse.failing.round(6)
    columns = {
        "Member": (scene.names, _WORDS),
        "Level": (frame.level, _WORDS),
        "Taken as": (frame.kind, _WORDS),
        "Levels and bays that fall": (
            np.where(frame.error == "", cut(fallen), frame.error),
            _WORDS,
        ),
        "Their area (m²)": (beneath, SQUARE_METRES),
        "Of those, counted once more": (cut(occupied), _WORDS),
        "Area counted again (m²)": (on_top, SQUARE_METRES),
        "Acol from the frame (m²)": (frame.acol, SQUARE_METRES),
        "Acol typed instead (m²)": (np.where(typed, scene.acol, np.nan), SQUARE_METRES),
        "Key element": (np.where(frame.key_element, "key", ""), _WORDS),
        "Tributary area (m²)": (scene.tributary, SQUARE_METRES),
        "Length of wall that fails (m)": (scene.model.by_row(failing, np.nan), "0.00"),
    }
    page.sheet.freeze_panes(page.row + 1, 1)
    _long_table(page, columns)


def add_bays(book: Book, scene: Scene) -> None:
    guide = "A bay with the same outline has the same number on every level."
    page = fixed_page(book, "Bays", "Levels and bays", guide, (16, 10, 12, 13, 12, 12, 36))
    page.heading("Levels")
    _levels(page, scene)
    page.heading("Bays")
    geometry, open_area = scene.model.geometry, scene.model.collapse.spaces.open_area
    bays = geometry.bays
    x, y = inner_points(scene.model.bay_shapes).T
    columns = {
        "Level": (np.array(scene.model.names.shown, object)[bays.level], _WORDS),
        "Bay": (bays.number, "0"),
        "Area (m²)": (bays.area.round(6), SQUARE_METRES),
        "With nothing over it (m²)": (open_area.round(6), SQUARE_METRES),
        "Centre X (m)": (x.round(3), "0.00"),
        "Centre Y (m)": (y.round(3), "0.00"),
        "Outline": (np.array([_OUTLINES[each] for each in Outline], object)[bays.outline], _WORDS),
    }
    _long_table(page, columns)


def add_surfaces(book: Book, scene: Scene) -> None:
    """What the model holds beside its rows, from which the workbook finds its areas again."""
    rows = saved_structure.rows_to_save(scene.model.structure)
    if not rows:
        return
    guide = (
        "The corners of the model's walls, slabs and openings, with their meshes merged, and its "
        "supports. The areas are found again from this sheet, so leave it as it is."
    )
    widths = (12, 46, 14, 14, 14)
    page = fixed_page(book, saved_structure.SHEET, "Surfaces and supports", guide, widths)
    formats = (_WORDS, _WORDS, "0.000", "0.000", "0.000")
    columns = zip(np.array(rows, object).T, formats, strict=True)
    _long_table(page, dict(zip(saved_structure.HEADER, columns, strict=True)))


def cut(lists: Objects) -> Objects:
    long = [row for row, text in enumerate(lists) if len(text) > MAX_LIST]
    shortened = lists.copy()
    shortened[long] = [f"{text[:MAX_LIST]}… (too many to list)" for text in lists[long]]
    return shortened


def _levels(page: Page, scene: Scene) -> None:
    names, use = scene.model.names, scene.frame.use
    titles = ["Level", "Height (m)", "Occupied area (m²)"]
    page.header(titles + ["Persons per m²", "Class", "Share of year m"] * (use is not None))
    heights, areas = np.append(names.height, names.base_height), scene.model.floor_areas()
    shown, count = [*names.shown, BASE], len(names.height)
    for level in [count] * (names.ground == count) + list(range(count)):
        cells = [(shown[level], "General"), (heights[level], "0.00"), (areas[level], SQUARE_METRES)]
        if use is not None:
            cc = use.levels.cc[level]
            cells += [(use.levels.density[level], "0.0000"), (f"CC{cc}" if cc else None, "General")]
            cells += [(use.levels.m[level], "0.000")]
        for column, (value, number) in enumerate(cells):
            known = value if value == value else None
            page.write(
                page.row, column, known, number=number, shrink=True, indent=int(number == "General")
            )
        page.row += 1


def _long_table(page: Page, columns: dict[str, tuple[NDArray[Any], str]]) -> None:
    """The rest of the sheet, under a header that every page repeats."""
    top = page.row
    page.header(list(columns))
    style = page.book.style
    cells: Sequence[bulk.BulkColumn] = [
        bulk.BulkColumn(
            np.where((values != values) | (values == ""), np.array(None), values.astype(object)),
            style("result", number) if number else style("result", text_wrap=True, indent=1),
            wraps_at=0 if number else width - 1,
        )
        for (values, number), width in zip(columns.values(), page.widths, strict=True)
    ]
    rows = range(page.row, page.row + len(cells[0].values))
    page.sheet.repeat_rows(top)
    page.sheet.autofilter(top, 0, rows[-1], len(cells) - 1)
    page.sheet.end_with(rows, lambda: bulk.rows_xml(cells, rows))
