"""Finding Acol from a frame's geometry: its growth with size, and its share of a whole run."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import Result, seconds
from structrisk_xl.frame import analyse_frame
from structrisk_xl.reading.table import Table
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets.schedule.workbook import write_schedule
from tests.support.frames import block, table_of, turned


def frame(across: int, along: int, storeys: int) -> Table:
    """A rotated grid of unequal bays, with its rows in no order."""
    random = np.random.default_rng(1)
    xs, ys = (np.cumsum(random.uniform(4, 8, bays + 1)) for bays in (across, along))
    members = turned(block(xs, ys, 3.2 * np.arange(storeys + 1)), 20)
    shuffled = [members[row] for row in random.permutation(len(members))]
    return table_of(shuffled, settings={"Use": "office"})


def run() -> list[Result]:
    small, large = frame(11, 11, 10), frame(20, 21, 30)
    sizes = [len(table.row_numbers) for table in (small, large)]
    # Scaled to exactly ten times the members.
    tenth = seconds(lambda: analyse_frame(small), 5) * sizes[1] / sizes[0] / 10
    geometry = seconds(lambda: analyse_frame(large), 5)
    assessment = assess_table(large)
    with tempfile.TemporaryDirectory() as folder:
        writing = seconds(lambda: write_schedule(assessment, Path(folder) / "frame.xlsx"), 2)
    name = "Geometry of 40,000 members in 30 storeys"
    return [
        Result(f"{name} / of 4,000 in 10 storeys", geometry, tenth, "s", limit=12),
        Result(f"{name} / writing their workbook", geometry, writing, "s", limit=1),
    ]
