"""Taking another person's add-in path out of formulas, so that they call the add-in at hand."""

import re
from collections import Counter
from collections.abc import Callable

from structrisk_xl.engine.ours import addin_function
from structrisk_xl.errors import InputError
from structrisk_xl.refresh.outcome import Edit
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.formula_parts import (
    formula_parts,
    with_formulas,
)
from structrisk_xl.xlsx.markup import without
from structrisk_xl.xlsx.package import link_id
from structrisk_xl.xlsx.tokens import rewrite, sheet_of, tokens

_PREFIXED_CALL = re.compile(r"![\w.]+\(")
_LINK_NUMBER = re.compile(r"\[(\d+)\]")
_LINK_IN_ATTRIBUTE = re.compile(
    rb"""(?:macro|link|textlink|fmla\w+)=["']'?\[[1-9]""", re.IGNORECASE
)
_OTHER_USE = re.compile(rb"Fmla\w+>'?\[[1-9]")


def has_foreign_calls(book: Book) -> bool:
    texts = (run.text for sheet in book.sheets.values() for run in sheet.runs)
    return any(
        token["prefix"] and _repaired(book, token)
        for text in texts
        if _PREFIXED_CALL.search(text)
        for token in tokens(text)
    )


def relink(book: Book) -> list[Edit]:
    """Edits the book's package, which then has to be read again."""
    counts: Counter[tuple[str, str]] = Counter()
    used: set[int] = set()

    def token(found: re.Match[str]) -> str:
        if name := _repaired(book, found):
            if book.name(name):
                raise InputError(
                    f"calls {name} in an add-in, and also has a {name} of its own, which would "
                    "take over. Remove that name in the Name Manager, or leave out --relink"
                )
            counts[found[0].removesuffix("("), name] += 1
            return f"{name}("
        used.update(map(int, _LINK_NUMBER.findall(found["prefix"] or "")))
        return found[0]

    parts = book.package.parts
    for part in formula_parts(book.package):
        parts[part] = with_formulas(parts[part], lambda text: _if_marked(text, token))
    edits = [
        Edit("relinked", f"{count:,} × {new}", old, new) for (old, new), count in counts.items()
    ]
    freed = {int(number) for old, _ in counts for number in _LINK_NUMBER.findall(old)}
    return edits + _remove_links(book, (freed - used) & set(range(1, len(book.links) + 1)))


def _if_marked(formula: str, change: Callable[[re.Match[str]], str]) -> str:
    return rewrite(formula, change) if "!" in formula or "_" in formula else formula


def _repaired(book: Book, token: re.Match[str]) -> str | None:
    if not token["function"] or token["prefix"] == "[0]":
        return None
    function = addin_function(book, sheet_of(token), token["function"])
    return function.name if function and token[0].upper() != f"{function.name}(" else None


def _remove_links(book: Book, numbers: set[int]) -> list[Edit]:
    """Excel asks to update a link on every opening, even one that nothing uses."""
    package, parts = book.package, book.package.parts
    # Buttons and embedded objects name links by number too, in ways that we do not renumber.
    drawn = (data for name, data in parts.items() if name.endswith((".xml", ".vml")))
    if not numbers or any(
        _LINK_IN_ATTRIBUTE.search(data) or _OTHER_USE.search(data) for data in drawn
    ):
        return []
    entries = package.tree(book.part).findall("{*}externalReferences/{*}externalReference")
    for number in numbers:
        entry = link_id(entries[number - 1])
        package.remove(book.part, entry)
        parts[book.part] = without(parts[book.part], "externalReference", ":id", entry)
    parts[book.part] = re.sub(
        rb"<((?:[\w.-]+:)?externalReferences)>\s*</\1>", b"", parts[book.part]
    )

    def renumbered(token: re.Match[str]) -> str:
        def lower(found: re.Match[str]) -> str:
            return f"[{int(found[1]) - sum(number < int(found[1]) for number in numbers)}]"

        return (
            _LINK_NUMBER.sub(lower, token[0], count=1)
            if "[" in (token["prefix"] or "")
            else token[0]
        )

    for part in formula_parts(package):
        parts[part] = with_formulas(parts[part], lambda text: _if_marked(text, renumbered))
    return [Edit("link removed", book.links[number - 1]) for number in sorted(numbers)]
