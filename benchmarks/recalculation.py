"""Recalculating a schedule in IronCalc, beside the workbook that release 1.0.0 wrote for it.

That release is taken from the repository's history. Each workbook is timed whole, with all its
sheets, and the forms take turns so that a busy machine slows them alike. Release 1.0.0 saved the
results for a utilisation as values, so with utilisations today's workbook works out more.
"""

import io
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import ironcalc
import numpy as np
import pandas as pd

import structrisk_xl
from benchmarks.harness import Result, seconds

MEMBERS = 1_000
FORMAT_1_COMMIT = "d0b1909"
HIGHEST_RATIO = {"embedded": 1 / 3, "plain": 1 / 6}
_ROOT = Path(__file__).resolve().parents[1]


def run() -> list[Result]:
    results = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _unpack_release(folder)
        for label, members in _schedules().items():
            members.to_csv(source := folder / "members.csv", index=False)
            paths = {form: folder / f"{form}.xlsx" for form in ("released", *HIGHEST_RATIO)}
            command = [sys.executable, "-m", "structrisk_xl", "assess", source]
            subprocess.run(
                [*command, "-o", paths["released"]], cwd=folder, capture_output=True, check=True
            )
            for form in HIGHEST_RATIO:
                structrisk_xl.assess(source, output=paths[form], functions=form)
            times = dict.fromkeys(paths, np.inf)
            for form in [*paths] * 3:
                model = ironcalc.load_from_xlsx(str(paths[form]), "en", "UTC", "en")
                times[form] = min(times[form], seconds(model.evaluate, 1))
            results += [
                Result(
                    f"Recalculating {MEMBERS:,} members, {label}: {form} / format 1",
                    times[form],
                    times["released"],
                    "s",
                    limit,
                )
                for form, limit in HIGHEST_RATIO.items()
            ]
    return results


def _unpack_release(folder: Path) -> None:
    command = ["git", "archive", FORMAT_1_COMMIT, "structrisk_xl"]
    done = subprocess.run(command, cwd=_ROOT, capture_output=True)
    if done.returncode:
        sys.exit("This benchmark needs the project's whole history: git fetch --unshallow")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")


def _schedules() -> dict[str, pd.DataFrame]:
    """An invented office, in which no two members are alike."""
    random = np.random.default_rng(1)
    is_column = random.random(MEMBERS) < 0.4
    members = pd.DataFrame(
        {
            "Member": [f"M{number}" for number in range(MEMBERS)],
            "Type": np.where(is_column, "column", "beam"),
            "Position": random.choice(["interior", "perimeter", "corner"], MEMBERS),
            "L": random.uniform(5, 9, MEMBERS).round(2),
            "B": random.uniform(4, 7, MEMBERS).round(2),
            "Storeys": np.where(is_column, random.integers(1, 7, MEMBERS), np.nan),
            "Use": "office",
        }
    )
    checked = members.assign(
        Material="concrete",
        Mode=np.where(is_column, "compression", "bending"),
        Utilisation=random.uniform(0.5, 1, MEMBERS).round(2),
        **{"Variable share": 0.3},
    )
    return {"targets only": members, "with utilisations": checked}
