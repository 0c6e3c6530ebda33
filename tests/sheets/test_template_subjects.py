"""Templates name what they are about, call only unedited inputs invented, and give a verdict."""

import pytest

from structrisk_xl.sheets.new import write_template
from tests.support.labelled import Labelled


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("templates")
    for name in ("robustness", "societal", "reliability"):
        write_template(name, folder / f"{name}.xlsx")
    return {path.stem: Labelled(path) for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("name", "sheet", "label", "edits"),
    [
        ("reliability", "Reliability", "Member", [("Inputs", "fy", 500, 2, 0)]),
        (
            "societal",
            "Summary",
            "Subject",
            [
                ("Option 2", "The curve is", "not used", 2, 0),
                ("Option 3", "Strong, near", 800, 1, 0),
            ],
        ),
        (
            "robustness",
            "Summary",
            "Column that is lost",
            [
                ("Curve mean", "Deflection, u", 400, 1, 2),
                ("Floor", "The floor's work", 0.3, 2, 0),
                ("Hazards", "C(F): if", 5e6, 0, 1),
            ],
        ),
    ],
)
def test_the_subtitle_follows_the_name_and_the_edits(written, name, sheet, label, edits):
    book = written[name].copy()
    box = next(place for place, text in book.issued.items() if (place[0], text) == (sheet, label))
    book.edits[sheet, "B" + box[1][1:]] = "North wing"
    for edit in edits:
        book.in_ironcalc()
        assert book.values[sheet, "A2"].startswith(f"{label}: North wing. ")
        assert "invented" in book.values[sheet, "A2"]
        book.set(*edit)
    book.in_ironcalc()
    assert not [
        text for (at, _), text in book.values.items() if at == sheet and "nvented" in str(text)
    ]


@pytest.mark.parametrize(
    ("limit", "begins"),
    [
        (0.1, "FAIL: the floor cannot"),
        # FORM gives 0.868, and the simulation 0.895.
        (0.88, "FAIL"),
        (0.95, "PASS"),
        (10, "Check the tolerable"),
        (None, "Check the tolerable"),
    ],
)
def test_robustness_holds_the_higher_probability_against_the_limit(written, limit, begins):
    book = written["robustness"].copy()
    assert "limit is 10.0 %" in book.get("Summary", "Verdict", 0, 1)
    book.set("Summary", "Highest tolerable", limit)
    book.in_ironcalc()
    assert book.get("Summary", "Verdict", 0, 1).startswith(begins)
