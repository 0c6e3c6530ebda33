"""The Risk sheet's totals: from normal loads, from explosions, and for each occupant."""

from itertools import product

import numpy as np

from structrisk_xl.cells.formulas import literal
from structrisk_xl.cells.functions.consequences import CLASS_NAMES
from structrisk_xl.models.gas_targets import ACCEPTED_EXISTING, ACCEPTED_NEW, P_EXPLOSION
from structrisk_xl.models.index import LIFETIME_YEARS
from structrisk_xl.models.lethality import MEDIUM_AREA, SMALL_AREA
from structrisk_xl.schedule.building_risk import BuildingRisk
from structrisk_xl.schedule.gas.outcome import NOT_CHECKED
from structrisk_xl.sheets.arithmetic import Sheet
from structrisk_xl.sheets.live import Live, call
from structrisk_xl.sheets.schedule.members import Members

RISK = "0.00E+00"
ROWS = 14
REACHED = f"{P_EXPLOSION}/{LIFETIME_YEARS}*IF(ISNUMBER(exposure),exposure,1)"
"""The chance in a year that an explosion reaches a given member."""
_COUNT = "#,##0"
# Each extent of damage: its words, and the areas above which and up to which it applies.
_EXTENTS = (
    ("small", Live("0", 0), SMALL_AREA),
    ("medium", SMALL_AREA, MEDIUM_AREA),
    ("large", MEDIUM_AREA, Live("1E+99", 1e99)),
)


def add_weighting(sheet: Sheet, members: Members, building: BuildingRisk) -> None:
    """The risk of each class and extent, times the chance that such a collapse kills anyone."""
    page, results = sheet.page, members.assessment.results
    page.header(("Class and extent of damage", "Risk, deaths a year", "Chance of any death"))
    areas, classes = members.column("acol_m2"), members.column("cc")
    top = page.row
    for cc, (extent, *limits) in product(CLASS_NAMES[1:], _EXTENTS):
        low, high = (each if isinstance(each, Live) else Live(each.name, each()) for each in limits)
        here = (results["acol_m2"] > low.value) & (results["acol_m2"] <= high.value)
        risks = sheet.symbols["risks"]
        formula = f'SUMIFS({risks},{classes},"{cc}",{areas},">"&{low},{areas},"<="&{high})'
        total = float(np.nansum(building.risk[here & (results["cc"] == cc)]))
        page.write(page.row, 0, f"{cc}, {extent}")
        page.write(page.row, 1, Live(formula, total), number=RISK)
        page.write(page.row, 2, call("P_GROUP", 1, high, cc), number="0.00")
        page.row += 1
    risks, chances = (page.address(top, column, page.row - top) for column in (1, 2))
    sheet.symbols["weighting"] = f"SUMPRODUCT({risks},{chances})"


def add_totals(sheet: Sheet, members: Members, building: BuildingRisk) -> None:
    """Fills `ROWS` rows. The total stands first, though it is worked out after its parts."""
    page = sheet.page
    first, page.row = page.row, page.row + 1
    formula = 'SUMIFS(risks,risks,">0")'
    source = "Σ p·Ncol, where Ncol is the deaths in a collapse that kills anyone"
    known = building.total
    sheet.result(
        "normal", "  from normal loads", formula, "a year", source, known=known, number=RISK
    )
    _explosions(sheet, members)
    end, page.row = page.row, first
    source = "Hingorani, Tanner and Zanuy, Eq. 1"
    sheet.result(
        "total", "Expected deaths", "normal+blast", "a year", source, number=RISK, look="answer"
    )
    page.row = end
    sheet.result(
        "weighted",
        "The total, weighted",
        "weighting+blast",
        "a year",
        "With each Ncol times the chance that the collapse kills anyone; see below",
        number=RISK,
    )
    _per_occupant(sheet)
    _counts(sheet, members, building)
    page.row = first + ROWS


def _explosions(sheet: Sheet, members: Members) -> None:
    results, label = members.assessment.results, "  from explosions, where checked"
    sheet.symbols["gas_verdict"] = members.column("gas_verdict")
    if "gas_deaths" not in members.columns:
        sheet.result("blast", label, "0", "a year", "None were checked", number=RISK)
        return
    sheet.symbols["gas_deaths"] = members.column("gas_deaths")
    sheet.result(
        "blast",
        label,
        f"SUM(gas_deaths)*{REACHED}",
        "a year",
        "A year's chance of an explosion × Σ pf·NCOL_EX",
        known=np.nansum(results["gas_deaths"]) * sheet.live(REACHED).value,
        number=RISK,
    )


def _per_occupant(sheet: Sheet) -> None:
    for key, label in (("floor_area", "Risk per m²"), ("occupants", "Risk per occupant")):
        per = f'IF(ISNUMBER({key}),IF({key}>0,total/{key},"check input"),'
        per += f'IF({key}="","needs input","check input"))'
        source = f"Needs the {key.replace('_', ' ')}, below"
        sheet.result(f"per_{key}", label, per, "a year", source, number=RISK)
    for limit, which in ((ACCEPTED_NEW, "new"), (ACCEPTED_EXISTING, "existing")):
        words = f'IF(per_occupants<={limit},"Ours is within it","Ours is ABOVE it")'
        standing = sheet.live(f"IF(ISNUMBER(per_occupants),{words},{literal(limit.meaning)})")
        label, value = f"  accepted for {which} buildings", Live(limit.name, limit())
        sheet.page.highlight(sheet.page.address(sheet.page.row, 4), ["Ours is ABOVE"])
        sheet.page.result(label, "", value, "a year", standing, number=RISK)


def _counts(sheet: Sheet, members: Members, building: BuildingRisk) -> None:
    results, assessed = members.assessment.results, building.assessed
    achieved = int((~np.isnan(results[members.target_beta]) & assessed).sum())
    sheet.symbols |= {"beta": members.column(members.target_beta), "listed": members.count()}
    for key, label, formula, value in (
        (
            "achieved",
            "Members at their achieved β",
            'COUNTIFS(beta,">-1E+99",risks,">=0")',
            achieved,
        ),
        (
            "assumed",
            "Members taken at their target",
            'COUNTIF(risks,">=0")-achieved',
            assessed.sum() - achieved,
        ),
        ("left_out", "Rows left out for errors", "listed-achieved-assumed", (~assessed).sum()),
    ):
        sheet.result(key, label, formula, known=value, number=_COUNT)
    formula = f'COUNTIF(gas_verdict,"{NOT_CHECKED}")'
    value = (results["gas_verdict"] == NOT_CHECKED).sum()
    sheet.result("open", "Explosion checks not made", formula, known=value, number=_COUNT)
    flags = [members.column(key) for key in ("stale", "gas_verdict") if key in members.columns]
    sheet.symbols["flags"] = "+".join(f'COUNTIF({each},"STALE")' for each in flags)
    sheet.result("stale", "Results out of date", "flags", known=0, number=_COUNT)
    sheet.result(
        "top",
        "Most deaths in one failure",
        "MAX(0,sorted_deaths)",
        "persons",
        known=building.top,
        number="#,##0.0",
    )
