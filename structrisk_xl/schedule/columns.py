"""Every column of a schedule, gathered from the modules that define them.

A module gives `INPUTS`, `RESULTS` and `NOTES`, each a tuple of the records in `records.py`. The
input checks, the workbook, the CSV keys and the manual's table all come from here.
"""

import numpy as np

from structrisk_xl.arrays import Objects
from structrisk_xl.schedule import areas, explosion, targets, verdict
from structrisk_xl.schedule.records import TEXT, Column, Input, Note, Result, Rows, words_at

_TOPICS = (areas, targets, explosion, verdict)

LABELS = (
    Column("Member", "Member", width=12, number=TEXT, help="The member's name"),
    Column("Level", "Level", number=TEXT, shown="if used", help="The name of its level"),
)
INPUTS: dict[str, Input] = {each.header: each for topic in _TOPICS for each in topic.INPUTS}
"""By header, in the order in which they are checked."""
NOTES: tuple[Note, ...] = tuple(each for topic in _TOPICS for each in topic.NOTES)

# Release 1.0.0 wrote these keys in this order. Newer ones follow them.
_RELEASED = (
    *("member", "level", "acol_m2", "occupants", "cc", "ncol", "pf_t", "beta_t", "beta_code"),
    *("pft_ex", "gas_check", "verdict", "notes", "beta_member", "beta_standing"),
    *("utilisation_max", "utilisation_code", "utilisation_limit"),
)


def _notes(rows: Rows) -> Objects:
    applying = sum(note.condition.holds(rows) * (1 << bit) for bit, note in enumerate(NOTES))
    combinations, places = np.unique(applying, return_inverse=True)
    texts = [
        " ".join(note.text for bit, note in enumerate(NOTES) if number >> bit & 1)
        for number in combinations.tolist()
    ]
    return words_at(texts, places)


ROW_NOTES = Result(
    "notes",
    "Notes",
    key_override="row_notes",
    width=30,
    help="What was assumed, what is out of range, or the row's error",
    formula="TRIM({})".format(
        "&".join(f'IF({note.condition.formula},{note.name}&" ","")' for note in NOTES)
    ),
    value=_notes,
)
RESULTS: dict[str, Result] = {
    each.key: each for each in (*(each for topic in _TOPICS for each in topic.RESULTS), ROW_NOTES)
}
EXPORTED = tuple(dict.fromkeys((*_RELEASED, *(k for k, each in RESULTS.items() if each.exported))))
"""The keys of CSV and JSON, in order. A schedule has those of its own columns."""

COLUMNS = INPUTS
