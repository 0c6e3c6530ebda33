"""The lines of working that `explain` and the report share."""

import math
import re
from statistics import NormalDist

import pytest

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.working import worked
from structrisk_xl.models.constants import DERIVED, overridden

CALCULATOR = {
    **{name: getattr(math, name) for name in ("exp", "sin", "cos", "atan", "sinh", "tanh", "sqrt")},
    "ln": math.log,
    "π": math.pi,
    "inverse": NormalDist().inv_cdf,
    "Φ": lambda x: math.erfc(-x / math.sqrt(2)) / 2,
}
KEYS = {"Φ^{−1}": "inverse", "×": "*", "−": "-", "√": "sqrt", "^{": "**(", "}": ")"}
CALLS = [
    pytest.param(function, example.arguments, id=f"{name}-{number}")
    for name, function in FUNCTIONS.items()
    for number, example in enumerate(function.examples)
    if function.closed_form and not str(example.expected).startswith("#")
]


def by_hand(printed):
    for key, meaning in KEYS.items():
        printed = printed.replace(key, meaning)
    return eval(printed, dict(CALCULATOR))


def lines(name, *arguments):
    return [str(line) for line in worked(FUNCTIONS[name], *arguments)]


@pytest.mark.parametrize(("function", "arguments"), CALLS)
def test_the_printed_numbers_give_the_printed_result(function, arguments):
    found = worked(function, *arguments)
    assert found
    for line in found:
        assert not re.search(r"CHOOSE|IF\(|\d{9}", str(line))
        assert not re.search(r"\b[CTGRS] (Eq|Table|Fig|\d)", line.source)
        if len(line.equation) == 3 and isinstance(line.value, float):
            assert by_hand(line.equation[2]) == pytest.approx(line.value, rel=0.01, abs=1e-12)


def test_only_the_branch_that_applies_is_shown():
    assert lines("ACOL_BEAM", 10, "edge", 4)[0] == "A_bay = L · B = 10 × 4 = 40 m²"
    assert lines("ACOL_BEAM", 10, "edge")[0] == "A_bay = L · L · 0.5 = 10 × 10 × 0.5 = 50 m²"
    assert lines("CC_CLASS", 300, 10)[1] == "class = CC2, since density ≤ 0.1 and density > 0.01"


def test_what_is_not_known_shows_the_value_that_was_taken_for_it():
    found = worked(FUNCTIONS["K_RISK"], 4.86)
    assert "shear" in found[1].meaning
    assert str(found[2]) == "χ = 1, since Δβ ≥ 0"
    assert str(found[3]).startswith("cw = c · q · χ / (1 − χ + q · χ) = 0.48 × 1.9 × 1 /")


def test_a_changed_constant_does_not_keep_the_paper_as_its_only_source():
    with overridden({"pf_one_CC2_mean": 2e-5}):
        first = worked(FUNCTIONS["PF_T"], 300, "CC2")[0]
    assert str(first) == "p_1 = 2.0E-05 per year"
    assert DERIVED in first.source
