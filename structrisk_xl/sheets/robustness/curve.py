"""A sheet for one push-down curve: its pseudo-static curve, capacities and dynamic deflection."""

from collections.abc import Sequence

from structrisk_xl.models.pushdown import NOISE, ROUNDING
from structrisk_xl.sheets.arithmetic import CHECK, Column, Sheet, Table, first_complaint
from structrisk_xl.sheets.charts import add_line, add_points, axis, new_chart
from structrisk_xl.sheets.styles import GREY, INK, RED

MAX_POINTS = 500
PRINTED_POINTS = 50
CHART_POINTS = 101
WIDTHS = (32.0, 11.0, 11.0, 11.0, 11.0, 11.0, 11.0, 11.0, 24.0)
LOAD = "#,##0.0"

# The table's first row is the origin, which the first row of inputs may repeat.
_ROW_CHECK = (
    f'IF(COUNT(u,P)<2,"{CHECK} point "&k&": give two numbers",'
    f'IF(COUNT(u.above)=0,"{CHECK} point "&k&": a gap above it",'
    f'IF(u<0,"{CHECK} point "&k&": u is below 0",'
    f'IF(u<u.above,"{CHECK} point "&k&": u falls; sort by u",""))))'
)
_MEAN_BELOW = "(work+(P+P.below)/2*(u.below-u))/u.below"
_COLUMNS = (
    Column("k", "Point (0 is always the origin)"),
    Column("u", "Deflection, u (mm)"),
    Column("P", "Static load, P (kN)"),
    Column("work", "Work done (kN·mm)", "work.above+(P.above+P)/2*(u-u.above)", "#,##0", "0"),
    Column("pseudo", "Pseudo-static load (kN)", "IF(u>0,work/u,IF(u.below>0,P,0))", LOAD),
    Column("slope", "Slope onward (kN/mm)", "IF(u.below>u,(P.below-P)/(u.below-u),0)", "0.000"),
    Column(
        "crest",
        "Crest before the next point (kN)",
        f"IF(slope>=0,0,IF(AND(P>pseudo,P.below<{_MEAN_BELOW}),"
        "P+slope*(SQRT(u^2+2*(work-P*u)/slope)-u),0))",
        LOAD,
    ),
    Column(
        "highest", "Highest so far (kN)", "MAX(highest.above,crest.above,pseudo)", LOAD, "pseudo"
    ),
    Column("check", "Row check", _ROW_CHECK, first='""'),
)


def _at(key: str) -> str:
    return f"INDEX({key}.all,point+1)"


# Counted, because programs differ on which of several equal values MATCH finds.
_LAST_POINT = "COUNT(u.all)-SUMPRODUCT(--(u.all>limit))-1"
_STEP = f"(limit-{_at('u')})"
_PSEUDO = f"({_at('work')}+({_at('P')}+{_at('slope')}*{_STEP}/2)*{_STEP})/limit"
_LIMITS = (
    Column("level", "Ductility limit"),
    Column("factor", "Over the mean limit"),
    Column(
        "limit",
        "Deflection (mm)",
        f"IF(u_limit*factor>end*(1+{ROUNDING:.0E}),u_limit*factor,MIN(end,u_limit*factor))",
        LOAD,
    ),
    Column("point", "Last point before it", _LAST_POINT),
    Column("static", "Static load (kN)", f"{_at('P')}+{_at('slope')}*{_STEP}", LOAD),
    Column("mean", "Pseudo-static (kN)", _PSEUDO, LOAD),
    Column(
        "earlier",
        "Highest earlier (kN)",
        f"MAX({_at('highest')},IF(static<mean,{_at('crest')},0))",
        LOAD,
    ),
    Column("capacity", "Capacity (kN)", "MAX(mean,earlier)", LOAD),
    Column("reach", "Check", f'IF(limit>end,"{CHECK} the limit: the curve ends before it","")'),
)


def add_curve(sheet: Sheet, points: Sequence[tuple[float, float]], *, with_load: bool) -> None:
    """Gives the symbols fault, capacity.all and reach.all; `with_load`, also deflection."""
    page = sheet.page
    top = page.row
    page.row += 39 if with_load else 9
    table = _points(sheet, points, new_page=with_load)
    page.row = top
    _complaint(sheet, table)
    sheet.result("end", "The curve ends at", 'IF(fault="",MAX(u.all),"")', "mm", number=LOAD)
    table.fill("work", "pseudo", "slope", "crest", "highest", only_if='AND(fault="",ISNUMBER(u))')
    _capacities(sheet)
    if with_load:
        _deflection(sheet)
        _chart(sheet, table.top)
    page.sheet.print_area(0, 0, table.top + PRINTED_POINTS, len(_COLUMNS) - 1)


def _points(sheet: Sheet, points: Sequence[tuple[float, float]], *, new_page: bool) -> Table:
    page = sheet.page
    page.heading("The static push-down curve", new_page=new_page)
    page.paragraph(
        f"Paste up to {MAX_POINTS} points as values, in rising order of deflection and positive "
        "downwards. A repeated deflection is a sudden drop. The curve is straight between points. "
        f"The first {PRINTED_POINTS} are printed; extend the print area for more.",
        "note",
    )
    table = Table(sheet, _COLUMNS, MAX_POINTS + 1)
    table.values("k", range(MAX_POINTS + 1), "result")
    for place, key in enumerate(("u", "P")):
        table.values(key, [0, *(point[place] for point in points)])
        page.write(table.top, 1 + place, 0)
    table.fill("check", only_if="COUNTA(u,P)>0")
    page.highlight(sheet.symbols["check.all"], alarm=[CHECK])
    return table


def _complaint(sheet: Sheet, table: Table) -> None:
    unloaded = f"(P.all*P.all<=({NOISE:.0E}*MAX(P.all))^2)"
    first_load = f"INDEX(P.all,SUMPRODUCT(MIN(k.all+1+{unloaded}*ROWS(P.all))))"
    rises = f"IFERROR(AND(MAX(u.all)>0,{first_load}>0),FALSE)"
    shape = table.shape_complaint("u", "P")
    loaded = f'IF({rises},{shape},"{CHECK} the curve: u and P must first rise above 0")'
    formula = f'IF(complaint<>"",complaint,{first_complaint("check.all", loaded)})'
    sheet.symbols["fault"] = sheet.page.paragraph(sheet.live(formula), "warning").formula


def _capacities(sheet: Sheet) -> None:
    sheet.page.heading("Capacity: the highest pseudo-static load up to the ductility limit")
    table = Table(sheet, _LIMITS, 3)
    table.values("level", ("Mean − sd", "Mean", "Mean + sd"), "result")
    for row, factor in enumerate(("1-cov_ductility", "1", "1+cov_ductility")):
        sheet.put(table.top + row, 1, f'IF(fault="",{factor},"")')
    table.fill("limit", "reach", only_if='fault=""')
    table.fill("point", "static", "mean", "earlier", "capacity", only_if='AND(fault="",reach="")')
    sheet.page.highlight(sheet.symbols["reach.all"], alarm=[CHECK])


def _deflection(sheet: Sheet) -> None:
    """The first deflection at which the work done equals the load times the deflection."""
    sheet.page.heading("Under the sudden load")
    sheet.result(
        "load", "Sudden load", 'IF(fault="",sudden,"")', "kN", "From the sheet Inputs", number=LOAD
    )
    stops = 'IF(fault="",IF(load<=MAX(highest.all),"yes","no"),"")'
    sheet.symbols["stopped"] = f'{sheet.result("stops", "The curve can stop it", stops)}="yes"'
    for key, label, formula, unit in (
        ("point", "Last point passed", "MAX(0,SUMPRODUCT(--(highest.all<load))-1)", ""),
        ("energy", "Kinetic energy there", f"MAX(0,load*{_at('u')}-{_at('work')})", "kN·mm"),
        ("surplus", "Resistance less the load there", f"{_at('P')}-load", "kN"),
        (
            "root",
            "√(surplus² + 2·slope·energy)",
            f"SQRT(MAX(0,surplus^2+2*{_at('slope')}*energy))",
            "kN",
        ),
    ):
        sheet.result(key, label, f'IF(stopped,{formula},"")', unit, number=LOAD if unit else "0")
    slope = _at("slope")
    step = f"IF(surplus>0,2*energy/(surplus+root),IF({slope}>0,(root-surplus)/{slope},0))"
    deflection = f'IF(stopped,{_at("u")}+{step},IF(fault="","not stopped",""))'
    sheet.result(
        "deflection",
        "Greatest dynamic deflection",
        deflection,
        "mm",
        "Izzuddin et al., Fig. 2; PSEUDO_DEFLECTION",
        number=LOAD,
        look="answer",
    )
    within = 'IF(fault="",IF(stopped,IF(deflection<=u_limit,"yes","no"),"no"),"")'
    sheet.result("within", "Within the mean ductility limit", within, look="answer")


def _chart(sheet: Sheet, points_row: int) -> None:
    """The pseudo-static curve bends between the points given, so it is drawn from its own."""
    page, row = sheet.page, sheet.page.row
    own = Sheet(page, sheet.calculator, sheet.symbols)
    left = len(_COLUMNS) + 1
    columns = (
        Column("i", "Chart point"),
        Column("limit", "u (mm)", f'IF(fault="",end*(i/{CHART_POINTS - 1}),0)', LOAD),
        Column("point", "After point", f'IF(fault="",{_LAST_POINT},0)'),
        Column("y", "Pseudo-static (kN)", f"IF(limit>0,{_PSEUDO},0)", LOAD),
    )
    page.widths += [11.0] * (1 + len(columns))
    page.sheet.set_column(left, left + len(columns), 11)
    page.row = points_row - 1
    table = Table(own, columns, CHART_POINTS, left)
    table.values("i", range(CHART_POINTS), "result")
    table.fill("limit", "point", "y")
    chart = new_chart(
        page.book,
        "Static and pseudo-static response",
        axis("Deflection, u (mm)", min=0, num_format="#,##0"),
        axis("Load (kN)", num_format="#,##0"),
    )
    add_line(chart, "Static", sheet.symbols["u.all"], sheet.symbols["P.all"], GREY, "dash")
    add_line(chart, "Pseudo-static", own.symbols["limit.all"], own.symbols["y.all"], INK, width=2)
    add_points(
        chart,
        "Capacity at the limit and ± sd",
        sheet.symbols["limit.all"],
        sheet.symbols["capacity.all"],
        INK,
        "square",
        7,
    )
    add_points(
        chart, "Sudden load", sheet.symbols["deflection"], sheet.symbols["load"], RED, "diamond", 9
    )
    page.row = row
    page.chart(chart, 20)
