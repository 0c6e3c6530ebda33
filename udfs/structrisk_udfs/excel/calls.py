"""Finding the calls of our functions in a formula that Excel shows."""

import re

from structrisk_xl.cells.calls import Call, outer_calls
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.xlsx.tokens import rewrite

_THIS_ROW = re.compile(r"(?P<table>[\w.]*)\[(?:@|\[#This Row\], ?)(?P<columns>.*)\]", re.DOTALL)


def calls_of(formula: str) -> list[Call]:
    """Each call of a function of ours, from left to right, with the text of its arguments.

    >>> [call[:2] for call in calls_of('=IF(A1,NCOL(MAX(B1,1),,"a,b"),0)')]
    [('NCOL', ['MAX(B1,1)', '', '"a,b"'])]
    """
    calls = []
    for call in outer_calls(formula):
        name = call.name.rpartition(".")[2].upper()
        if name in FUNCTIONS and name != "EXPLAIN":
            calls.append(call._replace(name=name))
        calls += [inner for argument in call.arguments for inner in calls_of(argument)]
    return calls


def for_row(expression: str, table: str, row: int) -> str:
    """An expression that means the same outside its row of a table.

    >>> for_row("2*[@L]&Members[@[Code class]]", "Members", 3)
    '2*INDEX(Members[L],3,0)&INDEX(Members[[Code class]],3,0)'
    """

    def anchored(token: re.Match[str]) -> str:
        if own_row := _THIS_ROW.fullmatch(token[0]):
            return f"INDEX({own_row['table'] or table}[{own_row['columns']}],{row},0)"
        return table + token[0] if re.fullmatch(r"\[\D.*\]", token[0]) else token[0]

    return rewrite(expression, anchored) if table else expression
