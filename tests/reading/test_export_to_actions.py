"""From a design program's export to the list of members that need action, in one command."""

import csv
import io

import pytest

from tests.support.cli import structrisk
from tests.support.exports import LAYOUTS, write_text_files
from tests.support.schedules import write_workbook


def assessed(*arguments):
    done = structrisk("assess", *arguments, "--set", "Use=office", "-o", "-")
    assert done.out, done.err
    return list(csv.DictReader(io.StringIO(done.out))), done.err


def verdicts(rows, start):
    return sorted(row["member"] for row in rows if row["verdict"].startswith(start))


def assert_has_the_frames_areas(rows):
    """One bay of 7 × 5 m counts twice below the first floor, and once above it."""
    areas = [(row["member"][1], float(row["acol_m2"])) for row in rows]
    assert sorted(areas) == [("1", 70)] * 8 + [("2", 35)] * 8


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("as_text", [False, True])
def test_each_programs_layout(tmp_path, layout, as_text):
    sheets = layout()
    files = write_text_files(tmp_path, sheets) if as_text else [write_workbook(tmp_path, sheets)]
    up = ["--up", LAYOUTS[layout]] if LAYOUTS[layout] else []
    if up:
        refused = structrisk("assess", *files, "--set", "Use=office", "-o", "-")
        assert f"--up {LAYOUTS[layout]}" in refused.err and not refused.out
    rows, said = assessed(*files, *up)
    assert_has_the_frames_areas(rows)
    assert (verdicts(rows, "fail"), len(verdicts(rows, "pass"))) == (["110", "211"], 14)
    assert said.index("1.24, limit 1.00") < said.index("1.08, limit 1.00") < said.index("Read rows")


@pytest.mark.parametrize(
    ("name", "failing", "passing"),
    [
        ("etabs-design.xlsx", ["110", "211"], 14),
        ("sap-design.xlsx", ["110"], 15),
        ("own-two-sheets.xlsx", ["G2"], 1),
        ("rows-per-check.csv", ["110", "211"], 14),
        ("second-ratio-ignored.csv", ["G1"], 0),
        ("zero-ratio-not-designed.csv", ["G2"], 0),
        ("grades.csv", [], 47),
        ("unknown-grade-overstressed.csv", ["G1"], 1),
        ("ratios-only.csv", ["G3"], 3),
        ("two-columns-one-known.csv --set Acol=90", ["G2"], 1),
    ],
)
def test_the_verdicts_of_small_exports(shared, name, failing, passing):
    file, *options = name.split()
    rows, _ = assessed(shared / "cases" / "exports" / file, *options)
    assert (verdicts(rows, "fail"), len(verdicts(rows, "pass"))) == (failing, passing)


@pytest.mark.parametrize(
    "names",
    [
        "nodes-headed-index.xlsx",
        "nodes-spanish.xlsx",
        "y-up-with-node-table.xlsx --up=y",
        "split-nodes.csv split-members.csv",
    ],
)
def test_frames_with_a_table_of_nodes(shared, names):
    folder = shared / "cases" / "exports"
    rows, _ = assessed(*(name if "=" in name else folder / name for name in names.split()))
    assert_has_the_frames_areas(rows)


def test_the_real_concrete_beam_that_etabs_marks_as_overstressed_fails(shared):
    rows, _ = assessed(shared / "exports" / "etabs-tables.xlsx")
    assert (verdicts(rows, "fail"), verdicts(rows, "pass")) == (["8860"], [])
