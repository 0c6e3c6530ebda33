"""What each program's exports are called. Their column headers are in vocabulary.py."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Export:
    members: dict[str, str]
    """Sheets that together list the members, each with the Type that it implies, if any."""
    nodes: tuple[str, ...] = field(default=())


EXPORTS = (
    # SAF
    Export({"StructuralCurveMember": ""}, ("StructuralPointConnection",)),
    # SAP2000
    Export({"Connectivity - Frame": ""}, ("Joint Coordinates",)),
    # ETABS, with its geometry and without
    Export(
        {
            "Beam Object Connectivity": "beam",
            "Column Object Connectivity": "column",
            "Brace Object Connectivity": "brace",
        },
        ("Point Object Connectivity",),
    ),
    Export({"Frame Assigns - Summary": "", "Frame Assignments - Summary": ""}),
)
"""The first that a workbook has is the one read."""

TITLE_TYPES = {"Structural Framing Schedule": "beam", "Structural Column Schedule": "column"}
"""Revit's titles, and the Type that each implies where no column gives one."""

SHEET_TYPES = {"beam": "beam", "roofbeam": "roof beam", "column": "column", "brace": "brace"}
"""Sheets of an office's own workbook that are read together, and the Type that each implies."""

NOT_IN_MODEL = ("not placed", "redundant room")
"""What Revit writes for the area of a room that is not part of the building."""

TABLE_TITLE = "TABLE:"
"""Starts each table in the exports of ETABS and SAP2000."""

VERTICAL_AXIS = ("Model", "Global coordinate system")
"""The sheet and the line in which a SAF workbook says which axis points up."""
