"""The columns that give the floor area affected by a member's collapse."""

from collections.abc import Callable
from typing import Any

import numpy as np

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.cells import arguments
from structrisk_xl.cells.function import given_or
from structrisk_xl.cells.rules import COUNT, Choice, above_zero
from structrisk_xl.models import area
from structrisk_xl.models.classes import Position
from structrisk_xl.reading.table import FRAME_AREA
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.member_types import TYPE_RULE, AreaRule, of_type, with_area_rule
from structrisk_xl.schedule.records import (
    AREA,
    Condition,
    Fault,
    Input,
    Note,
    Result,
    Rows,
    words_at,
)

NO_AREA = Condition('Acol&Frame_area=""', lambda r: r.blank("Acol") & r.blank(FRAME_AREA))
IS_COLUMN, IS_ROOF_BEAM = with_area_rule(AreaRule.COLUMN), with_area_rule(AreaRule.ROOF_BEAM)
_NO_RULE = with_area_rule(None)


def _no_grid_columns(inputs: Any) -> Bools:
    return NO_AREA.holds(inputs) & (not {"Type", "L"} & set(inputs.table.fields))


_ON_GRID = Condition(NO_AREA.formula, lambda r: NO_AREA.holds(r) & ~_no_grid_columns(r))
assert isinstance(arguments.POSITION.rule, Choice)

INPUTS = (
    Input(
        "Acol",
        "Area, if known",
        "m²",
        rule=above_zero("m²"),
        help="The floor area that the member's collapse affects. It wins over Type, L and the rest",
    ),
    Input(
        FRAME_AREA,
        "Area from the frame",
        "m²",
        rule=above_zero("m²"),
        number=AREA,
        help="Filled in for you from a model or from end coordinates",
        used=Condition('Acol=""', lambda r: r.blank("Acol")),
        faults=(
            Fault(
                "Type",
                Condition("", _no_grid_columns),
                "Give it, or give Type and L",
                lambda *_: "Acol is blank",
            ),
        ),
    ),
    Input(
        "Type",
        "Type",
        rule=TYPE_RULE,
        width=10,
        help="The kind of member. A wall, slab, brace or hanger needs Acol, or coordinates",
        used=_ON_GRID,
        if_blank='Give "beam", "roof beam" or "column", or give Acol',
        faults=(
            Fault(
                "Type",
                Condition(
                    f"AND({NO_AREA.formula},{_NO_RULE.formula})",
                    lambda r: NO_AREA.holds(r) & _NO_RULE.holds(r),
                ),
                "For a wall, slab, brace or hanger, give Acol or coordinates",
                lambda r, row: (
                    f"A span does not give the area of a {TYPE_RULE.show(r['Type'][row])}"
                ),
            ),
        ),
    ),
    Input(
        "Position",
        "Place in plan",
        rule=arguments.POSITION.rule,
        width=10,
        help="Where the member stands in plan. Default: interior",
        used=_ON_GRID,
    ),
    Input(
        "L",
        "Span",
        "m",
        rule=above_zero("m"),
        width=7,
        help="The span, or the length of the bay",
        used=_ON_GRID,
        if_blank="Give the span in m, or give Acol",
    ),
    Input(
        "B",
        "Bay width",
        "m",
        rule=above_zero("m"),
        width=7,
        help="The width of the bay, not of the beam. Default: L/2",
        used=_ON_GRID,
    ),
    Input(
        "Storeys",
        "Storeys affected",
        rule=COUNT,
        width=9,
        help="A column's own storey and the occupied levels above it",
        used=Condition(
            f"AND({NO_AREA.formula},{IS_COLUMN.formula})",
            lambda r: _ON_GRID.holds(r) & IS_COLUMN.holds(r),
        ),
        if_blank="A column needs the number of storeys that it affects, or Acol",
    ),
)


def _area(rows: Rows) -> Floats:
    span, position = rows.filled("L", 1), rows.filled("Position", Position.INTERIOR)
    storeys, roof = rows.filled("Storeys", 1), IS_ROOF_BEAM.holds(rows)
    on_grid = given_or(
        rows["B"],
        lambda width: np.where(
            IS_COLUMN.holds(rows),
            area.column_area(span, position, storeys, width),
            area.beam_area(span, position, width, roof=roof),
        ),
    )
    return rows.filled("Acol", rows.filled(FRAME_AREA, on_grid))


_POSITION = 'IF(Position="","interior",Position)'
ACOL = Result(
    "acol_m2",
    "Area affected, Acol",
    "m²",
    width=9.5,
    number=AREA,
    help="The floor area that the member's collapse affects",
    formula=f'IF(Acol<>"",Acol,IF(Frame_area<>"",Frame_area,IF({IS_COLUMN.formula},'
    f"ACOL_COLUMN(L,{_POSITION},Storeys,B),ACOL_BEAM(L,{_POSITION},B,{IS_ROOF_BEAM.formula}))))",
    value=_area,
    exported=True,
)
RESULTS = (
    ACOL,
    Result(
        "key_element",
        "Key element",
        width=9,
        help="For a frame: `yes` if more falls with the member than the code allows",
        value=lambda r: words_at(("no", "yes"), r.take(r.frame.key_element).astype(int)),
        exported=True,
        exists=lambda r: r.frame is not None,
    ),
)


def _assumed(name: str) -> Condition:
    return Condition(f'Acol&Frame_area&{name}=""', lambda r: NO_AREA.holds(r) & r.blank(name))


def _on_grid(formula: str, holds: Callable[[Rows], Bools]) -> Condition:
    return Condition(
        f"IF({NO_AREA.formula},{formula},FALSE)", lambda r: NO_AREA.holds(r) & holds(r)
    )


_LONGEST_BAY, _NARROWEST_BAY = 150, 1
_BORROWED_RULE = of_type(lambda each: each.assumed)
NOTES = (
    Note(
        "note_millimetres",
        f"{wording.WARNING}: L or B is over {_LONGEST_BAY} m. Is it in mm?",
        _on_grid(f"MAX(L,N(B))>{_LONGEST_BAY}", lambda r: np.fmax(r["L"], r["B"]) > _LONGEST_BAY),
    ),
    Note(
        "note_narrow",
        f"{wording.WARNING}: B is under {_NARROWEST_BAY} m. It is the width of the bay, or the "
        "spacing, and not the width of the beam.",
        _on_grid(f'AND(B<>"",B<{_NARROWEST_BAY})', lambda r: r["B"] < _NARROWEST_BAY),
    ),
    Note(
        "note_type",
        "Its area is taken as a floor beam's: give Acol if more can fall.",
        _on_grid(_BORROWED_RULE.formula, _BORROWED_RULE.holds),
    ),
    Note("note_position", "Position taken as interior.", _assumed("Position")),
    Note("note_width", "B taken as L/2.", _assumed("B")),
)
