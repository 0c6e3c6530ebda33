"""Formats that we know and do not read, and the export to make from each."""

_IFC = "IFC with the structural analysis view"
_SAF = "a SAF workbook (.xlsx)"

_REFUSED = {
    ".edb .ebk": ("an ETABS database", "an ETABS .e2k text file"),
    ".sdb .sbk": ("a SAP2000 database", "a SAP2000 .s2k text file"),
    ".fdb .f2k .$sf": ("a SAFE model", "the whole building from ETABS as an .e2k text file"),
    ".bdb .b2k .$br": ("a CSiBridge model", "the frame and joint tables to Excel"),
    ".rvt .rte .rfa": ("a Revit file", f"the analytical model as {_IFC}, or a framing schedule"),
    ".rf4 .rf5 .rf6 .rfem": ("an RFEM model", f"{_SAF}, or {_IFC}"),
    ".rs7 .rs8 .rs9": ("an RSTAB model", f"{_SAF}, or {_IFC}"),
    ".esa .esad": ("a SCIA Engineer model", _SAF),
    ".axs": ("an AxisVM model", _SAF),
    ".struxml": ("a FEM-Design model", _SAF),
    ".rtd": ("a Robot model", "the tables of bars and nodes as CSV, or a STAAD .std file"),
    ".tsmd": ("a Tekla Structural Designer model", f"a STAAD .std file, or {_IFC}"),
    ".db1": ("a Tekla Structures model", "its analysis model from the analysis program"),
    ".gwb .gwa": ("a GSA model", "the tables of nodes and elements as CSV"),
    ".r3d .rfl": ("a RISA model", "the tables of nodes and members to Excel"),
    ".mgb .mcb .mgbx .mcbz": ("a midas database", "a midas .mgt or .mct text file"),
    ".anl": ("STAAD's printed output", "the design ratios as a table, and give the .std file"),
    ".ifczip .ifcxml": ("a zipped or XML form of IFC", f"a plain .ifc file: {_IFC}"),
    ".dwg .dxf .dgn .skp .3dm .pln .nwd .nwc .stp .step": (
        "a drawing or a CAD model, which does not say what carries what",
        f"the analysis model instead, as .e2k, .s2k, .std, .mgt, {_SAF} or {_IFC}",
    ),
}
REFUSALS = {
    ending: f"is {what}. It is not read: export {export}"
    for endings, (what, export) in _REFUSED.items()
    for ending in endings.split()
}
"""By the file's ending: what follows its name in the message."""
