"""Working out formulas over cells that are not in a file yet."""

from structrisk_xl.engine.calls import call
from structrisk_xl.engine.evaluator import Evaluator
from structrisk_xl.engine.store import PLAIN, CellStore
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.package import Package
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.values import ErrorValue, Value


class Scratch:
    def __init__(self) -> None:
        self._store = CellStore(Book(Package({}), "", False), {})

    def sheet(self, name: str) -> Sheet:
        sheet = self._store.book.sheets.setdefault(name.lower(), Sheet(name, "", b""))
        self._store.ends.setdefault(sheet, (1, 1))
        return sheet

    def put(self, sheet: Sheet, row: int, column: int, value: Value) -> None:
        store = self._store
        store.put(sheet, row, column, value, PLAIN)
        store.ends[sheet] = max(store.ends[sheet][0], row), max(store.ends[sheet][1], column)
        store.tables.clear()

    def value(self, formula: str) -> Value:
        """As an array formula in one cell. Raises ValueError if it gives an error."""
        run = Run(self.sheet(""), 1, 1, 1, formula, Area(1, 1, 1, 1))
        evaluator = Evaluator(self._store, run, [1], call)
        (result,) = evaluator.results()
        value: Value = result[0][0] if type(result) is list else result
        if evaluator.trace.faults or isinstance(value, ErrorValue):
            raise ValueError(f"{formula} {evaluator.trace.faults.get(1, f'gives {value}')}")
        return value
