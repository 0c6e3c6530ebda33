"""A pinned concrete column in a wall of the room (G 3.2.1).

The explosion pushes it sideways and, by lifting the ceiling, lowers its compression. G prints no
limit state for it, so these are ours, built on EN 1992-1-1. It gets no credit for ductility.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.members.gas.modes import (
    CONCRETE_WEIGHT,
    HEAVY,
    LIGHT,
    MAX_STEEL_RATIO,
    Balance,
    Mode,
    Number,
    Remedy,
    State,
    natural_period,
)
from structrisk_xl.members.gas.section import STEEL_MODULUS, Section, concrete_modulus
from structrisk_xl.members.gas.shear import shear_modes

CRACKED_STIFFNESS = 0.5  # of the gross section's; our decision
LEAST_ECCENTRICITY = 20.0  # mm, EN 1992-1-1 6.1


class Column(NamedTuple):
    """Height in m, the section in mm and mm², strengths in N/mm², characteristic loads in kN.

    `depth` lies along the blast, and half of `steel` is at each face across it. `permanent` is
    all that rests on the column, at `eccentricity` mm, and `permanent_least` the part of it that is
    sure to be there. The explosion presses on a strip of wall `blast_width` m wide and lifts
    `uplift_area` m² of ceiling.
    """

    height: Floats
    width: Floats
    depth: Floats
    axis: Floats
    steel: Floats
    stirrups: Floats
    cot_theta: Floats
    fck: Floats
    fyk: Floats
    permanent: Floats
    imposed: Floats
    eccentricity: Floats
    blast_width: Floats
    uplift_area: Floats
    permanent_least: Floats

    @property
    def weight(self) -> Floats:
        return CONCRETE_WEIGHT * self.width * self.depth / 1e6

    def period(self, wall_weight: Number) -> Floats:
        """In s, swaying with the strip of wall that loads it, of `wall_weight` kN/m²."""
        gross = concrete_modulus(self.fck) * self.width * self.depth**3 / 12
        weight = self.weight + wall_weight * self.blast_width
        return natural_period(self.height, weight, CRACKED_STIFFNESS * gross)

    def shear(self, state: State) -> tuple[Section, Floats, Floats]:
        """The section, and the shear force in kN and the axial force in N at an end."""
        shear = self.blast_width * state.blast * self.height / 2
        return _section(self, state), shear, _axial(self, state)


def _section(column: Column, state: State) -> Section:
    strengths = column.fck * state.concrete, column.fyk * state.rebar
    face = column.steel / 2
    return Section(column.width, column.depth, column.axis, face, face, *strengths)


def _axial(column: Column, state: State) -> Floats:
    """Compression at mid-height, in N."""
    permanent = column.permanent_least if state.light else column.permanent
    dead = column.weight * column.height / 2 * state.weight + permanent * state.permanent
    return 1e3 * (dead + column.imposed * state.imposed - column.uplift_area * state.uplift)


def _interaction(column: Column, state: State, deflection: Number) -> Balance:
    axial = _axial(column, state)
    offset = np.maximum(axial, 0) * (column.eccentricity + deflection) / 1e6
    effect = column.blast_width * state.blast * column.height**2 / 8 + offset
    # The model factor scales the whole interaction diagram, the squash load included.
    return Balance(state.model * _section(column, state).moment(axial / state.model) / 1e6, effect)


def _in_section(column: Column, state: State) -> Balance:
    return _interaction(column, state, 0.0)


def _buckling(column: Column, state: State) -> Balance:
    """By nominal curvature (EN 1992-1-1 5.8.8), with Kr = 1 and no creep."""
    curvature = column.fyk / STEEL_MODULUS / (0.45 * (column.depth - column.axis))
    return _interaction(column, state, curvature * (column.height * 1e3) ** 2 / 10)


def _most_steel(column: Column) -> Floats:
    return MAX_STEEL_RATIO * column.width * column.depth


_MODELS = "model_concrete_compression", "model_axial", "model_dynamic_moment"
_STEEL = Remedy("steel", "steel", "mm²")

# Compression can raise the resistance to bending, and it offsets the tension that weakens stirrups.
SECTION = Mode(
    "bending with axial force",
    "kNm",
    _in_section,
    *_MODELS,
    _STEEL,
    _most_steel,
    loadings=(HEAVY, LIGHT),
)
BUCKLING = replace(SECTION, name="buckling", balance=_buckling)
COLUMN_STRUT, _TIE = shear_modes(Column.shear, under_normal_loads=False)
COLUMN_TIE = replace(_TIE, loadings=(LIGHT,))
COLUMN_MODES = (SECTION, BUCKLING, COLUMN_STRUT, COLUMN_TIE)
