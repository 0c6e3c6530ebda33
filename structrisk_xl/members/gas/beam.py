"""A simply supported concrete beam in the floor or the ceiling of the room (G 3.2.1, Eq. 2)."""

from typing import NamedTuple

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.members.gas.modes import (
    CONCRETE_WEIGHT,
    LIGHT,
    MAX_STEEL_RATIO,
    Balance,
    Mode,
    Number,
    Remedy,
    State,
    natural_period,
)
from structrisk_xl.members.gas.section import Section, concrete_modulus
from structrisk_xl.members.gas.shear import shear_modes
from structrisk_xl.models.oscillator import MAX_DUCTILITY


class Beam(NamedTuple):
    """Spans in m, the section in mm and mm², strengths in N/mm², characteristic loads in kN/m.

    `permanent` leaves out the beam's own weight, and `permanent_least` is the part of it that is
    sure to be there. `stirrups` is mm² per metre. The explosion presses on a strip
    `blast_width` m wide.
    """

    span: Floats
    width: Floats
    depth: Floats
    axis: Floats
    bottom_steel: Floats
    top_steel: Floats
    stirrups: Floats
    cot_theta: Floats
    fck: Floats
    fyk: Floats
    permanent: Floats
    imposed: Floats
    blast_width: Floats
    permanent_least: Floats

    @property
    def weight(self) -> Floats:
        return CONCRETE_WEIGHT * self.width * self.depth / 1e6

    def period(self, wall_weight: Number = 0.0) -> Floats:
        """In s: cracked, and carrying its permanent load. No wall moves with it."""
        return natural_period(self.span, self.weight + self.permanent, _stiffness(self))

    def shear(self, state: State) -> tuple[Section, Floats, float]:
        """The section, and the shear force in kN and the axial force in N at a support."""
        return _section(self, state, self.bottom_steel), _downward(self, state) * self.span / 2, 0.0


def _section(beam: Beam, state: State, steel: Floats) -> Section:
    strengths = beam.fck * state.concrete, beam.fyk * state.rebar
    return Section(beam.width, beam.depth, beam.axis, steel, np.zeros(()), *strengths)


def _stiffness(beam: Beam) -> Floats:
    section = _section(beam, State(1, 1, 1, 1, 1), beam.bottom_steel)
    return section.cracked(concrete_modulus(beam.fck))[0]


def _dead(beam: Beam, state: State) -> Floats:
    permanent = beam.permanent_least if state.light else beam.permanent
    return beam.weight * state.weight + permanent * state.permanent


def _downward(beam: Beam, state: State) -> Floats:
    return _dead(beam, state) + beam.imposed * state.imposed + beam.blast_width * state.blast


def _bending(beam: Beam, state: State, steel: Floats, load: Floats) -> Balance:
    resistance = state.model * _section(beam, state, steel).moment() / 1e6
    return Balance(resistance, load * beam.span**2 / 8)


def _sagging(beam: Beam, state: State) -> Balance:
    return _bending(beam, state, beam.bottom_steel, _downward(beam, state))


def _hogging(beam: Beam, state: State) -> Balance:
    load = beam.blast_width * state.blast - _dead(beam, state)
    return _bending(beam, state, beam.top_steel, load)


def _ductility(beam: Beam, section: Section, sag: Floats | float) -> Floats:
    """Of the elastic-plastic spring that takes the same energy as the beam. Our decision.

    The beam first gives up its `sag` moment, in Nmm, at the stiffness of the bottom steel. It then
    bends at the stiffness of `section` until that yields, and turns on a hinge until that fails.
    """
    span, modulus, moment = beam.span * 1e3, concrete_modulus(beam.fck), section.moment()
    first, second = (
        5 * span**2 / 48 / ei for ei in (_stiffness(beam), section.cracked(modulus)[0])
    )
    resistance, elastic = sag + moment, sag * first + moment * second
    energy = sag**2 * first / 2 + (sag + moment / 2) * moment * second
    at_yield = 2 * (elastic - energy / resistance)
    at_failure = elastic + section.plastic_rotation(modulus) * span / 4
    return np.clip(at_failure / at_yield, 1, MAX_DUCTILITY)


def _sagging_ductility(beam: Beam, state: State) -> Floats:
    return _ductility(beam, _section(beam, state, beam.bottom_steel), 0.0)


def _hogging_ductility(beam: Beam, state: State) -> Floats:
    sag = _dead(beam, state.lightened()) * beam.span**2 / 8 * 1e6
    return _ductility(beam, _section(beam, state, beam.top_steel), sag)


def _most_steel(beam: Beam) -> Floats:
    return MAX_STEEL_RATIO * beam.width * beam.depth


_BENDING_MODELS = "model_concrete_bending", "model_moment", "model_dynamic_moment"

DOWNWARD = Mode(
    "bending, downward",
    "kNm",
    _sagging,
    *_BENDING_MODELS,
    Remedy("bottom_steel", "bottom steel", "mm²"),
    _most_steel,
    _sagging_ductility,
)
UPWARD = Mode(
    "bending, upward",
    "kNm",
    _hogging,
    *_BENDING_MODELS,
    Remedy("top_steel", "top steel", "mm²"),
    _most_steel,
    _hogging_ductility,
    under_normal_loads=False,
    loadings=(LIGHT,),
)
BEAM_STRUT, BEAM_TIE = shear_modes(Beam.shear, under_normal_loads=True)
BEAM_MODES = (DOWNWARD, UPWARD, BEAM_STRUT, BEAM_TIE)
