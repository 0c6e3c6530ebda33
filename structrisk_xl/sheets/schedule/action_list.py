"""The Summary's status and its list of members that need action, as formulas that follow edits."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice

import numpy as np

from structrisk_xl.cells.formulas import literal, substitute
from structrisk_xl.schedule import actions, wording
from structrisk_xl.schedule.actions import Sentence
from structrisk_xl.sheets import styles
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule.members import ABOVE_FIRST, Members

MAX_LISTED = 200
_NOTHING_TO_DO = "No member needs action under normal loads."
_NAME = "summary_actions"
_SPARE = 6  # lines for the headings, and for members that fail after an edit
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
    flags = ["stale"] * members.may_be_stale + ["gas_verdict"] * ("gas_then" in ranges)
    if flags:
        counts["stale"] = Live("+".join(f'COUNTIF({ranges[key]},"STALE")' for key in flags), 0)
    if blocks := members.formula_blocks():
        lacking = "+".join(f"SUMPRODUCT(--NOT(ISFORMULA({members.block(*b)})))" for b in blocks)
        counts["typed_over"] = Live(f"IFERROR({lacking},0)", 0)
    return counts


def said(sentences: Sequence[Sentence], counts: Mapping[str, Live]) -> Live:
    """The sentences that apply, one after another."""

    def total(keys: str) -> str:
        return "+".join(counts[key].formula for key in keys.split("+") if key in counts) or "0"

    def figure(sentence: Sentence, name: str) -> str:
        return name if name in sentence.constants else f"FIXED({total(name)},0)"

    def formula(sentence: Sentence) -> str:
        parts = re.split(r"\{(.*?)\}", f"{sentence.text} ")
        text = "&".join(
            figure(sentence, part) if place % 2 else _quoted(part)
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


def length(page: Page, counts: Mapping[str, Live]) -> int:
    """The lines of the list: as many as the workbook had, if this one stands in for it."""
    needed = sum(counts[cause].value for cause in wording.CAUSES) + _SPARE
    return int(page.book.entries.get(_NAME) or min(needed, MAX_LISTED))


def add_action_list(page: Page, members: Members, counts: Mapping[str, Live]) -> Live:
    """A line for each failing member, under a line for each cause. Gives the number that fail."""
    groups = {title: counts[cause] for cause, title in wording.CAUSES.items()}
    total = "+".join(map(str, groups.values()))
    failed, top = Live(f"({total})", sum(each.value for each in groups.values())), page.row
    # The line on which each group's heading stands, if it has members.
    starts, start = {}, "1"
    for title, count in groups.items():
        starts[title], start = f"({start})*SIGN({count})", f"{start}+{count}+SIGN({count})"
    saved = _saved_lines(members, groups, length(page, counts))
    page.book.define(_NAME, page.address(top, 0, len(saved)))
    for line, (on_sheet, text) in enumerate(saved, 1):
        headings = "+".join(f"AND({each}>0,{each}<{line})" for each in starts.values())
        is_heading = ",".join(f"{each}={line}" for each in starts.values())
        found = row_of_rank(members, "margin_order", f"{line}-({headings})")
        found = f'IF(OR({is_heading},{line}>={start}),"",{found})'
        at = page.write(page.row, 0, Live(found, on_sheet), "note", '"row "0', align="left")
        heading = literal(_NOTHING_TO_DO if line == 1 else "")
        for title, each in starts.items():
            heading = f'IF({each}={line},"{title}",{heading})'
        page.span(
            page.row, Live(f'IF({at}="",{heading},{_sentence(members, at)})', text), "text", 1
        )
        page.row += 1
    for row in range(top, page.row):
        # An edit moves the lines, so each has room for the longest.
        page.fit(row, max((text for _, text in saved), key=len), sum(page.widths[1:]))
    bold = page.book.workbook.add_format({"bold": True, "font_color": styles.INK})
    rule = {"type": "formula", "criteria": f'=$A{top + 1}=""', "format": bold}
    page.sheet.conditional_format(top, 1, page.row - 1, 1, rule)
    listed = Live(f"COUNT({page.address(top, 0, len(saved))})", sum(at != "" for at, _ in saved))
    more, rest = " more need action: filter Members on its verdict.", failed.value - listed.value
    formula = f'IF({failed}>{listed},({failed}-{listed})&"{more}","")'
    page.paragraph(Live(formula, f"{rest}{more}" * (rest > 0)), "warning")
    return failed


def _saved_lines(
    members: Members, groups: Mapping[str, Live], count: int
) -> list[tuple[int | str, str]]:
    """Each line's row on the Members sheet, and its text."""
    assessment, rows = members.assessment, np.array(members.rows) + 1
    failed = sum(each.value for each in groups.values())
    places = best_places(members, "margin_order")[: min(failed, count)]
    names = iter(actions.member_names(assessment, places, rows).items())
    lines: list[tuple[int | str, str]] = [] if failed else [("", _NOTHING_TO_DO)]
    for title, size in groups.items():
        lines += [("", title)] * bool(size.value)
        for place, name in islice(names, size.value):
            lines.append((int(rows[place]), actions.sentence(assessment, place, name)))
    return [*lines, *[("", "")] * count][:count]


def _item(members: Members, key: str, at: Live) -> str:
    return f"INDEX({members.column(key)},{at}-{ABOVE_FIRST})"


def _sentence(members: Members, at: Live) -> str:
    name, level, finding, remedy = (
        _item(members, key, at) for key in ("Member", "Level", "finding", "remedy")
    )
    namesakes = f'SUMPRODUCT(--({members.column("Member")}&""={name}&""))'
    where = f'IF({level}="","",IF({namesakes}>1," at "&{level},""))'
    return f'IF({name}="","Row "&{at},{name})&{where}&{finding}&". "&{remedy}'
