"""What is particular to each format, in small invented files; and the counts of a real model."""

import math
from functools import partial

import pytest

from structrisk_xl.reading import read_schedule
from structrisk_xl.reading.formats import read_model, structure_of
from structrisk_xl.reading.formats.model import area_and_slope
from structrisk_xl.reading.grid import Grid, cells_of
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.vocabulary import COORDINATES
from tests.support.model_files import save
from workbooks.generate import FOLDER


def read(folder, form, text):
    table = read_model(save(folder, form, text))
    rows = table.cells.set_index("Member")[list(COORDINATES)]
    return dict(zip(rows.index, rows.to_numpy(float).round(6).tolist(), strict=True)), table


def area(surface):
    return area_and_slope(surface.corners.tolist())[0]


def structure(**sheets):
    return structure_of(
        [Sheet(name, partial(Grid, cells_of(rows, name))) for name, rows in sheets.items()]
    )


def test_etabs_drops_null_objects_and_side_springs(tmp_path):
    members, table = read(
        tmp_path,
        "e2k",
        """UNITS "KN" "M"
        STORY "Roof" HEIGHT 3,5 SIMILARTO "1"
        STORY "1" HEIGHT 4
        STORY "Base" ELEV -2
        MATERIAL "M" TYPE "ISOTROPIC"
        MATERIAL "M" DESIGNTYPE "CONCRETE"
        FRAMESECTION "12"x24"" MATERIAL "M"
        POINTSPRING "Side" UX 100 UZ 0
        POINTSPRING "Toe" UZ 100
        POINT "a" 0 0
        POINT "b" 6 0 0,5
        POINT "c" 6 5
        LINE "C1" COLUMN "a" "a" 2
        LINE "D1" BRACE "a" "b" 1
        LINEASSIGN "C1" "Roof" SECTION "12"x24""
        LINEASSIGN "C1" "Roof" ANG 90
        LINEASSIGN "D1" "Roof" SECTION "12"x24""
        LINEASSIGN "D1" "1" SECTION "NONE"
        AREA "A1" AREA 3 "a" "b" "c" 0 0 0
        AREA "W1" PANEL 4 "a" "c" "c" "a" 1 1 0 0
        AREAASSIGN "A1" "Roof" SECTION "None"
        AREAASSIGN "W1" "Roof" SECTION "None"
        POINTASSIGN "a" "1" SPRINGPROP "Side"
        POINTASSIGN "c" "1" RESTRAINT "UX UY"
        POINTASSIGN "a" "Base" SPRINGPROP "Toe"
        END""",
    )
    assert members == {"C1 (Roof)": [0, 0, -2, 0, 0, 5.5], "D1 (Roof)": [0, 0, 2, 6, 0, 5]}
    assert table.fields["Section"].values == ['12"x24"']
    assert table.fields["Material"].values == ["concrete"]
    assert table.structure.supports.tolist() == [[0, 0, -2]]
    assert [(s.name, s.is_load_panel) for s in table.structure.surfaces] == [("A1 (Roof)", True)]
    assert table.structure.unread == []
    assert "null lines: 1; upright load panels: 1" in table.remarks[-1]


def test_the_real_tower(shared):
    table = read_model(shared / "exports" / "etabs-tower.e2k")
    assert table.cells["Type"].value_counts().to_dict() == {"beam": 884, "column": 192}
    flat = [s for s in table.structure.surfaces if s.corners[:, 2].std() < 1e-6]
    assert len(table.structure.surfaces) - len(flat) == 264
    assert sum(each.is_opening for each in flat) == 78
    raised = [-area(s) if s.is_opening else area(s) for s in flat if s.level != "BASE"]
    assert sum(raised) == pytest.approx(12_939, abs=1)
    assert table.structure.unread == []


SAP = """TABLE:  "PROGRAM CONTROL"
   ProgramName=SAP2000 _
        CurrUnits="KN, m, C"
TABLE:  "COORDINATE SYSTEMS"
   Name=WING   X=10   Y=0   Z=0   AboutZ=90
TABLE:  "JOINT COORDINATES"
   Joint=1   CoordSys=GLOBAL   CoordType=Cylindrical   XorR=2   T=90   Z=0
   Joint=2   CoordSys=WING   XorR=1   Y=0   Z=3,5
   Joint=3   XorR=9   Y=9   Z=9   GlobalX=0   GlobalY=2   GlobalZ=0.4
   Joint=a   XorR=20   Y=0   Z=0
   Joint=b   XorR=24   Y=0   Z=0
   Joint=c   XorR=24   Y=4   Z=0
   Joint=d   XorR=22   Y=6   Z=0
   Joint=e   XorR=20   Y=4   Z=0
   Joint=foot   XorR=22   Y=2   Z=0
   Joint=head   XorR=22   Y=2   Z=3
TABLE:  "CONNECTIVITY - FRAME"
   Frame="Raker 1"   JointI=1   JointJ=2
   Frame=2   JointI=foot   JointJ=head
TABLE:  "CONNECTIVITY - AREA"
   Area=Raft   NumJoints=5   Joint1=a   Joint2=b   Joint3=c   Joint4=d
   Area=Raft   Joint1=e
TABLE:  "AREA SPRING ASSIGNMENTS"
   Area=Raft   Stiffness=100
TABLE:  "CONNECTIVITY - LINK"
   Link=Bearing   JointI=1   JointJ=3
   Link=Damper   JointI=1   JointJ=head
TABLE:  "JOINT RESTRAINT ASSIGNMENTS"
   Joint=1   U3=Yes
   Joint=2   U1=Yes   U3=No
TABLE:  "STEEL DESIGN 1 - SUMMARY DATA - AISC 360-16"
   Frame=2   Status="No Messages"   Ratio=0.8
END TABLE DATA"""


def test_sap_coordinates_rafts_and_links(tmp_path):
    members, table = read(tmp_path, "s2k", SAP)
    assert members["Raker 1"] == [0, 2, 0, 10, 1, 3.5]
    assert list(map(area, table.structure.surfaces)) == [20]
    held = table.structure.supports.round(6).tolist()
    assert len(held) == 8
    assert [0, 2, 0.4] in held
    assert [22, 2, 0] in held
    assert [each[:19] for each in table.structure.unread] == ["At line 27, a link "]


def test_sap_design_results(tmp_path):
    table = read_schedule(save(tmp_path, "s2k", SAP))
    assert table.fields["Utilisation"].numbers() == pytest.approx([math.nan, 0.8], nan_ok=True)


def test_staad_generates_and_repeats(tmp_path):
    members, table = read(
        tmp_path,
        "std",
        """staad space
        * Three columns in a row, twice over.
        set z up
        unit feet kip
        unit mms
        joi coo
        1 0 0 0 3 8000 0 0
        repeat 1 0 0 3000
        repeat all 1 0 5000 0
        mem inc
        1 1 4 3; rep 1 3 6
        ele inc
        11 4 5 11 10 to 12
        start group definition
        member
        _front 1 to -
        3
        end group definition
        mem pro
        _front ta st w12x26
        4 to 6 by 2 pris yd 400
        constants
        e steel memb 1 to 6
        supports
        1 to 3 fixed but mx
        7 fixed but fz
        8 fixed but kfz 200
        load 1
        joint load
        4 fz -10
        finish""",
    )
    assert members["2"] == [4, 0, 0, 4, 0, 3]
    assert members["6"] == [8, 5, 0, 8, 5, 3]
    assert list(map(area, table.structure.surfaces)) == [20, 20]
    assert table.cells["Section"].tolist() == [*["W12X26"] * 3, "PRIS YD 400", None, "PRIS YD 400"]
    assert table.fields["Material"].values == ["steel"]
    assert table.structure.supports.tolist() == [[0, 0, 0], [4, 0, 0], [4, 5, 0], [8, 0, 0]]
    assert table.structure.unread == []


def test_midas_lists_triangles_and_springs(tmp_path):
    _, table = read(
        tmp_path,
        "mgt",
        """*UNIT
        KN, M
        *NODE
        1, 0, 0, 0
        2, 4, 0, 0
        3, 0, 3, 0
        *UNIT
        KN, CM
        *NODE
        4, 0, 0, 300 ; The unit may change.
        *ELEMENT
        1, TRUSS, 1, 1, 1, 4
        2, PLATE, 1, 1, 1, 2, 3, 0, 1
        *CONSTRAINT
        1to3by2, \\
        001000,
        4, 110111,
        *SPRING
        2, LINEAR, 0, 0, 500
        4, LINEAR, 500, 500, 0
        *ENDDATA""",
    )
    assert table.cells["Z2"].tolist() == [3]
    assert list(map(area, table.structure.surfaces)) == [6]
    assert table.structure.supports.tolist() == [[0, 0, 0], [0, 3, 0], [4, 0, 0]]


NODES = [
    ["Name", "Coordinate X [m]", "Coordinate Y [m]", "Coordinate Z [m]"],
    *(
        [f"{name}{z}", x, y, z]
        for name, x, y in (("O", 0, 0), ("E", 2, 0), ("N", 0, 2), ("W", -2, 0))
        for z in (0, 3)
    ),
]


@pytest.mark.parametrize(
    ("nodes", "edges", "expected"),
    [
        ("W0; E0; N0", "Line; Circular Arc", 2 * math.pi),
        ("E0;N0;W0", "Circle by 3 points", 4 * math.pi),
        ("O0;E0", "Circle and Point", 4 * math.pi),
        ("W0;E0;N0", "Line;Parabolic arc", 2 / 3 * 4 * 2),
    ],
)
def test_saf_curved_edges(nodes, edges, expected):
    panels = [["Name", "Nodes", "Edges"], ["P", nodes, edges]]
    found = structure(StructuralPointConnection=NODES, StructuralSurfaceActionDistri=panels)
    (panel,) = found.surfaces
    assert area(panel) == pytest.approx(expected, rel=0.01)
    assert panel.is_load_panel


def test_saf_curved_wall_on_an_edge_support():
    found = structure(
        StructuralPointConnection=NODES,
        StructuralSurfaceMember=[
            ["Name", "Nodes", "Edges"],
            ["Apse", "E0;N0;W0;W3;N3;E3", "Circular Arc;Line;Circular Arc;Line"],
            ["Bad", "E0;N0;W0", "Line;Line"],
        ],
        StructuralEdgeConnection=[
            [
                "2D Member",
                "Edge",
                "uz",
                "Coordinate definition",
                "Start point [m]",
                "End point [m]",
            ],
            ["Apse", 1, "Rigid", "Relative", 0, 0.5],
            ["Apse", 3, "Free", "Relative", 0, 1],
        ],
    )
    assert {len(each.corners) for each in found.surfaces} == {4}
    assert sum(map(area, found.surfaces)) == pytest.approx(6 * math.pi, rel=0.01)
    assert found.supports.min(axis=0) == pytest.approx([0, 0, 0], abs=1e-9)
    assert found.supports.max(axis=0) == pytest.approx([2, 2, 0], abs=1e-9)
    (sentence,) = found.unread
    assert sentence.startswith('At row 3 of "StructuralSurfaceMember", surface "Bad"')


def test_a_bent_saf_member_is_listed_in_pieces(tmp_path):
    members = [
        ["Name", "Nodes", "Segments", "Type"],
        ["Portal", "E0;E3;O3;W3;W0", "Line;Line;Line;Line", "General"],
        ["Post", "N0;N3", "Line", "Column"],
    ]
    sheets = {"StructuralPointConnection": NODES, "StructuralCurveMember": members}
    fields = read_schedule(save(tmp_path, "saf", sheets)).fields
    assert fields["Member"].values == ["Portal/1", "Portal/2", "Portal/3", "Post"]
    assert fields["X2"].numbers().tolist() == [2, -2, -2, 0]
    assert fields["Z1"].numbers().tolist() == [0, 3, 3, 0]


def test_the_sample_office_joins_its_design_results():
    samples = FOLDER / "samples"
    fields = read_schedule([samples / "office.e2k", samples / "office-design.csv"]).fields
    ratios, names = fields["Utilisation"].numbers(), fields["Member"]
    assert (ratios > 0).sum() == 324
    assert [names.values[code] for code in names.codes[ratios > 1]] == ["B7 (Story3)"]
