"""Assessing a whole schedule. A bad row never stops the others, and never vanishes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Bools
from structrisk_xl.errors import InputError, MissingOption
from structrisk_xl.members.risk_fit import own_constants
from structrisk_xl.members.variables import BUILT_IN, Variables
from structrisk_xl.models.constants import overridden
from structrisk_xl.reading.table import Field, Table
from structrisk_xl.schedule.columns import EXPORTED, INPUTS, LABELS, METHODS, RESULTS, results_of
from structrisk_xl.schedule.framed import supply_frame
from structrisk_xl.schedule.gas.columns import supply_loaded
from structrisk_xl.schedule.gas.tables import GasTables
from structrisk_xl.schedule.inputs import Inputs, joined
from structrisk_xl.schedule.records import EVERY_COLUMN_UP_TO, Rows
from structrisk_xl.schedule.verdict import set_aside_huge_ratios

if TYPE_CHECKING:
    from structrisk_xl.frame import FrameResult
    from structrisk_xl.schedule.job import Job

Results = dict[str, Any]
# The workbook's own aids, which reach us again when it is read as a schedule.
_WORKBOOK_AID = re.compile(
    r"inputs(_now|_then)?|stale|chart_area|import_notes|\w+_(order|read)|step_[A-Z]\w+"
)


@dataclass(frozen=True)
class Assessment:
    inputs: Inputs
    results: Results
    """An array for each result column, by its key; NaN or "" where empty."""
    remarks: list[str]
    frame: "FrameResult | None"
    variables: Variables
    rows: Rows
    """The rows without a fault, as the columns' rules see them."""
    method: str = "calibrated"
    job: "Job | None" = None
    """The files and options that it came from, where they are known."""
    levels: Table | None = None

    @property
    def table(self) -> Table:
        return self.inputs.table

    def carried(self, *, as_typed: bool = False) -> pd.DataFrame:
        """The user's other columns. Results of an earlier run are left behind: ours are newer."""
        columns = self.table.carried(as_typed=as_typed)
        if {"pf_t", "beta_t"} <= set(columns):
            ours = {*INPUTS, *(each.header for each in RESULTS.values()), *self.results}
            earlier = [h for h in columns if h in ours or _WORKBOOK_AID.fullmatch(str(h))]
            labels = (each.header for each in LABELS if each.header in columns)
            return columns.drop(columns=[*earlier, *(h for h in labels if columns[h].isna().all())])
        return columns

    def to_frame(self, *, as_typed: bool = False) -> pd.DataFrame:
        """The results and then the user's other columns, with their numbers `as_typed` or read."""
        columns = {key: self.results[key] for key in EXPORTED if self._exports(key)}
        for header, cells in self.carried(as_typed=as_typed).items():
            columns[unused_header(str(header), columns)] = cells.to_numpy()
        return pd.DataFrame(
            {key: pd.Series(values, dtype=values.dtype) for key, values in columns.items()}
        )

    def _exports(self, key: str) -> bool:
        needs = (RESULTS[key].exported_with or RESULTS[key].needs) if key in RESULTS else ()
        wanted = key not in RESULTS or RESULTS[key].exported_if(self.rows)
        return key in self.results and self.inputs.has(needs) and wanted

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
    gas: GasTables | None = None,
    on_step: Callable[[str], None] = lambda _: None,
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
    if gas is None and inputs.size <= EVERY_COLUMN_UP_TO:
        gas = GasTables()
    if frame is not None:
        supply_frame(inputs, frame)
        if gas is not None:
            supply_loaded(inputs, frame)
    set_aside_huge_ratios(inputs)
    inputs.check()
    with overridden(own_constants(variables)):
        rows, results = _worked_out(inputs, method, variables, frame, gas, on_step)
    for row, messages in inputs.messages.items():
        inputs.notes[row] = "Error. " + " ".join(messages)
    results["import_notes"] = inputs.notes
    results["notes"] = joined(results["row_notes"], inputs.notes)
    results |= {each.key.lower(): inputs.texts(each.header) for each in LABELS}
    if frame is not None:
        results["level"] = np.where(results["level"] == "", frame.level, results["level"])
    remarks = [*table.remarks, *(frame.remarks if frame else ())]
    remarks += [*gas.sections.remarks, *gas.rooms.remarks] if gas else []
    return Assessment(inputs, results, remarks, frame, variables, rows, method, job, levels)


def _worked_out(inputs: Inputs, method: str, *context: Any) -> tuple[Rows, Results]:
    absent = {key: replace(each, exists=lambda _: False) for key, each in RESULTS.items()}
    columns = absent | results_of(method)
    while True:
        rows = Rows(inputs, columns, method, *context)
        found = {key: rows[key] for key, each in columns.items() if rows.has_column(each)}
        if rows.size == inputs.good.sum():
            return rows, {key: _spread(values, rows.good) for key, values in found.items()}


def no_members() -> Assessment:
    """The assessment behind a blank schedule."""
    nothing = np.zeros(0, dtype=np.intp)
    fields = {name: Field(name, nothing, []) for name in ("Acol", "CC")}
    return assess_table(Table(pd.DataFrame(), nothing, fields))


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
        raise MissingOption(
            f"Nothing in {table.source or 'the table'} says who is at risk. Add a column Ocu, Use "
            "or CC, or give one value for all members, as with --set Use=residential",
            "use",
        )
    if not {"Acol", "Type", "X1"} & set(table.fields):
        raise MissingOption(
            f"{source} has lengths but no member type. Add a column Type, or give one for all "
            'members, as with --set Type=beam, or name its column, as with --column "Type=Element"',
            "type",
        )


def _spread(values: Any, good: Bools) -> Any:
    if len(values) == len(good):
        return values
    spread = np.full(len(good), "" if values.dtype == object else np.nan, dtype=values.dtype)
    spread[good] = values
    return spread
