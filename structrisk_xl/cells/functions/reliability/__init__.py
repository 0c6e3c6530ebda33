"""Reliability of your own limit state"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from structrisk_xl.arrays import Ints, Objects
from structrisk_xl.cells.function import MAX_CELLS, CellFunction, Example
from structrisk_xl.cells.functions.reliability.comparison import (
    comparison,
    doubt_error,
    simulation_note,
    undefined_error,
)
from structrisk_xl.cells.functions.reliability.from_tests import TEST_VALUE
from structrisk_xl.cells.functions.reliability.required_mean import required_means
from structrisk_xl.cells.functions.reliability.tables import (
    Members,
    Stated,
    read_correlation,
    read_members,
    read_variables,
)
from structrisk_xl.cells.rules import Argument, Number, Rule, Whole
from structrisk_xl.cells.values import Rows, is_blank, rows_of
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reliability import SimulationResult, form, simulate
from structrisk_xl.reliability.simulation import TARGET_COV
from structrisk_xl.reliability.systems import series_system

Pairs = list[tuple[str, str, float]] | None

_ROWS_AT_ONCE = 50_000
_TOLERANCE = 1e-4  # on the design point; β, being least there, is good to about its square


class _Text(Rule):
    def read(self, name: str, cell: Any) -> str:
        if not isinstance(cell, str):
            raise InputError(
                f'{name} must be text such as "R - S", not {shown(cell)}. In a cell of its own, '
                "type it without the = sign",
                "#VALUE!",
            )
        return cell


class _EachOnItsOwn(Argument):
    """A range whose cells are judged later, so that an error in one fails only its own member."""

    def read(self, cell: Any) -> Any:
        rows = cell if _is_rectangle(cell) else rows_of(cell)
        if len(rows) * len(rows[0]) == 1 or all(is_blank(each) for row in rows for each in row):
            return super().read(cell)
        return rows


def _is_rectangle(cell: Any) -> bool:
    """Whether it is a list of rows already. To copy a million of them would cost 140 MB."""
    if type(cell) is not list or set(map(type, cell)) != {list}:
        return False
    return len(set(map(len, cell))) == 1 and bool(cell[0])


def _one_text(name: str, rows: Rows) -> str:
    if len(rows) * len(rows[0]) > 1:
        raise InputError(f"{name} must be one cell here, not a range", "#VALUE!")
    return _Text().read(name, rows[0][0])


_LIMIT_STATE_HELP = (
    'Text such as "R*As*fy - (G + Q)", which is below 0 at failure. It may use the variables\' '
    "names, Excel's maths functions, IF, MIN and MAX. As in Excel, -x^2 means (-x)^2"
)
_ONE_OF_MANY = Argument("limit_state", _LIMIT_STATE_HELP, _Text())
LIMIT_STATE = replace(_ONE_OF_MANY, rule=Whole(_one_text))
VARIABLES = Argument(
    "variables",
    "A table with the header Name, Distribution, Mean (or Characteristic and Fractile), SD or CoV, "
    "and any Min and Max. Distributions: normal, lognormal, Gumbel, Weibull, gamma, uniform, "
    "exponential, constant",
    Whole(read_variables),
)
MEMBERS = _EachOnItsOwn(
    "members",
    "A table whose header names variables, with a row of means for each member. The SD or CoV "
    'stays as given in variables. A header may also read "R characteristic", "R min" or "R max"',
    Whole(),
    optional=True,
)
CORRELATION = Argument(
    "correlation",
    "Rows of name, name and Pearson coefficient. Default: all variables are independent",
    Whole(read_correlation),
    optional=True,
)
COV = Argument(
    "cov",
    "The standard error to aim for, as a share of pf. Default: 0.05",
    Number("above 0 and below 1 (for 5 %, type 0.05)", lambda x: (x > 0) & (x < 1), ""),
    optional=True,
    default=TARGET_COV,
)
SEED = Argument(
    "seed",
    "A whole number that picks the random samples; the same seed gives the same result. Default: 0",
    Number("a whole number from 0 to 1E+15", lambda x: (x >= 0) & (x <= 1e15) & (x // 1 == x), ""),
    optional=True,
    default=0.0,
)
_BRANCHES = Argument(
    "branches",
    "How many ways to fail to make room for, so that the table keeps one size. Default: all found",
    Number("a whole number from 1 to 200", lambda x: (x >= 1) & (x <= 200) & (x // 1 == x), ""),
    optional=True,
)


def _beta_form(
    limit_states: Rows, table: list[Stated | None], member_rows: Rows | None, correlation: Pairs
) -> Any:
    stated = [each for each in table if each]
    members = read_members(member_rows, stated) if member_rows else Members.alike(len(limit_states))
    results = _blank_results(limit_states, members)
    usable = np.flatnonzero(~members.errors.astype(bool))
    for column, cells in enumerate(zip(*limit_states, strict=True)):
        for cell, rows in _rows_by_limit_state(cells, usable).items():
            try:
                text = _ONE_OF_MANY.read(cell)
                for part in np.array_split(rows, 1 + len(rows) // _ROWS_AT_ONCE):
                    results[part, column] = _betas(text, stated, members, part, correlation)
            except InputError as error:
                if len(limit_states) * len(limit_states[0]) == 1:
                    raise
                results[rows, column] = error
    return results.item() if member_rows is None and results.size == 1 else results.tolist()


def _blank_results(limit_states: Rows, members: Members) -> Objects:
    """A row per member and a column per limit state, holding only the members' own errors."""
    height, width = len(members.errors), len(limit_states[0])
    if len(limit_states) not in (1, height):
        raise InputError(
            f"limit_state has {len(limit_states):,} rows, but there are {height:,} members. "
            "Give one row, or one for each member",
            "#VALUE!",
        )
    if height * width > MAX_CELLS:
        raise InputError(f"One call fills at most {MAX_CELLS:,} cells. Split it")
    results = np.repeat(members.errors[:, None], width, axis=1)
    results[members.blank] = None
    return results


def _rows_by_limit_state(cells: tuple[Any, ...], rows: Ints) -> dict[Any, Ints]:
    if len(cells) == 1:
        return {cells[0]: rows}
    groups = defaultdict(list)
    for row in rows:
        groups[cells[row]].append(row)
    return {cell: np.array(group) for cell, group in groups.items()}


def _betas(
    limit_state: str, stated: list[Stated], members: Members, rows: Ints, correlation: Pairs
) -> Objects:
    variables = [each.variable(members.of(each.name, rows)) for each in stated]
    result = form(limit_state, variables, correlation or (), tolerance=_TOLERANCE)
    betas, reasons = np.ravel(result.beta).astype(object), np.ravel(result.reason)
    for member in np.flatnonzero(~np.ravel(result.converged)):
        betas[member] = InputError(reasons[member])
    return betas


def _form_notes(v: Any) -> list[str]:
    notes = ["β is for the period that the variables' loads are for. RELIABILITY checks it."]
    if v.members is not None or len(v.limit_state) * len(v.limit_state[0]) > 1:
        return notes
    variables = [each.variable() for each in v.variables if each]
    result = form(v.limit_state[0][0], variables, v.correlation or ())
    system = series_system(v.limit_state[0][0], variables, v.correlation or ())
    if system and system.beta < result.beta - 0.005:
        notes.append(f"It can fail in several ways, which together have β = {system.beta:.2f}.")
    return notes + [
        f"{name}: design point {value:.6g}, sensitivity α = {result.alpha[name]:.3f}"
        for name, value in result.design_point.items()
    ]


def _simulation(
    limit_state: str, table: list[Stated | None], cov: float, seed: float, correlation: Pairs
) -> SimulationResult:
    variables = [each.variable() for each in table if each]
    return simulate(limit_state, variables, correlation or (), cov=cov, seed=int(seed))


def _pf_sim(*arguments: Any) -> Rows:
    result = _simulation(*arguments)
    if error := undefined_error(result) or doubt_error(result):
        raise error
    return [[result.pf, result.standard_error, result.evaluations]]


def _simulation_notes(v: Any) -> list[str]:
    result = _simulation(v.limit_state, v.variables, v.cov, v.seed, v.correlation)
    found = f"pf = {result.pf:.3E}, with a standard error of {result.standard_error:.1E}."
    return [found, simulation_note(result)]


def _reliability(
    limit_state: str,
    table: list[Stated | None],
    cov: float,
    seed: float,
    correlation: Pairs,
    branches: float,
) -> list[list[Any]]:
    rows = None if np.isnan(branches) else int(branches)
    return comparison(limit_state, table, correlation or (), cov, int(seed), rows)


_TABLE = [["Name", "Distribution", "Mean", "SD"], ["R", "normal", 14, 3], ["S", "normal", 4, 4]]
_CLOSED_FORM = "closed form for normal variables"

BETA_FORM = CellFunction(
    "BETA_FORM",
    "Reliability index of a limit state by the first-order method (FORM): one value, or a column "
    "with one for each member. It is for the period that your loads are for",
    (_EachOnItsOwn("limit_state", _LIMIT_STATE_HELP, Whole()), VARIABLES, MEMBERS, CORRELATION),
    _beta_form,
    examples=(
        Example(("R - S", _TABLE), 2, _CLOSED_FORM, 1e-8),
        Example(("S - R", _TABLE), -2, _CLOSED_FORM, 1e-8),
        Example(("R - S", _TABLE, [["R"], [19], [24]]), 3, _CLOSED_FORM, 1e-8),
        Example(("R - S", _TABLE, None, [["R", "S", 0.375]]), 2.5, _CLOSED_FORM, 1e-8),
        Example(("R - Q", _TABLE), "#NAME?"),
        Example(("1 + R^2", _TABLE), "#NUM!"),
    ),
    spills=True,
    caution=_form_notes,
)

PF_SIM = CellFunction(
    "PF_SIM",
    "Failure probability of a limit state by simulation, as one row: pf, its standard error, and "
    "the number of samples. It picks the method, and does not change on recalculation",
    (LIMIT_STATE, VARIABLES, COV, SEED, CORRELATION),
    _pf_sim,
    examples=(
        Example(("R - S", _TABLE), 0.02275, "Φ(−2), within four standard errors", 0.002),
        Example(("R - S", _TABLE, 5), "#NUM!"),
        Example(("R > S", _TABLE), "#VALUE!"),
    ),
    spills=True,
    caution=_simulation_notes,
)

RELIABILITY = CellFunction(
    "RELIABILITY",
    "The full result for a limit state, as a table: β and pf by FORM, SORM and two simulations, a "
    "warning where they differ, each variable's design point and sensitivity, and the β of each "
    "way to fail and of the system",
    (*PF_SIM.arguments, _BRANCHES),
    _reliability,
    examples=(
        Example(("R - S", _TABLE), "Method", "the header"),
        Example(("R -", _TABLE), "#VALUE!"),
    ),
    spills=True,
)

DESIGN_FOR = CellFunction(
    "DESIGN_FOR",
    "The mean that one variable needs for the limit state to reach a β by FORM: one value, or a "
    "column with one for each member",
    (
        LIMIT_STATE,
        VARIABLES,
        Argument(
            "name",
            'The variable to find, such as "R". "R characteristic" gives its characteristic value',
            Whole(_one_text),
        ),
        _EachOnItsOwn(
            "beta",
            "The β to reach, or a column with one for each member. It must be for the period that "
            "your loads are for: convert BETA_T with BETA_PERIOD",
            Whole(),
        ),
        MEMBERS,
        CORRELATION,
    ),
    required_means,
    examples=(
        Example(("R - S", _TABLE, "R", 3), 19, _CLOSED_FORM, 1e-4),
        Example(("R - S", _TABLE, "R", 3, [["S"], [6], [9]]), 21, _CLOSED_FORM, 1e-4),
        Example(("R - S", _TABLE, "T", 3), "#NAME?"),
        Example(("9 - S", _TABLE, "R", 3), "#NUM!"),
    ),
    spills=True,
    caution=lambda _: ["It goes by FORM, which sees one way to fail. Check it with RELIABILITY."],
)

FUNCTIONS = (BETA_FORM, PF_SIM, RELIABILITY, DESIGN_FOR, TEST_VALUE)
