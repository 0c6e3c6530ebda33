"""Refreshing any number of workbooks: the one way in for the command, the ribbon and Python."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from structrisk_xl.errors import InputError
from structrisk_xl.files import refuse_overwriting
from structrisk_xl.keywords import FileName, as_names, as_paths
from structrisk_xl.refresh.batch import find_workbooks, refresh_all
from structrisk_xl.refresh.outcome import Outcome
from structrisk_xl.refresh.workbook import Options
from structrisk_xl.sheets.modes import Functions, form_named


class ReportNotWritten(InputError):
    """The workbooks were refreshed, and `outcomes` says how, but the report could not be saved."""

    def __init__(self, cause: InputError, outcomes: list[Outcome]) -> None:
        super().__init__(str(cause))
        self.outcomes = outcomes


def refresh(
    paths: FileName | Iterable[FileName],
    *,
    check: bool = False,
    all: bool = False,
    report: FileName | None = None,
    jobs: int = 1,
    relink: bool = False,
    upgrade: bool = False,
    functions: str | None = None,
    sources: bool = False,
    schedule: FileName | Iterable[FileName] | None = None,
    settings: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
    units: str | None = None,
    sheet: str | None = None,
    up: str | None = None,
    levels: FileName | None = None,
    occupied_roof: bool = False,
    variables: FileName | None = None,
    criteria: FileName | None = None,
    method: str | None = None,
    sections: FileName | None = None,
    rooms: FileName | None = None,
    draw: str | Sequence[str] | None = None,
    on_outcome: Callable[[Outcome], None] | None = None,
) -> list[Outcome]:
    """Recalculate workbooks in place, as `structrisk refresh` does.

    Args:
        paths: Workbooks, or folders to search.
        check: Only find what would change, and write nothing.
        all: Recalculate every formula, even those that Excel or LibreOffice calculated.
        report: An .xlsx file in which to list all that moved.
        jobs: How many files to work on at once.
        relink: Take another person's add-in path out of formulas.
        upgrade: Bring the format, the functions and the constants up to this release.
        functions: Convert to the form "embedded", "addin" or "plain".
        sources: Read each schedule's own source files again, with its own options.
        schedule: The files of a new revision, to bring into one workbook.
        settings, columns, units, sheet, up, levels, occupied_roof, variables, criteria, method,
            sections, rooms, draw: As for `assess`. With `schedule` or `sources`, they take the
            place of those that the workbook records.
        on_outcome: Called with the outcome of each file as that is finished.

    Returns:
        An outcome for each file, with its `path`, `status`, `changes`, `edits`, `warnings`,
        `notes` and `needs_attention`. A file that cannot be refreshed is left untouched, and
        its `error` says why.
    """
    tables = {"levels": levels, "variables": variables, "criteria": criteria}
    tables |= {"sections": sections, "rooms": rooms}
    given: dict[str, Any] = {
        "sources": as_paths(schedule),
        "settings": dict(settings or {}),
        "columns": dict(columns or {}),
        "units": units,
        "sheet": sheet,
        "up": up,
        "occupied_roof": occupied_roof,
        "method": method,
        "draw": as_names(draw),
        **{key: Path(name) for key, name in tables.items() if name},
    }
    options = Options(
        check=check,
        everything=all,
        relink=relink,
        upgrade=upgrade,
        functions=None if functions is None else form_named(functions, but=Functions.NONE),
        sources=sources,
        job={key: value for key, value in given.items() if value},
    )
    files = _workbooks(as_paths(paths), Path(report) if report else None)
    _refuse_what_clashes(options, files, jobs)
    finished = {}
    for outcome in refresh_all(files, options, jobs):
        finished[outcome.path] = outcome
        if on_outcome:
            on_outcome(outcome)
    outcomes = [finished[file] for file in files]
    if report:
        from structrisk_xl.refresh.report import write_report

        try:
            write_report(Path(report), outcomes, check=check)
        except InputError as error:
            raise ReportNotWritten(error, outcomes) from None
    return outcomes


def _workbooks(paths: Sequence[Path], report: Path | None) -> list[Path]:
    files = find_workbooks(paths)
    if report:
        from structrisk_xl.refresh.report import refuse_unless_report

        refuse_unless_report(report)
        files = [file for file in files if os.path.realpath(file) != os.path.realpath(report)]
    if not files:
        raise InputError(f"There is no .xlsx or .xlsm workbook in {', '.join(map(str, paths))}")
    return files


def _refuse_what_clashes(options: Options, files: Sequence[Path], jobs: int) -> None:
    if jobs < 1:
        raise InputError(f"--jobs must be 1 or more, not {jobs}")
    revision = options.job.get("sources", ())
    if revision and options.sources:
        raise InputError("--sources reads the workbook's own files, and --from others. Give one")
    if revision and len(files) > 1:
        raise InputError(
            f"--from revises one workbook, not {len(files):,}. Name that one, and give --from "
            "again before each file of the revision"
        )
    if options.job and not revision and not options.sources:
        raise InputError("The options for reading a schedule need --from or --sources")
    for source in revision:
        refuse_overwriting(files[0], source)
