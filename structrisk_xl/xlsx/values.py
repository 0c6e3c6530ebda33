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

MAX_TEXT = 32_767
ERROR_CODES = (
    *("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA"),
    *("#SPILL!", "#CONNECT!", "#BLOCKED!", "#UNKNOWN!", "#FIELD!", "#CALC!", "#BUSY!"),
)
"""In the order in which ERROR.TYPE numbers them."""


def as_saved(error: ErrorValue) -> ErrorValue:
    """The file format has seven errors. Newer ones, such as #SPILL!, are saved as #VALUE!."""
    return error if error.code in ERROR_CODES[:7] else ErrorValue("#VALUE!")


def as_typed(value: Value) -> float | str | bool | None:
    """An error as its code, which is how our own functions and readers take it."""
    return value.code if isinstance(value, ErrorValue) else value
