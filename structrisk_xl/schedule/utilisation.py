"""From a schedule's utilisations to each member's achieved β and highest utilisation."""

from dataclasses import dataclass

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Objects
from structrisk_xl.cells.function import read_each
from structrisk_xl.cells.functions.members.arguments import ACTION, STANDING
from structrisk_xl.members import achieved
from structrisk_xl.members.generic import Members, code_limit, standing_share
from structrisk_xl.members.kinds import Action
from structrisk_xl.members.variables import BUILT_IN, Variables
from structrisk_xl.models.temporary import DAYS_A_YEAR
from structrisk_xl.reading.table import Table
from structrisk_xl.schedule.verdict import INPUTS

UTILISATION_COLUMNS = {each.header: each.argument for each in INPUTS[1:]}
_NEEDED = ("Material", "Mode", "Variable share")


@dataclass(frozen=True)
class Checks:
    """One entry per row. A number is NaN where the row does not give what it needs.

    Every utilisation is under the full action, and every β is per year.
    """

    beta: Floats
    """Under the action for the time in use: to compare with the risk-based target."""
    beta_standing: Floats
    """Under the action for the time that the structure stands: to compare with the code's."""
    highest: Floats
    """The highest utilisation that meets the risk-based target."""
    code_limit: Floats
    governing: Floats
    """The lower of `highest` and `code_limit`."""
    standing: Floats
    """The share of the year for which the structure stands."""
    notes: list[tuple[Bools, str]]
    """Each note, with the rows that it is for."""
    errors: Objects
    """Why a row's cells, though valid, gave no result; or "". `Inputs` reports the invalid ones."""


def check_members(
    table: Table, beta_t: Floats, m: Floats, variables: Variables = BUILT_IN
) -> Checks | None:
    """The checks of every row whose `beta_t` is not NaN; None for a schedule that asks for none.

    A row asks for them with a utilisation or a variable share, as a material alone may only be
    there to describe it.
    """
    asked = _filled(table, "Utilisation") | _filled(table, "Variable share")
    if not asked.any():
        return None
    inputs, refused = _read(table)
    asked &= ~np.isnan(beta_t) & ~refused
    errors = np.full(len(asked), "", dtype=object)
    reachable = (beta_t >= achieved.LOWEST_TARGET) & (beta_t <= achieved.HIGHEST_TARGET)
    errors[asked & ~reachable] = (
        f"The target β is outside {achieved.LOWEST_TARGET} to {achieved.HIGHEST_TARGET}, so no "
        "utilisation can be checked. Check Acol and m"
    )
    complete = np.all([_filled(table, name) for name in _NEEDED], axis=0)
    good = asked & complete & (errors == "")
    loaded = good & ~np.isnan(inputs["Utilisation"])
    standing = np.where(good, standing_share(inputs["Days standing"], m), np.nan)
    beta, beta_standing, highest, limit = np.full((4, len(good)), np.nan)

    members = _members(inputs, good, m)
    highest[good] = achieved.highest_utilisation(members, beta_t[good], variables, strict=False)
    limit[good] = code_limit(members.share, members.action, standing[good], variables)
    beta[loaded] = beta_standing[loaded] = _beta(inputs, loaded, m, variables)
    longer = loaded & (standing > m)
    beta_standing[longer] = _beta(inputs, longer, standing, variables)
    errors[good & np.isnan(highest)] = achieved.OUT_OF_REACH
    errors[loaded & np.isnan(beta + beta_standing)] = achieved.NOT_FOUND
    for results in (beta, beta_standing, highest, limit):
        results[errors != ""] = np.nan

    notes = [(asked & ~_filled(table, name), f"No {name}, so no notional β.") for name in _NEEDED]
    notes += [(good & rows, text) for rows, text in _notes(table, inputs, m, limit)]
    notes = [(rows, text) for rows, text in notes if rows.any()]
    governing = np.minimum(highest, limit)
    return Checks(beta, beta_standing, highest, limit, governing, standing, notes, errors)


def _filled(table: Table, name: str) -> Bools:
    field = table.fields.get(name)
    return field.filled() if field else np.zeros(len(table.row_numbers), dtype=bool)


def _read(table: Table) -> tuple[dict[str, Floats], Bools]:
    """Each column's values, with the defaults filled in; and the rows with an invalid cell."""
    refused = np.zeros(len(table.row_numbers), dtype=bool)
    inputs = {name: np.full(len(refused), np.nan) for name in UTILISATION_COLUMNS}
    for name, argument in UTILISATION_COLUMNS.items():
        if field := table.fields.get(name):
            values, errors = read_each(argument, field.values)
            inputs[name] = values[field.codes]
            refused |= errors.astype(bool)[field.codes]
    for name, argument in (("Action", ACTION), ("Days standing", STANDING)):
        inputs[name][np.isnan(inputs[name])] = argument.default_value
    return inputs, refused


def _members(inputs: dict[str, Floats], rows: Bools, years: Floats) -> Members:
    material, mode, share, action = (inputs[name][rows] for name in (*_NEEDED, "Action"))
    return Members(material, mode, share, action, years[rows])


def _beta(inputs: dict[str, Floats], rows: Bools, years: Floats, variables: Variables) -> Floats:
    members = _members(inputs, rows, years)
    return achieved.achieved_beta(members, inputs["Utilisation"][rows], variables, strict=False)


def _notes(
    table: Table, inputs: dict[str, Floats], m: Floats, limit: Floats
) -> list[tuple[Bools, str]]:
    days, imposed = inputs["Days standing"], inputs["Action"] == Action.IMPOSED
    lowest = achieved.LOWEST_UTILISATION
    return [
        (inputs["Utilisation"] < lowest, f"A utilisation below {lowest} is taken as {lowest}."),
        ((m < 1) & imposed, "The imposed load is reduced to the time in use."),
        ((m < 1) & ~imposed, "Wind or snow is reduced to the time in use, whatever the season."),
        (
            (m < 1) & ~_filled(table, "Days standing"),
            "Taken to stand all year, so the code's target is checked under the full action.",
        ),
        (days == 0, "Taken to stand only while in use: give Days standing if it stands longer."),
        (limit > 1, "It stands part of the year, so the code allows over 1 under the full action."),
        (
            (days > 0) & (days < m * DAYS_A_YEAR),
            "Days standing is less than the time in use, which is taken instead: check m or Hours.",
        ),
    ]
