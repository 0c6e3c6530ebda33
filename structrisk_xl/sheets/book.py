"""A workbook of ours: its pages, names, functions and format version."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from structrisk_xl.cells import embedded
from structrisk_xl.files import replacing
from structrisk_xl.models.constants import overridden
from structrisk_xl.sheets import constants as constants_sheet
from structrisk_xl.sheets import saved_sheet, steps, steps_sheet
from structrisk_xl.sheets.book_base import BookBase
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.modes import BANNERS, FORMAT_VERSION, PLAIN_BANNER, Functions
from structrisk_xl.sheets.page import FORM_WIDTHS, Page, fits_upright
from structrisk_xl.sheets.saved import STALE
from structrisk_xl.sheets.worksheet import Worksheet
from structrisk_xl.version import __version__

# Excel recalculates a file from an older engine on opening, and an Excel without LAMBDA or
# without the add-in would then replace every saved value with #NAME?.
_CURRENT_CALCULATION_ENGINE = 191029


class Book(BookBase):
    def __init__(self, file: io.BytesIO, kind: str, functions: Functions) -> None:
        super().__init__(file, functions)
        self.workbook.set_calc_mode("auto", _CURRENT_CALCULATION_ENGINE)
        self.workbook.calc_on_load = False
        self.workbook.set_custom_property("structrisk format", FORMAT_VERSION)
        self.workbook.set_custom_property("structrisk version", __version__)
        self.workbook.set_custom_property("structrisk template", kind)
        self.workbook.set_custom_property("structrisk functions", self.functions.value)
        self.pages: dict[str, Page] = {}

    def page(
        self,
        name: str,
        title: str,
        subtitle: str = "",
        widths: tuple[float, ...] = FORM_WIDTHS,
        *,
        landscape: bool = False,
    ) -> Page:
        """A new sheet, one A4 page wide, whose columns have the given widths in characters."""
        sheet = self.workbook.add_worksheet(name, worksheet_class=Worksheet)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.45, right=0.35, top=0.6, bottom=0.75)
        sheet.set_footer(f"&L&11structrisk-xl {__version__}&C&11&F, &A&R&11Page &P of &N")
        if landscape or not fits_upright(widths):
            sheet.set_landscape()
        self.pages[name] = Page(self, sheet, title, subtitle, widths)
        return self.pages[name]

    def finish(self, *, constants: bool) -> None:
        """Add what every workbook ends with, such as the constants and banners, and close it."""
        if self.steps.rows or self.steps.columns:
            page = self.page(steps.SHEET, steps.SHEET, steps_sheet.SUBTITLE, steps_sheet.WIDTHS)
            steps_sheet.fill_steps(page, self.steps)
        if constants or self.functions.in_workbook:
            subtitle = constants_sheet.subtitle(self.functions)
            page = self.page("Constants", constants_sheet.TITLE, subtitle, constants_sheet.WIDTHS)
            with overridden(self.constants):
                constants_sheet.fill_constants(page)
        if self.functions.in_workbook:
            self._watch_saved_results()
        if self.functions is Functions.EMBEDDED:
            for name, formula in embedded.definitions().items():
                self.define(name, formula)
        for page in self.pages.values():
            page.banner(self._banner(), STALE if self.saved.any else None)
            if self.title and not page.sheet.hidden:
                page.job_line(self.title)
        self.workbook.close()

    def _watch_saved_results(self) -> None:
        stale: Live | bool = False
        if self.saved.any:
            page = self.page("Saved", saved_sheet.TITLE, saved_sheet.SUBTITLE, saved_sheet.WIDTHS)
            stale = Live(saved_sheet.fill_saved(page, self.pages), False)
        page = self.pages["Constants"]
        page.write(page.row, 0, "Results are stale", "text")
        self.define(STALE, page.write(page.row, 1, stale).formula)

    def _banner(self) -> str:
        plain = not self.calls_ours and self.functions is not Functions.NONE
        return PLAIN_BANNER if plain else BANNERS[self.functions]


@contextmanager
def writing(
    path: Path, kind: str, functions: Functions, *, constants: bool = True
) -> Iterator[Book]:
    """A book to fill, which reaches `path` whole or not at all."""
    with replacing(path) as scratch:
        file = io.BytesIO()
        book = Book(file, kind, functions)
        book.folder = path.resolve().parent
        yield book
        book.finish(constants=constants)
        has_steps = steps.SHEET in book.pages
        scratch.write_bytes(
            steps_sheet.with_step_values(file.getvalue()) if has_steps else file.getbuffer()
        )
