"""Working out one formula, for many rows of its run at once.

Each step gives a list with one result for each row. `array` says whether operators work through
a range, as in an array formula, or take from it the one cell that is in line with the formula.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from structrisk_xl.engine.operands import (
    CALC,
    LEFT_OUT,
    NULL,
    NUM,
    OPERATORS,
    REF,
    VALUE,
    Failed,
    Operand,
    Range,
    Values,
    in_rows,
    part,
    shape,
    stretched,
    unless_error,
)
from structrisk_xl.engine.references import defined_name, plain_target, target_of
from structrisk_xl.engine.repeats import LONG_RUN, Repeats
from structrisk_xl.engine.store import PLAIN, CellStore, Trace
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.book import MAX_CELLS, Name
from structrisk_xl.xlsx.sheet import Run
from structrisk_xl.xlsx.syntax import Call, Literal, Node, Operation, Reference, Unevaluable, parse
from structrisk_xl.xlsx.syntax import plain_name as plain
from structrisk_xl.xlsx.values import ErrorValue, Rows, Value

MAX_ARRAY_CELLS = 100_000_000
"""How many cells all the array operations of one workbook may work through."""
WHOLE_COLUMN = 65_000
"""A range this tall is meant as a whole column: the sheets of old had 65,536 rows."""

_VALUES = {float, str, bool, ErrorValue, type(None)}
_ZERO, _HUNDRED = Literal("number", "0"), Literal("number", "100")


class TooMuchAtOnce(Exception):
    """The arrays of so many rows would fill the memory, so the rows have to go one by one."""


@dataclass(frozen=True, slots=True)
class Scope:
    rows: list[int]
    """The sheet's row for each result. A row comes many times where a LAMBDA is mapped."""
    origin: tuple[int, int] | None
    """The cell from which relative references count: that of the formula, or A1 in a name."""
    variables: dict[str, list[Operand]] = field(default_factory=dict)

    def part(self, places: Sequence[int]) -> "Scope":
        variables = {name: [each[at] for at in places] for name, each in self.variables.items()}
        return Scope([self.rows[at] for at in places], self.origin, variables)


Caller = Callable[["Evaluator", Call | Operation, Scope, bool], list[Operand]]


class Evaluator:
    def __init__(self, store: CellStore, run: Run, rows: list[int], call: Caller) -> None:
        self.store, self.book, self.run, self.trace = store, store.book, run, Trace()
        self.row = rows[0]
        """The row for which a function is at work."""
        self.called: set[str] = set()
        """The spreadsheet functions that it has called."""
        self._rows, self.call, self._spent = rows, call, 0
        self._inside: list[Name] = []
        self._arrays: dict[Values, Rows] = {}
        self._spare_rows, self._shortened = 1, False
        self._origin, self._repeats, self._took_own_row = (
            (run.top, run.column),
            Repeats(store, run),
            False,
        )

    def results(self) -> list[Operand]:
        """Values, or arrays for an array formula. `trace` says which of them mean nothing."""
        results = self._results()
        if self._shortened:  # See `bounded`.
            self._spare_rows = 2
            for row, one, other in zip(self._rows, results, self._results(), strict=True):
                if one != other:
                    self.fail([row], "depends on all the empty cells of a whole column")
        return results

    def _results(self) -> list[Operand]:
        run, scope = self.run, Scope(self._rows, self._origin)
        try:
            tree = parse(run.text)
        except Unevaluable as reason:
            return self.fail(scope.rows, reason)
        if isinstance(tree, Operation) and tree.sign in ("+", "-") and len(tree.operands) == 2:
            tree = replace(tree, sign=f"last {tree.sign}")
        found = self.values(tree, scope, run.extent is not None)
        if run.extent:
            table = self.table(found[0])
            return [[list(map(_shown, row)) for row in in_rows(table.cells, table.width)]]
        return [each if type(each) is float else _shown(each) for each in found]

    def fail(self, rows: list[int], reason: object) -> list[Operand]:
        for row in rows:
            self.trace.note(row, 0, str(reason))
        return [VALUE] * len(rows)

    def values(self, node: Node, scope: Scope, array: bool) -> list[Operand]:
        """Where Excel wants one value, or an array of them: a reference is read."""
        if columns := self.columns(node, scope, widest=1):
            return columns[0]
        if found := self._once_each(self.values, node, scope, array):
            return found
        found = self._operands(node, scope, array)
        if _VALUES.issuperset(map(type, found)):
            return found
        return self.each(lambda operand: self.read(operand, array), scope.rows, found)

    def operands(self, node: Node, scope: Scope, array: bool) -> list[Operand]:
        """A reference comes back unread."""
        found = self._once_each(self.operands, node, scope, array)
        return found or self._operands(node, scope, array)

    def columns(self, node: Node, scope: Scope, widest: int = 200) -> list[list[Value]] | None:
        """The quick way to read the commonest reference: to cells in one row."""
        if not isinstance(node, Reference) or plain(node.text) in scope.variables:
            return None
        target, rows = plain_target(self.book, node, self.run, scope.origin), scope.rows
        if not target or not target.is_one_row or len(target.area.columns) > widest:
            return None
        sheet, top = target.sheets[0], target.area.top
        wanted = [row + top for row in rows] if target.top_moves else [top] * len(rows)
        return [self.store.cells(sheet, at, wanted, rows, self.trace) for at in target.area.columns]

    def _operands(self, node: Node, scope: Scope, array: bool) -> list[Operand]:
        try:
            if isinstance(node, Literal):
                return [LEFT_OUT if node.kind == "omitted" else node.value] * len(scope.rows)
            if isinstance(node, Reference):
                return self._reference(node, scope)
            if isinstance(node, Call) or node.sign == "call":
                return self.call(self, node, scope, array)
            return self._operation(node.sign, node.operands, scope, array)
        except Failed as failure:
            return [failure.error] * len(scope.rows)
        except Unevaluable as reason:
            return self.fail(scope.rows, reason)

    def _once_each(
        self,
        find: Callable[[Node, Scope, bool], list[Operand]],
        node: Node,
        scope: Scope,
        array: bool,
    ) -> list[Operand] | None:
        """Work a part out only for rows whose inputs differ, where that is sound and saves time."""
        if (
            len(scope.rows) < LONG_RUN
            or scope.variables
            or scope.origin != self._origin
            or self._inside
        ):
            return None
        if isinstance(node, Literal | Reference) or self._took_own_row:
            return None
        if not (stand_ins := self._repeats.stand_ins(node, scope.rows)):
            return None
        found = self.through(
            stand_ins, scope.rows, lambda rows: find(node, Scope(rows, scope.origin), array)
        )
        is_sound = not self._took_own_row and {Range, tuple}.isdisjoint(map(type, found))
        return found if is_sound else None

    def through(
        self, stand_ins: list[int], rows: list[int], find: Callable[[list[int]], list[Operand]]
    ) -> list[Operand]:
        """Give each row the result and the trace that `find` gets for its stand-in."""
        different, trace, self.trace = sorted(set(stand_ins)), self.trace, Trace()
        try:
            found = dict(zip(different, find(different), strict=True))
        finally:
            own, self.trace = self.trace, trace
        if own.marks or own.faults:
            for row, other in zip(rows, stand_ins, strict=True):
                trace.note(row, own.marks.get(other, PLAIN), own.faults.get(other, ""))
        return list(map(found.__getitem__, stand_ins))

    def each(self, find: Callable[..., Operand], rows: list[int], *columns: Any) -> list[Operand]:
        """Call `find` with each row's arguments. Whatever goes wrong stays in that row."""
        results = []
        for self.row, arguments in zip(rows, zip(*columns, strict=True), strict=True):
            try:
                result = find(*arguments)
            except Failed as failure:
                result = failure.error
            except OverflowError:
                result = NUM
            except Unevaluable as reason:
                (result,) = self.fail([self.row], reason)
            results.append(NUM if type(result) is float and not math.isfinite(result) else result)
        return results

    def quickly(
        self, find: Callable[..., Operand], rows: list[int], *columns: Any
    ) -> list[Operand]:
        """As `each`, for what reads no cells and seldom fails."""
        try:
            results = list(map(find, *columns))
        except (Failed, OverflowError, Unevaluable):
            return self.each(find, rows, *columns)
        return (
            self.each(find, rows, *columns)
            if {math.inf, -math.inf}.intersection(results)
            else results
        )

    def spread(
        self,
        find: Callable[..., list[Operand]],
        rows: list[int],
        columns: Sequence[list[Operand]],
        whole: Sequence[bool] = (),
    ) -> list[Operand]:
        """`find` takes the rows and a list for each argument.

        Where a row has an array for an argument that is not taken `whole`, `find` gets each of
        its elements in turn, and the row's result is an array.
        """
        single = [at for at in range(len(columns)) if at >= len(whole) or not whole[at]]
        if not any(list in set(map(type, columns[at])) for at in single):
            return find(rows, *columns)

        def over_elements(*arguments: Operand) -> Operand:
            height, width = map(max, zip(*(shape(arguments[at]) for at in single), strict=True))
            size = self.spend(height * width)
            elements = (
                stretched(each, height, width) if at in single else [each] * size
                for at, each in enumerate(arguments)
            )
            found = find([self.row] * size, *elements)
            if not _VALUES.issuperset(map(type, found)):
                found = [self.read(part(each, 0, 0, 1, 1)) for each in found]
            return in_rows(found, width) if size > 1 else found[0]

        return self.each(over_elements, rows, *columns)

    def spend(self, cells: int) -> int:
        self._spent += cells
        if self._spent > MAX_CELLS // 10 and len(self._rows) > 1 and cells > 20:
            raise TooMuchAtOnce
        if cells > MAX_CELLS or self._spent > 4 * MAX_CELLS * len(self._rows):
            raise Unevaluable(f"works through more than {MAX_CELLS:,} cells one by one")
        self.store.array_cells += cells
        if cells > 1000 and self.store.array_cells > MAX_ARRAY_CELLS:
            raise Unevaluable("is one of too many formulas that work through large arrays")
        return cells

    def read(self, operand: Operand, array: bool = True) -> Operand:
        """A value, or an array of them."""
        if type(operand) is not Range:
            if type(operand) in _VALUES or type(operand) is list:
                return operand
            return None if operand is LEFT_OUT else VALUE if type(operand) is tuple else CALC
        sheet, (top, left, bottom, right) = operand
        if array and (top < bottom or left < right):
            table = self.table(self.bounded(operand))
            if table not in self._arrays:
                self.spend(len(table.cells))
                self._arrays[table] = in_rows(table.cells, table.width)
            return self._arrays[table]
        self._took_own_row |= top < bottom
        row = top if top == bottom else self.row
        column = left if left == right else self.run.column
        if not operand.area.holds(row, column):
            return VALUE
        return self.store.cells(sheet, column, [row], [self.row], self.trace)[0]

    def table(self, operand: Operand) -> Values:
        if type(operand) is Range:
            if operand not in self.store.tables:  # Reading a cell is quicker than working with it.
                self.spend(size if (size := operand.area.size) > MAX_CELLS else size // 3)
            return self.store.table(operand, self.row, self.trace)
        if type(operand) is list:
            return Values([cell for row in operand for cell in row], len(operand[0]))
        return Values([self.read(operand)], 1)

    def used(self, operand: Operand) -> tuple[int, int]:
        """The height and width that are left without the empty end of the sheet."""
        height, width = shape(operand)
        if type(operand) is not Range:
            return height, width
        (bottom, right), area = self.store.ends[operand.sheet], operand.area
        return max(min(height, bottom - area.top + 1), 1), max(min(width, right - area.left + 1), 1)

    def filled(self, operand: Operand) -> Values:
        return self.table(part(operand, 0, 0, *self.used(operand)))

    def bounded(self, operand: Operand) -> Operand:
        """A whole column is cut just below the last row in use.

        The formula is then worked out again with one more empty row, which must not matter.
        """
        height, width = shape(operand)
        if type(operand) is not Range or height < WHOLE_COLUMN:
            return operand
        enough = max(bottom for bottom, _ in self.store.ends.values()) + self._spare_rows
        self._shortened |= height > enough
        return part(operand, 0, 0, min(height, enough), width)

    def _reference(self, node: Reference, scope: Scope) -> list[Operand]:
        if node.kind == "name" and node.sheet is None and plain(node.text) in scope.variables:
            return scope.variables[plain(node.text)]
        if name := defined_name(self.book, node, self.run.sheet):
            if name in self._inside:
                raise Unevaluable(f"uses {name.name}, which is defined by means of itself")
            self.spend(10)
            self._inside.append(name)
            try:  # Excel works out a name as an array formula, wherever it is used.
                return self.operands(parse(name.formula), Scope(scope.rows, (1, 1)), True)
            finally:
                self._inside.pop()
        target = target_of(self.book, node, self.run, scope.origin)
        if target.top_moves or target.bottom_moves:
            return list(map(target.seen_from, scope.rows))
        return [target.seen_from(self.run.top)] * len(scope.rows)

    def _operation(
        self, sign: str, nodes: tuple[Node, ...], scope: Scope, array: bool
    ) -> list[Operand]:
        if sign == "()" or (sign == "+" and len(nodes) == 1):
            return self.operands(nodes[0], scope, array)
        if sign in ("@", "#"):
            call = Call("SINGLE" if sign == "@" else "ANCHORARRAY", nodes)
            return self.operands(call, scope, array)
        if sign in _RANGE_OPERATORS:
            ranges = (self.operands(node, scope, array) for node in nodes)
            return self.each(_RANGE_OPERATORS[sign], scope.rows, *ranges)
        if len(nodes) == 1:
            sign, nodes = ("/", (*nodes, _HUNDRED)) if sign == "%" else (sign, (_ZERO, *nodes))
        columns = [self.values(node, scope, array) for node in nodes]
        return self.spread(partial(self.quickly, OPERATORS[sign]), scope.rows, columns)

    def by_group(
        self, keys: Sequence[Any], find: Callable[[Any, list[int]], list[Operand]]
    ) -> list[Operand]:
        """Gather the results of `find`, which is given each key and the places that have it."""
        groups = defaultdict(list)
        for place, key in enumerate(keys):
            groups[key].append(place)
        results: list[Operand] = [None] * len(keys)
        for key, places in groups.items():
            for place, result in zip(places, find(key, places), strict=True):
                results[place] = result
        return results


def _shown(value: Operand) -> Value:
    """What a cell shows: the first of an array, and 0 for a blank."""
    value = value[0][0] if type(value) is list else value
    return 0.0 if value is None else value


def _on_one_sheet(*ranges: Operand) -> list[Area]:
    if any(type(unless_error(each)) is not Range or each[0] is not ranges[0][0] for each in ranges):
        raise Failed(VALUE)
    return [each.area for each in ranges]


def _between(one: Operand, other: Operand) -> Range:
    first, second = _on_one_sheet(one, other)
    return Range(one.sheet, first.around(second))


def _intersection(one: Operand, other: Operand) -> Operand:
    first, second = _on_one_sheet(one, other)
    corners = (*map(max, first[:2], second[:2]), *map(min, first[2:], second[2:]))
    return Range(one.sheet, Area(*corners)) if first.meets(second) else NULL


def _union(*operands: Operand) -> Operand:
    ranges = tuple(r for each in operands for r in (each if type(each) is tuple else [each]))
    return ranges if all(type(each) is Range for each in ranges) else REF


_RANGE_OPERATORS: dict[str, Callable[..., Operand]] = {
    ":": _between,
    " ": _intersection,
    ",": _union,
}
