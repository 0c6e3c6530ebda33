"""Which joints, and which walls with no wall beneath, stand on the ground."""

import numpy as np

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.frame.graphs import flags, groups, near
from structrisk_xl.frame.joints import GAP, LEVEL_DEPTH, lengths
from structrisk_xl.frame.network import Network
from structrisk_xl.frame.polygons import lines_of, points_of, touches_any, touching
from structrisk_xl.frame.spans import Spans, find_spans
from structrisk_xl.frame.wall_stacks import WallStacks

MAX_OVERHANG = 4.5
"""A longer cantilever with columns on it is taken for a ground beam, in m. A braced one may be
three times as long."""


def found_frame(network: Network, stacks: WallStacks, supports: Floats) -> tuple[Spans, Bools]:
    """The spans between all supports, and which of the walls' stretches are on the ground."""
    count, (stretch, joint) = len(network.points), stacks.at_feet
    held = network.at(network.columns[:, 1]) | stacks.on_wall
    grounded = (stacks.feet[:, 0, 2] <= LEVEL_DEPTH) | _on_supports(stacks.feet, supports)
    feet = (network.at(network.columns[:, 0]) | network.at(joint)) & ~held
    feet &= network.at(network.beams)
    floor = groups(count, *network.beams.T)
    founded = feet & ~flags(count, floor[held])[floor]
    if len(supports):
        founded &= network.points[:, 2] <= supports[:, 2].max() + LEVEL_DEPTH
        founded |= network.at(near(network.points, GAP, supports)[0])
    founded |= network.at(joint[grounded[stretch]]) & feet
    spans = find_spans(network, held, founded)
    if not len(supports):
        if (beyond := _beyond_reach(network, spans, feet & ~founded)).any():
            founded |= beyond
            spans = find_spans(network, held, founded)
        grounded |= flags(len(grounded), stretch[founded[joint]])
    return spans, grounded


def _on_supports(feet: Floats, supports: Floats) -> Bools:
    """With supports spread over half its length or more."""
    line, support = touching(lines_of(feet), points_of(supports), GAP)
    level = abs(supports[support, 2] - feet[line, 0, 2]) <= LEVEL_DEPTH
    line, support = line[level], support[level]
    distance = np.linalg.norm(feet[line, :, :2] - supports[support, None, :2], axis=2)
    close = distance <= np.maximum(lengths(feet)[line, None] / 4, GAP)
    return flags(len(feet), line[close[:, 0]]) & flags(len(feet), line[close[:, 1]])


def _beyond_reach(network: Network, spans: Spans, feet: Bools) -> Bools:
    """Feet that only a long cantilever could carry, with nothing in the model beneath them.

    They are beside a partial basement or a pit, or uphill on a stepped foundation.
    """
    span, joint, count = np.repeat(spans.of_piece, 2), network.beams.ravel(), len(spans.rank)
    carries = spans.rank[span] == spans.joint_rank[joint]
    braced = flags(count, span[carries & network.at(network.braces)[joint]])
    unheld = (spans.supports < 2) & (spans.length > MAX_OVERHANG * np.where(braced, 3, 1))
    while True:
        sound = network.at(joint[carries & ~unheld[span]])
        adrift = network.at(joint[carries & unheld[span]]) & ~sound
        more = flags(count, span[adrift[joint] & ~carries]) & ~unheld
        if not more.any():
            break
        unheld |= more
    found = np.flatnonzero(feet & adrift)
    for height in np.unique(network.points[found, 2].round()):
        lower = network.points[network.beams]
        lower = lower[lower[:, :, 2].max(axis=1) < height - 2]
        here = found[network.points[found, 2].round() == height]
        over = touches_any(points_of(network.points[here]), lines_of(lower), GAP)
        found = np.setdiff1d(found, here[over])
    return network.at(found)
