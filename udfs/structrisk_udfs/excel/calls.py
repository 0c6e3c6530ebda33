"""Finding the calls of our functions in a formula that Excel shows."""

import re
from dataclasses import dataclass, field

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.xlsx.tokens import rewrite, tokens

_THIS_ROW = re.compile(r"(?P<table>[\w.]*)\[(?:@|\[#This Row\], ?)(?P<columns>.*)\]", re.DOTALL)


@dataclass
class Call:
    name: str
    arguments: list[str] = field(default_factory=list)


def calls_of(formula: str) -> list[Call]:
    """Each call of a function of ours, from left to right, with the text of its arguments.

    >>> calls_of('=IF(A1,NCOL(MAX(B1,1),,"a,b"),0)')
    [Call(name='NCOL', arguments=['MAX(B1,1)', '', '"a,b"'])]
    """
    calls: list[Call] = []
    open_calls: list[tuple[Call, int]] = []
    for token in tokens(formula):
        if token["function"] or token[0] in ("(", "{"):
            calls.append(Call((token["function"] or "").rpartition(".")[2].upper()))
            open_calls.append((calls[-1], token.end()))
        elif token[0] in (",", ")", "}") and open_calls:
            call, start = open_calls.pop()
            call.arguments.append(formula[start : token.start()].strip())
            if token[0] == ",":
                open_calls.append((call, token.end()))
    return [call for call in calls if call.name in FUNCTIONS and call.name != "EXPLAIN"]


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
