"""The working of a call: as lines that a checker can follow, and as the table of EXPLAIN."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from structrisk_xl.cells.branches import applying, is_single, names_read, reasons, value_of
from structrisk_xl.cells.formulas import names_in
from structrisk_xl.cells.function import CellFunction, Step
from structrisk_xl.cells.notation import (
    OWN_SYMBOLS,
    by_name,
    figure,
    plain,
    symbol_of,
    symbol_of_constant,
    written,
)
from structrisk_xl.cells.rules import Argument, Choice
from structrisk_xl.cells.values import Cell, CellError, Rows, is_blank, is_range, rows_of
from structrisk_xl.errors import InputError
from structrisk_xl.models.constants import CHOICE, CONSTANTS, DERIVED
from structrisk_xl.xlsx.syntax import Node, Reference, Unevaluable, parse

HEADER: list[Cell] = ["Symbol", "Quantity", "Formula", "Value", "Unit", "Source"]


@dataclass(frozen=True)
class Line:
    """One step for a reader. The first two fields are in the notation of `notation.py`."""

    equation: tuple[str, ...]
    """The symbol, the formula in symbols, and the same with its numbers; none is said twice."""
    since: str
    """The inequalities that chose a bare value."""
    value: Cell
    unit: str
    meaning: str
    source: str

    @property
    def result(self) -> str:
        text = figure(self.value) if isinstance(self.value, float) else str(self.value)
        return f"{text} {'in ' * self.unit[:1].isdigit()}{self.unit}".rstrip()

    def __str__(self) -> str:
        since = f", since {plain(self.since)}" * bool(self.since)
        return " = ".join([*map(plain, self.equation), self.result]) + since


def worked(function: CellFunction, *cells: Any, symbols: Mapping[str, str] = {}) -> list[Line]:
    """The steps of a call that succeeds, less those that only pick a branch or a constant.

    `symbols` renames arguments or steps, to suit the working that these lines are part of.
    """
    if not function.steps:
        return [Line((function.name,), "", _shown(function.call(*cells)), "", function.help, "")]
    values = vars(step_values(function, *cells))
    symbols = {**OWN_SYMBOLS.get(function.name, {}), **symbols}
    trees = [_branch(step.formula, values) for step in function.steps]
    for step, tree in zip(function.steps, trees, strict=True):
        if isinstance(tree, Reference) and (symbol := symbol_of_constant(tree.text)):
            symbols[step.symbol] = symbol
    lines, read = list[Line](), set[str]()
    for step, tree in zip(function.steps[::-1], trees[::-1], strict=True):
        if lines and _is_list(values[step.symbol]):
            continue  # A step over lists has nothing short to show.
        if not lines or step.symbol in read or None in trees:
            lines.append(line(step, values, symbols))
            for part in [tree, *reasons(parse(step.formula), values)] if tree else ():
                read.update(names_read(part))
    return lines[::-1]


def line(step: Step, values: Mapping[str, Any], symbols: Mapping[str, str] = {}) -> Line:
    """`values` has the step's own value and those that it reads; `symbols` renames any of them."""
    derived = False

    def number(name: str) -> str:
        nonlocal derived
        derived |= name in CONSTANTS and CONSTANTS[name].derived
        value = value_of(Reference("name", None, name), values)
        return value if isinstance(value, str) else figure(value)

    def symbol(name: str) -> str:
        if name in values:
            return symbols.get(name) or symbol_of(name)
        return symbol_of_constant(name) or number(name)

    equation, since, meaning, value = [symbol(step.symbol)], [], step.meaning, values[step.symbol]
    if tree := _branch(step.formula, values):
        equation += [written(tree, symbol, "·"), written(tree, number, "×")]
        since = [written(each, symbol, "·") for each in reasons(parse(step.formula), values)]
        if isinstance(tree, Reference) and tree.text not in values and not since:
            meaning = CONSTANTS[tree.text].meaning
        if is_single(tree):
            del equation[2 if isinstance(tree, Reference) and tree.text in values else 1 :]
    if len(equation) == 3 and equation[1].replace("·", "×") == equation[2]:
        del equation[1]
    return Line(
        tuple(dict.fromkeys(equation)),
        " and ".join(since),
        value,
        step.unit,
        meaning,
        ". ".join(filter(None, [by_name(step.source), DERIVED * derived])),
    )


def _branch(formula: str, values: Mapping[str, Any]) -> Node | None:
    """None for a step that has no formula, or works over lists."""
    if not formula:
        return None
    try:
        if any(_is_list(values.get(name)) for name in names_in(formula)):
            return None
        value_of(parse(formula), values)
        return applying(parse(formula), values)
    except (Unevaluable, KeyError, TypeError, ValueError, ArithmeticError):
        return None


def _is_list(value: Any) -> bool:
    return is_range(value) or (isinstance(value, str) and value in ("a list", "a table"))


def working(function: CellFunction, *cells: Any) -> Rows:
    """The arguments, constants and steps of one call; or, in place of the steps, why it fails."""
    cells = tuple(
        cell if argument.rule.takes_range else _single(argument, cell)
        for argument, cell in zip(function.arguments, function.padded(cells), strict=True)
    )
    table = [HEADER, *map(_argument_row, function.arguments, cells)]
    result = function.call(*cells)
    if isinstance(result, CellError):
        return [*table, ["Failed", f"{function.name} gives {result}", "", "", "", ""]]
    known = step_values(function, *cells)
    formulas = [_with_choices_made(step.formula, known) for step in function.steps]
    used = dict.fromkeys(name for formula in formulas for name in names_in(formula))
    for each in (CONSTANTS[name] for name in used if name in CONSTANTS):
        table.append([each.name, each.meaning, "", each(), each.unit, by_name(each.source)])
    for step, formula in zip(function.steps, formulas, strict=True):
        value = getattr(known, step.symbol)
        table.append([step.symbol, step.meaning, formula, value, step.unit, by_name(step.source)])
    if not function.steps:
        table.append([function.name, function.help, "", _shown(result), "", ""])
    cautions = function.caution(known) if function.caution else ()
    return table + [["Note", by_name(text), "", "", "", ""] for text in cautions]


def step_values(function: CellFunction, *cells: Any) -> SimpleNamespace:
    """The arguments as read and the value of every step, for a call that succeeds."""
    pairs = zip(function.arguments, function.padded(cells), strict=True)
    known = SimpleNamespace(**{argument.name: argument.read(cell) for argument, cell in pairs})
    for step in function.steps:
        with np.errstate(all="ignore"):
            value = step.value(known) if step.value else function.call(*cells)
        setattr(known, step.symbol, _shown(value))
    return known


def _with_choices_made(formula: str, known: SimpleNamespace) -> str:
    """Name only the constant that applies, out of a list.

    >>> _with_choices_made("2*CHOOSE(CC,one,two,three)", SimpleNamespace(CC=2.0))
    '2*two'
    """
    return CHOICE.sub(lambda it: it[2].split(",")[int(getattr(known, it[1])) - 1], formula)


def _single(argument: Argument, cell: Any) -> Any:
    rows = rows_of(cell)
    if len(rows) * len(rows[0]) > 1:
        raise InputError(f"EXPLAIN takes one cell for {argument.name}, not a range", "#VALUE!")
    return rows[0][0]


def _argument_row(argument: Argument, cell: Any) -> list[Cell]:
    try:
        value = argument.read(cell)
    except InputError as error:
        return [argument.name, argument.help, "", "refused", argument.unit, str(error)]
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return [argument.name, argument.help, "", "not given", "", ""]
    code = f"counts as {int(value)}" if isinstance(argument.rule, Choice) else ""
    origin = "default" if is_blank(cell) else "given"
    return [argument.name, argument.help, code, argument.rule.show(value), argument.unit, origin]


def _shown(value: Any) -> Cell:
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if is_range(value):
        rows = rows_of(value)
        return rows[0][0] if len(rows) * len(rows[0]) == 1 else "a table"
    if isinstance(value, str | bool):
        return value
    return float(value) if math.isfinite(value) else ""
