"""A user's changes to the members' variables and partial factors, read from a table."""

import difflib
import re
from dataclasses import replace
from typing import Any

from structrisk_xl.cells.rules import Argument, Number, Whole, between
from structrisk_xl.cells.values import Rows, is_blank
from structrisk_xl.errors import InputError, shown
from structrisk_xl.members.kinds import Action
from structrisk_xl.members.variables import BUILT_IN, CONSTANT, Variable, Variables
from structrisk_xl.reliability.variables import distribution_named

HEADER = ("Name", "Distribution", "Mean", "CoV", "Meaning", "Source")
CHANGED = "Changed by the user"
MAX_ROWS = 1000

_COLUMNS = {
    **{title.lower(): title for title in (*HEADER, "SD")},
    **{"variable": "Name", "value": "Mean", "coefficientofvariation": "CoV"},
    **dict.fromkeys(("standarddeviation", "stdev"), "SD"),
    **dict.fromkeys(("description", "note", "notes", "unit"), "Meaning"),
    **dict.fromkeys(("comment", "comments", "remark", "remarks"), "Meaning"),
}
_DISTRIBUTIONS = ("normal", "lognormal", "gumbel", "weibull", "gamma")
_ACTIONS = [action.name.lower() for action in Action]

_MEAN = replace(
    between(0.05, 5), wanted="from 0.05 to 5, as a multiple of the characteristic value"
)
_COV = replace(between(0, 1), wanted="from 0 to 1 (for 15 %, type 0.15)")
_CONSTANTS = {
    "gamma": between(0.5, 5),
    "xi": between(0.5, 1),
    **dict.fromkeys(("share", "psi0", "psi1", "psi2"), between(0, 1)),
}


def changed_variables(rows: Rows, base: Variables = BUILT_IN) -> Variables:
    """The table `base` with the changes in `rows`, whose header may stand below a title.

    A row that is left out, or a blank cell, keeps what is built in.

    >>> changed_variables([["Name", "Mean"], ["gamma_G", 1.2]])["gamma_G"].mean
    1.2
    """
    filled = [(number, row) for number, row in enumerate(rows, 1) if not all(map(is_blank, row))]
    if len(filled) > MAX_ROWS:
        raise InputError(f"variables has over {MAX_ROWS:,} rows. Select only the table", "#VALUE!")
    top = next((at for at, (_, row) in enumerate(filled) if is_header(row)), None)
    if top is None:
        raise InputError(
            "variables needs a header row with Name, and Distribution, Mean or CoV. "
            "MEMBER_VARIABLES() gives a table to copy",
            "#VALUE!",
        )
    titles = _titles(filled[top][1])
    changed: dict[str, Variable] = {}
    for number, row in filled[top + 1 :]:
        try:
            variable = _read_row(_by_title(titles, row), base)
            if variable.name in changed:
                raise InputError(f"{variable.name} is there twice. Keep one row", "#VALUE!")
        except InputError as error:
            raise InputError(f"variables, row {number}: {error}", error.code) from None
        changed[variable.name] = variable
    return {**base, **changed}


def variable_rows(variables: Variables) -> list[list[Any]]:
    """The table as users see it, which `changed_variables` reads back."""
    return [
        list(HEADER),
        *(
            [row.name, row.distribution, row.mean, row.cov, row.meaning, row.source]
            for row in variables.values()
        ),
    ]


VARIABLES = Argument(
    "variables",
    "Your changes to the random variables and partial factors: a range with the header Name, "
    "Distribution, Mean, CoV. Default: the table that MEMBER_VARIABLES() shows",
    Whole(lambda _, rows: changed_variables(rows)),
    optional=True,
)


def _key(cell: Any) -> str:
    return re.sub(r"[\s_.]", "", str(cell)).lower()


def is_header(row: list[Any]) -> bool:
    titles = {_COLUMNS.get(_key(cell)) for cell in row}
    return "Name" in titles and bool(titles & {"Distribution", "Mean", "CoV", "SD"})


def _titles(header: list[Any]) -> list[str | None]:
    titles: list[str | None] = []
    for cell in header:
        title = None if is_blank(cell) else _COLUMNS.get(_key(cell))
        if title is None and not is_blank(cell):
            known = ", ".join((*HEADER, "SD"))
            raise InputError(f"variables has a column {shown(cell)}. Use only {known}", "#VALUE!")
        if title not in (None, "Meaning") and title in titles:
            raise InputError(f"variables has two columns for {title}. Keep one", "#VALUE!")
        titles.append(title)
    return titles


def _by_title(titles: list[str | None], row: list[Any]) -> dict[str, Any]:
    cells = {}
    for title, cell in zip(titles, row, strict=True):
        if not is_blank(cell):
            if title is None:
                raise InputError(f"{shown(cell)} has no header above it. Add one", "#VALUE!")
            cells[title] = cell
    return cells


def _read_row(cells: dict[str, Any], base: Variables) -> Variable:
    old = _named(cells.get("Name"), base)
    mean = _mean_rule(old).read(f"the mean of {old.name}", cells.get("Mean", old.mean))
    if "SD" in cells and "CoV" in cells:
        raise InputError(f"{old.name} has both an SD and a CoV. Give one of them", "#VALUE!")
    if "SD" in cells:
        cov = between(0, mean).read(f"the SD of {old.name}", cells["SD"]) / mean if mean else 0.0
    else:
        cov = _COV.read(f"the CoV of {old.name}", cells.get("CoV", old.cov))
    if cov and old.distribution == CONSTANT:
        raise InputError(f"{old.name} is a constant, so its CoV must be 0, not {shown(cov)}")
    new = replace(old, distribution=_distribution(old, cells), mean=mean, cov=cov)
    if new == old:
        return old
    source = str(cells.get("Source", old.source)).strip().removeprefix(CHANGED).lstrip(": ")
    return replace(new, source=CHANGED if source in (old.source, "") else f"{CHANGED}: {source}")


def _named(cell: Any, base: Variables) -> Variable:
    names = {_key(name): name for name in base}
    if _key(cell) in names:
        return base[names[_key(cell)]]
    nearest = [names[key] for key in difflib.get_close_matches(_key(cell)[:60], names, n=2)]
    remedy = f"Did you mean {' or '.join(nearest)}?" if nearest else "MEMBER_VARIABLES() lists them"
    raise InputError(f"Name must be one of the table's, not {shown(cell)}. {remedy}", "#VALUE!")


def _mean_rule(variable: Variable) -> Number:
    if variable.distribution != CONSTANT:
        return _MEAN
    return _CONSTANTS.get(variable.name.partition("_")[0], between(0.05, 5))


def _distribution(old: Variable, cells: dict[str, Any]) -> str:
    name = distribution_named(cells.get("Distribution", old.distribution), old.name)
    # The change of reference period is worked out for a Gumbel maximum only.
    fixed = old.distribution == CONSTANT or old.name in _ACTIONS
    allowed = (old.distribution,) if fixed else _DISTRIBUTIONS
    if name not in allowed:
        hint = ". For no scatter, give a CoV of 0" if name == CONSTANT else ""
        raise InputError(
            f"the distribution of {old.name} must be {' or '.join(allowed)}, not {name}{hint}",
            "#VALUE!",
        )
    return name
