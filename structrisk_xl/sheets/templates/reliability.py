"""The reliability of your own limit state, by FORM, SORM and simulation, against its target."""

from typing import Any

from structrisk_xl.cells.functions.reliability.comparison import (
    CHECK_ROW,
    GOVERNING_ROW,
    VARIABLE_HEADER_ROW,
)
from structrisk_xl.cells.functions.reliability.tables import HEADER
from structrisk_xl.models.index import LIFETIME_YEARS
from structrisk_xl.reliability.simulation import TARGET_COV
from structrisk_xl.reliability.variables import DISTRIBUTIONS
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.charts import axis, new_chart
from structrisk_xl.sheets.live import Live, call, fault
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.page import Page, until_edited
from structrisk_xl.sheets.styles import AREA, BETA, INK, PROBABILITY, TEXT
from structrisk_xl.sheets.subject import add_subject
from structrisk_xl.sheets.tested_strength import add_tests

LIMIT_STATE = "mR*As*fy*(d - 0.5*As*fy/(0.85*fc*b))/1E6 - mE*(G + Q)"
# Name, distribution, mean, SD, CoV, unit, description.
VARIABLES = (
    ("mR", "lognormal", 1.1, None, 0.1, None, "Uncertainty of the resistance model"),
    ("As", "normal", 1600, None, 0.02, "mm²", "Area of the tension steel"),
    ("fy", "lognormal", 560, 30, None, "N/mm²", "Yield strength of the steel"),
    ("d", "normal", 550, 10, None, "mm", "Effective depth"),
    ("fc", "lognormal", 38, None, 0.15, "N/mm²", "Strength of the concrete"),
    ("b", "normal", 300, 5, None, "mm", "Width"),
    ("mE", "lognormal", 1, None, 0.1, None, "Uncertainty of the load effect model"),
    ("G", "normal", 130, None, 0.1, "kNm", "Moment from permanent load"),
    ("Q", "gumbel", 80, None, 0.3, "kNm", "Moment from imposed load, largest in 50 years"),
)
VARIABLE_ROWS, CORRELATION_ROWS, BRANCH_ROWS = 16, 5, 12
_TYPED_ROWS = VARIABLE_ROWS - 1  # the last comes from the Tests sheet
_BRANCH_HEADER_ROW = VARIABLE_HEADER_ROW + VARIABLE_ROWS + 2
_METHOD_NUMBERS = ("General", BETA, PROBABILITY, PROBABILITY)
_VARIABLE_NUMBERS = ("General", "General", "0.000", "0.000")
_BRANCH_NUMBERS = ("General", BETA, PROBABILITY, "0%")
_INVENTED = (
    "The inputs, a concrete beam in bending, are invented. Put your own on the Inputs sheet."
)
_CLASSES = ("CC1", "CC2", "CC3")
_VERDICTS = {
    "both": "PASS: meets the risk-based target and the code's.",
    "risk": "NOT A PASS: meets the risk-based target, but not the code's, which still applies.",
    "code": "FAIL: meets the code's target, but not the risk-based one.",
    "neither": "FAIL: meets neither the risk-based target nor the code's.",
    "none": "NO VERDICT: a result or a target is missing. See the notes beside them.",
}


def fill(book: Book) -> None:
    page = book.page("Reliability", "Reliability of a limit state", "", (24, 14, 12, 15, 64))
    page.title_block()
    member = add_subject(page, "Member", "B1")
    page.heading("Verdict")
    verdict_row = page.row
    page.row += 2
    inputs = book.page(
        "Inputs",
        "Limit state, variables and targets",
        "Failure is a limit state below 0. Keep the units consistent: nothing is converted.",
        (30, 12, 11, 11, 7, 14, 9, 7, 7, 8, 38),
    )
    arguments = _inputs(inputs, add_tests(book))
    page.subtitle(member, until_edited(inputs.inputs, _INVENTED))
    inputs.heading("Targets")
    years, risk, code = _targets(inputs)
    page.heading("Results, for the reference period of the loads")
    top = _results(page, arguments)
    page.heading("Sensitivities")
    _chart(page, top + VARIABLE_HEADER_ROW + 1)
    page.row = verdict_row
    beta, check = _cell(page, top + GOVERNING_ROW, 1), _cell(page, top + CHECK_ROW, 4)
    page.verdict(_verdict(beta, risk, code, years), lines=2, alarm=["FAIL", "NO"], good=["PASS"])
    missing = "WARNING: the inputs were refused. The Inputs sheet says why."
    repeated = Live(book.saved.guarded(f'IF(ISTEXT({check}),{check},"{missing}")'), check.value)
    page.highlight(page.paragraph(repeated), caution=["WARNING", "STALE"])


def _inputs(page: Page, tested: dict[str, Live]) -> list[Live]:
    page.heading("Limit state")
    limit_state = page.span(page.row, LIMIT_STATE, "input", lines=2, number=TEXT, text_wrap=True)
    page.row += 1
    page.paragraph(
        "Type it as text, with the names below, Excel's maths functions, IF, MIN and MAX. As in "
        "Excel, -x^2 means (-x)^2: write -(x^2) for the other.",
        "note",
    )
    page.heading("Variables")
    top = page.row
    page.header((*HEADER, "Unit", "Description"))
    page.choices(page.row, 1, DISTRIBUTIONS, _TYPED_ROWS)
    blanks = (None,) * (len(HEADER) - 5)
    rows = tuple((*row[:5], *blanks, *row[5:]) for row in VARIABLES)
    _input_rows(page, rows, _TYPED_ROWS, len(HEADER) + 2)
    for column, title in enumerate(HEADER):
        page.write(page.row, column, tested.get(title), shrink=True)
    page.span(page.row, "From the Tests sheet, if it names a variable", "note", len(HEADER))
    page.row += 1
    variables = page.range(top, 0, VARIABLE_ROWS + 1, len(HEADER))
    page.paragraph(
        "Give a Mean, or a Characteristic value with its Fractile, such as 0.05. Give an SD or a "
        "CoV, not both; a constant needs neither. Min and Max cut the distribution off, as a proof "
        "load does. Each load is its largest value in the reference period. Use the empty rows; do "
        "not insert any.",
        "note",
    )
    page.heading("Correlations, if any")
    page.header(("Name", "Name", "Pearson coefficient"))
    _input_rows(page, (), CORRELATION_ROWS, 3)
    correlation = page.range(page.row - CORRELATION_ROWS, 0, CORRELATION_ROWS, 3)
    page.heading("Check of these inputs")
    page.highlight(
        page.paragraph(fault("BETA_FORM", limit_state, variables, "", correlation), lines=2),
        alarm=["BETA_FORM"],
    )
    page.heading("Simulation")
    cov = page.input("Target CoV", "", TARGET_COV, note="The standard error, as a share of pf")
    seed = page.input("Seed", "", 0, note="Another whole number gives other random samples")
    return [limit_state, variables, cov, seed, correlation, Live(str(BRANCH_ROWS), BRANCH_ROWS)]


def _input_rows(page: Page, filled: tuple[tuple[Any, ...], ...], height: int, width: int) -> None:
    for line in (*filled, *[(None,) * width] * (height - len(filled))):
        for column, value in enumerate(line):
            page.write(
                page.row, column, value, "input", shrink=True, indent=int(column >= len(HEADER))
            )
        page.row += 1


def _targets(page: Page) -> tuple[Live, Live, Live]:
    years = page.input(
        "Reference period of the loads", "T", LIFETIME_YEARS, "years", "Every β is for this period"
    )
    area = page.input("Area affected by a collapse", "Acol", 120, "m²", number=AREA)
    cc = page.input("Consequence class of the member", "CC", "CC2", options=_CLASSES)
    share = page.input(
        "Share of the year in use",
        "m",
        1,
        note="Below 1, the code's target still goes with the full actions",
    )
    basis = page.input(
        "Basis",
        "",
        "design",
        note="Choose assessment for an existing structure",
        options=("design", "assessment"),
    )
    code_class = page.input("Class of the building in EN 1990", "", "CC2", options=_CLASSES)
    yearly = page.result(
        "Risk-based target, per year",
        "βt,1",
        call("BETA_T", area, cc, share, basis),
        "per year",
        "BETA_T. Our decision: reconstructed from the paper's figures",
        number=BETA,
    )
    converted = call("BETA_PERIOD", yearly, 1, years)
    source = "EN 1990 Annex C: independent years"
    risk = page.result("Risk-based target", "βt", converted, "per T years", source, number=BETA)
    tabled = call("BETA_CODE", code_class, years)
    other = call("BETA_PERIOD", call("BETA_CODE", code_class), 1, years)
    content = Live(f"IF({years}={LIFETIME_YEARS},{tabled},{other})", tabled.value)
    source = "EN 1990 for 1 or 50 years; else converted from 1 year"
    code = page.result("Code target", "βcode", content, "per T years", source, number=BETA)
    return years, risk, code


def _results(page: Page, arguments: list[Live]) -> int:
    """One call fills the table, whose cells then get their own looks. Gives its top row."""
    top, table = page.row, call("RELIABILITY", *arguments)
    page.write(top, 0, table, "header")
    is_live = page.book.functions is Functions.ADDIN
    for down, row in enumerate(table.value):
        for column, value in enumerate(row):
            if down or column or not is_live:
                look, changes = _look(down, column, "result" if is_live else "saved")
                page.write(top + down, column, value, look, **changes)
        if 0 < down <= CHECK_ROW:
            page.fit(top + down, "", page.widths[-1], "note", lines=4 if down == CHECK_ROW else 3)
    page.highlight(page.address(top + CHECK_ROW, 4), caution=["WARNING"])
    page.row += len(table.value)
    # Design points come in any size, so only those of ordinary size get fixed decimals.
    decimals = page.book.workbook.add_format({"num_format": "#,##0.000"})
    rule = {"type": "cell", "criteria": "between", "minimum": 0.1, "maximum": 1e7}
    page.sheet.conditional_format(
        top + VARIABLE_HEADER_ROW + 1,
        1,
        top + _BRANCH_HEADER_ROW - 1,
        1,
        {**rule, "format": decimals},
    )
    return top


def _look(row: int, column: int, look: str) -> tuple[str, dict[str, Any]]:
    if row in (0, VARIABLE_HEADER_ROW, _BRANCH_HEADER_ROW):
        return "header", {}
    if row + 1 in (VARIABLE_HEADER_ROW, _BRANCH_HEADER_ROW):
        return "plain", {}
    if column == 4:
        return look, {"font_size": 9, "text_wrap": True, "indent": 1}
    numbers = _METHOD_NUMBERS if row < VARIABLE_HEADER_ROW else _VARIABLE_NUMBERS
    numbers = _BRANCH_NUMBERS if row > _BRANCH_HEADER_ROW else numbers
    bold = row in (GOVERNING_ROW, _BRANCH_HEADER_ROW + 1)
    align = "right" if column else "left"
    return look, {"number": numbers[column], "bold": bold, "align": align, "shrink": True}


def _chart(page: Page, first_row: int) -> None:
    page.paragraph(
        "α is positive for a resistance and negative for a load. α² is the variable's share of "
        "the uncertainty, so better data on the longest bars change β the most.",
        "note",
    )
    x = axis("Variable", major_gridlines={"visible": False}, crossing=None)
    y = axis("Sensitivity α (no unit)", min=-1, max=1, num_format="0.0", crossing=None)
    chart = new_chart(page.book, "Sensitivities at FORM's design point", x, y, "column")
    names, alphas = (page.address(first_row, column, VARIABLE_ROWS) for column in (0, 2))
    chart.add_series(
        {"categories": f"={names}", "values": f"={alphas}", "fill": {"color": INK}, "gap": 60}
    )
    chart.set_legend({"none": True})
    page.chart(chart, 16)


def _cell(page: Page, row: int, column: int) -> Live:
    return Live(page.address(row, column), page.values[row, column])


def _verdict(beta: Live, risk: Live, code: Live, years: Live) -> Live:
    text = {key: f'"{words}"' for key, words in _VERDICTS.items()}
    outcome = (
        f"IF({beta}>={risk},IF({beta}>={code},{text['both']},{text['risk']}),"
        f"IF({beta}>={code},{text['code']},{text['neither']}))"
    )
    figures = " Over {} year(s), β is {}; the risk-based target is {} and the code's {}."
    live = (f'"&{part}&"' for part in (years, *(f"FIXED({x},2)" for x in (beta, risk, code))))
    formula = (
        f'IF(COUNT({beta},{risk},{code})<3,{text["none"]},{outcome}&"{figures.format(*live)}")'
    )
    key = (("neither", "code"), ("risk", "both"))[beta.value >= risk.value][
        beta.value >= code.value
    ]
    values = (f"{each.value:.2f}" for each in (beta, risk, code))
    return Live(formula, _VERDICTS[key] + figures.format(years.value, *values))
