"""The whole `assess` command, from an invented CSV schedule of random spans.

pandas reads the same input and writes our finished result. XlsxWriter writes the cells of the
Members sheet, with their formulas and values already worked out, and no formats or other sheets.
"""

import io
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from benchmarks.harness import Result, growth, seconds, seconds_as_programs
from structrisk_xl.api import run_job
from structrisk_xl.reading import read_schedule
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.schedule.job import Job
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.bulk import ROW
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.members import Members

_PANDAS = """
import sys, pandas as pd
pd.read_csv(sys.argv[1])
pd.read_pickle(sys.argv[2]).to_csv(sys.argv[3], index=False)
"""


def write_schedule(path: Path, members: int) -> Path:
    rng = np.random.default_rng(1)
    columns = {
        "Member": [f"M{number}" for number in range(members)],
        "Level": rng.integers(1, 30, members),
        "Type": rng.choice(["beam", "roof beam", "column"], members),
        "L (m)": rng.uniform(3, 12, members).round(3),
        "B (m)": rng.uniform(3, 8, members).round(2),
        "Storeys": rng.integers(1, 20, members),
        "Use": rng.choice(["office", "residential"], members),
        "Moment (kNm)": rng.uniform(0, 500, members).round(1),
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def _assess(source: Path, ending: str) -> None:
    run_job(Job((source,)), [source.with_name(f"result{ending}")])


def _to_csv(source: Path) -> Result:
    written, kept = source.with_name("result.csv"), source.with_name("result.pickle")
    _assess(source, ".csv")
    pd.read_csv(written).to_pickle(kept)
    ours, peer = seconds_as_programs(
        ("-m", "structrisk_xl", "assess", source, "-o", written),
        ("-c", _PANDAS, source, kept, source.with_name("peer.csv")),
    )
    name = "CSV to CSV, 100,000 members, with start-up / pandas reading and writing"
    return Result(name, ours, peer, "s", limit=0.8)


def _to_workbook(source: Path) -> Result:
    book = Book(io.BytesIO(), "schedule", Functions.EMBEDDED)
    members = Members(book, assess_table(read_schedule(source)))
    cells = [
        (row, place, column.formula.replace(ROW, str(row + 1)), value)
        for place, column in enumerate(members.bulk_columns())
        for row, value in zip(members.rows, column.values, strict=True)
        if value is not None
    ]

    def peer() -> None:
        with xlsxwriter.Workbook(source.with_name("peer.xlsx")) as workbook:
            sheet = workbook.add_worksheet()
            for row, place, formula, value in cells:
                if formula:
                    sheet.write_formula(row, place, formula, None, value)
                else:
                    sheet.write(row, place, value)

    name = "Live workbook, 4,000 members / XlsxWriter writing the same cells"
    ours = seconds(partial(_assess, source, ".xlsx"), 2)
    return Result(name, ours, seconds(peer, 1), "s", limit=1)


def run() -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        few, some, many, most = (
            write_schedule(Path(folder) / f"{size}.csv", size)
            for size in (4_000, 40_000, 100_000, 1_000_000)
        )
        return [
            _to_csv(many),
            _to_workbook(few),
            *growth(
                "1,000,000 members to CSV / 100,000",
                *(partial(_assess, source, ".csv") for source in (most, many)),
            ),
            *growth(
                "40,000 members to a live workbook / 4,000",
                *(partial(_assess, source, ".xlsx") for source in (some, few)),
            ),
        ]
