"""The functions that search a range, or count and sum the cells that meet criteria.

IronCalc visits every cell of a whole row or column, and for each formula anew.
"""

import operator
import re
from collections.abc import Callable
from functools import lru_cache, partial, reduce

import numpy as np

from structrisk_xl.arrays import Bools
from structrisk_xl.engine.evaluator import Evaluator
from structrisk_xl.engine.operands import (
    DIV0,
    LEFT_OUT,
    NA,
    REF,
    VALUE,
    Failed,
    Operand,
    Range,
    Values,
    as_logical,
    as_number,
    last_addition,
    part,
    search_key,
    shape,
    sort_key,
    unless_error,
)
from structrisk_xl.xlsx.syntax import Unevaluable
from structrisk_xl.xlsx.values import ERROR_CODES, ErrorValue, Value

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_CRITERION = re.compile(r"(<=|>=|<>|<|>|=|)(.*)", re.DOTALL)


@lru_cache(maxsize=256)
def _wildcards(text: str) -> Callable[[str], object]:
    """Each stretch after a * is found once and not tried again, so that no pattern is slow."""
    stretches = [""]
    for piece in re.findall(r"~[*?~]|.", text.lower(), re.DOTALL):
        if piece == "*":
            stretches.append("")
        else:
            stretches[-1] += "." if piece == "?" else re.escape(piece[-1])
    first, *rest = stretches
    middle = "".join(f"(?>.*?{each})" for each in rest[:-1])
    return re.compile(first + middle + (f".*{rest[-1]}" if rest else ""), re.DOTALL).fullmatch


def _equal_places(table: Values, wanted: Value, wildcards: bool = True) -> list[int]:
    if not (wildcards and isinstance(wanted, str) and re.search("[*?~]", wanted)):
        return table.find(wanted)
    fits = _wildcards(wanted)
    groups = (each for key, each in table.places.items() if type(key) is str and fits(key))
    return sorted(place for each in groups for place in each)


def _by_halves(table: Values, wanted: Value) -> int | None:
    """Excel's search of sorted cells, step for step, so that it agrees on unsorted ones too."""
    cells, low, high, best, key = table.cells, 0, table.last, None, sort_key(wanted)
    while low <= high:
        middle = place = (low + high) // 2
        while place <= high and type(cells[place]) is not type(wanted):
            place += 1
        if place > high:
            high = middle - 1
        elif (found := sort_key(cells[place])) == key:
            while place < high and search_key(cells[place + 1]) == search_key(wanted):
                place += 1
            return place
        elif found < key:
            best, low = place, place + 1
        else:
            high = middle - 1
    return best


def _down_to(table: Values, wanted: Value) -> int | None:
    """Among falling cells, Excel goes from the first until it meets one that is too small."""
    best, key = None, sort_key(wanted)
    for place, cell in enumerate(table.cells):
        if type(cell) is type(wanted):
            if sort_key(cell) <= key:
                return place if sort_key(cell) == key else best
            best = place
    return best


def _position(formula: Evaluator, wanted: Value, among: Operand, order: float) -> int:
    """From 0. With an order of 0 the match must be exact."""
    wanted = 0.0 if order and wanted is None else unless_error(wanted)
    if 1 not in shape(unless_error(among)) or wanted is None:
        raise Failed(NA)
    table = formula.filled(among)
    if order:
        place = (_by_halves if order > 0 else _down_to)(table, wanted)
    else:
        place = next(iter(_equal_places(table, wanted)), None)
    if place is None:
        raise Failed(NA)
    return place


def _match(formula: Evaluator, wanted: Value, among: Operand, order: float = 1) -> float:
    return _position(formula, wanted, among, order) + 1.0


def _in_table(
    down: bool, formula: Evaluator, wanted: Value, table: Operand, offset: Value, near: Value = True
) -> Operand:
    """VLOOKUP and HLOOKUP."""
    unless_error(wanted)
    (height, width), step = shape(unless_error(table)), int(as_number(offset)) - 1
    if type(table) is str:
        return VALUE
    keys = part(table, 0, 0, *((height, 1) if down else (1, width)))
    place = _position(formula, wanted, keys, as_logical(near))
    if not 0 <= step < (width if down else height):
        return VALUE if step < 0 else REF
    return formula.read(part(table, *((place, step) if down else (step, place)), 1, 1))


def _lookup(formula: Evaluator, wanted: Value, among: Operand, results: Operand = None) -> Operand:
    height, width = shape(among)
    down = height >= width
    if results is None:
        return _in_table(down, formula, wanted, among, float(width if down else height))
    place = _position(formula, wanted, part(among, 0, 0, *((height, 1) if down else (1, width))), 1)
    height, width = shape(results)
    if min(height, width) > 1 or (type(results) is not Range and place >= height * width):
        return NA
    return formula.read(part(results, *((place, 0) if height > 1 else (0, place)), 1, 1))


def _x_match(
    formula: Evaluator, wanted: Value, among: Operand, match: Value = None, search: Value = None
) -> float:
    mode, way = as_number(match), 1 if search is None else as_number(search)
    if mode == 3 or (wanted is None and mode):
        raise Unevaluable("searches with a regular expression, or for what is nearest to a blank")
    if 1 not in shape(unless_error(among)) or mode not in (-1, 0, 1, 2) or abs(way) not in (1, 2):
        raise Failed(VALUE)
    table = formula.table(
        formula.bounded(among) if wanted is None else part(among, 0, 0, *formula.used(among))
    )
    formula.spend(len(table.cells) * (abs(way) == 2 or abs(mode) == 1))
    if abs(way) == 2:
        keys = [sort_key(cell) for cell in table.cells if cell is not None]
        if mode == 2:
            raise Failed(VALUE)
        if keys != sorted(keys, reverse=way < 0):
            raise Unevaluable("searches by halves among cells that are not sorted")
    places = _equal_places(table, unless_error(wanted), mode == 2)
    if not places and abs(mode) == 1:
        key, beyond = sort_key(wanted), operator.gt if mode > 0 else operator.lt
        cells = (each for each in table.cells if type(each) in (float, str, bool))
        if others := [cell for cell in cells if beyond(sort_key(cell), key)]:
            places = table.places[search_key((min if mode > 0 else max)(others, key=sort_key))]
    if not places:
        raise Failed(NA)
    if abs(way) == 2 and len(places) > 1:
        raise Unevaluable("searches by halves for a value that comes more than once")
    return places[0 if way > 0 else -1] + 1.0


def _x_lookup(
    formula: Evaluator,
    wanted: Value,
    among: Operand,
    results: Operand,
    otherwise: Operand = LEFT_OUT,
    *modes: Value,
) -> Operand:
    (height, width), sizes = shape(unless_error(among)), shape(unless_error(results))
    down = width == 1 and sizes[0] == height
    if not down and (height, width) != (1, sizes[1]):
        return VALUE
    try:
        place = int(_x_match(formula, unless_error(wanted), among, *modes)) - 1
    except Failed as failure:
        missing = failure.error == NA and wanted != NA and otherwise is not LEFT_OUT
        return otherwise if missing else failure.error
    return part(results, *((place, 0, 1, sizes[1]) if down else (0, place, sizes[0], 1)))


def _meeting(table: Values, criterion: Value) -> Bools:
    """Which cells meet a criterion such as 5, ">=2", "<>beam" or "B*"."""
    sign = "="
    wanted: Value = 0.0 if criterion is None else criterion
    if isinstance(wanted, str):
        sign, text = _CRITERION.findall(wanted)[0]
        wanted = _typed(text)
    found = np.zeros(len(table.cells), dtype=bool)
    if sign in _ORDERS and isinstance(wanted, float):
        return np.asarray(_ORDERS[sign](table.numbers, wanted))
    if sign in _ORDERS:
        key = sort_key(wanted)
        for places in table.places.values() if wanted != "" else ():
            cell = table.cells[places[0]]
            found[places] = type(cell) is type(wanted) and _ORDERS[sign](sort_key(cell), key)
        return found
    if wanted == "":
        found[table.places.get(None, []) + table.places.get("", []) * (not sign)] = True
    else:
        found[_equal_places(table, wanted)] = True
    if isinstance(wanted, float) and sign != "<>":
        found[table.numbers_as_text.get(wanted, [])] = True
    return ~found if sign == "<>" else found


def _typed(text: str) -> Value:
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    try:
        return ErrorValue(text.upper()) if text.upper() in ERROR_CODES else as_number(text)
    except Failed:
        return text


def _over_matches(
    find: Callable[[list[float]], Operand] | None,
    formula: Evaluator,
    cells: Operand,
    *pairs: Operand,
) -> Operand:
    """`find` gets the numbers in `cells` whose places meet all the criteria. None counts them."""
    ranges, size = [unless_error(each) for each in (cells, *pairs[::2])], shape(cells)
    if any(type(each) is not Range or shape(each) != size for each in ranges):
        return VALUE
    height, width = map(max, zip(*map(formula.used, ranges), strict=True))
    tables = {each: formula.table(part(each, 0, 0, height, width)) for each in set(ranges)}
    values, *tested = map(tables.__getitem__, ranges)
    met = np.all([_meeting(*each) for each in zip(tested, pairs[1::2], strict=True)], axis=0)
    if find is None:
        blanks_meet = all(_meeting(Values([None], 1), each)[0] for each in pairs[1::2])
        return float(met.sum() + blanks_meet * (size[0] * size[1] - height * width))
    numbers = values.numbers[met]
    if values.has_errors:
        for place in np.flatnonzero(met & np.isnan(values.numbers)):
            unless_error(values.cells[place])
    return find(numbers[~np.isnan(numbers)].tolist())


def _if(
    find: Callable[[list[float]], Operand],
    formula: Evaluator,
    tested: Operand,
    criterion: Value,
    cells: Operand = LEFT_OUT,
) -> Operand:
    """Excel gives the range to be summed the size of the range that is tested."""
    cells = tested if cells is LEFT_OUT else part(cells, 0, 0, *shape(tested))
    return _over_matches(find, formula, cells, tested, criterion)


def total(numbers: list[float]) -> float:
    """Added one by one, as Excel does. Python's sum is more exact from 3.12 on."""
    return last_addition(reduce(operator.add, numbers[:-1], 0.0), numbers[-1]) if numbers else 0.0


def mean(numbers: list[float]) -> Operand:
    return total(numbers) / len(numbers) if numbers else DIV0


def _count(formula: Evaluator, *pairs: Operand) -> Operand:
    return _over_matches(None, formula, pairs[0], *pairs)


def _rank(
    average: bool, formula: Evaluator, number: float, cells: Operand, rising: float = 0
) -> Value:
    numbers = formula.filled(unless_error(cells)).numbers
    if not (ties := int((numbers == number).sum())):
        return NA
    return (
        float((numbers < number if rising else numbers > number).sum())
        + 1
        + average * (ties - 1) / 2
    )


FUNCTIONS: dict[str, tuple[str, Callable[..., Operand]]] = {
    "MATCH": ("vrn", _match),
    "VLOOKUP": ("vrvv", partial(_in_table, True)),
    "HLOOKUP": ("vrvv", partial(_in_table, False)),
    "LOOKUP": ("vaa", _lookup),
    "XMATCH": ("vavv", _x_match),
    "XLOOKUP": ("vaarvv", _x_lookup),
    "COUNTIF": ("rv", _count),
    "COUNTIFS": ("*rv", _count),
    "COUNTBLANK": ("r", lambda formula, cells: _count(formula, cells, "")),
    "SUMIF": ("rvr", partial(_if, total)),
    "AVERAGEIF": ("rvr", partial(_if, mean)),
    "SUMIFS": ("r*rv", partial(_over_matches, total)),
    "AVERAGEIFS": ("r*rv", partial(_over_matches, mean)),
    "MAXIFS": ("r*rv", partial(_over_matches, partial(max, default=0.0))),
    "MINIFS": ("r*rv", partial(_over_matches, partial(min, default=0.0))),
    **dict.fromkeys(("RANK", "RANK.EQ"), ("nrn", partial(_rank, False))),
    "RANK.AVG": ("nrn", partial(_rank, True)),
}
