"""Putting what a frame's geometry and its level table give into a schedule's inputs."""

from typing import TYPE_CHECKING

import numpy as np

from structrisk_xl.errors import InputError
from structrisk_xl.models.targets import HOURS_PER_YEAR
from structrisk_xl.reading.table import FRAME_AREA, FRAME_DENSITY
from structrisk_xl.schedule.inputs import Inputs
from structrisk_xl.schedule.member_types import TYPE_RULE

if TYPE_CHECKING:
    from structrisk_xl.frame import FrameResult


def supply_frame(inputs: Inputs, frame: "FrameResult") -> None:
    """A typed Acol wins, and a row without coordinates keeps to its Type and L."""
    by_grid = ~inputs.table.fields["X1"].filled() & ~inputs.blank("L")
    unplaced = (frame.error != "") & ~by_grid
    errors = np.full(inputs.size, None, dtype=object)
    errors[unplaced] = [InputError(text.rstrip(".")) for text in frame.error[unplaced]]
    placed = ~np.isnan(frame.acol)
    _keep_larger_area(inputs, frame)
    inputs.supply(FRAME_AREA, frame.acol, errors)
    kinds = np.full(inputs.size, np.nan)
    for code, words in TYPE_RULE.spellings.items():
        kinds[frame.kind == words[0]] = code
    inputs.overrule("Type", placed, kinds)
    inputs.add_notes(np.where(inputs.blank("Acol") & placed, frame.note, ""))
    if frame.use is not None:
        _supply_use(inputs, frame)


def _keep_larger_area(inputs: Inputs, frame: "FrameResult") -> None:
    """A workbook of ours has its areas, but not the options that they were found with."""
    earlier = inputs[FRAME_AREA]
    kept = (earlier > frame.acol * (1 + 1e-9)) & inputs.blank("Acol")
    inputs.overrule(FRAME_AREA, ~np.isnan(frame.acol), np.fmax(earlier, frame.acol))
    note = "The workbook's earlier Frame area is kept, since it is larger than the frame now gives."
    inputs.add_notes(np.where(kept, note, "").astype(object))
    if kept.any():
        frame.remarks.append(
            f"{kept.sum():,} members keep the workbook's larger Frame area. Give again any "
            "--levels or --occupied-roof that it was made with, or clear that column."
        )


def _supply_use(inputs: Inputs, frame: "FrameResult") -> None:
    """Where the row and the level table both speak, the stricter reading is taken."""
    use = frame.use
    assert use is not None
    known = use.cc > 0
    inputs.overrule(FRAME_DENSITY, known, use.density)
    inputs.overrule("CC", known & ~inputs.refused["CC"], np.fmax(inputs["CC"], use.cc))
    inputs.supply("CE", use.ce)
    own = inputs.filled("m", inputs["Hours"] / HOURS_PER_YEAR())
    lower = ~np.isnan(use.m) & ~(own <= use.m) & ~inputs.refused["m"] & ~inputs.refused["Hours"]
    inputs.overrule("m", lower, use.m)
    inputs.overrule("Hours", lower, np.full(inputs.size, np.nan))
    inputs.add_notes(use.note)
    failed = use.error != ""
    inputs.refuse("CC", failed & ~np.isnan(frame.acol), use.error)
