"""Writing one of our workbooks again, and carrying over all that the user had put into it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from structrisk_xl.errors import InputError
from structrisk_xl.refresh.agreement import Place, is_same
from structrisk_xl.refresh.outcome import LEFT_BEHIND, Edit, Outcome
from structrisk_xl.refresh.revision import floating
from structrisk_xl.refresh.revision.copy_user_sheets import Graft
from structrisk_xl.refresh.revision.dropped import Dropped
from structrisk_xl.refresh.revision.form_cells import Form, FormCells
from structrisk_xl.refresh.revision.looks import Looks
from structrisk_xl.refresh.revision.members import Pairs
from structrisk_xl.refresh.revision.own_cells import with_form_cells, with_own_columns
from structrisk_xl.refresh.revision.remap_references import Follower, MemberCells
from structrisk_xl.refresh.schedule.as_saved import constants_of, functions_of
from structrisk_xl.refresh.schedule.cells import has_our_footer
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.refresh.upgrade import follows_variables
from structrisk_xl.sheets.frame import FRAME_SHEETS
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule import gas
from structrisk_xl.sheets.schedule.gas_tables import SHEETS
from structrisk_xl.xlsx.addresses import address
from structrisk_xl.xlsx.book import Book, named_area, read_book
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.sheet import Sheet, read_sheet
from structrisk_xl.xlsx.values import Value

Writer = Callable[[Callable[[Any], None]], Book]
"""Writes the new workbook. Before closing it, it hands XlsxWriter's workbook to its argument."""
_ALWAYS_OURS = ("summary", "check", "risk", "members", "constants", "lists", "drawing_data")
"""Even if the user has changed their footer."""
_SOMETIMES_OURS = ("Variables", "Saved", "Steps", gas.LISTING, gas.KEPT, *SHEETS.values())


@dataclass
class Rewrite:
    old: Book
    model: Book | None
    """The old workbook as it was issued, unless it has an earlier format."""
    constants: Collection[str]
    """The names of the constants whose edited values are taken over."""
    members: tuple[MemberTable, Pairs] | None = None
    kept: Sequence[str] = ()
    """The headers of the members' columns whose cells come from the old workbook."""
    inputs: Callable[[FormCells], dict[Place, Place | None]] = field(default=lambda _: {})
    """For a new form, each input to take over, and its old place. None clears it."""
    redraws_the_frame: bool = False
    ours: list[str] = field(default_factory=list, init=False)
    """The old sheets that have been written again, in lower case. The others are copied."""

    def run(self, write: Writer, outcome: Outcome) -> Book:
        """The new workbook, whose formulas have yet to be recalculated."""
        old, left = self.old, outcome.edits
        new = write(lambda _: None)
        self.ours = [name for name, sheet in old.sheets.items() if self._is_replaced(sheet, new)]
        follower = self._follower(new)
        # Only the written workbook shows where each comment belongs.
        if floating.has_floating(old, (old.sheets[name] for name in self.ours)):
            new = write(partial(floating.add_floating, old, follower, left))
            follower = self._follower(new)
        dropped = Dropped(old, new, self.model, follower)
        graft = Graft(old, new, follower.formula)
        graft.add_sheets_and_names(set(self.ours))
        carried = {
            name: self._carry(form, new, follower, graft, left)
            for name, form in follower.forms.items()
            if form
        }
        if members := follower.members:
            xml = with_own_columns(list(self.kept), follower, graft.styles, outcome.warnings)
            new.package.parts[members.new.sheet.part] = xml
        graft.finish()
        left += dropped.edits(list(self.kept), carried)
        new = read_book(new.package)
        _refuse_if_the_table_is_missed(old, new)
        return new

    def _is_replaced(self, sheet: Sheet, new: Book) -> bool:
        """A copy that the user has made of one of our sheets is the user's."""
        name = sheet.name.lower()
        if not (has_our_footer(sheet) or name in _ALWAYS_OURS):
            return False
        if sheet.name in FRAME_SHEETS:
            return self.redraws_the_frame
        return name in new.sheets or (sheet.name in _SOMETIMES_OURS and has_our_footer(sheet))

    def _follower(self, new: Book) -> Follower:
        looks, new_looks = Looks(self.old), Looks(new)
        forms: dict[str, FormCells | None] = {}
        for name in (name for name in self.ours if name != "members" or not self.members):
            forms[name] = None
            if name in new.sheets:
                pair = Form(self.old.sheets[name], looks), Form(new.sheets[name], new_looks)
                form = forms[name] = FormCells(*pair, same_layout=self.model is not None)
                # Beside a list of members or bays, a note would end up on another one's row.
                if b"<autoFilter" not in form.new.sheet.xml and name != "drawing_data":
                    form.carry_typed()
        if not self.members:
            return Follower(forms, None)
        return Follower(forms, MemberCells(self.members[0], MemberTable(new), self.members[1]))

    def _carry(
        self, form: FormCells, new: Book, follower: Follower, graft: Graft, edits: list[Edit]
    ) -> set[Place]:
        """Puts the user's cells into one of the new sheets, and gives their old places."""
        before, after = form.old.sheet, form.new.sheet
        names = [key for _, key in new.names if key.startswith(("risk_", "check_", "title_"))]
        inputs = self.inputs(form) | self._named(new, form, [*names, *self.constants])
        values: dict[Place, Value] = {}
        whole = dict(form.typed)
        # A date in the title block has been written already, as text.
        dated = [cell for cell in self._named(new, form, ["title_date"]) if after.value(*cell)]
        for cell, was in inputs.items():
            value = before.value(*was) if was else None
            if was in form.old.worked_out and was and cell not in form.new.worked_out:
                whole[was] = cell
            elif not is_same(after.value(*cell), value) and cell not in dated:
                values[cell] = value
        if values and functions_of(new) is Functions.NONE:
            # Without formulas, an input that we changed would not match the results beside it.
            edits += (
                Edit(LEFT_BEHIND, f"{after.name}!{address(*c)}", v) for c, v in values.items()
            )
            values = {}
        edits += (
            Edit("cell moved", f"{after.name}!{address(*was)}", None, address(*cell))
            for was, cell in form.typed.items()
            if was != cell
        )
        if values or whole:
            after.xml = patched(after, dict.fromkeys(whole.values(), 0.0) | values, {})
            strings = [""] * len(after.xml)
            roomy = read_sheet(after.name, after.part, after.xml, strings, new.epoch)
            new.package.parts[after.part] = with_form_cells(
                before, roomy, whole, follower, graft.styles
            )
        return {*whole, *filter(None, inputs.values())}

    def _named(self, new: Book, form: FormCells, names: list[str]) -> dict[Place, Place | None]:
        """The new and the old place of those named cells that are on this form."""
        found: dict[Place, Place | None] = {}
        for name in names:
            was, place = (named_area(book, book.name(name)) for book in (self.old, new))
            if was and place and (was[0], place[0]) == (form.old.sheet, form.new.sheet):
                found[place[1][:2]] = was[1][:2]
        return found


def constants_to_keep(
    old: Book, functions: Functions, *, upgrade: bool
) -> tuple[dict[str, float], list[str]]:
    """The constants to issue the new workbook with, and the names of those edited since."""
    if upgrade:
        return {}, []
    issued, now = (constants_of(old, as_issued=each) for each in (True, False))
    edited = [name for name in issued | now if issued.get(name) != now.get(name)]
    issued = {name: value for name, value in issued.items() if not follows_variables(old, name)}
    if (
        (issued or edited)
        and functions is Functions.ADDIN
        and functions_of(old) is not Functions.ADDIN
    ):
        raise InputError(
            "has constants of its own, which the add-in would ignore. Use --functions embedded "
            "or plain, or add --upgrade to replace them by this release's"
        )
    return issued, edited


def _refuse_if_the_table_is_missed(old: Book, new: Book) -> None:
    formulas = [name.formula for name in new.names.values()]
    formulas += (run.text for sheet in new.sheets.values() for run in sheet.runs)
    lost = "members" in old.tables and "members" not in new.tables
    if lost and any("members[" in each.lower() for each in formulas):
        raise InputError(
            "has formulas of yours that use Members[...], and an add-in workbook with so many "
            "members has no table. Use cell addresses in them, such as Members!C8"
        )
