"""Refresh beside Excel, on a folder of workbooks that Excel saved. No file is changed.

    python -m benchmarks.corpus FOLDER_OR_FILE... [--list]

Each formula is equal (its saved value stands), kept (and reported) or different. There are three
runs: a plain refresh; --all; and a plain refresh after each typed number has been made to depend
on one of our functions, as =5+0*NCOL(300,10). --list names what is different, and why
cells are kept.
"""

import sys
import time
from collections import Counter
from pathlib import Path

from structrisk_xl.errors import InputError
from structrisk_xl.refresh.batch import find_workbooks
from structrisk_xl.refresh.recalculate import recalculate
from structrisk_xl.xlsx.addresses import address
from structrisk_xl.xlsx.book import Book, read_book
from structrisk_xl.xlsx.package import read_package
from structrisk_xl.xlsx.sheet import Run

RUNS = ("plain", "--all", "inputs depend on NCOL")


def main(arguments: list[str]) -> None:
    totals = {name: Counter[str]() for name in RUNS}
    reasons, slowest = Counter[str](), (0.0, "")
    paths = find_workbooks([Path(each) for each in arguments if each != "--list"])
    for path in paths:
        try:
            book = read_book(read_package(path.read_bytes()))
        except InputError as error:
            print(f"{path.name} {error}")
            continue
        runs = [run for sheet in book.sheets.values() for run in sheet.runs]
        formulas = [(run, row) for run in runs for row in range(run.top, run.bottom + 1)]
        for name in RUNS:
            if name == RUNS[2]:
                _make_inputs_ours(book)
            start = time.process_time()
            result = recalculate(book, everything=name == "--all")
            slowest = max(slowest, (time.process_time() - start, f"{path.name}, {name}"))
            kept = {(sheet, cell): why for sheet, area, why in result.kept for cell in area.cells()}
            for run, row in formulas:
                sheet, values = run.sheet, result.values[run.sheet]
                cells = run.extent.cells() if run.extent else [(row, run.column)]
                moved = [cell for cell in cells if cell in values]
                why = kept.get((sheet, (row, run.column)))
                different = moved or (row, run.column) in result.extents[sheet]
                totals[name]["different" if different else "kept" if why else "equal"] += 1
                if why and name == "--all":
                    reasons["depends on a kept cell" if "!" in why else why[:60]] += 1
                if different and "--list" in arguments:
                    cell = moved[0] if moved else (row, run.column)
                    print(
                        f"{name}: {path.name} {sheet.name}!{address(*cell)} "
                        f"={run.text_at(row)[:200]}: "
                        f"{sheet.value(*cell)!r} -> {values.get(cell)!r}"
                    )
    if "--list" in arguments:
        print(*(f"kept: {count:,} {why}" for why, count in reasons.most_common(60)), sep="\n")
    print(f"{len(paths)} workbooks. The slowest took {slowest[0]:.1f} s: {slowest[1]}")
    for name, counts in totals.items():
        print(f"{name}:", ", ".join(f"{counts[k]:,} {k}" for k in ("equal", "kept", "different")))


def _make_inputs_ours(book: Book) -> None:
    for sheet in book.sheets.values():
        taken = {cell for run in sheet.runs for cell in run.area.cells()}
        sheet.runs += [
            Run(sheet, column, row, row, f"{value!r}+0*NCOL(300,10)")
            for column, cells in sheet.values.items()
            for row, value in cells.items()
            if type(value) is float and (row, column) not in taken
        ]


if __name__ == "__main__":
    main(sys.argv[1:])
