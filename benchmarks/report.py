"""The report and the viewer, against the workbook of the same members."""

import tempfile
from dataclasses import replace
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


def against_workbook(name: str, table: Table, write, limit: float | None) -> Result:
    assessment = assess_table(table)
    with tempfile.TemporaryDirectory() as folder:
        workbook = seconds(lambda: write_schedule(assessment, Path(folder) / "job.xlsx"), 2)
    ours = seconds(lambda: write(Case(assessment)), 2)
    return Result(f"{name} / their workbook", ours, workbook, "s", limit)


def run() -> list[Result]:
    table = designed(frame(11, 11, 10, surfaces=False))
    return [
        against_workbook("Report on a frame of 4,000 members", table, pdf_of, 3),
        against_workbook(
            "Report on a schedule of 4,000 members", without_coordinates(table), pdf_of, 3
        ),
        against_workbook("Viewer of 4,000 members", table, viewer_of, None),
    ]
