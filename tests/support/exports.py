"""One invented steel frame with its design results, as each program lays it out.

It has one bay of 7 × 5 m and two storeys. Column 110 is at 1.24, and beam 211 at 1.08 in shear.
"""

import csv

CORNERS = [(0, 0), (7, 0), (7, 5), (0, 5)]
NODES = {10 * s + n: (*xy, 3.2 * s) for s in range(3) for n, xy in enumerate(CORNERS, start=1)}
COLUMNS = [(110 + 10 * s + n, 10 * s + n + 1, 10 * s + n + 11) for s in (0, 1) for n in range(4)]
BEAMS = [
    (200 + 10 * s + n, 10 * s + n + 1, 10 * s + (n + 1) % 4 + 1) for s in (1, 2) for n in range(4)
]
BARS = [*COLUMNS, *BEAMS]
NAMES = [name for name, _, _ in BARS]


def kind(name):
    return "Column" if name < 200 else "Beam"


def story(name):
    return f"Story{name // 10 % 10}"


def label(name):
    return f"{kind(name)[0]}{name % 10 + 1}"


def combined(name):
    return 1.24 if name == 110 else 0.55


def shear(name):
    return 1.08 if name == 211 else 0.12


def titled(title, header, units, rows):
    return [[f"TABLE:  {title}"], header.split(","), units.split(","), *map(list, rows)]


def etabs_results(ids=("Story", "Label", "UniqueName")):
    own = {"Story": story, "Label": label, "UniqueName": int}
    return titled(
        "Steel Frame Design Summary - AISC 360-16",
        ",".join(ids) + ",Status,PMM Combo,PMM Ratio,P Ratio,M Major Ratio,V Major Ratio",
        "",
        [
            [*(own[key](n) for key in ids), "No Message", "ULS1", combined(n), 0.1, 0.4, shear(n)]
            for n in NAMES
        ],
    )


def etabs(ids=("Story", "Label", "UniqueName")):
    def connectivity(bars):
        sort = kind(bars[0][0])
        header = f"Unique Name,Story,{sort}Bay,UniquePtI,UniquePtJ"
        rows = [(n, story(n), label(n), i, j) for n, i, j in bars]
        return titled(f"{sort} Object Connectivity", header, "", rows)

    points = [(n, *point) for n, point in NODES.items()]
    return {
        "Stl Frm Sum - AISC 360-16": etabs_results(ids),
        "Beam Object Connectivity": connectivity(BEAMS),
        "Column Object Connectivity": connectivity(COLUMNS),
        "Point Object Connectivity": titled(
            "Point Object Connectivity", "UniqueName,X,Y,Z", ",m,m,m", points
        ),
        "Frame Assigns - Summary": titled(
            "Frame Assignments - Summary",
            "Story,Label,UniqueName,Design Type,Length,Analysis Section",
            ",,,,m,",
            [(story(n), label(n), n, kind(n), 5, "SEC-A") for n in NAMES],
        ),
        "Frame Prop - Summary": titled(
            "Frame Section Property Definitions - Summary", "Name,Material", "", [("SEC-A", "MAT1")]
        ),
        "Mat Prop - General": titled(
            "Material Properties - General", "Material,Type", "", [("MAT1", "Steel")]
        ),
        "Diaphragm Max Over Avg Drifts": titled(
            "Diaphragm Max Over Avg Drifts", "Story,Ratio,Label", "", [("Story1", 1.4, 111)]
        ),
    }


def sap2000():
    def governing(n):
        return (shear(n), "Major Shear") if shear(n) > combined(n) else (combined(n), "PMM")

    return {
        "Connectivity - Frame": titled(
            "Connectivity - Frame", "Frame,JointI,JointJ", "Text,Text,Text", BARS
        ),
        "Joint Coordinates": titled(
            "Joint Coordinates",
            "Joint,GlobalX,GlobalY,GlobalZ",
            "Text,m,m,m",
            [(n, *point) for n, point in NODES.items()],
        ),
        "Frame Section Assignments": titled(
            "Frame Section Assignments",
            "Frame,AnalSect,DesignSect,MatProp",
            "Text,Text,Text,Text",
            [(n, "SEC-A", "N.A.", "Default") for n in NAMES],
        ),
        "Frame Props 01 - General": titled(
            "Frame Section Properties 01 - General",
            "SectionName,Material,Area",
            "Text,Text,m2",
            [("SEC-A", "A992Fy50", 0.01)],
        ),
        "Frame Loads - Distributed": titled(
            "Frame Loads - Distributed", "Frame,Type", "Text,Text", [(210, "Force")]
        ),
        "Steel Design 1 - Summary Data -": titled(
            "Steel Design 1 - Summary Data - AISC 360-16",
            "Frame,DesignType,Status,Ratio,RatioType,Location,ErrMsg",
            "Text,Text,Text,Unitless,Text,m,Text",
            [(n, kind(n), "No Messages", *governing(n), 0, "No Messages") for n in NAMES],
        ),
    }


def rfem():
    """Z points down, members name their lines, and a member has a row for each check."""
    checks = []
    for n in NAMES:
        checks += [
            [n, f"Beam | 1 - IPE 300 | Line {n}"],
            [n, 0, "DS1", "CO1", combined(n), "SP6500.00", "Section Proof | Bending, axial force"],
            [n, 0, "DS1", "CO1", shear(n), "SP3100.00", "Section Proof | Shear in z-axis"],
            [n, 2.5, "DS2", "CO7", 1.3, "SE1100.00", "Serviceability | Deflections in z"],
        ]
    return {
        "Materials": [
            ["Material", "", "Material"],
            ["No.", "Material Name", "Type"],
            [1, "S235 | EN 1993-1-1", "Steel"],
        ],
        "Sections": [
            ["Section", "", "", ""],
            ["No.", "Section Name", "Assigned to Members No.", "Material"],
            [1, "IPE 300", "110-223", "1 - S235"],
        ],
        "Nodes": [
            ["Node\nNo.", "", "Coordinates", "", "", "Global Coordinates", "", ""],
            ["", "Type", *[f"{axis} [m]" for axis in "XYZXYZ"]],
            *([n, "Standard", 1, 1, 1, x, y, -z] for n, (x, y, z) in NODES.items()),
        ],
        "Lines": [
            ["Line\nNo.", "", "", "Length"],
            ["", "Nodes No.", "Line Type", "L [m]"],
            *([n + 500, f"{i},{j}", "Polyline", 5] for n, i, j in BARS),
        ],
        "Members": [
            ["Member\nNo.", "Line", "", "Section", "", "Length"],
            ["", "No.", "Member Type", "Start i", "End j", "L [m]"],
            *([n, n + 500, "Beam", 1, 1, 5] for n in NAMES),
            [224],
        ],
        "Design Ratios on Members by Mem": [
            ["Member", "Location", "Design", "Loading", "Design Check", "", ""],
            ["No.", "x [m]", "Situation", "No.", "Ratio η [--]", "Type", "Description"],
            *checks,
        ],
    }


def staad():
    """Y points up."""
    ratios = ["Beam", "Design Property", "Actual Ratio", "Allowable Ratio"]
    return {
        "Nodes": [["Node", "X m", "Y m", "Z m"], *([n, x, z, y] for n, (x, y, z) in NODES.items())],
        "Beams": [["Beam", "Node A", "Node B"], *map(list, BARS)],
        "Utilization": [
            [*ratios, "Normalized Ratio (Actual/Allowable)", "Clause", "L/C", "Ax in2"],
            *(
                [n, "IPE300", worst, 1, worst, "EC-6.2.5", 3, 8.3]
                for n in reversed(NAMES)
                for worst in [max(combined(n), shear(n))]
            ),
        ],
    }


def office():
    return {
        "Checks": [
            ["Job 114, checks"],
            [],
            ["Mark", "UC overall", "Shear UC"],
            *([n, combined(n), shear(n)] for n in NAMES),
        ],
        "Frame": [
            ["Mark", "Type", "X1", "Y1", "Z1", "X2", "Y2", "Z2"],
            *([n, kind(n), *NODES[i], *NODES[j]] for n, i, j in BARS),
        ],
    }


LAYOUTS = {etabs: None, sap2000: None, rfem: "-z", staad: "y", office: None}
"""Each with its vertical axis, where that is not Z."""


def write_text_files(folder, sheets, separator=",", encoding="utf-8", comma=False):
    """One file for each sheet, as a spreadsheet program saves them."""
    paths = [folder / f"{name}.csv" for name in sheets]
    for path, rows in zip(paths, sheets.values(), strict=True):
        with path.open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=separator).writerows(
                [str(c).replace(".", ",") if comma and isinstance(c, float) else c for c in row]
                for row in rows
            )
    return paths
