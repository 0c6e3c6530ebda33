"""FORM for a schedule of concrete beams, and Monte Carlo for one, against OpenTURNS.

The beam has nine variables, whose means vary by ±15 % from member to member. BETA_FORM is called
as a sheet calls it, with lists of cells, and its time includes the hunt for a nearer design point.
OpenTURNS takes the first 40 members one by one, with its Abdo-Rackwitz solver: through its FORM
class, and as a bare optimiser on a formula transformed by hand, its fastest set-up. It is timed at
its default tolerance and compared at 1E-9. Times are the least processor time of several runs, on
one thread. Memory is the peak of a process that builds the table of cells and makes the call.
"""

import math
import re
import subprocess
import sys

import numpy as np
import openturns as ot

from benchmarks.harness import Result, seconds
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.reliability import Variable, simulate

MEMBERS, PEER_MEMBERS, SAMPLES = 10_000, 40, 1_000_000
LIMIT_STATE = "mR*As*fy*(d - 0.5*As*fy/(0.85*fc*b))/1000000 - mE*(G + Q)"
# Name, distribution, mean, CoV. The beam is invented.
BEAM = [
    ("mR", "lognormal", 1.1, 0.1),
    ("As", "normal", 1600.0, 0.02),
    ("fy", "lognormal", 560.0, 0.054),
    ("d", "normal", 550.0, 0.02),
    ("fc", "lognormal", 38.0, 0.15),
    ("b", "normal", 300.0, 0.02),
    ("mE", "lognormal", 1.0, 0.1),
    ("G", "normal", 130.0, 0.1),
    ("Q", "gumbel", 80.0, 0.3),
]
NAMES = [name for name, *_ in BEAM]
TABLE = [["Name", "Distribution", "Mean", "CoV"], *map(list, BEAM)]

# In a process of its own, so that the peak is this call's, with its table of cells and Python.
_MILLION = f"""
import numpy as np, sys
from structrisk_xl.cells.catalogue import FUNCTIONS
table, random = {TABLE!r}, np.random.default_rng(0)
members = [{NAMES!r}]
for _ in range(100):
    members += (random.uniform(0.85, 1.15, (10_000, 9)) * [row[2] for row in table[1:]]).tolist()
betas = FUNCTIONS["BETA_FORM"].call({LIMIT_STATE!r}, table, members)
assert len(betas) == 1_000_000 and all(type(row[0]) is float for row in betas)
if sys.platform == "win32":
    import psutil
    print(psutil.Process().memory_info().peak_wset)
elif sys.platform == "darwin":
    import resource
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
else:  # There ru_maxrss would count the parent's peak too.
    print(1024 * int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]))
"""


def _distribution(means: list[float]) -> ot.Distribution:
    build = {
        "normal": ot.Normal,
        "lognormal": lambda mean, sd: ot.LogNormalMuSigma(mean, sd).getDistribution(),
        "gumbel": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
    }
    rows = zip(BEAM, means, strict=True)
    return ot.JointDistribution([build[kind](mean, cov * mean) for (_, kind, _, cov), mean in rows])


def _solver(tolerance: float | None = None) -> ot.AbdoRackwitz:
    solver = ot.AbdoRackwitz()
    if tolerance:
        solver.setMaximumIterationNumber(1000)
        solver.setMaximumCallsNumber(100_000)
        solver.setMaximumAbsoluteError(tolerance)
        solver.setMaximumRelativeError(tolerance)
        solver.setMaximumResidualError(tolerance)
        solver.setMaximumConstraintError(tolerance)
    return solver


def _by_form_class(g: ot.Function, means: list[float], tolerance: float | None = None) -> float:
    margin = ot.CompositeRandomVector(g, ot.RandomVector(_distribution(means)))
    solver = _solver(tolerance)
    solver.setStartingPoint(means)
    analysis = ot.FORM(solver, ot.ThresholdEvent(margin, ot.Less(), 0.0))
    analysis.run()
    return analysis.getResult().getGeneralisedReliabilityIndex()


def _transformed() -> ot.Function:
    """g of the standard normals and the means, as one expression, whose gradient is then exact."""
    values = {}
    for name, kind, _, cov in BEAM:
        sigma, scale = math.sqrt(math.log1p(cov**2)), cov * math.sqrt(6) / math.pi
        factor = {
            "normal": f"1 + {cov}*u_{name}",
            "lognormal": f"exp({sigma}*u_{name} - {sigma**2 / 2})",
            "gumbel": f"1 - {scale}*({np.euler_gamma} + log(-log(0.5 + erf(u_{name}/sqrt(2))/2)))",
        }[kind]
        values[name] = f"(mean_{name}*({factor}))"
    inputs = [f"{prefix}_{name}" for prefix in ("u", "mean") for name in NAMES]
    formula = re.sub(r"[A-Za-z]+", lambda name: values[name[0]], LIMIT_STATE)
    return ot.SymbolicFunction(inputs, [formula])


def _by_bare_optimiser(g: ot.Function, means: list[float]) -> float:
    solver, count = _solver(), len(NAMES)
    member = ot.ParametricFunction(g, list(range(count, 2 * count)), means)
    solver.setProblem(ot.NearestPointProblem(member, 0.0))
    solver.setStartingPoint([0.0] * count)
    solver.run()
    return solver.getResult().getOptimalPoint().norm()


def _form(g: ot.Function) -> list[Result]:
    spread = np.random.default_rng(0).uniform(0.85, 1.15, (MEMBERS, len(BEAM)))
    means = (spread * [mean for _, _, mean, _ in BEAM]).tolist()
    few, members, by_hand = means[:PEER_MEMBERS], [NAMES, *means], _transformed()

    def ours() -> list[list[float]]:
        return FUNCTIONS["BETA_FORM"].call(LIMIT_STATE, TABLE, members)

    betas = np.array(ours(), dtype=float)[:PEER_MEMBERS, 0]
    assert np.allclose(betas, [_by_bare_optimiser(by_hand, each) for each in few], atol=1e-3)
    difference = abs(betas - [_by_form_class(g, each, 1e-9) for each in few]).max()
    each = 1e6 * seconds(ours, 15) / MEMBERS
    by_class = 1e6 * seconds(lambda: [_by_form_class(g, row) for row in few]) / len(few)
    bare = 1e6 * seconds(lambda: [_by_bare_optimiser(by_hand, row) for row in few]) / len(few)
    return [
        Result("BETA_FORM, 10,000 beams / OpenTURNS FORM", each, by_class, "µs a member", 1 / 1000),
        Result(
            "BETA_FORM, 10,000 beams / OpenTURNS bare optimiser", each, bare, "µs a member", 1 / 40
        ),
        Result("BETA_FORM, difference from OpenTURNS / goal", difference, 1e-5, "β", 1),
    ]


def _monte_carlo(g: ot.Function) -> Result:
    variables = [Variable(name, kind, mean, cov=cov) for name, kind, mean, cov in BEAM]
    distribution = _distribution([mean for _, _, mean, _ in BEAM])

    def ours() -> None:
        result = simulate(LIMIT_STATE, variables, cov=1e-9, method="monte carlo", budget=SAMPLES)
        assert result.evaluations == SAMPLES

    def peer() -> None:
        event = ot.ThresholdEvent(
            ot.CompositeRandomVector(g, ot.RandomVector(distribution)), ot.Less(), 0.0
        )
        algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
        algorithm.setBlockSize(10_000)
        algorithm.setMaximumOuterSampling(SAMPLES // 10_000)
        algorithm.setMaximumCoefficientOfVariation(0.0)
        algorithm.run()
        assert algorithm.getResult().getOuterSampling() * 10_000 == SAMPLES

    return Result(
        "Monte Carlo, a million samples / OpenTURNS", seconds(ours), seconds(peer), "s", 0.5
    )


def _memory() -> Result:
    child = subprocess.run([sys.executable, "-"], input=_MILLION, capture_output=True, text=True)
    child.check_returncode()
    peak = int(child.stdout) / 1e6
    return Result("BETA_FORM, a million beams, peak memory / goal", peak, 1000, "MB", 1)


def run() -> list[Result]:
    # Threads would add processor time to the peer's figure.
    ot.TBB.Disable()
    g = ot.SymbolicFunction(NAMES, [LIMIT_STATE])
    return [*_form(g), _monte_carlo(g), _memory()]
