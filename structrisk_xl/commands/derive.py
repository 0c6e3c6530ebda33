"""structrisk derive"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from structrisk_xl.commands.console import progress, say
from structrisk_xl.errors import InputError
from structrisk_xl.files import refuse_if_unwritable, refuse_overwriting


def derive(
    study: Annotated[
        Path | None,
        typer.Argument(
            help='A workbook from "structrisk new study". Default: the papers\' ranges.'
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Default: STUDY-criteria.xlsx, or criteria.xlsx."),
    ] = None,
) -> None:
    """Derive acceptance criteria from a family of buildings designed exactly to a code."""
    from structrisk_xl.members.study.family import Family
    from structrisk_xl.members.study.run import run_study, stage_count
    from structrisk_xl.reading.study import read_study
    from structrisk_xl.sheets.study.result import headline, omissions, size, write_result

    family = read_study(study) if study else Family()
    path = output or (
        study.with_name(f"{study.stem}-criteria.xlsx") if study else Path("criteria.xlsx")
    )
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The result is a workbook, so {path} must end in .xlsx")
    if study:
        refuse_overwriting(path, study)
    if output is None and path.exists():
        raise InputError(f"{path} exists, and may be in use. To replace it, name it with -o")
    refuse_if_unwritable(path)
    with progress(stage_count(family) + 1) as advance:
        starting = advance if sys.stderr.isatty() else say  # a log gets a line for each stage
        result = run_study(family, starting)
        starting("Writing the workbook")
        write_result(result, path, study.name if study else "")
    for line in (size(result), headline(result), *omissions(result)):
        say(line)
    say(f"Wrote {path}. To use its criteria, give it to structrisk assess --criteria")
