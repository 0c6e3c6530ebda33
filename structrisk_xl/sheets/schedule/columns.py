"""The columns of the Members sheet, in order, with their formulas as the sheet holds them."""

from collections.abc import Collection
from dataclasses import replace

from structrisk_xl.cells.formulas import substitute
from structrisk_xl.schedule import columns
from structrisk_xl.schedule.areas import ACOL
from structrisk_xl.schedule.columns import LABELS, RESULTS, ROW_NOTES
from structrisk_xl.schedule.records import Column, Result
from structrisk_xl.sheets.schedule import helpers, typed_cells
from structrisk_xl.sheets.schedule.typed_cells import OK

TYPED: tuple[Column, ...] = (*LABELS, *columns.INPUTS.values())
"""The columns that hold what the user gave."""
INPUTS = TYPED


def our_columns(
    results: Collection[str] = RESULTS, *, embedded: bool = True, notional: bool = True
) -> list[Column]:
    """For a schedule that has these `results`. By default, every column that one can have."""
    found = [_in_sheet(each) for key, each in RESULTS.items() if key in results]
    stale = helpers.STALENESS if embedded and "beta_member" in results else ()
    found = [
        replace(each, formula=f'IF(acol_m2="","",IF(stale<>"",stale,{RESULTS[each.key].formula}))')
        if each.key == "verdict" and stale
        else each
        for each in found
    ]
    filled = f"COUNTA({TYPED[0].key}:{TYPED[-1].key})"
    check = f'IF({filled}=0,"",{_as_read(typed_cells.input_check([each.key for each in TYPED]))})'
    derived = [*found, helpers.IMPORT_NOTES, *helpers.SORTING, *stale]
    absent = {key: '""' for key in RESULTS if key not in results}
    return [
        *TYPED,
        replace(helpers.INPUT_CHECK, formula=check),
        *(replace(each, formula=substitute(_as_read(each.formula), absent)) for each in derived),
        *(helpers.as_read(each) for each in columns.INPUTS.values() if each.words),
    ]


def _as_read(formula: str) -> str:
    return substitute(
        formula, {each.key: typed_cells.read_key(each) for each in columns.INPUTS.values()}
    )


def _in_sheet(result: Result) -> Result:
    """An empty row stays empty. A row with a fault has #N/A for an area, which spreads."""
    if result is ACOL:
        formula = f'IF(inputs="","",IF(inputs<>"{OK}",NA(),{result.formula}))'
    elif result is ROW_NOTES:
        formula = f'IF(inputs="","",IF(inputs<>"{OK}","Error: "&inputs,{result.formula}))'
    else:
        formula = result.formula and f'IF(acol_m2="","",{result.formula})'
    return replace(result, formula=formula)
