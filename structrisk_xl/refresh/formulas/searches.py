"""Restating the functions that search a range, or sum a part of it."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from structrisk_xl.refresh.formulas.code import Code
from structrisk_xl.refresh.formulas.ordinary import (
    Arguments,
    Restate,
    applied,
    arguments_of,
)
from structrisk_xl.refresh.formulas.references import Edge, UnevenRun
from structrisk_xl.refresh.formulas.signatures import SIGNATURES
from structrisk_xl.refresh.formulas.syntax import (
    Unevaluable,
)
from structrisk_xl.refresh.formulas.translate import Translator
from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW


def _sum_if(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    """Excel gives the range to be summed the size of the range that is tested."""
    arguments = arguments_of(into, name, nodes, array)
    if len(arguments) < 2:
        raise Unevaluable(f"gives {name} too few arguments")
    arguments = [*arguments, arguments[0]][:3]
    if (tested := arguments[0].cells) and (summed := arguments[2].cells):
        moves = tested.bottom.moves - tested.top.moves + summed.top.moves
        if moves not in (0, 1):
            raise UnevenRun
        bottom = min(summed.top.row + tested.bottom.row - tested.top.row, LAST_ROW)
        right = min(summed.left + tested.right - tested.left, LAST_COLUMN)
        resized = replace(summed, bottom=Edge(bottom, bool(moves)), right=right)
        arguments[2] = into.read(Code.of(resized))
    return _over_matches(into, f"{name}S", [arguments[2], *arguments[:2]])


def _over_matches(into: Translator, name: str, arguments: list[Code]) -> Code:
    """SUMIFS and its like. The engine would pass over an error in a matching row."""
    code, values = applied(into, name, arguments), arguments[0].text
    errors = applied(into, "SUMIFS", [Code(f"SR_ERRORS({values})"), *arguments[1:]])
    checked = f"IF({errors.text}>0,SUM({values}),{code.text})"
    return replace(code, text=f"IF(ISERROR(SUM({values})),{checked},{code.text})")


def _if_all(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    return _over_matches(into, name, arguments_of(into, name, nodes, array))


def _subtotal(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    arguments = arguments_of(into, name, nodes, array)
    for code in arguments[1:]:
        if code.cells:
            hidden, area = code.cells.sheet.hidden_rows, code.cells.swept(into.run)
            # The file does not say whether a filter hid a row, and the result depends on that.
            if bisect_left(hidden, area.top) != bisect_left(hidden, area.bottom + 1):
                raise Unevaluable(f"calls {name} over hidden or filtered rows")
        elif code.reference and any(sheet.hidden_rows for sheet in into.book.sheets.values()):
            raise Unevaluable(f"calls {name} over rows that may be hidden or filtered")
    if name == "SUBTOTAL":
        return applied(into, name, arguments)
    return _aggregate(into, arguments)


_AGGREGATES = "AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV.S STDEV.P SUM VAR.S VAR.P MEDIAN"
_AGGREGATES += " MODE.SNGL LARGE SMALL PERCENTILE.INC QUARTILE.INC"


def _aggregate(into: Translator, arguments: list[Code]) -> Code:
    functions = {str(number): name for number, name in enumerate(_AGGREGATES.split(), 1)}
    texts = [code.text for code in arguments]
    if len(texts) < 3 or texts[0] not in functions or texts[1] not in ("4", "5", "6", "7"):
        raise Unevaluable("calls AGGREGATE other than with a function 1 to 17 and an option 4 to 7")
    name, rest = functions[texts[0]], arguments[2:]
    for place, code in enumerate(rest):
        if texts[1] in ("6", "7") and SIGNATURES[name].kind(place) == "r":
            rest[place] = Code(f"SR_WITHOUT_ERRORS({into.whole(code).text})", many=True)
    return applied(into, name, rest)


def _search(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    """MATCH, XMATCH, XLOOKUP and LOOKUP."""
    arguments = arguments_of(into, name, nodes, array)
    if len(arguments) < 2:
        raise Unevaluable(f"gives {name} too few arguments")
    if name != "LOOKUP":
        return _found(into, name, arguments)
    # The engine's own LOOKUP does not step over blanks and errors.
    results = arguments[-1]
    if len(arguments) == 2 and not _in_line(results):
        raise Unevaluable("gives LOOKUP a block to search; VLOOKUP can do the same")
    place = _found(into, "MATCH", arguments[:2])
    return replace(applied(into, "INDEX", [results, place]), many=place.many, reference=False)


def _found(into: Translator, name: str, arguments: list[Code]) -> Code:
    wanted, among, *rest = arguments
    code = applied(into, name, arguments)
    if name == "XLOOKUP" and rest and _in_line(rest[0]):
        code = replace(code, many=any(each.many for each in (wanted, *rest[1:])))
    return _exactly(
        into, code, wanted, among, lambda *larger: applied(into, name, [*larger, *rest])
    )


def _in_table(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    """VLOOKUP and HLOOKUP."""
    arguments = arguments_of(into, name, nodes, array)
    code = applied(into, name, arguments)
    if len(arguments) < 3 or code.many:
        return code
    _, table, offset, *mode = (each.text or "0" for each in arguments)
    places = "{0},{1}" if name == "VLOOKUP" else "{1},{0}"

    def exact(larger: Code, among: Code) -> Code:
        found = f"MATCH({larger.text},{among.text},IF({(*mode, 1)[0]},1,0))"
        return Code(f"INDEX({table},{places.format(found, offset)})")

    keys = Code(f"INDEX({table},{places.format(0, 1)})", many=True)
    return _exactly(into, code, arguments[0], keys, exact)


def _exactly(
    into: Translator, code: Code, wanted: Code, among: Code, exact: Callable[[Code, Code], Code]
) -> Code:
    """The engine takes numbers within 1E-12 of each other as equal.

    Probabilities can be so close, and so can scores with a tie-break. Then both are enlarged.
    """
    if not wanted.numeric or wanted.many:
        return code
    x, keys = wanted.text if wanted.cheap else into.new_variable(), among.text
    near = f"IFERROR(INDEX({keys},MATCH({x},{keys},0))<>{x},FALSE)"
    doubt = f"IF(ISNUMBER({x}),OR(AND({x}<>0,ABS({x})<1E-3),{near}),FALSE)"
    larger = (Code(f"SR_ENLARGED({each})") for each in (x, keys))
    text = f"IF({doubt},{exact(*larger).text},{code.text})"
    return replace(code, text=text if wanted.cheap else f"LET({x},{wanted.text},{text})")


def _rank(into: Translator, name: str, nodes: Arguments, array: bool) -> Code:
    """As `_exactly`: the number at the rank that was found has to be the one that was given."""
    arguments = arguments_of(into, name, nodes, array)
    code = applied(into, name, arguments)
    if len(arguments) < 2 or code.many:
        return code
    x, among = (each.text for each in arguments[:2])
    larger = [Code(f"SR_ENLARGED({each})") for each in (x, among)]
    rising = (arguments[2].text if len(arguments) > 2 else "") or "0"
    wrong = f"IF({rising},SMALL({among},{code.text}),LARGE({among},{code.text}))<>{x}"
    exact = applied(into, name, [*larger, *arguments[2:]])
    return replace(code, text=f"IF(IFERROR({wrong},FALSE),{exact.text},{code.text})")


def _in_line(code: Code) -> bool:
    cells = code.cells
    return cells is not None and (cells.left == cells.right or cells.top == cells.bottom)


SPECIAL: dict[str, Restate] = {
    **dict.fromkeys(("SUMIF", "AVERAGEIF"), _sum_if),
    **dict.fromkeys(("SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"), _if_all),
    **dict.fromkeys(("SUBTOTAL", "AGGREGATE"), _subtotal),
    **dict.fromkeys(("MATCH", "XMATCH", "XLOOKUP", "LOOKUP"), _search),
    **dict.fromkeys(("VLOOKUP", "HLOOKUP"), _in_table),
    **dict.fromkeys(("RANK", "RANK.EQ"), _rank),
}
