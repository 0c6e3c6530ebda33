import math

import pytest

from structrisk_xl.sheets.new import write_template
from tests.support.labelled import Labelled


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    path = tmp_path_factory.mktemp("utilisation") / "book.xlsx"
    write_template("utilisation", path)
    return Labelled(path)


def edited(issued, **changes):
    book = issued.copy()
    for label, value in changes.items():
        book.edits[next(at for at in places(issued, label))] = value
    book.in_ironcalc()
    return book


def places(book, label):
    for (sheet, address), value in book.issued.items():
        if (sheet, address[0], value) == ("Member", "A", label):
            yield sheet, f"C{address[1:]}"


def test_it_opens_on_a_named_and_invented_member_that_passes(issued):
    assert issued.values["Member", "A2"] == "Member B12. The inputs are invented."
    assert issued.get("Member", "Answer", 0, 1).startswith("PASS")


def test_the_verdict_is_live_and_needs_only_a_utilisation(issued):
    blanks = ("Material", "Check that governs", "Variable share of the load", "Variable action")
    changes = {"Area affected by a collapse": 1080, "Utilisation": 0.95, **dict.fromkeys(blanks)}
    book = edited(issued, **changes)
    rise = book.get("Member", "Target β") - 4.7
    assert book.get("Member", "Limit") == pytest.approx(math.exp(-0.552 * rise), abs=1e-3)
    assert book.get("Member", "Answer", 0, 1).startswith("FAIL: B12")
    assert book.values["Member", "A2"].strip() == "Member B12."
