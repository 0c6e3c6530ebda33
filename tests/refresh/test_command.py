"""What the command finds, says and reports."""

import sys

import openpyxl
import pytest

from tests.refresh.support import OLD, deaths, edit, schedule, values, write
from tests.support.cli import structrisk


@pytest.fixture
def changed(tmp_path):
    """Up to date, until member B1 grew."""
    path = schedule(tmp_path / "job β.xlsx")
    structrisk("refresh", path)
    return edit(path, "<v>200</v>", "<v>900</v>")


def test_it_says_what_moved_for_whom_and_which_verdict_flipped(changed):
    said = structrisk("refresh", changed)
    assert said.code == 0
    *lines, last = said.out.splitlines()
    assert last.startswith("  The file as it was is kept in ")
    assert lines == [
        f"{changed}: refreshed; 2 values changed; 1 verdict flipped",
        '  VERDICT S!D2 (B1, Verdict): "pass" -> "fail"',
        f"  S!C2 (B1, Deaths): {deaths(200, 10).expected:.6g} -> {deaths(900, 10).expected:.6g}",
    ]


def test_check_only_reports(changed):
    before = changed.read_bytes()
    said = structrisk("refresh", changed, "--check")
    assert (said.code, changed.read_bytes()) == (1, before)
    assert "stale; 2 values would change; 1 verdict would flip" in said.out
    structrisk("refresh", changed)
    assert structrisk("refresh", changed, "--check").code == 0


def test_a_cell_that_turns_into_an_error_needs_attention(changed):
    said = structrisk("refresh", edit(changed, "<v>900</v>", "<v>-1</v>"))
    assert (said.code, "2 cells newly in error" in said.out) == (1, True)
    assert '"pass" -> #NUM!' in said.out


def test_a_long_list_is_cut_short(tmp_path):
    said = structrisk("refresh", schedule(tmp_path / "a.xlsx", rows=100))
    assert said.out.splitlines()[-2] == "  ... and 170 more, which --report lists"


def test_the_report(tmp_path, changed):
    edit(changed, "<t>B1</t>", "<t>=1+1</t>", "xl/sharedStrings.xml")
    write(tmp_path / "macro.xlsx", {"A1": "=Macro()"})
    (tmp_path / "broken.xlsx").write_text("no workbook")
    report = tmp_path / "report.xlsx"
    for _ in range(2):
        assert structrisk("refresh", tmp_path, "--check", "--report", report).code == 1
    book = openpyxl.load_workbook(report)
    rows = {sheet.title: list(sheet.values) for sheet in book}
    assert [row[1] for row in rows["Summary"][-3:]] == ["left untouched", "stale", "partly checked"]
    assert rows["Verdicts"][-1] == (str(changed), "S!D2", "=1+1", "Verdict", "pass", "fail")
    assert book["Verdicts"]["C6"].data_type == "s"
    assert rows["Changes"][-2][1:] == ("S!C2", "=1+1", "Deaths", deaths(200, 10), deaths(900, 10))
    assert rows["Not recalculated"][-1][1] == "S!A1"


def test_the_report_never_replaces_a_calculation(changed):
    before = changed.read_bytes()
    assert structrisk("refresh", changed.parent, "--report", changed).code == 2
    assert changed.read_bytes() == before


def test_folders_are_searched_and_each_file_is_done_once(tmp_path):
    for folder in ("level 1/é", "structrisk-backups"):
        (tmp_path / folder).mkdir(parents=True)
    wanted = [schedule(tmp_path / name) for name in ("a.xlsx", "level 1/é/B.XLSM")]
    passed_over = [schedule(tmp_path / name) for name in ("~$c.xlsx", "structrisk-backups/a.xlsx")]
    (tmp_path / "notes.txt").write_text("not a workbook")
    said = structrisk("refresh", tmp_path, wanted[0], tmp_path / "*.xlsx", "--jobs", 2)
    assert (said.code, said.err) == (0, "2 workbooks: 2 refreshed.\n")
    assert [values(path)["C2"] for path in wanted + passed_over] == [deaths(200, 10)] * 2 + [
        OLD
    ] * 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links and file modes")
def test_a_link_stays_a_link_and_the_file_keeps_its_permissions(tmp_path):
    real, link = schedule(tmp_path / "a.xlsx"), tmp_path / "link.xlsx"
    real.chmod(0o640)
    link.symlink_to(real)
    structrisk("refresh", link)
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)
    assert values(real)["C2"] == deaths(200, 10)


@pytest.mark.parametrize(
    ("name", "message"),
    [("", "There is no"), ("gone.xlsx", "does not exist"), ("old.xls", "not an .xlsx")],
)
def test_nothing_to_do(tmp_path, name, message):
    (tmp_path / "old.xls").write_bytes(b"")
    said = structrisk("refresh", tmp_path / name)
    assert (said.code, message in said.err) == (2, True)
