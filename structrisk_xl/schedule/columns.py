"""Every column of a schedule, gathered from the modules that define them.

A module gives `INPUTS`, `RESULTS` and `NOTES`, each a tuple of the records in `records.py`. The
input checks, the workbook, the CSV keys and the manual's table all come from here.
"""

from functools import cache, partial

import numpy as np

from structrisk_xl.arrays import Objects
from structrisk_xl.schedule import areas, explosion, notional, remedy, targets, utilisation, verdict
from structrisk_xl.schedule.gas import columns as gas
from structrisk_xl.schedule.records import TEXT, Column, Input, Note, Result, Rows, words_at

_TOPICS = (areas, targets, explosion, utilisation, verdict, remedy, notional, gas)
METHODS = ("calibrated", "notional")

LABELS = (
    Column("Member", "Member", width=12, number=TEXT, help="The member's name"),
    Column("Level", "Level", number=TEXT, shown="if used", help="The name of its level"),
    *(
        Column(key, key, width=14, number=TEXT, shown="if used", help=f"A name from {table}")
        for key, table in (("Section", "--sections"), ("Room", "--rooms"))
    ),
)
INPUTS: dict[str, Input] = {each.header: each for topic in _TOPICS for each in topic.INPUTS}
"""By header, in the order in which they are checked."""
ROW_NOTES = "row_notes"

# Release 1.0.0 wrote these keys in this order. Newer ones follow them.
_RELEASED = (
    *("member", "level", "acol_m2", "occupants", "cc", "ncol", "pf_t", "beta_t", "beta_code"),
    *("pft_ex", "gas_check", "verdict", "notes", "beta_member", "beta_standing"),
    *("utilisation_max", "utilisation_code", "utilisation_limit"),
)


def notes_of(method: str) -> tuple[Note, ...]:
    more = notional.NOTES_AS_THE_BASIS if method == "notional" else ()
    return (*(each for topic in _TOPICS for each in topic.NOTES), *more)


@cache
def results_of(method: str) -> dict[str, Result]:
    """By key."""
    notes = notes_of(method)
    tests = (f'IF({note.condition.formula},{note.name}&" ","")' for note in notes)
    row_notes = Result(
        "notes",
        "Notes",
        key_override=ROW_NOTES,
        width=44,
        help="What was assumed, what is out of range, or the row's error",
        formula=f"TRIM({'&'.join(tests)})",
        value=partial(_notes, notes),
    )
    more = notional.AS_THE_BASIS if method == "notional" else ()
    found = (*(each for topic in _TOPICS for each in topic.RESULTS), *more, row_notes)
    return {each.key: each for each in found}


def _notes(notes: tuple[Note, ...], rows: Rows) -> Objects:
    applying = np.zeros(rows.size, dtype=np.int64)
    for bit, note in enumerate(notes):
        applying[note.condition.holds(rows)] += 1 << bit
    combinations, places = np.unique(applying, return_inverse=True)
    texts = [
        " ".join(note.text for bit, note in enumerate(notes) if number >> bit & 1)
        for number in combinations.tolist()
    ]
    return words_at(texts, places)


RESULTS = results_of("notional") | results_of("calibrated")
"""Every result that a schedule can have."""
EXPORTED = tuple(dict.fromkeys((*_RELEASED, *(k for k, each in RESULTS.items() if each.exported))))
"""The keys of CSV and JSON, in order. A schedule has those of its own columns."""
