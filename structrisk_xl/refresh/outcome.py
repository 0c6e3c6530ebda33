"""What a refresh did to one file, or found that it would do."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from structrisk_xl.xlsx.addresses import address
from structrisk_xl.xlsx.values import ErrorValue, Value

LEFT_BEHIND = "left in the backup"
"""The action of an Edit for something of the user's that a rewritten workbook no longer has."""


class Change(NamedTuple):
    """A saved value that moved. `member` and `heading` are empty outside a table of members."""

    sheet: str
    row: int
    column: int
    member: str
    heading: str
    old: Value
    new: Value
    flipped: bool

    @property
    def cell(self) -> str:
        return f"{self.sheet}!{address(self.row, self.column)}"

    @property
    def now_fails(self) -> bool:
        return isinstance(self.new, ErrorValue) and not isinstance(self.old, ErrorValue)


class Kept(NamedTuple):
    """Cells that keep their old values. `reason` continues "The formula ..."."""

    cells: str
    count_of_cells: int
    reason: str


class Edit(NamedTuple):
    """A change to something other than a result: a member, a constant, a function or a link."""

    action: str
    subject: str
    old: Value = None
    new: Value = None


@dataclass
class Outcome:
    path: Path
    error: str = ""
    """Why the file was left untouched."""
    stale: bool = False
    written: bool = False
    needs_backup: bool = False
    """Whether the general engine has changed a value."""
    altered: bool = False
    """Whether results of ours have been typed over. The warnings say which."""
    faulty_rows: int = 0
    doubtful_rows: int = 0
    """Both count the members of a schedule."""
    changes: list[Change] = field(default_factory=list)
    kept: list[Kept] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)
    conclusion: str = ""
    """The status on a schedule's Summary."""
    warnings: list[str] = field(default_factory=list)
    """Why its results cannot be relied on as they stand, even though they are up to date."""
    notes: list[str] = field(default_factory=list)

    @property
    def status(self) -> str:
        if self.error:
            return "left untouched"
        if self.stale and not self.written:
            return "stale"
        if self.altered and not self.written:
            return "altered"
        if self.kept:
            return "partly refreshed" if self.written else "partly checked"
        return "refreshed" if self.written else "up to date"

    @property
    def needs_attention(self) -> bool:
        if self.status not in ("refreshed", "up to date"):
            return True
        if self.faulty_rows or self.doubtful_rows or self.warnings:
            return True
        return any(change.now_fails for change in self.changes)
