"""Where each cell of one of our sheets, other than Members, is once it has been written again."""

from bisect import bisect_left
from collections import Counter
from functools import cached_property

from structrisk_xl.refresh.agreement import Place
from structrisk_xl.refresh.revision.looks import Looks
from structrisk_xl.refresh.schedule.cells import contents, formulas
from structrisk_xl.xlsx.sheet import Sheet


class Form:
    """A sheet, with its cells known by the labels to their left."""

    def __init__(self, sheet: Sheet, looks: Looks) -> None:
        self.sheet, self.looks = sheet, looks

    @cached_property
    def inputs(self) -> set[Place]:
        """Of a merged box, only its first cell."""
        hidden = {cell for area in self.sheet.merged for cell in list(area.cells())[1:]}
        return {cell for cell, look in self.looks.on(self.sheet).items() if look.is_input} - hidden

    @cached_property
    def typed(self) -> list[Place]:
        """The cells that the user has filled where we had written nothing."""
        cells = contents(self.sheet)
        return sorted(cell for cell in cells if not self.looks.at(self.sheet, cell).is_ours)

    @cached_property
    def worked_out(self) -> set[Place]:
        return set(formulas(self.sheet))

    @cached_property
    def labelled(self) -> dict[Place, tuple[object, ...]]:
        """What tells a cell from all the others: its label, its kind, and which of these it is."""
        found: dict[Place, tuple[object, ...]] = {}
        label, above, last_row = "", "", 0
        counts: Counter[str] = Counter()
        for cell in sorted({*contents(self.sheet), *self.inputs} - set(self.typed)):
            if cell[0] != last_row:
                # An answer across the page stands directly beneath its heading.
                label = f"beneath {above}" if above and cell[0] == last_row + 1 else ""
                above, last_row, counts = "", cell[0], Counter()
            kind = "input" if cell in self.inputs else "formula" if cell in self.worked_out else ""
            if not kind and isinstance(text := self.sheet.value(*cell), str):
                label, counts = text, Counter()
                above = text if cell[1] == 1 else ""
                found[cell] = (label,)
            elif label:
                counts[kind] += 1
                found[cell], above = (label, kind, counts[kind]), ""
        times = Counter(found.values())
        return {cell: key for cell, key in found.items() if times[key] == 1}

    def caption(self, row: int) -> object:
        """What tells that a row is still the same row, where the layout has not changed."""
        cell = (row, 1)
        return cell in self.worked_out or cell in self.inputs or self.sheet.value(*cell) or None

    def heading(self, cell: Place) -> tuple[int, object] | None:
        """The nearest text of ours above an input, with its row."""
        row, column = cell
        texts = self._texts.get(column, [])
        above = bisect_left(texts, row)
        return (texts[above - 1], self.sheet.value(texts[above - 1], column)) if above else None

    @cached_property
    def _texts(self) -> dict[int, list[int]]:
        others = self.inputs | self.worked_out | set(self.typed)
        return {
            column: sorted(row for row in cells if (row, column) not in others)
            for column, cells in self.sheet.values.items()
        }


class FormCells:
    def __init__(self, old: Form, new: Form, *, same_layout: bool) -> None:
        self.old, self.new, self.same_layout = old, new, same_layout
        self.typed: dict[Place, Place] = {}
        """The new place of each of the user's own cells."""

    def carry_typed(self) -> None:
        """Each stays where it is, unless we now need that cell. Then it goes to the right of us."""
        sheet = self.new.sheet
        edge = max([*sheet.starts, *(column for _, column in self.old.typed)], default=0)
        for row, column in self.old.typed:
            taken = row in sheet.starts.get(column, ())
            self.typed[row, column] = row, column + edge * taken

    def place(self, cell: Place) -> Place | None:
        if cell in self.typed:
            return self.typed[cell]
        old, new = self.old, self.new
        same_row = old.caption(cell[0]) == new.caption(cell[0])
        if self.same_layout and same_row:
            return cell
        if found := self._by_label.get(old.labelled.get(cell, ())):
            return found
        # The inputs of a table have no labels, but it may not have moved between formats.
        is_input = cell in old.inputs and cell in new.inputs
        return cell if is_input and same_row and old.heading(cell) == new.heading(cell) else None

    @cached_property
    def _by_label(self) -> dict[tuple[object, ...], Place]:
        return {key: cell for cell, key in self.new.labelled.items()}
