"""What falls with each member, and the floor area that this affects."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.graphs import (
    Relation,
    distinct_rows,
    entries,
    first_in,
    flags,
    highest,
    joined,
    lowest,
    reached,
    refuse_too_many,
    relation,
    row_of,
    weighted,
)
from structrisk_xl.frame.joints import dot, headings
from structrisk_xl.frame.kinds import HEADROOM
from structrisk_xl.frame.spaces import GROUND, SKY, Spaces, find_spaces
from structrisk_xl.frame.wall_stacks import failure_places

AREA_DECIMALS = 6
"""Keeps 100 m² on a rotated grid from landing a rounding error above a class limit."""
LOCAL_AREA, LOCAL_SHARE, LOCAL_STOREYS = 100.0, 0.15, 2
"""The most local damage that EN 1991-1-7 accepts: the lesser of this area, in m², and this share
of the floor, in each of so many storeys."""


@dataclass(frozen=True)
class Collapse:
    spaces: Spaces
    starts: Relation
    """Members by the nodes of the load paths at which they fail."""
    fallen: Relation
    """Members by bays: the share that falls, which is 1 except along a wall."""
    affected: Relation
    """Members by spaces: the share that loses its floor or its ceiling."""
    on_top: Relation
    """Members by bays: the area of a fallen bay with people on it and no fallen bay over them."""
    acol: Floats
    failing: Floats
    """The length of each wall that fails, in m."""


def find_collapse(geometry: Geometry, roof_in_use: Bools, failing: Floats) -> Collapse:
    """Every member fails in one way, except a wall, which fails in the worst of several places."""
    spaces = find_spaces(geometry.bays, geometry.bay_tops(), roof_in_use)
    shape = (len(geometry.bays.area), len(spaces.area))
    covered, raised = np.flatnonzero(spaces.ceiling != SKY), np.flatnonzero(spaces.floor != GROUND)
    floors = relation(spaces.floor[raised], raised, shape)
    member, starts = _failures(geometry, failing)
    fallen = _fallen_bays(geometry, member, starts, failing)
    beneath = fallen @ relation(spaces.ceiling[covered], covered, shape)
    affected = beneath.maximum(fallen @ floors)
    acol = np.asarray(affected @ spaces.area, np.float64).round(AREA_DECIMALS)
    worst = first_in(member, -acol)
    affected = affected[worst]
    only_floor_falls = affected - beneath[worst]
    only_floor_falls.data *= spaces.area[only_floor_falls.indices]
    on_top = only_floor_falls @ floors.T.tocsr()
    on_top.sort_indices()
    return Collapse(spaces, starts[worst], fallen[worst], affected, on_top, acol[worst], failing)


def key_elements(geometry: Geometry, collapse: Collapse) -> Bools:
    """The members whose loss is more than local. Half levels and landings share a storey."""
    bays, storey, start = geometry.bays, [], -np.inf
    for height in geometry.levels.height:
        start = height if height >= start + HEADROOM else start
        storey.append(start)
    of_bay, count = np.unique(storey, return_inverse=True)[1][bays.level], len(storey)
    area = bays.area * bays.is_floor
    local = np.minimum(LOCAL_AREA, LOCAL_SHARE * np.bincount(of_bay, area, count))
    in_storey = relation(of_bay, np.arange(len(area)), (count, len(area)))
    lost = collapse.fallen @ weighted(in_storey, area).T.tocsr()
    member, where = entries(lost)
    too_wide = flags(lost.shape[0], member[lost.data > local[where] + 10.0**-AREA_DECIMALS])
    return np.asarray(too_wide | (np.diff(lost.indptr) > LOCAL_STOREYS))


def falls_with(geometry: Geometry, collapse: Collapse, member: int) -> Bools:
    """Which members fall with one, itself included, wholly or in part."""
    paths, stacks, bays = geometry.paths, geometry.stacks, geometry.bays
    own = row_of(collapse.starts, member)
    falls = np.isfinite(dijkstra(paths.links, indices=own, unweighted=True, min_only=True))
    members = geometry.per_member(falls[paths.node_of_piece])
    parts = falls[paths.first_part : paths.first_part + len(stacks.wall)]
    walls = geometry.wall_members
    members[walls] &= geometry.walls.is_lintel
    members[walls[stacks.wall[parts]]] = True
    fallen = flags(len(bays.area), row_of(collapse.fallen, member))
    members[geometry.panel_members] = fallen[bays.has_slab]
    members[member] = True
    return members


def _failures(geometry: Geometry, failing: Floats) -> tuple[Ints, Relation]:
    """The member of each way of failing, and the nodes at which that starts."""
    paths, count = geometry.paths, len(geometry.kind)
    member, piece = entries(geometry.network.pieces)
    spanning = ~flags(count, geometry.wall_members[~geometry.walls.is_lintel])[member]
    wall, (place, part) = failure_places(geometry.stacks, geometry.walls, failing)
    starts = joined(
        (member[spanning], paths.node_of_piece[piece[spanning]]),
        (geometry.panel_members, paths.first_bay + np.flatnonzero(geometry.bays.has_slab)),
        (count + place, paths.first_part + part),
    )
    members = np.append(np.arange(count), geometry.wall_members[wall])
    return members, relation(*starts, (len(members), paths.links.shape[0]))


def _fallen_bays(geometry: Geometry, member: Ints, starts: Relation, failing: Floats) -> Relation:
    paths, bays, count = geometry.paths, geometry.bays, len(geometry.bays.area)
    whole = paths.first_bay + np.arange(count), np.arange(count)
    along_walls = paths.first_part + bays.on_walls[0], count + bays.on_walls[1]
    own = relation(*joined(whole, along_walls), (paths.links.shape[0], 2 * count))
    row, rows = reached(paths.links, own)
    failure, node = entries(starts)
    starts = relation(failure, row[node], (len(member), rows.shape[0]))
    refuse_too_many(int(np.diff(rows.indptr)[starts.indices].sum()))
    failure, item = entries(starts @ rows)
    bay, share = item % max(count, 1), np.ones(len(item))
    wall = member[failure] - np.append(geometry.wall_members, len(geometry.kind))[0]
    # Whatever else reaches a part of a wall also reaches its bays whole.
    in_part = (item >= count) & (failure >= len(geometry.kind))
    share[in_part] = _shares(geometry, wall[in_part], bay[in_part], failing)
    # An opening counts only for a member with no floor at all, which could fall down it.
    counted = bays.is_floor[bay] | ~flags(len(member), failure[bays.is_floor[bay]])[failure]
    shape = (len(member), count)
    first, second = (
        sparse.csr_array((share[each], (failure[each], bay[each])), shape=shape)
        for each in (counted & (item < count), counted & in_part)
    )
    fallen: Relation = first.maximum(second)
    fallen.sort_indices()
    return fallen


def _shares(geometry: Geometry, wall: Ints, bay: Ints, failing: Floats) -> Floats:
    """Of a long bay of span B, no more falls than the wall's failing length plus B."""
    bays, heading = geometry.bays, headings(geometry.walls.ends)[wall]
    first, which = distinct_rows(np.column_stack([bays.number[bay], heading.round(6)]))
    points, owner = shapely.get_coordinates(bays.shapes[bay[first]], return_index=True)
    along = dot(points, heading[first][owner])
    length = (highest(owner, along, len(first)) - lowest(owner, along, len(first)))[which]
    return np.minimum((failing[wall] + bays.area[bay] / length) / length, 1).round(12)
