"""What the manual says is what the product does."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from docs.generate import functions, limits, validation
from structrisk_xl.cells.catalogue import FUNCTIONS
from tests.support.cli import structrisk

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
STALE = "run python -m docs.generate"


def text(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def test_generated_pages_are_current():
    assert text("functions") == functions.page(), STALE
    assert text("limits") == limits.page(), STALE


def test_the_validation_page_lists_every_row():
    sources = (ROOT / "tests" / "validation").glob("test_*.py")
    assert {path.stem.removeprefix("test_") for path in sources} == set(validation.SOURCES)
    # Our own figures are checked in tests/validation, and their last digits may vary by machine.
    pattern = re.escape(validation.tested(ours=lambda _: "OURS")).replace("OURS", r"[^|]+")
    assert re.match(pattern, text("validation")), STALE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_python_examples_run():
    outcome = doctest.testfile(
        str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8"
    )
    assert outcome.attempted and not outcome.failed


def test_the_readme_formulas_give_what_it_says():
    found = re.findall(r"`=(\w+)\((.*)\)` \| ([\d.]+)", PAGES[0].read_text("utf-8"))
    assert len(found) == 3
    for name, arguments, printed in found:
        result = FUNCTIONS[name].call(*shlex.split(arguments.replace(",", "")))
        assert f"{result:.3g}" == printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_source_is_a_single_letter(page):
    letter = r"\b[CTGRS](?:'s\b| Eq\.| Fig\.| Table\b| \d\.\d| prints)|\b[Pp]apers? [CTGRS]\b"
    assert not re.findall(letter, page.read_text("utf-8"))


def test_the_readme_leads_to_every_page():
    linked = re.findall(r"\]\((docs/[\w/-]+\.md)", PAGES[0].read_text("utf-8"))
    assert {ROOT / name for name in linked} == set(PAGES[1:])


@pytest.fixture
def project_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "workbooks" / "samples", tmp_path / "workbooks" / "samples")
    monkeypatch.chdir(tmp_path)


def follow(page, before=lambda command: None):
    """Run a page's `sh` blocks. Each other block holds lines that the one before it prints."""
    blocks = re.findall(r"```(\w*)\n(.*?)```", page, re.DOTALL)
    assert {kind for kind, _ in blocks} == {"sh", ""}
    for kind, block in blocks:
        for line in block.splitlines():
            if kind == "sh":
                command = shlex.split(line.removeprefix("python run.py"))
                before(command)
                done = structrisk(*command)
                assert done.code == 0, done.out + done.err
            else:
                assert line in done.out + done.err


def member_rows(path):
    rows = list(openpyxl.load_workbook(path, read_only=True, data_only=True)["Members"].values)
    top = next(n for n, row in enumerate(rows) if "beta_t" in row)
    return pd.DataFrame(rows[top + 1 :], columns=rows[top]).set_index("Member")


def test_the_readme_example(project_folder):
    follow(PAGES[0].read_text("utf-8"))
    column = member_rows("office.xlsx").loc["C6 (Story1)"]
    assert column["acol_m2"] == pytest.approx(1350)
    assert column["occupants"] == pytest.approx(45)
    assert round(column["beta_t"], 2) == 4.88
    assert Path("office.pdf").exists() and Path("office.html").exists()


def test_the_walk_through_a_new_building(project_folder):
    follow(text("walks/new-building"))
    assert (member_rows("office.xlsx")["verdict"] == "pass").sum() == 324
    assert Path("office.pdf").exists() and Path("office.html").exists()


def test_the_walk_through_a_grandstand(project_folder):
    follow(text("walks/grandstand"))
    assert member_rows("stand.xlsx").loc["Roof girder", "verdict"] == "pass"


def test_the_walk_through_flats_with_gas(project_folder):
    def widen_the_kitchen_window(command):
        if command[0] == "refresh":
            book = openpyxl.load_workbook("flats.xlsx")
            (vent,) = (cell for row in book["Rooms"] for cell in row if cell.value == 3.4)
            vent.value = 3.8
            book.save("flats.xlsx")

    follow(text("walks/flats"), widen_the_kitchen_window)
    assert Path("flats.pdf").exists()
