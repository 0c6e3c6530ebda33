"""Building the .xlam from the template in the installed xlwings, whose DLL it names by version."""

import re
import tempfile
import zipfile
from importlib import metadata, resources
from pathlib import Path

from pyopenvba import ExcelFile

from structrisk_udfs.excel import vba
from structrisk_udfs.stamp import Stamp
from structrisk_xl.errors import InputError
from structrisk_xl.files import replacing

FILE_NAME = "structrisk.xlam"
_CATALOGUE_MODULE = "StructriskCatalogue"
_TEMPLATE = "xlwings/quickstart_addin_ribbon.xlam"
_PICTURE_SETTING = re.compile(rb"<extLst><ext [^>]*><x14:workbookPr [^>]*/></ext></extLst>")
_RIBBON_PART = "customUI/customUI.xml"


def build(path: Path) -> None:
    """The add-in, pointed at this Python."""
    with replacing(path) as scratch, tempfile.TemporaryDirectory() as folder:
        with_code = Path(folder, FILE_NAME)
        _write_code(with_code, Stamp.here())
        with (
            zipfile.ZipFile(with_code) as source,
            zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as package,
        ):
            for name in source.namelist():
                package.writestr(name, _part(name, source.read(name)))


def _part(name: str, data: bytes) -> str | bytes:
    if name == _RIBBON_PART:
        return _source("ribbon.xml")
    # The template has a setting for pictures whose value the file format does not list.
    return _PICTURE_SETTING.sub(b"", data) if name == "xl/workbook.xml" else data


def stamp_of(path: Path) -> Stamp | None:
    try:
        with ExcelFile(path) as book:
            return vba.stamp_in(book.get_module(_CATALOGUE_MODULE))
    except Exception:
        # A damaged file can fail in the zip, in the compound file inside it, or in the project.
        return None


def _write_code(path: Path, stamp: Stamp) -> None:
    modules = {
        "StructriskFunctions": vba.functions_module(),
        _CATALOGUE_MODULE: vba.catalogue_module(stamp),
        "StructriskCalls": _source("Calls.bas"),
        "StructriskBinding": _source("Binding.bas"),
        "StructriskRibbon": _source("Ribbon.bas"),
    }
    with ExcelFile(Path(str(metadata.distribution("xlwings").locate_file(_TEMPLATE)))) as book:
        book.set_module("xlwings", _crlf(_pointed_at(stamp.python, book.get_module("xlwings"))))
        events = book.get_module("ThisWorkbook") + _source("ThisWorkbook.cls")
        book.set_module("ThisWorkbook", _crlf(events))
        project = book.vba_project()
        project.delete_module("RibbonMyAddin")
        for name, source in modules.items():
            project.add_module(name, _crlf(source))
        book.save(path)


def _pointed_at(python: str, source: str) -> str:
    """xlwings' module, tied to one interpreter and hidden from the function wizard."""
    for name, ours in vba.xlwings_procedures(python).items():
        pieces = re.split(rf"(?ms)^Function {name}\(.*?^End Function", source)
        if len(pieces) != 2:
            raise InputError(
                f"The add-in cannot be built from xlwings {metadata.version('xlwings')}. "
                "Install structrisk-xl again, which brings an xlwings that fits"
            )
        source = ours.join(pieces)
    attribute, _, code = source.partition("\n")
    return f"{attribute}\nOption Private Module\n{code}"


def _source(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="ascii")


def _crlf(source: str) -> str:
    return re.sub(r"\r?\n", "\r\n", source)
