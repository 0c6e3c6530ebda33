"""Frames whose members hold each other up, so that one brings down more than its own bays."""

from itertools import pairwise, product

import numpy as np
import pytest

from tests.support.frames import Analysed, block, columns, floor, split, turned, without


@pytest.fixture(params=[(0, 1), (37, 2)], ids=["square", "turned and meshed"])
def analysed(request):
    angle, parts = request.param
    return lambda members: Analysed(turned(split(members, parts), angle))


@pytest.mark.parametrize("eaves", ["xy", ""])
def test_a_hipped_roof_falls_as_a_whole(analysed, eaves):
    hips = [(f"hip {x} {y}", (x, y, 3), (4 + x / 3, 4, 5)) for x in (0, 12) for y in (0, 8)]
    frame = analysed(block([0, 12], [0, 8], [0, 3], eaves) + hips + floor([4, 8], [4], 5))
    assert frame.areas("hip 0 0", "x 4 4 5", "c 12 8 3") == pytest.approx([12 * 8] * 3)
    assert "hipped roof" in frame.note["hip 0 0"]
    if eaves:
        assert frame.acol["y 0 0 3"] == pytest.approx(8 * 4 / 2)


def test_a_dome_falls_with_a_rib_or_a_part_of_its_crown(analysed):
    ring = [8 * np.array([np.cos(a), np.sin(a)]) for a in np.linspace(0, 2 * np.pi, 9)]
    members = []
    for n, (one, other) in enumerate(pairwise(ring)):
        members += [(f"column {n}", (*one, 0), (*one, 4)), (f"rib {n}", (*one, 4), (*one / 4, 7))]
        members += [(f"crown {n}", (*one / 4, 7), (*other / 4, 7))]
        members += [(f"eaves {n}", (*one, 4), (*other, 4))]
    octagon = 2 * np.sqrt(2) * 8**2
    assert analysed(members).areas("rib 1", "crown 2", "column 3") == pytest.approx([octagon] * 3)


def test_the_rafters_of_a_canopy_fall_one_by_one(analysed):
    ys = [0, 6, 12, 18]
    rafters = [(f"rafter {y}", (0, y, 4), (5, y, 5)) for y in ys]
    frame = analysed(block([0], ys, [0, 4]) + rafters + floor([5], ys, 5))
    assert frame.areas("rafter 6", "y 5 0 5") == [60, 30]


CROSS = [("one", (0, 0, 3), (6, 6, 3)), ("other", (6, 0, 3), (0, 6, 3))]


@pytest.mark.parametrize("secondary", [[], [2, 4]])
@pytest.mark.parametrize("bracing", [CROSS, CROSS[:1]], ids=["cross", "diagonal"])
def test_bracing_in_plan_that_is_not_called_so_shrinks_no_area(analysed, bracing, secondary):
    members = block([0, 6, 12], [0, 6, 12], [0, 3]) + floor(secondary, [0, 6], 3, "y")
    plain, braced = analysed(members), analysed(members + bracing)
    assert all(braced.acol[name] >= area for name, area in plain.acol.items())
    assert braced.areas("x 0 0 3", "x 0 6 3", "c 6 0 3", "one") == [36, 72, 72, 36]
    assert "perhaps bracing" in braced.note["one"]


def test_a_beam_between_two_braced_bays_is_no_diagonal(analysed):
    beside = [("beside", (12, 0, 3), (6, 6, 3))]
    frame = analysed(block([0, 6, 12], [0, 6], [0, 3]) + CROSS[:1] + beside)
    assert frame.areas("y 0 0 3", "y 6 0 3") == [36, 72]


@pytest.mark.parametrize("outer, inner", [(8, 4), (4, 8)], ids=["ties", "struts"])
def test_a_transfer_truss_one_storey_deep(analysed, outer, inner):
    members = without(block([0, 6, 12, 18], [0, 5, 10], [0, 4, 8, 12]), "c 6 0 4", "c 12 0 4")
    webs = [("web", (0, 0, outer), (6, 0, inner)), ("other", (18, 0, outer), (12, 0, inner))]
    frame = analysed(members + webs)
    assert frame.areas("web", "x 6 0 4", "x 6 0 8", "c 6 0 8") == [18 * 5 * 3] * 4
    assert frame.acol["x 6 0 12"] == 30


@pytest.mark.parametrize("stated", [(), ("brace",)])
def test_a_space_frame_falls_with_any_chord_or_web(analysed, stated):
    low, high = [0, 3, 6, 9], [1.5, 4.5, 7.5]
    members = columns([0, 9], [0, 9], 0, 5) + floor(low, low, 5) + floor(high, high, 6.5)
    for x, y, i, j in product(high, high, (-1.5, 1.5), (-1.5, 1.5)):
        members.append((f"web {x} {y} {i} {j}", (x + i, y + j, 5), (x, y, 6.5), *stated))
    assert min(analysed(members).acol.values()) >= 81 - 1e-6


def test_the_trunk_of_a_branching_column_carries_its_branches(analysed):
    members = without(block([0, 6, 12, 18], [0, 5], [0, 4, 8]), "c 6 0 4", "c 12 0 4")
    tree = [("trunk", (9, 0, 0), (9, 0, 2))] + [(f"{x}", (9, 0, 2), (x, 0, 4)) for x in (6, 12)]
    assert analysed(members + tree).acol["trunk"] == 18 * 5 * 2


def test_the_rakers_of_a_grandstand_are_no_braces():
    members = []
    for y in (0, 6, 12):
        members += columns([0], [y], 0, 1) + columns([16], [y], 0, 9) + columns([16], [y], 9, 14)
        members += [(f"raker {y}", (0, y, 1), (16, y, 9)), (f"roof {y}", (16, y, 14), (0, y, 15))]
    assert Analysed(members).areas("raker 6", "roof 6", "c 16 6 9") == [384, 192, 384]


@pytest.mark.parametrize("upstand", [0.4, 0.6, 1.1])
def test_a_column_that_starts_above_the_floor_stands_on_the_one_below(upstand):
    members = block([0, 6], [0, 5], [0, 3, 6, 9])
    raised = [(n, np.add(a, [0, 0, upstand * (n[0] == "c")]), b) for n, a, b in members]
    assert Analysed(raised).acol == Analysed(members).acol
