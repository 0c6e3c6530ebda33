"""The columns that say who is at risk, in a schedule and in a table of levels alike."""

import numpy as np

from structrisk_xl.cells import arguments
from structrisk_xl.cells.rules import Argument, Choice, Number
from structrisk_xl.models.targets import HOURS_PER_YEAR

# C 2.1 and 2.2 name the first word of each line. The others on it are our reading of that word.
USES = (
    (2, ("residential", "flat", "flats", "apartment", "apartments", "dwelling", "housing")),
    (2, ("office", "offices")),
    (2, ("hospital",)),
    (2, ("industrial", "industry", "factory")),
    (2, ("storage", "warehouse")),
    (3, ("congregation", "assembly", "assembly hall", "grandstand", "stadium", "auditorium")),
    (3, ("educational", "education", "school", "classroom")),
    (3, ("rescue", "fire station")),
    # The paper does not name these. Each takes the class of its usual density: our decision.
    (2, ("hotel", "hostel", "guest house", "student accommodation", "dormitory")),
    (2, ("care home", "nursing home")),
    (2, ("car park", "parking", "garage")),
    (2, ("plant room", "plant")),
    (2, ("laboratory", "lab", "workshop")),
    (3, ("retail", "shop", "shops", "shopping", "supermarket", "mall")),
    (3, ("restaurant", "cafe", "café", "canteen", "bar", "pub")),
    (3, ("church", "chapel", "mosque", "synagogue", "temple", "place of worship")),
    (3, ("theatre", "theater", "cinema", "concert hall", "lecture hall", "conference")),
    (3, ("gym", "gymnasium", "sports hall")),
    (3, ("library", "museum", "gallery", "exhibition")),
)
FIRST_OF_OURS = next(code for code, (_, words) in enumerate(USES) if words[0] == "hotel")
USE_CLASS = np.array([cc for cc, _ in USES])
USE_RULE = Choice(
    {code: words for code, (_, words) in enumerate(USES)},
    f"one of {', '.join(words[0] for _, words in USES)} (for another use, clear it and give "
    "Ocu or CC)",
)
USE = Argument("Use", "What the affected area is used for", USE_RULE)
HOURS_RULE = Number(
    f"above 0 and at most {HOURS_PER_YEAR.built_in:g} a year",
    lambda x: (x > 0) & (x <= HOURS_PER_YEAR()),
    f"AND(x>0,x<={HOURS_PER_YEAR})",
)
HOURS = Argument("Hours", "Hours of use a year", HOURS_RULE)
# m and Hours may both be given if they agree this closely; one is usually the other, rounded.
HOURS_TOLERANCE = 0.02

_COLUMNS = (arguments.OCCUPANTS, USE, arguments.CC, arguments.CE, arguments.USE_SHARE, HOURS)
RULES = {argument.name: argument.rule for argument in _COLUMNS}
