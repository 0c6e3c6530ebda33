"""The columns that only a workbook needs: its input check, and aids to sorting and charting."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from structrisk_xl.arrays import Objects
from structrisk_xl.cells.rules import Choice
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.assessment import Assessment, Results
from structrisk_xl.schedule.records import Column, Input
from structrisk_xl.sheets.schedule import typed_cells
from structrisk_xl.sheets.schedule.typed_cells import OK, UNKNOWN

# Taking a little off for each row breaks ties in the file's order.
_TIE_BREAK = 1e-12
_FAILURES_FIRST = 100


@dataclass(frozen=True, kw_only=True)
class Helper(Column):
    cells: Callable[[Assessment, range], Objects]
    """What its cells hold, on the sheet's rows. None is an empty cell."""
    on_empty_row: Any = ""


def blank_where(rows: Any, values: Any, blank: str | None) -> Objects:
    cells: Objects = values.astype(object)
    cells[rows] = blank
    return cells


def _input_check(assessment: Assessment, _: range) -> Objects:
    inputs = assessment.inputs
    cells = np.full(inputs.size, OK, dtype=object)
    cells[~inputs.good] = "check " + inputs.first_fault[~inputs.good]
    return cells


def _import_notes(assessment: Assessment, _: range) -> Objects:
    notes = assessment.results["import_notes"]
    return blank_where(notes == "", notes, None)


INPUT_CHECK = Helper("inputs", "Inputs", shown="if used", cells=_input_check)
IMPORT_NOTES = Helper(
    "import_notes",
    "Found when the file was read",
    width=38,
    shown="if used",
    cells=_import_notes,
    on_empty_row=None,
)


def as_read(column: Input) -> Helper:
    def cells(assessment: Assessment, _: range) -> Objects:
        values = assessment.inputs[column.header]
        read = blank_where(np.isnan(values), values, "")
        if isinstance(column.rule, Choice):
            for code in np.unique(values[~np.isnan(values)]):
                read[values == code] = column.rule.show(code)
        read[assessment.inputs.refused[column.header]] = UNKNOWN
        return read

    return Helper(
        typed_cells.read_key(column),
        f"{column.header}, as read",
        width=column.width,
        shown="never",
        formula=typed_cells.reading(column),
        cells=cells,
    )


def _order(key: str, formula: str, score: Callable[[Results], Any]) -> Helper:
    """What the Summary sorts by. A row that takes no part holds no number."""

    def cells(assessment: Assessment, rows: range) -> Objects:
        scores = score(assessment.results)
        return blank_where(np.isnan(scores), scores - (np.array(rows) + 1) * _TIE_BREAK, "")

    formula = f'IFERROR({formula}-ROW()*{_TIE_BREAK:G},"")'
    return Helper(key, "For sorting", shown="never", formula=formula, cells=cells)


def _margin(results: Results) -> Any:
    short_of_target = results["beta_t"] - results["beta_for_target"]
    shortfall = np.maximum(short_of_target, results["beta_code"] - results["beta_for_code"])
    return shortfall + _FAILURES_FIRST * (results["verdict"] != wording.PASS)


SORTING = (
    _order("target_order", "beta_t", lambda results: results["beta_t"]),
    _order(
        "margin_order",
        'IF(beta_for_target="",NA(),MAX(beta_t-beta_for_target,beta_code-beta_for_code)'
        f'+IF(verdict="{wording.PASS}",0,{_FAILURES_FIRST}))',
        _margin,
    ),
    _order(
        "gas_order",
        f'IF(OR(Gas="no",gas_check="{wording.NOT_NEEDED}"),NA(),-pft_ex)',
        lambda r: np.where(r["gas_check"] == wording.NOT_NEEDED, np.nan, -r["pft_ex"]),
    ),
    # With any text among its x values, Excel plots a series against 1, 2, 3... instead. An empty
    # row has a β of "", which is drawn as 0, beneath the chart.
    Helper(
        "chart_area",
        "For the chart",
        shown="never",
        formula="IF(ISNUMBER(acol_m2),acol_m2,1)",
        cells=lambda each, _: np.nan_to_num(each.results["acol_m2"], nan=1).astype(object),
        on_empty_row=1.0,
    ),
)

# Whole numbers, because a decimal mark in text would depend on the reader's country.
_STAMP_SCALE = 1_000_000
_STAMP_WORDS = ("Material", "Mode", "Action")
_STAMP_NUMBERS = ("Utilisation", "Variable share", "beta_t", "m_used", "standing")


def _stamp(assessment: Assessment, rows: range) -> Objects:
    from structrisk_xl.schedule.columns import INPUTS

    parts = [_input_check(assessment, rows)]
    parts += [as_read(INPUTS[name]).cells(assessment, rows) for name in _STAMP_WORDS]
    for name in _STAMP_NUMBERS:
        values = assessment.inputs[name] if name in INPUTS else assessment.results[name]
        whole = np.nan_to_num(values * _STAMP_SCALE + 0.3).astype(np.int64).astype(str)
        parts.append(blank_where(np.isnan(values), whole, ""))
    return np.array(["|".join(row) for row in zip(*parts, strict=True)], dtype=object)


_STAMP = '&"|"&'.join(
    [
        "inputs",
        *_STAMP_WORDS,
        *(
            f'IF(ISNUMBER({key}),INT({key}*{_STAMP_SCALE}+0.3),"")'
            for key in (name.replace(" ", "_") for name in _STAMP_NUMBERS)
        ),
    ]
)
STALENESS = (
    Helper("inputs_now", "Inputs now", shown="never", formula=_STAMP, cells=_stamp),
    Helper("inputs_then", "Inputs when Python ran", shown="never", cells=_stamp, on_empty_row=None),
    Helper(
        "stale",
        "Out of date",
        width=7,
        formula='IF(inputs="","",IF(OR(inputs_now<>inputs_then,results_stale),"STALE",""))',
        cells=lambda each, _: np.full(each.inputs.size, "", dtype=object),
    ),
)
