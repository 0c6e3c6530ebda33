"""One invented building gives the same model, and the same areas, from every format."""

import numpy as np
import pytest
import shapely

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
