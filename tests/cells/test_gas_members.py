from functools import cache

import numpy as np
import pytest

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.functions import gas_members as lines
from structrisk_xl.cells.functions.gas_members.member_table import EXAMPLE_BEAM, EXAMPLE_COLUMN
from structrisk_xl.members.gas import check, remedies

VERDICT, PF, TARGET, PF_PER, STEEL, VENT = (
    lines.LINES.index(each)
    for each in (
        *(lines.VERDICT, lines.PF, lines.TARGET, lines.PF_PER, lines.STRENGTHENED, lines.VENT_AREA),
    )
)
STRONG = {"vent_area": 12, "top_steel": 1500, "stirrups": 1200}


def rows(example=EXAMPLE_BEAM, **changes):
    return [list(pair) for pair in (example | changes).items()]


@cache
def modes(function="GAS_BEAM", **changes):
    example = EXAMPLE_BEAM if function == "GAS_BEAM" else EXAMPLE_COLUMN
    return list(zip(*FUNCTIONS[function].call(rows(example, **changes)), strict=True))[1:]


@pytest.mark.parametrize(
    ("function", "mode", "steel"), [("GAS_BEAM", 3, "stirrups"), ("GAS_COLUMN", 1, "steel")]
)
def test_each_remedy_passes_and_a_little_less_does_not(function, mode, steel, monkeypatch):
    found = modes(function)[mode]
    assert found[VERDICT] == "fail"
    monkeypatch.setattr(
        remedies, "_least", lambda *_: np.zeros(1)
    )  # only the verdicts are wanted from here
    for name, value in ((steel, found[STEEL]), ("vent_area", found[VENT])):
        assert modes.__wrapped__(function, **{name: value})[mode][VERDICT] == "pass"
        assert modes.__wrapped__(function, **{name: 0.985 * value})[mode][VERDICT] == "fail"


def test_the_target_is_the_lower_of_both_equations():
    downward, upward, *_ = modes(**STRONG, pf_per=5e-5)
    assert downward[TARGET] == pytest.approx(36 * 128**-1.14 - 2000 * 5e-5)
    assert upward[TARGET] == pytest.approx(20 * 128**-1.11)


def test_only_a_typed_failure_probability_can_use_up_the_allowance():
    downward = modes(**STRONG, bottom_steel=1250, Acol=1000)[0]
    assert downward[PF_PER] > 36 * 1000**-1.14 / 2000
    assert downward[TARGET] == pytest.approx(20 * 1000**-1.11)
    downward = modes(**STRONG, Acol=1000, pf_per=downward[PF_PER])[0]
    assert downward[VERDICT] == check.USED_UP
    assert downward[VENT] == downward[STEEL] == "none passes"


def test_the_target_is_stricter_where_people_are_denser_and_never_more_lenient():
    assert modes(**STRONG, Ocu=12.8)[0][TARGET] == pytest.approx(20 * 128**-1.11 / 3.1, rel=1e-3)
    assert modes(**STRONG, Ocu=1)[0][TARGET] == pytest.approx(20 * 128**-1.11)


def test_a_column_gets_no_help_from_its_imposed_load():
    light = {"permanent": 150, "vent_area": 12, "Acol": 20}
    loaded, bare = (modes("GAS_COLUMN", **light, imposed=load) for load in (300, 0))
    for mode in (0, 1, 3):
        assert loaded[mode][PF] >= bare[mode][PF] * (1 - 1e-6)
        assert loaded[mode][-1] >= bare[mode][-1]


def test_a_heavily_loaded_column_still_carries_its_imposed_load():
    heavy = {"permanent": 2200, "vent_area": 12, "Acol": 20}
    loaded, bare = (modes("GAS_COLUMN", **heavy, imposed=load) for load in (900, 0))
    assert loaded[1][PF] > 1.5 * bare[1][PF]
    assert loaded[1][-1] > bare[1][-1]


def test_a_small_area_needs_no_check_but_the_code_still_applies():
    assert {each[VERDICT] for each in modes(**STRONG, Acol=10)} == {"not needed"}
    assert modes(vent_area=4, Acol=10)[1][VERDICT] == check.RISK_ONLY


def test_a_crowded_member_is_never_cleared():
    assert {each[VERDICT] for each in modes(**STRONG, Acol=10, CC="CC3")} == {"outside scope"}


def test_a_blank_pulse_is_never_more_lenient_than_a_given_one():
    worst, long = (modes(**STRONG, Acol=10, **pulse) for pulse in ({}, {"pulse": 0.5}))
    assert all(one[PF] >= other[PF] for one, other in zip(worst, long, strict=True))
    assert worst[3][PF] > 2 * long[3][PF]


def test_variables_can_be_overridden():
    calmer = [["Name", "CoV"], ["pressure", 0.3]]
    found = FUNCTIONS["GAS_BEAM"].call(rows(**STRONG), calmer)
    assert found[PF][1] < modes(**STRONG, Acol=10)[0][PF] / 10


def test_order_case_header_and_defaults_do_not_matter():
    typed = [
        [f" {name.upper().replace('_', ' ')}", value] for name, value in rows(**STRONG, Acol=10)
    ]
    typed = [row for row in typed if row[0] not in (" FYK", " PULSE", " CC", " PF PER")]
    found = FUNCTIONS["GAS_BEAM"].call([["Name", "Value"], [None, ""], *reversed(typed)])
    assert found[PF][1:] == [each[PF] for each in modes(**STRONG, Acol=10)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (rows(width=0.3), "#NUM! width must be from 50 to 10000 mm, not 0.3"),
        (rows(span=8000), "#NUM! span must be from 1 to 50 m"),
        (rows(span=None), "#VALUE! span is blank"),
        (rows(span="#REF!"), "#REF!"),
        (rows(vent_area=20), "#NUM! vent_area must be from 4 to 12 m²"),
        (rows(axis=300), "#NUM! axis must be at most a third"),
        (rows(bottom_steel=24_500), "#NUM! bottom_steel must be at most 15600"),
        (rows(spann=8), '#VALUE! Row 22 of data has the unknown name "spann". Use span'),
        ([*rows(), ["Span", 9]], "#VALUE! Row 22 of data gives span again"),
        ([[8], [300]], "#VALUE! data must have two columns"),
    ],
)
def test_bad_data_is_named(data, message):
    assert FUNCTIONS["GAS_BEAM"].call(data).startswith(message)


@pytest.mark.parametrize(("function", "mode"), [("GAS_BEAM", 1), ("GAS_COLUMN", 3)])
def test_only_the_least_permanent_load_is_counted_on_to_help(function, mode):
    same = {"vent_area": 12, "Acol": 20}
    both, least = modes(function, **same, permanent_least=5), modes(function, **same, permanent=5)
    assert both[mode][-1] == pytest.approx(least[mode][-1])
    assert both[mode][PF] > modes(function, **same)[mode][PF]
    assert both[2][PF] == modes(function, **same)[2][PF]
