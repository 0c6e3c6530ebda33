"""Which formulas of a workbook go to the engine, and which have to keep their saved values."""

import re
from dataclasses import dataclass, field, replace

from structrisk_xl.refresh.formulas.functions import translate_call
from structrisk_xl.refresh.formulas.references import Cells, UnevenRun, named_area
from structrisk_xl.refresh.formulas.syntax import Unevaluable
from structrisk_xl.refresh.formulas.translate import Shared, Translation, Translator
from structrisk_xl.xlsx.book import MAX_CELLS, Book
from structrisk_xl.xlsx.sheet import Run


@dataclass
class Plan:
    shared: Shared
    translations: list[Translation] = field(default_factory=list)
    refused: dict[Run, str] = field(default_factory=dict)
    """Why each of these cannot be evaluated."""
    clocks: list[Run] = field(default_factory=list)
    """Formulas such as TODAY(), whose saved values are taken as inputs."""


def plan(book: Book) -> Plan:
    runs = [run for sheet in book.sheets.values() for run in sheet.runs] + _recorded_runs(book)
    result = Plan(Shared(book, [run for run in runs if run.extent]))
    waiting = runs[::-1]
    while waiting:
        run = waiting.pop()
        try:
            _add(result, run)
        except UnevenRun:
            waiting += reversed(_halves(run))
        except Unevaluable as reason:
            result.refused[run] = str(reason)
        except RecursionError:
            result.refused[run] = "is nested too deeply"
    _hold_back_the_stale_flag(result, [run for run in runs if run.recorded])
    return result


def _add(result: Plan, run: Run) -> None:
    if run.text == "TABLE()":
        raise Unevaluable("is a what-if data table")
    if run.extent and (run.recorded or run.extent.size > 1):
        others = (other for other in run.sheet.runs if other is not run)
        if run.extent.size > MAX_CELLS or any(other.area.meets(run.extent) for other in others):
            raise Unevaluable("would write over other formulas")
    translation = Translator(result.shared, run, translate_call).translate()
    if run.extent and any(
        cells.sheet is run.sheet and cells.swept(run).meets(run.extent)
        for cells in translation.reads
    ):
        raise Unevaluable("is part of a circular reference")
    if not translation.tells_time or _unsaved(run):
        result.translations.append(translation)
    elif translation.reads or "SR_CALL(" in translation.text:
        raise Unevaluable("depends on today's date as well as on the workbook")
    else:
        result.clocks.append(run)


def _unsaved(run: Run) -> bool:
    """Programs that write formulas without calculating them save nothing, or 0."""
    return all(run.sheet.value(row, run.column) in (None, 0.0) for row in run.area.rows)


def _halves(run: Run) -> tuple[Run, Run]:
    middle = (run.top + run.bottom) // 2
    return replace(run, bottom=middle), replace(run, top=middle + 1, text=run.text_at(middle + 1))


def _recorded_runs(book: Book) -> list[Run]:
    """Results that need Python, which an embedded workbook holds as values."""
    runs = []
    for (scope, key), name in book.names.items():
        if scope is None and re.fullmatch(r"sr_saved_\d+_cells", key):
            formula = book.name(key.replace("_cells", "_formula"))
            if formula and (place := named_area(book, name)):
                sheet, area = place
                top = area.top
                runs.append(Run(sheet, area.left, top, top, formula.formula, area, recorded=True))
    return runs


def _hold_back_the_stale_flag(result: Plan, recorded: list[Run]) -> None:
    """The record of the inputs may move on only if every result that it vouches for does."""
    results = [Cells.fixed(run.sheet, run.area) for run in recorded if "(" in run.text]
    for translation in result.translations:
        if translation.run.recorded and "(" not in translation.run.text:
            translation.might_read += results
