"""The named LAMBDAs, run in ironcalc from a real file, against Python."""

import re

import pytest
from openpyxl.utils import get_column_letter

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.embedded import definitions
from structrisk_xl.cells.values import rows_of
from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.sheets.book import writing
from structrisk_xl.sheets.modes import Functions
from tests.support.calls import ELEMENTWISE, calls, outcome
from tests.support.workbooks import Ironcalc, same

CLOSED_FORM = [function for function in FUNCTIONS.values() if function.closed_form]


@pytest.fixture(scope="module")
def empty_book(tmp_path_factory):
    path = tmp_path_factory.mktemp("embedded") / "empty.xlsx"
    with writing(path, "test", Functions.EMBEDDED) as book:
        book.page("In", "Arguments")
        book.page("Out", "Results")
    return path


class Sheet:
    def __init__(self, path):
        self.engine, self.row = Ironcalc(path), 10

    def put(self, cells):
        """Write a value or a range, and give its address."""
        rows, top = rows_of(cells), self.row
        for self.row, row in enumerate(rows, top):
            for column, cell in enumerate(row, 1):
                self.engine.set("In", f"{get_column_letter(column)}{self.row}", cell)
        corner = f":{get_column_letter(len(rows[0]))}{self.row}" if isinstance(cells, list) else ""
        self.row += 1
        return f"In!A{top}{corner}"

    def results(self, formulas, spacing=1):
        places = [f"A{10 + number * spacing}" for number in range(len(formulas))]
        for place, formula in zip(places, formulas, strict=True):
            self.engine.set("Out", place, "=" + formula)
        self.values = self.engine.recalculated()
        return [self.values.get(("Out", place)) for place in places]


def mismatches(function, made, found):
    expected = [outcome(rows_of(function.call(*cells))[0][0]) for cells in made]
    return [
        (cells, wanted, got)
        for cells, wanted, got in zip(made, expected, found, strict=True)
        if not same(wanted, got)
    ]


@pytest.mark.parametrize("function", CLOSED_FORM, ids=lambda function: function.name)
def test_values_and_refusals_match_python(function, empty_book):
    made = [list(example.arguments) for example in function.examples]
    made += calls(function) if function in ELEMENTWISE else []
    sheet = Sheet(empty_book)
    formulas = [f"{function.name}({','.join(map(sheet.put, cells))})" for cells in made]
    found = sheet.results(formulas, 1 if function in ELEMENTWISE else 200)
    assert mismatches(function, made, found) == []


@pytest.mark.parametrize("function", ELEMENTWISE, ids=lambda function: function.name)
def test_a_range_matches_python(function, empty_book):
    made, sheet = calls(function)[:4], Sheet(empty_book)
    columns = [[[cell] for cell in column] for column in zip(*made, strict=True)]
    sheet.results([f"{function.name}({','.join(map(sheet.put, columns))})"])
    found = [sheet.values.get(("Out", f"A{row}")) for row in range(10, 14)]
    assert mismatches(function, made, found) == []


def test_ranges_broadcast_and_a_bad_element_fails_alone(empty_book):
    sheet, areas, classes = Sheet(empty_book), [[100.0], [None], [-4.0], ["#N/A"]], [["CC2", 3.0]]
    sheet.results([f'BETA_T({sheet.put(areas)},{sheet.put(classes)},,"95%")'])
    found = [sheet.values["Out", f"{column}{row}"] for row in range(10, 14) for column in "AB"]
    expected = FUNCTIONS["BETA_T"].call(areas, classes, None, "95%")
    assert all(map(same, found, [outcome(cell) for row in expected for cell in row]))


def test_ranges_of_different_sizes_are_refused(empty_book):
    sheet = Sheet(empty_book)
    formula = f"NCOL({sheet.put([[1.0], [2.0]])},{sheet.put([[1.0], [2.0], [3.0]])})"
    assert sheet.results([formula]) == ["#VALUE!"]


def test_functions_follow_the_constants_sheet(empty_book):
    sheet = Sheet(empty_book)
    (address,) = (
        address
        for (name, address), value in sheet.engine.recalculated().items()
        if name == "Constants" and value == "pf_one_CC2_mean"
    )
    sheet.engine.set("Constants", address.replace("A", "B"), 3e-5)
    assert sheet.results(['PF_T(1,"CC2")']) == [3e-5]


# Functions that Excel 2007 had, and so are stored bare. ironcalc would accept any without a prefix.
BARE = set(
    """ABS AND CHOOSE CLEAN COLUMNS COUNT COUNTA EXP IF IFERROR INDEX INT ISBLANK ISERROR ISLOGICAL
    ISNUMBER ISTEXT LN LOG LOG10 LOWER MATCH MAX MIN NOT OR PI RIGHT ROUND ROWS SQRT SUBSTITUTE SUM
    SUMPRODUCT TRIM N MOD LARGE SMALL AVERAGE POWER SIGN SIN SINH COS TANH ATAN FIND LEFT
    MID TYPE""".split()  # noqa: SIM905
)


@pytest.mark.parametrize("name", definitions())
def test_stored_form_is_legal(name):
    formula = re.sub(r'"[^"]*"|#[A-Z/0]+[!?]?', "", definitions()[name])
    assert len(definitions()[name]) <= 8192
    for word, bracket in re.findall(r"(?<![\w.])([A-Za-z_][\w.]*)(\(?)", formula):
        if word.startswith(("_xlpm.", "_xlop.")):
            assert is_legal(word[6:])
        elif bracket:
            newer = word.startswith("_xlfn.") and word[6:] not in BARE
            assert newer or word in BARE or word in definitions()
        else:
            assert word in CONSTANTS or word in ("TRUE", "FALSE", *definitions())


def test_names_are_legal_and_distinct():
    names = [*definitions(), *CONSTANTS]
    assert [name for name in names if not is_legal(name)] == []
    assert len({name.lower() for name in names}) == len(names)


def is_legal(name):
    return not re.fullmatch(r"[A-Z]{1,3}\d+|R\d*|C\d*|R\d*C\d*|TRUE|FALSE", name, re.IGNORECASE)
