"""Gas explosions: concrete beams and columns"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from structrisk_xl.cells.function import CellFunction, Example
from structrisk_xl.cells.functions.gas_members.member_table import (
    BEAM_DATA,
    COLUMN_DATA,
    EXAMPLE_BEAM,
    EXAMPLE_COLUMN,
    case_of,
    read_data,
)
from structrisk_xl.cells.functions.gas_targets import CONDITIONS
from structrisk_xl.cells.functions.members.user_variables import changed_variables
from structrisk_xl.cells.rules import Argument, Whole
from structrisk_xl.cells.values import Rows
from structrisk_xl.errors import InputError
from structrisk_xl.members.gas.beam import BEAM_MODES, Beam
from structrisk_xl.members.gas.check import NO_DESIGN_POINT, Case, Outcome, check, part, verdicts
from structrisk_xl.members.gas.column import COLUMN_MODES, Column
from structrisk_xl.members.gas.failure import (
    Dynamics,
    dynamics,
    pressure_resisted,
    under_normal_loads,
)
from structrisk_xl.members.gas.modes import Mode, Room
from structrisk_xl.members.gas.remedies import least_size, least_vents
from structrisk_xl.members.gas.variables import GAS_VARIABLES
from structrisk_xl.members.variables import Variables
from structrisk_xl.models.explosion import design_pressure, mean_pressure
from structrisk_xl.models.gas_targets import P_EXPLOSION


class Finding(NamedTuple):
    """One member in one mode. A remedy is None where none is needed, and NaN where none works."""

    room: Room
    dynamics: Dynamics
    pressure_resisted: float
    outcome: Outcome
    pf_per: float
    verdict: str
    strengthened: float | None
    vent_area: float | None


def _finding(case: Case[Any], mode: Mode[Any]) -> Finding:
    member, room, variables = case.member, case.room, case.variables
    response = dynamics(member, mode, room, variables)
    outcome = check(case, mode, response)
    pf_per = case.stakes.pf_per.item() if mode.under_normal_loads else 0.0
    if math.isnan(pf_per):
        pf_per = ndtr(-under_normal_loads(member, mode, variables).beta()).item()
    if math.isnan(outcome.pf.item() + pf_per):
        raise InputError(NO_DESIGN_POINT.format(mode=mode.name))
    size = vents = None
    if not outcome.passes.item():
        size = least_size(case, mode, outcome).item()
        vents = least_vents(case, mode, outcome, response).item()
    return Finding(
        part(room, 0),
        part(response, 0),
        pressure_resisted(member, mode, room, variables).item(),
        part(outcome, 0),
        pf_per,
        verdicts(outcome, case.stakes.cc)[0],
        size,
        vents,
    )


class Line(NamedTuple):
    """One row of the result."""

    label: str
    value: Callable[[Mode[Any], Finding], Any]


def _remedy(value: float | None) -> float | str:
    if value is None:
        return "–"
    return "none passes" if math.isnan(value) else value


def _beta(_: Mode[Any], found: Finding) -> float | str:
    pf = found.outcome.pf * P_EXPLOSION()
    return -float(ndtri(pf)) if pf > 0 else "over 37"


def _utilisation(_: Mode[Any], found: Finding) -> float | str:
    return (
        float(found.outcome.utilisation) if found.outcome.resistance > 0 else "no resistance left"
    )


VERDICT = Line("Verdict", lambda _, found: found.verdict)
PF = Line("Failure probability given an explosion, pf|EX", lambda _, found: found.outcome.pf)
TARGET = Line("Target, the lower of G Eq. 16 and 14", lambda _, found: found.outcome.target)
PF_PER = Line("Under normal loads, pf,PER (50 years)", lambda _, found: found.pf_per)
STRENGTHENED = Line("That would pass", lambda _, found: _remedy(found.strengthened))
VENT_AREA = Line("Or a vent area of (m²)", lambda _, found: _remedy(found.vent_area))
PERIOD = Line("Natural period (s)", lambda _, found: found.dynamics.period)
DLF = Line("Dynamic load factor, DLF", lambda _, found: found.dynamics.factor)
LINES = (
    Line("Failure mode", lambda mode, _: mode.name),
    VERDICT,
    PF,
    TARGET,
    PF_PER,
    Line("β with the chance of an explosion (50 years)", _beta),
    Line("To strengthen", lambda mode, _: f"{mode.remedy.label} ({mode.remedy.unit})"),
    STRENGTHENED,
    VENT_AREA,
    Line("Mean peak pressure (kN/m²)", lambda _, found: mean_pressure(*found.room[:2])),
    Line("Peak resisted at mean values (kN/m²)", lambda _, found: found.pressure_resisted),
    Line("Duration of the pulse (s)", lambda _, found: found.dynamics.pulse),
    PERIOD,
    Line("Ductility allowed", lambda _, found: found.dynamics.ductility),
    DLF,
    Line("Dynamic increase, concrete", lambda _, found: found.dynamics.concrete_increase),
    Line("Dynamic increase, steel", lambda _, found: found.dynamics.rebar_increase),
    Line("Design pressure (kN/m²)", lambda _, found: design_pressure(*found.room[:2])),
    Line("Code check, accidental situation, in", lambda mode, _: mode.unit),
    Line("Design effect, Ed", lambda _, found: found.outcome.effect),
    Line("Design resistance, Rd", lambda _, found: found.outcome.resistance),
    Line("Utilisation, Ed/Rd", _utilisation),
)

VARIABLES = Argument(
    "variables",
    "Rows that replace the built-in random variables or factors, under the header Name, "
    "Distribution, Mean, CoV",
    Whole(lambda _, rows: changed_variables(rows, base=GAS_VARIABLES)),
    optional=True,
)


def _table(
    kind: type[Beam] | type[Column],
    modes: Sequence[Mode[Any]],
    data: dict[str, Any],
    variables: Variables | None,
) -> Rows:
    arrays = {name: np.array([value], dtype=float) for name, value in data.items()}
    case = case_of(kind, arrays, variables or GAS_VARIABLES)
    findings = [(mode, _finding(case, mode)) for mode in modes]
    return [[line.label, *(line.value(*each) for each in findings)] for line in LINES]


def _function(
    kind: type[Beam] | type[Column],
    modes: Sequence[Mode[Any]],
    inputs: Sequence[Argument],
    example: dict[str, Any],
    ways: str,
) -> CellFunction:
    noun = kind.__name__.lower()
    data = Argument(
        "data",
        f"Two columns, names and values: {', '.join(each.name for each in inputs)}, volume, "
        "vent_area, pstat, Acol. The gas template has them all",
        Whole(lambda name, rows: read_data(name, rows, inputs)),
    )
    # With the largest vents every mode passes, which spares the self-test a search for remedies.
    rows = [list(pair) for pair in (example | {"vent_area": 12}).items()]
    return CellFunction(
        f"GAS_{noun.upper()}",
        f"A concrete {noun} in a gas explosion, in {ways}: a table of failure probability, "
        "verdict against PFT_EX, and the reinforcement or vent area that would pass",
        (data, VARIABLES),
        partial(_table, kind, modes),
        examples=(Example((rows,), LINES[0].label, "the header"), Example((rows[1:],), "#VALUE!")),
        spills=True,
        caution=lambda _: CONDITIONS,
    )


FUNCTIONS = (
    _function(Beam, BEAM_MODES, BEAM_DATA, EXAMPLE_BEAM, "bending both ways and shear"),
    _function(Column, COLUMN_MODES, COLUMN_DATA, EXAMPLE_COLUMN, "bending, buckling and shear"),
)
