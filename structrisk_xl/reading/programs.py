"""What each program's exports are called. Their column headers are in vocabulary.py."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Export:
    members: dict[str, str]
    """Sheets that together list the members, each with the Type that it implies, if any."""
    nodes: tuple[str, ...] = field(default=())


EXPORTS = (
    # SAF
    Export(
        {"StructuralCurveMember": "", "StructuralCurveMemberRib": "beam"},
        ("StructuralPointConnection",),
    ),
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

DESIGN_TABLES = (
    r"(?!.*\b(pref|over\b|overw|comb|forces|prop))"
    r".*\b(stl|steel|conc|concrete|comp|composite|alum|aluminum|cold|pier|spandrel)\b"
    r".*\b(sum|summary|env|envelope|des|design|details?)\b"
)
"""The tables of design results in ETABS and SAP2000, as a pattern for their names in lower case."""

ASSIGNMENT_TABLES = r"frame assign\w* - (summary|sect)|frame section assign"
MEMBER_TABLES = f"{ASSIGNMENT_TABLES}|{DESIGN_TABLES}"
SECTION_TABLES = r"frame (props?|sec|section prop\w*)\b|frame sections|structuralcrosssection"
MATERIAL_TABLES = r"mat ?prop\b.*general|material prop.*(general|summary)|structuralmaterial"
OTHER_TABLES = (
    r"(element|design|section cut|story|pier|spandrel|beam|column|brace) (joint )?(forces|stresses)"
    r"|joint (displ|react|drift|veloc|accel)|modal|objects and elements"
    r"|structural(?!crosssection|material)[a-z]|relconn"
)
"""Tables of these programs that can be very long and hold nothing for us, so are not opened."""

UNIQUE_NAME, LABEL = "uniquename", "label"
LABEL_HEADERS = (LABEL, "beambay", "columnbay", "bracebay")
"""The keys of the headers over ETABS's labels, which repeat from storey to storey."""

OVERSTRESS_MARK = "O/S"

ERROR_HEADERS = ("errmsg", "error", "errors", "errormessage")
"""Any message in such a column means that the design was not completed."""

CASE_HEADERS = r"combo|combina|kombina|case$|^lc$|loading|lastfall|station|^location|clause|check"
"""A pattern for the keys of headers that tell one check of a member from another."""

NO_VALUE = ("Default", "N.A.", "Program Determined", "None")
"""What ETABS and SAP2000 write for a section or material that is not assigned."""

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
