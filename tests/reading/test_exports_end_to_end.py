"""Exports through the command: the real ones, one invented building in every layout, and ours."""

import csv
import io
import math

import openpyxl
import pytest

from tests.support.cli import structrisk
from tests.support.frames import HEADER, block, rows_of
from tests.support.schedules import write_workbook


def assessed(path, *options, code=0):
    done = structrisk("assess", path, "-o", "-", *options)
    assert done.code == code, done.err
    return list(csv.DictReader(io.StringIO(done.out))), done.err


def numbers(rows, key="acol_m2"):
    return [float(row[key]) for row in rows]


def written(path, rows, encoding="utf-8", separator=","):
    lines = (separator.join("" if cell is None else str(cell) for cell in row) for row in rows)
    path.write_text("\n".join(lines), encoding=encoding)
    return path


@pytest.mark.parametrize(
    ("name", "options", "count", "length"),
    [
        ("etabs-tables.xlsx", [], 15, 27.5012),
        ("etabs-beam-forces.csv", ["--set", "Type=beam"], 153, 470.840),
    ],
)
def test_real_beam_tables(shared, name, options, count, length):
    rows, _ = assessed(shared / "exports" / name, "--set", "Use=office", *options)
    # An interior floor beam with B = L/2 has Acol = 2·L².
    spans = [math.sqrt(area / 2) for area in numbers(rows)]
    assert (len(spans), sum(spans)) == (count, pytest.approx(length, abs=5e-5))


def test_the_real_frame(shared, tmp_path):
    export, book = shared / "exports" / "etabs-frame-geometry.csv", tmp_path / "frame.xlsx"
    done = structrisk("assess", export, "--set", "Use=office", "-o", book)
    assert (done.code, "Members: 225, of which 225 assessed" in done.err) == (0, True)
    assert len(done.err.partition("\n\n")[0]) < 550, "the remarks stay short enough to be read"
    sheet = openpyxl.load_workbook(book, read_only=True, data_only=True)["Members"]
    cells = list(sheet.iter_rows(values_only=True))
    top = next(number for number, row in enumerate(cells) if "Acol" in row)
    lengths = {True: [], False: []}
    for row in (dict(zip(cells[top], row, strict=True)) for row in cells[top + 1 :]):
        ends = [[row[axis + end] for axis in "XYZ"] for end in "12"]
        lengths[row["Type"] == "column"].append(math.dist(*ends))
    assert (len(lengths[True]), len(lengths[False])) == (72, 153)
    assert [sum(lengths[True]), sum(lengths[False])] == pytest.approx([204.000, 470.840])


# Two bays of 6 × 5 m and two storeys.
BUILDING = block([0, 6, 12], [0, 5], [0, 3, 6])
AREAS = {"c 0 0 3": 60, "c 6 0 3": 120, "c 6 0 6": 60, "x 0 0 3": 60, "y 6 0 3": 120, "x 0 0 6": 30}
NODES = {point: n for n, point in enumerate(sorted({p for _, *ends in BUILDING for p in ends}), 1)}
BARS = [(name, NODES[start], NODES[end]) for name, start, end in BUILDING]


def sap2000():
    others = {f"Table {number}": [["Frame", "Length"], ["1", 1]] for number in range(55)}
    return others | {
        "Connectivity - Frame": [
            ["TABLE:  Connectivity - Frame"],
            ["Frame", "JointI", "JointJ", "IsCurved"],
            ["Text", "Text", "Text", "Yes/No"],
            *([*map(str, bar), "No"] for bar in BARS),
        ],
        "Joint Coordinates": [
            ["TABLE:  Joint Coordinates"],
            ["Joint", "CoordSys", "GlobalX", "GlobalY", "GlobalZ"],
            ["Text", "Text", "mm", "mm", "mm"],
            *([str(n), "GLOBAL", *(1000 * x for x in point)] for point, n in NODES.items()),
        ],
    }


def etabs():
    header = ["Unique Name", "UniquePtI", "UniquePtJ"]
    return {
        "Beam Object Connectivity": [header, *(bar for bar in BARS if bar[0][0] != "c")],
        "Column Object Connectivity": [header, *(bar for bar in BARS if bar[0][0] == "c")],
        "Point Object Connectivity": [
            ["UniqueName", "X", "Y", "Z"],
            ["", "ft", "ft", "ft"],
            *([n, *(x / 0.3048 for x in point)] for point, n in NODES.items()),
        ],
    }


def etabs_api():
    points = [f"Point{end}{axis}" for end in "12" for axis in "XYZ"]
    rows = [[None, n, f"Story{b[2] // 3}", *(x / 0.0254 for x in a + b)] for n, a, b in BUILDING]
    rows[0][0] = len(rows)
    return {"Sheet": [], "Frames": [["NumberNames", "MyName", "StoryName", *points], *rows]}


def saf():
    types = {"c": "Column", "x": "Rafter", "y": "Purlin"}
    return {
        "StructuralCurveMember": [
            ["Name", "Type", "Nodes"],
            *([name, types[name[0]], f"N{start};N{end}"] for name, start, end in BARS),
        ],
        "StructuralPointConnection": [
            ["Name", *(f"Coordinate {axis} [m]" for axis in "XYZ")],
            *([f"N{n}", *point] for point, n in NODES.items()),
        ],
    }


@pytest.mark.parametrize("layout", [sap2000, etabs, etabs_api, saf])
def test_one_building_in_each_programs_layout(tmp_path, layout):
    path, options = write_workbook(tmp_path, layout()), ["--set", "Use=office"]
    if layout is etabs_api:
        assert "--units" in assessed(path, *options, code=2)[1]
        options += ["--units", "in"]
    rows, _ = assessed(path, *options)
    areas = {row["member"]: float(row["acol_m2"]) for row in rows}
    assert len(rows) == len(BUILDING)
    assert {name: areas[name] for name in AREAS} == pytest.approx(AREAS)


def test_a_revit_framing_schedule(tmp_path):
    rows = [["Structural Framing Schedule"], ["Type", "Length"], ["", ""]]
    rows += [["W12X26", "20' - 0\""], ["W14X30", "71' - 10 1/32\""], ["Grand total: 2", ""]]
    path = written(tmp_path / "framing.txt", rows, "utf-16", "\t")
    rows, said = assessed(path, "--set", "Use=office")
    assert numbers(rows) == pytest.approx([2 * 6.096**2, 2 * 21.89559375**2])
    assert 'Left out as totals: row 6 ("Grand total: 2")' in said


def test_a_revit_room_schedule_gives_the_persons_and_says_what_was_read(tmp_path):
    rooms = [["Room Schedule"], ["Name", "Level", "Area", "Huors"], []]
    rooms += [["Store", "Base", "60 m²", 9], ["Office", "3 m", "646 SF", 9], ["Grand total: 2"]]
    levels = written(tmp_path / "rooms.csv", rooms, "utf-8-sig")
    frame = written(tmp_path / "frame.csv", [HEADER, *rows_of(BUILDING)])
    rows, said = assessed(frame, "--levels", levels)
    assert numbers(rows, "occupants") == pytest.approx([area / 30 for area in numbers(rows)])
    assert 'rooms.csv: Not used: "Huors"' in said


def test_an_office_schedule_without_a_size_is_told_what_to_add(tmp_path):
    rows = [
        ["Beam", "Size", "", "Bars", ""],
        ["", "b", "h", "Top", "Bottom"],
        ["B1", 300, 600, 3, 4],
    ]
    path = write_workbook(tmp_path, {"Beams": rows})
    assert "Add a column Acol" in assessed(path, "--set", "Use=office", code=2)[1]


@pytest.mark.parametrize("title", ["Members", "Block A"])
def test_the_blank_template_once_it_is_filled_in(tmp_path, title):
    path = tmp_path / "mine.xlsx"
    structrisk("new", "schedule", "-o", path)
    assert "no members" in assessed(path, code=2)[1]
    book = openpyxl.load_workbook(path)
    sheet = book["Members"]
    header = next(row for row in sheet.iter_rows() if "Acol" in [cell.value for cell in row])
    typed = {
        1: {"Member": "B1", "Type": "beam", "L": 6, "B": 5, "Use": "office"},
        60: {"Member": "007", "Acol": 300, "CC": "CC3"},
    }
    for below, member in typed.items():
        for cell in header:
            if cell.value in member:
                cell.offset(below).value = member[cell.value]
    sheet.title = title
    book.save(path)
    rows, _ = assessed(path)
    assert [(row["member"], row["cc"]) for row in rows] == [("B1", "CC2"), ("007", "CC3")]
    assert numbers(rows) == [120, 300]


def test_a_frames_workbook_reads_back_with_what_its_options_gave(tmp_path):
    brace = ("brace", (0, 0, 3), (6, 5, 3), "brace")
    frame = written(tmp_path / "frame.csv", [HEADER, *rows_of([*BUILDING, brace])])
    uses = [
        ["Level", "Use", "Hours"],
        ["Base", "school", 900],
        ["3", "office", ""],
        ["6", "office", ""],
    ]
    options = ["--levels", written(tmp_path / "levels.csv", uses), "--occupied-roof"]
    structrisk("assess", frame, *options, "-o", tmp_path / "frame.xlsx")
    first, _ = assessed(frame, *options)
    again, said = assessed(tmp_path / "frame.xlsx")
    for key in ("acol_m2", "occupants", "beta_t"):
        assert numbers(again, key) == pytest.approx(numbers(first, key))
    assert "keep the workbook's larger Frame area" in said


def test_a_frames_workbook_takes_a_roof_that_is_now_occupied(tmp_path):
    frame = written(tmp_path / "frame.csv", [HEADER, *rows_of(BUILDING)])
    structrisk("assess", frame, "--set", "Use=office", "-o", tmp_path / "frame.xlsx")
    rows, _ = assessed(tmp_path / "frame.xlsx", "--occupied-roof")
    assert numbers(row for row in rows if row["member"] == "x 0 0 6") == [60]
