"""What a run says about the frame as a whole, and about its own checks."""

import numpy as np

from structrisk_xl.arrays import Bools
from structrisk_xl.frame.kinds import HEADROOM
from structrisk_xl.frame.model import Model
from structrisk_xl.frame.notes import TALL_STOREY

ENOUGH_SEEN = 0.98
"""The share of a level's slab that must lie in bays."""
_MOST_UNREAD = 3
_MOST_LEVELS = 6


def frame_remarks(model: Model, roof_in_use: Bools) -> list[str]:
    geometry, names = model.geometry, model.names.shown
    bays, walls = geometry.bays, len(geometry.walls.top) - geometry.idle_walls().sum()
    counts = (
        f"levels: {len(names):,}, bays: {bays.is_floor.sum():,}"
        + f", walls: {walls:,}" * bool(walls > 0)
    )
    openings = "except a stated opening" if len(geometry.slabs.openings) else "even an opening"
    remarks = [
        f"Acol comes from the frame ({counts}). "
        f"All that beams {'or walls ' * bool(walls)}enclose counts as floor, {openings}."
    ]
    has_roof = np.bincount(bays.level, model.collapse.spaces.open_area, len(names)) > 0
    remedy = "If people use it, give --occupied-roof."
    for chosen, text in (
        (has_roof & ~roof_in_use, f"an unoccupied roof. {remedy}"),
        (has_roof & roof_in_use, "occupied."),
    ):
        if chosen.any():
            remarks.append(f"The open top of {_levels(model, chosen)} is taken as {text}")
    steps = np.diff(geometry.levels.height)
    # A building with half levels still has some floors a whole storey apart.
    if len(steps) and not (steps.max() >= HEADROOM and np.median(steps) <= 2 * TALL_STOREY):
        step = np.median(steps)
        remarks.append(f"The levels are typically {step:.2f} m apart. Check the coordinates' unit.")
    if model.checks.slab.any():
        remarks.append(slab_summary(model))
    unread = model.structure.unread
    remarks += warnings(model) + unread[:_MOST_UNREAD]
    if len(unread) > _MOST_UNREAD:
        more = len(unread) - _MOST_UNREAD
        remarks.append(f"The workbook's Frame checks sheet lists {more:,} more things not read.")
    return remarks


def slab_summary(model: Model) -> str:
    checks, on_ground = model.checks, model.geometry.slabs.on_ground
    seen = round(100 * checks.slab_seen.sum() / checks.slab.sum(), 1)
    return (
        f"{checks.floor.sum():,.0f} m² of floor is counted, which takes in {seen:g} % of the "
        f"model's {checks.slab.sum():,.0f} m² of slab."
    ) + f" Another {on_ground:,.0f} m² lies on the ground." * (on_ground > 0)


def warnings(model: Model) -> list[str]:
    """What the checks found wrong, apart from what was not read."""
    checks, found = model.checks, []
    if (missed := checks.slab_seen < ENOUGH_SEEN * checks.slab).any():
        found.append(
            f"Some of the slab on {_levels(model, missed)} is in no bay, so areas there may be too "
            "small."
        )
    if count := int(model.by_row(model.below_tributary, False).sum()):
        found.append(
            f"Members with less falling than their tributary area: {count:,}. They were given "
            "that area, and have a note. Check the model around them."
        )
    if checks.signs_of_walls:
        signs = "; ".join(checks.signs_of_walls)
        found.append(
            f"The model has no walls, but seems to rest on some. It has {signs}. If so, areas may "
            "be too small, or too large: add the walls, or give the model file."
        )
    if unplaced := int((model.member < 0).sum()):
        found.append(
            f"The frame lacks {unplaced:,} of the rows, whose coordinates are of no use. "
            "The areas of the members around them may be wrong until they are corrected."
        )
    return found


def _levels(model: Model, chosen: Bools) -> str:
    shown = model.names.shown
    names = [shown[each] for each in np.flatnonzero(chosen)]
    place = ", ".join(names[:_MOST_LEVELS])
    if len(names) > _MOST_LEVELS:
        place += f" and {len(names) - _MOST_LEVELS} more"
    if place.casefold().startswith(("level", "stor")):
        return place
    return ("level " if len(names) == 1 else "levels ") + place
