"""The one way in, for the commands, the ribbon and Python. Heavy libraries load when needed."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from structrisk_xl.errors import InputError, MissingOption, shown
from structrisk_xl.files import refuse_if_unwritable, refuse_overwriting, replacing
from structrisk_xl.keywords import naming_keywords, with_keywords
from structrisk_xl.schedule.job import Job, Reader, all_that_is_missing, assess_job, read_sources
from structrisk_xl.sheets.modes import Functions

if TYPE_CHECKING:
    import pandas as pd

    from structrisk_xl.schedule.assessment import Assessment

FileName: TypeAlias = str | PathLike[str]
SCREEN = Path("-")
_ENDINGS = (".xlsx", ".csv", ".json")


def assess(
    schedule: "pd.DataFrame | FileName | Sequence[FileName]",
    *,
    output: FileName | Sequence[FileName] | None = None,
    settings: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
    units: str | None = None,
    sheet: str | None = None,
    up: str | None = None,
    levels: FileName | None = None,
    occupied_roof: bool = False,
    variables: FileName | None = None,
    criteria: FileName | None = None,
    method: str = "calibrated",
    sections: FileName | None = None,
    rooms: FileName | None = None,
    draw: str | Sequence[str] | None = None,
    functions: str = "embedded",
) -> "pd.DataFrame":
    """The targets and verdicts of every member, as `structrisk assess` gives them.

    Args:
        schedule: A DataFrame with a row for each member, or one file, or several to be joined.
        output: A file to write, or several: .xlsx, .csv, .json, .pdf or .html.
        settings: A value for a missing column, or for its blank cells, as {"Use": "office"}.
        columns: The header that holds one of our columns, as {"L": "Bay size"}.
        units: The unit of lengths that state none: "m", "cm", "mm", "ft" or "in".
        sheet: The sheet that holds the members.
        up: The vertical axis of the coordinates: "x", "y", "z" or "-z".
        levels: A file with each level's use and hours, or a room schedule.
        occupied_roof: Whether people stand on a frame's roofs.
        variables: A file with your own random variables and partial factors.
        criteria: A result of `structrisk derive`, whose constants replace the built-in ones.
        method: How a utilisation becomes a verdict: "calibrated" or "notional".
        sections: A file with the concrete sections, for the explosion checks.
        rooms: A file with the rooms and their vents, for the explosion checks.
        draw: The members whose collapse the workbook is to draw.
        functions: The form of a workbook's formulas: "embedded", "addin", "plain" or "none".

    Returns:
        A row for each member, with the reading remarks in `attrs["remarks"]`: read them, since
        they say what was assumed and what was not used. A row with an error stays, with empty
        results and the cause in `notes`. A DataFrame's index is kept.

    >>> import pandas as pd
    >>> members = pd.DataFrame({"Member": ["C1"], "Acol": [300], "Use": ["office"]})
    >>> assess(members)[["member", "cc", "beta_t", "beta_code"]].round(2)
      member   cc  beta_t  beta_code
    0     C1  CC2    4.72        4.7
    """
    import pandas as pd

    job = Job(
        sources=() if isinstance(schedule, pd.DataFrame) else _paths(schedule),
        settings=settings or {},
        columns=columns or {},
        units=units,
        sheet=sheet,
        up=up,
        levels=_path(levels),
        occupied_roof=occupied_roof,
        variables=_path(variables),
        criteria=_path(criteria),
        method=method,
        sections=_path(sections),
        rooms=_path(rooms),
        draw=_names(draw),
    )
    read = _reader_of(schedule) if isinstance(schedule, pd.DataFrame) else read_sources
    with naming_keywords():
        try:
            assessment = run_job(job, _paths(output), _form(functions), read=read)
        except MissingOption as missing:
            raise all_that_is_missing(job, missing, read) from None
    results = assessment.to_frame()
    notes = results["notes"]
    results["notes"] = notes.map({each: with_keywords(each) for each in set(notes)}).astype(object)
    if isinstance(schedule, pd.DataFrame):
        results = results.set_axis(schedule.index)
    remarks = [*assessment.remarks, *filter(None, [job.criteria_note])]
    results.attrs["remarks"] = [with_keywords(remark) for remark in remarks]
    return results


def run_job(
    job: Job,
    outputs: Sequence[Path] = (),
    functions: Functions = Functions.EMBEDDED,
    *,
    read: Reader = read_sources,
    on_step: Callable[[str], None] = lambda _: None,
) -> "Assessment":
    """Assess a job and write its outputs. Its messages name the command's flags.

    `read` gives the members, where they are in no file. `on_step` hears of each step as it begins:
    reading, assessing, and one for each output.
    """
    _refuse_at_once(job, outputs, functions)
    on_step(f"Reading {', '.join(source.name for source in job.sources)}")
    from structrisk_xl.models.constants import overridden

    table = read(job)
    if any(map(_is_workbook, outputs)):
        from structrisk_xl.sheets.schedule.workbook import refuse_too_many

        refuse_too_many(len(table.row_numbers))
    on_step(f"Assessing {len(table.row_numbers):,} members")
    assessment = assess_job(job, table)
    drawn = [assessment.find_in_frame(name) for name in job.draw]
    with overridden(job.constants):
        for output in outputs:
            on_step(f"Writing {output.name}")
            if _is_workbook(output):
                from structrisk_xl.sheets.schedule.workbook import write_schedule

                write_schedule(
                    assessment, output, functions, draw=drawn, criteria=job.criteria_note
                )
            else:
                _write_text(assessment, output)
    return assessment


def _refuse_at_once(job: Job, outputs: Sequence[Path], functions: Functions) -> None:
    for output in outputs:
        if output == SCREEN:
            continue
        for source in job.files:
            refuse_overwriting(output, source)
        if output.suffix.lower() not in _ENDINGS:
            endings = f"{', '.join(_ENDINGS[:-1])} or {_ENDINGS[-1]}"
            raise InputError(f"The output {output} must end in {endings}")
        refuse_if_unwritable(output)
    if job.criteria and functions is Functions.ADDIN:
        raise InputError(
            "--criteria cannot go with --functions addin: the add-in would ignore the derived "
            "constants. Use --functions embedded"
        )
    if job.draw and not any(map(_is_workbook, outputs)):
        raise InputError("--draw needs a workbook to draw in. Give -o a name that ends in .xlsx")


def _write_text(assessment: "Assessment", target: Path) -> None:
    from structrisk_xl.schedule.export import csv_text, json_text

    as_json = target.suffix.lower() == ".json"
    results = assessment.to_frame(as_typed=not as_json)
    if target == SCREEN:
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


def _reader_of(members: "pd.DataFrame") -> Reader:
    from structrisk_xl.reading import table_from_frame

    return lambda job: table_from_frame(
        members, columns=job.columns, units=job.units, settings=job.settings, up=job.up
    )


def _is_workbook(output: Path) -> bool:
    return output.suffix.lower() == ".xlsx"


def _form(functions: str) -> Functions:
    try:
        return Functions(str(functions).lower())
    except ValueError:
        forms = ", ".join(Functions)
        raise InputError(f"functions must be one of {forms}, not {shown(functions)}") from None


def _path(name: FileName | None) -> Path | None:
    return None if name is None else Path(name)


def _paths(names: FileName | Iterable[FileName] | None) -> tuple[Path, ...]:
    return tuple(map(Path, [names] if isinstance(names, str | PathLike) else names or ()))


def _names(names: str | Iterable[str] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names or ())
