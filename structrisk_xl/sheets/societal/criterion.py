"""The Criterion sheet: the ALARP lines, scaled to a population, for several values of Nmax."""

from dataclasses import replace

from structrisk_xl.cells.functions import societal as arguments
from structrisk_xl.cells.functions.societal.power_sum import power_sum_steps
from structrisk_xl.cells.notation import by_name
from structrisk_xl.models import alarp
from structrisk_xl.sheets.arithmetic import CHECK, Sheet, first_complaint

# Melbourne (S 3.2): the 2011 census, and 0.5 % of it in one event.
POPULATION = 4_205_584
N_MAX = 21_028
OTHER_N_MAX = (1000, 210_000, POPULATION)
CASES = range(1 + len(OTHER_N_MAX))
WIDTHS = (40.0, 12.0, 13.0, 13.0, 13.0, 13.0, 21.0)
_DIGITS = "[>=1000]#,##0;[>=10]0.0000;0.000000"


def add_criterion(sheet: Sheet) -> None:
    """Gives the symbols a, b, population, complaint, and Nmax_i, PLL_i, theta_i and line_i."""
    _inputs(sheet)
    page = sheet.page
    page.heading("The upper line's potential loss of life, and its scale")
    page.header(("Quantity", "Symbol", "Chosen Nmax", *["Other Nmax"] * len(OTHER_N_MAX), "Source"))
    rows = [
        ("Nmax", "Most deaths tolerated in one event", "Nmax", ""),
        *(
            (step.symbol, step.meaning, step.formula, step.source)
            for step in power_sum_steps("Nmax", "b", "counting")
        ),
        ("PLL", "PLL of the unscaled line, deaths a year", "10^a*power_sum", "S Eq. 3; FN_PLL"),
        ("theta", "Scale on both lines", "IF(scaled=1,population*rate/PLL,1)", "S Eq. 4; FN_THETA"),
        ("line", "Upper line at N = 1, per year", "theta*10^a", "S Eq. 5"),
    ]
    known = [{"Nmax": sheet.symbols[f"Nmax_{case}"]} for case in CASES]
    for row, (symbol, meaning, formula, source) in enumerate(rows, page.row):
        page.span(row, meaning, "result", 0, 0, text_wrap=True)
        page.write(row, 1, symbol, italic=True, align="center", shrink=True)
        page.span(row, by_name(source), "note", 2 + len(CASES), indent=1)
        for case, cells in enumerate(known):
            cell = sheet.put(row, 2 + case, f'IF(complaint="",{formula},"")', _DIGITS, **cells)
            cells[symbol] = sheet.symbols[f"{symbol}_{case}"] = cell.formula
    page.row += len(rows) + 1
    page.paragraph(
        "The lower line is a hundredth of the upper one, and both end at Nmax. Our decision: "
        "the PLL follows Eq. 3 of Tsang et al., although they print values about 1 % higher, "
        "and so a θ of 395 for Melbourne where the equation gives 399.4.",
        "note",
    )


def _inputs(sheet: Sheet) -> None:
    page = sheet.page
    page.heading("The lines: log F = a − b·log N")
    top = page.row
    hong_kong = "Hong Kong's value (S 2.1) is"
    sheet.input("a", "Intercept", alarp.HONG_KONG_A, arguments.A, f"{hong_kong} -3")
    sheet.input("b", "Slope", alarp.HONG_KONG_B, arguments.B, f"{hong_kong} 1")
    label = "Most deaths tolerated in one event"
    sheet.input("Nmax_0", label, N_MAX, arguments.N_MAX, f"{hong_kong} 1000; Melbourne takes 0.5 %")
    page.heading("The population")
    sheet.input(
        "population", "People exposed", POPULATION, arguments.POPULATION, "S 3.2: Greater Melbourne"
    )
    sheet.input("rate", "Tolerable death rate", alarp.TOLERABLE_RATE, arguments.RATE, "S 2.2")
    sheet.choice("scaled", "Scale the lines to it", ("yes", "no"), "yes", "For a single asset: no")
    page.heading("Other values of Nmax, for the sensitivity")
    for case, value in enumerate(OTHER_N_MAX, 1):
        argument = replace(arguments.N_MAX, name=f"Nmax {case}")
        sheet.input(f"Nmax_{case}", f"Alternative {case}", value, argument)
    notes = page.address(top, 4, page.row - top)
    complaint = page.paragraph(sheet.live(first_complaint(notes)), "warning")
    page.highlight(complaint, alarm=[CHECK])
    sheet.symbols["complaint"] = complaint.formula
