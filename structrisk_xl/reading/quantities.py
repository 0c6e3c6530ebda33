"""Reading one cell's text as a number with its unit."""

import math
import re
import unicodedata

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.error_cells import UNSAVED
from structrisk_xl.reading.units import INCH, ONE, Kind, Unit, unit_of

MAX_NUMBER_LENGTH = 100

# Not NFKC, which would turn 10² into 102 and 10½ into 101/2.
_PLAIN = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\t\n", " ")
    | dict.fromkeys("−–", "-")
    | dict.fromkeys("′’‘", "'")
    | dict.fromkeys("″”“", '"')
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {c: " " + unicodedata.normalize("NFKC", c).replace("⁄", "/") for c in "¼½¾⅛⅜⅝⅞"}
)
_DIGITS = r"(?:\d|[.,](?=\d))(?:[\d.,]|[ '](?=\d{3}))*"
_NUMBER = re.compile(rf"([-+]?)({_DIGITS})([eE][-+]?\d+)? *(.*)", re.A)
_INCHES = r"(?P<whole>\d+(?:[.,]\d+)?)??(?:(?:(?<!\d)|[ -]+)(?P<above>\d+)/(?P<below>[1-9]\d*))?"
_FEET_AND_INCHES = re.compile(
    rf"(?P<sign>[-+]?) *(?:(?P<feet>\d+) *(?:'(?!')|ft\.?) *-? *)?"
    rf"{_INCHES} *(?P<mark>\"|''|in\.?)?",
    re.A | re.I,
)
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_ERROR_CODE = re.compile(r"#(N/A|NV\b|[A-ZÄÖÜ¡¿][A-Z/0_ÄÖÜ]+[!?])|Err:\d{3}")


class TwoReadings(InputError):
    """A number such as 1,234, in a file that does not show its decimal mark."""


def cell_error(text: str) -> InputError | None:
    """The error for a cell that holds a spreadsheet error or an unsaved formula."""
    if text == UNSAVED:
        return InputError(
            "its formula has no saved value. Open the workbook, recalculate and save it", "#N/A"
        )
    if _ERROR_CODE.match(text):
        return InputError(f"the cell holds the error {shown(text)}. Correct it", "#VALUE!")
    return None


def parse_quantity(text: str, kind: Kind, decimal_mark: str = "") -> tuple[float, Unit | None]:
    """The number, and its unit if it has one. `decimal_mark` only settles the likes of 1,234.

    >>> number, unit = parse_quantity("1.250,5 mm", Kind.LENGTH)
    >>> number, unit.symbol
    (1250.5, 'mm')
    >>> parse_quantity("6' - 1 1/2\\"", Kind.LENGTH)[0]
    73.5
    """
    plain = re.sub(" +", " ", text.translate(_PLAIN).strip())
    if len(plain) <= MAX_NUMBER_LENGTH:
        if kind is Kind.LENGTH and (inches := _inches(plain)) is not None:
            return inches, INCH
        if kind is Kind.SHARE and (ratio := re.fullmatch(r"(\d+) ?/ ?([1-9]\d*)", plain, re.A)):
            return int(ratio[1]) / int(ratio[2]), ONE
        if found := _NUMBER.fullmatch(plain):
            sign, digits, exponent, suffix = found.groups("")
            unit = unit_of(suffix, kind) if suffix else None
            if (unit or not suffix) and (bare := _ungrouped(digits, exponent, decimal_mark)):
                number = float(sign + bare + exponent)
                if math.isfinite(number):
                    return number, unit
    raise cell_error(text) or InputError(f"{shown(text)} is not {kind.value}", "#VALUE!")


def _inches(text: str) -> float | None:
    """Feet and inches, or inches with a fraction. Other lengths are ordinary numbers."""
    found = _FEET_AND_INCHES.fullmatch(text)
    if not found or not (found["whole"] or found["above"]):
        return None
    if not (found["feet"] or (found["above"] and found["mark"])):
        return None
    fraction = int(found["above"] or 0) / int(found["below"] or 1)
    inches = float((found["whole"] or "0").replace(",", ".")) + fraction
    if fraction >= 1 or (found["feet"] and (inches >= 12 or re.search(r"'\d{3}", text))):
        return None
    return (12 * int(found["feet"] or 0) + inches) * (-1 if found["sign"] == "-" else 1)


def _ungrouped(digits: str, exponent: str, decimal_mark: str) -> str | None:
    """The digits as Python writes them, or None if their marks make no sense."""
    if _TWO_WAYS.fullmatch(digits) and not exponent:
        small, large = digits.replace(",", "."), re.sub("[.,]", "", digits)
        if not decimal_mark:
            raise TwoReadings(
                f"{shown(digits)} could be {float(small):g} or {large}, and nothing in the file "
                f"says which. Write {digits}0 or {large}",
                "#VALUE!",
            )
        return small if decimal_mark in digits else large
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(r"([1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?", digits)
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or ''}" if grouped else None


def looks_numeric(text: str) -> bool:
    """Whether a cell starts as a number does."""
    return bool(re.match(r"[-+−]?[.,]?\d", text))
