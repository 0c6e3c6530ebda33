"""The bays of every level, and the beams and columns that carry each."""

from dataclasses import dataclass

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.frame import plans
from structrisk_xl.frame.graphs import Pairs, distinct_rows, flags, joined, row_of
from structrisk_xl.frame.joints import DEEPEST_FLOOR, TOUCH
from structrisk_xl.frame.kinds import HEADROOM
from structrisk_xl.frame.levels import LEVEL_DEPTH, Levels
from structrisk_xl.frame.network import Network
from structrisk_xl.frame.spans import Spans


@dataclass(frozen=True)
class Bays:
    """In order of level, then number."""

    shapes: plans.Shapes
    area: Floats
    level: Ints
    number: Ints
    """From 1. Bays of the same outline have the same number on every level."""
    outline: Ints
    on_spans: Pairs
    on_columns: Pairs
    under_columns: Pairs
    """A span or a column piece, and a bay: one that it carries, or one that it stands on."""


def find_bays(network: Network, spans: Spans, levels: Levels) -> Bays:
    lacks_cross_beam = _in_one_line(network, spans) | ~network.at(network.beams)
    is_head = network.at(network.columns[:, 1]) | spans.founded
    pieces_at = np.bincount(network.beams.ravel(), minlength=len(is_head))
    columns = network.points[network.columns]
    on_slab = ~(is_head | network.at(network.beams))[network.columns[:, 0]]
    on_slab &= columns[:, 0, 2] > network.points[:, 2].min() + LEVEL_DEPTH
    none = np.empty(0, np.intp)
    shapes, outline, level = [np.empty(0, object)], [none], [none]
    links: list[list[Pairs]] = [[(none, none)] for _ in range(3)]
    for number, height in enumerate(levels.height):
        pieces = row_of(levels.pieces, number)
        joints = np.union1d(network.beams[pieces], row_of(levels.heads, number))
        joints = joints[is_head[joints] | (pieces_at[joints] == 1)]
        posts = plans.Posts(network.points[joints, :2], ~is_head[joints], lacks_cross_beam[joints])
        posts = _with_passing_columns(
            posts, network.points[network.beams[pieces], :2], columns, height
        )
        plan = _plan(network, spans, pieces, posts, levels.of_span == number)
        piece, bay = joined(
            (pieces[plan.rests_on[0]], plan.rests_on[1]), _steps(network, plan, height)
        )
        found = (
            (spans.of_piece[piece], bay),
            _columns_in(plan, columns, height, _reaching(columns, height)),
            _columns_in(
                plan, columns, height, on_slab & (abs(columns[:, 0, 2] - height) <= LEVEL_DEPTH)
            ),
        )
        for collected, (carrier, bay) in zip(links, found, strict=True):
            collected.append((carrier, bay + sum(map(len, level))))
        shapes.append(plan.shapes)
        outline.append(plan.outline)
        level.append(np.full(len(plan.shapes), number))
    return _in_order(np.concatenate(shapes), np.concatenate(level), np.concatenate(outline), links)


def _plan(
    network: Network, spans: Spans, pieces: Ints, posts: plans.Posts, own_span: Bools
) -> plans.Plan:
    beams, span = network.points[network.beams[pieces], :2], spans.of_piece[pieces]
    plan = plans.find_bays(beams, posts)
    bounds_bay = flags(len(own_span), span[plan.rests_on[0]])
    lone = np.flatnonzero((own_span & ~bounds_bay & (spans.supports > 0))[span])
    return plans.with_strips(plan, beams, lone, spans.length[span[lone]]) if len(lone) else plan


def _with_passing_columns(
    posts: plans.Posts, beams: Floats, columns: Floats, height: float
) -> plans.Posts:
    """A column drawn in one piece holds each slab that it passes through."""
    low, high = np.sort(columns[:, :, 2], axis=1).T
    passing = columns[(low < height - HEADROOM) & (high > height + HEADROOM)]
    if not len(passing):
        return posts
    points = _at_height(passing, height)
    points = points[plans.enclosed_by(beams, points)]
    return plans.Posts(
        np.concatenate([posts.points, points]),
        np.append(posts.is_tip, np.zeros(len(points), bool)),
        np.append(posts.lacks_cross_beam, np.ones(len(points), bool)),
    )


def _at_height(columns: Floats, height: float) -> Floats:
    """Where in plan each column is at this height, or at its end nearest to it."""
    start, step = columns[:, 0], columns[:, 1] - columns[:, 0]
    along = ((height - start[:, 2]) / np.where(step[:, 2] == 0, 1, step[:, 2])).clip(0, 1)
    return np.asarray(start[:, :2] + along[:, None] * step[:, :2])


def _steps(network: Network, plan: plans.Plan, height: float) -> Pairs:
    """Beam pieces and bays: at a step in the floor, one beam carries the slab on either side."""
    bays = np.flatnonzero(plan.outline == plans.Outline.COLUMNS)
    if not len(bays):
        return bays, bays
    off_level = abs(network.points[network.beams, 2] - height).max(axis=1)
    pieces = np.flatnonzero((off_level > LEVEL_DEPTH) & (off_level <= DEEPEST_FLOOR))
    piece, bay = plans.beside(network.points[network.beams[pieces], :2], plan.shapes[bays])
    return pieces[piece], bays[bay]


def _in_one_line(network: Network, spans: Spans) -> Bools:
    """Columns whose only beams run straight through them, from one column to another."""
    one, other, joint = spans.line.T
    main = ((spans.rank == 1) & (spans.supports == 2))[spans.of_piece]
    pieces_at = np.bincount(network.beams.ravel(), minlength=len(network.points))
    return network.at(joint[main[one] & main[other] & (pieces_at[joint] == 2)])


def _reaching(columns: Floats, height: float) -> Bools:
    """Pieces that come to a level, or pass it, from the joint that holds them."""
    held, far = columns[:, 0, 2] - height, columns[:, 1, 2] - height
    return np.asarray((abs(held) > LEVEL_DEPTH) & (far * np.sign(held) <= LEVEL_DEPTH))


def _columns_in(plan: plans.Plan, columns: Floats, height: float, chosen: Bools) -> Pairs:
    places = np.asarray(shapely.points(_at_height(columns[chosen], height)))
    column, bay = plans.touching(places, plan.shapes, TOUCH)
    return np.flatnonzero(chosen)[column], bay


def _in_order(shapes: plans.Shapes, level: Ints, outline: Ints, links: list[list[Pairs]]) -> Bays:
    area, centre = shapely.area(shapes), shapely.get_coordinates(shapely.centroid(shapes))
    traits = np.column_stack([centre[:, ::-1], area, shapely.bounds(shapes)])
    # The odd offset keeps round dimensions away from the edge between two roundings.
    number = distinct_rows(np.floor(traits * 1e5 + 0.377))[1] + 1
    order = np.lexsort((number, level))
    place = np.argsort(order)
    renumbered = [(carrier, place[bay]) for carrier, bay in (joined(*each) for each in links)]
    return Bays(
        shapes[order], area[order], level[order], number[order], outline[order], *renumbered
    )
