"""What a checker must be told about each member: every place where the frame left a choice."""

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.frame.bay_outlines import Outline
from structrisk_xl.frame.collapse import Collapse
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.graphs import distinct_rows, flags
from structrisk_xl.frame.joints import lengths
from structrisk_xl.frame.kinds import HEADROOM, Kind

TALL_STOREY = 5.5
"""A column with this clear height, in m, may pass a floor that has no beams."""


def sentences(cases: dict[str, Bools]) -> Objects:
    """For each row, the texts whose condition holds, each with a full stop."""
    holds = np.column_stack(list(cases.values()))
    first, which = distinct_rows(holds)
    texts = np.array(list(cases), object)
    return np.array([" ".join(texts[row] + ".") for row in holds[first]], object)[which]


def row_notes(
    geometry: Geometry, collapse: Collapse, member: Ints, stated: Ints, more: dict[str, Bools]
) -> Objects:
    """`member` and `stated` are for each row, as are the conditions of any `more` notes."""
    spanning = ~flags(len(geometry.kind), geometry.wall_members[~geometry.walls.is_lintel])
    cases = {
        **{text: holds & spanning for text, holds in _beam_cases(geometry).items()},
        **_column_cases(geometry),
        **_wall_cases(geometry),
        **_bay_cases(geometry, collapse),
        "An end was joined across a small gap": geometry.moved,
        "Overlaps another member; both get the whole area": _overlapping(geometry) & spanning,
    }
    by_row = {text: holds[member] for text, holds in cases.items()}
    kind = geometry.kind[member]
    for each in (Kind.BEAM, Kind.COLUMN, Kind.BRACE):
        text = f"Taken as a {each.name.lower()} from its direction, although Type says otherwise"
        by_row[text] = (kind == each) & (stated != each) & (stated != Kind.UNKNOWN)
    return sentences(by_row | more)


def member_errors(geometry: Geometry, acol: Floats) -> Objects:
    empty = acol <= 0
    remedy = "so its area is unknown. Check its coordinates, or type its Acol"
    beam = geometry.kind == Kind.BEAM
    cases = {
        f"It rests on nothing and bounds no bay, {remedy}": empty & beam,
        f"It carries no beam or floor, {remedy}": empty & ~beam,
    }
    return sentences(cases)


def columns_in_air(geometry: Geometry) -> Bools:
    """The column pieces above the ground floor that have nothing in the model under them."""
    network, foot = geometry.network, geometry.network.columns[:, 0]
    held = network.at(network.columns[:, 1]) | geometry.stacks.on_wall | geometry.spans.founded
    held |= network.at(network.beams)
    on_slab = flags(len(foot), geometry.bays.under_columns[0])
    return np.asarray(~held[foot] & ~on_slab & (network.points[foot, 2] > HEADROOM))


def _beam_cases(geometry: Geometry) -> dict[str, Bools]:
    spans, network = geometry.spans, geometry.network
    nodes = network.pieces[:, : len(network.beams)].astype(np.intp)
    in_span = np.bincount(spans.of_piece)[spans.of_piece]
    # A member that is exactly one span holds the whole of that span's pieces and no others.
    share = np.pad(nodes @ (1 / in_span), (0, len(geometry.panel_members)))
    on_ground = flags(len(spans.rank), spans.of_piece[spans.founded[network.beams].any(axis=1)])
    on_wall = flags(len(spans.rank), spans.of_piece[geometry.stacks.is_wall_top])
    of_span = {
        "Lies on a wall: counted as if it carried the floor alone": on_wall,
        "Cantilever, or on a wall that the model lacks: it falls with the span behind it": (
            (spans.supports == 1) & ~geometry.paths.leans
        ),
        "No column holds it: taken to fall with every beam that it crosses": spans.supports == 0,
        "Ground beam: counted as if people were beneath it too": on_ground,
        "Which of the beams that meet here carries the other is open: both are taken to fall": (
            geometry.paths.shares_load
        ),
        "Part of a hipped roof, dome or space frame, taken to fall as a whole": (
            geometry.paths.leans
        ),
        "Diagonal in plan, so perhaps bracing: the bays on its two sides fall together": (
            geometry.paths.diagonal
        ),
    }
    return {
        **{text: geometry.per_member(holds[spans.of_piece]) for text, holds in of_span.items()},
        "Runs over more than one span: all are counted": share > 1 + 1e-9,
        "Part of a longer span, which falls as a whole": (share > 0) & (share < 1 - 1e-9),
    }


def _column_cases(geometry: Geometry) -> dict[str, Bools]:
    network, paths = geometry.network, geometry.paths
    first, foot = len(network.beams), network.columns[:, 0]
    on_slab = flags(len(foot), geometry.bays.under_columns[0])
    raised = geometry.spans.founded & network.at(network.beams) & ~network.at(network.columns[:, 1])
    in_air = columns_in_air(geometry) | raised[foot] & (network.points[foot, 2] > HEADROOM)
    is_column = geometry.kind == Kind.COLUMN
    return {
        'Stands on a beam or slab and falls with it; if it hangs, give it the Type "hanger"': (
            geometry.per_member(paths.on_beam | on_slab, first) & is_column
        ),
        "Nothing in the model is under it: taken to stand on a foundation or wall": (
            geometry.per_member(in_air, first) & is_column
        ),
        f"Over {TALL_STOREY} m between joints: a floor there with no beams at all is missed": (
            geometry.per_member(lengths(network.points[network.columns]) > TALL_STOREY, first)
            & is_column
            & (not geometry.slabs.are_all)
        ),
        "Brace: counts the members that it joins, not a sway collapse of the whole storey": (
            geometry.kind == Kind.BRACE
        ),
        "Part of a truss, whose chords fall with it": (
            geometry.per_member(paths.in_truss, first + len(foot))
        ),
    }


def _wall_cases(geometry: Geometry) -> dict[str, Bools]:
    stacks, walls, count = geometry.stacks, geometry.wall_members, len(geometry.kind)
    carried = np.append(geometry.paths.carried_walls, False)[stacks.stretch]
    return {
        "Stops short of the floor beneath: taken to span as a beam": (
            flags(count, walls[geometry.walls.is_lintel])
        ),
        "Some of it has no wall or ground beneath, and falls whole with what carries it": (
            flags(count, walls[stacks.wall[carried]])
        ),
    }


def _bay_cases(geometry: Geometry, collapse: Collapse) -> dict[str, Bools]:
    outline = geometry.bays.outline
    return {
        "Counts floor that no beams enclose, assumed between columns or free beam ends": (
            collapse.fallen @ (outline == Outline.COLUMNS) > 0
        ),
        "Counts a beam that bounds no bay, with a width of half its span assumed on each side": (
            collapse.fallen @ (outline == Outline.ASSUMED) > 0
        ),
        "Carries no floor: counts the opening beside it, down which it would fall": (
            collapse.fallen @ (outline == Outline.OPENING) > 0
        ),
    }


def _overlapping(geometry: Geometry) -> Bools:
    rows = np.bincount(geometry.member_of_line, minlength=geometry.network.pieces.shape[0])
    return geometry.per_member(rows @ geometry.network.pieces > 1)
