"""One option's sheet: its F-N curve in any of the three forms, judged against the lines.

The curve is cut into pieces on which its ratio to the upper line only rises or only falls.
"""

from dataclasses import dataclass

from structrisk_xl.cells.functions import societal as arguments
from structrisk_xl.cells.functions.societal.power_sum import power_sum_steps
from structrisk_xl.models.alarp import LOWER_LINE, MICROMORT
from structrisk_xl.sheets.arithmetic import (
    CHECK,
    FIGURE,
    Column,
    Sheet,
    Table,
    first_complaint,
    valid,
)
from structrisk_xl.sheets.societal.criterion import CASES
from structrisk_xl.sheets.societal.regions import DEATHS, cause_of, pareto_at, region_of, verdict_of

MAX_POINTS = 100
PRINTED_POINTS = 20
MELBOURNE = (2700, 2475, 210_000, 1)  # S Eq. 8
WIDTHS = (29.0, 9.0, 17.0, 20.0, 6.0, *[9.0] * 12)
_FREQUENCY = "0.00E+00"
_RESULT_ROWS = 8


@dataclass(frozen=True)
class Option:
    name: str
    form: str
    points: tuple[tuple[str, float, float], ...] = ()


_VALID_N = valid(arguments.N, "N")
_ROW_CHECK = (
    'IF(OR(form=0,form>2,COUNTA(N,given)=0),"",'
    f'IF(COUNT(N,given)<2,"{CHECK} row "&k&": give two numbers",'
    f'IF(form=1,IF(MIN(N,given)<0,"{CHECK} row "&k&": below 0",""),'
    f"IF(NOT(AND({_VALID_N},given>0)),"
    f'"{CHECK} row "&k&": N or period too low",'
    f'IFERROR(IF(SUMPRODUCT((N.all=N)*(given.all<>given))>0,"{CHECK} row "&k&": N is repeated",'
    f"IF(SUMPRODUCT((N.all<N)*(given.all>given))>0,"
    f'"{CHECK} row "&k&": the curve rises","")),"")))))'
)
_GROWTH = "LN(F_hi*hi/(F_lo*lo))"
_PEAK = "Ntop*MAX(0,1-exponent/b)^(1/exponent)"
_NEW_REGION = "IF(region_lo<>region_hi.above,1,0)"
_COLUMNS = (
    Column("label", "Scenario (optional)"),
    Column("N", "Deaths, N"),
    Column("given", "Rate per year, or return period in years"),
    Column("check", "Row check", _ROW_CHECK),
    Column("k", "Piece"),
    Column("lo", "From N", "hi.above", DEATHS, "1"),
    Column("hi", "To N", f"MAX(1,IF(form=3,IF(k=1,{_PEAK},top),MIN(top,SMALL(N.all,k))))", DEATHS),
    Column(
        "F_lo",
        "F at the start, per year",
        "IF(form=1,F_hi,F_hi.above)",
        _FREQUENCY,
        first=f"IF(form=3,{pareto_at('lo')},F_hi)",
    ),
    Column(
        "F_hi",
        "F at the end, per year",
        "CHOOSE(form,SUMPRODUCT(((N.all>=hi)+(hi=1)*(N.all<1)*N.all)*given.all),"
        f"1/INDEX(given.all,MATCH(hi,N.all,0)),{pareto_at('hi')})",
        _FREQUENCY,
    ),
    Column(
        "area",
        "Area, deaths a year",
        f"IF(hi=lo,0,LN(hi/lo)*IF(ABS({_GROWTH})<1E-6,(F_lo*lo+F_hi*hi)/2,"
        f"(F_hi*hi-F_lo*lo)/{_GROWTH}))",
        _FREQUENCY,
    ),
    Column("r_lo", "F over the upper line, start", "F_lo*lo^b/line_0", _FREQUENCY),
    Column("r_hi", "F over the upper line, end", "F_hi*hi^b/line_0", _FREQUENCY),
    Column(
        "highest", "Highest ratio so far", "MAX(highest.above,r_hi.above,r_lo)", _FREQUENCY, "r_lo"
    ),
    Column("region_lo", "Region at the start", region_of("r_lo")),
    Column("region_hi", "Region at the end", region_of("r_hi")),
    Column("fresh", "New region at the start", _NEW_REGION, first="1"),
    Column(
        "before",
        "Ranges begun earlier",
        "before.above+fresh.above+ABS(region_hi.above-region_lo.above)",
        first="0",
    ),
)


def add_option(sheet: Sheet, working: Sheet, option: Option) -> None:
    """`working` is on another page, and shares its symbols with `sheet`."""
    page = sheet.page
    results_row = page.row
    page.row += _RESULT_ROWS
    notes = _inputs(sheet, option)
    page.heading("Scenarios or return periods, in any order, and the pieces of the curve")
    page.paragraph(
        "Give each scenario's own rate per year, or the return period of N or more deaths. "
        "Regions: 1 acceptable, 2 ALARP, 3 unacceptable, before Nmax is applied. Our decision: "
        "return periods are joined by straight lines on log-log axes, level before the first and 0 "
        "after the last, and their PLL is the area beneath. Events commoner than the first point "
        "or larger than the last are not counted. A scenario with N below 1 counts as 1 death at "
        "N times its rate. "
        f"The first {PRINTED_POINTS} of {MAX_POINTS} rows print; extend the print area for more.",
        "note",
    )
    table = _points(sheet, option)
    complaint = _complaint(sheet, table, notes, results_row)
    working.page.heading(page.sheet.name, new_page=working.page.row > _RESULT_ROWS)
    _working(working, table)
    page.row = results_row + 1
    _results(sheet)
    page.highlight(complaint, alarm=[CHECK])
    page.sheet.repeat_rows(table.top - 1)
    page.sheet.print_area(0, 0, table.top + PRINTED_POINTS - 1, len(_COLUMNS) - 1)


def _inputs(sheet: Sheet, option: Option) -> tuple[str, str]:
    page = sheet.page
    page.heading("Inputs")
    sheet.symbols["name"] = page.input("Name", "", option.name).formula
    forms = (*arguments.FORMS, "not used")
    form_note = page.address(page.row, 4)
    sheet.choice(
        "form",
        "The curve is given as",
        forms,
        option.form,
        "The first two use the table below; Pareto uses the next four inputs",
    )
    pareto_notes = page.address(page.row, 4, len(MELBOURNE))
    labels = (
        "Pareto: reference deaths",
        "Pareto: their return period",
        "Pareto: most deaths",
        "Pareto: exponent",
    )
    for argument, label, value in zip(arguments.PARETO, labels, MELBOURNE, strict=True):
        sheet.input(argument.name, label, value, argument, f"Melbourne (S Eq. 8): {value}")
    return form_note, pareto_notes


def _points(sheet: Sheet, option: Option) -> Table:
    table = Table(sheet, _COLUMNS, MAX_POINTS)
    for place, key in enumerate(("label", "N", "given")):
        table.values(key, [point[place] for point in option.points])
    table.values("k", range(1, MAX_POINTS + 1), "result")
    table.fill("check")
    sheet.page.highlight(sheet.symbols["check.all"], alarm=[CHECK])
    return table


def _complaint(sheet: Sheet, table: Table, notes: tuple[str, str], row: int) -> str:
    form_note, pareto_notes = notes
    pareto = first_complaint(
        pareto_notes, f'IF(Ntop>Nref,"","{CHECK} Ntop: it must be above Nref")'
    )
    points = first_complaint("check.all", table.shape_complaint("N", "given"))
    empty = f'IF(COUNTA(N.all,given.all)=0,"{CHECK} the table: it is empty",{points})'
    formula = f'IF(complaint<>"",complaint,CHOOSE(form+1,{form_note},{empty},{empty},{pareto},""))'
    sheet.symbols["fault"] = sheet.page.span(row, sheet.live(formula), "warning").formula
    return sheet.symbols["fault"]


def _working(sheet: Sheet, table: Table) -> None:
    sheet.result("used", "The curve can be judged", 'AND(fault="",form<4)')
    most = "SUMPRODUCT(MAX((given.all>0)*(N.all>0)*((N.all>=1)*N.all+(N.all<1))))"
    most = f"CHOOSE(form,{most},MAX(N.all),Ntop)"
    sheet.result("top", "Most deaths in one event", f"IF(used,{most},0)", "persons")
    sheet.result("pieces", "Pieces of the curve", "IF(top<1,0,IF(form=3,2,COUNT(N.all)))")
    pareto = 'IF(AND(used,form=3),{},"")'.format
    scale = "1/(Tref*(1/Nref^exponent-1/Ntop^exponent))"
    sheet.result("scale", "Pareto: scale", pareto(scale), "per year", "S Eq. 8", number=FIGURE)
    for step in power_sum_steps("Ntop", "exponent", "counting")[:-1]:
        sheet.result(
            step.symbol,
            f"Pareto: {step.symbol.replace('_', ' ')}",
            pareto(step.formula),
            "",
            f"{step.meaning}. {step.source}",
            number="[>=40]#,##0;0.000000",
        )
    working = "lo hi F_hi F_lo r_lo r_hi highest region_lo region_hi fresh before"
    table.fill(*working.split(), only_if="k<=pieces")
    table.fill("area", only_if="AND(k<=pieces,form=2)")
    for case in CASES:
        _highest_ratio(sheet, case)


def _highest_ratio(sheet: Sheet, case: int) -> None:
    """The highest ratio up to one value of Nmax, to the line that is scaled for that value."""
    which = f"Nmax {case}" if case else "Nmax"
    last, piece = f"MIN(top,Nmax_{case})", f"piece_{case}"
    sheet.result(
        piece, f"Last piece up to {which}", f'IF(pieces=0,"",SUMPRODUCT(--(hi.all<{last}))+1)'
    )
    lo, hi, r_lo, r_hi, highest = (
        f"INDEX({key}.all,{piece})" for key in ("lo", "hi", "r_lo", "r_hi", "highest")
    )
    between = f"IF({hi}={lo},{r_hi},{r_lo}*({r_hi}/{r_lo})^(LN({last}/{lo})/LN({hi}/{lo})))"
    at_last = f"IF(form=3,{pareto_at(last)}*{last}^b/line_0,{between})"
    sheet.result(
        "ratio", "F over the chosen upper line there", f'IF(pieces=0,"",{at_last})', number=FIGURE
    )
    factor = f'IF(used,IF(pieces=0,0,MAX({highest},ratio)*line_0/line_{case}),"")'
    sheet.result(f"factor_{case}", f"Highest ratio to the line for {which}", factor, number=FIGURE)


def verdict_formula(case: int) -> str:
    return f'IF(used,{verdict_of(f"factor_{case}", f"top>Nmax_{case}")},"")'


def _results(sheet: Sheet) -> None:
    page = sheet.page
    verdict = sheet.result("verdict", "Verdict", verdict_formula(0), look="answer")
    page.highlight(verdict, alarm=["unacceptable"], caution=["ALARP"], good=["acceptable"])
    cause = cause_of("factor_0", "top>Nmax_0")
    sheet.symbols["cause"] = page.paragraph(sheet.live(f'IF(used,{cause},"")')).formula
    pll = (
        "CHOOSE(form,SUMPRODUCT(N.all,given.all),INDEX(F_lo.all,1)+SUM(area.all),"
        "scale*(first_terms+integral+ends-INT(Ntop)/Ntop^exponent))"
    )
    mortality = f"PLL/population/{MICROMORT:.0E}"
    for key, label, formula, unit, source in (
        ("PLL", "Potential loss of life, PLL", pll, "deaths a year", "S Eq. 3"),
        ("mortality", "Mortality", mortality, "micromorts", "Deaths a year per million people"),
        (
            "to_alarp",
            "F over the upper line, at most",
            "factor_0",
            "",
            "Above 1, F must fall by this factor to reach ALARP",
        ),
        (
            "to_acceptable",
            "F over the lower line, at most",
            f"factor_0/{LOWER_LINE}",
            "",
            "The same, to become acceptable",
        ),
    ):
        sheet.result(key, label, f'IF(used,{formula},"")', unit, source, number=FIGURE)
