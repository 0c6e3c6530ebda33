"""Seeded fuzzing of the reader and patcher, against Python's own XML parser."""

import random
import re
from datetime import datetime
from xml.etree import ElementTree

from hypothesis import given, settings
from hypothesis import strategies as st

from structrisk_xl.refresh.workbook import Options, refresh_workbook
from structrisk_xl.xlsx.addresses import address
from structrisk_xl.xlsx.patch import patched
from structrisk_xl.xlsx.sheet import read_sheet
from structrisk_xl.xlsx.values import ErrorValue
from tests.refresh.support import parts, save_parts, values, write

PLACES = st.tuples(st.integers(1, 5), st.integers(1, 4))
VALUES = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False),
    st.text(max_size=6),
    st.sampled_from(
        ["_x0041_", " a ", "</c>", "&amp;", "\r\n", True, False, ErrorValue("#N/A"), None]
    ),
)
# A cell's type and content as various programs write them, and the value that they mean.
FORMS = [
    ("", None, None),
    ("", "", None),
    ("n", "<v>1.5E+2</v>", 150.0),
    ("s", "<v>1</v>", "second"),
    ("b", "<v>0</v>", False),
    ("d", "<v>1900-03-01T12:00:00</v>", 61.5),
    ("inlineStr", "<is><r><t>a</t></r><r><t>&#946;</t></r><rPh><t>x</t></rPh></is>", "aβ"),
    ("", '<f>A1&amp;"t=&quot;s&quot;>"</f><v/>', None),
    ("", "<f>1</f>", None),
    ("str", '<f ca="1">2</f><v xml:space="preserve"> x&lt; </v>', " x< "),
    ("e", "<f>1/0</f><v>#DIV/0!</v><extLst><ext/></extLst>", ErrorValue("#DIV/0!")),
]


def sheet_xml(cells, rng):
    gap, quote, prefix = rng.choice(["", "\n  "]), rng.choice("\"'"), rng.choice(["", "x:"])
    rows = ["<!-- <c r='A1'><v>9</v></c> -->"]
    for row in sorted({row for row, _ in cells} | {3}):
        line, last = "", 0
        for column in sorted(column for each, column in cells if each == row):
            kind, content, _ = cells[row, column]
            named = column != last + 1 or rng.random() < 0.8
            given = [("r", address(row, column))] * named + [("s", 2)] + [("t", kind)] * bool(kind)
            rng.shuffle(given)
            tag = "".join(f" {name}={quote}{value}{quote}" for name, value in given)
            line += f"<c{tag}/>{gap}" if content is None else f"<c{tag}>{gap}{content}{gap}</c>"
            last = column
        rows.append(f'<row r="{row}" spans="1:4">{line}</row>' if line else f'<row r="{row}"/>')
    xml = f"<worksheet><sheetData>{gap.join(rows)}</sheetData><drawing/></worksheet>"
    xml = re.sub(r"<(/?)(?=\w)", rf"<\1{prefix}", xml)
    return xml.replace("worksheet>", f'worksheet xmlns{":x" * bool(prefix)}="urn:s">', 1).encode()


def read(xml):
    sheet = read_sheet("S", "", xml, ["first", "second"], datetime(1899, 12, 30))
    found = {(r, c): (type(v), v) for c, cells in sheet.values.items() for r, v in cells.items()}
    return sheet, found


def typed(values):
    return {place: (type(value), value) for place, value in values.items() if value is not None}


def elements(xml):
    """Each cell by its address, which may follow from the cell before."""
    found = {}
    for row in ElementTree.fromstring(xml).iter("{urn:s}row"):
        column = 0
        for cell in row:
            column = ord(cell.get("r")[0]) - ord("A") + 1 if cell.get("r") else column + 1
            found[int(row.get("r")), column] = cell
    assert list(found) == sorted(found)
    return found


@settings(max_examples=120)
@given(
    st.dictionaries(PLACES, st.sampled_from(FORMS), min_size=1),
    st.dictionaries(PLACES, VALUES),
    st.integers(),
)
def test_any_values_go_into_any_sheet_and_nothing_else_moves(cells, new, seed):
    xml = sheet_xml(cells, random.Random(seed))
    old = {place: form[2] for place, form in cells.items()}
    sheet, found = read(xml)
    assert found == typed(old)
    assert patched(sheet, {}, {}) == xml

    result = patched(sheet, new, {})
    assert read(result)[1] == typed(old | new)
    before, after = elements(xml), elements(result)
    for place, cell in before.items():
        if place not in new:
            assert ElementTree.tostring(after[place]).strip() == ElementTree.tostring(cell).strip()
        assert after[place].get("s") == "2"
        assert after[place].findtext("{urn:s}f") == cell.findtext("{urn:s}f")
    for place, value in new.items():
        if isinstance(value, float):
            assert float(after[place].findtext("{urn:s}v")) == value


def test_a_mangled_workbook_is_refreshed_or_refused_and_never_half_done(tmp_path):
    cells = {
        "A1": 300,
        "A2": "text",
        "B1": '=IF(A1>0,NCOL(A1,people),"no")&TEXT(A1,"0.0")',
        "B2": "=SUMIF(A1:A2,1,T[Column1])+INDEX(A:A,ROW(A1))+CEILING(A1,2)",
        "C1:C2": "[=_xlfn.LET(_xlpm.x,A1*{1;2;3},twice(_xlpm.x))]",
    }
    names = {"people": "=S!$A$1", "twice": "=_xlfn.LAMBDA(_xlpm.x,2*_xlpm.x)"}
    path = write(
        tmp_path / "a.xlsx", cells, names, lambda _, s: s.add_table("E1:E3", {"name": "T"})
    )
    clean, rng, refused = parts(path), random.Random(4), 0
    targets = [name for name in clean if re.search("sheet1|workbook|table1|Strings", name)]
    pieces = ["", "0", "-1", "9999999", "A1", "XFE1", "1E999", *"(),:!#@[]{}'\"<>&$ "]
    for _ in range(250):
        name = rng.choice([*targets, *["xl/worksheets/sheet1.xml"] * 6])
        words = re.split(r"(\W)", clean[name].decode())
        words[rng.randrange(len(words) // 3, len(words))] = rng.choice([*pieces, rng.choice(words)])
        before = save_parts(path, clean | {name: "".join(words).encode()}).read_bytes()
        outcome = refresh_workbook(path, Options())
        assert "fault in structrisk" not in outcome.error, "".join(words)
        refused += bool(outcome.error)
        if outcome.written:
            assert refresh_workbook(path, Options(check=True)).status in (
                "up to date",
                "partly checked",
            )
        else:
            assert path.read_bytes() == before
    assert 30 < refused < 220


def test_damage_to_the_zip_is_refused_or_does_no_harm(tmp_path):
    path = write(tmp_path / "a.xlsx", {"A1": 300, "B1": "=A1*2"})
    clean, rng = path.read_bytes(), random.Random(10)
    for _ in range(150):
        at = rng.randrange(len(clean))
        damaged = clean[:at] + rng.randbytes(rng.randrange(3)) + clean[at + rng.randrange(1, 3) :]
        path.write_bytes(damaged)
        outcome = refresh_workbook(path, Options())
        assert "fault in structrisk" not in outcome.error
        assert values(path)["B1"] == 600 if outcome.written else path.read_bytes() == damaged
