"""Gas explosions: the response of an oscillator"""

import math
from typing import Any

import numpy as np

from structrisk_xl.cells.function import CellFunction, Example, Step
from structrisk_xl.cells.rules import Argument, Number, above_zero, at_least, between
from structrisk_xl.cells.values import Rows
from structrisk_xl.models import oscillator as o

MAX_STEPS = 10_000
_SHORTEST, _LONGEST = o.PULSE_RANGE
_SOURCE = "G Eq. 3. Our decision: a symmetric pulse"

PULSE = Argument(
    "pulse",
    f"Duration of the triangular pulse in s: {_SHORTEST:g} to {_LONGEST:g} in dwellings",
    above_zero("s"),
    "s",
)
PERIOD = Argument("period", "Natural period of the member, in s", above_zero("s"), "s")
RESISTANCE = Argument(
    "resistance",
    "Yield resistance left after static loads, over the peak load",
    at_least(o.LEAST_RESISTANCE),
)


def _cautions(v: Any) -> list[str]:
    if _SHORTEST <= v.pulse <= _LONGEST:
        return []
    return [f"A pulse in a dwelling is taken to last from {_SHORTEST:g} to {_LONGEST:g} s."]


_RATIO = Step(
    "ratio",
    "Duration of the pulse over the period",
    f"IF(AND(pulse/period>={o.RATIO_RANGE[0]:g},pulse/period<={o.RATIO_RANGE[1]:g}),"
    "pulse/period,#NUM!)",
    _SOURCE,
    lambda v: v.pulse / v.period,
)
_ELASTIC = Step(
    "DLF_elastic",
    "Elastic factor: the highest displacement over the static one",
    "IF(ratio<0.5,4*SIN(PI()*ratio/2)^2/(PI()*ratio),"
    "1+(SQRT(8)*ABS(SIN(PI()*ratio/2))-ATAN(SQRT(8)*ABS(SIN(PI()*ratio/2)))"
    "-ATAN(SIN(PI()*ratio)/(2-COS(PI()*ratio))))/(PI()*ratio))",
    "Closed form for an undamped oscillator",
    lambda v: o.dynamic_load_factor(v.pulse, v.period),
)

GAS_DLF = CellFunction(
    "GAS_DLF",
    "Dynamic load factor for bending: the yield resistance, over the peak load, that keeps the "
    "ductility demand within a limit. For shear use GAS_DLF_SHEAR",
    (
        PULSE,
        PERIOD,
        Argument(
            "ductility",
            "Highest displacement allowed, over that at yield. Default: 1, which is elastic",
            between(1, o.MAX_DUCTILITY),
            optional=True,
            default=1,
        ),
    ),
    o.dynamic_load_factor,
    (
        _RATIO,
        _ELASTIC,
        Step(
            "DLF", "Resistance at which GAS_DUCTILITY reaches the limit, by bisection", "", _SOURCE
        ),
    ),
    (
        Example((0.2, 0.4), 4 / math.pi, "closed form"),
        Example((0.2, 0.2), 1.508, "closed form", 6e-4),
        Example((0.2, 0.2, 3.117), 0.8, "closed form", 1e-4),
        Example((0.2, 0.2, 0.5), "#NUM!"),
    ),
    caution=_cautions,
)

GAS_DLF_SHEAR = CellFunction(
    "GAS_DLF_SHEAR",
    "Dynamic load factor for shear. Shear can fail before a hinge forms, so our decision is the "
    "elastic factor, with no credit for ductility",
    (PULSE, PERIOD),
    o.dynamic_load_factor,
    (_RATIO, _ELASTIC),
    (
        Example((0.1, 0.4), 8 * (2 - math.sqrt(2)) / (2 * math.pi), "closed form"),
        Example((0.4, 0.2), 1, "closed form"),
        Example((0.3, 0.1), 1.1695, "closed form", 1e-5),
        Example((200, 0.1), "#NUM!"),
    ),
    caution=_cautions,
)

GAS_DUCTILITY = CellFunction(
    "GAS_DUCTILITY",
    "Ductility demand: the highest displacement over that at yield. Below 1 the member stays "
    "elastic",
    (PULSE, PERIOD, RESISTANCE),
    o.ductility_demand,
    (_RATIO, _ELASTIC, Step("demand", "From the exact elastic and plastic stages", "", _SOURCE)),
    (Example((0.2, 0.2, 0.8), 3.117, "closed form", 5e-4), Example((0.2, 0.2, 0), "#NUM!")),
    caution=_cautions,
)


def _history(pulse: float, period: float, resistance: float, duration: float, steps: float) -> Rows:
    if math.isnan(duration):
        duration = max(pulse, float(o.time_to_peak(pulse, period, resistance))) + 2 * period
    time = np.linspace(0, duration, int(steps) + 1)
    rows = np.column_stack([time, *o.time_history(time, pulse, period, resistance)]).tolist()
    return [["Time (s)", "Load / peak", "Displacement / static", "Resistance / peak"], *rows]


GAS_HISTORY = CellFunction(
    "GAS_HISTORY",
    "Time history of the oscillator: a table of time, load, displacement and resistance. Forces "
    "are shares of the peak load; displacement is over the static one under that load",
    (
        PULSE,
        PERIOD,
        RESISTANCE,
        Argument(
            "duration",
            "Time to cover, in s. Default: two periods past the pulse and the peak",
            above_zero("s"),
            "s",
            optional=True,
        ),
        Argument(
            "steps",
            "Number of time steps. Default: 200. Each row is exact, however long the step",
            Number(
                f"a whole number from 1 to {MAX_STEPS:,}",
                lambda x: (x >= 1) & (x <= MAX_STEPS) & (x // 1 == x),
                f"AND(x>=1,x<={MAX_STEPS},x=INT(x))",
            ),
            optional=True,
            default=200,
        ),
    ),
    _history,
    examples=(
        Example((0.2, 0.2, 0.8), "Time (s)", "the header"),
        Example((0.2, 0.2, 0.8, 1, 0), "#NUM!"),
    ),
    spills=True,
    caution=_cautions,
)

FUNCTIONS = (GAS_DLF, GAS_DLF_SHEAR, GAS_DUCTILITY, GAS_HISTORY)
