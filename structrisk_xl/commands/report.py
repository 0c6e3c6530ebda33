"""structrisk report"""

from pathlib import Path
from typing import Annotated

import typer

from structrisk_xl import api
from structrisk_xl.commands import options
from structrisk_xl.commands.console import SOME_FAILED, say
from structrisk_xl.files import open_file
from structrisk_xl.report.options import ReportOptions

MembersOption = Annotated[
    list[str] | None,
    typer.Option(
        "--member", metavar="NAME", help="Put this member's working in the report. May be repeated."
    ),
]
LogoOption = Annotated[
    Path | None, typer.Option(help="A PNG, JPEG or SVG picture for the report's header.")
]
TitleOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=VALUE", help="Fill the title block: Project, Job, By, Date or Revision."
    ),
]
OpenOption = Annotated[
    bool, typer.Option("--open", help="Open what was written, in its usual program.")
]


def report_options(
    members: list[str] | None, logo: Path | None, title: list[str] | None
) -> ReportOptions:
    return ReportOptions(tuple(members or ()), logo, options.pairs("--title", title))


def report(
    workbook: Annotated[Path, typer.Argument(help="A workbook from structrisk assess.")],
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            help="A report (.pdf) or a model viewer (.html). May be repeated. Default: a report "
            "beside the workbook, with its name.",
        ),
    ] = None,
    members: MembersOption = None,
    logo: LogoOption = None,
    title: TitleOption = None,
    open_result: OpenOption = False,
) -> None:
    """Write the calculation report or the model viewer, from a workbook as it now stands."""
    done = api.run_report(workbook, output or (), report_options(members, logo, title))
    say("\n".join([done.status, *done.remarks]))
    for written in done.paths:
        say(f"Wrote {written}")
        if open_result:
            open_file(written)
    if not done.complete:
        raise typer.Exit(SOME_FAILED)
