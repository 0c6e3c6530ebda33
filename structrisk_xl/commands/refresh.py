"""`structrisk refresh`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from structrisk_xl.commands import options
from structrisk_xl.commands.console import NOTHING_DONE, SOME_FAILED, say

if TYPE_CHECKING:
    from structrisk_xl.refresh.outcome import Outcome


def refresh(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Workbooks, or folders to search.", readable=False),
    ],
    check: Annotated[
        bool, typer.Option("--check", help="Only report. Exit code 1 means that some are stale.")
    ] = False,
    everything: Annotated[
        bool,
        typer.Option(
            "--all",
            help="Recalculate every formula, even those that Excel or LibreOffice calculated. For "
            "a file whose inputs a script has edited.",
        ),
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
            "--upgrade", help="Bring the format, functions and constants up to this release."
        ),
    ] = False,
    functions: Annotated[
        str | None,
        typer.Option(
            metavar="embedded|addin|plain",
            help="Convert our workbooks to another form of formulas, keeping your entries.",
        ),
    ] = None,
    sources: Annotated[
        bool,
        typer.Option("--sources", help="Read each schedule's own source files again."),
    ] = False,
    schedule: Annotated[
        list[Path] | None,
        typer.Option(
            "--from",
            metavar="SCHEDULE",
            help="Bring a new revision into one workbook from structrisk assess. Give it once for "
            "each file. The workbook's own options are used, unless you give others below.",
        ),
    ] = None,
    settings: options.SettingsOption = None,
    columns: options.ColumnsOption = None,
    units: options.UnitsOption = None,
    sheet: options.SheetOption = None,
    up: options.UpOption = None,
    levels: options.LevelsOption = None,
    occupied_roof: options.OccupiedRoofOption = False,
    variables: options.VariablesOption = None,
    criteria: options.CriteriaOption = None,
    method: options.MethodOption = None,
    sections: options.SectionsOption = None,
    rooms: options.RoomsOption = None,
    draw: options.DrawOption = None,
) -> None:
    """Recalculate workbooks in place, without Excel, and say what moved."""
    from structrisk_xl.refresh import run, summary

    try:
        outcomes = run.refresh(
            paths,
            check=check,
            all=everything,
            report=report,
            jobs=jobs,
            relink=relink,
            upgrade=upgrade,
            functions=functions,
            sources=sources,
            schedule=schedule,
            settings=options.pairs("--set", settings),
            columns=options.pairs("--column", columns),
            units=units,
            sheet=sheet,
            up=up,
            levels=levels,
            occupied_roof=occupied_roof,
            variables=variables,
            criteria=criteria,
            method=method,
            sections=sections,
            rooms=rooms,
            draw=draw,
            on_outcome=_print,
        )
    except run.ReportNotWritten as error:
        say(f"{summary.total(error.outcomes)}\nError: {error}")
        raise typer.Exit(SOME_FAILED) from None
    say(summary.total(outcomes))
    if report:
        say(f"Wrote {report}")
    if all(outcome.error for outcome in outcomes):
        raise typer.Exit(NOTHING_DONE)
    if any(outcome.needs_attention for outcome in outcomes):
        raise typer.Exit(SOME_FAILED)


def _print(outcome: "Outcome") -> None:
    from structrisk_xl.refresh import summary

    if outcome.error:
        say(f"Error: {outcome.path} {outcome.error}.")
    else:
        print(*summary.lines(outcome), sep="\n", flush=True)
