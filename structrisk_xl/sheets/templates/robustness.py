"""Sudden column loss, from push-down curves to risk, opening on a seven-storey office's case."""

from structrisk_xl.cells.rules import SHARE, Argument
from structrisk_xl.sheets.arithmetic import CHECK, Calculator, Column, Sheet, Table, valid
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.charts import axis, new_chart
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import until_edited
from structrisk_xl.sheets.robustness import curve, floor, hazards, surface
from structrisk_xl.sheets.robustness.curve import LOAD
from structrisk_xl.sheets.robustness.hazards import MAX_DESIGNS, SCIENTIFIC
from structrisk_xl.sheets.styles import BETA, INK
from structrisk_xl.sheets.subject import add_subject

# Invented: bending, arching that fades, catenary action, and a bolt row that breaks.
_CURVE = (
    (20, 380),
    (50, 560),
    (110, 640),
    (200, 570),
    (300, 650),
    (430, 860),
    (430, 610),
    (520, 720),
)
TOLERABLE = 0.1
"""P(F|D). The paper sets no limit, so this is our decision, and an input."""
_SOFTENING = (
    "Our decision: where it softens, the highest pseudo-static load up to the limit counts."
)
_REPEAT = "Repeat for each strength and ductility, and type the nine results on the sheet Inputs."
_STRENGTHS = {"low": ("mean − sd", 0.95), "mean": ("its mean", 1.0), "high": ("mean + sd", 1.05)}
_OF_DESIGN = "SUMPRODUCT(--(design.all=name),{}.all)".format
_DESIGNS = (
    Column("name", "Design", "INDEX(design.all,MATCH(j,number.all,0))"),
    Column("covered", "Share of columns covered", _OF_DESIGN("share"), "0.000"),
    Column("collapse", "Probability of collapse over the period", _OF_DESIGN("falls"), SCIENTIFIC),
    Column("total", "Risk over the period", _OF_DESIGN("risk"), "[<0.1]0.00E+00;[<100]0.00;#,##0"),
    Column("ratio", "Risk over the lowest", 'IF(MIN(total.all)>0,total/MIN(total.all),"")', "0.00"),
    Column("j", "No."),
)


def fill(book: Book) -> None:
    calculator = Calculator(book)

    def sheet(
        name: str, title: str, subtitle: str, widths: tuple[float, ...], **options: bool
    ) -> Sheet:
        return Sheet(book.page(name, title, subtitle, widths, **options), calculator)

    summary = sheet("Summary", "Robustness under sudden column loss", "", (40, 16, 16, 16, 16))
    inputs = sheet("Inputs", "Inputs", "", surface.WIDTHS)
    curves = [
        sheet(f"Curve {name}", f"Push-down curve with the strength at {level}", "", curve.WIDTHS)
        for name, (level, _) in _STRENGTHS.items()
    ]
    beams = sheet("Floor", "Floor capacity from its beams", "", floor.WIDTHS, landscape=True)
    fitted = sheet(
        "Surface",
        "The response surface",
        "The biquadratic through nine capacities. Nothing here is an input.",
        surface.WIDTHS,
    )
    failure = sheet(
        "Failure",
        "Failure given column loss",
        "The function PF_COLUMN_LOSS, on the sheets Surface and Inputs.",
        surface.WIDTHS,
    )
    risk = sheet("Hazards", "Risk from sudden column loss", "", hazards.WIDTHS, landscape=True)

    cells = surface.add_inputs(inputs)
    for each in (*curves, fitted):
        each.symbols |= inputs.symbols
    for each, (_, strength) in zip(curves, _STRENGTHS.values(), strict=True):
        points = [(u, round(load * strength, 1)) for u, load in _CURVE]
        curve.add_curve(each, points, with_load=strength == 1)
        each.page.subtitle(until_edited(each.page.inputs, "This curve is invented. "), _SOFTENING)
    floor.add_floor(beams)
    beams.page.subtitle(until_edited(beams.page.inputs, "These beams are invented. "), _REPEAT)
    capacities = surface.add_surface(fitted, curves)
    failure.symbols |= fitted.symbols
    surface.add_failure(failure, capacities, cells)

    summary.page.title_block()
    column = add_subject(summary.page, "Column that is lost", "Peripheral, ground floor")
    summary.symbols |= failure.symbols
    _verdict(summary)
    _failure(summary)
    _deterministic(summary, curves[1], beams)
    risk.symbols |= {key: summary.symbols[key] for key in ("by_form", "by_simulation")}
    consequences = hazards.add_hazards(risk)
    summary.page.subtitle(
        column,
        until_edited(inputs.page.inputs, "The capacities and loads are those of Izzuddin et al. "),
        until_edited(curves[1].page.inputs, "The push-down curve is invented. "),
        until_edited(beams.page.inputs, "The beams are invented. "),
        until_edited(consequences, "The consequences are invented."),
    )
    _designs(Sheet(summary.page, calculator, risk.symbols))


def _verdict(sheet: Sheet) -> None:
    """On the higher of the two probabilities, since neither method is always the safer."""
    page = sheet.page
    page.heading("Verdict")
    row, page.row = page.row, page.row + 1
    limit = Argument("P(F|D)", "", SHARE)
    sheet.input(
        "tolerable", "Highest tolerable probability of failure", TOLERABLE, limit, "Our decision"
    )
    percent = 'FIXED(100*{0},IF({0}<0.001,4,1))&" %"'.format
    figures = (
        f'" Its probability of failure is "&{percent("worst")}&", and the limit is "&'
        f'{percent("tolerable")}&"."'
    )
    outcome = (
        'IF(worst>tolerable,"FAIL: the floor cannot be relied on to stand if this column is lost."'
        f'&{figures}&" Strengthen the floor, or design the column as a key element.",'
        f'IF(warnings="None","PASS: the floor is likely enough to stand if this column is lost."'
        f'&{figures},"ATTENTION: within the limit, but see the warning below."&{figures}))'
    )
    usable = f"IF(ISNUMBER(tolerable),{valid(limit, 'tolerable')},FALSE)"
    formula = (
        f'IF(fault<>"",fault,IF(NOT({usable}),"{CHECK} the tolerable probability, below",'
        f'IF(COUNT(by_form,by_simulation)=0,"NO VERDICT: there is no result.",{outcome})))'
    )
    live = sheet.live(formula, worst=sheet.addressed("MAX(by_form,by_simulation)"))
    end, page.row = page.row, row
    page.verdict(live, 3, alarm=["FAIL", "NO", CHECK], caution=["ATTENTION"], good=["PASS"])
    page.row = end


def _failure(sheet: Sheet) -> None:
    page = sheet.page
    page.heading("Failure given column loss")
    page.header(("", "FORM", "Simulation"))
    for label, number, look, keys in (
        ("Probability of failure, P(F|D)", surface.CHANCE, "answer", ("by_form", "by_simulation")),
        ("Standard error", "0.0E+00", "result", ("", "error")),
        ("Reliability index, β", BETA, "result", ("beta", "")),
    ):
        page.write(page.row, 0, label, look)
        for column, key in enumerate(keys, 1):
            content = sheet.live(key) if key else None
            page.write(page.row, column, content, look, number, shrink=True)
        page.row += 1
    origin = 'IF(source=1,"From the typed capacities. ","From the three curves. ")'
    warnings = (
        'IF(warnings="None","The calculation itself raised no warning.","Warning: "&warnings)'
    )
    live = sheet.live(f'IF(fault="",{origin}&{warnings},fault)')
    line = page.paragraph(Live(page.book.saved.guarded(live.formula), live.value), "text", 3)
    page.highlight(line, alarm=[CHECK, "STALE"])


def _deterministic(sheet: Sheet, mean_curve: Sheet, beams: Sheet) -> None:
    page = sheet.page
    page.heading("At mean strength and ductility")
    for label, owner, formula in (
        ("Dead and live load (kN)", sheet, "dead+live"),
        ("Capacity used for P(F|D) (kN)", sheet, "central"),
        (
            "Curve mean: capacity (kN)",
            mean_curve,
            'IF(INDEX(reach.all,2)="",INDEX(capacity.all,2),INDEX(reach.all,2))',
        ),
        ("Curve mean: sudden load (kN)", mean_curve, "load"),
        ("Curve mean: dynamic deflection (mm)", mean_curve, "deflection"),
        ("Curve mean: within the ductility limit", mean_curve, "within"),
        ("Floor: capacity from its beams (kN)", beams, "floor"),
    ):
        page.write(page.row, 0, label)
        page.write(
            page.row,
            1,
            owner.live(f'IF(fault="",{formula},"")'),
            number=LOAD,
            shrink=True,
            align="right",
        )
        page.span(page.row, owner.live("fault"), "warning", 2)
        page.row += 1


def _designs(sheet: Sheet) -> None:
    page = sheet.page
    page.heading("Risk of each design")
    answer_row = page.row
    page.row += 1
    page.widths.append(8)
    table = Table(sheet, _DESIGNS, MAX_DESIGNS)
    table.hide("j")
    table.values("j", range(1, MAX_DESIGNS + 1), "result")
    listed = 'AND(fault="",j<=MAX(number.all))'
    table.fill("name", "covered", "collapse", "total", only_if=listed)
    table.fill("ratio", only_if=listed)
    lowest = '"Lowest risk: "&INDEX(name.all,SUMPRODUCT(MAX((total.all=MIN(total.all))*j.all)))'
    lowest += '&". Risk is in "&unit&" over "&period&"."'
    unlike = "IF(MAX(covered.all)-MIN(covered.all)>0.001,"
    unlike += '" The designs cover different shares of the columns.","")'
    answer = sheet.live(f'IF(fault<>"",fault,IF(COUNT(total.all)=0,"",{lowest}&{unlike}))')
    page.highlight(page.span(answer_row, answer, "answer", lines=2, text_wrap=True), alarm=[CHECK])
    title = page.write(page.row, len(_DESIGNS) - 1, sheet.live('"Risk ("&unit&" over "&period&")"'))
    typed = sheet.live(
        'IF(COUNT(given.all)=0,"","P(F|D) is typed in for "&COUNT(given.all)&" of the scenarios on '
        'the sheet Hazards. Only those that say FORM or simulation follow the result above.")'
    )
    page.paragraph(typed, "note")
    chart = new_chart(
        page.book,
        "Risk of each design",
        axis("Design", major_gridlines={"visible": False}),
        axis(f"={title}", min=0, num_format="General"),
        "column",
    )
    chart.add_series(
        {
            "categories": f"={sheet.symbols['name.all']}",
            "values": f"={sheet.symbols['total.all']}",
            "fill": {"color": INK},
        }
    )
    chart.set_legend({"none": True})
    page.chart(chart, 13)
