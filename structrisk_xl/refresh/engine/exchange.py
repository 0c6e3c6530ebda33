"""Values as formualizer passes them: an error is a dict, and a range a list of rows."""

from collections.abc import Callable
from typing import Any

from structrisk_xl.xlsx.values import ErrorValue, Value

_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
    "Circ": "#CIRCULAR",
}
_KINDS = {code: kind for kind, code in _CODES.items()}

CIRCULAR = ErrorValue("#CIRCULAR")
UNFINISHED = ErrorValue("#UNFINISHED")
"""What the engine could not do, or what is waiting for its turn."""
WAITING = {"type": "Error", "kind": "NImpl"}


def error(code: str) -> dict[str, str]:
    return (
        WAITING if code == UNFINISHED.code else {"type": "Error", "kind": _KINDS.get(code, "Value")}
    )


def to_engine(value: Value) -> Any:
    return error(value.code) if isinstance(value, ErrorValue) else value


def from_engine(value: Any) -> Value:
    if isinstance(value, dict):
        return ErrorValue(_CODES.get(value.get("kind", ""), UNFINISHED.code))
    if type(value) is int:
        return float(value)
    return value if value is None or isinstance(value, float | str | bool) else UNFINISHED


def rows_in(value: Any) -> list[list[Any]]:
    return value if isinstance(value, list) else [[value]]


def each(change: Callable[[Any], Any], value: Any) -> Any:
    if isinstance(value, list):
        return [[change(cell) for cell in row] for row in value]
    return change(value)


def spread(value: Any, height: int, width: int) -> list[list[Any]]:
    """Stretched as in an array formula: one row or column repeats, and #N/A fills the rest."""
    rows, missing = rows_in(value), error("#N/A")
    rows = [row * width if len(row) == 1 else (row + [missing] * width)[:width] for row in rows]
    return rows * height if len(rows) == 1 else (rows + [[missing] * width] * height)[:height]
