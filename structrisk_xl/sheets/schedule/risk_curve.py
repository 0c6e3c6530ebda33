"""The steps of the building's F-N curve, and the Risk sheet's two charts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from structrisk_xl.models.alarp import LOWER_LINE
from structrisk_xl.schedule.building_risk import ALIKE, MAX_STEPS, BuildingRisk
from structrisk_xl.sheets.arithmetic import Column, Sheet, Table
from structrisk_xl.sheets.charts import add_line, add_points, axis, new_chart
from structrisk_xl.sheets.styles import GREY, INK, RED

_FREQUENCY = "0.00E+00"
_DEATHS = "#,##0.00"
_SPARE_STEPS = 10  # printed beyond those in use, for members added later


def _count_up_to(n: str) -> str:
    return f'COUNTIF(sorted_deaths,"<="&{n}*{ALIKE!r})'


def _step_after(n: str, *, merged: bool) -> str:
    step = f"SMALL(sorted_deaths,{_count_up_to(n)}+1)"
    if merged:
        step = f"SMALL(sorted_deaths,{_count_up_to(f'{step}*stride')})"
    step = f'IF({n}*{ALIKE!r}>=top,"",{step})'
    step = step if n == "0" else f'IF({n}="","",{step})'
    return f"IF(stride=1,distinct,{step})" if merged else step


_STEPS = (
    Column("k", "Step"),
    Column(
        "N",
        "Deaths, N",
        _step_after("N.above", merged=True),
        _DEATHS,
        _step_after("0", merged=True),
    ),
    Column("own", "Probability of this step, per year", number=_FREQUENCY),
    Column("F", "F: N or more deaths, per year", 'SUMIFS(own.all,k.all,">="&k)', _FREQUENCY),
    Column("line", "Upper line, per year", "theta*10^a/MIN(N,Nmax)^b", _FREQUENCY),
    Column("ratio", "F over the line", "F/line", _FREQUENCY),
    Column(
        "distinct",
        "Distinct N, unmerged",
        _step_after("distinct.above", merged=False),
        _DEATHS,
        _step_after("0", merged=False),
    ),
)
# Spare points repeat the last, and an empty curve sits on the line: a log axis cannot show 0.
_STEP = "MIN(COUNT(N.all),INT((i+1)/2))"
_DRAWN = "SUM(own.all)>0"
_POINTS = (
    Column("i", "Chart point"),
    Column("x", "N", f"IF(AND({_DRAWN},i>1),INDEX(N.all,MIN(COUNT(N.all),INT(i/2))),1)", _DEATHS),
    Column("y", "F", f"IF({_DRAWN},INDEX(F.all,{_STEP}),corner)", _FREQUENCY),
    Column("x_own", "N", f"IF({_DRAWN},INDEX(N.all,{_STEP}),1)", _DEATHS),
    Column("y_own", "p", f"IF({_DRAWN},INDEX(own.all,{_STEP}),corner)", _FREQUENCY),
)
_LINES = (
    Column("end", "Lines: point"),
    Column("at", "N", 'IF(complaint="",IF(end=1,1,Nmax),1)'),
    Column("upper", "Upper", 'IF(complaint="",IF(end=3,1E-3,1)*theta*10^a/at^b,1)', _FREQUENCY),
    Column("lower", "Lower", f"upper*IF(end=3,1,{LOWER_LINE})", _FREQUENCY),
)


def add_steps(sheet: Sheet, building: BuildingRisk, sums: Sequence[str]) -> tuple[Any, Any]:
    """Gives the charts of the F-N curve and the risk profile, and the symbol ratio.all.

    `sums` add up to a step's probability. Each is a formula with {} for the criteria on deaths.
    """
    page = sheet.page
    page.heading("The steps of the F-N curve", new_page=True)
    stride_row = page.row
    page.row += 1
    table = Table(
        sheet, [_own(each, sums) if each.key == "own" else each for each in _STEPS], MAX_STEPS
    )
    table.values("k", range(1, MAX_STEPS + 1), "result")
    table.fill("distinct", known=building.steps())
    page.row = stride_row
    stride = sheet.result(
        "stride",
        "Deaths merged within a factor of",
        f"IF(MAX(distinct.all)*{ALIKE!r}>=top,1,top^(1/{MAX_STEPS}))",
        source=f"1 is exact. Our decision: with over {MAX_STEPS} distinct values of N, neighbours "
        "are merged and take the highest, which errs on the safe side",
        number="0.000",
    )
    corners = building.steps(stride.value)
    table.fill("N", known=corners)
    table.fill("own", only_if='N<>""', known=building.probabilities(corners))
    table.fill("F", only_if='N<>""')
    table.fill("line", "ratio", only_if='AND(N<>"",complaint="")')
    printed = min(len(corners) + _SPARE_STEPS, MAX_STEPS)
    page.sheet.print_area(0, 0, table.top + printed - 1, len(_STEPS) - 1)
    page.row = table.top + MAX_STEPS + 1
    return _charts(sheet, table, len(corners))


def _own(column: Column, sums: Sequence[str]) -> Column:
    def above(lowest: str) -> str:
        criteria = f'deaths,">"&{lowest},deaths,"<="&N*{ALIKE!r}'
        return "+".join(each.format(criteria) for each in sums)

    return replace(column, formula=above(f"N.above*{ALIKE!r}"), first=above("0"))


def _points(steps: Table, count: int, corner: float) -> dict[str, list[float]]:
    """The values of _POINTS, whose formulas would take a third of a small workbook's time."""
    deaths, own, total = (steps.written(key)[:count] for key in ("N", "own", "F"))
    if not sum(own) > 0:
        deaths, own, total, count = [1.0], [corner], [corner], 1
    at = [min(count - 1, i // 2) for i in range(2 * MAX_STEPS)]
    x_own = [deaths[step] for step in at]
    return {
        "x": [1.0, *x_own[:-1]],
        "y": [total[step] for step in at],
        "x_own": x_own,
        "y_own": [own[step] for step in at],
    }


def _charts(sheet: Sheet, steps: Table, count: int) -> tuple[Any, Any]:
    page, cells = sheet.page, sheet.symbols
    page.heading("Points of the charts")
    lines = Table(sheet, _LINES, 3)
    lines.values("end", (1, 2, 3), "result")
    lines.fill("at", "upper", "lower")
    cells["corner"] = lines.cell("upper", 0)
    points = Table(sheet, _POINTS, 2 * MAX_STEPS)
    points.values("i", range(1, 2 * MAX_STEPS + 1), "result")
    for key, values in _points(steps, count, lines.written("upper")[0]).items():
        points.fill(key, known=values)

    def log_chart(title: str, y: str) -> Any:
        deaths = axis("Deaths in one failure, N (persons)", log=True, min=1, num_format="#,##0")
        return new_chart(page.book, title, deaths, axis(y, log=True, num_format="0E+00"))

    curve = log_chart("The building's F-N curve", "Frequency of N or more deaths (per year)")
    add_line(curve, "Building", cells["x.all"], cells["y.all"], INK, width=2.25)
    add_line(curve, "Upper line", cells["at.all"], cells["upper.all"], RED, "dash", 1)
    add_line(curve, "Lower line", cells["at.all"], cells["lower.all"], GREY, "round_dot", 1)
    profile = log_chart("Risk profile: failures by their deaths", "Probability (per year)")
    add_points(profile, "Failures", cells["x_own.all"], cells["y_own.all"], INK)
    profile.set_legend({"none": True})
    return curve, profile
