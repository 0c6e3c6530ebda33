"""Random schedules, each saved with a random mix of habits, against the numbers put into them."""

import csv
import io
import random

import pytest

from structrisk_xl.errors import InputError
from structrisk_xl.reading import read_schedule
from tests.support.schedules import column, read_text, remarks, write_workbook

HEADERS = {
    "Member": ["Member", "Mark", "ID"],
    "Use": ["Use", "Usage", "Occupancy"],
    "L": ["L", "Span", "Length"],
    "B": ["Bay width", "Bay B"],
    "Acol": ["Acol", "Collapse area"],
    "Moment": ["Moment (kNm)", "Comment"],
}
LENGTHS = {"m": 1, "mm": 0.001, "cm": 0.01, "ft": 0.3048, "in": 0.0254}
UNITS = {"L": LENGTHS, "B": LENGTHS, "Acol": {"m²": 1, "m2": 1, "sq ft": 0.3048**2}}
MARKS = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]


def messy_schedule(seed):
    """The rows of a file, and each member's values in metres."""
    draw = random.Random(seed)
    names = draw.sample(list(HEADERS), len(HEADERS))
    units = {name: draw.choice(list(UNITS[name])) for name in UNITS}
    place = draw.choice(["{} ({})", "{} [{}]", "{}_{}", "row", "cell"])
    group, mark = draw.choice(MARKS)
    case, places = draw.choice([str, str.upper, str.lower]), draw.randrange(4)

    def cell(name, number):
        if name not in UNITS:
            text = {"Member": f"B{number}", "Use": "office", "Moment": str(number)}[name]
            return text, text
        size = UNITS[name][units[name]]
        value = round(draw.uniform(3, 2000 if name == "Acol" else 12) / size, places)
        text = f"{value:,.{places}f}".translate({ord(","): group, ord("."): mark})
        return text + f" {units[name]}" * (place == "cell"), value * size

    header = [case(draw.choice(HEADERS[name])) for name in names]
    if "{" in place:
        pairs = zip(header, names, strict=True)
        header = [place.format(text, units[n]) if n in units else text for text, n in pairs]
    rows = [*[["Depot, phase 2"], ["Job", "1042"], []][: draw.randrange(4)], header]
    rows += [[units.get(name, "") for name in names]] * (place == "row")
    members = [{name: cell(name, number) for name in names} for number in range(draw.randint(1, 9))]
    for member in members:
        rows += [[]] * (draw.random() < 0.2)
        rows.append([draw.choice(["", " "]) + member[name][0] for name in names])
    rows += [["Grand total: 9"]] * draw.randrange(2)
    margin = [""] * draw.randrange(2)
    expected = {name: [member[name][1] for member in members] for name in names if name != "Moment"}
    return [margin + row for row in rows], expected


def saved(folder, rows, seed):
    draw = random.Random(seed)
    if seed % 5 == 0:
        return read_schedule(write_workbook(folder, {"Cover": [["Depot"]], "Beams": rows}))
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=draw.choice(",;\t|"),
        lineterminator=draw.choice(["\n", "\r\n", "\r"]),
        quoting=draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(rows)
    return read_text(
        folder, text.getvalue(), draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    )


def check(folder, seed):
    """How many cells were read, and how many were refused as having two readings."""
    rows, expected = messy_schedule(seed)
    table, refused = saved(folder, rows, seed), []
    if "taken as a decimal point" in remarks(table):
        return 0, 0  # Commas between the cells, and nothing else to go by.
    for name, values in expected.items():
        for read, value in zip(column(table, name), values, strict=True):
            refused.append(isinstance(read, InputError) and "could be" in str(read))
            wanted = pytest.approx(value) if name in UNITS else value
            assert refused[-1] or read == wanted, (seed, name, rows)
    return len(refused), sum(refused)


def test_every_cell_is_read_as_it_was_meant_or_is_said_to_have_two_readings(tmp_path):
    cells, refused = map(sum, zip(*(check(tmp_path, seed) for seed in range(200)), strict=True))
    assert refused < cells / 10
