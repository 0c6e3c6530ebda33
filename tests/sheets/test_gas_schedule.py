import openpyxl
import pytest

from structrisk_xl import assess
from structrisk_xl.refresh.workbook import Options, refresh_workbook
from structrisk_xl.schedule.gas.tables import read_gas_tables
from structrisk_xl.sheets.schedule.gas_tables import tables_from
from tests.support.labelled import Labelled
from tests.support.workbooks import differences
from workbooks.generate import FOLDER

FLATS, SECTIONS, ROOMS = (
    FOLDER / "samples" / f"flats{ending}.csv" for ending in ("", "-sections", "-rooms")
)


@pytest.fixture(scope="module")
def flats(tmp_path_factory):
    path = tmp_path_factory.mktemp("flats") / "flats.xlsx"
    results = assess(FLATS, sections=SECTIONS, rooms=ROOMS, output=path)
    return Labelled(path), results.set_index("member")


@pytest.fixture
def book(flats):
    return flats[0].copy()


def cell(book, member, header):
    (letters,) = {
        address.rstrip("0123456789")
        for (sheet, address), value in book.issued.items()
        if (sheet, value) == ("Members", header)
    }
    return "Members", letters + book.place("Members", member)[1].removeprefix("A")


def status(book):
    return book.get("Summary", "Status", 0, 1)


def verdicts(book):
    return [book.values[cell(book, name, "gas_verdict")] for name in ("C1-1", "B1-2", "S1")]


def test_as_issued_it_recalculates_to_the_same(book):
    assert verdicts(book) == ["fail", "pass", "not checked"]
    assert status(book).startswith("FAIL: 3 of 25 fall short in a gas explosion")
    assert "needed for 1, and has not been made" in status(book)
    book.in_ironcalc()
    assert verdicts(book) == ["fail", "pass", "not checked"]
    differing = differences(book.issued, book.values, 1e-6)
    assert not [
        place for place in differing if place[0].startswith(("Gas", "Summary", "Const", "Risk"))
    ]


@pytest.mark.parametrize(
    ("sheet", "label", "value", "right", "down"),
    [
        ("Sections", "C400", 3190, 6, 0),
        ("Sections", "C400", "C450", 0, 0),
        ("Rooms", "kitchen", 0, 9, 0),
        ("Constants", "gas_mean_vent", 3.7, 1, 0),
        ("Variables", "f_rebar", 0.1, 3, 0),
    ],
)
def test_a_changed_table_makes_every_check_stale(book, sheet, label, value, right, down):
    book.set(sheet, label, value, right, down)
    book.in_ironcalc()
    assert verdicts(book) == ["STALE"] * 3
    assert status(book).startswith("STALE")
    assert book.get("Gas", "These results", 0).startswith("STALE")


@pytest.mark.parametrize(
    ("header", "value"),
    [("L", 6.01), ("Room", "kitchen"), ("Material", "masonry"), ("Beta", 5)],
)
def test_a_changed_member_is_stale_alone(book, header, value):
    book.edits[cell(book, "B1-2", header)] = value
    book.edits[cell(book, "C1-1", "Utilisation")] = 0.5
    book.in_ironcalc()
    assert verdicts(book) == ["fail", "STALE", "not checked"]
    assert status(book).startswith("STALE")
    assert book.get("Risk", "F-N curve", 0).startswith("STALE")


def test_libreoffice_notices_the_same(calc, tmp_path):
    assess(FLATS, sections=SECTIONS, rooms=ROOMS, output=tmp_path / "a.xlsx", functions="plain")
    book = Labelled(tmp_path / "a.xlsx")
    book.edits[cell(book, "B1-2", "B")] = 4.5
    book.in_libreoffice(calc)
    assert verdicts(book) == ["fail", "STALE", "not checked"]
    book.set("Rooms", "kitchen", 3.8, 2)
    book.in_libreoffice(calc)
    assert verdicts(book) == ["STALE"] * 3


def test_the_tables_are_read_back_as_they_were_given(book):
    saved = openpyxl.load_workbook(book.path, data_only=True)
    found = tables_from(lambda name: [list(row) for row in saved[name].values])["gas"]
    given = read_gas_tables(SECTIONS, ROOMS)
    for one, other in ((found.sections, given.sections), (found.rooms, given.rooms)):
        assert one.names == other.names
        for name, values in other.read[0].items():
            assert one.read[0][name] == pytest.approx(values, nan_ok=True)
    assert read_gas_tables(book.path, book.path).rooms.names == given.rooms.names


def test_without_tables_the_workbook_lists_the_names_to_fill_in(tmp_path):
    results = assess(FLATS, output=tmp_path / "a.xlsx")
    assert "gas_pf" not in results
    book = Labelled(tmp_path / "a.xlsx")
    assert book.get("Sections", "B300x550", 0, 1) == "C400"
    assert status(book).endswith("An explosion check is needed for 25, and has not been made.")
    assert "left out for 25 members" in book.get("Risk", "Based on", 0)


def test_the_risk_adds_explosions_and_stands_beside_the_accepted_values(flats, book):
    checked = flats[1].dropna(subset="gas_pf")
    deaths = 0.72 * checked["occupants"] ** 0.515 * checked["acol_m2"] ** 0.051
    governing_alone = 1e-5 * (checked["gas_pf"] * deaths).sum()
    blast = book.get("Risk", "  from explosions")
    assert governing_alone < blast < 4 * governing_alone
    normal = book.get("Risk", "  from normal")
    assert book.get("Risk", "Expected deaths") == pytest.approx(normal + blast)
    steps = [
        (book.get("Risk", "Deaths, N", 0, n), book.get("Risk", "Deaths, N", 1, n))
        for n in range(1, 20)
    ]
    assert sum(deaths * p for deaths, p in steps if deaths) == pytest.approx(normal + blast)
    book.set("Risk", "Chance that a blast", 0.5)
    book.set("Risk", "Occupants", (normal + blast / 2) / 3e-6)
    book.in_ironcalc()
    assert book.get("Risk", "Risk per occupant") == pytest.approx(3e-6)
    assert book.get("Risk", "  accepted for new", 4) == "Ours is ABOVE it"
    assert book.get("Risk", "  accepted for existing", 4) == "Ours is within it"


def test_k_follows_the_variables_sheet(book):
    book.set("Variables", "model_concrete_shear", 0.4, 3)
    book.in_ironcalc()
    s = (0.045**2 + 0.4**2 + 0.1**2 + 0.48**2) ** 0.5
    rise = book.values[cell(book, "C1-1", "beta_t")] - 4.7
    assert book.values[cell(book, "C1-1", "k_risk")] == pytest.approx(2.718281828459 ** (s * rise))


def edited_and_refreshed(book, path):
    """Saved by a program that calculates nothing."""
    edited = openpyxl.load_workbook(book.path)
    for (sheet, address), value in book.edits.items():
        edited[sheet][address] = value
    edited.save(path)
    outcome = refresh_workbook(path, Options())
    assert not outcome.error
    return Labelled(path)


def test_a_workbook_as_issued_needs_no_refresh(book):
    assert not refresh_workbook(book.path, Options(check=True)).stale


def test_a_refresh_checks_the_remedy_that_was_typed_in(book, tmp_path):
    assert "steel to 3,190 mm²" in book.values[cell(book, "C1-1", "gas_remedy")]
    book.set("Sections", "C400", 3190, 6)
    after = edited_and_refreshed(book, tmp_path / "a.xlsx")
    assert verdicts(after) == ["pass", "pass", "not checked"]
    assert status(after).startswith("PASS under normal loads: 25 of 25. 24 pass in an explosion.")
    assert not refresh_workbook(after.path, Options()).stale
    after.in_ironcalc()
    assert verdicts(after) == ["pass", "pass", "not checked"]


def test_tables_filled_in_the_workbook_give_the_same_as_files(flats, tmp_path):
    assess(FLATS, output=tmp_path / "blank.xlsx")
    book = Labelled(tmp_path / "blank.xlsx")
    for sheet in ("Sections", "Rooms"):
        given = flats[0].issued.items()
        book.edits |= {at: value for at, value in given if at[0] == sheet and int(at[1][1:]) > 7}
    after = edited_and_refreshed(book, tmp_path / "a.xlsx")
    for name, pf in flats[1]["gas_pf"].dropna().items():
        assert after.values[cell(after, name, "gas_pf")] == pytest.approx(pf)
    assert after.get("Gas", "kitchen", 4) == 3.74
