"""The outcomes in words."""

from collections import Counter
from collections.abc import Iterator, Sequence

from structrisk_xl.errors import shown
from structrisk_xl.refresh.outcome import LEFT_BEHIND, Change, Edit, Outcome
from structrisk_xl.refresh.schedule.status import is_incomplete
from structrisk_xl.xlsx.values import Value

LINES_OF_A_KIND = 30


def lines(outcome: Outcome) -> Iterator[str]:
    flips = [change for change in outcome.changes if change.flipped]
    others = sorted((c for c in outcome.changes if not c.flipped), key=lambda c: not c.now_fails)
    yield f"{outcome.path}: {outcome.status}" + "".join(f"; {each}" for each in _counts(outcome))
    if outcome.conclusion and outcome.stale and not is_incomplete(outcome.conclusion):
        yield f"  {outcome.conclusion}"
    if outcome.stale and not (outcome.changes or outcome.edits):
        yield "  No result moves, but some steps of the working were out of date."
    warnings = [f"WARNING {each}" for each in outcome.warnings[:LINES_OF_A_KIND]]
    yield from _some(warnings, len(outcome.warnings))
    for action in dict.fromkeys(edit.action for edit in outcome.edits):
        edits = [edit for edit in outcome.edits if edit.action == action]
        yield from _some([_edit(each) for each in edits[:LINES_OF_A_KIND]], len(edits))
    yield from _some([f"VERDICT {_change(each)}" for each in flips[:LINES_OF_A_KIND]], len(flips))
    yield from _some([_change(each) for each in others[:LINES_OF_A_KIND]], len(others))
    kept = [f"NOT RECALCULATED {each.cells}: it {each.reason}" for each in outcome.kept]
    yield from _some(kept[:LINES_OF_A_KIND], len(kept))
    yield from (f"  {note}" for note in outcome.notes)


def total(outcomes: Sequence[Outcome]) -> str:
    statuses = Counter(outcome.status for outcome in outcomes)
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
    return f"{_counted(len(outcomes), 'workbook')}: {counts}."


def _counts(outcome: Outcome) -> Iterator[str]:
    moved, flipped = ("changed", "flipped") if outcome.written else ("would change", "would flip")
    for count, noun, verb in (
        (len(outcome.changes), "value", moved),
        (sum(change.flipped for change in outcome.changes), "verdict", flipped),
        (sum(change.now_fails for change in outcome.changes), "cell", "newly in error"),
        (outcome.faulty_rows, "row", "in error"),
        (outcome.doubtful_rows, "row", "to check"),
        (len(outcome.warnings), "warning", ""),
        (sum(kept.count_of_cells for kept in outcome.kept), "cell", "not recalculated"),
    ):
        if count:
            yield f"{_counted(count, noun)} {verb}".rstrip()


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _some(texts: list[str], count: int) -> Iterator[str]:
    yield from (f"  {text}" for text in texts)
    if count > len(texts):
        yield f"  ... and {count - len(texts):,} more, which --report lists"


def _change(change: Change) -> str:
    whose = f" ({change.member}, {change.heading})" if change.member else ""
    return f"{change.cell}{whose}: {_from_to(change.old, change.new)}"


def _edit(edit: Edit) -> str:
    if edit.action == LEFT_BEHIND and edit.old is not None:
        return f"{edit.action}: {edit.subject}: {shown(edit.old)}"
    values = "" if edit.old is edit.new is None else f": {_from_to(edit.old, edit.new)}"
    return f"{edit.action}: {edit.subject}{values}"


def _from_to(old: Value, new: Value) -> str:
    """Numbers have six digits, or as many as it takes to tell them apart."""
    for digits in range(6, 16):
        texts = [
            f"{each:.{digits}g}" if type(each) is float else shown(each) for each in (old, new)
        ]
        if texts[0] != texts[1]:
            break
    return " -> ".join(texts)
