"""What an assessment comes to: its status, the members that need action, and what it rests on.

The terminal, the Summary sheet and the report all show these. A count and a sentence each have a
formula too, so that the Summary follows an edit.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from structrisk_xl.arrays import Ints
from structrisk_xl.cells.functions.members import NOTIONAL
from structrisk_xl.members.gas import check as gas_check
from structrisk_xl.members.risk_factor import LOAD_FACTORS
from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.models.gas_targets import explosion_code_target
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.assessment import Assessment


@dataclass(frozen=True)
class Count:
    """In `formula`, a key stands for that whole column, and `members` for the number of rows."""

    label: str
    formula: str
    rows: Callable[[Assessment], Any]
    """Marks the rows that it counts."""


def _having(label: str, key: str, *words: str) -> Count:
    return Count(
        label,
        "+".join(f'COUNTIF({key},"{word}")' for word in words),
        lambda a: np.any([a.results[key] == word for word in words], axis=0),
    )


def _containing(label: str, key: str, text: str, pattern: str) -> Count:
    def rows(assessment: Assessment) -> list[bool]:
        notes = assessment.results[key]
        return [text in note for note in notes[notes != ""]]

    return Count(label, f'COUNTIF({key},"{pattern.format(text)}")', rows)


def _has_utilisation(assessment: Assessment) -> Any:
    return ~np.isnan(assessment.results.get("overload", np.nan))


_ASSESSED = 'MIN(COUNT(risk),COUNT(above_code),COUNTIF(gas_check,"?*"))'
COUNTS = {
    "members": Count("Members", "members", lambda a: np.ones(a.inputs.size)),
    "passed": _having("Pass", "verdict", wording.PASS),
    **{cause: _having(title, "cause", cause) for cause, title in wording.CAUSES.items()},
    "no_result": Count(
        "Not checked: no utilisation or β",
        f'MAX(0,{_ASSESSED}-COUNTIF(verdict,"?*"))',
        lambda a: a.inputs.good & (a.results["verdict"] == ""),
    ),
    "not_designed": _having("Not checked: not designed", "verdict", wording.NOT_CHECKED),
    "errors": Count(
        "Not checked: errors in the row", f"members-{_ASSESSED}", lambda a: ~a.inputs.good
    ),
    "warned": _containing("Inputs with a warning", "row_notes", wording.WARNING, "{}*"),
    "in_doubt": _containing("Typed values in doubt", "import_notes", wording.IN_DOUBT, "*{}*"),
    "above_code": Count(
        "Targets above the code's",
        'COUNTIF(above_code,">0")',
        lambda a: a.results["above_code"] > 0,
    ),
    "gas_needed": _having("Need an explosion check", "gas_check", wording.NEEDED),
    "gas_passed": _having("Pass in an explosion", "gas_verdict", gas_check.PASS),
    "gas_failed": _having(
        "Fall short in an explosion", "gas_verdict", gas_check.FAIL, gas_check.RISK_ONLY
    ),
    "gas_open": _having("Explosion check not made", "gas_verdict", wording.NOT_CHECKED),
    "gas_outside": _having("CC3: explosion outside scope", "gas_check", wording.OUTSIDE_SCOPE),
    "gas_used_up": _having("Explosion allowance used up", "gas_verdict", gas_check.USED_UP),
    "gas_assumed": Count(
        "Gas only assumed",
        'COUNTIF(gas_check,"?*")-COUNTIFS(gas_check,"?*",Gas,"?*")',
        lambda a: a.inputs.good & a.inputs.blank("Gas"),
    ),
    "kf_assumed": Count(
        "kF only assumed",
        'COUNT(overload)-COUNTIFS(overload,">=0",kF,">0")',
        lambda a: _has_utilisation(a) & a.inputs.blank("kF"),
    ),
}
WORKBOOK_COUNTS = {"stale": "Rows out of date", "typed_over": "Results typed over"}
"""Only a workbook that has been edited can have these."""
_UNCHECKED = {
    "no_result": "no utilisation or β",
    "not_designed": "not designed",
    "errors": "errors in the row",
}


@dataclass(frozen=True)
class Sentence:
    """Said if every sum of counts in `when` is above 0, and that in `unless` is 0.

    A sum is written "a+b", and stands in the text as {a+b}.
    """

    text: str
    when: tuple[str, ...] = ()
    unless: str = ""
    constants: Mapping[str, float] = field(default_factory=dict)
    """The values of any constants that the text names in the same way."""


def said(sentences: Sequence[Sentence], counts: Mapping[str, int]) -> str:
    """Those that apply, one after another."""

    def total(keys: str) -> int:
        return sum(counts.get(key, 0) for key in keys.split("+"))

    def filled(each: Sentence) -> str:
        def figure(found: re.Match[str]) -> str:
            name = found[1]
            return f"{each.constants[name]:.15g}" if name in each.constants else f"{total(name):,}"

        return re.sub(r"\{(.*?)\}", figure, each.text)

    return " ".join(
        filled(each) for each in sentences if all(map(total, each.when)) and not total(each.unless)
    )


_FAILED = "+".join(wording.CAUSES)
_OPEN = "no_result+not_designed"
_AMISS = f"stale+typed_over+errors+in_doubt+{_FAILED}+gas_used_up+gas_failed"
STATUS = (
    Sentence("STALE: inputs have changed. Save, close and run structrisk refresh.", ("stale",)),
    Sentence(
        "INCOMPLETE: errors in {errors} of {members} rows, which are not checked.", ("errors",)
    ),
    Sentence(
        "INCOMPLETE: results have been typed over in {typed_over} cells; see Members.",
        ("typed_over",),
    ),
    Sentence(
        "INCOMPLETE: {in_doubt} of the members keep a typed value from before they changed; see "
        "import_notes.",
        ("in_doubt",),
    ),
    Sentence(
        f"FAIL: action is needed on {{{_FAILED}}} of the {{passed+{_FAILED}}} members checked.",
        (_FAILED,),
    ),
    Sentence("FAIL: {gas_failed} of {members} fall short in a gas explosion.", ("gas_failed",)),
    Sentence(
        "ATTENTION: normal loads leave no allowance for an explosion in {gas_used_up} of {members} "
        "members.",
        ("gas_used_up",),
    ),
    Sentence(
        "ATTENTION: an input looks like a slip in {warned} of {members} rows; see their notes.",
        ("warned",),
    ),
    Sentence("PASS under normal loads: {passed} of {members}.", ("passed",), f"{_AMISS}+{_OPEN}"),
    Sentence("PARTLY CHECKED: {passed} of {members} members pass.", ("passed", _OPEN), _AMISS),
    Sentence("Targets set.", (_OPEN,), f"{_AMISS}+passed"),
    Sentence("Not checked: {no_result} with no utilisation or β.", ("no_result",)),
    Sentence("Not checked: {not_designed} not designed.", ("not_designed",)),
    Sentence("{gas_passed} pass in an explosion.", ("gas_passed",), "stale"),
    Sentence("An explosion check is needed for {gas_open}, and has not been made.", ("gas_open",)),
    Sentence("CC3, which the explosion check cannot clear: {gas_outside}.", ("gas_outside",)),
    Sentence("No members yet: type them on the Members sheet.", unless="members"),
)


@dataclass(frozen=True)
class Action:
    row: int
    """Its place in the table, from 0."""
    name: str
    sentence: str
    """As in: C1-B2, compression: 0.99, limit 0.96. Add 4 % to its resistance."""


@dataclass(frozen=True)
class Group:
    cause: str
    """A key of `wording.CAUSES`."""
    title: str
    actions: list[Action]
    """The worst first."""


@dataclass(frozen=True)
class Conclusion:
    status: str
    counts: dict[str, int]
    """By the keys of `COUNTS`."""
    groups: list[Group]
    """Those that have members, the most pressing first."""
    unchecked: dict[str, int]
    """How many members were not checked, by the reason."""
    basis: list[str]


def conclude(assessment: Assessment) -> Conclusion:
    counts = count(assessment)
    results, order, groups = assessment.results, most_urgent(assessment), []
    failing = order[: sum(counts[cause] for cause in wording.CAUSES)]
    names = member_names(assessment, failing, assessment.table.row_numbers)
    for cause, title in wording.CAUSES.items():
        actions = [
            Action(row, name, sentence(assessment, row, name))
            for row, name in names.items()
            if results["cause"][row] == cause
        ]
        groups += [Group(cause, title, actions)] * bool(actions)
    return Conclusion(
        said(STATUS, counts),
        counts,
        groups,
        {reason: counts[key] for key, reason in _UNCHECKED.items() if counts[key]},
        [text for each in basis(assessment) if (text := said([each], counts))]
        + ["Your own table of variables is used."] * (assessment.variables != BUILT_IN),
    )


def count(assessment: Assessment) -> dict[str, int]:
    return {key: int(np.count_nonzero(each.rows(assessment))) for key, each in COUNTS.items()}


def most_urgent(assessment: Assessment) -> list[int]:
    """The rows that pass or fail: by cause, then the furthest over its limit first."""
    urgency = assessment.results["urgency"]
    order: list[int] = np.argsort(-urgency.round(9), kind="stable").tolist()
    return order[: np.count_nonzero(~np.isnan(urgency))]


def sentence(assessment: Assessment, row: int, name: str) -> str:
    return f"{name}{assessment.results['finding'][row]}. {assessment.results['remedy'][row]}"


def member_names(assessment: Assessment, rows: list[int], row_numbers: Ints) -> dict[int, str]:
    """Each row's name, with its level where another member has the same name."""
    members, levels = assessment.results["member"], assessment.results["level"]
    if not rows:
        return {}
    namesakes = Counter(name.lower() for name in members)
    return {
        row: (members[row] or f"Row {row_numbers[row]}")
        + (f" at {levels[row]}" if levels[row] and namesakes[members[row].lower()] > 1 else "")
        for row in rows
    }


_FACTORS = ("gamma_G", "gamma_Q", "xi")
_METHODS = {
    "calibrated": "Method: calibrated, which is our decision. Design to the code is taken to give "
    "β = 4.7 per year, and a higher target lowers the limit on Ed/Rd by the risk factor K. Where "
    "the material, mode, variable share or action is not known, the least favourable is taken.",
    "notional": f"Method: notional. The β of a generic member must meet both targets. {NOTIONAL}",
}


def basis(assessment: Assessment) -> list[Sentence]:
    """What the verdicts rest on."""
    factors = {LOAD_FACTORS[name].name: assessment.variables[name].mean for name in _FACTORS}
    gamma_g, gamma_q, xi = (f"{{{name}}}" for name in factors)
    low = ", or 0.9 where Code class is CC1" if assessment.method == "calibrated" else ""
    return [
        Sentence(_METHODS[assessment.method]),
        Sentence(
            f"Partial factors: the utilisations are taken to come from γG = {gamma_g}, "
            f"γQ = {gamma_q} and ξ = {xi} (1 is EN 1990 Eq. 6.10), under the full 50-year action.",
            constants=factors,
        ),
        Sentence(
            f"kF: none is given for {{kf_assumed}} of the members. It is taken as 1{low}. "
            "EN 1990:2023 asks for 1.1 in CC3: give kF if your utilisations include it.",
            ("kf_assumed",),
        ),
        Sentence(
            "Gas is only assumed for {gas_assumed} of the members. Set Gas to no if there is none.",
            ("gas_assumed",),
        ),
        Sentence(
            "The explosion targets (Hingorani, Tanner and Zanuy, Eq. 16) assume that normal loads "
            "stay within that paper's own target, and one person to 30 m². EN 1990 implies "
            f"{float(explosion_code_target()):.2f} for every member (Eq. 17).",
            ("gas_needed+gas_used_up",),
        ),
        Sentence(
            "In CC3 people are about ten times denser than the explosion targets assume, so pft_ex "
            "is outside its scope there. A member's own explosion check allows for the density.",
            ("gas_outside",),
        ),
    ]
