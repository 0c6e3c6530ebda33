"""A table of members with coordinates in; for each row its area, its use and the reasons out."""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.errors import InputError, shown
from structrisk_xl.frame.collapse import Collapse, find_collapse
from structrisk_xl.frame.geometry import Geometry, build
from structrisk_xl.frame.joints import lengths
from structrisk_xl.frame.kinds import HEADROOM, Kind
from structrisk_xl.frame.level_table import match_levels, roofs_in_use
from structrisk_xl.frame.mixing import MixedUse, mix_uses
from structrisk_xl.frame.model import Model
from structrisk_xl.frame.naming import name_levels
from structrisk_xl.frame.notes import TALL_STOREY, row_errors, row_notes
from structrisk_xl.frame.rows import (
    read_ends,
    refuse_piled_levels,
    refuse_y_upwards,
    refuse_z_downwards,
    stated_kinds,
    texts,
)
from structrisk_xl.reading.table import Table


@dataclass(frozen=True)
class FrameResult:
    """One item per row of the table. A number is NaN, and a text "", where there is none."""

    table: Table
    acol: Floats
    length: Floats
    kind: Objects
    level: Objects
    note: Objects
    error: Objects
    use: MixedUse | None
    """Only with a level table."""
    remarks: list[str]
    model: Model | None
    """None if no row could be placed."""

    def find(self, typed: str) -> int:
        """The row of a member: by its name, by NAME@LEVEL, or by "row 12" in the file."""
        names, levels = (
            np.array([text.casefold() for text in each], object)
            for each in (texts(self.table, "Member"), self.level)
        )
        wanted, numbers = typed.strip().casefold(), self.table.row_numbers
        name, _, level = (part.strip() for part in wanted.rpartition("@"))
        by_number = numbers.astype(str) == wanted.removeprefix("row ")
        for found in (names == wanted, (names == name) & (levels == level)):
            if found.any():
                return self._only(typed, np.flatnonzero(found))
        if wanted.startswith("row ") and by_number.any():
            return self._only(typed, np.flatnonzero(by_number)[:1])
        raise InputError(
            f"No member is called {shown(typed)}. Give its name as in the Member column, "
            'NAME@LEVEL, or its row in the file as in "row 12"'
        )

    def _only(self, typed: str, rows: Ints) -> int:
        numbers = self.table.row_numbers[rows]
        if len(rows) > 1:
            raise InputError(
                f"{len(rows)} members are called {shown(typed)}. Add the level, as in "
                f'"{typed.partition("@")[0]}@{self.level[rows[0]]}", or give the row in the '
                f'file, as in "row {numbers[0]}"'
            )
        if self.error[rows[0]]:
            raise InputError(f"{shown(typed)} cannot be drawn. {self.error[rows[0]]}")
        return int(rows[0])


def analyse_frame(
    table: Table, *, levels: Table | None = None, occupied_roof: bool = False
) -> FrameResult:
    """Find what falls with each member of a table that has end coordinates.

    `levels` is a level table or a room schedule. `occupied_roof` puts people on every roof that
    the level table does not call a roof.
    """
    ends, error = read_ends(table)
    placed = error == ""
    length = np.where(placed, lengths(ends), np.nan)
    blank = np.full(len(placed), "", object)
    if not placed.any():
        return FrameResult(table, length, length, blank, blank, blank, error, None, [], None)
    stated = stated_kinds(table)[placed]
    refuse_y_upwards(ends[placed], stated, table.source)
    refuse_z_downwards(ends[placed], table.source)
    stated_levels = texts(table, "Level")[placed]
    refuse_piled_levels(ends[placed], stated_levels, table.source)
    geometry = build(ends[placed], stated)
    names = name_levels(geometry, stated_levels)
    listed = None if levels is None else match_levels(levels, names)
    in_use = roofs_in_use(listed, len(names.height), default=occupied_roof)
    collapse = find_collapse(geometry, in_use)
    member = np.full(len(placed), -1)
    member[placed] = geometry.member_of_row
    model = Model(geometry, collapse, names, member)
    note = blank.copy()
    note[placed] = row_notes(geometry, collapse, stated)
    error[placed] = row_errors(geometry, collapse)
    use = None if listed is None else mix_uses(table, listed, model)
    return FrameResult(
        table,
        acol=np.where(error == "", model.by_row(collapse.acol, np.nan), np.nan),
        length=length,
        kind=model.by_row(_kind_names(geometry, collapse), ""),
        level=model.by_row(np.array([*names.shown, ""], object)[geometry.level], ""),
        note=np.where(error == "", note, ""),
        error=error,
        use=use,
        remarks=_remarks(model, in_use) + ([] if use is None else use.remarks),
        model=model,
    )


def _kind_names(geometry: Geometry, collapse: Collapse) -> Objects:
    names = np.array([kind.name.lower() for kind in Kind], object)[geometry.kind]
    nobody_on_it = (np.diff(collapse.on_top.indptr) == 0) & (collapse.acol > 0)
    one_level = collapse.fallen @ (collapse.spaces.open_area < geometry.bays.area / 2) == 0
    names[(geometry.kind == Kind.BEAM) & nobody_on_it & one_level] = "roof beam"
    return names


def _remarks(model: Model, in_use: Bools) -> list[str]:
    bays, names = model.geometry.bays, model.names.shown
    remarks = [
        f"Acol comes from the frame (levels: {len(names):,}, bays: {len(bays.area):,}). "
        "All that beams enclose counts as floor, even an opening."
    ]
    has_roof = np.bincount(bays.level, model.collapse.spaces.open_area, len(names)) > 0
    remedy = "If people use it, give --occupied-roof."
    for chosen, text in (
        (has_roof & ~in_use, f"an unoccupied roof. {remedy}"),
        (has_roof & in_use, "occupied."),
    ):
        if levels := [names[each] for each in np.flatnonzero(chosen)]:
            place = ", ".join(levels)
            if not place.casefold().startswith(("level", "stor")):
                place = ("level " if len(levels) == 1 else "levels ") + place
            remarks.append(f"The open top of {place} is taken as {text}")
    steps = np.diff(model.geometry.levels.height)
    if len(steps) and not HEADROOM <= (step := np.median(steps)) <= 2 * TALL_STOREY:
        remarks.append(f"The levels are typically {step:.2f} m apart. Check the coordinates' unit.")
    if unplaced := int((model.member < 0).sum()):
        remarks.append(
            f"The frame lacks {unplaced:,} of the rows, whose coordinates are of no use. "
            "The areas of the members around them may be wrong until they are corrected."
        )
    return remarks
