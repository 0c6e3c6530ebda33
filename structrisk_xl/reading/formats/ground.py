"""Which joints stand on the ground: those on a support, and those linked to one."""

import math

import numpy as np
import shapely

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.reading.formats.model import STEEPEST_FLOOR, Model, Point, area_and_slope

ON_SUPPORT = 0.02
"""How near a joint must be to a supported line or surface to stand on it, in m."""
LONGEST_BEARING = 1.5
"""In m. A longer link is a damper or a strut, and does not bring the ground to its other end."""


def supported_joints(model: Model, joints: Floats) -> Floats:
    """The points that are held, and those of `joints` on a held line or surface, with Z up."""
    held = [model.upright(list(_held_points(model)))]
    if spread := [model.upright(each) for each in model.grounds if len(each) > 1]:
        joints = np.unique(joints, axis=0)
        tree = shapely.STRtree(np.asarray(shapely.points(joints[:, :2])))
        held += [_joints_on(shape, joints, tree) for shape in spread]
    return np.unique(np.concatenate(held), axis=0)


def _held_points(model: Model) -> set[Point]:
    """With those that bearings join to them. Every other link is reported."""
    neighbours: dict[Point, list[Point]] = {}
    for _, (one, other) in model.links:
        if math.dist(one, other) <= LONGEST_BEARING:
            neighbours.setdefault(one, []).append(other)
            neighbours.setdefault(other, []).append(one)
    waiting = [each[0] for each in model.grounds if len(each) == 1]
    reached = set(waiting)
    while waiting:
        found = neighbours.pop(waiting.pop(), [])
        reached.update(found)
        waiting += found
    for place, (one, other) in model.links:
        if math.dist(one, other) > ON_SUPPORT and not {one, other} <= reached:
            model.skip(place, "a link or constraint between two joints is not taken to carry load")
    return reached


def _joints_on(shape: Floats, joints: Floats, tree: shapely.STRtree) -> Floats:
    """Springs along a pile hold it at its foot, and those on a retaining wall hold nothing up."""
    if len(shape) == 2:
        step = shape[1] - shape[0]
        if abs(step[2]) >= math.hypot(*step[:2]):
            return shape[[shape[:, 2].argmin()]]
        plan: shapely.Geometry = shapely.LineString(shape[:, :2])
    elif area_and_slope(shape.tolist())[1] > STEEPEST_FLOOR:
        return shape[:0]
    else:
        plan = shapely.make_valid(shapely.Polygon(shape[:, :2]))
    over = joints[tree.query(plan, "dwithin", ON_SUPPORT)]
    return np.concatenate([shape, over[_in_plane(shape, over)]])


def _in_plane(shape: Floats, joints: Floats) -> Bools:
    middle = shape.mean(axis=0)
    gradient = np.linalg.lstsq((shape - middle)[:, :2], (shape - middle)[:, 2], rcond=1e-6)[0]
    height = (joints - middle)[:, 2] - (joints - middle)[:, :2] @ gradient
    return np.asarray(abs(height) <= ON_SUPPORT)
