"""Each member's collapse area, from the end coordinates of a whole frame."""

from structrisk_xl.frame.analysis import FrameResult, analyse_frame

__all__ = ["FrameResult", "analyse_frame"]
