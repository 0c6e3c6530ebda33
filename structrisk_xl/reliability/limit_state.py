"""A limit state's value and slopes over arrays, whether it came as text or as a function."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from structrisk_xl.arrays import Floats
from structrisk_xl.errors import InputError
from structrisk_xl.reliability.operations import OPERATIONS
from structrisk_xl.reliability.parser import Program, Step

LimitState: TypeAlias = str | Callable[..., ArrayLike]
Values: TypeAlias = Mapping[str, Floats]

FLAT_ZERO = (
    "The limit state is exactly 0 over a whole region, which could mean failure or safety; make "
    "it below 0 there if the member fails, or above 0 if it holds"
)
_DIFFERENCE_STEP = 1e-4  # in standard deviations
_HAIR = 1e-300


class Formula:
    """A parsed limit state. Its slopes are exact: the chain rule, from the last step backwards."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.names = {step.name for step in program if step.kind == "variable"}
        self.size = len(program)
        self._chooses = any(step.kind in ("IF", "MIN", "MAX") for step in program)

    def value(self, x: Values) -> Floats:
        return self._run(x, None)

    def value_and_slopes(self, x: Values, scales: Values) -> tuple[Floats, Values]:
        """g, and ∂g/∂x times its scale for each variable in `scales`."""
        record: list[tuple[list[Any], Any]] = []
        g = self._run(x, record)
        varies = self.varying_arguments(scales)
        slopes: dict[str, Any] = dict.fromkeys(scales, 0.0)
        pending: list[Any] = [1.0]
        for index in reversed(range(self.size)):
            step, outer = self.program[index], pending.pop()
            if step.kind == "variable" and outer is not None and step.name in slopes:
                slopes[step.name] = slopes[step.name] + outer
            for i in range(step.arity):
                wanted = outer is not None and varies[index][i]
                pending.append(self._chain(outer, step.kind, i, *record[index]) if wanted else None)
        return g, {name: _times(scales[name], slope) for name, slope in slopes.items()}

    def varying_arguments(self, random: Collection[str]) -> list[list[bool]]:
        """For each step, which of its arguments depend on a variable named in `random`."""
        stack: list[bool] = []
        result = []
        for step in self.program:
            arguments = pop_arguments(stack, step.arity)
            result.append(arguments)
            stack.append(step.name in random or any(arguments))
        return result

    def _chain(self, outer: Any, kind: str, i: int, arguments: list[Any], result: Any) -> Any:
        slope = OPERATIONS[kind].slope
        inner = np.nan if slope is None else slope(i, arguments, result)
        if isinstance(inner, float) and inner == 1:
            return outer
        return _times(outer, inner) if self._chooses else outer * inner

    def _run(self, x: Values, record: list[tuple[list[Any], Any]] | None) -> Floats:
        stack: list[Any] = []
        with np.errstate(divide="raise", over="raise", invalid="ignore", under="ignore"):
            for step in self.program:
                arguments = pop_arguments(stack, step.arity)
                if step.kind == "number":
                    stack.append(np.float64(step.number))
                elif step.kind == "variable":
                    stack.append(x[step.name])
                else:
                    stack.append(_apply(step.kind, arguments))
                if record is not None:
                    record.append((arguments, stack[-1]))
        return np.asarray(stack[0])


class Function:
    """A Python function that takes each variable by name. Its slopes are central differences."""

    size = 50  # a guess at the arrays that it holds at once

    def __init__(self, function: Callable[..., ArrayLike], names: set[str]) -> None:
        self.function = function
        self.names = names

    def value(self, x: Values) -> Floats:
        shape = np.broadcast_shapes(*(np.shape(value) for value in x.values()))
        flat = {name: np.broadcast_to(value, shape).ravel() for name, value in x.items()}
        g, count = np.asarray(self.function(**flat)), math.prod(shape)
        if g.dtype.kind not in "fiu" or g.size != count:
            raise InputError(
                f"The limit state must return a margin for each of the {count} points in its "
                f"arrays, not {g.size} of type {g.dtype}; use np.minimum, not np.min, and R - S, "
                "not R > S",
                "#VALUE!",
            )
        return g.astype(np.float64, copy=False).reshape(shape)

    def value_and_slopes(self, x: Values, scales: Values) -> tuple[Floats, Values]:
        """One call takes the point and both its neighbours in each variable."""
        count, shape = len(scales), np.broadcast_shapes(*map(np.shape, x.values()))
        moves = np.hstack([np.zeros((count, 1)), np.eye(count), -np.eye(count)]) * _DIFFERENCE_STEP
        moved = {
            name: x[name] + scale * move.reshape(-1, *[1] * len(shape))
            for (name, scale), move in zip(scales.items(), moves, strict=True)
        }
        g = self.value({**x, **moved})
        slopes = (g[1 : count + 1] - g[count + 1 :]) / (2 * _DIFFERENCE_STEP)
        return g[0].copy(), dict(zip(scales, slopes, strict=True))


def pop_arguments(stack: list[Any], count: int) -> list[Any]:
    arguments = stack[len(stack) - count :]
    del stack[len(stack) - count :]
    return arguments


def argument_edges(program: Program) -> Iterator[list[int]]:
    """For each step: where each of its arguments begins, and then its own place."""
    starts: list[int] = []
    for index, step in enumerate(program):
        edges = [*pop_arguments(starts, step.arity), index]
        starts.append(edges[0])
        yield edges


def zero_as_failure(limit_state: Formula | Function) -> Formula | Function:
    """The same limit state, but just below 0 wherever it was exactly 0."""
    if isinstance(limit_state, Formula):
        return Formula((*limit_state.program, Step("number", number=_HAIR), Step("-", 2)))
    return Function(lambda **x: limit_state.value(x) - _HAIR, limit_state.names)


def _times(factor: Any, other: Any) -> Any:
    """A product in which a factor of 0 wins over NaN, as a branch that is not taken must."""
    product = factor * other
    return np.where(factor == 0, 0.0, product) if np.isnan(product).any() else product


def _apply(kind: str, arguments: list[Any]) -> Any:
    try:
        return OPERATIONS[kind].value(*arguments)
    except FloatingPointError:
        # A spreadsheet has no infinity: 1/(1/0) is an error there, and must not become 0 here.
        with np.errstate(all="ignore"):
            result = OPERATIONS[kind].value(*arguments)
        return np.where(np.isinf(result), np.nan, result)
