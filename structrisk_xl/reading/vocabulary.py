"""The columns that we know, and the headers that they go by."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.units import Kind

COORDINATES = ("X1", "Y1", "Z1", "X2", "Y2", "Z2")
END_NODES = ("Start node", "End node")
NODE_LIST = "Nodes"
MODES = ("bending", "shear", "compression")
RATIOS = ("Utilisation", *(f"Utilisation {mode}" for mode in MODES))
STATUS, OVERSTRESSED, NOT_DESIGNED = "Design status", "overstressed", "not designed"
RESULT_KEYS = ("acol_m2", "occupants", "cc", "ncol", "pf_t", "beta_t", "beta_code", "pft_ex")
"""Headers of our own results, by which our files are recognised."""


def unaccented(text: str) -> str:
    """Text in small letters, without the accents of Western languages."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())


def key_of(header: str) -> str:
    """A header without its case, accents, spacing and punctuation."""
    return re.sub(r"[\W_]", "", unaccented(header))


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The columns of one sort of table."""

    subject: str
    terms: Mapping[str, tuple[Kind, str]]
    """For each of our names, its kind and its other headers.

    Those before a ">" beat those after. The name itself beats all, unless it is listed.
    """
    enough: tuple[tuple[str, ...], ...]
    """A table of this sort has all the columns of one of these sets."""
    remedy: str

    @cached_property
    def headers(self) -> dict[str, dict[str, int]]:
        """For each header's key, the names that it may stand for, and its rank for each."""
        index: dict[str, dict[str, int]] = {}
        for name, (_, synonyms) in self.terms.items():
            tiers = synonyms.split(">")
            for rank, tier in enumerate(tiers if name in map(str.strip, tiers) else [name, *tiers]):
                for key in filter(None, map(key_of, tier.split(","))):
                    index.setdefault(key, {}).setdefault(name, rank)
        return index

    def kind(self, name: str) -> Kind:
        return self.terms[name][0]

    def suffices(self, names: Collection[str]) -> bool:
        return any(all(name in names for name in needed) for needed in self.enough)

    def name_for(self, typed: str, option: str) -> str:
        """Our name for a column, from the way a user typed it in an option."""
        ranks = self.headers.get(key_of(typed), {})
        if len(ranks) == 1:
            return next(iter(ranks))
        raise InputError(
            f"{option} names no column called {shown(typed)}. Use one of: {', '.join(self.terms)}"
        )


def _coordinate(axis: str, end: int) -> tuple[Kind, str]:
    letter, words = [("i", ["start", "begin", "from"]), ("j", ["end", "to"])][end - 1]
    labels = [*words, letter, f"end {letter}", f"{letter} end", f"{words[0]} point"]
    labels += [f"{node} {tag}" for node in ("point", "node", "joint") for tag in (end, letter)]
    return Kind.LENGTH, ", ".join(f"{label} {axis}, {axis} {label}" for label in labels)


_LEVELS = "storey, story, floor, story name, storey name, level name, floor level, floor name, lvl"
_USES = (
    "usage, use type, use category, use class, building use, floor use, room use, function, "
    "occupancy type"
)
_OCCUPANCY = {
    "Ocu": (
        Kind.PERSONS,
        "occupants, persons, people, ocucol, number of occupants, no of occupants, "
        "number of persons, no of persons, number of people, no of people, "
        "persons at risk > occupancy",
    ),
    "CC": (Kind.WORD_OR_NUMBER, "consequence class, consequences class, cc class > class"),
    "CE": (Kind.WORD_OR_NUMBER, "collapse event, collapse type, ce class"),
    "m": (Kind.SHARE, "share of year, share of the year, share of year in use, time share"),
    "Hours": (Kind.HOURS, "hours of use, hours in use, annual hours, operating hours, hrs"),
}

MEMBERS = Vocabulary(
    "members",
    {
        "Member": (
            Kind.NAME,
            "member id, member name, member mark, member no, member ref, member label > "
            "mark, beam mark, column mark > unique name, my name > label > name > frame > "
            "element, element id, element name, beam id, column id, beam no, column no, "
            "beam ref, column ref, bar > id, ref, reference, tag > beam, column, "
            "column location mark",
        ),
        "Level": (Kind.NAME, f"{_LEVELS} > reference level > base level > top level"),
        "Acol": (
            Kind.AREA,
            "collapse area, area affected, affected area, area of collapse, collapsed area, "
            "area affected by collapse > area",
        ),
        "Type": (
            Kind.WORD,
            "member type, element type, design type, frame type, object type > "
            "kind, structural usage > category",
        ),
        "Position": (Kind.WORD, "plan position, position in plan, member position > location, pos"),
        "L": (
            Kind.LENGTH,
            "span, span l, span length, beam span, bay length, bay l > "
            "length, length l, member length, beam length, len > cut length, clear span",
        ),
        "B": (
            Kind.LENGTH,
            "bay width, bay b, bay width b, bay breadth > "
            "spacing, beam spacing, bay spacing, frame spacing, centres, beam centres, bay",
        ),
        "Storeys": (
            Kind.STOREYS,
            "stories, floors, ns, number of storeys, no of storeys, number of stories, "
            "no of stories, no storeys, number of floors, no of floors, storeys supported, "
            "floors supported, storeys carried, n storeys",
        ),
        "Use": (Kind.WORD, f"{_USES} > occupancy"),
        **_OCCUPANCY,
        "Code class": (Kind.WORD_OR_NUMBER, "building class, en 1990 class, code cc"),
        "Basis": (Kind.WORD_OR_NUMBER, "design basis, target basis"),
        "Gas": (Kind.WORD_OR_NUMBER, "gas supply, piped gas, has gas"),
        "Beta": (Kind.INDEX, "β, achieved beta, beta achieved, achieved β, reliability index"),
        "Material": (Kind.WORD, "structural material"),
        "Mode": (Kind.WORD, "failure mode"),
        "Utilisation": (
            Kind.SHARE,
            "utilization, utilisation ratio, utilization ratio, ed/rd, unity check, util, dcr, "
            "d/c ratio > uc",
        ),
        **dict.fromkeys(RATIOS[1:], (Kind.SHARE, "")),
        STATUS: (Kind.WORD, ""),
        "kF": (Kind.FACTOR, "kfi, consequence factor"),
        "Relief": (Kind.WORD_OR_NUMBER, "action relief, load relief"),
        "Section": (Kind.NAME, "design section, design sect > section name, profile"),
        "Room": (Kind.NAME, "room name, compartment"),
        "Variable share": (
            Kind.SHARE,
            "variable load share, share of variable load, load ratio, live share",
        ),
        "Action": (Kind.WORD, "variable action, leading action"),
        "Days standing": (Kind.DAYS, "standing, stands, days a year standing"),
        **{name: _coordinate(name[0], int(name[1])) for name in COORDINATES},
        "Start node": (
            Kind.NAME,
            "begin node, unique pt i > joint i, node i, point i, node 1, joint 1, node a, "
            "start joint, from node, i node, point 1 name",
        ),
        "End node": (
            Kind.NAME,
            "unique pt j > joint j, node j, point j, node 2, joint 2, node b, "
            "end joint, to node, j node, point 2 name",
        ),
        NODE_LIST: (Kind.NAME, ""),
    },
    enough=(("Acol",), ("L",), COORDINATES, END_NODES, (NODE_LIST,)),
    remedy=(
        "no area, length or coordinates. Add a column Acol (the area affected, in m²), or L "
        "(the span), or the end coordinates X1, Y1, Z1, X2, Y2, Z2. If it has one under "
        'another header, name it, as in --column "L=Bay size"'
    ),
)

NODES = Vocabulary(
    "nodes",
    {
        "Node": (Kind.NAME, "unique name > joint, point, node id, node no > name > label, id, no"),
        **{
            axis: (
                Kind.LENGTH,
                f"global {axis} > {axis} > coordinate {axis}, {axis} coordinate, {axis} or r",
            )
            for axis in "XYZ"
        },
    },
    enough=(("Node", "X", "Y", "Z"),),
    remedy="no node coordinates. Add a sheet with the columns Node, X, Y and Z",
)

LEVELS = Vocabulary(
    "levels",
    {
        "Level": (Kind.NAME, _LEVELS),
        "Area": (Kind.AREA, "floor area, room area > net area > gross area"),
        "Use": (Kind.WORD, f"{_USES} > occupancy > room name, name, room, space > department"),
        **_OCCUPANCY,
        "Roof": (Kind.WORD_OR_NUMBER, "is roof, unoccupied roof"),
    },
    enough=tuple((name,) for name in ("Use", "Ocu", "CC", "m", "Hours", "CE", "Roof")),
    remedy="no table of levels. It needs a column Level, and one of Use, Ocu, CC, m, Hours or Roof",
)
