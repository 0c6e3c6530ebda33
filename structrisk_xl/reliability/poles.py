"""A formula's random divisors, beside whose zeros a failure region can be too thin to stumble on.

Second-order amplifiers, ponding and resonance all have such a band.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.reliability.branches import pieces
from structrisk_xl.reliability.limit_state import Formula, argument_edges
from structrisk_xl.reliability.parser import Program, Step
from structrisk_xl.reliability.probe import is_across
from structrisk_xl.reliability.problem import Space
from structrisk_xl.reliability.search import Outcome, Points, Settings, dot, length, search

_TIMES = (Step("*", 2),)
_VANISHES_WITH_ITS_ARGUMENTS = ("*", "PRODUCT", "negate", "%", "SQRT", "ABS")
_MILD = 0.6  # a divisor that keeps this share of its value amplifies too little to hide a band
_LONGEST_STEP = 0.7
_STEPS = 70
_OFFSETS = 10.0 ** np.arange(-10, -2)


def divisors(formula: Formula, random: Collection[str]) -> list[Program]:
    """Each distinct part of the formula that divides and is random."""
    return [each for each in dict.fromkeys(_divisors(formula.program)) if _is_random(each, random)]


def _divisors(program: Program) -> Iterator[Program]:
    for edges in argument_edges(program):
        kind, whole = program[edges[-1]].kind, program[edges[0] : edges[-1] + 1]
        if kind == "/":
            yield program[edges[1] : edges[2]]
        elif kind in ("^", "POWER") and not _is_positive_number(program[edges[1] : edges[2]]):
            exponent = (*program[edges[1] : edges[2]], Step("ABS", 1))
            yield program[edges[0] : edges[1]] + exponent + whole[-1:]
        elif kind in ("TAN", "COT"):
            yield (*whole[:-1], Step("COS" if kind == "TAN" else "SIN", 1))


def _is_positive_number(program: Program) -> bool:
    return len(program) == 1 and program[0].kind == "number"


def _is_random(program: Program, random: Collection[str]) -> bool:
    return any(step.name in random for step in program)


def _factors(program: Program) -> Iterator[Program]:
    """The parts of a divisor, any of which makes it vanish."""
    pending = [program]
    while pending:
        part = pending.pop()
        *_, edges = argument_edges(part)
        kind = part[-1].kind
        if kind in _VANISHES_WITH_ITS_ARGUMENTS:
            pending += [part[start:end] for start, end in pairwise(edges)]
        elif kind in ("/", "^", "POWER"):
            pending.append(part[: edges[1]])
        elif kind != "EXP":
            yield part


def vanishing_parts(space: Space, divisor: Program, reach: Floats) -> list[tuple[Formula, Ints]]:
    """Each smooth part of a divisor that may vanish within `reach`, and the members where."""
    found = []
    for program in dict.fromkeys(_factors(divisor)):
        members = np.arange(len(reach))
        if not _is_random(program, space.marginals):
            continue
        if len(program) == 1:
            family, parameters = space.marginals[program[0].name]
            if family.positive:
                continue
            low, median, high = family.value(np.array([[-1], [0], [1]]) * reach, parameters)
            members = np.flatnonzero(~(np.minimum(low / median, high / median) > _MILD))
        whole = Formula(program)
        smooth = [piece.formula for piece in pieces(whole, space.marginals)] or [whole]
        found += [(part, members) for part in smooth if members.size]
    return found


def walk_down(
    space: Space, part: Formula, start: Floats, side: Floats, reach: Floats
) -> tuple[Floats, Floats]:
    """Follow `part` from `start` towards its zero, or its least value, as far as `reach`.

    Gives where to search from, and the first point seen across the limit state. Each is NaN for a
    member that has none.
    """
    u, across = start.copy(), np.full(start.shape, np.nan)
    d, slope = replace(space, limit_state=part).g_and_gradient(u)
    first, stride = d.copy(), np.ones(len(side))
    members = np.arange(len(side))
    for _ in range(_STEPS):
        these = space.take(members)
        to_zero = -d[members] * slope[:, members] / dot(slope, slope)[members]
        size = length(to_zero)
        step = to_zero * stride[members] * np.minimum(0.6, _LONGEST_STEP / size)
        trial = u[:, members] + step
        new_d, new_slope = replace(these, limit_state=part).g_and_gradient(trial)
        lower = (new_d / d[members] > 0) & (new_d / d[members] < 1)
        moved = members[lower]
        u[:, moved], d[moved], slope[:, moved] = trial[:, lower], new_d[lower], new_slope[:, lower]
        stride[members] = np.where(lower, np.minimum(1, 1.5 * stride[members]), stride[members] / 3)
        arrived = size < 1e-9
        # On the far side of its pole a formula may fail, though it is safe on the near side.
        trial = np.where(arrived, trial + 3 * to_zero, trial)
        seen = (lower | arrived) & is_across(these.g(trial), side[members])
        across[:, members[seen]] = trial[:, seen]
        near = length(u[:, members]) < reach[members]
        members = members[~seen & ~arrived & near & (stride[members] > 1e-3) & np.isfinite(size)]
        if not members.size:
            break
    worth_a_search = (d / first < _MILD) | ~np.isnan(across[0])
    return np.where(worth_a_search, u, np.nan), across


def search_beside(
    space: Space, smooth: Formula, divisor: Program, start: Floats, side: Floats, settings: Settings
) -> Points:
    """Search on a smooth piece times its divisor, which has the same zeros and no pole."""
    below = replace(space, limit_state=Formula(divisor))
    sign = np.sign(below.g(np.zeros(start.shape)))
    product = smooth.program + divisor + _TIMES + (Step("variable", name=" sign"),)
    cleared = replace(
        space, limit_state=Formula(product + _TIMES), constants={**space.constants, " sign": sign}
    )
    points = search(cleared, start, side, settings, must_cross=False)
    points.u = _onto_zero(cleared, points.u)
    offsets = _OFFSETS[:, None] * points.normal[:, None]
    u = points.u[:, None]
    crosses = ((space.g(u - offsets) < 0) & (space.g(u + offsets) >= 0)).any(axis=0)
    same_side = below.g(points.u) * sign > 0
    points.outcome[points.converged & ~(crosses & same_side)] = Outcome.NO_CROSSING
    return points


def _onto_zero(space: Space, u: Floats) -> Floats:
    for _ in range(2):
        g, gradient = space.g_and_gradient(u)
        u = u - np.nan_to_num(g * gradient / dot(gradient, gradient))
    return u


def safe_past_a_pole(space: Space, random: np.random.Generator) -> tuple[float, Program]:
    """For one member: how likely a divisor is to have changed sign where the formula says safe.

    Gives the highest such probability, by sampling around the nearest zero, and its divisor.
    """
    origin, one = np.full((space.dimension, 1), 0.01), np.ones(1)
    found: list[tuple[float, Program]] = [(0.0, ())]
    formula = space.limit_state
    for divisor in divisors(formula, space.marginals) if isinstance(formula, Formula) else ():
        below = replace(space, limit_state=Formula(divisor))
        sign = np.sign(below.g(origin))
        for part, _ in vanishing_parts(space, divisor, 10 * one):
            alone = replace(space, limit_state=part)
            zero = search(alone, origin, np.sign(alone.g(origin)), Settings(1e-6, 100))
            if zero.converged[0] and _is_pole(space, _onto_zero(alone, zero.u), zero.normal)[0]:
                u = zero.u + random.standard_normal((space.dimension, 20_000))
                weights = np.exp(dot(zero.u, zero.u) / 2 - dot(zero.u, u))
                past = (below.g(u) * sign < 0) & (space.g(u) >= 0)
                found.append((float((weights * past).mean()), divisor))
    return max(found)


def _is_pole(space: Space, u: Floats, normal: Floats) -> Bools:
    """A divisor in a branch that is not taken may vanish and do no harm."""
    offsets = np.array([1e-9, -1e-9, 1e-2, -1e-2])[:, None] * normal[:, None]
    size = abs(space.g(u[:, None] + offsets))
    return np.asarray((size[:2] > 30 * size[2:]).any(axis=0))
