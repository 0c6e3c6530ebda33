"""The Risk sheet: the building's expected deaths, its risk profile and its F-N curve.

However many members there are, a fixed number of formulas read the Members sheet. They use SUMIFS
and its kin, which pass over a row with an error; such rows are counted, and the verdict says so.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from structrisk_xl.cells.functions import societal as arguments
from structrisk_xl.cells.rules import PROBABILITY, Argument
from structrisk_xl.models import alarp
from structrisk_xl.schedule.building_risk import ALIKE, BuildingRisk
from structrisk_xl.sheets.arithmetic import CHECK, Calculator, Column, Sheet, Table, first_complaint
from structrisk_xl.sheets.schedule import risk_curve, risk_totals
from structrisk_xl.sheets.schedule.members import FIRST_ROW, Members
from structrisk_xl.sheets.schedule.risk_totals import RISK
from structrisk_xl.sheets.societal.regions import cause_of, verdict_of

WIDTHS = (30.0, 11.0, 12.0, 11.5, 11.0, 11.0, 11.0)
LISTED = 10
_CURVE_ROWS, _PROFILE_ROWS = 15, 15
_ASSUMPTIONS = (
    "Each member's failure is one scenario, independent of the others, and kills its Ncol. That is "
    "the deaths in a collapse that kills anyone, and many collapses kill nobody. The weighted "
    "total allows for this, with the chances above (Hingorani, Tanner, Prieto and Lara, Eq. 6). "
    "Rows that describe the same collapse are each counted.",
    "Our decision: a member counts at your own Beta, or else at the β that its utilisation "
    "implies. With neither it is taken to be exactly at its target, so its risk is what the target "
    "allows and not what the member has. People are taken to be present at every failure, and in "
    "temporary use p is not reduced again by the share of the year.",
    "Explosions count for the members that were checked, with the probabilities of their modes "
    "added up. Our decision: on the two charts an explosion stands at its member's Ncol, with the "
    "probability that keeps its expected deaths. The list of members is for normal loads alone.",
)
_HONG_KONG = "Hong Kong's, for a single asset, is {:g}".format
_FACTORS = (
    (
        "exposure",
        "Chance that a blast reaches a member",
        1,
        Argument("chance", "", PROBABILITY),
        "The gas paper gives no value; 1 is on the safe side",
    ),
    *(
        (key, label, value, argument, _HONG_KONG(value))
        for key, label, value, argument in (
            ("a", "Upper line: intercept", alarp.HONG_KONG_A, arguments.A),
            ("b", "Upper line: slope", alarp.HONG_KONG_B, arguments.B),
            ("Nmax", "Most deaths tolerated in one event", alarp.HONG_KONG_NMAX, arguments.N_MAX),
        )
    ),
    (
        "theta",
        "Scale on both lines",
        1,
        replace(arguments.THETA, name="θ"),
        "1 for a single asset; or see FN_THETA",
    ),
)
_IN_GROUP = f'risks,">="&each/{ALIKE!r},risks,"<="&each*{ALIKE!r}'
_CONTRIBUTORS = (
    Column("member", "Member (the first of those alike)", 'INDEX(names,MATCH(each,risks,0))&""'),
    Column("level", "Level", 'INDEX(levels,MATCH(each,risks,0))&""'),
    Column("place", "Row on Members", "ROW(header)+MATCH(each,risks,0)", "0"),
    Column(
        "each",
        "Risk of each, deaths a year",
        f'IF(each.above=0,0,IFERROR(LARGE(sorted_risks,COUNTIF(sorted_risks,">="&each.above/{ALIKE!r})+1),0))',
        f"{RISK};;",
        "MAX(0,sorted_risks)",
    ),
    Column("alike", "Members with this risk", f"COUNTIFS({_IN_GROUP})", "#,##0"),
    Column("together", "Their risk, deaths a year", f"SUMIFS(risks,{_IN_GROUP})", RISK),
    Column("part", "Share of the risk from normal loads", "together/normal", "0.0%"),
)


def add_risk(members: Members) -> None:
    book, results = members.book, members.assessment.results
    building = BuildingRisk(results["pf_used"], results["ncol"])
    page = book.page("Risk", "Risk of the building", "Per year.", WIDTHS)
    columns = {
        "risks": "risk",
        "p": "pf_used",
        "deaths": "ncol",
        "sorted_risks": "risk_order",
        "sorted_deaths": "ncol_order",
        "names": "Member",
        "levels": "Level",
    }
    sheet = Sheet(
        page, Calculator(book), {name: members.column(key) for name, key in columns.items()}
    )

    top = page.row
    judged_row = top + 3 + risk_totals.ROWS
    page.row = judged_row + 1
    _inputs(sheet)
    charts_row = page.row + 1
    page.row = charts_row + _CURVE_ROWS
    page.heading("The members that contribute most", new_page=True)
    contributors_row, profile_row = page.row, page.row + LISTED + 2
    page.row = profile_row + _PROFILE_ROWS
    page.heading("The chance that a collapse kills anyone")
    risk_totals.add_weighting(sheet, members, building)
    end, page.row = page.row, top + 3
    risk_totals.add_totals(sheet, members, building)
    page.row = contributors_row
    _contributors(sheet, members, building)
    page.row = end
    page.heading("What these results assume", new_page=True)
    for text in _ASSUMPTIONS:
        page.paragraph(text)
    curve, profile = _steps(sheet, members, building)
    page.row = charts_row
    page.chart(curve, _CURVE_ROWS)
    page.row = profile_row
    page.chart(profile, _PROFILE_ROWS)
    page.row = judged_row
    _judgement(sheet, top)


def _steps(sheet: Sheet, members: Members, building: BuildingRisk) -> tuple[Any, Any]:
    results = members.assessment.results
    if "gas_at_ncol" not in results:
        return risk_curve.add_steps(sheet, building, ["SUMIFS(p,{})"])
    sheet.symbols["blast_p"] = members.column("gas_at_ncol")
    blast = np.nan_to_num(results["gas_at_ncol"]) * sheet.live(risk_totals.REACHED).value
    both = BuildingRisk(results["pf_used"] + blast, results["ncol"])
    sums = "SUMIFS(p,{})", f"IF(blast>0,SUMIFS(blast_p,{{}})*{risk_totals.REACHED},0)"
    return risk_curve.add_steps(sheet, both, sums)


def _inputs(sheet: Sheet) -> None:
    page, book = sheet.page, sheet.page.book
    page.heading("The building and the criterion")
    for key, label, unit, note in (
        ("floor_area", "Floor area", "m²", "Type it in: the members' areas overlap"),
        ("occupants", "Occupants", "persons", "Type in the average number present"),
    ):
        typed = book.entries.get(f"risk_{key}".lower())
        sheet.symbols[key] = page.input(label, "", typed, unit, note).formula
    top = page.row
    for key, label, default, argument, note in _FACTORS:
        sheet.input(key, label, book.entries.get(f"risk_{key}".lower(), default), argument, note)
    complaint = sheet.live(first_complaint(page.address(top, 4, page.row - top)))
    sheet.symbols["complaint"] = page.paragraph(complaint, "warning").formula
    for key in ("floor_area", "occupants", *(each[0] for each in _FACTORS)):
        book.define(f"risk_{key}", sheet.symbols[key])


def _contributors(sheet: Sheet, members: Members, building: BuildingRisk) -> None:
    found = building.contributors(LISTED)
    sheet.symbols["header"] = members.book.pages["Members"].address(FIRST_ROW - 1, 0)
    table = Table(sheet, _CONTRIBUTORS, LISTED)

    def labels(key: str) -> list[str]:
        return [members.values[key][each.row] or "" for each in found]

    table.fill("each", known=[each.risk for each in found] + [0] * LISTED)
    columns: dict[str, Sequence[object]] = {
        "place": [FIRST_ROW + 1 + each.row for each in found],
        "member": labels("Member"),
        "level": labels("Level"),
        "alike": [each.alike for each in found],
        "together": [each.together for each in found],
    }
    for key, values in columns.items():
        table.fill(key, only_if="each>0", known=values)
    table.fill("part", only_if="each>0")
    sheet.page.paragraph("Filter Members by its folded column Risk to see those alike.", "note")


def _judgement(sheet: Sheet, row: int) -> None:
    page = sheet.page
    note = "Above 1, F must fall by this to reach ALARP"
    sheet.result(
        "factor",
        "F over the upper line, at most",
        'IF(complaint="",MAX(0,ratio.all),"")',
        "",
        note,
        number="[<0.01]0.0E+00;0.00",
    )
    verdict, cause = verdict_of("factor", "top>Nmax"), cause_of("factor", "top>Nmax")
    status = sheet.live(
        'IF(stale>0,"STALE: inputs have changed. Save, close and run structrisk refresh.",'
        'IF(complaint<>"",complaint,IF(achieved+assumed+left_out=0,"No members yet.",'
        f'IF(left_out>0,"INCOMPLETE: rows with errors are left out. Without them: ","")'
        f'&"F-N curve "&{verdict}&". "&{cause}&".")))'
    )
    cell = page.span(row, status, "answer", lines=2, text_wrap=True)
    page.highlight(
        cell,
        ["STALE", "INCOMPLETE", CHECK, "F-N curve unacceptable"],
        ["F-N curve ALARP"],
        ["F-N curve acceptable"],
    )
    basis = sheet.live(
        'IF(achieved+assumed=0,"",IF(assumed=0,"Based on achieved β throughout.",'
        'IF(achieved=0,"Based on targets alone: no member has an achieved β.",'
        '"Based on achieved β for "&achieved&" of the members, "'
        '&"and on the target for "&assumed&".")))'
        '&IF(open>0," Explosions are left out for "&open&" members that need a check.","")'
    )
    page.span(row + 1, basis, lines=2)
