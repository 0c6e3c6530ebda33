"""Naming all that the user had put on our sheets and that the new workbook does not have."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from structrisk_xl.refresh.agreement import Place
from structrisk_xl.refresh.outcome import LEFT_BEHIND, Edit
from structrisk_xl.refresh.revision.looks import Look, Looks
from structrisk_xl.refresh.revision.remap_references import Follower, MemberCells
from structrisk_xl.refresh.schedule import format_1
from structrisk_xl.refresh.schedule.cells import contents
from structrisk_xl.refresh.schedule.member_table import MemberTable
from structrisk_xl.xlsx.addresses import Area, address
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.markup import attributes, element
from structrisk_xl.xlsx.sheet import Sheet
from structrisk_xl.xlsx.values import Value

_RULES, _RULE = element("conditionalFormatting"), element("cfRule")
_VALIDATION, _LINK = element("dataValidation"), element("hyperlink")
_DRAWING_DATA = "drawing_data"


class Dropped:
    """`model` is the old workbook as it was issued, if this release can write that."""

    def __init__(self, old: Book, new: Book, model: Book | None, follower: Follower) -> None:
        self._old, self._new, self._model, self._follower = old, new, model, follower
        self._looks, self._model_looks = Looks(old), model and Looks(model)
        ours = Looks(new)
        self._rule_looks = {*ours.rules, *(self._model_looks.rules if self._model_looks else ())}
        self._colours = format_1.COLOURS.union(*(e.colours for e in (*ours.cells, *ours.rules)))
        self._charts = Counter(
            (sheet.name, title) for sheet in new.sheets.values() for title, _ in _charts(new, sheet)
        )
        if format_1.is_format_1(old):
            self._charts |= Counter(format_1.CHARTS)

    def edits(self, kept: list[str], carried: dict[str, set[Place]]) -> list[Edit]:
        """`kept` has the headers, and `carried` each other sheet's cells, that were taken over."""
        found: list[tuple[str, Value]] = []
        for name, sheet in self._old.sheets.items():
            if not self._follower.is_rewritten(name) or name in (
                _DRAWING_DATA,
                "saved",
                "gas saved",
            ):
                continue
            if name == "members" and (members := self._follower.members):
                found += _member_entries(members, kept, self._looks)
                formatted = self._member_formats(members.old)
            else:
                found += self._form_entries(sheet, carried.get(name, set()))
                formatted = self._form_formats(sheet) - carried.get(name, set())
            found += ((f"the format of {sheet.name}!{area}", None) for area in _areas(formatted))
            found += ((each, None) for each in (*self._rules(sheet), *self._own_charts(sheet)))
        return [Edit(LEFT_BEHIND, *each) for each in found]

    def _form_entries(self, sheet: Sheet, carried: set[Place]) -> Iterator[tuple[str, Value]]:
        name = sheet.name.lower()
        model = self._model and self._model.sheets.get(name)
        others = (each for each in (model, self._new.sheets.get(name)) if each)
        known = {_rounded(value) for each in others for value in contents(each).values()}
        formulas = contents(model) if model else {}
        # The findings of the explosion checks, and the fingerprint, are ours and change.
        fixed = (
            model
            and name not in ("gas", "job")
            and not (name == "summary" and "gas" in self._old.sheets)
        )
        for cell, content in contents(sheet).items():
            typed = not self._looks.at(sheet, cell).is_ours
            # Our own formulas are the business of `alterations`.
            is_formula = str(content).startswith("=") or str(formulas.get(cell)).startswith("=")
            changed = fixed and not is_formula and _rounded(content) not in known
            if cell not in carried and (typed or changed):
                yield f"{sheet.name}!{address(*cell)}", content

    def _is_foreign(self, look: Look) -> bool:
        return not look.colours <= self._colours or "strike" in look.marks

    def _is_our_rule(self, look: Look) -> bool:
        return look in self._rule_looks or (bool(look.colours) and not self._is_foreign(look))

    def _form_formats(self, sheet: Sheet) -> set[Place]:
        name, looks = sheet.name.lower(), self._looks.on(sheet)
        found = {
            cell
            for cell, look in looks.items()
            if self._is_foreign(look) or (not look.is_ours and look != Look())
        }
        model = self._model and self._model.sheets.get(name)
        if model and self._model_looks:
            issued = self._model_looks.on(model)
            same = contents(sheet).items() & contents(model).items()
            found |= {
                cell
                for cell, content in same
                if cell in looks
                and not looks[cell].is_as(
                    issued.get(cell, Look()), in_a_formula=str(content).startswith("=")
                )
            }
        return found

    def _member_formats(self, table: MemberTable) -> set[Place]:
        looks, own = self._looks.on(table.sheet), {table.columns[name] for name in table.own}
        rows = set(table.rows)
        usual: dict[int, Counter[Look]] = defaultdict(Counter)
        for (row, column), look in looks.items():
            if row in rows and column not in own:
                usual[column][look] += 1
        issued = {column: counts.most_common(1)[0][0] for column, counts in usual.items()}
        if self._model and self._model_looks:
            model = MemberTable(self._model)
            issued |= {
                table.columns[name]: self._model_looks.at(
                    model.sheet, (model.header_row + 1, column)
                )
                for name, column in model.columns.items()
                if table.columns.get(name) in issued
            }
        results = {table.columns[name] for name in table.results}
        changed = {
            (column, look)
            for column, counts in usual.items()
            for look in counts
            if not look.is_as(issued[column], in_a_formula=column in results)
        }
        return {
            (row, column)
            for (row, column), look in looks.items()
            if not (row in rows and column in own)
            and (self._is_foreign(look) or (row in rows and (column, look) in changed))
        }

    def _rules(self, sheet: Sheet) -> Iterator[str]:
        after = sheet.xml[sheet.data[1] :]
        for _, tag, rules in _RULES.findall(after):
            styles = (attributes(rule).get("dxfId") for _, rule, _ in _RULE.findall(rules))
            if not all(
                style and self._is_our_rule(self._looks.rules[int(style)]) for style in styles
            ):
                yield f"the conditional format of {sheet.name}!{attributes(tag).get('sqref', '')}"
        members = self._follower.members
        table = members.old if members and members.old.sheet is sheet else None
        own = {table.columns[name] for name in table.own} if table else set()
        for _, tag, _ in _VALIDATION.findall(after):
            if cells := attributes(tag).get("sqref"):
                first = Area.parse(cells.split()[0])
                if first.left in own or not self._looks.at(sheet, first[:2]).is_input:
                    yield f"the data validation of {sheet.name}!{cells}"
        for _, tag, _ in _LINK.findall(after):
            yield f"the hyperlink in {sheet.name}!{attributes(tag).get('ref')}"

    def _own_charts(self, sheet: Sheet) -> Iterator[str]:
        for title, is_drawing in _charts(self._old, sheet):
            if self._charts[sheet.name, title] > 0:
                self._charts[sheet.name, title] -= 1
            elif not is_drawing:
                yield (
                    f'the chart "{title}" on {sheet.name}' if title else f"a chart on {sheet.name}"
                )


def _member_entries(
    members: MemberCells, kept: list[str], looks: Looks
) -> Iterator[tuple[str, Value]]:
    old, sheet = members.old, members.old.sheet
    names, rows = old.names(), set(old.rows)
    theirs = [name for name in dict.fromkeys([*kept, *old.own]) if name in old.columns]
    for at, row in enumerate(old.rows):
        for header in () if row in members.rows else theirs:
            value = sheet.value(row, old.columns[header])
            if value not in (None, "") and not _is_worked_out(sheet, row, old.columns[header]):
                yield f"{header} of {names[at]}", value
    own = {old.columns[name] for name in old.own}
    replaced = {old.columns[name] for name in old.inputs if name not in kept}
    replaced |= {column for column in own if column not in members.columns}
    for run in sheet.runs:
        spills = run.column in own and run.extent and run.extent.size > 1
        if run.top in rows and (run.column in replaced or spills):
            yield f"the formula in Members!{run.area}", f"={run.text}"
    outside = {
        (row, column): value
        for column, cells in sheet.values.items()
        for row, value in cells.items()
        if row not in rows and value != ""
    }
    for run in sheet.runs:
        outside |= {(r, run.column): f"={run.text_at(r)}" for r in set(run.area.rows) - rows}
    for (row, column), content in sorted(outside.items()):
        beneath = row > old.header_row and column in own
        if beneath or (row != old.header_row and not looks.at(sheet, (row, column)).is_ours):
            yield f"Members!{address(row, column)}", content


def _is_worked_out(sheet: Sheet, row: int, column: int) -> bool:
    return any(run.area.holds(row, column) for run in sheet.runs)


def _rounded(value: Value) -> Value:
    """Spreadsheet programs save 15 digits."""
    return float(f"{value:.12g}") if type(value) is float else value


def _areas(cells: Iterable[Place]) -> list[Area]:
    """Cells as rectangles: runs down each column, joined to equal runs beside them."""
    found: dict[tuple[int, int, int], Area] = {}
    ordered = enumerate(sorted(cells, key=lambda cell: cell[::-1]))
    for (column, _), run in groupby(ordered, lambda each: (each[1][1], each[1][0] - each[0])):
        rows = [row for _, (row, _) in run]
        beside = found.pop((rows[0], rows[-1], column - 1), None)
        left = beside.left if beside else column
        found[rows[0], rows[-1], column] = Area(rows[0], left, rows[-1], column)
    return sorted(found.values())


def _charts(book: Book, sheet: Sheet) -> Iterator[tuple[str, bool]]:
    """Each chart's title, and whether it is one of our drawings of a frame."""
    package = book.package
    for drawing in package.linked(sheet.part, "drawing"):
        for part in (*package.linked(drawing, "chart"), *package.linked(drawing, "chartEx")):
            root = package.tree(part)
            title = "".join(each.text or "" for each in root.iterfind("{*}chart/{*}title//{*}t"))
            sources = [each.text or "" for each in root.iterfind(".//{*}f")]
            yield title, any(re.match(f"'?{_DRAWING_DATA}", each, re.I) for each in sources)
