"""Gas explosion: pressure, dynamic response, and the check of a concrete beam and column."""

from collections.abc import Sequence
from typing import Any

from structrisk_xl.cells.functions import gas_members as table
from structrisk_xl.cells.functions.gas_members.member_table import (
    BEAM_DATA,
    COLUMN_DATA,
    EXAMPLE_BEAM,
    EXAMPLE_COLUMN,
    ROOM_DATA,
    TARGET_DATA,
)
from structrisk_xl.cells.functions.gas_targets import CONDITIONS
from structrisk_xl.cells.notation import by_name
from structrisk_xl.cells.rules import Argument, Number
from structrisk_xl.members.gas import check
from structrisk_xl.members.gas.variables import GAS_VARIABLES, USED_ROWS
from structrisk_xl.models.gas_targets import P_EXPLOSION, explosion_code_target
from structrisk_xl.models.index import CODE_BETA, LIFETIME_YEARS
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.charts import add_line, add_points, axis, new_chart
from structrisk_xl.sheets.live import Live, call, fault
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.styles import GREY, INK, PROBABILITY, SERIES_COLOURS
from structrisk_xl.sheets.variables import add_variables

_WIDTHS = (50.0, 23.0, 23.0, 23.0, 23.0)
_MODES = 4
_INVENTED = "The inputs are invented: a block of flats with bays of 8 m by 4 m."
_OPTIONS = {"CC": ("CC1", "CC2", "CC3"), "fractile": ("design", "assessment")}
_NUMBERS = {
    table.PF: PROBABILITY,
    table.TARGET: PROBABILITY,
    table.PF_PER: PROBABILITY,
    table.STRENGTHENED: "#,##0",
    table.PERIOD: "0.000",
}
_CHART_ROWS = 22
_HISTORY_STEPS = 100
_METHOD = (
    "A mode fails where the dynamic resistance is less than the effect of the gravity loads plus "
    "DLF times that of the peak pressure (Hingorani, Tanner and Zanuy, Eq. 2, 3; the table "
    "calls that paper G). The probabilities are notional, by FORM on "
    "the Variables sheet. A mode passes if it meets both its target and the code check. Each "
    "remedy is for its own mode alone: after any change, check all the modes again. pf,PER is "
    "for information, and lowers the target only if you type it.",
    "To check pf|EX roughly: it is near Φ(−0.3 − 1.45 · ln(peak resisted / mean peak)), as the "
    "scatter of the pressure outweighs all others. It is higher in shear, and for a member that "
    "gravity alone loads heavily.",
    "Our decisions: the limit states for shear and for columns, the ductility of a beam, no credit "
    "for ductility in shear or in a column, and the worst pulse for each mode unless you give one. "
    "A column is checked about one axis, with the blast along its depth.",
)


def fill(book: Book) -> None:
    beam = book.page("Beam", "Concrete beam in a gas explosion", "", _WIDTHS)
    column = book.page("Column", "Concrete column in a gas explosion", "", _WIDTHS)
    response = book.page(
        "Response",
        "Pressure and dynamic response",
        "The other sheets do not read these inputs.",
    )
    history = book.page("History", "Time history", "From the Response sheet.", (22,) * 5)
    variables = add_variables(book, {name: GAS_VARIABLES[name] for name in USED_ROWS})
    beam.title_block()
    _member(beam, "GAS_BEAM", BEAM_DATA, EXAMPLE_BEAM, variables)
    _member(column, "GAS_COLUMN", COLUMN_DATA, EXAMPLE_COLUMN, variables)
    _response(response, history)


def _member(
    page: Page, function: str, inputs: Sequence[Argument], example: dict[str, Any], variables: Live
) -> None:
    page.heading("Result")
    top = page.row
    page.row += len(table.LINES) + 1
    formula = f"NORMSDIST(-{CODE_BETA[LIFETIME_YEARS][1]})/{P_EXPLOSION}"
    page.write(page.row, 0, "For comparison, EN 1990 implies a target of", "plain")
    page.write(page.row, 1, Live(formula, explosion_code_target()), number="0.00", align="center")
    page.row += 1
    page.heading("Inputs", new_page=True)
    fault_row = page.row
    page.row += 1
    data = _inputs(page, (*inputs, *ROOM_DATA, *TARGET_DATA), example)
    page.heading("Method and conditions", new_page=True)
    for text in (*_METHOD, *CONDITIONS):
        page.paragraph(text)
    chart_row = page.row
    results = page.write(top + 1, 0, call(function, data, variables))
    _style_results(page, top + 1, results)
    page.highlight(
        page.span(fault_row, fault(function, data, variables), lines=2), alarm=[function]
    )

    def row(line: table.Line) -> Live:
        return page.range(top + 1 + table.LINES.index(line), 1, 1, _MODES)

    page.row = top
    _overall(page, row(table.VERDICT))
    page.row = chart_row
    chart = new_chart(
        page.book,
        "Each mode passes if it lies below its target",
        axis("Failure mode", major_gridlines={"visible": False}),
        axis("pf given an explosion (–)", log=True, max=1, num_format="0E+00"),
        "line",
    )
    add_points(chart, "Failure probability", row(table.LINES[0]), row(table.PF), INK, size=8)
    add_points(chart, "Target", row(table.LINES[0]), row(table.TARGET), GREY, "long_dash", 20)
    page.chart(chart, _CHART_ROWS)


def _inputs(page: Page, inputs: Sequence[Argument], example: dict[str, Any]) -> Live:
    page.header(("Quantity", "Name", "Value", "Unit", "Range"))
    name = page.input("Name of the member", "", None)
    first, cells = page.row, []
    for each in inputs:
        allowed = each.rule.wanted.removesuffix(each.unit) if isinstance(each.rule, Number) else ""
        options = _OPTIONS.get(each.name, ())
        value = example.get(each.name)
        cells.append(page.input(each.help, each.name, value, each.unit, allowed, options=options))
    page.name_member(name, cells, _INVENTED)
    return page.range(first, 1, len(inputs), 2)


def _style_results(page: Page, top: int, results: Live) -> None:
    """One formula fills the table, so give each cell but its first a format of its own."""
    look = "saved" if page.book.functions.in_workbook else "result"
    for row, (line, values) in enumerate(zip(table.LINES, results.value, strict=True), top):
        bold = line in (table.LINES[0], table.VERDICT)
        for column, value in enumerate(values[1:], 1):
            number = _NUMBERS.get(line, "#,##0.00")
            page.write(row, column, value, look, number, align="center", text_wrap=True, bold=bold)
        page.fit(row, "", _WIDTHS[0], lines=2 if line is table.VERDICT else 1)


def _overall(page: Page, verdicts: Live) -> None:
    cases = (
        ("fail*", "FAILS: see the modes marked fail, and what would pass"),
        (check.OUTSIDE_SCOPE, "Outside scope: the targets do not cover a CC3 member"),
        (check.RISK_ONLY, "Meets the risk target, but not the code's accidental check"),
    )
    cleared = f'COUNTIF({verdicts},"{check.PASS}")+COUNTIF({verdicts},"{check.NOT_NEEDED}")'
    value = "Passes: every mode meets the risk target and the code's accidental check"
    formula = f'IF({cleared}={_MODES},"{value}","No result: see the fault under Inputs")'
    for pattern, words in reversed(cases):
        formula = f'IF(COUNTIF({verdicts},"{pattern}")>0,"{words}",{formula})'
        if any(each.startswith(pattern.rstrip("*")) for each in verdicts.value[0]):
            value = words
    page.verdict(
        Live(formula, value), alarm=["FAILS", "No"], caution=["Outside", "Meets"], good=["Passes"]
    )
    page.highlight(verdicts, ["fail"], ["outside", "meets"], [check.PASS, check.NOT_NEEDED])


def _response(page: Page, history: Page) -> None:
    page.heading("Pressure")
    venting = page.input("Vent area over volume", "Av/V", 0.0875, "1/m", "From 0.05 to 0.15")
    pstat = page.input("Vents give way at", "pstat", 3, "kN/m²", "From 1.2 to 21.4")
    for label, kind, source in (
        ("Design pressure, static", "design", "EN 1991-1-7 D.2"),
        ("Mean peak pressure", "mean", by_name("G Eq. 4: lognormal, with a CoV of 0.7")),
    ):
        pressure = call("GAS_PRESSURE", venting, pstat, kind)
        page.result(label, "p", pressure, "kN/m²", source, number="0.0")
    years = page.input("Reference period", "T", 50, "years")
    dwellings = page.input("Dwellings with gas", "n", 1)
    chance = call("GAS_PROBABILITY", years, dwellings)
    page.result(
        "Probability of an explosion",
        "p(EX)",
        chance,
        "in T",
        by_name("G Eq. 5"),
        number=PROBABILITY,
    )

    page.heading("Dynamic increase of strength")
    rate = page.input("Strain rate", "dε/dt", 0.02, "1/s")
    fy = page.input("Static yield stress of the steel", "fy", 540, "N/mm²")
    for label, factor, source in (
        ("Steel", call("GAS_DIF_STEEL", rate, fy), "Malvar and Crawford (1998)"),
        ("Concrete", call("GAS_DIF_CONCRETE", rate), "fib Model Code 2010"),
    ):
        page.result(label, "DIF", factor, "", source, number="0.000")

    page.heading("Elastic-plastic oscillator")
    pulse = page.input(
        "Duration of the pulse", "tp", 0.2, "s", "Our decision: a symmetric triangle"
    )
    period = page.input("Natural period", "Tn", 0.2, "s")
    limit = page.input("Ductility allowed", "μ,lim", 2)
    resistance = page.input("Yield resistance over the peak load", "R/P", 0.8)
    for label, symbol, result, source in (
        ("DLF for bending", "DLF,M", call("GAS_DLF", pulse, period, limit), by_name("G Eq. 3")),
        ("DLF for shear", "DLF,V", call("GAS_DLF_SHEAR", pulse, period), "Our decision: elastic"),
        ("Ductility demand", "μ", call("GAS_DUCTILITY", pulse, period, resistance), "At that R/P"),
    ):
        page.result(label, symbol, result, "", source, number="0.000")
    _history(page, history, call("GAS_HISTORY", pulse, period, resistance, None, _HISTORY_STEPS))


def _history(page: Page, history: Page, rows: Live) -> None:
    top = history.row
    history.write(top, 0, rows, number="0.000", align="center")
    history.sheet.repeat_rows(top)
    history.sheet.freeze_panes(top + 1, 0)
    time, *series = (history.range(top + 1, at, _HISTORY_STEPS + 1) for at in range(4))
    chart = new_chart(
        page.book,
        "Response to the pulse",
        axis("Time (s)", num_format="0.0"),
        axis("Share of the static value at the peak load (–)", num_format="0.0"),
    )
    names, dashes = ("Load", "Displacement", "Resistance"), ("dash", "solid", "round_dot")
    for name, values, colour, dash in zip(names, series, SERIES_COLOURS, dashes, strict=False):
        add_line(chart, name, time, values, colour, dash)
    page.chart(chart)
