"""The one way in, for the commands, the ribbon and Python. Heavy libraries load when needed."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from structrisk_xl.errors import InputError, MissingOption
from structrisk_xl.files import refuse_if_unwritable, refuse_overwriting, replacing
from structrisk_xl.keywords import FileName, as_names, as_paths, naming_keywords, with_keywords
from structrisk_xl.report.options import PDF, VIEWER, ReportOptions
from structrisk_xl.schedule.job import Job, Reader, all_that_is_missing, assess_job, read_sources
from structrisk_xl.sheets.modes import Functions, form_named

if TYPE_CHECKING:
    import pandas as pd

    from structrisk_xl.refresh.outcome import Outcome
    from structrisk_xl.refresh.saved_schedule import SavedAssessment
    from structrisk_xl.schedule.assessment import Assessment

SCREEN = Path("-")
_DOCUMENTS = (PDF, VIEWER)
_ENDINGS = (".xlsx", *_DOCUMENTS, ".csv", ".json")
_PLAIN_REPORT = ReportOptions()
_MOST_NAMED = 3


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
    members: str | Sequence[str] | None = None,
    logo: FileName | None = None,
    title: Mapping[str, object] | None = None,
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
        members: The members whose working the report is to show, beside those that fail or govern.
        logo: A PNG, JPEG or SVG picture for the report's header.
        title: Entries for the title block, as {"Project": "Mill Lane", "Revision": "B"}.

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
        sources=() if isinstance(schedule, pd.DataFrame) else as_paths(schedule),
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
        draw=as_names(draw),
    )
    read = _reader_of(schedule) if isinstance(schedule, pd.DataFrame) else read_sources
    wanted = ReportOptions(as_names(members), _path(logo), title or {})
    with naming_keywords():
        try:
            assessment = run_job(
                job, as_paths(output), form_named(functions), read=read, wanted=wanted
            )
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
    wanted: ReportOptions = _PLAIN_REPORT,
) -> "Assessment":
    """Assess a job and write its outputs. Its messages name the command's flags.

    `read` gives the members, where they are in no file. `on_step` hears of each step as it begins:
    reading, assessing, and one for each output.
    """
    _refuse_at_once(job, outputs, functions)
    wanted.refuse_if_unusable(outputs)
    on_step(f"Reading {', '.join(source.name for source in job.sources)}")
    from structrisk_xl.models.constants import overridden

    table = read(job)
    if any(map(_is_workbook, outputs)):
        from structrisk_xl.sheets.schedule.workbook import refuse_too_many

        refuse_too_many(len(table.row_numbers))
    on_step(f"Assessing {len(table.row_numbers):,} members")
    assessment = assess_job(job, table, on_step=on_step)
    drawn = [assessment.find_in_frame(name) for name in job.draw]
    title, documents = wanted.title_block, [each for each in outputs if _is_document(each)]
    if documents:
        for output in documents:
            on_step(f"Writing {output.name}")
        _write_documents(assessment, documents, wanted, job.constants, title, [job.criteria_note])
    with overridden(job.constants):
        for output in (each for each in outputs if each not in documents):
            on_step(f"Writing {output.name}")
            if _is_workbook(output):
                from structrisk_xl.sheets.schedule.workbook import write_schedule

                write_schedule(
                    assessment,
                    output,
                    functions,
                    title=title,
                    draw=drawn,
                    criteria=job.criteria_note,
                )
            else:
                _write_text(assessment, output)
    return assessment


@dataclass(frozen=True)
class Reported:
    """What `report` wrote, and what page one says."""

    paths: list[Path]
    status: str
    remarks: list[str]

    @property
    def complete(self) -> bool:
        """If not, the report says so on every page, and has no spaces to sign."""
        return "INCOMPLETE" not in self.status


def report(
    workbook: FileName,
    *,
    output: FileName | Sequence[FileName] | None = None,
    members: str | Sequence[str] | None = None,
    logo: FileName | None = None,
    title: Mapping[str, object] | None = None,
) -> Reported:
    """Write the calculation report or the model viewer, as `structrisk report` does.

    Every result is worked out again from the workbook's inputs. The workbook is not changed.

    Args:
        workbook: A workbook from `assess`, as it was last saved.
        output: A .pdf or an .html file, or several. Default: the workbook's name, with .pdf.
        members: The members whose working to show, beside those that fail or govern.
        logo: A PNG, JPEG or SVG picture for the header.
        title: Entries to print in place of those of the workbook's title block.

    Returns:
        The `paths` that were written, the `status` and `remarks` of page one, and `complete`.
    """
    wanted = ReportOptions(as_names(members), _path(logo), title or {})
    with naming_keywords():
        return run_report(Path(workbook), as_paths(output), wanted)


def run_report(workbook: Path, outputs: Sequence[Path], wanted: ReportOptions) -> Reported:
    """The same as `report`, but its messages name the command's flags."""
    outputs = outputs or [_default_report(workbook)]
    _refuse_outputs(outputs, [workbook], _DOCUMENTS)
    wanted.refuse_if_unusable(outputs)
    from structrisk_xl.refresh.saved_schedule import assessment_of

    saved = assessment_of(workbook)
    if saved.alterations:
        found = [str(each).rstrip(".") for each in saved.alterations]
        more = [f"There are {len(found) - _MOST_NAMED:,} more"] * (len(found) > _MOST_NAMED)
        raise InputError(
            f"{workbook} has been altered, so a report would not match it. "
            f"{'. '.join(found[:_MOST_NAMED] + more)}. Put the formulas back, and type your own "
            "values in the yellow columns"
        )
    remarks = [saved.criteria]
    if saved.stale:
        remarks.append(
            f"The results saved in {workbook.name} are out of date for {len(saved.stale):,} of its "
            "members. These are worked out afresh from its inputs. Run structrisk refresh on the "
            "workbook, so that the two agree."
        )
    elif _is_edited(saved):
        remarks.append(
            f"The inputs of {workbook.name} have been edited since its fingerprint was written. "
            "Run structrisk refresh on it, and its Job sheet will show that of this report."
        )
    title = saved.title | wanted.title_block
    return _write_documents(saved.assessment, outputs, wanted, saved.constants, title, remarks)


def refresh(paths: FileName | Iterable[FileName], **options: Any) -> "list[Outcome]":
    """Recalculate workbooks in place, as `structrisk refresh` does.

    Args:
        paths: Workbooks, or folders to search.
        options: The command's options as keywords: `check`, `all`, `relink`, `upgrade` and
            `sources` (True or False); `report` (an .xlsx file in which to list all that moved);
            `jobs` (how many files at once); `functions` ("embedded", "addin" or "plain");
            `schedule` (the files of a new revision, as --from); and with `schedule` or `sources`,
            those of `assess` for reading a schedule. `on_outcome` is called as each file ends.

    Returns:
        An outcome for each file, with its `path`, `status`, `changes`, `edits`, `warnings`,
        `notes` and `needs_attention`. A file that cannot be refreshed is left untouched, and
        its `error` says why.
    """
    from structrisk_xl.refresh import run

    with naming_keywords():
        return run.refresh(paths, **options)


def _is_edited(saved: "SavedAssessment") -> bool:
    from structrisk_xl.models.constants import overridden
    from structrisk_xl.schedule.fingerprint import fingerprint

    with overridden(saved.constants):
        return fingerprint(saved.assessment) != saved.fingerprint


def _default_report(workbook: Path) -> Path:
    """An earlier report of ours may be replaced, unless it has been signed or marked since."""
    target = workbook.parent / f"{workbook.stem}{PDF}"
    if target.is_file():
        from structrisk_xl.report.pdf import is_untouched_report

        if not is_untouched_report(target.read_bytes()):
            raise InputError(
                f"{target} exists, and may hold signatures or comments. Replace it with "
                f"-o {target}, or choose another name"
            )
    return target


def _write_documents(
    assessment: "Assessment",
    outputs: Sequence[Path],
    wanted: ReportOptions,
    constants: Mapping[str, float],
    title: Mapping[str, Any],
    remarks: Sequence[str],
) -> Reported:
    from structrisk_xl.report.case import Case
    from structrisk_xl.report.documents import documents

    case = Case(assessment, title, list(filter(None, remarks)))
    for output, content in documents(case, outputs, wanted, constants).items():
        with replacing(output) as scratch:
            scratch.write_bytes(content)
    return Reported(list(outputs), case.conclusion.status, list(case.remarks))


def _refuse_outputs(
    outputs: Iterable[Path], sources: Sequence[Path], endings: Sequence[str]
) -> None:
    for output in outputs:
        for source in sources:
            refuse_overwriting(output, source)
        if output.suffix.lower() not in endings:
            listed = f"{', '.join(endings[:-1])} or {endings[-1]}"
            raise InputError(f"The output {output} must end in {listed}")
        refuse_if_unwritable(output)


def _refuse_at_once(job: Job, outputs: Sequence[Path], functions: Functions) -> None:
    _refuse_outputs((each for each in outputs if each != SCREEN), job.files, _ENDINGS)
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


def _is_document(output: Path) -> bool:
    return output.suffix.lower() in _DOCUMENTS


def _path(name: FileName | None) -> Path | None:
    return None if name is None else Path(name)
