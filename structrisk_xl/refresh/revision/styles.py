"""Adding the old workbook's cell formats to the new one's, as far as they are used."""

import re
from functools import cache

from structrisk_xl.xlsx.book import Book
from structrisk_xl.xlsx.markup import attributes, element, with_attribute

_ITEMS = {"numFmts": "numFmt", "fonts": "font", "fills": "fill", "borders": "border"}
_ITEMS |= {"cellXfs": "xf", "dxfs": "dxf"}
_FIRST_CUSTOM_FORMAT = 164


class Styles:
    def __init__(self, old: Book, new: Book) -> None:
        (before,), (self._part,) = (each.package.linked(each.part, "styles") for each in (old, new))
        self._parts = new.package.parts
        self._old, self._new = _lists(old.package.xml(before)), _lists(self._parts[self._part])
        self.cell = cache(self._cell)
        """The new number of an old cell format."""

    def _cell(self, number: int) -> int:
        xf = self._old["cellXfs"][number]
        opening = re.match(rb"<xf(.*?)(/?>)", xf, re.DOTALL)
        assert opening
        about, tag = attributes(opening[1]), with_attribute(opening[1], "xfId", "0")
        for name in ("font", "fill", "border"):
            item = self._old[f"{name}s"][int(about.get(f"{name}Id", 0))]
            tag = with_attribute(tag, f"{name}Id", str(self._place(f"{name}s", item)))
        for item in self._old["numFmts"]:
            if attributes(item)["numFmtId"] == about.get("numFmtId"):
                free = str(_FIRST_CUSTOM_FORMAT + len(self._new["numFmts"]))
                code = with_attribute(b"", "formatCode", attributes(item)["formatCode"])
                self._place("numFmts", b'<numFmt numFmtId="%s"%s/>' % (free.encode(), code))
                tag = with_attribute(tag, "numFmtId", free)
        return self._place("cellXfs", b"<xf" + tag + xf[opening.start(2) :])

    def _place(self, group: str, item: bytes) -> int:
        if item not in self._new[group]:
            self._new[group].append(item)
        return self._new[group].index(item)

    def in_sheet(self, xml: bytes) -> bytes:
        styled = rb'(<(?:c|row|col)(?=\s)[^>]*?\s(?:s|style)=")(\d+)'
        return re.sub(styled, lambda found: b"%s%d" % (found[1], self.cell(int(found[2]))), xml)

    def in_rules(self, xml: bytes) -> bytes:
        """Conditional formats and tables have a list of their own."""

        def renumbered(found: re.Match[bytes]) -> bytes:
            return b"%s%d" % (found[1], self._place("dxfs", self._old["dxfs"][int(found[2])]))

        return re.sub(rb'([dD]xfId=")(\d+)(?=[^<>]*>)', renumbered, xml)

    def save(self) -> None:
        xml = self._parts[self._part]
        for group, items in self._new.items():
            if found := element(group).search(xml):
                whole = b'<%s count="%d">%s</%s>' % (
                    found[1],
                    len(items),
                    b"".join(items),
                    found[1],
                )
                xml = xml[: found.start()] + whole + xml[found.end() :]
        self._parts[self._part] = xml


def _lists(xml: bytes) -> dict[str, list[bytes]]:
    groups = {group: element(group).search(xml) for group in _ITEMS}
    return {
        group: [item[0] for item in element(_ITEMS[group]).finditer(found[3] or b"")]
        if found
        else []
        for group, found in groups.items()
    }
