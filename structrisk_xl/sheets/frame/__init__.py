"""The sheets that let a checker follow an area found from a frame's geometry."""

from structrisk_xl.sheets.frame.workbook import FRAME_SHEETS, add_frame_sheets

__all__ = ["FRAME_SHEETS", "add_frame_sheets"]
