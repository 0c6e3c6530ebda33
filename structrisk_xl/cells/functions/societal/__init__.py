"""Societal risk"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.cells.function import CellFunction, Example, Step
from structrisk_xl.cells.functions.societal.power_sum import power_sum_steps
from structrisk_xl.cells.number_ranges import NUMBER_LINE, NUMBER_TABLE, filled, two_columns
from structrisk_xl.cells.rules import SHARE, Argument, Choice, Number, above_zero, at_least, between
from structrisk_xl.errors import InputError
from structrisk_xl.models import alarp, fn_curves
from structrisk_xl.models.alarp import LOWER_LINE, MAX_DEATHS, MAX_INTERCEPT, MAX_SLOPE, REGIONS

DEATHS = between(1, MAX_DEATHS, "deaths")
SLOPE = Number(
    f"above 0 and at most {MAX_SLOPE:g} (it is positive for a line that falls)",
    lambda x: (x > 0) & (x <= MAX_SLOPE),
    f"AND(x>0,x<={MAX_SLOPE:g})",
)

N = Argument("N", "Deaths in one event", DEATHS, "persons")
N_MAX = Argument("Nmax", "The most deaths tolerated in one event", DEATHS, "persons")
USUAL_N_MAX = replace(
    N_MAX, help=f"{N_MAX.help}. Default: 1000", optional=True, default=alarp.HONG_KONG_NMAX
)
A = Argument(
    "a",
    "log10 of the upper line's F per year at N = 1. Default: -3, as in Hong Kong",
    Number(
        alarp.INTERCEPTS,
        alarp.is_intercept,
        f"AND(ABS(x)<={MAX_INTERCEPT:g},OR(x<=0,x>{alarp.LIKE_A_FREQUENCY}))",
    ),
    optional=True,
    default=alarp.HONG_KONG_A,
)
B = Argument(
    "b",
    "How steeply the lines fall on log-log axes. Default: 1, as in Hong Kong",
    SLOPE,
    optional=True,
    default=alarp.HONG_KONG_B,
)
THETA = Argument(
    "theta",
    "Scale on both lines, from FN_THETA. Default: 1, for a single asset",
    above_zero(),
    optional=True,
    default=1.0,
)
POPULATION = Argument("population", "People exposed", above_zero(), "persons")
RATE = Argument(
    "rate",
    "Tolerable deaths per person and year. Default: 1E-6",
    SHARE,
    "per year",
    optional=True,
    default=alarp.TOLERABLE_RATE,
)
LINES = (THETA, USUAL_N_MAX, A, B)
PARETO = (
    Argument("Nref", "Deaths at the curve's reference point", DEATHS, "persons"),
    Argument("Tref", "Return period of Nref or more deaths", above_zero("years"), "years"),
    Argument("Ntop", "The most deaths that one event can cause; above Nref", DEATHS, "persons"),
    Argument("exponent", "The Pareto exponent. Default: 1", SLOPE, optional=True, default=1.0),
)

_LINE_PLL = (
    *power_sum_steps("Nmax", "b"),
    Step(
        "PLL_line",
        "Potential loss of life on the upper line",
        "10^a*power_sum",
        "S Eq. 3",
        lambda v: alarp.line_pll(v.Nmax, v.a, v.b),
        "deaths per year",
    ),
)
_UPPER = Step(
    "F_upper",
    "The upper line at N; 0 beyond Nmax",
    "IF(N>Nmax,0,theta*10^a/N^b)",
    "S Eq. 5",
    lambda v: alarp.upper_line(v.N, v.theta, v.Nmax, v.a, v.b),
    "per year",
)
_PARETO_SCALE = Step(
    "scale",
    "Scale that puts the curve through its reference point",
    "IF(Ntop>Nref,1/(Tref*(1/Nref^exponent-1/Ntop^exponent)),#NUM!)",
    "S Eq. 8",
    lambda v: fn_curves.pareto_scale(v.Nref, v.Tref, v.Ntop, v.exponent)[0],
    "per year",
)

FN_PLL = CellFunction(
    "FN_PLL",
    "Potential loss of life on the upper ALARP line, in deaths a year: the sum of F(N) for N = 1 "
    "to Nmax",
    (N_MAX, A, B),
    alarp.line_pll,
    _LINE_PLL,
    (
        Example((1000,), 0.0076, "S 2.1, which is 1.5 % above its own Eq. 3", 0.00012),
        Example((3, -2, 2), (1 + 1 / 4 + 1 / 9) / 100, "S Eq. 3"),
        Example((1e9, 0), 21.300481502347944, "ln N + Euler's constant + 1/(2N)"),
        Example((0,), "#NUM!"),
        Example((1000, -3, -1), "#NUM!"),
        Example((1000, 0.001), "#NUM!"),
    ),
)

FN_THETA = CellFunction(
    "FN_THETA",
    "The scale on both ALARP lines that makes the upper one's potential loss of life equal to "
    "population times rate",
    (POPULATION, N_MAX, RATE, A, B),
    alarp.population_scale,
    (*_LINE_PLL, Step("theta", "Scale on both lines", "population*rate/PLL_line", "S Eq. 4")),
    (
        Example((4205584, 21028), 395, "S 3.2, which is 1.1 % below its own Eq. 4", 5),
        Example((3000, 2), 2, "S Eq. 4"),
        Example((0, 1000), "#NUM!"),
    ),
)

FN_LIMIT = CellFunction(
    "FN_LIMIT",
    "The upper ALARP line: the highest tolerable frequency per year of N or more deaths. The "
    "lower line is a hundredth of it",
    (N, *LINES),
    alarp.upper_line,
    (_UPPER,),
    (Example((10, 400), 0.04, "S Eq. 5"), Example((1001,), 0, "S 2.1"), Example((0.5,), "#NUM!")),
)


def _verdict(n: Any, frequency: Any, *lines: Any) -> Any:
    return np.array(REGIONS, dtype=object)[alarp.region(frequency, alarp.upper_line(n, *lines))]


def _beyond_n_max(v: Any) -> list[str]:
    if v.Nmax >= v.N or v.F == 0:
        return []
    only = alarp.region(v.F, alarp.upper_line(v.N, v.theta, v.N, v.a, v.b)) < len(REGIONS) - 1
    cause = "That is the only cause: F" if only else "F also"
    side = "below" if only else "above"
    return [f"N is beyond Nmax, where any F above 0 is unacceptable. {cause} lies {side} the line."]


FN_VERDICT = CellFunction(
    "FN_VERDICT",
    'Where one point of an F-N curve lies: "unacceptable", "ALARP" or "acceptable". Any F above 0 '
    "beyond Nmax is unacceptable. FN_ASSESS judges a whole curve",
    (N, Argument("F", "Frequency per year of N or more deaths", at_least(0), "per year"), *LINES),
    _verdict,
    (
        _UPPER,
        Step(
            "region",
            "The region; a point on a line, to within rounding, takes the better one",
            f'IF(F>F_upper*{alarp.ON_THE_LINE!r},"{REGIONS[2]}",'
            f'IF(F>{LOWER_LINE}*F_upper*{alarp.ON_THE_LINE!r},"{REGIONS[1]}","{REGIONS[0]}"))',
            "S Eq. 5, 6",
        ),
    ),
    (
        Example((10, 2e-4), "unacceptable", "S Eq. 1"),
        Example((10, 1e-4), "ALARP", "S Eq. 1: on the line"),
        Example((10, 5e-7), "acceptable", "S Eq. 2"),
        Example((2000, 1e-12), "unacceptable", "S 2.1: beyond Nmax"),
        Example((10, -1), "#NUM!"),
    ),
    caution=_beyond_n_max,
)

FN_PARETO = CellFunction(
    "FN_PARETO",
    "Frequency per year of N or more deaths on a truncated Pareto curve",
    (N, *PARETO),
    fn_curves.pareto_frequency,
    (
        _PARETO_SCALE,
        Step(
            "F_pareto",
            "Frequency of N or more deaths",
            "scale*MAX(0,1/N^exponent-1/Ntop^exponent)",
            "S Eq. 8",
            unit="per year",
        ),
    ),
    (
        Example((2700, 2700, 2475, 210000), 1 / 2475, "S 3.1"),
        Example((3e5, 2700, 2475, 210000), 0, "S 3.1"),
        Example((1, 2700, 2475, 2700), "#NUM!"),
    ),
)

FN_PARETO_PLL = CellFunction(
    "FN_PARETO_PLL",
    "Potential loss of life on a truncated Pareto curve, in deaths a year",
    PARETO,
    fn_curves.pareto_pll,
    (
        _PARETO_SCALE,
        *power_sum_steps("Ntop", "exponent"),
        Step(
            "PLL_curve",
            "Potential loss of life",
            "scale*(power_sum-INT(Ntop)/Ntop^exponent)",
            "S Eq. 3, 8",
            unit="deaths per year",
        ),
    ),
    (Example((2700, 2475, 210000), 13, "S 3.1", 0.5), Example((2700, 0, 210000), "#NUM!")),
)

MICROMORTS = CellFunction(
    "MICROMORTS",
    "Deaths a year per million people",
    (Argument("PLL", "Potential loss of life", at_least(0), "deaths per year"), POPULATION),
    fn_curves.micromorts,
    (
        Step(
            "mortality",
            "Deaths a year per million people",
            f"PLL/population/{alarp.MICROMORT:.0E}",
            "S 3.1",
            unit="micromorts",
        ),
    ),
    (Example((13, 4205584), 3, "S 3.1", 0.5), Example((13, 0), "#NUM!")),
)


def _steps(n: Floats, rate: Floats) -> list[list[float]]:
    curve = fn_curves.Scenarios(*filled({"N": n, "rate": rate}))
    corners = curve.n if curve.n.size else np.ones(1)
    return [*map(list, zip(corners, curve.frequency(corners), strict=True))]


FN_CURVE = CellFunction(
    "FN_CURVE",
    "The F-N curve of a list of scenarios, as two columns: each distinct N in rising order, and "
    "the frequency per year of that many deaths or more",
    (
        Argument("N", "Each scenario's deaths, in any order", NUMBER_LINE, "persons"),
        Argument("rate", "Each scenario's own rate per year", NUMBER_LINE, "per year"),
    ),
    _steps,
    examples=(
        Example(([[10], [2]], [[1e-4], [1e-3]]), 2, "the smallest N"),
        Example(([[10], [2]], [[1e-4], [-1]]), "#NUM!"),
    ),
    spills=True,
)


def _pareto(table: Floats) -> fn_curves.Curve:
    shape = table.ravel().tolist()
    if len(shape) == len(PARETO) and np.isnan(shape[-1]):
        shape.pop()
    if len(shape) not in (3, 4) or np.isnan(shape).any():
        raise InputError("A Pareto curve is Nref, Tref, Ntop and perhaps an exponent", "#VALUE!")
    return fn_curves.Pareto(*shape)


_READERS: dict[str, Callable[[Floats], fn_curves.Curve]] = {
    "scenarios": lambda table: fn_curves.Scenarios(*two_columns("curve", table, "N", "rate")),
    "return periods": lambda table: fn_curves.ReturnPeriods(
        *two_columns("curve", table, "N", "return period")
    ),
    "Pareto": _pareto,
}
FORMS = tuple(_READERS)


def _assess(table: Floats, form: int, *lines: float) -> list[list[Any]]:
    curve = _READERS[FORMS[form]](table)
    result = fn_curves.judge(curve, alarp.Criterion(*lines))
    return [
        [result.verdict, result.cause, None],
        ["PLL, deaths a year", curve.pll, None],
        ["Highest ratio to the upper line", result.factor, None],
        ["At N", result.governing_n, None],
        ["Region", "From N", "To N"],
        *([each.region, each.start, each.end] for each in result.stretches),
    ]


FN_ASSESS = CellFunction(
    "FN_ASSESS",
    "Judges a whole F-N curve, as a table: the verdict and its cause, the PLL, the factor by which "
    "F must fall to reach ALARP, and the ranges of N in each region",
    (
        Argument(
            "curve",
            "Two columns: N, and each scenario's rate per year or the return period in years of N "
            "or more deaths. For Pareto: Nref, Tref, Ntop and perhaps the exponent",
            NUMBER_TABLE,
        ),
        Argument(
            "form",
            'What the curve holds: "scenarios", "return periods" or "Pareto"',
            Choice(
                {code: (form, form.removesuffix("s")) for code, form in enumerate(FORMS)},
                '"scenarios", "return periods" or "Pareto"',
            ),
        ),
        *LINES,
    ),
    _assess,
    examples=(
        Example(([[2700, 2475, 210000]], "Pareto", 395, 21028), "unacceptable", "S 3.2"),
        Example(([[10, 1e-5], [2, 1e-4]], "scenarios"), "ALARP", "S Eq. 1, 2"),
        Example(([[10, 500], [100, 50]], "return periods"), "#NUM!"),
    ),
    spills=True,
)

FUNCTIONS = (
    *(FN_PLL, FN_THETA, FN_LIMIT, FN_VERDICT),
    *(FN_PARETO, FN_PARETO_PLL, FN_CURVE, FN_ASSESS, MICROMORTS),
)
