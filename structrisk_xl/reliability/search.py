"""The search for a design point, from one start per member, for all members at once.

It minimises ½|u|² subject to g(u) = 0 by sequential quadratic programming. The first steps are
those of Hasofer, Lind, Rackwitz and Fiessler; later ones learn the curvature by damped BFGS.
A step is halved until g is defined at its end and an augmented Lagrangian falls.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.reliability.problem import Space

FARTHEST = 1e6
_LONGEST_STEP = 6.0
_PLAIN_STEPS = 6  # enough for most members, at half the cost of a step that learns
_HALVINGS = 20
_PENALTY = 10.0


class Outcome(IntEnum):
    CONVERGED = 0
    ITERATIONS = 1
    STALLED = 2
    UNDEFINED = 3
    NO_CROSSING = 4
    NEARER_POINT = 5
    STEPPED = 6
    NOT_RANDOM = 7
    FLAT_ZERO = 8


class Settings(NamedTuple):
    tolerance: float
    max_iterations: int


@dataclass
class Points:
    """Where each member's search ended. `normal` is the unit vector along which g rises there."""

    u: Floats
    normal: Floats
    beta: Floats
    outcome: Ints
    iterations: Ints
    corner: Bools

    @classmethod
    def unsolved(cls, u: Floats, outcome: Outcome) -> "Points":
        count = u.shape[1]
        return cls(
            u.copy(),
            np.full(u.shape, np.nan),
            np.full(count, np.nan),
            np.full(count, outcome, dtype=np.intp),
            np.zeros(count, dtype=np.intp),
            np.zeros(count, dtype=bool),
        )

    @property
    def converged(self) -> Bools:
        return np.asarray(self.outcome == Outcome.CONVERGED)

    @property
    def distance(self) -> Floats:
        return np.where(self.converged, abs(self.beta), np.inf)

    def take(self, members: Ints) -> "Points":
        return Points(*(values[..., members] for values in vars(self).values()))

    def adopt_nearer(self, members: Ints, found: "Points") -> None:
        """Take over each point of `found`, which is for `members`, that is the nearer one."""
        nearer = found.distance < self.distance[members] - 1e-7
        for name, values in vars(self).items():
            values[..., members[nearer]] = getattr(found, name)[..., nearer]


def dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("i...,i...->...", a, b))


def length(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def search(
    space: Space, start: Floats, side: Floats, settings: Settings, *, must_cross: bool = True
) -> Points:
    """Search from `start`. `side` is 1 for members whose origin is safe and -1 for the others."""
    points = _iterate(space, start, settings)
    if must_cross:
        # g must change sign at the point, and from the origin's sign: to touch 0 is not enough.
        margin = max(1e-3, 10 * settings.tolerance) * points.normal
        crosses = (space.g(points.u - margin) < 0) & (space.g(points.u + margin) >= 0)
        points.outcome[points.converged & ~crosses] = Outcome.NO_CROSSING
    far_side = side * points.beta < -settings.tolerance
    points.outcome[points.converged & far_side] = Outcome.NEARER_POINT
    return points


def _iterate(space: Space, u: Floats, settings: Settings) -> Points:
    points = Points.unsolved(u, Outcome.ITERATIONS)
    members = np.arange(u.shape[1])
    inverse = None  # of the Hessian; the identity until learning begins
    step = change = u
    g, gradient = space.g_and_gradient(u)
    stalled = np.zeros(len(members), dtype=bool)
    for iteration in range(settings.max_iterations + 1):
        steepness = length(gradient)
        normal, gap = gradient / steepness, g / steepness
        along = dot(normal, u)
        miss = np.maximum(abs(gap), length(u - along * normal))
        converged = miss <= settings.tolerance
        stalled |= ~np.isfinite(miss) | np.isinf(steepness) | (abs(along) > FARTHEST)
        ended = converged | stalled | (iteration == settings.max_iterations)
        if ended.any():
            done = members[ended]
            points.u[:, done], points.normal[:, done] = u[:, ended], normal[:, ended]
            points.beta[done], points.iterations[done] = (gap - along)[ended], iteration
            points.outcome[members[converged]] = Outcome.CONVERGED
            points.outcome[members[stalled]] = Outcome.STALLED
            left = np.flatnonzero(~ended)
            if not left.size:
                break
            space, members = space.take(left), members[left]
            u, normal, gap, steepness, step, change = (
                array.take(left, axis=-1) for array in (u, normal, gap, steepness, step, change)
            )
            inverse = None if inverse is None else inverse.take(left, axis=-1)
        if iteration == _PLAIN_STEPS:
            inverse = np.repeat(np.eye(len(u))[:, :, None], len(members), axis=2)
        if inverse is not None:
            _learn(inverse, step, change)
        step, multiplier = _direction(u, normal, gap, inverse)
        moved, g, gradient, stalled = _line_search(space, u, step, multiplier, gap, steepness)
        step, u = moved - u, moved
        if iteration + 1 >= _PLAIN_STEPS:
            change = step + multiplier * (gradient / steepness - normal)
    return points


def _apply(matrices: Floats | None, vectors: Floats) -> Floats:
    if matrices is None:
        return vectors
    return np.asarray(np.einsum("ijm,jm->im", matrices, vectors))


def _direction(
    u: Floats, normal: Floats, gap: Floats, inverse: Floats | None
) -> tuple[Floats, Floats]:
    """The step to the lowest point of the quadratic model on the tangent plane; its multiplier."""
    pull, push = _apply(inverse, u), _apply(inverse, normal)
    multiplier = (gap - dot(normal, pull)) / dot(normal, push)
    return -pull - multiplier * push, multiplier


def _line_search(
    space: Space, u: Floats, step: Floats, multiplier: Floats, gap: Floats, steepness: Floats
) -> tuple[Floats, Floats, Floats, Bools]:
    """The new points, g and its gradient there, and the members for which no step was good."""

    def is_worse(trial: Floats, g: Floats, at: Ints | slice) -> Bools:
        new_gap = g / steepness[at]
        merit = dot(trial, trial) / 2 + new_gap * (multiplier[at] + _PENALTY / 2 * new_gap)
        return ~(merit <= ceiling[at])

    squared = dot(u, u)
    ceiling = squared / 2 + gap * (multiplier + _PENALTY / 2 * gap) + 1e-10 * (1 + squared)
    step = step * np.minimum(1, np.maximum(_LONGEST_STEP, np.sqrt(squared)) / length(step))
    moved = u + step
    g, gradient = space.g_and_gradient(moved)
    stalled = is_worse(moved, g, slice(None))
    retried = left = np.flatnonzero(stalled)
    if not retried.size:
        return moved, g, gradient, stalled
    for halving in range(1, _HALVINGS + 1):
        moved[:, left] = trial = u[:, left] + step[:, left] * 0.5**halving
        stalled[left] = is_worse(trial, space.take(left).g(trial), left)
        left = left[stalled[left]]
        if not left.size:
            break
    g = g.copy()
    g[retried], gradient[:, retried] = space.take(retried).g_and_gradient(moved[:, retried])
    return moved, g, gradient, stalled


def _learn(inverse: Floats, step: Floats, change: Floats) -> None:
    """Update the inverse Hessian in place, damped so that it stays positive definite."""
    mapped = _apply(inverse, change)
    expected, found = dot(change, mapped), dot(change, step)
    weight = np.where(found < 0.2 * expected, 0.8 * expected / (expected - found), 1.0)
    step = mapped + weight * (step - mapped)
    curvature = dot(change, step)
    scale = np.where(curvature > 1e-30, 1 / curvature, 0.0)
    partner = scale * (0.5 * (1 + scale * expected) * step - mapped)
    for row in range(len(step)):
        inverse[row] += step[row] * partner + partner[row] * step
