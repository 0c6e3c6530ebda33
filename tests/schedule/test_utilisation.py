"""From a utilisation to a limit, a verdict and a remedy."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.errors import InputError
from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.reading import read_schedule, table_from_frame
from structrisk_xl.reading.variables import read_variables
from structrisk_xl.schedule.actions import conclude
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.schedule.terminal import report
from structrisk_xl.sheets.new import write_template

CASES = Path(__file__).parent / "cases"
FOR_RISK, OVER_CODE = "fail: meets the code target only", "fail: Ed/Rd is above the code's limit"
WITHIN_RISK = "fail: meets the risk-based target only"
COLUMN = {"Acol": 1080, "CC": 2, "Material": "concrete", "Mode": "compression"}
COLUMN |= {"Variable share": 0.28, "Action": "imposed"}
ROOF = {"Acol": 580, "CC": 3, "Hours": 50, "Basis": "assessment", "Material": "steel"}
ROOF |= {"Mode": "bending", "Variable share": 0.6, "Action": "wind"}
DESCRIPTIONS = ("Material", "Mode", "Variable share", "Action")


def assessed(rows, **options):
    return assess_table(table_from_frame(pd.DataFrame(rows, dtype=object)), **options)


def results(rows, **options):
    return pd.DataFrame(assessed(rows, **options).results)


def one(row, **options):
    return results([row], **options).iloc[0]


@pytest.mark.parametrize(
    ("row", "beta", "s", "printed"),
    [
        (COLUMN | {"Acol": 90, "Mode": "shear", "Variable share": 0.3}, 4.59, 0.322, "1.00"),
        (COLUMN, 4.86, 0.241, "0.96"),
        ({"Acol": 1080, "CC": 2}, 4.86, 0.552, "0.91"),
        (ROOF | {"Acol": 490}, 5.80, 0.312, "0.70"),
    ],
)
def test_worked_members(row, beta, s, printed):
    found = one(row | {"Utilisation": 1.5})
    assert found.beta_t == pytest.approx(beta, abs=0.005)
    assert found.k_risk == pytest.approx(math.exp(s * (found.beta_t - 4.7)), abs=6e-4)
    assert found.finding.endswith(f"1.50, limit {printed}")


def random_rows(count, seed, **more):
    rng = np.random.default_rng(seed)
    choices = {
        "Type": [None, "beam", "column"],
        "CC": [1, 2, 3],
        "Code class": [None, None, "CC1", "CC3"],
        "Hours": [8760, 8760, 2000, 50],
        "Basis": ["design", "assessment"],
        "Material": ["steel", "concrete", "composite", "glulam"],
        "Mode": ["bending", "shear", "compression"],
        "Variable share": [0, 0.2, 0.55, 1],
        "Action": ["imposed", "snow", "wind"],
        "kF": [None, None, 1.1],
        "Relief": [None, "yes", "no"],
        "Days standing": [None, None, 30, "once"],
    } | more
    columns = {name: rng.choice(np.array(each, object), count) for name, each in choices.items()}
    return pd.DataFrame({"Acol": 10 ** rng.uniform(0.5, 4, count), **columns, "Utilisation": 0.5})


@pytest.mark.parametrize("method", ["calibrated", "notional"])
def test_a_member_passes_at_its_printed_limit_and_fails_just_above(method):
    rows = random_rows(300, 1, Material=["steel", "concrete", "glulam", "masonry", None])
    limit = results(rows, method=method).utilisation_limit.map("{:.3f}".format).astype(float)
    assert set(results(rows.assign(Utilisation=limit), method=method).verdict) == {"pass"}
    above = results(rows.assign(Utilisation=limit + 1e-6), method=method)
    assert above.verdict.str.startswith("fail").all()
    in_sentence = above.finding.str.extract(r"limit (.*)")[0].astype(float)
    assert set(results(rows.assign(Utilisation=in_sentence), method=method).verdict) == {"pass"}


def test_the_resistance_that_a_remedy_adds_is_enough():
    rows = random_rows(300, 2).assign(Utilisation=np.random.default_rng(2).uniform(0.5, 1.6, 300))
    extra = results(rows).remedy.str.extract(r"Add (\d+) %")[0].astype(float).fillna(0)
    assert (extra > 0).sum() > 100
    stronger = rows.assign(Utilisation=rows.Utilisation / (1 + extra / 100))
    assert set(results(stronger).verdict) == {"pass"}


@pytest.mark.parametrize("name", [*DESCRIPTIONS, "Relief", "Days standing"])
def test_a_blank_never_raises_the_limit(name):
    rows = random_rows(400, 3)
    given, blank = results(rows), results(rows.assign(**{name: None}))
    assert (blank.utilisation_max <= given.utilisation_max * (1 + 1e-12)).all()
    assert (blank.utilisation_limit <= given.utilisation_limit).all()
    assert (blank.utilisation_limit < given.utilisation_limit).any()


def test_a_larger_area_or_fewer_hours_never_raises_the_limit():
    # Relief on the action grows as the hours fall, so it is left out.
    rows = random_rows(400, 4, **{"Relief": [None], "Days standing": [None]})
    before = results(rows).utilisation_limit
    for change in ({"Acol": rows.Acol * 1.7}, {"Hours": rows.Hours / 3}):
        after = results(rows.assign(**change)).utilisation_limit
        assert (after <= before).all() and (after < before).any()


def test_the_implied_beta_agrees_with_the_verdict():
    rows = random_rows(400, 5, Material=["steel", None], **{"Variable share": [0.3, None]})
    found = results(rows.assign(Utilisation=np.random.default_rng(5).uniform(0.4, 1.2, 400)))
    within = found.utilisation_used <= found.utilisation_max
    assert ((found.beta_for_target >= found.beta_t) == within).all()


def test_in_a_sound_office_only_a_few_low_columns_need_a_little_more():
    table = read_schedule(CASES / "office.csv")
    found = pd.DataFrame(assess_table(table).results)
    failing = found[found.verdict != "pass"]
    assert len(failing) == 5 and set(failing.verdict) == {FOR_RISK}
    assert (failing.beta_t > 4.7).all() and failing.member.str.startswith("C").all()
    assert failing.overload.max() < 1.04


def test_relief_is_given_only_when_asked_for():
    table = read_schedule(CASES / "stand-winter.csv")
    plain = assess_table(table).results
    relieved = assess_table(read_schedule(CASES / "stand-winter.csv", settings={"Relief": "yes"}))
    assert (plain["verdict"][0], relieved.results["verdict"][0]) == (FOR_RISK, "pass")
    wind = (1 - 0.2 * math.log(math.log(2))) / (1 - 0.2 * math.log(-math.log(0.98)))
    ratio = (1.35 * 0.4 + 1.5 * 0.6) / (1.35 * 0.4 + 1.5 * 0.6 * wind)
    assert relieved.results["utilisation_max"] == pytest.approx(plain["utilisation_max"] * ratio)
    assert relieved.results["utilisation_code"][0] == 1
    assert "1991-1-6:2005" in relieved.results["notes"][0]


def test_a_crowd_gets_no_relief_and_days_standing_scale_both_limits():
    full, crowd, toured = results(
        [ROOF | {"Utilisation": 0.5} | more for more in ({}, {"Action": "crowd", "Relief": "yes"})]
        + [ROOF | {"Utilisation": 0.5, "Days standing": 40}]
    ).itertuples()
    assert crowd.utilisation_max == pytest.approx(1 / crowd.k_risk) and "none" in crowd.notes
    assert toured.utilisation_code == pytest.approx(FUNCTIONS["UTIL_CODE"].call(0.6, "wind", 0.11))
    assert toured.utilisation_max == pytest.approx(full.utilisation_max * toured.utilisation_code)


def test_under_the_notional_method_relief_can_be_declined():
    rows = [ROOF | {"Utilisation": 0.7, "Relief": word} for word in (None, "no")]
    relieved, declined = results(rows, method="notional").itertuples()
    full = FUNCTIONS["BETA_MEMBER"].call("steel", "bending", 0.7, 0.6, "wind")
    assert declined.beta_member == pytest.approx(full) == relieved.beta_standing
    assert relieved.beta_member > full + 0.3
    assert declined.utilisation_max == pytest.approx(
        FUNCTIONS["UTIL_MAX"].call("steel", "bending", declined.beta_t, 0.6, "wind")
    )


def test_only_a_typed_or_deciding_beta_joins_the_gas_target():
    row = COLUMN | {"Acol": 300, "Utilisation": 0.8}
    assert one(row).pft_ex == pytest.approx(20 * 300**-1.11)
    beta = FUNCTIONS["BETA_MEMBER"].call("concrete", "compression", 0.8, 0.28, "imposed", 50)
    pf = math.erfc(beta / math.sqrt(2)) / 2
    assert one(row, method="notional").pf_per == pytest.approx(pf, rel=1e-6)


@pytest.mark.parametrize(
    ("more", "kf", "note"),
    [
        ({}, 1, ""),
        ({"kF": 1.1, "Code class": "CC3"}, 1.1, ""),
        ({"Code class": "CC1"}, 0.9, "lower kF"),
        ({"Code class": "CC3"}, 1, "asks for kF = 1.1"),
    ],
)
def test_kf_scales_the_limit_from_the_risk(more, kf, note):
    found = one(COLUMN | more | {"Utilisation": 0.5})
    assert found.utilisation_max * found.k_risk == pytest.approx(kf)
    assert found.utilisation_limit <= 1 and note in found.notes and bool(note) == bool(found.notes)


def test_an_existing_member_within_its_risk_target_is_never_a_plain_pass():
    old = {"Acol": 20, "CC": 2, "Basis": "existing", "Material": "steel", "Mode": "bending"}
    rows = [old | {"Utilisation": ratio} for ratio in (1, 1.04, 1.5)]
    found = results([*rows, rows[1] | {"Basis": "design"}])
    assert found.verdict.tolist() == ["pass", WITHIN_RISK, OVER_CODE, OVER_CODE]
    assert found.cause.tolist() == ["", "existing", "code", "code"]
    assert "authority" in found.remedy[1]


def test_each_check_has_its_own_limit_and_the_one_furthest_over_governs():
    beam = {"Acol": 5000, "CC": 3, "Material": "concrete", "Variable share": 0.1}
    ratios = {"Utilisation bending": 0.86, "Utilisation shear": 0.85}
    found, alone = one(beam | ratios), one(beam | {"Mode": "shear", "Utilisation": 0.85})
    assert (found.mode_used, found.utilisation_used) == ("shear", 0.85)
    assert (found.k_risk, found.utilisation_limit) == (alone.k_risk, alone.utilisation_limit)
    assert found.limit_bending > found.limit_shear
    both = one(beam | {"Utilisation bending": 1.5, "Utilisation shear": 0.85})
    assert "Utilisation shear is over its limit too" in both.remedy


def test_a_mode_that_contradicts_the_member_is_held_to_the_stricter():
    row = COLUMN | {"Type": "column", "Utilisation": 0.9}
    found = one(row | {"Mode": "bending"})
    assert (found.mode_used, found.k_risk) == ("compression", one(row).k_risk)
    assert "stricter" in found.notes
    assert one(row | {"Mode": "shear"}).mode_used == "shear"


@pytest.mark.parametrize("method", ["calibrated", "notional"])
@pytest.mark.parametrize(
    ("name", "cell"),
    [("Material", "masonry"), ("Mode", "tension"), ("Variable share", "n/k"), ("Action", "quake")],
)
def test_what_is_not_known_costs_no_verdict(method, name, cell):
    odd = one(COLUMN | {name: cell, "Utilisation": 1.3}, method=method)
    assert (odd.verdict, round(odd.beta_t, 2)) == (OVER_CODE, 4.86)
    assert odd.k_risk == pytest.approx(one(COLUMN | {name: None, "Utilisation": 1.3}).k_risk)
    assert f"{name} " in odd.notes


def test_a_remedy_names_the_blanks_only_if_they_could_let_it_pass():
    row = {"Acol": 1080, "CC": 2, "Material": "concrete", "Action": "imposed"}
    near, far = results([row | {"Utilisation": ratio} for ratio in (0.95, 0.995)]).remedy
    assert near.endswith("It may pass once you fill in Mode, Variable share.")
    assert far == "Add 9 % to its resistance."


def test_a_design_status_never_gives_a_pass():
    rows = [
        {"Design status": "overstressed"},
        {"Design status": "overstressed", "Utilisation": 0.4},
        {"Design status": "overstressed", "Utilisation": 999},
        {"Design status": "not designed", "Utilisation": 0, "Beta": 7},
        {"Design status": "not designed", "Utilisation": 1.2},
    ]
    found = results([{"Acol": 30, "CC": 2} | row for row in rows])
    assert found.verdict.tolist() == [*3 * [OVER_CODE], "not checked", OVER_CODE]


def test_a_typed_beta_is_held_against_both_targets_in_place_of_k():
    found = results([COLUMN | {"Utilisation": 0.99, "Beta": beta} for beta in (5, 4.8)])
    assert found.verdict.tolist() == ["pass", FOR_RISK]
    assert found.remedy[1] == "Raise its β to 4.86."


def test_the_conclusion_opens_on_what_to_do():
    small = {"Acol": 20, "CC": 2, "Gas": "no"}
    assessment = assessed(
        [
            COLUMN | {"Member": "C1-B2", "Utilisation": 0.99},
            small | {"Member": "B1", "Level": "L1", "Utilisation": 1.1},
            small | {"Member": "B1", "Level": "L2", "Utilisation": 1.3},
            small | {"Member": "Old", "Basis": "existing", "Utilisation": 1.02},
            small | {"Member": "Fine", "Utilisation": 1},
            small | {"Member": "Open"},
            small | {"Member": "Left out", "Design status": "not designed"},
        ]
    )
    found = conclude(assessment)
    assert [[each.name for each in group.actions] for group in found.groups] == [
        ["B1 at L2", "B1 at L1"],
        ["C1-B2"],
        ["Old"],
    ]
    sentence = "C1-B2, compression: 0.99, limit 0.96. Add 4 % to its resistance."
    assert found.groups[1].actions[0].sentence == sentence
    assert found.unchecked == {"no utilisation or β": 1, "not designed": 1}
    assert found.status.startswith("FAIL: action is needed on 4 of the 5 members checked. Not")
    assumed = " ".join(found.basis)
    assert all(text in assumed for text in ("calibrated", "γG = 1.35", "kF", "assumed for 1 of"))
    lines = list(report(assessment))
    assert lines[0] == found.status and f"  {sentence}" in lines[:7]


def test_ordinary_words_are_understood():
    uses = assess_table(read_schedule(CASES / "uses.csv")).results
    assert "".join(cc[-1] for cc in uses["cc"]) == "322233333322"
    assert all("our decision" in note for note in uses["notes"])
    stand = assess_table(read_schedule(CASES / "stand-first-try.csv", settings={"Storeys": "1"}))
    assert stand.inputs.good.all()
    assert any(line.startswith("  Row 3: B is under 1 m") for line in report(stand))
    assert stand.results["acol_m2"] == pytest.approx([288, 19.2, 432, 288, 432])


def test_the_users_variables_move_k(tmp_path):
    path = tmp_path / "annex.csv"
    path.write_text("Name;Mean;CoV\nf_concrete;;0,2\n", encoding="utf-8-sig")
    row = COLUMN | {"Variable share": 0}
    found = one(row, variables=read_variables(path))
    assert found.k_risk == pytest.approx(
        math.exp(math.hypot(0.2, 0.14, 0.05) * (found.beta_t - 4.7))
    )


def test_a_member_that_form_cannot_solve_stops_no_other(tmp_path):
    path = tmp_path / "wild.csv"
    path.write_text("Name,Distribution,CoV\nf_concrete,normal,0.4\n", encoding="utf-8")
    rows = [COLUMN | {"Utilisation": 0.5, "Material": each} for each in ("concrete", "steel")]
    found = results(rows, variables=read_variables(path), method="notional")
    assert found.notes[0].startswith("Error") and found.verdict.tolist() == ["", "pass"]


def test_variables_come_from_the_template(tmp_path):
    write_template("variables", tmp_path / "book.xlsx")
    assert read_variables(tmp_path / "book.xlsx") == BUILT_IN


@pytest.mark.parametrize(
    ("text", "message"),
    [("a,b\n1,2\n", "no header row"), ("Title\nName,Mean\n\nf_steel,355\n", "row 4")],
)
def test_a_bad_file_of_variables_is_named(tmp_path, text, message):
    path = tmp_path / "mine.csv"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"mine\.csv.*{message}"):
        read_variables(path)
