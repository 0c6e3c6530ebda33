import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from docs.generate import columns
from structrisk_xl import InputError, assess
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.reading.vocabulary import MEMBERS
from structrisk_xl.schedule.columns import INPUTS
from structrisk_xl.schedule.member_types import TYPES

RESULTS = ["acol_m2", "occupants", "ncol", "pf_t", "beta_t", "beta_code", "pft_ex"]


def one(**cells):
    return assess(
        pd.DataFrame([{key.replace("_", " "): cell for key, cell in cells.items()}])
    ).iloc[0]


def test_the_papers_two_cases():
    chapin = one(Type="beam", Position="interior", L=24, B=6, CC=3, Hours=50, Basis="existing")
    alinghi = one(Type="Column", Position="interior", L=5, B=5, Storeys=3, Use="office", m=0.1)
    assert (chapin.acol_m2, round(chapin.beta_t, 1), chapin.beta_code) == (576, 5.8, 5.2)
    assert (alinghi.acol_m2, round(alinghi.beta_t, 1), alinghi.beta_code) == (300, 5.2, 4.7)


def test_the_schedule_agrees_with_the_cell_functions():
    rng = np.random.default_rng(1)
    area, people, m = 10 ** rng.uniform(0, 4, 50), 10 ** rng.uniform(-1, 3, 50), rng.random(50)
    basis = rng.choice(["design", "assessment"], 50)
    found = assess(pd.DataFrame({"Acol": area, "Ocu": people, "m": m, "Basis": basis}))
    for row, a, ocu, share, word in zip(found.itertuples(), area, people, m, basis, strict=True):
        cc = FUNCTIONS["CC_CLASS"].call(a, ocu)
        assert (row.cc, row.ncol) == (cc, pytest.approx(FUNCTIONS["NCOL"].call(a, ocu)))
        assert row.beta_t == pytest.approx(FUNCTIONS["BETA_T"].call(a, cc, share, word))
        assert row.pft_ex == pytest.approx(FUNCTIONS["PFT_EX"].call(a, word))


def test_defaults_are_noted_and_a_typed_area_wins():
    assumed = one(Type="beam", L=8, Use="flats")
    assert assumed.acol_m2 == 4 * 8 * 4
    assert assumed.notes == "Position taken as interior. B taken as L/2."
    typed = one(Acol=50, Type="brace", L=-1, Use="flats")
    assert (typed.acol_m2, typed.notes) == (50, "")


@pytest.mark.parametrize(
    ("cells", "cc", "occupants", "code"),
    [
        ({"Ocu": 1}, "CC1", 1, 4.7),
        ({"Ocu": 1, "Use": "school"}, "CC3", 1, 5.2),
        ({"Ocu": 90, "Use": "office"}, "CC3", 90, 5.2),
        ({"CC": "CC1", "Use": "office"}, "CC2", 10, 4.7),
        ({"CC": 3, "Code_class": "CC1"}, "CC3", 100, 4.2),
    ],
)
def test_the_highest_class_governs(cells, cc, occupants, code):
    row = one(Acol=300, **cells)
    assert (row.cc, row.occupants, row.beta_code) == (cc, occupants, code)


@pytest.mark.parametrize(
    ("area", "beta", "verdict"),
    [
        (3000, 5.0, "pass"),
        (3000, 4.8, "fail: meets the code target only"),
        (10, 4.5, "fail: meets the risk-based target only"),
        (10, 4.0, "fail: meets neither target"),
    ],
)
def test_a_pass_needs_both_targets(area, beta, verdict):
    assert one(Acol=area, CC=2, Beta=beta).verdict == verdict


def test_gas_check():
    assert one(Acol=10, CC=2).gas_check == "not needed"
    assert one(Acol=20, CC=2).gas_check == "needed"
    assert one(Acol=20, CC=2, Basis="assessment").gas_check == "not needed"
    crowded, electric = one(Acol=10, CC=3), one(Acol=300, CC=2, Gas="no")
    assert (crowded.gas_check, crowded.pft_ex) == ("outside scope", 1)
    assert electric.gas_check == "no gas"
    assert math.isnan(electric.pft_ex)


def test_the_achieved_beta_counts_over_fifty_years_and_the_lower_target_governs():
    pf_per = 1 - (1 - math.erfc(5 / math.sqrt(2)) / 2) ** 50
    assert one(Acol=300, CC=2, Beta=5).pft_ex == pytest.approx(36 * 300**-1.14 - 2000 * pf_per)
    assert one(Acol=300, CC=2, Beta=7).pft_ex == pytest.approx(20 * 300**-1.11)
    used_up = one(Acol=300, CC=2, Beta=4.73)
    assert (used_up.gas_check, used_up.verdict) == ("allowance used up", "pass")


@pytest.mark.parametrize(
    ("column", "accepted"),
    [
        ([0, 1], [True, True]),
        ([1, 1], [False, False]),
        ([0, 1, 2], [True, False, False]),
        (["CE2", 1], [True, False]),
    ],
)
def test_a_one_in_ce_counts_only_beside_a_zero(column, accepted):
    found = assess(pd.DataFrame({"Acol": 900, "Ocu": 300, "CE": column}))
    assert found.ncol.notna().tolist() == accepted
    if all(accepted):
        assert found.ncol[1] / found.ncol[0] == pytest.approx(0.38)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Acol": -4}, ['column "Acol"', "-4"]),
        ({"Acol": 1e12}, ["Check the unit"]),
        ({"Acol": None}, ["Acol is blank"]),
        ({"Acol": None, "L": 5}, ["Type is blank"]),
        ({"Acol": None, "Type": "column", "L": 5}, ["Storeys is blank"]),
        ({"Use": None}, ["all blank"]),
        ({"Use": "zoo"}, ['"zoo"', "give Ocu or CC"]),
        ({"m": 0}, ['column "m"', "not 0"]),
        ({"Hours": 9000}, ["9000"]),
        ({"m": 0.5, "Hours": 50}, ["m is 0.5 but Hours is 50"]),
        ({"Basis": "mean"}, ['"mean"']),
        ({"Gas": "maybe"}, ['"maybe"']),
        ({"Beta": "#REF!"}, ["#REF!"]),
    ],
)
def test_a_bad_row_stays_and_stops_no_other(cells, words):
    good = {"Member": "A", "Acol": 300, "Use": "office"}
    found = assess(pd.DataFrame([good, good | cells, good], index=[7, 8, 9]))
    assert found.loc[8, RESULTS].isna().all()
    assert all(word in found.notes[8] for word in ["Row 2", *words])
    assert found.loc[[7, 9], "beta_t"].round(2).tolist() == [4.72, 4.72]


def test_other_columns_are_carried_and_never_overwrite_results():
    found = assess(pd.DataFrame({"Acol": [300], "CC": [2], "Grid": ["007"], "Notes": ["mine"]}))
    assert (found["Grid"][0], found["Notes (yours)"][0], found["notes"][0]) == ("007", "mine", "")


def test_a_table_without_occupancy_is_refused_whole():
    with pytest.raises(InputError, match="says who is at risk"):
        assess(pd.DataFrame({"Acol": [300]}))


def test_a_type_with_no_rule_for_its_area_is_an_error():
    for each in TYPES:
        row = one(Type=each.words[0], L=6, Storeys=2, CC=2)
        assert math.isnan(row.acol_m2) == (each.area_rule is None)
    assert "give Acol or coordinates" in one(Type="wall", L=6, CC=2).notes


def test_every_input_has_a_header_that_the_reader_knows():
    assert set(INPUTS) - set(MEMBERS.terms) <= {name for name in INPUTS if name.startswith("Frame")}


def test_the_manual_has_every_column():
    page = Path(__file__).resolve().parents[2] / "docs" / "columns.md"
    assert page.read_text("utf-8") == columns.page(), "run python -m docs.generate"
