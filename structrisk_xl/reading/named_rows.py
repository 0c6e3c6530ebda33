"""Finding a table of named rows in a file, by its header."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from structrisk_xl.cells.names import plain
from structrisk_xl.errors import InputError


class Found(NamedTuple):
    """`top` is the header's place in `rows`, and `columns` the place of each title in it."""

    sheet: str
    rows: list[list[Any]]
    top: int
    columns: list[int]

    def body(self) -> Iterator[tuple[str, list[Any]]]:
        """Each row below the header that holds anything, with its place as a message names it."""
        header = self.rows[self.top]
        for number, row in enumerate(self.rows[self.top + 1 :], self.top + 2):
            if row != header and any(cell is not None for cell in row):
                yield (f'sheet "{self.sheet}", ' if self.sheet else "") + f"row {number}", row


def find_table(
    sheets: Mapping[str, list[list[Any]]], titles: Sequence[str], file: str
) -> Found | None:
    """The one sheet with a row that holds all of `titles`."""
    wanted = [plain(title) for title in titles]
    found = []
    for name, rows in sheets.items():
        for top, row in enumerate(rows[:100]):
            keys = [plain(cell) for cell in row]
            if all(title in keys for title in wanted):
                found.append(Found(name, rows, top, [keys.index(title) for title in wanted]))
                break
    if len(found) > 1:
        raise InputError(
            f'{file} has a table headed {" and ".join(titles)} on both "{found[0].sheet}" and '
            f'"{found[1].sheet}". Keep one'
        )
    return found[0] if found else None
