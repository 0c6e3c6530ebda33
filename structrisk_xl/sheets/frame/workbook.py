"""Adding a frame's sheets to the schedule workbook."""

from collections.abc import Sequence

import numpy as np

from structrisk_xl.arrays import Floats, Objects
from structrisk_xl.frame import FrameResult
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.frame.canvas import ChartData
from structrisk_xl.sheets.frame.lists import add_areas, add_bays
from structrisk_xl.sheets.frame.plans import add_plans
from structrisk_xl.sheets.frame.scene import Scene
from structrisk_xl.sheets.frame.views import add_collapses, add_view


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
    add_areas(book, scene)
    add_bays(book, scene)
    add_plans(book, scene, data)
    add_view(book, scene, data)
    add_collapses(book, scene, data, list(draw) or [int(np.nanargmax(frame.acol))])
    data.add_sheet(book)
