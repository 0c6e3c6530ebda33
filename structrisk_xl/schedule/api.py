"""The schedule for Python users: a DataFrame in, a DataFrame out."""

from collections.abc import Mapping
from os import PathLike

import pandas as pd

from structrisk_xl.reading import read_schedule, table_from_frame
from structrisk_xl.schedule.assessment import assess_table


def assess(
    schedule: pd.DataFrame | str | PathLike[str],
    *,
    settings: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
    units: str | None = None,
) -> pd.DataFrame:
    """The targets of every member of a DataFrame or a file, as `structrisk assess` gives them.

    The options are its --set, --column and --units. A row with an error stays, with empty
    results and the cause in `notes`. A DataFrame's index is kept.

    >>> members = pd.DataFrame({"Member": ["C1"], "Acol": [300], "Use": ["office"]})
    >>> assess(members)[["member", "cc", "beta_t", "beta_code"]].round(2)
      member   cc  beta_t  beta_code
    0     C1  CC2    4.72        4.7
    """
    if isinstance(schedule, pd.DataFrame):
        table = table_from_frame(schedule, columns=columns, units=units, settings=settings)
        return assess_table(table).to_frame().set_axis(schedule.index)
    table = read_schedule(schedule, columns=columns, units=units, settings=settings)
    return assess_table(table).to_frame()
