"""What every sheet of a workbook shares: its styles, its names and where its functions live."""

import io
from pathlib import Path
from typing import Any

from structrisk_xl.cells import embedded
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.saved import SavedResults
from structrisk_xl.sheets.steps import Steps
from structrisk_xl.sheets.styles import Styles
from structrisk_xl.sheets.worksheet import Workbook


class BookBase:
    def __init__(self, file: io.BytesIO, functions: Functions) -> None:
        self.functions = Functions(functions)
        options = {"strings_to_formulas": False, "strings_to_urls": False, "use_zip64": True}
        self.workbook: Any = Workbook(file, options)
        self.style = Styles(self.workbook)
        self.names: dict[str, str] = {}
        self.saved = SavedResults(self.functions, self.names, self.define)
        self.steps = Steps()
        """Empty unless the functions are plain."""
        self.calls_ours = False
        self.constants: dict[str, float] = {}
        """Those that this workbook has in place of the built-in ones."""
        self.title: dict[str, Live] = {}
        """The cells of the title block, once there is one."""
        self.linked: dict[str, Any] = {}
        """The formula, as a Live, of each constant that follows the Variables sheet."""
        self.folder: Path | None = None
        """Where the workbook will be saved, if that is known."""
        self.entries: dict[str, Any] = {}
        """What the user had typed into the workbook that this one replaces, by defined name."""

    def define(self, name: str, formula: str) -> None:
        self.names[name] = formula
        self.workbook.define_name(name, "=" + embedded.stored(formula))
