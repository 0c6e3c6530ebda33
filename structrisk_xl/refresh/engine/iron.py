"""Running a LAMBDA in IronCalc."""

import re
from collections.abc import Sequence
from typing import Any

import ironcalc

from structrisk_xl.refresh.engine.exchange import error, from_engine, rows_in
from structrisk_xl.refresh.formulas.callees import Callee
from structrisk_xl.refresh.formulas.syntax import Unevaluable
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.values import ErrorValue

_RESULT, _ARGUMENTS = 0, 1


class Model:
    """A small workbook that holds one callee's LAMBDAs, and the cells which they read."""

    def __init__(self, callee: Callee, read: Sequence[Any]) -> None:
        self._model = model = ironcalc.create("scratch", "en", "UTC")
        self._formula = callee.formula
        model.rename_sheet(_RESULT, "structrisk result")
        model.add_sheet("structrisk arguments")
        sheets = list(dict.fromkeys(cells.sheet for cells in callee.reads))
        for sheet in sheets:
            model.add_sheet(sheet.name)
        for cells, values in zip(callee.reads, read, strict=True):
            self._put(sheets.index(cells.sheet) + 2, cells.top.row, cells.left, rows_in(values))
        for name, formula in callee.lambdas.items():
            model.new_defined_name(name, None, f"={formula}")

    def call(self, *arguments: Any) -> Any:
        places, left = [], 1
        for rows in map(rows_in, arguments):
            self._put(_ARGUMENTS, 1, left, rows)
            places.append(
                f"'structrisk arguments'!{Area(1, left, len(rows), left + len(rows[0]) - 1)}"
            )
            left += len(rows[0])
        unused = iter(places)
        formula = re.sub("[\0\1]", lambda slot: next(unused) * (slot[0] == "\0"), self._formula)
        self._model.set_user_input(_RESULT, 1, 1, f"={formula}")
        self._model.evaluate()
        rows = [
            [self._get(row, column) for column in self._filled(0, 1)] for row in self._filled(1, 0)
        ]
        return rows if len(rows) * len(rows[0]) > 1 else rows[0][0]

    def _filled(self, down: int, across: int) -> range:
        count = 1
        while not self._model.is_empty_cell(_RESULT, 1 + count * down, 1 + count * across):
            count += 1
        return range(1, count + 1)

    def _get(self, row: int, column: int) -> Any:
        value = self._model.get_cell_value(_RESULT, row, column)
        if self._model.get_cell_type(_RESULT, row, column) != ironcalc.CellType.ErrorValue:
            return value
        if value in ("#ERROR!", "#N/IMPL", "#N/IMPL!", "#CIRC!"):
            raise Unevaluable("calls a LAMBDA that cannot be run here")
        return error(str(value))

    def _put(self, sheet: int, top: int, left: int, rows: list[list[Any]]) -> None:
        model = self._model
        for row, values in enumerate(rows, top):
            for column, value in enumerate(map(from_engine, values), left):
                if isinstance(value, ErrorValue):
                    model.set_user_input(sheet, row, column, value.code)
                elif isinstance(value, bool):
                    model.update_cell_with_bool(sheet, row, column, value)
                elif isinstance(value, float):
                    model.update_cell_with_number(sheet, row, column, value)
                elif value is not None:
                    model.update_cell_with_text(sheet, row, column, value)
                elif not model.is_empty_cell(sheet, row, column):
                    model.clear_cell_contents(sheet, row, column)
