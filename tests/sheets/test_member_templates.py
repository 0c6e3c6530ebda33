import pytest

from tests.support.labelled import Labelled
from tests.support.workbooks import differences

RELIEF = "The action in use is"


def edited(path, sheet, changes):
    book = Labelled(path)
    for label, value in changes.items():
        book.set(sheet, label, value)
    book.in_ironcalc()
    return book


def beside(book, label):
    places = [at for at, value in book.issued.items() if value == label and at[1][0] == "A"]
    return [book.values.get((sheet, f"C{address[1:]}")) for sheet, address in places]


def texts(book):
    return " ".join(str(value) for (sheet, _), value in book.values.items() if sheet != "Working")


@pytest.mark.parametrize("name", ["member", "temporary", "chapin", "alinghi"])
def test_saved_values_are_what_the_formulas_give(written, name):
    book = edited(written(name), "", {})
    assert differences(book.issued, book.values) == {}
    assert "Agrees: every result" in texts(book)


def test_the_stadium_of_the_paper_on_temporary_use(written):
    book = edited(written("temporary"), "Temporary", {RELIEF: "reduced"})
    assert book.get("Temporary", "Target β") == pytest.approx(5.8, abs=0.05)
    assert beside(book, "Return period") == [2, 50]
    assert beside(book, "Factor on wind pressure") == pytest.approx([0.6, 1], abs=0.01)
    assert "Agrees: every result" in texts(book)


@pytest.mark.parametrize(("uses", "periods"), [(1, [2, 2]), (25, [2, 5]), (200, [5, 50])])
def test_all_uses_count_together(written, uses, periods):
    changes = {"Uses a year": uses, "Between uses": "taken down", RELIEF: "reduced"}
    book = edited(written("temporary"), "Temporary", changes)
    assert beside(book, "Return period") == periods
    assert "Agrees: every result" in texts(book)


@pytest.mark.parametrize(
    ("relief", "answer"), [(None, "FAIL: K1, bending: 0.85"), ("reduced", "PASS")]
)
def test_the_temporary_verdict_is_live_and_takes_relief_only_when_asked(written, relief, answer):
    changes = {"Utilisation": 0.85, RELIEF: relief}
    book = edited(written("temporary"), "Temporary", changes)
    assert book.get("Temporary", "Answer", 0, 1).startswith(answer)


def test_a_template_names_its_member_and_stops_calling_edited_inputs_invented(written):
    assert Labelled(written("member")).values["Member", "A2"] == (
        "Member C4. The inputs are invented."
    )
    book = edited(written("member"), "Member", {"Span": 8})
    assert book.values["Member", "A2"].strip() == "Member C4."


def test_a_refused_input_says_what_is_allowed(written):
    book = edited(written("member"), "Member", {"Utilisation Ed/Rd": 98})
    assert book.get("Member", "Answer", 0, 1).startswith("No result")
    assert "type 0.85" in texts(book)
