"""Pointing the user's formulas at the cells that they meant, in the new workbook."""

import re
from bisect import bisect_left, bisect_right

from structrisk_xl.refresh.agreement import Place
from structrisk_xl.refresh.revision.form_cells import FormCells
from structrisk_xl.refresh.revision.members import Pairs
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.xlsx.addresses import LAST_ROW, column_letters, column_number
from structrisk_xl.xlsx.tokens import CORNER, rewrite, sheet_of

_Ends = tuple[list[int], list[int]]
"""The rows and the columns that an address names."""
_TABLE_COLUMN = re.compile(r"(?<=\[)(?!#)(?:'.|[^\[\]'])+(?=\])")


class MemberCells:
    """Where the rows and columns of the Members sheet have gone."""

    def __init__(self, old: MemberTable, new: MemberTable, pairs: Pairs) -> None:
        self.old, self.new = old, new
        self.rows = dict(sorted((old.rows[was], new.rows[at]) for at, was in pairs.items()))
        self.columns = {
            column: new.columns[name] for name, column in old.columns.items() if name in new.columns
        }
        self._staying = list(self.rows)
        self._in_order = list(self.rows.values()) == sorted(self.rows.values())

    def ends(self, rows: list[int], columns: list[int]) -> _Ends | None:
        span = range(min(columns, default=1), max(columns, default=0) + 1)
        shifts = {self.columns[each] - each if each in self.columns else None for each in span}
        new_rows = self._rows(rows) if rows else []
        if new_rows is None or len(shifts) > 1 or None in shifts:
            return None
        return new_rows, [self.columns[each] for each in columns]

    def anchor(self, row: int) -> int | None:
        """The fixed end of a range that grows down the table, as in a running sum."""
        for end in (0, -1):
            if row == self.old.rows[end]:
                return self.new.rows[end]
        return next(iter(self._rows([row]) or ()), None)

    def in_table(self, reference: str) -> str:
        """A reference such as Members[Acol]."""
        written = {name.casefold(): name for name in self.new.columns}
        written |= {old.casefold(): new for old, new in self.old.renamed.items()}
        names = [re.sub("'(.)", r"\1", each) for each in _TABLE_COLUMN.findall(reference)]
        if not all(name.casefold() in written for name in names):
            return "#REF!"
        return _TABLE_COLUMN.sub(lambda name: self.old.renamed.get(name[0], name[0]), reference)

    def _rows(self, rows: list[int]) -> list[int] | None:
        old, new, top, bottom = self.old, self.new, min(rows), max(rows)
        first, last = (old.rows[0], old.rows[-1]) if old.rows else (old.header_row + 1,) * 2
        above = [max(row + new.header_row - old.header_row, 1) for row in rows]
        if bottom <= old.header_row:
            return above
        if len(rows) == 2 and top <= first and bottom >= last:
            start = min(*above, new.header_row + 1)
            return [start, min(bottom - last + max(new.rows, default=start), LAST_ROW)]
        inside = self._staying[
            bisect_left(self._staying, top) : bisect_right(self._staying, bottom)
        ]
        if not inside or (top < bottom and not self._in_order):
            return None
        start = min(above) if top <= old.header_row else self.rows[inside[0]]
        return [start, self.rows[inside[-1]]][: len(rows)]


class Follower:
    """A reference follows its member or its label. Where that is in doubt, it becomes #REF!."""

    def __init__(self, forms: dict[str, FormCells | None], members: MemberCells | None) -> None:
        """`forms` has our other sheets by their names in lower case, and None for one that goes."""
        self.forms, self.members = forms, members

    def is_rewritten(self, sheet: str) -> bool:
        return sheet in self.forms or (sheet == "members" and self.members is not None)

    def formula(self, text: str, home: str = "", down: int | None = None) -> str:
        """`home` is the sheet that an address without one is on.

        A formula that is filled down the members has moved `down`, and so do the rows that it
        reads there: they go with its place, and not with their members.
        """
        if not home and "!" not in text and "[" not in text:
            return text
        return rewrite(text, lambda token: self._token(token, home, down))

    def place(self, sheet: str, cell: Place) -> Place | None:
        ends = self._ends(sheet.lower(), [cell[0]], [cell[1]])
        return None if ends is None else (ends[0][0], ends[1][0])

    def _token(self, token: re.Match[str], home: str, down: int | None) -> str:
        if self.members and (token["table"] or "").lower().startswith("members["):
            return self.members.in_table(token[0])
        area, sheet = token["area"], (sheet_of(token) or home).lower()
        if not area or not self.is_rewritten(sheet):
            return token[0]
        corners = [each.groups("") for each in CORNER.finditer(area)]
        rows = [(int(digits), bool(fixed)) for *_, fixed, digits in corners if digits]
        columns = [column_number(letters) for _, letters, *_ in corners if letters]
        if self.members and down is not None and sheet == "members" and not all(f for _, f in rows):
            moved = [self.members.anchor(row) if fixed else row + down for row, fixed in rows]
            ends = self.members.ends([], columns)
            ends = ends and ([row or 0 for row in moved], ends[1])
        else:
            ends = self._ends(sheet, [row for row, _ in rows], columns)
        if ends is None or min(ends[0], default=1) < 1:
            return "#REF!"
        new_rows, letters_in_turn = iter(ends[0]), map(column_letters, ends[1])
        return token[0].removesuffix(area) + ":".join(
            f"{one}{letters and next(letters_in_turn)}{other}{digits and next(new_rows)}"
            for one, letters, other, digits in corners
        )

    def _ends(self, sheet: str, rows: list[int], columns: list[int]) -> _Ends | None:
        if sheet == "members" and self.members:
            return self.members.ends(rows, columns)
        if not (form := self.forms[sheet]):
            return None
        if not rows or not columns:
            return (rows, columns) if form.same_layout else None
        cells = list(zip(rows, columns, strict=True))
        places = [place for cell in cells if (place := form.place(cell))]
        shifts = {
            (new[0] - old[0], new[1] - old[1]) for old, new in zip(cells, places, strict=False)
        }
        if len(places) < len(cells) or len(shifts) > 1:
            return None
        return [row for row, _ in places], [column for _, column in places]
