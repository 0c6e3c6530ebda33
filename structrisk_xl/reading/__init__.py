"""Reading schedules and exports as they come, into a `Table`."""

from structrisk_xl.reading.named_rows import read_rows
from structrisk_xl.reading.tables import (
    read_levels,
    read_schedule,
    table_from_frame,
    table_from_rows,
)

__all__ = ["read_levels", "read_rows", "read_schedule", "table_from_frame", "table_from_rows"]
