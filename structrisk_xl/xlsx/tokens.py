"""The words of a formula as a file stores it, and moving a formula to another cell."""

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache

from structrisk_xl.xlsx.addresses import column_letters, column_number

_COLUMN = r"\$?(?:[A-W][A-Z]{2}|X[A-E][A-Z]|XF[A-D]|[A-Z]{1,2})"
_ROW = r"\$?[1-9]\d{0,6}"
# These list the ASCII characters that a name cannot have. A range of all others is slow to compile.
_NAME = r"[^\x00-@\[\]^`{-\x7f][^\x00-\-/:->@\[\]^`{-\x7f]*+"
_SHEET = r"[^\x00-\-/:-@\[-^`{-\x7f]++"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*+\])*+\]"

_WORDS = rf"""
      (?P<text>"(?:[^"]|"")*+")
    | (?:(?P<prefix>
          '(?:[^']|'')++' | (?:\[[^\[\]]*+\])?{_SHEET}(?::{_SHEET})? | \[[^\[\]]*+\] | \#REF
      )!)?
      (?: (?P<area>{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})? | {_COLUMN}:{_COLUMN} | {_ROW}:{_ROW})
          (?![\w.(\[\\?])
        | (?P<function>{_NAME})\(
        | (?P<table>(?:{_NAME})?{_BRACKETS})
        | (?P<name>{_NAME})
        | (?P<error>\#(?:NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|N/A|SPILL!|CALC!))
      )
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][+-]?[0-9]+)?)
    | (?P<space>\s+)
    | (?P<sign><=|>=|<>|.)
    """
CORNER = re.compile(r"(?=[$\w])(?:(\$?)([A-Za-z]+))?(?:(\$?)(\d+))?")
"""One end of an area: the column's dollar and letters, then the row's dollar and digits."""


@cache
def _pattern(by_case: bool) -> re.Pattern[str]:
    return re.compile(_WORDS, re.VERBOSE | re.DOTALL | (re.NOFLAG if by_case else re.IGNORECASE))


def tokens(formula: str, *, by_case: bool = False) -> Iterator[re.Match[str]]:
    """Every character is in some token, whose kind is its `lastgroup`.

    With `by_case` only capitals make an address, so that a symbol such as p1 is a name.
    """
    return _pattern(by_case).finditer(formula)


def rewrite(formula: str, change: Callable[[re.Match[str]], str], *, by_case: bool = False) -> str:
    return _pattern(by_case).sub(change, formula)


def sheet_of(token: re.Match[str]) -> str | None:
    prefix = token["prefix"]
    return prefix[1:-1].replace("''", "'") if prefix and prefix[0] == "'" else prefix


def moved(formula: str, down: int, across: int) -> str:
    """The formula as it reads when copied to another cell.

    >>> moved('A1+$B$2+SUM(C:C)&"A1"', 2, 1)
    'B3+$B$2+SUM(D:D)&"A1"'
    """

    def corner(found: re.Match[str]) -> str:
        fixed_column, letters, fixed_row, digits = found.groups("")
        if letters and not fixed_column:
            letters = column_letters(column_number(letters) + across)
        if digits and not fixed_row:
            digits = str(int(digits) + down)
        return fixed_column + letters + fixed_row + digits

    def token(found: re.Match[str]) -> str:
        if not found["area"]:
            return found[0]
        return found[0].removesuffix(found["area"]) + CORNER.sub(corner, found["area"])

    return rewrite(formula, token)


@lru_cache(maxsize=4096)  # A refresh reads a workbook of ours beside the one that it would write.
def filled_down(formula: str, row: int) -> Callable[[int], str]:
    """A quick way to get the formula in `row` as it reads in any other row of its column.

    >>> filled_down("A1+B$1+C2", 2)(10)
    'A9+B$1+C10'
    """
    pieces, offsets, done = [], [], 0
    for token in tokens(formula):
        if token["area"]:
            for corner in CORNER.finditer(formula, *token.span("area")):
                if corner[4] and not corner[3]:
                    pieces.append(formula[done : corner.start(4)])
                    offsets.append(int(corner[4]) - row)
                    done = corner.end(4)
    pieces.append(formula[done:])
    if not any(offsets):
        return lambda other: str(other).join(pieces)
    pattern = "%d".join(piece.replace("%", "%%") for piece in pieces)
    return lambda other: pattern % tuple([other + offset for offset in offsets])
