"""Calls of the closed-form functions, written out in formulas that Excel 2010 knows.

A call becomes lines, each in a cell of its own: its arguments as read, a check of them, and its
steps. The last step stays where the call was. A call that fails its check gives #VALUE!, and the
check says why. Unlike the other forms, this one refuses a number that was typed as text.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeAlias

from structrisk_xl.cells.calls import outer_calls, with_outer_calls
from structrisk_xl.cells.catalogue import FUNCTIONS, calls_ours
from structrisk_xl.cells.embedded import AFTER_EXCEL_2010
from structrisk_xl.cells.formulas import calls_in, literal, substitute
from structrisk_xl.cells.function import CellFunction
from structrisk_xl.cells.rules import Argument, Choice, Number
from structrisk_xl.cells.values import number_in
from structrisk_xl.errors import InputError
from structrisk_xl.xlsx.tokens import tokens

_OK = '"ok"'
_LONGEST_TEXT = 255
_LITERAL = r'""|-?[\d.]+'
_Guard: TypeAlias = Callable[[str], str]
"""Makes a line empty wherever the formula would not reach the call."""


class Line(NamedTuple):
    function: str
    symbol: str
    meaning: str
    formula: str
    unit: str = ""
    source: str = ""

    @property
    def title(self) -> str:
        return f"{self.function}: {self.meaning}"


@cache
def has_plain_form(name: str) -> bool:
    """Whether a function of ours takes single values, and all its steps are ordinary formulas.

    >>> has_plain_form("BETA_T"), has_plain_form("PSEUDO_CAPACITY"), has_plain_form("BETA_FORM")
    (True, False, False)
    """
    function = FUNCTIONS[name]
    used = {called for step in function.steps for called in calls_in(step.formula)}
    return function.closed_form and function.elementwise and used.isdisjoint(AFTER_EXCEL_2010)


class Expansion:
    """`place` is to give a new line a cell, and say how a formula refers to it.

    Lines that read alike share a cell, so two calls with the same arguments share their steps.
    """

    def __init__(self, place: Callable[[Line], str]) -> None:
        self._place = place
        self._cells: dict[str, str] = {}

    def of(self, formula: str, guard: _Guard = str) -> str:
        """The formula without any call of ours. Each argument must be a single value."""
        if not calls_ours(formula):
            return formula
        return with_outer_calls(formula, lambda name, given: self._call(name, given, guard))

    def _call(self, name: str, given: list[str], guard: _Guard) -> str:
        if name == "IF":
            test = self.of(given[0], guard)
            guards: tuple[_Guard, _Guard] = (
                lambda line: guard(f'IF({test},{line},"")'),
                lambda line: guard(f'IF({test},"",{line})'),
            )
            return f"IF({','.join([test, *map(self.of, given[1:], guards)])})"
        given = [self.of(each, guard) for each in given]
        if name in FUNCTIONS:
            return self._written_out(FUNCTIONS[name], given, guard)
        return f"{name}({','.join(given)})"

    def _written_out(self, function: CellFunction, given: list[str], guard: _Guard) -> str:
        if not has_plain_form(function.name):
            raise ValueError(f"{function.name} cannot be written in ordinary formulas")
        known: dict[str, str] = {}
        tests: list[tuple[str, str]] = []
        for argument, text in zip(function.arguments, function.padded(tuple(given)), strict=True):
            known[argument.name] = _read_now(argument, text or '""')
            if not known[argument.name]:
                known[argument.name] = self._read(function.name, argument, text or '""', guard)
                tests.append(_test(argument, known[argument.name]))
        ready = self._check(function.name, tests, guard) if tests else "TRUE"
        *earlier, last = function.steps
        for step in earlier:
            formula = _simplified(f'IF({ready},{substitute(step.formula, known)},"")')
            line = Line(function.name, step.symbol, step.meaning, formula, step.unit, step.source)
            known[step.symbol] = self._cell(line)
        return _simplified(f"IF({ready},{substitute(last.formula, known)},#VALUE!)")

    def _read(self, function: str, argument: Argument, text: str, guard: _Guard) -> str:
        """The cell that holds an argument's number or code, or "" for a blank with no default."""
        name, rule, is_cell = argument.name, argument.rule, _is_one_cell(text)
        blank = '""' if argument.default is None else literal(argument.default_value)
        guard = str if is_cell else guard
        if isinstance(rule, Choice):
            if "true" in rule.codes:
                # As text, TRUE differs between programs and between countries.
                text = f'IF(ISLOGICAL({text}),IF({text},"true","false"),{text})'
            tidied = guard(f'LOWER(SUBSTITUTE({text}," ",""))')
            key = self._cell(Line(function, f"{name}_given", f"{name}, without spaces", tidied))
            codes = ", ".join(f"{code:d} is {many[0]}" for code, many in rule.spellings.items())
            coded = f'IF({key}="",{blank},{_code(rule, key)})'
            return self._cell(Line(function, name, f"{name} as a number", coded, source=codes))
        if is_cell and argument.default is None:
            return text
        # Without the test, a formula that finds an empty cell would pass on 0.
        formula = guard(f'IF({text}="",{blank},{text})')
        return self._cell(Line(function, name, f"{name}, as used", formula, argument.unit))

    def _check(self, function: str, tests: list[tuple[str, str]], guard: _Guard) -> str:
        formula = _OK
        for test, complaint in reversed(tests):
            formula = f"IF({test},{formula},{literal(complaint[:_LONGEST_TEXT])})"
        line = Line(function, "check", "Whether the arguments can be used", guard(formula))
        return f"{self._cell(line)}={_OK}"

    def _cell(self, line: Line) -> str:
        if re.fullmatch(_LITERAL, line.formula) or _is_one_cell(line.formula):
            return line.formula
        if line.formula not in self._cells:
            self._cells[line.formula] = self._place(line)
        return self._cells[line.formula]


def _is_one_cell(text: str) -> bool:
    found = list(tokens(text))
    if len(found) == 1 and ":" in (found[0]["area"] or ""):
        raise ValueError(f"An ordinary formula cannot take the range {text} for an argument")
    return len(found) == 1 and found[0].lastgroup in ("area", "name")


def _read_now(argument: Argument, text: str) -> str:
    """An argument that is spelt out in the call, as it is read. Empty if it is not, or is wrong."""
    value: object = number_in(text)
    if re.fullmatch(r'"[^"]*"', text):
        value = text[1:-1]
    elif value is None:
        return ""
    try:
        read = argument.read(value)
    except InputError:
        return ""
    return '""' if read != read else literal(read)


def _code(rule: Choice, key: str) -> str:
    """The code of the tidied text in `key`."""
    formula = rule.otherwise(key)
    for code in reversed(list(rule.spellings)):
        tests = [f"{key}={_as_text(word)}" for word, its in rule.codes.items() if its == code]
        test = tests[0] if len(tests) == 1 else f"OR({','.join(tests)})"
        formula = f"IF({test},{code:d},{formula})"
    return formula


def _as_text(word: str | float) -> str:
    """How a decimal turns into text depends on the reader's country."""
    if isinstance(word, str):
        return literal(word)
    return f'"{literal(word)}"' if word.is_integer() else f'{literal(word)}&""'


def _test(argument: Argument, cell: str) -> tuple[str, str]:
    """The condition that an argument must meet, and what to say if not. An error is passed on."""
    rule = argument.rule
    assert isinstance(rule, Number | Choice)
    complaint = f"{argument.name} must be {rule.wanted}"
    if isinstance(rule, Choice):
        return f'{cell}<>""', complaint
    test = substitute(rule.test, {"x": cell})
    if argument.optional and argument.default is None:
        return f'IF(ISNUMBER({cell}),{test},{cell}="")', complaint
    return f'AND({cell}<>"",ISNUMBER({cell}),{test})', complaint


def _simplified(formula: str) -> str:
    """Without the choices that are already made.

    >>> _simplified('2*IF(""="",CHOOSE(2,a,b+1),c)+IF(x=1,IF(3=1,d,e),f)')
    '2*(b+1)+IF(x=1,e,f)'
    """

    def settled(name: str, given: list[str]) -> str:
        given = [_simplified(each) for each in given]
        sides = re.fullmatch(f"({_LITERAL})=({_LITERAL})", given[0]) if given else None
        if name == "IF" and len(given) == 3 and (sides or given[0] == "TRUE"):
            return _bracketed(given[1 if not sides or sides[1] == sides[2] else 2])
        if name == "CHOOSE" and given[0].isdigit():
            return _bracketed(given[int(given[0])])
        return f"{name}({','.join(given)})"

    return with_outer_calls(formula, settled)


def _bracketed(formula: str) -> str:
    """The formula as one term."""
    whole = next(outer_calls(f"F{formula}" if formula[0] == "(" else formula), None)
    is_term = (
        whole is not None and whole.start == 0 and whole.end >= len(formula) + (formula[0] == "(")
    )
    return formula if is_term or len(list(tokens(formula))) == 1 else f"({formula})"
