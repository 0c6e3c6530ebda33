"""An assessment as the report and the viewer present it."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints
from structrisk_xl.errors import InputError, shown
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.actions import COUNTS, Conclusion, conclude, member_names
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.columns import INPUTS
from structrisk_xl.schedule.fingerprint import fingerprint
from structrisk_xl.sheets.frame.canvas import Pen
from structrisk_xl.sheets.frame.scene import Scene
from structrisk_xl.sheets.page import TITLE_FIELDS


class Standing(IntEnum):
    """A member's verdict in brief. The later ones are drawn over the earlier."""

    UNCHECKED = 0
    PASS = 1
    ERROR = 2
    EXPLOSION = 3
    AUTHORITY = 4
    RISK = 5
    CODE = 6


# Width, dash and shape tell them apart in grey.
VERDICT_PENS = (
    Pen("Not checked", "#8C8C8C", 0.75, "square_dot", "x"),
    Pen("Pass", "#3F9468", 0.9, shape="circle"),
    Pen("Error in its row", "#B0179B", 2.0, "square_dot", "x"),
    Pen("Falls short in an explosion", "#5B3FA8", 2.0, shape="star"),
    Pen(wording.CAUSES[wording.FOR_AUTHORITY], "#1767B3", 2.5, "dash", "diamond"),
    Pen(wording.CAUSES[wording.FOR_RISK], "#E06A00", 3.5, "dash", "triangle"),
    Pen(wording.CAUSES[wording.FOR_CODE], "#A00D18", 4.0, shape="square"),
)


@dataclass(frozen=True)
class Case:
    """Use it while the job's constants are in force."""

    assessment: Assessment
    title_block: Mapping[str, Any] = field(default_factory=dict)
    remarks: Sequence[str] = ()
    """What the reader must know beside the assessment's own remarks."""

    @cached_property
    def title(self) -> dict[str, str]:
        """Every entry of the title block as text, by its label."""
        return {name: _title_text(name, self.title_block.get(name)) for name in TITLE_FIELDS}

    @cached_property
    def conclusion(self) -> Conclusion:
        return conclude(self.assessment)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.assessment)

    @property
    def size(self) -> int:
        return self.assessment.inputs.size

    @cached_property
    def names(self) -> list[str]:
        rows, numbers = list(range(self.size)), self.assessment.table.row_numbers
        return list(member_names(self.assessment, rows, numbers).values())

    @cached_property
    def scene(self) -> Scene | None:
        frame, results = self.assessment.frame, self.assessment.results
        if frame is None or frame.model is None:
            return None
        return Scene(frame, frame.model, results["member"], results["acol_m2"], results["beta_t"])

    def numbers(self, key: str) -> Floats:
        """A result, which a long schedule may have left out."""
        return np.asarray(self.assessment.results.get(key, np.full(self.size, np.nan)))

    def texts(self, key: str) -> list[str]:
        return list(self.assessment.results.get(key, [""] * self.size))

    def given(self, header: str, row: int) -> Any:
        """An input as a number or its usual word, or None where it is blank."""
        value, column = float(self.assessment.inputs[header][row]), INPUTS[header]
        if np.isnan(value):
            return None
        if column.keeps_spelling:
            typed = self.assessment.table.fields[header]
            return str(typed.values[typed.codes[row]])
        is_word = column.words is not None and value in column.words.spellings
        return column.words.show(value) if column.words and is_word else value

    @cached_property
    def short_in_explosion(self) -> Bools:
        failed, used_up = (
            COUNTS[key].rows(self.assessment) for key in ("gas_failed", "gas_used_up")
        )
        return np.asarray(failed | used_up)

    @cached_property
    def standing(self) -> Ints:
        results = self.assessment.results
        cases = {
            Standing.ERROR: ~self.assessment.inputs.good,
            Standing.CODE: results["cause"] == wording.FOR_CODE,
            Standing.RISK: results["cause"] == wording.FOR_RISK,
            Standing.AUTHORITY: results["cause"] == wording.FOR_AUTHORITY,
            Standing.EXPLOSION: self.short_in_explosion,
            Standing.PASS: results["verdict"] == wording.PASS,
        }
        return np.select(list(cases.values()), list(cases), Standing.UNCHECKED)

    @property
    def has_verdicts(self) -> bool:
        return not np.isin(self.standing, (Standing.UNCHECKED, Standing.ERROR)).all()

    def rows_called(self, typed: str) -> list[int]:
        """Every member of that name, or the one that is NAME@LEVEL."""
        wanted = "@".join(part.strip() for part in typed.casefold().split("@"))
        spellings = zip(self.names, self.texts("member"), self.texts("level"), strict=True)
        rows = [
            row
            for row, (full, name, level) in enumerate(spellings)
            if wanted in (full.casefold(), name.casefold(), f"{name}@{level}".casefold())
        ]
        if not (rows and wanted):
            nearest = difflib.get_close_matches(typed[:100], self.names, n=3)
            hint = f"Did you mean {' or '.join(map(shown, nearest))}?" if nearest else ""
            remedy = hint or "Give its name as in the Member column, or NAME@LEVEL"
            raise InputError(f"--member: no member is called {shown(typed)}. {remedy}")
        return rows


def _title_text(name: str, entry: Any) -> str:
    """A spreadsheet keeps a typed date as a count of days."""
    if name == "Date" and isinstance(entry, float) and 30_000 < entry < 100_000:
        return str(date(1899, 12, 30) + timedelta(int(entry)))
    return entry if isinstance(entry, str) else "" if entry is None else shown(entry)
