"""One limit state by every method, as the table that RELIABILITY gives."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from scipy.special import ndtr, ndtri

from structrisk_xl.cells.functions.reliability.tables import Stated
from structrisk_xl.errors import InputError
from structrisk_xl.reliability import FormResult, SimulationResult, form, simulate, sorm
from structrisk_xl.reliability.nataf import Correlation
from structrisk_xl.reliability.systems import System, series_system

METHOD_HEADER = ("Method", "β", "pf", "Standard error", "Note")
VARIABLE_HEADER = ("Variable", "Design point", "α", "α²", "Note")
BRANCH_HEADER = ("Way to fail", "β", "pf", "Share of the sum", "Note")
GOVERNING_ROW, CHECK_ROW, VARIABLE_HEADER_ROW = 5, 6, 8

AGREEMENT = 0.1  # in β
MAX_UNDEFINED_SHARE = 0.05  # of pf
_COMMON_PF = 0.1
_BLANK = ("",) * len(METHOD_HEADER)
_LONGEST_NAME = 200


class _Line(NamedTuple):
    method: str
    beta: Any
    pf: Any
    standard_error: Any = ""
    note: str = ""


def comparison(
    limit_state: str,
    stated: list[Stated | None],
    correlation: Correlation,
    cov: float,
    seed: int,
    branch_rows: int | None = None,
) -> list[list[Any]]:
    """`branch_rows` fixes how many rows list the ways to fail, for a table of one size."""
    variables = [each.variable() for each in stated if each]
    problem = limit_state, variables, correlation
    first, second, system = form(*problem), sorm(*problem), series_system(*problem)
    runs = {"Monte Carlo": simulate(*problem, cov=cov, seed=seed, method="monte carlo")}
    rare = _Line("Rare-event simulation", "", "", "", "Not needed, as failure is common.")
    if runs["Monte Carlo"].pf <= _COMMON_PF:
        runs[rare.method] = simulate(*problem, cov=cov, seed=seed, method="rare event")
        rare = _simulated(rare.method, runs[rare.method])
    corner = "The design point is a corner, so pf is rough." if first.corner else ""
    searched = [
        _searched("FORM", first, corner or "Nearest design point, on a tangent plane."),
        _searched("SORM", second, "FORM corrected for curvature at that point."),
    ]
    best = min(runs.values(), key=_relative_error)
    table = [
        METHOD_HEADER,
        *searched,
        _simulated("Monte Carlo", runs["Monte Carlo"]),
        rare,
        _governing(first, system, best),
        _Line("Check", "", "", "", _check(searched, list(runs.values()), best, system)),
        _BLANK,
        VARIABLE_HEADER,
        *(_variable_row(each, first) for each in stated),
        *_branch_rows(system, branch_rows),
    ]
    return [list(row) for row in table]


def undefined_error(result: SimulationResult) -> InputError | None:
    """An error where so much of pf is undefined samples that the formula is probably at fault."""
    if result.undefined_pf <= MAX_UNDEFINED_SHARE * result.pf:
        return None
    return InputError(
        f"The limit state is undefined in {result.undefined:,} samples, which make up "
        f"{min(result.undefined_pf / result.pf, 1):.0%} of pf = {result.pf:.1E}. Look for a root "
        "or logarithm of a negative number, and say with IF or MAX what holds there"
    )


def doubt_error(result: SimulationResult) -> InputError | None:
    """An error where the formula calls so much safe that may not be, that pf would mislead."""
    if result.doubtful_pf <= MAX_UNDEFINED_SHARE * result.pf:
        return None
    return InputError(f"{result.warning}. As it stands, it gives pf = {result.pf:.1E}")


def simulation_note(result: SimulationResult) -> str:
    note = f"{result.evaluations:,} samples, by {result.method}."
    if result.pf == 0:
        note += f" None failed: pf is below {result.upper:.1E} with 95 % confidence."
    elif result.pf == 1:
        note += f" All failed: pf is above {result.lower:.6f} with 95 % confidence."
    elif not result.reached:
        note += f" The budget ran out at a CoV of {_relative_error(result):.1%}."
    if result.undefined:
        share = min(result.undefined_pf / result.pf, 1) if result.pf else 0
        note += f" {result.undefined:,} undefined, counted as failures: {share:.1%} of pf."
    return f"{note} {result.warning}." if result.warning else note


def _relative_error(result: SimulationResult) -> float:
    return result.standard_error / result.pf if result.pf else math.inf


def _searched(method: str, result: Any, note: str) -> _Line:
    if result.converged:
        return _Line(method, float(result.beta), float(result.pf), "", note)
    error = InputError(result.reason)
    return _Line(method, error, error, "", f"{result.reason}.")


def _simulated(method: str, result: SimulationResult) -> _Line:
    if error := undefined_error(result):
        return _Line(method, error, error, error, f"{error}.")
    beta: Any = result.beta
    if result.pf == 0:
        beta = f"above {-ndtri(result.upper):.2f}"
    elif result.pf == 1:
        beta = InputError("Every sample failed, so simulation gives no finite β")
    return _Line(
        method, beta, result.pf, result.standard_error, simulation_note(replace(result, warning=""))
    )


def _governing(first: FormResult, system: System | None, simulated: SimulationResult) -> _Line:
    found = {"FORM": float(first.beta), "the system": system.beta if system else math.nan}
    sampled = "simulation, with its doubtful part as failure" if simulated.warning else "simulation"
    found[sampled] = -float(ndtri(min(simulated.pf + simulated.doubtful_pf, 1)))
    found = {method: beta for method, beta in found.items() if math.isfinite(beta)}
    error = undefined_error(simulated)
    if not first.converged and not (simulated.reached and found):
        error = error or InputError("Neither FORM nor simulation has given a β; see their notes")
    if error:
        return _Line("Governing", error, error, "", "None: see the notes above.")
    method = min(found, key=found.__getitem__)
    note = f"By {method}. Our decision: the lowest β of FORM, system and best simulation."
    return _Line("Governing", found[method], float(ndtr(-found[method])), "", note)


def _check(
    searched: list[_Line],
    runs: list[SimulationResult],
    best: SimulationResult,
    system: System | None,
) -> str:
    """Whether the others agree with the more precise simulation, allowing for its scatter."""
    if best.warning:
        return f"WARNING: {best.warning}."
    if not best.reached or best.pf == 1 or undefined_error(best):
        return "WARNING: simulation has not confirmed the result; see its note."
    margin = 3 * best.standard_error
    lowest, highest = -ndtri(min(best.pf + margin, 1)), -ndtri(max(best.pf - margin, 0))
    faults = []
    for line in searched:
        if isinstance(line.beta, InputError):
            faults.append(f"{line.method} has no result")
        elif not lowest - AGREEMENT <= line.beta <= highest + AGREEMENT:
            faults.append(f"{line.method} differs from simulation by {line.beta - best.beta:+.2f}")
    for run in runs:
        # By the larger pf, since a count of few failures understates its own scatter.
        scatter = math.sqrt(max(run.pf, best.pf) / run.evaluations)
        if abs(run.pf - best.pf) > 4 * math.hypot(scatter, run.standard_error, best.standard_error):
            faults.append("the two simulations differ")
    if faults and system and lowest - AGREEMENT <= system.beta <= highest + AGREEMENT:
        faults.append(
            f"it can fail in several ways, and their system's β, {system.beta:.2f}, agrees"
        )
    if faults:
        return f"WARNING: {'; '.join(faults)}."
    return f"The methods agree to within {AGREEMENT} in β."


def _variable_row(stated: Stated | None, first: FormResult) -> tuple[Any, ...]:
    if stated is None:
        return _BLANK
    if not first.converged:
        return stated.name, *[InputError(str(first.reason))] * 3, "FORM has no result."
    alpha = float(first.alpha[stated.name]) + 0.0
    role = "Acts as a resistance." if alpha > 0 else "Acts as a load."
    note = role if abs(alpha) > 1e-6 else "No effect: constant, or not used at the design point."
    return stated.name, float(first.design_point[stated.name]), alpha, alpha**2, note


def _branch_rows(system: System | None, count: int | None) -> list[tuple[Any, ...]]:
    if system is None:
        only = ("System", "", "", "", "Only one way to fail was found.")
        return [] if count is None else [_BLANK, BRANCH_HEADER, only, *[_BLANK] * count]
    listed = system.branches[:count]
    note = f"Any of {len(system.branches)} ways, each on its tangent plane."
    if len(listed) < len(system.branches):
        note += f" The nearest {len(listed)} are listed."
    whole: tuple[Any, ...] = ("System", system.beta, float(ndtr(-system.beta)), "", note)
    if math.isnan(system.beta):
        whole = ("System", "", "", "", "Not found, as a way to fail has no β. Go by simulation.")
    total = sum(float(ndtr(-each.beta)) for each in system.branches if math.isfinite(each.beta))
    rows = [_BLANK, BRANCH_HEADER, whole]
    for name, beta, _ in listed:
        name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        if math.isfinite(beta):
            pf = float(ndtr(-beta))
            rows.append((name, beta, pf, pf / total if total else "", ""))
        else:
            cause = "FORM has no result." if math.isnan(beta) else "It was not seen to fail."
            rows.append((name, "", "", "", cause))
    return rows + [_BLANK] * ((count or 0) - len(listed))
