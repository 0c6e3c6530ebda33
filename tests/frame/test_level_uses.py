"""One bay of 60 m² and three storeys: people stand on the base and on levels 1 and 2."""

import numpy as np
import pytest

from structrisk_xl.errors import InputError
from structrisk_xl.frame import analyse_frame
from structrisk_xl.reading import read_levels, table_from_rows
from tests.support.frames import HEADER, block, rows_of, table_of

MEMBERS = block([0, 10], [0, 6], [0, 3, 6, 9])
NAMES = [member[0] for member in MEMBERS]
LOW_COLUMN, LOW_BEAM, MIDDLE_BEAM, ROOF_BEAM = map(
    NAMES.index, ["c 0 0 3", "x 0 0 3", "x 0 0 6", "x 0 0 9"]
)


def named(**options):
    rows = [[*row, f"Story{row[6] / 3:g}"] for row in rows_of(MEMBERS)]
    return table_from_rows([[*HEADER, "Level"], *rows], units="m", **options)


@pytest.fixture
def analysed(tmp_path):
    def analyse(text, table=None, **options):
        path = tmp_path / "levels.csv"
        path.write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return analyse_frame(table or named(), levels=read_levels(path), **options)

    return analyse


def test_uses_mix_by_area_over_the_floors_affected(analysed):
    use = analysed("Level,Use|Base,congregation|Story1,office|Story2,residential").use
    rows = [LOW_COLUMN, LOW_BEAM, MIDDLE_BEAM, ROOF_BEAM]
    assert use.density[rows] * [180, 120, 120, 60] == pytest.approx([20 + 2 + 2, 20 + 2, 4, 2])
    assert use.cc[rows].tolist() == [3, 3, 2, 2]
    assert np.isnan(use.m).all()
    assert "mixed by area" in use.note[LOW_BEAM]
    assert use.note[MIDDLE_BEAM] == ""


def test_the_densest_floor_sets_the_class_although_the_mean_is_lower(analysed):
    use = analysed("Level,Ocu|Base,12|1,0|2,0").use
    assert (use.density[LOW_COLUMN], use.cc[LOW_COLUMN]) == (pytest.approx(12 / 180), 3)
    assert "densest floor" in use.note[LOW_COLUMN]
    assert (use.density[ROOF_BEAM], use.cc[ROOF_BEAM]) == (0, 1)


def test_hours_mix_by_the_persons_on_each_floor(analysed):
    use = analysed("Level,Use,Hours|Base,congregation,876|1,office,|2,office,4380").use
    assert use.m[LOW_COLUMN] == pytest.approx((20 * 0.1 + 2 * 1 + 2 * 0.5) / 24)
    assert use.m[[MIDDLE_BEAM, ROOF_BEAM]] == pytest.approx([0.75, 0.5])


def test_a_frame_roof_counts_only_if_everyone_affected_is_under_one(analysed):
    use = analysed("Level,Use,CE|Base,office,|1,office,|2,assembly,CE2").use
    assert use.ce[[ROOF_BEAM, MIDDLE_BEAM]].tolist() == [1, 0]
    assert np.isnan(use.ce[LOW_BEAM])


def test_a_level_left_out_takes_the_use_of_the_row_or_is_an_error(analysed):
    text = "Level,Use|Story2,school"
    use = analysed(text, named(settings={"Use": "office"})).use
    assert use.density[MIDDLE_BEAM] * 120 == pytest.approx(22)
    assert use.cc[LOW_BEAM] == 0
    assert set(use.error) == {""}
    use = analysed(text).use
    assert 'level "Story1"' in use.error[MIDDLE_BEAM]
    assert use.error[ROOF_BEAM] == ""


@pytest.mark.parametrize(
    ("roof", "option", "area"),
    [("", False, 60), ("", True, 120), ("no", False, 120), ("yes", True, 60)],
)
def test_a_top_level_is_occupied_only_if_the_user_says_so(analysed, roof, option, area):
    text = f"Level,Use,Roof|Base,office,|1,office,|2,office,|3,office,{roof}"
    result = analysed(text, occupied_roof=option)
    assert result.acol[[ROOF_BEAM, LOW_COLUMN]].tolist() == [area, area + 120]
    assert result.kind[ROOF_BEAM] == ("roof beam" if area == 60 else "beam")


def test_rooms_mix_by_their_areas(analysed):
    rooms = "Lobby,Ground floor,60 m²|Office 101,Level 1,54 m²|Meeting room,Level 1,6 m²"
    rooms += "|Bedroom,Level 2,30 m²|Snug,Level 2,30 m²"
    result = analysed(f"Room Schedule|Name,Level,Area||{rooms}|Grand total: 5")
    assert result.use.density[LOW_BEAM] * 120 == pytest.approx(2 + 54 / 30 + 6 / 3)
    assert result.use.cc[[LOW_BEAM, ROOF_BEAM]].tolist() == [2, 3]
    remarks = " ".join(result.remarks)
    assert "taken as CC3; give them a CC or Ocu if not: Snug." in remarks
    assert '"Level 1" mix to CC2, but some are CC3' in remarks


def test_the_one_level_without_beams_is_the_base_and_is_said_to_be(analysed):
    result = analysed("Level,Use|Foyer,assembly|Story1,office|Story2,office")
    assert result.use.cc[LOW_BEAM] == 3
    assert any('"Foyer" is taken as the Base' in remark for remark in result.remarks)


def test_levels_without_names_go_by_height(analysed):
    use = analysed("Level,CC|0,CC1|+3.00 m,CC2|6,CC3", table_of(MEMBERS)).use
    assert use.cc[[LOW_BEAM, ROOF_BEAM]].tolist() == [2, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Level,Use|Base,office|Stroy1,office", '"Stroy1", which the frame lacks.*Base, Story1'),
        ("Level,Use|1,office|2,office|7,office", '"7", which the frame lacks'),
        ("Level,Use|Base,office|1,ofice", 'row 3: Use must be one of .*"ofice"'),
        ("Level,Use|Base,office|,office", "row 3: Level is blank"),
        ("Level,Use|1,office|1,school", "row 2: .*Give each an Area"),
        ("Level,Use,Hours|1,office,9000", "row 2: Hours must be"),
        ("Level,Hours,m|1,876,0.5", "m and Hours disagree"),
        ("Level,CE|1,1", '"CE1" or "CE2"'),
        ("Level,Roof|3,maybe", '"yes" or "no"'),
    ],
)
def test_a_bad_level_table_is_refused(analysed, text, message):
    with pytest.raises(InputError, match=message):
        analysed(text)
