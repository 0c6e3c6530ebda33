"""How the workbook reads and checks what is typed into it, by the rules of the input columns.

An input that takes words has a second column, folded away, with the usual spelling of what was
typed. Every other formula reads that one.
"""

from collections.abc import Collection, Iterator

import numpy as np

from structrisk_xl.cells.formulas import literal, substitute
from structrisk_xl.cells.rules import Choice, Number
from structrisk_xl.schedule.columns import INPUTS
from structrisk_xl.schedule.inputs import LARGEST, SMALLEST
from structrisk_xl.schedule.records import Input

OK, UNKNOWN, ERROR_CELLS = "ok", "?", "error cells"
ERROR_NOTE = '"Error: "&inputs&". "&VLOOKUP(inputs,input_remedies,2,FALSE)'
_TRIED_FIRST = 3
_CONCRETES = (
    "12/15 16/20 20/25 25/30 28/35 30/37 32/40 35/45 40/50 45/55 50/60 55/67 60/75 70/85 80/95"
)
GRADES = (
    *(f"S{fy}{kind}" for fy in (235, 275, 355, 420, 450, 460) for kind in ("", "JR", "J0", "J2")),
    *(f"C{strengths}" for strengths in _CONCRETES.split()),
    *(f"GL{fm}{kind}" for fm in range(20, 34, 2) for kind in ("", "c", "h")),
)
"""The usual grades. The workbook takes any other as not known, which is the safe side."""


def options(name: str) -> list[str | float]:
    """The drop-down of an input column; none for a number."""
    rule = INPUTS[name].rule if name in INPUTS else None
    return [words[0] for words in rule.spellings.values()] if isinstance(rule, Choice) else []


def read_key(column: Input) -> str:
    """The key of the column from which formulas take this input."""
    return f"{column.key}_read" if column.words or column.lenient else column.key


def spellings(column: Input) -> dict[str, str | float]:
    """Each spelling that the workbook takes, without its spaces, and what it is read as."""
    assert column.words
    grades = GRADES if column.header == "Material" else ()
    return {grade: column.words.show(column.read(grade)) for grade in grades} | {
        str(word).replace(" ", ""): words[0] if isinstance(column.rule, Choice) else code
        for code, words in column.words.spellings.items()
        for word in words
        if word not in column.not_in_sheet
    }


def reading(column: Input) -> str:
    """The formula of an input's second column."""
    key, word = column.key, f'SUBSTITUTE({column.key}," ","")'
    unknown = '""' if column.lenient else f'"{UNKNOWN}"'
    found, read = (f"VLOOKUP({word},words_{key},{place},FALSE)" for place in (1, 2))
    # A search alone would take the ? in "CC?" for any character.
    formula = f'IF({word}="","",IF({found}={word},{read},{unknown}))'
    # Comparing with the commonest words first is several times quicker than a search.
    for usual in reversed(options(column.header)[:_TRIED_FIRST]):
        formula = f"IF({key}={literal(usual)},{literal(usual)},{formula})"
    formula = f'IFERROR(IF({key}="","",{formula}),{unknown})'
    if isinstance(column.rule, Choice):
        return formula
    rule = column.rule if isinstance(column.rule, Number) else column.rule.number
    number = f"IF({_out_of_range(rule, key)},{unknown},{key})"
    return f"IF(ISNUMBER({key}),{number},{formula if column.words else unknown})"


def input_check(present: Collection[str]) -> str:
    """The formula that names a row's first fault, among the inputs whose keys are `present`."""
    checked = (each for each in INPUTS.values() if each.key in present and not each.lenient)
    faults = [each for column in checked for each in _of(column)]
    tests = "".join(f'IF({test},"check {name}",' for name, test in faults)
    # Without IFERROR, a row with an error among its inputs would drop out of every count.
    return f'IFERROR({tests}"{OK}"{")" * len(faults)},"check {ERROR_CELLS}")'


def remedies() -> dict[str, str]:
    """What to do about each outcome of the check."""
    found: dict[str, list[str]] = {}
    for name, column in INPUTS.items():
        wanted = column.rule.wanted
        unsaid = isinstance(column.rule, Number) and "number" not in wanted
        found.setdefault(name, []).append(f"It must be {'a number, ' * unsaid}{wanted}")
        for fault in column.faults:
            if fault.condition.formula:
                found.setdefault(fault.name, []).append(fault.remedy)
    found[ERROR_CELLS] = ["An input holds an error, such as #REF!"]
    return {f"check {name}": ". ".join(texts) + "." for name, texts in found.items()}


def _of(column: Input) -> Iterator[tuple[str, str]]:
    key, required = column.key, bool(column.if_blank)
    if isinstance(column.rule, Number):
        other = "TRUE" if required else f'{key}<>""'
        wrong = f"IF(ISNUMBER({key}),{_out_of_range(column.rule, key)},{other})"
    else:
        wrong = f'{key}="{UNKNOWN}"'
        wrong = f'OR({wrong},{key}="")' if required else wrong
    yield column.header, f"IF({column.used.formula},{wrong},FALSE)" if column.used else wrong
    for fault in column.faults:
        if fault.condition.formula:
            yield fault.name, fault.condition.formula


def _out_of_range(rule: Number, key: str) -> str:
    """The limits on size are tested only where the rule itself would let such a number in."""
    tests = [f"NOT({substitute(rule.test, {'x': key})})"]
    if rule.valid(np.float64(2 * LARGEST)):
        tests.append(f"{key}>{literal(LARGEST)}")
    if rule.valid(np.float64(SMALLEST / 2)):
        small = f"ABS({key})<{literal(SMALLEST)}"
        tests.append(f"AND({key}<>0,{small})" if rule.valid(np.float64(0)) else small)
    return f"OR({','.join(tests)})" if len(tests) > 1 else tests[0]
