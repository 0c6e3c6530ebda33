"""The working of Σ N^−b, which takes the same few steps however many terms it has."""

from typing import Any

import numpy as np

from structrisk_xl.cells.function import Step
from structrisk_xl.models import alarp
from structrisk_xl.models.alarp import SUMMED_TERMS

_METHOD = "Euler-Maclaurin formula"


def power_sum_steps(last: str, b: str, numbers: str = f"SEQUENCE({SUMMED_TERMS})") -> list[Step]:
    """Steps that end in `power_sum`. `numbers` gives 1, 2, … SUMMED_TERMS in a formula."""

    def end(v: Any) -> Any:
        return max(np.floor(getattr(v, last)), SUMMED_TERMS)

    def total(v: Any, n: float) -> Any:
        return alarp.power_sum(np.asarray(n, float), np.asarray(getattr(v, b), float))

    def corrections(v: Any) -> Any:
        low, high = alarp.end_term(np.array([SUMMED_TERMS, end(v)]), getattr(v, b))
        return high - low

    half = f"(1-{b})*LN(last_N/{SUMMED_TERMS})/2"
    return [
        Step(
            "first_terms",
            f"The first terms of Σ 1/N^{b}, up to N = {SUMMED_TERMS}",
            f"SUMPRODUCT(({numbers}<={last})/{numbers}^{b})",
            "S Eq. 3",
            lambda v: total(v, min(getattr(v, last), SUMMED_TERMS)),
        ),
        Step("last_N", "Where the other terms end", f"MAX(INT({last}),{SUMMED_TERMS})", "", end),
        Step(
            "integral",
            "The other terms as an integral",
            # The hyperbolic sine keeps the digits that a difference of powers loses near b = 1.
            f"IF({b}=1,LN(last_N/{SUMMED_TERMS}),"
            f"{SUMMED_TERMS}^(1-{b})*2*SINH({half})*EXP({half})/(1-{b}))",
            _METHOD,
            lambda v: alarp.tail_integral(end(v), getattr(v, b)),
        ),
        Step(
            "ends",
            "Correction at the integral's ends",
            f"{_end_term('last_N', b)}-{_end_term(str(SUMMED_TERMS), b)}",
            _METHOD,
            corrections,
        ),
        Step(
            "power_sum",
            f"Σ 1/N^{b} from 1 to {last}",
            "first_terms+integral+ends",
            "S Eq. 3",
            lambda v: total(v, getattr(v, last)),
        ),
    ]


def _end_term(n: str, b: str) -> str:
    fifth = f"(1-({b}+3)*({b}+4)/(42*{n}^2))"
    return f"(1/2-{b}/(12*{n})*(1-({b}+1)*({b}+2)/(60*{n}^2)*{fifth}))/{n}^{b}"
