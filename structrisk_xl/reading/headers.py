"""What a header's text may stand for, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from structrisk_xl.reading.languages import english_key, key_of
from structrisk_xl.reading.ratio_words import ratio_name
from structrisk_xl.reading.units import is_unit
from structrisk_xl.reading.vocabulary import RATIOS, Vocabulary

_LONGEST = 120
_BRACKETS = re.compile(r"(.*?\w.*?)\s*[(\[{]([^()\[\]{}]*)[)\]}][\s*:]*", re.S)
# Group headings under which B and L are the sides of a section, not of a bay.
_SECTION = re.compile(r"section|profile|reinf|rebar|stirrup|links|plate|(beam|column) size|^size")
# Those under which a ratio is not one of strength.
_NO_STRENGTH = re.compile(r"deflect|servicea|\bsls\b|reinf|rebar|slender|drift")


@dataclass(frozen=True)
class Header:
    """The heading of one column."""

    text: str
    group: str = ""
    """The heading above it, where the header has two rows."""
    unit: str = ""
    """Its cell in a row of units."""

    @property
    def full_text(self) -> str:
        return f"{self.group} {self.text}".strip()


@dataclass(frozen=True)
class Meaning:
    name: str
    rank: int
    key: str
    suffix: str
    """The header's unit, or whatever else is in its brackets."""


def meanings(header: Header, vocabulary: Vocabulary) -> tuple[Meaning, ...]:
    if not header.group:
        return _meanings(header.text, vocabulary)
    group, group_unit = split_unit(header.group)
    text, unit = split_unit(header.text)
    suffix = f" ({unit or group_unit})" if unit or group_unit else ""
    if together := _meanings(f"{group} {text}{suffix}", vocabulary):
        return together
    alone = _meanings(text + suffix if is_unit(group_unit) else header.text, vocabulary)
    if _NO_STRENGTH.search(group.casefold()):
        alone = tuple(meaning for meaning in alone if meaning.name not in RATIOS)
    if _SECTION.search(group.casefold()):
        return tuple(meaning for meaning in alone if meaning.key not in ("b", "l", "area", "type"))
    return alone


def split_unit(text: str) -> tuple[str, str]:
    """A header without its unit, and the unit.

    >>> split_unit("Span_m"), split_unit("Area in sq ft"), split_unit("Use (main)")
    (('Span', 'm'), ('Area', 'in sq ft'), ('Use', 'main'))
    """
    text = unicodedata.normalize("NFKC", text[:_LONGEST]).strip()
    if bracketed := _BRACKETS.fullmatch(text):
        return bracketed[1], bracketed[2].strip()
    for gap in re.finditer(r"(?<=[^\s_,/:-])(?:[\s_,:-]+|(?=[/%]))", text):
        rest = text[gap.end() :]
        if is_unit(rest) or is_unit(rest := rest.removeprefix("/").strip()):
            return text[: gap.start()], rest
    return text, ""


@lru_cache(maxsize=8192)
def _meanings(text: str, vocabulary: Vocabulary) -> tuple[Meaning, ...]:
    if len(text) > _LONGEST or not any(map(str.isalpha, text)):
        return ()
    stem, suffix = split_unit(text)
    readings = [(english_key(text), ""), (english_key(stem), suffix)]
    # "%" leaves no trace in a key, so there the reading with a unit must come first.
    for key, unit in readings[::-1] if not key_of(suffix) else readings:
        if ranks := vocabulary.headers.get(key):
            return tuple(Meaning(name, rank, key, unit) for name, rank in ranks.items())
        if (ratio := ratio_name(key)) and ratio[0] in vocabulary.terms:
            return (Meaning(ratio[0], 1, key, unit),)
    return ()
