"""The short summary that `assess` prints. It opens on what to do."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from structrisk_xl.schedule import wording
from structrisk_xl.schedule.actions import COUNTS, conclude
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.columns import ROW_NOTES, notes_of
from structrisk_xl.schedule.gas.columns import gas_outcome

_HIGHEST, _ERRORS, _ACTIONS = 5, 10, 10


def report(assessment: Assessment) -> Iterator[str]:
    conclusion = conclude(assessment)
    counts = conclusion.counts
    yield conclusion.status
    for group in conclusion.groups:
        yield f"\n{group.title} ({len(group.actions):,}):"
        sentences = [" ".join(each.sentence.split()) for each in group.actions[:_ACTIONS]]
        yield from _some(sentences, len(group.actions))
    if findings := gas_outcome(assessment).in_brief(2 * _ACTIONS, "the output"):
        yield "\nGas explosions:"
        yield from (f"  {' '.join(line.split())}" for line in findings)
    assessed = counts["members"] - counts["errors"]
    yield f"\nMembers: {counts['members']:,}, of which {assessed:,} assessed"
    failed = sum(len(group.actions) for group in conclusion.groups)
    if counts["passed"] or failed:
        unchecked = "".join(
            f", {n:,} not checked ({why})" for why, n in conclusion.unchecked.items()
        )
        yield f"Verdicts: {counts['passed']:,} pass, {failed:,} fail{unchecked}, under normal loads"
    yield from _highest(assessment)
    yield f"Above the EN 1990 value: {counts['above_code']:,}"
    for key in ("gas_needed", "gas_used_up", "gas_outside", "warned"):
        if counts[key] or key == "gas_needed":
            yield f"{COUNTS[key].label}: {counts[key]:,}"
    if counts["warned"]:
        yield from _some(list(islice(_warnings(assessment), _ERRORS)), counts["warned"])
    yield f"Rows with errors: {counts['errors']:,}"
    messages = assessment.inputs.messages
    yield from _some([" ".join(messages[row]) for row in sorted(messages)[:_ERRORS]], len(messages))
    yield "\nWhat this assumes:"
    yield from (f"  {text}" for text in conclusion.basis)
    if assessment.remarks:
        yield "\nHow the schedule was read:"
        yield from (f"  {text}" for text in assessment.remarks)


def _some(lines: list[str], count: int) -> Iterator[str]:
    yield from (f"  {line}" for line in lines)
    if count > len(lines):
        yield f"  and {count - len(lines):,} more, each in its row of the output"


def _warnings(assessment: Assessment) -> Iterator[str]:
    warnings = [
        each.text for each in notes_of(assessment.method) if each.text.startswith(wording.WARNING)
    ]
    for number, notes in zip(
        assessment.table.row_numbers, assessment.results[ROW_NOTES], strict=True
    ):
        if found := [text.partition(": ")[2] for text in warnings if text in notes]:
            yield f"Row {number}: {' '.join(found)}"


def _highest(assessment: Assessment) -> Iterator[str]:
    results, good = assessment.results, np.flatnonzero(assessment.inputs.good)
    if len(good):
        yield "Highest targets, β per year:"
    for row in good[np.argsort(-results["beta_t"][good], kind="stable")[:_HIGHEST]]:
        member, level = results["member"][row], results["level"][row]
        level = "" if f"({level})" in member else f"level {level}" if level.isdigit() else level
        label = " at ".join(filter(None, (member, level)))
        name = " ".join(label.split()) or f"row {assessment.table.row_numbers[row]}"
        yield (
            f"  {results['beta_t'][row]:.2f} (code {results['beta_code'][row]:.1f})  "
            f"{results['acol_m2'][row]:>9,.1f} m²  {results['cc'][row]}  {name}"
        )
