"""What Excel requires of a formula in a file. The lists of functions are other libraries'."""

import re
from dataclasses import dataclass, field
from functools import cache

import xlsxwriter.worksheet
from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import FORMULAE, column_index_from_string
from xlrd.formula import func_defs

ARGUMENT_COUNTS = {
    name: (fewest, 255 if most == 30 else most) for name, fewest, most, *_ in func_defs.values()
} | {"IFERROR": (2, 2), "IF": (2, 3), "NORM.S.DIST": (2, 2), "NORM.S.INV": (1, 1), "T.INV": (2, 2)}
AREA = r"\$?[A-Z]{1,3}\$?\d+|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+"


@dataclass
class Scope:
    """What a workbook defines, in lower case."""

    sheets: set
    names: set
    tables: dict
    add_in: set
    passed: set = field(default_factory=set)


def is_legal_name(name):
    address = re.fullmatch(r"([A-Z]{1,3})(\d+)", name, re.IGNORECASE)
    if address and column_index_from_string(address[1]) <= 16_384 and int(address[2]) <= 2**20:
        return False
    reserved = re.fullmatch(r"(R\d*)?(C\d*)?|TRUE|FALSE", name, re.IGNORECASE)
    return bool(re.fullmatch(r"[^\W\d][\w.]{0,254}", name)) and not reserved


@cache
def stored_name(function):
    """A built-in function's name with its prefix, or None if Excel has no such function."""
    sheet = xlsxwriter.worksheet.Worksheet()
    prefixed = sheet._prepare_formula(f"{function}(", expand_future_functions=True)[:-1]
    if re.fullmatch(rf"_xlfn\.(_xlws\.)?{re.escape(function)}", prefixed):
        return prefixed
    return function if function in FORMULAE else None


def formula_faults(formula, scope):
    # A formula that is filled down a column needs to be looked at only once.
    shape = re.sub(r"(?<![\w.])(\$?[A-Z]{1,2}\$?)\d+\b", r"\g<1>1", formula or "")
    if shape in scope.passed:
        return []
    scope.passed.add(shape)
    try:
        faults = list(_faults(formula or "=", scope))
    except (TokenizerError, IndexError):
        faults = ["cannot be read"]
    return [f"{fault}, in {shape[:60]}" for fault in faults]


def _faults(formula, scope):
    if formula.startswith("="):
        yield "starts with ="
    if len(formula) > 8192:
        yield "longer than 8,192 characters"
    tokens = [each for each in Tokenizer("=" + formula).items if each.type != Token.WSPACE]
    declared = set()
    calls = []
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if token.subtype == Token.OPEN:
            calls.append(
                [token.value[:-1].rpartition(":")[2], int(following.subtype != Token.CLOSE)]
            )
            if sum(bool(name) for name, _ in calls) > 65:
                yield "nested more than 64 deep"
        elif token.subtype == Token.CLOSE:
            yield from _call(*calls.pop(), scope)
        elif token.type == Token.SEP:
            calls[-1][1] += 1
        elif token.subtype == Token.TEXT and len(token.value[1:-1].replace('""', '"')) > 255:
            yield "a text longer than 255 characters"
        elif token.value.startswith(("_xlpm.", "_xlop.")):
            name, (function, place) = token.value[6:].lower(), calls[-1] if calls else ("", 0)
            binds = function == "_xlfn.LAMBDA" or (function == "_xlfn.LET" and place % 2)
            declared |= {name} if binds and following.type == Token.SEP else set()
            if name not in declared or "." in name or not is_legal_name(name):
                yield f"illegal or undeclared parameter {name}"
        elif token.subtype == Token.RANGE:
            yield from _reference(token.value, scope)
        elif token.type == Token.OP_IN and (
            following is None or following.subtype == Token.CLOSE or following.type == Token.SEP
        ):
            yield f"nothing after {token.value}"
    if calls:
        yield "a bracket is left open"


def _call(name, count, scope):
    if not name or name.startswith("_xlpm.") or name.lower() in scope.names | scope.add_in:
        return
    plain = re.sub(r"_xl(fn|ws)\.", "", name)
    if stored_name(plain) != name:
        yield f"{name} is unknown or has the wrong prefix"
    fewest, most = ARGUMENT_COUNTS.get(plain, (0, 255))
    if not fewest <= count <= most or (plain == "LET" and count % 2 == 0):
        yield f"{plain} with {count} arguments"


def _reference(text, scope):
    if table := re.fullmatch(r"(\w+)\[(.*)\]", text):
        ends = re.fullmatch(r"\[(.*)\]:\[(.*)\]", table[2])
        for column in ends.groups() if ends else [table[2]]:
            if re.sub("'(.)", r"\1", column.lower()) not in scope.tables.get(table[1].lower(), ()):
                yield f"no column {text}"
        return
    for sheet in re.findall(r"('(?:[^']|'')+'|[\w.]+)!", text):
        if sheet.strip("'").replace("''", "'").lower() not in scope.sheets:
            yield f"no sheet {sheet}"
    rest = re.sub(r"('(?:[^']|'')+'|[\w.]+)!", "", text)
    for end in [] if re.fullmatch(AREA, rest) else filter(None, rest.split(":")):
        if not re.fullmatch(AREA, end) and end.lower() not in scope.names:
            yield f"no name {end}"
