"""The Hazards sheet: hazards, scenarios and consequences, and the risk of each design (R Eq. 1)."""

from structrisk_xl.models.robustness import SHARE_ROUNDING
from structrisk_xl.sheets.arithmetic import CHECK, Column, Sheet, Table, first_complaint
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import until_edited

MAX_HAZARDS = 8
MAX_SCENARIOS = 24
MAX_DESIGNS = 6
WIDTHS = (26.0, 13.0, 12.0, 12.0, 11.0, 11.0, 7.0, 9.0, 9.0, 9.0, 9.0, 11.0, 9.0, 20.0, 7.0)
SCIENTIFIC = "0.00E+00"
_GUIDE = (
    "Risk = Σ P(H)·P(D|H)·P(S|D)·C(S) (Izzuddin et al., Eq. 1). Rows with "
    "the same design name are added up."
)

# R Tables 1 and 4. The paper gives no consequences: these costs, areas and persons are invented.
_HAZARDS = (("Explosion", 2e-3, 0.1), ("Fire", 20e-3, 0.1), ("Human error", 2e-3, 0.1))
_PERIPHERAL, _CORNER = (12e6, 2e5, 756, 25), (6e6, 2e5, 378, 13)
_SCENARIOS = (
    ("0.84 % reinforcement", "Peripheral", 38 / 42, 0.868, *_PERIPHERAL),
    ("0.84 % reinforcement", "Corner", 4 / 42, 5.77e-5, *_CORNER),
    ("2 % reinforcement", "Peripheral", 38 / 42, 0.217, *_PERIPHERAL),
    ("2 % reinforcement", "Corner", 4 / 42, 1.58e-6, *_CORNER),
)


def _from_0_to_1(key: str) -> str:
    return f"IF(ISNUMBER({key}),AND({key}>=0,{key}<=1),FALSE)"


_HAZARD_COLUMNS = (
    Column("hazard", "Hazard"),
    Column("P_H", "P(H) over the period", number=SCIENTIFIC),
    Column("P_DH", "P(D|H): it removes a column"),
    Column(
        "P_D",
        "P(H)·P(D|H)",
        f'IF(COUNTA(P_H,P_DH)=0,"",IF(AND({_from_0_to_1("P_H")},{_from_0_to_1("P_DH")}),P_H*P_DH,'
        f'"{CHECK} "&hazard&": probabilities are from 0 to 1"))',
        SCIENTIFIC,
    ),
)
_ROW = f'"{CHECK} "&design&", "&scenario&": '
_SHARES = "SUMPRODUCT(--(design.all=design),share.all)"
_ROW_CHECK = (
    'IF(COUNTA(design,share,given)=0,"",'
    f'IF(design="",{_ROW}name the design",'
    f'IF(NOT({_from_0_to_1("share")}),{_ROW}the share is from 0 to 1",'
    f'IF({_SHARES}>1+{SHARE_ROUNDING:.0E},{_ROW}the shares add up to more than 1",'
    f'IF(NOT({_from_0_to_1("P_FD")}),{_ROW}P(F|D) is from 0 to 1, or an up-to-date result",'
    f'IF(COUNT(C_F)=0,{_ROW}its consequence cannot be found",'
    f"IF(OR(COUNTA(standing)>COUNT(standing),MIN(C_F,standing)<0),"
    f'{_ROW}consequences are 0 or more","")))))))'
)
_SCENARIO_COLUMNS = (
    Column("design", "Design"),
    Column("scenario", "Column lost"),
    Column("share", "Share of the columns", number="0.0000"),
    Column("given", "P(F|D), or FORM, or simulation", number="[=0]0;[<0.01]0.00E+00;0.000"),
    Column("cost", "C(F): if it falls", number="#,##0"),
    Column("standing", "C(no F): if it stands", number="#,##0"),
    Column("Acol", "Acol (m²)"),
    Column("Ocu", "Ocu (persons)"),
    Column(
        "P_FD",
        "P(F|D) used",
        'IF(given="FORM",by_form,IF(given="simulation",by_simulation,IF(given="","",given)))',
        SCIENTIFIC,
    ),
    Column("falls", "P(loss, and it falls)", "P_loss*share*P_FD", SCIENTIFIC),
    Column("stands", "P(loss, and it stands)", "P_loss*share*(1-P_FD)", SCIENTIFIC),
    Column(
        "C_F", "C(F) used", 'IFERROR(IF(kind=2,NCOL(Acol,Ocu),IF(cost="","",cost)),"")', "#,##0.0"
    ),
    Column("risk", "Risk over the period", "falls*C_F+IF(kind=2,0,stands*standing)", SCIENTIFIC),
    Column("check", "Row check", _ROW_CHECK),
    Column(
        "number",
        "Designs so far",
        'number.above+IF(design="",0,IF(SUMPRODUCT(--(design.before=design))=0,1,0))',
        first='IF(design="",0,1)',
    ),
)


def add_hazards(sheet: Sheet) -> list[Live]:
    """Needs by_form and by_simulation; gives fault, unit, and the scenario table's columns.

    Returns the cells of the invented consequences.
    """
    page = sheet.page
    page.sheet.fit_to_pages(1, 1)
    fault_row = page.row
    page.row += 1
    page.heading("Hazards (Izzuddin et al., Table 1)")
    period = "Every P(H) must be for this period, and so is the risk"
    sheet.symbols["period"] = page.input("Reference period", "", "50 years", "", period).formula
    hazards = Table(sheet, _HAZARD_COLUMNS, MAX_HAZARDS)
    for place, key in enumerate(("hazard", "P_H", "P_DH")):
        hazards.values(key, [each[place] for each in _HAZARDS])
    hazards.fill("P_D")
    page.write(page.row, 0, "A column is lost somewhere", "text")
    sheet.symbols["P_loss"] = sheet.put(page.row, 3, "SUM(P_D.all)", SCIENTIFIC).formula
    page.row += 1
    page.heading("Scenarios and consequences (Izzuddin et al., Table 4)")
    kind_note = page.address(page.row, 4)
    note = '"typed" takes C(F) and C(no F). '
    note += '"NCOL" takes deaths from Acol and Ocu, and none if it stands'
    sheet.choice("kind", "Consequences", ("typed", "NCOL"), "typed", note)
    typed_unit = page.input("Unit of typed consequences", "", "euros")
    sheet.symbols["unit"] = sheet.live(f'IF(kind=2,"deaths",{typed_unit})').formula
    table = _scenarios(sheet)
    total = (
        f'IF(P_loss>1,"{CHECK} the hazards: P(H)·P(D|H) adds up to more than 1",'
        f'IF(COUNT(P_D.all)=0,"{CHECK} the hazards: there are none",'
        f'IF(MAX(COUNTA(P_H.all),COUNTA(P_DH.all))>COUNT(P_D.all),"{CHECK} the hazards: '
        'a row has no formula for P(H)·P(D|H), so copy it down",'
        f'IF(MAX(number.all)>{MAX_DESIGNS},"{CHECK} the scenarios: at most {MAX_DESIGNS} designs",'
        f"{table.shape_complaint('design', 'Ocu')}))))"
    )
    fault = first_complaint(
        kind_note, first_complaint("P_D.all", first_complaint("check.all", total))
    )
    sheet.symbols["fault"] = page.span(fault_row, sheet.live(fault), "warning").formula
    table.fill("falls", "stands", "risk", only_if='AND(fault="",design<>"")')
    for key in ("check", "P_D"):
        page.highlight(sheet.symbols[f"{key}.all"], alarm=[CHECK])
    first = table.columns["cost"][0]
    invented = [
        Live(page.address(row, column), page.values[row, column])
        for row in range(table.top, table.top + len(_SCENARIOS))
        for column in range(first, first + len(_CORNER))
    ]
    page.subtitle(_GUIDE, until_edited(invented, " The consequences are invented."))
    return invented


def _scenarios(sheet: Sheet) -> Table:
    table = Table(sheet, _SCENARIO_COLUMNS, MAX_SCENARIOS)
    for place, column in enumerate(_SCENARIO_COLUMNS[: len(_SCENARIOS[0])]):
        table.values(column.key, [each[place] for each in _SCENARIOS])
    table.fill("P_FD", "C_F", "number", "check")
    table.hide("number")
    return table
