"""Reads a limit state in spreadsheet syntax into steps in postfix order. Nothing is run."""

import difflib
import math
import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import NamedTuple, NoReturn

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reliability.operations import COMPARISONS, FUNCTIONS

# Excel's own limits on a formula.
MAX_LENGTH = 8192
MAX_DEPTH = 64

NAME = re.compile(r"[^\W\d][\w.]*")
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>{NAME.pattern})"
    r"|(?P<sign><=|>=|<>|\*\*|\S)"
)
# What a formula pasted from a report has in place of the keyboard's signs.
_TYPESET = {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "≤": "<=", "≥": ">="}
_BINARY_LEVELS = (("+", "-"), ("*", "/"), ("^",))
_LOGICAL = {*COMPARISONS, "AND", "OR", "NOT", "TRUE", "FALSE"}


class Step(NamedTuple):
    """A number, a variable, or an operation on the `arity` results before it."""

    kind: str
    arity: int = 0
    number: float = 0.0
    name: str = ""


Program = tuple[Step, ...]


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


def parse(text: str, names: Collection[str]) -> Program:
    """The steps of `text`, whose variables must be among `names`.

    >>> [step.name or step.kind for step in parse("r - 2*S", ["R", "S"])]
    ['R', 'number', 'S', '*', '-']
    """
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"The limit state has {len(text):,} characters; shorten it to {MAX_LENGTH:,}", "#VALUE!"
        )
    return _Parser(text, names).read()


def written(program: Program) -> str:
    """Steps as text again, to name a part of a limit state.

    >>> written(parse("(a + 2)*MIN(a, -b)/(a*b)", "ab"))
    '(a + 2)*MIN(a, -b)/(a*b)'
    """
    levels = {sign: level for level, signs in enumerate(_BINARY_LEVELS, 1) for sign in signs}
    levels |= dict.fromkeys(COMPARISONS, 0) | {"negate": 4, "%": 4}
    stack: list[tuple[str, int]] = []
    for step in program:
        arguments, level = [stack.pop() for _ in range(step.arity)][::-1], levels.get(step.kind, 5)
        if level == 5:
            call = f"{step.kind}({', '.join(text for text, _ in arguments)})"
            text = f"{step.number:.15g}" if step.kind == "number" else step.name or call
        else:
            texts = [f"({t})" if own < level + n else t for n, (t, own) in enumerate(arguments)]
            text = (f" {step.kind} " if level < 2 else step.kind).join(texts)
            text = {"negate": f"-{text}", "%": f"{text}%"}.get(step.kind, text)
        stack.append((text, level))
    return stack[0][0]


def matching_name(typed: str, names: Collection[str]) -> str | None:
    """The name that `typed` means. Case counts only where two names differ by nothing else."""
    if typed in names:
        return typed
    alike = [name for name in names if _folded(name) == _folded(typed)]
    return alike[0] if len(alike) == 1 else None


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _suggestion(typed: str, known: Iterable[str]) -> str:
    by_key = {_folded(name): name for name in known}
    close = difflib.get_close_matches(_folded(typed)[:60], by_key, n=1)
    return f" (did you mean {by_key[close[0]]}?)" if close else ""


class _Parser:
    def __init__(self, text: str, names: Collection[str]) -> None:
        self.text = text
        self.names = names
        self.tokens = [
            _Token(str(match.lastgroup), _TYPESET.get(match[0], match[0]), match.start())
            for match in _TOKEN.finditer(text)
        ]
        self.tokens.append(_Token("end", "", len(text.rstrip())))
        self.position = 0
        self.depth = 0
        self.steps: list[Step] = []

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self, *signs: str) -> str:
        """Pass the next token, and return it, if it is one of `signs`."""
        if self.next.text not in signs:
            return ""
        self.position += 1
        return self.tokens[self.position - 1].text

    def refuse(self, problem: str, token: _Token | None = None, code: str = "#VALUE!") -> NoReturn:
        at = (token or self.next).start
        excerpt = f"{self.text[max(0, at - 20) : at]}►{self.text[at : at + 20]}"
        raise InputError(
            f"The limit state {problem}, at character {at + 1}: {' '.join(excerpt.split())}", code
        )

    def read(self) -> Program:
        self.take("=")
        if self.next.kind == "end":
            raise InputError("The limit state is empty; write one such as R - S", "#VALUE!")
        self.check_separators()
        if len(self.tokens) > 2 and self.tokens[1].text == "=":
            self.refuse("must be the right-hand side alone, such as R - S", self.tokens[1])
        self.comparison()
        if self.next.kind != "end":
            self.refuse_leftover()
        if self.steps[-1].kind in _LOGICAL:
            raise InputError(
                "The limit state must be a margin that is below 0 at failure, not a test: "
                "write R - S in place of R > S",
                "#VALUE!",
            )
        return tuple(self.steps)

    def check_separators(self) -> None:
        """Beside semicolons a comma is probably a decimal comma, which must not be misread."""
        commas = [token for token in self.tokens if token.text == ","]
        if commas and ";" in self.text:
            self.refuse("mixes commas and semicolons; write decimals with a point", commas[0])

    def refuse_leftover(self) -> NoReturn:
        token = self.next
        if token.kind == "end":
            self.refuse("lacks a closing bracket")
        if token.kind != "sign" or token.text == "(":
            self.refuse("lacks an operator, such as *")
        hints = {
            ")": "has a closing bracket too many",
            ",": "has a comma outside a function; write decimals with a point",
            "**": "has **; write a power with ^",
        }
        self.refuse(hints.get(token.text, f"cannot use {shown(token.text)} here"))

    def comparison(self) -> None:
        self.binary(0)
        while (token := self.next).text in COMPARISONS:
            self.position += 1
            left = self.steps[-1]
            self.binary(0)
            # Spreadsheets disagree on how TRUE compares with a number.
            if {left.kind, self.steps[-1].kind} & _LOGICAL:
                self.refuse("compares the result of a test; join tests with AND or OR", token)
            self.steps.append(Step(token.text, 2))

    def binary(self, level: int) -> None:
        """Every level runs from left to right, so 2^3^2 is 64."""
        if level == len(_BINARY_LEVELS):
            self.signed()
            return
        self.binary(level + 1)
        while sign := self.take(*_BINARY_LEVELS[level]):
            self.binary(level + 1)
            self.steps.append(Step(sign, 2))

    def signed(self) -> None:
        """A sign binds tighter than a power, so -x^2 is (-x)^2."""
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        self.operand()
        if negative:
            self.steps.append(Step("negate", 1))
        while self.take("%"):
            self.steps.append(Step("%", 1))

    def operand(self) -> None:
        token = self.next
        if token.kind == "end":
            self.refuse("ends where a number or a name should follow")
        self.position += 1
        if token.kind == "number":
            if math.isinf(float(token.text)):
                self.refuse("has a number that is too large", token)
            self.steps.append(Step("number", number=float(token.text)))
        elif token.kind == "name" and self.take("("):
            self.call(token)
        elif token.kind == "name":
            self.variable(token)
        elif token.text == "(":
            self.nested()
            self.close()
        else:
            self.refuse(f"needs a number or a name in place of {shown(token.text)}", token)

    def nested(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(f"has brackets more than {MAX_DEPTH} deep")
        self.comparison()
        self.depth -= 1

    def close(self) -> None:
        if not self.take(")"):
            self.refuse_leftover()

    def variable(self, token: _Token) -> None:
        name, upper = matching_name(token.text, self.names), token.text.upper()
        if name is not None:
            self.steps.append(Step("variable", name=name))
        elif upper in ("TRUE", "FALSE"):
            self.steps.append(Step(upper))
        elif upper in FUNCTIONS:
            self.refuse(f"needs brackets after {upper}", token, "#NAME?")
        else:
            hint = _suggestion(token.text, self.names)
            self.refuse(f"uses {shown(token.text)}, which is no variable{hint}", token, "#NAME?")

    def call(self, token: _Token) -> None:
        name = token.text.upper()
        if name not in FUNCTIONS:
            if matching_name(token.text, self.names):
                self.refuse(f"lacks an operator, such as *, after {token.text}", token)
            hint = _suggestion(name, FUNCTIONS)
            self.refuse(f"uses {shown(token.text)}, an unknown function{hint}", token, "#NAME?")
        count = 0
        while not self.take(")"):
            if count and not self.take(",", ";"):
                self.refuse_leftover()
            self.nested()
            count += 1
        fewest, most = FUNCTIONS[name].fewest, FUNCTIONS[name].most
        if not fewest <= count <= most:
            wanted = str(most) if fewest == most else f"{fewest} to {most}"
            self.refuse(f"gives {name} {count} argument(s) where it takes {wanted}", token)
        self.steps.append(Step(name, count))
