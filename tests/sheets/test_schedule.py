"""The schedule workbook's formulas, run in real engines, against Python."""

import random
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.formula.translate import Translator
from openpyxl.utils import get_column_letter

from structrisk_xl import assess
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.reading import read_levels, table_from_frame
from structrisk_xl.reading.table import Field, Table
from structrisk_xl.schedule import records
from structrisk_xl.schedule.actions import conclude
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets import bulk
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule import members
from structrisk_xl.sheets.schedule.workbook import write_schedule
from tests.support.frames import block, table_of
from tests.support.workbooks import Ironcalc, differences, same, saved_values

GOOD = {
    "Acol": [None, None, None, 0.5, 12, 300, 20000],
    "Type": ["beam", "Girder", "roof beam", "column", "column", "tie"],
    "Position": [None, "interior", "edge", "corner"],
    "L": [3, 7.2, 24],
    "B": [None, 6, 6, 0.3],
    "Storeys": [1, 8],
    "Ocu": [None, None, 0, 2, 500],
    "Use": ["flats", "office", "school", "Car Park", None],
    "CC": ["CC1", "CC1", "CC2", "CC3"],
    "CE": [None, "CE1", "CE2"],
    "Code class": [None, "CC1", "CC3"],
    "Hours": [None, 2000, 50],
    "Basis": [None, "design", "existing"],
    "Gas": [None, "yes", "no"],
    "Beta": [*8 * [None], 3, 4.6, 4.8, 5.3, 6.5],
    "Utilisation": [None, None, 0, 0.6, 0.9, 0.97, 1, 1.03, 1.3],
    "Utilisation bending": [None, None, None, 0.7, 0.95],
    "Utilisation shear": [None, None, None, 0.7, 1.02],
    "Utilisation compression": [*6 * [None], 0.99],
    "Material": [None, "steel", "C30/37", "precast", "glulam", "masonry"],
    "Mode": [None, "bending", "shear", "buckling", "tension"],
    "Variable share": [None, 0, 0.3, 0.3, 1],
    "Action": [None, "crowd", "snow", "wind"],
    "kF": [None, None, 1.1],
    "Relief": [None, "yes", "no"],
    "Days standing": [None, "all year", "once", 1, 40],
    "Design status": [*12 * [None], "overstressed", "not designed"],
}
COMPARED = (
    "acol_m2",
    "occupants",
    "ncol",
    "pf_t",
    "beta_t",
    "beta_code",
    "pft_ex",
    "gas_check",
    "verdict",
    "utilisation_limit",
    "k_risk",
    "remedy",
    "notes",
)
FIRST = members.FIRST_ROW + 1


def random_members(count, seed, spoilt=0.0):
    rng = random.Random(seed)
    rows = []
    for number in range(count):
        row = {"Member": f"M{number}", **{key: rng.choice(cells) for key, cells in GOOD.items()}}
        if rng.random() < spoilt:
            row[rng.choice(list(GOOD))] = rng.choice([-7, "rubbish", "1,234.5.6"])
        rows.append(row)
    return rows


def write(path, rows, functions=Functions.EMBEDDED, **options):
    table = table_from_frame(pd.DataFrame(rows, dtype=object))
    write_schedule(assess_table(table, **options), path, functions)
    return path


def letters(path):
    book = openpyxl.load_workbook(path, read_only=True)
    (header,) = book["Members"].iter_rows(FIRST - 1, FIRST - 1, values_only=True)
    book.close()
    return {text: get_column_letter(number) for number, text in enumerate(header, 1)}


def labelled(values, sheet, label):
    (row,) = (
        at[1:]
        for (name, at), value in values.items()
        if name == sheet and value == label and at[0] == "A"
    )
    return row


def status(values):
    return values["Summary", f"A{int(labelled(values, 'Summary', 'Status')) + 1}"]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return write(tmp_path_factory.mktemp("mixed") / "mixed.xlsx", random_members(60, 1, 0.25))


def test_saved_values_are_what_the_formulas_give(mixed):
    saved = saved_values(mixed)
    assert status(saved).startswith("INCOMPLETE")
    assert differences(saved, Ironcalc(mixed).recalculated()) == {}


def test_shared_formulas_are_the_same_formulas(mixed, tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "SHARED_ABOVE", 50)
    shared = write(tmp_path / "shared.xlsx", random_members(60, 1, 0.25))
    assert shared.stat().st_size < mixed.stat().st_size
    one, other = (list(openpyxl.load_workbook(path)["Members"].values) for path in (mixed, shared))
    assert one == other


ODD_CELLS = (
    *(-7, 0, 1e-12, 0.5, 2, 30, 400, 7200, 1e10, True, None, "rubbish", "CC?", "*", "cc 2"),
    *("ALL YEAR", "once", " Yes ", "n", "wall", "Roof Beam", "ce2", "S355", "hotel", "new"),
)


@pytest.mark.parametrize("seed", range(3))
def test_random_cells_typed_into_the_blank_template_give_what_python_gives(written, seed):
    path, rows, rng = (
        written("schedule"),
        random_members(members.BLANK_ROWS, seed),
        random.Random(seed),
    )
    for row in rows[seed * 5 :]:
        row |= {"Design status": None, rng.choice([*GOOD, "m"]): rng.choice(ODD_CELLS)}
    column, engine = letters(path), Ironcalc(path)
    for number, row in enumerate(rows, FIRST):
        for header, cell in row.items():
            engine.set("Members", f"{column[header]}{number}", cell)
    values = engine.recalculated()
    # Each cell as it is, without the guesses at units that the reader of files makes.
    cells = {name: [as_cell(row.get(name)) for row in rows] for name in ("m", *GOOD)}
    fields = {name: Field(name, np.arange(len(rows)), each) for name, each in cells.items()}
    python = assess_table(Table(pd.DataFrame(), np.arange(len(rows)), fields))
    for place, fault in enumerate(python.inputs.first_fault):
        found = {key: values.get(("Members", f"{at}{FIRST + place}")) for key, at in column.items()}
        assert found["inputs"] == (f"check {fault}" if fault else "ok"), rows[place]
        for key in () if fault else COMPARED:
            wanted = python.results[key][place]
            assert same(found[key], None if wanted == "" or pd.isna(wanted) else wanted), key
    assert status(values) == conclude(python).status


def as_cell(value):
    return float(value) if type(value) is int else value


@pytest.fixture(scope="module")
def two_beams(tmp_path_factory):
    row = {"Member": "A", "Type": "beam", "L": 7, "Use": "office", "Beta": 6}
    path = write(tmp_path_factory.mktemp("two") / "two.xlsx", [row, row])
    assert status(saved_values(path)).startswith("PASS")
    return path, letters(path)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("L", -1),
        ("L", None),
        ("L", "7 m"),
        ("Type", "slab"),
        ("Use", "zoo"),
        ("CE", 1),
        ("CC", "CC?"),
        ("Hours", 9000),
        ("Gas", "n/a"),
        ("Beta", True),
        ("m", 1e-12),
        ("Utilisation", 85),
    ],
)
def test_a_bad_entry_typed_in_the_workbook_gives_no_number(two_beams, header, cell):
    engine, column = Ironcalc(two_beams[0]), two_beams[1]
    engine.set("Members", f"{column[header]}{FIRST}", cell)
    values = engine.recalculated()
    assert values["Members", f"{column['beta_t']}{FIRST}"] == "#N/A"
    assert values["Members", f"{column['notes']}{FIRST}"].startswith(
        f"Error: check {header}. It must be"
    )
    assert status(values).startswith("INCOMPLETE: errors in 1 of 2")


@pytest.mark.parametrize(
    ("header", "row", "cell", "members"),
    [("Beta", 0, "=NA()", 2), ("inputs", 1, None, 2), ("Member", 4, "Pasted beneath", 3)],
)
def test_no_row_drops_out_of_the_status(two_beams, header, row, cell, members):
    engine, column = Ironcalc(two_beams[0]), two_beams[1]
    engine.set("Members", f"{column[header]}{FIRST + row}", cell)
    values = engine.recalculated()
    assert status(values).startswith(f"INCOMPLETE: errors in 1 of {members}")
    assert values["Risk", "A5"].startswith("INCOMPLETE")


def test_empty_rows_give_the_chart_no_text_for_an_area(written):
    path = written("schedule")
    (chart,) = openpyxl.load_workbook(path)["Summary"]._charts
    cells = chart.series[-1].xVal.numRef.f.removeprefix("Members!")
    areas = openpyxl.load_workbook(path, data_only=True)["Members"][cells]
    assert {cell.value for (cell,) in areas} == {1}


def test_the_table_carries_each_formula_for_a_new_row(mixed):
    sheet = openpyxl.load_workbook(mixed)["Members"]
    for number, column in enumerate(sheet.tables["Members"].tableColumns, 1):
        first, last = sheet.cell(FIRST, number), sheet.cell(sheet.max_row, number)
        if last.data_type == "f":
            formula = Translator("=" + column.calculatedColumnFormula.attr_text, first.coordinate)
            assert formula.translate_formula(last.coordinate) == last.value
    assert "BETA_T(" in sheet[f"{letters(mixed)['beta_t']}{FIRST}"].value


def test_check_notices_a_result_that_was_typed_over(tmp_path):
    path = write(tmp_path / "two.xlsx", random_members(2, 3))
    engine = Ironcalc(path)
    for row in (FIRST, FIRST + 1):
        engine.set("Members", f"{letters(path)['beta_t']}{row}", 4.0)
    assert any(str(value).startswith("DIFFERS") for value in engine.recalculated().values())


def test_libreoffice_redoes_the_check_without_any_add_in(tmp_path, libreoffice):
    rows = random_members(3, 4)
    source = write(tmp_path / "values.xlsx", rows, Functions.NONE)
    book, saved = openpyxl.load_workbook(source), saved_values(source)
    formulas = [
        cell.value
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]
    assert not set(re.findall(r"(\w+)\(", " ".join(formulas))) & set(FUNCTIONS)
    for row in rows:
        book["Check"]["C5"] = row["Member"]
        book.save(tmp_path / f"{row['Member']}.xlsx")
    assert saved["Check", "A5"] == "Member"
    copies = libreoffice.recalculate(*(tmp_path / f"{row['Member']}.xlsx" for row in rows))
    for copy, expected in zip(copies, assess(pd.DataFrame(rows)).itertuples(), strict=True):
        steps = {
            row[1]: row[2] for row in openpyxl.load_workbook(copy, data_only=True)["Check"].values
        }
        found = [steps[symbol] for symbol in ("A", "N_col", "p_t", "β_t", "β_code")]
        wanted = [
            expected.acol_m2,
            expected.ncol,
            expected.pf_t,
            expected.beta_t,
            expected.beta_code,
        ]
        assert found == pytest.approx(wanted, rel=1e-9, abs=0)
        assert steps.get("p_t,ex") == (
            None if pd.isna(expected.pft_ex) else pytest.approx(expected.pft_ex, rel=1e-9)
        )


def test_a_large_add_in_schedule_makes_one_call_per_column(tmp_path):
    count = members.ROW_FORMULAS_UP_TO + 1
    path = write(tmp_path / "large.xlsx", random_members(count, 5), Functions.ADDIN)
    sheet = openpyxl.load_workbook(path)["Members"]
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    texts = [(cell, getattr(cell.value, "text", cell.value)) for cell in cells]
    calling = [cell for cell, text in texts if set(re.findall(r"(\w+)\(", text)) & set(FUNCTIONS)]
    assert {cell.row for cell in calling} == {FIRST}
    assert all(cell.value.ref.endswith(str(FIRST + count - 1)) for cell in calling)
    assert not sheet.tables


BEAM = {"Member": "B1", "Acol": 1080, "CC": 2, "Material": "concrete", "Mode": "compression"}
BEAM |= {"Utilisation": 0.7, "Variable share": 0.28, "Action": "imposed"}
SENTENCE = "B1, compression: 0.99, limit 0.96. Add 4 % to its resistance."


def test_a_notional_verdict_is_flagged_when_its_input_is_edited(tmp_path):
    path = write(tmp_path / "worked.xlsx", [BEAM, BEAM, *random_members(20, 6)], method="notional")
    column, engine = letters(path), Ironcalc(path)
    assert differences(saved_values(path), engine.recalculated()) == {}
    engine.set("Members", f"{column['Utilisation']}{FIRST}", 0.9)
    values = engine.recalculated()
    verdicts = [values["Members", f"{column['verdict']}{FIRST + at}"] for at in (0, 1)]
    assert verdicts == ["STALE", "pass"]
    assert status(values).startswith("STALE")


def assert_flipped(values):
    texts = {(sheet, str(value)) for (sheet, _), value in values.items()}
    assert status(values).startswith("FAIL: action is needed on 1 of the 2")
    assert {("Summary", SENTENCE), ("Summary", "The risk asks for more")} <= texts
    assert {("Check", f"FAIL: {SENTENCE}"), ("Check", "u / limit = 0.99 / 0.962")} <= texts
    assert ("Check", "Agrees: every result matches its working") in texts
    assert not any("STALE" in text for _, text in texts)


def test_an_edited_utilisation_flips_the_verdict_in_ironcalc(tmp_path):
    path = write(tmp_path / "two.xlsx", [BEAM, BEAM | {"Member": "B2"}])
    assert status(saved_values(path)).startswith("PASS")
    engine = Ironcalc(path)
    engine.set("Members", f"{letters(path)['Utilisation']}{FIRST}", 0.99)
    assert_flipped(engine.recalculated())


def test_an_edited_utilisation_flips_the_verdict_in_libreoffice(tmp_path, libreoffice):
    path = write(tmp_path / "two.xlsx", [BEAM, BEAM | {"Member": "B2"}], Functions.PLAIN)
    book = openpyxl.load_workbook(path)
    book["Members"][f"{letters(path)['Utilisation']}{FIRST}"] = 0.99
    book.save(path)
    assert_flipped(saved_values(libreoffice.recalculate(path)[0]))


def test_the_check_agrees_for_every_kind_of_member(tmp_path):
    rows = random_members(30, 7)
    engine = Ironcalc(write(tmp_path / "values.xlsx", rows, Functions.NONE))
    for row in rows:
        engine.set("Check", "C5", row["Member"])
        shown = [str(v) for (sheet, _), v in engine.recalculated().items() if sheet == "Check"]
        assert "Agrees: every result matches its working" in shown, row
        assert not re.search(r"#|CHOOSE|IF\(|\d{8}", " ".join(v for v in shown if " = " in v))


@pytest.mark.parametrize(("header", "cell"), [("L", 7200), ("B", 0.3)])
def test_a_likely_slip_of_the_unit_is_warned_of(two_beams, header, cell):
    engine, column = Ironcalc(two_beams[0]), two_beams[1]
    engine.set("Members", f"{column[header]}{FIRST}", cell)
    values = engine.recalculated()
    assert values["Members", f"{column['notes']}{FIRST}"].startswith("Warning")
    assert "an input looks like a slip in 1 of 2" in status(values)


@pytest.mark.parametrize("beta", [6, None])
def test_an_overworked_member_fails_whatever_its_beta(tmp_path, beta):
    rows = [{"Acol": 300, "CC": 2, "Utilisation": 1.4, "Beta": beta}] * 2
    path = write(tmp_path / "over.xlsx", rows)
    saved = saved_values(path)
    assert saved["Members", f"{letters(path)['verdict']}{FIRST}"].startswith("fail: Ed/Rd")
    assert differences(saved, Ironcalc(path).recalculated()) == {}


def test_overruling_a_frames_area_keeps_the_density(tmp_path):
    levels = tmp_path / "levels.csv"
    levels.write_text("Level,Use\nBase,flats\n+3.00 m,flats\n", encoding="utf-8")
    frame = table_of(block([0, 10], [0, 9], [0, 3, 6]))
    path = tmp_path / "frame.xlsx"
    write_schedule(assess_table(frame, levels=read_levels(levels)), path)
    column, engine = letters(path), Ironcalc(path)
    engine.set("Members", f"{column['Acol']}{FIRST}", 15)
    values = engine.recalculated()
    found = [values["Members", f"{column[key]}{FIRST}"] for key in ("cc_member", "occupants")]
    assert found == ["CC2", pytest.approx(0.5)]


def test_a_long_schedule_leaves_out_what_it_does_not_use(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "EVERY_COLUMN_UP_TO", 1)
    plain = {"Member": "A", "Acol": 300, "CC": 2, "Material": "steel"}
    for name, rows in {"beta": [plain, plain | {"Beta": 4}], "ratio": [BEAM, plain]}.items():
        path = write(tmp_path / f"{name}.xlsx", rows)
        headers = letters(path)
        assert "Material" in headers and "limit_shear" not in headers
        assert ("utilisation_limit" in headers) == (name == "ratio")
        assert differences(saved_values(path), Ironcalc(path).recalculated()) == {}


def test_the_workbooks_k_follows_the_users_variables(tmp_path):
    variables = {**BUILT_IN, "f_concrete": replace(BUILT_IN["f_concrete"], cov=0.3)}
    path = write(tmp_path / "own.xlsx", [BEAM], variables=variables)
    saved = saved_values(path)
    assert saved["Members", f"{letters(path)['k_risk']}{FIRST}"] > 1.055
    assert differences(saved, Ironcalc(path).recalculated()) == {}
    # The add-in has only the built-in constants, so it must not be asked for K.
    path = write(tmp_path / "addin.xlsx", [BEAM], Functions.ADDIN, variables=variables)
    formulas = [str(cell.value) for cell in openpyxl.load_workbook(path)["Members"][FIRST]]
    assert not any("K_RISK(" in formula for formula in formulas)


def test_an_assessed_workbook_reads_back_to_the_same_results(tmp_path):
    rows = random_members(25, 8)
    again = assess(write(tmp_path / "book.xlsx", rows))
    pd.testing.assert_frame_equal(again, assess(pd.DataFrame(rows, dtype=object)))


def test_libreoffice_counts_a_result_that_was_typed_over(tmp_path, libreoffice):
    path = write(tmp_path / "two.xlsx", [BEAM | {"Utilisation": 1.2}, BEAM], Functions.PLAIN)
    book = openpyxl.load_workbook(path)
    book["Members"][f"{letters(path)['verdict']}{FIRST}"] = "pass"
    book.save(path)
    found = status(saved_values(libreoffice.recalculate(path)[0]))
    assert found.startswith("INCOMPLETE: results have been typed over in 1 cells")
