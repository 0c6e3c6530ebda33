"""What a checker sees first, and what comes out of the printer."""

import openpyxl
import pdfplumber

from structrisk_xl.sheets.schedule.members import FIRST_ROW

FIRST_SCREEN = 130  # characters, on a small laptop


def test_the_answer_is_on_the_first_screen_of_members(written):
    sheet = openpyxl.load_workbook(written("building"))["Members"]
    widths = {
        number: 0 if each.hidden else each.width
        for each in sheet.column_dimensions.values()
        for number in range(each.min, each.max + 1)
    }
    edge, seen = 0, set()
    for cell in sheet[FIRST_ROW]:
        edge += widths[cell.column]
        seen |= {cell.value} if widths[cell.column] and edge <= FIRST_SCREEN else set()
    assert {"Member", "verdict", "Utilisation", "utilisation_limit", "beta_t"} <= seen


def test_every_page_prints_at_eight_points_with_the_jobs_header(written, libreoffice, tmp_path):
    book = openpyxl.load_workbook(written("member", "plain"))
    ((sheet, cell),) = book.defined_names["title_project"].destinations
    book[sheet][cell.replace("$", "")] = "Quay House"
    book.save(tmp_path / "named.xlsx")
    named, blank = libreoffice.recalculate(
        tmp_path / "named.xlsx", written("schedule", "plain"), to="pdf"
    )
    for path, project in ((named, "Quay House"), (blank, "____")):
        with pdfplumber.open(path) as pdf:
            for page in pdf.pages:
                text = page.extract_text_simple()
                assert f"Project: {project}" in text, text[-80:]
                assert min(each["size"] for each in page.chars if each["upright"]) >= 8, text[-80:]
