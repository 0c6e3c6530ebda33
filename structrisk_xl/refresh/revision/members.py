"""Which of a workbook's members a new revision still has, and what has changed for them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence

from structrisk_xl.refresh.agreement import is_same
from structrisk_xl.refresh.changes import is_flip, label
from structrisk_xl.refresh.outcome import Change, Edit
from structrisk_xl.refresh.schedule.member_table import INPUTS, MemberTable, listed
from structrisk_xl.xlsx.values import Value

Columns = Mapping[str, Sequence[Value]]
Pairs = dict[int, int]
"""For a member's place in the new table, its place in the old. Both count from 0."""


def loosely(name: Value) -> str:
    """A name without its case and spacing."""
    return label(name).casefold().replace(" ", "")


def differs(one: Value, other: Value) -> bool:
    # A name such as 12 may have been typed as a number.
    return one != other and not is_same(one, other) and label(one) != label(other)


def matched(old: MemberTable, new: Columns) -> Pairs:
    """By name and level. Namesakes are matched only if that takes no guess."""

    def keys(
        headers: Sequence[str], spelt: Callable[[Value], str] = label
    ) -> tuple[list[Hashable], list[Hashable]]:
        def of(column: Callable[[str], Sequence[Value]]) -> list[Hashable]:
            return list(zip(*(map(spelt, column(each)) for each in headers), strict=True))

        return of(old.__getitem__), of(new.__getitem__)

    pairs: Pairs = {}
    _pair(pairs, *keys([each for each in new if each in old.columns]), in_order=True)
    for spelt in (label, loosely):
        _pair(pairs, *keys([each for each in new if each in INPUTS], spelt), in_order=False)
        _pair(pairs, *keys(["Member", "Level"], spelt), in_order=False)
    for spelt in (label, loosely):
        # A name that is used once may move to another level.
        before, after = keys(["Member"], spelt)
        counts = Counter(before) | Counter(after)
        _pair(pairs, [key if counts[key] == 1 else None for key in before], after, in_order=False)
    return dict(sorted(pairs.items()))


def _pair(pairs: Pairs, old: list[Hashable], new: list[Hashable], *, in_order: bool) -> None:
    groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, keys, taken in ((0, new, set(pairs)), (1, old, set(pairs.values()))):
        for place, key in enumerate(keys):
            if place not in taken:
                groups[key][side].append(place)
    for key, (after, before) in groups.items():
        named = isinstance(key, tuple) and key[0]
        if in_order or (named and len(after) == len(before) == 1):
            pairs.update(zip(after, before, strict=False))


def edits(old: MemberTable, new: MemberTable, pairs: Pairs) -> list[Edit]:
    before, after = old.names(), new.names()
    staying = set(pairs.values())
    found = [Edit("member added", name) for at, name in enumerate(after) if at not in pairs]
    found += [Edit("member removed", name) for at, name in enumerate(before) if at not in staying]
    moved = sorted(_moved(old, new, pairs, [*INPUTS, *new.own]), key=lambda each: each[0])
    found += [Edit("member changed", f"{after[at]}, {name}", *both) for at, name, *both in moved]
    if list(pairs.values()) != sorted(staying):
        found.append(Edit("members reordered", "as in the schedule"))
    return found


def changes(old: MemberTable, new: MemberTable, pairs: Pairs) -> list[Change]:
    """The results that moved, of the members that stay."""
    results = listed(name for name in new.results if name in old.results)
    headers = [*results, *filter(new.has_formulas, new.own)]
    names = [label(name) for name in new["Member"]]
    return sorted(
        Change(
            *(new.sheet.name, new.rows[at], new.columns[name], names[at], name),
            *(before, after, is_flip(before, after, name)),
        )
        for at, name, before, after in _moved(old, new, pairs, headers)
    )


def _moved(
    old: MemberTable, new: MemberTable, pairs: Pairs, headers: Sequence[str]
) -> Iterator[tuple[int, str, Value, Value]]:
    for header in headers:
        before, after = old[header], new[header]
        for at, was in pairs.items():
            if differs(before[was], after[at]):
                yield at, header, before[was], after[at]
