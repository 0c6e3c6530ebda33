"""From a model to what the rest of the program takes: a table of members, and a structure."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from structrisk_xl.arrays import Floats
from structrisk_xl.errors import InputError
from structrisk_xl.reading.formats.bends import corners_of
from structrisk_xl.reading.formats.curves import flat_pieces
from structrisk_xl.reading.formats.ground import supported_joints
from structrisk_xl.reading.formats.model import STEEPEST_FLOOR, Model, area_and_slope
from structrisk_xl.reading.grades import substance
from structrisk_xl.reading.structure import Structure
from structrisk_xl.reading.table import Field, Table, Value
from structrisk_xl.reading.vocabulary import COORDINATES

AT_STOREY = 0.5
"""How near a member's top must be to a storey to take its name, in m."""
MAX_SENTENCES = 50
"""On things that were not read. The rest are counted."""
_SUBSTANCES = ("concrete", "steel", "timber", "masonry", "aluminium", "composite")


def structure_from(model: Model) -> Structure:
    surfaces = []
    substances = {name: _substance(model, name) for name in {s.material for s in model.surfaces}}
    for surface in model.surfaces:
        corners = model.upright(surface.corners)
        if surface.is_load_panel and area_and_slope(corners.tolist())[1] > STEEPEST_FLOOR:
            model.leave_out("upright load panels")
            continue
        level = surface.level or _storey_at(model, corners[:, 2].max())
        material = substances[surface.material]
        pieces = flat_pieces(corners) if len(corners) > 4 else [corners]
        if not pieces:
            model.skip(surface.place, "a curved or folded surface is taken as flat")
        surfaces += [
            replace(surface, corners=piece, level=level, material=material)
            for piece in pieces or [corners]
        ]
    ends = _ends(model).reshape(-1, 3)
    joints = np.concatenate([ends[~np.isnan(ends[:, 0])], *(each.corners for each in surfaces)])
    supports = supported_joints(model, joints)
    paths = {name: corners_of(model.upright(path)) for name, path in model.paths.items()}
    bent = {name: path for name, path in paths.items() if len(path) > 2}
    return Structure(surfaces, supports, model.storeys, _unread(model), bent)


def table_from(model: Model, source: str, format_name: str) -> Table:
    structure = structure_from(model)
    parts, ends = [part for part, _ in model.members], _ends(model)
    tops = ends[:, :, 2].max(axis=1).tolist()
    levels = {top: _storey_at(model, top) for top in set(tops)}
    substances = {name: _substance(model, name) for name in {part.material for part in parts}}
    words = {
        "Member": _unique_names(model),
        "Level": [part.level or levels[top] for part, top in zip(parts, tops, strict=True)],
        "Label": [part.label for part in parts],
        "Type": [part.type for part in parts],
        "Section": [part.section for part in parts],
        "Material": [substances[part.material] for part in parts],
    }
    columns: dict[str, list[Value]] = {
        name: [text or None for text in texts]
        for name, texts in words.items()
        if name == "Member" or any(texts)
    }
    for name, numbers in zip(COORDINATES, ends.reshape(-1, 6).T, strict=True):
        columns[name] = list(numbers.tolist())
    cells = pd.DataFrame(columns, dtype=object)
    for row, (_, fault) in enumerate(model.members):
        if isinstance(fault, InputError):
            for name in COORDINATES:
                columns[name][row] = fault
    return Table(
        cells.where(cells.notna(), None),
        np.array([part.line for part in parts], dtype=np.intp),
        {name: Field.of(name, values) for name, values in columns.items()},
        _remarks(model, structure, format_name),
        source,
        {name: name for name in columns},
        structure=structure,
        up_is_stated=bool(model.up),
    )


def _ends(model: Model) -> Floats:
    nowhere = ((math.nan,) * 3,) * 2
    ends = [nowhere if isinstance(each, InputError) else each for _, each in model.members]
    return model.upright(ends).reshape(-1, 2, 3)


def _storey_at(model: Model, height: float) -> str:
    near = [(abs(height - elevation), name) for name, elevation in model.storeys.items()]
    return min((each for each in near if each[0] <= AT_STOREY), default=(0.0, ""))[1]


def _substance(model: Model, material: str) -> str:
    """Its name can say more than its type: glulam is of the type timber."""
    named, stated = substance(material), substance(model.material_types.get(material, ""))
    return stated if stated in _SUBSTANCES and (named, stated) != ("glulam", "timber") else named


def _unique_names(model: Model) -> list[str]:
    """Names that the file repeats are told apart by where it has them."""
    names = [part.name for part, _ in model.members]
    times, seen = Counter(names), Counter[str]()
    for row, (part, _) in enumerate(model.members):
        if times[names[row]] > 1 or not names[row]:
            name = f"{names[row]} [{model.place(part.line)}]".strip()
            seen[name] += 1
            names[row] = name if seen[name] == 1 else f"{name} {seen[name]}"
    return names


def _unread(model: Model) -> list[str]:
    sentences = [
        f"At {places[0]}{f' and {len(places) - 1:,} more' if places[1:] else ''}, {why}."
        for why, places in model.unread.items()
    ]
    if rest := len(sentences[MAX_SENTENCES:]):
        sentences[MAX_SENTENCES:] = [f"{rest:,} other things were not read."]
    return sentences


def _remarks(model: Model, structure: Structure, format_name: str) -> list[str]:
    openings = sum(surface.is_opening for surface in structure.surfaces)
    unit = f", whose unit is {model.unit.symbol}" if model.unit else ""
    remarks = [
        f"Read as {format_name}{unit}. Line members: {len(model.members):,}; "
        f"surfaces: {len(structure.surfaces) - openings:,}; openings: {openings:,}; "
        f"supported joints: {len(structure.supports):,}."
    ]
    if model.up not in ("", "Z"):
        remarks.append(f"The model's vertical axis is {model.up}; it was turned so that Z is.")
    if model.left_out:
        counts = "; ".join(f"{things}: {count:,}" for things, count in model.left_out.items())
        remarks.append(f"Left out, because they hold nothing up, are {counts}.")
    return remarks
