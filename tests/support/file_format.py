"""What would make Excel offer to repair a workbook, as far as that can be told without Excel.

The rules are those of ECMA-376 and of Excel's published limits. Nothing here uses our own readers.
"""

import math
import posixpath
import re
import zipfile
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from structrisk_xl.cells.catalogue import FUNCTIONS
from tests.support.formula_format import Scope, formula_faults, is_legal_name

ORDER = {
    "workbook": """fileVersion fileSharing workbookPr workbookProtection bookViews sheets
        functionGroups externalReferences definedNames calcPr oleSize customWorkbookViews
        pivotCaches extLst""",
    "worksheet": """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr
        sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate
        customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks
        printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties
        cellWatches ignoredErrors drawing legacyDrawing legacyDrawingHF picture oleObjects controls
        tableParts extLst""",
    "styleSheet": """numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles
        colors extLst""",
    "table": "autoFilter sortState tableColumns tableStyleInfo extLst",
    "c": "f v is extLst",
}
REPEATED = {"cols", "conditionalFormatting"}
COUNTED = {"mergeCells", "dataValidations", "tableParts", "tableColumns", "cellXfs", "dxfs"}
CONTENT_TYPES = {
    "officeDocument": ".main+xml",
    "worksheet": "spreadsheetml.worksheet+xml",
    "styles": "spreadsheetml.styles+xml",
    "sharedStrings": "spreadsheetml.sharedStrings+xml",
    "table": "spreadsheetml.table+xml",
    "drawing": "drawing+xml",
    "chart": "drawingml.chart+xml",
    "custom-properties": "custom-properties+xml",
    "vbaProject": "vbaProject",
}
ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}
RELATIONSHIP_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


def format_faults(path, *, add_in=False):
    """Each fault in words. With `add_in`, cells may call our functions without defining them."""
    with zipfile.ZipFile(path) as package:
        names = package.namelist()
        parts = {}
        for name in names:
            try:
                is_xml = name.endswith((".xml", ".rels"))
                parts[name] = ElementTree.fromstring(package.read(name)) if is_xml else None
            except ElementTree.ParseError as error:
                return [f"{name} is not XML: {error}"]
    for root in filter(lambda root: root is not None, parts.values()):
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
    return list(_package(names, parts)) or list(dict.fromkeys(_Workbook(parts, add_in).faults()))


def _twice(kind, items):
    return (f"{kind} {item} occurs twice" for item, count in Counter(items).items() if count > 1)


def _links(parts, part):
    """(id, kind, target) of each relationship from `part` to another."""
    folder, name = posixpath.split(part)
    return [
        (
            link.get("Id"),
            link.get("Type").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/"),
        )
        for link in parts.get(posixpath.join(folder, "_rels", name + ".rels"), ())
        if link.get("TargetMode") != "External"
    ]


def _package(names, parts):
    yield from _twice("part", map(str.lower, names))
    types = {
        each.get("PartName") or each.get("Extension"): each.get("ContentType")
        for each in parts["[Content_Types].xml"]
    }
    for name in types:
        if name.startswith("/") and name[1:] not in parts:
            yield f"content type for the missing part {name}"
    unreached = {name for name in parts if not name.endswith((".rels", "[Content_Types].xml"))}
    for part in ("", *parts):
        links = _links(parts, part)
        yield from _twice(f"{part}: relationship", (key for key, _, _ in links))
        for _, kind, target in links:
            unreached.discard(target)
            content = types.get(f"/{target}") or types.get(target.rpartition(".")[2])
            if target not in parts:
                yield f"{part}: relationship to the missing part {target}"
            elif not content or not content.endswith(CONTENT_TYPES.get(kind, "")):
                yield f"{target} has the content type {content}"
        if parts.get(part) is not None:
            yield from (f"{part}: {fault}" for fault in _elements(parts[part], links))
    yield from (f"no relationship leads to {name}" for name in unreached)


def _elements(root, links):
    known = {None, *(key for key, _, _ in links)}
    orders = {tag: order.split() for tag, order in ORDER.items()}
    for element in root.iter():
        if element.get(RELATIONSHIP_ID) not in known and element.tag != "hyperlink":
            yield f"{element.tag} has no relationship"
        if element.tag in COUNTED and int(element.get("count", len(element))) != len(element):
            yield f"{element.tag} has the wrong count"
        if order := orders.get(element.tag):
            tags = [child.tag for child in element if child.tag != "AlternateContent"]
            if not set(tags) <= set(order) or any(
                order.index(one) >= order.index(other) + (one in REPEATED)
                for one, other in pairwise(tags)
            ):
                yield f"the order within {element.tag} is {tags}"


def _overlap(one, other):
    return all(one[at] <= other[at + 2] and other[at] <= one[at + 2] for at in (0, 1))


def _text(element):
    return "".join(each.text or "" for each in element.iter("t"))


class _Workbook:
    def __init__(self, parts, add_in):
        self.parts, self.root = parts, parts["xl/workbook.xml"]
        targets = {key: target for key, _, target in _links(parts, "xl/workbook.xml")}
        self.sheets = [
            (each.get("name"), targets[each.get(RELATIONSHIP_ID)])
            for each in self.root.iter("sheet")
        ]
        self.strings = [_text(each) for each in parts.get("xl/sharedStrings.xml", ())]
        self.styles = {each.tag: len(each) for each in parts["xl/styles.xml"]}
        self.tables = list(self._roots("table"))
        self.names = list(self.root.iter("definedName"))
        self.scope = Scope(
            sheets={name.lower() for name, _ in self.sheets},
            names={each.get("name").lower() for each in self.names},
            tables={
                table.get("displayName").lower(): {
                    column.get("name").lower() for column in table.iter("tableColumn")
                }
                for table in self.tables
            },
            add_in=set(map(str.lower, FUNCTIONS if add_in else ())),
        )

    def _roots(self, tag):
        return (root for root in self.parts.values() if root is not None and root.tag == tag)

    def faults(self):
        yield from self._names()
        for name, part in self.sheets:
            yield from (f"{name}: {fault}" for fault in self._sheet(part))
        for drawing in self._roots("wsDr"):
            yield from _twice("shape", (each.get("id") for each in drawing.iter("cNvPr")))
        for chart in self._roots("chartSpace"):
            if len(list(chart.iter("ser"))) > 255:
                yield "a chart has more than 255 series"
            for source in chart.iter("f"):
                yield from formula_faults(source.text, self.scope)
        if self.styles["cellXfs"] > 65_490:
            yield "too many formats"

    def _names(self):
        sheets = list(self.root.iter("sheet"))
        yield from _twice("sheet", (name.lower() for name, _ in self.sheets))
        yield from _twice("sheetId", (each.get("sheetId") for each in sheets))
        for name, _ in self.sheets:
            if not re.fullmatch(r"(?!')[^\[\]:*?/\\]{1,31}(?<!')", name):
                yield f"illegal sheet name {name}"
        if (
            sheets[int(next(self.root.iter("workbookView")).get("activeTab", 0))].get(
                "state", "visible"
            )
            != "visible"
        ):
            yield "the active sheet is hidden"
        named = [(each.get("name"), each.get("localSheetId")) for each in self.names]
        named += [(table.get("displayName"), None) for table in self.tables]
        yield from _twice("name", ((name.lower(), sheet) for name, sheet in named))
        yield from _twice("table id", (table.get("id") for table in self.tables))
        for name, sheet in named:
            if not is_legal_name(name) or int(sheet or 0) >= len(sheets):
                yield f"illegal name {name}"
        # No cell uses these names, which tell a refresh what to call. Excel keeps them as they are.
        for_refresh = replace(self.scope, add_in=set(map(str.lower, FUNCTIONS)), passed=set())
        for each in self.names:
            scope = for_refresh if each.get("name").startswith("sr_saved_") else self.scope
            for fault in formula_faults(each.text, scope):
                yield f"{each.get('name')}: {fault}"

    def _sheet(self, part):
        root = self.parts[part]
        yield from self._grid(root)
        yield from self._rules(root)
        cells = {cell.get("r"): cell for cell in root.iter("c")}
        shared = {each.get("si") for each in root.iter("f") if each.get("ref")}
        # Among 1,891 shared formulas that Excel saved, none names a sheet or a table.
        for each in root.iterfind(".//f[@t='shared']"):
            if re.search(r"[\w']![$A-Z]|\[", re.sub('"[^"]*"', "", each.text or "")):
                yield f"the shared formula in {each.get('ref')} names a sheet or a table"
        for address, cell in cells.items():
            yield from (f"{address}: {fault}" for fault in self._cell(cell, shared))
        tables = [self.parts[to] for _, kind, to in _links(self.parts, part) if kind == "table"]
        for table in tables:
            yield from self._table(table, cells)
        arrays = [each for each in root.iter("f") if each.get("t") == "array"]
        blocks = [*root.iter("mergeCell"), *tables, *(f for f in arrays if ":" in f.get("ref"))]
        areas = [(each, range_boundaries(each.get("ref"))) for each in blocks]
        for (one, here), (other, there) in combinations(areas, 2):
            if _overlap(here, there):
                yield f"{one.tag} {one.get('ref')} overlaps {other.tag} {other.get('ref')}"

    def _grid(self, root):
        edges = [(int(each.get("min")), int(each.get("max"))) for each in root.iter("col")]
        if any(one[1] >= other[0] for one, other in pairwise([(0, 0), *edges, (16_385, 0)])):
            yield "columns overlap"
        if any(float(each.get("width", 0)) > 255.8 for each in root.iter("col")):
            yield "a column is too wide"
        last = 0
        for row in root.iter("row"):
            number = int(row.get("r"))
            places = [(number, 0), *(coordinate_to_tuple(cell.get("r")) for cell in row)]
            in_order = all(a < b and a[0] == b[0] for a, b in pairwise(places))
            if not (last < number <= 2**20 and in_order):
                yield f"row {number} or its cells are out of order"
            if float(row.get("ht", 0)) > 409.5:
                yield f"row {number} is too high"
            last = number

    def _rules(self, root):
        for rule in (*root.iter("dataValidation"), *root.iter("cfRule")):
            if int(rule.get("dxfId", -1)) >= self.styles.get("dxfs", 0):
                yield "a conditional format has no style"
            limits = {"promptTitle": 32, "errorTitle": 32, "prompt": 255, "error": 255}
            if any(len(rule.get(key, "")) > most for key, most in limits.items()):
                yield "a validation's message is too long"
            for formula in (each.text for each in rule if each.tag.startswith("formula")):
                yield from formula_faults(formula, self.scope)
                if re.search(r"[\[{]", re.sub(r'"[^"]*"', "", formula)):
                    yield f"a rule may hold no table column or array: {formula}"
        if any(len(each.text) > 255 for each in root.iterfind("headerFooter/*")):
            yield "a header or footer is too long"
        if len(root.findall("rowBreaks/brk")) > 1023:
            yield "too many page breaks"

    def _value(self, cell):
        value, kind = cell.findtext("v"), cell.get("t", "n")
        return self.strings[int(value)] if kind == "s" else _text(cell) or value

    def _cell(self, cell, shared):
        value, kind, formula = cell.findtext("v"), cell.get("t", "n"), cell.find("f")
        if int(cell.get("s", 0)) >= self.styles["cellXfs"]:
            yield "no such style"
        number = re.fullmatch(r"-?[\d.]+([eE][+-]?\d+)?", value or "0")
        fits = {
            "n": number and math.isfinite(float(number[0])),
            "s": value and value.isdigit() and int(value) < len(self.strings) and formula is None,
            "b": value in ("0", "1"),
            "e": value in ERRORS,
            "str": True,
            "inlineStr": value is None and formula is None,
        }
        if not fits.get(kind):
            yield f"{value!r} is not of type {kind}"
        elif len(self._value(cell) or "") > 32_767:
            yield "the text is too long"
        if formula is None:
            return
        if value is None or (kind == "n" and not value):
            yield "the formula has no saved value"
        if formula.get("ref", cell.get("r")).partition(":")[0] != cell.get("r"):
            yield "the formula's range starts elsewhere"
        if formula.text or formula.get("t") != "shared":
            yield from formula_faults(formula.text, self.scope)
        elif formula.get("si") not in shared:
            yield "the shared formula is missing"

    def _table(self, table, cells):
        name, columns = table.get("displayName"), list(table.iter("tableColumn"))
        left, top, right, bottom = range_boundaries(table.get("ref"))
        headers = [
            self._value(cell) if cell.get("t") in ("s", "inlineStr") else None
            for address, cell in cells.items()
            if _overlap((left, top, right, top), coordinate_to_tuple(address)[::-1] * 2)
        ]
        names = [column.get("name") for column in columns]
        if headers != names or len(names) != right - left + 1 or bottom <= top:
            yield f"the columns of {name} are not those on the sheet"
        if any(len(each) > 255 for each in names):
            yield f"a header of {name} is too long"
        yield from _twice(f"{name}: column", map(str.lower, names))
        yield from _twice(f"{name}: column id", (column.get("id") for column in columns))
        if any(each.get("ref") != table.get("ref") for each in table.iter("autoFilter")):
            yield f"the filter of {name} has another range"
        for column in columns:
            if int(column.get("dataDxfId", -1)) >= self.styles.get("dxfs", 0):
                yield f"a column of {name} has no style"
        for formula in table.iter("calculatedColumnFormula"):
            yield from formula_faults(formula.text, self.scope)
