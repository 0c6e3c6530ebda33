"""Reading members and their design results from two invented CSV files, and joining them.

The results have the columns of a steel design summary in ETABS, with ten rows to a member. pandas
reads both files, takes each member's highest ratios and merges them, and checks nothing.
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Result, growth, seconds
from structrisk_xl.reading import read_schedule

ROWS_TO_A_MEMBER = 10


def write_export(folder: Path, members: int) -> list[Path]:
    rng = np.random.default_rng(1)
    listing = pd.DataFrame(
        {
            "UniqueName": np.arange(members) + 1,
            "Story": [f"Story{number}" for number in rng.integers(1, 40, members)],
            "Type": rng.choice(["beam", "roof beam"], members),
            "Span (m)": rng.uniform(3, 12, members).round(3),
            "Use": rng.choice(["office", "residential"], members),
        }
    )
    rows = members * ROWS_TO_A_MEMBER
    combinations = [f"ULS{number}" for number in range(30)]
    results = listing[["Story", "UniqueName"]].iloc[rng.permutation(rows) % members]
    results = results.assign(
        **{
            "Design Section": [f"IPE{200 + 20 * (name % 20)}" for name in results["UniqueName"]],
            "Status": rng.choice(["No Message", "Overstressed"], rows, p=[0.999, 0.001]),
            "PMM Combo": rng.choice(combinations, rows),
            "PMM Ratio": rng.uniform(0.1, 1, rows).round(3),
            "V Major Combo": rng.choice(combinations, rows),
            "V Major Ratio": rng.uniform(0, 0.6, rows).round(3),
        }
    )
    paths = [folder / f"{name} {members}.csv" for name in ("members", "steel design summary")]
    for table, path in zip((listing, results), paths, strict=True):
        table.to_csv(path, index=False)
    return paths


def _with_pandas(paths: list[Path]) -> pd.DataFrame:
    members, results = map(pd.read_csv, paths)
    worst = results.groupby("UniqueName")[["PMM Ratio", "V Major Ratio"]].max()
    return members.merge(worst, on="UniqueName", how="left")


def run() -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        tenth, whole = (write_export(Path(folder), size) for size in (4_000, 40_000))
        ours, peer = partial(read_schedule, whole), partial(_with_pandas, whole)
        np.testing.assert_allclose(ours().fields["Utilisation"].numbers(), peer()["PMM Ratio"])
        name = "Joining 400,000 result rows to 40,000 members"
        return [
            Result(f"{name} / pandas", seconds(ours, 5), seconds(peer, 5), "s", limit=3),
            *growth(f"{name} / a tenth of each", ours, partial(read_schedule, tenth)),
        ]
