"""What a formula depends on, going by its text alone."""

from collections.abc import Collection

from structrisk_xl.engine.evaluator import Evaluator, Scope
from structrisk_xl.engine.operands import Range
from structrisk_xl.engine.ours import addin_function
from structrisk_xl.xlsx.syntax import Reference
from structrisk_xl.xlsx.tokens import sheet_of, tokens


def visit_precedents(formula: Evaluator, rows: list[int], also: Collection[str] = ()) -> bool:
    """Note the marks of all the cells that a formula names, even if it cannot be worked out.

    Gives whether it calls one of our functions, or one of `also`.
    """
    book, run, calls = formula.book, formula.run, False
    waiting, seen = [(run.text, (run.top, run.column))], set()
    quiet = Evaluator(formula.store, run, rows, formula.call)
    while waiting:
        text, origin = waiting.pop()
        for token in tokens(text):
            kind, sheet = str(token.lastgroup), sheet_of(token)
            if kind == "function" and (
                token[kind].upper() in also or addin_function(book, sheet, token[kind])
            ):
                calls = True
            elif kind in ("function", "name") and (
                name := book.name(token[kind], book.sheets.get((sheet or "").lower(), run.sheet))
            ):
                waiting += [] if name in seen else [(name.formula, (1, 1))]
                seen.add(name)
            elif kind in ("area", "table", "name"):
                found = quiet.operands(
                    Reference(kind, sheet, token[kind]), Scope(rows, origin), True
                )
                for row, each in zip(rows, found, strict=True):
                    for cells in each if type(each) is tuple else [each]:
                        if type(cells) is Range:
                            formula.trace.note(row, formula.store.visit(cells)[0])
    return calls
