"""Members, nodes, sections, materials and design results, joined across sheets and files."""

import random

import numpy as np
import pytest

from structrisk_xl.errors import InputError
from structrisk_xl.reading import read_schedule
from structrisk_xl.reading.checks import highest_ratio
from tests.support import exports
from tests.support.exports import LAYOUTS, NAMES, write_text_files
from tests.support.schedules import column, contents, remarks, write_workbook

MEMBERS = [["Member", "Acol"], ["G1", 90], ["G2", 90], ["G3", 90]]


def by_name(table, values):
    return dict(zip(column(table, "Member"), values, strict=True))


def assert_is_the_frame(table):
    worst = {str(n): max(exports.combined(n), exports.shear(n)) for n in NAMES}
    assert by_name(table, highest_ratio(table.fields)) == worst
    tops = {str(n): exports.NODES[j][2] for n, _, j in exports.BARS}
    assert by_name(table, column(table, "Z2")) == tops
    for warning in (
        "no member:",
        "no design result",
        "Not used, though",
        "Not read, th",
        "Nothing",
    ):
        assert warning not in remarks(table)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("order", [1, -1])
def test_each_programs_workbook(tmp_path, layout, order):
    sheets = dict(list(layout().items())[::order])
    table = read_schedule(write_workbook(tmp_path, sheets), up=LAYOUTS[layout])
    assert_is_the_frame(table)
    if layout not in (exports.staad, exports.office):
        assert set(column(table, "Material")) == {"steel"}
    if layout is not exports.staad:
        assert by_name(table, column(table, "Utilisation shear"))["211"] == 1.08
    assert "Utilisation bending" not in table.fields, "a term of PMM is no check of its own"


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "saved", [{}, {"separator": ";", "comma": True}, {"separator": "\t", "encoding": "utf-16"}]
)
def test_each_programs_tables_as_text_files_in_any_order(tmp_path, layout, saved):
    sheets = layout()
    for unrelated in ("Diaphragm Max Over Avg Drifts", "Frame Loads - Distributed"):
        sheets.pop(unrelated, None)
    paths = write_text_files(tmp_path, sheets, **saved)
    table = read_schedule(paths, up=LAYOUTS[layout])
    assert_is_the_frame(table)
    assert contents(read_schedule(paths[::-1], up=LAYOUTS[layout])) == contents(table)


def test_etabs_results_by_story_and_label(tmp_path):
    table = read_schedule(write_workbook(tmp_path, exports.etabs(("Story", "Label"))))
    assert_is_the_frame(table)
    assert 'Joined by "Label" and "Story" to 16 members' in remarks(table)


def test_members_named_by_their_labels_keep_their_own_results(tmp_path):
    sheets = {name: rows for name, rows in exports.etabs().items() if "Connect" not in name}
    table = read_schedule(write_workbook(tmp_path, sheets), columns={"Member": "Label"})
    assert column(table, "Utilisation") == list(map(exports.combined, NAMES))


def test_results_are_joined_to_a_model_file(tmp_path):
    lines = ['PROGRAM "ETABS" VERSION "20"', 'UNITS "KN" "M" "C"', 'STORY "Story2" HEIGHT 3.2']
    lines += ['STORY "Story1" HEIGHT 3.2', 'STORY "Base" ELEV 0']
    for n, (x, y) in enumerate(exports.CORNERS, start=1):
        lines += [f'POINT "{n}" {x} {y}', f'LINE "C{n}" COLUMN "{n}" "{n}" 1']
        lines += [f'LINE "B{n}" BEAM "{n}" "{n % 4 + 1}" 0']
    lines += [f'LINEASSIGN "{exports.label(n)}" "{exports.story(n)}" SECTION "A"' for n in NAMES]
    model = tmp_path / "frame.e2k"
    model.write_text("\n".join(lines))
    design = write_workbook(tmp_path, {"Stl Frm Sum - AISC 360-16": exports.etabs_results()})
    table = read_schedule([design, model])
    worst = by_name(table, highest_ratio(table.fields))
    assert {name: ratio for name, ratio in worst.items() if ratio != 0.55} == {
        "C1 (Story1)": 1.24,
        "B2 (Story1)": 1.08,
    }


def joined(tmp_path, checks, members=MEMBERS, **options):
    return read_schedule(
        write_workbook(tmp_path, {"Members": members, "Checks": checks}), **options
    )


def test_results_without_members_and_members_without_results_are_named(tmp_path):
    table = joined(tmp_path, [["Member", "UC"], ["G9", 0.4], ["G1", 0.5], ["G8", 1.2], ["", 0.9]])
    assert column(table, "Utilisation") == [0.5, None, None]
    assert "no member: G8 (1.2), row 5 (0.9), G9 (0.4)." in remarks(table)
    assert "no design result (2): G2, G3." in remarks(table)


@pytest.mark.parametrize("seed", range(5))
def test_many_rows_give_the_worst_in_each_mode(tmp_path, seed):
    rng, modes = random.Random(seed), ["bending", "shear", "compression"]
    rows = [
        [f"G{rng.randint(1, 3)}", rng.choice(modes), rng.randint(1, 150) / 100] for _ in range(40)
    ]
    table = joined(tmp_path, [["Member", "Mode", "Utilisation"], *rows])
    for mode in modes:
        own = [[row[2] for row in rows if row[:2] == [name, mode]] for name, _ in MEMBERS[1:]]
        assert column(table, f"Utilisation {mode}") == [max(r, default=None) for r in own]


def test_an_unreadable_result_is_not_hidden_by_a_good_one(tmp_path):
    table = joined(tmp_path, [["Member", "Utilisation"], ["G1", 0.5], ["G1", "tbc"], ["G1", 0.7]])
    assert 'in row 3 of "Checks", "tbc" is not' in str(column(table, "Utilisation")[0])


def test_a_members_id_may_stand_only_on_its_first_check(tmp_path):
    checks = [["Member", "Check", "Ratio"], ["G1", "Bending", 0.5], ["", "Shear", 1.1]]
    assert column(joined(tmp_path, checks), "Utilisation shear") == [1.1, None, None]


def test_ids_match_as_spreadsheets_change_them(tmp_path):
    members = [["Member", "Acol"], ["007", 90], ["B 2", 90], ["12", 90]]
    checks = [["Member", "Utilisation"], [7, 0.1], ["b2", 0.2], ["12.0", 0.3]]
    assert column(joined(tmp_path, checks, members), "Utilisation") == [0.1, 0.2, 0.3]
    members = [["Member", "Acol"], ["a1", 90], ["A1", 90]]
    checks = [["Member", "Utilisation"], ["A1", 0.1], ["A9", 0.2]]
    assert column(joined(tmp_path, checks, members), "Utilisation") == [None, 0.1]


def test_the_members_own_cells_are_kept_and_the_higher_ratio_counts(tmp_path):
    members = [["Member", "Acol", "Use", "UC"], ["G1", 90, "office", 0.9], ["G2", 90, "", 0.2]]
    checks = [["Member", "Use", "Utilisation"], ["G1", "school", 0.5], ["G2", "school", 0.5]]
    table = joined(tmp_path, checks, members)
    assert (column(table, "Use"), column(table, "Utilisation")) == (
        ["office", "school"],
        [0.9, 0.5],
    )
    assert "another Use for 1 member" in remarks(table)


def test_an_overstress_mark_in_a_concrete_table_without_ratios(tmp_path):
    rows = [("G1", "End-I", 900), ("G2", "End-I", 900), ("G2", "Middle", "O/S #45")]
    checks = exports.titled(
        "Concrete Beam Shear Envelope", "Label,Location,VRebar", ",,mm²/m", rows
    )
    assert column(joined(tmp_path, checks), "Design status") == [None, "overstressed", None]


def test_an_earlier_revision_is_named_and_not_joined(tmp_path):
    header = ["Member", "Acol", "Utilisation"]
    sheets = {"Rev A": [header, ["G1", 90, 1.3]], "Rev B": [header, ["G1", 90, 0.8]]}
    table = read_schedule(write_workbook(tmp_path, sheets), sheet="Rev B")
    assert column(table, "Utilisation") == [0.8]
    assert '"Rev A"' in remarks(table)


def test_results_that_cannot_be_joined_are_named_and_can_be_pointed_out(tmp_path):
    checks = [["Pieza", "Ratio final"], ["G1", 1.2]]
    assert 'may hold design results: "Checks"' in remarks(joined(tmp_path, checks))
    table = joined(tmp_path, checks, columns={"Member": "Pieza", "Utilisation": "Ratio final"})
    assert column(table, "Utilisation") == [1.2, None, None]


def test_any_column_of_the_node_table_can_be_named(tmp_path):
    sheets = {"A": [["P", "De", "Hasta"], ["C1", 1, 2]]}
    sheets["B"] = [["Q", "E", "N", "Cota"], [1, 0, 0, 0], [2, 0, 0, 3]]
    names = {"Member": "P", "Start node": "De", "End node": "Hasta", "Node": "Q"}
    path = write_workbook(tmp_path, sheets)
    table = read_schedule(path, columns=names | {"X": "E", "y": "N", "Z": "Cota"})
    assert column(table, "Z2") == [3]


def test_results_below_the_members_on_one_sheet(tmp_path):
    rows = [*MEMBERS, [], ["Member", "Utilisation"], ["G2", 1.2]]
    table = read_schedule(write_workbook(tmp_path, {"All": rows}))
    assert column(table, "Utilisation") == [None, 1.2, None]


def test_a_file_for_each_floor_is_stacked_and_two_revisions_are_refused(tmp_path):
    header = ["Member", "Level", "Acol"]
    files = {"first": [header, ["B1", 1, 60]], "second": [header, ["B1", 2, 30]]}
    files["ratios"] = [["Member", "Level", "DCR"], ["B1", 2, 1.1], ["B1", 1, 0.4]]
    table = read_schedule(write_text_files(tmp_path, files))
    assert (column(table, "Acol"), column(table, "Utilisation")) == ([60, 30], [0.4, 1.1])
    with pytest.raises(InputError, match=r"both list the member B1 on 1"):
        read_schedule(write_text_files(tmp_path, files | {"second": files["first"]}))


def test_a_file_that_gave_nothing_is_named(tmp_path):
    paths = write_text_files(tmp_path, {"members": MEMBERS, "other": [["Was", "Wie"], ["G1", 2]]})
    assert "Nothing in other.csv was used" in remarks(read_schedule(paths))


@pytest.mark.parametrize("up", ["x", "y", "-z"])
def test_up_turns_the_frame_without_mirroring_it(tmp_path, up):
    rows = [
        ["X1", "Y1", "Z1", "X2", "Y2", "Z2"],
        *([0, 0, 0, *axis] for axis in np.eye(3).tolist()),
    ]
    table = read_schedule(write_text_files(tmp_path, {"axes": rows}), up=up)
    axes = np.array([column(table, name) for name in ("X2", "Y2", "Z2")])
    assert axes[2, "xyz".index(up[-1])] == (-1 if "-" in up else 1)
    assert np.linalg.det(axes) == pytest.approx(1)
    assert table.up_is_stated


def test_checks_of_deflection_are_named_and_not_joined(tmp_path):
    sheets = {"Members": MEMBERS, "Deflection": [["Member", "Utilisation"], ["G1", 1.2]]}
    sheets["Sway"] = [["Member", "Drift (mm)", "Ratio"], ["G1", 12, 1.2]]
    table = read_schedule(write_workbook(tmp_path, sheets))
    assert "Utilisation" not in table.fields
    assert 'may hold design results: "Deflection", "Sway"' in remarks(table)


def test_etabs_labels_can_name_the_members(tmp_path):
    table = read_schedule(write_workbook(tmp_path, exports.etabs()), columns={"Member": "Label"})
    names = zip(column(table, "Member"), column(table, "Level"), strict=True)
    worst = dict(zip(names, highest_ratio(table.fields), strict=True))
    assert (worst["C1", "Story1"], worst["C1", "Story2"]) == (1.24, 0.55)


def test_results_with_no_ratio_header_are_named(tmp_path):
    table = joined(tmp_path, [["Member", "MEd", "MRd"], ["G1", 85, 50]])
    assert 'may hold design results: "Checks"' in remarks(table)
