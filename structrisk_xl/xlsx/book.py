"""A workbook's structure: its sheets, names, tables, links and properties."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from xml.etree.ElementTree import Element

from structrisk_xl.errors import InputError
from structrisk_xl.xlsx.addresses import Area
from structrisk_xl.xlsx.markup import decode_text, element
from structrisk_xl.xlsx.package import Package, damaged, link_id
from structrisk_xl.xlsx.sheet import Sheet, read_sheet, rich_text
from structrisk_xl.xlsx.tokens import sheet_of, tokens

MAX_CELLS = 5_000_000

_STRING = element("si")
_PREFIXED_CELL = re.compile(rb"<[\w.-]+:c[\s/>]")


@dataclass(frozen=True)
class Table:
    name: str
    part: str
    sheet: Sheet
    area: Area
    headers: tuple[str, ...]
    header_rows: int
    total_rows: int

    @property
    def body(self) -> Area:
        area = self.area
        return area._replace(top=area.top + self.header_rows, bottom=area.bottom - self.total_rows)


@dataclass(frozen=True)
class Name:
    name: str
    formula: str
    scope: Sheet | None


@dataclass
class Book:
    package: Package
    part: str
    dates_from_1904: bool
    sheets: dict[str, Sheet] = field(default_factory=dict)
    """In the order of their tabs. This and the next two have keys in lower case."""
    tables: dict[str, Table] = field(default_factory=dict)
    names: dict[tuple[Sheet | None, str], Name] = field(default_factory=dict)
    links: list[str] = field(default_factory=list)
    """The path of each linked file. Formulas call the first [1]."""
    properties: dict[str, str] = field(default_factory=dict)
    asks_to_be_calculated: bool = False
    """Whether it is in manual calculation, or says that its saved values are not to be used."""

    @property
    def epoch(self) -> datetime:
        """The date that the number 0 stands for."""
        return datetime(1904, 1, 1) if self.dates_from_1904 else datetime(1899, 12, 30)

    @property
    def written_embedded(self) -> bool:
        """LibreOffice drops the functions from such a workbook when it saves it."""
        return self.properties.get("structrisk functions") == "embedded"

    def name(self, name: str, seen_from: Sheet | None = None) -> Name | None:
        return self.names.get((seen_from, name.lower())) or self.names.get((None, name.lower()))


def read_book(package: Package) -> Book:
    part = package.workbook_part()
    root = package.tree(part)
    if _setting(root, "calcPr", "fullPrecision") in ("0", "false"):
        raise InputError(
            'has "Set precision as displayed" switched on, which only Excel can follow. '
            "Switch it off, or recalculate it in Excel"
        )
    book = Book(package, part, _setting(root, "workbookPr", "date1904") in ("1", "true"))
    book.asks_to_be_calculated = (
        _setting(root, "calcPr", "fullCalcOnLoad") in ("1", "true")
        or _setting(root, "calcPr", "calcCompleted") in ("0", "false")
        or _setting(root, "calcPr", "calcMode") == "manual"
    )
    try:
        tabs = _read_sheets(book)
        for entry in root.iterfind("{*}definedNames/{*}definedName"):
            scope = (
                tabs[int(entry.attrib["localSheetId"])] if "localSheetId" in entry.attrib else None
            )
            name = Name(entry.attrib["name"], (entry.text or "").removeprefix("="), scope)
            book.names[scope, name.name.lower()] = name
        links = package.links(part)
        for entry in root.iterfind("{*}externalReferences/{*}externalReference"):
            paths = package.links(links[link_id(entry)].target).values()
            book.links.append(next((path.target for path in paths), ""))
    except InputError:
        raise
    except (LookupError, ValueError) as error:
        raise damaged(f"its list of sheets, tables and names is faulty at {error}") from None
    book.properties = properties_of(package)
    return book


def named_area(book: Book, name: Name | None) -> tuple[Sheet, Area] | None:
    """Where a name points, if it is a plain address."""
    words = list(tokens(name.formula.strip())) if name else []
    if len(words) != 1 or not words[0]["area"]:
        return None
    try:
        return book.sheets[(sheet_of(words[0]) or "").lower()], Area.parse(words[0]["area"])
    except (KeyError, ValueError):
        return None


def properties_of(package: Package) -> dict[str, str]:
    return {
        entry.get("name", ""): "".join(entry.itertext()).strip()
        for part in package.linked("", "custom-properties")
        for entry in package.tree(part)
    }


def shared_strings(package: Package, workbook_part: str) -> list[str]:
    return [
        rich_text(text)
        for part in package.linked(workbook_part, "sharedStrings")
        if part in package.parts
        for _, _, text in _STRING.findall(package.xml(part))
    ]


def _setting(root: Element, tag: str, name: str) -> str | None:
    entry = root.find("{*}" + tag)
    return None if entry is None else entry.get(name)


def _read_sheets(book: Book) -> list[Sheet]:
    """Every tab. One that holds only a chart or macros is given as an empty sheet."""
    package, listed = book.package, book.package.tabs()
    parts = [link.target for _, link in listed if link and link.kind == "worksheet"]
    if not listed or len(set(parts)) < len(parts):
        raise damaged("its list of sheets is faulty")
    _refuse_too_many_cells(sum(_count_cells(package.parts.get(part, b"")) for part in parts))
    strings = shared_strings(package, book.part)
    tabs = []
    for name, link in listed:
        if link is None or name.lower() in book.sheets:
            raise damaged(f"its sheet {name} is missing, or listed twice")
        if link.kind != "worksheet":
            tabs.append(Sheet(name, "", b""))
            continue
        xml = package.xml(link.target)
        try:
            sheet = read_sheet(decode_text(name), link.target, xml, strings, book.epoch)
        except ValueError as error:
            raise damaged(f"sheet {name}: {error}") from None
        tabs.append(book.sheets.setdefault(sheet.name.lower(), sheet))
        for part in package.linked(sheet.part, "table"):
            table = _read_table(package.tree(part), part, sheet)
            book.tables[table.name.lower()] = table
    _refuse_too_many_cells(sum(run.area.size for sheet in tabs for run in sheet.runs))
    return tabs


def _count_cells(xml: bytes) -> int:
    plain = xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/>")
    return plain or sum(1 for _ in _PREFIXED_CELL.finditer(xml))


def _refuse_too_many_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"has {count:,} cells, where the limit is {MAX_CELLS:,}. "
            "Split it, or recalculate it in Excel"
        )


def _read_table(root: Element, part: str, sheet: Sheet) -> Table:
    columns = root.iterfind("{*}tableColumns/{*}tableColumn")
    return Table(
        name=root.get("displayName") or root.attrib["name"],
        part=part,
        sheet=sheet,
        area=Area.parse(root.attrib["ref"]),
        headers=tuple(decode_text(column.attrib["name"]) for column in columns),
        header_rows=int(root.get("headerRowCount", 1)),
        total_rows=int(root.get("totalsRowCount", 0)),
    )
