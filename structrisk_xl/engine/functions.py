"""The functions that need to know where cells are, that read long ranges, or that IronCalc lacks.

Each takes the formula that calls it, and then its arguments, whose letters library.py explains.
"""

import math
import re
from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from itertools import chain

import numpy as np

from structrisk_xl.engine import library, searches
from structrisk_xl.engine.evaluator import Evaluator, Scope
from structrisk_xl.engine.operands import (
    DIV0,
    LEFT_OUT,
    NA,
    NUM,
    REF,
    VALUE,
    Failed,
    Operand,
    Range,
    as_logical,
    as_number,
    as_text,
    part,
    power,
    shape,
    unless_error,
)
from structrisk_xl.engine.searches import mean, total
from structrisk_xl.engine.text import formatted
from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from structrisk_xl.xlsx.syntax import Reference, Unevaluable, parse
from structrisk_xl.xlsx.values import ERROR_CODES, MAX_TEXT, ErrorValue, Value

_MAC = bytes(range(256)).decode("mac_roman")
_WINDOWS = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))
_SUBTOTALS = """AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV.S STDEV.P SUM VAR.S VAR.P MEDIAN
    MODE.SNGL LARGE SMALL PERCENTILE.INC QUARTILE.INC PERCENTILE.EXC QUARTILE.EXC"""


def _cells(
    formula: Evaluator, operands: tuple[Operand, ...], convert: Callable[[Value], Value]
) -> list[Value]:
    """All that the arguments hold. One that is not a range or an array is converted."""
    cells: list[Value] = []
    for operand in operands:
        if type(operand) is tuple:
            cells += _cells(formula, operand, convert)
        elif type(operand) is Range:
            cells += formula.filled(operand).cells
        elif type(operand) is list:
            cells += chain(*operand)
        else:
            cells.append(convert(formula.read(operand)))
    return cells


def _numbers(formula: Evaluator, *operands: Operand) -> list[float]:
    cells = _cells(formula, operands, lambda each: each if each == NA else as_number(each))
    numbers = [cell for cell in cells if type(cell) is float]
    if len(numbers) < len(cells) and ErrorValue in set(map(type, cells)):
        raise Failed(next(cell for cell in cells if isinstance(cell, ErrorValue)))
    return numbers


def _of_numbers(find: Callable[[list[float]], Operand]) -> tuple[str, Callable[..., Operand]]:
    return "*r", lambda formula, *operands: find(_numbers(formula, *operands))


def _count(formula: Evaluator, *operands: Operand) -> float:
    def number(value: Value) -> Value:
        try:
            return as_number(value)
        except Failed:
            return None

    return float(sum(type(cell) is float for cell in _cells(formula, operands, number)))


def _count_all(formula: Evaluator, *operands: Operand) -> float:
    return float(sum(cell is not None for cell in _cells(formula, operands, lambda _: True)))


def _logical(find: Callable[[list[bool]], bool], formula: Evaluator, *operands: Operand) -> Value:
    def typed(value: Value) -> Value:
        is_word = isinstance(value, str) and value.upper() not in ("TRUE", "FALSE")
        return value if is_word else as_logical(value)

    cells = _cells(formula, operands, typed)
    found = [as_logical(cell) for cell in cells if cell is not None and type(cell) is not str]
    return find(found) if found else VALUE


def _ranked(sign: int, formula: Evaluator, cells: Operand, rank: float) -> Value:
    """LARGE and SMALL."""
    numbers = np.array(_numbers(formula, cells)) * sign
    place = (math.floor(rank) if sign > 0 else math.ceil(rank)) - 1
    if rank < 1 or rank > len(numbers):
        return NUM
    return float(np.partition(numbers, place)[place] * sign)


def _sum_of_products(formula: Evaluator, *operands: Operand) -> Value:
    arrays = [formula.bounded(unless_error(each)) for each in operands]
    if len(set(map(shape, arrays))) > 1:
        return VALUE
    tables = list(map(formula.table, arrays))
    for table in tables:
        for cell in table.cells if table.has_errors else ():
            unless_error(cell)
    with np.errstate(all="ignore"):
        return total(np.prod([np.nan_to_num(each.numbers) for each in tables], axis=0).tolist())


def _aggregate(formula: Evaluator, number: float, option: float, *operands: Operand) -> Operand:
    """With an option up to 3 it passes over other subtotals, and with 2, 3, 6 or 7 over errors."""
    if not (1 <= number < 20 and 0 <= option < 8):
        return VALUE
    name, cells = _SUBTOTALS.split()[int(number) - 1], list[Value]()
    ranges, rest = (operands, ()) if number < 14 else (operands[:1], operands[1:])
    for operand in (r for each in ranges for r in (each if type(each) is tuple else [each])):
        table = formula.filled(operand)
        cells += _unless_subtotals(formula, operand, table.cells, table.width, option < 4)
    if int(option) & 2:
        cells = [cell for cell in cells if type(cell) is not ErrorValue]
    arguments = [[[cell] for cell in cells or [None]], *(as_number(formula.read(k)) for k in rest)]
    if name in FUNCTIONS:
        return FUNCTIONS[name][1](formula, *arguments)
    return library.answers(name, [arguments])[0]


def _unless_subtotals(
    formula: Evaluator, operand: Operand, cells: list[Value], width: int, skip: bool
) -> list[Value]:
    if type(operand) is not Range:
        return cells
    (sheet, area), cells = operand, list(cells)
    # The file does not say whether a filter hid a row, and the result depends on that.
    if bisect_left(sheet.hidden_rows, area.top) != bisect_left(sheet.hidden_rows, area.bottom + 1):
        raise Unevaluable("takes a subtotal over hidden or filtered rows")
    for run in formula.store.runs_in(operand) if skip else ():
        if "SUBTOTAL(" in run.text.upper() or "AGGREGATE(" in run.text.upper():
            for row, column in run.area.cells():
                if area.holds(row, column):
                    cells[(row - area.top) * width + column - area.left] = None
    return cells


def _subtotal(formula: Evaluator, number: float, *operands: Operand) -> Operand:
    return _aggregate(formula, number % 100, 0, *operands) if number % 100 < 12 else VALUE


def _joined(formula: Evaluator, between: Operand, skip_empty: Value, *operands: Operand) -> Value:
    """TEXTJOIN, which takes its separators in turn."""
    skip = skip_empty is None or as_logical(skip_empty)
    read = formula.filled if skip else lambda each: formula.table(formula.bounded(each))
    ranges = (r for each in operands for r in (each if type(each) is tuple else [each]))
    texts = [as_text(cell) for each in ranges for cell in read(each).cells]
    separators = list(map(as_text, formula.table(between).cells))
    first, *rest = [text for text in texts if text or not skip] or [""]
    text = first + "".join(separators[at % len(separators)] + each for at, each in enumerate(rest))
    return text if len(text) <= MAX_TEXT else VALUE


def _text(formula: Evaluator, value: Value, pattern: str) -> str:
    try:
        if not isinstance(value, bool):
            return formatted(as_number(value), pattern, formula.book.epoch)
    except Failed:
        unless_error(value)
    if "@" in pattern or pattern.count(";") > 2:
        raise Unevaluable(f'gives TEXT the format "{pattern}", which cannot be followed here')
    return as_text(value)


def _characters(formula: Evaluator) -> str:
    """By their codes. Above 127, Excel for the Mac has others than Excel for Windows."""
    on_a_mac = b"Macintosh" in formula.book.package.parts.get("docProps/app.xml", b"")
    return _MAC if on_a_mac else _WINDOWS


def _character(formula: Evaluator, code: float) -> Value:
    return _characters(formula)[int(code)] if 1 <= code < 256 else VALUE


def _code(formula: Evaluator, text: str) -> Value:
    if text and text[0] not in _characters(formula):
        raise Unevaluable(f'asks for the CODE of "{text[0]}", which depends on the computer')
    return float(_characters(formula).index(text[0])) if text else VALUE


def _range(operand: Operand) -> Range:
    if not isinstance(unless_error(operand), Range):
        raise Failed(VALUE)
    return operand  # type: ignore[no-any-return]


def _lines(down: bool, formula: Evaluator, cells: Operand = LEFT_OUT) -> Operand:
    """ROW and COLUMN."""
    run = formula.run
    own = Area(formula.row, run.column, formula.row, run.column)
    if cells is LEFT_OUT:
        cells = Range(run.sheet, run.extent if run.extent and not run.spills else own)
    area = _range(formula.bounded(cells) if down else cells).area
    lines = area.rows if down else area.columns
    if formula.spend(len(lines)) == 1:
        return float(lines[0])
    return [[float(row)] for row in lines] if down else [list(map(float, lines))]


def _index(
    _: Evaluator, cells: Operand, row: float, column: float | None = None, number: float = 1
) -> Operand:
    areas = cells if type(cells) is tuple else (unless_error(cells),)
    if min(row, column or 0) < 0 or number < 1:
        return VALUE
    if number >= len(areas) + 1:
        return REF
    cells = areas[int(number) - 1]
    height, width = shape(cells)
    if column is None and height == 1:
        row, column = 0, row
    elif column is None and width > 1 and type(cells) is Range:
        return REF
    down, across = int(row), int(column or 0)
    if down > height or across > width:
        return REF
    sizes = 1 if down else height, 1 if across else width
    return part(cells, max(down - 1, 0), max(across - 1, 0), *sizes)


def _offset(_: Evaluator, cells: Operand, down: float, across: float, *sizes: Operand) -> Operand:
    sheet, area = _range(cells)
    top, left = area[:2]
    ends = []
    for start, size, given in zip(
        (top + int(down), left + int(across)),
        shape(cells),
        (*sizes, LEFT_OUT, LEFT_OUT),
        strict=False,
    ):
        if not (length := size if given is LEFT_OUT else int(given) or math.ceil(given)):
            return REF
        ends.append(sorted((start, start + length - (1 if length > 0 else -1))))
    (top, bottom), (left, right) = ends
    if min(top, left) < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
        return REF
    return Range(sheet, Area(top, left, bottom, right))


def _indirect(formula: Evaluator, text: str, in_a1_style: Value = True) -> Operand:
    if not as_logical(in_a1_style):
        raise Unevaluable("gives INDIRECT an address in R1C1 style")
    try:
        node = parse(re.sub(r"^(\$?[A-Za-z]{1,3}\$?)0+", r"\1", text))
    except Unevaluable:
        return REF
    if not isinstance(node, Reference):
        if ":" in text:
            raise Unevaluable(f'gives INDIRECT "{text}", which cannot be followed here')
        return REF
    book, name = formula.book, node.text.lower()
    if node.sheet is None and node.kind == "name" and name not in book.tables:
        if not book.name(name, formula.run.sheet):
            return REF
    elif node.sheet and "[" not in node.sheet and node.sheet.lower() not in book.sheets:
        return REF
    (cells,) = formula.operands(node, Scope([formula.row], None), True)
    return cells if type(cells) is Range else REF


def _spilled(formula: Evaluator, anchor: Operand) -> Operand:
    """A1#: all that the formula in A1 gives."""
    sheet, area = _range(anchor)
    formula.read(part(anchor, 0, 0, 1, 1))
    run = formula.store.run_at(sheet, area.top, area.left)
    if run is None or area.size > 1 or (run.extent and (run.top, run.column) != area[:2]):
        return REF
    return Range(sheet, formula.store.extents.get(run, run.extent or area))


def _is_formula(formula: Evaluator, cells: Operand) -> Operand:
    sheet, area = _range(formula.bounded(cells))
    formula.spend(area.size)
    runs = ([formula.store.run_at(sheet, row, c) for c in area.columns] for row in area.rows)
    rows = [[bool(run and not run.recorded) for run in line] for line in runs]
    return part(rows, 0, 0, len(rows), len(rows[0]))


def _transposed(formula: Evaluator, cells: Operand) -> Operand:
    rows = formula.read(cells)
    return list(map(list, zip(*rows, strict=True))) if type(rows) is list else rows


def _type(formula: Evaluator, operand: Operand) -> float:
    if shape(operand) != (1, 1):
        return 64.0
    codes = {str: 2.0, bool: 4.0, ErrorValue: 16.0, list: 64.0}
    return codes.get(type(formula.read(operand)), 1.0)


def _normal(x: float, mean: float, deviation: float, cumulative: Value) -> Value:
    """IronCalc's is right to only ten digits, which a reliability index would show."""
    if deviation <= 0:
        return NUM
    z = (x - mean) / deviation
    if as_logical(cumulative):
        return math.erfc(-z / math.sqrt(2)) / 2
    return math.exp(-z * z / 2) / (deviation * math.sqrt(math.tau))


def _lognormal(x: float, mean: float, deviation: float, cumulative: Value) -> Value:
    found = _normal(math.log(x), mean, deviation, cumulative) if x > 0 else NUM
    return found / x if isinstance(found, float) and not as_logical(cumulative) else found


def _gamma_inverse(probability: float, shape: float, scale: float) -> Value:
    from scipy.special import gammaincinv

    return float(gammaincinv(shape, probability) * scale) if min(shape, scale) > 0 else NUM


def _strictly(value: Value) -> float:
    """The engineering functions take no logicals."""
    return as_number(VALUE if isinstance(value, bool) else value)


def _erf(lower: Value, *upper: Value) -> float:
    first = math.erf(_strictly(lower))
    return math.erf(_strictly(upper[0])) - first if upper else first


def _clock(seconds: int, count: int, days: float) -> Value:
    return float(round(days * 86_400) // seconds % count) if days >= 0 else NUM


def _of_values(kinds: str, find: Callable[..., Operand]) -> tuple[str, Callable[..., Operand]]:
    return kinds, lambda _, *values: find(*values)


def _is(kind: type) -> tuple[str, Callable[..., Operand]]:
    return "v", lambda _, value: type(value) is kind


def _error_type(value: Value) -> Value:
    return ERROR_CODES.index(value.code) + 1.0 if isinstance(value, ErrorValue) else NA


FUNCTIONS: dict[str, tuple[str, Callable[..., Operand]]] = {
    **searches.FUNCTIONS,
    "SUM": _of_numbers(total),
    "AVERAGE": _of_numbers(mean),
    "MAX": _of_numbers(partial(max, default=0.0)),
    "MIN": _of_numbers(partial(min, default=0.0)),
    "PRODUCT": _of_numbers(lambda numbers: math.prod(numbers or [0.0])),
    "COUNT": ("*r", _count),
    "COUNTA": ("*r", _count_all),
    "AND": ("*r", partial(_logical, all)),
    "OR": ("*r", partial(_logical, any)),
    "XOR": ("*r", partial(_logical, lambda found: sum(found) % 2 == 1)),
    "LARGE": ("rn", partial(_ranked, -1)),
    "SMALL": ("rn", partial(_ranked, 1)),
    "SUMPRODUCT": ("*a", _sum_of_products),
    "SUBTOTAL": ("n*r", _subtotal),
    "AGGREGATE": ("nn*a", _aggregate),
    "TEXTJOIN": ("rv*r", _joined),
    "CONCAT": ("*r", lambda formula, *operands: _joined(formula, "", True, *operands)),
    "CONCATENATE": _of_values("*t", lambda *texts: "".join(texts)),
    "CHAR": ("n", _character),
    "CODE": ("t", _code),
    "TEXT": ("vt", _text),
    "ROW": ("r", partial(_lines, True)),
    "COLUMN": ("r", partial(_lines, False)),
    "ROWS": _of_values("a", lambda cells: float(shape(unless_error(cells))[0])),
    "COLUMNS": _of_values("a", lambda cells: float(shape(unless_error(cells))[1])),
    "INDEX": ("annn", _index),
    "OFFSET": ("rnnoo", _offset),
    "INDIRECT": ("tv", _indirect),
    "ANCHORARRAY": ("r", _spilled),
    "SINGLE": ("r", lambda formula, cells: part(formula.read(cells, False), 0, 0, 1, 1)),
    "TRANSPOSE": ("a", _transposed),
    "TYPE": ("r", _type),
    "ISFORMULA": ("r", _is_formula),
    "ISREF": _of_values("r", lambda operand: isinstance(operand, tuple)),
    "ISOMITTED": _of_values("r", lambda operand: operand is LEFT_OUT),
    "ISBLANK": _is(type(None)),
    "ISNUMBER": _is(float),
    "ISTEXT": _is(str),
    "ISLOGICAL": _is(bool),
    "ISERROR": _is(ErrorValue),
    "ISNONTEXT": _of_values("v", lambda value: type(value) is not str),
    "ISNA": _of_values("v", lambda value: value == NA),
    "ISERR": _of_values("v", lambda value: type(value) is ErrorValue and value != NA),
    "ERROR.TYPE": _of_values("v", _error_type),
    "NA": _of_values("", lambda: NA),
    "TRUE": _of_values("", lambda: True),
    "FALSE": _of_values("", lambda: False),
    "NOT": _of_values("v", lambda value: not as_logical(value)),
    "N": _of_values("v", lambda value: 0.0 if type(value) is str else as_number(value)),
    "T": _of_values("v", lambda value: value if type(value) in (str, ErrorValue) else ""),
    "VALUE": _of_values("v", _strictly),
    "TRIM": _of_values("t", lambda text: " ".join(filter(None, text.split(" ")))),
    "MOD": _of_values("nn", lambda number, divisor: number % divisor if divisor else DIV0),
    "POWER": _of_values("nn", power),
    **dict.fromkeys(("NORM.DIST", "NORMDIST"), _of_values("nnnv", _normal)),
    "NORM.S.DIST": _of_values("nv", lambda z, cumulative: _normal(z, 0, 1, cumulative)),
    "NORMSDIST": _of_values("n", lambda z: _normal(z, 0, 1, True)),
    "LOGNORM.DIST": _of_values("nnnv", _lognormal),
    "GAMMA.INV": _of_values("nnn", _gamma_inverse),
    **dict.fromkeys(("ERF", "ERF.PRECISE"), _of_values("vv", _erf)),
    **dict.fromkeys(("ERFC", "ERFC.PRECISE"), _of_values("v", lambda x: math.erfc(_strictly(x)))),
    "HOUR": _of_values("n", partial(_clock, 3600, 24)),
    "MINUTE": _of_values("n", partial(_clock, 60, 60)),
    "SECOND": _of_values("n", partial(_clock, 1, 60)),
    "HYPERLINK": _of_values("vv", lambda *values: values[-1]),
}
