"""Finding Acol from a frame's geometry: its growth with size, and its share of a whole run."""

import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.harness import Result, seconds
from structrisk_xl.frame import analyse_frame
from structrisk_xl.reading.table import Table
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets.schedule.workbook import write_schedule
from tests.support.frames import block, meshed, model_of, slab, wall


def frame(across: int, along: int, storeys: int, *, surfaces: bool) -> Table:
    """A rotated grid of unequal bays, with its rows in no order.

    With `surfaces` it has overhanging slabs meshed at 2 m, and a core of walls round every fifth
    bay each way, with an opening in it.
    """
    random = np.random.default_rng(1)
    xs, ys = (np.cumsum(random.uniform(4, 8, bays + 1)) for bays in (across, along))
    zs = 3.2 * np.arange(storeys + 1)
    members, shells = block(xs, ys, zs), []
    cores = [
        (xs[i : i + 2], ys[j : j + 2]) for i in range(2, across, 5) for j in range(2, along, 5)
    ]
    for bottom, top in pairwise(zs) if surfaces else ():
        shells.append(slab(f"F {top:g}", (xs[0] - 1, xs[-1] + 1), (ys[0] - 1, ys[-1] + 1), top))
        for (left, right), (front, back) in cores:
            ring = [(left, front), (right, front), (right, back), (left, back), (left, front)]
            shells += [wall(f"W {top:g}", *side, bottom, top) for side in pairwise(ring)]
            shells.append(slab("", (left, left + 2), (front, front + 2), top, is_opening=True))
    shuffled = [members[row] for row in random.permutation(len(members))]
    return model_of(shuffled, meshed(shells, 2), degrees=20, settings={"Use": "office"})


def compare(name: str, small: Table, large: Table) -> list[Result]:
    assessment = assess_table(large)
    sizes = len(analyse_frame(small).acol), len(assessment.table.row_numbers)
    # Scaled to exactly ten times the members.
    tenth = seconds(lambda: analyse_frame(small), 5) * sizes[1] / sizes[0] / 10
    geometry = seconds(lambda: analyse_frame(large), 3)
    with tempfile.TemporaryDirectory() as folder:
        writing = seconds(lambda: write_schedule(assessment, Path(folder) / "frame.xlsx"), 2)
    return [
        Result(f"{name} / of 4,000 in 10 storeys", geometry, tenth, "s", limit=12),
        Result(f"{name} / writing their workbook", geometry, writing, "s", limit=1),
    ]


def run() -> list[Result]:
    lines = frame(11, 11, 10, surfaces=False), frame(20, 21, 30, surfaces=False)
    whole = frame(9, 10, 10, surfaces=True), frame(17, 18, 30, surfaces=True)
    return [
        *compare("Geometry of 40,000 members in 30 storeys", *lines),
        *compare("Geometry of 40,000 members with walls and meshed slabs", *whole),
    ]
