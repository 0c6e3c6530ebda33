"""Writing the user's own cells into our new sheets, with their formulas and formats."""

from collections.abc import Iterator, Mapping

from structrisk_xl.refresh.agreement import Place
from structrisk_xl.refresh.revision.remap_references import Follower, MemberCells
from structrisk_xl.refresh.revision.styles import Styles
from structrisk_xl.refresh.schedule.member_table import INPUTS
from structrisk_xl.xlsx.addresses import address
from structrisk_xl.xlsx.markup import attributes, encode_text, escape
from structrisk_xl.xlsx.patch import Splice, spliced, stored
from structrisk_xl.xlsx.sheet import Run, Sheet, row_or_cell
from structrisk_xl.xlsx.tokens import CORNER, sheet_of, tokens
from structrisk_xl.xlsx.values import Value

_MOST_NAMED = 5


def with_form_cells(
    old: Sheet, new: Sheet, places: Mapping[Place, Place], follower: Follower, styles: Styles
) -> bytes:
    """The new sheet, with the old one's cells at `places`, where it must already have cells."""
    runs = (run for run in old.runs if run.area.size == 1 or not run.extent)
    formulas = {(row, run.column): run.text_at(row) for run in runs for row in run.area.rows}
    splices = []
    for was, cell in places.items():
        formula = follower.formula(formulas.get(was, ""), old.name)
        splices.append(_copy(old, was, new, cell, formula, old.value(*was), styles))
    return spliced(new.xml, splices)


def with_own_columns(
    kept: list[str], follower: Follower, styles: Styles, warnings: list[str]
) -> bytes:
    """The new Members sheet, with the user's own values, formulas and formats.

    They fill the columns `kept`, and the blanks of the user's columns that the schedule has too.
    """
    members = follower.members
    assert members
    old, new, splices = members.old, members.new, []
    came_from = {row: was for was, row in members.rows.items()}
    for header in dict.fromkeys([*kept, *old.own]):
        if header not in new.columns or (header in INPUTS and not old.has_formulas(header)):
            continue
        before, after, without = old.columns[header], new.columns[header], []
        column = _Column(members, before)
        for at, row in enumerate(new.rows):
            if header not in kept and new.sheet.value(row, after) is not None:
                continue
            was = came_from.get(row)
            model, text, down = column.source(was, row)
            if was is None and not text and column.formulas:
                without.append(at)
            if model not in old.sheet.starts[before] or (header in INPUTS and not text):
                continue
            formula = follower.formula(text, "members", down)
            value = old.sheet.value(model, before) if was or not text else None
            splices.append(
                _copy(old.sheet, (model, before), new.sheet, (row, after), formula, value, styles)
            )
        if without:
            names = new.names()
            some = ", ".join(names[at] for at in without[:_MOST_NAMED])
            more = f" and {len(without) - _MOST_NAMED:,} more" * (len(without) > _MOST_NAMED)
            warnings.append(
                f'Your column "{header}" has formulas, but not one that can be filled down, so '
                f"it is blank for the new members {some}{more}. Fill it in"
            )
    return spliced(new.sheet.xml, splices)


class _Column:
    """One of the user's columns, which may hold one formula that is filled down all the members."""

    def __init__(self, members: MemberCells, column: int) -> None:
        rows = members.old.rows
        runs = [
            run
            for run in members.old.sheet.runs
            if run.column == column and (run.area.size == 1 or not run.extent)
        ]
        self.formulas = {row: run.text_at(row) for run in runs for row in run.area.rows}
        self._first, self._new_first = rows[:1], members.new.rows[:1]
        self._filled: Run | None = None
        self._starts_apart = False
        last = next((run for run in runs if rows and run.area.holds(rows[-1], column)), None)
        if last and all(self.formulas.get(row) == last.text_at(row) for row in rows[1:]):
            self._starts_apart = self.formulas.get(rows[0]) != last.text_at(rows[0])
            # A running total starts with another formula, since it has no row above.
            if not self._starts_apart or last.top - 1 in _relative_rows(last.text, "members"):
                self._filled = last

    def source(self, was: int | None, row: int) -> tuple[int | None, str, int | None]:
        """The old row to copy for a new one, its formula, and how far down a filled one moves."""
        if not (run := self._filled):
            return was, self.formulas.get(was or 0, ""), None
        if self._starts_apart and [row] == self._new_first:
            first = self._first[0]
            return first, self.formulas.get(first, ""), row - first
        # On another sheet, the row that goes with a new member cannot be known.
        if was is None and any(_relative_rows(run.text, None)):
            return None, "", None
        model = was or run.top
        return model, run.text_at(model), row - model


def _relative_rows(formula: str, sheet: str | None) -> Iterator[int]:
    """The rows without a $ that it reads on Members, or with None, on any other sheet."""
    for token in tokens(formula):
        if token["area"] and ((sheet_of(token) or "members").lower() == "members") == bool(sheet):
            corners = CORNER.finditer(token["area"])
            yield from (int(corner[4]) for corner in corners if corner[4] and not corner[3])


def _copy(
    old: Sheet, was: Place, new: Sheet, cell: Place, formula: str, value: Value, styles: Styles
) -> Splice:
    before, after = (
        row_or_cell(sheet.prefix).match(sheet.xml, sheet.starts[column][row])
        for sheet, (row, column) in ((old, was), (new, cell))
    )
    assert before
    assert after
    style = styles.cell(int(attributes(before["cell"]).get("s", 0)))
    is_array = attributes(before["f"] or b"").get("t") == "array"
    return after.start(), after.end(), _cell_xml(address(*cell), style, formula, is_array, value)


def _cell_xml(place: str, style: int, formula: str, is_array: bool, value: Value) -> bytes:
    opening = f'<c r="{place}" s="{style}"'
    if isinstance(value, str) and not formula:
        text = f'<is><t xml:space="preserve">{encode_text(value)}</t></is>'
        return f'{opening} t="inlineStr">{text}</c>'.encode()
    kind, content = stored(value)
    opening += f' t="{kind}">' if kind else ">"
    array = f' t="array" ref="{place}"' * is_array
    opening += f"<f{array}>{escape(formula)}</f>" if formula else ""
    return opening.encode() + (b"" if content is None else b"<v>%s</v>" % content) + b"</c>"
