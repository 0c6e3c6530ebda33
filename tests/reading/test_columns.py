"""Which column is which, its unit, and the options that steer both."""

import numpy as np
import pandas as pd
import pytest

from structrisk_xl.errors import InputError
from structrisk_xl.reading import table_from_frame, table_from_rows
from tests.support.schedules import column, contents, read_text, remarks


@pytest.mark.parametrize(
    ("header", "cell", "name", "expected"),
    [
        ("Span_mm", "6500", "L", 6.5),
        ("length [ft]", "20", "L", 6.096),
        ("Length in m", "6", "L", 6),
        ("Length in", "240", "L", 6.096),
        ("L/mm", "6500", "L", 6.5),
        ("L（cm）", "650", "L", 6.5),
        ("L (mm)", "6.5 m", "L", 6.5),
        ("acol_m2", "120", "Acol", 120),
        ("Collapse area (sq ft)", "100", "Acol", 9.290304),
        ("Area (m²)", "120", "Acol", 120),
        ("m %", "25", "m", 0.25),
        ("M", "25%", "m", 0.25),
        ("Hours per year", "500", "Hours", 500),
        ("Hours (h/day)", "2", "Hours", 730),
        ("No. of storeys", "3", "Storeys", 3),
        ("Story", "3", "Level", "3"),
        ("Occupancy", "12", "Ocu", 12),
        ("Occupancy", "office", "Use", "office"),
        ("Location", "corner", "Position", "corner"),
        ("B (mm)", "4000", "B", 4),
        ("Centres (mm)", "3000", "B", 3),
        ("No. of people", "12", "Ocu", 12),
        ("β", "4.7", "Beta", 4.7),
        ("Gas (yes/no)", "FALSE", "Gas", False),
        ("CC", "2", "CC", 2),
        ("CC", "CC 2", "CC", "CC 2"),
        ("Basis", "95%", "Basis", 0.95),
        ("Ed/Rd", "85%", "Utilisation", 0.85),
        ("Days standing", "14 days", "Days standing", 14),
        ("Storeys", "-", "Storeys", None),
    ],
)
def test_headers_and_units(header, cell, name, expected):
    size = {} if name in ("L", "Acol") else {"L": "6"}
    table = table_from_rows([["Member", header, *size], ["A", cell, *size.values()]])
    assert column(table, name) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("others", "name"),
    [
        ({"Width_mm": 230}, "B"),
        ({"b (mm)": 230}, "B"),
        ({"B": 230, "D": 450}, "B"),
        ({"b (m)": 0.3, "h (m)": 0.6}, "B"),
        ({"b": 0.3}, "B"),
        ({"Spacing": 150}, "B"),
        ({"Centres (mm)": 150}, "B"),
        ({"M (kNm)": 0.8}, "m"),
        ({"M": 120, "V": 80}, "m"),
        ({"Beta (deg)": 3}, "Beta"),
        ({"Beta angle": 3, "Angle": 3}, "Beta"),
        ({"Beta": 90}, "Beta"),
        ({"Beta (50 years)": 3.8}, "Beta"),
        ({"Area": 53.8}, "Acol"),
        ({"Area (m²)": 12}, "Acol"),
        ({"Story": 3}, "Storeys"),
        ({"Type": "W12X26"}, "Type"),
        ({"Location": "End-I"}, "Position"),
        ({"Class": 2}, "CC"),
        ({"Ocu (persons/m²)": 0.1}, "Ocu"),
    ],
)
def test_look_alikes_are_carried_and_not_read(others, name):
    table = table_from_rows([["Mark", "Span", *others], *[["A", 6, *others.values()]] * 3])
    assert name not in table.fields
    assert set(others) <= set(table.cells.columns)


def test_a_look_alike_is_reported_and_can_be_chosen():
    rows = [["L", "b (mm)"], [6, 900]]
    assert '--column "B=b (mm)"' in remarks(table_from_rows(rows))
    assert column(table_from_rows(rows, columns={"b": "b (mm)"}), "B") == [0.9]


def test_a_section_area_alone_does_not_make_a_schedule():
    with pytest.raises(InputError, match=r'no area, length.*"Area \(cm²\)" was not read'):
        table_from_rows([["Mark", "Area (cm²)", "Use"], ["A", 53.8, "office"]])


def test_two_columns_for_one_field():
    table = table_from_rows([["Length", "Span"], [7, 6]])
    assert column(table, "L") == [6]
    assert 'L is read from "Span", not "Length"' in remarks(table)
    assert column(table_from_rows([["L", "L"], [6, 6]]), "L") == [6]
    with pytest.raises(InputError, match=r'Both "L" and "L \(2\)" could be L'):
        table_from_rows([["L", "L"], [6, 7]])
    assert column(table_from_rows([["L", "L"], [6, 7]], columns={"L": "L (2)"}), "L") == [7]


def test_chosen_columns():
    rows = [["Pieza", "Luz (cm)", "B"], ["V1", 650, 3]]
    table = table_from_rows(rows, columns={"member": "PIEZA", "L": "luz", "B": ""})
    assert contents(table) == {"Member": ["V1"], "L": [6.5]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"L": "Luz"}}, r'--column L: "Luz" is not a header.*Member, Span'),
        ({"columns": {"B": "Load"}}, r'"kN" is not a unit'),
        ({"columns": {"Colour": "Span"}}, "--column names no column.*Member, Level, Acol"),
        ({"settings": {"Colour": "red"}}, "--set names no column.*Member, Level, Acol"),
        ({"settings": {"B": "wide"}}, '--set B: "wide" is not a length'),
        ({"settings": {"Acol": "1,234"}}, "could be 1.234 or 1234"),
        ({"settings": {"Use": ""}}, "a value is needed"),
        ({"settings": {"B": "4", "b": "5"}}, "twice"),
        ({"settings": {"B": "4"}, "units": "mm"}, "as in 4m or 4mm"),
        ({"units": "yards"}, "--units must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        table_from_rows([["Member", "Span", "Load (kN)"], ["A", 6, 3]], **options)


def test_settings_fill_gaps_and_keep_typed_cells():
    rows = [["Member", "Use", "B"], ["A", "office", "?"], ["B", None, None]]
    table = table_from_rows(rows, settings={"use": "storage", "L": "6500 mm", "B": "4.500"})
    assert column(table, "Use") == ["office", "storage"]
    assert column(table, "L") == [6.5, 6.5]
    assert isinstance(column(table, "B")[0], InputError) and column(table, "B")[1] == 4.5
    assert 'Use is set to "storage" where it was blank: in 1 of 2 rows' in remarks(table)


def test_lengths_too_long_for_metres_need_a_unit():
    rows = [["L", "B (m)", "Acol"], [6000, 4, 100], [7500, 4, 100]]
    with pytest.raises(InputError, match=r"6000 is too long for metres.*--units"):
        table_from_rows(rows)
    expected = {"Acol": [100, 100], "L": [6, 7.5], "B": [4, 4]}
    assert contents(table_from_rows(rows, units="mm")) == expected
    assert contents(table_from_rows([["All dimensions in mm"], *rows])) == expected
    assert column(table_from_rows(rows, units="in"), "Acol")[0] == pytest.approx(9.290304)
    assert column(table_from_rows(rows, units="m"), "L") == [6000, 7500]


def test_storeys_too_tall_for_metres_need_a_unit():
    rows = [["X1", "Y1", "Z1", "X2", "Y2", "Z2"], [0, 0, 0, 0, 0, 12], [0, 0, 12, 0, 0, 24]]
    with pytest.raises(InputError, match="storey would be 12 m high"):
        table_from_rows(rows)
    assert column(table_from_rows(rows[:2]), "Z2") == [12]


def test_a_bare_number_among_feet_is_not_taken_as_metres():
    table = table_from_rows([["L (ft)", "B"], [20, 10], [20, "10'"]])
    assert "10 has no unit" in str(column(table, "B")[0])
    assert column(table, "B")[1] == 3.048


def test_a_fraction_under_a_percent_header_is_not_divided_again():
    assert "0.5% or 50%" in str(column(table_from_rows([["L", "m (%)"], [6, 0.5]]), "m")[0])
    assert column(table_from_rows([["L", "m (%)"], [6, 0.5], [6, 50]]), "m") == [0.005, 0.5]


def test_an_exported_columns_length_is_not_its_bay():
    rows = [["Design Type", "Length"], ["Beam", 6], ["Column", 3]]
    assert "is its height" in str(column(table_from_rows(rows), "L")[1])
    assert column(table_from_rows(rows, settings={"L": "5"}), "L") == [6, 5]


def test_carried_columns_keep_codes_as_text(tmp_path):
    text = "L;Code;Load;\n6,5;007;12,50;\n7;12345678901234567;-3;\n8;1.5;;\n"
    table = read_text(tmp_path, text)
    assert table.cells["Load"].tolist() == ["12,50", "-3", None]
    assert table.carried().to_dict("list") == {
        "Code": ["007", "12345678901234567", "1.5"],
        "Load": [12.5, -3, None],
    }


def test_a_dataframe_keeps_every_row():
    frame = pd.DataFrame(
        {
            "Member": ["Total", None, "007"],
            "Level": [1, 2, 10**17 + 1],
            "Span (mm)": np.array([6100.1, np.nan, np.inf], dtype=np.float32),
            "Gas": [True, 1, pd.NA],
            "Storeys": pd.array([1, None, 3], dtype="Int64"),
        },
        index=[7, 7, 9],
    )
    read = contents(table_from_frame(frame))
    assert read["Member"] == ["Total", None, "007"]
    assert read["Level"] == ["1", "2", "100000000000000001"]
    assert read["L"][:2] == [pytest.approx(6.1001, rel=1e-14), None] and "inf" in read["L"][2]
    assert [type(value) for value in read["Gas"]] == [bool, float, type(None)]
    assert read["Storeys"] == [1, None, 3]
    assert len(table_from_frame(frame.iloc[:0]).row_numbers) == 0


def test_a_unit_that_makes_nonsense_is_questioned():
    with pytest.raises(InputError, match=r'"B" would be typically 0\.004 m'):
        table_from_rows([["L", "B"], [6000, 4]], units="mm")
    assert "typically 6000 m. Check its unit" in remarks(table_from_rows([["L (m)"], [6000]]))


def test_a_misspelt_header_is_listed_as_not_read():
    assert 'Not used: "Positon"' in remarks(table_from_rows([["L", "Positon"], [6, "corner"]]))


@pytest.mark.parametrize(
    "rows",
    [
        [["Span", "Unit"], [20, "ft"]],
        [["Span", "Depth (in)"], [20, 24]],
        [["Span", "Mu"], ["", "kip-ft"], [20, 140]],
        [["Units: kip, ft, F"], ["Member", "Span"], ["B1", 20]],
        [["Member", "Span"], ["B1", 20], [], ["Note: all spans are in feet"]],
    ],
)
def test_a_bare_length_among_imperial_words_needs_its_unit(rows):
    with pytest.raises(InputError, match=r"not metric.*--units"):
        table_from_rows(rows)
    assert column(table_from_rows(rows, units="ft"), "L") == [6.096]


def test_the_sides_of_a_section_are_no_bay():
    with pytest.raises(InputError, match="side of a section"):
        table_from_rows([["Column", "B (mm)", "L (mm)"], ["C1", 400, 600]])
    assert "B" not in table_from_rows([["B (m)", "D (m)", "L (m)"], [1.8, 0.4, 8]]).fields


def test_a_columns_length_beside_storeys_is_read_with_a_warning():
    table = table_from_rows([["Type", "Length", "Storeys"], ["column", 6, 4]])
    assert "If it is the column's height" in remarks(table)
