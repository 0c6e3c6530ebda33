"""TEST_VALUE: the characteristic or design value of a strength, from test results."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.cells.function import CellFunction, Example, Step
from structrisk_xl.cells.number_ranges import NUMBER_TABLE
from structrisk_xl.cells.rules import Argument, Choice, Number
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reliability.annex_d import (
    CHARACTERISTIC_SHARE,
    DESIGN_SHARE,
    FEWEST_WITH_UNKNOWN_COV,
    LEAST_UNKNOWN_COV,
    fractile_factor,
)

SOURCE = "EN 1990 Annex D, as transcribed by others"
_LOGNORMAL = 1


def _sample(v: Any) -> Floats:
    results: Floats = v.results[~np.isnan(v.results)]
    return np.log(results) if v.distribution == _LOGNORMAL else results


def _spread(v: Any) -> float:
    cov = LEAST_UNKNOWN_COV if np.isnan(v.cov) else v.cov
    implied = np.sqrt(np.log1p(cov**2)) if v.distribution == _LOGNORMAL else cov * v.m
    return float(max(v.s_tests, implied) if np.isnan(v.cov) else implied)


_IMPLIED = "IF(distribution=1,SQRT(LN(1+{0}^2)),{0}*m)"
STEPS = (
    Step("n", "Number of results", "", "", lambda v: _sample(v).size),
    Step(
        "m", "Their mean; of their logarithms for a lognormal", "", "", lambda v: _sample(v).mean()
    ),
    Step(
        "s_tests",
        "Their standard deviation; of their logarithms for a lognormal",
        "",
        "",
        lambda v: _sample(v).std(ddof=1) if v.n > 1 else 0.0,
    ),
    Step(
        "s",
        f"The standard deviation used: an unknown CoV counts as {LEAST_UNKNOWN_COV:.2f} at least",
        f'IF(cov="",MAX(s_tests,{_IMPLIED.format(LEAST_UNKNOWN_COV)}),{_IMPLIED.format("cov")})',
        SOURCE,
        _spread,
    ),
    Step(
        "p",
        "The share of further results that are to exceed the value",
        f"IF(kind=1,{CHARACTERISTIC_SHARE},{DESIGN_SHARE})",
        SOURCE,
        lambda v: CHARACTERISTIC_SHARE if v.kind == 1 else DESIGN_SHARE,
    ),
    Step(
        "k",
        "Student's quantile, or the normal one for a known CoV, times √(1 + 1/n)",
        'IF(cov="",T.INV(p,n-1),NORMSINV(p))*SQRT(1+1/n)',
        SOURCE,
        lambda v: fractile_factor(v.n, v.p, cov_is_known=not np.isnan(v.cov)),
    ),
    Step("X", "The value, in the results' unit", "IF(distribution=1,EXP(m-k*s),m-k*s)", SOURCE),
)


def _from_results(results: Floats, kind: int, distribution: int, cov: float) -> float:
    v = SimpleNamespace(results=results, kind=kind, distribution=distribution, cov=cov)
    if (lowest := float(np.nanmin(results))) <= 0:
        raise InputError(f"results must all be above 0, not {shown(lowest)}. Clear a test not made")
    if np.isnan(cov) and (count := _sample(v).size) < FEWEST_WITH_UNKNOWN_COV:
        raise InputError(
            f"results has {count}, but an unknown CoV needs {FEWEST_WITH_UNKNOWN_COV} at least. "
            "Add results, or give cov"
        )
    for step in STEPS:
        if step.value:
            setattr(v, step.symbol, step.value(v))
    value = v.m - v.k * v.s
    if distribution != _LOGNORMAL and value <= 0:
        raise InputError(
            f"The value comes to {value:.3g}, as the results are too few or too scattered for a "
            'normal distribution. Add results, or use "lognormal"'
        )
    return float(np.exp(value) if distribution == _LOGNORMAL else value)


_THREE = [[27], [30], [33]]
TEST_VALUE = CellFunction(
    "TEST_VALUE",
    "The characteristic or design value of a strength from test results, by EN 1990 Annex D, with "
    "no conversion factor",
    (
        Argument("results", "The test results. Blanks and a heading are passed over", NUMBER_TABLE),
        Argument(
            "kind",
            '"characteristic" (5 % fractile; the default) or "design" (0.1 %)',
            Choice({1: ("characteristic",), 2: ("design",)}, '"characteristic" or "design"'),
            optional=True,
            default="characteristic",
        ),
        Argument(
            "distribution",
            '"lognormal" (the default) or "normal"',
            Choice({1: ("lognormal", "log-normal"), 2: ("normal",)}, '"lognormal" or "normal"'),
            optional=True,
            default="lognormal",
        ),
        Argument(
            "cov",
            "The coefficient of variation, where it is known from earlier tests. Default: unknown",
            Number(
                "above 0 and below 1 (for 15 %, type 0.15)",
                lambda x: (x > 0) & (x < 1),
                "AND(x>0,x<1)",
            ),
            optional=True,
        ),
    ),
    np.vectorize(_from_results, otypes=[float], excluded={0}),
    STEPS,
    examples=(
        Example((_THREE, "characteristic", "normal"), 30 - 3.37 * 3, "k = 3.37 at n = 3", 0.015),
        Example((_THREE, "design", "normal", 0.1), 30 - 3.56 * 3, "3.09·√(4/3)", 0.03),
        Example(([[27], [30]],), "#NUM!"),
    ),
)
