"""What a model holds beside its line members: walls, slabs, openings and supports.

Lengths are in metres, and Z is up.
"""

from dataclasses import dataclass, field

import numpy as np

from structrisk_xl.arrays import Floats


@dataclass(frozen=True)
class Surface:
    """One outline as the file gives it: a wall, a slab, an opening, or one element of a mesh."""

    name: str
    corners: Floats
    """X, Y and Z of each corner in order round the outline, with arcs as short chords."""
    is_opening: bool = False
    level: str = ""
    section: str = ""
    material: str = ""
    """The substance, such as "concrete" or "masonry", or else the file's own name for it."""
    place: str = ""
    """Where the file defines it, such as "line 212", for messages."""
    is_load_panel: bool = False
    """Floor that only passes its load on, with no section of its own: it is no member."""


@dataclass(frozen=True)
class Structure:
    surfaces: list[Surface] = field(default_factory=list)
    supports: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    """X, Y and Z of each joint that is held or sprung vertically, or linked to one that is."""
    storeys: dict[str, float] = field(default_factory=dict)
    """The elevation of each storey that the file names."""
    unread: list[str] = field(default_factory=list)
    """A sentence for each thing in the file that may carry load and was not read."""
    paths: dict[str, Floats] = field(default_factory=dict)
    """The ends and corners of each member that is curved or bent, by its name."""
