"""The cells that stand in for our functions in a workbook of ordinary formulas.

A table gets further columns, which grow and sort with it. Any other call gets rows on the Steps
sheet.
"""

from collections.abc import Mapping

from structrisk_xl.cells.catalogue import FUNCTIONS, calls_ours
from structrisk_xl.cells.formulas import rewrite
from structrisk_xl.cells.plain import Expansion, Line
from structrisk_xl.errors import InputError
from structrisk_xl.xlsx.addresses import address

SHEET = "Steps"
MAX_PLAIN_MEMBERS = 20_000
PENDING = "not worked out"
"""What a step saves until the workbook is complete."""
HEADER_ROW = 4
_VALUE_COLUMN = "C"


def is_step_column(header: str) -> bool:
    """Whether a header of the Members table is that of a step."""
    return any(header.startswith(f"step_{name}_") for name in FUNCTIONS)


class Steps:
    def __init__(self) -> None:
        self.rows: list[str | Line] = []
        """From under the sheet's header; a text is a heading."""
        self.columns: dict[str, Line] = {}
        """By their headers."""
        self._expansion = Expansion(self._row_for)
        self._reader = ""

    def in_cell(self, formula: str, prefix: str, row: int, column: int) -> str:
        """A cell's formula without our functions. `prefix` names its sheet, as "Member!"."""
        if not calls_ours(formula):
            return formula
        self._reader = f"For {prefix}{address(row + 1, column + 1)}"
        placed = rewrite(formula, "cells", lambda area: area if "!" in area else prefix + area)
        return self._expansion.of(placed)

    def in_table(self, formulas: Mapping[str, str], rows: int) -> dict[str, str]:
        """Columns' formulas without our functions. They read the further `columns`.

        Formulas name columns by their keys, and a step's key is its header.
        """
        if rows > MAX_PLAIN_MEMBERS:
            raise InputError(
                f"A workbook with --functions plain holds {MAX_PLAIN_MEMBERS:,} members, not "
                f"{rows:,}. Assess the building in parts, or use --functions addin"
            )
        expansion = Expansion(self._column_for)
        return {key: expansion.of(formula) for key, formula in formulas.items()}

    def _row_for(self, line: Line) -> str:
        if self._reader:
            self.rows.append(self._reader)
            self._reader = ""
        self.rows.append(line)
        return f"{SHEET}!${_VALUE_COLUMN}${HEADER_ROW + 1 + len(self.rows)}"

    def _column_for(self, line: Line) -> str:
        header = name = f"step_{line.function}_{line.symbol}"
        taken, number = {each.lower() for each in self.columns}, 1
        while header.lower() in taken:
            header = f"{name}_{(number := number + 1)}"
        self.columns[header] = line
        return header
