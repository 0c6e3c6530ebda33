"""The closed-form functions as named LAMBDAs, which make a workbook live without Python.

Each has two names. `sr_NCOL` reads single cells by the arguments' rules and follows the steps of
the working; `NCOL` fills in omitted arguments and spreads the call over ranges.
"""

import textwrap
from collections.abc import Sequence
from functools import cache

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.formulas import calls_in, literal, names_in, rewrite, substitute
from structrisk_xl.cells.function import CellFunction
from structrisk_xl.cells.rules import Argument, Choice, Number
from structrisk_xl.models.constants import CHOICE, CONSTANTS

_HELPER = "sr_"
_LONGEST_COMMENT = 255
_SINCE_2010 = ("NORM.DIST", "NORM.INV", "NORM.S.DIST", "NORM.S.INV", "STDEV.S", "T.INV")
_SINCE_2013 = """BYCOL BYROW CEILING.MATH CHOOSECOLS CHOOSEROWS CONCAT DROP FLOOR.MATH GAMMA HSTACK
    IFNA IFS ISFORMULA ISOMITTED LAMBDA LET MAKEARRAY MAP MAXIFS MINIFS NUMBERVALUE REDUCE SCAN
    SEQUENCE SORTBY SWITCH TAKE TEXTJOIN TOCOL TOROW UNICHAR UNIQUE VSTACK XLOOKUP XMATCH XOR"""
_PREFIXES = {
    **dict.fromkeys(("FILTER", "SORT"), "_xlfn._xlws."),
    **dict.fromkeys((*_SINCE_2010, *_SINCE_2013.split()), "_xlfn."),
}
AFTER_EXCEL_2010 = _PREFIXES.keys() - _SINCE_2010


def stored(formula: str) -> str:
    """A formula as the file holds it, with a prefix on functions newer than Excel 2007.

    >>> stored('-NORM.S.INV(A1)&"LET("')
    '-_xlfn.NORM.S.INV(A1)&"LET("'
    """
    if _PREFIXES.keys().isdisjoint(calls_in(formula)):
        return formula
    return rewrite(formula, "call", lambda name: _PREFIXES.get(name, "") + name)


@cache
def definitions() -> dict[str, str]:
    """Every name that the embedded functions need, with its formula as the file holds it."""
    names = dict(_helpers())
    for function in FUNCTIONS.values():
        if function.closed_form:
            names[f"sr_{function.name}"] = _for_single_cells(function)
            names[function.name] = _for_ranges(function)
    return names


def attributes_of(name: str) -> dict[str, str]:
    """What a file says about a defined name besides its formula.

    >>> attributes_of("sr_NCOL")
    {'hidden': '1', 'vbProcedure': '1'}
    """
    attributes = {"hidden": "1"} if name.startswith(_HELPER) else {}
    if name in definitions():
        if name in FUNCTIONS:
            # Excel shows the comment while the function's name is typed.
            attributes["comment"] = textwrap.shorten(FUNCTIONS[name].help, _LONGEST_COMMENT)
        # LibreOffice shows Err:508 for a call of a name that it knows, but the saved value for one
        # that it does not. It skips a name with this mark, which Microsoft lists as unused in
        # Excel ([MS-OI29500] 2.1.568).
        attributes["vbProcedure"] = "1"
    return attributes


def _helpers() -> dict[str, str]:
    # NUMBERVALUE alone would take "1,5" and dates, so see that only a number's characters remain.
    rest = 'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE(SUBSTITUTE("|"&t,"e-",""),"e+",""),"|-","|"),"|+","|")'
    for character in "0123456789.e":
        rest = f'SUBSTITUTE({rest},"{character}","")'
    plain = 'AND(OR(rest="|",AND(rest="|%",RIGHT(t,1)="%")),t<>"",t<>"%")'
    return {
        "sr_text": _lambda(
            ["x"],
            'IF(ISLOGICAL(x),IF(x,"true","false"),'
            'LOWER(TRIM(CLEAN(SUBSTITUTE(x&"",UNICHAR(160)," ")))))',
        ),
        "sr_number": _lambda(
            ["x"],
            f"IF(ISNUMBER(x),x,LET(t,sr_text(x),rest,{rest},"
            f'IF({plain},NUMBERVALUE(t,".",","),#VALUE!)))',
        ),
        "sr_key": _lambda(["x"], 'IFERROR(sr_number(x),SUBSTITUTE(sr_text(x)," ",""))'),
        "sr_blank": _lambda(["x"], 'IF(ISNUMBER(x),FALSE,sr_text(x)="")'),
        "sr_height": _lambda(["x"], "IFERROR(ROWS(x),1)"),
        "sr_width": _lambda(["x"], "IFERROR(COLUMNS(x),1)"),
        "sr_fits": _lambda(
            ["x", "h", "w"],
            "AND(OR(sr_height(x)=1,sr_height(x)=h),OR(sr_width(x)=1,sr_width(x)=w))",
        ),
        "sr_item": _lambda(
            ["x", "i", "j"],
            "IF(sr_height(x)*sr_width(x)=1,x,INDEX(x,MIN(i,ROWS(x)),MIN(j,COLUMNS(x))))",
        ),
    }


def _for_single_cells(function: CellFunction) -> str:
    # A suffix keeps symbols such as c and R from being read as cell addresses.
    symbols = [each.name for each in function.arguments] + [each.symbol for each in function.steps]
    if len({symbol.lower() for symbol in symbols}) < len(symbols):
        raise ValueError(f"Two symbols of {function.name} differ only in case")
    local = {symbol: f"{symbol}_" for symbol in symbols}
    *earlier, last = [
        (local[step.symbol], substitute(_choosing_values(step.formula), local))
        for step in function.steps
    ]
    body = _let(earlier, last[1])
    singles = [each for each in function.arguments if not each.rule.takes_range]
    for argument in reversed(singles):
        body = f"IF(ISERROR({local[argument.name]}),{local[argument.name]},{body})"
    read = [(local[each.name], _reader(each)) for each in singles]
    cells = [
        local[each.name] if each.rule.takes_range else f"{each.name}_cell"
        for each in function.arguments
    ]
    return _lambda(cells, _let(read, body))


def _choosing_values(formula: str) -> str:
    """CHOOSE among names gives a reference, which ironcalc refuses as an element of an array."""
    return CHOICE.sub(lambda found: found[0].replace(",", ",1*"), formula)


def _reader(argument: Argument) -> str:
    cell, rule = f"{argument.name}_cell", argument.rule
    if isinstance(rule, Choice):
        cases = ",".join(f"{literal(key)},{int(code)}" for key, code in rule.codes.items())
        read = f"LET(key,sr_key({cell}),SWITCH(key,{cases},{rule.otherwise('key')}))"
    elif isinstance(rule, Number):
        read = f"LET(x,sr_number({cell}),IF({rule.test},x,#NUM!))"
    else:
        raise TypeError(f"The rule of {argument.name} has no spreadsheet form")
    default = '""' if argument.default is None else literal(argument.default_value)
    blank = default if argument.optional else "#VALUE!"
    return f"IF(ISERROR({cell}),{cell},IF(sr_blank({cell}),{blank},{read}))"


def _for_ranges(function: CellFunction) -> str:
    arguments = function.arguments
    # Excel shows these names while the formula is typed.
    shown = {each.name: _parameter_name(each.name) for each in arguments}
    given = [
        (f"{each.name}_in", f'IF(ISOMITTED({shown[each.name]}),"",{shown[each.name]})')
        for each in arguments
    ]
    spread = [f"{each.name}_in" for each in arguments if not each.rule.takes_range]
    body = once = f"sr_{function.name}({','.join(name for name, _ in given)})"
    if spread:
        given += [
            ("rows_", f"MAX({','.join(f'sr_height({name})' for name in spread)})"),
            ("columns_", f"MAX({','.join(f'sr_width({name})' for name in spread)})"),
        ]
        each_cell = substitute(once, {name: f"sr_item({name},i_,j_)" for name in spread})
        fits = ",".join(f"sr_fits({name},rows_,columns_)" for name in spread)
        many = f"IF(AND({fits}),MAKEARRAY(rows_,columns_,LAMBDA(i_,j_,{each_cell})),#VALUE!)"
        body = f"IF(rows_*columns_=1,{once},{'#VALUE!' if function.spills else many})"
    optional = [shown[each.name] for each in arguments if each.optional]
    return _lambda(list(shown.values()), _let(given, body), optional)


def _parameter_name(name: str) -> str:
    """A parameter can be named neither like a cell nor, in ironcalc, like a function of ours."""
    is_taken = name.upper() in ("R", "C", "RC", *FUNCTIONS) or name[-1].isdigit()
    return f"{name}_" if is_taken else name


def _let(pairs: Sequence[tuple[str, str]], result: str) -> str:
    bindings = "".join(f"{name},{formula}," for name, formula in pairs)
    return f"LET({bindings}{result})" if pairs else result


def _lambda(parameters: Sequence[str], body: str, optional: Sequence[str] = ()) -> str:
    """Any name in the body that is not a constant is a parameter, or one that LET gives."""
    local = {
        name: f"_xlpm.{name}"
        for name in names_in(body)
        if name not in CONSTANTS and name not in ("TRUE", "FALSE")
    }
    head = "".join(f"{'_xlop' if name in optional else '_xlpm'}.{name}," for name in parameters)
    return stored(f"LAMBDA({head}{substitute(body, local)})")
