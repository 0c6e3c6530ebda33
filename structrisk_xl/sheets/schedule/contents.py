"""What each cell of the Members sheet holds, column by column."""

from typing import Any

import numpy as np

from structrisk_xl.arrays import Objects
from structrisk_xl.cells.rules import Choice
from structrisk_xl.cells.values import CellError
from structrisk_xl.errors import shown
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.columns import ROW_NOTES
from structrisk_xl.schedule.inputs import Inputs
from structrisk_xl.schedule.records import Column, Input, Result
from structrisk_xl.sheets.schedule import typed_cells
from structrisk_xl.sheets.schedule.helpers import INPUT_CHECK, Helper, blank_where

REFUSED = " (refused)"
FAILED = CellError("#N/A")


def contents(assessment: Assessment, column: Column, rows: range) -> Objects:
    """None is an empty cell, and "" a formula's empty result."""
    size = assessment.inputs.size
    empty = column.on_empty_row if isinstance(column, Helper) else "" if column.formula else None
    spare = np.full(len(rows) - size, empty, dtype=object)
    return np.append(_of_members(assessment, column, rows[:size]), spare) if size else spare


def _of_members(assessment: Assessment, column: Column, rows: range) -> Objects:
    inputs, results = assessment.inputs, assessment.results
    if isinstance(column, Input):
        return _input(inputs, column)
    if isinstance(column, Helper):
        return column.cells(assessment, rows)
    values = results[column.key if isinstance(column, Result) else column.key.lower()]
    empty = values == "" if values.dtype == object else np.isnan(values)
    if not column.formula:
        return blank_where(empty, values, None)
    cells, faulty = blank_where(empty, values, ""), ~inputs.good
    if column.key == ROW_NOTES:
        remedies, checks = typed_cells.remedies(), INPUT_CHECK.cells(assessment, rows)[faulty]
        cells[faulty] = [f"Error: {check}. {remedies[check]}" for check in checks]
    else:
        cells[faulty] = [FAILED]
    return cells


def _input(inputs: Inputs, column: Input) -> Objects:
    name, values = column.header, inputs[column.header]
    cells = blank_where(np.isnan(values), values, None)
    for code in column.words.spellings if column.words else ():
        # A number stays as it is, unless only a word can say it.
        if isinstance(column.rule, Choice) or not column.rule.number.valid(code):  # type: ignore[union-attr]
            cells[values == code] = column.words.show(code)  # type: ignore[union-attr]
    field = inputs.table.fields.get(name)
    if field and column.keeps_spelling:
        listed = {word.lower() for word in typed_cells.spellings(column)}
        typed = [w if str(w).lower().replace(" ", "") in listed else None for w in field.values]
        own = np.array(typed, dtype=object)[field.codes]
        cells = np.where(own.astype(bool), own, cells)
    # As text, a refused value is kept, and no formula can take it for a good one.
    for row in np.flatnonzero(inputs.refused[name]):
        given = field.values[field.codes[row]] if field else None
        as_given = column.lenient and type(given) in (str, float)
        typed_text = "" if as_given else _as_typed(inputs, name, row).removesuffix(REFUSED)
        cells[row] = given if as_given else typed_text + REFUSED
    return cells


def _as_typed(inputs: Inputs, name: str, row: np.intp) -> str:
    field, cells = inputs.table.fields.get(name), inputs.table.cells
    if field is None:
        return "none"
    typed: Any = cells[field.header].iat[int(row)] if field.header in cells else None
    typed = field.values[field.codes[row]] if typed is None else typed
    return typed if isinstance(typed, str) else shown(typed)
