"""The Frame checks sheet: what the run found out about its own areas."""

import numpy as np

from structrisk_xl.frame.remarks import ENOUGH_SEEN, slab_summary, warnings
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.frame.lists import SQUARE_METRES
from structrisk_xl.sheets.frame.scene import Scene, fixed_page
from structrisk_xl.sheets.page import Page

MAX_LISTED = 200
"""Of the members below their tributary area, and of the things that were not read."""


def add_checks(book: Book, scene: Scene) -> None:
    guide = "Each run checks its areas by other means. These checks are our own."
    page = fixed_page(book, "Frame checks", "Checks on the frame", guide, (26, 16, 16, 16, 22))
    model = scene.model
    for text in (found := warnings(model)):
        page.paragraph(text, "warning")
    if not found and not model.structure.unread:
        page.paragraph("The checks found nothing wrong.")
    _floors(page, scene)
    _tributary(page, scene)
    if unread := model.structure.unread:
        page.heading("Not read from the file")
        for text in unread[:MAX_LISTED]:
            page.paragraph(text, "warning")
        if len(unread) > MAX_LISTED:
            page.paragraph("The rest are at the end of the Surfaces sheet.", "note")


def _floors(page: Page, scene: Scene) -> None:
    checks = scene.model.checks
    page.heading("Floor counted against the model's slab")
    has_slab = checks.slab.any()
    page.paragraph(
        slab_summary(scene.model) if has_slab else "The model has no slabs to compare with."
    )
    page.header(["Level", "Floor counted (m²)", "Slab (m²)", "Slab in a bay (m²)", "Check"])
    rows = zip(scene.model.names.shown, checks.floor, checks.slab, checks.slab_seen, strict=True)
    for name, floor, slab, seen in rows:
        outcome = "all seen" if seen >= ENOUGH_SEEN * slab else "slab is missed"
        _row(page, name, [floor, slab, seen], outcome if slab else "no slab in the model")


def _tributary(page: Page, scene: Scene) -> None:
    model, (beneath, on_top) = scene.model, scene.areas
    page.heading("Collapse area against tributary area")
    below = np.flatnonzero(model.by_row(model.below_tributary, False))
    page.paragraph(
        "Each point of floor is given to the nearest column or wall, and summed down each stack. "
        "No less than that can fall with the member. The Areas sheet has the figure for each. "
        f"Members checked: {np.isfinite(scene.tributary).sum():,}; below it: {len(below):,}."
    )
    if len(below):
        page.header(["Member", "What falls (m²)", "Tributary (m²)", "Acol used (m²)", "Level"])
    for row in below[:MAX_LISTED]:
        areas = [beneath[row] + on_top[row], scene.tributary[row], scene.frame.acol[row]]
        _row(page, scene.label(row), areas, scene.frame.level[row])


def _row(page: Page, name: str, areas: list[float], text: str) -> None:
    page.write(page.row, 0, name, shrink=True, indent=1)
    for column, area in enumerate(areas, 1):
        page.write(page.row, column, round(float(area), 6), number=SQUARE_METRES)
    page.write(page.row, len(areas) + 1, text, shrink=True, indent=1)
    page.row += 1
