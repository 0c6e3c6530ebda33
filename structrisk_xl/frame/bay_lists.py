"""The levels and bays counted for each member, in words that a checker can add up."""

from collections.abc import Callable, Sequence

import numpy as np

from structrisk_xl.arrays import Floats, Ints, Objects
from structrisk_xl.frame.bays import Bays
from structrisk_xl.frame.collapse import Collapse
from structrisk_xl.frame.graphs import Relation, entries


def fallen_bays(bays: Bays, collapse: Collapse, level_names: Sequence[str]) -> Objects:
    """Such as "levels 1 to 4: bays 2, 3; Roof: bay 2", for each member."""
    fallen = collapse.fallen
    return _in_words(fallen, fallen.data * bays.area[fallen.indices], bays, level_names)


def occupied_bays(bays: Bays, collapse: Collapse, level_names: Sequence[str]) -> Objects:
    """The same for the bays that count once more."""
    return _in_words(collapse.on_top, collapse.on_top.data, bays, level_names)


def _in_words(counted: Relation, areas: Floats, bays: Bays, names: Sequence[str]) -> Objects:
    """A bay that counts only in part is given with that area."""
    part = np.where(np.isclose(areas, bays.area[counted.indices]), 0, areas)

    def words(chosen: slice) -> str:
        number, area = bays.number[counted.indices[chosen]], part[chosen]
        parts = [f"{n} (only {a:.2f} m²)" for n, a in zip(number, area, strict=True) if a]
        return _bays(_number_ranges(number[area == 0].tolist()) + parts)

    return _by_level(counted, bays, names, part, words)


def _number_ranges(numbers: Sequence[int]) -> list[str]:
    """
    >>> _number_ranges([1, 2, 4, 5, 6, 9])
    ['1', '2', '4–6', '9']
    """
    runs = runs_of(numbers)
    return [t for run in runs for t in ([f"{run[0]}–{run[-1]}"] if run[2:] else map(str, run))]


def runs_of(numbers: Sequence[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs


def level_range(low: str, high: str) -> str:
    """A bare number needs the word, or it would read as a bay's.

    >>> level_range("2", "2"), level_range("1", "Roof"), level_range("Story1", "Story4")
    ('level 2', 'levels 1 to Roof', 'Story1 to Story4')
    """
    word = "" if low[0].isalpha() else "level " if low == high else "levels "
    return word + (low if low == high else f"{low} to {high}")


def _bays(items: list[str]) -> str:
    return ("bay " if len(items) == 1 and "–" not in items[0] else "bays ") + ", ".join(items)


def _by_level(
    counted: Relation,
    bays: Bays,
    names: Sequence[str],
    part: Floats,
    words: Callable[[slice], str],
) -> Objects:
    """One phrase for each run of levels with the same bays, so a tall frame costs no more."""
    texts: list[list[str]] = [[] for _ in range(counted.shape[0])]
    member, bay = entries(counted)
    level = bays.level[bay]
    start = np.flatnonzero(np.diff(member * len(names) + level, prepend=-1))
    stop = np.append(start[1:], len(bay))
    mark = _fingerprints(bays.number[bay], part, start)
    member, level = member[start], level[start]
    new = np.ones(len(start), bool)
    new[1:] = (member[1:] != member[:-1]) | (mark[1:] != mark[:-1]) | (np.diff(level) != 1)
    first, last = np.flatnonzero(new), np.flatnonzero(np.roll(new, -1))
    known: dict[int, str] = {}
    runs = (member[first], level[first], level[last], mark[first], start[first], stop[first])
    for row, low, high, key, begin, end in zip(*(each.tolist() for each in runs), strict=True):
        if key not in known:
            known[key] = words(slice(begin, end))
        texts[row].append(f"{level_range(names[low], names[high])}: {known[key]}")
    return np.array(["; ".join(each) for each in texts], object)


def _fingerprints(number: Ints, part: Floats, start: Ints) -> Ints:
    """64 bits that are equal for equal lists of bays, and otherwise all but certain to differ."""
    code = np.random.default_rng(0).integers(0, 2**63, number.max(initial=0) + 1)[number]
    summed = np.add.reduceat(code * (2 * (part * 100).round().astype(np.int64) + 1), start)
    return np.asarray(summed, np.intp)
