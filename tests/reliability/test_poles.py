"""Thin failure bands beside a random divisor, against scipy's optimiser on forms with no pole."""

import numpy as np
import pytest
from scipy import optimize, special

from structrisk_xl.reliability import Variable, form, simulate
from tests.support.limit_states import normals

COLUMN = "th*W*fy-tE*(M+(G+Q)*e/(1-(G+Q)/Ncr))"
RESONANCE = "th*R-G-Q-F/SQRT((1-f^2*m/k)^2+4*z^2*f^2*m/k)"
# Name: distribution, CoV, and the range of the members' means. All are invented.
COLUMNS = {
    "th": ("lognormal", 0.05, 1, 1),
    "W": ("normal", 0.03, 0.4, 0.9),
    "fy": ("lognormal", 0.07, 390, 390),
    "tE": ("lognormal", 0.1, 1, 1),
    "M": ("gumbel", 0.3, 5, 50),
    "G": ("normal", 0.08, 300, 500),
    "Q": ("gumbel", 0.3, 80, 200),
    "e": ("lognormal", 0.4, 0.0001, 0.01),
    "Ncr": ("lognormal", 0.15, 1000, 1800),
}
FLOORS = {
    "th": ("lognormal", 0.05, 1, 1),
    "R": ("lognormal", 0.08, 24, 36),
    "G": ("normal", 0.08, 10, 10),
    "Q": ("gumbel", 0.3, 2, 4),
    "F": ("lognormal", 0.2, 0.3, 2),
    "f": ("normal", 0.05, 2, 2),
    "k": ("lognormal", 0.12, 6, 11),
    "m": ("normal", 0.06, 1, 1),
    "z": ("lognormal", 0.3, 0.005, 0.04),
}
ROOFS = {
    "R": ("lognormal", 0.1, 60, 120),
    "G": ("normal", 0.1, 10, 20),
    "S": ("gumbel", 0.3, 4, 10),
    "w": ("lognormal", 0.3, 0.02, 2),
    "E": ("normal", 0.06, 1, 1),
    "I": ("lognormal", 0.12, 1, 1),
    "a": ("normal", 0.05, 0.3, 0.6),
    "b": ("normal", 0.05, 0.1, 0.3),
}


def column(th, W, fy, tE, M, G, Q, e, Ncr):
    return (th * W * fy - tE * M) * (1 - (G + Q) / Ncr) - tE * (G + Q) * e, 1 - (G + Q) / Ncr


def secant(th, W, fy, tE, M, G, Q, e, Ncr):
    cosine = np.cos(np.pi / 2 * np.sqrt(abs(G + Q) / Ncr))
    return (th * W * fy - tE * M) * cosine - tE * (G + Q) * e, cosine


def floor(th, R, G, Q, F, f, k, m, z):
    ratio = f**2 * m / k
    return (th * R - G - Q) * np.sqrt((1 - ratio) ** 2 + 4 * z**2 * ratio) - F, 1 - ratio


def roof(R, G, S, w, E, I, a, b):  # noqa: E741
    return (R - G - S) * (1 - a / (E * I)) - w, 1 - a / (E * I)


def two_way_roof(R, G, S, w, E, I, a, b):  # noqa: E741
    stiffness = (1 - a / (E * I)) * (1 - b / E) - 0.5 * a * b / (E * E * I)
    return (R - G - S) * stiffness - w, stiffness


FAMILIES = {
    "beam-column": (COLUMN, COLUMNS, column),
    "as a utilisation": ("1-tE*(M+(G+Q)*e*Ncr/(Ncr-G-Q))/(th*W*fy)", COLUMNS, column),
    "as a power": ("th*W*fy-tE*(M+(G+Q)*e*(1-(G+Q)/Ncr)^-1)", COLUMNS, column),
    "guarded": (f"IF(G+Q<Ncr,{COLUMN},-1)", COLUMNS, column),
    "at least 1": ("th*W*fy-tE*(M+(G+Q)*e*MAX(1,1/(1-(G+Q)/Ncr)))", COLUMNS, column),
    "secant": ("th*W*fy-tE*(M+(G+Q)*e/COS(PI()/2*SQRT((G+Q)/Ncr)))", COLUMNS, secant),
    "resonance": (RESONANCE, FLOORS, floor),
    "multiplied out": ("th*R-G-Q-F*(1+(f^2*m/k)^2+(4*z^2-2)*f^2*m/k)^-0.5", FLOORS, floor),
    "ponding": ("R-G-S-w/(1-a/(E*I))", ROOFS, roof),
    "two-way ponding": (
        "R-G-S-w/(1-a/(E*I))/(1-b/E)/(1-0.5*a/(E*I-a)*b/(E-b))",
        ROOFS,
        two_way_roof,
    ),
}


def by_optimiser(cleared, table, means):
    """The least distance from two starts: the origin, and the nearest zero of the divisor."""
    kinds, covs = (np.array([row[n] for row in table.values()]) for n in (0, 1))
    sigma, scale = np.sqrt(np.log1p(covs**2)), covs * np.sqrt(6) / np.pi

    def both(u):
        gumbel = 1 - scale * (np.euler_gamma + np.log(-special.log_ndtr(u.clip(-30, 30))))
        lognormal = np.exp(sigma * u.clip(-50, 50) - sigma**2 / 2)
        return cleared(
            *means
            * np.select([kinds == "normal", kinds == "gumbel"], [1 + covs * u, gumbel], lognormal)
        )

    def nearest(which, start):
        zero = {"type": "eq", "fun": lambda u: both(u)[which]}
        return optimize.minimize(
            lambda u: u @ u / 2, start, jac=lambda u: u, constraints=zero, method="SLSQP", tol=1e-10
        )

    origin = np.zeros(len(means))
    with np.errstate(all="ignore"):
        ends = [nearest(0, start) for start in (origin, 0.97 * nearest(1, origin).x)]
    return min(np.linalg.norm(end.x) for end in ends if abs(both(end.x)[0]) < 1e-5)


def compare(name, count):
    text, table, cleared = FAMILIES[name]
    low, high = np.log([row[2:] for row in table.values()]).T
    means = np.exp(np.random.default_rng(20).uniform(low, high, (count, len(table))))
    rows = zip(table.items(), means.T, strict=True)
    ours = form(text, [Variable(key, row[0], mean, cov=row[1]) for (key, row), mean in rows]).beta
    return ours, np.array([by_optimiser(cleared, table, member) for member in means])


@pytest.mark.parametrize("name", FAMILIES)
def test_no_beta_is_too_high_and_nearly_all_are_answered(name):
    ours, peer = compare(name, 20)
    assert not (ours > peer + 1e-3).any()
    assert (abs(ours - peer) < 1e-3).mean() >= 0.95


def member(table, means):
    rows = zip(table.items(), means, strict=True)
    return [Variable(name, row[0], mean, cov=row[1]) for (name, row), mean in rows]


THIN = member(COLUMNS, (1, 0.643, 390, 1, 25, 400, 150, 0.003, 1200))


def test_the_two_reported_members():
    assert form(COLUMN, THIN).beta == pytest.approx(4.0966, abs=1e-4)
    resonant = member(FLOORS, (1, 29, 10, 3, 1.07, 2, 8.4, 1, 0.011))
    assert form(RESONANCE, resonant).beta == pytest.approx(4.0771, abs=1e-4)
    assert not simulate(RESONANCE, resonant, cov=0.2).warning


def test_simulation_says_that_buckled_members_count_as_safe():
    result = simulate(COLUMN, THIN)
    assert result.pf == pytest.approx(4.91e-6, abs=4 * result.standard_error)
    assert "divisor 1 - (G + Q)/Ncr changes sign" in result.warning
    assert result.pf + result.doubtful_pf == pytest.approx(2.5e-5, rel=0.1)
    guarded = simulate(FAMILIES["guarded"][0], THIN)
    assert (guarded.pf, guarded.warning) == (pytest.approx(2.5e-5, rel=0.15), "")


@pytest.mark.parametrize("text", ["3 - b - IF(a > -1, 1/(2 + a), 1)", "3 - b - 0.1/ABS(2 + a)"])
def test_a_divisor_that_does_no_harm_gives_no_warning(text):
    assert not simulate(text, normals("ab"), cov=0.2).warning


def test_a_formula_that_fails_only_beyond_its_pole_gives_no_far_beta():
    assert not form("6 - b + 0.0001/(3 + a + 0*c)", normals("abcdefg")).beta > 3.001
