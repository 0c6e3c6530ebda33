"""The papers' kinds of chart, for a study's result."""

from collections.abc import Callable
from itertools import cycle
from typing import Any

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.members.kinds import Material
from structrisk_xl.members.study.run import ClassResult, GasResult, Result
from structrisk_xl.models.classes import Fractile
from structrisk_xl.models.constants import overridden
from structrisk_xl.models.gas_targets import explosion_code_target, explosion_target
from structrisk_xl.models.index import LIFETIME_YEARS, code_beta, pf_from_beta
from structrisk_xl.models.targets import FIT_FROM, FIT_TO, target_beta
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.charts import add_line, add_points, axis, new_chart
from structrisk_xl.sheets.styles import GREY, INK, RED, SERIES_COLOURS

MOST_POINTS = 600
"""In one series. More would only slow the workbook."""

_POWERS = "0E+00"
_SHAPES = ("circle", "square", "triangle", "diamond")


class Plots:
    """Makes charts, and keeps their points on a hidden sheet."""

    def __init__(self, book: Book, result: Result) -> None:
        self._book, self._result = book, result
        self._page = book.page("Points", "The points in the charts", "", (14,) * 8)
        self._page.sheet.hide()
        self._column = 0
        self._areas = np.geomspace(FIT_FROM(), FIT_TO(), 81)

    def beta_against_area(self, cc: int) -> Any:
        y = axis("Target β per year (–)", num_format="0.0")
        chart = new_chart(self._book, f"CC{cc}: target reliability", self._area_axis(), y)
        uses = (("Design", Fractile.MEAN), ("Assessment", Fractile.P95))
        curves = self._both(chart, uses, lambda of: target_beta(self._areas, cc, 1, of))
        self._level(chart, "EN 1990", self._areas, float(code_beta(cc)))
        lowest = min(float(np.min(curves)), float(code_beta(cc)))
        chart.set_y_axis({**y, "min": np.floor(2 * lowest - 0.2) / 2})
        return chart

    def explosion_target(self) -> Any:
        y = axis("Target pf given an explosion (–)", log=True, max=1, num_format=_POWERS)
        chart = new_chart(self._book, "Explosions: the general target", self._area_axis(), y)
        uses = (("Design", Fractile.P5), ("Assessment", Fractile.MEAN))
        self._both(chart, uses, lambda of: explosion_target(self._areas, of))
        with overridden(self._result.constants):
            self._level(chart, "EN 1990", self._areas, float(explosion_code_target()))
        return chart

    def pf_against_share(self, material: Material) -> Any:
        x = axis("Variable over total load, Qk/(Gk + Qk) (–)", min=0, max=1, num_format="0.0")
        y = axis("pf in 50 years (–)", log=True, num_format=_POWERS)
        chart = new_chart(self._book, f"Members of {material.name.lower()}", x, y)
        series: dict[str, list[Floats]] = {}
        for found in self._result.classes.values():
            for each in (each for each in found.scenarios if each.material is material):
                pairs = np.array([np.ravel(x) for x in np.broadcast_arrays(each.share, each.pf)])
                series.setdefault(f"{each.member}, {each.mode.name.lower()}", []).append(pairs)
        for (name, parts), colour, shape in zip(series.items(), SERIES_COLOURS, cycle(_SHAPES)):
            share, pf = np.unique(np.hstack(parts), axis=1)
            add_points(chart, name, *self._stored(name, share, pf), colour, shape, 3)
        code = float(pf_from_beta(code_beta(2, LIFETIME_YEARS)))
        self._level(chart, "EN 1990, CC2", np.array([0.0, 1.0]), code)
        return chart

    def risk_against_area(self, cc: int, found: ClassResult) -> Any:
        chart = self._risk_chart(f"CC{cc} buildings")
        area, _, risk = found.buildings
        add_points(chart, "Buildings", *self._stored(f"CC{cc}", area, risk), GREY, size=2)
        ends = np.array([area.min(), area.max()])
        for of, value, dash in zip(
            Fractile, found.per_area, ("round_dot", "solid", "dash"), strict=True
        ):
            line = self._stored(of.label, ends, ends * value * LIFETIME_YEARS)
            add_line(chart, of.label, *line, INK, dash)
        return chart

    def gas_risk_against_area(self, gas: GasResult) -> Any:
        chart = self._risk_chart("Concrete dwellings with gas")
        names = "Normal loads alone", "Explosions alone"
        for name, each, colour, shape in zip(
            names, gas.buildings, SERIES_COLOURS, _SHAPES, strict=False
        ):
            add_points(chart, name, *self._stored(name, each.area, each.risk), colour, shape, 3)
        return chart

    def _risk_chart(self, title: str) -> Any:
        x = axis("Floor area A (m²)", log=True, num_format="#,##0")
        y = axis("Risk R (deaths in 50 years)", log=True, num_format=_POWERS)
        return new_chart(self._book, title, x, y)

    def _area_axis(self) -> dict[str, Any]:
        ends = {"min": FIT_FROM(), "max": FIT_TO()}
        return axis("Area affected, Acol (m²)", log=True, num_format="#,##0", **ends)

    def _both(
        self,
        chart: Any,
        uses: tuple[tuple[str, Fractile], ...],
        curve: Callable[[Fractile], Floats],
    ) -> list[Floats]:
        """The derived curves, heavy, beside the built-in ones."""
        curves = []
        for origin, constants, colour, width in (
            ("derived", self._result.constants, INK, 2.5),
            ("built in", {}, SERIES_COLOURS[1], 1.0),
        ):
            for (use, of), dash in zip(uses, ("solid", "dash"), strict=True):
                with overridden(constants):
                    curves.append(curve(of))
                name = f"{use} ({of.label}), {origin}"
                add_line(
                    chart, name, *self._stored(name, self._areas, curves[-1]), colour, dash, width
                )
        return curves

    def _level(self, chart: Any, name: str, x: Floats, level: float) -> None:
        add_line(chart, name, *self._stored(name, x[[0, -1]], np.full(2, level)), RED, "dash_dot")

    def _stored(self, name: str, x: Floats, y: Floats) -> tuple[str, str]:
        """Write a series, or a fixed random sample of a long one; give back its two ranges."""
        if x.size > MOST_POINTS:
            chosen = np.random.default_rng(0).choice(x.size, MOST_POINTS, replace=False)
            x, y = x[chosen], y[chosen]
        page, column = self._page, self._column
        self._column += 2
        page.write(page.row, column, name, "plain", bold=True)
        page.sheet.write_column(page.row + 1, column, x.tolist())
        page.sheet.write_column(page.row + 1, column + 1, y.tolist())
        return page.address(page.row + 1, column, x.size), page.address(
            page.row + 1, column + 1, x.size
        )
