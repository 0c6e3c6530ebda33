"""A table's inputs as checked numbers, with what is wrong on each row."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Objects
from structrisk_xl.cells.function import read_each
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.table import Table
from structrisk_xl.schedule.columns import INPUTS
from structrisk_xl.schedule.records import Input, Values

# Nothing in a building is outside this range, and inside it no equation overflows.
SMALLEST, LARGEST = 1e-9, 1e9


class Inputs(Values):
    """Every row of a table. A cell that was refused holds NaN, but is not `blank`."""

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
        for column in INPUTS.values():
            self._read(column)

    def __getitem__(self, name: str) -> Floats:
        return self._values[name]

    def _read(self, column: Input) -> None:
        name, field = column.header, self.table.fields.get(column.header)
        if field is None:
            self._values[name] = np.broadcast_to(np.nan, self.size)
            self._errors[name] = np.broadcast_to(np.array(None), self.size)
            self.refused[name] = np.zeros(self.size, dtype=bool)
            return
        values, errors = read_each(column.argument, field.values)
        _refuse_extremes(name, values, errors)
        if column.vet:
            column.vet(field, errors)
        bad = errors.astype(bool)
        self._values[name] = np.where(bad, np.nan, values)[field.codes]
        self._errors[name] = errors[field.codes]
        self.refused[name] = bad[field.codes]

    def blank(self, name: str) -> Bools:
        return np.isnan(self[name]) & ~self.refused[name]

    def has(self, names: Sequence[str]) -> bool:
        """Whether any of these columns has an entry. With no names, it is true."""
        return not names or any(not self.blank(name).all() for name in names)

    def texts(self, name: str) -> Objects:
        field = self.table.fields.get(name)
        if field is None:
            return np.full(self.size, "", dtype=object)
        labels = ["" if value is None else str(value) for value in field.values]
        return np.array(labels, dtype=object)[field.codes]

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
    def good(self) -> Bools:
        good = np.ones(self.size, dtype=bool)
        good[list(self.messages)] = False
        return good

    def check(self) -> None:
        """Find each row's faults, in the order of the workbook's check."""
        for column in INPUTS.values():
            self._check_column(column)
            for fault in column.faults:
                for row in np.flatnonzero(fault.condition.holds(self)).tolist():
                    self.fail(row, fault.name, f"{fault.cause(self, row)}. {fault.remedy}")

    def _check_column(self, column: Input) -> None:
        name, field = column.header, self.table.fields.get(column.header)
        place = f", column {shown(field.header)}" if field else ""
        used = column.used.holds(self) if column.used else not column.lenient
        for row in np.flatnonzero(used & self.refused[name]):
            self.fail(row, name, str(self._errors[name][row]), place)
        if column.if_blank:
            for row in np.flatnonzero(used & self.blank(name)):
                self.fail(row, name, f"{name} is blank. {column.if_blank}", place)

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
