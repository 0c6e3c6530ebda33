"""The schedule's columns for the explosion check of each member.

The check needs Python, so a workbook holds its results as values. Only the verdict is a formula:
it turns STALE when the member's stamp is no longer the one that was saved with the results.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from structrisk_xl.arrays import Floats, Objects
from structrisk_xl.cells.functions.members.arguments import NO_MODEL_MATERIALS
from structrisk_xl.cells.names import plain
from structrisk_xl.cells.rules import at_least
from structrisk_xl.members.gas import check
from structrisk_xl.members.kinds import Material
from structrisk_xl.models.classes import Fractile, Position
from structrisk_xl.models.gas_targets import explosion_fatalities
from structrisk_xl.reading.table import FRAME_AREA
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.gas import geometry
from structrisk_xl.schedule.gas.gather import Listed
from structrisk_xl.schedule.gas.outcome import NOT_CHECKED, GasOutcome, check_members
from structrisk_xl.schedule.member_types import TYPES
from structrisk_xl.schedule.records import (
    AREA,
    PROBABILITY,
    Input,
    Result,
    Rows,
    first_case,
    words_at,
)
from structrisk_xl.schedule.targets import EXISTING, class_number

if TYPE_CHECKING:
    from structrisk_xl.frame import FrameResult
    from structrisk_xl.schedule.assessment import Assessment
    from structrisk_xl.schedule.inputs import Inputs

STALE, TABLES_CHANGED = "STALE", "gas_stale"
_IN_METHOD = ("beam", "roof beam", "column")
_UNCHECKED = {
    wording.NO_GAS: "",
    wording.NOT_NEEDED: check.NOT_NEEDED,
    wording.OUTSIDE_SCOPE: check.OUTSIDE_SCOPE,
    wording.USED_UP: check.USED_UP,
}
"""The verdict of a member that is not checked, by its gas_check. Any other is NOT_CHECKED."""


def _has_tables(rows: Rows) -> bool:
    return rows.gas is not None


def _filled_in(rows: Rows) -> bool:
    return _has_tables(rows) and not rows.gas.blank


def _from_frame(header: str, title: str, unit: str, help_text: str) -> Input:
    return Input(
        header,
        title,
        unit,
        rule=at_least(0),
        number=AREA if unit == "m²" else "0.00",
        shown="never",
        help=f"Filled in for you from a frame, for the explosion check: {help_text}",
        exists=_has_tables,
    )


INPUTS = (
    _from_frame("Frame length", "Span or height", "m", "a beam's span, or a column's height"),
    _from_frame("Frame width", "Loaded width", "m", "the width of floor or wall that loads it"),
    _from_frame("Frame ceiling", "Ceiling carried", "m²", "a column's share of the floor above"),
    _from_frame("Frame floors", "All floors carried", "m²", "its share of all the floors above"),
)


def supply_loaded(inputs: "Inputs", frame: "FrameResult") -> None:
    for column, values in zip(INPUTS, geometry.in_frame(frame), strict=True):
        inputs.overrule(column.header, ~np.isnan(frame.acol), values)


def gas_outcome(assessment: "Assessment") -> GasOutcome:
    """Its arrays cover the rows without a fault."""
    found: GasOutcome = assessment.rows.once(_outcome)
    return found


def _outcome(rows: Rows) -> GasOutcome:
    cases = {verdict: rows["gas_check"] == needed for needed, verdict in _UNCHECKED.items()}
    outcome = GasOutcome.before_checks(first_case(cases, NOT_CHECKED))
    if _filled_in(rows):
        check_members(outcome, _listed(rows), rows.gas, rows.variables, rows.on_step)
    return outcome


def _listed(rows: Rows) -> Listed:
    types = words_at([*(each.words[0] for each in TYPES), ""], rows.filled("Type", -1).astype(int))
    in_frame = geometry.Loaded(*(rows[column.header] for column in INPUTS))
    framed = rows.known(FRAME_AREA)
    grid = types == "column", rows["L"], rows["B"], rows["Position"], rows["Storeys"]
    most, least = (
        geometry.Loaded(*np.where(framed, in_frame, geometry.on_grid(*grid, most=each)))
        for each in (True, False)
    )
    stakes = {
        "Acol": rows["acol_m2"],
        "Ocu": rows["occupants"],
        "CC": rows.once(class_number).astype(float),
        "fractile": np.where(EXISTING.holds(rows), float(Fractile.MEAN), float(Fractile.P5)),
        "pf_per": rows["pf_per"],
    }
    outside = _outside(rows, types, in_frame)
    section, room, level = map(rows.texts, _NAMES)
    return Listed(_names(rows), level, section, room, types, outside, most, least, stakes)


def _names(rows: Rows) -> Objects:
    """With the level, where another member has the same name."""
    names, levels = rows.texts("Member").copy(), rows.texts("Level")
    _, alike, counts = np.unique(names.astype(str), return_inverse=True, return_counts=True)
    shared = (counts[alike] > 1) & (levels != "") & (names != "")
    names[shared] += " at " + levels[shared]
    numbers = rows.take(rows.inputs.table.row_numbers)
    names[names == ""] = [f"row {number}" for number in numbers[names == ""]]
    return np.asarray(names)


def _outside(rows: Rows, types: Objects, in_frame: geometry.Loaded) -> Objects:
    reasons = np.full(rows.size, "", dtype=object)
    if not np.isnan(in_frame.length).all():
        beam = rows.known(FRAME_AREA) & np.isin(types, _IN_METHOD[:2])
        reasons[beam & np.isnan(in_frame.width)] = "A beam that carries a column"
        reasons[beam & np.isnan(in_frame.length)] = "A cantilever"
    other = ~np.isin(types, (*_IN_METHOD, ""))
    reasons[other] = "A " + types[other]
    reasons[_not_concrete(rows)] = "Any material but reinforced concrete"
    reasons[reasons != ""] += " is outside the method"
    return reasons


def _not_concrete(rows: Rows) -> Any:
    """A grade that we do not know counts as concrete, since its section is listed as such."""
    other = rows.known("Material") & (rows["Material"] != Material.CONCRETE)
    if field := rows.inputs.table.fields.get("Material"):
        named = set(map(plain, NO_MODEL_MATERIALS))
        other |= rows.take(
            np.array([plain(each) in named for each in field.values], bool)[field.codes]
        )
    return other


def _is(header: str, word: str, code: float) -> tuple[str, Callable[[Rows], Any]]:
    return f'({header}="{word}")', lambda rows: rows[header] == code


def _number(name: str, scale: int = 1) -> tuple[str, Callable[[Rows], Any]]:
    key = name.replace(" ", "_")
    return f"N({key})" + f"*{scale}" * (scale > 1), lambda rows: scale * rows.filled(name, 0)


_STAMPED = (
    *(_number(each.header) for each in INPUTS),
    *map(_number, ("L", "B", "Storeys", "acol_m2", "occupants")),
    _number("pft_ex", 100),
    _is("Basis", "assessment", 1),
    _number("pf_per", 100_000),
    *(_is("Position", each.name.lower(), each) for each in Position),
    *(
        _is("Type", kind.words[0], code)
        for code, kind in enumerate(TYPES)
        if kind.words[0] in _IN_METHOD
    ),
    ('(Type="")', lambda rows: rows.blank("Type")),
    _is("Material", "concrete", Material.CONCRETE),
    ('(Material="")', lambda rows: rows.blank("Material")),
    ('(Material_typed="")', lambda rows: rows.take(rows.inputs.blank("Material"))),
    ('(Gas="no")', lambda rows: rows["Gas"] == 0),
    ('(cc="CC3")', lambda rows: rows["cc"] == "CC3"),
)
# A whole number, because a decimal mark in text would depend on the reader's country.
_WEIGHTS = [10_007 + 997 * place**2 for place in range(len(_STAMPED))]
_NAMES = ("Section", "Room", "Level")
_STAMP = '{}&"|"&INT({}+0.3)'.format(
    '&"|"&'.join(_NAMES),
    "+".join(f"{term}*{weight}" for (term, _), weight in zip(_STAMPED, _WEIGHTS, strict=True)),
)


def _stamps(rows: Rows) -> Objects:
    stamps = np.full(rows.size, "", dtype=object)
    if _filled_in(rows):
        terms = zip(_STAMPED, _WEIGHTS, strict=True)
        total = sum(value(rows) * weight for (_, value), weight in terms)
        whole = np.floor(total + 0.3).astype(np.int64).astype(str)
        stamps[:] = ["|".join(each) for each in zip(*map(rows.texts, _NAMES), whole, strict=True)]
    return stamps


def _deaths(rows: Rows) -> Floats:
    deaths = explosion_fatalities(rows["acol_m2"], rows["occupants"])
    return np.asarray(rows.once(_outcome).any_mode * deaths)


def _at_ncol(rows: Rows) -> Floats:
    """The probability that gives the same expected deaths at the member's Ncol."""
    return np.asarray(rows["gas_deaths"] / np.where(rows["ncol"] > 0, rows["ncol"], 1))


def _result(header: str, title: str, field: str, **more: Any) -> Result:
    def value(rows: Rows) -> Any:
        return getattr(rows.once(_outcome), field)

    usual = {"value": value, "shown": "if used", "exists": _has_tables, "exported_if": _filled_in}
    settings: dict[str, Any] = usual | more
    return Result(header, title, **settings)


def _when_unchecked() -> str:
    cases = "".join(f'IF(gas_check="{a}","{b}",' for a, b in _UNCHECKED.items())
    return f'{cases}"{NOT_CHECKED}"{")" * len(_UNCHECKED)}'


RESULTS = (
    _result(
        "gas_pf",
        "pf given an explosion",
        "pf",
        width=10,
        number=PROBABILITY,
        help="The probability of failure given an explosion, in the mode that governs",
        exported=True,
    ),
    _result(
        "gas_mode",
        "Mode in an explosion",
        "mode",
        width=20,
        help="That mode: of those with the worst verdict, the furthest from passing",
        exported=True,
    ),
    _result(
        "gas_verdict",
        "Verdict in an explosion",
        "verdict",
        width=16,
        help="The verdict of the [explosion check](gas.md), or `not checked`",
        formula=f'IF(gas_then="",{_when_unchecked()},'
        f'IF(OR({TABLES_CHANGED},{_STAMP}<>gas_then),"{STALE}",gas_found&""))',
        exists=lambda _: True,
        exported=True,
    ),
    _result(
        "gas_remedy",
        "Remedy in an explosion",
        "remedy",
        width=44,
        help="The steel or the vent area that passes; or why the member was not checked",
        exported=True,
    ),
    _result(
        "gas_target",
        "Target of that check",
        "target",
        width=10,
        number=PROBABILITY,
        help="The target that gas_pf is held against: pft_ex, or less where people are denser",
        exported=True,
    ),
    _result(
        "gas_inputs",
        "Room, and inputs taken",
        "taken",
        width=60,
        help="The room, and every input that neither table gave",
        exported=True,
    ),
    _result("gas_found", "Verdict when Python ran", "verdict", shown="never"),
    _result("gas_then", "Inputs when Python ran", "", shown="never", value=_stamps),
    _result(
        "gas_deaths",
        "Deaths expected, given an explosion",
        "",
        shown="never",
        value=_deaths,
        number="0.000",
    ),
    _result(
        "gas_at_ncol", "The same, over Ncol", "", shown="never", value=_at_ncol, number="0.000"
    ),
)
NOTES = ()
