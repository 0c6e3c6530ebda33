"""structrisk assess"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from structrisk_xl import api
from structrisk_xl.commands import options
from structrisk_xl.commands.console import SOME_FAILED, progress, say
from structrisk_xl.commands.questions import ask_on_terminal, has_terminal, run_with_answers
from structrisk_xl.commands.report import (
    LogoOption,
    MembersOption,
    OpenOption,
    TitleOption,
    report_options,
)
from structrisk_xl.errors import InputError
from structrisk_xl.files import open_file
from structrisk_xl.schedule.job import Job, Reader
from structrisk_xl.sheets.modes import Functions

if TYPE_CHECKING:
    from structrisk_xl.schedule.assessment import Assessment


def assess(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="A schedule, an export or a model file, with any files of nodes or design "
            "results, in any order.",
        ),
    ],
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            help="A workbook (.xlsx), a report (.pdf), a model viewer (.html), .csv or .json, or - "
            "to print CSV. May be repeated. Default: FILE-targets.xlsx, in the current folder.",
        ),
    ] = None,
    functions: options.FunctionsOption = Functions.EMBEDDED,
    settings: options.SettingsOption = None,
    columns: options.ColumnsOption = None,
    units: options.UnitsOption = None,
    sheet: options.SheetOption = None,
    up: options.UpOption = None,
    levels: options.LevelsOption = None,
    occupied_roof: options.OccupiedRoofOption = False,
    draw: options.DrawOption = None,
    method: options.MethodOption = None,
    sections: options.SectionsOption = None,
    rooms: options.RoomsOption = None,
    variables: options.VariablesOption = None,
    criteria: options.CriteriaOption = None,
    members: MembersOption = None,
    logo: LogoOption = None,
    title: TitleOption = None,
    no_input: Annotated[
        bool, typer.Option("--no-input", help="Never ask: refuse a job that lacks something.")
    ] = False,
    open_result: OpenOption = False,
) -> None:
    """Find each member's target and verdict, and list the members that need action."""
    outputs = output or [_default_output(files[0])]
    job = Job(
        sources=tuple(files),
        settings=options.pairs("--set", settings),
        columns=options.pairs("--column", columns),
        units=units,
        sheet=sheet,
        up=up,
        levels=levels,
        occupied_roof=occupied_roof,
        variables=variables,
        criteria=criteria,
        method=method or Job.method,
        sections=sections,
        rooms=rooms,
        draw=tuple(draw or ()),
    )
    wanted = report_options(members, logo, title)

    def run(job: Job, read: Reader) -> "Assessment":
        with progress(2 + len(outputs)) as step:
            return api.run_job(job, outputs, functions, read=read, on_step=step, wanted=wanted)

    ask = ask_on_terminal if has_terminal() and not no_input else None
    assessment = run_with_answers(job, run, ask=ask)
    from structrisk_xl.schedule.terminal import report

    say("\n".join([*report(assessment), *filter(None, [job.criteria_note])]))
    for written in (each for each in outputs if each != api.SCREEN):
        say(f"Wrote {written}")
        if open_result:
            open_file(written)
    if not assessment.inputs.good.all():
        raise typer.Exit(SOME_FAILED)


def _default_output(file: Path) -> Path:
    target = Path(f"{file.stem}-targets.xlsx")
    if target.exists():
        raise InputError(
            f"{target} exists, and may hold your work. Replace it with -o {target}, or keep your "
            f"entries with: structrisk refresh {target} --from {file}"
        )
    return target
