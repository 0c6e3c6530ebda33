"""Each published number beside ours, from the rows that the tests check."""

import importlib
import math
from collections.abc import Callable, Sequence

from docs.generate.markdown import document, table
from structrisk_xl.cells.notation import by_name
from tests.validation import test_study
from tests.validation.published import Published

INTRODUCTION = """
# Validation

Each number that a source prints, beside ours. A test holds every one within the tolerance shown,
which comes from the source's rounding, or from a slip that the note beneath explains.

Where a source prints nothing, the tests use closed forms and independent programs: OpenTURNS for
[reliability](reliability.md), and LibreOffice and IronCalc for [the workbooks](hosts.md).
Nothing has been run in Excel.
"""
SOURCES = (
    *("consequences", "temporary_use", "gas_explosions", "robustness", "societal_risk"),
    *("reliability_benchmarks", "eurocode_calibration", "risk_factor", "study"),
)


def _ours(row: Published) -> str:
    return _figure(row.ours(), 5 if math.isfinite(row.tolerance) else 3)


def page() -> str:
    compared = _table(test_study.COMPARED, _ours, held=False)
    return document(
        tested(), "## Our study beside the papers'", test_study.COMPARED_NOTE, *compared
    )


def tested(ours: Callable[[Published], str] = _ours) -> str:
    """The page but for its last part, which needs the whole study to run."""
    blocks = [INTRODUCTION.strip()]
    for source in SOURCES:
        module = importlib.import_module(f"tests.validation.test_{source}")
        blocks += [f"## {module.__doc__.splitlines()[0]}", *_table(module.ROWS, ours, held=True)]
    return "\n\n".join(filter(None, blocks))


def _table(rows: Sequence[Published], ours: Callable[[Published], str], held: bool) -> list[str]:
    remarks = list(dict.fromkeys(row.remark for row in rows if row.remark))
    header = ("Where", "Quantity", "Printed", "Ours", *(["Tolerance"] * held), "Note")
    lines = (
        (
            *(by_name(row.where), row.quantity, _figure(row.printed), ours(row)),
            *([_figure(row.tolerance)] if held else []),
            str(remarks.index(row.remark) + 1) if row.remark else "",
        )
        for row in rows
    )
    notes = (f"{number}. {text.removesuffix('.')}." for number, text in enumerate(remarks, 1))
    return [table(header, lines), "\n".join(notes)]


def _figure(number: float, digits: int = 5) -> str:
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.{digits}g}"
