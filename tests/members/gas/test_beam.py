"""The pressure that a beam is said to resist, against its motion stepped through time."""

import numpy as np
import pytest

from structrisk_xl.members.gas.beam import DOWNWARD, UPWARD, Beam
from structrisk_xl.members.gas.failure import dynamics, pressure_resisted
from structrisk_xl.members.gas.modes import Room
from structrisk_xl.members.gas.variables import GAS_VARIABLES

LOAD_MASS_FACTOR = 0.78  # of a simply supported span under a uniform load
ROOM = Room(*map(np.float64, (0.1, 3, np.nan, 0)))


def random_beams(count=300):
    def between(low, high):
        return random.uniform(low, high, count)

    random = np.random.default_rng(1)
    span, width, bay = between(4, 14), between(250, 450), between(2, 7)
    depth = 1000 * span / between(9, 16)
    steel = (width * depth * between(*ratios) for ratios in ((0.004, 0.02), (0.001, 0.008)))
    loads = bay * between(2, 7), 2 * bay, bay * between(0.3, 1)
    fields = span, width, depth, 50, *steel, 500, 2, between(20, 50), 500, *loads, loads[0]
    return Beam(*(np.asarray(each, dtype=float) for each in fields))


def travel_over_capacity(beam, mode, peak):
    """In N and mm, from rest under gravity, with each direction's own cracked stiffness."""
    sign, steel = (1, beam.bottom_steel) if mode is DOWNWARD else (-1, beam.top_steel)
    increase = dynamics(beam, mode, ROOM, GAS_VARIABLES)
    fy, fc = 539 * increase.rebar_increase, 1.184 * beam.fck * increase.concrete_increase
    span, b, d = 1000 * beam.span, beam.width, beam.depth - beam.axis
    modulus = 22_000 * ((beam.fck + 8) / 10) ** 0.3

    def cracked(area):
        bars = area * 200_000 / modulus
        x = (np.sqrt(bars**2 + 2 * b * bars * d) - bars) / b
        return 76.8 * modulus * (b * x**3 / 3 + bars * (d - x) ** 2) / span**4, x

    x = steel * fy / (0.81 * b * fc)
    strength = 8 * 1.03 * steel * fy * (d - 0.416 * x) / span**2
    curvature = np.minimum(0.0035 / x, 0.05 / (d - x)) - fy / 200_000 / (d - cracked(steel)[1])
    capacity = strength / cracked(steel)[0] + np.maximum(curvature, 0) * d * span / 4
    weight = 25e-6 * b * beam.depth
    gravity = 1.02 * weight + beam.permanent + (sign > 0) * 0.5 * 0.741 * beam.imposed
    mass = LOAD_MASS_FACTOR * (weight + beam.permanent) / 9810
    down, up = cracked(beam.bottom_steel)[0], cracked(beam.top_steel)[0]
    pulse, step = np.linspace(0.2, 0.5, 7)[:, None], 5e-4
    place, speed, farthest = gravity / down, 0, 0
    for time in np.arange(0, 1, step):
        spring = sign * np.minimum(sign * np.where(place > 0, down, up) * place, strength)
        blast = sign * peak * beam.blast_width * np.maximum(1 - abs(2 * time / pulse - 1), 0)
        speed = speed + step * (gravity + blast - spring) / mass
        place = place + step * speed
        farthest = np.maximum(farthest, sign * place)
    return farthest.max(axis=0) / capacity


@pytest.mark.parametrize(("mode", "share"), [(DOWNWARD, 1), (UPWARD, 0.9)], ids=["down", "up"])
def test_the_hinge_holds_at_the_pressure_resisted_and_fails_well_above_it(mode, share):
    beams = random_beams()
    peak = pressure_resisted(beams, mode, ROOM, GAS_VARIABLES)
    stands = peak > 1  # a few of these beams can hardly carry their weight
    assert stands.mean() > 0.9
    assert travel_over_capacity(beams, mode, share * peak)[stands].max() < 1
    assert np.median(travel_over_capacity(beams, mode, 1.15 * peak)[stands]) > 1
