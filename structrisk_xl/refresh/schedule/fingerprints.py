"""Telling whether two of our formulas are the same, whichever program has saved them."""

import re
import zlib

from structrisk_xl.engine.ours import addin_function
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.xlsx.addresses import LAST_ROW, column_number
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.tokens import CORNER, sheet_of, tokens

_PREFIX = re.compile(r"_XL(FN|WS)\.")
_LOGICAL = re.compile(r"(TRUE|FALSE)\(\n\)")


class Fingerprints:
    """A cell of Members is known by its header, so that users may add rows and columns there."""

    def __init__(self, book: Book, table: MemberTable, last_row: int = 0) -> None:
        self._book, self._header_row = book, table.header_row
        self._headers = {column: name for name, column in table.columns.items()}
        self._last = max(last_row, table.header_row + 1, *table.rows[-1:])

    def of(self, formula: str, member_row: int = 0, *, addresses: bool = True) -> int:
        """`member_row` is the formula's row, if it is on Members.

        Without `addresses`, those on other sheets are passed over: it may have been moved.
        """
        words = []
        for token in tokens(formula):
            sheet = (sheet_of(token) or ("members" if member_row else "")).lower()
            if token["area"] and sheet == "members":
                words.append(self._on_members(token["area"], member_row))
            elif token["area"]:
                words.append(f"{sheet}!{token['area'].replace('$', '').upper() * addresses}")
            elif token["function"]:
                ours = addin_function(self._book, sheet_of(token), token["function"])
                words.append(
                    f"{ours.name if ours else _PREFIX.sub('', token['function'].upper())}("
                )
            elif token["number"]:
                words.append(f"{float(token[0]):.13g}")
            elif not token["space"]:
                words.append(token["text"] or token[0].upper())
        return zlib.crc32(_LOGICAL.sub(r"\1", "\n".join(words)).encode())

    def _on_members(self, area: str, own_row: int) -> str:
        corners = [each.groups("") for each in CORNER.finditer(area)]
        columns = (self._headers.get(column_number(letters), "?") for _, letters, *_ in corners)
        rows = [int(digits) for *_, digits in corners if digits] or [1, LAST_ROW]
        top = rows[0] - self._header_row
        if set(rows) == {own_row} and not any(fixed for *_, fixed, _ in corners):
            extent = ""
        elif top <= 1 and rows[-1] >= self._last and (len(rows) == 2 or top == 1):
            # A formula over whole columns does the same as one that is filled down.
            extent = "" if own_row and top == 1 else f"from {top}"
        else:
            extent = f"{top} to {rows[-1] - self._header_row}"
        return f"{':'.join(dict.fromkeys(columns))} {extent}"

    def same_columns(self, other: "Fingerprints") -> bool:
        """Whether each of the other table's columns has the same letter in this one."""
        return other._headers.items() <= self._headers.items()
