"""A calculation sheet for one member, with every step shown."""

from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.schedule.one_member import fill_member

INPUTS = {
    "Member": "C4",
    "Level": "Ground",
    "Type": "column",
    "Position": "interior",
    "L": 7.2,
    "B": 6.0,
    "Storeys": 4,
    "Use": "residential",
    "Basis": "design",
    "Utilisation": 0.98,
    "Material": "concrete",
    "Mode": "compression",
    "Variable share": 0.25,
    "Action": "imposed",
}


def fill(book: Book) -> None:
    fill_member(book, "Target and verdict of one member", "The inputs are invented.", INPUTS)
