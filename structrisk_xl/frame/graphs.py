"""Sets, links and neighbours over whole arrays of numbered things."""

from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.errors import InputError

Relation: TypeAlias = "sparse.csr_array[Any]"
Pairs: TypeAlias = tuple[Ints, Ints]

NONE: Ints = np.empty(0, np.intp)
MAX_NEIGHBOURS = 500
"""Points within reach of each point, on average. A real frame has under ten."""
MAX_LINKS = 30_000_000
"""Members times the bays that fall with each."""


def relation(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Relation:
    return sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), shape=shape)


def entries(related: Relation) -> Pairs:
    """The row and the column of each link, row by row."""
    rows = np.repeat(np.arange(related.shape[0]), np.diff(related.indptr))
    return rows, related.indices.astype(np.intp)


def row_of(related: Relation, row: int) -> Ints:
    return related.indices[related.indptr[row] : related.indptr[row + 1]].astype(np.intp)


def weighted(related: Relation, weights: Floats) -> Relation:
    """The links, each holding the weight of its column."""
    return sparse.csr_array(
        (weights[related.indices], related.indices, related.indptr), shape=related.shape
    )


def any_in_row(marked: Bools) -> Bools:
    return np.asarray(marked.any(axis=1))


def joined(*many: Pairs) -> Pairs:
    many = (*many, (NONE, NONE))
    return np.concatenate([each[0] for each in many]), np.concatenate([each[1] for each in many])


def flags(count: int, chosen: Ints) -> Bools:
    result = np.zeros(count, bool)
    result[chosen] = True
    return result


def groups(count: int, one: Ints, other: Ints) -> Ints:
    """A number for each of `count` things, shared by those that a chain of links joins."""
    links = relation(one, other, (count, count))
    return np.asarray(connected_components(links, directed=False)[1], np.intp)


def lowest(group: Ints, values: Floats, count: int) -> Floats:
    result = np.full(count, np.inf)
    np.minimum.at(result, group, values)
    return result


def first_in(group: Ints, *order: NDArray[Any]) -> Ints:
    """The place of the first item of each group, sorting by the first of `order`, then the next."""
    ranked = np.lexsort((*order[::-1], group))
    return np.asarray(ranked[np.diff(group[ranked], prepend=-1) != 0])


def highest(group: Ints, values: Floats, count: int) -> Floats:
    return -lowest(group, -values, count)


def by_group(group: Ints) -> dict[int, Ints]:
    """The places of each group's items."""
    order = np.argsort(group, kind="stable")
    present, starts = np.unique(group[order], return_index=True)
    return dict(zip(present.tolist(), np.split(order, starts[1:]), strict=False))


def clusters(group: Ints, values: Floats, gap: float) -> Ints:
    """A number, rising with group and then value, shared by values with no wider gap between."""
    order = np.lexsort((values, group))
    new = np.ones(len(order), bool)
    new[1:] = (np.diff(group[order]) != 0) | (np.diff(values[order]) > gap)
    number = np.empty(len(order), np.intp)
    number[order] = np.cumsum(new) - 1
    return number


def matches(one: Ints, other: Ints) -> Pairs:
    """Every pair of places at which `one` and `other` hold the same number."""
    order = np.argsort(other, kind="stable")
    start = np.searchsorted(other[order], one)
    count = np.searchsorted(other[order], one, side="right") - start
    _refuse_crowd(int(count.sum()), len(one) + len(other))
    left = np.repeat(np.arange(len(one)), count)
    return left, order[start[left] + places_in_runs(count)]


def places_in_runs(counts: Ints) -> Ints:
    """
    >>> places_in_runs(np.array([2, 0, 3])).tolist()
    [0, 1, 0, 1, 2]
    """
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def spread(counts: Ints) -> tuple[Ints, Floats]:
    """Evenly spaced points on lines: each one's line, and how far along it is, from 0 to 1."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, (places_in_runs(counts) + 0.5) / counts[owner]


def distinct_rows(rows: NDArray[Any]) -> Pairs:
    """Where each distinct row first is, in sorted order, and which of them every row is."""
    order = np.lexsort(rows.T[::-1])
    new = np.ones(len(rows), bool)
    new[1:] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    which = np.empty(len(rows), np.intp)
    which[order] = np.cumsum(new) - 1
    return order[new], which


def near(points: Floats, radius: float, others: Floats | None = None) -> Pairs:
    """Pairs within `radius`: of `points` among themselves, or of one with one of `others`."""
    everything = points if others is None else np.concatenate([points, others])
    in_cell = np.bincount(distinct_rows(np.floor(everything / radius))[1])
    _refuse_crowd(int((in_cell**2).sum()), len(everything))
    tree = cKDTree(points, balanced_tree=False)
    if others is None:
        pairs = tree.query_pairs(radius, output_type="ndarray")
        return pairs[:, 0], pairs[:, 1]
    found = tree.sparse_distance_matrix(
        cKDTree(others, balanced_tree=False), radius, output_type="ndarray"
    )
    return found["i"], found["j"]


def nearest_within(values: Floats, targets: Floats, reach: float) -> Ints:
    """The place of the target nearest to each value, or -1 where none is within `reach`."""
    distance = abs(values[:, None] - np.append(targets, np.inf))
    return np.where(distance.min(axis=1) <= reach, distance.argmin(axis=1), -1)


def _refuse_crowd(pairs: int, things: int) -> None:
    if pairs > MAX_NEIGHBOURS * max(things, 10_000):
        raise InputError(
            "Thousands of members lie in the same place, which no frame does. "
            "Check the coordinates and their unit"
        )


def reached(links: Relation, own: Relation) -> tuple[Ints, Relation]:
    """All that a node has of its `own` or through any chain of `links`: a row number, and the rows.

    Nodes in a loop share a row. Rows are built from the ends of the chains backwards, a layer at
    a time, so the work is in proportion to the size of the answer.
    """
    count, loop = connected_components(links, connection="strong")
    start, end = (loop[each] for each in entries(links))
    start, end = start[start != end], end[start != end]
    layer = _layers(relation(end, start, (count, count)))
    row = np.argsort(np.argsort(layer, kind="stable"))
    edges = np.searchsorted(np.sort(layer), np.arange(layer.max() + 2))
    links = relation(row[start], row[end], (count, count))
    holder, item = entries(own)
    own = relation(row[loop[holder]], item, (count, own.shape[1]))
    blocks: list[Relation] = []
    size = 0
    for first, last in pairwise(edges):
        block, onward = own[first:last], links[first:last]
        for below in np.unique(np.searchsorted(edges, onward.indices, side="right") - 1):
            step = onward[:, edges[below] : edges[below + 1]]
            refuse_too_many(size + int(np.diff(blocks[below].indptr)[step.indices].sum()))
            block = block + step @ blocks[below]
        blocks.append(block)
        size += block.nnz
    return row[loop], sparse.vstack(blocks, format="csr")


def refuse_too_many(links: int) -> None:
    if links > MAX_LINKS:
        raise InputError(
            f"The members bring down more than {MAX_LINKS:,} bays between them, too many to list. "
            "Assess the frame a block at a time"
        )


def _layers(backwards: Relation) -> Ints:
    """The length of the longest chain of links from each node, given the links reversed."""
    waiting = np.bincount(backwards.indices, minlength=backwards.shape[0])
    layer = np.zeros(len(waiting), np.intp)
    ready, depth = np.flatnonzero(waiting == 0), 0
    while len(ready):
        layer[ready] = depth
        before, times = np.unique(backwards[ready].indices, return_counts=True)
        waiting[before] -= times
        ready, depth = before[waiting[before] == 0], depth + 1
    return layer
