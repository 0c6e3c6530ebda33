"""The Tests sheet: from a few test results to a variable of the limit state, in plain formulas."""

from structrisk_xl.cells.formulas import substitute
from structrisk_xl.cells.functions.reliability.from_tests import SOURCE, STEPS
from structrisk_xl.reliability.annex_d import DESIGN_SHARE, FEWEST_WITH_UNKNOWN_COV
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import FORM_WIDTHS, Page

_RESULT_ROWS = 30
_FORMULAS = {step.symbol: step.formula for step in STEPS}
_UNUSED = "Not used: no variable is named, and there are no results."


def add_tests(book: Book) -> dict[str, Live]:
    """Gives the cells of the variable's row, by their titles. They are blank until it is named."""
    page = book.page(
        "Tests",
        "A strength from test results",
        "Name the variable and type its results here, and clear its row on Inputs. For an existing "
        "structure, also set Basis there to assessment. The strength is taken as lognormal.",
        FORM_WIDTHS,
    )
    page.heading("What was tested")
    name = page.input("Variable of the limit state", "", None, note="Its name, such as fc")
    cov = page.input("CoV, if known from earlier tests", "V", None, note="For 15 %, type 0.15")
    status_row = page.row
    page.row += 1
    # The working stands above the results, so their place is set aside first.
    results_row = page.row + 15
    results, logarithms = (page.address(results_row, column, _RESULT_ROWS) for column in (2, 3))
    status = page.span(status_row, Live(_status(name, cov, results), _UNUSED), "text", lines=2)
    page.highlight(status, alarm=["ERROR"])

    def line(label: str, symbol: str, formula: str, source: str = SOURCE) -> Live:
        guarded = Live(f'IF(LEFT({status},4)="Used",{formula},"")', "")
        number = "0" if symbol == "n" else "0.000"
        return page.result(label, symbol, guarded, "", source, number=number)

    page.heading("Working")
    known = {"cov": str(cov), "distribution": "1"}
    known["n"] = str(line("Number of results", "n", f"COUNT({results})", ""))
    known["m"] = str(line("Mean of their logarithms", "m", f"AVERAGE({logarithms})", ""))
    scatter = f"IF({known['n']}>1,STDEV({logarithms}),0)"
    known["s_tests"] = str(line("Standard deviation of their logarithms", "", scatter, ""))
    known["s"] = str(line(STEPS[3].meaning, "s", substitute(_FORMULAS["s"], known)))
    for kind, word in enumerate(("characteristic", "design"), 1):
        known["p"] = substitute(_FORMULAS["p"], {"kind": str(kind)})
        known["k"] = str(line(f"Factor, {word}", "k", substitute(_FORMULAS["k"], known)))
        value = line(f"The {word} value", "X", substitute(_FORMULAS["X"], known))
    widened = line(
        "CoV that allows for the small number of tests",
        "",
        f"SQRT(EXP(({known['k']}*{known['s']}/NORMSINV({DESIGN_SHARE}))^2)-1)",
        "Our decision: the lognormal that has the tests' median and their design value",
    )
    page.row = results_row - 3
    _results(page)
    row = {"Name": name, "Distribution": '"lognormal"', "CoV": widened, "Characteristic": value}
    row["Fractile"] = f"1-{DESIGN_SHARE}"
    # Tests that cannot be used leave the row incomplete, so that there is no verdict without them.
    return {key: Live(f'IF({status}="{_UNUSED}","",{each})', "") for key, each in row.items()}


def _status(name: Live, cov: Live, results: str) -> str:
    faults = {
        f'{name}=""': "name the variable that was tested",
        f'COUNTA({results})>COUNTIF({results},">0")': "each result must be a number above 0",
        f'IF({cov}="",FALSE,NOT(AND(N({cov})>0,N({cov})<1)))': "the CoV must be between 0 and 1",
        f'COUNT({results})<IF({cov}="",{FEWEST_WITH_UNKNOWN_COV},1)': (
            f"give {FEWEST_WITH_UNKNOWN_COV} results at least, or one and a known CoV"
        ),
    }
    formula = f'"Used for "&{name}&", in the last row of the variables on Inputs."'
    for test, remedy in reversed(faults.items()):
        formula = f'IF({test},"ERROR: {remedy}.",{formula})'
    return f'IF(AND({name}="",COUNTA({results})=0),"{_UNUSED}",{formula})'


def _results(page: Page) -> None:
    page.heading("Results, in the unit of the limit state, with any conversion factor applied")
    page.header(("Specimen", "", "Result", "Logarithm"))
    for _ in range(_RESULT_ROWS):
        page.write(page.row, 0, None, "input")
        result = page.write(page.row, 2, None, "input")
        page.write(page.row, 3, Live(f'IF(N({result})>0,LN({result}),"")', ""), number="0.000")
        page.row += 1
