import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from structrisk_xl.errors import InputError
from structrisk_xl.reading.quantities import parse_quantity
from structrisk_xl.reading.units import ONE, Kind


def value(text, kind=Kind.LENGTH, mark=""):
    number, unit = parse_quantity(text, kind, mark)
    return (unit or ONE).convert(number)


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("6.5", 6.5),
        ("6,5 m", 6.5),
        ("6500mm", 6.5),
        ("6 500 MM", 6.5),
        ("6\u202f500,0 mm", 6.5),
        ("6'500.0 mm", 6.5),
        ("650 cm", 6.5),
        ("６．５", 6.5),
        ("−6.5", -6.5),
        (".5", 0.5),
        ("6.500E+00", 6.5),
        ("0,125", 0.125),
        ("1,234,567", 1234567),
        ("1.234,5", 1234.5),
        ("20'", 6.096),
        ("20.5 ft", 6.2484),
        ('240"', 6.096),
        ("20'-6\"", 6.2484),
        ("20′ 6″", 6.2484),
        ("20 ft 6 in", 6.2484),
        ("20'6", 6.2484),
        ("-0' - 6\"", -0.1524),
        ("71' - 10 1/32\"", 71 * 0.3048 + (10 + 1 / 32) * 0.0254),
        ("1' - 11/16\"", 0.3048 + 11 / 16 * 0.0254),
        ('10½"', 0.2667),
        ('3/4"', 0.01905),
    ],
)
def test_lengths(text, metres):
    assert value(text) == pytest.approx(metres, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("9 m²", Kind.AREA, 9),
        ("9 ㎡", Kind.AREA, 9),
        ("4318 SF", Kind.AREA, 4318 * 0.09290304),
        ("100 sq. ft.", Kind.AREA, 9.290304),
        ("12,5 %", Kind.SHARE, 0.125),
        ("1/12", Kind.SHARE, 1 / 12),
        ("8 h/day", Kind.HOURS, 2920),
        ("168 hours per week", Kind.HOURS, 8760),
        ("40 persons", Kind.PERSONS, 40),
    ],
)
def test_other_quantities(text, kind, expected):
    assert value(text, kind) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        *["nan", "inf", "1e999", "1_000", "10²", "6 m²", "6 kN", "approx 6", "6-7", "6 5", "6x4"],
        *["1,2,3", "12,34.5", "1.234.5", "5'-14\"", "1/2", "50%", "2026-03-01", "6..5", "9" * 500],
    ],
)
def test_what_is_not_a_length_is_refused(text):
    with pytest.raises(InputError, match="is not a length"):
        value(text)


def test_only_the_decimal_mark_settles_three_digits_after_a_mark():
    assert value("1,234", mark=",") == 1.234
    assert value("1,234", mark=".") == 1234
    with pytest.raises(InputError, match=r'"1,234" could be 1\.234 or 1234'):
        value("1,234")


@settings(max_examples=300)
@given(
    st.integers(0, 10**11),
    st.integers(0, 4),
    st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u00a0", ",")]),
    st.sampled_from([("", 1), (" m", 1), ("mm", 0.001), (" ft", 0.3048), ('"', 0.0254)]),
    st.booleans(),
)
def test_a_number_is_read_as_written_or_refused(digits, places, marks, unit, mark_is_known):
    number = digits / 10**places
    text = f"{number:,.{places}f}".translate({ord(","): marks[0], ord("."): marks[1]}) + unit[0]
    try:
        assert value(text, mark=marks[1] * mark_is_known) == pytest.approx(number * unit[1])
    except InputError as error:
        assert not mark_is_known and "could be" in str(error)


@settings(max_examples=400)
@given(st.text("0123456789 .,'\"-+/emftin%²½", max_size=14) | st.text(), st.sampled_from(Kind))
def test_any_text_gives_a_finite_number_or_a_message(text, kind):
    try:
        assert math.isfinite(value(text, kind))
    except InputError as error:
        assert str(error)
