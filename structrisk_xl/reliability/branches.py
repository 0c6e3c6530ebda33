"""Splits a formula with MIN, MAX, IF or ABS into smooth pieces, each with its own region."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from structrisk_xl.reliability.limit_state import Formula, argument_edges
from structrisk_xl.reliability.parser import Program, Step

MAX_PIECES = 128

_MINUS, _NEGATE = (Step("-", 2),), (Step("negate", 1),)
_ZERO, _ONE = (Step("number", number=0.0),), (Step("number", number=1.0),)
BRANCHING = ("MIN", "MAX", "ABS", "SIGN", "<", "<=", ">", ">=")

Branch = tuple[Program, list[Program]]


class Piece(NamedTuple):
    """The limit state equals `formula` wherever no guard is above 0."""

    formula: Formula
    guards: list[Formula]


def pieces(formula: Formula, random: Collection[str]) -> list[Piece]:
    """Empty where the formula is smooth already, or has more than MAX_PIECES.

    Splitting from the inside keeps the guards smooth too, but multiplies the pieces of a system
    of many parts. Splitting from the outside only adds them up.
    """
    return _pieces(formula, random, outer_first=False) or _pieces(formula, random, outer_first=True)


def _pieces(formula: Formula, random: Collection[str], *, outer_first: bool) -> list[Piece]:
    pending: list[Branch] = [(formula.program, [])]
    done: list[Branch] = []
    while pending:
        program, guards = pending.pop()
        branches = _split(program, random, outer_first)
        if not branches:
            done.append((program, guards))
        pending += [(branch, guards + more) for branch, more in branches]
        if len(pending) + len(done) > MAX_PIECES:
            return []
    if len(done) == 1:
        return []
    return [Piece(Formula(program), list(map(Formula, guards))) for program, guards in done]


def _split(program: Program, random: Collection[str], outer_first: bool) -> list[Branch]:
    """The branches of the first choice, or the last, that depends on a random variable."""
    varying = Formula(program).varying_arguments(random)
    choice = None
    for index, edges in enumerate(argument_edges(program)):
        step = program[index]
        if step.kind == "IF" and edges[1] - edges[0] == 1 and program[edges[0]].kind == "number":
            choice = edges  # its test is settled, so the branch not taken need never be split
            break
        if (outer_first or choice is None) and step.kind in BRANCHING and any(varying[index]):
            choice = edges
    if choice is None:
        return []
    arguments = [program[start:end] for start, end in pairwise(choice)]
    before, after = program[: choice[0]], program[choice[-1] + 1 :]
    branches = _branches(program[choice[-1]].kind, arguments)
    return [(before + branch + after, guards) for branch, guards in branches]


def alternatives(
    program: Program, random: Collection[str]
) -> Iterator[list[tuple[Program, Program]]]:
    """For each random MIN, MAX or ABS, outermost first: what it may pick, and the formula then."""
    varying = Formula(program).varying_arguments(random)
    for edges in reversed(list(argument_edges(program))):
        kind = program[edges[-1]].kind
        if kind in ("MIN", "MAX", "ABS") and any(varying[edges[-1]]):
            arguments = [program[start:end] for start, end in pairwise(edges)]
            before, after = program[: edges[0]], program[edges[-1] + 1 :]
            yield [(each, before + each + after) for each, _ in _branches(kind, arguments)]


def _branches(kind: str, arguments: list[Program]) -> list[Branch]:
    first = arguments[0]
    if kind == "IF":
        return [(arguments[1 if first[0].number else 2], [])]
    if kind in ("ABS", "SIGN"):
        size = first if kind == "ABS" else _ONE
        return [(size, [first + _NEGATE]), (size + _NEGATE, [first])]
    if kind in ("MIN", "MAX"):
        turn = _NEGATE if kind == "MAX" else ()
        return [
            (chosen, [chosen + other + _MINUS + turn for other in arguments if other != chosen])
            for chosen in arguments
        ]
    lower, higher = arguments if "<" in kind else arguments[::-1]
    return [(_ONE, [lower + higher + _MINUS]), (_ZERO, [higher + lower + _MINUS])]
