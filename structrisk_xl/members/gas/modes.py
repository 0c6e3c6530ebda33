"""What beams and columns share: the room, the state they are checked in, and a failure mode."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeAlias, TypeVar

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.members.generic import combinations
from structrisk_xl.members.kinds import Action
from structrisk_xl.members.variables import Variables

Number: TypeAlias = Floats | float

CONCRETE_WEIGHT = 25.0  # kN/m³
GRAVITY = 9.81
HEAVY, LIGHT = False, True
HEAVIEST_WALL = 10.0  # kN/m² of wall: 400 mm of concrete
MAX_STEEL_RATIO = 0.04  # of the section, EN 1992-1-1 9.2.1.1 and 9.5.2


class Concrete(Protocol):
    """A beam or a column: a named tuple of arrays, one item for each member."""

    @property
    def width(self) -> Floats: ...
    @property
    def stirrups(self) -> Floats: ...
    @property
    def cot_theta(self) -> Floats: ...
    @property
    def fck(self) -> Floats: ...
    @property
    def fyk(self) -> Floats: ...
    def period(self, wall_weight: Floats) -> Floats: ...
    def _asdict(self) -> dict[str, Any]: ...


Member = TypeVar("Member", bound=Concrete)


def changed(member: Member, **fields: Floats) -> Member:
    return type(member)(**{**member._asdict(), **fields})


class Room(NamedTuple):
    """Vent area over volume in 1/m, the vents' opening pressure in kN/m², and the pulse in s.

    `wall_weight` is that of the wall which passes the pressure to a column, in kN/m² of wall.
    Where it or the pulse is NaN, each mode takes the worst in its range.
    """

    venting: Floats
    pstat: Floats
    pulse: Floats
    wall_weight: Floats


class State(NamedTuple):
    """Strengths and gravity loads as multiples of their characteristic values.

    `blast` and `uplift` are static pressures in kN/m² with the explosion's effect across the
    member and along it. `model` multiplies the resistance. A `light` member carries only its
    least permanent load. One limit state thus serves design values, means and random values.
    """

    concrete: Number
    rebar: Number
    weight: Number
    permanent: Number
    imposed: Number
    blast: Number = 0.0
    uplift: Number = 0.0
    model: Number = 1.0
    light: bool = False

    def lightened(self) -> "State":
        return self._replace(imposed=0.0, light=True)


class Balance(NamedTuple):
    """In kN or kNm. The member fails where the effect is the larger."""

    resistance: Floats
    effect: Floats

    @property
    def utilisation(self) -> Floats:
        """Infinite where no resistance is left."""
        left = self.resistance > 0
        ratio = np.maximum(self.effect, 0) / np.where(left, self.resistance, 1)
        return np.where(left, ratio, np.inf)


class Remedy(NamedTuple):
    """The input that strengthens a mode."""

    field: str
    label: str
    unit: str


@dataclass(frozen=True)
class Mode(Generic[Member]):
    """One way to fail. The three model names are rows of the table of variables.

    `most` is how far the remedy may go. Without `ductility` the mode must stay elastic.
    `loadings` has HEAVY where gravity may do harm, and LIGHT where it may help; the worse counts.
    """

    name: str
    unit: str
    balance: Callable[[Member, State], Balance]
    resistance_model: str
    static_model: str
    dynamic_model: str
    remedy: Remedy
    most: Callable[[Member], Floats]
    ductility: Callable[[Member, State], Floats] | None = None
    under_normal_loads: bool = True
    loadings: tuple[bool, ...] = (HEAVY,)

    def arrangements(self, state: State) -> list[State]:
        return [state.lightened() if light else state for light in self.loadings]


def natural_period(length: Floats, weight: Floats, stiffness: Floats) -> Floats:
    """In s, for a simply supported span: m, kN/m and EI in N·mm²."""
    return 2 * length**2 / np.pi * np.sqrt(weight / GRAVITY / (stiffness * 1e-9))


def persistent_states(variables: Variables) -> list[State]:
    """Design values under normal loads."""
    strengths = 1 / variables["gamma_concrete"].mean, 1 / variables["gamma_rebar"].mean
    factors = combinations(Action.IMPOSED, variables)
    return [State(*strengths, dead, dead, live) for dead, live in factors]


def accidental_state(pressure: Floats, variables: Variables) -> State:
    """Design values by EN 1990 Eq. 6.11b. The code's pressure is static, so nothing is dynamic."""
    concrete = 1 / variables["gamma_concrete_accidental"].mean
    rebar = 1 / variables["gamma_rebar_accidental"].mean
    return State(concrete, rebar, 1.0, 1.0, variables["psi1_imposed"].mean, pressure, pressure)
