"""The functions that IronCalc works out, from arguments that are already values."""

import math
import sys
from collections.abc import Sequence

import ironcalc

from structrisk_xl.refresh.engine.operands import LEFT_OUT, NUM, Operand
from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from structrisk_xl.xlsx.book import MAX_CELLS
from structrisk_xl.xlsx.syntax import Unevaluable
from structrisk_xl.xlsx.values import ERROR_CODES, ErrorValue, Value

# Arguments are one letter each, and those after a * repeat: n a number, t text, v any one value,
# r a range or an array, a the same but worked out as in an array formula.
_GROUPS = {
    "*n": """ABS ACOS ACOSH ACOT ACOTH ASIN ASINH ATAN ATAN2 ATANH COMBIN COS COSH COT COTH CSC CSCH
        DEGREES EVEN EXP FACT LN LOG LOG10 ODD PI RADIANS SEC SECH SIGN SIN SINH SQRT TAN TANH
        CEILING.PRECISE FLOOR.PRECISE ISO.CEILING CEILING CEILING.MATH FLOOR FLOOR.MATH INT
        ROUND ROUNDDOWN ROUNDUP TRUNC PERMUT PERMUTATIONA BASE CHAR UNICHAR FIXED
        BETA.INV BINOM.DIST.RANGE BINOM.INV CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT CONFIDENCE.NORM
        CONFIDENCE.T F.DIST.RT F.INV F.INV.RT FISHER FISHERINV GAMMA GAMMALN
        GAMMALN.PRECISE GAUSS LOGNORM.INV NORM.INV NORM.S.INV NORMINV NORMSINV PHI
        STANDARDIZE T.DIST.2T T.DIST.RT T.INV T.INV.2T DB DDB FV IPMT ISPMT NPER PDURATION PMT PPMT
        PV RATE RRI SLN SYD DATE DAY DAYS MONTH TIME WEEKDAY YEAR TODAY NOW
        BITAND BITLSHIFT BITOR BITRSHIFT BITXOR""",
    "*v": """BETA.DIST BINOM.DIST CHISQ.DIST EXPON.DIST F.DIST GAMMA.DIST HYPGEOM.DIST
        NEGBINOM.DIST POISSON.DIST T.DIST WEIBULL.DIST
        ADDRESS BESSELI BESSELJ BESSELK BESSELY BIN2DEC BIN2HEX BIN2OCT CONVERT DAYS360 DEC2BIN
        DEC2HEX DEC2OCT DELTA EDATE EOMONTH FACTDOUBLE GESTEP
        HEX2BIN HEX2DEC HEX2OCT ISEVEN ISODD MROUND NUMBERVALUE OCT2BIN OCT2DEC OCT2HEX QUOTIENT
        ROMAN SQRTPI YEARFRAC COMPLEX IMABS IMAGINARY IMARGUMENT IMCONJUGATE IMREAL
        ACCRINT ACCRINTM COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM COUPPCD CUMIPMT CUMPRINC DISC
        DOLLARDE DOLLARFR EFFECT INTRATE NOMINAL PRICE TBILLEQ TBILLPRICE TBILLYIELD""",
    "t*n": "ARABIC CLEAN CODE DECIMAL LEFT LEN LOWER MID PROPER REPT RIGHT UNICODE UPPER",
    "tt*v": "EXACT FIND SEARCH TEXTAFTER TEXTBEFORE",
    "tttn": "SUBSTITUTE",
    "tnnt": "REPLACE",
    "*r": """AVEDEV AVERAGEA DEVSQ GCD GEOMEAN HARMEAN KURT LCM MAXA MEDIAN MINA MULTINOMIAL SKEW
        SKEW.P STDEV STDEV.P STDEV.S STDEVA STDEVP STDEVPA SUMSQ VAR VAR.P VAR.S VARA VARP VARPA""",
    "rvr": "DAVERAGE DCOUNT DCOUNTA DGET DMAX DMIN DPRODUCT DSTDEV DSTDEVP DSUM DVAR DVARP",
    "r*n": """IRR MIRR PERCENTILE PERCENTILE.EXC PERCENTILE.INC PERCENTRANK.EXC PERCENTRANK.INC
        QUARTILE QUARTILE.EXC QUARTILE.INC TRIMMEAN Z.TEST""",
    "n*r": "NPV",
    "*a": """CHISQ.TEST CORREL COVARIANCE.P COVARIANCE.S F.TEST INTERCEPT MDETERM MODE MODE.SNGL
        PEARSON RSQ SLOPE STEYX SUMX2MY2 SUMX2PY2 SUMXMY2 T.TEST""",
    "naa": "FORECAST FORECAST.LINEAR",
    "vvvr": "SERIESSUM",
}
_GIVING_ARRAYS = {
    "*n": "MUNIT SEQUENCE",
    "*a": """CHOOSECOLS CHOOSEROWS DROP EXPAND FILTER FREQUENCY GROWTH HSTACK LINEST LOGEST MINVERSE
        MMULT MODE.MULT SORT SORTBY TAKE TOCOL TOROW TREND UNIQUE VSTACK WRAPCOLS WRAPROWS""",
}
ARGUMENTS = {
    name: kinds
    for groups in (_GROUPS, _GIVING_ARRAYS)
    for kinds, names in groups.items()
    for name in names.split()
}
"""A function is listed only if a test compares it with Excel or LibreOffice."""
GIVE_ARRAYS = frozenset(" ".join(_GIVING_ARRAYS.values()).split())

_DATES = (
    "DATE",
    "DAY",
    "DAYS360",
    "EDATE",
    "EOMONTH",
    "MONTH",
    "NOW",
    "TODAY",
    "WEEKDAY",
    "YEAR",
    "YEARFRAC",
)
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
    if dates_from_1904 and name in _DATES:
        raise Unevaluable(f"calls {name} in a workbook whose dates count from 1904")
    given = [
        _DEFAULTS.get(name, {}).get(at, each) if each is LEFT_OUT else each
        for at, each in enumerate(arguments)
    ]
    if name == "FREQUENCY" and len(given) > 1 and type(given[1]) is list:
        bins = [cell for row in given[1] for cell in row if type(cell) is float]
        if bins != sorted(bins):
            raise Unevaluable("gives FREQUENCY bins that are not in rising order")
    sizes = [abs(each) for each in given[_SIZES.get(name, slice(0))] if type(each) is float]
    if math.prod(sizes) > MAX_CELLS:
        raise Unevaluable(f"gives {name} larger numbers than can be worked through here")
    return given


def answers(name: str, calls: Sequence[Sequence[Operand]]) -> list[Operand]:
    """The result of each call. Its arguments are values, lists of rows, or LEFT_OUT."""
    if name in GIVE_ARRAYS:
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
