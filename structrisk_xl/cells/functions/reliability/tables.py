"""The tables that go with a limit state in a sheet: variables, members' means and correlations."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Objects
from structrisk_xl.cells.function import read_each
from structrisk_xl.cells.rules import ANY_NUMBER, Argument, Number, above_zero, at_least
from structrisk_xl.cells.values import Rows, is_blank
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reliability import Variable
from structrisk_xl.reliability.distributions import FAMILIES
from structrisk_xl.reliability.parser import NAME, matching_name
from structrisk_xl.reliability.variables import distribution_named

HEADER = ("Name", "Distribution", "Mean", "SD", "CoV")
MAX_COV = 2
MAX_TABLE_ROWS = 20_000  # of variables or correlations, blank ones included

_TITLES = {
    **{title.lower(): title for title in HEADER},
    **dict.fromkeys(("variable", "symbol"), "Name"),
    **dict.fromkeys(("dist", "type"), "Distribution"),
    **dict.fromkeys(("μ", "average", "meanvalue"), "Mean"),
    **dict.fromkeys(("σ", "std", "stdev", "stddev", "standarddeviation"), "SD"),
    **dict.fromkeys(("cv", "coefficientofvariation"), "CoV"),
}
# Columns that cannot change a result. Any other is refused, as it may be a misspelling or a bound.
_REMARKS = ("description", "meaning", "quantity", "unit", "source", "note", "comment", "remark")
_LABELS = ("member", "level", "id", "mark", "name", "label", *_REMARKS)
_COEFFICIENT_TITLE = re.compile(r"corr|coef|pearson|rho|ρ|value|^r$")
_COV = Number(
    f"0 or more and below {MAX_COV} (for 15 %, type 0.15; for a wider spread give the SD)",
    lambda x: (x >= 0) & (x < MAX_COV),
    "",
)


@dataclass(frozen=True)
class Stated:
    """A row of the variables table. Its mean may be left to the members table."""

    name: str
    distribution: str
    mean: float | None
    sd: float | None
    cov: float | None

    @property
    def mean_rule(self) -> Number:
        from_zero = self.distribution == "exponential" and self.sd is None and self.cov is None
        if FAMILIES[self.distribution].positive or from_zero:
            return above_zero(f"for the {self.distribution} distribution")
        return ANY_NUMBER

    def variable(self, means: Floats | None = None) -> Variable:
        mean = self.mean if means is None else means
        if mean is None:
            raise InputError(f"The mean of {self.name} is blank. Give it a value", "#VALUE!")
        if means is None and mean == 0 and self.cov:
            raise InputError(f"{self.name} has a mean of 0, so a CoV gives no spread. Give its SD")
        return Variable(self.name, self.distribution, mean, self.sd, cov=self.cov)


@dataclass(frozen=True)
class Members:
    """Each variable's mean per row. `errors` holds an InputError or None for each row."""

    means: dict[str, Floats]
    errors: Objects
    blank: Bools


def read_variables(name: str, rows: Rows) -> list[Stated | None]:
    """An entry for each row below the header, which is None for a blank row."""
    _check_size(name, rows)
    top = next((at for at, row in enumerate(rows) if _is_header(row)), None)
    if top is None:
        raise InputError(
            f"{name} must include its header row: Name, Distribution, Mean, and SD or CoV",
            "#VALUE!",
        )
    titles = _titles(name, rows[top])
    stated = []
    for number, row in enumerate(rows[top + 1 :], top + 2):
        with _at_row(name, number):
            stated.append(_stated(titles, row))
    if not any(stated):
        raise InputError(f"{name} has no row below its header. Add the variables", "#VALUE!")
    return stated


def read_correlation(name: str, rows: Rows) -> list[tuple[str, str, float]]:
    _check_size(name, rows)
    filled = [(number, row) for number, row in enumerate(rows, 1) if not all(map(is_blank, row))]
    if len(rows[0]) != 3:
        raise InputError(f"{name} must have three columns: name, name, coefficient", "#VALUE!")
    if _COEFFICIENT_TITLE.search(_key(filled[0][1][2])):
        del filled[0]
    pairs = []
    for number, (first, second, coefficient) in filled:
        with _at_row(name, number):
            rho = Argument("the coefficient", "", ANY_NUMBER).read(coefficient)
            pairs.append((_name(first), _name(second), rho))
    return pairs


def read_members(rows: Rows, variables: list[Stated]) -> Members:
    stated = {each.name: each for each in variables}
    header, body = rows[0], rows[1:]
    if not body:
        raise InputError("members needs a header row, and a row for each member", "#VALUE!")
    means: dict[str, Floats] = {}
    errors = np.full(len(body), None, dtype=object)
    for column, title in enumerate(header):
        cells = [row[column] for row in body]
        name = _member_column(title, cells, stated)
        if name in means:
            raise InputError(f"members has two columns for {name}. Keep one", "#VALUE!")
        if name is not None:
            argument = Argument(f"The mean of {name}", "", stated[name].mean_rule)
            means[name], faults = read_each(argument, cells)
            errors = np.where(errors.astype(bool), errors, faults)
    if not means:
        raise InputError("The header of members must name at least one variable", "#VALUE!")
    blank = np.zeros(len(body), dtype=bool)
    for row in np.flatnonzero(errors.astype(bool)):
        blank[row] = all(map(is_blank, body[row]))
    return Members(means, errors, blank)


def _member_column(title: Any, cells: list[Any], stated: dict[str, Stated]) -> str | None:
    """The variable that a column of means is for; None for a label or an empty column."""
    if is_blank(title):
        if all(map(is_blank, cells)):
            return None
        raise InputError("members has a column with no header. Name its variable", "#VALUE!")
    name = matching_name(str(title).strip(), stated)
    if name is None and _key(title).removesuffix("s") not in _LABELS:
        raise InputError(
            f"The header of members has {shown(title)}, which is no variable. Use the names in "
            "variables, and Member for a column of labels",
            "#NAME?",
        )
    return name


@contextmanager
def _at_row(name: str, number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}, row {number}: {error}", error.code) from None


def _check_size(name: str, rows: Rows) -> None:
    if len(rows) > MAX_TABLE_ROWS:
        raise InputError(
            f"{name} has over {MAX_TABLE_ROWS:,} rows. Select only the table", "#VALUE!"
        )


def _key(cell: Any) -> str:
    return re.sub(r"[\s_.]", "", str(cell)).casefold()


def _is_header(row: list[Any]) -> bool:
    return {"Name", "Distribution"} <= {_TITLES.get(_key(cell)) for cell in row}


def _titles(name: str, header: list[Any]) -> list[str | None]:
    """Each column's title: "" for remarks, and None where the header is blank."""
    titles: list[str | None] = []
    for cell in header:
        title = _TITLES.get(_key(cell), "" if _key(cell).removesuffix("s") in _REMARKS else None)
        if title is None and not is_blank(cell):
            raise InputError(
                f"{name} has a column {shown(cell)}. Use only {', '.join(HEADER)}, Unit, "
                "Description and Source",
                "#VALUE!",
            )
        if title and title in titles:
            raise InputError(f"{name} has two columns for {title}. Keep one", "#VALUE!")
        titles.append(title)
    return titles


def _stated(titles: list[str | None], row: list[Any]) -> Stated | None:
    cells = {title: cell for title, cell in zip(titles, row, strict=True) if not is_blank(cell)}
    if None in cells:
        raise InputError(f"{shown(cells[None])} has no header above it. Add one", "#VALUE!")
    if not cells.keys() - {""}:
        return None
    name = _name(cells.get("Name"))
    distribution = distribution_named(cells.get("Distribution"), name)
    mean, sd, cov = (
        rule.read(f"the {word} of {name}", cells[title]) if title in cells else None
        for title, word, rule in (
            ("Mean", "mean", ANY_NUMBER),
            ("SD", "SD", at_least(0)),
            ("CoV", "CoV", _COV),
        )
    )
    return Stated(name, distribution, mean, sd, cov)


def _name(cell: Any) -> str:
    if not isinstance(cell, str) or not NAME.fullmatch(cell.strip()):
        raise InputError(
            "a name must start with a letter and hold only letters, digits and _, "
            f"not {shown(cell)}",
            "#VALUE!",
        )
    return cell.strip()
