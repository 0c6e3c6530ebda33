"""The short summary that `assess` prints."""

from collections.abc import Iterator

import numpy as np

from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.counts import count

_HIGHEST, _ERRORS = 5, 10


def report(assessment: Assessment) -> Iterator[str]:
    counts = count(assessment)
    yield from assessment.remarks
    yield f"\nMembers: {counts.members:,}, of which {counts.members - counts.errors:,} assessed"
    yield from _highest(assessment)
    yield f"Above the EN 1990 value: {counts.above_code:,}"
    yield f"Need an explosion check: {counts.gas_needed:,}"
    if counts.gas_used_up:
        yield f"Explosion allowance used up by normal loads: {counts.gas_used_up:,}"
    if counts.gas_outside:
        yield f"CC3, so outside the scope of the explosion targets: {counts.gas_outside:,}"
    if counts.passed or counts.failed:
        yield f"Verdicts: {counts.passed:,} pass, {counts.failed:,} fail"
    yield f"Rows with errors: {counts.errors:,}"
    messages = assessment.inputs.messages
    for row in sorted(messages)[:_ERRORS]:
        yield "  " + " ".join(messages[row])
    if len(messages) > _ERRORS:
        yield f"  and {len(messages) - _ERRORS:,} more, each in its row of the output"


def _highest(assessment: Assessment) -> Iterator[str]:
    results, good = assessment.results, np.flatnonzero(assessment.inputs.good)
    if len(good):
        yield "Highest targets, β per year:"
    for row in good[np.argsort(-results["beta_t"][good], kind="stable")[:_HIGHEST]]:
        label = " at ".join(filter(None, (results["member"][row], results["level"][row])))
        name = " ".join(label.split()) or f"row {assessment.table.row_numbers[row]}"
        yield (
            f"  {results['beta_t'][row]:.2f} (code {results['beta_code'][row]:.1f})  "
            f"{results['acol_m2'][row]:>9,.1f} m²  {results['cc'][row]}  {name}"
        )
