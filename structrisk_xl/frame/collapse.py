"""What falls with each member, and the floor area that this affects."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.graphs import (
    Relation,
    entries,
    reached,
    refuse_too_many,
    relation,
    row_of,
    weighted,
)
from structrisk_xl.frame.spaces import GROUND, SKY, Spaces, find_spaces

AREA_DECIMALS = 6
"""Keeps 100 m² on a rotated grid from landing a rounding error above a class limit."""


@dataclass(frozen=True)
class Collapse:
    spaces: Spaces
    fallen: Relation
    """Members by bays."""
    affected: Relation
    """Members by spaces."""
    on_top: Relation
    """Members by bays: the area of a fallen bay with people on it and no fallen bay over them."""
    acol: Floats


def find_collapse(geometry: Geometry, roof_in_use: Bools) -> Collapse:
    spaces = find_spaces(geometry.bays, geometry.bay_tops(), roof_in_use)
    fallen = _fallen_bays(geometry)
    shape = (len(geometry.bays.area), len(spaces.area))
    covered, raised = np.flatnonzero(spaces.ceiling != SKY), np.flatnonzero(spaces.floor != GROUND)
    floors = relation(spaces.floor[raised], raised, shape)
    beneath = fallen @ relation(spaces.ceiling[covered], covered, shape)
    affected = beneath + fallen @ floors
    only_floor_falls = affected.astype(np.int8) - beneath.astype(np.int8)
    on_top = weighted(only_floor_falls, spaces.area) @ floors.T.tocsr()
    on_top.sort_indices()
    acol = np.asarray(affected @ spaces.area, np.float64).round(AREA_DECIMALS)
    return Collapse(spaces, fallen, affected, on_top, acol)


def falls_with(geometry: Geometry, member: int) -> Bools:
    """Which pieces fall with one member, its own included."""
    supports = geometry.supports
    own = supports.node_of_piece[row_of(geometry.network.pieces, member)]
    steps = dijkstra(supports.links, indices=own, unweighted=True, min_only=True)
    return np.asarray(np.isfinite(steps)[supports.node_of_piece])


def _fallen_bays(geometry: Geometry) -> Relation:
    supports, bays = geometry.supports, np.arange(len(geometry.bays.area))
    own = relation(supports.first_bay + bays, bays, (supports.links.shape[0], len(bays)))
    row, rows = reached(supports.links, own)
    member, piece = entries(geometry.network.pieces)
    shape = (len(geometry.kind), rows.shape[0])
    starts = relation(member, row[supports.node_of_piece[piece]], shape)
    refuse_too_many(int(np.diff(rows.indptr)[starts.indices].sum()))
    fallen: Relation = starts @ rows
    fallen.sort_indices()
    return fallen
