"""A workbook as a zip of parts: read within limits, and written back with only some replaced."""

import io
import posixpath
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.parsers import expat

from structrisk_xl.errors import InputError
from structrisk_xl.xlsx.markup import without

MAX_UNPACKED_BYTES = 600_000_000
MAX_PARTS = 10_000

_TYPES = "[Content_Types].xml"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([^"']*)""")


def damaged(cause: object) -> InputError:
    return InputError(
        f"is damaged, or is not an Excel workbook ({cause}). "
        "If a spreadsheet program can open it, save it again from there"
    )


class Link(NamedTuple):
    """A relationship from one part to another, or to something outside the file."""

    kind: str
    target: str


@dataclass
class Package:
    parts: dict[str, bytes]
    entries: dict[str, zipfile.ZipInfo] = field(default_factory=dict)
    comment: bytes = b""

    def xml(self, name: str) -> bytes:
        """A part, once it is known to be well-formed UTF-8 that declares no entities."""
        if name not in self.parts:
            raise damaged(f"its part {name} is missing")
        data = self.parts[name]
        declared = _ENCODING.search(data[:200])
        if b"\0" in data[:4] or (declared and declared[1].lower() not in (b"utf-8", b"us-ascii")):
            raise damaged(f"{name} is not in UTF-8")

        def refuse_doctype(*_: object) -> None:
            raise damaged(f"{name} has a DOCTYPE")

        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = refuse_doctype
        try:
            parser.Parse(data, True)
        except expat.ExpatError as error:
            raise damaged(f"{name}: {error}") from None
        return data

    def tree(self, name: str) -> ElementTree.Element:
        try:
            return ElementTree.fromstring(self.xml(name))
        except ElementTree.ParseError as error:
            raise damaged(f"{name}: {error}") from None

    def links(self, part: str) -> dict[str, Link]:
        """A part's relationships by their id. The package's own are those of the part ""."""
        if links_part(part) not in self.parts:
            return {}
        links = {}
        for link in self.tree(links_part(part)):
            target = link.get("Target", "")
            if link.get("TargetMode") != "External":
                target = self._spelling(posixpath.join("/", posixpath.dirname(part), target))
            links[link.get("Id", "")] = Link(link.get("Type", "").rpartition("/")[2], target)
        return links

    def linked(self, part: str, kind: str) -> list[str]:
        return [link.target for link in self.links(part).values() if link.kind == kind]

    def workbook_part(self) -> str:
        part = next(iter(self.linked("", "officeDocument")), "")
        if not part.endswith(".xml") or not self.tree(part).tag.endswith("}workbook"):
            raise damaged("it holds no workbook")
        return part

    def tabs(self) -> list[tuple[str, Link | None]]:
        """Each sheet's name as it is stored, and the link to its part."""
        part = self.workbook_part()
        links, entries = self.links(part), self.tree(part).iterfind("{*}sheets/{*}sheet")
        return [(entry.attrib["name"], links.get(link_id(entry))) for entry in entries]

    def remove(self, owner: str, link_id: str) -> None:
        """Remove a part together with its owner's link to it."""
        parts, target, links = self.parts, self.links(owner)[link_id].target, links_part(owner)
        parts[links] = without(parts[links], "Relationship", "Id", link_id)
        parts[_TYPES] = without(self.xml(_TYPES), "Override", "PartName", f"/{target}")
        parts.pop(target, None)
        parts.pop(links_part(target), None)

    def _spelling(self, path: str) -> str:
        name = posixpath.normpath(path).lstrip("/")
        if name in self.parts:
            return name
        return next((part for part in self.parts if part.lower() == unquote(name).lower()), name)

    def write(self, file: IO[bytes]) -> None:
        """Write the parts in their old order, with their old dates and kind of compression."""
        with zipfile.ZipFile(file, "w") as archive:
            archive.comment = self.comment
            for name, data in self.parts.items():
                entry = zipfile.ZipInfo(name)
                entry.compress_type = zipfile.ZIP_DEFLATED
                if old := self.entries.get(name):
                    entry.date_time, entry.compress_type = old.date_time, old.compress_type
                    entry.create_system, entry.external_attr = old.create_system, old.external_attr
                archive.writestr(entry, data, compresslevel=3)


def link_id(entry: ElementTree.Element) -> str:
    return next((value for key, value in entry.items() if key.endswith("}id")), "")


def links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def refuse_if_too_large(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"is too large: {size / 1e6:,.0f} MB, where the limit is "
            f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB unpacked. Split it, or recalculate it in Excel"
        )


def read_package(data: bytes) -> Package:
    if data.startswith(_COMPOUND_FILE):
        raise InputError(
            "is encrypted with a password, or is in the old .xls format. "
            "Save it as .xlsx without a password to open"
        )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = archive.infolist()
            _check_entries(entries)
            parts = {entry.filename: _unpack(archive, entry) for entry in entries}
            return Package(parts, {entry.filename: entry for entry in entries}, archive.comment)
    except InputError:
        raise
    except _ZIP_FAULTS as error:
        raise damaged(error) from None


def outline(archive: zipfile.ZipFile) -> Package:
    """For finding one part of a large file: only the links and the workbook are unpacked."""
    entries = {entry.filename: entry for entry in archive.infolist()}
    package = Package(
        {n: _unpack(archive, e) if n.endswith(".rels") else b"" for n, e in entries.items()}
    )
    for part in package.linked("", "officeDocument"):
        package.parts[part] = _unpack(archive, entries[part])
    return package


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    # Asking for a size stops a part that understates its own from filling the memory.
    with archive.open(entry) as part:
        return part.read(entry.file_size + 1)


def _check_entries(entries: list[zipfile.ZipInfo]) -> None:
    if len(entries) > MAX_PARTS:
        raise InputError(f"has {len(entries):,} parts, where the limit is {MAX_PARTS:,}. Split it")
    refuse_if_too_large(sum(entry.file_size for entry in entries))
    if any(entry.flag_bits & 1 for entry in entries):
        raise InputError("is encrypted with a password. Save it without one")
    if any(e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries):
        raise damaged("it is compressed in a way that Excel does not use")
    if len({entry.filename.lower() for entry in entries}) < len(entries):
        raise damaged("two of its parts have the same name")
