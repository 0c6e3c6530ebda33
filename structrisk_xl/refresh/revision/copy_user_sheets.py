"""Moving the user's own sheets, names and cells from the old workbook into the new one."""

import itertools
import posixpath
import re
from collections.abc import Callable
from xml.sax.saxutils import quoteattr

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.errors import InputError
from structrisk_xl.refresh.revision.styles import Styles
from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.formula_parts import with_formulas
from structrisk_xl.xlsx.markup import attributes, element, escape, unescape, with_attribute
from structrisk_xl.xlsx.package import link_id, links_part
from structrisk_xl.xlsx.patch import spliced
from structrisk_xl.xlsx.sheet import Sheet, row_or_cell

_TYPES = "[Content_Types].xml"
_PLAIN_WORKBOOK = (
    b'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"'
)
_BOUND_TO_THE_WORKBOOK = ("pivotTable", "slicer", "timeline", "queryTable")
_OUR_NAME = re.compile(
    r"sr_|(member_variables|job_levels|gas_stale|results_stale)=|(list|codes|words|note)_\w+=Lists!"
    rf"|({'|'.join(FUNCTIONS)})=_xlfn\.LAMBDA\("
)
"""Those that only some of our workbooks have, by their start or by what they stand for."""
_LINK, _CELL, _NAME, _STRING = map(element, ("Relationship", "c", "definedName", "si"))


class Graft:
    """Edits the new book's package, which then has to be read again."""

    def __init__(self, old: Book, new: Book, follow: Callable[[str], str]) -> None:
        self._old, self._new, self._follow = old, new, follow
        self._parts, self.styles = new.package.parts, Styles(old, new)
        self._copies: dict[str, str] = {}
        self._numbers = itertools.count(1001)
        self._strings = [
            content
            for part in old.package.linked(old.part, "sharedStrings")
            for _, _, content in _STRING.findall(old.package.parts.get(part, b""))
        ]

    def add_sheets_and_names(self, ours: set[str]) -> None:
        """Every tab but `ours`, which are in lower case, goes after the new book's own."""
        old, root = self._old, self._old.package.tree(self._old.part)
        links, places = old.package.links(old.part), {}
        order = list(self._new.sheets)
        for place, tab in enumerate(root.iterfind("{*}sheets/{*}sheet")):
            name = tab.attrib["name"]
            if name.lower() not in ours:
                if name.lower() in order:
                    raise InputError(f"has a sheet {name}, a name that is needed. Rename it")
                places[str(place)] = str(len(order))
                order.append(name.lower())
                about = f'name={quoteattr(name)} state="{tab.get("state", "visible")}"'
                link = self._link(*links[link_id(tab)])
                self._add("</sheets>", f'<sheet {about} sheetId="{len(order)}" r:id="{link}"/>')
        if files := root.findall("{*}externalReferences/{*}externalReference"):
            ids = (self._link(*links[link_id(each)]) for each in files)
            listed = "".join(f'<externalReference r:id="{each}"/>' for each in ids)
            self._add("<definedNames>", f"<externalReferences>{listed}</externalReferences>")
        for kind, part in links.values():
            if kind == "rdRichValue":
                raise InputError(
                    "has pictures in cells, linked data or #SPILL! errors, which --from cannot "
                    "carry over. Remove them first"
                )
            if kind in ("sheetMetadata", "person"):  # For spills, and for comments' authors.
                self._link(kind, part)
        self._add_names(places)

    def finish(self) -> None:
        self.styles.save()
        types = self._parts[_TYPES].replace(_PLAIN_WORKBOOK, self._type(self._old.part).encode())
        self._parts[_TYPES] = types  # An .xlsm has to say that it is one.

    def _add_names(self, places: dict[str, str]) -> None:
        for found in _NAME.finditer(self._old.package.parts[self._old.part]):
            about = attributes(found[2])
            scope, name = about.get("localSheetId"), about["name"]
            ours = self._new.name(name) or _OUR_NAME.match(f"{name}={unescape(found[3] or b'')}")
            if scope in places or (scope is None and not ours):
                tag = with_attribute(found[2], "localSheetId", places.get(scope or ""))
                xml = b"<definedName%s>%s</definedName>" % (tag, found[3] or b"")
                self._add("</definedNames>", with_formulas(xml, self._follow).decode())

    def _add(self, before: str, xml: str, part: str = "") -> None:
        part = part or self._new.part
        self._parts[part] = self._parts[part].replace(before.encode(), (xml + before).encode(), 1)

    def _link(self, kind: str, part: str) -> str:
        name = f"kept{next(self._numbers)}"
        listed = self._old.package.tree(links_part(self._old.part))
        its_type = next(url for each in listed if (url := each.attrib["Type"]).endswith(f"/{kind}"))
        link = f'<Relationship Id="{name}" Type="{its_type}" Target="/{self._copy(part)}"/>'
        self._add("</Relationships>", link, links_part(self._new.part))
        return name

    def _copy(self, part: str) -> str:
        """A part and all that it links to, under names that are free."""
        if part in self._copies:
            return self._copies[part]
        old, number = self._old.package, next(self._numbers)
        stem, ending = posixpath.splitext(part)
        copy = self._copies[part] = f"{stem.rstrip('0123456789')}{number}{ending}"
        self._parts[copy] = self._content(part, number)
        self._add("</Types>", f'<Override PartName="/{copy}" {self._type(part)}/>', _TYPES)
        links = old.links(part)

        def relinked(found: re.Match[bytes]) -> bytes:
            kind, target = links[attributes(found[2])["Id"]]
            if kind in _BOUND_TO_THE_WORKBOOK:
                raise InputError(
                    f"has a {kind}, which --from cannot carry over. Move its sheet to another file"
                )
            if target not in old.parts:
                return found[0]
            return b"<Relationship%s/>" % with_attribute(
                found[2], "Target", f"/{self._copy(target)}"
            )

        if links:
            self._parts[links_part(copy)] = _LINK.sub(relinked, old.parts[links_part(part)])
        return copy

    def _type(self, part: str) -> str:
        types = {
            (each.get("PartName") or each.get("Extension", "")).lower(): each.get("ContentType", "")
            for each in self._old.package.tree(_TYPES)
        }
        kind = types.get(f"/{part.lower()}") or types.get(part.lower().rpartition(".")[2], "")
        return f"ContentType={quoteattr(kind)}"

    def _content(self, part: str, number: int) -> bytes:
        xml = self._old.package.parts[part]
        if not part.endswith(".xml"):
            return xml
        if sheet := next((each for each in self._old.sheets.values() if each.part == part), None):
            xml = _CELL.sub(self._with_its_text, _unshared(sheet))
            xml = re.sub(rb' tabSelected="\w+"', b"", self.styles.in_sheet(xml))
        xml = re.sub(rb'(<table\s[^>]*?\bid=")\d+', rb"\g<1>%d" % number, xml)
        return with_formulas(self.styles.in_rules(xml), self._follow)

    def _with_its_text(self, cell: re.Match[bytes]) -> bytes:
        index = re.search(rb"v>(\d+)<", cell[3] or b"")
        if not index or attributes(cell[2]).get("t") != "s":
            return cell[0]
        tag = with_attribute(cell[2], "t", "inlineStr")
        return b"<c%s><is>%s</is></c>" % (tag, self._strings[int(index[1])])


def _unshared(sheet: Sheet) -> bytes:
    """With each formula written out, since its references may now go separate ways."""
    if sheet.prefix:
        raise InputError(f"has its sheet {sheet.name} in an unusual form. Save it from Excel first")
    splices = [
        (cell.start("f") - 2, cell.start("saved"), f"<f>{escape(run.text_at(row))}</f>".encode())
        for run in sheet.runs
        if not run.extent
        for row in run.area.rows
        if (cell := row_or_cell(b"").match(sheet.xml, sheet.starts[run.column][row]))
    ]
    return spliced(sheet.xml, splices)
