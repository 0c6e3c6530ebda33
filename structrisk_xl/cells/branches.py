"""Cutting a step's formula down to the branch that applies to one set of values."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from statistics import NormalDist
from typing import Any

from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.xlsx.syntax import Call, Literal, Node, Operation, Reference, Unevaluable

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": lambda *terms: terms[0] - terms[1] if terms[1:] else -terms[0],
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "()": lambda inner: inner,
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "MIN": min,
    "MAX": max,
    "AND": lambda *tests: all(tests),
    "OR": lambda *tests: any(tests),
    "ABS": abs,
    "INT": math.floor,
    "ROUND": lambda number, digits: round(number, int(digits)),
    "SQRT": math.sqrt,
    "EXP": math.exp,
    "LN": math.log,
    "SIN": math.sin,
    "COS": math.cos,
    "ATAN": math.atan,
    "SINH": math.sinh,
    "TANH": math.tanh,
    "PI": lambda: math.pi,
    "NORM.S.INV": NormalDist().inv_cdf,
    "NORMSINV": NormalDist().inv_cdf,
    "NORM.S.DIST": lambda x, _: math.erfc(-x / math.sqrt(2)) / 2,
}
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def value_of(node: Node, values: Mapping[str, Any]) -> Any:
    """Raises Unevaluable for a formula over lists, which has no short form."""
    if isinstance(node, Literal):
        return node.value
    if isinstance(node, Reference):
        value = values[node.text] if node.text in values else CONSTANTS[node.text]()
        return "" if value is None or value != value else value
    if isinstance(node, Operation):
        return _OPERATORS[node.sign](*(value_of(each, values) for each in node.operands))
    if node.name in ("IF", "CHOOSE"):
        return value_of(_chosen(node, values), values)
    if node.name not in _FUNCTIONS:
        raise Unevaluable(f"calls {node.name}")
    return _FUNCTIONS[node.name](*(value_of(each, values) for each in node.arguments))


def _chosen(call: Call, values: Mapping[str, Any]) -> Node:
    test = value_of(call.arguments[0], values)
    return call.arguments[int(test) if call.name == "CHOOSE" else 1 if test else 2]


def applying(node: Node, values: Mapping[str, Any]) -> Node:
    """The formula with each choice made. A floor or a cap, as in MIN(1,x), stays in sight."""
    if isinstance(node, Operation):
        operands = tuple(applying(each, values) for each in node.operands)
        whole = node.sign == "()" or (node.sign == "*" and _is_allowance(operands[1]))
        return operands[0] if whole else replace(node, operands=operands)
    if not isinstance(node, Call):
        return node
    if node.name in ("IF", "CHOOSE"):
        return applying(_chosen(node, values), values)
    if node.name == "ROUND":
        return applying(node.arguments[0], values)
    if node.name in ("MIN", "MAX") and not (
        len(node.arguments) == 2 and any(map(is_single, node.arguments))
    ):
        governing = _FUNCTIONS[node.name](node.arguments, key=lambda each: value_of(each, values))
        return applying(governing, values)
    return replace(node, arguments=tuple(applying(each, values) for each in node.arguments))


def _is_allowance(factor: Node) -> bool:
    """A factor such as 1-1E-12, which only guards against rounding."""
    return not any(names_read(factor)) and 0 < abs(value_of(factor, {}) - 1) < 1e-9


def reasons(node: Node, values: Mapping[str, Any]) -> list[Operation]:
    """The inequalities that lead a chain of IFs to a bare value, the closest on each side."""
    found = {}
    while isinstance(node, Call) and node.name == "IF":
        test = node.arguments[0]
        if isinstance(test, Operation) and test.sign in _OPPOSITES:
            sign = test.sign if value_of(test, values) else _OPPOSITES[test.sign]
            sides = tuple(applying(each, values) for each in test.operands)
            found[sides[0], sign] = Operation(sign, sides)
        node = _chosen(node, values)
    return list(found.values()) if is_single(node) else []


def is_single(node: Node) -> bool:
    return isinstance(node, Literal | Reference)


def names_read(node: Node) -> Iterator[str]:
    if isinstance(node, Reference):
        yield node.text
    elif not isinstance(node, Literal):
        for part in node.arguments if isinstance(node, Call) else node.operands:
            yield from names_read(part)
