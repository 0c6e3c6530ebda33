"""The types of member that a schedule knows, and the rule for each one's area."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from structrisk_xl.arrays import Bools, Floats
from structrisk_xl.cells.formulas import literal
from structrisk_xl.cells.rules import Choice
from structrisk_xl.members.kinds import Mode
from structrisk_xl.schedule.records import Condition


class AreaRule(Enum):
    FLOOR_BEAM = auto()
    ROOF_BEAM = auto()
    COLUMN = auto()


@dataclass(frozen=True)
class MemberType:
    words: tuple[str, ...]
    area_rule: AreaRule | None
    """How its area follows from a span and a bay. Without a rule, it needs Acol or a frame."""
    mode: Mode | None = None
    """The check that usually governs it."""
    assumed: bool = False
    """Whether the rule is that of another type, which its rows then say."""


TYPES = (
    MemberType(
        ("beam", "beams", "floor beam", "girder", "joist", "raker", "raker beam", "lintel"),
        AreaRule.FLOOR_BEAM,
        Mode.BENDING,
    ),
    MemberType(
        ("roof beam", "roof beams", "rafter", "purlin", "roof girder"),
        AreaRule.ROOF_BEAM,
        Mode.BENDING,
    ),
    MemberType(
        ("column", "columns", "col", "post", "pillar", "stanchion"),
        AreaRule.COLUMN,
        Mode.COMPRESSION,
    ),
    MemberType(("cantilever", "cantilever beam"), AreaRule.FLOOR_BEAM, Mode.BENDING, assumed=True),
    MemberType(("tie", "back tie", "tie beam"), AreaRule.FLOOR_BEAM, assumed=True),
    MemberType(("truss", "trusses"), AreaRule.FLOOR_BEAM, assumed=True),
    MemberType(("wall", "walls", "shear wall", "core wall", "pier"), None, Mode.COMPRESSION),
    MemberType(("slab", "slabs", "floor slab", "flat slab"), None, Mode.BENDING),
    MemberType(("brace", "braces", "bracing"), None),
    MemberType(("hanger", "hangers"), None),
)
TYPE_RULE = Choice(
    {code: each.words for code, each in enumerate(TYPES)},
    '"beam", "roof beam", "column", "cantilever", "tie" or "truss" (for another member, give Acol)',
)


def is_type(codes: Floats, test: Callable[[MemberType], bool]) -> Bools:
    return np.isin(codes, [code for code, each in enumerate(TYPES) if test(each)])


def of_type(test: Callable[[MemberType], bool]) -> Condition:
    """The rows whose Type passes the test. The formula works down a whole column too."""
    terms = [f"Type={literal(each.words[0])}" for each in TYPES if test(each)]
    formula = terms[0] if len(terms) == 1 else f"({')+('.join(terms)})>0"
    return Condition(formula, lambda rows: is_type(rows["Type"], test))


def with_area_rule(rule: AreaRule | None) -> Condition:
    return of_type(lambda each: each.area_rule is rule)
