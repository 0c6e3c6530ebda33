"""What the explosion checks found: for each member, for like members, and for each room."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.errors import shown
from structrisk_xl.members.gas.check import RISK_ONLY, USED_UP
from structrisk_xl.members.gas.variables import GAS_VARIABLES
from structrisk_xl.members.variables import Variables
from structrisk_xl.schedule.gas.gather import Batch, Listed, defaults_in_words, gather
from structrisk_xl.schedule.gas.run import CLEARED, Checked, Checker, numbered
from structrisk_xl.schedule.gas.tables import GasTables

NOT_CHECKED = "not checked"
_NO_STEEL = "No reinforcement within the code's limits passes: enlarge the section"
_USED_UP = "Normal loads use up the allowance: strengthen it for those, or reduce its Acol"
_NAMED = 3


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def some_of(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more


@dataclass(frozen=True)
class Group:
    """Members of one section that fall short in the same way. The figures are the worst one's."""

    names: list[str]
    """The worst first."""
    noun: str
    section: str
    verdict: str
    mode: str
    pf: float
    target: float
    utilisation: float
    """Ed/Rd in the code's accidental check."""
    remedy: str
    """With which every one of them passes."""
    badness: float

    @property
    def finding(self) -> str:
        if self.verdict == RISK_ONLY:
            return f"Ed/Rd {np.ceil(self.utilisation * 100) / 100:.2f} in the code's check"
        return f"pf {self.pf:.3g}, target {self.target:.3g}"

    def __str__(self) -> str:
        return (
            f"{plural(len(self.names), self.noun)} of section {self.section} "
            f"({some_of(self.names)}), {self.mode}: {self.finding}. {self.remedy}"
        )


@dataclass(frozen=True)
class Vents:
    """One room, with the counts of the members that were checked in it."""

    room: str
    members: int
    failing: int
    given: float
    area: float
    """In m², at which all its members pass but for those that are `beyond` any vents."""
    beyond: int

    @property
    def advice(self) -> str:
        given, area = f"{shown(self.given)} m²", f"{shown(round(self.area, 6))} m²"
        if not self.failing:
            return f"All pass with its {given} of vents."
        if not self.beyond:
            return f"All pass with {area} of vents, in place of {given}."
        if self.beyond >= self.failing:
            return "No vent area helps: strengthen them."
        return (
            f"No vent area makes all pass. With {area} in place of {given}, only "
            f"{self.beyond:,} must be strengthened."
        )

    def __str__(self) -> str:
        failing = f", {self.failing:,} falling short" * bool(self.failing)
        return f"Room {self.room}: {plural(self.members, 'member')} checked{failing}. {self.advice}"


@dataclass(frozen=True)
class GasOutcome:
    """The arrays have an entry for each member; it is NaN or "" where there was no check."""

    pf: Floats
    target: Floats
    any_mode: Floats
    """The probability of failing in any mode, given an explosion."""
    mode: Objects
    verdict: Objects
    remedy: Objects
    """What to do, or why a check that is needed was not made."""
    taken: Objects
    """The room, and the defaults."""
    groups: list[Group] = field(default_factory=list)
    """The worst first."""
    rooms: list[Vents] = field(default_factory=list)
    unchecked: dict[str, list[str]] = field(default_factory=dict)
    """For each reason, the members whose check is needed but was not made; the commonest first."""

    @classmethod
    def before_checks(cls, verdict: Objects) -> "GasOutcome":
        """`verdict` is what each member is left with if it is not checked; "" without gas."""
        pf, target, any_mode = np.full((3, len(verdict)), np.nan)
        mode, remedy, taken = np.full((3, len(verdict)), "", dtype=object)
        return cls(pf, target, any_mode, mode, verdict, remedy, taken)

    @property
    def reasons(self) -> list[str]:
        return [
            f"{plural(len(names), 'member')} not checked ({some_of(names)}). {reason}."
            for reason, names in self.unchecked.items()
        ]

    def in_brief(self, most: int, rest: str) -> list[str]:
        """At most `most` sentences, shared among the groups, the rooms and the reasons.

        `rest` names the place where any others are to be found.
        """
        parts = [[str(each) for each in part] for part in (self.groups, self.rooms, self.reasons)]
        total = sum(map(len, parts))
        if total <= most:
            return [line for part in parts for line in part]
        turns = sorted((at, which) for which, part in enumerate(parts) for at in range(len(part)))
        chosen = sorted((which, at) for at, which in turns[: most - 1])
        more = f"And {total - len(chosen):,} more findings: see {rest}."
        return [*(parts[which][at] for which, at in chosen), more]


def check_members(
    outcome: GasOutcome,
    listed: Listed,
    tables: GasTables,
    variables: Variables,
    on_step: Callable[[str], None],
) -> None:
    """Fill in `outcome`, for every member that has gas and the inputs for a check."""
    batches, reasons = gather(listed, tables, outcome.verdict != "")
    checker = Checker({**GAS_VARIABLES, **variables}, on_step)
    checked = [_solved(each, reasons) for each in checker.first(batches)] if batches else []
    checked = [each for each in checked if each.batch.row.size]
    if checked:
        on_step("Checking explosions: remedies for like members, and for each room")
        areas, own_areas = checker.common_vents(checked, len(tables.rooms.rows))
        for each in checked:
            _record(outcome, each, listed, tables, checker)
        outcome.groups.sort(key=lambda group: -group.badness)
        outcome.rooms.extend(_rooms(checked, areas, own_areas, tables))
    left = np.flatnonzero(outcome.verdict == NOT_CHECKED)
    outcome.remedy[outcome.verdict == USED_UP] = f"{_USED_UP}."
    for reason, _ in Counter(reasons[left]).most_common():
        outcome.unchecked[reason] = []
    for name, reason in zip(listed.name[left], reasons[left], strict=True):
        outcome.unchecked[reason].append(name)
    outcome.remedy[left] = reasons[left] + "."


def _solved(checked: Checked, reasons: Objects) -> Checked:
    """Without the members that gave no result in one of their rooms."""
    batch, found = checked
    reasons[batch.row[found.fault != ""]] = found.fault[found.fault != ""]
    good = reasons[batch.row] == ""
    return Checked(batch.take(good), found.take(good))


def _record(
    outcome: GasOutcome, checked: Checked, listed: Listed, tables: GasTables, checker: Checker
) -> None:
    batch, found = checked
    order = np.argsort(-checked.badness, kind="stable")
    rows, first, member = np.unique(batch.row[order], return_index=True, return_inverse=True)
    worst = order[first]
    member = member[np.argsort(order)]
    outcome.pf[rows], outcome.target[rows] = (each[worst] for each in checked.governing)
    outcome.any_mode[rows], outcome.verdict[rows] = checked.any_mode[worst], found.verdict[worst]
    outcome.mode[rows] = [batch.kind.modes[each].name for each in found.governing[worst]]
    sizes = checker.common_sizes(batch, found.sizes, member)
    short = ~np.isin(found.verdict, CLEARED)
    vents: dict[int, list[tuple[str, float]]] = {}
    for at in np.flatnonzero(short):
        room = tables.rooms.names[batch.room[at]]
        vents.setdefault(int(batch.row[at]), []).append((room, float(found.vent_area[at])))
    for row, at, tried in zip(rows.tolist(), worst.tolist(), np.bincount(member), strict=True):
        room = tables.rooms.names[batch.room[at]] + f", the worst of {tried}" * int(tried > 1)
        outcome.taken[row] = f"Room {room}. {defaults_in_words(batch, at)}".strip()
        if row in vents:
            outcome.remedy[row] = _steel(batch, at, sizes[at]) + _or_vents(vents[row]) + "."
    failing = np.isin(batch.row, list(vents))
    if failing.any():
        _group(outcome, checked, listed, checker, sizes, failing)


def _group(
    outcome: GasOutcome,
    checked: Checked,
    listed: Listed,
    checker: Checker,
    sizes: Floats,
    failing: Bools,
) -> None:
    batch, found, badness = checked.batch.take(failing), checked.found, checked.badness[failing]
    row, sizes, places = batch.row, sizes[failing], np.flatnonzero(failing)
    group = numbered(
        listed.section[row], outcome.verdict[row], outcome.mode[row], np.isnan(sizes[:, 0])
    )
    common = checker.common_sizes(batch, sizes, group)
    members: dict[int, list[int]] = {}
    for at in np.argsort(-badness, kind="stable").tolist():
        members.setdefault(int(group[at]), []).append(at)
    for chosen in members.values():
        at, worst = chosen[0], row[chosen[0]]
        remedy = _steel(batch, at, common[at])
        if outcome.verdict[worst] == USED_UP:
            remedy = _USED_UP
        elif np.isnan(common[at, 0]) and not np.isnan(sizes[at, 0]):
            remedy = "No one change suits them all: see each member's gas_remedy"
        outcome.groups.append(
            Group(
                listed.name[list(dict.fromkeys(row[chosen]))].tolist(),
                batch.kind.noun,
                listed.section[worst],
                outcome.verdict[worst],
                outcome.mode[worst],
                float(outcome.pf[worst]),
                float(outcome.target[worst]),
                float(found.utilisation[places[at], found.governing[places[at]]]),
                f"{remedy}.",
                float(badness[at]),
            )
        )


def _steel(batch: Batch, at: int, sizes: Floats) -> str:
    if np.isnan(sizes).any():
        return _NO_STEEL
    changes = {
        f"{mode.remedy.label} to {size:,g} {mode.remedy.unit}": None
        for mode, size in zip(batch.kind.modes, sizes.tolist(), strict=True)
        if size > batch.data[mode.remedy.field][at]
    }
    return f"Raise {' and '.join(changes)}"


def _or_vents(rooms: list[tuple[str, float]]) -> str:
    if any(np.isnan(area) for _, area in rooms):
        return ". No vent area is enough"
    areas = " and ".join(f"{area:g} m² in {room}" for room, area in rooms)
    return f", or raise the vents to {areas}"


def _rooms(
    checked: Sequence[Checked], areas: Floats, own_areas: Sequence[Floats], tables: GasTables
) -> list[Vents]:
    room: Ints = np.concatenate([each.batch.room for each in checked])
    short = np.concatenate([~np.isin(each.found.verdict, CLEARED) for each in checked])
    members, failing, beyond = (
        np.bincount(room, flags, len(areas)).astype(int).tolist()
        for flags in (None, short, np.isnan(np.concatenate(own_areas)))
    )
    given = np.zeros(len(areas))
    given[room] = np.concatenate([each.batch.data["vent_area"] for each in checked])
    found = zip(
        tables.rooms.names, members, failing, given.tolist(), areas.tolist(), beyond, strict=True
    )
    return sorted((Vents(*each) for each in found if each[1]), key=lambda each: -each.failing)
