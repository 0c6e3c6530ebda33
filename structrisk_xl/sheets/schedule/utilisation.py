"""The columns that stood here are now in `schedule/columns.py`."""

INPUTS = ()
