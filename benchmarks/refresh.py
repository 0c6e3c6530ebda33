"""Refreshing a schedule in which every span has changed, beside openpyxl loading and saving it.

The workbook is the one that `assess` writes, with all its sheets, and no two members are alike.
The command runs in a new process, and is timed in processor time from start-up to exit.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from benchmarks.harness import Result, seconds
from structrisk_xl.reading import table_from_frame
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.workbook import write_schedule

MEMBERS = 10_000
MEMORY_GOAL = 1_500
_SPAN = 5.0
"""Every span is this and a fraction, which no other input is."""
_SPANS = re.compile(rb'(s="\d+"><v>)(5\.\d{9,})')
# Only Linux tells a process's own peak so simply.
_MEASURED = """
import atexit, pathlib, sys, time
def tell():
    status = pathlib.Path("/proc/self/status")
    peak = status.read_text().partition("VmHWM:")[2].split()[0] if status.exists() else 0
    print(time.process_time(), peak, file=sys.stderr)
atexit.register(tell)
from structrisk_xl.cli import main
main()
"""


def run() -> list[Result]:
    results = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for functions in (Functions.ADDIN, Functions.EMBEDDED):
            path = stale_schedule(folder, MEMBERS, functions)
            small = min(refreshed(path) for _ in range(3))
            peer = seconds(lambda: openpyxl.load_workbook(path).save(folder / "saved.xlsx"), 1)  # noqa: B023
            title = f"refresh, {MEMBERS:,} members, {functions} / openpyxl loading and saving"
            results.append(Result(title, small[0], peer, "s", limit=0.15))
        large = refreshed(stale_schedule(folder, 10 * MEMBERS, Functions.EMBEDDED))
    title = f"refresh, {10 * MEMBERS:,} members"
    results.append(Result(f"{title} / {MEMBERS:,}: time", large[0], small[0], "s", limit=12))
    if large[1]:
        results.append(Result(f"{title}: peak memory / goal", large[1], MEMORY_GOAL, "MB", limit=1))
    return results


def stale_schedule(folder: Path, count: int, functions: Functions) -> Path:
    rng = np.random.default_rng(4)
    members = {
        "Member": [f"M{number}" for number in range(count)],
        "Level": rng.integers(1, 20, count),
        "Type": rng.choice(["beam", "roof beam", "column"], count),
        "Position": rng.choice(["interior", "perimeter", "corner"], count),
        "L": _SPAN + rng.random(count),
        "B": rng.uniform(3, 8, count).round(2),
        "Storeys": rng.integers(1, 12, count),
        "Use": rng.choice(["office", "residential", "congregation"], count),
        "Beta": rng.uniform(4.5, 6, count).round(2),
    }
    fresh, stale = folder / "fresh.xlsx", folder / f"{functions}-{count}.xlsx"
    write_schedule(assess_table(table_from_frame(pd.DataFrame(members))), fresh, functions)
    with zipfile.ZipFile(fresh) as old, zipfile.ZipFile(stale, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "xl/worksheets/sheet2.xml":
                data = _SPANS.sub(lambda span: span[1] + b"%r" % (float(span[2]) * 1.5), data)
            new.writestr(name, data, compresslevel=1)
    return stale


def refreshed(path: Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of the command, on a copy."""
    copy = shutil.copyfile(path, path.with_name("copy.xlsx"))
    command = [sys.executable, "-c", _MEASURED, "refresh", str(copy)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    changed = re.search(r"refreshed; ([\d,]+) values changed", done.stdout)
    if not changed or int(changed[1].replace(",", "")) < 4 * MEMBERS:
        raise RuntimeError(f"The refresh did not do its work: {done.stdout[:300]} {done.stderr}")
    time, kilobytes = done.stderr.split()[-2:]
    return float(time), float(kilobytes) / 1024
