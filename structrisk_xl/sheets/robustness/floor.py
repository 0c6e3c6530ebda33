"""The Floor sheet: a floor's capacity assembled from its beams (R Fig. 6)."""

from structrisk_xl.cells.rules import Argument, above_zero
from structrisk_xl.sheets.arithmetic import CHECK, Column, Sheet, Table, first_complaint
from structrisk_xl.sheets.robustness.curve import LOAD

MAX_BEAMS = 20
WIDTHS = (34.0, 11.0, 13.0, 12.0, 14.0, 14.0, 14.0, 14.0, 24.0)
_INPUTS = ("beam", "alpha_i", "beta_i", "limit", "P_i")
_BEAMS = (
    ("Edge beam", 0.5, 1.0, 400, 150),
    ("Secondary beam 1", 0.5, 0.667, 520, 70),
    ("Secondary beam 2", 0.5, 0.333, 520, 45),
    ("Transverse beam", 1.0, 1.0, 450, 36),
)
_COLUMNS = (
    Column("beam", "Beam"),
    Column("alpha_i", "Work factor, αi"),
    Column("beta_i", "Deflection over the floor's, βi"),
    Column("limit", "Its ductility limit (mm)"),
    Column("P_i", "Pseudo-static load, Pi (kN)"),
    Column("allows", "Floor deflection it allows (mm)", "limit/beta_i", LOAD),
    Column("read_at", "Pi must be read at (mm)", "beta_i*floor_limit", LOAD),
    Column("part", "αi·βi·Pi / α (kN)", "alpha_i*beta_i*P_i/alpha", LOAD),
    Column(
        "check",
        "Row check",
        'IF(COUNTA(alpha_i,beta_i,limit,P_i)=0,"",IF(COUNT(alpha_i,beta_i,limit,P_i)<4,'
        f'"{CHECK} "&beam&": give four numbers",'
        f'IF(OR(MIN(alpha_i,beta_i,limit)<=0,P_i<0),"{CHECK} "&beam&": a number is too low","")))',
    ),
)


def add_floor(sheet: Sheet) -> None:
    page = sheet.page
    results_row = page.row
    page.row += 3
    page.heading("Inputs")
    note = page.address(page.row, 4)
    sheet.input(
        "alpha",
        "The floor's work factor",
        0.25,
        Argument("alpha", "", above_zero()),
        "Mean deflection under the load, over the deflection at the lost column",
    )
    page.row += 1
    table = Table(sheet, _COLUMNS, MAX_BEAMS)
    for place, key in enumerate(_INPUTS):
        table.values(key, [beam[place] for beam in _BEAMS])
    table.fill("check")
    page.highlight(sheet.symbols["check.all"], alarm=[CHECK])
    page.row = results_row
    shape = table.shape_complaint("beam", "P_i")
    empty = f'IF(COUNT(P_i.all)=0,"{CHECK} the table: it is empty",{shape})'
    fault = sheet.live(first_complaint(note, first_complaint("check.all", empty)))
    sheet.symbols["fault"] = page.paragraph(fault, "warning").formula
    used = 'AND(fault="",ISNUMBER(P_i))'
    table.fill("allows", only_if=used)
    sheet.result(
        "floor_limit",
        "The floor's ductility limit",
        'IF(fault="",MIN(allows.all),"")',
        "mm",
        "Where the first beam reaches its own limit",
        number=LOAD,
    )
    table.fill("read_at", "part", only_if=used)
    sheet.result(
        "floor",
        "The floor's pseudo-static capacity",
        'IF(fault="",SUM(part.all),"")',
        "kN",
        "Izzuddin et al., Fig. 6; FLOOR_CAPACITY",
        number=LOAD,
        look="answer",
    )
