"""Lines of working that follow their inputs: symbols, then the same with numbers, then the value.

Every line that could apply is worked out on a hidden sheet. The page lists only those that do.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from structrisk_xl.cells import notation
from structrisk_xl.cells.formulas import literal, rewrite, substitute
from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.sheets import styles
from structrisk_xl.sheets.arithmetic import Calculator
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page

HEADER = ("Quantity", "Symbol", "Value", "Unit", "Working", "Source", "Agrees")
WIDTHS = (33, 13, 13, 11, 42, 25, 8)
YES, NO = "yes", "NO"
_TOLERANCE = 1e-7
_PLACE, _TEXT, _SPARE = len(HEADER), len(HEADER) + 1, len(HEADER) + 3
_ANY_NUMBER = "[>=0.001]0.000;[<=-0.001]-0.000;0.00E+00"
_PRINTED = {"*": " × ", "/": " / ", "+": " + ", ",": ", ", "NORM.S.INV": "Φ⁻¹", "NORM.S.DIST": "Φ"}
_PRINTED |= {"SQRT": "√", "PI()": "π", ",TRUE": "", "^2": "²"}
_SIGNS = re.compile(r"NORM\.S\.\w+|SQRT|PI\(\)|,TRUE|\^2(?![\d.])|[*/+,]|MAX|MIN|EXP|LN")


@dataclass(frozen=True)
class Case:
    """One way to find a value. `says` stands in for a formula that is only a look-up."""

    formula: str
    when: str = ""
    says: str = ""


class Lines:
    """`cells` are what formulas may read at first, by name. Each line adds its symbol."""

    def __init__(self, book: Book, sheet: Page, cells: Mapping[str, Live], usable: str) -> None:
        self._book, self._sheet, self._calculator = book, sheet, Calculator(book)
        self._cells, self._texts = dict(cells), dict[str, Live]()
        self._usable, self.only_if = usable, ""
        """The lines that follow apply only where this condition holds."""
        self._top, self._spare_row = sheet.row, sheet.row
        self._rows: list[list[Live]] = []

    def live(self, formula: str) -> Live:
        """A formula over the names so far, as one over their cells, with its value."""
        formula = substitute(formula, {name: cell.formula for name, cell in self._cells.items()})
        known = self._book.names | self._calculator.constants
        return Live(formula, self._calculator.value(substitute(formula, known)))

    def aside(self, name: str, formulas: Sequence[str]) -> None:
        """A range that lines may read under `name`, and that the page does not show."""
        top = self._spare_row
        for row, formula in enumerate(formulas, top):
            self._write(row, _SPARE, f'IF({self._usable},{formula},"")')
        self._spare_row += len(formulas)
        self._cells[name] = self._sheet.range(top, _SPARE, len(formulas))

    def heading(self, title: str) -> None:
        self.only_if = ""
        self._add(title, "", "", "", "", "", "")

    def line(
        self,
        symbol: str,
        meaning: str,
        how: str | Sequence[Case],
        source: str = "",
        unit: str = "",
        *,
        result: str = "",
    ) -> None:
        """The first case whose condition holds is used. `result` is the name that should agree."""
        cases = [Case(how)] if isinstance(how, str) else how
        value = _first_of(cases, [each.formula for each in cases])
        working = _first_of(cases, [self._working(each) for each in cases])
        near = f"ABS({result}-{symbol})<={_TOLERANCE:G}*ABS({symbol})"
        agrees = (
            f'IF(IFERROR(IF(ISNUMBER({symbol}),{near},{result}={symbol}),FALSE),"{YES}","{NO}")'
        )
        self._add(
            meaning,
            symbol,
            value,
            unit,
            working,
            notation.by_name(source),
            agrees if result else "",
        )

    def _add(
        self,
        meaning: str,
        symbol: str,
        value: str,
        unit: str,
        working: str,
        source: str,
        agrees: str,
    ) -> None:
        row, sheet = self._sheet.row, self._sheet
        sheet.row += 1
        applies = f"IF({self._usable},{self.only_if},FALSE)" if self.only_if else self._usable
        before = f"COUNT({sheet.address(self._top - 1, _PLACE, row - self._top + 1)})"
        place = self._write(row, _PLACE, f'IF(IFERROR({applies},FALSE),{before}+1,"")')
        cells = [sheet.write(row, 0, meaning), sheet.write(row, 1, _symbol(symbol))]
        for column, content in enumerate((value, unit, working, source, agrees), 2):
            if content and column in (2, 4, 6):
                cells.append(self._write(row, column, f'IF({place}="","",{content})'))
            else:
                cells.append(sheet.write(row, column, content))
            if column == 2 and symbol:
                self._cells[symbol] = cells[-1]
        self._rows.append([*cells, place])

    def _write(self, row: int, column: int, formula: str) -> Live:
        return self._sheet.write(row, column, self.live(formula), always_live=True)

    def _working(self, case: Case) -> str:
        """The formula for a text such as "m × p = 0.1 × 1E-5". Constants show as their numbers."""
        if case.says:
            return literal(case.says)
        in_symbols, in_numbers = (self._printed(case.formula, numbers) for numbers in (False, True))
        if in_symbols == in_numbers or case.formula.isidentifier():
            return in_symbols
        return f'{in_symbols}&" = "&{in_numbers}'.replace('"&"', "")

    def _printed(self, formula: str, numbers: bool) -> str:
        def name(each: str) -> str:
            if each in CONSTANTS:
                return f"\0ROUND({each},4)\0"
            return f"\0{self._text(each)}\0" if numbers and each != "TRUE" else _symbol(each)

        parts = rewrite(formula, "name", name).split("\0")
        return "&".join(
            part if place % 2 else literal(_with_signs(part, first=not place))
            for place, part in enumerate(parts)
            if part
        )

    def _text(self, name: str) -> Live:
        """The cell with a value to four figures. TEXT would depend on the reader's country."""
        if name not in self._texts:
            x = f"{name}*(1+1E-12)"
            power = f"INT(LOG10(ABS({x})))"
            small = f'ROUND({x}/10^{power},2)&"E"&{power}'
            figures = f"IF(ABS({x})<0.001,{small},ROUND({x},MAX(0,3-{power})))"
            text = f'IF({name}=0,"0",IF({name}<0,"("&{figures}&")",{figures}&""))'
            row = self._top + len(self._texts)
            self._texts[name] = self._write(row, _TEXT, f'IF(ISNUMBER({name}),{text},"")')
        return self._texts[name]

    def disagreements(self) -> str:
        """A formula for the number of lines that differ from their results."""
        return f'COUNTIF({self._sheet.address(self._top, len(HEADER) - 1, len(self._rows))},"{NO}")'

    def show(self, page: Page) -> None:
        """List the lines that apply, from the page's next row."""
        page.header(HEADER)
        count, top, sheet = len(self._rows), page.row, self._sheet
        applying = [(at, row) for at, row in enumerate(self._rows, 1) if row[-1].value != ""]
        for number in range(count):
            at, cells = applying[number] if number < len(applying) else ("", [])
            found = f'IFERROR(MATCH({number + 1},{sheet.address(self._top, _PLACE, count)},0),"")'
            place = sheet.write(self._top + number, _SPARE - 1, Live(found, at), always_live=True)
            page.sheet.set_row(top + number, 31)
            for column in range(len(HEADER)):
                item = f"INDEX({sheet.address(self._top, column, count)},{place})"
                formula = f'IF({place}="","",IF({item}="","",{item}))'
                live = Live(formula, cells[column].value if cells else "")
                look: dict[str, Any] = _LOOKS[column]
                page.write(top + number, column, live, "text", always_live=True, **look)
        page.row += count
        _add_looks(page, top, count)


_LOOKS: tuple[dict[str, Any], ...] = (
    {},
    {"italic": True, "align": "center"},
    {"bold": True, "align": "right", "number": _ANY_NUMBER},
    {"indent": 1},
    {},
    {"font_color": styles.GREY},
    {"align": "center"},
)


def _add_looks(page: Page, top: int, count: int) -> None:
    """A line may stand on any row, so its look follows from what the row holds."""
    name, symbol, value = (f"${letter}{top + 1}" for letter in "ABC")
    heading = {"bold": True, "font_color": styles.INK, "bg_color": "#D9E1F2"}
    last = len(HEADER) - 1
    for (left, right), test, look in (
        ((2, 2), f"IF(ISNUMBER({value}),{value}=INT({value}),FALSE)", {"num_format": "#,##0"}),
        ((2, 2), f"N({value})>=10", {"num_format": "#,##0.0"}),
        ((last, last), f'$G{top + 1}="{NO}"', styles.ALARM),
        ((0, last), f'AND({name}<>"",{symbol}="")', heading),
    ):
        rule = {"type": "formula", "criteria": f"={test}"}
        rule["format"] = page.book.workbook.add_format(look)
        page.sheet.conditional_format(top, left, top + count - 1, right, rule)


def _symbol(name: str) -> str:
    return notation.plain(notation.symbol_of(name))


def _first_of(cases: Sequence[Case], texts: Sequence[str]) -> str:
    earlier = (f"IF({case.when},{text}," for case, text in zip(cases[:-1], texts, strict=False))
    return f"{''.join(earlier)}{texts[-1]}{')' * (len(cases) - 1)}"


def _with_signs(text: str, *, first: bool) -> str:
    """A piece of a formula as a book would print it.

    >>> _with_signs("-NORM.S.INV(p)*SQRT(a^2-b)", first=True)
    '−Φ⁻¹(p) × √(a² − b)'
    """
    text = _SIGNS.sub(lambda sign: _PRINTED.get(sign[0], sign[0].lower()), text)
    after_operand = r"(?<=[\w)²])-" if first else r"(?<=[\w)²])-|^-"
    return re.sub(after_operand, " − ", text).replace("-", "−")
