"""The Summary's status and its list of members that need action, as formulas that follow edits."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from structrisk_xl.cells.formulas import literal, substitute
from structrisk_xl.schedule import actions, wording
from structrisk_xl.schedule.actions import Sentence
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule.members import ABOVE_FIRST, FIRST_ROW, Members

MAX_LISTED = 200
_SPARE = 5  # lines for members that fail after an edit
_LONGEST_TEXT = 250  # Excel refuses a longer text inside a formula


def counts_of(members: Members) -> dict[str, Live]:
    """The formula and value of each count. One that reads a column which is left out is 0."""
    ranges = {key: members.column(key) for key in members.columns}
    ranges |= {"Gas": ranges["Gas_read"], "members": f"({members.count()})"}
    values = actions.count(members.assessment)
    counts = {
        key: Live(substitute(each.formula, ranges), values[key])
        for key, each in actions.COUNTS.items()
        if key != "kf_assumed" or "overload" in ranges
    }
    if members.may_be_stale:
        counts["stale"] = Live(f'COUNTIF({ranges["stale"]},"STALE")', 0)
    if blocks := members.formula_blocks():
        lacking = "+".join(f"SUMPRODUCT(--NOT(ISFORMULA({members.block(*b)})))" for b in blocks)
        counts["typed_over"] = Live(f"IFERROR({lacking},0)", 0)
    return counts


def said(sentences: Sequence[Sentence], counts: Mapping[str, Live]) -> Live:
    """The sentences that apply, one after another."""

    def total(keys: str) -> str:
        return "+".join(counts[key].formula for key in keys.split("+") if key in counts) or "0"

    def formula(sentence: Sentence) -> str:
        parts = re.split(r"\{(.*?)\}", f"{sentence.text} ")
        text = "&".join(
            f"({total(part)})" if place % 2 else _quoted(part)
            for place, part in enumerate(parts)
            if part
        )
        tests = [f"{total(keys)}>0" for keys in sentence.when]
        tests += [f"{total(sentence.unless)}=0"] * bool(sentence.unless)
        return f'IF(AND({",".join(tests)}),{text},"")' if tests else text

    values = {key: each.value for key, each in counts.items()}
    return Live(f"TRIM({'&'.join(map(formula, sentences))})", actions.said(sentences, values))


def _quoted(text: str) -> str:
    starts = range(0, len(text), _LONGEST_TEXT)
    return "&".join(literal(text[start : start + _LONGEST_TEXT]) for start in starts)


def best_places(members: Members, order: str) -> list[int]:
    """The places in the table by falling `order`, which differs on every row that has one."""
    ranks = np.array([np.nan if value == "" else value for value in members.values[order]])
    return list(np.argsort(-ranks)[: np.isfinite(ranks).sum()].tolist())


def row_of_rank(members: Members, order: str, rank: object) -> str:
    """A formula for the row of the Members sheet that has this rank, or "" beyond the last."""
    scores = members.column(order)
    return f'IFERROR(MATCH(LARGE({scores},{rank}),{scores},0)+{ABOVE_FIRST},"")'


def length(counts: Mapping[str, Live]) -> int:
    """The lines of the list."""
    return int(min(sum(counts[cause].value for cause in wording.CAUSES) + _SPARE, MAX_LISTED))


def add_action_list(page: Page, members: Members, counts: Mapping[str, Live]) -> Live:
    """A line for each failing member, with the cause beside the first of each group.

    Gives the number of members that fail.
    """
    causes = [counts[cause] for cause in wording.CAUSES]
    failed = Live(f"({'+'.join(map(str, causes))})", sum(each.value for each in causes))
    lines = length(counts)
    places = best_places(members, "margin_order")[: min(failed.value, lines)]
    sheet_rows = np.arange(len(members.rows)) + FIRST_ROW + 1
    names = actions.member_names(members.assessment, places, sheet_rows)
    last, before = page.last_column, Live('""', "")
    for rank, row in enumerate(range(page.row, page.row + lines), 1):
        place = places[rank - 1] if rank <= len(places) else None
        found = f'IF({failed}<{rank},"",{row_of_rank(members, "margin_order", rank)})'
        on_sheet = "" if place is None else int(sheet_rows[place])
        at = page.write(row, last, Live(found, on_sheet), "note", '"row "0', align="right")
        sentence = (
            "" if place is None else actions.sentence(members.assessment, place, names[place])
        )
        otherwise = "No member needs action." if rank == 1 else ""
        formula = f'IF({at}="","{otherwise}",{_sentence(members, at)})'
        page.span(row, Live(formula, sentence or otherwise), "text", 2, last - 1)
        cause = Live(
            _item(members, "cause", at), "" if place is None else members.values["cause"][place]
        )
        title = "".join(f'IF({cause}="{key}","{text}",' for key, text in wording.CAUSES.items())
        formula = f'IF({at}="","",IF({cause}={before},"",{title}""{")" * len(wording.CAUSES)}))'
        text = "" if cause.value == before.value else wording.CAUSES.get(cause.value, "")
        page.span(row, Live(formula, text), "warning", 0, 1)
        before = cause
    page.row += lines
    more = " more need action: filter the Members sheet on its verdict."
    rest = failed.value - lines
    line = Live(
        f'IF({failed}>{lines},({failed}-{lines})&"{more}","")', f"{rest}{more}" * (rest > 0)
    )
    page.paragraph(line, "warning")
    return failed


def _item(members: Members, key: str, at: Live) -> str:
    return f"INDEX({members.column(key)},{at}-{ABOVE_FIRST})"


def _sentence(members: Members, at: Live) -> str:
    name, level, finding, remedy = (
        _item(members, key, at) for key in ("Member", "Level", "finding", "remedy")
    )
    namesakes = f'SUMPRODUCT(--({members.column("Member")}&""={name}&""))'
    where = f'IF({level}="","",IF({namesakes}>1," at "&{level},""))'
    return f'IF({name}="","Row "&{at},{name})&{where}&{finding}&". "&{remedy}'
