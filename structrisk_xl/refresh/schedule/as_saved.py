"""All that a schedule workbook holds besides its results: inputs, options, tables and title."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from structrisk_xl.cells.functions.members.user_variables import changed_variables
from structrisk_xl.cells.rules import Choice
from structrisk_xl.errors import InputError
from structrisk_xl.members.gas.variables import GAS_VARIABLES, with_explosion_rows
from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.reading.table import Field, Table
from structrisk_xl.refresh.agreement import is_same
from structrisk_xl.refresh.changes import label
from structrisk_xl.refresh.schedule.cells import named_rows, named_value, sheet_rows
from structrisk_xl.refresh.schedule.member_table import INPUTS, KEY, NOTES, MemberTable
from structrisk_xl.refresh.schedule.status import CRITERIA
from structrisk_xl.refresh.upgrade import follows_variables
from structrisk_xl.schedule.assessment import Assessment, assess_table, unused_header
from structrisk_xl.schedule.columns import INPUTS as CHECKED
from structrisk_xl.schedule.inputs import joined
from structrisk_xl.schedule.job import Job
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.page import TITLE_FIELDS
from structrisk_xl.sheets.schedule import job_sheet
from structrisk_xl.sheets.schedule.gas_tables import tables_from
from structrisk_xl.sheets.schedule.typed_cells import spellings
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.values import Value, as_typed

_REMARKS = "How the schedule was read"
_NAMES = ("Member", "Level", "Section", "Room")


def functions_of(book: Book) -> Functions:
    return Functions(book.properties.get("structrisk functions", Functions.EMBEDDED))


def title_of(book: Book) -> dict[str, Any]:
    title = {name: as_typed(named_value(book, f"title_{name.lower()}")) for name in TITLE_FIELDS}
    if isinstance(day := title["Date"], float) and 20_000 < day < 100_000:
        title["Date"] = f"{book.epoch + timedelta(days=day):%Y-%m-%d}"
    return title


def constants_of(book: Book, *, as_issued: bool) -> dict[str, float]:
    """Those that are not this release's, in the column Value, or in As issued beside it."""
    values = {
        name: named_value(book, name, across=as_issued)
        for name in CONSTANTS
        if not follows_variables(book, name, as_issued=as_issued)
    }
    return {
        name: value
        for name, value in values.items()
        if type(value) is float and not is_same(value, CONSTANTS[name].built_in)
    }


class SavedSchedule:
    def __init__(self, book: Book, folder: Path) -> None:
        self.book, self.folder = book, folder
        self.members, self.functions = MemberTable(book), functions_of(book)

    @property
    def constants(self) -> dict[str, float]:
        """Those that the results rest on. Only functions in the workbook read edited ones."""
        return constants_of(self.book, as_issued=not self.functions.in_workbook)

    @property
    def entries(self) -> dict[str, Any]:
        """The inputs of the forms, and what else a new workbook takes over, by their names."""
        names = (
            name
            for _, name in self.book.names
            if name.startswith(("check_", "risk_", job_sheet.GIVEN))
        )
        return {name: as_typed(named_value(self.book, name)) for name in names}

    @property
    def criteria(self) -> str:
        summary = self.book.sheets.get("summary")
        found = (CRITERIA.search(run.text) for run in (summary.runs if summary else ()))
        return next((each[1].replace('""', '"') for each in found if each), "")

    @property
    def has_explosion_checks(self) -> bool:
        gas = tables_from(partial(sheet_rows, self.book)).get("gas")
        return bool(gas and not gas.blank)

    def job(self, *, next_time: bool = False, to_be_read: bool = False) -> Job:
        """The job that gave these results, or the one that the user wants `next_time`."""
        rows = [(*row[:2], row[3 - next_time]) for row in named_rows(self.book, job_sheet.OPTIONS)]
        return job_sheet.read_job(rows, self.folder, to_be_read=to_be_read)

    def tables(self) -> dict[str, Any]:
        """The workbook's copies of the tables that go with the members, for `assess_table`."""
        found: dict[str, Any] = tables_from(partial(sheet_rows, self.book))
        if rows := named_rows(self.book, "member_variables", to_the_right=True):
            try:
                found["variables"] = with_explosion_rows(changed_variables(rows, GAS_VARIABLES))
            except InputError as error:
                raise InputError(f"has a fault on its sheet Variables: {error}") from None
        if rows := named_rows(self.book, job_sheet.LEVELS):
            fields = {
                str(name): as_field(str(name), cells) for name, *cells in zip(*rows, strict=True)
            }
            numbers = np.arange(2, len(rows) + 1)
            found["levels"] = Table(pd.DataFrame(), numbers, fields, source="The level table")
        return found

    def table(self) -> Table:
        """The members, with their areas from the frame as they are in the sheet."""
        members = self.members
        subtitle = label(self._summary_column().get(2))
        table = Table(
            pd.DataFrame(index=range(len(members.rows))),
            np.array(members.rows, dtype=np.intp),
            {},
            self._remarks(),
            subtitle.removeprefix("From ") if subtitle.startswith("From ") else "",
        )
        return with_columns(table, {name: members[name] for name in members.inputs + members.own})

    def assess(self, *, as_formulas_read: bool = False) -> Assessment:
        """With the constants that are in force.

        Python understands more than a formula can, such as a number that was typed as text.
        With `as_formulas_read` it refuses that too.
        """
        job, tables = self.job(), self.tables()
        levels = tables.pop("levels", None)
        table = self.table()
        if as_formulas_read:
            table.fields.update({name: _strictly(field) for name, field in table.fields.items()})
        assessment = assess_table(table, method=job.method, job=job, **tables)
        results, good = assessment.results, assessment.inputs.good
        if KEY in self.members.results:
            results[KEY] = np.array([label(each) for each in self.members[KEY]], dtype=object)
        notes = np.array([label(note) for note in self.members[NOTES]], dtype=object)
        notes[good & np.array([note.startswith("Error. ") for note in notes], dtype=bool)] = ""
        known = [new in old for new, old in zip(results[NOTES], notes, strict=True)]
        results[NOTES] = joined(notes, np.where(known, "", results[NOTES]))
        results["notes"] = joined(results["row_notes"], results[NOTES])
        return replace(assessment, levels=levels, remarks=self._remarks())

    def _summary_column(self) -> dict[int, Value]:
        summary = self.book.sheets.get("summary")
        return summary.values.get(1, {}) if summary else {}

    def _remarks(self) -> list[str]:
        cells, found = self._summary_column(), []
        row = next((row for row, text in cells.items() if text == _REMARKS), 0)
        while row and isinstance(text := cells.get(row := row + 1), str):
            found.append(text)
        return found


def as_field(name: str, values: Sequence[Value]) -> Field:
    if name in _NAMES:
        values = [value if type(value) is str else label(value) or None for value in values]
    if bool in set(map(type, values)):
        # TRUE equals 1, so they would be taken for the same value.
        return Field(name, np.arange(len(values)), list(map(as_typed, values)))
    places = {value: place for place, value in enumerate(dict.fromkeys(values))}
    codes = np.fromiter(map(places.__getitem__, values), np.intp, len(values))
    return Field(name, codes, list(map(as_typed, places)))


def _strictly(field: Field) -> Field:
    if not (column := CHECKED.get(field.header)):
        return field
    words = {word.lower() for word in spellings(column)} if column.words else set()

    def is_read(value: Any) -> bool:
        if type(value) is float and not isinstance(column.rule, Choice):
            return True
        return value is None or label(value).replace(" ", "").lower() in words

    refusal = InputError(f"{column.header} must be {column.rule.wanted}")
    return replace(field, values=[each if is_read(each) else refusal for each in field.values])


def with_columns(table: Table, columns: Mapping[str, Sequence[Value]]) -> Table:
    """The table with more columns, each an input or the user's own according to its header."""
    fields, cells = dict(table.fields), table.cells.copy()
    for name, values in columns.items():
        if name in INPUTS:
            fields[name] = as_field(name, values)
        else:
            own = pd.Series(map(as_typed, values), index=cells.index, dtype=object)
            cells[unused_header(name, cells.columns)] = own
    return replace(table, fields=fields, cells=cells)
