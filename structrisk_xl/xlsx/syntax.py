"""A formula as a tree."""

import math
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeAlias

from structrisk_xl.xlsx.tokens import sheet_of, tokens
from structrisk_xl.xlsx.values import ErrorValue, Rows, Value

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
    " ": 8,
    ":": 9,
    "#": 10,
}
_SIGN_BINDING = 7  # Excel reads -x^2 as (-x)^2.


class Unevaluable(Exception):
    """A formula that cannot be evaluated here. The message continues "The formula ..."."""


@dataclass(frozen=True)
class Literal:
    kind: str
    """number, text, logical, error, array or omitted."""
    text: str

    @cached_property
    def value(self) -> Value | Rows:
        if self.kind != "array":
            return _constant(self.text)
        rows: Rows = [[]]
        for item, separator in re.findall(r'((?:"[^"]*")+|[^,;}]+)(.)', self.text[1:]):
            rows[-1].append(_constant(item))
            rows += [[]] * (separator == ";")
        if not rows[0] or any(len(row) != len(rows[0]) for row in rows):
            raise Unevaluable(f"has the uneven array {self.text[:20]}")
        return rows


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
    """An operator; "()" for brackets; "," for a union; "call" for a LAMBDA and its arguments."""
    operands: tuple["Node", ...]


Node: TypeAlias = Literal | Reference | Call | Operation
OMITTED = Literal("omitted", "")


@lru_cache(maxsize=2048)
def parse(formula: str) -> Node:
    if len(formula) > MAX_FORMULA_LENGTH:
        raise Unevaluable(f"is longer than {MAX_FORMULA_LENGTH:,} characters")
    parser = _Parser(formula.removeprefix("="))
    tree = parser.expression()
    if parser.waiting:
        raise parser.confusion()
    return tree


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """A function or variable as the user sees it, in capitals.

    >>> plain_name("_xlfn._xlws.Sort")
    'SORT'
    """
    return re.sub(r"^(?:_XL(?:FN|WS|PM|OP)\.)+", "", name.upper())


def _constant(text: str) -> Value:
    if text[0] in '"#':
        return text[1:-1].replace('""', '"') if text[0] == '"' else ErrorValue(text.upper())
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    return number if math.isfinite(number := float(text)) else ErrorValue("#NUM!")


class _Parser:
    def __init__(self, formula: str) -> None:
        self.waiting = [token for token in tokens(formula) if not token["space"]][::-1]
        self.depth = 0

    def confusion(self) -> Unevaluable:
        if not self.waiting:
            return Unevaluable("is incomplete")
        token = self.waiting[-1]
        return Unevaluable(f"cannot be read from {token.string[token.start() :][:20]} onwards")

    def take(self, sign: str) -> bool:
        return bool(self.next_sign() == sign and self.waiting.pop())

    def next_sign(self) -> str:
        return (self.waiting[-1]["sign"] or "") if self.waiting else ""

    def next_operator(self) -> str:
        """A space before a reference is the operator that intersects two ranges."""
        token = self.waiting[-1] if self.waiting else None
        if token and token.lastgroup in ("area", "name", "table", "function"):
            return " " if token.string[token.start() - 1].isspace() else ""
        return self.next_sign()

    def expression(self, tighter_than: int = 0) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Unevaluable(f"is nested more than {MAX_NESTING} deep")
        node = self.operand()
        while _BINDING.get(sign := self.next_operator(), 0) > tighter_than:
            self.take(sign)
            right = () if sign in "%#" else (self.expression(_BINDING[sign]),)
            node = Operation(sign, (node, *right))
        self.depth -= 1
        return node

    def operand(self) -> Node:
        if (sign := self.next_sign()) in ("+", "-", "@"):
            self.waiting.pop()
            return Operation(sign, (self.expression(_SIGN_BINDING),))
        if self.take("("):
            inner = self.arguments()
            if not inner or OMITTED in inner:
                raise Unevaluable("has brackets with nothing in them")
            return Operation("()" if len(inner) == 1 else ",", inner)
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
