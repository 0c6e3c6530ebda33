"""The work of DESIGN_FOR: each member's mean, of one variable, that reaches its β."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from structrisk_xl.arrays import Floats, Ints, Objects
from structrisk_xl.cells.function import read_each
from structrisk_xl.cells.functions.reliability.tables import (
    Members,
    Stated,
    quantity_named,
    read_members,
)
from structrisk_xl.cells.rules import Argument, between
from structrisk_xl.cells.values import Rows, is_blank
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reliability import form
from structrisk_xl.reliability.design import position_reaching
from structrisk_xl.reliability.nataf import Correlation

_BETA = Argument("beta", "", between(-10, 20))
_ROWS_AT_ONCE = 50_000


def required_means(
    limit_state: str,
    table: list[Stated | None],
    name: str,
    beta_rows: Rows,
    member_rows: Rows | None,
    correlation: Correlation | None,
) -> Any:
    stated = [each for each in table if each]
    sought, title = _sought(name, stated)
    members = read_members(member_rows, stated) if member_rows else Members.alike(len(beta_rows))
    targets, results = _targets(beta_rows, members)
    usable = np.flatnonzero(~results.astype(bool) & ~np.isnan(targets))
    for rows in np.array_split(usable, 1 + len(usable) // _ROWS_AT_ONCE) if usable.size else ():
        trial = _Trial(limit_state, stated, sought, members, rows, correlation or ())
        found = position_reaching(trial.beta_at, targets[rows])
        means = trial.means(np.arange(len(rows)), np.nan_to_num(found.position))
        results[rows] = _characteristic(sought, means) if title == "Characteristic" else means
        for at in np.flatnonzero(np.isnan(found.position)):
            nearest = found.nearest_beta[at]
            cause = (
                f"the nearest found is {nearest:.2f}" if nearest == nearest else trial.reason[at]
            )
            results[rows[at]] = InputError(
                f"No mean of {sought.name} was found that gives β = {targets[rows[at]]:.3g}: "
                f"{cause}. Check that {sought.name} matters, or start from another mean"
            )
    return (
        results.item() if member_rows is None and len(results) == 1 else results[:, None].tolist()
    )


class _Trial:
    """Moves a mean by a factor where it must stay positive, and else by steps of its own size."""

    def __init__(
        self,
        limit_state: str,
        stated: list[Stated],
        sought: Stated,
        members: Members,
        rows: Ints,
        correlation: Correlation,
    ) -> None:
        self.limit_state, self.stated, self.sought = limit_state, stated, sought
        self.members, self.rows, self.correlation = members, rows, correlation
        own = members.of(sought.name, rows)
        unknown = "Mean" not in own and sought.mean is None and sought.characteristic is None
        start = np.ones(()) if unknown else sought.variable(own).mean
        self.start = np.broadcast_to(start, rows.shape)
        self.by_factor = (self.start != 0) & (sought.is_positive or sought.sd is None)
        self.reason = np.full(len(rows), "", dtype=object)

    def means(self, at: Ints, t: Floats) -> Floats:
        start = self.start[at]
        size = np.maximum(abs(start), self.sought.sd or 1.0)
        return np.where(self.by_factor[at], start * np.exp(t), start + size * np.sinh(t))

    def beta_at(self, at: Ints, t: Floats) -> Floats:
        if len(at) == 1:  # Alone, an impossible trial would raise, and end the search.
            return self.beta_at(np.repeat(at, 2), np.repeat(t, 2))[:1]
        variables = []
        for each in self.stated:
            own = self.members.of(each.name, self.rows[at])
            moved = {"Mean": self.means(at, t)} if each is self.sought else {}
            variables.append(each.variable(own | moved))
        result = form(self.limit_state, variables, self.correlation, tolerance=1e-5)
        self.reason[at] = np.where(self.reason[at] == "", result.reason, self.reason[at])
        return np.asarray(result.beta)


def _sought(name: str, stated: list[Stated]) -> tuple[Stated, str]:
    found = quantity_named(name, {each.name: each for each in stated})
    if found is None or found[1] in ("Min", "Max"):
        names = ", ".join(each.name for each in stated)
        raise InputError(
            f"name must be one of the variables ({names}), not {shown(name)}", "#NAME?"
        )
    if found[1] == "Characteristic" and found[0].fractile is None:
        raise InputError(f"{found[0].name} has no Fractile in variables. Give it one", "#VALUE!")
    return found


def _targets(beta_rows: Rows, members: Members) -> tuple[Floats, Objects]:
    """Each member's β, which is NaN on a blank row, and its error or None."""
    count = len(members.errors)
    if len(beta_rows[0]) > 1 or len(beta_rows) not in (1, count):
        raise InputError(
            f"beta is {len(beta_rows):,} by {len(beta_rows[0])}, but there are {count:,} members. "
            "Give one value, or a column with one for each member and no header",
            "#VALUE!",
        )
    cells = [row[0] for row in beta_rows]
    targets, faults = (np.broadcast_to(each, count) for each in read_each(_BETA, cells))
    blank = members.blank if members.values else np.array([is_blank(cell) for cell in cells])
    errors = np.where(members.errors.astype(bool), members.errors, faults)
    return np.where(blank, np.nan, targets), np.where(blank, None, errors)  # type: ignore[call-overload]


def _characteristic(sought: Stated, means: Floats) -> Floats:
    assert sought.fractile is not None
    whole = replace(sought, minimum=None, maximum=None).variable({"Mean": means})
    return whole.at(special.ndtri(sought.fractile))[0]
