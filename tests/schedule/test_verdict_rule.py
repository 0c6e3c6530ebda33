"""The schedule against the verdict's rule, written out again for one member at a time.

The cell functions that it calls are tested against the papers and FORM elsewhere. Inputs are drawn
from a few values, so that members often lie exactly on a boundary.
"""

import math
import random
from types import SimpleNamespace

import pandas as pd
import pytest

from structrisk_xl import assess
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.schedule.wording import (
    CODE_ONLY,
    NEITHER,
    NOT_CHECKED,
    OVERWORKED,
    PASS,
    RISK_ONLY,
)

CELLS = {
    "Acol": [None, None, 0.5, 1, 40, 300, 3000, 10_000, 12_000],
    "Type": ["beam", "roof beam", "column"],
    "Position": [None, "corner", "perimeter"],
    "L": [4, 9, 150, 151],
    "B": [None, 0.9, 1, 6],
    "Storeys": [1, 5],
    "Ocu": [None, None, 0, 1, 20],
    "Use": [None, "office", "school"],
    "CC": [None, "CC1", "CC2"],
    "CE": [None, "CE2"],
    "Code class": [None, None, "CC1", "CC2", "CC3"],
    "Hours": [None, None, 87.6, 4380],
    "Basis": [None, "assessment"],
    "Material": [None, "steel", "concrete"],
    "Mode": [None, "bending", "shear", "compression"],
    "Variable share": [None, 0.2, 0.6],
    "Action": [None, "imposed", "wind", "snow"],
    "Utilisation": [None, 0.5, 0.8, 0.95, 1, 1.001, 1.1],
    "Utilisation shear": [None, None, 0.7, 0.97, 1.05],
    "Utilisation bending": [None, None, None, 0.9],
    "kF": [None, None, 1.1],
    "Relief": [None, "yes", "no"],
    "Days standing": [None, None, "once", 1, 3.65, 60, 366],
    "Design status": [*[None] * 8, "overstressed", "not designed"],
    "Beta": [*[None] * 6, 4.2, 4.7, 5.9],
}
f = SimpleNamespace(**{name: function.call for name, function in FUNCTIONS.items()})


def members(count):
    chance = random.Random(15)
    rows = [{name: chance.choice(cells) for name, cells in CELLS.items()} for _ in range(count)]
    return [row for row in rows if row["Use"] or row["CC"] or row["Ocu"] is not None]


def targets(row):
    grid = row["L"], row["Position"] or "interior"
    area = row["Acol"] or (
        f.ACOL_COLUMN(*grid, row["Storeys"], row["B"])
        if row["Type"] == "column"
        else f.ACOL_BEAM(*grid, row["B"], row["Type"] == "roof beam")
    )
    counted = None if row["Ocu"] is None else f.CC_CLASS(area, row["Ocu"])
    cc = max(filter(None, [counted, row["CC"], {"office": "CC2", "school": "CC3"}.get(row["Use"])]))
    persons = area / {"CC1": 300, "CC2": 30, "CC3": 3}[cc] if row["Ocu"] is None else row["Ocu"]
    m, code_class = (row["Hours"] or 8760) / 8760, row["Code class"] or max(cc, "CC2")
    found = {"acol_m2": area, "cc": cc, "occupants": persons}
    found["ncol"] = f.NCOL(area, persons, row["CE"])
    found["beta_t"] = f.BETA_T(area, cc, m, row["Basis"])
    found["beta_code"] = {"CC1": 4.2, "CC2": 4.7, "CC3": 5.2}[code_class]
    notes = {
        "outside the fitted range": not 1 <= area <= 10_000,
        "CC1 has no curve": cc == "CC1",
        "Nobody present": persons == 0,
        "Is it in mm": not row["Acol"] and row["L"] > 150,
        "B is under": not row["Acol"] and (row["B"] or 9) < 1,
        "taken as interior": not row["Acol"] and not row["Position"],
    }
    return found, notes, m, code_class


def expected(row):
    found, notes, m, code_class = targets(row)
    loads, beta = (row["Variable share"], row["Action"]), row["Beta"]
    days = {None: 365, "once": 0}.get(row["Days standing"], row["Days standing"])
    standing = min(1, max(m, days / 365))
    code = f.RELIEF(standing, *loads)
    relief = f.RELIEF(m, *loads) if row["Relief"] == "yes" else code
    kf = row["kF"] or (0.9 if row["Code class"] == "CC1" else 1)

    def factor(*modes):
        return max(f.K_RISK(found["beta_t"], row["Material"], mode, *loads) for mode in modes)

    def printed(limit):
        return math.floor(round(limit * 1000, 6)) / 1000

    usual = "compression" if row["Type"] == "column" else "bending"
    unsuited = row["Mode"] and (row["Mode"] == "compression") != (usual == "compression")
    checks = [(row["Utilisation"], factor(row["Mode"], *[usual] * bool(unsuited)))]
    checks += [(row[f"Utilisation {mode}"], factor(mode)) for mode in ("bending", "shear")]
    given = [(ratio, k) for ratio, k in checks if ratio]

    def limit(k):
        return printed(code if beta else min(code, kf * relief / k))

    ratio, k = max(given, key=lambda each: each[0] / limit(each[1])) if given else checks[0]
    found |= {"k_risk": k, "utilisation_max": kf * relief / k, "utilisation_limit": limit(k)}
    found |= {"utilisation_code": code, "utilisation_used": ratio or math.nan}
    over_code = any(each > printed(code) for each, _ in given)
    over_risk = any(each > printed(kf * relief / its) for each, its in given)
    short_of_risk = beta < found["beta_t"] if beta else over_risk
    short_of_code = bool(beta) and beta < found["beta_code"]
    status = row["Design status"]
    overstressed = status == "overstressed" or (status and any(each > 1 for each, _ in given))
    if overstressed or (over_code and (short_of_risk or not row["Basis"])):
        verdict = OVERWORKED
    elif short_of_risk:
        verdict = NEITHER if short_of_code else CODE_ONLY
    elif short_of_code or over_code:
        verdict = RISK_ONLY
    elif status:
        verdict = NOT_CHECKED
    else:
        verdict = PASS if beta or given else ""
    if_checked = {
        "does not suit this Type": unsuited,
        "asks for kF = 1.1": not row["kF"] and code_class == "CC3",
        "lower kF of CC1": kf < 1,
        "Wind or snow is reduced": relief > 1,
        "Relief needs": row["Relief"] == "yes" and m < 1 and relief == 1,
        "stand only while in use": days == 0,
        "less than the time in use": 0 < days < m * 365,
    }
    notes |= {text: bool(given and holds) for text, holds in if_checked.items()}
    notes["also check under full actions"] = m < 1 and not given
    return found | {"verdict": verdict}, notes


def test_every_member_has_the_limit_verdict_and_notes_of_the_rule():
    rows = members(700)
    results = assess(pd.DataFrame(rows, dtype=object)).to_dict("records")
    for row, result in zip(rows, results, strict=True):
        values, notes = expected(row)
        assert {key: result[key] for key in values} == pytest.approx(values, nan_ok=True), row
        assert {text: text in result["notes"] for text in notes} == notes, row
    assert len({result["verdict"] for result in results}) == 7


def one(**cells):
    return assess(pd.DataFrame([{"Acol": 3000, "Use": "office"} | cells])).iloc[0]


@pytest.mark.parametrize("mode", ["bending", "shear", "compression"])
def test_one_check_alone_gives_a_verdict(mode):
    found = one(**{f"Utilisation {mode}": 0.99})
    assert (found["verdict"], found["mode_used"]) == (CODE_ONLY, mode)


def test_a_beta_exactly_at_its_target_passes():
    assert one(Beta=one()["beta_t"])["verdict"] == PASS


@pytest.mark.parametrize(
    ("cells", "accepted"),
    [
        *(({"Days standing": days}, days in (1, 366)) for days in (-1, 1, 366, 367)),
        *(({"m": 0.5, "Hours": hours}, hours == 4440) for hours in (4200, 4440, 4560)),
    ],
)
def test_durations_are_held_to_their_bounds(cells, accepted):
    assert one(Utilisation=0.5, **cells)["verdict"] == (PASS if accepted else "")


def test_a_levels_density_gives_the_persons_on_each_members_area(tmp_path):
    (levels := tmp_path / "levels.csv").write_text("Level,Area,Ocu\nBase,35,7\nL1,35,7\n")
    plan, rows = [(0, 0), (7, 0), (7, 5), (0, 5)], []
    for (x, y), (x2, y2) in zip(plan, plan[1:] + plan[:1], strict=True):
        rows += [("L1", x, y, 0, x, y, 3), ("L1", x, y, 3, x2, y2, 3)]
    frame = pd.DataFrame(rows, columns=["Level", "X1", "Y1", "Z1", "X2", "Y2", "Z2"])
    found = assess(frame, levels=levels)
    assert (found["occupants"] / found["acol_m2"]).tolist() == pytest.approx([7 / 35] * 8)
