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
from structrisk_xl.schedule.records import Input, NumberOrWord

OK, UNKNOWN, ERROR_CELLS = "ok", "?", "error cells"


def read_key(column: Input) -> str:
    """The key of the column from which formulas take this input."""
    return f"{column.key}_read" if column.words else column.key


def spellings(column: Input) -> dict[str, str | float]:
    """Each spelling that the workbook takes, without its spaces, and what it is read as."""
    assert column.words
    return {
        str(word).replace(" ", ""): words[0] if isinstance(column.rule, Choice) else code
        for code, words in column.words.spellings.items()
        for word in words
        if word not in column.not_in_sheet
    }


def reading(column: Input) -> str:
    """The formula of an input's second column."""
    key, word = column.key, f'SUBSTITUTE({column.key}," ","")'
    found, read = (f"VLOOKUP({word},words_{key},{place},FALSE)" for place in (1, 2))
    # A search alone would take the ? in "CC?" for any character.
    formula = f'IFERROR(IF({word}="","",IF({found}={word},{read},"{UNKNOWN}")),"{UNKNOWN}")'
    if isinstance(column.rule, NumberOrWord):
        number = f'IF({_out_of_range(column.rule.number, key)},"{UNKNOWN}",{key})'
        return f"IF(ISNUMBER({key}),{number},{formula})"
    return formula


def input_check(present: Collection[str]) -> str:
    """The formula that names a row's first fault, among the inputs whose keys are `present`."""
    faults = [each for column in INPUTS.values() if column.key in present for each in _of(column)]
    tests = "".join(f'IF({test},"check {name}",' for name, test in faults)
    # Without IFERROR, a row with an error among its inputs would drop out of every count.
    return f'IFERROR({tests}"{OK}"{")" * len(faults)},"check {ERROR_CELLS}")'


def remedies() -> dict[str, str]:
    """What to do about each outcome of the check."""
    found: dict[str, list[str]] = {}
    for name, column in INPUTS.items():
        found.setdefault(name, []).append(f"{name} must be {column.rule.wanted}")
        found[name] += [f"If it is blank: {_lower(column.if_blank)}"] * bool(column.if_blank)
        for fault in column.faults:
            if fault.condition.formula:
                found.setdefault(fault.name, []).append(fault.remedy)
    found[ERROR_CELLS] = ["An input holds an error, such as #REF!"]
    return {f"check {name}": ". ".join(texts) + "." for name, texts in found.items()}


def _lower(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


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
