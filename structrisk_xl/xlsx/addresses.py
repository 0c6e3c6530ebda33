"""Cell addresses. Rows and columns count from 1."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

_AREA = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})(?::\$?([A-Za-z]{1,3})\$?(\d{1,7}))?")


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> "Area":
        """
        >>> Area.parse("B2:$AA$3")
        Area(top=2, left=2, bottom=3, right=27)
        """
        found = _AREA.fullmatch(text)
        if not found:
            raise ValueError(f"{text!r} is not a range of cells")
        top, bottom = sorted((int(found[2]), int(found[4] or found[2])))
        left, right = sorted((column_number(found[1]), column_number(found[3] or found[1])))
        if top < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
            raise ValueError(f"{text!r} lies outside the sheet")
        return cls(top, left, bottom, right)

    @classmethod
    def from_zero(cls, row: int, column: int, height: int = 1, width: int = 1) -> "Area":
        """For code that writes a sheet, where rows and columns count from 0."""
        return cls(row + 1, column + 1, row + height, column + width)

    def __str__(self) -> str:
        first, last = address(self.top, self.left), address(self.bottom, self.right)
        return first if first == last else f"{first}:{last}"

    @property
    def absolute(self) -> str:
        """
        >>> Area(2, 2, 3, 27).absolute
        '$B$2:$AA$3'
        """
        return re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", str(self))

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    def cells(self) -> Iterator[tuple[int, int]]:
        return ((row, column) for row in self.rows for column in self.columns)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def around(self, other: "Area") -> "Area":
        """The smallest area that holds both."""
        top, left = min(self.top, other.top), min(self.left, other.left)
        return Area(top, left, max(self.bottom, other.bottom), max(self.right, other.right))

    def meets(self, other: "Area") -> bool:
        return (
            self.top <= other.bottom
            and other.top <= self.bottom
            and self.left <= other.right
            and other.left <= self.right
        )


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


@cache
def column_letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def quoted(sheet: str) -> str:
    """A sheet's name as it stands before the "!" of a reference.

    >>> quoted("Members"), quoted("Bob's"), quoted("B1"), quoted("RC")
    ('Members', "'Bob''s'", "'B1'", "'RC'")
    """
    is_plain = sheet.isascii() and sheet.replace("_", "").isalpha() and len(sheet) > 2
    return sheet if is_plain else "'" + sheet.replace("'", "''") + "'"
