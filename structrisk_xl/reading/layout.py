"""Finding the tables on a sheet: the header, its units row, and where the rows end."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from structrisk_xl.arrays import Bools, Ints, Objects
from structrisk_xl.errors import InputError
from structrisk_xl.reading.grid import Grid
from structrisk_xl.reading.headers import Header, meanings
from structrisk_xl.reading.quantities import looks_numeric
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.units import Kind, is_unit, names_no_unit
from structrisk_xl.reading.vocabulary import DESIGN_RESULTS, MEMBERS, NODES, RATIOS, RESULT_KEYS

MAX_HEADER_ROW = 100
MAX_TABLES_ON_A_SHEET = 200


@dataclass(frozen=True)
class Block:
    """One table: its headers, and the rows under them."""

    headers: list[Header]
    body: Grid
    titles: tuple[str, ...] = ()
    """The filled lines above the header."""
    header_width: int = 0
    """In a text file, how many cells the header's row had."""
    ends_early: bool = False

    @cached_property
    def rows_without_numbers(self) -> Ints:
        """The rows that could be headers or units, in which no cell starts with a digit."""
        cells = self.body.cells
        rows = np.arange(len(cells))
        numeric = _start_with_digit(cells[:50]).sum(axis=0)
        # Mostly numbers, to rule out rows soonest; and of those the one with the fewest to test.
        sizes = [len(coded.distinct) for coded in self.body.coded] or numeric
        for column in np.lexsort((sizes, -numeric)).tolist():
            rows = rows[~self.body.has(_start_with_digit, column, rows)]
        return rows

    @property
    def is_our_result(self) -> bool:
        return sum(header.text in RESULT_KEYS for header in self.headers) >= 4

    @property
    def is_our_workbook(self) -> bool:
        return _heads_our_workbook([header.text for header in self.headers])


def _heads_our_workbook(texts: list[str]) -> bool:
    return "Acol" in texts and sum(text in RESULT_KEYS for text in texts) >= 4


def _start_with_digit(cells: Objects) -> Bools:
    first = cells.astype("U1").view(np.uint32)
    return np.asarray((first >= ord("0")) & (first <= ord("9")))


def find_blocks(grid: Grid, request: Request) -> list[Block]:
    """The tables of the wanted sort on a sheet, from top to bottom."""
    blocks: list[Block] = []
    while block := _first_block(grid, request):
        end = _next_table(block, request)
        if end is None:
            return [*blocks, block]
        blocks.append(replace(block, body=block.body.rows(0, end), ends_early=True))
        grid = block.body.rows(end)
        if len(blocks) >= MAX_TABLES_ON_A_SHEET:
            raise InputError(
                f"There are over {MAX_TABLES_ON_A_SHEET} tables on one sheet. "
                "Put the rows under one header"
            )
    return blocks


def likeliest_header(grid: Grid, request: Request) -> list[str]:
    """The row to quote when no table was found."""
    rows = [grid.texts(row) for row in range(min(len(grid.cells), MAX_HEADER_ROW))]
    filled = [[text for text in row if text] for row in rows]
    return max(filled, key=lambda row: (sum(map(request.is_header, row)), len(row)), default=[])


def _first_block(grid: Grid, request: Request) -> Block | None:
    # Our workbook has plain names and units over its header, which would pass for a table.
    for top in np.flatnonzero((grid.cells[:MAX_HEADER_ROW] == "Acol").any(axis=1)).tolist():
        if request.vocabulary is MEMBERS and _heads_our_workbook(texts := grid.texts(top)):
            return Block(list(map(Header, texts)), grid.rows(top + 1), header_width=len(texts))
    row = _header_row(grid, request)
    if row is None:
        return None
    if _continues_header(grid.texts(row), grid.texts(row + 1), request):
        row += 1
    headers, start = _headers(grid, row), row + 1
    for below in (start, start + 1):
        if _is_units_row(units := grid.texts(below), [header.text for header in headers]):
            headers = [replace(h, unit=u or h.unit) for h, u in zip(headers, units, strict=True)]
            start = below + 1
        if any(units):
            break
    titles = (" ".join(filter(None, grid.texts(above))) for above in range(row))
    width = 0 if grid.widths is None else int(grid.widths[row])
    width = max([width, *(index + 1 for index, header in enumerate(headers) if header.text)])
    return Block(headers, grid.rows(start), tuple(filter(None, titles)), width)


def _header_row(grid: Grid, request: Request) -> int | None:
    """The first row that names a fair number of columns, so that no table passes as a title."""
    scores: dict[int, tuple[int, int]] = {}
    for row in range(min(len(grid.cells), MAX_HEADER_ROW)):
        if scores.get(row - 3, (0, 0))[0] >= 2:
            break
        above, texts = grid.texts(row - 1), grid.texts(row)
        names = request.names_in(_headers(grid, row))
        if request.suffices(names) and any(texts) and not _is_units_row(texts, above):
            is_data = 2 * sum(map(looks_numeric, texts)) >= sum(map(bool, texts))
            exact = len(names.intersection(texts))
            # RFEM's upper header row names as many columns as its lower one, but not the ratio.
            count = len(names) + (len(names) > 1 and not names.isdisjoint(RATIOS))
            scores[row] = (0 if is_data else count, exact)
    if not any(count for count, _ in scores.values()):
        return None
    most = max(count for count, _ in scores.values())
    first = next(
        row
        for row, (count, _) in scores.items()
        if count >= min(most, 2) or (count and _heads_numbers(grid, row, request))
    )
    # Plain names may stand a row or two above the true header.
    near = [first]
    for row in (first + 1, first + 2):
        if any(map(looks_numeric, filter(lambda text: not is_unit(text), grid.texts(row)))):
            break
        near += [row] if row in scores else []
    return max(near, key=scores.__getitem__)


def _heads_numbers(grid: Grid, row: int, request: Request) -> bool:
    pairs = zip(grid.texts(row), grid.texts(row + 1), strict=True)
    return any(request.is_header(text) and looks_numeric(below) for text, below in pairs)


def _headers(grid: Grid, row: int) -> list[Header]:
    """A row as headers, with whatever the row above adds to them."""
    lower, upper = grid.texts(row), grid.texts(row - 1)
    if _is_units_row(upper, lower):
        return [Header(text, unit=unit) for text, unit in zip(lower, upper, strict=True)]
    filled = [index for index, text in enumerate(upper) if text]
    is_title = len(filled) == 1 and not any(lower[: filled[0]]) and lower[filled[0]]
    if is_title or any(map(looks_numeric, upper)):
        return [Header(text) for text in lower]
    headers, group = [], ""
    for above, text in zip(upper, lower, strict=True):
        group = (above or group) if text else ""
        if above and is_unit(text) and (text[0] in "([" or _is_size(above)):
            headers.append(Header(above, unit=text))
        else:
            headers.append(Header(text or above, group))
    return headers


def _is_size(text: str) -> bool:
    return any(found.name in ("L", "B", "Acol") for found in meanings(Header(text), MEMBERS))


def _continues_header(upper: list[str], lower: list[str], request: Request) -> bool:
    """Whether the lower row splits merged headings of the upper one."""
    pairs = list(zip(upper, lower, strict=True))
    return (
        any(text and not above for above, text in pairs)
        and any(above and not text for above, text in pairs)
        and not any(map(looks_numeric, lower))
        and not _is_units_row(lower, upper)
        and not any(
            text and found.name in ("Member", "Level", "Node")
            for above, text in pairs
            for found in meanings(Header(above), request.vocabulary)
        )
    )


def _takes_words(name: str) -> bool:
    """A section may be given by its sides, in a unit."""
    return MEMBERS.kind(name) in (Kind.NAME, Kind.WORD) and name != "Section"


def _is_units_row(texts: list[str], headers: list[str]) -> bool:
    """Whether a row holds the units of these headers, and is neither a member nor a header."""
    if texts.count("Text") > 1 and not any(map(looks_numeric, texts)):
        return True
    units, others = [], []
    for text, header in zip(texts, headers, strict=True):
        if not text:
            continue
        found = meanings(Header(header), MEMBERS)
        takes_words = found and all(_takes_words(meaning.name) for meaning in found)
        if names_no_unit(text) or (is_unit(text) and not takes_words):
            units.append(text)
        elif takes_words or looks_numeric(text) or meanings(Header(text), MEMBERS):
            return False
        else:
            others.append(text)
    has_unit = any(is_unit(text) or text.casefold() == "text" for text in units)
    return has_unit and len(units) >= len(others)


def _next_table(block: Block, request: Request) -> int | None:
    """The row of the body at which a table with other headers starts."""
    own = [header.text.casefold() for header in block.headers]
    rest = block.rows_without_numbers
    wanted = (request, request.of(NODES), request.of(DESIGN_RESULTS))
    for row in rest[(block.body.cells[rest] != "").sum(axis=1) > 1].tolist():
        texts = block.body.texts(row)
        if any(map(looks_numeric, texts)) or [text.casefold() for text in texts] == own:
            continue
        headers = [Header(text) for text in texts if text]
        for sort in wanted:
            names = sort.names_in(headers)
            if len(names) > 1 and sort.vocabulary.suffices(names) and _is_apart(block, row, names):
                return int(row)
    return None


def _is_apart(block: Block, row: int, names: set[str]) -> bool:
    """Whether a row that could be a header is one: a gap precedes it, or it is mostly names."""
    above = sum(map(bool, block.body.texts(row - 1)))
    return (row > 0 and above <= 1) or len(names) > 2
