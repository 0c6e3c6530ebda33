"""The explosion checks of a whole schedule, with their remedies, against one call per member."""

import sys

import numpy as np
import pandas as pd

from benchmarks.harness import Result, seconds
from structrisk_xl.reading import table_from_frame
from structrisk_xl.schedule.assessment import assess_table
from tests.support.gas import as_tables, random_members, single_call

MEMBERS = 2_000
CALLED = 40
"""The single calls take a second each, so they are timed on this many of the members."""


def run() -> list[Result]:
    data = {kind: random_members(kind, MEMBERS // 2) for kind in ("beam", "column")}
    members, tables = as_tables(data)
    table, found = table_from_frame(pd.DataFrame(members)), {}

    def batch() -> None:
        def show(step: str) -> None:
            print(step, file=sys.stderr, flush=True)

        found.update(assess_table(table, gas=tables, on_step=show).results)

    def singly() -> None:
        for kind, inputs in data.items():
            for at in range(CALLED // 2):
                single_call(kind, {name: values[at] for name, values in inputs.items()})

    ours = seconds(batch, repeats=1)
    assert not np.isnan(found["gas_pf"]).any()
    failing = np.count_nonzero(found["gas_remedy"] != "")
    return [
        Result(
            f"Explosion checks of {MEMBERS:,} unlike members, {failing:,} with remedies / "
            "GAS_BEAM and GAS_COLUMN, per member",
            1e3 * ours / MEMBERS,
            1e3 * seconds(singly, repeats=1) / CALLED,
            "ms",
            limit=1 / 20,
        )
    ]
