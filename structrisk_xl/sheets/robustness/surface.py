"""The inputs of the column loss workbook, the response surface, and P(F|D)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from structrisk_xl.cells.formulas import literal
from structrisk_xl.cells.functions import robustness as arguments
from structrisk_xl.cells.rules import Argument, above_zero
from structrisk_xl.models import robustness
from structrisk_xl.sheets.arithmetic import CHECK, Sheet, first_complaint
from structrisk_xl.sheets.live import Live, call
from structrisk_xl.sheets.page import until_edited
from structrisk_xl.sheets.robustness.curve import LOAD

# R Eq. 2 and 3: a peripheral column, with 0.84 % of slab reinforcement. Rows are powers of x1.
PAPER_SURFACE = (
    (21348.245, -3252.92, -16822.539),
    (-41861.234, 4466.64, 35827.504),
    (20696.104, -685.63, -19150.230),
)
PAPER_DEAD, PAPER_LIVE = 593.865, 82.95
WIDTHS = (40.0, 14.0, 14.0, 14.0, 36.0)
_USABLE = "Usable"
_LEVELS = ("mean − sd", "mean", "mean + sd")
_POWERS = ("1", "{}", "{}²")
# What each power of x takes from the values at 1 − c, 1 and 1 + c (Lagrange's polynomials).
_WEIGHTS = (
    ("(1+c)/(2*c^2)", "(c^2-1)/c^2", "(1-c)/(2*c^2)"),
    ("-(2+c)/(2*c^2)", "2/c^2", "(c-2)/(2*c^2)"),
    ("1/(2*c^2)", "-1/c^2", "1/(2*c^2)"),
)
CHANCE = "[<0.01]0.00E+00;0.000"
# In the order of PF_COLUMN_LOSS: key, label, symbol, note and number format.
_FAILURE = {
    "Probability of failure": (
        ("by_form", "By FORM", "P(F|D)", "Φ(−β), as in Izzuddin et al.", CHANCE),
        ("by_simulation", "By simulation", "P(F|D)", "Seeded, so it repeats", CHANCE),
        ("error", "Standard error of the simulation", "", "", "0.0E+00"),
        ("beta", "Reliability index by FORM", "β", "", "0.000"),
    ),
    "FORM's design point, with each variable over its mean": (
        ("x1", "Joint strength", "x1", "Fitted within 1 ± its CoV", "0.000"),
        ("x2", "Joint ductility", "x2", "Fitted within 1 ± its CoV", "0.000"),
        ("x3", "Dead load", "x3", "", "0.000"),
        ("x4", "Live load", "x4", "", "0.000"),
    ),
}


def add_inputs(sheet: Sheet) -> list[Live]:
    """Gives the cells that PF_COLUMN_LOSS takes after the capacities."""
    page = sheet.page
    top = page.row
    page.heading("Loads on the floor")
    cells = [
        sheet.input(
            "dead",
            "Mean dead load",
            PAPER_DEAD,
            replace(arguments.DEAD, unit="kN"),
            "Izzuddin et al., Eq. 3",
        ),
        sheet.input(
            "live",
            "Mean live load",
            PAPER_LIVE,
            replace(arguments.LIVE, unit="kN"),
            "Izzuddin et al., Eq. 3; not the characteristic value",
        ),
    ]
    page.heading("Coefficients of variation")
    for label, each in (
        ("Joint strength, lognormal", arguments.COV_STRENGTH),
        ("Joint ductility, lognormal", arguments.COV_DUCTILITY),
        ("Dead load, normal", arguments.COV_DEAD),
        ("Live load, lognormal", arguments.COV_LIVE),
    ):
        cells.append(
            sheet.input(
                each.name,
                label,
                each.default,
                each,
                f"The case study of Izzuddin et al.: {each.default:g}",
            )
        )
    page.heading("For the push-down curves")
    limit = sheet.input(
        "u_limit", "Mean ductility limit", 400, replace(arguments.U_LIMIT, unit="mm")
    )
    load = Argument("load", "", above_zero(), "kN")
    sudden = sheet.input("sudden", "Sudden load, for the dynamic deflection", 520, load)
    page.subtitle(
        "For one scenario of column loss. ",
        until_edited([limit], "The ductility limit is invented. "),
        until_edited([sudden], "The sudden load is invented."),
    )
    page.heading("The nine capacities")
    note = '"typed" uses the table below; "curves" works them out from the three Curve sheets'
    sheet.choice("source", "Take them from", ("typed", "curves"), "typed", note)
    notes = page.address(top, 4, page.row - top)
    page.row += 1
    levels = np.meshgrid(
        robustness.fitted_levels("", robustness.COV_STRENGTH),
        robustness.fitted_levels("", robustness.COV_DUCTILITY),
        indexing="ij",
    )
    typed = robustness.surface_capacity(PAPER_SURFACE, *levels).round(9).tolist()
    sheet.symbols["typed"] = _capacity_table(sheet, typed, "input").formula
    page.paragraph(
        "As issued, these are Izzuddin et al., Eq. 2 at its nine points: a "
        "peripheral column, with 0.84 % of "
        "slab reinforcement.",
        "note",
    )
    sheet.symbols["complaint"] = page.paragraph(
        sheet.live(first_complaint(notes)), "warning"
    ).formula
    return cells


def _grid(
    sheet: Sheet,
    titles: Sequence[str],
    labels: Sequence[str],
    rows: Sequence[Sequence[object]],
    look: str,
    number: str,
) -> Live:
    page = sheet.page
    page.header(titles)
    for label, row in zip(labels, rows, strict=True):
        page.write(page.row, 0, label)
        for column, content in enumerate(row, 1):
            page.write(page.row, column, content, look, number, shrink=True)
        page.row += 1
    return page.range(page.row - 3, 1, 3, 3)


def _capacity_table(sheet: Sheet, rows: Sequence[Sequence[object]], look: str) -> Live:
    titles = ("Pseudo-static capacity (kN)", *(f"Ductility at {level}" for level in _LEVELS))
    return _grid(sheet, titles, [f"Strength at {level}" for level in _LEVELS], rows, look, "0.00")


def add_surface(sheet: Sheet, curves: Sequence[Sheet]) -> Live:
    """Gives the nine capacities in use, and the symbol fault. `curves` are weakest first."""
    page = sheet.page
    page.heading("The three curves")
    from_curves = '""'
    for curve in curves:
        own = curve.live(f'IF(fault<>"",fault,{first_complaint("reach.all", literal(_USABLE))})')
        place = f'" (sheet {curve.page.sheet.name})"'
        page.write(page.row, 0, curve.page.sheet.name, "plain")
        found = page.span(page.row, own, "note", 1)
        page.row += 1
        from_curves = f'IF({found}<>"{_USABLE}",{found}&{place},{from_curves})'
    typed = (
        f'IF(COUNTIF(typed,">0")=9,"","{CHECK} the nine capacities: each must be a number above 0")'
    )
    fault = sheet.live(f'IF(complaint<>"",complaint,IF(source=1,{typed},{from_curves}))')
    sheet.symbols["fault"] = page.paragraph(fault, "warning").formula
    page.heading("The nine capacities in use")
    chosen = 'IF(fault="",IF(source=1,INDEX(typed,{},{}),INDEX(found,{})),"")'.format
    rows = [
        [sheet.live(chosen(i, j, j), found=curve.symbols["capacity.all"]) for j in (1, 2, 3)]
        for i, curve in enumerate(curves, 1)
    ]
    capacities = _capacity_table(sheet, rows, "result")
    _coefficients(sheet, capacities)
    return capacities


def _coefficients(sheet: Sheet, capacities: Live) -> None:
    page = sheet.page
    x1, x2 = ([power.format(x) for power in _POWERS] for x in ("x1", "x2"))
    page.heading("Weights of the parabola through three points")
    strength, ductility = (
        [
            [sheet.live(f'IF(fault="",{each},"")', c=sheet.symbols[cov]) for each in row]
            for row in weights
        ]
        for cov, weights in (
            ("cov_strength", list(zip(*_WEIGHTS, strict=True))),
            ("cov_ductility", _WEIGHTS),
        )
    )
    _grid(sheet, ("Strength over its mean, x1", *x1), _LEVELS, strength, "result", "0.000")
    first = page.row - 3
    page.row += 1
    _grid(sheet, ("Ductility over its mean, x2", *_LEVELS), x2, ductility, "result", "0.000")
    second = page.row - 3
    page.heading("The response surface (Izzuddin et al., Eq. 2; SURFACE_FIT)")
    term = 'IF(fault="",SUMPRODUCT(down*capacities*across),"")'
    rows = [
        [
            sheet.live(
                term,
                down=page.address(first, 1 + i, 3),
                capacities=capacities,
                across=page.address(second + j, 1, 1, 3),
            )
            for j in range(3)
        ]
        for i in range(3)
    ]
    _grid(sheet, ("Coefficient (kN) of row times column", *x2), x1, rows, "answer", "#,##0.000")
    page.row += 1
    sheet.result(
        "central",
        "Capacity at mean strength and ductility",
        f"INDEX({capacities},2,2)",
        "kN",
        number=LOAD,
    )


def add_failure(sheet: Sheet, capacities: Live, others: Sequence[Live]) -> None:
    """Gives the symbols by_form, by_simulation, error, beta and warnings."""
    page = sheet.page
    left = len(page.widths) + 1
    page.sheet.set_column(left, left + 1, 36)
    page.write(page.row, left, "As PF_COLUMN_LOSS gives it", "plain", bold=True)
    page.write(page.row + 1, left, call("PF_COLUMN_LOSS", capacities, *others), shrink=True)
    items = (page.address(row, left) for row in count(page.row + 1))

    def current(item: str) -> Live:
        live = sheet.live('IF(fault="",IFERROR(item,"no result"),"")', item=item)
        return Live(page.book.saved.guarded(live.formula), live.value)

    look = "saved" if page.book.functions.in_workbook else "result"
    sheet.symbols["fault"] = page.paragraph(sheet.live("fault"), "warning").formula
    for heading, lines in _FAILURE.items():
        page.heading(heading)
        for key, label, symbol, note, number in lines:
            cell = page.result(
                label, symbol, current(next(items)), "", note, number=number, look=look
            )
            sheet.symbols[key] = cell.formula
    page.heading("Warnings")
    sheet.symbols["warnings"] = page.paragraph(current(next(items)), lines=4).formula
    page.paragraph(
        "Failure is capacity less load below 0 (Izzuddin et al., Eq. 4). About "
        "half of all samples lie outside "
        "the nine fitted points, where the surface is extrapolated, so the simulation checks FORM "
        "and not the surface.",
        "note",
    )
    page.sheet.print_area(0, 0, page.row, page.last_column)
