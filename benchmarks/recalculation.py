"""Recalculating in IronCalc, beside the workbooks that release 1.0.0 writes.

That release is taken from the repository's history. First come the functions alone: the six calls
that a row of its schedule makes. Then come whole schedules, with all their sheets; today's has
three times the formulas in a row, since it also works out the verdict.
"""

import io
import math
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from pathlib import Path

import ironcalc
import numpy as np
import pandas as pd

from benchmarks.harness import Result, seconds

MEMBERS = 1_000
FORMAT_1_COMMIT = "d0b1909"
HIGHEST_RATIO = {"embedded": 1 / 3, "plain": 1 / 6}
_ONLY_THAT_RELEASE_NEEDS = "formualizer>=0.13,<0.14"
_ROOT = Path(__file__).resolve().parents[1]
_WRITE_CALLS = """
import sys
from pathlib import Path
from structrisk_xl.sheets.book import writing
from structrisk_xl.sheets.live import Live

with writing(Path(sys.argv[1]), "benchmark", sys.argv[2]) as book:
    page = book.page("Calls", "Calls")
    for row in range(5, 5 + int(sys.argv[3])):
        given = (5 + row / 1000, "interior", 6, 20, "CC2", None, None)
        L, place, B, Ocu, CC, m, basis = (page.write(row, n, x) for n, x in enumerate(given))
        A = page.write(row, 7, Live(f"ACOL_BEAM({L},{place},{B})", 0))
        target = f"{A},{CC},{m},{basis}"
        calls = (f"NCOL({A},{Ocu})", f"PF_T({target})", f"BETA_T({target})")
        for n, call in enumerate((*calls, f"BETA_CODE({CC})", f"PFT_EX({A},{basis})"), 8):
            page.write(row, n, Live(call, 0))
"""


def run() -> list[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _unpack_release(folder)
        results = _compare(
            f"the calls of {MEMBERS:,} members",
            folder,
            lambda path, form: ["-c", _WRITE_CALLS, path, form, str(MEMBERS)],
        )
        source = folder / "members.csv"
        assess = ["-m", "structrisk_xl", "assess", source]
        for label, members in _schedules().items():
            members.to_csv(source, index=False)
            results += _compare(
                f"a schedule of {MEMBERS:,} members, {label}",
                folder,
                lambda path, form: [*assess, "-o", path, "--functions", form],
            )
    return results


def _compare(label: str, release: Path, arguments: Callable[[Path, str], list]) -> list[Result]:
    """`arguments` make a Python write the workbook. It imports the release of its own folder."""
    forms = {"released": (release, "embedded")} | {form: (_ROOT, form) for form in HIGHEST_RATIO}
    for name, (folder, form) in forms.items():
        command = [sys.executable, *arguments(release / f"{name}.xlsx", form)]
        subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=True
        )
    times = dict.fromkeys(forms, math.inf)
    # The forms take turns, so that a busy machine slows them alike.
    for name in [*forms] * 4:
        model = ironcalc.load_from_xlsx(str(release / f"{name}.xlsx"), "en", "UTC", "en")
        times[name] = min(times[name], seconds(model.evaluate, 1))
    return [
        Result(
            f"Recalculating {label}: {form} / format 1", times[form], times["released"], "s", limit
        )
        for form, limit in HIGHEST_RATIO.items()
    ]


def _unpack_release(folder: Path) -> None:
    command = ["git", "archive", FORMAT_1_COMMIT, "structrisk_xl"]
    done = subprocess.run(command, cwd=_ROOT, capture_output=True)
    if done.returncode:
        sys.exit("This benchmark needs the project's whole history: git fetch --unshallow")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", folder]
    subprocess.run([*install, _ONLY_THAT_RELEASE_NEEDS], capture_output=True, check=True)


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
