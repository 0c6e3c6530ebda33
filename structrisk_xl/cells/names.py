"""Matching the names that users type in a table of named rows."""

import difflib
from collections.abc import Iterable


def plain(cell: object) -> str:
    """A name without its case, spaces and underscores."""
    return "".join(str(cell).lower().replace("_", " ").split())


def nearest(cell: object, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The name that `cell` may be a slip for. A higher `cutoff`, up to 1, asks for a closer one.

    >>> nearest("Vent aera", ["volume", "vent_area"]), nearest("colour", ["span"])
    ('vent_area', None)
    """
    known = {plain(name): name for name in names}
    close = difflib.get_close_matches(plain(cell)[:40], known, n=1, cutoff=cutoff)
    return known[close[0]] if close else None
