"""Old home."""

from structrisk_xl.xlsx.book import named_area

__all__ = ["named_area"]
