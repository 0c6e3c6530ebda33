"""The lengths and areas that load a member in an explosion, from a frame or from a regular grid."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.models.area import BAY_RATIO
from structrisk_xl.models.classes import Position

if TYPE_CHECKING:
    from structrisk_xl.frame import FrameResult
    from structrisk_xl.frame.model import Model


class Loaded(NamedTuple):
    """In m and m², and NaN where not known."""

    length: Floats
    """A beam's span, or a column's height."""
    width: Floats
    """Of the floor that a beam carries, or of the wall that a column holds."""
    ceiling: Floats
    """A column's share of the floor at its top."""
    carried: Floats
    """A column's share of all the floors above it."""


def on_grid(
    column: Bools, span: Floats, bay: Floats, position: Floats, storeys: Floats, *, most: bool
) -> Loaded:
    """A blank bay or position is taken to load the member `most`, or else least."""
    bay = np.where(np.isnan(bay), span * (1 if most else BAY_RATIO()), bay)
    unknown = Position.INTERIOR if most else Position.CORNER
    bays = np.where(np.isnan(position), unknown, position)
    strip = bay * np.where(bays == Position.INTERIOR, 1, 0.5)
    wall = np.maximum(span, bay) * np.where(bays == Position.CORNER, 0.5, 1)
    ceiling = np.where(column, span * bay * bays / Position.INTERIOR, np.nan)
    return Loaded(
        np.where(column, np.nan, span), np.where(column, wall, strip), ceiling, ceiling * storeys
    )


def in_frame(frame: "FrameResult") -> Loaded:
    """For each row. A cantilever gets no span, and a beam that carries a column no width."""
    found = Loaded(*np.full((4, len(frame.acol)), np.nan))
    if (model := frame.model) is None:
        return found
    placed = ~np.isnan(frame.acol)
    beams = np.flatnonzero(placed & np.isin(frame.kind, ("beam", "roof beam")))
    if beams.size:
        found.length[beams], found.width[beams] = _beams(model, model.member[beams])
    upright = np.flatnonzero(placed & np.isin(frame.kind, ("column", "wall")))
    for level in np.unique(levels := model.geometry.level[model.member[upright]]):
        rows = upright[levels == level]
        ceiling, carried = _shares(model, model.member[rows])
        chosen = frame.kind[rows] == "column"
        rows = rows[chosen]
        found.ceiling[rows], found.carried[rows] = ceiling[chosen], carried[chosen]
        found.width[rows] = _wall_widths(model, model.member[rows])
        heights = np.append(0, model.geometry.levels.height)
        own = np.linalg.norm(np.diff(model.geometry.ends[model.member[rows]], axis=1)[:, 0], axis=1)
        found.length[rows] = np.maximum(own, heights[level + 1] - heights[level])
    return Loaded(*(each.round(6) for each in found))


def _beams(model: "Model", members: Ints) -> tuple[Floats, Floats]:
    """Each bay that falls with a beam is taken to span onto it, and so to give it half its load."""
    geometry, count = model.geometry, len(members)
    spans, bays = geometry.spans, geometry.bays
    pieces = geometry.network.pieces[members][:, : len(spans.of_piece)].tocoo()
    beam, span = np.unique([pieces.row, spans.of_piece[pieces.col]], axis=1)
    longest, total = np.zeros(count), np.bincount(beam, spans.length[span], count)
    np.maximum.at(longest, beam, spans.length[span])
    unsupported = np.bincount(beam, spans.supports[span] < 2, count) > 0
    fallen = model.collapse.fallen[members].tocoo()
    area = np.bincount(fallen.row, bays.area[fallen.col], count)
    above = bays.level[fallen.col] > geometry.level[members][fallen.row]
    transfer = np.bincount(fallen.row, above, count) > 0
    total = np.where(total > 0, total, np.nan)
    return np.where(unsupported, np.nan, longest), np.where(transfer, np.nan, area / (2 * total))


def _shares(model: "Model", members: Ints) -> tuple[Floats, Floats]:
    """Each bay is shared equally among the columns and walls of a storey that it falls with."""
    bays, fallen = model.geometry.bays, model.collapse.fallen[members]
    # The parts of a column that is split within its storey count as one.
    plan = model.geometry.ends[members, :, :2].mean(axis=1).round(1)
    once = np.unique(plan, axis=0, return_index=True)[1]
    share = bays.area / np.maximum(np.bincount(fallen[once].indices, minlength=len(bays.area)), 1)
    member, bay = _lowest_bays(model, members)
    return np.bincount(member, share[bay], len(members)).astype(float), fallen @ share


def _wall_widths(model: "Model", members: Ints) -> Floats:
    """Half the longer side of the rectangle around the bays at a column's top."""
    import shapely

    member, bay = _lowest_bays(model, members)
    loaded, group = np.unique(member, return_inverse=True)
    widths = np.zeros(len(members))
    if loaded.size:
        floors = shapely.geometrycollections(model.geometry.bays.shapes[bay], indices=group)
        boxes = shapely.oriented_envelope(floors)
        quarter, area = shapely.length(boxes) / 4, shapely.area(boxes)
        widths[loaded] = (quarter + np.sqrt(np.maximum(quarter**2 - area, 0))) / 2
    return widths


def _lowest_bays(model: "Model", members: Ints) -> tuple[Ints, Ints]:
    """Pairs of a place in `members` and a bay, on the lowest level that falls with it."""
    fallen = model.collapse.fallen[members].tocoo()
    level = model.geometry.bays.level[fallen.col]
    lowest = np.full(len(members), level.max(initial=0))
    np.minimum.at(lowest, fallen.row, level)
    at = level == lowest[fallen.row]
    return fallen.row[at].astype(np.intp), fallen.col[at].astype(np.intp)
