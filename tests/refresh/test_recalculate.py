"""Our functions among a user's own formulas."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from structrisk_xl.cells.function import CellFunction
from tests.refresh.support import OLD, about, deaths, edit, parts, recalculated, write


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize(
    "name",
    [
        *("NCOL", "ncol", "[1]!NCOL", "_xll.NCOL", "_xludf.NCOL", "_xldudf_NCOL"),
        *("_xldudf_STRUCTRISK_NCOL", "structrisk.xlam!NCOL", "[1]!_xludf.NCOL"),
        r"'C:\Users\O''Neil\AddIns\structrisk.xlam'!NCOL",
    ],
)
def test_every_stored_form_of_a_call(path, name):
    found, kept = recalculated(write(path, {"A1": f"={name}(300,10)", "A2": f'="{name}("'}))
    assert (found, kept) == ({"A1": deaths(300, 10), "A2": f"{name}("}, {})


def test_nested_across_sheets_and_through_names(path):
    cells = {
        "Bob's β!A1": 300,
        "Bob's β!A2": "=ROUND(NCOL(area,people),2)",
        "A1": "=NCOL('Bob''s β'!A2*100,MAX(S!B1:B2))+worst",
        "B2": 20,
        "B3": "=people",
    }
    names = {
        "area": "='Bob''s β'!$A$1",
        "people": "=10",
        "S!people": "=7",
        "worst": "=BETA_CODE(3)",
    }
    found, _ = recalculated(write(path, cells, names))
    assert (found["A1"] - 5.2, found["B3"]) == (deaths(385, 20), 7)


def test_tables(path):
    def table(_, sheet):
        columns = [
            {"header": "A m²"},
            {"header": "N", "formula": "=NCOL([@[A m²]],10)", "total_function": "max"},
        ]
        del sheet._prepare_formula
        options = {"name": "Beams", "columns": columns, "data": [[300], [500]], "total_row": True}
        sheet.add_table("A1:B4", options)

    cells = {
        "D1": "=SUM(Beams[A m²])",
        "D2": "=Beams[[#Totals],[N]]",
        "D3": "=ROWS(Beams[#All])&COLUMNS(Beams)&Beams[[#Headers],[N]]",
        "D9": "=Beams[[#This Row],[N]]",
    }
    found, kept = recalculated(write(path, cells, more=table))
    assert [found[cell] for cell in ("B2", "B3", "B4")] == [deaths(a, 10) for a in (300, 500, 500)]
    assert [found[cell] for cell in cells] == [800, deaths(500, 10), "42N", "#VALUE!"]
    assert not kept


def test_shared_formulas_down_and_across(path):
    cells = {
        "A2": 100,
        "A3": 200,
        "B1": 10,
        "C1": 20,
        "B2": "=1",
        "C2": "=2",
        "B3": "=2",
        "C3": "=2",
    }
    edit(write(path, cells), "<f>1</f>", '<f t="shared" ref="B2:C3" si="0">NCOL($A2,B$1)</f>')
    found, _ = recalculated(edit(path, "<f>2</f>", '<f t="shared" si="0"/>'))
    assert [found[cell] for cell in ("B2", "C2", "B3", "C3")] == [
        deaths(area, people) for area in (100, 200) for people in (10, 20)
    ]


def test_a_named_column_gives_the_cell_in_the_same_row(path):
    cells = {"A2": 1, "A3": 2} | {f"B{row}": "=spans*10+left_" for row in range(1, 5)}
    found, _ = recalculated(write(path, cells, {"spans": "=S!$A$2:$A$3", "left_": "=S!XFD1"}))
    assert [found[f"B{row}"] for row in range(1, 5)] == ["#VALUE!", 11, 22, "#VALUE!"]


def test_blanks_omissions_logicals_and_errors_reach_our_functions_as_they_are(path):
    cells = {
        "A1": "=NCOL(300,Z1)",
        "A2": '=BETA_T(300,"CC2",,"design")=BETA_T(300,"CC2",1)',
        "A3": "=NCOL(300,1)",
        "A4": "=NCOL(300,TRUE)",
        "A5": "=NCOL(1/0,10)",
        "A6": "=MAX(A3,NCOL(-4,10))",
        "A7": '=IFERROR(NCOL(-4,10),"refused")',
    }
    found, kept = recalculated(write(path, cells))
    assert list(found.values()) == ["#VALUE!", True, 1, "#VALUE!", "#DIV/0!", "#NUM!", "refused"]
    assert not kept


def test_long_columns_are_worked_out_together_and_one_bad_row_stays_alone(path, monkeypatch):
    made, call = [], CellFunction.call
    monkeypatch.setattr(CellFunction, "call", lambda *given: made.append(1) or call(*given))
    cells = {}
    for row in range(1, 201):
        cells[f"A{row}"] = -1 if row == 77 else row
        cells[f"B{row}"] = f"=IFERROR(NCOL(A{row},50),2)"
        cells[f"C{row}"] = f"=NCOL(300,B{row})"
    found, _ = recalculated(write(path, cells))
    first = [2 if row == 77 else 0.26 * row**0.19 * 50**0.7 for row in range(1, 201)]
    assert [found[f"C{row}"] for row in range(1, 201)] == [deaths(300, n) for n in first]
    assert len(made) == 2


def test_each_row_may_depend_on_the_call_in_the_row_above(path):
    cells = {"A1": 50.0} | {f"A{row}": f"=NCOL(300,A{row - 1})+ROW()" for row in range(2, 301)}
    expected = 50
    for row in range(2, 301):
        expected = 0.26 * 300**0.19 * expected**0.7 + row
    assert recalculated(write(path, cells))[0]["A300"] == about(expected)


AREAS = {"A1": 100, "A2": 200, "A3": 300}


def test_a_spill_grows_and_its_readers_follow(path):
    cells = AREAS | {
        "C1": "[=NCOL(A1:A3,{10,20})]",
        "F1": "=D3",
        "F2": "=ROWS(_xlfn.ANCHORARRAY(C1))",
    }
    found, _ = recalculated(write(path, cells))
    assert (found["C2"], found["D3"]) == (deaths(200, 10), deaths(300, 20))
    assert (found["F1"], found["F2"]) == (deaths(300, 20), 3)
    assert b'ref="C1:D3"' in parts(path)["xl/worksheets/sheet1.xml"]


def test_a_spill_grows_into_rows_that_the_file_lacks(path):
    found, _ = recalculated(write(path, {"B1": "[=_xlfn.SEQUENCE(6)]", "A3": "x", "C3": "y"}))
    assert [found[f"B{row}"] for row in range(1, 7)] == [1, 2, 3, 4, 5, 6]
    assert b'<dimension ref="A1:C6"/>' in parts(path)["xl/worksheets/sheet1.xml"]


def test_a_spill_shrinks(path):
    cells = AREAS | {"C1:C3": "[=_xlfn._xlws.FILTER(A1:A3,A1:A3>150)]", "D1": "=COUNT(C1:C3)"}
    found, _ = recalculated(write(path, cells))
    assert found == AREAS | {"C1": 200, "C2": 300, "D1": 2}
    assert b'ref="C1:C2"' in parts(path)["xl/worksheets/sheet1.xml"]


@pytest.mark.parametrize("obstacle", ["my note", '=""', None])
def test_a_spill_never_writes_over_anything(path, obstacle):
    def merge(book, sheet):
        sheet.merge_range("C3:D3", "", book.add_format())

    cells = AREAS | {"C1": "[=A1:A3*2]", "C3": obstacle}
    found, _ = recalculated(write(path, cells, more=None if obstacle else merge))
    assert found == AREAS | {"C1": "#VALUE!"} | ({"C3": obstacle} if obstacle == "my note" else {})


def test_a_fixed_array_keeps_its_size(path):
    cells = AREAS | {"B1:B2": "{=A1:A3*2}", "C1:D4": "{=A1:A3}", "E1": "=NCOL(A1:A3,10)"}
    found, _ = recalculated(write(path, cells))
    assert [found.get(cell) for cell in ("B2", "B3", "D3", "D4")] == [400, None, 300, "#N/A"]
    assert (found["E1"], found.get("E2")) == (deaths(100, 10), None)


def test_an_empty_text_in_an_array_is_text_even_where_the_file_has_a_blank(path):
    recalculated(write(path, {"A1:A2": '{=IF(Z1:Z2,1,"")}', "B1": "=ISTEXT(A2)"}))
    edit(path, '<c r="A2" t="str"><v></v></c>', "")
    assert recalculated(path)[0]["B1"] is True


def test_a_chain_of_array_formulas(path):
    links = {f"{b}1:{b}3": f"{{={a}1:{a}3+1}}" for a, b in zip("ABCDEFGH", "BCDEFGHI", strict=True)}
    assert recalculated(write(path, AREAS | links))[0]["I3"] == 308


def test_a_table_from_one_of_our_functions(path):
    found, _ = recalculated(write(path, {"A1": '[=EXPLAIN("NCOL",300,10)]'}))
    assert found["A1"] == "Symbol"
    assert deaths(300, 10) in [value for value in found.values() if type(value) is float]


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=MyMacro(1)", "calls MYMACRO"),
        ("=IFERROR(MyMacro(1),0)", "calls MYMACRO"),
        ("=IF(ISNUMBER(hidden),1,2)", "calls MYMACRO"),
        ("=IFERROR(nonesuch,0)", "nonesuch, which is not defined"),
        ("=IFERROR([1]Loads!A1,0)", "another workbook"),
        ("='C:\\jobs\\[loads.xlsx]Loads'!A1", "another workbook"),
        ("=other.xlsx!NCOL(300,10)", "another file"),
        ('=_xlfn.WEBSERVICE("none")', "calls WEBSERVICE"),
        ("=Gone!A1", "not in the workbook"),
        ("=RAND()", "another number every time"),
        ("=TODAY()-D1", "today's date"),
        ("=IFERROR(A1+1,0)", "circular"),
        ("{=SUM(A1:A2)}", "circular"),
        ('=IFERROR("1,5"+1,0)', "depends on the region"),
        ('=IFERROR(TEXT(1,"[h]:mm"),"")', "format"),
        ('=IFERROR(INDIRECT("R1C4",FALSE),0)', "R1C1"),
        ("=endless(1)", "calls itself too often"),
        ("=looped", "by means of itself"),
        ("=1+", "incomplete"),
        ("=" + "(" * 200 + "1" + ")" * 200, "nested"),
    ],
)
def test_what_cannot_be_evaluated_keeps_its_value_and_so_do_its_dependents(path, formula, reason):
    cells = {
        "A1": formula,
        "B1": "=IFERROR(A1*2,0)",
        "Other!A1": "=COUNT(S!B:B)",
        "C1:C2": "{=({1;2})*Other!A1}",
        "E1": "=C2+NCOL(300,10)",
        "F1": "=NCOL(300,10)",
    }
    names = {"hidden": "=MyMacro(2)", "endless": "=_xlfn.LAMBDA(_xlpm.x,endless(_xlpm.x))"}
    names["looped"] = "=looped+1"
    found, kept = recalculated(write(path, cells, names))
    assert found == dict.fromkeys(("A1", "B1", "C1", "E1"), OLD) | {"C2": 0, "F1": deaths(300, 10)}
    assert reason in kept["A1"]
    assert set(kept) == {"A1", "B1", "Other!A1", "C1:C2", "E1"}


@given(st.integers(1, 12), st.integers(0, 3), st.integers(0, 3), st.booleans())
def test_exactly_the_dependent_rows_are_kept(tmp_path_factory, bad, above, below, anchored):
    def rows_read(row):
        return range(4 if anchored else row - above, row + below + 1)

    cells = {f"A{row}": "=Macro()" if row == bad else "=1" for row in range(1, 20)}
    for row in range(4, 13):
        read = rows_read(row)
        cells[f"B{row}"] = f"=SUM(A{'$' * anchored}{read[0]}:A{read[-1]})"
    found, _ = recalculated(write(tmp_path_factory.getbasetemp() / "rows.xlsx", cells))
    for row in range(4, 13):
        assert found[f"B{row}"] == (OLD if bad in rows_read(row) else len(rows_read(row)))


def test_a_formula_that_finds_its_way_to_a_kept_cell_is_kept(path):
    cells = {"A1": 1, "A2": "=Macro()", "B1": "=OFFSET(A1,1,0)", "Other!A1": '=INDIRECT("S!A2")'}
    assert set(recalculated(write(path, cells))[1]) == {"A2", "B1", "Other!A1"}


def test_an_indirect_reference_waits_for_the_cell_that_it_reads(path):
    cells = {"A1": '=INDIRECT("C2")+SUM(OFFSET(D1,0,-1,2))', "C1:C2": "{=NCOL(300,{10;20})}"}
    expected = 0.26 * 300**0.19 * (10**0.7 + 2 * 20**0.7)
    assert recalculated(write(path, cells))[0]["A1"] == about(expected)


def test_a_subtotal_over_hidden_rows_is_kept(path):
    cells = AREAS | {"A4": "=SUBTOTAL(109,A1:A3)", "B1": "=SUBTOTAL(9,A1)"}
    write(path, cells, more=lambda _, sheet: sheet.set_row(1, options={"hidden": True}))
    found, kept = recalculated(path)
    assert (found["A4"], found["B1"], list(kept)) == (OLD, 100, ["A4"])


def test_a_saved_date_stays_and_a_missing_one_is_filled_in(path):
    write(path, {"A1": "=TODAY()", "A2": "=A1+1", "B1": "=YEAR(NOW())"})
    found, kept = recalculated(edit(path, "NOW())</f><v>-99</v>", "NOW())</f>"))
    assert (found["A1"], found["A2"], kept) == (OLD, OLD + 1, {})
    assert found["B1"] > 2020


def test_round_off_is_not_a_change_but_a_tiny_probability_is(path):
    cells = {"A1": "=ABS(0.1+0.2-0.3)", "A2": "=MAX(A1,0)", "A3": "=10^-20", "A4": "=1/3"}
    edit(write(path, cells), "1/3</f><v>-99", "1/3</f><v>0.333333333333333")
    found, _ = recalculated(edit(path, "<v>-99</v>", "<v>0</v>"))
    assert found == {"A1": 0, "A2": 0, "A3": about(1e-20), "A4": 0.333333333333333}


def test_numbers_that_differ_by_very_little_are_told_apart(path):
    cells = {f"A{n}": 5 - n * 5e-13 for n in (1, 2, 3)} | {f"B{n}": n * 1e-13 for n in (1, 2, 3)}
    cells |= {"C1": "a", "C2": "b", "C3": "c"}
    wanted = {
        "=MATCH(A2,A1:A3,0)": 2,
        "=VLOOKUP(A3,A1:C3,3,FALSE)": "c",
        "=VLOOKUP(B2,B1:C3,2)": "b",
        "=HLOOKUP(B2,B2:B3,2,FALSE)/B1": about(3),
        "=RANK(A3,A1:A3)": 3,
        "=RANK(B3,B1:B3,1)": 3,
        "=_xlfn.SWITCH(B2,B1,1,B2,2)": 2,
        "=_xlfn.XLOOKUP(A2,A1:A3,C1:C3)": "b",
    }
    found, _ = recalculated(write(path, cells | {f"E{n}": f for n, f in enumerate(wanted, 1)}))
    assert [found[f"E{n + 1}"] for n in range(len(wanted))] == list(wanted.values())


def test_a_small_probability_found_by_subtraction_is_a_result(path):
    recalculated(write(path, {"A1": 7, "B1": "=NORMSDIST(A1)", "C1": "=1-B1"}))
    assert recalculated(edit(path, "<v>7</v>", "<v>6.5</v>"))[0]["C1"] > 3e-11
