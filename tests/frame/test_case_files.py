"""Small invented frames, each of which stands for a way of getting an area badly wrong."""

from pathlib import Path

import pytest

from structrisk_xl.errors import InputError, MissingOption
from structrisk_xl.reading import read_schedule
from tests.support.frames import Analysed

CASES = Path(__file__).with_name("cases")
RIGHT = {
    "beams-stop-at-column-face": {"C1_8_6": 576, "X1_8_6": 192},
    "rafters-typed-column": {"POST1": 36},
    "braces-typed-purlin": {"PL0": 60, "PL2": 120},
    "partial-basement": {"X0_0_6": 144, "C0_6_6": 720},
    "one-pit": {"X0_0_6": 144, "C0_6_6": 720},
    "wall-on-transfer": {"X1_8_6": 1536, "C1_8_6": 1632},
    "beams-on-core": {"C1_0_8": 640, "X1_0_8": 256},
    "flat-slab-round-core": {"C1_0_0": 192, "C1_8_0": 384},
}


def analysed(name, **options):
    return Analysed(read_schedule(CASES / name, **options))


@pytest.mark.parametrize("case", RIGHT)
def test_the_areas_worked_by_hand(case):
    frame = analysed(f"{case}.csv")
    assert {name: frame.acol[name] for name in RIGHT[case]} == RIGHT[case]
    assert not any(frame.error.values())
    assert not frame.result.model.below_tributary.any()
    assert "no walls" not in " ".join(frame.result.remarks)


def test_a_label_that_is_overruled_is_noted():
    assert "as a beam from its direction" in analysed("rafters-typed-column.csv").note["W3"]
    assert "as a brace from its direction" in analysed("braces-typed-purlin.csv").note["XA0"]


def test_a_frame_with_z_down_and_a_basement_is_refused_until_the_axis_is_named():
    with pytest.raises(MissingOption, match="--up -z") as refusal:
        analysed("z-down.csv")
    assert refusal.value.option == "up"
    assert analysed("z-down.csv", up="-z").acol["P1-11"] == 576
    assert analysed("z-down.csv", up="z").acol["P1-11"] == 144


def test_on_small_floors_every_column_is_a_key_element():
    frame = analysed("small-floors.csv")
    assert [frame.key_element[name] for name in frame.names if name[0] == "C"] == [True] * 27


def test_a_flat_slab_spans_from_its_columns_to_the_walls():
    frame = analysed("flat-slab-to-walls.xlsx")
    assert frame.areas(*"123456789") == [768] * 9
    assert frame.acol["W00"] == 2 * 64 * 3, "its 6.75 m can straddle two bays"
    assert frame.areas_of("slab") == [64] * 16 + [128] * 32


def test_a_midas_file_is_refused_as_a_model_and_not_read_as_a_table():
    with pytest.raises(InputError, match="midas model"):
        read_schedule(CASES / "midas.mgt", settings={"Type": "beam"})


@pytest.mark.parametrize("case", ["beams-on-core", "flat-slab-round-core"])
def test_without_its_walls_a_frame_says_that_it_seems_to_have_some(case, tmp_path):
    lines = (CASES / f"{case}.csv").read_text().splitlines()
    (tmp_path / "frame.csv").write_text("\n".join(line for line in lines if ",Wall," not in line))
    remarks = Analysed(read_schedule(tmp_path / "frame.csv")).result.remarks
    assert "areas may be too small" in " ".join(remarks)
