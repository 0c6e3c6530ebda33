"""Variables given by a characteristic value, or cut off at bounds."""

import numpy as np
import pytest
from scipy import stats

from structrisk_xl.errors import InputError
from structrisk_xl.reliability import Variable, form, simulate
from tests.support.limit_states import SPREAD_OUT, in_scipy


@pytest.mark.parametrize("distribution", SPREAD_OUT)
@pytest.mark.parametrize("fractile", [0.001, 0.05, 0.5, 0.98])
@pytest.mark.parametrize("spread", [{"sd": 15}, {"cov": 0.15}])
def test_a_characteristic_value_gives_back_its_mean(distribution, fractile, spread):
    value = in_scipy(distribution, 100, 15).ppf(fractile)
    found = Variable("R", distribution, characteristic=[value] * 2, fractile=fractile, **spread)
    assert (*found.mean, *np.broadcast_to(found.sd, 2)) == pytest.approx((100, 100, 15, 15))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"characteristic": 9}, "needs its Fractile"),
        ({"characteristic": 9, "fractile": 5}, "above 0 and below 1"),
        ({"characteristic": 9, "fractile": 0.05, "mean": 10}, "not both"),
        ({"characteristic": 9, "fractile": 0.001}, "can have at that Fractile"),
        ({"mean": 10, "minimum": 9, "maximum": 8}, "below its Max"),
        ({"mean": 10, "minimum": 9000}, "almost no values"),
    ],
)
def test_what_cannot_be_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        form("R - 1", [Variable("R", "normal", cov=0.4, **options)])


@pytest.mark.parametrize("distribution", SPREAD_OUT)
def test_a_truncated_variable_has_the_probabilities_of_its_part(distribution):
    whole, z = in_scipy(distribution, 100, 15), np.linspace(-4, 4, 9)
    cut = Variable("R", distribution, 100, 15, minimum=92, maximum=120)
    x, slope = cut.at(z)
    left = whole.cdf(120) - whole.cdf(92)
    assert (whole.cdf(x) - whole.cdf(92)) / left == pytest.approx(stats.norm.cdf(z), rel=1e-7)
    assert slope == pytest.approx(stats.norm.pdf(z) * left / whole.pdf(x), rel=1e-7)


def test_bounds_may_differ_by_member_and_one_member_fails_alone():
    proved = Variable("R", "normal", 10, 2, minimum=[-np.inf, 7, 99])
    beta = form("R - 8", [proved]).beta
    cut = stats.norm.cdf(-1.5)
    assert beta[:2] == pytest.approx([1, stats.norm.isf((stats.norm.cdf(-1) - cut) / (1 - cut))])
    assert np.isnan(beta[2])


@pytest.mark.parametrize("seed", range(10))
def test_a_proof_load_agrees_with_openturns(seed):
    ot = pytest.importorskip("openturns")
    proof, cap = np.random.default_rng(seed).uniform([60, 75], [85, 110])
    cap = max(cap, proof + 10)
    parts = [
        ot.TruncatedDistribution(
            ot.LogNormalMuSigma(100, 20).getDistribution(), proof, ot.TruncatedDistribution.LOWER
        ),
        ot.TruncatedDistribution(ot.GumbelMuSigma(40, 12).getDistribution(), ot.Interval(20, cap)),
        ot.Normal(10, 3),
    ]
    margin = ot.CompositeRandomVector(
        ot.SymbolicFunction([*"RSG"], ["R - S - G"]), ot.RandomVector(ot.JointDistribution(parts))
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([100, 40, 10])
    solver.setMaximumIterationNumber(1000)
    solver.setMaximumCallsNumber(100_000)
    for kind in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(solver, f"setMaximum{kind}Error")(1e-8)
    peer = ot.FORM(solver, ot.ThresholdEvent(margin, ot.Less(), 0.0))
    peer.run()
    variables = [
        Variable("R", "lognormal", 100, 20, minimum=proof),
        Variable("S", "gumbel", 40, 12, minimum=20, maximum=cap),
        Variable("G", "normal", 10, 3),
    ]
    ours = form("R - S - G", variables).beta
    assert ours == pytest.approx(peer.getResult().getHasoferReliabilityIndex(), abs=1e-5)
    if seed == 0:
        exact = (parts[0] - parts[1] - parts[2]).computeCDF(0)
        sampled = simulate("R - S - G", variables)
        assert sampled.pf == pytest.approx(exact, abs=4 * sampled.standard_error)
