"""What the ribbon's buttons do. VBA calls these through xlwings, with every argument as rows."""

import functools
import inspect
import math
import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from structrisk_udfs.excel.calls import calls_of, for_row
from structrisk_udfs.excel.values_only import save_values_only
from structrisk_udfs.udf import exposed, from_excel
from structrisk_xl import api
from structrisk_xl.cells.calls import Call
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.values import CellError, Rows, rows_of
from structrisk_xl.cells.working import HEADER, working
from structrisk_xl.commands.questions import run_with_answers
from structrisk_xl.errors import InputError
from structrisk_xl.files import open_file
from structrisk_xl.reading import table_from_rows
from structrisk_xl.reading.table import Table
from structrisk_xl.refresh import summary
from structrisk_xl.schedule import terminal
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.job import Job, Reader, read_sources
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.new import write_template

_LONGEST_MESSAGE = 1000
_LONGEST_EXPRESSION = 255
_ADVICE_ON_FLAGS = re.compile(r"(?<=\. )[^.\n]* --\w.*")
_ANOTHER_VALUE = (
    "The cell's value is not in the working below. Its formula does more with the result, or it "
    "has not been recalculated, or this workbook's constants are not the built-in ones"
)


class _Unanswered(Exception):
    """Its text is a question for the user."""


def _action(work: Callable[..., Any]) -> Callable[..., Any]:
    """Single cells arrive as values, and a refusal goes back as the text of an error."""

    @functools.wraps(work)
    def action(*arguments: Any) -> Any:
        ranges = (rows_of(from_excel(each)) for each in arguments)
        try:
            return work(*(rows[0][0] if len(rows) * len(rows[0]) == 1 else rows for rows in ranges))
        except InputError as error:
            return CellError.of(error)

    # xlwings would take type hints for converters.
    action.__annotations__ = {}
    return exposed(action, dict.fromkeys(inspect.signature(work).parameters, ""))


@_action
def new_schedule(target: str) -> str:
    write_template("schedule", _output(target), Functions.ADDIN)
    return "Done"


@_action
def assess(cells: Any, first_row: float, source: str, target: str, answers: str | None) -> str:
    def selection(job: Job) -> Table:
        return table_from_rows(
            rows_of(cells),
            source=source,
            first_row=int(first_row),
            settings=job.settings,
            units=job.units,
            up=job.up,
        )

    return _assessed(Job(), selection, _output(target), answers)


@_action
def import_model(files: str, target: str, answers: str | None) -> str:
    """`files` has one path to a line."""
    job = Job(sources=tuple(map(_on_this_computer, files.splitlines())))
    return _assessed(job, read_sources, _output(target), answers)


def _assessed(job: Job, read: Reader, target: Path, answers: str | None) -> str:
    """What to tell the user, or else a question mark and the next question.

    VBA then calls again with every answer so far, one to a line.
    """
    given = iter((answers or "").splitlines())

    def ask(prompt: str) -> str:
        if (answer := next(given, None)) is None:
            raise _Unanswered(prompt)
        return answer

    def run(job: Job, read: Reader) -> Assessment:
        return api.run_job(job, [target], Functions.ADDIN, read=read)

    try:
        assessment = run_with_answers(job, run, ask=ask, read=read)
    except _Unanswered as question:
        return "?" + _for_a_box(_ADVICE_ON_FLAGS.sub("", str(question)))
    return _for_a_box("\n".join(terminal.report(assessment)))


@_action
def update(workbook: str) -> str:
    """For a workbook that Excel has saved and closed."""
    (outcome,) = api.refresh(_on_this_computer(workbook), sources=True)
    if outcome.error:
        raise InputError(f"{outcome.path.name} {outcome.error}")
    return _for_a_box("\n".join(summary.lines(outcome)))


@_action
def report(scratch: str, target: str) -> str:
    """`scratch` is a copy of the workbook as it stands."""
    try:
        reported = api.report(scratch, output=_output(target, ".pdf"))
    finally:
        _remove_scratch(scratch)
    open_file(Path(target))
    return _for_a_box("\n".join([f"Wrote {target}.", reported.status, *reported.remarks]))


def _for_a_box(message: str) -> str:
    """A message box shows only so much, and only the letters of the system's code page."""
    message = message.replace("β", "beta")
    return message if len(message) <= _LONGEST_MESSAGE else message[:_LONGEST_MESSAGE] + "..."


@_action
def expressions(formula: str | None, table: str | None, row: float) -> list[str]:
    """The arguments of every call in a formula, for Excel to evaluate."""
    found = [
        for_row(each, table or "", int(row)) or '""'
        for call in _calls(formula)
        for each in call.arguments
    ]
    if any(len(each) > _LONGEST_EXPRESSION for each in found):
        raise InputError(
            f"An argument in this cell is longer than the {_LONGEST_EXPRESSION} characters that "
            "Excel evaluates for an add-in. Move it to a cell of its own"
        )
    # A list of one would reach VBA as a single value.
    return [*found, '""']


@_action
def explain(formula: str, down: float, across: float, shown: Any, *values: Any) -> Rows:
    """The working of each call, for the cell so far `down` and `across` in an array formula."""
    remaining = iter(values)
    steps: Rows = []
    for call in _calls(formula):
        cells = [next(remaining) for _ in call.arguments]
        steps.append([""] * len(HEADER))
        steps.append([call.name, "Call", f"{call.name}({', '.join(call.arguments)})", "", "", ""])
        steps += _working(call.name, cells, int(down), int(across))
    table = [HEADER, ["Cell", "The selected cell", formula, shown, "", ""]]
    found = [row[HEADER.index("Value")] for row in steps]
    if isinstance(shown, float) and not any(
        each == "a table" or (isinstance(each, float) and math.isclose(each, shown))
        for each in found
    ):
        table.append(["Note", _ANOTHER_VALUE, "", "", "", ""])
    table += steps
    # The apostrophe keeps Excel from reading a text as a formula, a number or a date.
    return [
        [f"'{each}" if isinstance(each, str) and each else each for each in row] for row in table
    ]


@_action
def scratch_path(name: str) -> str:
    """In a folder of its own, so that a copy keeps the name that a report shows."""
    return str(Path(tempfile.mkdtemp(prefix="structrisk-"), name))


@_action
def save_values(scratch: str, target: str) -> str:
    try:
        save_values_only(Path(scratch), _output(target, Path(scratch).suffix))
    finally:
        _remove_scratch(scratch)
    return f"Saved {target}, with values in place of formulas."


def _remove_scratch(scratch: str) -> None:
    Path(scratch).unlink(missing_ok=True)
    Path(scratch).parent.rmdir()


def _output(target: str, ending: str = ".xlsx") -> Path:
    path = _on_this_computer(target)
    if path.suffix.lower() != ending:
        raise InputError(f"The name {path.name} must end in {ending}")
    return path


def _on_this_computer(name: str) -> Path:
    if "://" in name:
        raise InputError(f"{name} is a web address. Choose a folder on this computer")
    return Path(name)


def _calls(formula: str | None) -> list[Call]:
    calls = calls_of(formula) if formula and formula.startswith("=") else []
    if not calls:
        raise InputError(
            "This cell calls no structrisk function. Select one that does, such as BETA_T"
        )
    return calls


def _working(name: str, cells: list[Any], down: int, across: int) -> Iterator[list[Any]]:
    function = FUNCTIONS[name]
    for place, (argument, cell) in enumerate(zip(function.arguments, cells, strict=False)):
        if isinstance(cell, list) and not (argument.rule.takes_range or function.spills):
            row, column = min(down, len(cell) - 1), min(across, len(cell[0]) - 1)
            cells[place] = cell[row][column]
            note = f"{argument.name} is a range: this is its row {row + 1}, column {column + 1}"
            yield ["Note", note, "", "", "", ""]
    try:
        yield from working(function, *cells)[1:]
    except InputError as error:
        yield ["Failed", f"{name} gives {CellError.of(error)}", "", "", "", ""]
