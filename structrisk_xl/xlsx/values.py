"""What a cell can hold."""

from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class ErrorValue:
    code: str

    def __str__(self) -> str:
        return self.code


Value: TypeAlias = float | str | bool | ErrorValue | None
Rows: TypeAlias = list[list[Value]]

_CLASSIC_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}


def as_saved(error: ErrorValue) -> ErrorValue:
    """The file format has seven errors. Newer ones, such as #SPILL!, are saved as #VALUE!."""
    return error if error.code in _CLASSIC_ERRORS else ErrorValue("#VALUE!")


def as_typed(value: Value) -> float | str | bool | None:
    """An error as its code, which is how our own functions and readers take it."""
    return value.code if isinstance(value, ErrorValue) else value
