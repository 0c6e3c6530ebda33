"""Achieved β and highest utilisations for a schedule, against writing its workbook.

XlsxWriter writes only the inputs and these results, as values.
"""

import io

import numpy as np
import pandas as pd
import xlsxwriter

from benchmarks.harness import Result, seconds
from structrisk_xl.reading import table_from_frame
from structrisk_xl.schedule.assessment import assess_table

MEMBERS = 40_000
_WRITTEN = (
    "beta_t",
    "beta_member",
    "beta_standing",
    "utilisation_max",
    "utilisation_limit",
    "verdict",
)


def _schedule() -> pd.DataFrame:
    """The hardest case: no two members alike."""
    random = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "Member": [f"M{number}" for number in range(MEMBERS)],
            "Acol": random.uniform(20, 3000, MEMBERS),
            "CC": "CC2",
            "Material": random.choice(["steel", "concrete", "composite", "glulam"], MEMBERS),
            "Mode": random.choice(["bending", "shear", "compression"], MEMBERS),
            "Utilisation": random.uniform(0.3, 1.1, MEMBERS),
            "Variable share": random.uniform(0.05, 0.9, MEMBERS),
            "Action": random.choice(["imposed", "snow", "wind"], MEMBERS),
        }
    )


def _write(columns: list[list[object]]) -> None:
    with xlsxwriter.Workbook(io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for place, column in enumerate(columns):
            sheet.write_column(0, place, column)


def _case(name: str, frame: pd.DataFrame, share_in_use: float) -> Result:
    table = table_from_frame(frame.assign(m=share_in_use))

    def results() -> list[np.ndarray]:
        found = assess_table(table, method="notional").results
        assert not np.isnan(found["beta_member"] + found["utilisation_limit"]).any()
        return [found[key] for key in _WRITTEN]

    columns = [each.tolist() for each in (*(frame[name] for name in frame), *results())]
    return Result(
        f"Notional verdicts and limits, {MEMBERS:,} members in {name} use / XlsxWriter",
        seconds(results),
        seconds(lambda: _write(columns), repeats=2),
        "s",
        limit=1,
    )


def run() -> list[Result]:
    frame = _schedule()
    return [_case("permanent", frame, 1.0), _case("temporary", frame, 0.1)]
