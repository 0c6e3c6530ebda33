"""Our own schedule workbooks, which the schedule's code recalculates with no general engine."""
