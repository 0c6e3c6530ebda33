"""Old home."""

from structrisk_xl.reading.error_cells import UNSAVED, Faults, ods_details, xlsx_faults

__all__ = ["UNSAVED", "Faults", "ods_details", "xlsx_faults"]
