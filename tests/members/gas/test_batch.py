from functools import cache

import numpy as np
import pytest

from structrisk_xl.cells.functions.gas_members.member_table import case_of
from structrisk_xl.members.gas.batch import check_all
from structrisk_xl.members.gas.beam import BEAM_MODES, Beam
from structrisk_xl.members.gas.check import check
from structrisk_xl.members.gas.column import COLUMN_MODES, Column
from structrisk_xl.members.gas.variables import GAS_VARIABLES
from tests.support.gas import random_members

KINDS = {"beam": (Beam, BEAM_MODES), "column": (Column, COLUMN_MODES)}
COUNT = 30


@cache
def checked(kind):
    data = random_members(kind, COUNT, seed=3)
    return data, check_all(case_of(KINDS[kind][0], data, GAS_VARIABLES), KINDS[kind][1])


def passes(kind, data, rows):
    case = case_of(KINDS[kind][0], {name: x[rows] for name, x in data.items()}, GAS_VARIABLES)
    return np.all([check(case, mode).passes for mode in KINDS[kind][1]], axis=0)


@pytest.mark.parametrize("kind", KINDS)
def test_the_steel_passes_in_all_modes_together(kind):
    data, found = checked(kind)
    rows = (found.verdict != "pass") & ~np.isnan(found.sizes[:, 0])
    assert rows.sum() > 5
    sizes = {mode.remedy.field: x for mode, x in zip(KINDS[kind][1], found.sizes.T, strict=True)}
    assert passes(kind, data | sizes, rows).all()
    assert not passes(kind, data, rows).any()


@pytest.mark.parametrize("kind", KINDS)
def test_the_vent_area_passes_and_a_little_less_does_not(kind):
    data, found = checked(kind)
    rows = (found.verdict != "pass") & ~np.isnan(found.vent_area)
    assert rows.sum() > 5
    assert passes(kind, data | {"vent_area": found.vent_area}, rows).all()
    less = np.maximum(0.989 * found.vent_area, data["vent_area"])
    assert not passes(kind, data | {"vent_area": less}, rows).any()
    hopeless = np.isnan(found.vent_area)
    assert not passes(kind, data | {"vent_area": 0.15 * data["volume"]}, ...)[hopeless].any()


def test_a_member_that_the_equations_refuse_costs_the_others_nothing():
    data, found = checked("beam")
    rows = np.flatnonzero(found.verdict == "pass")[[0, 1, 1, 2]]
    data = {name: values[rows] for name, values in data.items()}
    data["permanent"][0] = 1e12
    done = []
    again = check_all(case_of(Beam, data, GAS_VARIABLES), BEAM_MODES, done.append)
    assert "pulse/period" in again.fault[0]
    assert again.pf[1:] == pytest.approx(found.pf[rows[1:]])
    assert sum(done) == 4
