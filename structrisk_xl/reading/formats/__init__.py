"""Model files. Each format is one module that fills the same `Model`, and one entry here."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from structrisk_xl.errors import InputError
from structrisk_xl.reading.decoding import decode
from structrisk_xl.reading.formats import e2k
from structrisk_xl.reading.formats.model import Model, TooLarge
from structrisk_xl.reading.formats.result import table_from
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.structure import Structure
from structrisk_xl.reading.table import Table
from structrisk_xl.reading.units import Unit

MAX_MODEL_BYTES = 200_000_000
_HEAD_BYTES = 65_536


@dataclass(frozen=True)
class Format:
    name: str
    endings: tuple[str, ...]
    signature: str
    """A line that marks such a file, whatever it is called, as a regular expression."""
    read: Callable[[str, Unit | None], Model]


FORMATS = (Format("an ETABS model", (".e2k", ".$et"), r'PROGRAM[ \t]+"ETABS', e2k.read),)


def read_model(
    path: str | PathLike[str], *, unit: Unit | None = None, up: str | None = None
) -> Table | None:
    """A model file's line members, with its structure, or None if it is no model file.

    `unit` is that of lengths in a file that states none. `up`, such as "Y" or "-Z", is the
    vertical axis, where it is not the one that the file or its format gives.
    """
    path = Path(path)
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
            if not (form := _format_of(path, head)):
                return None
            if path.stat().st_size > MAX_MODEL_BYTES:
                raise TooLarge(f"holds more than {MAX_MODEL_BYTES / 1e6:,.0f} MB")
            text, _ = decode(head + file.read(), path.name)
        model = form.read(text, unit)
    except OSError:
        return None  # The reader of tables says why a file cannot be opened.
    except TooLarge as error:
        raise InputError(
            f"{path.name} {error}, which is more than can be read. Export it without results "
            "and with a coarser mesh, or one building at a time"
        ) from None
    model.up = up or model.up
    table = table_from(model, path.name, form.name)
    if not model.members and not model.surfaces:
        faults = table.structure.unread[:3] if table.structure else []
        raise InputError(
            " ".join([f"{path.name} is {form.name} with no members.", *faults])
            + " Export the whole model again"
        )
    return table


def structure_of(
    sheets: list[Sheet], *, unit: Unit | None = None, up: str | None = None
) -> Structure | None:
    return None


def _format_of(path: Path, head: bytes) -> Format | None:
    if not head.strip():
        return None
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    text = text.replace("\r", "\n")
    by_content = (f for f in FORMATS if re.search(rf"(?im)^[ \t]*(?:{f.signature})", text))
    by_ending = (f for f in FORMATS if path.suffix.lower() in f.endings)
    return next(by_content, None) or next(by_ending, None)
