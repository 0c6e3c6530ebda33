"""Sending a call to whatever answers it; and choices, LET and LAMBDA, which defer their parts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from structrisk_xl.engine import library, ours
from structrisk_xl.engine.evaluator import Evaluator, Scope
from structrisk_xl.engine.functions import FUNCTIONS
from structrisk_xl.engine.operands import (
    CALC,
    LEFT_OUT,
    NA,
    OPERATORS,
    VALUE,
    Failed,
    Operand,
    as_logical,
    as_number,
    as_text,
    in_rows,
    part,
    shape,
    stretched,
    unless_error,
)
from structrisk_xl.engine.repeats import LONG_RUN
from structrisk_xl.engine.store import OURS
from structrisk_xl.xlsx.syntax import (
    OMITTED,
    Call,
    Literal,
    Node,
    Operation,
    Reference,
    Unevaluable,
    plain_name,
)
from structrisk_xl.xlsx.values import ErrorValue, Value

Nodes = tuple[Node, ...]
CLOCKS = frozenset({"TODAY", "NOW"})
_RANDOM = ("RAND", "RANDBETWEEN", "RANDARRAY")
_CONVERSIONS: dict[str, Callable[[Value], Value]] = {
    "n": as_number,
    "o": as_number,
    "t": as_text,
    "x": lambda v: as_number(v) if type(v) is str and v.upper() not in ("TRUE", "FALSE") else v,
}
_FALSE, _NA = Literal("logical", "FALSE"), Literal("error", "#N/A")


def call(formula: Evaluator, node: Call | Operation, scope: Scope, array: bool) -> list[Operand]:
    if isinstance(node, Operation):
        return _invoked(formula, node.operands[0], node.operands[1:], scope)
    name, nodes = plain_name(node.name), node.arguments
    if node.prefix is None:
        if name in scope.variables and (node.name[0] == "_" or not _is_known(name)):
            return _invoked(formula, Reference("name", None, name), nodes, scope)
        if name in DEFERRING and nodes:
            return DEFERRING[name](formula, nodes, scope, array)
        if name in FUNCTIONS or name in library.ARGUMENTS:
            return _ordinary(formula, name, nodes, scope, array)
        if name in _RANDOM:
            raise Unevaluable(f"calls {name}, which gives another number every time")
    if function := ours.addin_function(formula.book, node.prefix, node.name):
        for row in scope.rows:
            formula.trace.note(row, OURS)
        if results := ours.answer(formula, function, node, scope, array):
            return results
    if node.prefix in (None, "[0]") and formula.book.name(node.name, formula.run.sheet):
        invoke = _one_of_ours if function or name.startswith("SR_") else _invoked
        return invoke(formula, Reference("name", None, node.name), nodes, scope)
    if node.prefix:
        raise Unevaluable(f"calls {name} in another file, and links are never followed")
    raise Unevaluable(f"calls {name}, which is a macro or a function that cannot be run here")


def _is_known(name: str) -> bool:
    return name in FUNCTIONS or name in library.ARGUMENTS or name in DEFERRING


def _ordinary(
    formula: Evaluator, name: str, nodes: Nodes, scope: Scope, array: bool
) -> list[Operand]:
    letters, own = FUNCTIONS.get(name) or (library.ARGUMENTS[name], None)
    first, _, repeated = letters.partition("*")
    kinds = (first + repeated * len(nodes))[: len(nodes)]
    if len(kinds) < len(nodes):
        raise Unevaluable(f"gives {name} too many arguments")
    formula.called.add(name)

    def argument(node: Node, kind: str) -> list[Operand]:
        if letters == "*r" and (cells := formula.columns(node, scope)):
            return [[list(row)] for row in zip(*cells, strict=True)]
        if kind in "ra" or (node == OMITTED and (kind == "o" or not own)):
            return formula.operands(node, scope, array or kind == "a")
        return formula.values(node, scope, array)

    columns = list(map(argument, nodes, kinds))
    conversions = [
        (at, _CONVERSIONS[kind]) for at, kind in enumerate(kinds) if kind in _CONVERSIONS
    ]

    def converted(*given: Operand) -> list[Operand]:
        arguments = list(given)
        for at, convert in conversions:
            if arguments[at] is not LEFT_OUT:
                arguments[at] = convert(arguments[at])
        return arguments

    def find(rows: list[int], *columns: list[Operand]) -> list[Operand]:
        if own is None:
            calls = formula.each(converted, rows, *columns) if columns else [[]] * len(rows)
            return _by_ironcalc(formula, name, kinds, rows, calls)
        if not columns:
            return formula.each(lambda _: own(formula), rows, rows)
        if not conversions:
            return formula.each(partial(own, formula), rows, *columns)
        return formula.each(lambda *given: own(formula, *converted(*given)), rows, *columns)

    found = formula.spread(find, scope.rows, columns, [kind in "ra" for kind in kinds])
    if name in ("ROW", "COLUMN") and not array:
        return [part(each, 0, 0, 1, 1) for each in found]
    return found


def _by_ironcalc(
    formula: Evaluator, name: str, kinds: str, rows: list[int], calls: list[Operand]
) -> list[Operand]:
    """`calls` has each row's arguments, or the error that it has met already."""
    different: dict[object, int] = {}
    wanted: list[list[Operand]] = []

    def prepared(operand: Operand, kind: str) -> Operand:
        if type(operand) is tuple:
            raise Unevaluable(f"gives {name} several ranges as one")
        if not isinstance(operand, tuple):
            # IronCalc gets every argument in a cell, where a sum would pass over TRUE or "2".
            return as_number(operand) if kind == "r" and type(operand) in (str, bool) else operand
        cells = formula.read(operand)
        return cells if type(cells) is list or kind == "r" else [[cells]]

    def number(arguments: Operand) -> int:
        given = [prepared(*each) for each in zip(unless_error(arguments), kinds, strict=True)]
        key = tuple(id(each) if type(each) is list else (each, type(each)) for each in given)
        if key not in different:
            wanted.append(library.checked(name, given, formula.book.dates_from_1904))
            different[key] = len(wanted) - 1
        return different[key]

    numbers = formula.each(number, rows, calls)
    found = library.answers(name, wanted)
    return [found[each] if type(each) is int else each for each in numbers]


def _choice(
    formula: Evaluator,
    scope: Scope,
    array: bool,
    tests: list[Operand],
    choose: Callable[[Value], int],
    branches: Nodes,
) -> list[Operand]:
    """`choose` gives the place of a row's branch, or -1 for the test itself.

    A branch is worked out only for the rows that take it. An array of tests takes them all.
    """

    def branch(taken: int | ErrorValue | None, places: list[int]) -> list[Operand]:
        if taken == -1:
            return [tests[at] for at in places]
        if isinstance(taken, ErrorValue):
            return [taken] * len(places)
        some = scope if len(places) == len(tests) else scope.part(places)
        if taken is not None:
            found = formula.operands(branches[taken], some, array)
            return [0.0] * len(places) if branches[taken] == OMITTED else found
        columns = [*(formula.values(each, some, True) for each in branches), branch(-1, places)]
        pick = partial(formula.each, lambda *values: values[choose(values[-1])])
        return formula.spread(pick, some.rows, columns)

    chosen = formula.quickly(
        lambda each: None if type(each) is list else choose(each), scope.rows, tests
    )
    return formula.by_group(chosen, branch)


def _if(formula: Evaluator, nodes: Nodes, scope: Scope, array: bool) -> list[Operand]:
    tests, branches = formula.values(nodes[0], scope, array), (*nodes[1:], _FALSE, _FALSE)[:2]
    return _choice(formula, scope, array, tests, lambda test: 1 - as_logical(test), branches)


def _ifs(formula: Evaluator, nodes: Nodes, scope: Scope, array: bool) -> list[Operand]:
    return _if(formula, (*nodes[:2], Call("IFS", nodes[2:]) if nodes[2:] else _NA), scope, array)


def _if_failed(
    only: ErrorValue | None, formula: Evaluator, nodes: Nodes, scope: Scope, array: bool
) -> list[Operand]:
    def choose(value: Value) -> int:
        return 0 if type(value) is ErrorValue and only in (None, value) else -1

    return _choice(formula, scope, array, formula.values(nodes[0], scope, array), choose, nodes[1:])


def _choose(formula: Evaluator, nodes: Nodes, scope: Scope, array: bool) -> list[Operand]:
    def choose(value: Value) -> int:
        if not 1 <= (number := as_number(value)) < len(nodes):
            raise Failed(VALUE)
        return int(number) - 1

    return _choice(formula, scope, array, formula.values(nodes[0], scope, array), choose, nodes[1:])


def _is_case(value: Value, case: Value) -> bool:
    """Unlike the = sign, SWITCH takes a blank only for 0."""
    return bool(OPERATORS["="](*(0.0 if each is None else each for each in (value, case))))


def _switch(formula: Evaluator, nodes: Nodes, scope: Scope, array: bool) -> list[Operand]:
    def place(value: Value, *cases: Value) -> float:
        equal = (at for at, case in enumerate(cases) if _is_case(value, case))
        return float(next(equal, len(cases)))

    columns = [formula.values(node, scope, array) for node in (nodes[0], *nodes[1:-1:2])]
    tests = formula.spread(partial(formula.each, place), scope.rows, columns)
    branches = (*nodes[2::2], _NA if len(nodes) % 2 else nodes[-1])
    return _choice(formula, scope, array, tests, lambda test: int(as_number(test)), branches)


def _variable(node: Node) -> str:
    if not isinstance(node, Reference) or node.kind == "area":
        raise Unevaluable("gives LET or LAMBDA something other than a name to define")
    return plain_name(node.text.strip("[]"))


def _let(formula: Evaluator, nodes: Nodes, scope: Scope, array: bool) -> list[Operand]:
    if len(nodes) % 2 == 0:
        raise Unevaluable("gives LET the wrong number of arguments")
    for name, node in zip(nodes[:-1:2], nodes[1::2], strict=True):
        values = formula.operands(node, scope, array)
        scope = replace(scope, variables=scope.variables | {_variable(name): values})
    return formula.operands(nodes[-1], scope, array)


@dataclass(frozen=True, eq=False)
class _Lambda:
    nodes: Nodes
    scope: Scope
    """Where it was written, with the variables that it can see."""


def _lambda(_: Evaluator, nodes: Nodes, scope: Scope, __: bool) -> list[Operand]:
    """Each row gets the LAMBDA together with its own place in the scope."""
    function = _Lambda(nodes, scope)
    return [_Bound(function, place) for place in range(len(scope.rows))]


@dataclass(frozen=True, slots=True)
class _Bound:
    function: _Lambda
    place: int


def _applied(formula: Evaluator, bound: list[Operand], *columns: list[Operand]) -> list[Operand]:
    def apply(function: Operand, places: list[int]) -> list[Operand]:
        if not isinstance(function, _Lambda):
            return [function] * len(places)
        *names, body = function.nodes
        needed = [each for each in names if not each.text.lower().startswith(("_xlop.", "["))]  # type: ignore[union-attr]
        if not len(needed) <= len(columns) <= len(names):
            return [VALUE] * len(places)
        formula.spend(20)
        scope = function.scope.part([bound[at].place for at in places])
        given = [[column[at] for at in places] for column in columns]
        given += [[LEFT_OUT] * len(places)] * (len(names) - len(given))
        scope.variables.update(zip(map(_variable, names), given, strict=True))
        return formula.operands(body, scope, True)

    keys = [
        each.function if type(each) is _Bound else each if type(each) is ErrorValue else VALUE
        for each in bound
    ]
    return formula.by_group(keys, apply)


def _invoked(formula: Evaluator, function: Node, nodes: Nodes, scope: Scope) -> list[Operand]:
    return _applied(formula, *(formula.operands(each, scope, True) for each in (function, *nodes)))


def _one_of_ours(formula: Evaluator, function: Node, nodes: Nodes, scope: Scope) -> list[Operand]:
    """A LAMBDA of ours, even if edited or old, depends on the values of its arguments alone."""
    rows = scope.rows
    if len(rows) < LONG_RUN or len(set(rows)) < len(rows):
        return _invoked(formula, function, nodes, scope)
    columns = [
        (formula.columns(each, scope, widest=1) or [formula.operands(each, scope, True)])[0]
        for each in nodes
    ]
    if not columns or any({list, bool} & set(map(type, each)) for each in columns):
        return _applied(formula, formula.operands(function, scope, True), *columns)
    calls = list(zip(*columns, strict=True))
    row_of, call_in = dict(zip(calls, rows, strict=True)), dict(zip(rows, calls, strict=True))

    def find(some: list[int]) -> list[Operand]:
        bound = formula.operands(function, Scope(some, None), True)
        return _applied(
            formula, bound, *map(list, zip(*(call_in[row] for row in some), strict=True))
        )

    return formula.through(list(map(row_of.__getitem__, calls)), rows, find)


def _mapping(
    find: Callable[..., Operand], formula: Evaluator, nodes: Nodes, scope: Scope, _: bool
) -> list[Operand]:
    """MAP and its like. `find` is given first a way to apply the LAMBDA to lists of arguments."""

    def one_row(*operands: Operand) -> Operand:
        def apply(*columns: list[Operand]) -> list[Operand]:
            found = _applied(formula, [operands[-1]] * formula.spend(len(columns[0])), *columns)
            return list(map(formula.read, found))

        return find(formula, apply, *map(formula.bounded, operands[:-1]))

    return formula.each(one_row, scope.rows, *(formula.operands(n, scope, True) for n in nodes))


def _array(cells: list[Operand], width: int) -> Operand:
    """An array cannot hold arrays."""
    if any(shape(cell) != (1, 1) for cell in cells):
        return CALC
    return in_rows([part(cell, 0, 0, 1, 1) for cell in cells], width)


def _map(formula: Evaluator, apply: Operand, *arrays: Operand) -> Operand:
    height, width = map(max, zip(*map(shape, arrays), strict=True))
    return _array(apply(*(stretched(formula.read(each), height, width) for each in arrays)), width)


def _by_lines(down: bool, _: Evaluator, apply: Operand, cells: Operand) -> Operand:
    height, width = shape(cells)
    if down:
        return _array(apply([part(cells, at, 0, 1, width) for at in range(height)]), 1)
    return _array(apply([part(cells, 0, at, height, 1) for at in range(width)]), width)


def _make_array(formula: Evaluator, apply: Operand, *sizes: Operand) -> Operand:
    height, width = (int(as_number(part(formula.read(each), 0, 0, 1, 1))) for each in sizes)
    if min(height, width) < 1:
        return VALUE
    places = range(formula.spend(height * width))
    rows, columns = [at // width + 1.0 for at in places], [at % width + 1.0 for at in places]
    return _array(apply(rows, columns), width)


def _scan(last: bool, formula: Evaluator, apply: Operand, *operands: Operand) -> Operand:
    """SCAN, and with `last` REDUCE."""
    table, found = formula.table(operands[-1]), []
    total = operands[0] if len(operands) > 1 else LEFT_OUT
    for cell in table.cells:
        total = cell if total is LEFT_OUT else apply([total], [cell])[0]
        found += [] if last else [total]
    return total if last else _array(found, table.width)


DEFERRING: dict[str, Callable[[Evaluator, Nodes, Scope, bool], list[Operand]]] = {
    "IF": _if,
    "IFS": _ifs,
    "IFERROR": partial(_if_failed, None),
    "IFNA": partial(_if_failed, NA),
    "CHOOSE": _choose,
    "SWITCH": _switch,
    "LET": _let,
    "LAMBDA": _lambda,
    "MAP": partial(_mapping, _map),
    "BYROW": partial(_mapping, partial(_by_lines, True)),
    "BYCOL": partial(_mapping, partial(_by_lines, False)),
    "MAKEARRAY": partial(_mapping, _make_array),
    "SCAN": partial(_mapping, partial(_scan, False)),
    "REDUCE": partial(_mapping, partial(_scan, True)),
}
