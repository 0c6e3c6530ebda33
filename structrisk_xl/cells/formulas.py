"""Finding and replacing names in the formulas that we write ourselves."""

import re
from collections.abc import Callable, Iterator, Mapping

from structrisk_xl.xlsx import tokens

_SYMBOL = re.compile(r"[^:]+")
# Every formula that we write is searched for its calls, and this is much quicker than its tokens.
_CALL = re.compile(r'"[^"]*"|(?<![\w.])([\w.]++)\(')


def names_in(formula: str) -> Iterator[str]:
    """The names that a formula reads.

    >>> list(names_in('IF(B="m",1E-3*L,MIN(B,$A$1))'))
    ['B', 'L', 'B']
    """
    return (name for found in _found("name", formula) for name in found.split(":"))


def calls_in(formula: str) -> Iterator[str]:
    return filter(None, _CALL.findall(formula))


def references_in(formula: str) -> Iterator[str]:
    return _found("cells", formula)


def substitute(formula: str, names: Mapping[str, str]) -> str:
    """The formula with each of `names` replaced.

    >>> substitute('IF(B="B",L,B)', {"B": "C5"})
    'IF(C5="B",L,C5)'
    """
    return rewrite(formula, "name", lambda name: names.get(name, name))


def rewrite(formula: str, kind: str, change: Callable[[str], str]) -> str:
    """Pass each "name", "call" or "cells" through `change`."""

    def changed(token: re.Match[str]) -> str:
        if _kind(token) != kind:
            return token[0]
        if kind == "name":
            return _SYMBOL.sub(lambda symbol: change(symbol[0]), token[0])
        return change(token[0][:-1]) + "(" if kind == "call" else change(token[0])

    return tokens.rewrite(formula, changed, by_case=True)


def literal(value: object) -> str:
    """A value as a formula spells it."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return repr(float(value)).removesuffix(".0").upper()
    return '"' + str(value).replace('"', '""') + '"'


def _found(kind: str, formula: str) -> Iterator[str]:
    return (each[0] for each in tokens.tokens(formula, by_case=True) if _kind(each) == kind)


def _kind(token: re.Match[str]) -> str | None:
    """Between two symbols, as in B:L, a colon joins two names and makes no range of columns."""
    if token["area"]:
        return "name" if token[0].replace(":", "").isalpha() else "cells"
    return "call" if token["function"] else token.lastgroup
