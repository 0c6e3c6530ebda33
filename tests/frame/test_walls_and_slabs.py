"""Buildings with walls, slabs, openings and supports, whose areas follow by plain arithmetic."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from structrisk_xl.errors import InputError
from structrisk_xl.reading import table_from_rows
from structrisk_xl.reading.structure import Surface
from tests.support.frames import (
    HEADER,
    Analysed,
    block,
    columns,
    floor,
    merged,
    meshed,
    model_of,
    rows_of,
    slab,
    wall,
)


@pytest.fixture(params=[(0, 99), (37, 1.1)], ids=["square", "turned and meshed"])
def built(request):
    degrees, size = request.param

    def analysed(members, surfaces=(), supports=()):
        shift = (degrees * 1e4, 0, degrees)
        return Analysed(model_of(members, meshed(surfaces, size), supports, degrees, shift))

    return analysed


def cross_walls(xs, length, zs, material="concrete"):
    return [
        wall(f"w {x} {top}", (x, 0), (x, length), bottom, top, material=material)
        for x, (bottom, top) in product(xs, pairwise(zs))
    ]


def slabs(xs, ys, zs):
    return [slab(f"s {z}", xs, ys, z) for z in zs]


def test_a_panel_with_an_opening(built):
    holes = [slab("", (2, 4), (1, 3), z, is_opening=True) for z in (3, 6)]
    frame = built(block([0, 6], [0, 5], [0, 3, 6]), slabs([0, 6], [0, 5], [3, 6]) + holes)
    assert frame.areas("s 3", "s 6", "c 0 0 3") == pytest.approx([52, 26, 52])


@pytest.mark.parametrize(("material", "gable"), [("concrete", 306), ("masonry", 336), ("", 306)])
@pytest.mark.parametrize("has_slabs", [True, False])
def test_cross_walls(built, material, gable, has_slabs):
    xs, zs = [0, 6, 12, 18], [0, 3, 6, 9, 12]
    surfaces = cross_walls(xs, 14, zs, material)
    if has_slabs:
        frame = built([], surfaces + slabs(xs, [0, 14], zs[1:]))
    else:
        frame = Analysed(model_of([], surfaces))
    assert frame.areas("w 6 3", "w 0 3", "w 6 12") == pytest.approx([612, gable, 153])
    assert ("unknown material" in frame.note["w 0 3"]) == (not material)
    assert frame.note["w 6 3"] == "" or not has_slabs


def test_a_wall_takes_the_walls_above_it_and_the_people_on_its_share_of_the_floor():
    xs, zs = [0, 6, 12], [0, 3, 6]
    surfaces = cross_walls(xs, 14, zs) + slabs(xs, [0, 14], zs[1:])
    frame = Analysed(model_of([], surfaces), occupied_roof=True)
    model, row = frame.result.model, frame.names.index("w 6 3")
    falling = [frame.names[at] for at in model.rows_falling_with(row)]
    assert [name for name in falling if name[0] == "w"] == ["w 6 3", "w 6 6"]
    assert model.collapse.on_top[[model.member[row]]].sum() == pytest.approx(2 * 6 * (6.75 + 6))


@pytest.mark.parametrize("zs", [[0, 3, 6, 9], [0, 9]], ids=["by storey", "in one piece"])
def test_a_flat_slab_with_an_overhang(built, zs):
    grid, edge = [0, 8, 16], [-1.5, 17.5]
    frame = built(block(grid, grid, zs, ""), slabs(edge, edge, [3, 6, 9]))
    names = [f"c {place} {zs[1]}" for place in ("0 0", "8 0", "8 8")]
    assert frame.areas(*names) == pytest.approx([270.75, 541.5, 1083])


@pytest.mark.parametrize("ways", ["xy", "x", ""])
def test_slabs_and_supports_change_no_area_of_a_regular_frame(built, ways):
    xs, ys, zs = [0, 6, 12, 18], [0, 5, 10], [0, 3, 6, 9]
    members = block(xs, ys, zs, ways)
    plain, frame = Analysed(members), built(members, slabs(xs, ys, zs), [*product(xs, ys, [0])])
    assert frame.areas(*plain.names) == pytest.approx(plain.areas(*plain.names))
    assert frame.names[: len(members)] == plain.names
    assert frame.areas_of("slab") == [30] * 6 + [60] * 12, "the one on the ground is no floor"
    tributary = frame.result.model.checks.tributary[frame.result.model.member]
    is_column = frame.result.kind == "column"
    assert frame.result.acol[is_column] == pytest.approx(4 * tributary[is_column])


def test_an_enclosed_bay_with_no_slab_stays_floor_but_a_notch_does_not(built):
    xs = [0, 6, 12, 18]
    framed = built(block(xs, [0, 5], [0, 3]), [slab("s", [0, 6], [0, 5], 3)])
    assert (framed.acol["c 12 0 3"], framed.areas_of("slab")) == (pytest.approx(60), [30])
    wings = [
        slab("s", *sides, 3) for sides in ((xs, (0, 5)), ((0, 6), (5, 10)), ((12, 18), (5, 10)))
    ]
    assert built(columns(xs, [0, 5, 10], 0, 3), wings).acol["c 6 10 3"] == pytest.approx(30)


def test_walls_end_at_cross_walls_and_take_only_the_rooms_along_them(built):
    xs, ys = [0, 4, 8, 12], [0, 5, 10]
    long = [wall(f"long {y}", (0, y), (12, y), 0, 3) for y in ys]
    frame = built([], [*cross_walls(xs, 10, [0, 3]), *long, slab("s", xs, ys, 3)])
    assert frame.areas_of("wall") == [20] * 10 + [40] * 7


def test_a_long_wall_fails_in_its_worst_place(built):
    # Beams at 3 m span 4 m to columns, except near one end, where three span 10 m.
    xs = np.arange(0, 31, 3)
    beams = [(f"b {x}", (x, 0, 3), (x, 10 if x >= 24 else 4, 3)) for x in xs]
    posts = [(f"c {end[0]}", (*end[:2], 0), end) for _, _, end in beams]
    floors = [slab("s", (0, 24), (0, 4), 3), slab("s", (24, 30), (0, 10), 3)]
    frame = built(beams + posts, [wall("w", (0, 0), (30, 0), 0, 3), *floors])
    # Its 6.75 m take three beams: the bays are 3 m by 4, 4, 10 and 10 m.
    assert frame.acol["w"] == pytest.approx(3 * 28)


def test_rows_of_columns_divide_a_flat_slab_as_far_as_its_walls(built):
    corners = [(-2, -2), (23, -2), (23, 17), (-2, 17), (-2, -2)]
    walls = [wall("w", *side, 0, 3) for side in pairwise(corners)]
    frame = built(
        columns([0, 7, 14, 21], [0, 7.5, 15], 0, 3), [*walls, slab("s", (-2, 23), (-2, 17), 3)]
    )
    assert frame.areas("c 0 0 3", "c 7 0 3", "c 7 7.5 3") == pytest.approx(
        [85.5, 133, 210], rel=1e-5
    )


def test_a_column_in_a_wall_holds_its_own_beam(built):
    members = block([0, 6, 12], [0, 5, 10], [0, 3])
    frame = built(members, [wall("w", (0, 5), (6, 5), 0, 3)])
    assert frame.areas("w", "c 6 5 3", "x 0 5 3") == pytest.approx([60, 120, 60])
    assert "Lies on a wall" in frame.note["x 0 5 3"]


def test_a_wall_on_a_slab_falls_with_its_panel(built):
    walls = [wall(f"w {x}", (x, 1), (x, 4), 3, 6) for x in (1, 5)]
    floors = [slab("floor", (0, 6), (0, 5), 3), slab("roof", (1, 5), (1, 4), 6)]
    frame = built(block([0, 6], [0, 5], [0, 3]), walls + floors)
    assert frame.areas("floor", "c 0 0 3", "w 1") == pytest.approx([42, 42, 12])
    assert "no wall or ground beneath" in frame.note["w 1"]


def test_piers_and_lintels_merge_and_a_landing_does_not_cut_a_wall(built):
    pieces = [((0, 2), 0), ((2, 3), 2.1), ((3, 6), 0)]
    door = [wall("door", (0, a), (0, b), z + low, z + 3) for (a, b), low in pieces for z in (0, 3)]
    landing = slab("landing", (-1, 0), (0, 2), 4.5)
    others = cross_walls([5], 6, [0, 3, 6]) + slabs((0, 5), (0, 6), [3, 6])
    frame = built([], [*door, landing, *others])
    assert frame.areas_of("wall") == [30, 32, 60, 62]


def test_a_coupling_beam_between_cross_walls_falls_with_them(built):
    lintel = wall("lintel", (0, 3), (4, 3), 2.2, 3)
    frame = built([], [*cross_walls([0, 4], 6, [0, 3]), lintel, slab("s", (0, 4), (0, 6), 3)])
    assert frame.acol["lintel"] == pytest.approx(24)
    assert "span as a beam" in frame.note["lintel"]


def test_a_pitched_roof_on_gables_is_one_level():
    gables = [
        Surface(
            f"gable {y}", np.array([(0, y, 0), (8, y, 0), (8, y, 3), (4, y, 6), (0, y, 3)], float)
        )
        for y in (0, 5)
    ]
    slopes = [
        Surface("roof", np.array([(x, 0, 3), (4, 0, 6), (4, 5, 6), (x, 5, 3)], float))
        for x in (0, 8)
    ]
    frame = Analysed(model_of([("ridge", (4, 0, 6), (4, 5, 6))], gables + slopes))
    assert frame.areas("gable 0", "ridge") == pytest.approx([40, 40])
    assert set(frame.level.values()) == {"+3.00 m"}


def test_ramps_over_each_other_fill_their_openings(built):
    xs, ys = [0, 8, 16, 24], [0, 8, 16]
    surfaces = slabs(xs, ys, [3, 6, 9])
    for z in (3, 6):
        corners = np.array([(8, 0, z), (24, 0, z + 3), (24, 4, z + 3), (8, 4, z)], float)
        surfaces += [Surface("ramp", corners), slab("", (8, 24), (0, 4), z + 3, is_opening=True)]
    frame = built(block(xs, ys, [0, 3, 6, 9], ""), surfaces)
    assert frame.areas("c 16 0 3", "c 16 8 3") == pytest.approx([2 * 64 * 3, 4 * 64 * 3], rel=1e-3)


def test_a_parapet_is_no_member_and_a_load_panel_is_floor_but_no_member(built):
    surfaces = [
        wall("parapet", (0, 0), (6, 0), 3, 4),
        slab("s", (0, 7), (0, 5), 3, is_load_panel=True),
    ]
    members = block([0, 6], [0, 5], [0, 3])
    assert built(members, surfaces).acol == pytest.approx({name: 35 for name, *_ in members})


def test_a_beam_in_a_shaft_counts_the_shaft_that_it_would_fall_down(built):
    members = block([0, 6, 9], [0, 4], [0, 3])
    surfaces = [slab("s", (0, 9), (0, 4), 3), slab("", (6, 9), (0, 4), 3, is_opening=True)]
    frame = built(members, surfaces)
    assert frame.areas("y 6 0 3", "y 9 0 3") == pytest.approx([24, 12])
    assert "opening" in frame.note["y 9 0 3"]


def test_beams_that_stop_short_of_a_wall_run_on_to_it(built):
    beams = [(f"b {y}", (0.8, y, 3), (6, y, 3)) for y in (0, 4, 8)]
    frame = built(beams + block([6], [0, 4, 8], [0, 3]), [wall("w", (0, 0), (0, 8), 0, 3)])
    assert frame.areas("b 4", "b 0") == pytest.approx([48, 24])


def test_supports_say_which_feet_are_on_the_ground(built):
    xs, ys = [0, 6, 12], [0, 5]
    members = block(xs, ys, [0, 3, 6]) + floor(xs, ys, 0) + columns([0, 12], ys, -3, 0)
    piles = [*product([0, 12], ys, [-3])]
    assert built(members, (), piles).acol["x 0 0 0"] == pytest.approx(180)
    assert built(members, (), [*piles, (6, 0, 0), (6, 5, 0)]).acol["x 0 0 0"] == pytest.approx(60)


def test_a_foundation_that_steps_up_a_hill():
    xs, ys = [0, 6, 12, 18], [0, 5]
    members = []
    for storey, z in enumerate([0, 3, 6]):
        members += columns(xs[: storey + 2], ys, z, z + 3) + floor(xs[: storey + 3], ys, z + 3)
    frame = Analysed(members)
    assert frame.areas("x 6 0 3", "x 12 0 6", "c 0 0 3") == [60, 60, 90]
    assert "stand on a foundation" in frame.note["c 12 0 6"]


def test_a_sliver_of_assumed_floor_shields_nothing():
    # The beam stops short of two columns, and the thin triangles to them are no bays.
    frame = Analysed([*block([0, 8], [0], [0, 3]), ("stub", (8, 0, 3), (8, 0.75, 3))])
    assert frame.acol["x 0 0 3"] >= 8 * 8


@pytest.mark.parametrize(
    ("bays", "size", "name", "is_key"),
    [
        (6, 4, "c 8 8 9", False),  # 64 m² of 576
        (6, 4, "c 8 8 6", False),
        (6, 4, "c 0 0 3", True),  # 16 m², but in three storeys
        (5, 4, "c 8 8 9", True),  # 64 m² of 400
        (6, 5, "c 10 10 6", False),  # 100 m² of 900
        (6, 5.01, "c 10.02 10.02 6", True),  # 100.4 m²
        (6, 6, "c 12 12 9", True),  # 144 m² of 1,296
        (6, 6, "x 12 12 3", False),  # 72 m², although its Acol is 144
    ],
)
def test_key_elements(bays, size, name, is_key):
    grid = size * np.arange(bays + 1)
    assert Analysed(block(grid, grid, [0, 3, 6, 9])).key_element[name] == is_key


def test_a_half_level_is_no_further_storey_for_a_key_element():
    grid = 4 * np.arange(7)
    landing = floor([0, 4], [0, 4], 4.5)
    frame = Analysed(merged(block(grid, grid, [0, 3, 6]), landing))
    assert frame.acol["c 0 0 3"] == 3 * 16
    assert not frame.key_element["c 0 0 3"]


def test_rows_of_walls_and_slabs_keep_their_rows():
    rows = [(f"w {x}", (x, 0, 0), (x, 14, 3), "Shear wall") for x in (0, 6, 12)]
    rows += [("s", (0, 0, 3), (13, 14, 3), "slab"), ("pier", (13, 0, 0), (13, 0, 3), "wall")]
    rows += [("ramp", (0, 0, 0), (4, 4, 3), "slab"), ("raft", (0, 0, 0), (13, 14, 0), "slab")]
    frame = Analysed(rows)
    assert frame.names == [name for name, *_ in rows]
    assert frame.acol["w 0"] == 6 * 12.75
    assert "several" in frame.note["s"]
    assert frame.kind["pier"] == "column"
    assert "differ in height" in frame.error["ramp"]
    assert "on the ground" in frame.error["raft"]


def test_results_are_joined_to_walls_and_panels_by_name():
    members = block([0, 6, 12], [0, 5], [0, 3])
    results = {"W1": 0.9, "F1": 0.5, "F2 x9.0 y2.5": 0.7, "W9": 0.1}
    rows = [[*row, None] for row in rows_of(members + block([0, 6, 12], [0, 5], [3, 6]))]
    rows += [[name, *[None] * 7, ratio] for name, ratio in results.items()]
    table = table_from_rows(
        [[*HEADER, "Utilisation"], *rows], units="m", settings={"Use": "office"}
    )
    surfaces = [wall("W1", (0, 0), (0, 5), 0, 3, section="C200")]
    surfaces += [slab(f"F{n}", (0, 12), (0, 5), 3 * n) for n in (1, 2)]
    frame = Analysed(replace(table, structure=model_of([], surfaces).structure))
    fields = frame.result.table.fields
    ratios = dict(zip(frame.names, fields["Utilisation"].numbers().tolist(), strict=True))
    panels = {"F1 x3.0 y2.5": 0.5, "F1 x9.0 y2.5": 0.5, "F2 x3.0 y2.5": np.nan, "F2 x9.0 y2.5": 0.7}
    assert dict(list(ratios.items())[-6:]) == pytest.approx(
        {"W9": 0.1, "W1": 0.9, **panels}, nan_ok=True
    )
    assert frame.error["W9"]
    assert fields["Use"].filled().all()
    assert fields["Section"].values[fields["Section"].codes[-5]] == "C200"


def test_a_member_below_its_tributary_area_is_flagged_and_given_that_area():
    # A porch of 1 m² stands apart, but is the nearest support to much of a hall's roof.
    frame = Analysed(block([0, 20], [0, 20], [0, 3]) + block([-2, -1], [9.5, 10.5], [0, 3]))
    x, y = np.meshgrid(*[np.arange(0.025, 20, 0.05)] * 2)
    places = [*product([0, 20], [0, 20]), (-1, 10.5), (-1, 9.5)]
    nearest = np.argmin([np.hypot(x - a, y - b) for a, b in places], axis=0)
    assert frame.acol["c -1 9.5 3"] == pytest.approx(400 * np.mean(nearest == 5) + 0.25, rel=0.01)
    assert "tributary" in frame.note["c -1 9.5 3"]
    assert "tributary area: 2." in " ".join(frame.result.remarks)


def test_a_surface_that_is_remote_or_has_no_area_costs_only_itself():
    good = slabs((0, 6), (0, 5), [3, 6])
    bad = [slab("far", (0, 1e9), (0, 5), 3), slab("line", (0, 6), (2, 2), 3)]
    frame = Analysed(model_of(block([0, 6], [0, 5], [0, 3, 6]), good + bad))
    assert frame.areas("c 0 0 3", "s 3") == [60, 60]
    assert ['"far"' in frame.result.remarks[-2], '"line"' in frame.result.remarks[-1]] == [True] * 2


def test_a_slab_alone_is_refused():
    with pytest.raises(InputError, match="no beam, column or wall"):
        Analysed(model_of([], [slab("s", (0, 6), (0, 5), 3)]))


def test_a_link_too_short_to_place_takes_the_area_of_what_it_meets():
    frame = Analysed([*block([0, 6], [0, 5], [0, 3, 6]), ("link", (0, 0, 6), (0, 0.02, 6))])
    assert frame.acol["link"] == 30
    assert "Too short" in frame.note["link"]


def test_what_was_not_read_is_reported():
    table = model_of(block([0, 6], [0, 5], [0, 3]))
    unread = [f"Line {number} was not read." for number in range(5)]
    table = replace(table, structure=replace(table.structure, unread=unread))
    remarks = Analysed(table).result.remarks
    assert remarks[-4:-1] == unread[:3]
    assert "2 more" in remarks[-1]


@pytest.mark.parametrize("seed", range(12))
def test_any_heap_of_surfaces_gives_areas_that_its_own_rows_and_surfaces_give_again(seed):
    random = np.random.default_rng(seed)
    members = [
        each for each in block([0, 4, 8], [0, 3, 6], [0, 3, 6]) if random.random() < seed % 12 / 11
    ]
    surfaces = []
    for number in range(random.integers(1, 16)):
        a, b = random.integers(0, 5, (2, 3)) * [2, 1.5, 1.5] + random.normal(0, seed % 3 / 10, 3)
        more = {"is_opening": random.random() < 0.15, "material": "masonry"}
        shapes = (
            wall(f"w{number}", a[:2], b[:2], a[2], b[2], **more),
            slab(f"s{number}", (a[0], b[0]), (a[1], b[1]), a[2], **more),
            Surface(f"t{number}", np.array([a, b, (0, 3, 3)])),
        )
        surfaces.append(shapes[random.choice(3, p=[0.5, 0.4, 0.1])])
    members = members or columns([0], [0], 0, 3)
    first = Analysed(model_of(members, surfaces, degrees=seed * 10)).result
    assert ((first.acol > 0) != (first.error != "")).all()
    if first.model is not None:
        again = Analysed(replace(first.table, structure=first.model.structure)).result
        assert np.array_equal(again.acol, first.acol, equal_nan=True)
