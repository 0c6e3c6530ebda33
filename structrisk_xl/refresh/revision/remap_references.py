"""Pointing the user's formulas at the cells that they meant, in the new workbook."""

import re
from bisect import bisect_left, bisect_right

from structrisk_xl.refresh.revision.members import MemberTable, Pairs
from structrisk_xl.xlsx.addresses import LAST_ROW, column_letters, column_number
from structrisk_xl.xlsx.sheet import Sheet
from structrisk_xl.xlsx.tokens import CORNER, rewrite, sheet_of


class Follower:
    """A reference follows its member and its header. Where that is in doubt, it becomes #REF!."""

    def __init__(
        self,
        old: MemberTable,
        new: MemberTable,
        pairs: Pairs,
        rewritten: dict[str, tuple[Sheet, Sheet | None]],
    ) -> None:
        """`rewritten` has each of our sheets before and after, by its name in lower case."""
        self.old, self.new, self.rewritten = old, new, rewritten
        self.rows = dict(sorted((old.rows[was], new.rows[at]) for at, was in pairs.items()))
        self.columns = {
            column: new.columns[name] for name, column in old.columns.items() if name in new.columns
        }
        self._staying = list(self.rows)
        self._in_order = list(self.rows.values()) == sorted(self.rows.values())

    def formula(self, text: str, home: str = "") -> str:
        """`home` is the sheet that an address without one is on."""
        return (
            rewrite(text, lambda token: self._token(token, home)) if home or "!" in text else text
        )

    def place(self, sheet: str, row: int, column: int) -> tuple[int, int] | None:
        ends = self._ends(sheet.lower(), [row], [column])
        return None if ends is None else (ends[0][0], ends[1][0])

    def _token(self, token: re.Match[str], home: str) -> str:
        area, sheet = token["area"], (sheet_of(token) or home).lower()
        if not area or sheet not in self.rewritten:
            return token[0]
        corners = [each.groups("") for each in CORNER.finditer(area)]
        ends = self._ends(
            sheet,
            [int(digits) for *_, digits in corners if digits],
            [column_number(letters) for _, letters, *_ in corners if letters],
        )
        if ends is None:
            return "#REF!"
        rows, columns = iter(ends[0]), map(column_letters, ends[1])
        return token[0].removesuffix(area) + ":".join(
            f"{one}{letters and next(columns)}{other}{digits and next(rows)}"
            for one, letters, other, digits in corners
        )

    def _ends(
        self, sheet: str, rows: list[int], columns: list[int]
    ) -> tuple[list[int], list[int]] | None:
        before, after = self.rewritten[sheet]
        if sheet != "members":
            same = after and all(_caption(before, row) == _caption(after, row) for row in rows)
            return (rows, columns) if same else None
        span = range(min(columns, default=1), max(columns, default=0) + 1)
        shifts = {self.columns[each] - each if each in self.columns else None for each in span}
        new_rows = self._member_rows(rows) if rows else []
        if new_rows is None or len(shifts) > 1 or None in shifts:
            return None
        return new_rows, [self.columns[each] for each in columns]

    def _member_rows(self, rows: list[int]) -> list[int] | None:
        old, new, top, bottom = self.old, self.new, min(rows), max(rows)
        first, last = (old.rows[0], old.rows[-1]) if old.rows else (old.header_row + 1,) * 2
        above = [max(row + new.header_row - old.header_row, 1) for row in rows]
        if bottom <= old.header_row:
            return above
        if len(rows) == 2 and top <= first and bottom >= last:
            start = min(*above, new.header_row + 1)
            return [start, min(bottom - last + new.rows[-1], LAST_ROW)]
        inside = self._staying[
            bisect_left(self._staying, top) : bisect_right(self._staying, bottom)
        ]
        if not inside or (top < bottom and not self._in_order):
            return None
        start = min(above) if top <= old.header_row else self.rows[inside[0]]
        return [start, self.rows[inside[-1]]][: len(rows)]


def _caption(sheet: Sheet, row: int) -> object:
    """What tells that a row of a form is still the same row."""
    worked_out = any(run.area.holds(row, 1) for run in sheet.runs)
    return worked_out or sheet.value(row, 1) or None
