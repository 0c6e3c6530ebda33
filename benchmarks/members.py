"""Achieved β and highest utilisations for a schedule, against writing its workbook.

XlsxWriter writes only the inputs and these results, as values.
"""

import io

import numpy as np
import pandas as pd
import xlsxwriter

from benchmarks.harness import Result, seconds
from structrisk_xl.models.targets import target_beta
from structrisk_xl.reading import table_from_frame
from structrisk_xl.schedule.utilisation import check_members

MEMBERS = 40_000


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
    table, m = table_from_frame(frame), np.full(MEMBERS, share_in_use)
    target = target_beta(frame["Acol"].to_numpy(), 2, m)

    def results() -> list[np.ndarray]:
        checks = check_members(table, target, m)
        assert checks is not None and not np.isnan(checks.beta + checks.governing).any()
        passes = (checks.beta >= target) & (checks.beta_standing >= 4.7)
        passes &= frame["Utilisation"].to_numpy() <= checks.code_limit
        verdict = np.where(passes, "pass", "fail")
        return [
            target,
            checks.beta,
            checks.beta_standing,
            checks.highest,
            checks.governing,
            verdict,
        ]

    columns = [each.tolist() for each in (*(frame[name] for name in frame), *results())]
    return Result(
        f"Verdicts and highest utilisations, {MEMBERS:,} members in {name} use / XlsxWriter",
        seconds(results),
        seconds(lambda: _write(columns), repeats=2),
        "s",
        limit=1,
    )


def run() -> list[Result]:
    frame = _schedule()
    return [_case("permanent", frame, 1.0), _case("temporary", frame, 0.1)]
