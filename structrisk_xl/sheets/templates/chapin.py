"""The published case of a grandstand frame in the Chapín stadium, in use 50 hours a year."""

from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.schedule.one_member import fill_member

INPUTS = {
    "Member": "Grandstand frame",
    "Type": "beam",
    "Position": "interior",
    "L": 24,
    "B": 6,
    "Use": "grandstand",
    "Hours": 50,
    "Basis": "assessment",
    "Gas": "no",
}
REMARKS = (
    "The frames span 24 m at 6 m centres, with people on and beneath them. The paper counts 25 "
    "matches of 2 hours, rounds the area to 580 m², and reads β = 5.8 off its Fig. 7.",
    "Clear the hours for permanent use, where it reads 4.9. Setting Gas to no is our decision.",
)


def fill(book: Book) -> None:
    source = "After Hingorani and Tanner, on structures under temporary use, section 5.2."
    fill_member(book, "Chapín stadium, Jerez", source, INPUTS, REMARKS)
