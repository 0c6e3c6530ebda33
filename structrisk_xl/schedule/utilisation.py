"""The columns that turn a member's target into a limit on its utilisation: the calibrated method.

A member may have several checks. Each has its own limit, and the one that is furthest over it
governs. Whatever is not known of a member takes its least favourable value.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Ints, Objects
from structrisk_xl.cells.functions.members import arguments
from structrisk_xl.cells.rules import YES_NO, Choice, Number
from structrisk_xl.members import risk_factor
from structrisk_xl.members.generic import standing_share
from structrisk_xl.members.kinds import Mode
from structrisk_xl.members.risk_factor import KF_CC1
from structrisk_xl.models.temporary import DAYS_A_YEAR
from structrisk_xl.schedule.member_types import of_type
from structrisk_xl.schedule.records import (
    BETA,
    RATIO,
    WHOLE,
    Condition,
    Input,
    Note,
    NumberOrWord,
    Result,
    Rows,
    not_understood,
    words_at,
)
from structrisk_xl.schedule.targets import CODE_CLASS, code_class


@dataclass(frozen=True)
class Check:
    """One of a member's checks: that of the column Utilisation, or that of one mode."""

    mode: Mode | None

    @property
    def name(self) -> str:
        return "general" if self.mode is None else self.mode.name.lower()

    @property
    def header(self) -> str:
        return "Utilisation" if self.mode is None else f"Utilisation {self.name}"

    @property
    def key(self) -> str:
        return self.header.replace(" ", "_")

    @property
    def needs(self) -> tuple[str, ...]:
        return ASKING if self.mode is None else _BY_MODE

    @property
    def mode_formula(self) -> str:
        return "mode_general" if self.mode is None else f'"{self.name}"'

    def modes(self, rows: Rows) -> Floats:
        return mode_codes(rows["mode_general"]) if self.mode is None else rows.full(self.mode)

    @property
    def applies(self) -> Condition:
        """A member with no utilisation at all still gets a limit, as one to design to."""
        if self.mode is not None:
            return Condition(f'{self.key}<>""', lambda r: r.known(self.header))
        others = "&".join(header.replace(" ", "_") for header in _BY_MODE)
        return Condition(
            f'(Utilisation<>"")+({others}="")>0',
            lambda r: r.known("Utilisation") | ~_any_known(r, _BY_MODE),
        )


CHECKS = (Check(None), *(Check(mode) for mode in Mode))
UTILISATIONS = tuple(check.header for check in CHECKS)
_BY_MODE = UTILISATIONS[1:]
ASKING = (*UTILISATIONS, "Variable share", "Design status", "kF", "Relief")
"""A schedule that fills any of these asks for limits."""
_MODE_WORDS = (*(mode.name.lower() for mode in Mode), "")
_NO_UTILISATION = f'{"&".join(check.key for check in CHECKS)}=""'
CHECKED = Condition('overload<>""', lambda r: r.known("overload"))
# Enough to let 96.2 % pass at a limit of 0.962, whichever way its last binary digit fell.
SLACK = 1e-9


def _any_known(rows: Any, headers: tuple[str, ...]) -> Bools:
    known: Bools = np.any([rows.known(header) for header in headers], axis=0)
    return known


def mode_codes(words: Objects) -> Floats:
    return np.select([words == word for word in _MODE_WORDS[:-1]], list(map(float, Mode)), np.nan)


def _mode_words(codes: Floats) -> Objects:
    return words_at(_MODE_WORDS, np.nan_to_num(codes, nan=-1).astype(int))


def rounded_down(values: Floats, steps: int = 1000) -> Floats:
    """A limit as it is printed. The printed one is the rule, so a member at it passes."""
    return np.floor(values * steps + 1e-6) / steps


def rounded_down_formula(formula: str, steps: int = 1000) -> str:
    return f"INT({formula}*{steps}+1E-6)/{steps}"


def _input(header: str, title: str, rule: Any, help_text: str, **more: Any) -> Input:
    more = {"needs": ASKING, **more}
    return Input(header, title, rule=rule, help=help_text, **more)


def _description(header: str, title: str, rule: Any, help_text: str, **more: Any) -> Input:
    help_text += ". Default: the least favourable"
    return _input(header, title, rule, help_text, lenient=True, **more)


_RATIO = arguments.UTILISATION.rule
_DAYS = NumberOrWord(
    Number(
        "above 0 and at most 366 days a year", lambda x: (x > 0) & (x <= 366), "AND(x>0,x<=366)"
    ),
    Choice(
        {DAYS_A_YEAR: ("all year", "always", "permanent", "permanently"), 0: ("once", "in use")},
        'a number of days, "all year" or "once"',
    ),
)
INPUTS = (
    _input(
        "Utilisation",
        "Utilisation Ed/Rd",
        _RATIO,
        "Ed/Rd from your design, under the full (50-year) action",
        width=11,
        number=RATIO,
    ),
    *(
        _input(
            check.header,
            f"Ed/Rd in {check.name}",
            _RATIO,
            f"The same for the check in {check.name}, where a member has several",
            width=12.5,
            number=RATIO,
            needs=check.needs,
        )
        for check in CHECKS[1:]
    ),
    _description(
        "Material", "Material", arguments.MATERIAL.rule, "The material, or its grade", width=11
    ),
    _description(
        "Mode", "Failure mode", arguments.MODE.rule, "The check that gave Utilisation", width=13
    ),
    _description(
        "Variable share",
        "Variable share of load",
        arguments.VARIABLE_SHARE.rule,
        "Qk/(Gk + Qk) of the unfactored load effects",
        width=9,
        number=BETA,
    ),
    _description("Action", "Variable action", arguments.ACTION.rule, "The leading action", width=9),
    _input(
        "kF",
        "Factor kF included",
        arguments.K_F.rule,
        "The consequence factor that the utilisations include. Default: 1, or 0.9 where Code class "
        "is CC1",
        width=9,
    ),
    _input(
        "Relief",
        "Relief in use",
        YES_NO,
        "Whether wind or snow may be reduced to the time in use. Default: no",
    ),
    _input(
        "Days standing",
        "Time standing",
        _DAYS,
        "The days a year for which a temporary structure stands. Default: all year",
        unit="days a year",
        width=10,
        used=Condition(
            f"Variable_share&{_NO_UTILISATION.replace('=', '<>')}",
            lambda r: _any_known(r, (*UTILISATIONS, "Variable share")),
        ),
    ),
)


def step(
    header: str, title: str, formula: str, value: Callable[[Rows], Any], **more: Any
) -> Result:
    """A result of a schedule that asks for limits; unless `more` says otherwise, a folded ratio."""
    look = {"number": RATIO, "shown": "never", "width": 11, "needs": ASKING, **more}
    return Result(header, title, formula=formula, value=value, **look)


def described(
    rows: Rows, modes: Floats, at: Any = slice(None)
) -> tuple[Floats, Floats, Floats, Floats]:
    """The material, mode, share and action, as the functions of `risk_factor` take them."""
    return rows["Material"][at], modes[at], rows["Variable share"][at], rows["Action"][at]


def member_formula(mode: str) -> str:
    return f"Material,{mode},Variable_share,Action"


def risk_limit(rows: Rows, modes: Floats, where: Bools) -> Floats:
    """kF/K with any relief, on the rows that `where` marks."""
    limit = rows.full(np.nan)
    factor = risk_factor.risk_factor(rows["beta_t"][where], *described(rows, modes, where))
    limit[where] = (rows["kf_used"] * rows["relief_used"])[where] / factor
    return limit


def risk_limit_formula(mode: str) -> str:
    return f"kf_used*relief_used/K_RISK(beta_t,{member_formula(mode)})"


RiskLimit = tuple[Callable[[Rows, Floats, Bools], Floats], Callable[[str], str]]
"""How a method finds the limit from the risk: in Python, and as a formula of the mode."""


def _relief(years: str, rows: Rows) -> Floats:
    relief, short = rows.full(1), rows[years] < 1
    loads = rows["Variable share"][short], rows["Action"][short]
    relief[short] = risk_factor.relief(rows[years][short], *loads)
    return relief


def _relief_formula(years: str) -> str:
    return f"IF({years}<1,RELIEF({years},Variable_share,Action),1)"


_UPRIGHT = of_type(lambda each: each.mode is Mode.COMPRESSION)
_LYING = of_type(lambda each: each.mode is Mode.BENDING)


def _other_mode(rows: Rows) -> Objects:
    mode, codes = rows["Mode"], rows.full(np.nan)
    codes[_UPRIGHT.holds(rows) & rows.known("Mode") & (mode != Mode.COMPRESSION)] = Mode.COMPRESSION
    codes[_LYING.holds(rows) & (mode == Mode.COMPRESSION)] = Mode.BENDING
    return _mode_words(codes)


def risk_limits(method: RiskLimit) -> tuple[Result, ...]:
    """The columns that hold each check's limit from the risk."""
    find, formula = method

    def stricter_mode(rows: Rows) -> Objects:
        other = mode_codes(rows["mode_other"])
        where = ~np.isnan(other)
        stricter = find(rows, other, where) < find(rows, rows["Mode"], where)
        return _mode_words(np.where(stricter, other, rows["Mode"]))

    def highest(check: Check, rows: Rows) -> Floats:
        return find(rows, check.modes(rows), check.applies.holds(rows))

    return (
        step(
            "mode_general",
            "Mode taken for Utilisation",
            f'IF(mode_other="",Mode,IF({formula("mode_other")}<{formula("Mode")},mode_other,Mode))',
            stricter_mode,
            number="General",
        ),
        *(
            step(
                f"max_{check.name}",
                f"Limit from the risk, {check.name}",
                f'IF({check.applies.formula},{formula(check.mode_formula)},"")',
                partial(highest, check),
                needs=check.needs,
            )
            for check in CHECKS
        ),
    )


def _limit(check: Check) -> Result:
    """A typed Beta stands in for the limit from the risk. Only the notional method has `aim`."""
    highest, aim = f"max_{check.name}", f"aim_{check.name}"

    def value(rows: Rows) -> Floats:
        for_beta = np.where(rows.known("Beta"), np.nan, np.fmin(rows[highest], rows[aim]))
        limit = rounded_down(np.fmin(rows["utilisation_code"], for_beta))
        return np.where(rows.known(highest), limit, np.nan)

    for_beta = f'IF({aim}="",{highest},MIN({highest},{aim}))'
    lowest = f'IF(Beta="",MIN(utilisation_code,{for_beta}),utilisation_code)'
    formula = f'IF({highest}="","",{rounded_down_formula(lowest)})'
    return step(f"limit_{check.name}", f"Limit, {check.name}", formula, value, needs=check.needs)


def overloads(rows: Rows) -> Floats:
    """Each check's utilisation over its limit, a row for each check. Ask through `rows.once`."""
    return np.array([rows[check.header] / rows[f"limit_{check.name}"] for check in CHECKS])


def overload_formula(check: Check) -> str:
    return f'IF({check.key}="",-1,{check.key}/limit_{check.name})'


def _governing(rows: Rows) -> Ints:
    places: Ints = np.nan_to_num(rows.once(overloads), nan=-1).argmax(axis=0)
    return places


def _of_governing(rows: Rows, of_check: Callable[[Check], Floats]) -> Floats:
    chosen: Floats = np.choose(rows.once(_governing), [of_check(check) for check in CHECKS])
    return chosen


def _chosen(names: Callable[[Check], str]) -> str:
    return f"CHOOSE(governing,{','.join(map(names, CHECKS))})"


_GOVERNING = "".join(
    f"IF({overload_formula(check)}=overload,{number},"
    for number, check in enumerate(CHECKS[:-1], 1)
)
RESULTS = (
    step(
        "kf_used",
        "Factor kF",
        f'IF(kF<>"",kF,IF(Code_class="CC1",{KF_CC1},1))',
        lambda r: r.filled("kF", np.where(r["Code class"] == 1, KF_CC1(), 1)),
        number=BETA,
    ),
    step(
        "standing",
        "Share of the year standing",
        f"IF(ISNUMBER(Days_standing),MIN(1,MAX(m_used,Days_standing/{DAYS_A_YEAR})),1)",
        lambda r: standing_share(r.filled("Days standing", DAYS_A_YEAR), r["m_used"]),
        number="0.0000",
    ),
    step(
        "loaded",
        "Share of the year for the action in use",
        'IF(Relief="yes",m_used,standing)',
        lambda r: np.where(r["Relief"] == 1, r["m_used"], r["standing"]),
        number="0.0000",
    ),
    step("relief_used", "Relief in use", _relief_formula("loaded"), partial(_relief, "loaded")),
    step(
        "utilisation_code",
        "The code's limit",
        _relief_formula("standing"),
        partial(_relief, "standing"),
        help="The code's limit: 1, unless the structure stands for only part of the year",
        exported=True,
    ),
    step(
        "mode_other",
        "Mode that its type suggests",
        f'IF(Mode="","",IF(Mode="compression",IF({_LYING.formula},"bending",""),'
        f'IF({_UPRIGHT.formula},"compression","")))',
        _other_mode,
        number="General",
    ),
    *risk_limits((risk_limit, risk_limit_formula)),
    *map(_limit, CHECKS),
    step(
        "overload",
        "Utilisation over its limit",
        f'IF({_NO_UTILISATION},"",MAX({",".join(map(overload_formula, CHECKS))}))',
        lambda r: np.fmax.reduce(r.once(overloads)),
    ),
    step(
        "governing",
        "Check that governs",
        f'IF(overload="",1,{_GOVERNING}{len(CHECKS)}{")" * len(CHECKS)}',
        lambda r: r.once(_governing) + 1.0,
        number=WHOLE,
    ),
    step(
        "utilisation_max",
        "Limit from the risk",
        _chosen(lambda check: f"max_{check.name}"),
        lambda r: _of_governing(r, lambda check: r[f"max_{check.name}"]),
        help="The limit from the risk: kF/K, times any relief",
        exported=True,
    ),
    step(
        "utilisation_limit",
        "Limit",
        _chosen(lambda check: f"limit_{check.name}"),
        lambda r: _of_governing(r, lambda check: r[f"limit_{check.name}"]),
        help="The lower of the code's limit and that from the risk, rounded down",
        width=12.5,
        shown="always",
        exported=True,
    ),
    step(
        "k_risk",
        "Risk factor K",
        "kf_used*relief_used/utilisation_max",
        lambda r: r["kf_used"] * r["relief_used"] / r["utilisation_max"],
        help="The risk factor K of the check that governs",
        width=8,
        shown="always",
        exported=True,
    ),
    step(
        "utilisation_used",
        "Ed/Rd that governs",
        f'IF(overload="","",{_chosen(lambda check: check.key)})',
        lambda r: _of_governing(r, lambda check: r[check.header]),
        help="The utilisation of the check that governs",
        shown="if used",
        exported=True,
    ),
    step(
        "mode_used",
        "Mode that governs",
        _chosen(lambda check: check.mode_formula),
        lambda r: _mode_words(_of_governing(r, lambda check: check.modes(r))),
        help="The mode of that check, where it is known",
        number="General",
        width=13,
        shown="if used",
        exported=True,
    ),
)


def checked_note(name: str, text: str, formula: str, holds: Callable[[Rows], Bools]) -> Note:
    """A note for members that have a utilisation."""
    both = Condition(
        f"IF({CHECKED.formula},{formula},FALSE)", lambda r: CHECKED.holds(r) & holds(r)
    )
    return Note(f"note_{name}", text, both)


def _not_known(header: str, cause: str, warning: str = "") -> Note:
    text, unknown = f"{header} {cause}, so the least favourable is taken.", not_understood(header)
    name = header.lower().replace(" ", "_")
    return checked_note(name, text + warning, unknown.formula, unknown.holds)


_NOT_DERIVED = " The range of K was not derived for it."
NOTES = (
    _not_known("Material", "has no model here", _NOT_DERIVED),
    _not_known("Mode", "has no model here", _NOT_DERIVED),
    _not_known("Variable share", "is not a number from 0 to 1"),
    _not_known("Action", "is not imposed, snow or wind", _NOT_DERIVED),
    checked_note(
        "other_mode",
        "Mode does not suit this Type, so the stricter of it and the usual mode is taken.",
        'mode_other<>""',
        lambda r: r["mode_other"] != "",
    ),
    checked_note(
        "kf_high",
        "EN 1990:2023 asks for kF = 1.1 in CC3. The utilisation is taken to be without it.",
        f'AND(kF="",{CODE_CLASS}="CC3")',
        lambda r: r.blank("kF") & (code_class(r) == 3),
    ),
    checked_note(
        "kf_low",
        "The utilisation is taken to include the lower kF of CC1.",
        'AND(kF="",kf_used<1)',
        lambda r: r.blank("kF") & (r["kf_used"] < 1),
    ),
    checked_note(
        "own_beta",
        "Your own Beta is used in place of the limit from the risk.",
        'Beta<>""',
        lambda r: r.known("Beta"),
    ),
    checked_note(
        "relief",
        "Wind or snow is reduced for part of the year, whatever the season (EN 1991-1-6:2005).",
        "relief_used>1",
        lambda r: r["relief_used"] > 1,
    ),
    checked_note(
        "no_relief",
        "Relief needs the Variable share, and wind or snow as the Action: none is taken.",
        'AND(Relief="yes",m_used<1,relief_used=1)',
        lambda r: (r["Relief"] == 1) & (r["m_used"] < 1) & (r["relief_used"] == 1),
    ),
    checked_note(
        "once",
        "Taken to stand only while in use: give Days standing if it stands longer.",
        "IF(ISNUMBER(Days_standing),Days_standing=0,FALSE)",
        lambda r: r["Days standing"] == 0,
    ),
    checked_note(
        "few_days",
        "Days standing is less than the time in use, which is taken instead: check m or Hours.",
        f"AND(N(Days_standing)>0,N(Days_standing)<m_used*{DAYS_A_YEAR})",
        lambda r: (r["Days standing"] > 0) & (r["Days standing"] < r["m_used"] * DAYS_A_YEAR),
    ),
)
