import pytest

from structrisk_xl.cells.functions.members.user_variables import (
    MAX_ROWS,
    changed_variables,
    variable_rows,
)
from structrisk_xl.errors import InputError
from structrisk_xl.members.variables import BUILT_IN

HEADER = ["Name", "Distribution", "Mean", "CoV"]


def test_the_table_reads_back_unchanged():
    assert changed_variables(variable_rows(BUILT_IN)) == BUILT_IN


def test_a_change_touches_only_its_cells_and_is_marked():
    table = changed_variables(
        [
            ["Our office's values", None, None, None],
            [" name", "C.o.V.", "Source", "VALUE"],
            [None, "", None, None],
            ["F Steel ", "7%", "Mill tests", None],
            ["gamma_g", None, None, 1.2],
        ]
    )
    steel = table["f_steel"]
    assert (steel.mean, steel.cov, steel.source) == (1.205, 0.07, "Changed by the user: Mill tests")
    assert (table["gamma_G"].mean, table["gamma_G"].source) == (1.2, "Changed by the user")
    assert [name for name in table if table[name] != BUILT_IN[name]] == ["f_steel", "gamma_G"]
    assert changed_variables(variable_rows(table)) == table


def test_an_sd_is_over_the_new_mean():
    table = changed_variables([["Name", "Mean", "SD"], ["f_rebar", 1.25, 0.1]])
    assert table["f_rebar"].cov == pytest.approx(0.08)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["f_steel", None, 1.2, 0.1]], "needs a header"),
        ([HEADER, ["f_steal", None, 1.2, None]], "row 2: .*Did you mean f_steel"),
        ([HEADER, [None, None, 1.2, None]], "not a blank"),
        ([HEADER, ["f_steel", None, 355.0, None]], "multiple of the characteristic"),
        ([HEADER, ["f_steel", None, "#N/A", None]], "must be a number"),
        ([HEADER, ["f_steel", None, None, 7.0]], "type 0.15"),
        ([HEADER, ["f_steel", "constant", None, None]], "give a CoV of 0"),
        ([HEADER, ["snow", "lognormal", None, None]], "must be gumbel"),
        ([HEADER, ["gamma_G", None, None, 0.1]], "is a constant"),
        ([HEADER, ["share_weight", None, 1.5, None]], "from 0 to 1"),
        ([HEADER, *2 * [["xi", None, 0.85, None]]], "row 3: xi is there twice"),
        ([["Name", "Mean", "Scatter"], ["f_steel", 1.2, 0.1]], 'column "Scatter"'),
        ([["Name", "Mean", None], ["f_steel", 1.2, 0.1]], "no header above"),
        ([["Name", "Mean", "Value"], ["f_steel", 1.2, 1.1]], "two columns for Mean"),
        ([["Name", "SD", "CoV"], ["f_steel", 0.1, 0.1]], "both an SD and a CoV"),
        ([HEADER] * (MAX_ROWS + 1), "over 1,000 rows"),
    ],
)
def test_a_doubtful_table_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        changed_variables(rows)
