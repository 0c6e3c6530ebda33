"""Every workbook that we write, against what Excel requires of a file."""

import re
import zipfile

import pytest

from structrisk_xl.sheets import bulk
from structrisk_xl.sheets.new import template_names
from structrisk_xl.sheets.schedule.members import ROW_FORMULAS_UP_TO
from tests.support.cli import structrisk
from tests.support.file_format import format_faults
from workbooks.generate import FOLDER

NAMES = [*template_names(), "building", "frame"]
SHEET, BOOK, TABLE = "xl/worksheets/sheet2.xml", "xl/workbook.xml", "xl/tables/table1.xml"


@pytest.mark.parametrize("name", NAMES)
def test_the_add_in_form(written, name):
    assert format_faults(written(name, "addin"), add_in=True) == []


@pytest.mark.parametrize("name", NAMES)
def test_the_embedded_form(written, name):
    # Another test sees that the shipped ones are up to date, and some take seconds to write.
    shipped = FOLDER / f"{name}.xlsx"
    assert format_faults(shipped if shipped.exists() else written(name, "embedded")) == []


@pytest.mark.parametrize("name", ["schedule", "temporary", "frame"])
def test_the_form_with_values_only(written, name):
    assert format_faults(written(name, "none")) == []


@pytest.mark.parametrize(
    ("functions", "count"), [("embedded", 1), ("none", 1), ("addin", ROW_FORMULAS_UP_TO // 3 + 1)]
)
def test_a_schedule_of_awkward_texts(tmp_path, functions, count):
    header = "Member,Acol,CC,Material,Mode,Utilisation,Variable share,"
    header += f'"a\nb",RISK,[x] #\'@,12,<&>,_x000A_,{"long " * 80},c\x01d\n'
    rows = [
        f"=1+1,300,CC2,steel,bending,0.8,0.4,1,2,3,4,5,6,{'x' * 400},\x02",
        '"a ""b"" <c>",-4,CC9,,,,,#N/A,,,,,,,',
        f"{'y' * 300},1e300,CC3,,,,,,,,,,,,",
    ]
    (tmp_path / "in.csv").write_text(header + "\n".join(rows * count), encoding="utf-8")
    path = tmp_path / "out.xlsx"
    assert structrisk("assess", tmp_path / "in.csv", "--functions", functions, "-o", path).code == 1
    assert format_faults(path, add_in=functions == "addin") == []


@pytest.mark.parametrize("functions", ["embedded", "plain"])
def test_a_long_schedule_shares_its_formulas_as_excel_would(tmp_path, monkeypatch, functions):
    monkeypatch.setattr(bulk, "SHARED_ABOVE", 1)
    (tmp_path / "in.csv").write_text("Member,Acol,CC,Utilisation\nA,300,CC2,0.8\nB,30,CC2,0.9\n")
    structrisk("assess", tmp_path / "in.csv", "--functions", functions, "-o", tmp_path / "out.xlsx")
    assert b't="shared"' in zipfile.Path(tmp_path / "out.xlsx", SHEET).read_bytes()
    assert format_faults(tmp_path / "out.xlsx") == []


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    (folder / "in.csv").write_text("Member,Acol,CC\nA,300,CC2\nB,30,CC2\n")
    structrisk("assess", folder / "in.csv", "-o", folder / "out.xlsx")
    with zipfile.ZipFile(folder / "out.xlsx") as package:
        return {name: package.read(name).decode() for name in package.namelist()}


@pytest.mark.parametrize(
    ("part", "pattern", "damage", "words"),
    [
        (SHEET, "</row>", "", "not XML"),
        ("[Content_Types].xml", '<Override PartName="/xl/tables[^>]*>', "", "content type"),
        ("xl/_rels/workbook.xml.rels", "sheet2.xml", "other.xml", "missing part"),
        (SHEET, "(<pageMargins[^>]*>)(<pageSetup[^>]*>)", r"\2\1", "order"),
        (SHEET, '<c r="B8"', '<c r="A8"', "out of order"),
        (SHEET, "<v>300.0</v>", "<v>nan</v>", "not of type"),
        (SHEET, '<mergeCell ref="A2', '<mergeCell ref="A8:B9" x="', "overlaps"),
        (SHEET, "_xlfn.NORM", "NORM", "prefix"),
        (SHEET, r"TRIM\(", "_xlfn.TRIM(", "prefix"),
        (SHEET, r"TRIM\(", "TRIM(1,", "TRIM with 2"),
        (SHEET, r"TRIM\(", "TRIM((", "bracket"),
        (SHEET, r"TRIM\(", "TRIM(" + "1+" * 4100, "8,192"),
        (SHEET, r"TRIM\(", f'TRIM("{"x" * 256}"&amp;', "255"),
        (SHEET, "codes_Use", "codes_none", "no name"),
        (TABLE, 'name="Level"', 'name="Storey"', "columns of Members"),
        (BOOK, 'name="title_job"', 'name="CC2"', "illegal name"),
        (BOOK, 'name="title_job"', 'name="TITLE_BY"', "twice"),
        (BOOK, r"LAMBDA\(_xlpm.x,", "LAMBDA(_xlpm.y,", "undeclared"),
    ],
    ids=lambda each: each[:20],
)
def test_damage_is_found(small, tmp_path, part, pattern, damage, words):
    with zipfile.ZipFile(tmp_path / "damaged.xlsx", "w") as package:
        for name, xml in small.items():
            package.writestr(name, re.sub(pattern, damage, xml, count=1) if name == part else xml)
    assert words in " ".join(format_faults(tmp_path / "damaged.xlsx"))
