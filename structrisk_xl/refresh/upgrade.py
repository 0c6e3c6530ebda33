"""Comparing a workbook's functions and constants with this release's, and replacing them."""

import re
from functools import partial

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.embedded import attributes_of, definitions
from structrisk_xl.cells.values import number_in
from structrisk_xl.engine.ours import is_current, is_lambda
from structrisk_xl.errors import InputError
from structrisk_xl.members.risk_fit import FROM_VARIABLES
from structrisk_xl.models.constants import CONSTANTS, Constant
from structrisk_xl.refresh.agreement import is_same
from structrisk_xl.refresh.outcome import Edit
from structrisk_xl.refresh.schedule.cells import named_value
from structrisk_xl.refresh.schedule.status import CRITERIA
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.version import __version__
from structrisk_xl.xlsx.addresses import quoted
from structrisk_xl.xlsx.book import Book, named_area
from structrisk_xl.xlsx.formula_parts import with_formulas
from structrisk_xl.xlsx.markup import attributes, element, escape, with_attribute
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.sheet import Sheet
from structrisk_xl.xlsx.values import Value

_NAME, _NAMES, _PROPERTY = element("definedName"), element("definedNames"), element("property")
_READ_CONSTANTS = (Functions.ADDIN, Functions.PLAIN)
_Cells = dict[Sheet, dict[tuple[int, int], Value]]


def holds_functions(book: Book) -> bool:
    return any(is_lambda(book.name(f"sr_{name}")) for name in FUNCTIONS)


def follows_variables(book: Book, constant: str, *, as_issued: bool = False) -> bool:
    """Whether a constant's value comes from the Variables sheet, and has not been typed over."""
    if constant not in FROM_VARIABLES or not book.name("member_variables"):
        return False
    return as_issued or named_value(book, constant) == named_value(book, constant, across=1)


def differences(book: Book) -> list[Edit]:
    """What an upgrade would do. A workbook that is not ours has nothing to upgrade."""
    embedded = book.written_embedded or holds_functions(book)
    # Without formulas, new constants would stand beside results worked out with the old.
    if not embedded and book.properties.get("structrisk functions") not in _READ_CONSTANTS:
        return []
    edits = []
    for constant in CONSTANTS.values():
        if follows_variables(book, constant.name):
            continue
        if book.name(constant.name):
            if not is_same(old := _value(book, constant), constant.built_in):
                edits.append(Edit("constant replaced", constant.name, old, constant.built_in))
        elif embedded:
            edits.append(Edit("constant added", constant.name, None, constant.built_in))
    for name in definitions() if embedded else ():
        if not is_current(book, name):
            edits.append(Edit(f"function {'replaced' if book.name(name) else 'added'}", name))
    return edits


def upgrade(book: Book) -> list[Edit]:
    """Edits the book's package, which then has to be read again."""
    edits = differences(book)
    if not edits:
        return []
    names = {e.subject: definitions()[e.subject] for e in edits if e.action.startswith("function")}
    cells: _Cells = {sheet: {} for sheet in book.sheets.values()}
    for edit in edits:
        if edit.action.startswith("constant"):
            names |= _set_constant(book, CONSTANTS[edit.subject], cells)
    parts = book.package.parts
    parts |= {sheet.part: patched(sheet, values, {}) for sheet, values in cells.items() if values}
    if (summary := book.sheets.get("summary")) and "structrisk format" in book.properties:
        parts[summary.part] = with_formulas(parts[summary.part], partial(CRITERIA.sub, '""'))
    parts[book.part] = _with_names(parts[book.part], names)
    for part in book.package.linked("", "custom-properties"):
        parts[part] = _PROPERTY.sub(_with_this_version, parts[part])
    return edits


def restore_inputs(book: Book, before: Book) -> _Cells:
    """Give `book` the values from before an upgrade, which the proof needs, and return the new."""
    changed: _Cells = {}
    for constant in CONSTANTS.values():
        if place := named_area(book, book.name(constant.name)):
            sheet, (row, column, _, _) = place
            old, new = (
                before.sheets[sheet.name.lower()].value(row, column),
                sheet.value(row, column),
            )
            if old is not None and old != new:
                changed.setdefault(sheet, {})[row, column], sheet.values[column][row] = new, old
    return changed


def _value(book: Book, constant: Constant) -> Value:
    name = book.name(constant.name)
    if place := named_area(book, name):
        return place[0].value(place[1].top, place[1].left)
    formula = name.formula if name else ""
    return number if (number := number_in(formula)) is not None else f"={formula}"


def _set_constant(book: Book, constant: Constant, cells: _Cells) -> dict[str, str]:
    """Gives the name to define, if the constant has no cell of its own yet."""
    value, ours = constant.built_in, book.sheets.get("constants")
    line: list[Value] = [
        constant.name,
        value,
        value,
        constant.unit,
        constant.meaning,
        constant.source,
    ]
    if place := named_area(book, book.name(constant.name)):
        sheet, (row, column, _, _) = place
        if any(run.area.holds(row, column) for run in sheet.runs):
            raise InputError(
                f"works out the constant {constant.name} by a formula, in {sheet.name}!{place[1]}. "
                "Type a number there, or leave out --upgrade"
            )
        cells[sheet][row, column] = value
        if sheet.value(row, column - 1) == constant.name and sheet is ours:
            cells[sheet] |= {(row, column + 1): value, (row, column + 4): constant.source}
        return {}
    if ours is None:
        return {constant.name: repr(value)}
    row = max([*ours.row_starts, *(row for row, _ in cells[ours])], default=0) + 1
    cells[ours] |= {
        (row, column): each or None if isinstance(each, str) else each
        for column, each in enumerate(line, 1)
    }
    return {constant.name: f"{quoted(ours.name)}!$B${row}"}


def _with_names(xml: bytes, formulas: dict[str, str]) -> bytes:
    whole = _NAMES.search(xml)
    if whole is None or not formulas:
        return xml
    tag, replaced = whole[1].removesuffix(b"s"), {name.lower() for name in formulas}

    def unless_replaced(found: re.Match[bytes]) -> bytes:
        about = attributes(found[2])
        return (
            b"" if about["name"].lower() in replaced and "localSheetId" not in about else found[0]
        )

    names = _NAME.sub(unless_replaced, whole[3])
    for name, formula in formulas.items():
        about = with_attribute(b"", "name", name)
        for key, value in attributes_of(name).items():
            about = with_attribute(about, key, value)
        names += b"<%s%s>%s</%s>" % (tag, about, escape(formula).encode(), tag)
    return xml[: whole.start(3)] + names + xml[whole.end(3) :]


def _with_this_version(found: re.Match[bytes]) -> bytes:
    if attributes(found[2]).get("name") != "structrisk version":
        return found[0]
    return re.sub(rb">[^<>\s]+<", b">%s<" % __version__.encode(), found[0])
