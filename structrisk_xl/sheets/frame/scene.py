"""A frame with its members' targets, and how a target is drawn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structrisk_xl.arrays import Floats, Ints, Objects
from structrisk_xl.frame import FrameResult, bay_lists
from structrisk_xl.frame.graphs import places_in_runs
from structrisk_xl.frame.model import Model
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.frame.canvas import Pen
from structrisk_xl.sheets.page import Page

_FIXED = "This sheet shows the frame as it was assessed, and does not follow later edits."

# For each side of a wall, whether each coordinate of each end is that of its second corner.
_WALL_CORNERS = np.array([[0, 0, 0], [1, 1, 0], [1, 1, 1], [0, 0, 1]], bool)[
    [[0, 1], [1, 2], [2, 3], [3, 0]]
]
_BAND_TOPS = (4.5, 4.7, 4.9, 5.2)
# Each is darker and thicker than the last, so that the order survives printing in grey.
PENS = (
    Pen("No target", "#7F7F7F", 0.75, "square_dot", "x"),
    Pen("β up to 4.5", "#8FC1E3", 0.75, shape="circle"),
    Pen("β 4.5 to 4.7", "#3FA66B", 1.5, shape="triangle"),
    Pen("β 4.7 to 4.9", "#D9650B", 2.25, shape="square"),
    Pen("β 4.9 to 5.2", "#A0141E", 3.0, shape="diamond"),
    Pen("β over 5.2", "#24103F", 4.0, shape="star"),
)


def fixed_page(
    book: Book, name: str, title: str, guide: str, widths: tuple[float, ...], **layout: bool
) -> Page:
    """A page of plain values, which says so in place of the book's line about live formulas."""
    page = book.page(name, title, guide, widths, **layout)
    book.pages.pop(name).banner(_FIXED, None)
    return page


@dataclass(frozen=True)
class Scene:
    """Every array has one item per row of the schedule."""

    frame: FrameResult
    model: Model
    names: Objects
    acol: Floats
    beta: Floats

    @cached_property
    def placed(self) -> Ints:
        """The rows that can be drawn, the highest target and then the largest area first."""
        order = np.lexsort((-np.nan_to_num(self.acol), -np.nan_to_num(self.beta)))
        return np.asarray(order[self.model.member[order] >= 0])

    @cached_property
    def lines(self) -> tuple[Floats, Ints]:
        """The lines that draw the members in space, and the row of each, in the order of `placed`.

        A wall has its four sides, and a slab panel none.
        """
        rows = self.placed[self.frame.kind[self.placed] != "slab"]
        is_wall = self.frame.kind[rows] == "wall"
        count = np.where(is_wall, 4, 1)
        ends, side = np.repeat(self.model.ends[rows], count, axis=0), places_in_runs(count)
        corners = np.where(_WALL_CORNERS[side], ends[:, 1:], ends[:, :1])
        in_wall = np.repeat(is_wall, count)[:, None, None]
        return np.where(in_wall, corners, ends), np.repeat(rows, count)

    @cached_property
    def band(self) -> Ints:
        """Each row's place in PENS."""
        return np.where(np.isnan(self.beta), 0, 1 + np.searchsorted(_BAND_TOPS, self.beta))

    @cached_property
    def tributary(self) -> Floats:
        return self.model.by_row(self.model.checks.tributary, np.nan)

    @cached_property
    def bay_lists(self) -> tuple[Objects, Objects]:
        """The bays that fall, and those of them that count once more."""
        model = self.model
        parts = (model.geometry.bays, model.collapse, model.names.shown)
        fallen, occupied = bay_lists.fallen_bays(*parts), bay_lists.occupied_bays(*parts)
        return model.by_row(fallen, ""), model.by_row(occupied, "")

    @cached_property
    def areas(self) -> tuple[Floats, Floats]:
        """The areas of those two lists."""
        model = self.model
        beneath = model.collapse.fallen @ model.geometry.bays.area
        on_top = model.collapse.on_top @ np.ones(len(model.geometry.bays.area))
        failed = np.isnan(self.frame.acol)
        first, second = (
            np.where(failed, np.nan, each[model.member].round(6)) for each in (beneath, on_top)
        )
        return first, second

    def label(self, row: int) -> str:
        return str(self.names[row]) or f"row {self.frame.table.row_numbers[row]}"
