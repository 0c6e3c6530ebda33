"""One formula for all the rows of its run.

Only operators and choices are worked out here. Any other function goes to the engine, or to our own
code, once for each different set of arguments.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from structrisk_xl.arrays import Ints
from structrisk_xl.models.constants import overridden
from structrisk_xl.refresh.columns.values import (
    BLANK,
    ERROR,
    LOGICAL,
    NUMBER,
    TEXT,
    Column,
    Unusual,
    Words,
)
from structrisk_xl.refresh.engine import builtins
from structrisk_xl.refresh.engine.calls import call_python
from structrisk_xl.refresh.engine.exchange import UNFINISHED, from_engine, rows_in, to_engine
from structrisk_xl.refresh.formulas.callees import Callee
from structrisk_xl.refresh.formulas.functions import RESTATED, translate_call
from structrisk_xl.refresh.formulas.references import Cells, Edge, intersected
from structrisk_xl.refresh.formulas.signatures import SIGNATURES
from structrisk_xl.refresh.formulas.syntax import (
    Call,
    Literal,
    Node,
    Operation,
    Reference,
    parse,
    plain_name,
)
from structrisk_xl.refresh.formulas.translate import Shared, Translation, Translator
from structrisk_xl.xlsx.sheet import Sheet
from structrisk_xl.xlsx.values import ErrorValue, Value

_LARGEST_TABLE = 20_000
_KIND_TESTS = {"ISBLANK": BLANK, "ISNUMBER": NUMBER, "ISTEXT": TEXT, "ISERROR": ERROR}
_SEARCHES = {"MATCH", "VLOOKUP", "HLOOKUP"}
_ACROSS = ("AND", "OR", "MAX", "MIN", "COUNT", "COUNTA")


class Formula:
    """Each `steps` holds the rows to work out, counted from the top of the run."""

    def __init__(
        self,
        shared: Shared,
        translation: Translation,
        words: Words,
        read: Callable[[Sheet, int, Ints], Column],
    ) -> None:
        self._run, self._callees = translation.run, translation.callees
        self._translator = Translator(shared, self._run, translate_call)
        self._words, self._read = words, read

    def results(self) -> Column:
        tree, steps = parse(self._run.text), np.arange(len(self._run.area.rows))
        result = self._value(tree, steps)
        if isinstance(tree, Operation) and tree.sign == "-" and len(tree.operands) == 2:
            # See `last_subtraction`, which leaves an array formula alone.
            if self._run.extent:
                raise Unusual
            first = self._value(tree.operands[0], steps)
            result.data[(result.kind == NUMBER) & (abs(result.data) < abs(first.data) * 2e-15)] = 0
        result.kind[result.kind == BLANK] = NUMBER
        return result

    def _value(self, node: Node, steps: Ints) -> Column:
        if not len(steps):
            return Column.of(BLANK, steps)
        if isinstance(node, Literal):
            return self._words.filled(_literal(node), len(steps))
        if isinstance(node, Reference):
            cell = self._one_a_row(self._cells(node))
            return self._read(cell.sheet, cell.left, cell.top.row + steps * cell.top.moves)
        if isinstance(node, Call):
            return self._call(node, steps)
        operands = node.operands
        if node.sign == "()":
            return self._value(operands[0], steps)
        if node.sign == "-" and len(operands) == 1:
            operands = (Literal("number", "0"), *operands)
        if len(operands) != 2 or node.sign in (":", "call"):
            raise Unusual
        return self._words.operate(node.sign, *(self._value(each, steps) for each in operands))

    def _cells(self, node: Node) -> Cells:
        cells = self._translator.unread(node, False).cells if isinstance(node, Reference) else None
        if cells is None:
            raise Unusual
        return cells

    def _one_a_row(self, cells: Cells) -> Cells:
        run = self._run
        if cells.single:
            return cells
        if run.extent is None:
            if cell := intersected(cells, run):
                return cell
        elif (area := cells.swept(run)).size == len(area.rows) == run.extent.size:
            return Cells(cells.sheet, Edge(area.top, True), area.left, cells.bottom, area.left)
        raise Unusual

    def _table(self, node: Node) -> list[list[Any]]:
        """A range that is the same for every row, as the engine takes it."""
        cells = self._cells(node)
        area = cells.swept(self._run)
        if cells.top.moves or cells.bottom.moves or area.size > _LARGEST_TABLE:
            raise Unusual
        columns = (self._read(cells.sheet, each, np.array(area.rows)) for each in area.columns)
        rows = zip(*map(self._words.values, columns), strict=True)
        return [list(map(to_engine, row)) for row in rows]

    def _call(self, node: Call, steps: Ints) -> Column:
        name, nodes = plain_name(node.name), node.arguments
        if node in self._callees:
            return self._ours(self._callees[node], nodes, steps)
        if name == "IF" and len(nodes) in (2, 3):
            test = self._value(nodes[0], steps).require(BLANK, NUMBER, LOGICAL, ERROR)
            branches = (*nodes[1:], Literal("logical", "FALSE"))[:2]
            return self._chosen(test, (test.data == 0).astype(int), branches, steps)
        if name == "CHOOSE":
            index = self._value(nodes[0], steps).require(NUMBER, ERROR)
            return self._chosen(index, index.data.clip(0, len(nodes)) // 1 - 1, nodes[1:], steps)
        if name == "IFERROR" and len(nodes) == 2:
            result = self._value(nodes[0], steps)
            result.put(result.kind == ERROR, self._value(nodes[1], steps[result.kind == ERROR]))
            return result.require(NUMBER, TEXT, LOGICAL, ERROR)
        if name in _KIND_TESTS and len(nodes) == 1:
            return Column.of(LOGICAL, self._value(nodes[0], steps).kind == _KIND_TESTS[name])
        if name == "ROW" and not nodes:
            return Column.of(NUMBER, steps + self._run.top)
        if name == "NA" and not nodes:
            return self._words.filled(ErrorValue("#N/A"), len(steps))
        if name in _ACROSS and nodes and not self._run.extent:
            return self._across(name, nodes, steps)
        return self._by_the_engine(name, nodes, steps)

    def _chosen(self, test: Column, which: Any, branches: tuple[Node, ...], steps: Ints) -> Column:
        result, waiting = Column.of(BLANK, steps * 0), test.kind != ERROR
        for number, branch in enumerate(branches):
            rows = waiting & (which == number)
            result.put(rows, self._value(branch, steps[rows]))
            waiting &= ~rows
        if waiting.any():
            raise Unusual
        return result.with_errors_of(test)

    def _across(self, name: str, nodes: tuple[Node, ...], steps: Ints) -> Column:
        """A function of several values in one row. In a range, some kinds are passed over."""
        columns, logical = [], name in ("AND", "OR")
        for node in nodes:
            if not isinstance(node, Reference):
                kinds = (NUMBER, LOGICAL, ERROR) if logical else (NUMBER, ERROR)
                columns.append(self._value(node, steps).require(*kinds))
                continue
            cells = self._cells(node)
            if cells.top != cells.bottom or cells.right - cells.left > 200:
                raise Unusual
            rows = cells.top.row + steps * cells.top.moves
            columns += [
                self._read(cells.sheet, c, rows) for c in range(cells.left, cells.right + 1)
            ]
        kind, data = (np.array(each) for each in zip(*columns, strict=True))
        if name.startswith("COUNT"):
            return Column.of(NUMBER, (kind == NUMBER if name == "COUNT" else kind != BLANK).sum(0))
        if logical:
            Column(kind, data).require(NUMBER, LOGICAL, ERROR)
            result = Column.of(LOGICAL, np.asarray(data.all(0) if name == "AND" else data.any(0)))
        else:
            sign = 1 if name == "MAX" else -1
            best = np.where(kind == NUMBER, sign * data, -np.inf).max(0)
            result = Column.of(NUMBER, np.where(np.isfinite(best), sign * best, 0))
        return result.with_errors_of(*columns)

    def _by_the_engine(self, name: str, nodes: tuple[Node, ...], steps: Ints) -> Column:
        signature = SIGNATURES.get(name)
        if signature is None or signature.gives not in ("value", "words"):
            raise Unusual
        kinds = "".join(map(signature.kind, range(len(nodes))))
        if name in RESTATED - _SEARCHES or "T" in kinds:
            raise Unusual

        def find(*given: Any) -> Any:
            if name in _SEARCHES and _might_be_confused(*given[:2]):
                raise Unusual
            pairs = zip(given, kinds, strict=True)
            arguments = (builtins.as_text(each) if kind == "t" else each for each, kind in pairs)
            return builtins.for_each(name, kinds.replace("t", "v"), *arguments)

        return self._applied(find, nodes, [kind not in "vt" for kind in kinds], steps)

    def _ours(self, callee: Callee, nodes: tuple[Node, ...], steps: Ints) -> Column:
        function = callee.function
        if function is None or function.spills or len(nodes) > len(function.arguments):
            raise Unusual
        constants = {
            name: self._read(cell.sheet, cell.left, np.array([cell.top.row]))
            .require(NUMBER)
            .data[0]
            for name, cell in callee.constants.items()
        }
        whole = [argument.rule.takes_range for argument in function.arguments[: len(nodes)]]
        with overridden({name: float(value) for name, value in constants.items()}):
            return self._applied(lambda *given: call_python(function, given), nodes, whole, steps)

    def _applied(
        self, find: Callable[..., Any], nodes: tuple[Node, ...], whole: list[bool], steps: Ints
    ) -> Column:
        """`find` takes ranges: for each argument a column of values, or its `whole` range."""
        tables = {place: self._table(node) for place, node in enumerate(nodes) if whole[place]}
        operands = [self._value(n, steps) for place, n in enumerate(nodes) if not whole[place]]
        if not operands:
            raise Unusual

        def found(*lists: list[Value]) -> list[Value]:
            columns = ([[to_engine(value)] for value in values] for values in lists)
            rows = rows_in(find(*(tables.get(at) or next(columns) for at in range(len(nodes)))))
            results = [row[0] if type(row[0]) is float else from_engine(row[0]) for row in rows]
            if (len(rows), len(rows[0])) != (len(lists[0]), 1) or UNFINISHED in set(results):
                raise Unusual
            return results

        return self._words.once_each(found, *operands)


def _might_be_confused(*ranges: list[list[Any]]) -> bool:
    """Whether two numbers are so close that the engine takes one for the other in a search."""
    numbers = np.unique([x for rows in ranges for row in rows for x in row if type(x) is float])
    return bool((np.diff(numbers) < 1e-11).any())


def _literal(node: Literal) -> Value:
    if node.kind == "number" and np.isfinite(float(node.text)):
        return float(node.text)
    if node.kind == "text":
        return node.text[1:-1].replace('""', '"')
    if node.kind == "logical":
        return node.text == "TRUE"
    raise Unusual
