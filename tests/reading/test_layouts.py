"""Invented tables in the layouts of each program."""

import numpy as np
import pytest
import xlsxwriter

from structrisk_xl.errors import InputError
from structrisk_xl.reading import read_levels, read_schedule, table_from_rows
from tests.support.schedules import column, contents, read_text, remarks, write_workbook


def ends(table):
    return np.array(
        [table.fields[name].numbers() for name in ["X1", "Y1", "Z1", "X2", "Y2", "Z2"]]
    ).T


SAP2000 = {
    "Connectivity - Frame": [
        ["TABLE:  Connectivity - Frame"],
        ["Frame", "JointI", "JointJ", "IsCurved", "Length", "CentroidX"],
        ["Text", "Text", "Text", "Yes/No", "mm", "mm"],
        ["1", "1", "2", "No", 3000, 0],
        ["2", 2, 3, "No", 6000, 3000],
        ["3", "3", "9", "No", 6000, 3000],
    ],
    "Joint Coordinates": [
        ["TABLE:  Joint Coordinates"],
        ["Joint", "CoordSys", "XorR", "Y", "Z", "GlobalX", "GlobalY", "GlobalZ"],
        ["Text", "Text", "mm", "mm", "mm", "mm", "mm", "mm"],
        ["1", "LOCAL", 5, 5, 5, 0, 0, 0],
        ["2", "LOCAL", 5, 5, 5, 0, 0, 3000],
        ["3", "LOCAL", 5, 5, 5, 6000, 0, 3000],
    ],
}
PORTAL = [[0, 0, 0, 0, 0, 3], [0, 0, 3, 6, 0, 3]]


def test_sap2000_among_many_sheets(tmp_path):
    others = {f"Table {n}": [["Frame", "Length"], ["1", 1]] for n in range(55)}
    table = read_schedule(write_workbook(tmp_path, others | SAP2000))
    assert ends(table)[:2].tolist() == PORTAL
    assert 'node "9" is not in the table of nodes' in str(column(table, "X2")[2])
    assert table.row_numbers.tolist() == [4, 5, 6]
    assert 'of "Connectivity - Frame"' in remarks(table)


def test_sap2000_tables_in_one_text_file(tmp_path):
    lines = [",".join(map(str, row)) for rows in SAP2000.values() for row in [*rows, []]]
    assert ends(read_text(tmp_path, "\n".join(lines)))[:2].tolist() == PORTAL


def test_etabs_beams_and_columns_are_stacked(tmp_path):
    header = [["Unique Name", "Story", "UniquePtI", "UniquePtJ", "Length"], ["", "", "", "", "m"]]
    points = [["UniqueName", "Story", "X", "Y", "Z"], ["", "", "m", "m", "m"]]
    sheets = {
        "Column Object Connectivity": [*header, [11, "Story1", 1, 2, 3]],
        "Beam Object Connectivity": [*header, [12, "Story1", 2, 3, 6]],
        "Frame Assigns - Summary": [["Label", "Design Type", "Length"], ["B1", "Beam", 6]],
        "Point Object Connectivity": [
            *points,
            [1, "", 0, 0, 0],
            [2, "", 0, 0, 3],
            [3, "", 6, 0, 3],
        ],
    }
    table = read_schedule(write_workbook(tmp_path, sheets))
    assert (column(table, "Member"), column(table, "Type")) == (["12", "11"], ["beam", "column"])
    assert ends(table).tolist() == PORTAL[::-1]


def test_etabs_through_its_api(tmp_path):
    points = [f"Point{end}{axis}" for end in "12" for axis in "XYZ"]
    rows = [
        ["NumberNames", "MyName", "StoryName", *points],
        [2, "1", "Story1", 0, 0, 0, 0, 0, 120],
        [None, "2", "Story1", 0, 0, 120, 240, 0, 120],
    ]
    path = write_workbook(tmp_path, {"Sheet": [], "Frames": rows})
    with pytest.raises(InputError, match="--units"):
        read_schedule(path)
    assert ends(read_schedule(path, units="in"))[1].tolist() == [0, 0, 3.048, 6.096, 0, 3.048]


@pytest.mark.parametrize(
    ("vertical", "top", "far"),
    [("Z", (0, 0, 3), (6, 0, 3)), ("Y", (0, 3, 0), (0, 3, 6)), ("minus Z", (0, 0, -3), (6, 0, -3))],
)
def test_saf(tmp_path, vertical, top, far):
    axes = [f"Coordinate {axis} [m]" for axis in "XYZ"]
    sheets = {
        "Model": [["Name", "Shed"], ["Global coordinate system", f"{vertical} vertical"]],
        "StructuralCrossSection": [["Name", "Material", "A [m2]"], ["CS1", "S355", 0.01]],
        "StructuralCurveMember": [
            ["Name", "Type", "Nodes", "Begin node", "End node", "Length [m]", *axes],
            ["C1", "Column", "N1;N2", None, None, 3, 0, 1, 0],
            ["B1", "Rafter", "N2; N7; N3", "N2", "N3", 6, 0, 1, 0],
            ["B2", "Purlin", "N2; N4", "N2", "N4", 6, 0, 1, 0],
        ],
        "StructuralPointConnection": [
            ["Name", *axes],
            *[["N1", 0, 0, 0], ["N2", *top], ["N3", *far], ["N4", 1, 1, 1], ["N4", 2, 2, 2]],
        ],
    }
    table = read_schedule(write_workbook(tmp_path, sheets))
    assert ends(table)[:2].tolist() == PORTAL
    assert column(table, "Type") == ["Column", "Rafter", "Purlin"]
    assert "in two places" in str(column(table, "X2")[2])


def test_members_with_nodes_but_no_node_table_are_refused():
    with pytest.raises(InputError, match="Add a sheet with the columns Node, X, Y and Z"):
        table_from_rows([["Frame", "JointI", "JointJ"], [1, 1, 2]])


@pytest.mark.parametrize(("separator", "encoding"), [(",", "utf-8-sig"), ("\t", "utf-16")])
@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize("title_cells", [0, 6])
def test_revit_framing(tmp_path, separator, encoding, quote, title_cells):
    rows = [
        ["Structural Framing Schedule", *[""] * title_cells],
        ["Type", "Length", "Volume"],
        ["", "", ""],
        ["Level 1", "", ""],
        ['12" x 24"', "71' - 10 1/32\"", "9 CF"],
        ["W12X26", "20' - 0\"", "2 CF"],
        ["Level 1: 2", "91' - 10 1/32\"", "11 CF"],
        ["Level 2", "", ""],
        ["W12X26", "10' - 0\"", "1 CF"],
        ["Grand total: 3", "101' - 10 1/32\"", ""],
    ]
    text = "\r\n".join(separator.join(quote + cell + quote for cell in row) for row in rows)
    table = read_text(tmp_path, text, encoding)
    assert contents(table) == {
        "L": pytest.approx([21.89559375, 6.096, 3.048]),
        "Level": ["Level 1", "Level 1", "Level 2"],
        "Type": ["beam"] * 3,
    }
    assert table.carried()["Type"][0] == '12" x 24"'
    assert 'totals: row 7 ("Level 1: 2"), row 10 ("Grand total: 3")' in remarks(table)
    assert 'row 4 ("Level 1"), row 8 ("Level 2")' in remarks(table)


def test_revit_rooms(tmp_path):
    path = tmp_path / "rooms.txt"
    lines = ["Room Schedule", "Number\tName\tLevel\tArea", "", "1\tOffice\tL1\t9 m²"]
    lines += ["2\tHall\tL2\t4318 SF", "3\tStore\tNot Placed\tNot Placed", "Grand total: 3"]
    path.write_text("\n".join(lines), encoding="utf-16")
    assert contents(read_levels(path)) == {
        "Level": ["L1", "L2"],
        "Area": pytest.approx([9, 401.15532672]),
        "Use": ["Office", "Hall"],
    }


def test_a_table_of_levels(tmp_path):
    path = tmp_path / "levels.csv"
    path.write_text("Storey,Use,Hours,Roof\n1,office,,\n2,congregation,500,\nRoof,,,yes\n3,,,\n")
    read = contents(read_levels(path))
    assert read["Level"] == ["1", "2", "Roof", "3"]
    assert (read["Hours"], read["Roof"]) == ([None, 500, None, None], [None, None, "yes", None])
    path.write_text("Name,Area\nOffice,9\n")
    with pytest.raises(InputError, match="needs a column Level"):
        read_levels(path)


def test_two_header_rows_and_merged_cells(tmp_path):
    path = tmp_path / "office.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        merges = {"A1:F1": "Beam schedule", "A2:A3": "Floor", "B2:B3": "Beam mark"}
        merges |= {"C2:D2": "Section size", "F2:F3": "Remarks", "A4:A6": "First"}
        merges |= {"B5:B6": "B2", "E5:E6": 7000}
        for cells, text in merges.items():
            sheet.merge_range(cells, text)
        sheet.write_column("E2", ["Span", "(mm)"])
        sheet.write_row("C3", ["B", "W"])
        sheet.write_row("B4", ["B1", 300, 600, 6000])
        sheet.write_column("F5", ["top bars", "bottom bars"])
        sheet.write_column("C5", [300, 300])
    expected = {"Member": ["B1", "B2"], "Level": ["First", "First"], "L": [6, 7]}
    assert contents(read_schedule(path)) == expected


def test_coordinates_under_group_headings():
    rows = [
        ["Mark", "Start (mm)", "", "", "End (mm)", "", ""],
        ["", "X", "Y", "Z", "X", "Y", "Z"],
        ["B1", 0, 0, 3000, 6000, 0, 3000],
    ]
    assert ends(table_from_rows(rows)).tolist() == PORTAL[1:]


def test_a_second_header_row_is_no_member():
    rows = [["Mark", "Span", "Bars", ""], ["", "", "Top", "Bottom"], ["B1", 6, "2H16", "3H20"]]
    assert contents(table_from_rows(rows)) == {"Member": ["B1"], "L": [6]}


def test_incomplete_members_stay_while_headings_and_totals_go():
    rows = [
        ["Member", "Type", "L"],
        ["Ground floor"],
        ["Roof beam 1", "beam", 6],
        ["B7"],
        ["Roof beam 2"],
        ["Total", "beam", 5],
        ["Member", "Type", "L"],
        [None, "beam", 11],
        [None, None, 4],
        ["B8", "beam", "tbc"],
        ["Subtotal", None, 26],
        ["Spans are between centres"],
    ]
    table = table_from_rows(rows, first_row=11)
    assert table.row_numbers.tolist() == [13, 14, 15, 16, 18, 19, 20]
    assert all(f"row {row} " in remarks(table) for row in (12, 17, 21, 22))


def test_each_table_on_a_sheet_is_read_under_its_own_header():
    rows = [["Mark", "Span (mm)"], ["B1", 6000], [], ["Columns"]]
    rows += [["Mark", "Storeys", "L (m)", "Type"], ["C1", 3, 5, "column"]]
    read = contents(table_from_rows(rows))
    assert (read["Member"], read["L"], read["Storeys"]) == (["B1", "C1"], [6, 5], [None, 3])


def test_nodes_below_the_members():
    rows = [["Bar", "Node 1", "Node 2"], [1, 1, 2], [], ["Node", "X", "Y", "Z"]]
    assert ends(table_from_rows([*rows, [1, 0, 0, 0], [2, 0, 0, 3]])).tolist() == PORTAL[:1]


def test_sheets_that_are_alike_need_a_choice(tmp_path):
    path = write_workbook(tmp_path, {"Rev A": [["L"], [6]], "Rev B": [["L"], [7]]})
    with pytest.raises(InputError, match=r'"Rev A", "Rev B"\. Choose one with --sheet'):
        read_schedule(path)
    assert column(read_schedule(path, sheet="rev b"), "L") == [7]
    with pytest.raises(InputError, match=r'no sheet "Rev C"\. Its sheets are "Rev A", "Rev B"'):
        read_schedule(path, sheet="Rev C")


def test_our_own_csv_reads_back(tmp_path):
    text = "member,level,acol_m2,occupants,cc,ncol,pf_t,beta_t,notes\n"
    text += "'=1+1,'-1,1.125,10.0,CC2,3.8,1e-06,4.7,\nTotal,,,,,,,,L is missing\n"
    table = read_text(tmp_path, text)
    assert contents(table) == {
        "Member": ["=1+1", "Total"],
        "Level": ["-1", None],
        "Acol": [1.125, None],
        "Ocu": [10, None],
        "CC": ["CC2", None],
    }
    assert "do not record m" in remarks(table)


@pytest.mark.parametrize(
    "rows",
    [
        [["m", "hours", "acol"], [0.5, None, 6], [1, None, 7]],
        [["Type", "Member", "L", "Gas"], [None, "T", "-", "no"], ["beam", "B2", 6, "no"]],
        [["Type", "L"], ["roof beam", None], ["roof beam", 6]],
        [["Member", "Acol", "CC"], ["Total", 100, 2], ["Grid A: 2", 50, 2]],
    ],
)
def test_members_that_resemble_units_headings_or_totals_stay(rows):
    assert table_from_rows(rows).row_numbers.tolist() == [2, 3]


def test_each_stacked_table_must_be_plausible_by_itself():
    rows = [["Mark", "L (m)"], ["B1", 6], ["B2", 6], [], ["Mark", "Span"], ["B3", 6000]]
    with pytest.raises(InputError, match="--units"):
        table_from_rows(rows)


@pytest.mark.parametrize("rows", [[], [[]], [[None, None]]])
def test_an_empty_selection_is_refused(rows):
    with pytest.raises(InputError, match="The selection is empty"):
        table_from_rows(rows)


@pytest.mark.parametrize("extra", [",-,-", "---,---,---", "Average,7,", "Max,8,"])
def test_rules_and_summaries_are_no_members(tmp_path, extra):
    table = read_text(tmp_path, f"Member,L,Use\nB1,6,office\nB2,8,office\n{extra}\n")
    assert column(table, "Member") == ["B1", "B2"]


def test_a_node_is_found_whether_or_not_a_script_added_a_decimal():
    members = [["Member", "Node 1", "Node 2"], ["C1", "1.0", "2"], []]
    nodes = [["Node", "X", "Y", "Z"], ["1", 0, 0, 0], ["2.0", 0, 0, 3]]
    assert ends(table_from_rows(members + nodes)).tolist() == PORTAL[:1]


def test_a_row_that_stands_for_several_members_is_pointed_out():
    assert "Count is above 1 in 1 of" in remarks(table_from_rows([["L", "Count"], [24, 4], [6, 1]]))


def test_a_sheet_called_members_is_read_and_its_rivals_are_named(tmp_path):
    sheets = {"Columns": [["L", "B"], [5, 5]], "Members": [["Member", "L"], ["B1", 6]]}
    table = read_schedule(write_workbook(tmp_path, sheets))
    assert column(table, "L") == [6]
    assert 'members too: "Columns"' in remarks(table)
