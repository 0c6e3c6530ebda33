"""A formula as a tree."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from structrisk_xl.xlsx.tokens import sheet_of, tokens

MAX_FORMULA_LENGTH = 16_384
"""Twice what Excel accepts, since a file stores longer names for some functions."""
MAX_NESTING = 100

_BINDING = {
    **dict.fromkeys(("=", "<>", "<", ">", "<=", ">="), 1),
    "&": 2,
    **dict.fromkeys("+-", 3),
    **dict.fromkeys("*/", 4),
    "^": 5,
    "%": 6,
    ":": 8,
    "#": 9,
}
_SIGN_BINDING = 7  # Excel reads -x^2 as (-x)^2.


class Unevaluable(Exception):
    """A formula that cannot be evaluated here. The message continues "The formula ..."."""


@dataclass(frozen=True)
class Literal:
    kind: str
    """number, text, logical, error, array or omitted."""
    text: str


@dataclass(frozen=True)
class Reference:
    kind: str
    """area, table or name."""
    sheet: str | None
    text: str


@dataclass(frozen=True)
class Call:
    name: str
    arguments: tuple["Node", ...]
    prefix: str | None = None


@dataclass(frozen=True)
class Operation:
    sign: str
    """An operator; "()" for brackets; "call" for a LAMBDA followed by its arguments."""
    operands: tuple["Node", ...]


Node: TypeAlias = Literal | Reference | Call | Operation
OMITTED = Literal("omitted", "")


@lru_cache(maxsize=512)
def parse(formula: str) -> Node:
    if len(formula) > MAX_FORMULA_LENGTH:
        raise Unevaluable(f"is longer than {MAX_FORMULA_LENGTH:,} characters")
    parser = _Parser(formula.removeprefix("="))
    tree = parser.expression()
    if parser.waiting:
        raise parser.confusion()
    return tree


def walk(node: Node) -> Iterator[Node]:
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        if isinstance(node, Call):
            waiting += node.arguments
        elif isinstance(node, Operation):
            waiting += node.operands


def plain_name(name: str) -> str:
    """A function or variable as the user sees it, in capitals.

    >>> plain_name("_xlfn._xlws.Sort")
    'SORT'
    """
    return re.sub(r"^(?:_XL(?:FN|WS|PM|OP)\.)+", "", name.upper())


class _Parser:
    def __init__(self, formula: str) -> None:
        self.waiting = [token for token in tokens(formula) if not token["space"]][::-1]
        self.depth = 0

    def confusion(self) -> Unevaluable:
        if not self.waiting:
            return Unevaluable("is incomplete")
        token = self.waiting[-1]
        if token["area"] or token["name"] or token[0] == ",":
            return Unevaluable("joins or intersects ranges with a comma or a space")
        return Unevaluable(f"cannot be read from {token.string[token.start() :][:20]} onwards")

    def take(self, sign: str) -> bool:
        return bool(self.next_sign() == sign and self.waiting.pop())

    def next_sign(self) -> str:
        return (self.waiting[-1]["sign"] or "") if self.waiting else ""

    def expression(self, tighter_than: int = 0) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Unevaluable(f"is nested more than {MAX_NESTING} deep")
        node = self.operand()
        while _BINDING.get(sign := self.next_sign(), 0) > tighter_than:
            self.waiting.pop()
            right = () if sign in "%#" else (self.expression(_BINDING[sign]),)
            node = Operation(sign, (node, *right))
        self.depth -= 1
        return node

    def operand(self) -> Node:
        if (sign := self.next_sign()) in ("+", "-", "@"):
            self.waiting.pop()
            return Operation(sign, (self.expression(_SIGN_BINDING),))
        if self.take("("):
            inner = self.expression()
            if not self.take(")"):
                raise self.confusion()
            return Operation("()", (inner,))
        if self.take("{"):
            return self.array()
        if sign or not self.waiting:
            raise self.confusion()
        token = self.waiting.pop()
        kind = str(token.lastgroup)
        if kind == "function":
            call = Call(token[kind], self.arguments(), sheet_of(token))
            return Operation("call", (call, *self.arguments())) if self.take("(") else call
        if kind == "name" and token[0].upper() in ("TRUE", "FALSE"):
            return Literal("logical", token[0].upper())
        if token["prefix"] == "#REF":
            return Literal("error", "#REF!")
        if kind in ("area", "table", "name"):
            return Reference(kind, sheet_of(token), token[kind])
        return Literal(kind, token[kind] if kind == "text" else token[kind].upper())

    def arguments(self) -> tuple[Node, ...]:
        if self.take(")"):
            return ()
        found = []
        while True:
            found.append(OMITTED if self.next_sign() in (",", ")") else self.expression())
            if self.take(")"):
                return tuple(found)
            if not self.take(","):
                raise self.confusion()

    def array(self) -> Literal:
        pieces = []
        while not self.take("}"):
            token = self.waiting[-1] if self.waiting else None
            if token is None or not (
                token.lastgroup in ("number", "text", "error")
                or token[0].upper() in (",", ";", "-", "TRUE", "FALSE")
            ):
                raise self.confusion()
            pieces.append(self.waiting.pop()[0])
        return Literal("array", "{" + "".join(pieces) + "}")
