"""A frame with its members' targets, and how a target is drawn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.frame import FrameResult, listing
from structrisk_xl.frame.model import Model
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.frame.canvas import Pen
from structrisk_xl.sheets.page import Page

KEY_AREA = 100.0
"""The most local failure that EN 1991-1-7 accepts, in m², as G 6.2.2 quotes it."""
KEY_LABEL = f"Key element: Acol over {KEY_AREA:g} m²"
_FIXED = "This sheet shows the frame as it was assessed, and does not follow later edits."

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
    def ends(self) -> Floats:
        return self.model.geometry.ends[self.model.member] + self.model.geometry.origin

    @cached_property
    def band(self) -> Ints:
        """Each row's place in PENS."""
        return np.where(np.isnan(self.beta), 0, 1 + np.searchsorted(_BAND_TOPS, self.beta))

    @cached_property
    def is_key(self) -> Bools:
        return self.acol > KEY_AREA

    @cached_property
    def bay_lists(self) -> tuple[Objects, Objects]:
        """The bays that fall, and those of them that count once more."""
        model = self.model
        parts = (model.geometry.bays, model.collapse, model.names.shown)
        fallen, occupied = listing.fallen_bays(*parts), listing.occupied_bays(*parts)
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
