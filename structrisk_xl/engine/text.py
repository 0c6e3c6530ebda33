"""Numbers as text. IronCalc gets common cases wrong, such as 0.0E+00 or a negative below 1."""

import re
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal

from structrisk_xl.xlsx.syntax import Unevaluable

_LONGEST_PLAIN_NUMBER = 20
_WORDS = r"""(?:"[^"]*"|\\.|[ $€£+\-():=<>%^&'~{}]|[^\x00-\x7f])*"""
_NUMBER = re.compile(
    rf"({_WORDS})([#,]*[0,]*[#0]|)(?:(\.)(0*)(#*))?(?:([Ee])([+-])(0+))?({_WORDS})", re.DOTALL
)
_DATE_PART = re.compile(r'yyyy|yy|m{1,4}(?!m)|d{1,4}(?!d)|"[^"]*"|[ ./,-]', re.IGNORECASE)
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)


def number_as_text(number: float) -> str:
    """As Excel joins a number to text: 15 digits, with an exponent only if it would be long.

    >>> number_as_text(1 / 3), number_as_text(1e-7), number_as_text(1e-7 / 3), number_as_text(1e21)
    ('0.333333333333333', '0.0000001', '3.33333333333333E-08', '1E+21')
    """
    digits, _, exponent = f"{number + 0.0:.14E}".partition("E")
    short = f"{digits.rstrip('0').rstrip('.')}E{exponent}"
    plain = f"{Decimal(short):f}"
    return plain if len(plain.lstrip("-")) <= _LONGEST_PLAIN_NUMBER else short


def formatted(number: float, pattern: str, epoch: datetime) -> str:
    """TEXT, for a format of one number or one date.

    >>> formatted(9.96e-6, "0.0E+00", datetime.min), formatted(-1234.5, '#,##0 "m"', datetime.min)
    ('1.0E-05', '-1,235 m')
    """
    sections = re.findall(r'(?:^|;)((?:"[^"]*"|\\.|[^;])*)', pattern)
    place = 1 if number < 0 else 0 if number else 2
    if len(sections) > 1:  # They are for positive numbers, negative ones and zero.
        pattern, number = (
            (sections[place], abs(number)) if place < len(sections) else (sections[0], 0)
        )
    if re.fullmatch(_WORDS, pattern) and number >= 0 and not pattern.isspace():
        return _unquoted(pattern)
    if (found := _NUMBER.fullmatch(pattern)) and (found[2] or found[4] or found[5]):
        if not found[6] or found[2] == "0":
            return _number(Decimal(f"{number:.14E}"), *found.groups(""))
    # Excel counts a 29 February 1900, which never was.
    elif pattern and not _DATE_PART.sub("", pattern) and 61 <= number < 2_900_000:
        day = epoch + timedelta(days=number)
        return _DATE_PART.sub(lambda part: _date_part(part[0], day), pattern)
    raise Unevaluable(f'gives TEXT the format "{pattern}", which cannot be followed here')


def _number(value: Decimal, before: str, *parts: str) -> str:
    whole, point, fixed, optional, letter, sign, places, after = parts
    percents = re.sub(r'"[^"]*"|\\.', "", before + after).count("%")
    size, step = abs(value).scaleb(2 * percents), Decimal(1).scaleb(-len(fixed + optional))
    power = size.adjusted() if letter and size else 0
    size = size.scaleb(-power).quantize(step, context=_EXACT)
    if letter and size >= 10:
        size, power = (size / 10).quantize(step), power + 1
    units, _, decimals = f"{size:f}".partition(".")
    units = units.lstrip("0").zfill(whole.count("0"))
    if "," in whole:
        units = re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", units)
    text = units + point + decimals.rstrip("0").ljust(len(fixed), "0")
    if letter:
        text += (
            letter + ("-" if power < 0 else sign.strip("-")) + str(abs(power)).zfill(len(places))
        )
    return "-" * (value < 0 < size) + _unquoted(before) + text + _unquoted(after)


def _unquoted(words: str) -> str:
    return re.sub(r'"([^"]*)"|\\(.)', lambda found: found[1] or found[2] or "", words)


def _date_part(part: str, day: datetime) -> str:
    month = MONTHS[day.month - 1]
    return {
        "yyyy": f"{day.year}",
        "yy": f"{day.year % 100:02}",
        "mmmm": month,
        "mmm": month[:3],
        "mm": f"{day.month:02}",
        "m": f"{day.month}",
        "dddd": _DAYS[day.weekday()],
        "ddd": _DAYS[day.weekday()][:3],
        "dd": f"{day.day:02}",
        "d": f"{day.day}",
    }.get(part.lower(), _unquoted(part))
