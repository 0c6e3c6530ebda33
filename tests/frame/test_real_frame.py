"""Real exports, against areas worked out from their coordinates by plain arithmetic."""

import pytest

from structrisk_xl.errors import InputError
from structrisk_xl.frame import analyse_frame
from structrisk_xl.reading import read_schedule


@pytest.fixture(scope="module")
def frame(shared):
    path = shared / "exports" / "etabs-frame-geometry.csv"
    return analyse_frame(read_schedule(path, columns={"Member": "Label"}))


NORTH_EAST = (10.547 - 7.637) * (13.488 - 8.908)
NORTH_WEST = (4.337 - 0.187) * (13.488 - 8.308)
NORTH_MIDDLE = (7.637 - 4.337) * (13.488 - 8.908)
SOUTH_WEST = (4.337 - 0.187) * (8.308 - 4.658)
STAIR = (6.437 - 4.337) * (8.908 - 4.658)
SOUTH_EAST = (10.547 - 6.437) * (8.908 - 4.658)
WORKED = {
    # The corner column takes B10, B23 on that and B25 on B23, on all six levels.
    "C4@Ground": 6 * NORTH_EAST,
    # The inner column takes B15 with B2 and the cantilever B29, B17 with B7 and B19, and B21.
    "C5@2": 4 * (NORTH_WEST + SOUTH_WEST + NORTH_MIDDLE + STAIR),
    # A third-order beam has a small bay on each side, with people on and under them.
    "B25@3": 2 * (10.547 - 7.637) * (10.208 - 8.908),
    # A roof beam that carries B20, and so B19, B18, B23 and B25.
    "B22@5": NORTH_EAST + NORTH_MIDDLE + SOUTH_EAST,
    # A cantilever with the edge beams B8 and B24 on its tip.
    "B29@1": 2 * (SOUTH_WEST + STAIR),
}


@pytest.mark.parametrize("member", WORKED)
def test_worked_members(frame, member):
    assert frame.acol[frame.find(member)] == pytest.approx(WORKED[member])


def test_a_name_that_several_members_share_needs_its_level(frame):
    with pytest.raises(InputError, match=r'6 members are called "C5".*"C5@Ground".*"row 6"'):
        frame.find("C5")
    assert frame.find("row 6") == frame.find("c5 @ ground") == 4


@pytest.fixture(scope="module")
def tower(shared):
    return analyse_frame(read_schedule(shared / "exports" / "etabs-tower.e2k"))


# Bays of 8 × 10 m in thirds, 0.15 m of overhang, and two openings of 8 × 3 m in each inner bay.
# The fifth storey of twelve carries eight floors.
TOWER = {
    "C1 (STORY5)": 8.15 * 10.15 * 8,
    "C3 (STORY5)": 8.15 * 20 * 8,
    "B7 (STORY5)": 8.15 * 20 * 2,
    "B30 (STORY5)": 2 * 8 / 3 * 10 * 2,
    # A cross wall of 8 m fails whole, with the beams at both its ends.
    "W2 (STORY5)": (24.3 * 20 - 4 * 8 * 3) * 8,
    # Of a side wall of 10 m, 9 m fail: they reach the beam at one end only.
    "W13 (STORY5)": (8.15 * 20 + 8 / 3 * 4) * 8,
    "F1 (STORY5) x1.3 y4.9": (8 / 3 + 0.15) * 10.15 * 2,
}


@pytest.mark.parametrize("member", TOWER)
def test_worked_members_of_the_tower(tower, member):
    assert tower.acol[tower.find(member)] == pytest.approx(TOWER[member], rel=1e-4)


def test_all_of_the_tower_is_placed_and_seen(tower):
    checks = tower.model.checks
    assert (tower.error == "").all()
    assert (checks.slab.sum(), checks.slab_seen.sum()) == pytest.approx((12_939, 12_939), abs=1)
    assert not tower.model.below_tributary.any()
