import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from structrisk_xl.cells.functions import gas_members as lines
from structrisk_xl.errors import InputError
from structrisk_xl.reading import read_schedule, table_from_frame
from structrisk_xl.schedule.actions import conclude
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.schedule.gas.columns import gas_outcome
from structrisk_xl.schedule.gas.tables import read_gas_tables
from tests.support.gas import as_tables, random_members, single_call, tables_of

ETABS = Path(__file__).parents[4] / "shared" / "exports" / "etabs-frame-geometry.csv"
BEAM = {"width": 300, "depth": 550, "axis": 50, "bottom_steel": 1960, "top_steel": 940}
COLUMN = {"width": 400, "depth": 400, "axis": 50, "steel": 2510}
EITHER = {"stirrups": 790, "cot_theta": 2, "fck": 30}
ROOM = {"volume": 40, "vent_area": 5, "pstat": 3, "floor_permanent": 6, "floor_imposed": 2}
GRID = {"Position": "interior", "L": 6, "B": 4, "Storeys": 3, "Use": "flats", "Room": "kitchen"}
FIELDS = {"bottom steel": "bottom_steel", "top steel": "top_steel"}


def rows(key, named):
    names = [*dict.fromkeys(name for inputs in named.values() for name in inputs)]
    return [[key, *names], *([name, *map(each.get, names)] for name, each in named.items())]


def tables(beam=(), column=(), room=(), **more_rooms):
    sections = {"B": BEAM | EITHER | dict(beam), "C": COLUMN | EITHER | dict(column)}
    rooms = {"kitchen": ROOM | dict(room), **{k: ROOM | v for k, v in more_rooms.items()}}
    return tables_of(rows("Section", sections), rows("Room", rooms))


def member(kind="beam", **changes):
    return {"Member": "M", "Type": kind, "Section": kind[0].upper(), **GRID, **changes}


def assessed(members, gas):
    return assess_table(table_from_frame(pd.DataFrame(members)), gas=gas)


def taken(text):
    return {name: float(value) for name, value in re.findall(r"([a-z_]+) ([\d.]+) [mkN]", text)}


def raised(remedy):
    found = re.findall(r"(?:Raise|and) ([a-z ]+?) to ([\d,]+) mm", remedy)
    return {FIELDS.get(name, name): float(size.replace(",", "")) for name, size in found}


def test_the_schedule_equals_the_cell_functions_and_each_remedy_passes():
    data = {kind: random_members(kind, 3, seed=5) for kind in ("beam", "column")}
    results = assessed(*as_tables(data)).results
    singles = [
        (kind, {name: values[at] for name, values in inputs.items()})
        for kind, inputs in data.items()
        for at in range(3)
    ]
    assert {"pass", "fail"} <= set(results["gas_verdict"])
    for row, (kind, inputs) in enumerate(singles):
        table = single_call(kind, inputs)
        mode = table[lines.LINES[0]].index(results["gas_mode"][row])
        assert results["gas_pf"][row] == pytest.approx(table[lines.PF][mode], rel=1e-9)
        assert results["gas_target"][row] == pytest.approx(table[lines.TARGET][mode], rel=1e-12)
        assert results["gas_verdict"][row] == table[lines.VERDICT][mode]
        assert (results["gas_verdict"][row] == "pass") == (set(table[lines.VERDICT]) == {"pass"})
        remedy = results["gas_remedy"][row]
        vents = [{"vent_area": float(x)} for x in re.findall(r"vents to ([\d.]+)", remedy)]
        for change in filter(None, [raised(remedy), *vents]):
            assert set(single_call(kind, inputs | change)[lines.VERDICT]) == {"pass"}


def test_the_defaults_are_shown_and_are_what_was_used():
    results = assessed([member(), member("column")], tables(room={"height": 3})).results
    beam, column = map(taken, results["gas_inputs"])
    shown = {"span": 6, "blast_width": 4, "permanent": 24, "permanent_least": 18, "imposed": 8}
    assert beam == {**shown, "fyk": 500}
    assert column == {
        **{"fyk": 500, "eccentricity": 20, "blast_width": 6, "uplift_area": 24},
        **{"permanent": 1.25 * 6 * 72, "permanent_least": 6 * (36 + 12), "imposed": 1.25 * 2 * 72},
    }
    room = {name: ROOM[name] for name in ("volume", "vent_area", "pstat")}
    table = single_call("column", COLUMN | EITHER | column | room | {"height": 3, "Acol": 288})
    assert results["gas_pf"][1] == pytest.approx(max(table[lines.PF]), rel=1e-9)


@pytest.mark.parametrize("kind", ["beam", "column"])
def test_a_blank_bay_or_position_is_never_more_lenient(kind):
    given = [member(kind, Position=place, Acol=200) for place in ("interior", "edge", "corner")]
    blank = member(kind, Position=None, B=None, Acol=200)
    pf = assessed([blank, *given], tables(room={"height": 3, "vent_area": 6})).results["gas_pf"]
    assert pf[0] >= pf[1:].max()


def regular_frame(turn):
    """Three bays of 6 m by two of 4 m, and two storeys of 3 m."""
    ends = {}
    for x, y, z in np.ndindex(4, 3, 2):
        top = (6 * x, 4 * y, 3 * z + 3)
        ends[f"C{x}{y}{z}"] = (6 * x, 4 * y, 3 * z), top
        if x < 3:
            ends[f"BX{x}{y}{z}"] = top, (6 * x + 6, 4 * y, 3 * z + 3)
        if y < 2:
            ends[f"BY{x}{y}{z}"] = top, (6 * x, 4 * y + 4, 3 * z + 3)
    cos, sin = np.cos(turn), np.sin(turn)
    points = np.array(list(ends.values())) @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]
    frame = pd.DataFrame(points.reshape(-1, 6), columns=["X1", "Y1", "Z1", "X2", "Y2", "Z2"])
    return frame.assign(Member=list(ends), Use="flats")


@pytest.mark.parametrize("turn", [0, 0.5])
def test_a_frame_gives_spans_widths_and_areas(turn):
    frame = regular_frame(turn)
    inputs, names = assessed(frame, None).inputs, list(frame["Member"])
    for name, expected in {
        "BX110": (6, 4, np.nan, np.nan),
        "BX000": (6, 2, np.nan, np.nan),
        "BY101": (4, 6, np.nan, np.nan),
        "C110": (3, 6, 24, 48),
        "C111": (3, 6, 24, 24),
        "C010": (3, 4, 12, 24),
        "C000": (3, 3, 6, 12),
    }.items():
        headers = (f"Frame {each}" for each in ("length", "width", "ceiling", "floors"))
        found = [inputs[header][names.index(name)] for header in headers]
        assert found == pytest.approx(expected, rel=1e-3, nan_ok=True), name


def test_like_members_share_a_remedy_and_a_room_has_one_vent_area():
    members = [member(Member=f"B{span}", L=span, Room=None) for span in (3, 6, 6.5, 7)]
    small = {"vent_area": 3.4}
    assessment = assessed(members, tables(room=small, hall={"vent_area": 6}))
    outcome = gas_outcome(assessment)
    failing = [name for group in outcome.groups for name in group.names]
    assert failing[0] == "B7" and "B3" not in failing
    assert "Room kitchen, the worst of 2" in assessment.results["gas_inputs"][0]
    assert conclude(assessment).status.startswith(f"FAIL: {len(failing)} of 4 fall short")
    for group in outcome.groups:
        own = [each for each in members if each["Member"] in group.names]
        stronger = assessed(own, tables(beam=raised(group.remedy), room=small))
        assert set(stronger.results["gas_verdict"]) == {"pass"}
    kitchen, hall = outcome.rooms
    assert (kitchen.room, hall.failing, hall.area) == ("kitchen", 0, 6)
    for area, verdicts in ((kitchen.area, {"pass"}), (kitchen.area - 0.01, {"pass", "fail"})):
        found = assessed(members, tables(room={"vent_area": area})).results["gas_verdict"]
        assert set(found) == verdicts


@pytest.mark.parametrize(
    ("one", "gas", "reason"),
    [
        (member(Material="S355"), {}, "Any material but reinforced concrete is outside"),
        (member(Material="masonry"), {}, "Any material but reinforced concrete is outside"),
        (member("wall", Acol=200), {}, "A wall is outside the method"),
        (member("cantilever"), {}, "A cantilever is outside the method"),
        (member(Section="B9"), {}, 'Section "B9" has no inputs'),
        (member(Section=None), {}, "Section is blank"),
        (member(Room="attic"), {}, 'Room "attic" has no inputs'),
        (member("column"), {}, "Give height in the table"),
        (member(), {"room": {"floor_imposed": None}}, "Give floor_imposed in the table"),
        (member(), {"room": {"vent_area": 1}}, "vent_area must be from 2 to 6 m²"),
        (member(), {"room": {"volume": 5000}}, "rooms, row 2: volume must be from 1 to 1000"),
        (member(), {"beam": {"width": 0.3}}, "sections, row 2: width must be from 50"),
        (member(), {"room": {"fck": 35}}, "fck is in both tables"),
        (member(L=60), {}, "span must be from 1 to 50 m"),
    ],
)
def test_a_member_that_cannot_be_checked_says_why_and_is_counted(one, gas, reason):
    assessment = assessed([one | {"Utilisation": 0.5}], tables(**gas))
    assert assessment.results["gas_verdict"][0] == "not checked"
    assert reason in assessment.results["gas_remedy"][0]
    assert "needed for 1, and has not been made" in conclude(assessment).status


def test_the_target_follows_the_schedule():
    members = [
        *(member(), member(Basis="existing"), member(Ocu=9.6), member(Beta=4.7, L=9)),
        *(member(Gas="no"), member(Use="school"), member(Acol=-1)),
    ]
    results, general = assessed(members, tables()).results, 96**-1.11
    targets = [20 * general, 1, 20 * general / 3**1.03, 0]
    assert results["gas_target"][:4] == pytest.approx(targets)
    assert list(results["gas_verdict"][[1, 3, 4, 6]]) == [
        *("not needed", "fail: normal loads use up the allowance", "", "")
    ]
    assert results["gas_verdict"][5] in ("fail", "outside scope")


def test_a_small_but_crowded_area_needs_a_check():
    members = [member(Acol=60, Basis="existing", Ocu=people) for people in (2, 6)]
    assert list(assessed(members, None).results["gas_verdict"]) == ["not needed", "not checked"]


def read(folder, text):
    (folder / "rooms.csv").write_text(text, encoding="utf-8")
    return read_gas_tables(None, folder / "rooms.csv").rooms


@pytest.mark.parametrize(
    "text",
    [
        "Room,volume,vent_area\n007,40,3.5\n",
        "Flats\n\nVent area (m²);ROOM;Volume [m3];Note\n3,5; 007 ;40;tiled\n;;;\n",
        "Room name,volume_m3,vent-area\nText,m³,m2\n007,40,3.5\n007,40,3.5\n",
    ],
)
def test_a_table_is_read_as_people_write_it(tmp_path, text):
    rooms = read(tmp_path, text)
    (row,), (values, faults) = rooms.find(np.array(["007"], dtype=object)), rooms.read
    assert (values["volume"][row], values["vent_area"][row], faults[row]) == (40, 3.5, "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Room,volume,vent_aera\nA,40,3\n", "If that is vent_area, name it so"),
        ("Room,volume (ft3)\nA,40\n", 'gives volume in "ft3". Give it in m³'),
        ("Room,permanent (kN/m2)\nA,6\n", "floor_permanent"),
        ("Room,volume,Volume\nA,40,41\n", "two columns for volume"),
        ("Name,volume\nA,40\n", "has no table of rooms"),
        ("Room,volume\n", "has a header but no rooms"),
    ],
)
def test_a_table_that_could_mislead_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, text)


def test_a_row_of_totals_is_no_room(tmp_path):
    assert read(tmp_path, "Room,volume\nA,40\nB,50\nTotal,90\n").names == ["A", "B"]


def test_a_name_with_two_different_rows_is_a_fault(tmp_path):
    faults = read(tmp_path, "Room,volume\nA,40\na,50\nB,40\n").read[1]
    assert ["is there twice" in fault for fault in faults[:3]] == [True, True, False]


@pytest.mark.skipif(not ETABS.exists(), reason="the real export is not in this clone")
def test_a_real_frame_is_accounted_for_member_by_member():
    narrow = {"width": 230, "depth": 450, "axis": 40, "fck": 20, "stirrups": 670}
    sections = {
        "B230X450M20": narrow | {"bottom_steel": 940, "top_steel": 400, "cot_theta": 2.5},
        "C230X450M20": narrow | {"steel": 1880, "cot_theta": 2.5},
    }
    gas = tables_of(rows("Section", sections), rows("Room", {"flat": ROOM}))
    results = assess_table(read_schedule(ETABS, settings={"Use": "flats"}), gas=gas).results
    needed = results["gas_check"] == "needed"
    left = needed & np.isnan(results["gas_pf"])
    assert needed.sum() > 200 and left.sum() < 25
    assert set(results["gas_remedy"][left]) == {"A cantilever is outside the method."}
    assert all(results["gas_remedy"][results["gas_verdict"] == "fail"])
