"""Writing one of our calculation sheets again, in another form or format."""

import io
from collections.abc import Callable
from typing import Any

from structrisk_xl.errors import InputError
from structrisk_xl.models.constants import overridden
from structrisk_xl.refresh.agreement import Place
from structrisk_xl.refresh.outcome import Edit, Outcome
from structrisk_xl.refresh.revision.form_cells import FormCells
from structrisk_xl.refresh.revision.revise import Revision, conversions
from structrisk_xl.refresh.revision.rewrite import Rewrite, constants_to_keep
from structrisk_xl.refresh.schedule import format_1
from structrisk_xl.refresh.schedule.as_saved import functions_of
from structrisk_xl.sheets import book as writer
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.new import fill_template
from structrisk_xl.xlsx.addresses import address
from structrisk_xl.xlsx.book import Book, read_book
from structrisk_xl.xlsx.package import read_package


def convert(old: Book, functions: Functions, outcome: Outcome, *, upgrade: bool) -> Revision:
    kind = old.properties["structrisk template"]
    constants, edited = constants_to_keep(old, functions, upgrade=upgrade)

    def write(decorate: Callable[[Any], None], form: Functions = functions) -> Book:
        file = io.BytesIO()
        book = writer.Book(file, kind, form)
        fill_template(book, kind)
        decorate(book.workbook)
        book.finish(constants=True)
        return read_book(read_package(file.getvalue()))

    def inputs(form: FormCells) -> dict[Place, Place | None]:
        found: dict[Place, Place | None] = {}
        for was in sorted(form.old.inputs):
            cell = form.place(was)
            if cell in form.new.inputs and cell:
                found[cell] = was
            elif form.old.sheet.value(*was) is not None:
                raise InputError(
                    f"has an input in {form.old.sheet.name}!{address(*was)} for which the new "
                    "workbook has no place, as happens when rows are inserted. Start again with "
                    f"structrisk new {kind} --functions {functions}, and copy your inputs into it"
                )
        # An invented example must never stand among the user's inputs.
        for cell in sorted(form.new.inputs - set(found)):
            found[cell] = None
            if form.new.sheet.value(*cell) is not None:
                place = f"{form.new.sheet.name}!{address(*cell)}"
                outcome.edits.append(Edit("input added, and left blank", place))
        return found

    model = None if format_1.is_format_1(old) else write(lambda _: None, functions_of(old))
    rewrite = Rewrite(old, model, edited, inputs=inputs)
    with overridden(constants):
        new = rewrite.run(write, outcome)
    outcome.edits[:0] = conversions(old, new)
    return Revision(new, old, rewrite.ours)
