"""The largest variable action over a reference period, or over a time in use.

All are multiples of the characteristic action. A Gumbel maximum keeps its standard deviation
from one period to another, and its mean moves with the logarithm of the period.
"""

import numpy as np
from numpy.typing import ArrayLike

from structrisk_xl.arrays import Floats, positive
from structrisk_xl.members.kinds import Action
from structrisk_xl.members.variables import ACTION_YEARS, Variables
from structrisk_xl.models import temporary

_SCALE_PER_SD = np.sqrt(6) / np.pi
_MEAN_ABOVE_MEDIAN = np.euler_gamma + np.log(np.log(2))  # in units of the scale


def action_moments(action: Action, years: ArrayLike, variables: Variables) -> tuple[Floats, float]:
    """The mean and standard deviation of the largest action in `years` (T 4.3).

    Our decision: for a short time the mean goes on falling, but the median never goes below 0,
    and the characteristic wind or snow falls no further than `code_factor` allows.
    """
    row = variables[action.name.lower()]
    sd = row.mean * row.cov
    scale = sd * _SCALE_PER_SD
    mean = row.mean + scale * np.log(positive("years", years) / ACTION_YEARS)
    if action != Action.IMPOSED:
        yearly = _yearly_mean(action, variables)
        characteristic = yearly + temporary.SNOW_FREQUENCY() * sd  # as for any Gumbel
        relief = (1 - code_factor(action, years, variables)) * characteristic
        mean = np.maximum(mean, yearly - relief)
    return np.maximum(mean, scale * _MEAN_ABOVE_MEDIAN), sd


def code_factor(action: Action, years: ArrayLike, variables: Variables) -> Floats:
    """`climatic_factor` under a table of variables, in which an action may have no scatter."""
    if variables[action.name.lower()].cov == 0:
        return np.ones_like(positive("years", years))
    return climatic_factor(action, years, yearly_snow_cov(variables))


def climatic_factor(action: Action, years: ArrayLike, snow_cov: float) -> Floats:
    """The code's factor on a characteristic action that acts for `years` in each year.

    It has none for an imposed load. Our decision: snow for up to 3 days takes the 5-year value,
    the shortest that its rule covers.
    """
    years = positive("years", years)
    if action == Action.IMPOSED or (action == Action.SNOW and snow_cov == 0):
        return np.ones_like(years)
    period = period_for(years)
    if action == Action.WIND:
        factor = temporary.wind_pressure_factor(period)
    else:
        factor = temporary.snow_factor(np.maximum(period, temporary.SHORTEST_SNOW_PERIOD), snow_cov)
    return np.where(years < 1, factor, 1.0)


def period_for(years: ArrayLike) -> Floats:
    """The return period of wind and snow that act for `years` in each year."""
    # The allowance keeps 3/365 of a year from being rounded to more than 3 days.
    return temporary.return_period(np.multiply(years, temporary.DAYS_A_YEAR) * (1 - 1e-12))


def yearly_snow_cov(variables: Variables) -> float:
    """The V of EN 1991-1-3 Annex D that the table implies, up to the highest that we take."""
    snow = variables["snow"]
    cov = snow.mean * snow.cov / _yearly_mean(Action.SNOW, variables)
    return min(cov, temporary.HIGHEST_SNOW_COV)


def _yearly_mean(action: Action, variables: Variables) -> float:
    row = variables[action.name.lower()]
    scale = row.mean * row.cov * _SCALE_PER_SD
    return float(max(row.mean - scale * np.log(ACTION_YEARS), scale * _MEAN_ABOVE_MEDIAN))
