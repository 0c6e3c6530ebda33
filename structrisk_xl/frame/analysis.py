"""A table of members with coordinates in; for each row its area, its use and the reasons out."""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.errors import InputError, shown
from structrisk_xl.frame.checks import check_frame
from structrisk_xl.frame.collapse import (
    LOCAL_AREA,
    LOCAL_STOREYS,
    Collapse,
    find_collapse,
    key_elements,
)
from structrisk_xl.frame.geometry import Geometry, build
from structrisk_xl.frame.graphs import Pairs, first_in, flags, joined, near
from structrisk_xl.frame.joints import TOUCH, lengths
from structrisk_xl.frame.kinds import Kind
from structrisk_xl.frame.level_names import name_levels
from structrisk_xl.frame.level_table import match_levels, roofs_in_use
from structrisk_xl.frame.mixed_use import MixedUse, mix_uses
from structrisk_xl.frame.model import Model
from structrisk_xl.frame.notes import member_errors, row_notes
from structrisk_xl.frame.remarks import frame_remarks
from structrisk_xl.frame.rows import Rows, read_rows, refuse_misplaced, texts
from structrisk_xl.frame.surface_rows import list_surfaces
from structrisk_xl.frame.surfaces import find_surfaces, in_planes, in_walls, merged_structure
from structrisk_xl.frame.wall_stacks import failing_lengths
from structrisk_xl.reading.structure import Structure
from structrisk_xl.reading.table import Table

_FAILS_WHOLE = ("masonry", "timber")
_HOLDS_TOGETHER = ("concrete", "steel")
_NO_SUCH_NAME = (
    "It has no coordinates, and no wall or slab that carries load has its name. Correct the name, "
    "or give its coordinates or its Acol"
)
_NO_SURFACE = {
    Kind.WALL: "It carries no floor, so its area is unknown. Check its corners, or type its Acol",
    Kind.SLAB: "It is in no floor of the frame; a slab on the ground is none. Check its corners, "
    "or type its Acol",
}


@dataclass(frozen=True)
class FrameResult:
    """One item per row of `table`. A number is NaN, and a text "", where there is none."""

    table: Table
    """The given rows, and then one for each wall and slab panel that had none."""
    acol: Floats
    key_element: Bools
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
    """Find what falls with each member of a table that has end coordinates, and with each wall
    and slab panel of its rows and its `structure`.

    `levels` is a level table or a room schedule. `occupied_roof` puts people on every roof that
    the level table does not call a roof.
    """
    rows, structure = read_rows(table), table.structure or Structure()
    refuse_misplaced(table, rows)
    elements = in_planes(structure.surfaces)
    stored = merged_structure(structure, elements)
    geometry = _geometry(rows, stored)
    if geometry is None:
        return _nothing_placed(table, rows, stored)
    listed = list_surfaces(table, rows, structure, elements, geometry)
    table, size = listed.table, len(listed.table.row_numbers)
    row, member = joined(_line_members(rows, listed.kept, geometry), listed.members)
    names = name_levels(geometry, member, texts(table, "Level")[row])
    level_table = None if levels is None else match_levels(levels, names)
    in_use = roofs_in_use(level_table, len(names.height), default=occupied_roof)
    failing, in_doubt = _failing_lengths(geometry, table, listed.members)
    collapse, checks = find_collapse(geometry, in_use, failing), check_frame(geometry, failing)
    worst = first_in(row, -np.fmax(collapse.acol, checks.tributary)[member])
    of_row = np.full(size, -1)
    of_row[row[worst]] = member[worst]
    model = Model(geometry, collapse, names, of_row, checks, stored)
    error = model.by_row(member_errors(geometry, model.acol), "")
    unplaced = np.flatnonzero(of_row < 0)
    error[unplaced] = _unplaced(rows, structure)[listed.kept[unplaced]]
    note = _notes(model, rows, listed.kept, np.bincount(row, minlength=size) > 1, in_doubt)
    acol = np.where(error == "", model.by_row(model.acol, np.nan), np.nan)
    typed = table.fields["Acol"].numbers() if "Acol" in table.fields else acol
    # Two storeys of local damage, and the people who stand on the upper one, can be no more.
    is_key = np.fmax(typed, acol) > LOCAL_AREA * (LOCAL_STOREYS + 1)
    use = None if level_table is None else mix_uses(table, level_table, model)
    return FrameResult(
        table,
        acol,
        key_element=is_key | model.by_row(key_elements(geometry, collapse), False),
        kind=model.by_row(_kind_names(geometry, collapse), ""),
        level=model.by_row(np.array([*names.shown, ""], object)[geometry.level], ""),
        note=np.where(error == "", note, ""),
        error=error,
        use=use,
        remarks=frame_remarks(model, in_use) + ([] if use is None else use.remarks),
        model=model,
    )


def _line_members(rows: Rows, kept: Ints, geometry: Geometry) -> Pairs:
    """Each line's place among the `kept` rows, and its member. A stub has those that it meets."""
    lines, stubs = np.flatnonzero(rows.is_line), np.flatnonzero(rows.is_stub)
    stub, end = near(rows.ends[stubs, 0], 2 * TOUCH, rows.ends[lines].reshape(-1, 3))
    member = geometry.member_of_line
    return np.searchsorted(kept, np.append(lines, stubs[stub])), np.append(member, member[end // 2])


def _notes(model: Model, rows: Rows, kept: Ints, has_several: Bools, in_doubt: Bools) -> Objects:
    """`has_several` marks the rows that stand for several members; `in_doubt` is per member."""
    added, placed = (0, len(model.member) - len(kept)), model.member >= 0
    stated, is_stub = np.pad(rows.stated[kept], added), np.pad(rows.is_stub[kept], added)
    member = model.member[placed]
    more = {
        "Covers several walls or panels, and has the area of the worst": (
            (has_several & ~is_stub)[placed]
        ),
        "Too short to place: taken as part of the worst member that it meets": is_stub[placed],
        "External wall of unknown material: if it is masonry or timber, give that as its "
        "Material, since it then fails whole": in_doubt[member],
        "What falls with it is less than its tributary area, so that is used instead: check the "
        "model around it": model.below_tributary[member],
    }
    notes = np.full(len(placed), "", object)
    notes[placed] = row_notes(model.geometry, model.collapse, member, stated[placed], more)
    return notes


def _geometry(rows: Rows, structure: Structure) -> Geometry | None:
    """A wall's row adds nothing where the file already has that wall."""
    own, lines = rows.of_surfaces, rows.is_line
    own = own[(rows.stated[own] != Kind.WALL) | ~in_walls(rows.ends[own], structure.surfaces)]
    solid = (each.corners for each in structure.surfaces if not each.is_opening)
    points = np.concatenate(
        [*rows.ends[np.append(own, np.flatnonzero(lines))].transpose(1, 0, 2), *solid]
    )
    if not len(points):
        return None
    origin = points.min(axis=0)
    surfaces = find_surfaces(structure.surfaces, rows.surfaces(own), origin)
    return build(rows.ends[lines], rows.stated[lines], surfaces, structure.supports, origin)


def _unplaced(rows: Rows, structure: Structure) -> Objects:
    """What is wrong with each row if the frame turns out to have no member for it."""
    error = rows.error.copy()
    for kind, text in _NO_SURFACE.items():
        error[(error == "") & (rows.stated == kind)] = text
    if structure.surfaces:
        error[rows.is_blank] = _NO_SUCH_NAME
    return error


def _nothing_placed(table: Table, rows: Rows, structure: Structure) -> FrameResult:
    size = len(rows.error)
    if not size:
        raise InputError(
            f"{table.source or 'The model'} has no beam, column or wall that carries a floor, so "
            "nothing shows what would fall. Export the whole building"
        )
    acol, blank, none = np.full(size, np.nan), np.full(size, "", object), np.zeros(size, bool)
    error, remarks = _unplaced(rows, structure), list(structure.unread)
    return FrameResult(table, acol, none, blank, blank, blank, error, None, remarks, None)


def _failing_lengths(geometry: Geometry, table: Table, members: Pairs) -> tuple[Floats, Bools]:
    """The length of each wall that fails; and the members whose material would have to say."""
    (row, member), count = members, len(geometry.kind)
    material = np.char.lower(texts(table, "Material")[row].astype(str))
    whole, known = (
        flags(count, member[np.isin(material, words)])[geometry.wall_members]
        for words in (_FAILS_WHOLE, _FAILS_WHOLE + _HOLDS_TOGETHER)
    )
    external = geometry.external_walls()
    failing = failing_lengths(geometry.walls, whole & external)
    in_doubt = external & ~known & (failing < lengths(geometry.walls.ends))
    return failing, flags(count, geometry.wall_members[in_doubt])


def _kind_names(geometry: Geometry, collapse: Collapse) -> Objects:
    names = np.array([kind.name.lower() for kind in Kind], object)[geometry.kind]
    nobody_on_it = (np.diff(collapse.on_top.indptr) == 0) & (collapse.acol > 0)
    one_level = collapse.fallen @ (collapse.spaces.open_area < geometry.bays.area / 2) == 0
    names[(geometry.kind == Kind.BEAM) & nobody_on_it & one_level] = "roof beam"
    return names
