"""`structrisk refresh`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from structrisk_xl.commands.console import NOTHING_DONE, SOME_FAILED, progress, say
from structrisk_xl.commands.options import (
    ColumnsOption,
    DrawOption,
    LevelsOption,
    OccupiedRoofOption,
    SettingsOption,
    SheetOption,
    UnitsOption,
    pairs,
)
from structrisk_xl.errors import InputError
from structrisk_xl.files import refuse_overwriting


def refresh(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Workbooks, or folders to search.", readable=False),
    ],
    check: Annotated[
        bool, typer.Option("--check", help="Only report. Exit code 1 means that some are stale.")
    ] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.xlsx", help="Write all that moved to a workbook.")
    ] = None,
    jobs: Annotated[int, typer.Option(min=1, help="How many files to work on at once.")] = 1,
    relink: Annotated[
        bool, typer.Option("--relink", help="Take another person's add-in path out of formulas.")
    ] = False,
    upgrade: Annotated[
        bool,
        typer.Option(
            "--upgrade", help="Replace embedded functions and constants by this release's."
        ),
    ] = False,
    schedule: Annotated[
        Path | None,
        typer.Option(
            "--from",
            metavar="SCHEDULE",
            help="Bring a new revision of the schedule into one workbook from structrisk assess. "
            "The options below say how to read it.",
        ),
    ] = None,
    settings: SettingsOption = None,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
    sheet: SheetOption = None,
    levels: LevelsOption = None,
    occupied_roof: OccupiedRoofOption = False,
    draw: DrawOption = None,
) -> None:
    """Recalculate workbooks in place, without Excel, and say what moved."""
    from structrisk_xl.refresh import summary
    from structrisk_xl.refresh.batch import find_workbooks, refresh_all
    from structrisk_xl.refresh.report import refuse_unless_report, write_report
    from structrisk_xl.refresh.workbook import Options

    files = find_workbooks(paths)
    if report:
        refuse_unless_report(report)
        files = [file for file in files if os.path.realpath(file) != os.path.realpath(report)]
    if not files:
        raise InputError(f"There is no .xlsx or .xlsm workbook in {', '.join(map(str, paths))}")
    revision = None
    if schedule:
        from structrisk_xl.reading import read_levels, read_schedule
        from structrisk_xl.refresh.revision.entries import Schedule

        if len(files) > 1:
            raise InputError(f"--from revises one workbook, not {len(files):,}. Name that one")
        refuse_overwriting(files[0], schedule)
        named, filled = pairs("--column", columns), pairs("--set", settings)
        table = read_schedule(schedule, sheet=sheet, columns=named, units=units, settings=filled)
        uses = read_levels(levels, units=units) if levels else None
        revision = Schedule(table, uses, occupied_roof, tuple(draw or ()))
    elif any((settings, columns, units, sheet, levels, occupied_roof, draw)):
        raise InputError("The options for reading a schedule need --from SCHEDULE")
    options = Options(check, relink, upgrade, revision)
    finished = {}
    with progress(len(files)) as step:
        step(f"0 of {len(files):,}")
        for outcome in refresh_all(files, options, jobs):
            finished[outcome.path] = outcome
            step(f"{len(finished):,} of {len(files):,}")
    outcomes = [finished[file] for file in files]
    for outcome in outcomes:
        if outcome.error:
            say(f"Error: {outcome.path} {outcome.error}.")
        else:
            print(*summary.lines(outcome), sep="\n")
    say(summary.total(outcomes))
    if report:
        try:
            write_report(report, outcomes, check=check)
        except InputError as error:
            say(f"Error: {error}")
            raise typer.Exit(SOME_FAILED) from None
        say(f"Wrote {report}")
    if all(outcome.error for outcome in outcomes):
        raise typer.Exit(NOTHING_DONE)
    if any(outcome.needs_attention for outcome in outcomes):
        raise typer.Exit(SOME_FAILED)
