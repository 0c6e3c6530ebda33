"""From design checks, in any number of columns and rows, to each member's worst in each mode."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.languages import english_key
from structrisk_xl.reading.programs import CASE_HEADERS, ERROR_HEADERS
from structrisk_xl.reading.ratio_words import SERVICEABILITY, SOUND, mode_of, status_of
from structrisk_xl.reading.sort_rows import counted, listed
from structrisk_xl.reading.table import Field, Table, Value
from structrisk_xl.reading.vocabulary import (
    CHECK,
    COORDINATES,
    MODES,
    NOT_DESIGNED,
    OVERSTRESSED,
    RATIOS,
    STATUS,
    name_of,
)

RESULTS = (*RATIOS, STATUS)
OF_ONE_CHECK = ("Variable share", "Action")
"""Inputs that may differ between the checks of one member."""
_STATUS_ORDER = {NOT_DESIGNED: 1.0, OVERSTRESSED: 2.0}


def _severities(field: Field) -> Floats:
    """A cell that cannot be read is the worst of all, so that no other hides it."""
    numbers = field.numbers()
    if not field.is_numeric:
        words = field.mapped(lambda v: v if v is None else _STATUS_ORDER.get(str(v), np.inf))
        numbers = np.where(np.isnan(numbers), words.numbers(), numbers)
    return np.where(numbers < 0, np.inf, np.nan_to_num(numbers, nan=-1, posinf=np.inf))


def worst(field: Field, owners: Ints, size: int) -> Field:
    """For each of `size` members, the worst of the rows that it owns. Nobody owns a row of -1."""
    severities, highest = _severities(field), np.full(size + 1, -1.0)
    np.maximum.at(highest, owners, severities)
    rows = np.flatnonzero((severities == highest[owners]) & (severities >= 0))
    found = field.take(rows)
    codes = np.full(size + 1, len(found.values))
    codes[owners[rows]] = found.codes
    return Field(field.header, codes, [*found.values, None]).take(np.arange(size))


def worse(fields: list[Field]) -> Field:
    """Row by row, the worst of several columns."""
    if len(fields) == 1:
        return fields[0]
    size = len(fields[0].codes)
    return worst(Field.stacked(fields), np.tile(np.arange(size), len(fields)), size)


def fold_columns(fields: dict[str, Field], remarks: list[str]) -> dict[str, Field]:
    """One field for each mode and one for the status, however many columns gave them."""
    ratios: dict[str, list[Field]] = {}
    statuses = []
    for claim, field in fields.items():
        if (name := name_of(claim)) in RATIOS:
            if not field.is_numeric:
                statuses.append(field.mapped(lambda v: v if type(v) is str else None))
                field = field.mapped(lambda v: None if type(v) is str else v)
            ratios[name] = [*ratios[name], _located(field)] if name in ratios else [field]
    folded = {name: worse(columns) for name, columns in ratios.items()}
    statuses += [
        _read_status(field, folded, remarks)
        for claim, field in fields.items()
        if name_of(claim) == STATUS
    ]
    if statuses := [field for field in statuses if any(field.values)]:
        folded[STATUS] = replace(worse(statuses), header=STATUS)
    return {claim: f for claim, f in fields.items() if name_of(claim) not in RESULTS} | folded


def _located(field: Field) -> Field:
    return field.mapped(
        lambda v: InputError(f"under {shown(field.header)}, {v}") if isinstance(v, Exception) else v
    )


def _read_status(field: Field, ratios: dict[str, Field], remarks: list[str]) -> Field:
    """Unknown words count against a member in a column of errors, or beside a ratio of 0."""
    otherwise = NOT_DESIGNED if english_key(field.header) in ERROR_HEADERS else None
    read = [SOUND if v is None else status_of(str(v)) or otherwise for v in field.values]
    status = Field(STATUS, field.codes, [None if each == SOUND else each for each in read])
    unknown = [value for value, each in zip(field.values, read, strict=True) if each is None]
    if not unknown or not ratios:
        return status
    remarks.append(
        f"Under {shown(field.header)}, these are not taken as a failure, unless the ratio is 0: "
        f"{listed(list(map(shown, unknown)))}."
    )
    is_unknown = np.array([each is None for each in read])[field.codes]
    return status.replaced(is_unknown & (highest_ratio(ratios) == 0), NOT_DESIGNED)


def has_ratios(names: Collection[str]) -> bool:
    return any(name in names for name in RATIOS)


def highest_ratio(fields: Mapping[str, Field]) -> Floats:
    """Each row's highest ratio in any mode, or NaN. There must be a field of ratios."""
    return np.asarray(np.fmax.reduce([fields[name].numbers() for name in RATIOS if name in fields]))


def by_member(
    fields: Mapping[str, Field], owners: Ints, size: int, remarks: list[str]
) -> dict[str, Field]:
    """Each member's worst status, and its worst ratio in each mode that the rows name."""
    modes = np.zeros(len(owners), dtype=np.intp)
    order = ("", *MODES, SERVICEABILITY)
    for field in (fields[name] for name in (CHECK, "Mode") if name in fields):
        named = np.array([order.index(mode_of(str(value or ""))) for value in field.values])
        modes = np.where(field.filled(), named[field.codes], modes)
    if (left_out := modes == order.index(SERVICEABILITY)).any():
        remarks.append(_serviceability_remark(fields, left_out))
        owners = np.where(left_out, -1, owners)
    found: dict[str, list[Field]] = {}
    for name in RESULTS:
        if name == "Utilisation" and name in fields:
            for mode in np.unique(modes[~left_out]).tolist():
                own = worst(fields[name], np.where(modes == mode, owners, -1), size)
                found.setdefault(RATIOS[mode], []).append(own)
        elif name in fields:
            found.setdefault(name, []).append(worst(fields[name], owners, size))
    results = {name: replace(worse(each), header=name) for name, each in found.items()}
    return {name: field for name, field in results.items() if field.filled().any()}


def _serviceability_remark(fields: Mapping[str, Field], rows: Bools) -> str:
    over = int((highest_ratio(fields)[rows] > 1).sum()) if has_ratios(fields) else 0
    return (
        f"Checks of serviceability are left out, as they are not about collapse: {rows.sum():,}, "
        f"of which {over:,} over 1."
    )


def agreed(field: Field, owners: Ints, size: int) -> tuple[Field, Bools]:
    """Each member's value where its rows give only one; and the members whose rows differ."""
    same = pd.factorize(np.array(field.values, dtype=object))[0]  # A blank is -1.
    rows = (same[field.codes] >= 0) & (owners >= 0)
    owners, codes = owners[rows], field.codes[rows]
    chosen = np.full(size, len(field.values))
    chosen[owners] = codes
    differ = np.zeros(size, dtype=bool)
    differ[owners[same[codes] != same[chosen[owners]]]] = True
    return Field(field.header, chosen, [*field.values, None]).replaced(differ, None), differ


def groups_of(fields: list[Field]) -> Ints:
    """A number for each row, from 0 in order of appearance, shared by rows that are alike."""
    groups = np.zeros(len(fields[0].codes), dtype=np.intp)
    for field in fields:
        same = pd.factorize(np.array(field.values, dtype=object))[0] + 1
        groups = pd.factorize(groups * (len(same) + 1) + same[field.codes])[0]
    return groups


def merge_rows(table: Table, settings: Mapping[str, Value]) -> Table:
    """Make one member of the rows that are its several checks."""
    fields, rows = table.fields, len(table.row_numbers)
    is_placed = fields.keys() >= set(COORDINATES)
    if not has_ratios(fields) or not (is_placed or "Member" in fields):
        return table
    _fill_continued_rows(fields)
    if "Member" in fields and len(fields["Member"].values) == rows:
        return table
    # What --set would fill must not be blanked, so there a difference keeps the rows apart.
    varying = [name for name in OF_ONE_CHECK if name in fields and name not in settings]
    owners = _owners(table, {*RESULTS, CHECK, "Mode", *varying}, is_placed)
    size = int(owners.max()) + 1
    if size == rows:
        return table
    # The row with the highest ratio speaks for the member in the user's other columns.
    by_ratio = np.argsort(-np.nan_to_num(highest_ratio(fields), nan=-1), kind="stable")
    merged = table.take(by_ratio[np.unique(owners[by_ratio], return_index=True)[1]])
    is_merged = np.bincount(owners) > 1
    merged.remarks.append(
        f"Rows that are several checks of one member count once, with the worst ratio in each "
        f"mode: {rows:,} rows are {counted(size, 'member')}."
    )
    results = by_member(fields, np.where(is_merged[owners], owners, -1), size, merged.remarks)
    for name in (*RESULTS, "Mode", CHECK):
        own = [merged.fields[name].replaced(is_merged, None)] if name in fields else []
        if both := own + ([results[name]] if name in results else []):
            merged.fields[name] = worse(both)
    for name in varying:
        merged.fields[name], differ = agreed(fields[name], owners, size)
        if differ.any():
            members = counted(int(differ.sum()), "member")
            merged.remarks.append(
                f"{name} differs between the checks of {members}, so is taken as not known."
            )
    return merged


def _fill_continued_rows(fields: dict[str, Field]) -> None:
    """A row that holds only a named check, under the same name or none, goes on from above."""
    checks = [fields[name].filled() for name in ("Mode", CHECK) if name in fields]
    if not checks or "Member" not in fields:
        return
    own = fields.keys() - {*RESULTS, CHECK, "Mode", *OF_ONE_CHECK}
    goes_on = np.any(checks, axis=0)
    for name in own - {"Member"}:
        goes_on &= ~fields[name].filled()
    ids, rows = fields["Member"], np.arange(len(goes_on))
    above = ids.codes[last_where(ids.filled())]
    goes_on &= ~ids.filled() | (ids.codes == above[np.maximum(rows - 1, 0)])
    if goes_on.any():
        fields.update({name: fields[name].take(last_where(~goes_on)) for name in own})


def last_where(rows: Bools) -> Ints:
    """For each row, the nearest of these `rows` at or above it."""
    return np.maximum.accumulate(np.where(rows, np.arange(len(rows)), 0))


def _owners(table: Table, of_one_check: set[str], is_placed: bool) -> Ints:
    """Each row's member. Without coordinates, one mark may stand for several like members."""
    fields = table.fields
    groups = groups_of([field for name, field in fields.items() if name not in of_one_check])
    if is_placed:
        is_check = np.isfinite(fields["X1"].numbers() + fields["X2"].numbers())
    else:
        cases = [fields[name] for name in ("Mode", CHECK, *OF_ONE_CHECK) if name in fields]
        for header in table.cells.columns:
            if re.search(CASE_HEADERS, english_key(header)):
                codes, values = pd.factorize(table.cells[header].fillna("").to_numpy())
                cases.append(Field(header, codes, values.tolist()))
        differ = np.zeros(len(groups), dtype=bool)
        for case in cases:
            differ |= agreed(case.mapped(str), groups, len(groups))[1]
        is_check = differ[groups] & fields["Member"].filled()
        twice = (np.bincount(groups) > 1)[groups] & ~differ[groups]
        if names := [shown(name) for name in fields["Member"].take(twice).values if name]:
            table.remarks.append(
                f"Listed more than once, with each row taken as a member: {listed(names)}. If the "
                "rows are checks of one member, name them in a column Mode or Combination."
            )
    return pd.factorize(np.where(is_check, groups, -1 - np.arange(len(groups))))[0]
