"""What the user asked for beside the file, checked before the file is read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.cell_values import read_word
from structrisk_xl.reading.grid import as_cell, as_text
from structrisk_xl.reading.headers import Header, meanings, split_unit
from structrisk_xl.reading.languages import english_key, key_of
from structrisk_xl.reading.programs import LABEL, LABEL_HEADERS
from structrisk_xl.reading.quantities import parse_quantity
from structrisk_xl.reading.ratio_words import ratio_name
from structrisk_xl.reading.table import Value
from structrisk_xl.reading.units import METRE, ONE, Kind, Unit, unit_of
from structrisk_xl.reading.vocabulary import NODES, Vocabulary


@dataclass(frozen=True)
class Request:
    vocabulary: Vocabulary
    unit: Unit | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The header for some of our names. An empty one means that no column is to be used."""
    settings: Mapping[str, Value] = field(default_factory=dict)
    up: str = ""
    """The axis that points up, such as "Y" or "-Z", if the user named one."""
    found: set[str] = field(default_factory=set)
    """The names in `columns` whose header has been met so far, in any table."""

    def of(self, vocabulary: Vocabulary) -> "Request":
        """The same request, of another sort of table."""
        columns = {name: text for name, text in self.columns.items() if name in vocabulary.terms}
        return replace(self, vocabulary=vocabulary, columns=columns, settings={})

    def suffices(self, names: Collection[str]) -> bool:
        return bool(names) and self.vocabulary.suffices({*names, *self.settings})

    def names_in(self, headers: list[Header]) -> set[str]:
        """The columns that a row would give, if it were the header."""
        names = {found.name for header in headers for found in meanings(header, self.vocabulary)}
        named = self.columns.keys() & self.vocabulary.terms.keys()
        return names | {name for name in named if self.chosen(name, headers)}

    def is_header(self, text: str) -> bool:
        header = Header(text.strip())
        named = (self.chosen(name, [header]) for name in self.columns)
        return bool(meanings(header, self.vocabulary)) or any(named)

    def chosen(self, name: str, headers: list[Header]) -> list[int]:
        """The columns that best fit the header which the user gave for one of our names."""
        given = self.columns[name]
        forms = (str.strip, key_of, lambda text: key_of(split_unit(text)[0]))
        # "Mark|Bar" gives the headers that one column has in different tables.
        others = LABEL_HEADERS if key_of(given) == LABEL else given.split("|")
        for wanted, form in product(dict.fromkeys([given, *others]), forms):
            found = [
                index
                for index, header in enumerate(headers)
                if form(wanted) and form(wanted) in (form(header.text), form(header.full_text))
            ]
            if found:
                return found
        return []


def make_request(
    vocabulary: Vocabulary,
    units: str | None,
    columns: Mapping[str, str] | None = None,
    settings: Mapping[str, object] | None = None,
    up: str | None = None,
) -> Request:
    axis = (up or "").strip().upper().replace("−", "-").removeprefix("+")
    if axis and axis.removeprefix("-") not in ("X", "Y", "Z"):
        raise InputError(f"--up must be x, y, z or -z, not {shown(up)}")
    unit = unit_of(units, Kind.LENGTH) if units else None
    if units and unit is None:
        raise InputError(f"--units must be m, cm, mm, ft or in, not {shown(units)}")
    named = _named(columns, [vocabulary, NODES], "--column")
    headers = {name: str(text) for name, text in named.items()}
    values = {
        name: _setting(name, as_text(as_cell(text)), vocabulary.kind(name), unit)
        for name, text in _named(settings, [vocabulary], "--set").items()
    }
    return Request(vocabulary, unit, headers, values, axis)


def _named(
    given: Mapping[str, object] | None, vocabularies: list[Vocabulary], option: str
) -> dict[str, object]:
    named: dict[str, object] = {}
    for typed, value in (given or {}).items():
        name = _name_for(typed, vocabularies, option)
        if named.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} twice. Keep one")
    return named


def _name_for(typed: str, vocabularies: list[Vocabulary], option: str) -> str:
    """Our name for a column, from the way a user typed it in an option."""
    key = english_key(typed)
    for vocabulary in vocabularies:
        if len(ranks := vocabulary.headers.get(key, {})) == 1:
            return next(iter(ranks))
    if ratio := ratio_name(key):
        return ratio[0]
    names = ", ".join(name for vocabulary in vocabularies for name in vocabulary.terms)
    raise InputError(f"{option} names no column called {shown(typed)}. Use one of: {names}")


def _setting(name: str, text: str, kind: Kind, file_unit: Unit | None) -> Value:
    mark = "" if "," in text else "."
    try:
        if not kind.is_quantity:
            value = (text or None) if kind is Kind.NAME else read_word(text, kind, mark)
            if value is None or isinstance(value, InputError):
                raise value or InputError("a value is needed after the = sign")
            return value
        number, unit = parse_quantity(text, kind, mark)
        if unit is None and file_unit is not None:
            _refuse_unclear_unit(text, kind, file_unit)
    except InputError as error:
        raise InputError(f"--set {name}: {error}") from None
    return (unit or ONE).convert(number)


def _refuse_unclear_unit(text: str, kind: Kind, file_unit: Unit) -> None:
    if kind is Kind.LENGTH and file_unit != METRE:
        raise InputError(f"give its unit, as in {text}m or {text}{file_unit.symbol}")
    if kind is Kind.AREA and file_unit.imperial:
        raise InputError(f"give its unit, as in {text}m2 or {text}ft2")
