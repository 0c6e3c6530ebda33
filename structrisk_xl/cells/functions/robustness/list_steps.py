"""Embedded formulas for the functions that take lists of numbers, with the same refusals."""

from collections.abc import Sequence

from structrisk_xl.cells.function import Step
from structrisk_xl.cells.number_ranges import NUMBER_STARTS, filled
from structrisk_xl.models.pushdown import NOISE, ROUNDING, PushDown

_HEADING = f'AND(ISTEXT(x),ISERROR(FIND(LEFT(sr_text(x),1),"{NUMBER_STARTS}")))'


def _cells(name: str) -> str:
    """A column of numbers, with "" for each blank and for each heading above the first number."""
    read = f'IF(ISERROR(x),x,IF(sr_blank(x),"",IF({_HEADING},"text",sr_number(x))))'
    return (
        f"LET(raw,TOCOL(MAP({name},LAMBDA(x,{read}))),"
        "begun,SCAN(0,raw,LAMBDA(x,y,x+IF(ISNUMBER(y),1,0))),"
        'MAP(raw,begun,LAMBDA(x,y,IF(x="text",IF(y=0,"",#VALUE!),x))))'
    )


def _list(symbol: str, meaning: str, formula: str, source: str = "") -> Step:
    return Step(symbol, meaning, formula, source, lambda _: "a list")


def _check(symbol: str, meaning: str, formula: str) -> Step:
    """0, or the error that the function is to give."""
    return Step(symbol, meaning, formula, "", lambda _: 0)


def _side_by_side(names: Sequence[str], *, repeat_single: bool = False) -> list[Step]:
    """What `number_ranges.filled` does. Gives `<name>_list` for each, and `fault`."""
    cells = [f"{name}_cells" for name in names]
    height = f"MAX({','.join(f'ROWS({each})' for each in cells)})"
    errors = "+".join(f"SUM({each})" for each in cells)
    short = [f"ROWS({each})<{height}" for each in cells]
    blank = [f'({each}="")' for each in cells]
    if repeat_single:
        blank = [
            f"IF(AND(ROWS({x})=1,{height}>1),1,{y})" for x, y in zip(cells, blank, strict=True)
        ]
        short = [f"AND(ROWS({x})>1,{y})" for x, y in zip(cells, short, strict=True)]
    misshapen = ",".join(
        f'MIN(sr_height({name}),sr_width({name}))>1,SUM(1*({each}<>""))=0,{too_short}'
        for name, each, too_short in zip(names, cells, short, strict=True)
    )
    unused = "*".join(blank)
    gaps = "+".join(f'SUM(({each}="")*used)' for each in cells)
    return [
        *(
            _list(each, f"The cells of {name}", _cells(name))
            for name, each in zip(names, cells, strict=True)
        ),
        _list("used", "1 where the lists are not all blank", f"1-{unused}"),
        _check(
            "fault",
            "The lists hold numbers, have one length, and have no gaps",
            f"IF(ISERROR({errors}),{errors},IF(OR({misshapen}),#VALUE!,IF({gaps}>0,#VALUE!,0)))",
        ),
        *(
            _list(
                f"{name}_list",
                f"{name} without its blanks",
                f"IF(ROWS({each})=1,{each},FILTER({each},used=1))",
            )
            for name, each in zip(names, cells, strict=True)
        ),
    ]


_SEGMENTS = (
    *_side_by_side(("u", "P")),
    _list("u_from", "Each segment's first deflection", "TAKE(VSTACK(0,u_list),ROWS(u_list))"),
    _list("P_from", "Its first load", "TAKE(VSTACK(0,P_list),ROWS(P_list))"),
    _list("width", "Its width", "u_list-u_from"),
    _list("slope", "Its slope", "(P_list-P_from)*(width>0)/(width+(width=0))"),
    _list("area", "The area beneath it", "(P_from+P_list)/2*width"),
    _list("work", "The work done at its end", "SCAN(0,area,LAMBDA(x,y,x+y))", "R Fig. 2"),
    _check(
        "refusal",
        "The deflections do not fall, and the load first rises above 0",
        "IF(ISERROR(fault),fault,IF(OR(MIN(width)<0,MAX(u_list)=0,"
        f"IFERROR(INDEX(FILTER(P_list,ABS(P_list)>{NOISE:.0E}*MAX(P_list)),1,1),0)<=0),#NUM!,0))",
    ),
    Step(
        "at_rest",
        "The load held without deflection",
        "INDEX(FILTER(P_from,width>0),1,1)",
        "",
        lambda v: PushDown(*filled({"u": v.u, "P": v.P})).pseudo_static(0),
    ),
)


def _highest(limit: str) -> Step:
    def mean(x: str) -> str:
        return f"(before+(load_from+k*({x}-start)/2)*({x}-start))/{x}"

    crest = "IF(k<0,MIN(reach,SQRT(start^2+2*MAX(0,(before-load_from*start)/k))),reach)"
    formula = (
        "MAP(u_from,u_list,P_from,slope,work-area,LAMBDA(start,finish,load_from,k,before,"
        f"IF(OR(start>={limit},finish=start),at_rest,LET(reach,MIN(finish,{limit}),crest,{crest},"
        f"MAX(at_rest,{mean('reach')},IF(crest>0,{mean('crest')},at_rest))))))"
    )
    return _list("highest", "Each segment's highest pseudo-static load", formula, "Our decision")


def _result(symbol: str, meaning: str, formula: str) -> Step:
    return Step(symbol, meaning, f"IF(ISERROR(refusal),refusal,{formula})", "R Fig. 2")


def _own(key: str) -> str:
    return f"INDEX({key},segment,1)"


_SLACK = f"*(1+{ROUNDING:.0E})"
PSEUDO_STATIC = (
    *_SEGMENTS,
    _result(
        "pseudo_static",
        "Work done over deflection",
        'MAP(u,LAMBDA(x,IF(OR(sr_blank(x),ISERROR(sr_number(x))),"",IF(sr_number(x)=0,at_rest,'
        "INDEX(work,MATCH(sr_number(x),u_list,0),1)/sr_number(x)))))",
    ),
)
PSEUDO_CAPACITY = (
    *_SEGMENTS,
    _highest("u_limit"),
    _result(
        "capacity", "The highest of them", f"IF(u_limit>MAX(u_list){_SLACK},#NUM!,MAX(highest))"
    ),
)
PSEUDO_DEFLECTION = (
    *_SEGMENTS,
    _highest("MAX(u_list)"),
    _result(
        "deflection",
        "Where the work done first equals the load times the deflection",
        f"IF(load>MAX(highest){_SLACK},#NUM!,IF(load<=at_rest,0,LET(held,MIN(load,MAX(highest)),"
        "segment,MATCH(1,1*(highest>=held),0),"
        f"energy,MAX(0,held*{_own('u_from')}-{_own('work')}+{_own('area')}),"
        f"surplus,{_own('P_from')}-held,root,SQRT(MAX(0,surplus^2+2*{_own('slope')}*energy)),"
        f"{_own('u_from')}+IF(surplus>0,2*energy/(surplus+root),(root-surplus)/{_own('slope')}))))",
    ),
)
FLOOR_CAPACITY = (
    *_side_by_side(("alpha_i", "beta_i", "P_i"), repeat_single=True),
    Step(
        "floor_capacity",
        "The floor's capacity",
        "IF(ISERROR(fault),fault,IF(OR(MIN(alpha_i_list,beta_i_list)<=0,MIN(P_i_list)<0),#NUM!,"
        "SUM(alpha_i_list*beta_i_list*P_i_list)/alpha))",
        "R Fig. 6",
    ),
)
