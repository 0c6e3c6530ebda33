"""On a regular grid every member has the area of G Eq. 6 and 7, for any bay L by B."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from structrisk_xl.frame import analyse_frame
from structrisk_xl.reading import table_from_rows
from tests.support.frames import (
    HEADER,
    Analysed,
    block,
    columns,
    floor,
    rows_of,
    split,
    table_of,
    turned,
)

STOREY = 3.0


def grid(span=6.0, width=4.0, nx=3, ny=3, storeys=3):
    return span * np.arange(nx + 1), width * np.arange(ny + 1), STOREY * np.arange(storeys + 1)


def tabled(name, xs, ys, zs):
    """The table's value, from the member's name alone."""
    kind, x, y, z = (part if part.isalpha() else float(part) for part in name.split())
    bay = xs[1] * ys[1]
    across_x, across_y = (1 + (0 < at < lines[-1] - 0.01) for at, lines in ((x, xs), (y, ys)))
    if kind == "c":
        return bay * across_x * across_y * round((zs[-1] - z) / STOREY + 1)
    return bay * (across_y if kind == "x" else across_x) * (1 if z == zs[-1] else 2)


def assert_tabled(members, lines, table=None, tolerance=1e-9):
    result = analyse_frame(table or table_of(members))
    expected = [tabled(member[0], *lines) for member in members]
    assert result.acol.tolist() == pytest.approx(expected, rel=tolerance)
    return result


sizes = st.integers(8, 80).map(lambda quarters: quarters / 4)
counts = st.integers(1, 4)


@settings(max_examples=40)
@given(
    st.builds(grid, sizes, sizes, counts, counts, counts),
    st.sampled_from(["xy", "x", "y", ""]),
    st.floats(0, 360),
    st.sampled_from([1, 2, 3]),
    st.randoms(use_true_random=False).map(lambda random: random.getrandbits(32)),
)
def test_any_bay_rotation_row_order_direction_of_beams_and_mesh(lines, ways, angle, parts, seed):
    members = block(*lines, ways)
    members = split(members, parts if ways else 1)
    random = np.random.default_rng(seed)
    members = [(n, *random.permutation([a, b])) for n, a, b in members]
    members = turned([members[i] for i in random.permutation(len(members))], angle, (40, -7, 12))
    assert_tabled(members, lines)


@pytest.mark.parametrize(("unit", "metres"), [("mm", 1e-3), ("ft", 0.3048), ("in", 0.0254)])
def test_any_unit(unit, metres):
    members = block(*grid())
    scaled = [(name, np.divide(a, metres), np.divide(b, metres)) for name, a, b in members]
    assert_tabled(members, grid(), table_from_rows([HEADER, *rows_of(scaled)], units=unit))


def test_the_two_examples_of_the_paper_on_temporary_use():
    assert Analysed(block(*grid(24, 6))).acol["x 24 6 3"] == 576
    assert Analysed(block(*grid(5, 5))).acol["c 5 5 3"] == 300


def test_a_plain_grid_needs_no_notes_and_knows_its_roof():
    frame = Analysed(block(*grid()))
    assert set(frame.note.values()) == set(frame.error.values()) == {""}
    kinds = [frame.kind[name] for name in ("x 0 0 6", "x 0 0 9", "c 0 0 9")]
    assert kinds == ["beam", "roof beam", "column"]
    assert [frame.level[name] for name in ("x 0 0 6", "c 0 0 6")] == ["+6.00 m", "+6.00 m"]


def test_an_area_at_a_class_limit_stays_exact_in_survey_coordinates():
    frame = Analysed(turned(block(*grid(5, 5)), 31, (512_345.678, 5_412_345.678, 402.1)))
    assert frame.acol["c 5 5 9"] == 100


@pytest.mark.parametrize("inner", ["x", ""])
def test_beams_round_the_edge_only_in_one_or_both_directions(inner):
    xs, ys, zs = grid()
    members = block(xs, ys, zs, inner)
    for z in zs[1:]:
        members += floor(xs[[0, -1]], ys, z, "y") + floor(xs, ys[[0, -1]], z, "x" * (not inner))
    assert_tabled(members, (xs, ys, zs))


def test_rounding_to_millimetres_after_a_rotation():
    members = [(n, a.round(3), b.round(3)) for n, a, b in split(turned(block(*grid()), 17), 3)]
    assert_tabled(members, grid(), tolerance=1e-3)


def test_ends_that_miss_each_other_by_centimetres():
    random = np.random.default_rng(1)
    members = [
        (n, *np.add([a, b], random.uniform(-0.02, 0.02, (2, 3)))) for n, a, b in block(*grid())
    ]
    assert_tabled(members, grid(), tolerance=0.02)


@pytest.mark.parametrize("whole_columns", [False, True])
def test_beams_that_stop_at_the_face_of_the_column(whole_columns):
    xs, ys, zs = grid()
    beams = []
    for name, a, b in (beam for z in zs[1:] for beam in floor(xs, ys, z)):
        gap = 0.25 * np.sign(np.subtract(b, a))
        beams.append((name, a + gap, b - gap))
    posts = columns(xs, ys, 0, zs[-1]) if whole_columns else block(xs, ys, zs, "")
    frame = Analysed(beams + posts)
    for name, _, _ in beams + posts * (not whole_columns):
        assert frame.acol[name] == pytest.approx(tabled(name, xs, ys, zs))
    assert "gap" in frame.note["x 0 0 3"]


def _moved(members, letter, move):
    return [
        (n, *move(np.array(a), np.array(b))) if n[0] == letter else (n, a, b) for n, a, b in members
    ]


AS_BUILT = {
    "columns off the grid, more on each storey": (
        "c",
        lambda *ends: ends + ends[0][2] * np.array([0.03, 0.02, 0]),
    ),
    "columns that stop under deep beams": ("c", lambda foot, top: (foot, top - [0, 0, 0.8])),
    "edge beams flush with the columns": (
        "x",
        lambda *ends: ends - (ends[0][1] == 0) * np.array([0, 0.15, 0]),
    ),
}


@pytest.mark.parametrize("drawn", AS_BUILT)
def test_members_drawn_as_built_get_the_areas_of_their_grid(drawn):
    members = block([0, 6, 12, 18], [0, 5, 10], [0, 3, 6, 9])
    frame = Analysed(turned(_moved(members, *AS_BUILT[drawn]), 25))
    assert frame.acol == pytest.approx(Analysed(members).acol)
    assert "joined across a small gap" in frame.note["c 6 0 6"] + frame.note["x 6 0 6"]


def test_members_that_run_through_each_other_without_nodes():
    xs, ys, zs = grid()
    beams = [
        b for z in zs[1:] for b in floor(xs[[0, -1]], ys, z, "x") + floor(xs, ys[[0, -1]], z, "y")
    ]
    frame = Analysed(beams + columns(xs, ys, 0, 9))
    # As one member: the lowest storey of a column, and a beam with L = 18 m.
    assert frame.areas("c 0 0 9", "c 6 0 9", "c 6 4 9") == [24 * 3, 48 * 3, 96 * 3]
    assert frame.areas("x 0 4 3", "x 0 0 9") == [4 * 18 * 4, 18 * 4]
    assert "more than one span" in frame.note["x 0 4 3"]


def test_a_plane_frame_takes_the_width_that_a_schedule_would():
    frame = Analysed(turned(block([0, 8, 16], [0], [0, 3, 6]), 25))
    assert frame.areas("x 0 0 3", "x 0 0 6", "c 8 0 3", "c 0 0 3") == [128, 64, 256, 128]
    assert "half its span" in frame.note["c 8 0 3"]


def test_skew_frames_with_beams_one_way():
    members = [
        (name, *((x + y / 2, y, z) for x, y, z in ends)) for name, *ends in block(*grid(12), "x")
    ]
    assert_tabled(members, grid(12))
