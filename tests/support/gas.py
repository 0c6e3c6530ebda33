"""Invented beams and columns of blocks of flats, no two alike, as the inputs of GAS_BEAM."""

import numpy as np

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.functions import gas_members
from structrisk_xl.schedule.gas.tables import GasTables, lookup_in


def random_members(kind, count, seed=0):
    """Each input as an array. Most of these members fail in some mode."""
    random = np.random.default_rng(seed)

    def between(low, high, decimals=0):
        return random.uniform(low, high, count).round(decimals)

    span, bay, volume = between(4, 8, 2), between(3, 5, 2), between(40, 120)
    width, blank = between(250, 400), np.full(count, np.nan)
    data = {"width": width, "axis": between(40, 60), "stirrups": between(400, 1200)}
    data |= {"cot_theta": between(1, 2.5, 1), "fck": between(25, 40), "fyk": 500 + 0 * span}
    data |= {"volume": volume, "vent_area": (volume * between(0.06, 0.14, 3)).round(2)}
    data |= {"pstat": between(2, 5, 1), "pulse": blank, "blast_width": bay}
    data |= {"Ocu": blank, "pf_per": blank, "CC": 2 + 0 * span, "fractile": 1 + 0 * span}
    data["permanent_least"] = blank
    if kind == "beam":
        depth = (1000 * span / between(10, 14, 1)).round()
        data |= {"span": span, "depth": depth, "permanent": 5 * bay, "imposed": 2 * bay}
        data |= {"bottom_steel": (width * depth * between(0.008, 0.018, 4)).round()}
        data |= {"top_steel": (width * depth * between(0.002, 0.008, 4)).round()}
        return data | {"Acol": 4 * span * bay}
    floor = span * bay * between(1, 6)
    data |= {"height": between(2.7, 3.6, 2), "depth": width, "eccentricity": 20 + 0 * span}
    data |= {"steel": (width**2 * between(0.01, 0.03, 4)).round(), "wall_weight": blank}
    data |= {"permanent": 6 * floor, "imposed": 2 * floor, "uplift_area": span * bay}
    return data | {"Acol": 4 * floor}


def single_call(kind, inputs):
    """GAS_BEAM or GAS_COLUMN for one member: each line of its table, with a value per mode."""
    names = {"fractile": {1: "5%", 2: "mean", 3: "95%"}}
    rows = [
        [name, names[name][value] if name in names else float(value)]
        for name, value in inputs.items()
        if not np.isnan(value)
    ]
    table = FUNCTIONS[f"GAS_{kind.upper()}"].call(rows)
    assert isinstance(table, list), table
    return {line: row[1:] for line, row in zip(gas_members.LINES, table, strict=True)}


def as_tables(data):
    """For the inputs of each kind: a schedule in which each member has its own section and room."""
    members, sections, rooms = [], [], []
    in_room = ("volume", "vent_area", "pstat")
    names = [*dict.fromkeys(name for inputs in data.values() for name in inputs)]
    names = [name for name in names if name not in (*in_room, "Acol", "CC", "fractile")]
    for kind, inputs in data.items():
        for at, area in enumerate(inputs["Acol"]):
            key = f"{kind} {at}"
            typed = {name: float(x[at]) for name, x in inputs.items() if not np.isnan(x[at])}
            members.append(dict.fromkeys(("Member", "Section", "Room"), key))
            members[-1] |= {"Type": kind, "Acol": area, "Use": "flats"}
            sections.append([key, *map(typed.get, names)])
            rooms.append([key, *map(typed.get, in_room)])
    return members, tables_of([["Section", *names], *sections], [["Room", *in_room], *rooms])


def tables_of(sections, rooms):
    return GasTables(
        lookup_in({"sections": sections}, "Section", ""), lookup_in({"rooms": rooms}, "Room", "")
    )
