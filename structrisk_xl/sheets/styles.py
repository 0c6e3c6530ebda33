"""The one look that all our workbooks share. It has to read in black and white too."""

from typing import Any

from structrisk_xl.schedule import records

INK, GREY, RULE = "#1F3864", "#595959", "#BFBFBF"
RED, AMBER, GREEN = "#B02418", "#9C5700", "#1E6B34"
SERIES_COLOURS = (INK, "#C55A11", GREEN, "#7030A0", "#2E75B6", GREY)

PROBABILITY, BETA, AREA, TEXT = records.PROBABILITY, records.BETA, records.AREA, records.TEXT
HIGHEST_ROW = 409  # points

_BOXED = {"border": 1, "border_color": RULE}
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 16, "font_color": INK},
    "heading": {"bold": True, "font_size": 12, "font_color": INK, "bottom": 2, "bottom_color": INK},
    "text": {"text_wrap": True},
    "note": {"text_wrap": True, "font_color": GREY},
    "warning": {"text_wrap": True, "bold": True, "font_color": RED},
    "header": {
        **_BOXED,
        "bold": True,
        "text_wrap": True,
        "bg_color": "#D9E1F2",
        "font_color": INK,
        "align": "center",
    },
    "input": {**_BOXED, "bg_color": "#FFF9DB", "font_color": "#0000C0"},
    "result": _BOXED,
    "answer": {**_BOXED, "bold": True, "bg_color": "#F2F2F2"},
    "saved": {**_BOXED, "italic": True, "bg_color": "#EAE3F3"},
}
ALARM = {"bold": True, "font_color": RED, "bg_color": "#FDE4E1"}
CAUTION = {"font_color": AMBER, "bg_color": "#FFEFD0"}
GOOD = {"font_color": GREEN, "bg_color": "#E2F0D9"}


class Styles:
    """`styles("input", BETA, align="left")` gives a format, made once."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[Any, ...], Any] = {}

    def __call__(self, look: str = "plain", number: str = "General", **changes: Any) -> Any:
        key = (look, number, *sorted(changes.items()))
        if key not in self._made:
            properties = {"valign": "vcenter", "num_format": number, **_LOOKS[look], **changes}
            self._made[key] = self._workbook.add_format(properties)
        return self._made[key]
