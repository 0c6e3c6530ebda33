"""The sums over whole grids, against one building counted member by member."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.special import ndtr

from structrisk_xl.errors import InputError
from structrisk_xl.members.achieved import achieved_beta
from structrisk_xl.members.gas.modes import accidental_state, persistent_states
from structrisk_xl.members.generic import Members
from structrisk_xl.members.kinds import Action, Material, Mode
from structrisk_xl.members.study import gas_members
from structrisk_xl.members.study.family import Family
from structrisk_xl.members.study.run import run_study, stage_count
from structrisk_xl.models.explosion import design_pressure

SMALL = Family(
    materials=(Material.STEEL, Material.CONCRETE),
    spans=(6, 10),
    lengths=(10, 30),
    widths=(5, 20),
    floor_loads=(1, 5),
    roof_loads=(1, 3),
    snow_loads=(1, 1.5),
    storeys_cc2=(0, 2),
    storeys_cc3=(1,),
    imposed_cc2=(3, 2),
    gas_venting=(0.15, 0.05),
    gas_pstat=(2, 7),
    gas_beam_fck=(25, 35),
    gas_column_fck=(25, 50),
    gas_storeys=(0, 2),
    gas_exposure=0.4,
)


@pytest.fixture(scope="module")
def result():
    stages = []
    found = run_study(SMALL, stages.append)
    assert len(stages) == stage_count(SMALL)
    return found


def last_building():
    """Each member of 3 by 4 bays of 10 m by 5 m: kind, floors above, bays beside it, and Acol."""
    for level, line in product(range(3), range(5)):
        beside = 1 if line in (0, 4) else 2
        kind, layers = ("roof", 1) if level == 0 else ("floor", 2)
        yield from 3 * [(kind, level, beside, 50 * beside * layers)]
        for ends in (1, 2, 2, 1):
            yield "column", level, beside * ends, 50 * beside * ends * (level + 1)


def generic_pf(mode, weight, permanent, variable, action):
    share, own = variable / (weight + permanent + variable), weight / (weight + permanent)
    return ndtr(-achieved_beta(Members(Material.CONCRETE, mode, share, action, 50, own)))


def test_a_building_s_risk_is_the_sum_over_its_scenarios(result):
    both = [Mode.BENDING, Mode.SHEAR]
    pf = {("roof", 0): generic_pf(both, 2, 3, 1.5, Action.SNOW)}
    for above in range(3):
        pf["floor", above] = generic_pf(both, 2, 5, 2, Action.IMPOSED)
        loads = 2 * (above + 1), 3 + 5 * above, 1.5 + 2 * above
        action = Action.IMPOSED if above else Action.SNOW
        pf["column", above] = generic_pf([Mode.COMPRESSION], *loads, action)
    scenarios = [
        each * 0.26 * area**0.89 / 30**0.7
        for kind, above, _, area in last_building()
        for each in pf[kind, above]
    ]
    expected = 1800, len(scenarios), sum(scenarios)
    found = result.classes[2]
    assert [each[-1] for each in found.buildings] == pytest.approx(expected)
    assert [each[-1] for each in result.gas.buildings.persistent] == pytest.approx(expected)
    area, modes, risk = found.buildings
    assert found.per_area.mean == pytest.approx(np.mean(risk / area) / 50)
    assert found.per_scenario.mean == pytest.approx(np.mean(risk / modes) / 50)


def test_the_risk_from_explosions_is_summed_likewise(result):
    beams = [each.beta.ravel()[-1] for each in result.gas.modes[:4]]
    columns = np.array([each.beta.reshape(-1, 2, 2)[-1] for each in result.gas.modes[4:]])
    risk = count = 0
    for kind, above, beside, area in last_building():
        if kind == "column":
            lowest, highest = columns[:, :, int(beside == 4)].T
            beta = lowest + (highest - lowest) * above / 2
        else:
            beta = np.array(beams if kind == "floor" else beams[1:2])
        risk += ndtr(-beta).sum() * 0.72 * (area / 30) ** 0.515 * area**0.051
        count += np.isfinite(beta).sum() + 2 * (kind == "roof")
    expected = 1800, count, risk * 0.4 * -np.expm1(-5e-4)
    assert [each[-1] for each in result.gas.buildings.explosions] == pytest.approx(expected)


def test_every_member_is_exact_in_the_situation_that_governs():
    governs = set()
    for each in (*gas_members.beams(SMALL), *gas_members.columns(SMALL)):
        pressure = design_pressure(each.room.venting, each.room.pstat)
        states = each.mode.arrangements(accidental_state(pressure, SMALL.variables))
        states += persistent_states(SMALL.variables) * each.mode.under_normal_loads
        balances = [each.mode.balance(each.member, state) for state in states]
        used = np.array([effect / resistance / each.scale for resistance, effect in balances])
        assert used.max(axis=0)[each.exists] == pytest.approx(1, abs=1e-6)
        accidental = used.argmax(axis=0) < len(each.mode.loadings)
        assert (accidental == each.accidental_governs)[each.exists].all()
        governs |= set(each.accidental_governs.ravel())
    assert governs == {True, False}


def test_columns_whose_bars_carry_much_of_the_load_still_resist_shear():
    weak = replace(SMALL, gas_column_fck=(12,), gas_column_steel=4, gas_storeys=(0, 30))
    assert all(each.exists.all() for each in gas_members.columns(weak))


def test_higher_partial_factors_give_stricter_criteria(result):
    stricter = {**SMALL.variables, "gamma_G": replace(SMALL.variables["gamma_G"], mean=1.5)}
    found = run_study(replace(SMALL, gas=False, classes=(2,), variables=stricter))
    assert found.constants["pf_one_CC2_mean"] < 0.7 * result.constants["pf_one_CC2_mean"]
    assert len(found.constants) == 9


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"spans": (5, 500)}, "spans must be from 2 to 50 m, not 500"),
        ({"storeys_cc2": (1.5,)}, "a whole number"),
        ({"floor_loads": ()}, "floor_loads has no value"),
        ({"classes": (1,)}, "CC2, CC3 or both"),
        ({"widths": (10,)}, "one of each for every plan"),
        ({"storeys_cc2": (40,)}, "gas_storeys must run from 0 to at least 40"),
        ({"spans": tuple(range(2, 50)), "floor_loads": tuple(range(1, 30))}, "the limit is"),
    ],
)
def test_an_impossible_family_is_refused_at_once(changes, message):
    with pytest.raises(InputError, match=message):
        Family(**changes)
