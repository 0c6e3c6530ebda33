"""What a checker must be told about each member: every place where the frame left a choice."""

import numpy as np

from structrisk_xl.arrays import Bools, Ints, Objects
from structrisk_xl.frame.collapse import Collapse
from structrisk_xl.frame.geometry import Geometry
from structrisk_xl.frame.graphs import distinct_rows, flags
from structrisk_xl.frame.joints import lengths
from structrisk_xl.frame.kinds import HEADROOM, Kind
from structrisk_xl.frame.plans import Outline

TALL_STOREY = 5.5
"""A column with this clear height, in m, may pass a floor that has no beams."""


def sentences(cases: dict[str, Bools]) -> Objects:
    """For each row, the texts whose condition holds, each with a full stop."""
    holds = np.column_stack(list(cases.values()))
    first, which = distinct_rows(holds)
    texts = np.array(list(cases), object)
    return np.array([" ".join(texts[row] + ".") for row in holds[first]], object)[which]


def row_notes(geometry: Geometry, collapse: Collapse, stated: Ints) -> Objects:
    member = geometry.member_of_row
    cases = {
        **_beam_cases(geometry),
        **_column_cases(geometry),
        **_bay_cases(geometry, collapse),
        "An end was joined across a small gap": geometry.moved,
        "Overlaps another member; both get the whole area": _overlapping(geometry),
    }
    by_row = {text: holds[member] for text, holds in cases.items()}
    kind = geometry.kind[member]
    for each in (Kind.BEAM, Kind.COLUMN):
        text = f"Taken as a {each.name.lower()} from its direction, although Type says otherwise"
        by_row[text] = (kind == each) & (stated != each) & (stated != Kind.UNKNOWN)
    return sentences(by_row)


def row_errors(geometry: Geometry, collapse: Collapse) -> Objects:
    empty = collapse.acol <= 0
    remedy = "so its area is unknown. Check its coordinates, or type its Acol"
    beam = geometry.kind == Kind.BEAM
    cases = {
        f"It rests on nothing and bounds no bay, {remedy}": empty & beam,
        f"It carries no beam or floor, {remedy}": empty & ~beam,
    }
    return sentences(cases)[geometry.member_of_row]


def _beam_cases(geometry: Geometry) -> dict[str, Bools]:
    spans, network = geometry.spans, geometry.network
    nodes = network.pieces[:, : len(network.beams)].astype(np.intp)
    in_span = np.bincount(spans.of_piece)[spans.of_piece]
    # A member that is exactly one span holds the whole of that span's pieces and no others.
    share = nodes @ (1 / in_span)
    on_ground = flags(len(spans.rank), spans.of_piece[spans.founded[network.beams].any(axis=1)])
    of_span = {
        "Cantilever, or on a wall that the model lacks: it falls with the span behind it": (
            (spans.supports == 1) & ~geometry.supports.leans
        ),
        "No column holds it: taken to fall with every beam that it crosses": spans.supports == 0,
        "Ground beam: counted as if people were beneath it too": on_ground,
        "Which of the beams that meet here carries the other is open: both are taken to fall": (
            geometry.supports.shares_load
        ),
        "Part of a hipped roof, dome or space frame, taken to fall as a whole": (
            geometry.supports.leans
        ),
        "Diagonal in plan, so perhaps bracing: the bays on its two sides fall together": (
            geometry.supports.diagonal
        ),
    }
    return {
        **{text: geometry.per_member(holds[spans.of_piece]) for text, holds in of_span.items()},
        "Runs over more than one span: all are counted": share > 1 + 1e-9,
        "Part of a longer span, which falls as a whole": (share > 0) & (share < 1 - 1e-9),
    }


def _column_cases(geometry: Geometry) -> dict[str, Bools]:
    network, supports = geometry.network, geometry.supports
    first, foot = len(network.beams), network.columns[:, 0]
    held = network.at(network.columns[:, 1]) | network.at(network.beams)
    on_slab = flags(len(foot), geometry.bays.under_columns[0])
    in_air = ~held[foot] & ~on_slab & (network.points[foot, 2] > HEADROOM)
    is_column = geometry.kind == Kind.COLUMN
    return {
        'Stands on a beam or slab and falls with it; if it hangs, give it the Type "hanger"': (
            geometry.per_member(supports.on_beam | on_slab, first) & is_column
        ),
        "Nothing in the model is under it: taken to stand on a foundation or wall": (
            geometry.per_member(in_air, first) & is_column
        ),
        f"Over {TALL_STOREY} m between joints: a floor there with no beams at all is missed": (
            geometry.per_member(lengths(network.points[network.columns]) > TALL_STOREY, first)
            & is_column
        ),
        "Brace: counts the members that it joins, not a sway collapse of the whole storey": (
            geometry.kind == Kind.BRACE
        ),
        "Part of a truss, whose chords fall with it": (
            geometry.per_member(supports.in_truss, first + len(foot))
        ),
    }


def _bay_cases(geometry: Geometry, collapse: Collapse) -> dict[str, Bools]:
    outline = geometry.bays.outline
    return {
        "Counts floor that no beams enclose, assumed between columns or free beam ends": (
            collapse.fallen @ (outline == Outline.COLUMNS)
        ),
        "Counts a beam that bounds no bay, with a width of half its span assumed on each side": (
            collapse.fallen @ (outline == Outline.ASSUMED)
        ),
    }


def _overlapping(geometry: Geometry) -> Bools:
    rows = np.bincount(geometry.member_of_row)
    return geometry.per_member(rows @ geometry.network.pieces > 1)
