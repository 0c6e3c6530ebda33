"""The members in a workbook, and which of them a new revision still has."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence

from structrisk_xl.errors import InputError
from structrisk_xl.refresh.changes import is_flip, label
from structrisk_xl.refresh.outcome import Change, Edit
from structrisk_xl.refresh.recalculate import is_same
from structrisk_xl.sheets.schedule import columns as layout
from structrisk_xl.sheets.schedule import utilisation
from structrisk_xl.sheets.schedule.members import our_columns
from structrisk_xl.xlsx.addresses import column_letters
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.values import Value

INPUTS = {column.header: column for column in (*layout.INPUTS, *utilisation.INPUTS)}
_RESULTS = {
    column.header: column
    for column in our_columns(notional=True, embedded=True)
    if column.header not in INPUTS
}
Columns = Mapping[str, Sequence[Value]]
Pairs = dict[int, int]
"""For a member's place in the new table, its place in the old. Both count from 0."""


class MemberTable:
    """The Members sheet as it stands now, wherever the user has moved its rows and columns."""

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
        self.own = [name for name in self.columns if name not in INPUTS and name not in _RESULTS]
        inputs = [sheet.values[self.columns[name]] for name in INPUTS if name in self.columns]
        filled = {row for cells in inputs for row, value in cells.items() if value != ""}
        self.rows = sorted(row for row in filled if row > headers)

    def __getitem__(self, header: str) -> list[Value]:
        cells = self.sheet.values.get(self.columns.get(header, 0), {})
        return [None if (value := cells.get(row)) == "" else value for row in self.rows]

    def has_formulas(self, header: str) -> bool:
        return self.columns.get(header) in self._formulas

    def names(self) -> list[str]:
        names = zip(self["Member"], self["Level"], self.rows, strict=True)
        return [
            (label(name) or f"row {row}") + (f" at {label(level)}" if level is not None else "")
            for name, level, row in names
        ]


def matched(old: MemberTable, new: Columns) -> Pairs:
    """By name and level. Namesakes are matched only if that takes no guess."""

    def keys(headers: Sequence[str]) -> tuple[list[Hashable], list[Hashable]]:
        def of(column: Callable[[str], Sequence[Value]]) -> list[Hashable]:
            return list(zip(*(map(label, column(each)) for each in headers), strict=True))

        return of(old.__getitem__), of(new.__getitem__)

    pairs: Pairs = {}
    _pair(pairs, *keys([each for each in new if each in old.columns]), in_order=True)
    _pair(pairs, *keys([each for each in new if each in INPUTS]), in_order=False)
    _pair(pairs, *keys(["Member", "Level"]), in_order=False)
    # A name that is used once may move to another level.
    before, after = keys(["Member"])
    counts = Counter(before) | Counter(after)
    _pair(pairs, [key if counts[key] == 1 else None for key in before], after, in_order=False)
    return dict(sorted(pairs.items()))


def _pair(pairs: Pairs, old: list[Hashable], new: list[Hashable], *, in_order: bool) -> None:
    groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, keys, taken in ((0, new, set(pairs)), (1, old, set(pairs.values()))):
        for place, key in enumerate(keys):
            if place not in taken:
                groups[key][side].append(place)
    for key, (after, before) in groups.items():
        named = isinstance(key, tuple) and key[0]
        if in_order or (named and len(after) == len(before) == 1):
            pairs.update(zip(after, before, strict=False))


def edits(old: MemberTable, new: MemberTable, pairs: Pairs) -> list[Edit]:
    before, after = old.names(), new.names()
    staying = set(pairs.values())
    found = [Edit("member added", name) for at, name in enumerate(after) if at not in pairs]
    found += [Edit("member removed", name) for at, name in enumerate(before) if at not in staying]
    moved = sorted(_moved(old, new, pairs, [*INPUTS, *new.own]), key=lambda each: each[0])
    found += [Edit("member changed", f"{after[at]}, {name}", *both) for at, name, *both in moved]
    if list(pairs.values()) != sorted(staying):
        found.append(Edit("members reordered", "as in the schedule"))
    return found


def changes(old: MemberTable, new: MemberTable, pairs: Pairs) -> list[Change]:
    """The results that moved, of the members that stay."""
    shown = [
        name for name, column in _RESULTS.items() if column.formula and column.shown != "never"
    ]
    headers = [*shown, *filter(new.has_formulas, new.own)]
    names = [label(name) for name in new["Member"]]
    return sorted(
        Change(
            *(new.sheet.name, new.rows[at], new.columns[name], names[at], name),
            *(before, after, is_flip(before, after, name)),
        )
        for at, name, before, after in _moved(old, new, pairs, set(headers) & set(new.columns))
    )


def _moved(
    old: MemberTable, new: MemberTable, pairs: Pairs, headers: Sequence[str] | set[str]
) -> Iterator[tuple[int, str, Value, Value]]:
    for header in headers:
        before, after = old[header], new[header]
        for at, was in pairs.items():
            one, other = before[was], after[at]
            # A name such as 12 may have been typed as a number.
            if one != other and not is_same(one, other) and label(one) != label(other):
                yield at, header, one, other
