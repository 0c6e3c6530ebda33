"""The columns that say why a member fails, how badly, and what to do about it.

The figures in these sentences have two decimals. A limit is rounded down, and the resistance to
add is worked out from the figures as printed, so that a reader finds the same.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from structrisk_xl.arrays import Bools, Floats, Objects
from structrisk_xl.members import achieved, risk_factor
from structrisk_xl.members.risk_factor import REFERENCE_BETA
from structrisk_xl.schedule import utilisation, wording
from structrisk_xl.schedule.records import (
    RATIO,
    Condition,
    Result,
    Rows,
    first_case,
    not_understood,
)
from structrisk_xl.schedule.targets import EXISTING
from structrisk_xl.schedule.utilisation import CHECKS, SLACK, rounded_down, rounded_down_formula
from structrisk_xl.schedule.verdict import IS_OVERSTRESSED

_OVER_LIMIT = Condition(f"N(overload)>1+{SLACK:G}", lambda r: r["overload"] > 1 + SLACK)
_LOW_BETA = Condition(
    'IF(Beta="",FALSE,Beta<MAX(beta_t,beta_code))', lambda r: r["Beta"] < _higher_target(r)
)
_LIMIT = f"({rounded_down_formula('utilisation_limit', 100)})"
_USED = f"MAX(ROUND(utilisation_used+{SLACK:G},2),{_LIMIT}+0.01)"
_TARGET = f"FIXED(-{rounded_down_formula('-MAX(beta_t,beta_code)', 100)},2)"
# A shortfall of 1 in β ranks with a quarter more resistance, as it does for a usual member.
_RESISTANCE_PER_BETA = 0.25
_CAUSE_WEIGHT = 100


def _higher_target(rows: Rows) -> Floats:
    return np.asarray(np.maximum(rows["beta_t"], rows["beta_code"]))


def _limit(rows: Rows) -> Floats:
    return rounded_down(rows["utilisation_limit"], 100)


def _used(rows: Rows) -> Floats:
    """Never printed as equal to the limit that it is over."""
    return np.asarray(np.maximum((rows["utilisation_used"] + SLACK).round(2), _limit(rows) + 0.01))


def _target(rows: Rows) -> Floats:
    return -rounded_down(-_higher_target(rows), 100)


def _texts(where: Bools, template: str, *columns: Any) -> Objects:
    """`template` filled from the columns on the rows that `where` marks, and "" on the others."""
    texts = np.full(len(where), "", dtype=object)
    values = zip(*(column[where].tolist() for column in columns), strict=True)
    texts[where] = [template.format(*row) for row in values] if columns else template
    return texts


def _cause(rows: Rows) -> Objects:
    verdict = rows["verdict"]
    cases = {
        wording.FOR_RISK: verdict == wording.CODE_ONLY,
        wording.FOR_AUTHORITY: (verdict == wording.RISK_ONLY) & EXISTING.holds(rows),
        wording.FOR_CODE: np.any([verdict == each for each in wording.FAILURES], axis=0),
    }
    return first_case(cases)


def _margin(rows: Rows) -> Floats:
    by_beta = 1 + (_higher_target(rows) - rows["Beta"]) * _RESISTANCE_PER_BETA
    measure = np.fmax(np.fmax(rows["overload"], by_beta), 0)
    for weight, cause in enumerate(reversed(wording.CAUSES), 1):
        measure[rows["cause"] == cause] += weight * _CAUSE_WEIGHT
    return np.where((rows["cause"] != "") | (rows["verdict"] == wording.PASS), measure, np.nan)


_WEIGHT = "+".join(
    f'{weight * _CAUSE_WEIGHT}*(cause="{cause}")'
    for weight, cause in enumerate(reversed(wording.CAUSES), 1)
)


def _finding(rows: Rows) -> Objects:
    over, low = _OVER_LIMIT.holds(rows), _LOW_BETA.holds(rows)
    texts = _texts(IS_OVERSTRESSED.holds(rows), ": overstressed")
    beta = rounded_down(rows["Beta"], 100)
    texts[low] = _texts(low, ": β {:.2f}, target {:.2f}", beta, _target(rows))[low]
    mode = _texts(over & (rows["mode_used"] != ""), ", {}", rows["mode_used"])
    figures = _texts(over, "{}: {:.2f}, limit {:.2f}", mode, _used(rows), _limit(rows))
    texts[over] = figures[over]
    return texts


_FINDING = (
    f'IF({_OVER_LIMIT.formula},IF(mode_used="","",", "&mode_used)&": "&FIXED({_USED},2)'
    f'&", limit "&FIXED({_LIMIT},2),IF({_LOW_BETA.formula},'
    f'": β "&FIXED({rounded_down_formula("Beta", 100)},2)&", target "&{_TARGET},": overstressed"))'
)
_DESCRIPTIONS = ("Material", "Mode", "Variable share", "Action")


def _to_fill(rows: Rows) -> Objects:
    """The least favourable K for a target as far the other side of 4.7 is 1 over the best one."""
    mirrored = 2 * REFERENCE_BETA() - rows["beta_t"]
    at = (rows["cause"] == wording.FOR_RISK) & rows.blank("Beta")
    at &= mirrored >= achieved.LOWEST_TARGET
    member = utilisation.described(rows, utilisation.mode_codes(rows["mode_used"]), at)
    best = (rows["kf_used"] * rows["relief_used"])[at] * risk_factor.risk_factor(
        mirrored[at], *member
    )
    at[at] = rows["utilisation_used"][at] <= rounded_down(best)
    blank = {name: rows.blank(name) & ~not_understood(name).holds(rows) for name in _DESCRIPTIONS}
    blank["Mode"] &= rows["governing"] == 1
    names = _joined([_texts(at & blank[name], f", {name}") for name in _DESCRIPTIONS], at)
    names[at] = [text[2:] for text in names[at]]
    return names


def _blank_formula(name: str) -> str:
    typed = f'TRIM({name.replace(" ", "_")}_typed)=""'
    return f"({typed})*(governing=1)" if name == "Mode" else typed


_BEST = (
    f"kf_used*relief_used*K_RISK(2*{REFERENCE_BETA}-beta_t,"
    f"{utilisation.member_formula('mode_used')})"
)
_BLANKS = "&".join(f'IF({_blank_formula(name)},", {name}","")' for name in _DESCRIPTIONS)
_TO_FILL = (
    f'IF(cause&Beta="{wording.FOR_RISK}",IFERROR(IF(utilisation_used<='
    f'{rounded_down_formula(_BEST)},MID({_BLANKS},3,99),""),""),"")'
)


def _joined(parts: Sequence[Objects], where: Bools) -> Objects:
    texts = np.full(len(where), "", dtype=object)
    texts[where] = list(map("".join, zip(*(part[where] for part in parts), strict=True)))
    return texts


def _percent(rows: Rows) -> Floats:
    extra = np.fmax(_used(rows), rows["utilisation_used"]) / _limit(rows) - 1
    return -rounded_down(-100 * extra, 1)


def _also_fails(place: int) -> Condition:
    return Condition(
        f"AND(governing<>{place + 1},{utilisation.overload_formula(CHECKS[place])}>1+{SLACK:G})",
        lambda r: (
            (r["governing"] != place + 1) & (r.once(utilisation.overloads)[place] > 1 + SLACK)
        ),
    )


_ONLY_OVERSTRESSED = Condition(
    f"AND({IS_OVERSTRESSED.formula},NOT({_OVER_LIMIT.formula}))",
    lambda r: IS_OVERSTRESSED.holds(r) & ~_OVER_LIMIT.holds(r),
)
_Figure = tuple[str, Callable[[Rows], Any]]
_PERCENT = f"(-INT(100-100*MAX({_USED},utilisation_used)/{_LIMIT}+1E-6))"
_SENTENCES: tuple[tuple[Condition, str, _Figure | None], ...] = (
    (_OVER_LIMIT, "Add {:.0f} % to its resistance.", (_PERCENT, _percent)),
    *(
        (_also_fails(place), f"{check.header} is over its limit too.", None)
        for place, check in enumerate(CHECKS)
    ),
    (_LOW_BETA, "Raise its β to {:.2f}.", (_TARGET, _target)),
    (_ONLY_OVERSTRESSED, "Strengthen it until its design program passes it.", None),
    (
        Condition(
            f'cause="{wording.FOR_AUTHORITY}"', lambda r: r["cause"] == wording.FOR_AUTHORITY
        ),
        "Or put it to the authority, as it meets the risk-based target.",
        None,
    ),
    (
        Condition('to_fill<>""', lambda r: r["to_fill"] != ""),
        "It may pass once you fill in {}.",
        ("to_fill", lambda r: r["to_fill"]),
    ),
)


def _remedy(rows: Rows) -> Objects:
    failing = rows["cause"] != ""
    if not failing.any():
        return np.full(rows.size, "", dtype=object)
    parts = [
        _texts(failing & applies.holds(rows), f"{text} ", *([figure[1](rows)] if figure else []))
        for applies, text, figure in _SENTENCES
    ]
    texts = _joined(parts, failing)
    texts[failing] = [text.rstrip() for text in texts[failing]]
    return texts


def _sentence_formula(applies: Condition, text: str, figure: _Figure | None) -> str:
    if figure:
        text = f'{text[: text.index("{")]}"&{figure[0]}&"{text[text.index("}") + 1 :]}'
    return f'IF({applies.formula},"{text} ","")'


_REMEDY = "&".join(_sentence_formula(*each) for each in _SENTENCES)
INPUTS = NOTES = ()
TO_FILL = utilisation.step(
    "to_fill", "Blanks that could let it pass", _TO_FILL, _to_fill, number="General"
)
RESULTS = (
    Result(
        "cause",
        "Why it needs action",
        shown="never",
        formula=f'IF(LEFT(verdict,4)<>"fail","",IF(verdict="{wording.CODE_ONLY}",'
        f'"{wording.FOR_RISK}",IF(AND(verdict="{wording.RISK_ONLY}",{EXISTING.formula}),'
        f'"{wording.FOR_AUTHORITY}","{wording.FOR_CODE}")))',
        value=_cause,
    ),
    Result(
        "urgency",
        "For sorting",
        number=RATIO,
        shown="never",
        formula=f'IF(AND(cause="",verdict<>"{wording.PASS}"),"",{_WEIGHT}+MAX(N(overload),'
        f'IF(Beta="",0,1+(MAX(beta_t,beta_code)-Beta)*{_RESISTANCE_PER_BETA})))',
        value=_margin,
    ),
    Result(
        "finding",
        "What follows its name in the Summary",
        shown="never",
        formula=f'IF(cause="","",{_FINDING})',
        value=_finding,
    ),
    TO_FILL,
    Result(
        "remedy",
        "What to do",
        width=27,
        help="What to do about a member that fails",
        formula=f'IF(cause="","",TRIM({_REMEDY}))',
        value=_remedy,
        exported=True,
        exported_with=(*utilisation.ASKING, "Beta"),
    ),
)
