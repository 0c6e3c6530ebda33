"""Restating LAMBDAs for IronCalc, with every name and cell that they use."""

import itertools
from functools import cache

import ironcalc

from structrisk_xl.refresh.formulas.callees import Callee, is_lambda
from structrisk_xl.refresh.formulas.references import Cells, UnevenRun, cells_of, defined_name
from structrisk_xl.refresh.formulas.signatures import (
    CHOOSERS,
    CLOCKS,
    OVER_LAMBDAS,
    POSITIONAL,
    SIGNATURES,
)
from structrisk_xl.refresh.formulas.syntax import (
    Call,
    Literal,
    Node,
    Operation,
    Reference,
    Unevaluable,
    parse,
    plain_name,
)
from structrisk_xl.xlsx.book import Book, Name
from structrisk_xl.xlsx.sheet import Run

MAX_EXPANDED_LENGTH = 200_000
"""Of a formula once its names are written out."""
ARGUMENT, LEFT_OUT = Literal("argument", "\0"), Literal("argument", "\1")

_ALLOWED = {*SIGNATURES, *CHOOSERS, *OVER_LAMBDAS, "ISOMITTED"} - POSITIONAL - CLOCKS - {"TEXT"}


class Closure:
    """Gathers what a call needs. `portable` says whether it means the same in every cell."""

    def __init__(self, book: Book, run: Run) -> None:
        self.book, self.run = book, run
        self.portable = True
        self._callee = Callee()
        self._aliases: dict[Name, str] = {}
        self._inside: list[Name] = []
        self._numbers = itertools.count()

    def of(self, call: Node) -> Callee:
        self._callee.formula = self._text(call, {})
        self._callee.reads = list(dict.fromkeys(self._callee.reads))
        return self._callee

    def _text(self, node: Node, variables: dict[str, str]) -> str:
        if isinstance(node, Literal):
            return node.text
        if isinstance(node, Reference):
            return self._reference(node, variables)
        if isinstance(node, Call):
            return self._call(node, variables)
        return self._operation(node, [self._text(each, variables) for each in node.operands])

    def _operation(self, node: Operation, parts: list[str]) -> str:
        if node.sign in (":", "#", "@"):
            raise Unevaluable(f"uses the operator {node.sign} inside a LAMBDA")
        if node.sign == "call":
            return f"{parts[0]}({','.join(parts[1:])})"
        if len(parts) == 2:
            return f"({node.sign.join(parts)})"
        return {"()": parts[0], "%": f"({parts[0]}%)"}.get(node.sign, f"({node.sign}{parts[0]})")

    def _reference(self, node: Reference, variables: dict[str, str]) -> str:
        if node.kind == "name" and node.sheet is None and plain_name(node.text) in variables:
            return variables[plain_name(node.text)]
        if name := defined_name(self.book, node, self.run.sheet):
            return self._name(name)
        self.portable &= node.kind == "area" and node.sheet is not None
        self.portable &= node.text.count("$") == 2 * (node.text.count(":") + 1)
        cells = cells_of(self.book, node, self.run, in_name=bool(self._inside))
        if not isinstance(cells, Cells):
            return cells
        if cells.top.moves or cells.bottom.moves:
            raise UnevenRun
        self._callee.reads.append(cells)
        return str(cells)

    def _name(self, name: Name) -> str:
        if name in self._inside:
            raise Unevaluable(f"uses {name.name}, which is defined by means of itself")
        if name in self._aliases:
            return self._aliases[name]
        self._inside.append(name)
        text = self._text(parse(name.formula), {})
        self._inside.pop()
        if len(text) > MAX_EXPANDED_LENGTH:
            raise Unevaluable("is too long once its names are written out")
        if is_lambda(name):
            alias = f"lambda_{len(self._callee.lambdas)}"
            self._callee.lambdas[alias], text = text, alias
        return self._aliases.setdefault(name, text)

    def _call(self, node: Call, variables: dict[str, str]) -> str:
        function, arguments = plain_name(node.name), node.arguments
        if node.prefix is None and function in ("LET", "LAMBDA"):
            return f"{function}({','.join(self._with_variables(function, arguments, variables))})"
        name = self.book.name(node.name, self.run.sheet)
        if node.prefix is not None:
            raise Unevaluable(f"calls {function} in another file from inside a LAMBDA")
        if node.name.upper().startswith("_XLPM.") or function not in _ALLOWED:
            if function in variables:
                function = variables[function]
            elif name and is_lambda(name):
                function = self._name(name)
            else:
                raise Unevaluable(f"calls {function} inside a LAMBDA, where it cannot be run")
        elif not _ironcalc_has(function):
            raise Unevaluable(f"calls {function} inside a LAMBDA, where it cannot be run")
        return f"{function}({','.join(self._text(each, variables) for each in arguments)})"

    def _with_variables(
        self, function: str, arguments: tuple[Node, ...], outer: dict[str, str]
    ) -> list[str]:
        variables, parts, step = dict(outer), [], 2 if function == "LET" else 1
        if not arguments or (len(arguments) - 1) % step:
            raise Unevaluable(f"gives {function} the wrong number of arguments")
        for place in range(0, len(arguments) - 1, step):
            declared = arguments[place]
            if not isinstance(declared, Reference) or declared.kind == "area":
                raise Unevaluable(f"gives {function} something other than a name to define")
            alias = f"variable_{next(self._numbers)}"
            optional = declared.kind == "table" or declared.text.lower().startswith("_xlop.")
            parts.append(f"[{alias}]" if optional else alias)
            if function == "LET":
                parts.append(self._text(arguments[place + 1], variables))
            variables[plain_name(declared.text.strip("[]"))] = alias
        return [*parts, self._text(arguments[-1], variables)]


@cache
def _ironcalc_has(function: str) -> bool:
    model = ironcalc.create("probe", "en", "UTC")
    model.update_cell_with_formula(0, 1, 1, f"={function}()")
    model.evaluate()
    return model.get_cell_value(0, 1, 1) != "#NAME?"
