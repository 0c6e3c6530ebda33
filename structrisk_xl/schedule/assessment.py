"""Assessing a whole schedule. A bad row never stops the others, and never vanishes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Bools, Objects
from structrisk_xl.errors import InputError
from structrisk_xl.members.variables import BUILT_IN, Variables
from structrisk_xl.reading.table import FRAME_AREA, Field, Table
from structrisk_xl.schedule import targets
from structrisk_xl.schedule.framed import supply_frame
from structrisk_xl.schedule.inputs import Inputs, joined
from structrisk_xl.schedule.targets import Given, Results
from structrisk_xl.schedule.utilisation import check_members

if TYPE_CHECKING:
    from structrisk_xl.frame import FrameResult
    from structrisk_xl.schedule.job import Job

METHODS = ("calibrated", "notional")
RESULT_KEYS = (
    *("member", "level", "acol_m2", "occupants", "cc", "ncol", "pf_t", "beta_t", "beta_code"),
    *("pft_ex", "gas_check", "verdict", "notes"),
)
UTILISATION_KEYS = (
    *("beta_member", "beta_standing", "utilisation_max", "utilisation_code", "utilisation_limit"),
)
_WORKBOOK_ONLY = (
    *("inputs", "cc_member", "target_order", "margin_order", "gas_order", "chart_area"),
    *("inputs_now", "inputs_then", "stale"),
)


@dataclass(frozen=True)
class Assessment:
    inputs: Inputs
    results: Results
    """An array for each of RESULT_KEYS and for the steps between them; NaN or "" where empty."""
    remarks: list[str]
    frame: "FrameResult | None"
    variables: Variables
    method: str = "calibrated"
    job: "Job | None" = None
    """The files and options that it came from, where they are known."""

    @property
    def table(self) -> Table:
        return self.inputs.table

    def carried(self) -> pd.DataFrame:
        """The user's other columns. Results of an earlier run are left behind: ours are newer."""
        columns = self.table.carried()
        if {"pf_t", "beta_t"} <= set(columns):
            earlier = {*self.results, *UTILISATION_KEYS, *_WORKBOOK_ONLY, "standing", FRAME_AREA}
            return columns.drop(columns=[header for header in columns if header in earlier])
        return columns

    def to_frame(self, *, as_typed: bool = False) -> pd.DataFrame:
        """The results and then the user's other columns, with their numbers `as_typed` or read."""
        keys = (*RESULT_KEYS, *UTILISATION_KEYS)
        columns = {key: self.results[key] for key in keys if key in self.results}
        for header, values in self.carried().items():
            cells = self.table.cells[header] if as_typed else values
            columns[unused_header(str(header), columns)] = cells.to_numpy()
        return pd.DataFrame(
            {key: pd.Series(values, dtype=values.dtype) for key, values in columns.items()}
        )

    def find_in_frame(self, member: str) -> int:
        if self.frame is None:
            raise InputError("--draw needs a file with the members' end coordinates")
        return self.frame.find(member)


def assess_table(
    table: Table,
    *,
    levels: Table | None = None,
    occupied_roof: bool = False,
    variables: Variables | None = None,
    method: str = "calibrated",
    job: "Job | None" = None,
) -> Assessment:
    if method not in METHODS:
        raise InputError(f"The method is {method!r}. Choose {' or '.join(METHODS)}")
    _require_columns(table, levels, occupied_roof)
    frame, variables = None, variables or BUILT_IN
    if "X1" in table.fields:
        from structrisk_xl.frame import analyse_frame

        frame = analyse_frame(table, levels=levels, occupied_roof=occupied_roof)
        table = frame.table
    inputs = Inputs(table)
    if frame is not None:
        supply_frame(inputs, frame)
    inputs.check()
    results = _for_good_rows(inputs, {}, lambda given, _: targets.member_targets(given))
    results |= _notional(inputs, results, variables)
    results = _for_good_rows(inputs, results, targets.against_achieved)
    results = _for_good_rows(inputs, results, lambda *both: {"row_notes": targets.notes(*both)})
    for row, messages in inputs.messages.items():
        inputs.notes[row] = "Error. " + " ".join(messages)
    results["import_notes"] = inputs.notes
    results["notes"] = joined(results["row_notes"], inputs.notes)
    results["member"], results["level"] = _labels(table, "Member"), _labels(table, "Level")
    if frame is not None:
        results["level"] = np.where(results["level"] == "", frame.level, results["level"])
    remarks = [*table.remarks, *(frame.remarks if frame else ())]
    return Assessment(inputs, results, remarks, frame, variables, method, job)


def no_members() -> Assessment:
    """The assessment behind a blank schedule."""
    nothing = np.zeros(0, dtype=np.intp)
    fields = {name: Field(name, nothing, []) for name in ("Acol", "CC")}
    return assess_table(Table(pd.DataFrame(), nothing, fields))


def _for_good_rows(
    inputs: Inputs, results: Results, find: Callable[[Given, Results], Results]
) -> Results:
    """`results` and what `find` adds to them, all empty on the rows that have a fault."""
    good = inputs.good
    if good.all():
        return results | find(inputs.__getitem__, results)
    so_far = {key: values[good] for key, values in results.items()}
    found = so_far | find(lambda name: inputs[name][good], so_far)
    return {key: _spread(values, good) for key, values in found.items()}


def _notional(inputs: Inputs, results: Results, variables: Variables) -> Results:
    checks = check_members(inputs.table, results["beta_t"], results["m_used"], variables)
    if checks is None:
        return {}
    unsolved = inputs.good & (checks.errors != "")
    inputs.refuse("Utilisation", unsolved, checks.errors)
    inputs.check_column("Utilisation", unsolved)
    own = (~np.isnan(inputs["Beta"] + checks.beta), "Your own Beta is used, not the notional one.")
    for rows, text in (*checks.notes, own):
        inputs.add_notes(np.where(rows, text, "").astype(object))
    found = (checks.beta, checks.beta_standing, checks.highest, checks.code_limit, checks.governing)
    return {"standing": checks.standing, **dict(zip(UTILISATION_KEYS, found, strict=True))}


def unused_header(header: str, taken: Any) -> str:
    """A spreadsheet table's headers must differ by more than letter case."""
    used = {name.casefold() for name in taken}
    name, number = header, 1
    while name.casefold() in used:
        name = f"{header} (yours)" if number == 1 else f"{header} (yours {number})"
        number += 1
    return name


def _require_columns(table: Table, levels: Table | None, occupied_roof: bool) -> None:
    source = table.source or "The table"
    if (levels or occupied_roof) and "X1" not in table.fields:
        raise InputError(
            f"{source} has no end coordinates, so levels and roofs cannot be found. Leave out "
            "--levels and --occupied-roof, and give Use and Type on each row"
        )
    if not levels and not {"Ocu", "Use", "CC"} & set(table.fields):
        raise InputError(
            f"{source} does not say who is at risk. Add a column Ocu, Use or CC, or give one value "
            "for all members, as with --set Use=residential"
        )
    if not {"Acol", "Type", "X1"} & set(table.fields):
        raise InputError(
            f"{source} has lengths but no member type. Add a column Type, or give one for all "
            'members, as with --set Type=beam, or name its column, as with --column "Type=Element"'
        )


def _spread(values: Any, good: Bools) -> Any:
    spread = np.full(len(good), "" if values.dtype == object else np.nan, dtype=values.dtype)
    spread[good] = values
    return spread


def _labels(table: Table, name: str) -> Objects:
    field = table.fields.get(name)
    if field is None:
        return np.full(len(table.row_numbers), "", dtype=object)
    labels = ["" if value is None else str(value) for value in field.values]
    return np.array(labels, dtype=object)[field.codes]
