"""Small frames whose areas follow from the counting rule by plain arithmetic."""

import numpy as np
import pytest

from structrisk_xl.errors import InputError
from structrisk_xl.frame import analyse_frame
from structrisk_xl.reading import table_from_rows
from tests.support.frames import (
    HEADER,
    Analysed,
    block,
    columns,
    floor,
    merged,
    rows_of,
    split,
    table_of,
    turned,
    without,
)


@pytest.fixture(params=[(0, 1), (37, 2)], ids=["square", "turned and meshed"])
def analysed(request):
    angle, parts = request.param
    return lambda members, **options: Analysed(turned(split(members, parts), angle), **options)


def test_transfer_beam(analysed):
    # Bays of 6 × 5 = 30 m², two by two, three storeys. The ground floor lacks a façade column.
    members = without(block([0, 6, 12], [0, 5, 10], [0, 3, 6, 9]), "c 6 0 3")
    frame = analysed(members)
    assert frame.areas("x 0 0 3", "x 6 0 3") == [2 * 30 * 3] * 2
    assert frame.acol["c 0 0 3"] == 2 * 30 * 3
    # The column on it takes two levels with it; the beam that frames into it takes one.
    assert frame.acol["c 6 0 6"] == 2 * 30 * 2
    assert frame.acol["y 6 0 3"] == 2 * 30 * 2
    assert "Stands on a beam" in frame.note["c 6 0 6"]


def test_two_transfer_beams_that_cross_under_a_column(analysed):
    frame = analysed(without(block([0, 6, 12], [0, 5, 10], [0, 3, 6, 9]), "c 6 5 3"))
    assert frame.areas("x 0 5 3", "y 6 0 3", "c 0 5 3") == [4 * 30 * 3] * 3
    assert frame.acol["c 0 0 3"] == 30 * 3
    assert "is open" in frame.note["x 0 5 3"]


def test_setback(analysed):
    # One storey of two 30 m² bays, and two more storeys over the first bay.
    members = block([0, 6, 12], [0, 5], [0, 3]) + block([0, 6], [0, 5], [3, 6, 9])
    frame = analysed(members)
    assert frame.areas("c 0 0 3", "c 6 0 3", "c 12 0 3") == [90, 120, 30]
    assert frame.areas("x 0 0 3", "y 6 0 3", "x 6 0 3") == [60, 90, 30]
    assert [frame.kind[name] for name in ("y 6 0 3", "x 6 0 3")] == ["beam", "roof beam"]
    terrace = analysed(members, occupied_roof=True)
    assert terrace.areas("c 0 0 3", "c 6 0 3", "c 12 0 3", "x 0 0 9") == [120, 180, 60, 60]


def test_setback_over_part_of_a_bay(analysed):
    # A penthouse covers 4 × 5 m of a 10 × 5 m bay, and two of its columns stand on the beams.
    frame = analysed(block([0, 10], [0, 5], [0, 3]) + block([0, 4], [0, 5], [3, 6]))
    assert frame.areas("y 10 0 3", "x 0 0 3", "c 10 0 3", "c 4 0 6") == [70, 70, 70, 20]


@pytest.mark.parametrize("ways", ["xy", "x"])
def test_l_shaped_plan(analysed, ways):
    zs = [0, 3, 6]
    wings = block([0, 6, 12, 18], [0, 5], zs, ways), block([0, 6], [0, 5, 10, 15], zs, ways)
    frame = analysed(merged(*wings))
    assert frame.areas("c 6 5 3", "c 12 5 3", "c 18 5 3", "c 6 15 6") == [180, 120, 60, 30]
    assert frame.areas("x 0 5 3", "x 6 5 3", "x 6 5 6") == [120, 60, 30]


def test_the_notch_of_a_u_and_the_gap_between_towers_are_not_floor(analysed):
    towers = [block(xs, [5, 10, 15], [0, 3]) for xs in ([0, 6], [12, 18])]
    assert analysed(merged(*towers)).acol["c 6 10 3"] == 60
    frame = analysed(merged(*towers, block([0, 6, 12, 18], [0, 5], [0, 3])))
    assert frame.areas("c 6 10 3", "x 6 5 3") == [60, 30]


@pytest.mark.parametrize("ys", [[0, 6, 12], [0, 12]], ids=["cut at the girder", "crossing it"])
def test_secondary_beams(analysed, ys):
    # Bays of 9 × 6 m, each cut into three panels of 18 m².
    members = block([0, 9, 18], [0, 6, 12], [0, 3, 6]) + floor([3, 6, 12, 15], ys, 3, "y")
    frame = analysed(members)
    if len(ys) == 3:
        assert frame.acol["y 3 0 3"] == 2 * 18 * 2
    assert frame.areas("x 0 6 3", "x 0 0 3", "y 9 0 3") == [6 * 18 * 2, 3 * 18 * 2, 2 * 18 * 2]
    assert frame.areas("c 9 6 3", "c 0 0 3") == [4 * 54 * 2, 54 * 2]


def test_a_beam_on_a_secondary_beam(analysed):
    extra = [("second", (3, 0, 3), (3, 6, 3)), ("third", (3, 2, 3), (9, 2, 3))]
    frame = analysed(block([0, 9], [0, 6], [0, 3]) + extra)
    assert frame.areas("third", "second", "y 0 0 3", "y 9 0 3", "x 0 6 3") == [36, 54, 18, 36, 54]


@pytest.mark.parametrize("edge_beam", [True, False])
def test_cantilever(analysed, edge_beam):
    # A balcony 2 m deep along two 6 × 5 m bays, on both levels.
    members = block([0, 6, 12], [0, 5], [0, 3, 6])
    for z in (3, 6):
        members += floor([0, 6, 12], [-2, 0], z, "y") + floor([0, 6, 12], [-2], z) * edge_beam
    frame = analysed(members)
    assert frame.areas("y 6 -2 3", "y 0 -2 3", "y 6 -2 6") == [2 * 12 * 2, 12 * 2, 2 * 12]
    assert frame.areas("x 0 0 3", "c 6 0 3") == [(30 + 12) * 2, 2 * (30 + 12) * 2]
    assert frame.acol["y 6 0 3"] == 2 * (30 + 12) * 2, "the back span holds the cantilever down"
    assert "Cantilever" in frame.note["y 6 -2 3"]
    if edge_beam:
        assert frame.acol["x 0 -2 3"] == 12 * 2


def test_a_column_on_the_tip_of_a_cantilever(analysed):
    members = without(block([0, 2, 8], [0, 5], [0, 3, 6, 9]), "c 0 0 3", "c 0 5 3")
    frame = analysed(members)
    assert frame.areas("x 0 0 3", "c 0 0 6", "c 8 0 3") == [10 * 3, 10 * 2, 40 * 3]


def test_a_short_beam_that_may_prop_a_long_one(analysed):
    members = without(block([0, 6, 12], [0, 1, 6], [0, 3]), "c 6 0 3")
    frame = analysed([*members, ("other", (3, 0, 3), (3, 1, 3))])
    assert frame.acol["y 6 0 3"] == 12, "alone it would take 3 + 6 m²"
    assert "is open" in frame.note["y 6 0 3"]


def portal(y, span=20, eaves=5, ridge=7):
    top = (span / 2, y, ridge)
    rafters = [(f"left {y}", (0, y, eaves), top), (f"right {y}", (span, y, eaves), top)]
    return columns([0, span], [y], 0, eaves) + rafters


@pytest.mark.parametrize("ridge", [5.5, 7, 15])
@pytest.mark.parametrize("purlins", [[], [10], [0, 10, 20], [0, 5, 10, 15, 20]])
def test_pitched_roof(purlins, ridge):
    ys = [0, 6, 12, 18]
    members = [member for y in ys for member in portal(y, ridge=ridge)]
    for x in purlins:
        members += floor([x], ys, ridge - abs(x - 10) / 10 * (ridge - 5))
    frame = Analysed(turned(members, 20))
    assert frame.areas("left 6", "c 0 6 5", "right 0", "c 20 18 5") == [240, 240, 120, 120]
    assert frame.kind["left 6"] == "roof beam"
    assert set(frame.level.values()) == {"+5.00 m"}
    if 5 in purlins:
        assert frame.acol[f"y 10 6 {ridge:g}"] == 2 * 5 * 6


def test_pitched_trusses_over_a_floor(analysed):
    members = block([0, 20], [0, 6, 12], [-3, 0])
    for y in (0, 6, 12):
        members += [*portal(y, eaves=4), (f"tie {y}", (0, y, 4), (20, y, 4))]
        members += [(f"post {y}", (10, y, 4), (10, y, 7)), (f"web {y}", (10, y, 4), (5, y, 5.5))]
    frame = analysed(members)
    assert frame.areas("left 6", "right 6", "tie 6", "post 6", "web 6", "c 0 6 4") == [240] * 6
    assert frame.areas("c 0 6 0", "x 0 6 0") == [480, 480]


def test_any_member_of_a_flat_truss_brings_down_its_whole_span(analysed):
    members = []
    for y in (0, 6):
        members += block([0, 16], [y], [0, 6, 7.5], "") + columns([4, 8, 12], [y], 6, 7.5)
        members += [m for z in (6, 7.5) for m in floor([0, 4, 8, 12, 16], [y], z)]
        for top, foot in ((0, 4), (4, 8), (12, 8), (16, 12)):
            members.append((f"web {top} {y}", (top, y, 7.5), (foot, y, 6)))
    frame = analysed(members)
    assert min(frame.acol.values()) >= 16 * 6
    assert frame.kind["web 4 0"] == "brace"


def test_a_lean_to_against_a_floor(analysed):
    rafters = [(f"rafter {y}", (-4, y, 3), (0, y, 4)) for y in (0, 3, 6)]
    lean_to = columns([-4], [0, 6], 0, 3) + floor([-4], [0, 6], 3) + rafters
    frame = analysed(block([0, 5], [0, 6], [0, 4, 8]) + lean_to)
    assert frame.areas("rafter 3", "rafter 0", "y 0 0 4", "y 5 0 4") == [24, 12, 60 + 24, 60]
    assert frame.acol["c 0 0 4"] == 60 + 24


@pytest.mark.parametrize("ways", ["xy", "x"])
def test_a_floor_between_two_lean_tos_stays_a_level_of_its_own(ways):
    members = block([0, 6], [0, 5], [0, 3, 6, 9], ways) + columns([-5, 11], [0, 5], 0, 3)
    for y in (0, 5):
        members += [(f"left {y}", (-5, y, 3), (0, y, 6)), (f"right {y}", (11, y, 3), (6, y, 6))]
    frame = Analysed(members)
    assert frame.areas("c 0 0 3", "x 0 0 6") == [3 * 30 + 25, 60]


def test_a_neighbour_at_another_height_does_not_split_a_level():
    low = block([40, 46], [0, 5], [0, 2.6])
    stepped = columns([0, 6], [0, 5], 0, 3.2) + floor([0, 6], [0, 5], 3, "x")
    frame = Analysed(low + stepped + floor([0, 6], [0, 5], 3.2, "y"))
    assert set(frame.acol.values()) == {30}


@pytest.mark.parametrize("typed", [False, True])
def test_a_frame_with_y_upwards_is_refused(typed):
    members = [
        (name, *((x, z, y) for x, y, z in ends), "column" * (typed and name[0] == "c"))
        for name, *ends in block([0, 6, 12], [0, 5], [0, 3, 6])
    ]
    with pytest.raises(InputError, match="Z must point up"):
        Analysed(members)


@pytest.mark.parametrize("members", [block([0, 6], [0, 5], [0, 3, 6]), portal(0) + portal(6)])
def test_a_frame_with_z_downwards_is_refused_but_a_basement_is_not(members):
    with pytest.raises(InputError, match="upside down"):
        Analysed([(name, *np.multiply(ends, [1, 1, -1])) for name, *ends in members])
    assert Analysed(turned(members, 0, (0, 0, -7))).acol == Analysed(members).acol


def test_storeys_measured_from_their_own_floors_are_refused():
    storey = rows_of(block([0, 6], [0, 5], [0, 3]))
    rows = [[*HEADER, "Level"]] + [[*row, level] for level in "123" for row in storey]
    with pytest.raises(InputError, match="one datum"):
        analyse_frame(table_from_rows(rows))


@pytest.mark.parametrize(("unit", "doubted"), [("m", False), ("ft", True)])
def test_storeys_too_low_for_people_get_a_remark(unit, doubted):
    result = analyse_frame(table_of(block([0, 6], [0, 5], [0, 3, 6]), units=unit))
    assert ("0.91 m apart" in " ".join(result.remarks)) == doubted


def test_thousands_of_members_in_one_place_are_refused():
    angles = np.linspace(0, 2 * np.pi, 4000)
    with pytest.raises(InputError, match="same place"):
        Analysed([("spoke", (0, 0, 3), (np.cos(a), np.sin(a), 3)) for a in angles])


def test_a_mezzanine_in_a_hall():
    hall = block([0, 6, 12], [0, 5], [0, 8])
    frame = Analysed(hall + floor([0, 6], [0, 5], 4))
    assert frame.areas("x 0 0 4", "x 0 0 8", "c 0 0 8", "c 6 0 8", "c 12 0 8") == [
        60,
        30,
        60,
        90,
        30,
    ]


def test_a_gallery_above_the_eaves_has_people_on_it():
    hall = portal(0, ridge=14) + portal(12, ridge=14)
    assert Analysed(hall + block([8, 12], [4, 8], [0, 7])).acol["x 8 4 7"] == 2 * 16


BRACING = {
    "diagonal": [((0, 0, 3), (6, 0, 6))],
    "cross": [((0, 0, 3), (6, 0, 6)), ((6, 0, 3), (0, 0, 6))],
    "cross in halves": [((x, 0, z), (3, 0, 4.5)) for x in (0, 6) for z in (3, 6)],
    "chevron": [((x, 0, 3), (3, 0, 6)) for x in (0, 6)],
    "steep knee": [((0, 0, 3), (1, 0, 6))],
}


@pytest.mark.parametrize("stated", [(), ("Brace",)])
@pytest.mark.parametrize("layout", BRACING)
def test_braces_change_no_other_member(layout, stated):
    members = block([0, 6, 12], [0, 5], [0, 3, 6, 9])
    braces = [(f"brace {n}", *ends, *stated) for n, ends in enumerate(BRACING[layout])]
    plain, braced = Analysed(members), Analysed(members + braces)
    assert {name: braced.acol[name] for name in plain.acol} == plain.acol
    assert {braced.kind[name] for name, *_ in braces} == {"brace"}
    assert braced.acol["brace 0"] >= plain.acol["c 0 0 6"]


def test_bracing_in_plan_does_not_divide_a_bay_if_it_is_called_so():
    brace = ("plan", (0, 0, 3), (6, 5, 3), "Horizontal bracing")
    assert Analysed([*block([0, 6], [0, 5], [0, 3]), brace]).areas("x 0 0 3", "plan") == [30, 30]


def test_a_raking_column():
    members = without(block([0, 6, 12], [0, 5], [0, 3, 6]), "c 12 0 3")
    frame = Analysed([*members, ("raker", (11, 0, 0), (12, 0, 3))])
    assert (frame.kind["raker"], frame.acol["raker"], frame.acol["x 6 0 3"]) == ("column", 60, 60)


def test_a_hanger_carries_the_floor_below_it():
    hangers = [(*member, "Hanger") for member in columns([4], [0, 5], 4, 8)]
    frame = Analysed(block([0, 10], [0, 5], [0, 8]) + floor([0, 4], [0, 5], 4) + hangers)
    assert frame.areas("c 4 0 8", "x 0 0 8", "y 10 0 8") == [2 * 20, 50 + 20, 50]


def test_a_column_on_a_flat_slab_falls_with_it():
    slab = [("foot", (3, 2, 3), (3, 2, 6)), ("arm", (3, 2, 6), (5, 2, 6))]
    frame = Analysed(columns([0, 6], [0, 5], 0, 3) + slab)
    assert frame.acol["foot"] == 4
    assert frame.acol["c 0 0 3"] == 30 + 4


def test_beams_on_a_wall_that_the_model_lacks(analysed):
    members = without(block([0, 6, 12], [0, 5], [0, 3]), "c 12 0 3", "c 12 5 3", "y 12 0 3")
    frame = analysed(members)
    assert frame.areas("x 6 0 3", "c 6 0 3") == [30, 60]
    assert "on a wall" in frame.note["x 6 0 3"]


def test_a_floor_with_no_columns_at_all_gets_the_larger_area():
    frame = Analysed(floor([0, 6, 12], [0, 5, 10], 3))
    assert set(frame.acol.values()) == {120}
    assert "No column holds it" in frame.note["x 0 0 3"]


def test_ground_beams_do_not_carry_the_columns():
    members = block([0, 6, 12], [0, 5], [0, 3, 6])
    plain, frame = Analysed(members), Analysed(members + floor([0, 6, 12], [0, 5], 0))
    assert {name: frame.acol[name] for name in plain.acol} == plain.acol
    assert frame.acol["x 0 0 0"] == 60
    assert "Ground beam" in frame.note["x 0 0 0"]


def test_beams_at_different_heights_on_one_floor():
    joists = floor([3], [0, 5], 3.2)
    frame = Analysed(block([0, 9], [0, 5], [0, 3, 6]) + joists)
    assert frame.areas("y 3 0 3.2", "y 0 0 3", "x 0 0 3") == pytest.approx([90, 30, 90])


def test_the_beam_at_a_step_carries_both_floors(analysed):
    low = columns([12], [0, 5], 0, 2.4) + floor([6, 12], [0, 5], 2.4)
    frame = analysed(block([0, 6], [0, 5], [0, 3]) + without(low, "y 6 0 2.4"))
    assert frame.areas("y 6 0 3", "y 0 0 3", "x 6 0 2.4") == [60, 30, 30]


def test_whole_height_columns_through_flat_slabs_with_edge_beams():
    xs, ys = [0, 6, 12, 18], [0, 5, 10]
    edges = [floor(xs, [0, 10], z, "x") + floor([0, 18], ys, z, "y") for z in (3, 6, 9)]
    frame = Analysed(merged(columns(xs, ys, 0, 9), *edges))
    assert frame.areas("c 6 5 9", "c 0 0 9", "x 6 0 3") == [4 * 30 * 3, 30 * 3, 2 * 30]


def test_a_column_that_may_pass_unseen_slabs_says_so():
    assert "no beams at all" in Analysed(columns([0, 6], [0, 5], 0, 9)).note["c 0 0 9"]


def test_duplicates_get_the_same_area_and_a_note():
    members = block([0, 6], [0, 5], [0, 3])
    frame = Analysed([*members, ("again", (6, 0, 3), (0, 0, 3)), ("half", (0, 5, 3), (3, 5, 3))])
    assert set(frame.acol.values()) == {30}
    overlapping = {name for name, note in frame.note.items() if "Overlaps" in note}
    assert overlapping == {"again", "x 0 0 3", "half", "x 0 5 3"}


def test_a_wrong_type_gives_way_to_the_direction():
    frame = Analysed([(*member, "beam") for member in block([0, 6], [0, 5], [0, 3, 6])])
    assert (frame.kind["c 0 0 3"], frame.acol["c 0 0 3"]) == ("column", 60)
    assert "although Type" in frame.note["c 0 0 3"]


STRAYS = {
    "point": ((1, 1, 3), (1, 1, 3), "0.000 m apart"),
    "adrift": ((50, 50, 20), (56, 50, 20), "rests on nothing"),
    "parapet": ((0, 0, 3), (0, 0, 4), "carries no beam"),
    "mast": ((30, 0, 0), (30, 0, 9), "carries no beam"),
    "endless": ((0, 0, 3), (6000, 0, 3), "at most 300 m"),
    "remote": ((1e12, 0, 0), (1e12, 0, 3), "from the other members"),
}


@pytest.mark.parametrize("name", STRAYS)
def test_a_member_that_cannot_be_placed_gets_an_error_and_spoils_no_other(name):
    *ends, cause = STRAYS[name]
    frame = Analysed([*block([0, 6], [0, 5], [0, 3]), (name, *ends)])
    assert np.isnan(frame.acol.pop(name))
    assert cause in frame.error[name]
    assert set(frame.acol.values()) == {30}
    assert Analysed([(name, *ends)]).error[name]


@pytest.mark.parametrize("seed", range(20))
def test_any_heap_of_members_gives_areas_or_errors_whatever_the_row_order(seed):
    random = np.random.default_rng(seed)
    members = block([0, 4, 8], [0, 3, 6], [0, 3, 6])
    members = [member for member in members if random.random() < seed / 19]
    for number in range(random.integers(1, 25)):
        ends = random.integers(0, 5, (2, 3)) * [2, 1.5, 1.5] + random.normal(0, seed % 3 / 10, 3)
        members.append((f"m{number}", *ends, random.choice(["", "", "beam", "brace", "hanger"])))
    frame = Analysed(members)
    assert ((frame.result.acol > 0) != (frame.result.error != "")).all()
    assert Analysed(members[::-1]).acol == pytest.approx(frame.acol, nan_ok=True)


def test_a_flat_slab_on_a_ring_of_columns_has_no_piece_missing():
    angles = np.radians(np.arange(0, 360, 60))
    places = [(0, 0), *(6 * np.column_stack([np.cos(angles), np.sin(angles)]))]
    frame = Analysed([(f"c {n}", (*at, 0), (*at, 3)) for n, at in enumerate(places)])
    assert frame.acol["c 0"] == pytest.approx(6 * np.sqrt(3) / 4 * 6**2)
