"""Model files. Each format is one module that fills the same `Model`, and one entry here."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from os import PathLike
from pathlib import Path
from types import ModuleType

from structrisk_xl.errors import InputError
from structrisk_xl.reading.decoding import decode
from structrisk_xl.reading.formats.model import Model, Unreadable, too_large
from structrisk_xl.reading.formats.records import table_key, tables_in
from structrisk_xl.reading.formats.refused import REFUSALS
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
    """The start of a line that marks such a file, whatever it is called: a regular expression."""
    module: str
    """It has `read(text, model)`, and is imported only for such a file."""
    holds_results: bool = False
    """Whether the module also has `design_sheets(text)`."""


FORMATS = (
    Format("an ETABS model", (".e2k", ".$et"), r'PROGRAM[ \t]+"ETABS', "e2k"),
    Format("a SAP2000 model", (".s2k", ".$2k"), "ProgramName=SAP2000", "s2k", holds_results=True),
    Format("a STAAD model", (".std",), r"STAAD (SPACE|PLANE|FLOOR|TRUSS)(?![^\n]*[,\t])", "std"),
    Format("a midas model", (".mgt", ".mct"), r"\*UNIT[ \t]*(;|$)", "mgt"),
    Format("an IFC analysis model", (".ifc",), r"FILE_SCHEMA[ (']*IFC", "ifc"),
)
WORKBOOK_FORMATS = {
    "csi_tables": "connectivityarea|.*(floor|wall|area)objectconnectivity"
    "|(joint|jt).*(restraint|spring).*",
    "saf": "structuralpointconnection",
}
"""The module, with `read(tables, model)`, for a workbook that has such a sheet. The line members
are read as any other table is."""


def read_model(
    path: str | PathLike[str], *, unit: Unit | None = None, up: str | None = None
) -> Table | None:
    """A model file's line members, with its structure, or None if it is no model file.

    `unit` is that of lengths in a file that states none. `up`, such as "Y" or "-Z", is the
    vertical axis, where it is not the one that the file or its format gives.
    """
    path, model = Path(path), Model(unit, up or "")
    with _naming(path.name):
        if not (form := _format_of(path)):
            return None
        _module(form.module).read(_text_of(path, form), model)
    from structrisk_xl.reading.formats.result import table_from

    table = table_from(model, path.name, form.name)
    if not model.members and not model.surfaces:
        faults = table.structure.unread[:3] if table.structure else []
        raise InputError(
            " ".join([f"{path.name} was read as {form.name}, and has no members.", *faults])
            + " Export the whole model again"
        )
    return table


def design_sheets(path: str | PathLike[str]) -> list[Sheet]:
    """The tables of design results inside a model file, if its format can hold any."""
    path = Path(path)
    with _naming(path.name):
        if (form := _format_of(path)) and form.holds_results:
            return list(_module(form.module).design_sheets(_text_of(path, form)))
    return []


def structure_of(
    sheets: list[Sheet], *, unit: Unit | None = None, up: str | None = None
) -> Structure | None:
    """The surfaces and supports in an ETABS, SAP2000 or SAF workbook, turned so that Z is up.

    `unit` is that of lengths in a sheet that states none, and `up` is the vertical axis.
    """
    for module, marks in WORKBOOK_FORMATS.items():
        if any(re.fullmatch(marks, table_key(sheet.name)) for sheet in sheets):
            from structrisk_xl.reading.formats.result import structure_from

            model = Model(unit, up or "")
            with _naming("The model"):
                _module(module).read(tables_in(sheets), model)
            return structure_from(model)
    return None


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise InputError(f"{name} {error}") from None


def _module(name: str) -> ModuleType:
    return import_module(f"{__name__}.{name}")


def _format_of(path: Path) -> Format | None:
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:
        return None  # The reader of tables says why a file cannot be opened, or that it is empty.
    if refusal := REFUSALS.get(path.suffix.lower()):
        raise Unreadable(refusal)
    if not head.strip():
        return None
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    text = text.replace("\r", "\n")
    by_content = (f for f in FORMATS if re.search(rf"(?im)^[ \t]*(?:{f.signature})", text))
    by_ending = (f for f in FORMATS if path.suffix.lower() in f.endings)
    return next(by_content, None) or next(by_ending, None)


def _text_of(path: Path, form: Format) -> str:
    if path.stat().st_size > MAX_MODEL_BYTES:
        raise too_large(f"{MAX_MODEL_BYTES / 1e6:,.0f} MB")
    try:
        return decode(path.read_bytes(), path.name)[0]
    except InputError:
        raise Unreadable(f"is damaged, or is not {form.name} as text. Export it again") from None
