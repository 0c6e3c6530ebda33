"""A member in temporary use: its target, its wind and snow, and whether it passes."""

from structrisk_xl.cells.functions.members import ANY_SEASON
from structrisk_xl.cells.functions.members.calibrated import RELIEF_EDITION
from structrisk_xl.models.targets import HOURS_PER_YEAR
from structrisk_xl.models.temporary import DAYS_A_YEAR, RETURN_PERIODS, SHORTEST_SNOW_PERIOD
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live, call
from structrisk_xl.sheets.member_inputs import add_own_variables, ask
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule import working_lines
from structrisk_xl.sheets.schedule.one_member import ANSWER_ROWS, OneMember

_SUBTITLE = (
    "The use and the area are those of the Chapín stadium (Hingorani and Tanner, 5.2). The member "
    "is invented."
)
_MEMBER = {
    **{"Member": "K1", "Material": "steel", "Mode": "bending", "Utilisation": 0.65},
    **{"Variable share": 0.4, "Action": "wind", "Acol": 580, "CC": "CC3"},
    **{"Code class": "CC3", "Basis": "assessment", "kF": None, "Gas": "no"},
}
_USES, _HOURS = 25, 2
_ALL_YEAR, _TAKEN_DOWN = "stands all year", "taken down"
_REDUCED, _FULL_ACTION = "reduced", "full"
_FACTOR = "0.00"
_HOURS_A_DAY = 24
_FULL = RETURN_PERIODS[-1]
_WIND = "EN 1991-1-4 Eq. 4.2"
_LOWEST_WIND = "Your national annex may set a lowest wind speed"
_SNOW = "EN 1991-1-3 Eq. D.1, which holds from 5 years. Our decision: a shorter period takes 5"


def fill(book: Book) -> None:
    page = book.page("Temporary", "A structure in temporary use", "", working_lines.WIDTHS)
    add_own_variables(book)
    use = {"Hours": _USES * _HOURS, "Days standing": "all year", "Relief": "no"}
    member = OneMember(book, page, _MEMBER | use)
    page.title_block()
    page.heading("Answer")
    top, page.row = page.row, page.row + ANSWER_ROWS
    page.heading("The member")
    name, *inputs = ask(member, _MEMBER)
    page.name_member(name, [*inputs, *_use(page, member)], _SUBTITLE)
    _wind_and_snow(page, member["loaded"], member["standing"])
    member.add_answers(top)


def _use(page: Page, member: OneMember) -> list[Live]:
    """Gives the member its time in use and its time standing, and the caller their inputs."""
    page.heading("The use", new_page=True)
    uses = page.input("Uses a year", "", _USES, "", "1 for a structure that is used once")
    hours = page.input("People are present in each use for", "", _HOURS, "h")
    options = (_ALL_YEAR, _TAKEN_DOWN)
    between = page.input("Between uses, the structure", "", _ALL_YEAR, options=options)
    note = "Erection included. Blank counts as all year"
    days = page.input("If taken down, it stands each time for", "", 3, "days", note)
    note = "Reduced takes wind or snow for the time in use, as Relief does in a schedule"
    options = (_FULL_ACTION, _REDUCED)
    action = page.input("The action in use is", "", _FULL_ACTION, "", note, options=options)
    relief = Live(f'IF(TRIM({action})="{_REDUCED}","yes","no")', "no")
    member.give("Relief", page.result("Relief in use", "Relief", relief))
    in_use = Live(f"IF({uses}>0,{uses}*{hours},0)", uses.value * hours.value)
    note = "All uses count together"
    member.give("Hours", page.result("Time in use", "Hours", in_use, "h a year", note))
    # Anything but "taken down" counts as standing all year, which is the safe side.
    time = f"MIN({DAYS_A_YEAR},{uses}*{days})"
    standing = f'IF(AND({between}="{_TAKEN_DOWN}",N({days})>0),{time},"all year")'
    cell = page.result("Time standing", "Days standing", Live(standing, "all year"), "days a year")
    member.give("Days_standing", cell)
    return [uses, hours, between, days, action]


def _wind_and_snow(page: Page, loaded: Live, standing: Live) -> None:
    """For the shares of the year over which the action is taken in use, and while it stands."""
    page.heading("Wind and snow for your own design")
    source = "Of the yearly maximum, from your national annex. It serves only the factors below"
    cov = page.input("Coefficient of variation of snow", "V", 0.5, "", source)
    for title, share in (
        ("While people are present", loaded),
        ("While it stands", standing),
    ):
        page.heading(title)
        days = Live(
            f"ROUND({share}*{HOURS_PER_YEAR}/{_HOURS_A_DAY},6)", round(share.value * DAYS_A_YEAR, 6)
        )
        days = page.result("Time in a year", "", days, "days", "All uses together", number="0.0")
        short = call("RETURN_PERIOD", days)
        period = Live(f"IF({share}<1,{short},{_FULL})", short.value if share.value < 1 else _FULL())
        source = "EN 1991-1-6 Table 3.1. All year means the full action"
        period = page.result("Return period", "T", period, "years", source)
        wind = call("WIND_FACTOR", period)
        wind = page.result("Factor on wind pressure", "", wind, "", _WIND, number=_FACTOR)
        speed = Live(f"SQRT({wind})", wind.value**0.5)
        page.result("Factor on wind speed", "cprob", speed, "", _LOWEST_WIND, number=_FACTOR)
        floor = SHORTEST_SNOW_PERIOD
        snow = call("SNOW_FACTOR", Live(f"MAX({period},{floor})", max(period.value, floor)), cov)
        page.result("Factor on snow", "", snow, "", _SNOW, number=_FACTOR)
    page.row += 1
    page.paragraph(f"{ANY_SEASON} {RELIEF_EDITION}", "note")
