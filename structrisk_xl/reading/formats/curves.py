"""Arcs as short chords, and curved walls as flat strips."""

import math
from collections.abc import Sequence

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.reading.formats.model import Point

CHORD_ANGLE = 7.5
"""The most that one chord stands for, in degrees. A circle loses 0.3 % of its area."""
FLAT = 0.1
"""How far the corners of a flat surface may lie from its plane, in m."""
_CHORDS = 12


def as_points(rows: Floats) -> list[Point]:
    return [(x, y, z) for x, y, z in rows.tolist()]


def arc(start: Point, through: Point, end: Point, *, whole: bool = False) -> list[Point]:
    """Points along a circular arc, or once round its `whole` circle, with both ends."""
    a, b = np.subtract(through, start), np.subtract(end, start)
    normal = np.cross(a, b)
    if normal @ normal <= 1e-12 * (a @ a) * (b @ b):
        return [start, through, end]
    inward = np.cross((a @ a) * b - (b @ b) * a, normal) / (2 * normal @ normal)
    across = np.cross(normal / np.linalg.norm(normal), -inward)
    sweep = math.atan2((b - inward) @ across, (b - inward) @ -inward) % math.tau
    sweep = math.tau if whole else sweep
    angles = np.linspace(0, sweep, math.ceil(math.degrees(sweep) / CHORD_ANGLE - 1e-6) + 1)[1:-1]
    between = start + np.outer(1 - np.cos(angles), inward) + np.outer(np.sin(angles), across)
    return [start, *as_points(between), start if whole else end]


def bezier(controls: Sequence[Point]) -> list[Point]:
    t, n = np.linspace(0, 1, _CHORDS + 1)[:, None], len(controls) - 1
    weights = np.hstack([math.comb(n, k) * t**k * (1 - t) ** (n - k) for k in range(n + 1)])
    return as_points(weights @ np.array(controls))


def parabola(start: Point, vertex: Point, end: Point) -> list[Point]:
    x, y, z = (2 * v - (s + e) / 2 for s, v, e in zip(start, vertex, end, strict=True))
    return bezier([start, (x, y, z), end])


def flat_pieces(corners: Floats) -> list[Floats]:
    """A flat outline as it is, or a wall that is curved in plan as strips. Else nothing."""
    centred = corners - corners.mean(axis=0)
    if abs(centred @ np.linalg.svd(centred, full_matrices=False)[2][-1]).max() <= FLAT:
        return [corners]
    upright = np.hypot(*(corners - np.roll(corners, 1, axis=0))[:, :2].T) < 1e-3
    if len(corners) % 2 or not upright.any():
        return []
    one, other = np.split(np.roll(corners, -int(upright.argmax()), axis=0), 2)
    other = other[::-1]
    if abs(one - other)[:, :2].max() > FLAT:
        return []
    return list(np.stack([one[:-1], one[1:], other[1:], other[:-1]], axis=1))
