"""What Excel does and the engine does not, for restated formulas to call."""

from collections.abc import Callable
from typing import Any

import formualizer
import numpy as np

from structrisk_xl.cells.values import number_in
from structrisk_xl.refresh.engine import text as texts
from structrisk_xl.refresh.engine.exchange import WAITING, each, error, rows_in, spread
from structrisk_xl.refresh.engine.scratch import configuration
from structrisk_xl.refresh.formulas.references import Cells, cells_of, defined_name
from structrisk_xl.refresh.formulas.syntax import Reference, Unevaluable, parse
from structrisk_xl.xlsx.addresses import Area, address
from structrisk_xl.xlsx.book import MAX_CELLS, Book
from structrisk_xl.xlsx.sheet import Run

_QUICK_TESTS: dict[str, Callable[[Any], bool]] = {
    "ISNUMBER": lambda cell: type(cell) in (float, int),
    "ISTEXT": lambda cell: type(cell) is str,
    "ISBLANK": lambda cell: cell is None,
    "ISERROR": lambda cell: type(cell) is dict,
}


def as_text(value: Any) -> Any:
    return each(
        lambda cell: texts.number_as_text(cell) if type(cell) in (float, int) else cell, value
    )


def rounded(value: Any) -> Any:
    return each(lambda cell: float(f"{cell:.15g}") if type(cell) is float else cell, value)


def without_errors(value: Any) -> Any:
    return each(
        lambda cell: None if type(cell) is dict and cell != WAITING else cell, rows_in(value)
    )


def errors(value: Any) -> Any:
    return each(lambda cell: float(type(cell) is dict), rows_in(value))


def matrix(name: str, *arguments: Any) -> Any:
    """MMULT, MINVERSE and MDETERM."""
    tables = [rows_in(argument) for argument in arguments]
    cells = [cell for rows in tables for row in rows for cell in row]
    if odd := [cell for cell in cells if type(cell) not in (float, int)]:
        return next((cell for cell in odd if isinstance(cell, dict)), error("#VALUE!"))
    first, last = np.array(tables[0], float), np.array(tables[-1], float)
    if first.shape[1] != last.shape[0] or len(first) * last.shape[1] > MAX_CELLS:
        return error("#VALUE!")
    with np.errstate(all="ignore"):
        if name == "MINVERSE" and not np.linalg.det(first):
            return error("#NUM!")
        solve = np.linalg.inv if name == "MINVERSE" else np.linalg.det
        result = np.asarray(first @ last if name == "MMULT" else solve(first))
    return result.tolist() if np.isfinite(result).all() else error("#NUM!")


def enlarged(value: Any) -> Any:
    return each(lambda cell: min(cell * 2.0**300, 1e308) if type(cell) is float else cell, value)


def formatted(book: Book, value: Any, pattern: Any) -> Any:
    def one(cell: Any, its_pattern: Any) -> Any:
        if failed := [part for part in (cell, its_pattern) if isinstance(part, dict)]:
            return failed[0]
        number = 0.0 if cell is None else number_in(cell)
        if number is not None:
            return texts.formatted(number, str(its_pattern or ""), book.epoch)
        if "@" in str(its_pattern) or ";" in str(its_pattern):
            raise Unevaluable(
                f'gives TEXT the format "{its_pattern}", which cannot be followed here'
            )
        return str(cell).upper() if isinstance(cell, bool) else cell

    height, width = _common_shape([value, pattern])
    pairs = zip(spread(value, height, width), spread(pattern, height, width), strict=True)
    rows = [[one(*pair) for pair in zip(*line, strict=True)] for line in pairs]
    return rows if height * width > 1 else rows[0][0]


def for_each(name: str, kinds: str, *arguments: Any) -> Any:
    """Apply a function to each element of the arguments marked v. A "-" marks an omitted one."""
    if name in _QUICK_TESTS and len(arguments) == 1:
        return each(_QUICK_TESTS[name], arguments[0])
    height, width = _common_shape(
        [a for a, kind in zip(arguments, kinds, strict=True) if kind == "v"]
    )
    engine = formualizer.Workbook(config=configuration())
    engine.set_temporal_egress("serial")
    engine.add_sheet("S")
    places, left = [], 2
    for argument, kind in zip(arguments, kinds, strict=True):
        rows = rows_in(argument)
        if kind == "v":
            rows = [[cell] for row in spread(argument, height, width) for cell in row]
        engine.set_values_batch("S", 1, left, rows)
        whole = str(Area(1, left, len(rows), left + len(rows[0]) - 1))
        places.append({"v": address(1, left)[:-1] + "{0}", "-": ""}.get(kind, whole))
        left += len(rows[0])
    count, formula = height * width, f"=@{name}({','.join(places)})"
    if count == 1:
        formula = formula.replace("@", "")
        return _whole_result(engine, formula.format(1), left)
    engine.set_formulas_batch("S", 1, 1, [[formula.format(row)] for row in range(1, count + 1)])
    engine.evaluate_all()
    flat = [
        row[0]
        for row in engine.sheet("S").get_values(formualizer.RangeAddress("S", 1, 1, count, 1))
    ]
    return [flat[start : start + width] for start in range(0, count, width)]


def _whole_result(engine: formualizer.Workbook, formula: str, column: int) -> Any:
    """With no array to work through, the function may still give one."""
    results: list[Any] = []
    engine.register_function("SR_RESULT", results.append)
    engine.set_formula("S", 1, column, f"=SR_RESULT({formula[1:]})")
    outcome = engine.evaluate_cell("S", 1, column)
    return results[-1] if results else outcome


def _common_shape(arguments: list[Any]) -> tuple[int, int]:
    tables = [rows_in(argument) for argument in arguments]
    height, width = max(map(len, tables)), max(len(rows[0]) for rows in tables)
    if height * width > MAX_CELLS:
        raise Unevaluable(f"works through more than {MAX_CELLS:,} cells one by one")
    return height, width


def indirect_address(book: Book, run: Run, text: Any, in_a1_style: Any = True) -> Any:
    """What INDIRECT is given, as a plain address: the scratch copy has no names or tables."""
    if isinstance(text, dict):
        return text
    if not in_a1_style:
        raise Unevaluable("gives INDIRECT an address in R1C1 style")
    if not text:
        return error("#REF!")
    node = parse(str(text))
    name = defined_name(book, node, run.sheet) if isinstance(node, Reference) else None
    node = parse(name.formula) if name else node
    if not isinstance(node, Reference) or "@" in node.text or "#this row" in node.text.lower():
        raise Unevaluable(f'gives INDIRECT "{text}", which cannot be followed here')
    cell = Run(run.sheet, run.column, run.top, run.top, "")
    cells = cells_of(book, node, cell, in_name=name is not None)
    return str(cells) if isinstance(cells, Cells) else error(cells)
