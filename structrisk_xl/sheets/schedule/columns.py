"""The columns of the Members sheet, in order, with their formulas as the sheet holds them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from structrisk_xl.cells.formulas import substitute
from structrisk_xl.schedule import columns
from structrisk_xl.schedule.areas import ACOL
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.columns import LABELS, RESULTS, ROW_NOTES
from structrisk_xl.schedule.records import Column, Input, Result
from structrisk_xl.schedule.utilisation import UTILISATIONS
from structrisk_xl.sheets.schedule import helpers, typed_cells
from structrisk_xl.sheets.schedule.typed_cells import OK

TYPED: tuple[Column, ...] = (*LABELS, *columns.INPUTS.values())
"""The columns that hold what the user gave."""

# The answer comes first. In a blank schedule the other inputs follow it at once.
_ANSWER = ("Member", "Level", "verdict")
_SEVERAL = (*(header.replace(" ", "_") for header in UTILISATIONS[1:]), "utilisation_used")
_TARGET = ("utilisation_limit", "beta_t")
_DETAIL = (
    *("Beta", "beta_code", "remedy", "mode_used", "k_risk", "acol_m2", "cc", "gas_check"),
    ROW_NOTES,
    *("Section", "Room", "gas_verdict", "gas_pf", "gas_target", "gas_mode", "gas_remedy"),
    "gas_inputs",
)


def our_columns(assessment: Assessment | None = None, *, embedded: bool = True) -> list[Column]:
    """Those of one schedule's sheet. Without a schedule, every column that a sheet can have.

    `embedded` says that the results which need Python are saved values.
    """
    inputs: Sequence[Input] = list(columns.INPUTS.values())
    results: Sequence[Result] = list(RESULTS.values())
    if assessment is not None:
        inputs = [each for each in inputs if assessment.rows.has_column(each)]
        results = [
            each for key, each in assessment.rows.results.items() if key in assessment.results
        ]
    keys = {each.key for each in (*inputs, *results)}
    decides = assessment is not None and assessment.method == "notional"
    stale = helpers.staleness(keys, decides) if embedded and "beta_member" in keys else ()
    derived = [
        helpers.INPUT_CHECK,
        *(_in_sheet(each, may_be_stale=decides and embedded) for each in results),
        helpers.IMPORT_NOTES,
        *helpers.SORTING,
        *stale,
    ]
    found = {each.key: each for each in (*LABELS, *inputs, *derived)}
    order = [key for key in _order(assessment, found) if key in found]
    filled = ",".join(_runs(order, {each.key for each in (*LABELS, *inputs)}))
    names = _names(inputs, keys)
    for each in derived:
        formula = typed_cells.input_check(keys) if each is helpers.INPUT_CHECK else each.formula
        formula = without_dead_branches(substitute(formula, names))
        if each is helpers.INPUT_CHECK:
            formula = f'IF(COUNTA({filled})=0,"",{formula})'
        found[each.key] = replace(each, formula=formula)
    second = (helpers.as_read(each) for each in inputs if typed_cells.read_key(each) != each.key)
    return [*(found[key] for key in order), *second]


def _order(assessment: Assessment | None, keys: Iterable[str]) -> Iterable[str]:
    if assessment is None or not assessment.inputs.size:
        first = (*_ANSWER, "Utilisation", *_TARGET, *(each.key for each in TYPED), *_DETAIL)
    else:
        # A member that fails in an explosion must not be seen only as a pass.
        first = (*_ANSWER, "gas_verdict", "Utilisation", *_SEVERAL, *_TARGET, *_DETAIL)
    return dict.fromkeys((*first, *keys))


def _runs(order: Sequence[str], chosen: set[str]) -> Iterable[str]:
    """The chosen columns as ranges of neighbours."""
    for is_chosen, run in groupby(order, chosen.__contains__):
        first, *others = run
        if is_chosen:
            yield f"{first}:{others[-1]}" if others else first


def _names(inputs: Sequence[Input], keys: set[str]) -> dict[str, str]:
    """What each name in a record's formula stands for. A column that is left out is blank."""
    names = {key: '""' for key in RESULTS if key not in keys}
    for each in columns.INPUTS.values():
        there = each.key in keys
        names[each.key] = typed_cells.read_key(each) if there else '""'
        names[f"{each.key}_typed"] = each.key if there else '""'
    return names


def _in_sheet(result: Result, *, may_be_stale: bool) -> Result:
    """An empty row stays empty. A row with a fault has #N/A for an area, which spreads."""
    formula = result.formula
    if result.key == "verdict" and may_be_stale:
        formula = f'IF(stale<>"",stale,{formula})'
    if result is ACOL:
        formula = f'IF(inputs="","",IF(inputs<>"{OK}",NA(),{formula}))'
    elif result.key == ROW_NOTES:
        formula = f'IF(inputs="","",IF(inputs<>"{OK}",{typed_cells.ERROR_NOTE},{formula}))'
    elif formula:
        formula = f'IF(acol_m2="","",{formula})'
    return replace(result, formula=formula)


_SETTLED = re.compile(r'(?<![\w.])IF\((?:""&)*""(=|<>)"",')


def without_dead_branches(formula: str) -> str:
    """Keep only the branch that applies, where a test is of a column that is left out.

    >>> without_dead_branches('1+IF(""="",MIN(a,b),c)*IF(""<>"",",",d)')
    '1+MIN(a,b)*d'
    """
    while found := _SETTLED.search(formula):
        ends, depth, quoted = [found.end() - 1], 0, False
        for place in range(found.end(), len(formula)):
            character = formula[place]
            quoted ^= character == '"'
            if not quoted:
                if depth == 0 and character in ",)":
                    ends.append(place)
                    if character == ")":
                        break
                depth += (character == "(") - (character == ")")
        start, end = ends[:2] if found[1] == "=" else ends[1:]
        branch, before, after = (
            formula[start + 1 : end],
            formula[: found.start()],
            formula[ends[2] + 1 :],
        )
        alone = before[-1:] in ("", "(", ",") and after[:1] in ("", ")", ",")
        simple = re.fullmatch(r'\w+|""|\w+\([^()]*\)', branch)
        formula = before + (branch if alone or simple else f"({branch})") + after
    return formula
