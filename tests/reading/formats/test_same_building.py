"""One invented building gives the same model, and the same areas, from every format."""

import numpy as np
import pytest
import shapely

from structrisk_xl.frame import analyse_frame
from structrisk_xl.reading import read_schedule
from structrisk_xl.reading.vocabulary import COORDINATES
from tests.support.model_files import STOREYS, TEXT_FORMATS, WORKBOOKS, building, content_of, save

FORMS = [*TEXT_FORMATS, *WORKBOOKS]


def saved(folder, form, **options):
    if form == "ifc":
        pytest.importorskip("ifcopenshell")
    return save(folder, form, content_of(form, **options))


def rounded(points):
    return sorted((np.round(points, 6) + 0.0).reshape(len(points), -1).tolist())


def covered(surfaces, axis, at):
    """What the surfaces in one plane cover, less their openings."""
    shapes = {False: [], True: []}
    for each in surfaces:
        if np.allclose(each.corners[:, axis], at):
            flat = np.delete(each.corners, axis, axis=1).round(6)
            shapes[each.is_opening].append(shapely.Polygon(flat))
    return shapely.union_all(shapes[False]) - shapely.union_all([shapely.Polygon(), *shapes[True]])


@pytest.mark.parametrize(("meshed", "unit"), [(False, "m"), (True, "mm"), (False, "ft")])
@pytest.mark.parametrize("form", FORMS)
def test_members_surfaces_and_supports(tmp_path, form, meshed, unit):
    unit = "mm" if (form, unit) == ("ifc", "ft") else unit
    table = read_schedule(saved(tmp_path, form, meshed=meshed, unit=unit))
    made, structure = building(meshed=meshed), table.structure
    ends = np.column_stack([table.fields[name].numbers() for name in COORDINATES])
    assert rounded(ends) == rounded(made.members)
    assert len(table.fields["Member"].values) == 48
    assert rounded(structure.supports) == rounded(made.supports)
    for z in (3, 6):
        slab = shapely.box(0, 0, 18, 10) - shapely.box(2, 2, 4, 4)
        assert covered(structure.surfaces, 2, z).equals(slab)
    assert covered(structure.surfaces, 0, 18).equals(shapely.box(0, 0, 10, 6))
    assert {each.material for each in structure.surfaces if not each.is_opening} == {"concrete"}
    assert structure.unread == []
    if form in TEXT_FORMATS:
        assert table.fields["Material"].values == ["steel"]
        assert table.fields["Section"].values == ["HE300B"]
    if form in ("e2k", "mgt", "ifc"):
        assert structure.storeys == pytest.approx(STOREYS)
        assert table.fields["Level"].values == ["Story1", "Story2"]


@pytest.mark.parametrize("meshed", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_collapse_areas(tmp_path, form, meshed):
    """A bay is 30 m². It counts twice on the first floor, and once on the roof."""
    table = read_schedule(saved(tmp_path, form, meshed=meshed))
    result = analyse_frame(table)
    hole = 4 * any(each.is_opening for each in table.structure.surfaces)

    def bays(x0, y0, x1, y1):
        corners = [(x, y) for x in (0, 6, 12) for y in (0, 5) if x0 <= x <= x1 and y0 <= y <= y1]
        return 30 * len(corners) - hole * ((0, 0) in corners)

    ends = np.column_stack([table.fields[name].numbers() for name in COORDINATES]).round(6)
    expected = [
        bays(max(x1, x2) - 6, max(y1, y2) - 5, min(x1, x2), min(y1, y2)) * (2 if z2 == 3 else 1)
        for x1, y1, _, x2, y2, z2 in ends
    ]
    assert result.acol[:48] == pytest.approx(expected)
    assert sorted(result.acol[result.kind == "wall"]) == pytest.approx([60, 120])
    slabs = [30 - hole, *[30] * 5, 60 - 2 * hole, *[60] * 5]
    assert sorted(result.acol[result.kind == "slab"]) == pytest.approx(slabs)
