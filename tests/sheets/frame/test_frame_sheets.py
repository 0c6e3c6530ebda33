"""The frame's sheets, through the command, on the invented sample."""

import csv
import re
import zipfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.units import EMU_to_pixels

from structrisk_xl.errors import InputError
from structrisk_xl.reading import read_schedule
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets.frame import plans, views
from structrisk_xl.sheets.schedule.workbook import write_schedule
from tests.support.cli import structrisk
from tests.support.frames import HEADER, block, meshed, model_of, rows_of, slab, wall

SAMPLES = Path(__file__).resolve().parents[3] / "workbooks" / "samples"
SAMPLE = (SAMPLES / "frame-export.csv", "--levels", SAMPLES / "frame-levels.csv")
SMALL = block([0, 6, 12], [0, 5], [0, 3, 6, 9])


def assessed(folder, *arguments, code=0):
    outcome = structrisk("assess", *arguments, "-o", folder / "out.xlsx")
    assert outcome.code == code, outcome.err
    return openpyxl.load_workbook(folder / "out.xlsx", data_only=True)


def export(folder, rows, header=HEADER):
    with (folder / "frame.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])
    return folder / "frame.csv", "--set", "Use=office"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return assessed(tmp_path_factory.mktemp("frame"), *SAMPLE, "--draw", "T101")


def rows_under(sheet, *header):
    rows = list(sheet.values)
    return rows[[row[: len(header)] for row in rows].index(header) + 1 :]


def words(sheet):
    return " ".join(str(cell) for row in sheet.values for cell in row if cell is not None)


def drawn(book, chart):
    """{series name: its points, with None where the pen lifts}."""

    def cells(source):
        return [cell.value for (cell,) in book["Drawing_data"][_range(source)]]

    return {s.tx.v: list(zip(cells(s.xVal), cells(s.yVal), strict=True)) for s in chart.series}


def _range(source):
    area = source.numRef.f.partition("!")[2]
    return area if ":" in area else f"{area}:{area}"


def line_count(points):
    return sum(None not in (a[0], b[0]) for a, b in pairwise(points))


def test_the_listed_bays_add_up_to_every_area(book):
    area = {row[:2]: row[2] for row in rows_under(book["Bays"], "Level", "Bay")}
    levels = list(dict.fromkeys(level for level, _ in area))

    def total(text):
        result = 0
        for low, high, items in re.findall(r"(\w+)(?: to (\w+))?: bays? ([^;]+)", text or ""):
            for level in levels[levels.index(low) : levels.index(high or low) + 1]:
                for first, last in re.findall(r"(\d+)(?:–(\d+))?", items):
                    result += sum(area[level, n] for n in range(int(first), int(last or first) + 1))
        return result

    members = rows_under(book["Areas"], "Member")
    assert len(members) == 130
    for _, _, _, fallen, beneath, occupied, on_top, acol, _, key, tributary, _ in members:
        assert (total(fallen), total(occupied)) == pytest.approx((beneath, on_top))
        assert beneath + on_top == pytest.approx(acol)
        assert key == "key" or acol <= 100
        assert acol >= (tributary or 0)


def test_the_transfer_beam_is_drawn_with_all_that_it_carries(book):
    # Two bays of 30 m² on four levels, two balconies of 9 m², and the people on the upper one.
    assert "267.00 m²" in words(book["Collapse"])
    lines = drawn(book, book["Collapse"]._charts[0])
    # Three columns with three beams each, a beam on the transfer beam, and two for each balcony.
    assert line_count(lines["Falls with it"]) == 3 + 3 * 3 + 1 + 2 * 2
    assert line_count(lines["Fails"]) == 1


def test_the_view_has_every_member_once(book):
    lines = drawn(book, book["Frame"]._charts[0])
    assert sum(line_count(points) for name, points in lines.items() if name[0] == "β") == 130


def test_drawings_are_true_to_scale_and_hold_their_points(book):
    for chart in (c for name in ("Plans", "Frame", "Collapse") for c in book[name]._charts):
        start, end, area = chart.anchor._from, chart.anchor.to, chart.layout.manualLayout
        height = 20 * (end.row - start.row) + EMU_to_pixels(end.rowOff - start.rowOff)
        x, y = chart.x_axis.scaling, chart.y_axis.scaling
        across, up = 730 * area.w / (x.max - x.min), height * area.h / (y.max - y.min)
        assert across == pytest.approx(up, rel=0.005)
        points = np.array([p for line in drawn(book, chart).values() for p in line], float)
        assert (np.nanmin(points, axis=0) > (x.min, y.min)).all()
        assert (np.nanmax(points, axis=0) < (x.max, y.max)).all()


def test_like_levels_share_a_plan_and_a_typed_area_wins(tmp_path):
    rows = [[*row, 500 if row[0] == "x 0 0 3" else None] for row in rows_of(SMALL)]
    book = assessed(tmp_path, *export(tmp_path, rows, [*HEADER, "Acol"]))
    assert len(book["Plans"]._charts) == 2
    assert "Plan of levels +3.00 m to +6.00 m" in words(book["Plans"])
    typed = [row for row in rows_under(book["Areas"], "Member") if row[8]]
    assert [(row[0], *row[7:10]) for row in typed] == [("x 0 0 3", 60, 500, "key")]


def test_names_stay_text_and_a_bad_row_stays_listed(tmp_path):
    rows = rows_of(SMALL)
    rows[0][0], rows[1][0], rows[6][0] = "=1+1", "Bays!A1", "a\x01<b>&"
    rows.append(["lost", 0, 0, None, 0, 0, 3, None])
    book = assessed(tmp_path, *export(tmp_path, rows), "--draw", "Bays!A1", code=1)
    listed = rows_under(book["Areas"], "Member")
    assert listed[0][0] == "=1+1"
    assert listed[-1][3].startswith("Z1 is blank")
    with zipfile.ZipFile(tmp_path / "out.xlsx") as parts:
        charts = [parts.read(name) for name in parts.namelist() if "charts/chart" in name]
    texts = {text for chart in charts for text in ElementTree.fromstring(chart).itertext()}
    assert {"=1+1", "Bays！A1", "a <b>&"} <= texts


def test_a_large_frame_is_drawn_in_part_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(views, "MAX_VIEW", 10)
    monkeypatch.setattr(plans, "MAX_PLANS", 1)
    book = assessed(tmp_path, *export(tmp_path, rows_of(SMALL)))
    lines = drawn(book, book["Frame"]._charts[0])
    assert sum(line_count(points) for name, points in lines.items() if name[0] == "β") == 10
    assert "Only the 10 members" in words(book["Frame"])
    assert "each bay on level +9.00 m" in words(book["Plans"])


def test_drawing_an_unknown_member_is_refused(tmp_path):
    outcome = structrisk("assess", *SAMPLE, "--draw", "Z9", "-o", tmp_path / "out.xlsx")
    assert outcome.code == 2
    assert 'No member is called "Z9"' in outcome.err


@pytest.fixture(scope="module")
def with_walls(tmp_path_factory):
    """Three bays of 6 × 14 m between a frame and cross walls, with an opening and an overhang."""
    surfaces = [
        wall(f"W{x}", (x, 0), (x, 14), z - 3, z, material="masonry", section="M215")
        for x in (6, 12, 18)
        for z in (3, 6)
    ]
    for z in (3, 6):
        surfaces += [
            slab(f"F{z}", (-1, 18), (0, 14), z),
            slab("", (2, 4), (2, 4), z, is_opening=True),
        ]
    members = block([0], [0, 7, 14], [0, 3, 6])
    table = model_of(members, meshed(surfaces, 1), degrees=30, settings={"Use": "office"})
    table = replace(table, structure=replace(table.structure, unread=["=A ramp was not read."]))
    assessment, path = assess_table(table), tmp_path_factory.mktemp("walls") / "out.xlsx"
    write_schedule(assessment, path, draw=[len(members), len(assessment.frame.acol) - 1])
    return assessment, path


def test_a_workbook_gives_its_own_walls_and_areas_again_with_no_other_file(with_walls):
    first, path = with_walls
    again = assess_table(read_schedule(path))
    assert again.results["member"].tolist() == first.results["member"].tolist()
    assert again.frame.acol.tolist() == pytest.approx(first.frame.acol.tolist())
    assert again.frame.remarks == first.frame.remarks
    assert len(first.frame.model.structure.surfaces) == 7, "three walls, two slabs, two openings"


def test_the_sheets_show_the_checks_and_the_part_of_a_long_bay(with_walls):
    book = openpyxl.load_workbook(with_walls[1], data_only=True)
    assert rows_under(book["Frame checks"], "Level")[0] == ("+3.00 m", 262, 262, 262, "all seen")
    assert "=A ramp was not read." in words(book["Frame checks"])
    inner = next(row for row in rows_under(book["Areas"], "Member") if row[0].startswith("W12"))
    assert "(only 76.50 m²)" in inner[3]
    assert (inner[7], inner[11]) == pytest.approx((306, 6.75))
    assert [line_count(drawn(book, chart)["Fails"]) >= 4 for chart in book["Collapse"]._charts] == [
        True
    ] * 2


def test_a_utilisation_typed_for_a_wall_gives_it_a_verdict(with_walls, tmp_path):
    book = openpyxl.load_workbook(with_walls[1], data_only=True)
    rows = list(book["Members"].rows)
    header = next([cell.value for cell in row] for row in rows if "pf_t" in [c.value for c in row])
    row = next(row for row in rows if str(row[0].value).startswith("W12"))
    row[header.index("Utilisation")].value = 1.2
    book.save(tmp_path / "typed.xlsx")
    results = assess_table(read_schedule(tmp_path / "typed.xlsx")).results
    assert results["verdict"][results["member"] == row[0].value][0].startswith("fail")


def test_an_edited_corner_is_refused(with_walls, tmp_path):
    book = openpyxl.load_workbook(with_walls[1], data_only=True)
    book["Surfaces"]["C12"] = "x"
    book.save(tmp_path / "edited.xlsx")
    with pytest.raises(InputError, match='"Surfaces", row 12: "x"'):
        read_schedule(tmp_path / "edited.xlsx")
