"""The failure probability of members in one mode: given an explosion, and under normal loads."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from structrisk_xl import reliability
from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.members.gas.modes import HEAVIEST_WALL, Member, Mode, Number, Room, State
from structrisk_xl.members.gas.section import PEAK_STRAIN, STEEL_MODULUS
from structrisk_xl.members.variables import CONSTANT, Variables
from structrisk_xl.models.bisection import boundary
from structrisk_xl.models.explosion import concrete_increase, mean_pressure, steel_increase
from structrisk_xl.models.oscillator import (
    PULSE_RANGE,
    RATIO_RANGE,
    dynamic_load_factor,
    time_to_peak,
)

MOST_SIMULATED = 200
SIMULATION_COV = 0.03
_HIGH_PRESSURE = 3.0  # in standard normal space
_FARTHEST_PRESSURE = 1e4  # times the mean
_PULSES = np.linspace(*PULSE_RANGE, 31)
_WALLS = HEAVIEST_WALL * np.linspace(0, 1, 25) ** 2  # evenly spread in the period


class Dynamics(NamedTuple):
    """Pulse and period in s, the ductility allowed, the DLF, and the increase of each strength."""

    pulse: Floats
    period: Floats
    ductility: Floats
    factor: Floats
    concrete_increase: Floats
    rebar_increase: Floats


class Problem(NamedTuple):
    """The arguments of `reliability.form`, or of a simulation."""

    limit_state: Callable[..., Floats]
    variables: list[reliability.Variable]

    def beta(self) -> Floats:
        """By FORM, and by simulation for the odd member that it cannot settle; failing that, NaN.

        FORM stalls where the design point lies on a kink, as when the steel has only just yielded.
        """
        beta = np.array(self._nearest())
        stalled = np.argwhere(np.isnan(beta))
        for place in map(tuple, stalled if len(stalled) <= MOST_SIMULATED else ()):
            one = [_at(each, beta.shape, place) for each in self.variables]
            sampled = reliability.simulate(self.limit_state, one, cov=SIMULATION_COV)
            beta[place] = sampled.beta if sampled.reached else np.nan
        return beta

    def _nearest(self) -> Floats:
        """A column may be crushed by its load, or bent and pulled by a high pressure.

        A search from the medians can overlook the second, so another one starts there.
        """
        beta = reliability.form(*self).beta
        names = [each.name for each in self.variables]
        if "model_dynamic_axial" not in names:
            return beta
        start = [_HIGH_PRESSURE * (name == "pressure") for name in names]
        other = reliability.form(*self, start=start, probe=False).beta
        return np.where(abs(other) < abs(beta), other, beta)


def _at(
    variable: reliability.Variable, shape: tuple[int, ...], place: tuple[int, ...]
) -> reliability.Variable:
    mean, sd = (np.broadcast_to(each, shape)[place] for each in (variable.mean, variable.sd))
    return reliability.Variable(variable.name, variable.distribution, mean, sd)


def dynamics(member: Member, mode: Mode[Member], room: Room, variables: Variables) -> Dynamics:
    """The deterministic analysis of G 4.3, with mean properties.

    A pulse or a wall that is not given is the one in its range with the highest DLF. No single
    one is safe: a stiff member feels a short pulse most, and a flexible or ductile one a long one.
    """
    shape = np.broadcast(*member._asdict().values(), room.pulse, room.wall_weight).shape
    pulses = _candidates(room.pulse, _PULSES, shape)[:, None]
    periods = member.period(_candidates(room.wall_weight, _WALLS, shape))
    # A member stiffer than the oscillator's range follows the pulse just the same.
    periods = np.maximum(periods, 2 * pulses / RATIO_RANGE[1])
    pulses, periods = (each.reshape(-1, *shape) for each in np.broadcast_arrays(pulses, periods))
    if mode.ductility is None:
        factors = dynamic_load_factor(pulses, periods)
    else:
        factors = _response(member, mode, pulses, periods, variables).factor
    worst = factors.argmax(axis=0, keepdims=True)
    pulse, period = (np.take_along_axis(each, worst, axis=0)[0] for each in (pulses, periods))
    return Dynamics(*np.broadcast_arrays(*_response(member, mode, pulse, period, variables)))


def _candidates(given: Floats, choices: Floats, shape: tuple[int, ...]) -> Floats:
    """Along a new first axis: the value given, or all the `choices` where it is NaN."""
    given = np.broadcast_to(given, (1, *shape))
    if not np.isnan(given).any():
        return given
    return np.where(np.isnan(given), choices.reshape(-1, *[1] * len(shape)), given)


def _response(
    member: Member, mode: Mode[Member], pulse: Floats, period: Floats, variables: Variables
) -> Dynamics:
    """Our decision: each material reaches its strength, at a steady rate, by the first peak."""
    mean = {name: row.mean for name, row in variables.items()}
    rise, fy = time_to_peak(pulse, period), member.fyk * mean["f_rebar"]
    concrete = concrete_increase(PEAK_STRAIN / rise)
    rebar = steel_increase(fy / STEEL_MODULUS / rise, fy)
    strengths = mean["f_concrete"] * concrete, mean["f_rebar"] * rebar
    state = State(*strengths, mean["weight_concrete"], mean["permanent"], 0.0)
    ductility = np.ones(()) if mode.ductility is None else mode.ductility(member, state)
    factor = dynamic_load_factor(pulse, period, ductility)
    return Dynamics(pulse, period, ductility, factor, concrete, rebar)


def under_normal_loads(member: Member, mode: Mode[Member], variables: Variables) -> Problem:
    """Failure in 50 years without an explosion: pf,PER."""
    return _problem(member, mode, variables, {}, lambda x: _static(x, mode))


def explosion_beta(
    member: Member,
    mode: Mode[Member],
    room: Room,
    variables: Variables,
    scale: Number = 1.0,
    response: Dynamics | None = None,
) -> Floats:
    """β given an explosion, under the most or the least gravity load, whichever is the worse."""
    problems = given_explosion(member, mode, room, variables, scale, response)
    return np.asarray(np.min([problem.beta() for problem in problems], axis=0))


def given_explosion(
    member: Member,
    mode: Mode[Member],
    room: Room,
    variables: Variables,
    scale: Number = 1.0,
    response: Dynamics | None = None,
) -> list[Problem]:
    """Failure of a member that an explosion reaches (G Eq. 2, 3), for each of `mode.loadings`.

    `scale` multiplies the resistance, for a design to the code that no real size would give.
    """
    response = response or dynamics(member, mode, room, variables)
    psi1 = variables["psi1_imposed"].mean
    lifts = "uplift_area" in member._asdict()

    def state(light: bool, x: dict[str, Floats]) -> State:
        static, peak = _static(x, mode), x["mean_pressure"] * x["pressure"]
        loaded = static._replace(
            concrete=static.concrete * x["concrete_increase"],
            rebar=static.rebar * x["rebar_increase"],
            imposed=static.imposed * psi1,
            model=static.model * x["scale"],
            blast=peak * x["dlf"] * x[mode.dynamic_model],
            # A column is so stiff along its axis that it follows the pulse: a DLF of 1.
            uplift=peak * x["model_dynamic_axial"] if lifts else 0.0,
        )
        return loaded.lightened() if light else loaded

    known = {
        "mean_pressure": mean_pressure(room.venting, room.pstat),
        "scale": np.asarray(scale),
        "dlf": response.factor,
        "concrete_increase": response.concrete_increase,
        "rebar_increase": response.rebar_increase,
    }
    extra = ("pressure", mode.dynamic_model, *(["model_dynamic_axial"] if lifts else []))
    return [
        _problem(member, mode, variables, known, partial(state, each), extra)
        for each in mode.loadings
    ]


def pressure_resisted(
    member: Member, mode: Mode[Member], room: Room, variables: Variables
) -> Floats:
    """The peak in kN/m² at which the member fails if every other variable is at its mean."""
    problems = given_explosion(member, mode, room, variables)
    means = {each.name: each.mean for each in problems[0].variables}

    def fails(pressure: Floats) -> Bools:
        margins = [each.limit_state(**means | {"pressure": pressure}) for each in problems]
        return np.asarray(np.min(margins, axis=0) < 0)

    multiple = boundary(fails, np.zeros(()), np.array(_FARTHEST_PRESSURE), halvings=40)
    return multiple * mean_pressure(room.venting, room.pstat)


_STATIC = "f_concrete", "f_rebar", "weight_concrete", "permanent", "imposed", "model_imposed"


def _static(x: dict[str, Floats], mode: Mode[Member]) -> State:
    effect = x[mode.static_model]
    return State(
        x["f_concrete"],
        x["f_rebar"],
        effect * x["weight_concrete"],
        effect * x["permanent"],
        effect * x["imposed"] * x["model_imposed"],
        model=x[mode.resistance_model],
    )


def _problem(
    member: Member,
    mode: Mode[Member],
    variables: Variables,
    known: dict[str, Floats],
    state: Callable[[dict[str, Floats]], State],
    extra: tuple[str, ...] = (),
) -> Problem:
    """Data that differ between members go in as constants, which the solver keeps in its rows."""
    data = {f"member_{field}": value for field, value in member._asdict().items()}
    shared = {name: value for name, value in (data | known).items() if not np.ndim(value)}

    def limit_state(**x: Floats) -> Floats:
        x |= shared
        resistance, effect = mode.balance(type(member)(*(x[name] for name in data)), state(x))
        return np.asarray(resistance - effect)

    rows = (variables[n] for n in (*_STATIC, mode.resistance_model, mode.static_model, *extra))
    random = [reliability.Variable(r.name, r.distribution, r.mean, cov=r.cov) for r in rows]
    own = {name: value for name, value in (data | known).items() if name not in shared}
    fixed = [reliability.Variable(name, CONSTANT, value) for name, value in own.items()]
    return Problem(limit_state, random + fixed)
