"""The job for a new revision: the workbook's own options, with those given now."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from structrisk_xl.errors import InputError
from structrisk_xl.files import refuse_overwriting
from structrisk_xl.reading.table import Table
from structrisk_xl.refresh.schedule.as_saved import SavedSchedule
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.job import Job, assess_job, read_sources
from structrisk_xl.sheets.schedule.job_sheet import FILE_OPTIONS


@dataclass(frozen=True)
class NextJob:
    job: Job
    """As the workbook will record it."""
    to_read: Job
    """The same, without the files for which the workbook's copies stand in."""
    copies: dict[str, Any]
    old_settings: set[str]
    """The names, in lower case, of the --set options that are as they were last time."""

    def read(self) -> Table:
        try:
            return read_sources(self.to_read)
        except InputError as error:
            reused = self.job.sheet or self.job.columns or self.job.units or self.job.up
            hint = ". The options that it is read with are on the Job sheet" * bool(reused)
            raise InputError(f"was not revised: {str(error).rstrip('.')}{hint}") from None

    def assess(self, table: Table) -> Assessment:
        try:
            return replace(assess_job(self.to_read, table, **self.copies), job=self.job)
        except InputError as error:
            raise InputError(f"was not revised: {str(error).rstrip('.')}") from None


def next_job(
    saved: SavedSchedule, path: Path, given: Mapping[str, Any], *, sources: bool
) -> NextJob:
    """`given` has fields of a Job. Only with `sources` are the workbook's own paths read."""
    last, recorded = saved.job(), saved.job(next_time=True, to_be_read=sources)
    pairs = {
        key: _with(getattr(recorded, key), given.get(key, {})) for key in ("settings", "columns")
    }
    job = replace(recorded, **{**given, **pairs})
    unread: dict[str, Any] = {key: None for key in FILE_OPTIONS if not sources and key not in given}
    to_read = replace(job, **unread)
    for file in to_read.files:
        if not file.is_file():
            remedy = (
                "Mend its path on the Job sheet, or use --from" if sources else "Check its name"
            )
            raise InputError(f"was not revised: {file} does not exist, or is no file. {remedy}")
        refuse_overwriting(path, file)
    # An option that the user has cleared takes its table with it.
    cleared = {key for key in FILE_OPTIONS if getattr(last, key) and not getattr(job, key)}
    copies = {key: table for key, table in saved.tables().items() if key not in cleared}
    same = {
        name.lower() for name, value in job.settings.items() if last.settings.get(name) == value
    }
    return NextJob(
        job, to_read, copies, same - {name.lower() for name in given.get("settings", ())}
    )


def _with(recorded: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    replaced = {name.lower() for name in given}
    return {name: each for name, each in recorded.items() if name.lower() not in replaced} | {
        **given
    }
