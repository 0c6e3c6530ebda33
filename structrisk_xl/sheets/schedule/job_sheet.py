"""The Job sheet: the source files and the options, for a checker to read and a refresh to reuse."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.table import Table
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.fingerprint import fingerprint
from structrisk_xl.schedule.job import Job
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.page import Page

SHEET, OPTIONS, LEVELS = "Job", "job_options", "job_levels"
FINGERPRINT, GIVEN = "job_fingerprint", "job_given"
_ABOUT_THE_FINGERPRINT = (
    "As of the last structrisk assess or refresh. A report on the same inputs has the same code."
)
FILE_OPTIONS = ("sources", "levels", "variables", "criteria", "sections", "rooms")
_ROWS = {
    "sources": ("Source", "The members or their design results"),
    "settings": ("--set", "Fills a missing column, or its blanks"),
    "columns": ("--column", "The header that holds one of our columns"),
    "units": ("--units", "The unit of lengths that state none"),
    "sheet": ("--sheet", "The sheet that holds the members"),
    "up": ("--up", "The vertical axis"),
    "levels": ("--levels", "The use of each level; a copy is below"),
    "occupied_roof": ("--occupied-roof", "Whether people stand on the roofs"),
    "variables": ("--variables", "Your own random variables"),
    "criteria": ("--criteria", "Derived constants; see the Constants sheet"),
    "method": ("--method", "How a utilisation becomes a verdict"),
    "sections": ("--sections", "Sections for the explosion checks"),
    "rooms": ("--rooms", "Rooms for the explosion checks"),
    "draw": ("--draw", "A member whose collapse is drawn"),
}
"""For each field of a Job, its label and its meaning."""
_GUIDE = (
    "Paths start from this workbook's folder. structrisk refresh --sources reads these files "
    "again, and --from uses these options for other files. To change or drop an option for "
    "those runs, edit or clear its yellow cell."
)
_ELSEWHERE = re.compile(r"[\\/]{2}|[\\/]\?\?|[A-Za-z][\w+.-]+:|.*\x00")
"""How a network path, a Windows device path or a URL begins."""


def add_job(book: Book, assessment: Assessment) -> None:
    page = book.page(SHEET, "Source files and options", _GUIDE, (16, 12, 32, 32, 30))
    top = page.row
    page.header(("Option", "For", "Next time", "Used for these results", "Meaning"))
    for key, name, value in _rows(assessment.job or Job(method=assessment.method), book.folder):
        page.write(page.row, 0, _ROWS[key][0])
        page.write(page.row, 1, name, shrink=True)
        page.span(page.row, value, "input", 2, 2, text_wrap=True, align="left")
        page.span(page.row, value, "result", 3, 3, text_wrap=True, align="left")
        page.span(page.row, _ROWS[key][1], "result", 4, 4, text_wrap=True)
        page.row += 1
    book.define(OPTIONS, page.address(top, 0, page.row - top, 4))
    page.heading("Columns that the sources and options gave")
    given = book.entries.get(GIVEN) or ", ".join(assessment.table.fields)
    book.define(GIVEN, page.paragraph(given).formula)
    page.heading("Fingerprint of the inputs")
    book.define(FINGERPRINT, page.span(page.row, fingerprint(assessment), "answer", 0, 1).formula)
    page.span(page.row, _ABOUT_THE_FINGERPRINT, "note", 2, indent=1)
    page.row += 1
    if assessment.levels is not None:
        _add_levels(page, assessment.levels)


def labelled_rows(job: Job, folder: Path) -> dict[str, str]:
    """The options in use, each in words, under a label such as "--set Use"."""
    found: dict[str, list[str]] = {}
    for key, name, value in _rows(job, folder):
        if value is not None:
            text = value if isinstance(value, str) else shown(value)
            found.setdefault(f"{_ROWS[key][0]} {name or ''}".strip(), []).append(text)
    return {label: ", ".join(texts) for label, texts in found.items()}


def _rows(job: Job, folder: Path | None) -> Iterator[tuple[str, str | None, Any]]:
    """A field of the job, the column that it is for, and its value. One not in use has None."""
    for key in _ROWS:
        value = getattr(job, key)
        if key in ("settings", "columns"):
            pairs = list(value.items())
        else:
            pairs = [(None, each) for each in (value if isinstance(value, tuple) else [value])]
        for name, each in pairs or [(None, None)]:
            yield key, name, _as_written(each, folder)


def _as_written(value: object, folder: Path | None) -> float | str | None:
    if isinstance(value, Path):
        try:
            return Path(os.path.relpath(value.resolve(), folder)).as_posix()
        except ValueError:  # Windows has no relative path to another drive.
            return value.resolve().as_posix()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return float(value)
    return None if value is None else str(value) or '""'


def _add_levels(page: Page, levels: Table) -> None:
    page.heading("The level table as it was read, with areas in m²")
    top = page.row
    page.widths += [12] * len(levels.fields)
    page.header(list(levels.fields))
    for column, field in enumerate(levels.fields.values()):
        for row, code in enumerate(field.codes, page.row):
            value = field.values[code]
            page.write(row, column, "unreadable" if isinstance(value, InputError) else value)
    size = len(levels.row_numbers)
    page.book.define(LEVELS, page.address(top, 0, size + 1, len(levels.fields)))
    page.row += size


def read_job(rows: Sequence[Sequence[Any]], folder: Path, *, to_be_read: bool = False) -> Job:
    """The job in rows of option, column and value, under a header. No file is touched.

    A path that is not local is left out, or refused if the files are `to_be_read`.
    """
    keys = {label: key for key, (label, _) in _ROWS.items()}
    found: dict[str, Any] = {"sources": (), "draw": (), "settings": {}, "columns": {}}
    for label, name, value in rows[1:]:
        if value in (None, ""):
            continue
        if label not in keys:
            raise InputError(f"has an unknown option {shown(label)} on its Job sheet. Clear it")
        key, text = keys[label], value.strip() if isinstance(value, str) else shown(value)
        if key in ("settings", "columns"):
            given = value if key == "settings" and type(value) is float else text
            found[key][str(name or "")] = "" if given == '""' else given
            continue
        each: Any = _is_yes(text) if key == "occupied_roof" else text
        if key in FILE_OPTIONS:
            # Even to ask whether a network path exists would sign in to its server.
            if _ELSEWHERE.match(text):
                if to_be_read:
                    raise InputError(
                        f"names {shown(text)} on its Job sheet, which is not a local file. "
                        "Type a path there that starts from the workbook's folder"
                    )
                continue
            each = Path(os.path.normpath(folder / text.replace("\\", "/")))
        found[key] = (*found[key], each) if key in ("sources", "draw") else each
    return Job(**found)


def _is_yes(text: str) -> bool:
    if text.lower() not in ("yes", "true", "no", "false"):
        raise InputError(f"has --occupied-roof {shown(text)} on its Job sheet. Type yes or no")
    return text.lower() in ("yes", "true")
