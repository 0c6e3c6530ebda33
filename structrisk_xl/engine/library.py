"""The functions that IronCalc works out, from arguments that are already values."""

import math
import sys
from collections.abc import Sequence

import ironcalc

from structrisk_xl.engine.operands import LEFT_OUT, NA, NUM, VALUE, Failed, Operand
from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from structrisk_xl.xlsx.book import MAX_CELLS
from structrisk_xl.xlsx.syntax import Unevaluable
from structrisk_xl.xlsx.values import ERROR_CODES, ErrorValue, Value

# Arguments are one letter each, and those after a * repeat: n a number, x a number or a logical,
# t text, v any one value, r a range or an array, a the same but worked out as in an array formula.
_COMMON = {
    "*n": """ABS ACOS ACOSH ASIN ASINH ATAN ATAN2 ATANH COMBIN COS COSH COT CSC DEGREES EVEN EXP
        FACT LN LOG LOG10 ODD PI RADIANS SEC SIGN SIN SINH SQRT TAN TANH CEILING CEILING.MATH
        CEILING.PRECISE FLOOR FLOOR.MATH FLOOR.PRECISE ISO.CEILING INT ROUND ROUNDDOWN ROUNDUP TRUNC
        PERMUT UNICHAR FIXED BETA.INV CHISQ.INV GAMMA GAMMALN LOGNORM.INV NORM.INV NORM.S.INV
        NORMINV NORMSINV STANDARDIZE T.INV T.INV.2T FV NPER PMT PV SEQUENCE MUNIT
        DATE DAY DAYS MONTH TIME WEEKDAY YEAR TODAY NOW""",
    "*x": """BETA.DIST BINOM.DIST CHISQ.DIST EXPON.DIST GAMMA.DIST POISSON.DIST T.DIST WEIBULL.DIST
        EDATE EOMONTH ISEVEN ISODD MROUND QUOTIENT SQRTPI""",
    "*v": "ADDRESS NUMBERVALUE",
    "t*n": "CLEAN LEFT LEN LOWER MID PROPER REPT RIGHT UNICODE UPPER",
    "ttn": "EXACT FIND SEARCH",
    "taxxxv": "TEXTAFTER TEXTBEFORE",
    "tttn": "SUBSTITUTE",
    "tnnt": "REPLACE",
    "*r": """AVEDEV DEVSQ GEOMEAN HARMEAN KURT MEDIAN SKEW STDEV STDEV.P STDEV.S STDEVP SUMSQ VAR
        VAR.P VAR.S VARP""",
    "r*n": "PERCENTILE PERCENTILE.INC QUARTILE QUARTILE.INC",
    "n*r": "NPV",
    "*a": """CORREL INTERCEPT MDETERM MODE MODE.SNGL RSQ SLOPE SUMXMY2 CHOOSECOLS CHOOSEROWS FILTER
        FREQUENCY HSTACK MINVERSE MMULT SORT SORTBY VSTACK""",
    "axx": "DROP TAKE TOCOL TOROW UNIQUE",
    "naa": "FORECAST FORECAST.LINEAR",
}
_RARE = {
    "*n": """ACOT ACOTH COTH CSCH SECH PERMUTATIONA BASE BINOM.DIST.RANGE BINOM.INV CHISQ.DIST.RT
        CHISQ.INV.RT CONFIDENCE.NORM CONFIDENCE.T F.DIST.RT F.INV F.INV.RT FISHER FISHERINV
        GAMMALN.PRECISE GAUSS PHI T.DIST.2T T.DIST.RT DB DDB IPMT ISPMT PDURATION PPMT RATE RRI SLN
        SYD BITAND BITLSHIFT BITOR BITRSHIFT BITXOR""",
    "*v": """F.DIST HYPGEOM.DIST NEGBINOM.DIST BESSELI BESSELJ BESSELK BESSELY BIN2DEC BIN2HEX
        BIN2OCT CONVERT DAYS360 DEC2BIN DEC2HEX DEC2OCT DELTA FACTDOUBLE GESTEP HEX2BIN HEX2DEC
        HEX2OCT OCT2BIN OCT2DEC OCT2HEX ROMAN YEARFRAC COMPLEX IMABS IMAGINARY IMARGUMENT
        IMCONJUGATE IMREAL ACCRINT ACCRINTM COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM COUPPCD
        CUMIPMT CUMPRINC DISC DOLLARDE DOLLARFR EFFECT INTRATE NOMINAL PRICE TBILLEQ TBILLPRICE
        TBILLYIELD""",
    "t*n": "ARABIC DECIMAL",
    "*r": "AVERAGEA GCD LCM MAXA MINA MULTINOMIAL SKEW.P STDEVA STDEVPA VARA VARPA",
    "rvr": "DAVERAGE DCOUNT DCOUNTA DGET DMAX DMIN DPRODUCT DSTDEV DSTDEVP DSUM DVAR DVARP",
    "r*n": "IRR MIRR PERCENTILE.EXC PERCENTRANK.EXC PERCENTRANK.INC QUARTILE.EXC TRIMMEAN Z.TEST",
    "*a": """CHISQ.TEST COVARIANCE.P COVARIANCE.S F.TEST PEARSON STEYX SUMX2MY2 SUMX2PY2 T.TEST
        EXPAND GROWTH LINEST LOGEST MODE.MULT TREND WRAPCOLS WRAPROWS""",
    "vvvr": "SERIESSUM",
}


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


ARGUMENTS = {
    name: kinds for kinds, names in (*_COMMON.items(), *_RARE.items()) for name in _names(names)
}
"""A function is listed only if a test compares it with Excel or LibreOffice."""
RARE = _names(" ".join(_RARE.values()))
"""Their less common forms are not all right, so they change a value only where they are proved."""

_GIVE_ARRAYS = _names(
    """CHOOSECOLS CHOOSEROWS DROP EXPAND FILTER FREQUENCY GROWTH HSTACK LINEST LOGEST MINVERSE MMULT
    MODE.MULT MUNIT SEQUENCE SORT SORTBY TAKE TOCOL TOROW TREND UNIQUE VSTACK WRAPCOLS WRAPROWS"""
)
_OF_PAIRS = _names("CORREL FORECAST FORECAST.LINEAR INTERCEPT RSQ SLOPE SUMXMY2")
_OF_DATES = _names("DAY EDATE EOMONTH MONTH WEEKDAY YEAR")
_FIRST_OF_MARCH_1900 = 61
"""Excel counts a 29 February before it, which never was, and IronCalc does not."""
_DEFAULTS: dict[str, dict[int, float]] = {
    "TAKE": {1: 1e7, 2: 1e7},
    "DROP": {1: 0.0, 2: 0.0},
    "SEQUENCE": dict.fromkeys(range(4), 1.0),
}
"""For an argument that is left out between two commas."""
_SIZES = {
    **dict.fromkeys(("FACT", "FACTDOUBLE", "MUNIT"), slice(1)),
    **dict.fromkeys(("COMBIN", "PERMUT", "REPT", "WRAPCOLS", "WRAPROWS"), slice(1, 2)),
    "SEQUENCE": slice(2),
    "EXPAND": slice(1, 3),
}
"""The arguments that say how many steps a function takes."""
_RESULTS, _GIVEN = 0, 1
_AT_ONCE = 5_000


def checked(name: str, arguments: list[Operand], dates_from_1904: bool) -> list[Operand]:
    """The arguments in the form that IronCalc needs, unless it would go wrong or never end."""
    defaults = _DEFAULTS.get(name, {})
    given: list[Operand] = [
        defaults.get(at, each) if each is LEFT_OUT else each for at, each in enumerate(arguments)
    ]
    if name in _OF_PAIRS:
        given[-2:] = ([[cell] for cell in _cells(each)] for each in given[-2:])
        if len(given[-2]) != len(given[-1]):
            raise Failed(NA)
    if name in ("MDETERM", "MINVERSE", "MMULT") and any(None in _cells(each) for each in given):
        raise Failed(VALUE)
    if form := _unsafe_form(name, given, dates_from_1904):
        raise Unevaluable(f"gives {name} {form}, which cannot be followed here")
    return given


def _unsafe_form(name: str, given: list[Operand], dates_from_1904: bool) -> str:
    first = given[0] if given and type(given[0]) is float else 0.0
    if dates_from_1904 and name in (*_OF_DATES, "DATE", "NOW", "TODAY"):
        return "dates that count from 1904"
    if (name in _OF_DATES and 0 <= first < _FIRST_OF_MARCH_1900) or (
        name == "DATE" and first % 1900 < 1
    ):
        return "a blank, or a date in early 1900"
    if name in ("TEXTAFTER", "TEXTBEFORE") and len(given) > 1 and len(_cells(given[1])) > 1:
        return "several separators"
    if name == "FREQUENCY":
        bins = [cell for cell in _cells(given[-1]) if type(cell) is float]
        return "" if bins and bins == sorted(bins) else "bins that do not rise"
    sizes = [abs(each) for each in given[_SIZES.get(name, slice(0))] if type(each) is float]
    too_large = math.prod(sizes) > MAX_CELLS or (name == "FIXED" and abs(first) > 1e15)
    return "so large a number" if too_large else ""


def _cells(argument: Operand) -> list[Value]:
    return [cell for row in argument for cell in row] if type(argument) is list else [argument]


def answers(name: str, calls: Sequence[Sequence[Operand]]) -> list[Operand]:
    """The result of each call. Its arguments are values, lists of rows, or LEFT_OUT."""
    if name in _GIVE_ARRAYS:
        return [_array(_evaluated(name, [call])) for call in calls]
    results = []
    for start in range(0, len(calls), _AT_ONCE):
        some = calls[start : start + _AT_ONCE]
        model = _evaluated(name, some)
        results += [_value(model, row, 1) for row in range(1, len(some) + 1)]
    return results


def _evaluated(name: str, calls: Sequence[Sequence[Operand]]) -> ironcalc.Model:
    model = ironcalc.create("scratch", "en", "UTC")
    model.add_sheet("A")
    placed: dict[int, str] = {}
    free = len(calls) + 1
    for row, call in enumerate(calls, 1):
        places = []
        for column, argument in enumerate(call, 1):
            if type(argument) is not list:
                if argument is not LEFT_OUT:
                    _put(model, row, column, argument)
                places.append("" if argument is LEFT_OUT else f"A!{Area(row, column, row, column)}")
                continue
            if id(argument) not in placed:
                area = Area(free, 1, free + len(argument) - 1, len(argument[0]))
                if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
                    raise Unevaluable(f"gives {name} more cells than can be worked through here")
                for line, values in enumerate(argument, free):
                    for place, value in enumerate(values, 1):
                        _put(model, line, place, value)
                corners = (area._replace(bottom=free, right=1), Area(*area[2:], *area[2:]))
                placed[id(argument)], free = f"A!{corners[0]}:{corners[1]}", area.bottom + 1
            places.append(placed[id(argument)])
        model.update_cell_with_formula(_RESULTS, row, 1, f"={name}({','.join(places)})")
    model.evaluate()
    return model


def _put(model: ironcalc.Model, row: int, column: int, value: Value) -> None:
    if isinstance(value, float):
        model.update_cell_with_number(_GIVEN, row, column, value)
    elif isinstance(value, str):
        model.update_cell_with_text(_GIVEN, row, column, value)
    elif isinstance(value, bool):
        model.update_cell_with_bool(_GIVEN, row, column, value)
    elif value is not None:
        model.set_user_input(_GIVEN, row, column, value.code)


def _array(model: ironcalc.Model) -> Operand:
    _, height, _, width = model.get_sheet_dimensions(_RESULTS)
    rows = [[_value(model, r, c) for c in range(1, width + 1)] for r in range(1, height + 1)]
    return rows if height * width > 1 else rows[0][0]


def _value(model: ironcalc.Model, row: int, column: int) -> Value:
    value = model.get_cell_value(_RESULTS, row, column)
    is_error = type(value) is str and (
        model.get_cell_type(_RESULTS, row, column) == ironcalc.CellType.ErrorValue
    )
    if is_error and value not in ERROR_CODES:
        raise Unevaluable("calls a function in a form that cannot be worked out here")
    if type(value) is float and not sys.float_info.min <= abs(value) < math.inf:
        return 0.0 if abs(value) < 1 else NUM  # Excel has neither the tiniest numbers nor infinity.
    return ErrorValue(str(value)) if is_error else value
