"""The Members sheet of a saved workbook, found by its headers."""

from collections.abc import Iterable

from structrisk_xl.errors import InputError
from structrisk_xl.refresh.changes import label
from structrisk_xl.refresh.schedule import format_1
from structrisk_xl.schedule.assessment import unused_header
from structrisk_xl.sheets.schedule.columns import TYPED, our_columns
from structrisk_xl.sheets.steps import is_step_column
from structrisk_xl.xlsx.addresses import column_letters
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.values import Value

INPUTS = [column.header for column in TYPED]
RESULTS = {column.header: column for column in our_columns() if column.header not in INPUTS}
NOTES, KEY = "import_notes", "key_element"
"""Results that only the source files can give, and which a refresh therefore leaves alone."""


class MemberTable:
    """The sheet as it stands now, wherever the user has moved its rows and columns."""

    def __init__(self, book: Book) -> None:
        sheet = book.sheets.get("members")
        headers = sheet and next(
            (r for c in sheet.values.values() for r, value in c.items() if value == "acol_m2"), None
        )
        if not sheet or not headers:
            raise InputError("has lost its Members sheet or its headers. Run structrisk assess")
        self.sheet, self.header_row = sheet, headers
        self.columns: dict[str, int] = {}
        self._formulas = {run.column for run in sheet.runs if run.bottom > headers}
        for column in sorted({*sheet.values, *self._formulas}):
            cells = sheet.values[column]
            if max(cells, default=0) >= headers or column in self._formulas:
                header = label(cells.get(headers)) or f"Column {column_letters(column)}"
                if self.columns.setdefault(header, column) != column:
                    raise InputError(f'has two columns "{header}" on Members. Rename one')
        if missing := {"Member", "Level"} - set(self.columns):
            raise InputError(f"has lost the header {min(missing)} on Members. Type it in again")
        self.renamed: dict[str, str] = {}
        """The user's headers that go by another name from now on."""
        self.inputs = [name for name in INPUTS if name in self.columns]
        self.results = [name for name in self.columns if _is_result(book, name)]
        taken = {name.casefold() for name in (*INPUTS, *RESULTS)}
        for name in self.own:
            if name.casefold() in taken:
                self.rename(name, unused_header(name, [*taken, *self.columns]))
        filled: set[int] = set()
        for cells in (sheet.values[self.columns[name]] for name in self.inputs):
            filled.update([row for row, value in cells.items() if value != ""])
        self.rows = sorted(row for row in filled if row > headers)

    @property
    def own(self) -> list[str]:
        """The user's columns."""
        ours = {*self.inputs, *self.results}
        return [name for name in self.columns if name not in ours]

    def rename(self, header: str, new: str) -> None:
        self.columns = {new if name == header else name: at for name, at in self.columns.items()}
        self.renamed[header] = new

    def __getitem__(self, header: str) -> list[Value]:
        cells = self.sheet.values.get(self.columns.get(header, 0), {})
        values = list(map(cells.get, self.rows))
        return (
            [value if value != "" else None for value in values] if "" in cells.values() else values
        )

    def has_formulas(self, header: str) -> bool:
        return self.columns.get(header) in self._formulas

    def names(self) -> list[str]:
        found = []
        for name, level, row in zip(self["Member"], self["Level"], self.rows, strict=True):
            name, level = label(name) or f"row {row}", label(level)
            found.append(f"{name} at {level}" if level and f"({level})" not in name else name)
        return found


def listed(headers: Iterable[str]) -> list[str]:
    """The results whose changes are reported. The others are steps, always folded away."""
    return [
        name
        for name in headers
        if name in RESULTS and name != NOTES and RESULTS[name].shown != "never"
    ]


def is_result(header: str) -> bool:
    """In this release's format."""
    return header in RESULTS or is_step_column(header)


def _is_result(book: Book, header: str) -> bool:
    return header in format_1.RESULTS if format_1.is_format_1(book) else is_result(header)
