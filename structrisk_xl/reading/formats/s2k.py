"""The text files of SAP2000, .s2k and .$2k: titled tables, with records of Key=Value."""

import re
from collections.abc import Iterator
from functools import cache, partial

from structrisk_xl.reading.formats import csi_tables
from structrisk_xl.reading.formats.model import Model
from structrisk_xl.reading.formats.records import Record, table_key
from structrisk_xl.reading.grid import Grid, cells_of
from structrisk_xl.reading.languages import key_of
from structrisk_xl.reading.programs import TABLE_TITLE
from structrisk_xl.reading.sources import Sheet

_PAIR = re.compile(r'(?<!\S)("[^"]*"|[^\s="]+)=(?:"((?:[^"]|"(?=\S))*)"|([^\s"]\S*|))(?!\S)')
_END = "END TABLE DATA"


def read(text: str, model: Model) -> None:
    lines = _lines_by_table(text, model)
    key = cache(key_of)

    @cache
    def records(title: str) -> list[Record]:
        found = []
        for at, line in lines[title]:
            if _PAIR.sub("", line).strip():
                model.skip(model.place(at), "the line is cut short, or is not all Key=Value")
            if pairs := _pairs(line):
                found.append(Record({key(k): text for k, text in pairs.items()}, at, "", {}))
        return found

    def tables(pattern: str) -> Iterator[Record]:
        for title in lines:
            if re.fullmatch(pattern, table_key(title)):
                yield from records(title)

    units = "".join(each.text("currunits") for each in tables("programcontrol"))
    model.use_unit("".join(re.split("[,;]", units)[1:2]).strip())
    csi_tables.add_frames(tables, csi_tables.read(tables, model), model)


def design_sheets(text: str) -> list[Sheet]:
    """The tables of design results, laid out as in a workbook."""
    return [
        Sheet(title, cache(partial(_grid, title, lines)))
        for title, lines in _lines_by_table(text, Model()).items()
        if lines and re.search(r"design\dsummary|design\d(column|beam)", key_of(title))
    ]


def _grid(title: str, lines: list[tuple[int, str]]) -> Grid:
    records = [_pairs(line) for _, line in lines]
    headers = list(dict.fromkeys(header for record in records for header in record))
    rows = [[record.get(header, "") for header in headers] for record in records]
    return Grid(cells_of([headers, *rows], title), title, first_row=lines[0][0] - 1)


def _pairs(line: str) -> dict[str, str]:
    return {key.strip('"'): quoted or bare for key, quoted, bare in _PAIR.findall(line)}


def _lines_by_table(text: str, model: Model) -> dict[str, list[tuple[int, str]]]:
    """Each record with the number of its first line. A line that ends in " _" goes on."""
    tables: dict[str, list[tuple[int, str]]] = {"": []}
    title, at = "", 0
    parts: list[str] = []
    for at, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if line[: len(TABLE_TITLE)].upper() == TABLE_TITLE:
            title, parts = line[len(TABLE_TITLE) :].strip(' \t"'), []
            tables.setdefault(title, [])
            if line.count('"') == 1 or not title:
                model.skip(model.place(at), "a title is cut short, so its table may not be read")
        elif line[:3].upper() == "END" and line.upper().split() == _END.split():
            return tables
        elif line.endswith((" _", "\t_")):
            parts.append(line[:-1])
        elif line and not line.startswith("$"):
            if "=" not in line and title:
                model.skip(model.place(at), "the line is cut short, or is not all Key=Value")
            else:
                tables[title].append((at - len(parts), "".join([*parts, line])))
            parts = []
    model.cut_short(at, _END)
    return tables
