"""The columns that only a workbook needs: its input check, and aids to sorting and charting."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import Any

import numpy as np

from structrisk_xl.arrays import Objects
from structrisk_xl.cells.rules import Choice
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.assessment import Assessment, Results
from structrisk_xl.schedule.columns import INPUTS
from structrisk_xl.schedule.records import Column, Input
from structrisk_xl.schedule.utilisation import UTILISATIONS
from structrisk_xl.sheets.schedule import typed_cells
from structrisk_xl.sheets.schedule.typed_cells import OK, UNKNOWN

# Taking a little off for each row breaks ties in the file's order.
_TIE_BREAK = 1e-12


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
        read[assessment.inputs.refused[column.header]] = "" if column.lenient else UNKNOWN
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


def _above_zero(key: str) -> Helper:
    """The Risk sheet sorts these with LARGE and SMALL, which an error would stop."""

    def cells(assessment: Assessment, _: range) -> Objects:
        return blank_where(~(assessment.results[key] > 0), assessment.results[key], "")

    # A comparison would take a risk of 1E-40 for 0 in some engines.
    formula = f'IF(ISNUMBER(LN({key})),{key},"")'
    return Helper(f"{key}_order", "For sorting", shown="never", formula=formula, cells=cells)


SORTING = (
    _above_zero("risk"),
    _above_zero("ncol"),
    _order("target_order", "beta_t", lambda results: results["beta_t"]),
    _order("margin_order", "urgency", lambda results: results["urgency"]),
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
_STAMP_WORDS = ("Material", "Mode", "Action", "mode_other")
_STAMP_NUMBERS = (
    *(*UTILISATIONS, "Variable share", "Beta", "described", "kf_used"),
    *("beta_t", "beta_code", "notional_years", "loaded", "standing"),
)


def staleness(keys: Container[str], decides: bool) -> tuple[Helper, ...]:
    """The columns that notice when a notional β is out of date. `decides` if a verdict needs it."""
    numbers = {name: key for name in _STAMP_NUMBERS if (key := name.replace(" ", "_")) in keys}
    words = [name for name in _STAMP_WORDS if name in keys]

    def cells(assessment: Assessment, rows: range) -> Objects:
        inputs, results = assessment.inputs, assessment.results
        parts = [
            as_read(INPUTS[name]).cells(assessment, rows) if name in INPUTS else results[name]
            for name in words
        ]
        for name in numbers:
            values = inputs[name] if name in INPUTS else results[name]
            whole = np.nan_to_num(values * _STAMP_SCALE + 0.3).astype(np.int64).astype(str)
            parts.append(blank_where(np.isnan(values), whole, ""))
        stamps = np.array(["|".join(row) for row in zip(*parts, strict=True)], dtype=object)
        return blank_where(~inputs.good, stamps, "")

    parts = [*words, *(f'IF({k}="","",INT({k}*{_STAMP_SCALE}+0.3))' for k in numbers.values())]
    stamp = '&"|"&'.join(parts)
    flag = "STALE" if decides else "old"
    return (
        Helper(
            "inputs_now",
            "Inputs now",
            shown="never",
            formula=f'IF(inputs="{OK}",{stamp},"")',
            cells=cells,
        ),
        Helper(
            "inputs_then", "Inputs when Python ran", shown="never", cells=cells, on_empty_row=None
        ),
        Helper(
            "stale",
            "Notional β out of date",
            width=10,
            shown="always" if decides else "never",
            formula=f'IF(inputs<>"{OK}","",IF(OR(inputs_now<>inputs_then,results_stale),"{flag}",""))',
            cells=lambda each, _: np.full(each.inputs.size, "", dtype=object),
        ),
    )
