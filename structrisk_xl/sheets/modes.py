"""Where a workbook's functions live."""

from enum import StrEnum

from structrisk_xl.errors import InputError, shown

FORMAT_VERSION = 2


class Functions(StrEnum):
    EMBEDDED = "embedded"
    PLAIN = "plain"
    ADDIN = "addin"
    NONE = "none"

    @property
    def in_workbook(self) -> bool:
        """Whether the closed-form functions travel in the workbook, and other results are saved."""
        return self in (Functions.EMBEDDED, Functions.PLAIN)


def form_named(name: object, *, but: Functions | None = None) -> Functions:
    forms = [form for form in Functions if form is not but]
    if str(name).lower() not in forms:
        raise InputError(f"--functions must be one of {', '.join(forms)}, not {shown(name)}")
    return Functions(str(name).lower())


BANNERS = {
    Functions.EMBEDDED: "Live in Excel 365 or 2024. Older Excel and LibreOffice only show the "
    "saved values: to edit there, first run structrisk refresh FILE --functions plain.",
    Functions.PLAIN: "Ordinary formulas: live in Excel 2010 or later and in LibreOffice, with no "
    "add-in.",
    Functions.ADDIN: "Live with the structrisk add-in for Excel or LibreOffice. Without it, read "
    "the saved values; after an edit, save, close and run structrisk refresh.",
    Functions.NONE: "Values only: editing an input changes no result.",
}
PLAIN_BANNER = "Plain formulas: live in any spreadsheet program, with no add-in."
_EMBEDDED_IN_FORMAT_1 = (
    "Live in Excel 365 or 2024. Older Excel and LibreOffice only show the saved values: after an "
    "edit there, save, close and run structrisk refresh."
)
LIVE_BANNERS = (
    *(text for form, text in BANNERS.items() if form is not Functions.NONE),
    PLAIN_BANNER,
    _EMBEDDED_IN_FORMAT_1,
)
