"""The columns that we know, and the headers that they go by."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from structrisk_xl.reading.languages import key_of
from structrisk_xl.reading.units import Kind

COORDINATES = ("X1", "Y1", "Z1", "X2", "Y2", "Z2")
END_NODES = ("Start node", "End node")
NODE_LIST, LINE = "Nodes", "Line No"
CHECK = "Check name"
STEPS = (*END_NODES, NODE_LIST, LINE, CHECK)
"""Columns that only lead to others, and are no input of a schedule."""
MODES = ("bending", "shear", "compression")
RATIOS = ("Utilisation", *(f"Utilisation {mode}" for mode in MODES))
STATUS, OVERSTRESSED, NOT_DESIGNED = "Design status", "overstressed", "not designed"
RESULT_KEYS = ("acol_m2", "occupants", "cc", "ncol", "pf_t", "beta_t", "beta_code", "pft_ex")
"""Headers of our own results, by which our files are recognised."""


def name_of(claim: str) -> str:
    """Our name for a column. Where several give ratios, the second is "Utilisation#2"."""
    return claim.partition("#")[0]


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
        return self.terms[name_of(name)][0]

    def suffices(self, names: Collection[str]) -> bool:
        return any(all(name in names for name in needed) for needed in self.enough)


def _coordinate(axis: str, end: int) -> tuple[Kind, str]:
    letter, words = [("i", ["start", "begin", "from"]), ("j", ["end", "to"])][end - 1]
    labels = [*words, letter, f"end {letter}", f"{letter} end", f"{words[0]} point"]
    labels += [["inicial", "anfang", "début"], ["final", "ende", "fin", "eind"]][end - 1]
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
            "column location mark, beam number, member number > no, index",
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
        "Material": (
            Kind.WORD,
            "structural material, material name, mat prop > material no, material grade",
        ),
        "Mode": (Kind.WORD, "failure mode"),
        "Utilisation": (
            Kind.SHARE,
            "utilization, utilisation ratio, utilization ratio, ed/rd, unity check, util, dcr, "
            "d/c ratio",
        ),
        **dict.fromkeys(RATIOS[1:], (Kind.SHARE, "")),
        STATUS: (
            Kind.WORD,
            "status, check status, pass/fail, result, check, err msg, error, errors, "
            "error message, warn msg, warnings",
        ),
        CHECK: (
            Kind.WORD,
            "design check description, check description > description > ratio type, check, "
            "check type, design check, governing check, limit state > design check type",
        ),
        "kF": (Kind.FACTOR, "kfi, consequence factor"),
        "Relief": (Kind.WORD_OR_NUMBER, "action relief, load relief"),
        "Section": (
            Kind.NAME,
            "analysis section, anal sect, section property, cross section, section start, "
            "section start i, cross section start, cross section start i > design section, "
            "design sect, design property > section name, section no, profile, analysis property",
        ),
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
            "begin node, unique pt i, node no start > joint i, node i, point i, node 1, joint 1, "
            "node a, start joint, from node, i node, point 1 name",
        ),
        "End node": (
            Kind.NAME,
            "unique pt j, node no end > joint j, node j, point j, node 2, joint 2, node b, "
            "end joint, to node, j node, point 2 name",
        ),
        NODE_LIST: (Kind.NAME, "nodes no"),
        LINE: (Kind.NAME, ""),
    },
    enough=(("Acol",), ("L",), COORDINATES, END_NODES, (NODE_LIST,), (LINE,)),
    remedy=(
        "no area, length or coordinates. Add a column Acol (the area affected, in m²), or L "
        "(the span), or the end coordinates X1, Y1, Z1, X2, Y2, Z2. If it has one under "
        'another header, name it, as in --column "L=Bay size"'
    ),
)

_GEOMETRY = ("L", *COORDINATES, *END_NODES, NODE_LIST, LINE)
DETAILS = Vocabulary(
    "details of members",
    {name: term for name, term in MEMBERS.terms.items() if name not in _GEOMETRY},
    enough=(("Member",),),
    remedy="no column that names the members",
)
"""A table that says more about members which another table lists."""
DESIGN_RESULTS = replace(DETAILS, enough=tuple(("Member", name) for name in RATIOS))

LINES = Vocabulary(
    "lines",
    {LINE: (Kind.NAME, "line"), NODE_LIST: (Kind.NAME, "nodes no, node no")},
    enough=((LINE, NODE_LIST),),
    remedy="no table of lines. Export the tables Lines and Nodes too",
)

SECTIONS = Vocabulary(
    "sections",
    {
        "Section": (Kind.NAME, "section no, section id, cross section no > no, id"),
        "Section name": (Kind.NAME, "cross section name, cross section > name > profile"),
        "Material": MEMBERS.terms["Material"],
    },
    enough=(("Section", "Material"), ("Section name", "Material")),
    remedy="no table of sections",
)

MATERIALS = Vocabulary(
    "materials",
    {
        "Material": (Kind.NAME, "material no, material id > no, id"),
        "Material name": (Kind.NAME, "name > grade"),
        "Substance": (Kind.WORD, "material type > type"),
    },
    enough=(
        ("Material", "Substance"),
        ("Material name", "Substance"),
        ("Material", "Material name"),
    ),
    remedy="no table of materials",
)

NODES = Vocabulary(
    "nodes",
    {
        "Node": (
            Kind.NAME,
            "unique name > joint, point, node id, node no > name > label, id, no, index",
        ),
        **{
            axis: (
                Kind.LENGTH,
                f"global {axis}, global coordinates {axis} > {axis} > coordinate {axis}, "
                f"coordinates {axis}, node coordinates {axis}, {axis} coordinate, {axis} coord, "
                f"coord {axis}, {axis} or r",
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
