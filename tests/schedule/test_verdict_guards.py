"""Each test fails under one small change that would let an unsafe member pass."""

import math

import pandas as pd
import pytest
from scipy.stats import norm

from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.reading import read_levels, table_from_frame
from structrisk_xl.reading.variables import read_variables
from structrisk_xl.schedule.assessment import assess_table
from tests.support.frames import block, table_of

# In use for 3 days a year, it gets the 2-year wind while people are present.
STAGE = {
    **{"Acol": 20, "CC": 2, "Hours": 72, "Material": "steel", "Mode": "shear"},
    **{"Utilisation": 0.9, "Variable share": 0.7, "Action": "wind"},
}


def notional(row, variables=BUILT_IN):
    table = table_from_frame(pd.DataFrame([row]))
    results = assess_table(table, variables=variables, method="notional").results
    return {key: values[0] for key, values in results.items()}


def test_the_code_is_checked_with_the_beta_of_the_time_standing():
    found = notional(STAGE)
    assert found["beta_standing"] < found["beta_code"] < found["beta_member"]
    assert found["verdict"] in (
        "fail: meets the risk-based target only",
        "fail: meets neither target",
    )


def test_the_gas_check_takes_the_beta_of_the_time_standing():
    found = notional(STAGE)
    assert found["pf_per"] == pytest.approx(notional(STAGE | {"Hours": None})["pf_per"])
    assert found["pf_per"] > 50 * norm.sf(found["beta_member"])


@pytest.mark.parametrize("method", ["calibrated", "notional"])
def test_no_utilisation_above_the_codes_limit_passes(method):
    rows = pd.DataFrame({"Acol": 20, "CC": 2, "Beta": 7, "Utilisation": [1, 1.001, 1.04]})
    verdicts = assess_table(table_from_frame(rows), method=method).results["verdict"]
    assert verdicts.tolist() == ["pass", *2 * ["fail: Ed/Rd is above the code's limit"]]


def test_the_highest_utilisation_follows_the_users_variables(tmp_path):
    path = tmp_path / "annex.csv"
    path.write_text("Name,Mean\ngamma_steel,1.25\n", encoding="utf-8")
    # A partial factor scales the resistance, and so the highest utilisation, in proportion.
    own = notional(STAGE, read_variables(path))["utilisation_max"]
    assert own == pytest.approx(1.25 * notional(STAGE)["utilisation_max"], rel=1e-6)


@pytest.mark.parametrize(
    ("row", "cc", "m"),
    [
        ({"CC": "CC3", "Hours": "876"}, "CC3", 0.1),
        ({"CC": "CC1", "Hours": "8760"}, "CC2", 0.5),
        ({"m": "0.2"}, "CC2", 0.2),
    ],
)
def test_the_stricter_of_a_row_and_its_level_is_taken(tmp_path, row, cc, m):
    path = tmp_path / "levels.csv"
    path.write_text("Level,Use,Hours\nBase,office,4380\n+3.00 m,office,4380\n", encoding="utf-8")
    table = table_of(block([0, 10], [0, 6], [0, 3, 6]), settings=row)
    results = assess_table(table, levels=read_levels(path)).results
    assert set(results["cc"]) == {cc}
    assert all(math.isclose(share, m) for share in results["m_used"])
