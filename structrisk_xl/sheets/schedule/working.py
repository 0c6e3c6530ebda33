"""One member's calculation in plain spreadsheet arithmetic, from its inputs to its verdict.

It calls none of our functions and shares no formula with them, so it is a second opinion.
"""

from collections.abc import Mapping

from structrisk_xl.cells.formulas import literal
from structrisk_xl.members import risk_factor as risk
from structrisk_xl.members.kinds import Action
from structrisk_xl.models import area, gas_targets, index, lethality, occupancy, targets, temporary
from structrisk_xl.models.constants import Constant, choose_formula
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.areas import IS_COLUMN, IS_ROOF_BEAM, NO_AREA
from structrisk_xl.schedule.targets import EXISTING, STATED_CLASSES
from structrisk_xl.schedule.utilisation import SLACK, rounded_down_formula
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule.typed_cells import OK
from structrisk_xl.sheets.schedule.working_lines import HEADER, Case, Lines

COMPARED = (
    *("inputs", "acol_m2", "cc", "occupants", "ncol", "pf_t", "beta_t", "beta_code", "pft_ex"),
    *("pf_per", "utilisation_used", "mode_used", "k_risk", "utilisation_max", "utilisation_code"),
    *("utilisation_limit", "verdict", "finding", "remedy"),
)
"""The results that the working reads. One that the schedule lacks is given as blank."""
OUTCOME = (
    f'IF(inputs<>"{OK}","No result: an input needs correcting.",IF(LEFT(verdict,4)="fail",'
    '"FAIL: "&IF(Member="","The member",Member)&finding&". "&remedy,'
    f'IF(verdict="{wording.PASS}","PASS under normal loads.",IF(verdict="STALE",verdict,'
    '"Not checked: give a Utilisation, or your own Beta."))))'
)
"""The formula for the verdict in a sentence."""
OUTCOME_LOOKS = {"alarm": ["FAIL", "No result", "STALE"], "good": ["PASS"]}
_OURS = "Our decision"


def add_steps_sheet(book: Book) -> Page:
    """The hidden sheet on which the working is done."""
    page = book.page("Working", "Every line that the working can have", widths=(20,) * 14)
    page.sheet.hide()
    page.header(HEADER)
    return page


def add_working(
    book: Book, page: Page, sheet: Page, cells: Mapping[str, Live], method: str, has_limits: bool
) -> tuple[Live, Lines]:
    """`cells` has the member's inputs and results by key. Gives the sentence on agreement."""
    lines = Lines(book, sheet, cells, f'inputs="{OK}"')
    _area(lines)
    _people(lines)
    _targets(lines)
    lines.heading("4. Limit and verdict")
    if has_limits:
        (_calibrated_limit if method == "calibrated" else _notional_limit)(lines)
    _verdict(lines, has_limits)
    _explosion(lines)
    lines.show(page)
    agrees = "Agrees: every result matches its working"
    waiting = "No working: the member is missing, or an input needs correcting"
    differs = "DIFFERS: a result does not match its working below"
    outcome = f'IF({lines.disagreements()}=0,"{agrees}","{differs}")'
    return lines.live(f'IF(inputs="{OK}",{outcome},"{waiting}")'), lines


def _area(lines: Lines) -> None:
    lines.heading("1. Area affected")
    lines.only_if, source = NO_AREA.formula, "G Eq. 6, 7"
    bay = [Case(f"L*L*{area.BAY_RATIO}", 'B=""'), Case("L*B")]
    lines.line("bay", "Area of one bay", bay, source, "m²")
    bays = [
        Case(
            "4", f'AND({IS_COLUMN.formula},OR(Position="",Position="interior"))', "interior column"
        ),
        Case("2", 'OR(Position="",Position="interior")', "interior beam"),
        Case("2", f'AND({IS_COLUMN.formula},Position="perimeter")', "perimeter column"),
        Case("1", says="at the edge or corner"),
    ]
    lines.line("bays", "Bays that fall on a floor", bays, source)
    floors = [
        Case("Storeys", IS_COLUMN.formula, "the storeys that it affects"),
        Case("1", IS_ROOF_BEAM.formula, "people beneath the roof"),
        Case("2", says="people on the floor, and beneath it"),
    ]
    lines.line("floors", "Floors with people", floors, source)
    lines.only_if = ""
    affected = [
        Case("Acol", 'Acol<>""', "as typed"),
        Case("Frame_area", 'Frame_area<>""', "from the frame"),
        Case("bay*bays*floors"),
    ]
    lines.line("A", "Area affected", affected, unit="m²", result="acol_m2")


def _people(lines: Lines) -> None:
    lines.heading("2. People and deaths")
    lines.only_if, table = 'Ocu&Frame_density<>""', "C Table 1"
    density = [Case("Ocu/A", 'Ocu<>""'), Case("Frame_density", says="from the levels")]
    lines.line("density", "Persons on each m²", density, table)
    lines.only_if = ""
    rounded = f"ROUND(density,{occupancy.DENSITY_DECIMALS})"
    by_density = "+".join(f"({rounded}>{limit})" for limit in occupancy.DENSITY_LIMITS)
    highest = f'"CC"&MAX(IF(density="",0,1+{by_density}),{STATED_CLASSES})'
    says = "the highest that the density, Use and CC give"
    lines.line("class", "The member's class", [Case(highest, says=says)], table, result="cc")
    usual = [
        Case(f"A/{each}", f'class="CC{cc}"') for cc, each in enumerate(occupancy.AREA_PER_PERSON, 1)
    ]
    persons = [Case("Ocu", 'Ocu<>""'), Case("density*A", 'density<>""'), *usual]
    lines.line("persons", "Persons at risk", persons, table, "persons", result="occupants")
    fit = f"{lethality.N_FACTOR}*A^{lethality.N_AREA}*persons^{lethality.N_PEOPLE}"
    deaths = [
        Case("0", "persons=0", "nobody is present"),
        Case(f"MAX(1,{fit}*{lethality.N_FRAME_ROOF})", 'CE="CE2"'),
        Case(f"MAX(1,{fit})"),
    ]
    meaning = "Deaths in a collapse that kills anyone"
    lines.line("N_col", meaning, deaths, "C Eq. 3", "persons", result="ncol")


def _targets(lines: Lines) -> None:
    lines.heading("3. Target reliability")
    share = [
        Case("m", 'm<>""', "as typed"),
        Case(f"Hours/{targets.HOURS_PER_YEAR}", 'Hours<>""'),
        Case("1", says="all year"),
    ]
    lines.line("m_use", "Share of the year in use", share, "T 4.2")
    # The constants run through 5 %, the mean and 95 % for CC2, and then the same for CC3.
    curves = (
        (5, f'AND(class="CC3",{EXISTING.formula})', "CC3, assessment (95 %)"),
        (4, 'class="CC3"', "CC3, design (mean)"),
        (2, EXISTING.formula, "CC2, assessment (95 %)"),
        (1, "", "CC2, design (mean)"),
    )
    fitted = "Our fit to T Eq. 6 to 9"
    for symbol, meaning, constants, source, unit in (
        ("p_1", "Target for one person", targets.INDIVIDUAL_PF, "T Table I", "per year"),
        ("c", "Factor of the curve", targets.CURVE_FACTOR, fitted, ""),
        ("k", "Exponent of the curve", targets.CURVE_EXPONENT, fitted, ""),
    ):
        cases = [Case(constants[place].name, when, says) for place, when, says in curves]
        derived = any(each.derived for each in constants)
        lines.line(symbol, meaning, cases, "Derived in your study" if derived else source, unit)
    pf = [Case("m_use*p_1*c*A^(-k)", "c*A^(-k)<1"), Case("m_use*p_1")]
    meaning, source = "Target failure probability", "T Eq. 14"
    lines.line("target_pf", meaning, pf, source, "per year", result="pf_t")
    beta, source = "-NORM.S.INV(target_pf)", "EN 1990 Annex C"
    lines.line("target_beta", "Target β", beta, source, "per year", result="beta_t")
    building = 'IF(Code_class<>"",Code_class,IF(class="CC3",class,"CC2"))'
    code = [
        Case(each.name, f'{building}="CC{cc}"', f"a building of class CC{cc}")
        for cc, each in enumerate(index.CODE_BETA[1], 1)
    ]
    lines.line("code_beta", "The code's β", code, "EN 1990", "per year", result="beta_code")


def _least_favourable(candidates: str) -> str:
    return f"IF(delta<0,MIN({candidates}),MAX({candidates}))"


def _calibrated_limit(lines: Lines) -> None:
    lines.line("delta", "Target less the code's", f"target_beta-{risk.REFERENCE_BETA}", _OURS)
    lines.aside(
        "scatters",
        [
            f'IF(AND(OR(Material="",Material="{material.name.lower()}"),'
            f'OR(mode_used="",mode_used="{mode.name.lower()}")),{scatter},"")'
            for (material, mode), scatter in risk.SCATTER.items()
        ],
    )
    worst = _least_favourable("scatters")
    scatter = [
        Case(worst, 'OR(Material="",mode_used="")', "the least favourable that it may have"),
        Case(worst, says="for its material and the mode that governs"),
    ]
    lines.line("V", "Scatter of resistance and analysis", scatter, "Table of variables")
    share = [
        Case("Variable_share", 'Variable_share<>""', "as typed"),
        Case("IF(delta<0,0,1)", says="not known: the least favourable"),
    ]
    lines.line("chi", "Variable share of the load", share)
    names = [each.name.lower() for each in Action]
    pairs = zip(names, risk.ACTION_SCATTER, risk.ACTION_WEIGHT, strict=True)
    terms = [f'IF(OR(Action="",Action="{n}"),{c}*{q}*chi/(1-chi+{q}*chi),"")' for n, c, q in pairs]
    lines.aside("terms", terms)
    lines.aside("taken", [f"MATCH({_least_favourable('terms')},terms,0)"])
    for symbol, meaning, constants in (
        ("c_Q", "Scatter of the action", risk.ACTION_SCATTER),
        ("q", "Weighting of the action", risk.ACTION_WEIGHT),
    ):
        chosen = choose_formula("taken", constants)
        cases = [Case(chosen, 'Action=""', "action not known: the least favourable")]
        cases += [Case(chosen, f'Action="{name}"', f"for {name} load") for name in names]
        lines.line(symbol, meaning, cases, "Our fit to FORM")
    lines.line("w", "Weight of the action", "q*chi/(1-chi+q*chi)", _OURS)
    lines.line("s", "Sensitivity to β", "SQRT(V^2+(c_Q*w)^2)", _OURS)
    lines.line("K", "Risk factor", "EXP(s*delta)", _OURS, result="k_risk")
    included = [
        Case("kF", 'kF<>""', "as typed"),
        Case(risk.KF_CC1.name, 'Code_class="CC1"', "not given, and Code class is CC1"),
        Case("1", says="not given"),
    ]
    lines.line("k_F", "Factor kF in the utilisation", included, "EN 1990")
    _reliefs(lines)
    from_risk = [
        Case("k_F/K*relief_use", 'relief_use<>""'),
        Case("k_F/K*relief_stand", 'relief_stand<>""'),
        Case("k_F/K"),
    ]
    lines.line("u_risk", "Limit from the risk", from_risk, _OURS, result="utilisation_max")
    code = [Case("relief_stand", 'relief_stand<>""'), Case("1", says="Ed ≤ Rd")]
    lines.line("u_code", "The code's limit", code, "EN 1990", result="utilisation_code")
    limit = [
        Case(rounded_down_formula("u_code"), 'Beta<>""', "the code's, as you give your own β"),
        Case(rounded_down_formula("MIN(u_risk,u_code)"), says="the lower of the two, rounded down"),
    ]
    lines.line("limit", "Limit that governs", limit, result="utilisation_limit")


def _reliefs(lines: Lines) -> None:
    """Wind or snow for the time that a structure stands, and for the time that it is in use."""
    year, factors = temporary.DAYS_A_YEAR, risk.LOAD_FACTORS
    climatic = 'AND(Variable_share<>"",OR(Action="wind",Action="snow"))'
    days = {
        "stand": f"IF(ISNUMBER(Days_standing),MAX(Days_standing,m_use*{year}),{year})",
        "use": f'IF(Relief="yes",m_use*{year},{year})',
    }
    bands = list(zip(temporary.LONGEST_DAYS, temporary.RETURN_PERIODS, strict=False))
    dead, live = f"{factors['gamma_G']}*(1-chi)", f"{factors['gamma_Q']}*chi"

    def effect(factor: str) -> list[Case]:
        second = f"{factors['xi']}*{dead}+{live}{factor}"
        first = {a: f"{dead}+{factors[f'psi0_{a}']}*{live}{factor}" for a in ("snow", "wind")}
        cases = [Case(each, f'AND(Action="{a}",{each}>{second})') for a, each in first.items()]
        return [*cases, Case(f"{dead}+{live}{factor}", f"{factors['xi']}=1"), Case(second)]

    lines.only_if = f"IF({climatic},MIN({','.join(days.values())})<{year},FALSE)"
    lines.line("E_full", "Ed under the full action, over Gk + Qk", effect(""), "EN 1990 Eq. 6.10")
    for name, words in (("stand", "standing"), ("use", "in use")):
        lines.only_if = f"IF({climatic},{days[name]}<{year},FALSE)"
        period = [
            Case(
                years.name, f"{days[name]}*(1-1E-12)<={most}", f"{words} for up to {most():g} days"
            )
            for most, years in bands
        ]
        t, f, y = f"T_{name}", f"f_{name}", f"y_{name}"
        lines.line(t, f"Return period, {words}", period, "EN 1991-1-6:2005 Table 3.1", "years")
        shortest = temporary.SHORTEST_SNOW_PERIOD
        reduced = [
            Case(f"LN(-LN(1-1/MAX({t},{shortest})))", 'Action="snow"'),
            Case(f"LN(-LN(1-1/{t}))"),
        ]
        lines.line(y, "Gumbel term of that period", reduced)
        shape, v = temporary.WIND_SHAPE, risk.SNOW_COV
        snow = (
            f"(1-{v}*SQRT(6)/PI()*({y}+{temporary.SNOW_EULER}))/(1+{temporary.SNOW_FREQUENCY}*{v})"
        )
        wind = f"(1-{shape}*{y})/(1-{shape}*LN(-LN(1-{temporary.WIND_EXCEEDANCE})))"
        cases = [Case(snow, 'Action="snow"'), Case(wind)]
        lines.line(f, f"Factor on the action, {words}", cases, "EN 1991-1-4 Eq. 4.2; 1-3 Eq. D.1")
        lines.line(f"E_{name}", "Ed under that action", effect(f"*{f}"), "EN 1990 Eq. 6.10")
        lines.line(f"relief_{name}", f"Relief, {words}", f"E_full/E_{name}")
    lines.only_if = ""


def _notional_limit(lines: Lines) -> None:
    limit = [Case("utilisation_limit", says="as on Members: FORM cannot be shown in cells")]
    lines.line("limit", "Limit that governs", limit, "Notional method")


def _verdict(lines: Lines, has_limits: bool) -> None:
    cases = [
        Case('"fail"', 'Design_status="overstressed"', "its design program calls it overstressed")
    ]
    if has_limits:
        lines.only_if = 'utilisation_used<>""'
        used = [Case("utilisation_used", says="of the check that governs")]
        lines.line("u", "Utilisation Ed/Rd", used, "Your design")
        lines.line("u_ratio", "Utilisation over limit", "u/limit")
        cases.append(Case('"fail"', f"N(u_ratio)>1+{SLACK:G}", "the utilisation is over the limit"))
    lines.only_if = 'Beta<>""'
    lines.line(
        "spare_beta", "Your own β, less the higher target", "Beta-MAX(target_beta,code_beta)"
    )
    lines.only_if = ""
    cases += [
        Case('"fail"', "N(spare_beta)<0", "your own β is below a target"),
        Case(literal(wording.NOT_CHECKED), 'Design_status<>""', "it was not designed"),
        Case(
            literal(wording.NOT_CHECKED), 'Beta&utilisation_used=""', "it has no utilisation or β"
        ),
        Case(literal(wording.PASS), says="no limit is exceeded"),
    ]
    stated = f'IF(verdict="","{wording.NOT_CHECKED}",IF(LEFT(verdict,4)="fail","fail",verdict))'
    lines.aside("stated", [stated])
    lines.line("outcome", "Verdict", cases, result="stated")


def _explosion(lines: Lines) -> None:
    lines.heading("5. Target given a gas explosion")
    lines.only_if = 'Gas="no"'
    lines.line("no_gas", "Target", [Case('"none"', says="the building has no gas")])

    def for_basis(constants: list[Constant], rest: str) -> list[Case]:
        return [Case(f"{constants[1]}*{rest}", EXISTING.formula), Case(f"{constants[0]}*{rest}")]

    lines.only_if = 'Gas<>"no"'
    general = for_basis(gas_targets.GENERAL_FACTOR, f"A^{gas_targets.GENERAL_EXPONENT}")
    lines.line("general", "General target", general, "G Eq. 16", "50 years")
    lines.only_if = 'AND(Gas<>"no",Beta&pf_per<>"")'
    lifetime = [
        Case(f"1-NORM.S.DIST(Beta,TRUE)^{index.LIFETIME_YEARS}", 'Beta<>""'),
        Case("pf_per", says="from the notional β for 50 years"),
    ]
    lines.line("pf_50", "Failure under normal loads", lifetime, "EN 1990 Annex C", "50 years")
    rest = f"A^{gas_targets.TOTAL_EXPONENT}-pf_50/{gas_targets.P_EXPLOSION}"
    left = for_basis(gas_targets.TOTAL_FACTOR, rest)
    lines.line("left", "What normal loads leave", left, "G Eq. 14", "50 years")
    lines.only_if = 'Gas<>"no"'
    target = [
        Case("MIN(1,general)", 'left=""'),
        Case("0", "left<=0", "normal loads use up the allowance"),
        Case("MIN(1,general,left)"),
    ]
    lines.line(
        "target_ex", "Target. At 1, no check is needed", target, "", "50 years", result="pft_ex"
    )
