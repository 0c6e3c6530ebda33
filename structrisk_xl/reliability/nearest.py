"""The nearest design point of each member: a first search, then a hunt for a nearer one.

Any point seen across the limit state bounds the true distance. A design point farther than such a
point is refuted, and its member fails rather than give a β that is too high.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.reliability import poles, probe
from structrisk_xl.reliability.branches import BRANCHING, Piece, pieces
from structrisk_xl.reliability.corners import corner_search
from structrisk_xl.reliability.limit_state import Formula, zero_as_failure
from structrisk_xl.reliability.operations import OPERATIONS
from structrisk_xl.reliability.parser import Program
from structrisk_xl.reliability.problem import Space
from structrisk_xl.reliability.search import Outcome, Points, Settings, length, search

ROUNDING = {name for name, operation in OPERATIONS.items() if operation.slope is None}
_FADING = ("EXP", "COSH", "TANH", "NORMSDIST")
_FARTHEST_POLE = 20.0
_RESTARTS = 8
_STRAYS = 4
_LEADING_SHARE = 0.5
_SCATTERED_STARTS = 32
_SEARCHES_AT_ONCE = 2048


def nearest_points(
    space: Space, start: Floats, settings: Settings, *, thorough: bool = True
) -> tuple[Points, list[Floats]]:
    """Each member's nearest point, and every design point met on the way, as columns.

    NaN in `start` asks for the default start.
    """
    origin = np.zeros(start.shape)
    if not space.dimension:
        return Points.unsolved(origin, Outcome.NOT_RANDOM), []
    if applies(space, ROUNDING):
        return Points.unsolved(origin, Outcome.STEPPED), []
    formula = space.limit_state
    parts = pieces(formula, space.marginals) if thorough and isinstance(formula, Formula) else []
    best, met = _nearest(space, start, settings, parts if thorough else None)
    if not any(_is_zero(replace(space, limit_state=part.formula), origin) for part in parts):
        return best, met
    # As in MAX(R - S, 0), a margin may mean failure by 0. It must if it can go no lower.
    lowered = replace(space, limit_state=zero_as_failure(formula))
    assert isinstance(lowered.limit_state, Formula)
    other, more = _nearest(lowered, start, settings, pieces(lowered.limit_state, space.marginals))
    never_above = (space.g(origin) <= 0) & (other.outcome == Outcome.NO_CROSSING)
    unclear = best.converged & ~never_above & ~(abs(best.beta - other.beta) < 1e-4)
    never_below = np.flatnonzero(best.outcome == Outcome.NO_CROSSING)
    best.adopt_nearer(never_below, other.take(never_below))
    best.outcome[unclear] = Outcome.FLAT_ZERO
    return best, met + more


def _is_zero(space: Space, origin: Floats) -> bool:
    return bool(((space.g(origin + 0.37) == 0) & (space.g(origin - 1.3) == 0)).any())


def _nearest(
    space: Space, start: Floats, settings: Settings, parts: list[Piece] | None
) -> tuple[Points, list[Floats]]:
    """With None for the formula's `parts`, there is no hunt."""
    origin = np.zeros(start.shape)
    at_origin = space.g(origin)
    side = np.where(at_origin < 0, -1.0, 1.0)
    # From the origin itself a symmetric problem would end on a saddle point.
    off_centre = origin + 0.02 * np.sin(1.0 + 2.4 * np.arange(space.dimension))[:, None]
    best = search(space, np.where(np.isnan(start), off_centre, start), side, settings)
    met = [] if parts is None else _Hunt(space, side, settings, best, parts).run(off_centre)
    best.outcome[np.isnan(at_origin)] = Outcome.UNDEFINED
    return best, met


class _Hunt:
    """Improves `best` in place."""

    def __init__(
        self, space: Space, side: Floats, settings: Settings, best: Points, parts: list[Piece]
    ) -> None:
        self.space, self.side, self.settings, self.best = space, side, settings, best
        self.everyone = np.arange(len(side))
        self.seen = np.full(len(side), np.inf)  # the distance to the nearest point seen across
        self.witness = np.full(best.u.shape, np.nan)  # and that point
        self.met: list[Floats] = []
        self.pieces = parts

    def run(self, start: Floats) -> list[Floats]:
        best = self.best
        self._consider(self.everyone, best)
        self._from_pieces(start)
        self._from_poles(start)
        probes = probe.probe(self.space, best, self.side)
        self._from_probes(probes.reach)
        self._from_the_rest()
        # A function's gradient costs two evaluations a variable: too many for so many searches.
        is_text = isinstance(self.space.limit_state, Formula)
        irregular = (probes.irregular & is_text) | applies(self.space, ("SIN", "COS"))
        self._from_scatter(np.flatnonzero(irregular | ~best.converged))
        self._from_strays(np.flatnonzero((irregular | self._may_hide_a_region()) & best.converged))
        self._from_witnesses()
        best.outcome[best.converged & self._refuted()] = Outcome.NEARER_POINT
        best.outcome[~best.converged & np.isinf(self.seen)] = Outcome.NO_CROSSING
        return self.met

    def _may_hide_a_region(self) -> bool:
        """Whether a failure region could leave no trace along the axes, and is worth seeking."""
        if not isinstance(self.space.limit_state, Formula):
            return self.space.dimension <= probe.FEW_VARIABLES  # a large function may be slow
        return applies(self.space, _FADING if self.pieces else _FADING + BRANCHING)

    def _refuted(self) -> Bools:
        return self.seen < self.best.distance - max(1e-4, 10 * self.settings.tolerance)

    def _note(self, members: Ints, across: Floats) -> None:
        distance = length(across)
        nearer = distance < self.seen[members]
        self.seen[members[nearer]] = distance[nearer]
        self.witness[:, members[nearer]] = across[:, nearer]

    def _consider(self, members: Ints, found: Points) -> None:
        part = self.space.take(members)
        self._note(members, probe.crossing_towards(part, found.u, self.side[members]))
        self.met.append(found.u[:, found.converged])
        self.best.adopt_nearer(members, found)

    def _search(self, members: Ints, start: Floats) -> Points:
        return search(self.space.take(members), start, self.side[members], self.settings)

    def _search_corner(self, members: Ints, piece: Piece, start: Floats) -> None:
        if members.size:
            part, side = self.space.take(members), self.side[members]
            found = corner_search(part, piece, start[:, members], side, self.settings)
            self._consider(members, found)

    def _from_pieces(self, start: Floats) -> None:
        least_distances = []
        for piece in self.pieces:
            alone = replace(self.space, limit_state=piece.formula)
            free = search(alone, start, self.side, self.settings)
            # With no iterations this only tests whether the point is one of the whole limit state.
            test = self.settings._replace(max_iterations=0)
            self._consider(self.everyone, search(self.space, free.u, self.side, test))
            # Within its region, a piece can come no nearer than it does when free.
            least_distances.append(np.where(free.converged, free.distance, 0))
        for piece, least in zip(self.pieces, least_distances, strict=True):
            self._search_corner(np.flatnonzero(least < self.best.distance - 1e-6), piece, start)

    def _from_poles(self, start: Floats) -> None:
        formula = self.space.limit_state
        if not isinstance(formula, Formula):
            return
        dividing: dict[Program, list[Formula]] = defaultdict(list)
        for smooth in [piece.formula for piece in self.pieces] or [formula]:
            for divisor in poles.divisors(smooth, self.space.marginals):
                dividing[divisor].append(smooth)
        for divisor, formulas in dividing.items():
            reach = np.minimum(1.2 * self.best.distance + 0.5, _FARTHEST_POLE)
            for part, members in poles.vanishing_parts(self.space, divisor, reach):
                space, side = self.space.take(members), self.side[members]
                near, across = poles.walk_down(space, part, start[:, members], side, reach[members])
                self._note(members, across)
                if (amplified := ~np.isnan(near[0])).any():
                    for smooth in formulas:
                        self._beside(members[amplified], smooth, divisor, near[:, amplified])

    def _beside(self, members: Ints, smooth: Formula, divisor: Program, start: Floats) -> None:
        space, side = self.space.take(members), self.side[members]
        found = poles.search_beside(space, smooth, divisor, start, side, self.settings)
        self._consider(members, found)
        if (again := ~found.converged).any():
            self._consider(members[again], self._search(members[again], start[:, again]))

    def _from_probes(self, reach: Floats) -> None:
        """Search from each probe that is across the limit state for no reason yet known."""
        best, members = self.best, self.everyone
        self._note(members, probe.directions(len(best.u))[:, reach.argmin(axis=0)] * reach.min(0))
        reach = probe.unexplained(reach, best.u, best.distance, best.distance)
        for _ in range(_RESTARTS):
            left = np.isfinite(reach).any(axis=0)
            members, reach = members[left], reach[:, left]
            if not members.size:
                break
            ray, start = probe.nearest_crossing(self.space.take(members), reach, self.side[members])
            self._note(members, start)
            found = self._search(members, start)
            self._consider(members, found)
            reach[ray, np.arange(len(members))] = np.inf
            reach = probe.unexplained(reach, found.u, found.distance, best.distance[members])

    def _from_the_rest(self) -> None:
        """Where one variable leads the design point, the others together may make a nearer one."""
        best, rest = self.best, self.best.u.copy()
        leader = abs(rest).argmax(axis=0)
        is_led = best.converged & (best.normal[leader, self.everyone] ** 2 > _LEADING_SHARE)
        rest[leader, self.everyone] = 0
        rest *= 1.2 * best.distance / length(rest)
        members = np.flatnonzero(is_led & probe.is_across(self.space.g(rest), self.side))
        if members.size:
            self._consider(members, self._search(members, rest[:, members]))

    def _from_scatter(self, irregular: Ints) -> None:
        """Search from fixed points around the origin, and around the design point found."""
        dimension, group = self.space.dimension, _SEARCHES_AT_ONCE // _SCATTERED_STARTS
        group = max(1, min(group, group * 400 // dimension**2))
        scatter = np.random.default_rng(0).standard_normal((dimension, _SCATTERED_STARTS, 1))
        local = (np.arange(_SCATTERED_STARTS) % 2)[:, None]
        for first in range(0, len(irregular), group):
            members = irregular[first : first + group]
            found = self.best.converged[members]
            centre = np.where(found, self.best.u[:, members], 0)[:, None] * local
            radius = np.where(found, self.best.distance[members], 3) / (1 + local)
            starts = (centre + scatter * radius / np.sqrt(dimension)).reshape(dimension, -1)
            self._consider_best_of(members, np.tile(members, _SCATTERED_STARTS), starts)

    def _from_strays(self, members: Ints) -> None:
        part, best = self.space.take(members), self.best.take(members)
        for start in probe.strays(part, best, self.side[members], _STRAYS).swapaxes(0, 1):
            has_one = ~np.isnan(start[0])
            if has_one.any():
                these, start = members[has_one], start[:, has_one]
                start = start * probe.crossing_within(
                    self.space.take(these), start, np.ones(len(these)), self.side[these], 8
                )
                self._note(these, start)
                self._consider(these, self._search(these, start))

    def _consider_best_of(self, members: Ints, repeated: Ints, starts: Floats) -> None:
        part, side = self.space.take(repeated), self.side[repeated]
        brief = self.settings._replace(max_iterations=self.settings.max_iterations // 3)
        ends = search(part, starts, side, brief)
        across = probe.crossing_towards(part, ends.u, side)
        self.met.append(ends.u[:, ends.converged])

        def least(distances: Floats) -> Ints:
            table = np.nan_to_num(distances, nan=np.inf).reshape(-1, len(members))
            return np.asarray(table.argmin(axis=0) * len(members) + np.arange(len(members)))

        self._note(members, across[:, least(length(across))])
        self.best.adopt_nearer(members, ends.take(least(ends.distance)))

    def _from_witnesses(self) -> None:
        """A last search, from the very point that refutes a member's result."""
        members = np.flatnonzero(self._refuted())
        if members.size:
            self._consider(members, self._search(members, self.witness[:, members]))
        for piece in self.pieces:
            self._search_corner(members, piece, self.witness)


def applies(space: Space, operations: Collection[str]) -> bool:
    """Whether a text limit state applies one of the operations to a random value."""
    formula = space.limit_state
    if not isinstance(formula, Formula):
        return False
    steps = zip(formula.program, formula.varying_arguments(space.marginals), strict=True)
    return any(step.kind in operations and any(varying) for step, varying in steps)
