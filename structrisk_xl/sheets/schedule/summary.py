"""The Summary sheet: the status, the members that need action, and what the results rest on."""

from typing import Any

from structrisk_xl.cells.formulas import literal
from structrisk_xl.schedule import actions, wording
from structrisk_xl.sheets.constants import EDITED
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule import action_list
from structrisk_xl.sheets.schedule.curves import target_chart
from structrisk_xl.sheets.schedule.gas import add_gas_summary
from structrisk_xl.sheets.schedule.members import ABOVE_FIRST, FIRST_ROW, TYPED_OVER, Members
from structrisk_xl.sheets.styles import TEXT

WIDTHS = (10, 14, 8, 10, 10, 10, 10, 10, 15)
LISTED = 10
_RECONSTRUCTED = (
    "The target curves are our reconstruction of Hingorani and Tanner's figures, fitted from 1 to "
    "10,000 m²."
)
_ASSUMPTIONS = (
    "A lower risk-based target never sets aside the code's limit. Where Code class is blank, the "
    "building's class is taken as the member's, but at least CC2.",
    "Where Ocu is blank, the persons are those of the class's representative density.",
    "Ncol is the deaths in a collapse that kills anyone. It runs about 20 % low, "
    "with a CoV of 60 %.",
)
_LABELS = {key: each.label for key, each in actions.COUNTS.items()} | actions.WORKBOOK_COUNTS


def fill_summary(
    page: Page, members: Members, title: dict[str, Any] | None, criteria: str, edited: str = ""
) -> None:
    """`edited` is a formula for a further warning, or for "" while there is none."""
    page.title_block(title)
    page.heading("Status")
    status_row, counts = page.row, action_list.counts_of(members)
    page.row += 2
    # The counts stand beneath the list, whose length is known only from their values.
    page.heading("Members that need action")
    list_row = page.row
    page.row += action_list.length(page, counts) + 1
    add_gas_summary(page, members)
    page.heading("Counts")
    counts = _add_counts(page, counts)
    if "typed_over" in counts:
        page.book.define(TYPED_OVER, counts["typed_over"].formula)
    end, page.row = page.row, list_row
    failed = action_list.add_action_list(page, members, counts)
    page.row = end
    _add_status(page, status_row, counts)
    constants = "Constants have been edited since issue: see the Constants sheet. "
    warning = "&".join(
        filter(None, (f'IF({EDITED}>0,"{constants}","")', edited, literal(criteria)))
    )
    page.span(status_row + 1, Live(warning, criteria), "warning")
    page.heading("What the verdicts assume", new_page=True)
    for sentence in actions.basis(members.assessment):
        page.paragraph(action_list.said([sentence], counts))
    _add_rankings(page, members, failed)
    page.heading("What the targets assume")
    for text in (criteria or _RECONSTRUCTED, *_ASSUMPTIONS):
        page.paragraph(text)
    if members.assessment.remarks:
        page.heading("How the schedule was read")
        for text in members.assessment.remarks:
            page.paragraph(text)


def _add_counts(page: Page, counts: dict[str, Live]) -> dict[str, Live]:
    cells, height = {}, (len(counts) + 1) // 2
    for number, (key, count) in enumerate(counts.items()):
        right, down = divmod(number, height)
        row, (first, last) = page.row + down, ((0, 2), (4, 7))[right]
        page.span(row, _LABELS[key], "text", first, last, indent=right)
        cells[key] = page.write(row, last + 1, count, "result", "#,##0")
    page.row += height
    return cells


def _add_status(page: Page, row: int, counts: dict[str, Live]) -> None:
    status = action_list.said(actions.STATUS, counts)
    cell = page.span(row, status, "answer", lines=3, text_wrap=True)
    page.book.define("summary_status", cell.formula)
    page.highlight(cell, ["STALE", "INCOMPLETE", "FAIL"], ["ATTENTION", "PARTLY"], ["PASS"])


def _add_rankings(page: Page, members: Members, failed: Live) -> None:
    page.heading("Highest targets")
    limit = "utilisation_limit" if "utilisation_limit" in members.columns else "ncol"
    _ranking(page, members, "target_order", ("acol_m2", "cc", "beta_t", "beta_code", limit))
    page.chart(target_chart(members), rows=22)
    page.heading("Members that pass by the smallest margin", new_page=True)
    used = "utilisation_used" if "utilisation_used" in members.columns else "acol_m2"
    shown = (used, limit, members.target_beta, "beta_t", "beta_code")
    _ranking(page, members, "margin_order", shown, skipped=failed)
    page.heading("Lowest targets given an explosion")
    _ranking(
        page, members, "gas_order", ("acol_m2", "cc", "occupants", "ncol", "pft_ex"), "gas_check"
    )
    page.paragraph("For all of them, filter the Members sheet on its explosion check.", "note")


def _ranking(
    page: Page,
    members: Members,
    order: str,
    shown: tuple[str, ...],
    outcome: str = "verdict",
    skipped: Live | None = None,
) -> None:
    """The rows with the highest `order`, after the first `skipped`."""
    columns = [members.columns[key] for key in ("Member", "Level", *shown, outcome)]
    page.header(["Row", *(f"{each.title}, {each.unit}".removesuffix(", ") for each in columns)])
    best = action_list.best_places(members, order)[skipped.value if skipped else 0 :]
    top = page.row
    for rank, row in enumerate(range(top, top + LISTED)):
        place = best[rank] if rank < len(best) else None
        number = f"{skipped}+{rank + 1}" if skipped else rank + 1
        on_sheet = "" if place is None else FIRST_ROW + place + 1
        found = Live(action_list.row_of_rank(members, order, number), on_sheet)
        at = page.write(row, 0, found, align="center")
        for across, column in enumerate(columns, 1):
            item = f"INDEX({members.column(column.key)},{at}-{ABOVE_FIRST})"
            value = "" if place is None else members.values[column.key][place]
            value, text = "" if value is None else value, column.number == TEXT
            item += '&""' if text else ""
            if column.key == "verdict":
                item, value = f'IF(LEFT({item},4)="fail","fail",{item})', value.partition(":")[0]
            live = Live(f'IF({at}="","",{item})', value)
            style = "General" if text else column.number
            page.write(row, across, live, "result", style, shrink=True, align="center")
    page.highlight(
        page.address(top, len(columns), LISTED),
        ["fail", wording.USED_UP],
        [wording.NEEDED, wording.OUTSIDE_SCOPE, wording.NOT_CHECKED],
        [wording.PASS],
    )
    page.row += LISTED
