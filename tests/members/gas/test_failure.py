import numpy as np
import openturns as ot
import pytest
from scipy.special import ndtr

from structrisk_xl.cells.functions.gas_members.member_table import EXAMPLE_BEAM, EXAMPLE_COLUMN
from structrisk_xl.errors import InputError
from structrisk_xl.members.gas.beam import BEAM_MODES, BEAM_TIE, DOWNWARD, UPWARD, Beam
from structrisk_xl.members.gas.column import BUCKLING, COLUMN_MODES, SECTION, Column
from structrisk_xl.members.gas.design import exact_size
from structrisk_xl.members.gas.failure import (
    Problem,
    dynamics,
    explosion_beta,
    given_explosion,
    pressure_resisted,
)
from structrisk_xl.members.gas.modes import (
    Room,
    State,
    accidental_state,
    changed,
    persistent_states,
)
from structrisk_xl.members.gas.variables import GAS_VARIABLES, USED_ROWS
from structrisk_xl.models.oscillator import dynamic_load_factor
from structrisk_xl.reliability import Variable, form, simulate

BEAM = Beam(*(np.float64(EXAMPLE_BEAM[name.removesuffix("_least")]) for name in Beam._fields))
COLUMN = Column(
    *(np.float64(EXAMPLE_COLUMN[name.removesuffix("_least")]) for name in Column._fields)
)
ROOM = Room(*map(np.float64, (0.1, 3, 0.2, 0)))
ANY_PULSE = ROOM._replace(pulse=np.nan)
CASES = [(BEAM, mode) for mode in BEAM_MODES] + [(COLUMN, mode) for mode in COLUMN_MODES]


def pf(member, mode, room=ROOM):
    return ndtr(-explosion_beta(member, mode, room, GAS_VARIABLES))


def openturns_variable(row):
    sd = row.mean * row.cov
    if row.distribution == "normal":
        return ot.Normal(row.mean, sd)
    kind = {"lognormal": ot.LogNormalMuSigma, "gumbel": ot.GumbelMuSigma}[row.distribution]
    return kind(row.mean, sd).getDistribution()


@pytest.mark.parametrize(
    ("mode", "steel", "gravity"),
    [(DOWNWARD, 2450, "4.875*w+20*g+0.5*8*q*mq"), (UPWARD, 400, "-4.875*w-20*g")],
)
def test_bending_matches_equation_2_in_openturns(mode, steel, gravity):
    response = dynamics(BEAM, mode, ROOM, GAS_VARIABLES)
    force = f"({steel}*500*{response.rebar_increase}*fy)"
    concrete = f"(300*30*{response.concrete_increase}*fc)"
    blast = f"dyn*{response.factor}*4*(-16.4+0.6*3+3.6/0.1^0.8)*p"
    # As a power: written as a division, OpenTURNS finds no slope with respect to fc.
    text = f"xr*({force}*595-0.416/0.81*{force}^2*{concrete}^(-1))/1e6-(xe*({gravity})+{blast})*8"
    rows = {"fy": "f_rebar", "fc": "f_concrete", "w": "weight_concrete", "g": "permanent"}
    rows |= {"q": "imposed", "mq": "model_imposed", "xr": "model_concrete_bending"}
    rows |= {"xe": "model_moment", "dyn": "model_dynamic_moment", "p": "pressure"}
    joint = ot.JointDistribution([openturns_variable(GAS_VARIABLES[n]) for n in rows.values()])
    margin = ot.CompositeRandomVector(
        ot.SymbolicFunction(list(rows), [text]), ot.RandomVector(joint)
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    peer = ot.FORM(solver, ot.ThresholdEvent(margin, ot.Less(), 0))
    peer.run()
    assert pf(BEAM, mode) == pytest.approx(peer.getResult().getEventProbability(), rel=1e-4)


@pytest.mark.parametrize(("member", "mode"), CASES, ids=[mode.name for _, mode in CASES])
def test_form_is_close_to_simulation(member, mode):
    room = ROOM._replace(venting=np.float64(0.07))
    for problem in given_explosion(member, mode, room, GAS_VARIABLES):
        sampled = simulate(*problem, cov=0.03, seed=1, method="monte carlo")
        assert ndtr(-problem.beta()) == pytest.approx(sampled.pf, rel=0.15)


def test_simulation_stands_in_where_form_stalls():
    load = Variable("load", "normal", [0, 0.5], 1)
    stepped = Problem(lambda load: np.where(load > 2, -1.0, 1.0), [load])
    assert not form(*stepped).converged.any()
    assert stepped.beta() == pytest.approx([2, 1.5], abs=0.05)


def test_the_template_lists_just_the_variables_in_use():
    used = {
        v.name for case in CASES for v in given_explosion(*case, ROOM, GAS_VARIABLES)[0].variables
    }
    random = {name for name in USED_ROWS if GAS_VARIABLES[name].cov}
    assert used & set(GAS_VARIABLES) == random


def test_the_period_is_that_of_a_cracked_simply_supported_beam():
    modular = 200_000 / (22_000 * 3.8**0.3)
    x = max(np.roots([150, modular * 2450, -modular * 2450 * 595]))
    stiffness = 200_000 / modular * (100 * x**3 + modular * 2450 * (595 - x) ** 2) / 1e6
    frequency = np.pi / 2 * np.sqrt(stiffness / (24_875 / 9.81 * 8**4))
    assert BEAM.period() == pytest.approx(1 / frequency)


def test_shear_gets_the_elastic_factor_and_bending_a_lower_one():
    bending, shear = (dynamics(BEAM, m, ROOM, GAS_VARIABLES) for m in (DOWNWARD, BEAM_TIE))
    assert shear.factor == pytest.approx(dynamic_load_factor(0.2, BEAM.period()))
    assert bending.factor < shear.factor


@pytest.mark.parametrize(("member", "mode"), CASES, ids=[mode.name for _, mode in CASES])
def test_without_a_pulse_each_mode_takes_its_worst(member, mode):
    worst = dynamics(member, mode, ANY_PULSE, GAS_VARIABLES)
    given = dynamics(member, mode, ROOM._replace(pulse=np.linspace(0.2, 0.5, 200)), GAS_VARIABLES)
    assert worst.factor == pytest.approx(given.factor.max(), rel=0.01)
    again = dynamics(member, mode, ROOM._replace(pulse=worst.pulse), GAS_VARIABLES)
    assert np.array(worst) == pytest.approx(np.array(again))


def test_a_very_stiff_column_follows_the_pulse():
    squat = changed(COLUMN, height=1.0, depth=3000.0)
    assert dynamics(squat, SECTION, ANY_PULSE, GAS_VARIABLES).factor == pytest.approx(1, abs=2e-3)


def test_the_pressure_that_stirrups_resist_by_hand():
    response = dynamics(BEAM, BEAM_TIE, ROOM, GAS_VARIABLES)
    resistance = 1.4 * 0.670 * 0.9 * 595 * 0.5 * 1.078 * response.rebar_increase * 2
    spare = resistance / 4 - (4.875 * 1.02 + 20 + 0.5 * 0.741 * 8)
    found = pressure_resisted(BEAM, BEAM_TIE, ROOM, GAS_VARIABLES)
    assert found == pytest.approx(spare / 4 / response.factor)


def test_a_column_s_moments_by_hand():
    state = State(1, 1, 1, 1, 0.5, blast=10, uplift=10)
    axial = 1000 + 160 + 25 * 0.35**2 * 1.75 - 160
    first_order = 40 * 3.5**2 / 8 + axial * 0.02
    assert SECTION.balance(COLUMN, state).effect == pytest.approx(first_order)
    deflection = 0.0025 / (0.45 * 0.3) * 3.5**2 / 10
    assert BUCKLING.balance(COLUMN, state).effect == pytest.approx(first_order + axial * deflection)


def test_uplift_weakens_a_lightly_loaded_column():
    top = changed(COLUMN, permanent=150.0, permanent_least=150.0, imposed=0.0)
    top = changed(top, uplift_area=np.array([0, 16, 64.0]))
    assert (np.diff(pf(top, SECTION)) > 0).all()


def test_a_slender_column_buckles_long_before_its_section_fails():
    tall = changed(COLUMN, height=12.0, blast_width=0.05, permanent=1400.0)
    assert pf(tall, BUCKLING) > 1000 * pf(tall, SECTION)


def test_exact_design_in_each_situation():
    def stirrups(states):
        ends = np.array(1.0), np.array(1e5)
        return exact_size(lambda area: changed(BEAM, stirrups=area), BEAM_TIE, states, *ends)

    arm = 0.9 * 0.595 * 2
    persistent = (1.35 * 24.875 + 1.5 * 8) * 4 / (arm * 0.5 / 1.15)
    accidental = (24.875 + 0.5 * 8 + 4 * 22.5) * 4 / (arm * 0.5)
    assert stirrups(persistent_states(GAS_VARIABLES)) == pytest.approx(persistent)
    assert stirrups([accidental_state(22.5, GAS_VARIABLES)]) == pytest.approx(accidental)
    with pytest.raises(InputError, match="cannot be designed for shear"):
        stirrups([accidental_state(1e6, GAS_VARIABLES)])


def test_a_column_s_period_takes_in_the_wall_that_loads_it():
    stiffness = 0.5 * 22_000e6 * 3.8**0.3 * 0.35**4 / 12
    mass = (25_000 * 0.35**2 + 3000 * 4) / 9.81
    frequency = np.pi / 2 * np.sqrt(stiffness / (mass * 3.5**4))
    assert COLUMN.period(3.0) == pytest.approx(1 / frequency)


@pytest.mark.parametrize("pulse", [0.2, 0.35, np.nan])
def test_a_wall_that_is_not_given_is_the_worst(pulse):
    def factor(wall):
        room = ROOM._replace(pulse=pulse, wall_weight=wall)
        return dynamics(COLUMN, SECTION, room, GAS_VARIABLES).factor

    assert factor(np.nan) == pytest.approx(factor(np.linspace(0, 10, 300)).max(), rel=0.005)
    assert factor(np.nan) > 1.03 * factor(0.0)
