"""Refreshing a schedule in which every span has changed, beside openpyxl loading and saving it.

The workbook is the one that `assess` writes, with all its sheets, and no two members are alike.
A refresh is timed from reading the file to replacing it, in processor time. Large workbooks store
each formula once for its column, which slows openpyxl, so one with every formula written out is
timed too. For growth each size runs in a new process, whose peak memory includes the engine's.
"""

import multiprocessing
import re
import shutil
import sys
import tempfile
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
import openpyxl
import pandas as pd

from benchmarks.harness import Result, seconds
from structrisk_xl.reading import table_from_frame
from structrisk_xl.refresh.workbook import Options, refresh_workbook
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets import bulk
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.workbook import write_schedule

MEMBERS = 10_000
_SPAN = re.compile(rb'(<c r="G\d+" s="\d+"><v>)([^<]+)')


def run() -> list[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with mock.patch.object(bulk, "SHARED_ABOVE", MEMBERS):
            path = stale_schedule(folder, MEMBERS, Functions.EMBEDDED)
        results = [_beside_openpyxl(path, "embedded, formulas written out")]
        for functions in (Functions.EMBEDDED, Functions.ADDIN):
            path = stale_schedule(folder, MEMBERS, functions)
            results.append(_beside_openpyxl(path, functions))
            results += _growth(path, stale_schedule(folder, 10 * MEMBERS, functions), functions)
    return results


def _beside_openpyxl(path: Path, form: str) -> Result:
    ours = seconds(lambda: refresh_a_copy(path), 2)
    peer = seconds(lambda: openpyxl.load_workbook(path).save(path.with_name("saved.xlsx")), 2)
    name = f"refresh, {MEMBERS:,} members, {form} / openpyxl loading and saving"
    return Result(name, ours, peer, "s", limit=1)


def _growth(tenth: Path, whole: Path, form: str) -> list[Result]:
    small, large = in_a_new_process(tenth), in_a_new_process(whole)
    name = f"refresh, {form}, {10 * MEMBERS:,} / {MEMBERS:,} members"
    results = [Result(f"{name}: time", large[0], small[0], "s", limit=12)]
    if small[1]:
        results.append(Result(f"{name}: memory", large[1], small[1], "MB", limit=12))
    return results


def stale_schedule(folder: Path, count: int, functions: Functions) -> Path:
    rng = np.random.default_rng(4)
    members = {
        "Member": [f"M{number}" for number in range(count)],
        "Level": rng.integers(1, 20, count),
        "Type": rng.choice(["beam", "roof beam", "column"], count),
        "Position": rng.choice(["interior", "perimeter", "corner"], count),
        "L": rng.uniform(3, 12, count),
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
                data = _SPAN.sub(lambda span: span[1] + b"%r" % (float(span[2]) * 1.1), data)
            new.writestr(name, data)
    return stale


def refresh_a_copy(path: Path) -> None:
    outcome = refresh_workbook(shutil.copyfile(path, path.with_name("copy.xlsx")), Options())
    if outcome.status != "refreshed" or len(outcome.changes) < 5 * MEMBERS:
        raise RuntimeError(f"The refresh did not do its work: {outcome.status} {outcome.error}")


def in_a_new_process(path: Path) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_time_and_memory, path).result()


def _time_and_memory(path: Path) -> tuple[float, float]:
    """The memory is what the refresh adds to the peak. Only Linux tells it so simply."""
    before = _peak_megabytes()
    return seconds(lambda: refresh_a_copy(path), 1), _peak_megabytes() - before


def _peak_megabytes() -> float:
    if sys.platform != "linux":
        return 0
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
