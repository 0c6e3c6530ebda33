"""The study that derives the criteria, beside the papers"""

import math
from functools import cache, partial

import pytest

from structrisk_xl.members.study import gas_members
from structrisk_xl.members.study.comparison import RISK_PER_AREA, comparison
from structrisk_xl.members.study.criteria import explosion_curve, individual_pf
from structrisk_xl.members.study.family import Family
from structrisk_xl.members.study.run import run_study
from structrisk_xl.models.classes import Fractile
from tests.validation.published import Published

TABLE_I = {2: (5e-7, 1e-5, 4e-5), 3: (2e-7, 6e-6, 2e-5)}

ROWS = [
    *(
        Published(
            "T Table I",
            f"Individual pf from the paper's risk per m², CC{cc}, {of.label}",
            printed,
            printed / 100,
            partial(individual_pf, risk, cc),
        )
        for cc in TABLE_I
        for of, risk, printed in zip(Fractile, RISK_PER_AREA[cc], TABLE_I[cc], strict=True)
    ),
    Published(
        "G Eq. 14",
        "Exponent of the explosion target",
        -1.14,
        0.01,
        lambda: explosion_curve(1e-4, 5e-4)[1],
        "Eq. 8 as printed gives −1.132.",
    ),
    Published(
        "G 3.1", "Beams in the default study", 486, 0, lambda: size(gas_members.beams(Family()))
    ),
    Published(
        "G 3.1",
        "Columns in the default study",
        28_512,
        0,
        lambda: size(gas_members.columns(Family())),
        "The steps within the paper's ranges are ours, chosen to give its numbers of members.",
    ),
]

COMPARED_NOTE = (
    "These rows come from the whole default study, and have no tolerance. The papers print neither "
    "their random variables nor their buildings, and no input was tuned to their results. "
    "[The study](study.md#why-it-differs-from-the-papers) gives the evidence for each cause."
)

CAUSES = {
    "steel": "Our variables put a steel column near the code's β of 3.8, and one under snow alone "
    "far below it. The paper's mean is a sixth of the code's pf.",
    "size": "The steps within the papers' ranges are ours.",
    "risk": "Our members fail more often, as above. Snow brings about half of the risk in CC2.",
    "scenario": "Follows the risk per m².",
    "shape": "Free of the level of pf, so this tests the reconstruction. It depends on the floor "
    "area per scenario, and so on the mix of spans, which the paper does not print.",
    "governs": "Depends on the share of the floor that the pressure acts on, which the paper "
    "does not print. Ours is a half.",
    "beam": "The pressure governs, by the paper's model. Shear gets no credit for ductility here.",
    "column": "The paper prints no limit state for columns. Ours give no credit for ductility, "
    "nor in shear for compression.",
    "ratio": "Our risk from normal loads is larger, so an explosion adds less to it. A building "
    "with gas also has about twice as many modes.",
    "constants": "In proportion to the risk per mode. We let the blast reach every member; the "
    "paper uses a chance that it does not print.",
    "exponent": "Eq. 8 as printed gives −1.132. Eq. 16's exponent comes from an earlier study.",
}


def size(designs):
    return int(next(designs).exists.sum())


def compared_rows(family):
    """Each cause stands beside the first row that it explains."""
    unsaid = dict(CAUSES)
    return [
        Published(
            each.where,
            each.quantity,
            each.theirs,
            math.inf,
            partial(float, each.ours),
            unsaid.pop(each.topic, ""),
        )
        for each in comparison(run_study(family))
    ]


@cache
def __getattr__(name):
    """COMPARED runs the whole default study, so it is made only when the manual asks for it."""
    if name != "COMPARED":
        raise AttributeError(name)
    return compared_rows(Family())


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_published_number(row):
    assert row.ours() == pytest.approx(row.printed, abs=row.tolerance)


def test_the_default_study_has_about_19_000_buildings():
    classes = run_study(Family(gas=False)).classes.values()
    assert sum(each.buildings.risk.size for each in classes) == pytest.approx(19_008, rel=0.01)


def test_every_difference_has_its_cause():
    one = dict.fromkeys(("spans", "floor_loads", "roof_loads", "gas_pstat"), (5,))
    small = Family(**one, storeys_cc2=(1,), gas_storeys=(0, 1), gas_venting=(0.05,))
    assert {row.remark for row in compared_rows(small)} == {"", *CAUSES.values()}
