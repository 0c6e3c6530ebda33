"""F-N curves of up to four options against ALARP lines, opening on the Melbourne case."""

from collections.abc import Sequence

from structrisk_xl.sheets.arithmetic import CHECK, Calculator, Sheet, first_complaint
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.page import until_edited
from structrisk_xl.sheets.societal import chart, criterion, option, regions
from structrisk_xl.sheets.societal.option import Option
from structrisk_xl.sheets.subject import add_subject

OPTIONS = (
    Option("Melbourne", "Pareto"),
    Option(
        "Retrofit",
        "return periods",
        (("", 1, 5), ("", 30, 120), ("", 400, 1500), ("", 4000, 12_000), ("", 40_000, 400_000)),
    ),
    Option(
        "Rebuild",
        "scenarios",
        (
            ("Moderate, distant", 4, 0.02),
            ("Moderate, near", 60, 1e-3),
            ("Strong, distant", 700, 8e-5),
            ("Strong, near", 9000, 4e-6),
        ),
    ),
    Option("Spare", "not used"),
)
_ORIGINS = (
    "Option 1 is from Tsang et al. ",
    "The inputs of option 2 are invented. ",
    "The inputs of option 3 are invented. ",
)
_GUIDE = (
    "Put your lines on the sheet Criterion, and your curves on the Option sheets. All frequencies "
    "are per year."
)
_COLOURS = {"alarm": ["unacceptable", CHECK], "caution": ["ALARP"], "good": ["acceptable"]}
_FIGURE = "[<0.01]0.0E+00;[<100]0.00;#,##0"


def fill(book: Book) -> None:
    calculator = Calculator(book)
    summary = book.page("Summary", "Societal risk", "", (40, 19, 19, 19, 19))
    lines = book.page(
        "Criterion",
        "The ALARP lines",
        "Above the upper line is unacceptable, between the lines is ALARP, below the "
        "lower is acceptable.",
        criterion.WIDTHS,
    )
    pages = [
        book.page(
            f"Option {number}",
            f"Option {number}",
            "F is the frequency per year of N or more deaths in one event.",
            option.WIDTHS,
            landscape=True,
        )
        for number in range(1, len(OPTIONS) + 1)
    ]
    steps = book.page(
        "Working", "Working for each option", "Nothing here is an input.", regions.WIDTHS
    )
    points = book.page(
        "Chart",
        "Points of the chart",
        "Working only.",
        (7, 11, 11, 11, *(7, 11, 11) * len(OPTIONS)),
    )

    drawn = Sheet(points, calculator)
    points.sheet.hide()
    points.row += 1
    line_points = chart.add_counting(drawn)
    common = Sheet(lines, calculator, {"counting": drawn.symbols["counting"]})
    criterion.add_criterion(common)
    drawn.symbols |= common.symbols
    options = [Sheet(page, calculator, common.symbols) for page in pages]
    for sheet, given in zip(options, OPTIONS, strict=True):
        working = Sheet(steps, calculator)
        working.symbols = sheet.symbols
        option.add_option(sheet, working, given)
        sheet.symbols["ranges"] = sheet.live(regions.add_ranges(working)).formula

    sheet = Sheet(summary, calculator, common.symbols)
    summary.title_block()
    subject = add_subject(summary, "Subject", "Earthquakes in Greater Melbourne")
    # An option's first input is its name, and a new name leaves its figures as invented as before.
    origins = (
        until_edited(page.inputs[1:], text) for page, text in zip(pages, _ORIGINS, strict=False)
    )
    summary.subtitle(subject, *origins, _GUIDE)
    _results(sheet, options)
    summary.chart(chart.chart_of(line_points, options), 30)
    _ranges(sheet, options)
    _sensitivity(sheet, options)


def _row(
    sheet: Sheet,
    options: Sequence[Sheet],
    label: object,
    formula: str,
    lines: int = 1,
    look: str = "result",
) -> str:
    """One formula for each option, side by side; gives their range."""
    page, row = sheet.page, sheet.page.row
    page.span(row, label, look, 0, 0, lines=lines, text_wrap=True, align="left")
    for column, each in enumerate(options, 1):
        live = each.live(formula)
        page.write(row, column, live, look, _FIGURE, align="center", text_wrap=True)
    page.row += 1
    return page.address(row, 1, 1, len(options))


def _results(sheet: Sheet, options: Sequence[Sheet]) -> None:
    page = sheet.page
    page.heading("Results")
    answer_row = page.row
    page.row += 1
    _row(sheet, options, "Option", 'IF(form=4,"",name&"")', 2, "header")
    verdicts = _row(
        sheet, options, "Verdict", f'IF(fault="",verdict,"{CHECK} its inputs")', look="answer"
    )
    page.highlight(verdicts, **_COLOURS)
    causes = _row(sheet, options, "Why", 'IF(fault="",cause,fault)', 4)
    _row(sheet, options, "Potential loss of life, deaths a year", "PLL")
    _row(sheet, options, "Mortality, micromorts", "mortality")
    _row(
        sheet, options, "Factor by which F must fall to reach ALARP", 'IF(used,MAX(1,to_alarp),"")'
    )
    _row(sheet, options, "The same, to become acceptable", 'IF(used,MAX(1,to_acceptable),"")')
    page.paragraph(
        "The factors hold up to Nmax. Events that kill more must be prevented, however rare.",
        "note",
    )
    counts = '&", "&'.join(
        f'COUNTIF({verdicts},"{name}")&" {name}"'
        for name in ("unacceptable", "ALARP", "acceptable")
    )
    answer = sheet.live(first_complaint(causes, f'"Options: "&{counts}'))
    page.highlight(page.span(answer_row, answer, "answer"), alarm=[CHECK])


def _ranges(sheet: Sheet, options: Sequence[Sheet]) -> None:
    page = sheet.page
    page.heading("Ranges of N in each region", new_page=True)
    for each in options:
        page.write(page.row, 0, each.live('IF(form=4,"",name&"")'), shrink=True)
        page.span(page.row, each.live("ranges"), "result", 1, lines=4, text_wrap=True)
        page.row += 1


def _sensitivity(sheet: Sheet, options: Sequence[Sheet]) -> None:
    page = sheet.page
    page.heading("Sensitivity to Nmax")
    _row(sheet, options, "Option", 'IF(form=4,"",name&"")', 2, "header")
    for case in criterion.CASES:
        label = f'"Nmax = "&FIXED(Nmax_{case},0)&", θ = "&FIXED(theta_{case},2)'
        title = sheet.live(f'IF(complaint="",{label},"")')
        page.highlight(
            _row(sheet, options, title, option.verdict_formula(case), look="answer"), **_COLOURS
        )
        _row(sheet, options, "Highest F over the upper line", f"factor_{case}")
