"""Recognising the calls of our functions, and answering them."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.embedded import definitions
from structrisk_xl.cells.function import CellFunction
from structrisk_xl.cells.values import CellError
from structrisk_xl.engine.evaluator import Evaluator, Scope
from structrisk_xl.engine.operands import VALUE, Operand, shape
from structrisk_xl.models.constants import CONSTANTS, overridden
from structrisk_xl.xlsx.book import Book, Name
from structrisk_xl.xlsx.sheet import Sheet
from structrisk_xl.xlsx.syntax import Call, Node, Reference, Unevaluable
from structrisk_xl.xlsx.tokens import sheet_of, tokens
from structrisk_xl.xlsx.values import ErrorValue, as_typed

_ADDIN_MARK = re.compile(r"^(?:_XLL\.|_XLUDF\.|_XLDUDF_)*(?:[\w.]*STRUCTRISK[\w.]*\.|STRUCTRISK_)?")


def addin_function(book: Book, prefix: str | None, name: str) -> CellFunction | None:
    """Our function, under any of the marks and paths that Excel stores with an add-in's name."""
    if prefix is not None:
        number = re.fullmatch(r"\[(\d+)\]", prefix)
        path = dict(enumerate(book.links, 1)).get(int(number[1]), "") if number else prefix
        # An .xlsx holds no macros, so this would be another workbook's LAMBDA and constants.
        if path.lower().rstrip("]").endswith(".xlsx"):
            return None
    return FUNCTIONS.get(_ADDIN_MARK.sub("", name.upper()))


def is_lambda(name: Name | None) -> bool:
    return name is not None and bool(re.match(r"\s*(_xlfn\.)?LAMBDA\(", name.formula, re.I))


def is_current(book: Book, name: str) -> bool:
    """Whether the workbook defines one of our LAMBDAs as this release does."""
    found, ours = book.name(name), definitions()[name]
    return found is not None and (found.formula == ours or _words(found.formula) == _words(ours))


@lru_cache(maxsize=1024)
def _words(formula: str) -> list[object]:
    """A formula without what saving it in a spreadsheet may change: case, spaces, 1E-3 as 0.001."""
    words: list[object] = []
    for token in tokens(formula):
        if token["number"]:
            words.append(float(token[0]))
        elif not token["space"]:
            words.append(token["text"] or (sheet_of(token), token[0].rpartition("!")[2].upper()))
    return words


@cache
def _needs(function: str) -> tuple[frozenset[str], frozenset[str]]:
    """The LAMBDAs, itself included, and the constants that one of ours uses in this release."""
    lambdas, constants = {function}, set()
    for word in {token["name"] or token["function"] for token in tokens(definitions()[function])}:
        if word in CONSTANTS:
            constants.add(word)
        elif word in definitions() and word != function:
            lambdas |= _needs(word)[0]
            constants |= _needs(word)[1]
    return frozenset(lambdas), frozenset(constants)


def _is_as_released(book: Book, sheet: Sheet, name: str) -> bool:
    if name not in definitions():
        return False
    lambdas, constants = _needs(name)
    hidden = any((sheet, each.lower()) in book.names for each in lambdas | constants)
    defined = all(map(book.name, constants))
    return defined and not hidden and all(is_current(book, each) for each in lambdas)


def answer(
    formula: Evaluator, function: CellFunction, call: Call, scope: Scope, array: bool
) -> list[Operand] | None:
    """None where the workbook's own LAMBDA has to be run, since our Python might differ from it."""
    book, run = formula.book, formula.run
    embedded = call.prefix in (None, "[0]") and is_lambda(book.name(call.name, run.sheet))
    if embedded and not _is_as_released(book, run.sheet, function.name):
        return None
    # An embedded workbook has its own constants, even for a function that it does not hold.
    own = run.recorded or (book.written_embedded and call.prefix is None)
    own = own and function.name != "K_CONSTANT"  # It gives constants, and so must read none.
    wanted = _needs(function.name)[1] if embedded else filter(book.name, CONSTANTS) if own else ()
    constants = _constants(formula, wanted, scope.rows)
    if any(type(value) is not float for value in constants.values()):
        return None if embedded else [VALUE] * len(scope.rows)
    if len(call.arguments) > len(function.arguments):
        return [VALUE] * len(scope.rows)
    whole = [argument.rule.takes_range for argument in function.arguments]
    columns = [_argument(formula, node, scope, array) for node in call.arguments]
    with overridden(constants):
        return _answers(formula, function, whole, columns, scope.rows)


def _constants(formula: Evaluator, names: Iterable[str], rows: list[int]) -> dict[str, float]:
    once, first = (
        Evaluator(formula.store, formula.run, rows[:1], formula.call),
        Scope(rows[:1], None),
    )
    found = {name: once.values(Reference("name", "[0]", name), first, True)[0] for name in names}
    for fault in once.trace.faults.values():
        raise Unevaluable(fault)
    return found


def _argument(formula: Evaluator, node: Node, scope: Scope, array: bool) -> list[Operand]:
    """Our functions are given a whole range even in an ordinary formula."""
    return formula.values(node, scope, array or isinstance(node, Reference))


def _answers(
    formula: Evaluator,
    function: CellFunction,
    whole: list[bool],
    columns: list[list[Operand]],
    rows: list[int],
) -> list[Operand]:
    """Rows that differ only in single values are answered by one call."""
    calls = list(zip(*columns, strict=True)) if columns else [()] * len(rows)

    def key(place: int) -> object:
        if function.spills or any(
            type(v) is list and not w for v, w in zip(calls[place], whole, strict=False)
        ):
            return place
        return tuple(
            id(v) if type(v) is list else (v, type(v))
            for v, w in zip(calls[place], whole, strict=False)
            if w
        )

    def together(_: object, places: list[int]) -> list[Operand]:
        if len(places) == 1 or all(whole[: len(columns)]):
            return [_from_python(function.call(*map(_to_python, calls[places[0]])))] * len(places)
        given = [
            _to_python(column[places[0]] if is_whole else [[column[at]] for at in places])
            for column, is_whole in zip(columns, whole, strict=False)
        ]
        found = _from_python(function.call(*given))
        return [row[0] for row in found] if type(found) is list else [found] * len(places)

    simple = not (function.spills or any(whole[: len(columns)]))
    if simple and not any(list in set(map(type, column)) for column in columns):
        return together(None, list(range(len(rows))))
    return formula.by_group(list(map(key, range(len(rows)))), together)


def _to_python(operand: Operand) -> Operand:
    if type(operand) is list:
        return [[c.code if type(c) is ErrorValue else c for c in row] for row in operand]
    return as_typed(operand)


def _from_python(result: Operand) -> Operand:
    if type(result) is not list:
        return ErrorValue(result.code) if isinstance(result, CellError) else result
    rows = [[c if type(c) is float else _from_python(c) for c in row] for row in result]
    return rows if shape(rows) != (1, 1) else rows[0][0]
