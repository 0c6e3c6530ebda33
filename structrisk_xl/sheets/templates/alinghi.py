"""The published case of a column in the Alinghi Base, in use a tenth of the year."""

from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.schedule.one_member import fill_member

INPUTS = {
    "Member": "Office column",
    "Level": "First",
    "Type": "column",
    "Position": "interior",
    "L": 5,
    "B": 5,
    "Storeys": 3,
    "Use": "office",
    "m": 0.1,
    "Basis": "design",
    "Gas": "no",
}
REMARKS = (
    "The columns stand on a 5 m grid, and this one affects two floors and the roof terrace: "
    "300 m². With 36 days of use a year, the paper reads β = 5.2 off its Fig. 6.",
    "Clear m for permanent use, where it reads 4.7. Setting Gas to no is our decision.",
)


def fill(book: Book) -> None:
    source = "After Hingorani and Tanner, on structures under temporary use, section 5.3."
    fill_member(book, "Alinghi Base, Valencia", source, INPUTS, REMARKS)
