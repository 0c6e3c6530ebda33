"""What the workbook and the report say of the explosion checks."""

from structrisk_xl.models.gas_targets import explosion_code_target
from structrisk_xl.schedule.gas.gather import COLUMN_MOST, FLOOR_LEAST, ROOF_LEAST

METHOD = (
    "Each concrete beam and column is checked as by GAS_BEAM or GAS_COLUMN, after Hingorani, "
    "Tanner and Zanuy (2019). pf is its probability of failure if an explosion reaches it. It must "
    "meet its target, and also the code's accidental check."
)


def assumptions() -> list[str]:
    return [
        "The target is the paper's Eq. 16, made stricter where people are denser than one to "
        "30 m². Eq. 14 joins in where a Beta or pf_per is typed. For comparison, EN 1990 implies "
        f"{float(explosion_code_target()):.2f} for every member (Eq. 17).",
        "Beams are taken as simply supported and columns as pinned. A column is checked about one "
        "axis, with the blast along its depth.",
        "Our decision: the whole bay passes the pressure to a member, unless blast_width and "
        "uplift_area are typed. The column gas_inputs shows what was taken for each member.",
        "Our decision: where weight helps, only "
        f"{FLOOR_LEAST:.0%} of floor_permanent is counted on, or {ROOF_LEAST:.0%} for a roof, and "
        f"no imposed load. Where it harms, a column takes {COLUMN_MOST:.0%} of its share of the "
        "floors.".replace("%", " %"),
        "A remedy has been tried in every mode, on every member that it is given for. The figures "
        "of a group are those of its worst member.",
    ]
