"""The box in which a template's user names what the calculation is about."""

from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page


def add_subject(page: Page, label: str, example: str) -> Live:
    """Gives the start of a subtitle, such as "Member: B1. ", which follows the box."""
    page.write(page.row, 0, label, "result", bold=True)
    name = page.span(page.row, example, "input", 1, align="left")
    page.row += 1
    return Live(f'IF({name}="","","{label}: "&{name}&". ")', f"{label}: {example}. ")
