"""Reading a user's changes to the random variables and partial factors from a file."""

from pathlib import Path

from structrisk_xl.cells.functions.members.user_variables import changed_variables, is_header
from structrisk_xl.errors import InputError
from structrisk_xl.members.gas.variables import GAS_VARIABLES, with_explosion_rows
from structrisk_xl.members.variables import Variables
from structrisk_xl.reading import read_rows

_HEADER_WITHIN = 50  # rows


def read_variables(path: Path) -> Variables:
    """The built-in variables with the changes in a CSV file, or in a workbook's one such sheet."""
    sheets = read_rows(path)
    found = [name for name, rows in sheets.items() if any(map(is_header, rows[:_HEADER_WITHIN]))]
    found = [name for name in found if name == "Variables"] or found
    if len(found) > 1:
        raise InputError(f"{path} has variables on the sheets {', '.join(found)}. Keep one")
    if not found:
        raise InputError(
            f"{path} has no header row with Name, and Distribution, Mean or CoV. "
            "`structrisk new variables` writes a table to edit"
        )
    try:
        changed = changed_variables(sheets[found[0]], GAS_VARIABLES)
    except InputError as error:
        raise InputError(f"{path}: {error}", error.code) from None
    return with_explosion_rows(changed)
