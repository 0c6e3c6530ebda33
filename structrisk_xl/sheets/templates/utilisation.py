"""One member's limit and verdict, with its notional β, design values and partial factors."""

from collections.abc import Callable

from structrisk_xl.cells.functions.members import NOTIONAL
from structrisk_xl.sheets import charts
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live, call
from structrisk_xl.sheets.member_inputs import add_own_variables, ask
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule import working_lines
from structrisk_xl.sheets.schedule.one_member import ANSWER_ROWS, OneMember
from structrisk_xl.sheets.styles import BETA, GREY, INK, RED, SERIES_COLOURS

RATIO = "0.00"
_INVENTED = {
    **{"Member": "B12", "Material": "concrete", "Mode": "bending", "Utilisation": 0.9},
    **{"Variable share": 0.3, "Action": "imposed", "Acol": 576, "CC": "CC2"},
    **{"Code class": "CC2", "Basis": "design", "kF": None},
}
_CHARTED = [tenths / 10 for tenths in range(4, 13)]
_FACTORS = (
    "With these, the member on the first sheet just meets its risk-based target: Rk/γM = γG·Gk + "
    "γQ·Qk. They are notional, hold only together, and do not replace the code's factors."
)
_INFORMATION = (
    f"They decide nothing here, and need the material, the mode and the share. {NOTIONAL}"
)


def fill(book: Book) -> None:
    page = book.page("Member", "How hard may this member be worked?", "", working_lines.WIDTHS)
    factors = book.page("Factors", "Design values and partial factors", _FACTORS, (22, 56, 10, 10))
    curve = book.page("Curve", "β against utilisation", "The points of the chart.", (19,) * 5)
    variables = add_own_variables(book)
    member = OneMember(book, page, _INVENTED)
    page.title_block()
    page.heading("Answer")
    top, page.row = page.row, page.row + ANSWER_ROWS
    page.heading("Inputs")
    name, *inputs = ask(member, _INVENTED)
    page.name_member(name, inputs, "The inputs are invented.")
    material, mode, utilisation, share, action = inputs[:5]

    def notional(function: str, given: Live, years: int = 1) -> Live:
        return call(function, material, mode, given, share, action, years, variables)

    target, implied = member["beta_t"], member["beta_implied"]
    page.heading("Reliability", new_page=True)
    page.result(
        "Implied by the utilisation", "β", implied, "per year", "See BETA_UTIL", number=BETA
    )
    _notional_results(page, notional, utilisation, target)
    _factor_table(factors, notional("MEMBER_FACTORS", target))
    curve.header(("Utilisation Ed/Rd", "Implied β", "Notional β", "Target β", "The code's β"))
    for row, ratio in enumerate(_CHARTED, curve.row):
        given = curve.write(row, 0, ratio, number=RATIO)
        points = call("BETA_UTIL", given, material, mode, share, action, member["kf_used"])
        lines = points, notional("BETA_MEMBER", given), target, member["beta_code"]
        for column, each in enumerate(lines, 1):
            curve.write(row, column, each, number=BETA)
    columns = [curve.range(curve.row, column, len(_CHARTED)) for column in range(5)]
    _chart(page, columns, utilisation, implied)
    member.add_answers(top)


def _notional_results(
    page: Page, notional: Callable[..., Live], utilisation: Live, target: Live
) -> None:
    for label, symbol, result, unit in (
        ("Notional β", "β", notional("BETA_MEMBER", utilisation), "per year"),
        ("Notional β over 50 years", "β50", notional("BETA_MEMBER", utilisation, 50), "50 years"),
        ("Utilisation at which that meets the target", "", notional("UTIL_MAX", target), ""),
    ):
        shown = Live(f'IFERROR({result},"no result")', result.value)
        page.result(label, symbol, shown, unit, "By FORM, for information", number=BETA)
    page.paragraph(f"These three need the material, the mode and the share. {NOTIONAL}", "note")


def _factor_table(page: Page, table: Live) -> None:
    """Cell by cell, with a spare row for the second strength of a composite member."""
    page.header(table.value[0])
    for line, row in enumerate([*table.value[1:], [""] * 4], 2):
        for column, value in enumerate(row):
            cell = f"INDEX({table},{line},{column + 1})"
            if line > len(table.value):
                cell = f'IF(ROWS({table})<{line},"",{cell})'
            page.write(page.row, column, Live(cell, value), number=RATIO, shrink=True)
        page.row += 1


def _chart(page: Page, columns: list[Live], utilisation: Live, beta: Live) -> None:
    x = charts.axis("Utilisation Ed/Rd (–)", min=0.4, max=1.2, num_format="0.0")
    y = charts.axis("β per year (–)", min=2, num_format="0")
    chart = charts.new_chart(page.book, "β against utilisation", x, y)
    ratios, implied, notional, risk, code = columns
    charts.add_line(chart, "Implied", ratios, implied, INK)
    charts.add_line(chart, "Notional", ratios, notional, SERIES_COLOURS[2], "long_dash")
    charts.add_line(chart, "Risk-based target", ratios, risk, SERIES_COLOURS[1], "dash")
    charts.add_line(chart, "The code's target", ratios, code, GREY, "round_dot")
    charts.add_points(chart, "This member", utilisation, beta, RED, size=8)
    page.row += 1
    page.chart(chart, rows=21)
