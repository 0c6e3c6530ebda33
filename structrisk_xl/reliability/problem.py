"""A limit state with its variables, seen from standard normal space, where every method works."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from structrisk_xl.arrays import Floats, Ints, Objects
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reliability import nataf
from structrisk_xl.reliability.limit_state import Formula, Function, LimitState, Values
from structrisk_xl.reliability.parser import parse
from structrisk_xl.reliability.variables import Variable, family_of

MAX_VARIABLES = 200
_LEAST_LEFT = 1e-6  # of a distribution, between its bounds
_BATCH_NUMBERS = 1_200_000  # about as many as the processor's cache holds


@dataclass(frozen=True)
class Space:
    """g as a function of independent standard normals u, for a batch of members.

    u has a row per random variable, and its last axis runs over the members.
    """

    limit_state: Formula | Function
    marginals: dict[str, nataf.Marginal]
    constants: dict[str, Floats]
    cholesky: Floats | None = None  # of the normals' correlation: (members or 1, n, n)

    @property
    def dimension(self) -> int:
        return len(self.marginals)

    def take(self, members: Ints) -> "Space":
        cholesky = self.cholesky
        return Space(
            self.limit_state,
            {
                name: (family, tuple(_of(members, p) for p in parameters))
                for name, (family, parameters) in self.marginals.items()
            },
            {name: _of(members, value) for name, value in self.constants.items()},
            cholesky if cholesky is None or len(cholesky) == 1 else cholesky[members],
        )

    def correlated(self, u: Floats) -> Floats:
        return u if self.cholesky is None else _multiply(self.cholesky, u)

    def physical(self, u: Floats) -> Values:
        rows = zip(self.marginals.items(), self.correlated(u), strict=True)
        return self.constants | {name: family.value(z, p) for (name, (family, p)), z in rows}

    def g(self, u: Floats) -> Floats:
        return _spread(self.limit_state.value(self.physical(u)), u.shape[1:])

    def g_on_axes(self, steps: Floats) -> Floats:
        """g at each row of `steps` along each axis in turn: (axis, step, member)."""
        if self.cholesky is not None:
            return np.array(
                [self.g(axis * steps) for axis in np.eye(self.dimension)[..., None, None]]
            )
        # Only one variable moves at a time, so the others need be transformed just once.
        medians = self.physical(np.zeros((self.dimension, 1)))
        g = np.empty((self.dimension, *steps.shape))
        for row, (name, (family, p)) in zip(g, self.marginals.items(), strict=True):
            row[:] = self.limit_state.value({**medians, name: family.value(steps, p)})
        return g

    def g_and_gradient(self, u: Floats) -> tuple[Floats, Floats]:
        x, scales = dict(self.constants), {}
        for (name, (family, p)), z in zip(self.marginals.items(), self.correlated(u), strict=True):
            x[name], scales[name] = family.value_and_slope(z, p)
        g, slopes = self.limit_state.value_and_slopes(x, scales)
        gradient = np.empty(u.shape)
        for row, name in enumerate(scales):
            gradient[row] = slopes[name]
        if self.cholesky is not None:
            gradient = _multiply(self.cholesky.mT, gradient)
        return _spread(g, u.shape[1:]), gradient

    def sample_g(self, random: np.random.Generator, size: int) -> Floats:
        """g for random samples of one member. Independent variables are quicker drawn directly."""
        if self.cholesky is not None:
            return self.g(random.standard_normal((self.dimension, size)))
        x = {name: family.draw(random, size, p) for name, (family, p) in self.marginals.items()}
        return _spread(self.limit_state.value(self.constants | x), (size,))


class Problem:
    """Checked input, which hands out its members in batches so that memory stays bounded."""

    def __init__(
        self, limit_state: LimitState, variables: Iterable[Variable], correlation: nataf.Correlation
    ) -> None:
        self.variables = _by_name(variables)
        self.limit_state = _read(limit_state, list(self.variables))
        self.shape = _member_shape(self.variables.values())
        self.count = int(np.prod(self.shape))
        spread = {name for name, variable in self.variables.items() if variable.sd.any()}
        pairs = nataf.checked_pairs(correlation, self.variables)
        self.pairs = {pair: rho for pair, rho in pairs.items() if spread.issuperset(pair)}
        self.spread = [name for name in self.variables if name in spread]
        self.random = [name for name in self.spread if name in self.limit_state.names]
        self._moments = {
            name: tuple(map(self._flat, (variable.mean, variable.sd, *variable.bounds)))
            for name, variable in self.variables.items()
        }

    def batches(self) -> Iterator[tuple[slice, Space, Objects]]:
        """Each batch's members, their space, and why a member's variables are impossible."""
        numbers_per_member = len(self.random) ** 2 + self.limit_state.size + 50
        size = max(16, _BATCH_NUMBERS // numbers_per_member)
        for start in range(0, self.count, size):
            members = slice(start, min(start + size, self.count))
            space, faults = self._space(members)
            if self.count == 1 and faults[0]:
                raise InputError(faults[0])
            yield members, space, np.broadcast_to(faults, members.stop - start)

    def shaped(self, values: NDArray[Any]) -> Any:
        """One value per member, in the shape that the members were given in."""
        return values.reshape(self.shape)[()]

    def _flat(self, values: Floats) -> Floats:
        if values.size == 1:
            return values.reshape(())[()]
        return np.broadcast_to(values, self.shape).ravel()

    def _space(self, members: slice) -> tuple[Space, Objects]:
        marginals, constants = {}, {}
        cut_away: Objects = np.array([""], dtype=object)
        for name, variable in self.variables.items():
            mean, sd, *bounds = (_of(members, moment) for moment in self._moments[name])
            family = family_of(variable.distribution, *bounds)
            parameters = family.fit(mean, sd)
            if bounds:
                fault = f"The Min and Max of {name} leave it almost no values; check them"
                cut_away = np.where(parameters[2] > _LEAST_LEFT, cut_away, fault)
            if name in self.spread:
                marginals[name] = (family, parameters)
            else:
                constants[name] = mean
        space = Space(self.limit_state, {name: marginals[name] for name in self.random}, constants)
        if not self.pairs:
            return space, cut_away
        # Variables that g does not use still count in whether the correlations are possible.
        matrix, faults = nataf.normal_correlation(marginals, self.pairs)
        used = [self.spread.index(name) for name in self.random]
        cholesky = np.asarray(np.linalg.cholesky(matrix[:, used][:, :, used]), np.float64)
        return replace(space, cholesky=cholesky), np.where(cut_away == "", faults, cut_away)


def _of(members: Ints | slice, values: Floats) -> Floats:
    return values[members] if values.ndim else values


def _spread(g: Floats, shape: tuple[int, ...]) -> Floats:
    return g if g.shape == shape else np.broadcast_to(g, shape).copy()


def _multiply(matrices: Floats, vectors: Floats) -> Floats:
    if len(matrices) == 1:
        return np.tensordot(matrices[0], vectors, 1)
    return np.asarray(np.einsum("mij,j...m->i...m", matrices, vectors))


def _by_name(variables: Iterable[Variable]) -> dict[str, Variable]:
    named: dict[str, Variable] = {}
    for variable in variables:
        if variable.name in named:
            raise InputError(f"Two variables are named {variable.name}; rename one", "#VALUE!")
        named[variable.name] = variable
    if not 1 <= len(named) <= MAX_VARIABLES:
        raise InputError(f"There must be 1 to {MAX_VARIABLES} variables, not {len(named)}")
    return named


def _read(limit_state: LimitState, names: list[str]) -> Formula | Function:
    if isinstance(limit_state, str):
        return Formula(parse(limit_state, names))
    if callable(limit_state):
        return Function(limit_state, set(names))
    raise InputError(
        f'The limit state must be text such as "R - S", not {shown(limit_state)}', "#VALUE!"
    )


def _member_shape(variables: Iterable[Variable]) -> tuple[int, ...]:
    shape: tuple[int, ...] = ()
    for variable in variables:
        numbers = (variable.mean, variable.sd, *variable.bounds)
        try:
            shape = np.broadcast_shapes(shape, *(each.shape for each in numbers))
        except ValueError:
            raise InputError(
                f"{variable.name} has values for {max(each.size for each in numbers)} "
                f"members, but the variables before it for {int(np.prod(shape))}",
                "#VALUE!",
            ) from None
    return shape
