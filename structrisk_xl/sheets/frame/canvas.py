"""A native scatter chart as a drawing, with a metre as long across as it is up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.charts import axis, new_chart
from structrisk_xl.sheets.page import Page
from structrisk_xl.xlsx.addresses import Area

MAX_LINES = 3_000
"""Members in one drawing. More could not be told apart on a page."""
WIDTHS = (30.0, 74.0)
"""Of the columns of a sheet of drawings, which together are as wide as one."""
_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 730, 62, 18, 40, 112
_LOWEST, _HIGHEST, _ROW_HEIGHT = 240, 688, 20


@dataclass(frozen=True)
class Pen:
    name: str
    colour: str
    width: float
    dash: str = "solid"
    shape: str = "square"


class ChartData:
    """The points of all the drawings, on one hidden sheet. A blank row lifts the pen."""

    SHEET = "Drawing_data"

    def __init__(self) -> None:
        self._series: list[Floats] = []

    def add(self, points: Floats) -> dict[str, Any]:
        column = 2 * len(self._series)
        self._series.append(points.round(3))
        x, y = (Area.from_zero(0, each, len(points)).absolute for each in (column, column + 1))
        return {"categories": f"={self.SHEET}!{x}", "values": f"={self.SHEET}!{y}"}

    def add_sheet(self, book: Book) -> None:
        sheet = book.workbook.add_worksheet(self.SHEET)
        sheet.hide()
        for number, points in enumerate(self._series):
            for row, (x, y) in enumerate(points.tolist()):
                if not math.isnan(x):
                    sheet.write_number(row, 2 * number, x)
                    sheet.write_number(row, 2 * number + 1, y)


class Canvas:
    def __init__(
        self, page: Page, data: ChartData, title: str, axes: tuple[str, str], extent: Floats
    ) -> None:
        """`extent` holds points, in its last axis, that the drawing must take in."""
        self._page, self._data = page, data
        self._unlisted: list[int] = []
        points = extent.reshape(-1, 2)
        low, high, step = _limits(points.min(axis=0), points.max(axis=0))
        width = _WIDTH - _LEFT - _RIGHT
        self.pixels_per_metre = float(width / (high[0] - low[0]))
        height = (high[1] - low[1]) * self.pixels_per_metre
        self._height = round(height) + _TOP + _BOTTOM
        scale: dict[str, Any] = {"major_unit": step, "num_format": "General"}
        scale |= {"major_gridlines": {"visible": False}}
        x, y = (axis(axes[n], min=float(low[n]), max=float(high[n]), **scale) for n in (0, 1))
        self._chart = new_chart(page.book, _inert(title), x, y)
        layout = {"x": _LEFT / _WIDTH, "width": width / _WIDTH}
        layout |= {"y": _TOP / self._height, "height": height / self._height}
        self._chart.set_plotarea({"layout": layout})

    def lines(self, pen: Pen, ends: Floats) -> None:
        """Straight lines between pairs of points."""
        if len(ends):
            line = {"color": pen.colour, "width": pen.width, "dash_type": pen.dash}
            self._add(pen.name, _path(ends), line=line, marker={"type": "none"})

    def marks(self, pen: Pen, points: Floats, size: int, *, hollow: bool = False) -> None:
        if len(points):
            fill = {"none": True} if hollow else {"color": pen.colour}
            marker = {
                "type": pen.shape,
                "size": size,
                "fill": fill,
                "border": {"color": pen.colour, "width": pen.width},
            }
            self._add(pen.name, points, marker=marker)

    def labels(self, points: Floats, texts: Sequence[str], place: str, **font: Any) -> None:
        if len(points):
            custom = [{"value": _inert(text), "font": font} for text in texts]
            labels = {"value": True, "position": place, "custom": custom, "font": font}
            self._add("", points, marker={"type": "none"}, data_labels=labels)

    def finish(self) -> None:
        legend = {"position": "bottom", "font": {"size": 9}, "delete_series": self._unlisted}
        self._chart.set_legend(legend)
        self._chart.set_size({"width": _WIDTH, "height": self._height})
        place = {"x_offset": 2, "y_offset": 6, "object_position": 2}
        self._page.sheet.insert_chart(self._page.row, 0, self._chart, place)
        self._page.row += self._height // _ROW_HEIGHT + 2

    def _add(self, name: str, points: Floats, **looks: Any) -> None:
        if not name:
            self._unlisted.append(len(self._chart.series))
        series = {"name": name or "Labels", "line": {"none": True}, **self._data.add(points)}
        self._chart.add_series(series | looks)


def _path(ends: Floats) -> Floats:
    """The pen stays down where a line starts at the last one's end: LibreOffice would omit it."""
    points = np.concatenate([np.full((len(ends), 1, 2), np.nan), ends.round(3)], axis=1)
    wanted = np.ones((len(ends), 3), bool)
    wanted[0, 0] = False
    wanted[1:, :2] = (points[1:, 1] != points[:-1, 2]).any(axis=1, keepdims=True)
    return points[wanted]


def _limits(low: Floats, high: Floats) -> tuple[Floats, Floats, float]:
    """Axis limits that start on a round number and give a drawing that fits the page."""
    margin = 0.05 * max(float((high - low).max()), 1)
    rough = (float((high - low).max()) + 2 * margin) / 18
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough)
    width = _WIDTH - _LEFT - _RIGHT
    start = np.floor((low - margin) / step) * step
    across, up = high + margin - start
    wanted = max(across, up * width / _HIGHEST)
    start[0] -= (wanted - across) / 2 // step * step
    return start, start + np.array([wanted, max(up, wanted * _LOWEST / width)]), step


def _inert(text: str) -> str:
    """XlsxWriter takes a text like "A!B1" for a reference, and passes control characters on."""
    return "".join(each if each.isprintable() else " " for each in text[:80]).replace("!", "！")
