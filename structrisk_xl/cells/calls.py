"""Taking a formula apart at its function calls."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from structrisk_xl.xlsx.tokens import tokens


class Call(NamedTuple):
    name: str
    arguments: list[str]
    start: int
    end: int


def outer_calls(formula: str) -> Iterator[Call]:
    """The calls that are inside no other call, from left to right.

    >>> [call[:2] for call in outer_calls('(MAX(A1,ABS(B1)))+SUM({1,2},,"a,b")')]
    [('MAX', ['A1', 'ABS(B1)']), ('SUM', ['{1,2}', '', '"a,b"'])]
    """
    depth = 0
    for token in tokens(formula):
        if not depth:
            if token["function"]:
                depth, opening, cuts = 1, token, [token.end()]
        elif token["function"] or token[0] in ("(", "{"):
            depth += 1
        elif token[0] == "," and depth == 1:
            cuts.append(token.end())
        elif token[0] in (")", "}") and not (depth := depth - 1):
            ends = [*cuts[1:], token.end()]
            arguments = [formula[a : b - 1].strip() for a, b in zip(cuts, ends, strict=True)]
            given = [] if arguments == [""] else arguments
            yield Call(opening["function"], given, opening.start("function"), token.end())


def with_outer_calls(formula: str, change: Callable[[str, list[str]], str]) -> str:
    """The formula with each outer call replaced by `change(name, arguments)`."""
    pieces: list[str] = []
    done = 0
    for call in outer_calls(formula):
        pieces += formula[done : call.start], change(call.name, call.arguments)
        done = call.end
    return "".join([*pieces, formula[done:]])
