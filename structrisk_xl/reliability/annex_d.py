"""A strength from a few test results, by EN 1990 Annex D, with its factors as others print them."""

import numpy as np
from scipy import special

CHARACTERISTIC_SHARE, DESIGN_SHARE = 0.95, 0.999
LEAST_UNKNOWN_COV = 0.1
FEWEST_WITH_UNKNOWN_COV = 3


def fractile_factor(count: float, share: float, *, cov_is_known: bool) -> float:
    """k = t·√(1 + 1/n): how many SDs below the mean of `count` tests a `share` of others exceed.

    >>> [round(fractile_factor(n, 0.95, cov_is_known=False), 2) for n in (3, 5, 10)]
    [3.37, 2.34, 1.92]
    """
    t = special.ndtri(share) if cov_is_known else special.stdtrit(count - 1, share)
    return float(t * np.sqrt(1 + 1 / count))
