"""structrisk assess"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from structrisk_xl.commands import options
from structrisk_xl.commands.console import SOME_FAILED, progress, say
from structrisk_xl.errors import InputError
from structrisk_xl.files import refuse_if_unwritable, refuse_overwriting, replacing
from structrisk_xl.sheets.modes import Functions

if TYPE_CHECKING:
    from structrisk_xl.schedule.assessment import Assessment

_SCREEN = Path("-")


def assess(
    file: Annotated[
        Path, typer.Argument(help="A schedule or export: CSV, TSV, xlsx, xlsm, xls or ods.")
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="An .xlsx, .csv or .json file, or - to print CSV. Default: FILE-targets.xlsx, in "
            "the current folder.",
        ),
    ] = None,
    functions: options.FunctionsOption = Functions.EMBEDDED,
    settings: options.SettingsOption = None,
    columns: options.ColumnsOption = None,
    units: options.UnitsOption = None,
    sheet: options.SheetOption = None,
    levels: options.LevelsOption = None,
    occupied_roof: options.OccupiedRoofOption = False,
    draw: options.DrawOption = None,
    variables: Annotated[
        Path | None, typer.Option(help="Your own random variables, for the utilisation checks.")
    ] = None,
    criteria: Annotated[
        Path | None, typer.Option(help="A result of structrisk derive, whose constants to use.")
    ] = None,
) -> None:
    """Find the targets of every member in a schedule."""
    target = _target(file, output, [each for each in (levels, variables, criteria) if each])
    as_workbook = target.suffix.lower() == ".xlsx"
    if criteria and functions is Functions.ADDIN:
        raise InputError(
            "--criteria cannot go with --functions addin: the add-in would ignore the derived "
            "constants. Use --functions embedded or none"
        )
    if draw and not as_workbook:
        raise InputError("--draw needs a workbook to draw in. Give -o a name that ends in .xlsx")
    with progress(3) as step:
        step(f"Reading {file.name}")
        from structrisk_xl.models.constants import overridden
        from structrisk_xl.reading import read_levels, read_schedule
        from structrisk_xl.reading.variables import read_variables
        from structrisk_xl.schedule.assessment import assess_table
        from structrisk_xl.schedule.terminal import report

        table = read_schedule(
            file,
            sheet=sheet,
            columns=options.pairs("--column", columns),
            units=units,
            settings=options.pairs("--set", settings),
        )
        if as_workbook:
            from structrisk_xl.sheets.schedule.workbook import refuse_too_many, write_schedule

            refuse_too_many(len(table.row_numbers))
        derived = f"Targets use the criteria derived in {criteria.name}." if criteria else ""
        with overridden(_criteria(criteria)):
            step(f"Assessing {len(table.row_numbers):,} members")
            assessment = assess_table(
                table,
                levels=read_levels(levels, units=units) if levels else None,
                occupied_roof=occupied_roof,
                variables=read_variables(variables) if variables else None,
            )
            step(f"Writing {target.name}")
            if as_workbook:
                rows = [assessment.find_in_frame(name) for name in draw or ()]
                write_schedule(assessment, target, functions, draw=rows, criteria=derived)
            else:
                _write_text(assessment, target)
    say("\n".join([*report(assessment), *filter(None, [derived])]))
    if target != _SCREEN:
        say(f"Wrote {target}")
    if not assessment.inputs.good.all():
        raise typer.Exit(SOME_FAILED)


def _target(file: Path, output: Path | None, other_inputs: list[Path]) -> Path:
    target = output or Path(f"{file.stem}-targets.xlsx")
    if target == _SCREEN:
        return target
    for source in (file, *other_inputs):
        refuse_overwriting(target, source)
    if target.suffix.lower() not in (".xlsx", ".csv", ".json"):
        raise InputError(f"The output {target} must end in .xlsx, .csv or .json")
    refuse_if_unwritable(target)
    if output is None and target.exists():
        raise InputError(
            f"{target} exists, and may hold your work. Replace it with -o {target}, or keep your "
            f"entries with: structrisk refresh {target} --from {file}"
        )
    return target


def _criteria(path: Path | None) -> dict[str, float]:
    if path is None:
        return {}
    from structrisk_xl.reading.criteria import read_criteria

    return read_criteria(path)


def _write_text(assessment: "Assessment", target: Path) -> None:
    from structrisk_xl.schedule.export import csv_text, json_text

    as_json = target.suffix.lower() == ".json"
    results = assessment.to_frame(as_typed=not as_json)
    if target == _SCREEN:
        # Printed CSV is data, so it must not lose a name that the console cannot spell.
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(encoding="utf-8")
        sys.stdout.writelines(csv_text(results))
        return
    pieces = list(json_text(results) if as_json else csv_text(results))
    # Excel reads UTF-8 only after a byte-order mark, which other programs may trip over.
    marked = not as_json and not all(piece.isascii() for piece in pieces)
    with (
        replacing(target) as scratch,
        scratch.open("w", encoding="utf-8-sig" if marked else "utf-8", newline="") as file,
    ):
        file.writelines(pieces)
