"""The columns that say who is at risk, and the targets that follow."""

from typing import Any

import numpy as np

from structrisk_xl.arrays import Floats, Ints, Objects
from structrisk_xl.cells import arguments
from structrisk_xl.cells.functions.consequences import CLASS_NAMES
from structrisk_xl.cells.rules import SHARE, Choice, at_least
from structrisk_xl.cells.values import number_in
from structrisk_xl.errors import InputError, shown
from structrisk_xl.models import index, lethality, occupancy, targets
from structrisk_xl.models.classes import Fractile
from structrisk_xl.models.constants import choose_formula
from structrisk_xl.models.targets import FIT_FROM, FIT_TO, HOURS_PER_YEAR
from structrisk_xl.reading.occupancy import (
    FIRST_OF_OURS,
    HOURS_RULE,
    HOURS_TOLERANCE,
    USE_CLASS,
    USE_RULE,
)
from structrisk_xl.reading.table import FRAME_DENSITY, Field
from structrisk_xl.schedule.records import (
    AREA,
    BETA,
    PROBABILITY,
    RATIO,
    Condition,
    Fault,
    Input,
    Note,
    Result,
    Rows,
)

EXISTING = Condition('Basis="assessment"', lambda r: r["Basis"] == 1)
assert isinstance(arguments.CC.rule, Choice) and isinstance(arguments.CE.rule, Choice)


def _refuse_ambiguous_one(field: Field, errors: Objects) -> None:
    """A 1 is CE2 in a column of 0 and 1, but CE1 in a column of 1 and 2."""
    numbers = [number_in(value) for value in field.values]
    if 0 in numbers and 2 not in numbers:
        return
    for place, number in enumerate(numbers):
        if number == 1:
            errors[place] = InputError(
                'CE of 1 could mean "CE1", or "CE2" as in the paper\'s 0 and 1. Write the text'
            )


_NOBODY_NAMED = Fault(
    "Ocu, Use or CC",
    Condition('Ocu&Use&CC=""', lambda r: r.blank("Ocu") & r.blank("Use") & r.blank("CC")),
    "Give at least one",
    lambda *_: "Ocu, Use and CC are all blank",
)
_TWO_DURATIONS = Fault(
    "m and Hours",
    Condition(
        f"IF(COUNT(m,Hours)=2,ABS(Hours/{HOURS_PER_YEAR}-m)>{HOURS_TOLERANCE}*m,FALSE)",
        lambda r: abs(r["Hours"] / HOURS_PER_YEAR() - r["m"]) > HOURS_TOLERANCE * r["m"],
    ),
    "Clear one of them",
    lambda r, row: f"m is {shown(r['m'][row])} but Hours is {shown(r['Hours'][row])}",
)

INPUTS = (
    Input(
        "Ocu",
        "Persons, if known",
        "persons",
        rule=at_least(0),
        width=9,
        help="The persons at risk. Give at least one of Ocu, Use and CC. The highest class wins",
    ),
    Input(
        FRAME_DENSITY,
        "Density from the levels",
        "persons/m²",
        rule=at_least(0),
        width=11,
        number=RATIO,
        help="Filled in for you from a table of levels. It gives the persons where Ocu is blank",
        exists=lambda r: r.inputs.has([FRAME_DENSITY]),
    ),
    Input(
        "Use",
        "Use",
        rule=USE_RULE,
        width=12.5,
        help="What the area is used for",
        counts_as=dict(enumerate(USE_CLASS.tolist())),
        keeps_spelling=True,
    ),
    Input(
        "CC",
        "Class, if known",
        rule=arguments.CC.rule,
        help="The member's class, from the density of people",
        faults=(_NOBODY_NAMED,),
    ),
    Input(
        "CE",
        "Falling element",
        rule=arguments.CE.rule,
        width=9,
        help="CE1 (default): floors and ordinary roofs. CE2: frame roofs over halls and stands",
        vet=_refuse_ambiguous_one,
        not_in_sheet=(1,),
    ),
    Input(
        "Code class",
        "EN 1990 class",
        rule=arguments.CC.rule,
        help="The building's class in EN 1990. Default: the member's, but at least CC2",
    ),
    Input(
        "m",
        "Share in use",
        "of a year",
        rule=SHARE,
        help="The share of the year in which people are present. Default: all year",
    ),
    Input(
        "Hours",
        "Time in use",
        "h a year",
        rule=HOURS_RULE,
        help="The same as m, in hours",
        faults=(_TWO_DURATIONS,),
    ),
    Input(
        "Basis",
        "Basis",
        rule=Choice(
            {0: arguments.DESIGN, 1: arguments.ASSESSMENT},
            '"design" or "assessment", which pick each paper\'s own fractile',
        ),
        width=11,
        help="Design of a new structure (default), or assessment of an existing one",
    ),
)


def _counted(rows: Rows) -> Floats:
    """The density is rounded, which would make 44 persons read as 43.99999999992."""
    return rows.filled("Ocu", (rows[FRAME_DENSITY] * rows["acol_m2"]).round(8))


def _class_by_density(rows: Rows) -> Ints:
    persons = rows.once(_counted)
    by_density = occupancy.consequence_class(rows["acol_m2"], np.nan_to_num(persons))
    return np.where(np.isnan(persons), 0, by_density)


def _occupants(rows: Rows) -> Floats:
    usual = occupancy.representative_occupants(rows["acol_m2"], rows.once(class_number))
    return np.where(np.isnan(rows.once(_counted)), usual, rows.once(_counted))


def class_number(rows: Rows) -> Any:
    """The member's class, 1 to 3. Ask for it through `rows.once`."""
    by_use = np.where(rows.known("Use"), USE_CLASS[rows.filled("Use", 0).astype(int)], 0)
    stated = np.maximum(by_use, rows.filled("CC", 0).astype(int))
    return np.maximum(rows.once(_class_by_density), stated)


def code_class(rows: Rows) -> Floats:
    return rows.filled("Code class", np.maximum(rows.once(class_number), 2))


def _target_pf(rows: Rows) -> Floats:
    fractile = np.where(EXISTING.holds(rows), Fractile.P95, Fractile.MEAN)
    return targets.target_pf(rows["acol_m2"], rows.once(class_number), rows["m_used"], fractile)


STATED_CLASSES = 'IF(Use="",0,VLOOKUP(Use,codes_Use,2,FALSE)),IF(CC="",0,VALUE(RIGHT(CC,1)))'
CODE_CLASS = 'IF(Code_class<>"",Code_class,IF(cc="CC3",cc,"CC2"))'
_AREA_PER_PERSON = choose_formula("VALUE(RIGHT(cc,1))", occupancy.AREA_PER_PERSON)
FROM_DENSITY = "ROUND(Frame_density*acol_m2,8)"

RESULTS = (
    Result(
        "cc_density",
        "Class by density",
        shown="never",
        formula='IF(Ocu<>"",CC_CLASS(acol_m2,Ocu),'
        f'IF(Frame_density="","",CC_CLASS(acol_m2,{FROM_DENSITY})))',
        value=lambda r: CLASS_NAMES[r.once(_class_by_density)],
    ),
    Result(
        "occupants",
        "Persons at risk, Ocu",
        "persons",
        width=10,
        number=AREA,
        help="The persons on that area: Ocu, or else those at the usual density of the class",
        formula=f'IF(Ocu<>"",Ocu,IF(Frame_density="",acol_m2/{_AREA_PER_PERSON},{FROM_DENSITY}))',
        value=_occupants,
        exported=True,
    ),
    # A table's headers ignore case, and CC is taken.
    Result(
        "cc_member",
        "Member's class, CC",
        key_override="cc",
        width=10.5,
        help="The member's class. The workbook heads it `cc_member`",
        formula=f'"CC"&MAX(IF(cc_density="",0,VALUE(RIGHT(cc_density,1))),{STATED_CLASSES})',
        value=lambda r: CLASS_NAMES[r.once(class_number)],
        exported=True,
    ),
    Result(
        "m_used",
        "Share in use, m",
        "of a year",
        number="0.0000",
        shown="if used",
        formula=f'IF(m<>"",m,IF(Hours<>"",Hours/{HOURS_PER_YEAR},1))',
        value=lambda r: r.filled("m", r.filled("Hours", HOURS_PER_YEAR()) / HOURS_PER_YEAR()),
    ),
    Result(
        "ncol",
        "Deaths, Ncol",
        "persons",
        number=AREA,
        help="The deaths expected in a collapse that kills anyone",
        formula="NCOL(acol_m2,occupants,CE)",
        value=lambda r: lethality.fatalities(
            r["acol_m2"], r["occupants"], frame_roof=r.filled("CE", 0)
        ),
        exported=True,
    ),
    Result(
        "pf_t",
        "Target pf",
        "per year",
        width=8.5,
        number=PROBABILITY,
        help="The risk-based target, as a probability",
        formula="NORM.S.DIST(-beta_t,TRUE)",
        value=_target_pf,
        exported=True,
    ),
    Result(
        "beta_t",
        "Target β",
        "per year",
        number=BETA,
        help="The risk-based target, as a reliability index",
        formula="BETA_T(acol_m2,cc,m_used,Basis)",
        value=lambda r: index.beta_from_pf(r["pf_t"]),
        exported=True,
    ),
    Result(
        "beta_code",
        "EN 1990 β",
        "per year",
        width=10,
        number=BETA,
        help="The code's target for the building's class",
        formula=f"BETA_CODE({CODE_CLASS})",
        value=lambda r: index.code_beta(code_class(r)),
        exported=True,
    ),
    Result(
        "above_code",
        "Target β less the code's",
        number=BETA,
        shown="never",
        formula="beta_t-beta_code",
        value=lambda r: r["beta_t"] - r["beta_code"],
    ),
)

_OUR_USE = f'IF(Use="",FALSE,MATCH(Use,list_Use,0)>{FIRST_OF_OURS})'
NOTES = (
    Note(
        "note_use",
        "The class of this use is our decision.",
        Condition(_OUR_USE, lambda r: r["Use"] >= FIRST_OF_OURS),
    ),
    Note(
        "note_range",
        "Acol is outside the fitted range; curve extended.",
        Condition(
            f"OR(acol_m2<{FIT_FROM},acol_m2>{FIT_TO})",
            lambda r: (r["acol_m2"] < FIT_FROM()) | (r["acol_m2"] > FIT_TO()),
        ),
    ),
    Note(
        "note_class",
        "CC1 has no curve; CC2's is used.",
        Condition('cc="CC1"', lambda r: r.once(class_number) == 1),
    ),
    Note(
        "note_empty",
        "Nobody present; the paper leaves this target to economics.",
        Condition("occupants=0", lambda r: r["occupants"] == 0),
    ),
    Note(
        "note_temporary",
        "Temporary use: if it stands all year, also check under full actions.",
        Condition('AND(m_used<1,overload="")', lambda r: (r["m_used"] < 1) & r.blank("overload")),
    ),
)
