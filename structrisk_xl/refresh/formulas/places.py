"""Restating the functions that work with where cells are."""

from dataclasses import replace

from structrisk_xl.refresh.formulas.code import Code
from structrisk_xl.refresh.formulas.ordinary import (
    Arguments,
    Restate,
    applied,
    arguments_of,
    ordinary,
)
from structrisk_xl.refresh.formulas.references import Edge
from structrisk_xl.refresh.formulas.syntax import (
    Reference,
    Unevaluable,
)
from structrisk_xl.refresh.formulas.translate import Translator
from structrisk_xl.xlsx.addresses import address


def _place(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    """ROW, ROWS, COLUMN and COLUMNS, which do not depend on what their cells hold."""
    run = into.run
    own = run.extent if run.extent and not run.spills else address(run.top, run.column)
    code = into.unread(nodes[0] if nodes else Reference("area", None, str(own)), True)
    if not (cells := code.cells):
        return _place_when_run(name, code, array)

    def row(edge: Edge) -> str:
        return f"(ROW()+{edge.row - run.top})" if edge.moves else str(edge.row)

    by_rows = name.startswith("ROW")
    first, last = (row(cells.top), row(cells.bottom)) if by_rows else (cells.left, cells.right)
    if name.endswith("S"):
        return Code(f"({last}-{first}+1)")
    if first == last or not array:
        return Code(str(first))
    return Code(f"SEQUENCE({_shape(name, f'{last}-{first}+1')},{first})", many=True)


def _place_when_run(name: str, code: Code, array: bool) -> Code:
    if not name.endswith("S") and not code.reference:
        raise Unevaluable(f"gives {name} something that is not a range")
    if name.endswith("S") or not array:
        return Code(f"{name}({code.text})")
    shape = _shape(name, f"{name}S({code.text})")
    return Code(f"SEQUENCE({shape},{name}({code.text}))", many=True)


def _shape(name: str, count: str) -> str:
    return f"{count},1" if name == "ROW" else f"1,{count}"


def _index(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    arguments = arguments_of(into, name, nodes, array)
    if len(arguments) > 3:
        raise Unevaluable("gives INDEX an area number")
    code = applied(into, name, arguments)
    return replace(code, reference=code.reference and arguments[0].reference)


def _offset(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    already = len(into.result.reads)
    code = ordinary(into, name, nodes, array)
    for sheet in {cells.sheet for cells in into.result.reads[already:]}:
        into.might_read(sheet)
    return code


def _indirect(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    arguments = arguments_of(into, name, nodes, array)
    if any(code.many for code in arguments):
        raise Unevaluable("gives INDIRECT an array where it takes one value")
    for sheet in into.book.sheets.values():
        into.might_read(sheet)
    texts = ",".join(code.text or "FALSE" for code in arguments)
    return Code(f"INDIRECT(SR_ADDRESS({into.site()},{texts}))", many=True, reference=True)


SPECIAL: dict[str, Restate] = {
    **dict.fromkeys(("ROW", "ROWS", "COLUMN", "COLUMNS"), _place),
    "INDEX": _index,
    "OFFSET": _offset,
    "INDIRECT": _indirect,
    "SINGLE": lambda into, _, nodes, __: into.single(nodes[0]),
    "ANCHORARRAY": lambda into, _, nodes, __: into.spilled(nodes[0]),
}
