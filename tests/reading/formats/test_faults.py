"""A fault in a model file names its line, and costs only what it touches."""

import sys
from functools import cache, partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from structrisk_xl.errors import InputError, MissingOption
from structrisk_xl.reading import formats
from structrisk_xl.reading.formats import model, read_model, structure_of
from structrisk_xl.reading.grid import Grid, cells_of
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.units import FOOT
from structrisk_xl.reading.vocabulary import COORDINATES
from tests.support.model_files import TEXT_FORMATS, WORKBOOKS, content_of, save

text_of = cache(content_of)
LINE_FORMATS = ["e2k", "s2k", "std", "mgt"]


def edited(folder, form, old, new):
    """The table, and the number of the line that was changed."""
    text = text_of(form)
    line = text[: text.index(old)].count("\n") + 1
    return read_model(save(folder, form, text.replace(old, new, 1))), line


def errors(table):
    field = table.fields["X1"]
    return [str(field.values[code]) for code in field.codes[np.isnan(field.numbers())]]


def ends(table):
    return np.column_stack([table.fields[name].numbers() for name in COORDINATES])


@pytest.mark.parametrize(
    ("form", "old", "new", "lost"),
    [
        # A point of the plan serves both storeys: a column and three beams on each.
        ("e2k", 'POINT "2" 0 5 0', 'POINT "2"', 8),
        ("s2k", "Joint=3   XorR=0   Y=5   Z=0", "Joint=3   XorR=0   Y=", 1),
        ("std", "3 5 0 0;", "3 5 x 0;", 1),
        ("mgt", "3, 0, 5, 0", "3, 0, nan, 0", 1),
    ],
)
def test_a_faulty_point_costs_only_its_members(tmp_path, form, old, new, lost):
    table, line = edited(tmp_path, form, old, new)
    assert len(table.row_numbers) == 48
    assert len(errors(table)) == lost
    assert all(f"line {line} " in error for error in errors(table))
    assert any(f"At line {line}," in each for each in table.structure.unread)


@pytest.mark.parametrize(
    ("form", "old", "new", "words"),
    [
        ("e2k", 'COLUMN "1" "1" 1', 'COLUMN "1" "99" 1', 'point "99" is not in the file'),
        ("e2k", 'COLUMN "1" "1" 1', 'COLUMN "1" "1" 2', 'no storey below "Base"'),
        ("e2k", 'LINEASSIGN "C1" "Story1" SECTION "HE300B"', 'LINEASSIGN "C1" "Sto', "storey"),
        ("e2k", 'AREA "A1" PANEL 4', 'AREA "A1" FLOOR 1e11', "cut short"),
        ("s2k", "JointI=1   JointJ=2", "JointI=1", "a joint is missing"),
        ("s2k", "NumJoints=4", "NumJoints=5", "names 4 of its 5 joints"),
        ("std", "1 1 2;", "1 1;", "a joint is missing"),
        ("std", "1 1 2;", "1 1 999;", 'joint "999" is not in the file'),
        ("mgt", "1, BEAM, 1, 1, 1, 2, 0", "1, BEA", "a node is missing"),
        ("mgt", "49, PLATE, 2, 1, 2,", "49, PLATE, 2, 1, 2, 4, 6, 0\n;", "enclose no area"),
    ],
)
def test_a_faulty_member_stays_as_a_row(tmp_path, form, old, new, words):
    table, _ = edited(tmp_path, form, old, new)
    (error,) = errors(table)
    assert words in error
    assert f"at line {table.row_numbers[np.isnan(ends(table)[:, 0])][0]}," in error


@pytest.mark.parametrize(
    ("form", "before", "new"),
    [
        ("e2k", '  LINE "C2"', 'SOLID "1" 2 3'),
        ("e2k", '  LINE "C2"', 'POINTASSIGN "1" "Base" RESTR'),
        ("std", "MEMBER PROPERTY", "MEMBER IN"),
        ("mgt", "*MATERIAL", "*CONSTR"),
        ("s2k", "   Frame=2", "what is this"),
        ("std", "2 3 4;", "WHAT IS THIS"),
        ("std", "MEMBER PROPERTY", "ELEMENT INCIDENCES SOLID"),
        ("mgt", "2, BEAM", "900, SOLID, 1, 0, 1, 2, 3, 4"),
    ],
)
def test_an_unknown_line_is_named_and_costs_nothing(tmp_path, form, before, new):
    table, line = edited(tmp_path, form, f"\n{before}", f"\n{new}\n{before}")
    assert (len(table.row_numbers), errors(table)) == (48, [])
    (sentence,) = table.structure.unread
    assert sentence.startswith(f"At line {line + 1},")


def test_a_storey_without_a_height_loses_all_above_it(tmp_path):
    table, _ = edited(tmp_path, "e2k", 'STORY "Story2" HEIGHT 3', 'STORY "Story2" HEI')
    assert np.nanmax(ends(table)) == 18
    assert table.structure.storeys == {"Base": 0, "Story1": 3}
    assert len(errors(table)) == 24 + 2


def test_a_point_in_two_places_is_used_in_neither(tmp_path):
    table, _ = edited(tmp_path, "mgt", "*ELEMENT", "1, 9, 9, 9\n*ELEMENT")
    assert ["defined before" in error for error in errors(table)] == [True]


def test_repeated_names_are_told_apart(tmp_path):
    table, line = edited(tmp_path, "std", "\n2 3 4;", "\n1 3 4;")
    assert table.fields["Member"].values[:3] == [f"1 [line {line}]", f"1 [line {line + 1}]", "3"]


@pytest.mark.parametrize(
    ("form", "unit"),
    [
        ("e2k", 'UNITS "KN" "M" "C"'),
        ("s2k", 'CurrUnits="KN, m, C"'),
        ("std", "UNIT METER KN"),
        ("mgt", "KN, M, KJ, C"),
    ],
)
def test_a_missing_unit_is_asked_for_and_a_stated_one_is_kept(tmp_path, form, unit):
    assert ends(read_model(save(tmp_path, form, text_of(form)), unit=FOOT)).max() == 18
    path = save(tmp_path, form, text_of(form).replace(unit, ""))
    with pytest.raises(MissingOption, match="--units"):
        read_model(path)
    assert ends(read_model(path, unit=FOOT)).max() == pytest.approx(18 * 0.3048)


@pytest.mark.parametrize("form", LINE_FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_known_by_its_content_however_it_was_saved(tmp_path, form, encoding):
    text = text_of(form).replace("HE300B", "HÉ300").replace("\n", "  \r\n\r\n")
    (path := tmp_path / "model.txt").write_bytes(text.encode(encoding))
    table = read_model(path)
    assert (table.fields["Section"].values, table.structure.unread) == (["HÉ300"], [])
    assert (ends(table) == ends(read_model(save(tmp_path, form, text_of(form))))).all()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("a.EDB", "ETABS database.*e2k"),
        ("a.sdb", "SAP2000 database.*s2k"),
        ("a.rvt", "Revit.*analytical model"),
        ("a.rf6", "RFEM.*SAF"),
        ("a.dwg", "drawing"),
        ("a.e2k", "damaged"),
    ],
)
def test_a_format_that_is_not_read_is_refused_by_name(tmp_path, name, words):
    (tmp_path / name).write_bytes(bytes(range(256)))
    with pytest.raises(InputError, match=f"{name} is .*{words}"):
        read_model(tmp_path / name)


def test_ifc_without_its_package(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ifcopenshell", None)
    physical = text_of("ifc").replace("STRUCTURALCURVEMEMBER", "BEAM").replace("SURFACEMEMBER", "")
    with pytest.raises(InputError, match=r"physical IFC model.*structural analysis view"):
        read_model(save(tmp_path, "ifc", physical))
    with pytest.raises(InputError, match=r"structrisk-xl\[ifc\]"):
        read_model(save(tmp_path, "ifc", text_of("ifc")))


def test_an_unknown_ifc_entity_is_named(tmp_path):
    pytest.importorskip("ifcopenshell")
    table, _ = edited(tmp_path, "ifc", "IFCBOUNDARYNODECONDITION", "IFCBOUNDARY")
    assert table.structure.unread[0].startswith("At #7, an entity is damaged or unknown")


def test_a_damaged_ifc_header_is_refused(tmp_path):
    pytest.importorskip("ifcopenshell")
    with pytest.raises(InputError, match="damaged"):
        read_model(save(tmp_path, "ifc", text_of("ifc").replace("(('IFC4'))", "((#14))")))


def test_nodes_alone_are_no_model_and_a_table_is_none(tmp_path):
    with pytest.raises(InputError, match="midas model, and has no members"):
        read_model(save(tmp_path, "mgt", text_of("mgt").partition("*ELEMENT")[0]))
    assert read_model(save(tmp_path, "csv", "STAAD SPACE frame,,\nMember,Acol\nB1,20\n")) is None


def test_limits_of_size(tmp_path, monkeypatch):
    for generated in ("1 0 0 0\nREPEAT 999999999 1 0 0", "1 0 0 0 999999999 1 0 0"):
        with pytest.raises(InputError, match="more than 1,000,000"):
            read_model(save(tmp_path, "std", f"STAAD SPACE\nUNIT MET\nJOINT COORD\n{generated}"))
    monkeypatch.setattr(model, "MAX_OBJECTS", 40)
    with pytest.raises(InputError, match="more than 40 lines"):
        read_model(save(tmp_path, "e2k", text_of("e2k")))
    monkeypatch.setattr(formats, "MAX_MODEL_BYTES", 100)
    with pytest.raises(InputError, match="MB, which is the most"):
        read_model(save(tmp_path, "s2k", text_of("s2k")))


WORDS = r'" - ; , = $ * _ \ 0 -1 1e999 nan ² 1.5 99 TO REPEAT ALL #1 () Line;Spline'
JUNK = st.sampled_from(["", "\n", "9" * 400, "REPEAT ALL 2 1 1 1", *WORDS.split()])


def check(structure):
    assert np.isfinite(structure.supports).all()
    assert all(np.isfinite(each.corners).all() for each in structure.surfaces)


@pytest.mark.parametrize("form", TEXT_FORMATS)
@given(data=st.data())
def test_damaged_text_gives_a_model_or_a_message(tmp_path_factory, form, data):
    lines = text_of(form).split("\n")
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(lines) - 1))
        start, stop = sorted(data.draw(st.integers(0, len(lines[at]))) for _ in range(2))
        lines[at] = lines[at][:start] + data.draw(JUNK) + lines[at][stop:]
    try:
        table = read_model(save(tmp_path_factory.getbasetemp(), form, "\n".join(lines)))
    except InputError as error:
        assert "model" in str(error)
        return
    check(table.structure)
    assert len(table.fields["Member"].values) == len(table.row_numbers)
    assert np.isnan(ends(table)).any(axis=1).sum() == len(errors(table))
    assert all(error.startswith("at ") for error in errors(table))


@pytest.mark.parametrize("form", LINE_FORMATS)
@settings(max_examples=25)
@given(share=st.floats(0.01, 0.995))
def test_a_file_cut_short_never_passes_for_whole(tmp_path_factory, form, share):
    text = text_of(form)
    path = save(tmp_path_factory.getbasetemp(), form, text[: int(share * (len(text) - 4))])
    try:
        unread = read_model(path).structure.unread
    except InputError as error:
        assert "no members" in str(error) or "--units" in str(error)
    else:
        assert any("cut short" in sentence for sentence in unread)


@pytest.mark.parametrize("form", WORKBOOKS)
@given(data=st.data())
def test_damaged_sheets_give_a_structure(form, data):
    grids = {name: cells_of(rows, name) for name, rows in text_of(form).items()}
    for _ in range(data.draw(st.integers(1, 6))):
        cells = grids[data.draw(st.sampled_from(list(grids)))]
        cells.flat[data.draw(st.integers(0, cells.size - 1))] = data.draw(JUNK)
    check(structure_of([Sheet(name, partial(Grid, cells)) for name, cells in grids.items()]))
