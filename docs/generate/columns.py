"""The page of a schedule's columns, from their records."""

from docs.generate.markdown import document, table
from structrisk_xl.cells.rules import Choice
from structrisk_xl.reading.occupancy import FIRST_OF_OURS, USES
from structrisk_xl.schedule.columns import EXPORTED, INPUTS, LABELS, RESULTS, ROW_NOTES
from structrisk_xl.schedule.records import Column, Input


def _takes(column: Input) -> str:
    if column.header == "Use":
        return "[a use](#uses)"
    if isinstance(column.rule, Choice):
        return ", ".join(f"`{words[0]}`" for words in column.rule.spellings.values())
    return column.rule.wanted


def _meaning(column: Column) -> str:
    period = {"per year": ", per year", "50 years": ", over 50 years"}.get(column.unit, "")
    first, stop, rest = column.help.partition(". ")
    return f"{first}{period}{stop}{rest}"


def page() -> str:
    inputs = [(f"`{each.header}`", _meaning(each), "any text") for each in LABELS]
    inputs += [(f"`{each.header}`", _meaning(each), _takes(each)) for each in INPUTS.values()]
    results = RESULTS | {"notes": RESULTS[ROW_NOTES]}
    uses = (
        (f"`{usual}`", f"CC{cc}" + " (our decision)" * (code >= FIRST_OF_OURS), ", ".join(others))
        for code, (cc, (usual, *others)) in enumerate(USES)
    )
    return document(
        "# The columns of a schedule",
        "A member needs an area (`Acol`, or `Type` and `L`, or coordinates) and one of `Ocu`, "
        "`Use` and `CC`. For a [verdict](members.md), add `Utilisation`. The rest is optional. "
        "Files may use [other headers and units](schedules.md), and the workbook's Lists sheet has "
        "the other words that each column takes.",
        "## Inputs",
        table(("Column", "Is", "Takes"), inputs),
        "## Results",
        "These follow `member` and `level` in CSV and JSON, and head the same columns in the "
        "workbook. Those about utilisations appear only if the schedule gives some.",
        table(
            ("Column", "Is"),
            ((f"`{key}`", _meaning(results[key])) for key in EXPORTED if key in results),
        ),
        "## Uses",
        "A use counts as the class of its usual density of people (Hingorani, Tanner, Prieto and "
        "Lara, section 2.2). If you know the persons, give `Ocu` and leave `Use` blank.",
        table(("Use", "Class", "Also taken"), uses),
    )
