"""Adding a frame's sheets to the schedule workbook."""

from collections.abc import Sequence

import numpy as np

from structrisk_xl.arrays import Floats, Objects
from structrisk_xl.frame import FrameResult
from structrisk_xl.reading import saved_structure
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.frame.canvas import ChartData
from structrisk_xl.sheets.frame.checks import add_checks
from structrisk_xl.sheets.frame.lists import add_areas, add_bays, add_surfaces
from structrisk_xl.sheets.frame.plans import add_plans
from structrisk_xl.sheets.frame.scene import Scene
from structrisk_xl.sheets.frame.views import add_collapses, add_view

FRAME_SHEETS = (
    *("Frame checks", "Areas", "Bays", "Plans", "Frame", "Collapse"),
    *(saved_structure.SHEET, ChartData.SHEET),
)


def add_frame_sheets(
    book: Book,
    frame: FrameResult,
    names: Objects,
    acol: Floats,
    beta: Floats,
    draw: Sequence[int] = (),
) -> None:
    """For each row: its name, the Acol that was used, and its target β or NaN.

    `draw` has the rows whose collapse is drawn; with none, it is that of the largest area.
    """
    if frame.model is None or np.isnan(frame.acol).all():
        return
    scene = Scene(frame, frame.model, names, acol, beta)
    data = ChartData()
    add_checks(book, scene)
    add_areas(book, scene)
    add_bays(book, scene)
    add_plans(book, scene, data)
    add_view(book, scene, data)
    add_collapses(book, scene, data, list(draw) or [int(np.nanargmax(frame.acol))])
    add_surfaces(book, scene)
    data.add_sheet(book)
