"""The result of a study: criteria, charts, the comparison with the papers, and the inputs."""

from itertools import product
from pathlib import Path

import numpy as np

from structrisk_xl.members.study.comparison import comparison
from structrisk_xl.members.study.run import Result
from structrisk_xl.models import gas_targets
from structrisk_xl.models.classes import Fractile
from structrisk_xl.models.constants import CONSTANTS, SOURCES, overridden
from structrisk_xl.models.targets import target_beta
from structrisk_xl.reading.criteria import NAME, VALUE
from structrisk_xl.sheets.book import Book, writing
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.study.inputs import add_inputs
from structrisk_xl.sheets.study.plots import MOST_POINTS, Plots
from structrisk_xl.sheets.styles import BETA, PROBABILITY

_AREAS = (10, 100, 1000, 10_000)
_WIDTHS = (46, 15, 15, 15, 15)
_CHART_ROWS = 26
_PAGE_ROWS = 54
_PRINTED_BUILDINGS = 40
_NUMBERS = {".1e": PROBABILITY, ",.0f": "#,##0", ".1f": "0.0", ".2f": "0.00", ".3f": "0.000"}
_NOTIONAL = (
    "The risks are notional: those of statically determinate members designed exactly to the code, "
    "with the variables listed here. A derived target never sets the code's own target aside."
)
_DIFFERENCES = (
    "The papers print neither their random variables nor their buildings, so expect differences "
    "even with the default inputs, none of which was tuned to their results. The manual's page on "
    "the study gives the likely causes. β includes the chance of an explosion. The papers print "
    "no risk per scenario, so those rows show what lies behind the built-in curves."
)


def write_result(result: Result, path: Path, study_name: str = "") -> None:
    origin = f"From {study_name}." if study_name else "From the papers' ranges."
    sample = f"A series of over {MOST_POINTS} points shows a sample of them."
    with writing(path, "criteria", Functions.NONE, constants=False) as book:
        summary = book.page(
            "Summary", "Derived acceptance criteria", f"{origin} {size(result)}", _WIDTHS
        )
        _criteria(book, result)
        _comparison(book, result)
        members = book.page("Members", "Failure probability against load ratio", sample, _WIDTHS)
        risks = book.page("Risks", "Risk against floor area", sample, _WIDTHS)
        _buildings(book, result)
        add_inputs(book, result.family)
        plots = Plots(book, result)
        _summary(summary, result, plots)
        _stack(members, [plots.pf_against_share(each) for each in result.family.materials], 2)
        charts = [plots.risk_against_area(cc, found) for cc, found in result.classes.items()]
        _stack(risks, charts + ([plots.gas_risk_against_area(result.gas)] if result.gas else []), 3)


def size(result: Result) -> str:
    buildings = sum(found.buildings.risk.size for found in result.classes.values())
    text = f"Studied {buildings:,} buildings"
    if result.gas:
        count = {each.kind: each.beta.size for each in result.gas.modes}
        text += f", and {count['beam']:,} beams and {count['column']:,} columns in an explosion"
    return text + "."


def omissions(result: Result) -> list[str]:
    """What the study did not derive, and so stays built in."""
    lines = [
        f"The study has no CC{cc} buildings, so the CC{cc} curves stay built in."
        for cc in (2, 3)
        if cc not in result.classes
    ]
    if not result.gas:
        lines.append("The study has no gas, so the explosion targets stay built in.")
    return lines


def headline(result: Result) -> str:
    """How the derived design targets lie against the built-in ones."""
    classes = np.array(list(result.classes))[:, None]
    with overridden(result.constants):
        derived = target_beta(_AREAS, classes)
    gaps = derived - target_beta(_AREAS, classes)
    kind = (
        "Less strict than" if gaps.max() < 0 else "Stricter than" if gaps.min() > 0 else "Crossing"
    )
    return (
        f"{kind} the built-in curves: the derived β for design differs from them by "
        f"{gaps.min():+.2f} to {gaps.max():+.2f}"
    )


def _summary(page: Page, result: Result, plots: Plots) -> None:
    page.title_block()
    page.heading("Targets")
    answer = page.paragraph(headline(result), "answer")
    page.highlight(answer, caution=["Less", "Crossing"])
    page.header(("Area affected, Acol", *(f"{area:,} m²" for area in _AREAS)))
    origins: tuple[tuple[str, dict[str, float]], ...] = (
        ("derived", result.constants),
        ("built in", {}),
    )
    uses = (("design", Fractile.MEAN), ("assessment", Fractile.P95))
    for cc, (use, of), (origin, constants) in product(result.classes, uses, origins):
        with overridden(constants):
            values = target_beta(_AREAS, cc, 1, of)
        _line(page, f"β per year, CC{cc}, {use}: {origin}", values.tolist(), BETA, bool(constants))
    uses = (("design", Fractile.P5), ("assessment", Fractile.MEAN))
    for (use, of), (origin, constants) in product(uses if result.gas else (), origins):
        with overridden(constants):
            values = gas_targets.explosion_target(_AREAS, of)
        label = f"pf given an explosion, {use}: {origin}"
        _line(page, label, values.tolist(), PROBABILITY, bool(constants))
    for line in omissions(result):
        page.paragraph(line, "warning")
    page.paragraph(_NOTIONAL, "note")
    charts = [plots.beta_against_area(cc) for cc in result.classes]
    page.chart(charts[0], _CHART_ROWS)
    if rest := charts[1:] + ([plots.explosion_target()] if result.gas else []):
        page.heading("Further targets", new_page=True)
        _stack(page, rest, 2)


def _line(page: Page, label: str, values: list[float], number: str, derived: bool) -> None:
    look = "answer" if derived else "result"
    page.write(page.row, 0, label, look, shrink=True)
    page.write(page.row, 1, [values], look, number, align="center")
    page.row += 1


def _stack(page: Page, charts: list[object], to_a_page: int) -> None:
    for number, chart in enumerate(charts):
        if number and not number % to_a_page:
            page.sheet.set_h_pagebreaks([*page.sheet.hbreaks, page.row])
        page.chart(chart, _PAGE_ROWS // to_a_page)


def _criteria(book: Book, result: Result) -> None:
    page = book.page(
        "Criteria",
        "The derived constants",
        "structrisk assess --criteria reads this table. The target per year is "
        "m · pf_one · min(1, c · Acol^−k). Given an explosion it is C2 · Acol^exponent, or "
        "C1 · Acol^exponent − pf,PER / p(EX) (Hingorani, Tanner & Zanuy, Eq. 16 and 14).",
        (24, 14, 14, 56),
    )
    page.header((NAME, VALUE, "Built in", "Meaning"))
    for row, (name, value) in enumerate(result.constants.items(), page.row):
        number = "0.00E+00" if 0 < abs(value) < 0.01 else "#,##0.000"
        page.write(row, 0, name)
        page.write(row, 1, value, "answer", number)
        page.write(row, 2, CONSTANTS[name].built_in, "result", number)
        page.write(row, 3, CONSTANTS[name].meaning, indent=1)


def _comparison(book: Book, result: Result) -> None:
    page = book.page("Comparison", "Beside the papers", _DIFFERENCES, (58, 12, 12, 24))
    for key in "TG":
        page.paragraph(f"{key}: {SOURCES[key]}", "note")
    page.sheet.repeat_rows(page.row)
    page.header(("Quantity", "This study", "Paper", "Source"))
    for row, each in enumerate(comparison(result), page.row):
        page.write(row, 0, each.quantity)
        page.write(row, 1, float(each.ours), "answer", _NUMBERS[each.style])
        page.write(row, 2, each.theirs, "result", _NUMBERS[each.style])
        page.write(row, 3, each.where, indent=1)


def _buildings(book: Book, result: Result) -> None:
    titles = (
        *("Class", "Material", "Span L (m)", "Floor load (kN/m²)", "Roof load (kN/m²)"),
        *("Snow (kN/m²)", "Imposed load (kN/m²)", "Upper floors", "Plan (m)"),
        *("Floor area A (m²)", "Failure scenarios", "Risk R (deaths in 50 years)"),
    )
    note = "Under normal loads, with each plan rounded to whole bays. "
    note += f"Only the first {_PRINTED_BUILDINGS} rows are printed."
    page = book.page("Buildings", "Every building", note, (11,) * len(titles))
    top, family = page.row, result.family
    page.header(titles)
    for first, last, number in ((0, 8, "General"), (9, 10, "#,##0"), (11, 11, PROBABILITY)):
        page.sheet.set_column(first, last, 11, book.style("plain", number, align="center"))
    plans = [
        f"{x:g} × {y:g}" for x, y in zip(result.family.lengths, result.family.widths, strict=True)
    ]
    materials = [each.name.lower() for each in family.materials]
    loads = family.floor_loads, family.roof_loads, family.snow_loads
    for cc, found in result.classes.items():
        lists = materials, family.spans, *loads, family.imposed(cc), family.storeys(cc)
        results = zip(*(each.tolist() for each in found.buildings), strict=True)
        for inputs, values in zip(product(*lists, plans), results, strict=True):
            page.sheet.write_row(page.row, 0, (f"CC{cc}", *inputs, *values))
            page.row += 1
    page.sheet.freeze_panes(top + 1, 0)
    page.sheet.autofilter(top, 0, page.row - 1, len(titles) - 1)
    page.sheet.print_area(0, 0, top + _PRINTED_BUILDINGS, len(titles) - 1)
