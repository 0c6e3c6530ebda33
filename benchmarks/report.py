"""The report and the viewer, against the workbook of the same members."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.frame import frame
from benchmarks.harness import Result, seconds
from structrisk_xl.reading.table import Field, Table
from structrisk_xl.report.case import Case
from structrisk_xl.report.pdf import pdf_of
from structrisk_xl.report.viewer import viewer_of
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets.schedule.workbook import write_schedule


def designed(table: Table) -> Table:
    """With utilisations from 0.4 to 1.02, so that about one member in twenty fails."""
    ratios = np.arange(40, 103) / 100
    codes = np.random.default_rng(1).integers(len(ratios), size=len(table.row_numbers))
    used = Field("Utilisation", codes, ratios.tolist())
    return replace(table, fields=table.fields | {"Utilisation": used})


def without_coordinates(table: Table) -> Table:
    """The same members as a plain schedule, whose workbook has no drawings to write."""
    areas = assess_table(table).results["acol_m2"]
    fields = {name: table.fields[name] for name in ("Member", "Use", "Utilisation")}
    return replace(
        table, fields=fields | {"Acol": Field("Acol", np.arange(len(areas)), areas.tolist())}
    )


def timed(what: str, with_frame: bool) -> float:
    table = designed(frame(11, 11, 10, surfaces=False))
    assessment = assess_table(table if with_frame else without_coordinates(table))
    with tempfile.TemporaryDirectory() as folder:
        work = {
            "Workbook": lambda: write_schedule(assessment, Path(folder) / "job.xlsx"),
            "Report": lambda: pdf_of(Case(assessment)),
            "Viewer": lambda: viewer_of(Case(assessment)),
        }
        return seconds(work[what], 1)


def run() -> list[Result]:
    """Each is timed in a new process, since Typst remembers what it has set before."""
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        cold = cache(lambda *given: pool.submit(timed, *given).result())
        return [
            Result(
                f"{what} of 4,000 members in a {'frame' if with_frame else 'schedule'} / workbook",
                cold(what, with_frame),
                cold("Workbook", with_frame),
                "s",
                limit,
            )
            for what, with_frame, limit in (
                ("Report", True, 3),
                ("Report", False, 3),
                ("Viewer", True, None),
            )
        ]
