"""Calls written out in ordinary formulas, run in ironcalc and LibreOffice, against Python."""

import pytest

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.plain import Expansion, has_plain_form
from structrisk_xl.cells.rules import Number
from structrisk_xl.cells.values import CellError, error_code, number_in
from structrisk_xl.sheets.book import writing
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.modes import Functions
from tests.support.calls import calls
from tests.support.workbooks import Ironcalc, same, saved_values

PLAIN = [function for function in FUNCTIONS.values() if has_plain_form(function.name)]
ERRORS = {"#N/A": "NA()", "#DIV/0!": "1/0"}
TOP = 10


def write_calls(path, made):
    """A row for each call: its result in column A, and its arguments beside it."""
    with writing(path, "test", Functions.PLAIN) as book:
        page = book.page("Calls", "Calls")
        for row, (function, cells) in enumerate(made, TOP - 1):
            typed = (Live(ERRORS[x], CellError(x)) if x in ERRORS else x for x in cells)
            given = [page.write(row, column, x).formula for column, x in enumerate(typed, 1)]
            page.write(row, 0, Live(f"{function.name}({','.join(given)})", "not run"))
    return path


def wrong(made, values):
    """Any refusal stands for any other. Text that Python would tidy may be refused too."""

    def is_untidy(function, cells):
        return any(
            isinstance(cell, str)
            and (
                isinstance(argument.rule, Number)
                or not cell.isascii()
                or number_in(cell) is not None
            )
            for argument, cell in zip(function.arguments, cells, strict=False)
        )

    found = []
    for row, (function, cells) in enumerate(made, TOP):
        expected, got = function.call(*cells), values.get(("Calls", f"A{row}"))
        may_refuse = error_code(expected) or is_untidy(function, cells)
        if not (same(expected, got) or (error_code(got) and may_refuse)):
            found.append((function.name, cells, expected, got))
    return found


def some_calls(function, count, every):
    made = calls(function, count)
    examples = [list(example.arguments) for example in function.examples]
    return [(function, cells) for cells in (*examples, *made[:count], *made[count::every])]


def test_values_and_refusals_match_python_in_ironcalc(tmp_path):
    made = [call for function in PLAIN for call in some_calls(function, 4, 11)]
    assert wrong(made, Ironcalc(write_calls(tmp_path / "calls.xlsx", made)).recalculated()) == []


def test_values_and_refusals_match_python_in_libreoffice(tmp_path, libreoffice):
    # Calc does not tell TRUE from 1.
    made = [call for function in PLAIN for call in some_calls(function, 2, 37)]
    made = [(function, cells) for function, cells in made if bool not in map(type, cells)]
    (saved,) = libreoffice.recalculate(write_calls(tmp_path / "calls.xlsx", made))
    assert wrong(made, saved_values(saved)) == []


def test_a_refusal_says_why_and_an_error_is_passed_on(tmp_path):
    made = [(FUNCTIONS["NCOL"], cells) for cells in ([-4.0, 10.0], [300.0, "#N/A"], ["300", 10.0])]
    path = write_calls(tmp_path / "calls.xlsx", made)
    found = Ironcalc(path).recalculated()
    assert [found["Calls", f"A{TOP + row}"] for row in range(3)] == ["#VALUE!", "#N/A", "#VALUE!"]
    assert "A must be above 0 m²" in saved_values(path).values()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('ACOL_BEAM(10,"edge",INDEX(B20:B21,1))', 100),  # an empty cell that a formula finds
        ('2*ACOL_BEAM(ACOL_BEAM(2,"edge"),"edge")^2', 2 * 16**2),
        ('IF(B20="",7,NCOL(1/B20,1))', 7),
        ('-DESIGN_VALUE("normal",10,0.1,2,-1)', -12),
    ],
)
def test_calls_inside_other_formulas(tmp_path, formula, expected):
    with writing(path := tmp_path / "call.xlsx", "test", Functions.PLAIN) as book:
        book.page("Calls", "Calls").write(TOP - 1, 0, Live(formula, expected))
    assert Ironcalc(path).recalculated()["Calls", f"A{TOP}"] == pytest.approx(expected)
    assert not any(map(error_code, saved_values(path).values()))


def test_like_calls_share_their_steps_and_a_range_is_no_argument():
    lines = []
    expansion = Expansion(lambda line: lines.append(line) or f"step_{len(lines)}")
    expansion.of("BETA_T(A1,B1)")
    before = len(lines)
    assert expansion.of("PF_T(A1,B1)").startswith("IF(step_")
    assert len(lines) == before
    with pytest.raises(ValueError, match="range"):
        expansion.of("NCOL(A1:A9,1)")
