"""The columns of the Members sheet: heading, look and formula of each.

A formula names other columns by their keys. One that calls a function of ours uses no AND, OR or
MAX, so that it also works as a single array formula down the whole column.
"""

from dataclasses import dataclass
from typing import Any

from structrisk_xl.cells.formulas import literal, substitute
from structrisk_xl.cells.rules import Number
from structrisk_xl.models.constants import choose_formula
from structrisk_xl.models.index import LIFETIME_YEARS
from structrisk_xl.models.occupancy import AREA_PER_PERSON
from structrisk_xl.models.targets import FIT_FROM, FIT_TO, HOURS_PER_YEAR
from structrisk_xl.reading.occupancy import HOURS_TOLERANCE
from structrisk_xl.reading.table import FRAME_AREA
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.columns import COLUMNS
from structrisk_xl.schedule.inputs import NO_OCCUPANCY, TWO_DURATIONS
from structrisk_xl.schedule.targets import ROUNDING
from structrisk_xl.sheets.styles import AREA, BETA, PROBABILITY, TEXT


@dataclass(frozen=True)
class Column:
    header: str
    title: str
    unit: str = ""
    width: float = 8
    number: str = "General"
    formula: str = ""
    shown: str = "always"
    """Or "if used", or "never": such columns are folded away, and one click opens them."""
    key_override: str = ""

    @property
    def key(self) -> str:
        return self.key_override or self.header.replace(" ", "_")


def input_column(
    header: str, title: str, unit: str = "", width: float = 8, number: str = "General"
) -> Column:
    return Column(header, title, unit, width, number, shown="if used")


INPUTS = (
    Column("Member", "Member", width=12, number=TEXT),
    input_column("Level", "Level", number=TEXT),
    input_column("Acol", "Area, if known", "m²"),
    input_column(FRAME_AREA, "Area from the frame", "m²", number=AREA),
    input_column("Type", "Type", width=10),
    input_column("Position", "Place in plan", width=10),
    input_column("L", "Span", "m", 7),
    input_column("B", "Bay width", "m", 7),
    input_column("Storeys", "Storeys affected", width=9),
    input_column("Ocu", "Persons, if known", "persons", 9),
    input_column("Use", "Use", width=12.5),
    input_column("CC", "Class, if known"),
    input_column("CE", "Falling element", width=9),
    input_column("Code class", "EN 1990 class"),
    input_column("m", "Share in use", "of a year"),
    input_column("Hours", "Time in use", "h a year"),
    input_column("Basis", "Basis", width=11),
    input_column("Gas", "Gas", width=6),
    input_column("Beta", "Achieved β", "per year", 9.5, BETA),
)


def refused(name: str, *, required: bool = False) -> str:
    """The condition under which an input is wrong, by the same rule as in Python."""
    key, rule = name.replace(" ", "_"), COLUMNS[name].rule
    if isinstance(rule, Number):
        wrong = f"IF(ISNUMBER({key}),NOT({substitute(rule.test, {'x': key})}),"
        return wrong + ("TRUE)" if required else f'{key}<>"")')
    # A search alone would take the ? in "CC?" for any character.
    unlisted = f"IFERROR(VLOOKUP({key},list_{key},1,FALSE)<>{key},TRUE)"
    return f'IF({key}="",{literal(required)},{unlisted})'


_ON_GRID = 'Acol&Frame_area=""'
FAULTS = {
    "Acol": refused("Acol"),
    FRAME_AREA: f'AND(Acol="",{refused(FRAME_AREA)})',
    "Type": f"AND({_ON_GRID},{refused('Type', required=True)})",
    "Position": f"AND({_ON_GRID},{refused('Position')})",
    "L": f"AND({_ON_GRID},{refused('L', required=True)})",
    "B": f"AND({_ON_GRID},{refused('B')})",
    "Storeys": f'AND({_ON_GRID},Type="column",{refused("Storeys", required=True)})',
    **{name: refused(name) for name in ("Ocu", "Use", "CC")},
    NO_OCCUPANCY: 'Ocu&Use&CC=""',
    **{name: refused(name) for name in ("CE", "Code class", "m", "Hours")},
    TWO_DURATIONS: f"IF(COUNT(m,Hours)=2,ABS(Hours/{HOURS_PER_YEAR}-m)>{HOURS_TOLERANCE}*m,FALSE)",
    **{name: refused(name) for name in ("Basis", "Gas", "Beta")},
}
OK = "ok"


def input_check(faults: dict[str, str], last_input: str) -> Column:
    tests = "".join(f'IF({test},"check {name}",' for name, test in faults.items())
    # Without IFERROR, a row with an error among its inputs would drop out of every count.
    outcome = f'IFERROR({tests}"{OK}"{")" * len(faults)},"check error cells")'
    formula = f'IF(COUNTA(Member:{last_input})=0,"",{outcome})'
    return Column("inputs", "Inputs", width=8, formula=formula, shown="if used")


def result(
    header: str, title: str, unit: str, formula: str, number: str = "General", **look: Any
) -> Column:
    """An empty row stays empty. A row with a fault has #N/A for an area, which spreads."""
    return Column(
        header, title, unit, number=number, formula=f'IF(acol_m2="","",{formula})', **look
    )


_POSITION = 'IF(Position="","interior",Position)'
AREA_FORMULA = (
    f'IF(inputs="","",IF(inputs<>"{OK}",NA(),IF(Acol<>"",Acol,IF(Frame_area<>"",Frame_area,'
    f'IF(Type="column",ACOL_COLUMN(L,{_POSITION},Storeys,B),'
    f'ACOL_BEAM(L,{_POSITION},B,Type="roof beam"))))))'
)
STATED_CLASSES = (
    'IF(Use="",0,VLOOKUP(Use,codes_Use,2,FALSE)),IF(CC="",0,VLOOKUP(CC,codes_CC,2,FALSE))'
)
_NOTE_TESTS = {
    "note_position": 'Acol&Frame_area&Position=""',
    "note_width": 'Acol&Frame_area&B=""',
    "note_range": f"OR(acol_m2<{FIT_FROM},acol_m2>{FIT_TO})",
    "note_class": 'cc="CC1"',
    "note_empty": "occupants=0",
    "note_temporary": "m_used<1",
    "note_gas": "pft_ex=0",
}
_NOTES = "&".join(f'IF({_NOTE_TESTS[name]},{name}&" ","")' for name in wording.NOTES)
_AREA_PER_PERSON = choose_formula("VLOOKUP(cc,codes_CC,2,FALSE)", AREA_PER_PERSON)
_TARGET = "acol_m2,cc,m_used,Basis"
GAS_CHECK = (
    f'IF(Gas="no","{wording.NO_GAS}",IF(cc="CC3","{wording.OUTSIDE_SCOPE}",'
    f'IF(pft_ex=0,"{wording.USED_UP}",IF(pft_ex<1,"{wording.NEEDED}","{wording.NOT_NEEDED}"))))'
)

TARGETS = (
    Column("acol_m2", "Area affected, Acol", "m²", 9.5, AREA, AREA_FORMULA),
    result(
        "cc_density", "Class by density", "", 'IF(Ocu="","",CC_CLASS(acol_m2,Ocu))', shown="never"
    ),
    # A table's headers ignore case, and CC is taken.
    result(
        "cc_member",
        "Member's class, CC",
        "",
        f'"CC"&MAX(IF(Ocu="",0,VLOOKUP(cc_density,codes_CC,2,FALSE)),{STATED_CLASSES})',
        key_override="cc",
        width=10.5,
    ),
    result(
        "occupants",
        "Persons at risk, Ocu",
        "persons",
        f'IF(Ocu<>"",Ocu,acol_m2/{_AREA_PER_PERSON})',
        AREA,
        width=10,
    ),
    result(
        "m_used",
        "Share in use, m",
        "of a year",
        f'IF(m<>"",m,IF(Hours<>"",Hours/{HOURS_PER_YEAR},1))',
        "0.0000",
        shown="if used",
    ),
    result("ncol", "Deaths, Ncol", "persons", "NCOL(acol_m2,occupants,CE)", AREA),
    result("pf_t", "Target pf", "per year", f"PF_T({_TARGET})", PROBABILITY, width=8.5),
    result("beta_t", "Target β", "per year", f"BETA_T({_TARGET})", BETA),
    result(
        "beta_code",
        "EN 1990 β",
        "per year",
        'BETA_CODE(IF(Code_class<>"",Code_class,IF(cc="CC3",cc,"CC2")))',
        BETA,
        width=10,
    ),
)


def against_achieved(
    in_use: str, beta: str, overworked: str = "", *, may_be_stale: bool = False
) -> tuple[Column, ...]:
    """The columns that depend on the achieved β per year: `in_use`, and `beta` when standing."""
    general = "PFT_EX(acol_m2,Basis)"
    slack = f"-{ROUNDING:G}" if overworked else ""
    meets_code = f"{beta}>=beta_code{slack}"
    verdict = (
        f'IF({in_use}>=beta_t{slack},IF({meets_code},"{wording.PASS}","{wording.RISK_ONLY}"),'
        f'IF({meets_code},"{wording.CODE_ONLY}","{wording.NEITHER}"))'
    )
    verdict = f'IF({beta}="","",{verdict})'
    if overworked:
        verdict = f'IF({overworked},"{wording.OVERWORKED}",{verdict})'
    if may_be_stale:
        verdict = f'IF(stale<>"",stale,{verdict})'
    return (
        result(
            "pf_per",
            "Achieved pf",
            "50 years",
            f'IF({beta}="","",NORM.S.DIST(-BETA_PERIOD({beta},1,{LIFETIME_YEARS}),TRUE))',
            PROBABILITY,
            shown="never",
        ),
        # Any other cause of an error here also fails the general target in the next column.
        result(
            "pft_own",
            "Explosion target, Eq. 14",
            "50 years",
            'IF(Gas="no","",IF(pf_per="","",IFERROR(PFT_EX(acol_m2,Basis,pf_per),0)))',
            PROBABILITY,
            shown="never",
            width=10,
        ),
        result(
            "pft_ex",
            "Explosion target pf",
            "50 years",
            f'IF(Gas="no","",IF(pft_own="",{general},IF(pft_own<{general},pft_own,{general})))',
            PROBABILITY,
            width=10,
        ),
        result("gas_check", "Explosion check", "", GAS_CHECK, width=13),
        result("verdict", "Verdict on achieved β", "", verdict, width=16),
        result(
            "pf_used",
            "Achieved pf, or else the target",
            "per year",
            f'IF({in_use}="",pf_t,NORM.S.DIST(-{in_use},TRUE))',
            PROBABILITY,
            shown="never",
            width=10,
        ),
        result("risk", "Risk", "deaths a year", "pf_used*ncol", PROBABILITY, shown="never"),
    )


# Taking a little off for each row breaks ties in the file's order.
TIE_BREAK = 1e-12
FAILURES_FIRST = 100


def ranks(in_use: str, standing: str) -> tuple[Column, ...]:
    """What the Summary counts and sorts by. A row that takes no part holds no number."""
    shortfall = f"MAX(beta_t-{in_use},beta_code-{standing})"
    failed = f'IF(verdict="{wording.PASS}",0,{FAILURES_FIRST})'
    scores = {
        "target_order": "beta_t",
        "margin_order": f'IF({in_use}="",NA(),{shortfall}+{failed})',
        "gas_order": f'IF(OR(Gas="no",gas_check="{wording.NOT_NEEDED}"),NA(),-pft_ex)',
    }
    return (
        result(
            "above_code", "Target β less the code's", "", "beta_t-beta_code", BETA, shown="never"
        ),
        *(
            Column(
                key,
                "For sorting",
                formula=f'IFERROR({score}-ROW()*{TIE_BREAK:G},"")',
                shown="never",
            )
            for key, score in scores.items()
        ),
    )


# With any text among its x values, Excel plots a series against 1, 2, 3... instead. An empty row
# has a β of "", which is drawn as 0, beneath the chart.
CHART_AREA = Column(
    "chart_area", "For the chart", formula="IF(ISNUMBER(acol_m2),acol_m2,1)", shown="never"
)
NOTES = Column(
    "notes",
    "Notes",
    width=30,
    formula=f'IF(inputs="","",IF(inputs<>"{OK}","Error: "&inputs,TRIM({_NOTES})))',
    key_override="row_notes",
)
IMPORT_NOTES = Column("import_notes", "Found when the file was read", width=38, shown="if used")
