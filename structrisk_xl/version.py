"""The release number, which every workbook records."""

__version__ = "1.1.0"
