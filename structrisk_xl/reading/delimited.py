"""From the text of a CSV or TSV file to a grid, with every row kept, however ragged."""

import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from itertools import takewhile
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from structrisk_xl.arrays import Ints
from structrisk_xl.errors import InputError
from structrisk_xl.reading.decoding import decode
from structrisk_xl.reading.grid import Coded, Grid, refuse_if_too_large
from structrisk_xl.reading.quantities import looks_numeric
from structrisk_xl.xlsx.addresses import LAST_COLUMN

MAX_COLUMNS = LAST_COLUMN
_SEPARATORS = "\t;,|"  # A tie goes to the earlier: commas also turn up in numbers and titles.
_SAMPLE_LINES = 120
_LONGEST_BYTES = 64
_ROWS_AT_ONCE = 131_072
_SPREAD = np.uint64(0x9E3779B97F4A7C15)

IsHeader: TypeAlias = Callable[[str], bool]


def read_delimited(data: bytes, place: str, is_header: IsHeader) -> Grid:
    text, remarks = decode(data, place)
    if re.match(r"\s*(<[?!a-zA-Z][^>\n]*>\s*<|%PDF|ISO-10303|\[?\s*\{\s*\")", text[:1000]):
        raise InputError(f"{place} is not a table. Save it as CSV, xlsx, xls or ods")
    if text.startswith("```"):
        text = re.sub(r"(?m)^```\w*$", "", text)
    if declared := re.match(r'(?i)"?sep=([\t;,|])"?[\t;,|]*(?=\n)', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(text, is_header)
    text = text if text.endswith("\n") else text + "\n"
    data = (_mend_quotes(text, separator) if '"' in text else text).encode()
    widths = _widths(data, separator)
    width = int(widths.max())
    if width > MAX_COLUMNS:
        raise InputError(f"{place} has a row of {width:,} cells; at most {MAX_COLUMNS:,} are read")
    refuse_if_too_large(len(widths), width, place)
    coded = _parse(data, separator, widths)
    cells = np.empty((len(coded[0].codes), width), dtype=object, order="F")
    for index, (codes, distinct) in enumerate(coded):
        distinct.take(codes, out=cells[:, index], mode="clip")  # Any other mode makes a copy.
    mark = "." if separator == "," else ""
    return Grid(cells, decimal_mark=mark, widths=widths, remarks=remarks, coded=coded)


def _parse(data: bytes, separator: str, widths: Ints) -> list[Coded]:
    """Cells are parsed as bytes, since making text of each takes longer than all the rest."""
    width = int(widths.max())
    is_ragged = bool(widths.min() < width) or width == 1
    if is_ragged:
        # A full first line tells pandas the width, so that no longer row is cut or refused.
        data = separator.join(map(str, range(width))).encode() + b"\n" + data

    def read(dtype: Any, **options: Any) -> Any:
        return pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            header=0 if is_ragged else None,
            names=range(width),
            dtype=dtype,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
            **options,
        )

    sample = read(object, nrows=_SAMPLE_LINES).to_numpy()
    sizes = [max(map(len, cells), default=0) + 11 for cells in sample.T]
    forms = {at: f"S{min(size // 8 * 8, _LONGEST_BYTES)}" for at, size in enumerate(sizes)}
    parts = [
        [_distinct(np.ascontiguousarray(chunk[at], form)) for at, form in forms.items()]
        for chunk in read(forms, chunksize=len(widths) if is_ragged else _ROWS_AT_ONCE)
    ]
    found = [_joined(column) for column in zip(*parts, strict=True)]
    cut = [at for at, coded in enumerate(found) if coded is None]
    whole = read(object, usecols=cut) if cut else {}
    return [each or Coded(*pd.factorize(whole[at].to_numpy())) for at, each in enumerate(found)]


def _joined(parts: Sequence[tuple[Ints, NDArray[np.bytes_]]]) -> Coded | None:
    """One column from its parts; or None if a cell was too long, and may have been cut short."""
    codes, cells = _distinct(np.concatenate([cells for _, cells in parts]))
    if cells.view(np.uint8)[cells.itemsize - 1 :: cells.itemsize].any():
        return None
    by_part = np.split(codes, np.cumsum([len(cells) for _, cells in parts[:-1]]))
    codes = np.concatenate([new[old] for new, (old, _) in zip(by_part, parts, strict=True)])
    return Coded(codes, np.array(b"\0".join(cells.tolist()).decode().split("\0"), dtype=object))


def _distinct(cells: NDArray[np.bytes_]) -> tuple[Ints, NDArray[np.bytes_]]:
    """Each cell's number, and the distinct cells. They are told apart by a hash, then checked."""
    first, *others = cells.view(np.uint64).reshape(len(cells), -1).T
    others = list(takewhile(np.any, others))
    hashes = first * _SPREAD
    for word in others:
        hashes = (hashes ^ (hashes >> np.uint64(32)) ^ word) * _SPREAD
    codes, kinds = pd.factorize(hashes)
    examples = np.zeros(len(kinds), dtype=np.intp)
    examples[codes] = np.arange(len(codes))
    # Each step can be undone, so cells with one hash and the same later words are the same.
    if any((word[examples][codes] != word).any() for word in others):
        return np.unique(cells, return_inverse=True)[::-1]
    return codes, cells[examples]


def _find_separator(text: str, is_header: IsHeader) -> str:
    """The one that shows the most known headers, and then the most rows of one length."""
    lines = [line for line in text[:200_000].split("\n")[:_SAMPLE_LINES] if line.strip()]

    @cache
    def is_known(cell: str) -> bool:
        # A whole row that is left unsplit is no header, and slow to look up.
        return sum(map(cell.count, _SEPARATORS)) < 3 and is_header(cell)

    def merit(separator: str) -> tuple[int, int]:
        rows = [_split(line, separator) for line in lines]
        known = [sum(map(is_known, set(row))) for row in rows]
        lengths = Counter(map(len, rows))
        if any(known):
            length = len(rows[known.index(max(known))])
            return max(known), lengths[length] * (length > 1)
        return 0, max((count for length, count in lengths.items() if length > 1), default=0)

    return max(_SEPARATORS, key=merit)


def _split(line: str, separator: str) -> list[str]:
    """One line's cells, forgiving inch marks that are not doubled and quotes left open."""
    if '"' not in line:
        return line.split(separator)
    end = re.escape(separator)
    cell = rf' *"((?:[^"]|"")*+)" *{end}| *"(.{{0,500}}?)" *{end}|([^{end}]*){end}'
    return [
        proper.replace('""', '"') or loose or bare
        for proper, loose, bare in re.findall(cell, line + separator)
    ]


def _mend_quotes(text: str, separator: str) -> str:
    """Rewrite the lines whose quotes break the rules, so that none swallows the rows below."""
    end = re.escape(separator)
    cell = rf'(?:"(?:[^"\n]++|"")*+"|[^"{end}\n]*+)'
    sound_lines = re.compile(rf"(?:{cell}(?:{end}{cell})*+\n){{0,1000}}+")
    tall_cell = rf'(?: *+"(?:[^"]++|"")*+"|[^"{end}\n]*+)'
    tall_row = re.compile(rf"{tall_cell}(?:{end}{tall_cell})*+\n")
    pieces, position = [], 0
    while position < len(text):
        sound = sound_lines.match(text, position)
        tall = None if sound and sound[0] else tall_row.match(text, position)
        if sound and sound[0]:
            piece, position = sound[0], sound.end()
        elif tall and _holds_line_break(tall[0], separator):
            cells = re.findall(rf"({tall_cell})[{end}\n]", tall[0])
            piece, position = separator.join(c.lstrip(" ") for c in cells) + "\n", tall.end()
        else:
            stop = text.index("\n", position)
            cells = [c.replace('"', '""') for c in _split(text[position:stop], separator)]
            piece, position = separator.join(f'"{c}"' for c in cells) + "\n", stop + 1
        pieces.append(piece)
    return "".join(pieces)


def _holds_line_break(record: str, separator: str) -> bool:
    """Whether this is one row with a line break in a cell, not rows between two stray quotes."""
    lines = record[:-1].split("\n")
    if len(lines) == 1:
        return False
    first, last = lines[0].split(separator), lines[-1].split(separator)
    if len(first) != len(last) or len(first) <= re.sub(r'"[^"]*"', "", record).count(separator):
        return True
    pairs = zip(first, last, strict=True)
    return not any(all(looks_numeric(cell.strip('" ')) for cell in pair) for pair in pairs)


def _widths(data: bytes, separator: str) -> Ints:
    """The number of cells in each row of a text whose quotes are sound."""
    others = bytes(set(range(256)) - set(f'{separator}\n"'.encode()))
    codes = np.frombuffer(data.translate(None, others), np.uint8)
    if b'"' in data:
        quotes = codes == ord('"')
        codes = codes[~(quotes | np.logical_xor.accumulate(quotes))]
    return np.diff(np.flatnonzero(codes == ord("\n")), prepend=-1)
