"""Running the engine until every cell has settled."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import formualizer

from structrisk_xl.errors import InputError
from structrisk_xl.refresh.engine import builtins, scratch
from structrisk_xl.refresh.engine.arrays import Arrays
from structrisk_xl.refresh.engine.calls import Calls
from structrisk_xl.refresh.engine.exchange import CIRCULAR, UNFINISHED, WAITING, from_engine
from structrisk_xl.refresh.formulas.plan import Plan
from structrisk_xl.refresh.formulas.syntax import Unevaluable
from structrisk_xl.xlsx.sheet import Run
from structrisk_xl.xlsx.values import Rows, Value

MAX_PASSES = 100
"""An array formula that reads the cells of another needs one more pass than that one."""


@dataclass
class Evaluation:
    columns: dict[Run, list[Value]] = field(default_factory=dict)
    """The results of ordinary formulas, from the top of each run."""
    arrays: dict[Run, Rows] = field(default_factory=dict)
    failed: dict[Run, str] = field(default_factory=dict)
    """Why each of these could not be evaluated."""


def evaluate(plan: Plan, settled: dict[Run, list[Value]]) -> Evaluation:
    """`settled` has the results that are known already."""
    result = Evaluation()
    for run, values in settled.items():
        if run.extent:
            result.arrays[run] = [[value] for value in values]
        else:
            result.columns[run] = values
    rest = replace(plan, translations=[t for t in plan.translations if t.run not in settled])
    try:
        return _Session(rest, settled, result).run() if rest.translations else result
    except (
        formualizer.ExcelEvaluationError,
        formualizer.ParserError,
        OSError,
        RuntimeError,
    ) as error:
        raise InputError(
            f"could not be recalculated here ({str(error)[:200]}). Recalculate it in Excel"
        ) from error


class _Session:
    def __init__(self, plan: Plan, settled: dict[Run, list[Value]], result: Evaluation) -> None:
        self.plan, self.result = plan, result
        self.engine = scratch.load(plan, settled)
        self.arrays, self.calls = Arrays(plan.shared), Calls(plan.shared, self._fail)
        self.arrays.placed |= result.arrays
        self.interruption: BaseException | None = None
        book, sites = plan.shared.book, plan.shared.sites
        callbacks: dict[str, Callable[..., Any]] = {
            "SR_CALL": self.calls.call,
            "SR_READ": self.calls.read,
            "SR_ARRAY": self.arrays.take,
            "SR_SPILLED": self.arrays.spilled,
            "SR_TEXT": builtins.as_text,
            "SR_ROUNDED": builtins.rounded,
            "SR_WITHOUT_ERRORS": builtins.without_errors,
            "SR_ERRORS": builtins.errors,
            "SR_ENLARGED": builtins.enlarged,
            "SR_MATRIX": builtins.matrix,
            "SR_EACH": self._at_site(lambda _, *given: builtins.for_each(*given)),
            "SR_FORMATTED": self._at_site(lambda _, *given: builtins.formatted(book, *given)),
            "SR_ADDRESS": self._at_site(
                lambda site, *given: builtins.indirect_address(book, sites[site - 1][0], *given)
            ),
        }
        for name, callback in callbacks.items():
            self.engine.register_function(name, self._guarded(callback))
        self._callbacks = list(callbacks)

    def run(self) -> Evaluation:
        try:
            self._settle()
            for translation in self.plan.translations:
                self._collect(translation.run)
        finally:
            # The engine and its callbacks hold each other, which Python's collector cannot see.
            for name in self._callbacks:
                self.engine.unregister_function(name)
        return self.result

    def _settle(self) -> None:
        for _ in range(MAX_PASSES):
            self.engine.evaluate_all()
            if self.interruption:
                raise self.interruption
            unsettled = self.arrays.place(self.engine)
            if not unsettled:
                return
        reason = "fills cells that it depends on, or ends too long a chain of array formulas"
        self.result.failed |= dict.fromkeys(unsettled, reason)

    def _collect(self, run: Run) -> None:
        name = run.sheet.name
        cells = formualizer.RangeAddress(name, run.top, run.column, run.bottom, run.column)
        values = [
            value if type(value) is float else 0.0 if value is None else from_engine(value)
            for (value,) in self.engine.sheet(name).get_values(cells)
        ]
        if run.extent is None:
            self.result.columns[run] = values
        elif self.arrays.is_unfinished(run) or values[0] != self.arrays.placed[run][0][0]:
            self.result.arrays[run] = [[CIRCULAR if values[0] == CIRCULAR else UNFINISHED]]
        else:
            self.result.arrays[run] = self.arrays.placed[run]

    def _guarded(self, callback: Callable[..., Any]) -> Callable[..., Any]:
        """The engine would turn an exception, even Ctrl+C, into an ordinary #VALUE!."""

        def guarded(*arguments: Any) -> Any:
            try:
                return callback(*arguments)
            except BaseException as fault:
                self.interruption = self.interruption or fault
                return WAITING

        return guarded

    def _at_site(self, callback: Callable[..., Any]) -> Callable[..., Any]:
        def at_site(site: float, *arguments: Any) -> Any:
            try:
                return callback(int(site), *arguments)
            except BaseException as fault:
                return self._fail(int(site), fault)

        return at_site

    def _fail(self, site: int, fault: BaseException) -> Any:
        if isinstance(fault, KeyboardInterrupt | MemoryError):
            raise fault
        reason = str(fault) if isinstance(fault, Unevaluable) else f"failed here: {fault}"
        self.result.failed.setdefault(self.plan.shared.sites[site - 1][0], reason[:200])
        return WAITING
