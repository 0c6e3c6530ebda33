"""A table's inputs as checked numbers, with what is wrong on each row."""

from collections import defaultdict

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Objects
from structrisk_xl.cells.function import read_each
from structrisk_xl.cells.rules import Argument
from structrisk_xl.cells.values import number_in
from structrisk_xl.errors import InputError, shown
from structrisk_xl.models.targets import HOURS_PER_YEAR
from structrisk_xl.reading.occupancy import HOURS_TOLERANCE
from structrisk_xl.reading.table import FRAME_AREA, Field, Table
from structrisk_xl.schedule.columns import COLUMNS, UTILISATION_COLUMNS, Kind

# Nothing in a building is outside this range, and inside it no equation overflows.
SMALLEST, LARGEST = 1e-9, 1e9
NO_OCCUPANCY, TWO_DURATIONS = "Ocu, Use or CC", "m and Hours"


class Inputs:
    """`inputs[name]` holds a number or a choice's code for each row, and NaN for none."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.size = len(table.row_numbers)
        self.refused: dict[str, Bools] = {}
        self.first_fault: Objects = np.full(self.size, "", dtype=object)
        """The input that the workbook's own check names first."""
        self.messages: dict[int, list[str]] = defaultdict(list)
        self.notes: Objects = np.full(self.size, "", dtype=object)
        """What only Python can say of a row, so that a workbook holds it as plain text."""
        self._values: dict[str, Floats] = {}
        self._errors: dict[str, Objects] = {}
        for argument in COLUMNS.values():
            self._read(argument)

    def __getitem__(self, name: str) -> Floats:
        return self._values[name]

    def _read(self, argument: Argument) -> None:
        field = self.table.fields.get(argument.name)
        values, errors = np.full(1, np.nan), np.full(1, None, dtype=object)
        codes = np.zeros(self.size, dtype=np.intp)
        if field is not None:
            values, errors = read_each(argument, field.values)
            _refuse_extremes(argument.name, values, errors)
            if argument.name == "CE":
                _refuse_ambiguous_one(field, errors)
            codes = field.codes
        bad = errors.astype(bool)
        self._values[argument.name] = np.where(bad, np.nan, values)[codes]
        self._errors[argument.name] = errors[codes]
        self.refused[argument.name] = bad[codes]

    def blank(self, name: str) -> Bools:
        return np.isnan(self[name]) & ~self.refused[name]

    def filled(self, name: str, default: float | Floats) -> Floats:
        return np.where(np.isnan(self[name]), default, self[name])

    def supply(self, name: str, values: Floats, errors: Objects | None = None) -> None:
        """Put what we worked out, from a frame say, into the cells that the user left blank."""
        blank = self.blank(name)
        self._values[name] = np.where(blank, values, self[name])
        if errors is not None:
            self._errors[name] = np.where(blank, errors, self._errors[name])
            self.refused[name] = self._errors[name].astype(bool)

    def overrule(self, name: str, rows: Bools, values: Floats) -> None:
        self._values[name] = np.where(rows, values, self[name])
        self.refused[name] = self.refused[name] & ~rows

    def refuse(self, name: str, rows: Bools, reasons: Objects) -> None:
        self._errors[name] = np.where(rows, reasons, self._errors[name])
        self.refused[name] = self.refused[name] | rows

    def add_notes(self, notes: Objects) -> None:
        self.notes = joined(self.notes, notes)

    @property
    def from_grid(self) -> Bools:
        """The rows whose area comes from Type, Position, L, B and Storeys."""
        return self.blank("Acol") & self.blank(FRAME_AREA)

    @property
    def good(self) -> Bools:
        return ~self.first_fault.astype(bool)

    def check(self) -> None:
        """Find each row's faults, in the order of the workbook's check."""
        grid, everywhere = self.from_grid, np.ones(self.size, dtype=bool)
        self.check_column("Acol", everywhere)
        self.check_column(FRAME_AREA, self.blank("Acol"))
        if not {"Type", "L"} & set(self.table.fields):
            for row in np.flatnonzero(grid):
                self.fail(row, "Type", "Acol is blank. Give it, or give Type and L")
            grid = ~everywhere
        self.check_column("Type", grid, 'Give "beam", "roof beam" or "column", or give Acol')
        self.check_column("Position", grid)
        self.check_column("L", grid, "Give the span in m, or give Acol")
        self.check_column("B", grid)
        self.check_column(
            "Storeys",
            grid & (self["Type"] == Kind.COLUMN),
            "A column needs the number of storeys that it affects, or Acol",
        )
        for name in ("Ocu", "Use", "CC"):
            self.check_column(name, everywhere)
        for row in np.flatnonzero(self.blank("Ocu") & self.blank("Use") & self.blank("CC")):
            self.fail(row, NO_OCCUPANCY, "Ocu, Use and CC are all blank. Give at least one")
        for name in ("CE", "Code class", "m", "Hours"):
            self.check_column(name, everywhere)
        m, hours = self["m"], self["Hours"]
        for row in np.flatnonzero(abs(hours / HOURS_PER_YEAR() - m) > HOURS_TOLERANCE * m):
            disagreement = f"m is {shown(m[row])} but Hours is {shown(hours[row])}"
            self.fail(row, TWO_DURATIONS, f"{disagreement}. Clear one of them")
        for name in ("Basis", "Gas", "Beta"):
            self.check_column(name, everywhere)
        for name in UTILISATION_COLUMNS:
            self.check_column(name, ~self.blank("Utilisation") | ~self.blank("Variable share"))

    def check_column(self, name: str, rows: Bools, if_blank: str = "") -> None:
        """On `rows` the column is used, and with `if_blank`, the remedy, it is required."""
        field = self.table.fields.get(name)
        place = f", column {shown(field.header)}" if field else ""
        for row in np.flatnonzero(rows & self.refused[name]):
            self.fail(row, name, str(self._errors[name][row]), place)
        if if_blank:
            for row in np.flatnonzero(rows & self.blank(name)):
                self.fail(row, name, f"{name} is blank. {if_blank}", place)

    def fail(self, row: int | np.intp, name: str, message: str, place: str = "") -> None:
        self.first_fault[row] = self.first_fault[row] or name
        where = f"Row {self.table.row_numbers[row]}{place}"
        self.messages[int(row)].append(f"{where}: {message.removesuffix('.')}.")


def joined(first: Objects, second: Objects) -> Objects:
    """Two columns of sentences as one."""
    texts = first.copy()
    rows = np.flatnonzero(second != "")
    texts[rows] = [f"{a} {b}".lstrip() for a, b in zip(first[rows], second[rows], strict=True)]
    return texts


def _refuse_extremes(name: str, values: Floats, errors: Objects) -> None:
    size = abs(values)
    for place in np.flatnonzero((size > LARGEST) | ((size > 0) & (size < SMALLEST))):
        errors[place] = InputError(
            f"{name} must be between {SMALLEST:g} and {LARGEST:g} in size, not "
            f"{shown(values[place])}. Check the unit"
        )


def _refuse_ambiguous_one(field: Field, errors: Objects) -> None:
    """A 1 is CE2 in a column of 0 and 1, but CE1 in a column of 1 and 2."""
    numbers = [number_in(value) for value in field.values]
    if 0 in numbers and 2 not in numbers:
        return
    for place, number in enumerate(numbers):
        if number == 1:
            errors[place] = InputError(
                'CE of 1 could mean "CE1", or "CE2" as in the paper\'s 0 and 1. Write the text'
            )
