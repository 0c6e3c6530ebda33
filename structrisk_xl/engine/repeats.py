"""Finding the rows of a long column for which a part of its formula must give the same result.

A schedule of 10,000 members has only a few types, uses and classes, so most parts are worked out
for a few rows only.
"""

from collections.abc import Sequence
from typing import TypeAlias

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.engine.references import plain_target
from structrisk_xl.engine.store import KEPT, CellStore
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.syntax import Call, Literal, Node, Reference, plain_name

LONG_RUN = 50
_SAMPLE = 200
_BY_PLACE = {"ROW", "OFFSET", "INDIRECT", "ISFORMULA", "SUBTOTAL", "AGGREGATE", "ANCHORARRAY"}
_BY_PLACE |= {":", " ", "#", "call"}
"""What depends on where a cell is, or might."""

_Inputs: TypeAlias = frozenset[tuple[Sheet, int, int]] | None
"""The sheet, column and distance below the formula of each cell that is read. None if unknown."""


class Repeats:
    def __init__(self, store: CellStore, run: Run) -> None:
        self._store, self._run = store, run
        self._inputs: dict[int, tuple[Node, _Inputs]] = {}

    def stand_ins(self, node: Node, rows: list[int]) -> list[int] | None:
        """For each row, a row with the same inputs. None if that would save little."""
        inputs = self._inputs_of(node)
        if inputs is None:
            return None
        for some in (rows[:: len(rows) // _SAMPLE + 1], rows):
            keys = self._keys(inputs, some)
            by_key = dict(zip(keys or (), some, strict=False))
            if keys is None or len(by_key) > 0.7 * len(some):
                return None
        return list(map(by_key.__getitem__, keys or ()))

    def _keys(
        self, inputs: frozenset[tuple[Sheet, int, int]], rows: list[int]
    ) -> Sequence[object] | None:
        columns: list[Sequence[object]] = [[0] * len(rows)]
        for sheet, column, down in inputs:
            wanted = [row + down for row in rows] if down else rows
            marks = self._store.marks.get((sheet, column), b"")
            highest = max(marks[min(wanted) : max(wanted) + 1], default=0)
            if highest >= KEPT:
                return None
            columns.append(values := self._store.peek(sheet, column, wanted))
            if bool in set(map(type, values)):  # As keys, TRUE would equal 1.
                columns.append(list(map(type, values)))
            if highest:
                columns.append([marks[row : row + 1].hex() for row in wanted])
        return list(zip(*columns, strict=True))

    def _inputs_of(self, node: Node) -> _Inputs:
        if id(node) not in self._inputs:  # Keeping the node keeps its id from being used again.
            self._inputs[id(node)] = node, self._find_inputs(node)
        return self._inputs[id(node)][1]

    def _find_inputs(self, node: Node) -> _Inputs:
        if isinstance(node, Literal):
            return frozenset()
        if isinstance(node, Reference):
            target = plain_target(
                self._store.book, node, self._run, (self._run.top, self._run.column)
            )
            if target and not (target.top_moves or target.bottom_moves):
                return frozenset()
            if not target or not target.is_one_row:
                return None
            return frozenset((target.sheets[0], at, target.area.top) for at in target.area.columns)
        if isinstance(node, Call):
            name, parts = plain_name(node.name), node.arguments
            if self._store.book.name(node.name, self._run.sheet) and name not in FUNCTIONS:
                return None
        else:
            name, parts = node.sign, node.operands
        found = [self._inputs_of(part) for part in parts]
        if name in _BY_PLACE or None in found:
            return None
        return frozenset().union(*filter(None, found))
