"""The tables that go with a limit state in a sheet: variables, members' means and correlations."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.cells.function import read_each
from structrisk_xl.cells.rules import ANY_NUMBER, Argument, Number, above_zero, at_least
from structrisk_xl.cells.values import Rows, is_blank
from structrisk_xl.errors import InputError, shown
from structrisk_xl.reliability import Variable
from structrisk_xl.reliability.distributions import FAMILIES
from structrisk_xl.reliability.parser import NAME, matching_name
from structrisk_xl.reliability.variables import REACHABLE, distribution_named, mean_for

HEADER = ("Name", "Distribution", "Mean", "SD", "CoV", "Characteristic", "Fractile", "Min", "Max")
MAX_COV = 2
MAX_TABLE_ROWS = 20_000  # of variables or correlations, blank ones included

_TITLES = {
    **{title.lower(): title for title in HEADER},
    **dict.fromkeys(("variable", "symbol"), "Name"),
    **dict.fromkeys(("dist", "type"), "Distribution"),
    **dict.fromkeys(("μ", "average", "meanvalue"), "Mean"),
    **dict.fromkeys(("σ", "std", "stdev", "stddev", "standarddeviation"), "SD"),
    **dict.fromkeys(("cv", "coefficientofvariation"), "CoV"),
    **dict.fromkeys(("characteristicvalue", "char", "xk"), "Characteristic"),
    **dict.fromkeys(("quantile", "percentile"), "Fractile"),
    **dict.fromkeys(("minimum", "lowerbound"), "Min"),
    **dict.fromkeys(("maximum", "upperbound"), "Max"),
}
# Columns that cannot change a result. Any other is refused, as it may be a misspelling.
_REMARKS = ("description", "meaning", "quantity", "unit", "source", "note", "comment", "remark")
_LABELS = ("member", "level", "id", "mark", "name", "label", *_REMARKS)
_COEFFICIENT_TITLE = re.compile(r"corr|coef|pearson|rho|ρ|value|^r$")
_COV = Number(
    f"0 or more and below {MAX_COV} (for 15 %, type 0.15; for a wider spread give the SD)",
    lambda x: (x >= 0) & (x < MAX_COV),
    "",
)
_FRACTILE = Number("above 0 and below 1 (for 5 %, type 0.05)", lambda x: (x > 0) & (x < 1), "")
_RULES = {"SD": at_least(0), "CoV": _COV, "Fractile": _FRACTILE}
_WORDS = {"Mean": "mean", "Characteristic": "characteristic value"}
_BY_MEMBER = ("Mean", "Characteristic", "Min", "Max")


@dataclass(frozen=True)
class Stated:
    """A row of the variables table. What it leaves blank may come from the members table."""

    name: str
    distribution: str
    mean: float | None
    sd: float | None
    cov: float | None
    characteristic: float | None = None
    fractile: float | None = None
    minimum: float | None = None
    maximum: float | None = None

    @property
    def is_positive(self) -> bool:
        from_zero = self.distribution == "exponential" and self.sd is None and self.cov is None
        return FAMILIES[self.distribution].positive or from_zero

    def rule(self, title: str) -> Number:
        if self.is_positive and title in _WORDS:
            return above_zero(f"for the {self.distribution} distribution")
        return ANY_NUMBER

    def mean_for(self, characteristic: Floats) -> Floats:
        spread = self.fractile, self.sd, self.cov
        return mean_for(self.name, self.distribution, characteristic, *spread)

    def variable(self, own: Mapping[str, Floats] | None = None) -> Variable:
        """`own` has the members' values of Mean, Min or Max."""
        own = own or {}
        mean = own.get("Mean", self.mean)
        characteristic = self.characteristic if mean is None else None
        if mean is None and characteristic is None:
            raise InputError(f"The mean of {self.name} is blank. Give it a value", "#VALUE!")
        if "Mean" not in own and 0 in (mean, characteristic) and self.cov:
            raise InputError(f"{self.name} has a mean of 0, so a CoV gives no spread. Give its SD")
        return Variable(
            self.name,
            self.distribution,
            mean,
            self.sd,
            cov=self.cov,
            characteristic=characteristic,
            fractile=self.fractile,
            minimum=own.get("Min", self.minimum),
            maximum=own.get("Max", self.maximum),
        )


@dataclass(frozen=True)
class Members:
    """`values` has each variable's Mean, Min or Max per row; `errors` an InputError or None."""

    values: dict[str, dict[str, Floats]]
    errors: Objects
    blank: Bools

    @classmethod
    def alike(cls, count: int) -> "Members":
        return cls({}, np.full(count, None), np.zeros(count, bool))

    def of(self, name: str, rows: Ints) -> dict[str, Floats]:
        return {title: values[rows] for title, values in self.values.get(name, {}).items()}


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
    values: dict[str, dict[str, Floats]] = {}
    errors = np.full(len(body), None, dtype=object)
    for column, heading in enumerate(header):
        cells = list(map(itemgetter(column), body))
        if (found := _member_column(heading, cells, stated)) is None:
            continue
        variable, title = found
        label = f"The {_WORDS.get(title, title)} of {variable.name}"
        numbers, faults = read_each(Argument(label, "", variable.rule(title)), cells)
        if title == "Characteristic":
            title, numbers = "Mean", variable.mean_for(numbers)
            faults[np.isnan(numbers) & ~faults.astype(bool)] = InputError(
                f"{label} must be {REACHABLE}"
            )
        if values.setdefault(variable.name, {}).setdefault(title, numbers) is not numbers:
            raise InputError(f"members has two columns for {variable.name}. Keep one", "#VALUE!")
        if faults.any():
            errors = np.where(errors.astype(bool), errors, faults)
    if not values:
        raise InputError("The header of members must name at least one variable", "#VALUE!")
    blank = np.zeros(len(body), dtype=bool)
    for row in np.flatnonzero(errors.astype(bool)):
        blank[row] = all(map(is_blank, body[row]))
    return Members(values, errors, blank)


def quantity_named(text: str, stated: Mapping[str, Stated]) -> tuple[Stated, str] | None:
    """The variable that "R" or "R characteristic" means, and its quantity, or "" for none."""
    words = re.sub(r"[(),]", " ", text).split()
    title = _TITLES.get(_key("".join(words[1:])), "?") if len(words) > 1 else ""
    name = matching_name(words[0], stated) if words and title in ("", *_BY_MEMBER) else None
    return None if name is None else (stated[name], title)


def _member_column(
    heading: Any, cells: list[Any], stated: dict[str, Stated]
) -> tuple[Stated, str] | None:
    """The variable and the quantity that a column holds; None for a label or an empty column."""
    if is_blank(heading):
        if all(map(is_blank, cells)):
            return None
        raise InputError("members has a column with no header. Name its variable", "#VALUE!")
    found = quantity_named(str(heading), stated)
    if found is None:
        if _key(heading).removesuffix("s") in _LABELS:
            return None
        raise InputError(
            f"The header of members has {shown(heading)}, which is no variable. Use the names in "
            "variables, and Member for a column of labels",
            "#NAME?",
        )
    variable, title = found
    if not title and variable.fractile is not None and variable.mean is None:
        raise InputError(
            f"The column {variable.name} of members could hold means or characteristic values. "
            f'Head it "{variable.name} mean" or "{variable.name} characteristic"',
            "#VALUE!",
        )
    return variable, title or "Mean"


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
    if {"Mean", "Fractile"} <= cells.keys() and "Characteristic" not in cells:
        raise InputError(
            f"{name} has a Mean and a Fractile. If it is a characteristic value, move it "
            "to Characteristic; if not, clear the Fractile",
            "#VALUE!",
        )
    if {"Mean", "Characteristic"} <= cells.keys():
        raise InputError(f"{name} has both a Mean and a Characteristic. Keep one", "#VALUE!")
    numbers = (
        _RULES.get(title, ANY_NUMBER).read(
            f"the {_WORDS.get(title, title)} of {name}", cells[title]
        )
        if title in cells
        else None
        for title in HEADER[2:]
    )
    return Stated(name, distribution, *numbers)


def _name(cell: Any) -> str:
    if not isinstance(cell, str) or not NAME.fullmatch(cell.strip()):
        raise InputError(
            "a name must start with a letter and hold only letters, digits and _, "
            f"not {shown(cell)}",
            "#VALUE!",
        )
    return cell.strip()
