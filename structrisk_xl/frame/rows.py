"""A table's rows as members: their ends, and what they are called."""

import re
from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.errors import InputError, MissingOption
from structrisk_xl.frame.graphs import distinct_rows
from structrisk_xl.frame.joints import PLUMB, TOUCH, lengths, slopes
from structrisk_xl.frame.kinds import HEADROOM, Kind
from structrisk_xl.reading.structure import Surface
from structrisk_xl.reading.table import Table, Value
from structrisk_xl.reading.vocabulary import COORDINATES

MAX_LENGTH = 300.0
"""Of one member, in m."""
MAX_DISTANCE = 20_000.0
"""Of a member from the middle of the frame, in m."""
_FEWEST_FEET = 3

# The first that matches counts: a "column brace" is a brace.
_KIND_WORDS = {
    Kind.BRACE: r"brac(e|ing)|diagonal",
    Kind.HANGER: r"hanger",
    Kind.COLUMN: r"column|stanchion|pillar|\b(col|post|pier)s?\b",
    Kind.BEAM: r"beam|girder|joist|rafter|purlin|lintel|\b(rib|tie)s?\b",
    Kind.WALL: r"\b(shear|core)?walls?\b",
    Kind.SLAB: r"\bslabs?\b",
}


@dataclass(frozen=True)
class Rows:
    """For each row. One that has an error is neither a line, a surface nor a mark."""

    ends: Floats
    """In m."""
    stated: Ints
    """The Kind that its Type names."""
    error: Objects
    is_blank: Bools
    """It has no coordinates at all."""
    is_line: Bools
    is_mark: Bools
    """A slab with both its points in one place, which stands for the panel there."""
    is_stub: Bools
    """A line too short to be placed, such as a link in an analysis model. It has an error too."""
    of_surfaces: Ints
    """The rows that are the opposite corners of a wall or a slab."""

    def surfaces(self, rows: Ints) -> list[Surface]:
        one, other = self.ends[rows].transpose(1, 0, 2)
        is_wall = (self.stated[rows] == Kind.WALL)[:, None]
        first = np.where(is_wall, [True, True, False], [True, False, False])
        corners = [one, np.where(first, other, one), other, np.where(first, one, other)]
        return [Surface("", each) for each in np.stack(corners, axis=1)]


def read_rows(table: Table) -> Rows:
    """A row that is called a wall or a slab, but is plainly a line, is taken as a line."""
    ends, error = _read_ends(table)
    stated, size = _stated_kinds(table), abs(ends[:, 1] - ends[:, 0])
    wide, deep, high = (size > TOUCH).T
    is_mark = (stated == Kind.SLAB) & (size.max(axis=1) <= TOUCH)
    is_slab = (stated == Kind.SLAB) & wide & deep
    error[is_slab & high] = (
        "A slab's row gives two opposite corners of a level rectangle, but these differ in "
        "height. Give a sloping slab at the height of its eaves"
    )
    length = lengths(ends)
    for row in np.flatnonzero(((length <= TOUCH) | (length > MAX_LENGTH)) & ~is_mark):
        error[row] = (
            f"Its ends are {length[row]:,.3f} m apart; a member must be over {TOUCH} and at most "
            f"{MAX_LENGTH:g} m long. Check its coordinates and their unit"
        )
    is_surface = (is_slab | (stated == Kind.WALL) & (wide | deep) & high) & (error == "")
    is_blank = ~np.any([table.fields[name].filled() for name in COORDINATES], axis=0)
    is_line = (error == "") & ~is_surface & ~is_mark
    is_stub = (length > 0) & (length <= TOUCH) & ~is_mark
    return Rows(
        ends, stated, error, is_blank, is_line, is_mark, is_stub, np.flatnonzero(is_surface)
    )


def _read_ends(table: Table) -> tuple[Floats, Objects]:
    """Each row's two ends in m, and why it cannot be placed, if it cannot."""
    if COORDINATES[0] not in table.fields:
        raise InputError(
            f"{table.source or 'The table'} has no end coordinates, which a frame needs. "
            f"Add the columns {', '.join(COORDINATES)}, or a table of nodes"
        )
    fields = [table.fields[name] for name in COORDINATES]
    numbers = np.column_stack([field.numbers() for field in fields])
    errors = np.full(len(numbers), "", object)
    for row in np.flatnonzero(~np.isfinite(numbers).all(axis=1)):
        field = fields[int(np.argmin(np.isfinite(numbers[row])))]
        value = field.values[field.codes[row]]
        cause = f": {value}" if isinstance(value, InputError) else " is blank. Give it, or Acol"
        errors[row] = field.header + cause
    ends = np.where((errors == "")[:, None], numbers, np.nan).reshape(-1, 2, 3)
    if (errors == "").any():
        _refuse_remote(ends, errors)
    return ends, errors


def _refuse_remote(ends: Floats, errors: Objects) -> None:
    middle = np.median(ends[errors == "", 0], axis=0)
    far = abs(ends - middle).max(axis=(1, 2)) > MAX_DISTANCE
    errors[far] = f"It is over {MAX_DISTANCE:,.0f} m from the other members. Check its coordinates"
    ends[far] = np.nan


def refuse_misplaced(table: Table, rows: Rows) -> None:
    """Refuse a frame that is on its side, upside down, or has its storeys all at one height."""
    if not rows.is_line.any():
        return
    ends, source = rows.ends[rows.is_line], table.source or "the table"
    structure = table.structure
    if not (table.up_is_stated or (structure and structure.surfaces)):
        _refuse_y_upwards(ends, rows.stated[rows.is_line], source)
        slabs = rows.ends[(rows.stated == Kind.SLAB) & (rows.error == "")]
        _refuse_z_downwards(np.concatenate([ends, slabs]), source)
    _refuse_piled_levels(ends, texts(table, "Level")[rows.is_line], source)


def _refuse_y_upwards(ends: Floats, stated: Ints, source: str) -> None:
    """Some programs have Y upwards. Read with Z up, such a frame gives plausible, wrong areas."""
    step = abs(ends[:, 1] - ends[:, 0])
    if (columns := stated == Kind.COLUMN).any():
        sideways = (step[columns].argmax(axis=1) == 1).mean() > 0.9 and not columns.all()
    else:
        # A frame stands on its columns' feet: whole members lie in its sides, but not in its base.
        in_lowest_plane = ends.max(axis=1) <= ends.min(axis=(0, 1)) + TOUCH
        feet = ends[:, :, 1].min(axis=1) <= ends[:, :, 1].min() + TOUCH
        on_feet = feet.sum() > 1 and not feet.all() and (step[feet][:, [0, 2]] <= TOUCH).all()
        sideways = on_feet and in_lowest_plane[:, 2].any() and not in_lowest_plane[:, 1].any()
    if sideways:
        raise MissingOption(
            f"The columns in {source} seem to run along Y, but Z must point up. Give --up y, or "
            "--up z if Z does point up",
            "up",
        )


def _refuse_z_downwards(ends: Floats, source: str) -> None:
    """Read upside down, a frame would give its lowest columns the smallest areas.

    It then ends in bare columns at the top, and in beams with nothing under them at the bottom.
    """
    z, upright = ends[:, :, 2], slopes(ends) > PLUMB
    at_top, at_bottom = z.max(axis=1) >= z.max() - TOUCH, z.min(axis=1) <= z.min() + TOUCH
    mostly_below_zero = z.max() < HEADROOM and -z.min() > z.max()
    # Starter bars on a roof are short, and a basement's columns are a storey high.
    whole_storey = np.median(lengths(ends[at_top])) >= HEADROOM and at_top.sum() >= _FEWEST_FEET
    with_basement = whole_storey and z.min() <= -HEADROOM
    if (
        (mostly_below_zero or with_basement)
        and upright[at_top].all()
        and not upright[at_bottom].all()
    ):
        raise MissingOption(
            f"The frame in {source} seems to be upside down: it has bare columns at the top, and "
            "beams at the bottom. Give --up -z if Z points down, or --up z if it does point up",
            "up",
        )


def _refuse_piled_levels(ends: Floats, levels: Objects, source: str) -> None:
    """Heights measured from each storey's own floor would make all the storeys one."""
    level = np.unique(levels, return_inverse=True)[1]
    place = distinct_rows(np.sort(ends, axis=1).reshape(-1, 6).round(2))[1]
    distinct = distinct_rows(np.column_stack([place, level]))[0]
    if (np.bincount(place[distinct])[place] > 1).mean() > 0.5:
        raise InputError(
            f"Most members in {source} lie in the same place as one on another "
            "level. Measure every Z from one datum, and list every storey at its own height"
        )


def _stated_kinds(table: Table) -> Ints:
    if "Type" not in table.fields:
        return np.zeros(len(table.row_numbers), np.intp)
    field = table.fields["Type"]
    return np.array([_kind_in(value) for value in field.values], np.intp)[field.codes]


def texts(table: Table, name: str) -> Objects:
    """A column of names, with "" for a blank or a missing column."""
    if name not in table.fields:
        return np.full(len(table.row_numbers), "", object)
    field = table.fields[name]
    return np.array([_text(value) for value in field.values], object)[field.codes]


def _text(value: Value) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None or isinstance(value, InputError) else str(value).strip()


def _kind_in(value: Value) -> Kind:
    text = _text(value).casefold()
    return next((k for k, words in _KIND_WORDS.items() if re.search(words, text)), Kind.UNKNOWN)
