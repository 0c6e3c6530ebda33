"""The closed-form functions as named LAMBDAs, which make a workbook live without Python.

Each has two names. `sr_NCOL` reads single cells by the arguments' rules and follows the steps of
the working; `NCOL` fills in omitted arguments and spreads the call over ranges. An engine may copy
a LAMBDA's whole body for every call, so what ordinary arguments never reach has a name of its own.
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
_FEW_SPELLINGS = 8
_LONG_STEP = 400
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
    names = _helpers()
    for function in FUNCTIONS.values():
        if function.closed_form:
            names[f"{_HELPER}{function.name}"] = _for_single_cells(function, names)
            names[function.name] = _for_ranges(function, names)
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
        "sr_digits": _lambda(["t"], f'LET(rest,{rest},IF({plain},NUMBERVALUE(t,".",","),#VALUE!))'),
        "sr_number": _lambda(["x"], "IF(ISNUMBER(x),x,sr_digits(sr_text(x)))"),
        "sr_key": _lambda(["x"], 'IFERROR(sr_number(x),SUBSTITUTE(sr_text(x)," ",""))'),
        "sr_blank": _lambda(["x"], 'IF(x="",TRUE,sr_text(x)="")'),
        "sr_optional": _lambda(["x", "blank"], "IF(sr_blank(x),blank,sr_number(x))"),
        "sr_height": _lambda(["x"], "IFERROR(ROWS(x),1)"),
        "sr_width": _lambda(["x"], "IFERROR(COLUMNS(x),1)"),
        "sr_fits": _lambda(
            ["x", "h", "w"],
            "AND(OR(sr_height(x)=1,sr_height(x)=h),OR(sr_width(x)=1,sr_width(x)=w))",
        ),
        "sr_item": _lambda(
            ["x", "i", "j"],
            "IF(TYPE(x)=64,INDEX(x,MIN(i,ROWS(x)),MIN(j,COLUMNS(x))),x)",
        ),
    }


def _for_single_cells(function: CellFunction, names: dict[str, str]) -> str:
    # A suffix keeps symbols such as c and R from being read as cell addresses.
    symbols = [each.name for each in function.arguments] + [each.symbol for each in function.steps]
    if len({symbol.lower() for symbol in symbols}) < len(symbols):
        raise ValueError(f"Two symbols of {function.name} differ only in case")
    local = {symbol: f"{symbol}_" for symbol in symbols}
    *earlier, (_, body) = [
        (local[step.symbol], substitute(_choosing_values(step.formula), local))
        for step in function.steps
    ]
    if not any(each.rule.takes_range for each in function.arguments):
        earlier = [(symbol, _set_apart(symbol, text, local, names)) for symbol, text in earlier]
    singles = [each for each in function.arguments if not each.rule.takes_range]
    for argument in reversed(singles):
        body = f"IF({_allowed(argument, local[argument.name])},{body},#NUM!)"
    read = [(local[each.name], _reader(each, names)) for each in singles]
    cells = [
        local[each.name] if each.rule.takes_range else f"{each.name}_cell"
        for each in function.arguments
    ]
    return _lambda(cells, _let([*read, *earlier], body))


def _set_apart(symbol: str, formula: str, local: dict[str, str], names: dict[str, str]) -> str:
    """A long step is a call, since an engine may go over the whole body for each name in a LET."""
    if len(formula) < _LONG_STEP:
        return formula
    read = [name for name in dict.fromkeys(names_in(formula)) if name in local.values()]
    return f"{_named(f'step_{symbol}', _lambda(read, formula), names)}({','.join(read)})"


def _named(wanted: str, formula: str, names: dict[str, str]) -> str:
    """The name of a helper with this formula, which is added unless it is there already."""
    name = f"{_HELPER}{wanted.lower()}"
    while names.setdefault(name, formula) != formula:
        name += "_"
    return name


def _choosing_values(formula: str) -> str:
    """CHOOSE among names gives a reference, which ironcalc refuses as an element of an array."""
    return CHOICE.sub(lambda found: found[0].replace(",", ",1*"), formula)


def _reader(argument: Argument, names: dict[str, str]) -> str:
    """The argument's number or code, whether or not it is in range, or else an error."""
    cell, rule = f"{argument.name}_cell", argument.rule
    default = '""' if argument.default is None else literal(argument.default_value)
    blank = default if argument.optional else "#VALUE!"
    if isinstance(rule, Choice):
        cases = ",".join(f"{literal(each)},{code:d}" for each, code in _usual(argument).items())
        rarer = f"{_any_spelling(argument, names)}({cell},{blank})"
        return f'IF({cell}="",{blank},SWITCH({cell},{cases},{rarer}))'
    if not isinstance(rule, Number):
        raise TypeError(f"The rule of {argument.name} has no spreadsheet form")
    optional = f'IF({cell}="",{blank},sr_optional({cell},{blank}))'
    rarer = optional if argument.optional else f"sr_number({cell})"
    return f"IF(ISNUMBER({cell}),{cell},{rarer})"


def _allowed(argument: Argument, value: str) -> str:
    """Whether a value that has been read is in range. An error in it is passed on."""
    rule = argument.rule
    if not isinstance(rule, Number) or "x" not in names_in(rule.test):
        return f"{value}={value}"
    test = substitute(rule.test, {"x": value})
    return f'IF({value}="",TRUE,{test})' if argument.optional and not argument.default else test


def _usual(argument: Argument) -> dict[str | float, int]:
    """The spellings that a workbook of ours holds, which are known without being tidied."""
    rule = argument.rule
    assert isinstance(rule, Choice)
    words = [each for many in rule.spellings.values() for each in many if isinstance(each, str)]
    usual: list[str | float] = [many[0] for many in rule.spellings.values()]
    if "true" in words:
        usual += [True, False]
    elif len(words) <= _FEW_SPELLINGS:
        usual += words
    return {each: rule.read(argument.name, each) for each in usual}


def _any_spelling(argument: Argument, names: dict[str, str]) -> str:
    """The name of a LAMBDA that reads this choice. Arguments with one rule share it."""
    rule = argument.rule
    assert isinstance(rule, Choice)
    cases = ",".join(f"{literal(key)},{code:d}" for key, code in rule.codes.items())
    read = f"LET(key,sr_key(x),SWITCH(key,{cases},{rule.otherwise('key')}))"
    formula = _lambda(["x", "blank"], f"IF(sr_blank(x),blank,{read})")
    return _named(f"read_{argument.name}", formula, names)


def _for_ranges(function: CellFunction, names: dict[str, str]) -> str:
    # Excel shows these names while the formula is typed.
    shown = [_parameter_name(each.name) for each in function.arguments]
    pairs = list(zip(shown, function.arguments, strict=True))
    given = ",".join(f'IF(ISOMITTED({x}),"",{x})' if each.optional else x for x, each in pairs)
    single = f"{_HELPER}{function.name}"
    body = f"{single}({given})"
    if spread := [x for x, each in pairs if not each.rule.takes_range]:
        many = f"{_spreader(function, names)}({single},{given})"
        # Only a range or an array has the type 64. Errors may add up to it, and lose only time.
        body = f"IF({'+'.join(f'TYPE({x})' for x in spread)}<64,{body},{many})"
    return _lambda(shown, body, [x for x, each in pairs if each.optional])


def _spreader(function: CellFunction, names: dict[str, str]) -> str:
    """The name of a LAMBDA that calls a function for each cell. Like functions share it."""
    kinds = "".join("w" if each.rule.takes_range else "e" for each in function.arguments)
    given = [f"x_{place}" for place in range(len(kinds))]
    spread = [x for x, kind in zip(given, kinds, strict=True) if kind == "e"]
    size = [
        ("h", f"MAX({','.join(f'sr_height({x})' for x in spread)})"),
        ("w", f"MAX({','.join(f'sr_width({x})' for x in spread)})"),
    ]

    def for_cell(place: str) -> str:
        cells = (f"sr_item({x},{place})" if x in spread else x for x in given)
        return f"_xlpm.f({','.join(cells)})"

    fits = ",".join(f"sr_fits({x},h,w)" for x in spread)
    many = f"IF(AND({fits}),MAKEARRAY(h,w,LAMBDA(i,j,{for_cell('i,j')})),#VALUE!)"
    body = f"IF(h*w=1,{for_cell('1,1')},{'#VALUE!' if function.spills else many})"
    name = f"{_HELPER}{'once' if function.spills else 'each'}_{kinds}"
    names[name] = _lambda(["f", *given], _let(size, body))
    return name


def _parameter_name(name: str) -> str:
    """A parameter can be named neither like a cell nor, in ironcalc, like a function of ours."""
    is_taken = name.upper() in ("R", "C", "RC", *FUNCTIONS) or name[-1].isdigit()
    return f"{name}_" if is_taken else name


def _let(pairs: Sequence[tuple[str, str]], result: str) -> str:
    bindings = "".join(f"{name},{formula}," for name, formula in pairs)
    return f"LET({bindings}{result})" if pairs else result


def _lambda(parameters: Sequence[str], body: str, optional: Sequence[str] = ()) -> str:
    """Any name in the body, but for constants and helpers, is a parameter or one that LET gives."""
    local = {
        name: f"_xlpm.{name}"
        for name in names_in(body)
        if not (name in CONSTANTS or name in ("TRUE", "FALSE") or name.startswith(_HELPER))
    }
    head = "".join(f"{'_xlop' if name in optional else '_xlpm'}.{name}," for name in parameters)
    return stored(f"LAMBDA({head}{substitute(body, local)})")
