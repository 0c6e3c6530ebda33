"""The keywords of a caller in Python: reading their values, and naming them in place of flags."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from structrisk_xl.errors import InputError

FileName: TypeAlias = str | PathLike[str]

_KEYWORDS = {"set": "settings", "column": "columns", "o": "output", "from": "schedule"}
_KEYWORDS |= {"member": "members"}
_SWITCHES = "occupied-roof|check|relink|upgrade|all|sources"
_CHOICES = {
    "units": "mm|cm|m|ft|in",
    "up": "-?[xyz]",
    "functions": "embedded|addin|plain|none",
    "method": "calibrated|notional",
}
_OTHERS = "set|column|sheet|levels|variables|criteria|sections|rooms|draw|from|jobs|report"
_OTHERS += "|member|logo|title"
_FLAG = re.compile(
    r'(?<![\w"-])(?:'
    r'--(?P<pairs>set|column) (?:"(?P<quoted>[^"=]+=[^"]*)"|(?P<bare>\w+=(?:[\w.]*\w)?))'
    rf"|--(?P<switch>{_SWITCHES})"
    rf"|--(?P<choice>{'|'.join(f'{flag}(?: (?:{words}))?' for flag, words in _CHOICES.items())})"
    r"|-o (?P<file>\S+\.\w+)"
    rf"|(?:--|-(?=o ))(?P<other>{_OTHERS}|o)"
    r")(?![\w-])"
)


def as_paths(names: FileName | Iterable[FileName] | None) -> tuple[Path, ...]:
    return tuple(map(Path, [names] if isinstance(names, str | PathLike) else names or ()))


def as_names(names: str | Iterable[str] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names or ())


def with_keywords(message: str) -> str:
    """The message with Python's keywords in place of flags.

    >>> with_keywords("Give --set Use=office, --units mm or --occupied-roof. Leave out --sheet")
    'Give settings={"Use": "office"}, units="mm" or occupied_roof=True. Leave out sheet='
    """
    return _FLAG.sub(_keyword, message)


@contextmanager
def naming_keywords() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(with_keywords(str(error)), error.code) from None


def _keyword(flag: re.Match[str]) -> str:
    if flag["pairs"]:
        name, _, value = (flag["quoted"] or flag["bare"]).partition("=")
        return f'{_KEYWORDS[flag["pairs"]]}={{"{name}": "{value}"}}'
    if flag["switch"]:
        return f"{flag['switch'].replace('-', '_')}=True"
    if flag["file"]:
        return f'output="{flag["file"]}"'
    name, _, value = (flag["choice"] or flag["other"]).partition(" ")
    return f"{_KEYWORDS.get(name, name)}=" + (value and f'"{value}"')
