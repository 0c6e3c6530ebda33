"""Whether a saved value is up to date: a difference in the last digits is no change."""

import re
from typing import TypeAlias

from structrisk_xl.engine.spills import extent_of
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.sheet import Run
from structrisk_xl.xlsx.values import ErrorValue, Rows, Value, as_saved

Place: TypeAlias = tuple[int, int]
"""A row and a column."""

SAME_WITHIN = 1e-10
"""A saved number this close, for its size, is up to date: programs differ in the last digits."""
ROUND_OFF = 1e-13
"""Below this, what is left of a subtraction is not a result, and it may differ."""
RESIDUAL = 1e-9
"""The same on our Check sheet, which compares two routes to one number."""
APPROXIMATED_WITHIN = 1e-6
"""The same for a function that each program approximates in its own way."""

_APPROXIMATED = re.compile(
    r"\b(BESSEL.|IRR|RATE|CONFIDENCE\.T|(BETA|CHISQ|F|T)\.INV|(BINOM|POISSON)\.DIST)[.(]"
)
_SUBTRACTION = re.compile(r"(?:[^\W\dE]|[\d)\]%])\s*-|[A-Z_]E-", re.IGNORECASE)
_ANGLES = re.compile(r"\b(SIN|COS|TAN)\(")
"""The cosine of a right angle is 6.123E-17 on one processor and 6.126E-17 on another."""


def is_same(old: Value, new: Value) -> bool:
    if type(old) is float and type(new) is float:
        return abs(old - new) <= SAME_WITHIN * abs(new)
    if isinstance(new, ErrorValue):
        # Under xlwings alone, a failed call is text that starts with its code.
        return old in (new, as_saved(new)) or str(old).partition(" ")[0] == new.code
    return (type(old) is type(new) and old == new) or (old in (None, "") and new in (None, ""))


class Agreement:
    """Compares results with saved values. `calculated` says whether a spreadsheet saved those."""

    def __init__(self, book: Book, calculated: bool) -> None:
        self._check = book.sheets.get("check") if "structrisk format" in book.properties else None
        self._calculated = calculated

    def holds(self, run: Run, row: int, new: Value | Rows) -> bool:
        if isinstance(new, list):
            return extent_of(run, new) == run.area and not self.moved_cells(run, new)
        return self._agree(run, run.sheet.value(row, run.column), new)

    def moved_cells(self, run: Run, rows: Rows) -> dict[Place, Value]:
        """Of an array formula. A cell that it no longer fills becomes blank."""
        cells: dict[Place, Value] = dict.fromkeys(run.area.cells())
        cells |= zip(
            extent_of(run, rows).cells(), (cell for row in rows for cell in row), strict=True
        )
        saved = run.sheet.value
        return {at: new for at, new in cells.items() if not self._agree(run, saved(*at), new)}

    def _agree(self, run: Run, old: Value, new: Value) -> bool:
        if is_same(old, new):
            return True
        if type(old) is not float or type(new) is not float:
            return self._calculated and type(old) is float and old == new  # TRUE saved as 1.
        # A check such as ours - theirs gives 0 in one program and 4E-16 in the next.
        size, gap = max(abs(old), abs(new)), abs(old - new)
        if size < (RESIDUAL if run.sheet is self._check else ROUND_OFF) and _SUBTRACTION.search(
            run.text
        ):
            return True
        if size < 1e-9 and gap < 1e-3 * size and _ANGLES.search(run.text):
            return True
        return gap < APPROXIMATED_WITHIN * size and bool(_APPROXIMATED.search(run.text))
