"""Ratios, statuses, grades and foreign words in one table."""

import pytest

from structrisk_xl.errors import InputError, MissingOption
from structrisk_xl.reading import table_from_rows
from structrisk_xl.reading.grades import substance
from tests.support.schedules import column, contents, remarks


def one_member(cells, **options):
    return table_from_rows([["Member", "Acol", *cells], ["G1", 90, *cells.values()]], **options)


@pytest.mark.parametrize(
    ("name", "headers"),
    {
        "Utilisation": "PMM Ratio; Actual Ratio; Design Ratio; Design Check Ratio η [--]; Ratio; "
        "UC Overall; Stress ratio; Max Utilisation; Utilisation factor; UR; D/C; Unity; "
        "Interaction ratio; Ausnutzung; Aprovechamiento; Taux de travail; U.C.; Utilization (max)",
        "Utilisation shear": "V Major Ratio; Shear utilisation; UC shear; Ausnutzung Querkraft",
        "Utilisation bending": "Bending ratio; Moment DCR; MEd/MRd; UC buiging",
        "Utilisation compression": "Compression UC; Utilisation (compression)",
    }.items(),
)
def test_ratio_headers(name, headers):
    for header in headers.split("; "):
        assert contents(one_member({header: 0.8})).get(name) == [0.8], header


@pytest.mark.parametrize(
    "cells",
    [
        {"Slenderness ratio": 80},
        {"Reinforcement ratio": 0.02},
        {"Deflection utilisation": 1.1},
        {"Ratio": 18},
        {"P Ratio": 0.2},
    ],
)
def test_other_ratios_are_named_and_not_read(cells):
    table = one_member(cells)
    assert set(table.fields) == {"Member", "Acol"}
    assert f'may be design ratios: "{next(iter(cells))}"' in remarks(table)


def test_the_worst_of_several_columns_counts_but_a_bare_ratio_gives_way():
    read = contents(one_member({"V Major Ratio": 0.2, "V Minor Ratio": 1.1}))
    assert read["Utilisation shear"] == [1.1]
    table = one_member({"Ratio": 2.5, "Utilisation": 0.7})
    assert column(table, "Utilisation") == [0.7]
    assert 'may be design ratios: "Ratio"' in remarks(table)


@pytest.mark.parametrize(
    ("cells", "ratio", "status"),
    [
        ({"PMM Ratio": "O/S"}, None, "overstressed"),
        ({"PMM Ratio": "0.82 = 0.1 + 0.7 + 0.02"}, 0.82, None),
        ({"Utilisation": "Non-designable"}, None, "not designed"),
        ({"Utilisation": 0, "Status": "See ErrMsg"}, 0, "not designed"),
        ({"Utilisation": 0, "Status": "See WarnMsg"}, 0, "not designed"),
        ({"Utilisation": 0, "Status": "No Messages"}, 0, None),
        ({"Utilisation": 0.6, "Status": "See WarnMsg"}, 0.6, None),
        ({"Utilisation": 0.6, "Status": "Overstressed"}, 0.6, "overstressed"),
        ({"Utilisation": 0.6, "Pass/Fail": "FAIL"}, 0.6, "overstressed"),
        ({"Utilisation": 0.6, "ErrMsg": "Section is too slender"}, 0.6, "not designed"),
        ({"Utilisation": 1.3, "Status": "See ErrMsg"}, 1.3, "overstressed"),
    ],
)
def test_statuses(cells, ratio, status):
    read = contents(one_member(cells))
    assert (read["Utilisation"], read.get("Design status", [None])) == ([ratio], [status])


def test_the_users_own_columns_are_still_carried():
    cells = {"Section": "IPE 300", "Room": "Hall", "Status": "Existing", "Shear UC": 0.3}
    assert one_member(cells).carried().to_dict("records") == [cells]


def test_rows_that_are_checks_of_one_member_count_once():
    rows = [["Member", "Acol", "Mode", "Utilisation", "Variable share", "Combo"]]
    rows += [["G1", 90, "bending", 0.5, 0.3, "A"], ["G2", 60, "shear", 0.4, 0.5, "A"]]
    rows += [["G1", 90, "shear", 1.2, 0.6, "B"], ["G1", 90, "bending", 0.7, 0.3, "C"]]
    table = table_from_rows([*rows, ["G1", 90, "deflection", 1.1, 0.3, "D"]])
    assert contents(table) == {
        "Member": ["G1", "G2"],
        "Acol": [90, 60],
        "Mode": [None, "shear"],
        "Variable share": [None, 0.5],
        "Utilisation": [None, 0.4],
        "Utilisation bending": [0.7, None],
        "Utilisation shear": [1.2, None],
    }
    assert table.carried()["Combo"].tolist() == ["B", "A"]
    assert "serviceability are left out" in remarks(table)


def test_like_members_with_one_mark_stay_apart():
    table = table_from_rows([["Mark", "L", "UC"], ["B1", 6, 0.5], ["B1", 6, 0.7]])
    assert column(table, "Utilisation") == [0.5, 0.7]
    assert 'Listed more than once, with each row taken as a member: "B1"' in remarks(table)


@pytest.mark.parametrize(
    ("made_of", "names"),
    {
        "steel": "A992Fy50; A36; A500GrB46; Q345; S 355; S355 J2H; Metal - Steel - S275; Fe345; "
        "AS3679.1-300; SN400YB; 350W; Acero; Baustahl S 235; ACIER; 1 - S235",
        "concrete": "4000Psi; M25; C 30/37; C25; Concrete, C30/37; RC; Beton C25/30; HA-25; B25; "
        "Stahlbeton; Hormigón armado",
        "glulam": "GL 24h; Glued laminated timber; Timber GL28c; Brettschichtholz",
        "timber": "C24; Timber; Nadelholz C30",
        "composite": "Steel-concrete",
        "C30": "C30",
        "MAT1": "MAT1",
    }.items(),
)
def test_grades(made_of, names):
    assert {substance(name) for name in names.split("; ")} == {made_of}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Barra;Planta;Tipo;Posición;Luz;Plantas;Uso", "Pilar;esquina;Oficinas"),
        ("Stab Nr.;Geschoss;Typ;Lage;Stuetzweite;Geschosse;Nutzung", "Stütze;Ecke;Büro"),
        ("Barre;Étage;Type;Emplacement;Portée;Etages;Affectation", "Poteau;angle;Bureaux"),
        ("Staaf;Verdieping;Soort;Positie;Overspanning;Bouwlagen;Gebruik", "kolom;hoek;kantoor"),
    ],
)
def test_foreign_headers_and_words(header, cells):
    kind, position, use = cells.split(";")
    assert contents(
        table_from_rows([header.split(";"), ["P1", "2", kind, position, 6, 3, use]])
    ) == {
        "Member": ["P1"],
        "Level": ["2"],
        "Type": ["column"],
        "Position": ["corner"],
        "L": [6],
        "Storeys": [3],
        "Use": ["office"],
    }


def test_a_foreign_header_is_doubted_as_its_english_one_is():
    table = table_from_rows([["Typ", "Länge"], ["Stütze", 3]])
    assert "is its height" in str(column(table, "L")[0])


def test_a_missing_unit_is_a_question_and_a_wrong_axis_an_error():
    with pytest.raises(MissingOption) as refusal:
        table_from_rows([["L"], [6000]])
    assert refusal.value.option == "units"
    with pytest.raises(InputError, match='--up must be x, y, z or -z, not "top"'):
        one_member({}, up="top")


def test_a_check_on_a_row_of_its_own_belongs_to_the_member_above():
    rows = [["Member", "Acol", "Mode", "Utilisation"], ["G1", 90, "bending", 0.5]]
    rows += [["", "", "compression", 1.3], ["G1", "", "shear", 1.2], ["G2", "", "shear", 0.1]]
    read = contents(table_from_rows(rows))
    assert (read["Member"], read["Acol"]) == (["G1", "G2"], [90, None])
    assert (read["Utilisation shear"][0], read["Utilisation compression"][0]) == (1.2, 1.3)
