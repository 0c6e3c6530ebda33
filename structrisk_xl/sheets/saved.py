"""Results that need Python, in a workbook that has only embedded or plain functions.

Such a result is written as a value. Two names record where it is and how it is found, so that a
refresh can work it out again: `sr_saved_N_cells` and `sr_saved_N_formula`. The Saved sheet keeps
what its inputs were, and `results_stale` turns TRUE when one of them changes.
"""

from collections.abc import Callable, Mapping

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.formulas import calls_in, names_in, references_in, rewrite
from structrisk_xl.cells.plain import has_plain_form
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.xlsx.addresses import Area, quoted

STALE = "results_stale"


class SavedResults:
    def __init__(
        self, functions: Functions, names: Mapping[str, str], define: Callable[[str, str], None]
    ) -> None:
        self._functions, self._names, self._define = functions, names, define
        self.watched: dict[str, None] = {}
        self._count = 0

    @property
    def any(self) -> bool:
        return bool(self.watched)

    def needs_python(self, formula: str) -> bool:
        ours = (FUNCTIONS[name] for name in calls_in(formula) if name in FUNCTIONS)
        return self._functions.in_workbook and not all(
            has_plain_form(each.name) if self._functions is Functions.PLAIN else each.closed_form
            for each in ours
        )

    def guarded(self, formula: str) -> str:
        if not self._functions.in_workbook:
            return formula
        return f'IF({STALE},"STALE: inputs have changed. Run structrisk refresh",{formula})'

    def record(self, sheet: str, cells: str, formula: str) -> None:
        """Note that `cells` hold the values of `formula`, and watch what it reads."""
        formula = rewrite(formula, "cells", lambda area: _absolute(sheet, area))
        self.remember(cells, formula)
        named = (self._names.get(name, "") for name in names_in(formula))
        self.watch(" ".join([formula, *named]))

    def watch(self, formula: str) -> None:
        self.watched |= dict.fromkeys(references_in(formula))

    def remember(self, cells: str, formula: str) -> None:
        """Tell a refresh to set `cells` to the values of `formula`."""
        self._count += 1
        self._define(f"sr_saved_{self._count}_cells", cells)
        self._define(f"sr_saved_{self._count}_formula", formula)


def _absolute(own_sheet: str, area: str) -> str:
    sheet, _, corners = area.rpartition("!")
    return f"{sheet or quoted(own_sheet)}!{Area.parse(corners).absolute}"
