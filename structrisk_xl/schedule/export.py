"""Results as CSV or JSON, at full precision."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import orjson
import pandas as pd

from structrisk_xl.arrays import Floats
from structrisk_xl.cells.values import number_in
from structrisk_xl.errors import PLAIN_SPELLINGS

_CHUNK = 20_000
_PLAIN = str.maketrans(PLAIN_SPELLINGS)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_CARE = re.compile(r'[",\r\n]|(?:^|\0)[=+\-@\t]')


def csv_text(results: pd.DataFrame) -> Iterator[str]:
    """Our notes are spelt without symbols, so that a schedule in ASCII gives a result in ASCII."""
    codes, notes = pd.factorize(results["notes"].to_numpy(), use_na_sentinel=False)
    plain = np.array([note.translate(_PLAIN) for note in notes], object)
    results = results.assign(notes=pd.Series(plain[codes], dtype=object))
    yield ",".join(_csv_cell(header) for header in results.columns) + "\n"
    for rows in _spelt_rows(results, _csv_texts, ""):
        yield "\n".join(map(",".join, rows)) + "\n"


def json_text(results: pd.DataFrame) -> Iterator[str]:
    keys = (_json_cell(header).replace("%", "%%") for header in results.columns)
    record = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
    yield "["
    for number, rows in enumerate(_spelt_rows(results, _json_texts, "null")):
        yield (",\n" if number else "\n") + ",\n".join(record % row for row in rows)
    yield "\n]\n"


def _spelt_rows(
    results: pd.DataFrame, spell: Callable[[list[Any]], list[str]], empty: str
) -> Iterator[Iterator[tuple[str, ...]]]:
    """Each distinct value of a chunk is spelt once: a schedule repeats itself a great deal."""
    columns = [values.to_numpy() for _, values in results.items()]
    for start in range(0, len(results), _CHUNK):
        spelt = []
        for column in columns:
            chunk = column[start : start + _CHUNK]
            codes, distinct = pd.factorize(chunk)
            texts = _number_texts(distinct) if column.dtype == float else spell(distinct.tolist())
            spelt.append(np.array([*texts, empty], dtype=object)[codes].tolist())
        yield zip(*spelt, strict=True)


def _number_texts(numbers: Floats) -> list[str]:
    """As `repr` spells them, in a fifth of its time.

    >>> _number_texts(np.array([300.0, 1.18e-6, 2e-5, 1e-12]))
    ['300.0', '1.18e-06', '2e-05', '1e-12']
    """
    if not numbers.size:
        return []
    listed = orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].decode() + ","
    if "e" in listed:
        for power in "6789":
            listed = listed.replace(f"e-{power},", f"e-0{power},")
    texts, size = listed.split(",")[:-1], abs(numbers)
    # Here the two differ on whether to write an exponent.
    for at in np.flatnonzero((size >= 1e-5) & (size < 1e-4) | (size >= 1e16)).tolist():
        texts[at] = repr(float(numbers[at]))
    return texts


def _csv_texts(values: list[Any]) -> list[str]:
    if set(map(type, values)) == {str} and not _NEEDS_CARE.search("\0".join(values)):
        return values
    return [_csv_cell(value) for value in values]


def _csv_cell(value: Any) -> str:
    text = str(value)
    # A spreadsheet would run such text as a formula; a signed number is harmless.
    if text.startswith(_FORMULA_STARTS) and number_in(text.replace(",", ".")) is None:
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text


def _json_texts(values: list[Any]) -> list[str]:
    return [_json_cell(value) for value in values]


def _json_cell(value: Any) -> str:
    return json.dumps(value, default=str)
