"""Where each name in the package's `__all__` comes from."""
# ruff: noqa: F401

from structrisk_xl.api import assess, refresh, report
from structrisk_xl.models.area import beam_area, column_area, damage_ratio
from structrisk_xl.models.classes import Fractile, Position
from structrisk_xl.models.criteria import fit_curve, step_pf
from structrisk_xl.models.gas_targets import (
    explosion_fatalities,
    explosion_minimum_area,
    explosion_target,
)
from structrisk_xl.models.index import beta_for_period, code_beta
from structrisk_xl.models.lethality import (
    class_fatalities,
    death_probability,
    fatalities,
    group_probability,
)
from structrisk_xl.models.occupancy import consequence_class, mixed_density, occupants_at_risk
from structrisk_xl.models.targets import target_beta, target_pf
