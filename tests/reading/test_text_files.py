import csv
import io
import random

import pytest

from structrisk_xl.errors import InputError
from structrisk_xl.reading import read_rows, read_schedule
from tests.support.schedules import column, contents, read_text, remarks

CLEAN = "Member,Level,L (m),Use\n007,Ático,6.5,office\n=1+1,1,4.25,storage\n"
EXPECTED = {
    "Member": ["007", "=1+1"],
    "Level": ["Ático", "1"],
    "L": [6.5, 4.25],
    "Use": ["office", "storage"],
}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    assert contents(read_text(tmp_path, CLEAN, encoding)) == EXPECTED


def test_another_script_in_its_code_page_is_read_with_a_remark(tmp_path):
    table = read_text(tmp_path, CLEAN.replace("Ático", "Первый этаж здания"), "cp1251")
    assert column(table, "Level")[0] == "Первый этаж здания"
    assert "cp1251" in remarks(table)


def test_a_stray_byte_does_not_spoil_the_rest(tmp_path):
    data = CLEAN.encode() + b"caf\xe9,2,3,office\n"
    table = read_text(tmp_path, data)
    assert (column(table, "Level")[0], column(table, "Member")[2]) == ("Ático", "café")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n  \n,,,\n"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("6.5", '"6,5"').replace("4.25", '"4,25"'),
        CLEAN.replace("Member,Level,L (m),Use", "MEMBER, level ,span_M,use"),
        CLEAN.replace("L (m),Use", "L,Use\n,,m,"),
        CLEAN.replace("Á", "A\u0301"),
        CLEAN.rstrip(),
        "Job 12, rev. B, sheet 1, of 3, for comment, 2026\n\n" + CLEAN,
        "Level:,3\nSpan:,6 m\n\n" + CLEAN,
        "Beams, first floor, east, wing\n" + EUROPEAN,
        "sep=;\n" + EUROPEAN,
        "```csv\n" + CLEAN + "```\n",
        CLEAN + "Total,,10.75,\n",
        CLEAN + ",,10.75,\n",
    ],
)
def test_ordinary_variants_read_like_the_clean_file(tmp_path, text):
    assert contents(read_text(tmp_path, text)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Member;Acol\nA;1,234\nB;2,5\n", 1.234),
        ("Member;Acol\nA;1,234\nB;2.5\n", 1234),
        ("Member;Acol;L\nA;1.234;6,5\n", 1234),
        ("Member;Acol;Weight\nA;1.234;0,75\n", 1234),
        ("Member;Acol\nA;1.234\nB;1.000.000\n", 1234),
        ("Member,Acol\nA,1.234\n", 1.234),
        ("Acol\n1,234\n2,5\n", 1.234),
    ],
)
def test_the_rest_of_the_file_settles_a_number(tmp_path, text, expected):
    assert column(read_text(tmp_path, text), "Acol")[0] == expected


@pytest.mark.parametrize(
    "text",
    [
        'Member,Acol\nA,"1,234"\nB,20\n',
        'Member,Acol,B\nA,1.234,"4,5"\nB,20,4\n',
        "Member;Acol\n1.1;1.234\n1.2;20\n",
        "Member;Acol;L;B\nA;1,234;6.5;4,5\nB;20;6;4\n",
    ],
)
def test_a_number_that_nothing_settles_is_that_cells_error(tmp_path, text):
    first, second = column(read_text(tmp_path, text), "Acol")
    assert "could be 1.234 or 1234" in str(first)
    assert second == 20


@pytest.mark.parametrize("bad", ["NaN", "inf", "n/a", "1_0", "#DIV/0!", "1e400", "TRUE"])
def test_a_bad_cell_is_an_error_that_quotes_it(tmp_path, bad):
    first, second = column(read_text(tmp_path, f"Member,L\nA,{bad}\nB,5\n"), "L")
    assert isinstance(first, InputError) and bad in str(first)
    assert second == 5


@pytest.mark.parametrize("row", ["B,6,5,4,12", "B,6,5,4,"])
def test_a_row_with_a_separator_too_many_is_an_error(tmp_path, row):
    table = read_text(tmp_path, f"Member,L,B,Ocu\nA,6,4,\n{row}\nC,7,4,10\n")
    assert column(table, "Member") == ["A", "B", "C"]
    assert "more cells" in str(column(table, "L")[1])
    assert column(table, "L")[::2] == [6, 7]


def test_a_short_row_ends_in_blanks_and_is_reported(tmp_path):
    table = read_text(tmp_path, "Member,L,B\nA,6\nB,7,4\n")
    assert column(table, "B") == [None, 4]
    assert "fewer cells than the header, read as ending in blanks: 2" in remarks(table)


def test_stray_quotes_swallow_no_rows(tmp_path):
    table = read_text(tmp_path, 'Member,Use,L\n"A,office,6\nB,office,7\nC,office,240"\n')
    assert column(table, "L") == [6, 7, 6.096]


def test_a_line_break_in_a_cell_is_kept(tmp_path):
    table = read_text(tmp_path, 'Member,L,Note\nA,6,"one, two\nthree, ""four"""\nB,7,\n')
    assert table.cells["Note"].tolist() == ['one, two\nthree, "four"', None]
    assert table.row_numbers.tolist() == [2, 3]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b",,\n,,\n", "is empty"),
        (b"Member,L\n", "header but no members"),
        (b"Mark,Section\nB1,IPE 300\n", 'Add a column Acol.*"Mark", "Section"'),
        (b"<html><table><tr><td>L</td></tr></table>", "not a table"),
        (bytes(range(256)) * 4, "not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"Member,L" + b"," * 20_000, "at most 16,384"),
        (b"Member,L" + b"," * 10_000 + b"\n" * 10_000, "cells that can be read"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_refusals(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, data)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read_schedule(tmp_path / "none.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_schedule(tmp_path)


def test_plain_rows(tmp_path):
    path = tmp_path / "variables.csv"
    path.write_text("Name;Mean;CoV\nfy;1,250;7,5%\nE;;#N/A\n")
    rows = [["Name", "Mean", "CoV"], ["fy", 1.25, 0.075], ["E", None, "#N/A"]]
    assert read_rows(path) == {"": rows}


@pytest.mark.parametrize("seed", range(60))
def test_whatever_the_csv_module_writes_is_read_back(tmp_path, seed):
    rng = random.Random(seed)
    separator = rng.choice(",;\t")
    mark = rng.choice(".,")
    names = ["N" + "".join(rng.choices("ab1é \"',;=\n", k=5)) + "x" for _ in range(12)]
    spans = [rng.randrange(100, 2000) / 100 for _ in names]
    rows = [[n, f"{s:.2f}".replace(".", mark), n[::-1]] for n, s in zip(names, spans, strict=True)]
    order = rng.sample(range(3), 3)
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(
        [row[index] for index in order] for row in [["Member", "Span", "Note"], *rows]
    )
    table = read_text(tmp_path, text.getvalue(), rng.choice(["utf-8", "utf-16", "cp1252"]))
    assert contents(table) == {"Member": names, "L": spans}


@pytest.mark.parametrize("seed", range(8))
def test_damage_to_one_row_changes_no_other_and_loses_none(tmp_path, seed):
    rng = random.Random(seed)
    for _ in range(25):
        lines = [f"B{n},beam,{n + 3}.5,{n + 2},office" for n in range(6)]
        hit = rng.randrange(6)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(lines[hit]) + 1)
            junk = rng.choice(['"', ",", ";", "\t", "\0", "'", " ", "x", "²", ""])
            lines[hit] = lines[hit][:at] + junk + lines[hit][at + rng.randint(0, 3) :]
        table = read_text(tmp_path, "\n".join(["Member,Type,L,B,Use", *lines]))
        assert table.row_numbers.tolist() == [2, 3, 4, 5, 6, 7], lines
        spans = column(table, "L")
        assert all(spans[n] == n + 3.5 for n in range(6) if n != hit), lines


@pytest.mark.parametrize("seed", range(8))
def test_any_jumble_gives_a_whole_table_or_a_message(tmp_path, seed):
    rng = random.Random(seed)
    words = ["Member", "L", "Acol", "b", "m", "Type", "Level", "Nodes", "X", "Total", "(mm)", "%"]
    words += ["1", "2,5", "1.234", '6"', "TABLE:", "-", " ", "é", '"', "", "", "Level 1", "column"]
    for _ in range(40):
        separator = rng.choice(",;\t")
        lines = [separator.join(rng.choices(words, k=rng.randint(0, 5))) for _ in range(7)]
        try:
            table = read_text(tmp_path, "\n".join(lines))
        except InputError as error:
            assert str(error)
        else:
            counts = {len(values) for values in contents(table).values()}
            assert counts == {len(table.row_numbers)} == {len(table.carried())}


@pytest.mark.parametrize("tail", ["", "é" * 3, "x" * 9, "é" * 200])
def test_names_are_whole_however_long_and_wherever_they_differ(tmp_path, tail):
    names = [f"B{n}" for n in range(150)] + [f"Girder on grid{tail}{end}" for end in "AB"]
    table = read_text(tmp_path, "Member,L\n" + "".join(f"{name},6\n" for name in names))
    assert column(table, "Member") == names
