"""Restating a formula for the engine, and noting every cell that it reads.

Names and tables become addresses, a range becomes one cell wherever Excel would take only one, and
what the engine lacks becomes a call of an SR_ function (see the package `engine`).
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from structrisk_xl.refresh.formulas import code as codes
from structrisk_xl.refresh.formulas.callees import Callee
from structrisk_xl.refresh.formulas.code import Code
from structrisk_xl.refresh.formulas.lambdas import MAX_EXPANDED_LENGTH
from structrisk_xl.refresh.formulas.references import (
    Cells,
    UnevenRun,
    cells_of,
    defined_name,
    intersected,
)
from structrisk_xl.refresh.formulas.syntax import (
    Call,
    Literal,
    Node,
    Operation,
    Reference,
    Unevaluable,
    parse,
    plain_name,
)
from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from structrisk_xl.xlsx.book import MAX_CELLS, Book, Name
from structrisk_xl.xlsx.sheet import Run, Sheet


@dataclass(eq=False)
class Translation:
    run: Run
    text: str = ""
    reads: list[Cells] = field(default_factory=list)
    might_read: list[Cells] = field(default_factory=list)
    """Where it reads cells that are known only once it runs, as OFFSET does."""
    callees: dict[Call, Callee] = field(default_factory=dict)
    """What answers each call of one of our functions."""
    tells_time: bool = False
    subtracts: bool = False


@dataclass
class Shared:
    """What the translations of one workbook have in common. Formulas name these by number."""

    book: Book
    arrays: list[Run]
    sites: list[tuple[Run, Callee | None]] = field(default_factory=list)
    """Each place where a formula calls back into Python."""
    callees: dict[Callee, int] = field(
        default_factory=lambda: defaultdict(itertools.count(1).__next__)
    )
    known: dict[object, Callee] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.anchors = {(run.sheet, run.top, run.column): n for n, run in enumerate(self.arrays)}


class Translator:
    """`array` says whether operators work through a range, as they do in an array formula."""

    def __init__(
        self,
        shared: Shared,
        run: Run,
        translate_call: Callable[["Translator", Call | Operation, bool], Code],
    ) -> None:
        self._translate_call = translate_call
        self.shared, self.book, self.run = shared, shared.book, run
        self.result = Translation(run)
        self.variables: dict[str, Code] = {}
        self._inside: list[Name] = []
        self._numbers = itertools.count()

    def translate(self) -> Translation:
        run, tree = self.run, parse(self.run.text)
        array = run.extent is not None
        if isinstance(tree, Operation) and tree.sign == "-" and len(tree.operands) == 2:
            self.result.subtracts = True
            code = codes.last_subtraction(*(self.value(each, array) for each in tree.operands))
        else:
            code = self.value(tree, array)
        if array:
            number = self.shared.anchors[run.sheet, run.top, run.column]
            self.result.text = f"SR_ARRAY({number},{code.text})"
        else:
            self.result.text = codes.first_of(code).text
        return self.result

    def value(self, node: Node, array: bool) -> Code:
        """Where Excel wants one value, or in an array formula one at a time."""
        code = self.unread(node, array)
        if array:
            return self.whole(code)
        if code.cells:
            cell = intersected(code.cells, self.run)
            return self.read(Code.of(cell)) if cell else Code("#VALUE!", numeric=False)
        return codes.first_of(code) if code.reference else code

    def range(self, node: Node, array: bool) -> Code:
        return self.read(self.unread(node, array))

    def whole(self, code: Code) -> Code:
        """Something whose every value is about to be copied."""
        if code.cells and code.cells.swept(self.run).size > MAX_CELLS:
            raise Unevaluable(f"works through more than {MAX_CELLS:,} cells one by one")
        return self.read(code)

    def read(self, code: Code) -> Code:
        if code.cells:
            self.result.reads.append(code.cells)
        return code

    def might_read(self, sheet: Sheet) -> None:
        self.result.might_read.append(Cells.fixed(sheet, Area(1, 1, LAST_ROW, LAST_COLUMN)))

    def site(self, callee: Callee | None = None) -> int:
        self.shared.sites.append((self.run, callee))
        return len(self.shared.sites)

    def new_variable(self) -> str:
        return f"variable_{next(self._numbers)}"

    def unread(self, node: Node, array: bool) -> Code:
        """A reference comes back as it is, and the caller says how much of it is read."""
        if isinstance(node, Literal):
            numeric, many = node.kind in ("number", "array"), node.kind == "array"
            return Code(node.text, numeric, many, cheap=True)
        if isinstance(node, Reference):
            return self._reference(node, array)
        if isinstance(node, Call) or node.sign == "call":
            code = self._translate_call(self, node, array)
        else:
            code = self._operation(node.sign, node.operands, array)
        if len(code.text) > MAX_EXPANDED_LENGTH:
            raise Unevaluable("is too long once its names are written out")
        return code

    def _reference(self, node: Reference, array: bool) -> Code:
        if node.kind == "name" and node.sheet is None and plain_name(node.text) in self.variables:
            return self.variables[plain_name(node.text)]
        if name := defined_name(self.book, node, self.run.sheet):
            with self._within(name):
                # Excel works out a name as an array formula, wherever it is used.
                return self.unread(parse(name.formula), True)
        cells = cells_of(self.book, node, self.run, in_name=bool(self._inside))
        return Code.of(cells) if isinstance(cells, Cells) else Code(cells, numeric=False)

    @contextmanager
    def _within(self, name: Name) -> Iterator[None]:
        if name in self._inside:
            raise Unevaluable(f"uses {name.name}, which is defined by means of itself")
        outer, self.variables = self.variables, {}
        self._inside.append(name)
        yield
        self._inside.pop()
        self.variables = outer

    def _operation(self, sign: str, operands: tuple[Node, ...], array: bool) -> Code:
        if sign == "()" or (sign == "+" and len(operands) == 1):
            return self.unread(operands[0], array)
        if sign == "@":
            return self.single(operands[0])
        if sign == "#":
            return self.spilled(operands[0])
        if sign == ":":
            return self._between(operands, array)
        values = [self.value(each, array) for each in operands]
        if len(values) == 2:
            self.result.subtracts |= sign == "-"
            return codes.joined(sign, *values)
        text = f"({values[0].text}/100)" if sign == "%" else f"(-{values[0].text})"
        return Code(text, many=values[0].many, cheap=values[0].cheap)

    def single(self, node: Node) -> Code:
        return codes.first_of(self.value(node, False))

    def spilled(self, node: Node) -> Code:
        """A1#: all that the formula in A1 gives."""
        anchor = self.range(node, False)
        if not anchor.cells or not anchor.cells.single:
            raise Unevaluable("asks for the spill of something other than one cell")
        if anchor.cells.top.moves:
            raise UnevenRun
        number = self.shared.anchors.get(
            (anchor.cells.sheet, anchor.cells.top.row, anchor.cells.left)
        )
        if number is None:
            raise Unevaluable("asks for the spill of a cell that has no array formula")
        return Code(f"SR_SPILLED({number},{anchor.text})", many=True)

    def _between(self, operands: tuple[Node, ...], array: bool) -> Code:
        """The range from one reference to another, as in A1:INDEX(A1:A9,n)."""
        already = len(self.result.reads)
        start, end = (self.range(each, array) for each in operands)
        if not (start.reference and end.reference):
            raise Unevaluable("makes a range out of something that is not a cell")
        first, last = start.cells, end.cells
        if first and last and first.sheet is last.sheet and self.run.top == self.run.bottom:
            rows = first.top, first.bottom, last.top, last.bottom
            left, right = min(first.left, last.left), max(first.right, last.right)
            return Code.of(replace(first, top=min(rows), bottom=max(rows), left=left, right=right))
        for one, other in itertools.combinations(self.result.reads[already:], 2):
            span = one.swept(self.run).around(other.swept(self.run))
            self.result.might_read.append(Cells.fixed(one.sheet, span))
        return Code(f"({start.text}:{end.text})", many=True, reference=True)
