"""Opening a file of any kind that we read, by its content rather than its ending."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.delimited import IsHeader, read_delimited
from structrisk_xl.reading.error_cells import Faults, ods_details, xlsx_faults
from structrisk_xl.reading.grid import Grid, Merges, cells_of, refuse_if_too_large
from structrisk_xl.reading.programs import TABLE_TITLE

MAX_BYTES = 1_000_000_000
"""Of a file, and of a workbook once unpacked."""


@dataclass(frozen=True)
class Sheet:
    """A sheet that is loaded only when wanted: an export can hold dozens of large ones."""

    name: str
    load: Callable[[], Grid]
    hidden: bool = False
    file: str = ""
    """The name of its file, where several files are read together."""

    @property
    def label(self) -> str:
        """How a message names it."""
        return shown(self.load().name or self.name) if self.name else "The table"

    def can_be_opened(self) -> bool:
        try:
            self.load()
        except InputError:
            return False
        return True

    def is_called(self, pattern: str) -> bool:
        """Whether its title, or else its name, starts so when in lower case."""
        return bool(re.match(pattern, (self.title() or self.name).casefold()))

    def title(self) -> str:
        """The name of the table, where ETABS or SAP2000 wrote the sheet; else ""."""
        first = next(map(str, self.load().cells[:1, :1].flat), "")
        return first.removeprefix(TABLE_TITLE).strip(' "') if first.startswith(TABLE_TITLE) else ""


def open_sheets(path: Path, is_header: IsHeader) -> list[Sheet]:
    data = _read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        with _opening(path):
            return _zipped_sheets(data, path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        with _opening(path):
            return _xls_sheets(data, path)
    grid = read_delimited(data, path.name, is_header)
    return [Sheet("", lambda: grid)]


def _read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it")
    try:
        _refuse_if_too_long(path.stat().st_size, path)
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror or error}). "
            "If it is open in another program, close it"
        ) from error
    if not data or data.isspace():
        raise InputError(f"{path.name} is empty. Export or save it again")
    return data


def _refuse_if_too_long(size: int, path: Path) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{path.name} holds {size / 1e6:,.0f} MB, and at most {MAX_BYTES / 1e6:,.0f} MB are "
            "read. Export the member tables alone"
        )


@contextmanager
def _opening(path: Path) -> Iterator[None]:
    """Turn whatever a damaged workbook makes a library raise into one message."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is no Exception.
        raise InputError(
            f"{path.name} cannot be opened: it is damaged, too large, has a password, or is no "
            "workbook. Open it in your spreadsheet program and save it as xlsx, without a password"
        ) from error


def _zipped_sheets(data: bytes, path: Path) -> list[Sheet]:
    archive = ZipFile(io.BytesIO(data))
    _refuse_if_too_long(sum(part.file_size for part in archive.infolist()), path)
    if "xl/workbook.bin" in archive.namelist():
        raise InputError(f"{path.name} is a binary workbook (xlsb). Save it as xlsx")
    ods = ods_details(archive) if "content.xml" in archive.namelist() else None
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(name: str) -> Grid:
        with _opening(path):
            if ods is None:
                return _calamine_grid(book, name, xlsx_faults(archive, name), [])
            return _calamine_grid(book, name, *ods.get(name, ({}, [])))

    return [
        Sheet(
            about.name, cache(partial(load, about.name)), about.visible != SheetVisibleEnum.Visible
        )
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    ]


def _calamine_grid(book: CalamineWorkbook, name: str, faults: Faults, merges: Merges) -> Grid:
    sheet, place = book.get_sheet_by_name(name), f'Sheet "{name}"'
    corners = [*faults, *([sheet.end] if sheet.end else [])]
    height, width = np.max(corners, axis=0) + 1 if corners else (0, 0)
    refuse_if_too_large(height, width, place)
    values = cells_of(sheet.to_python(skip_empty_area=False), place)
    cells = np.full((height, width), "", dtype=object, order="F")
    cells[: values.shape[0], : values.shape[1]] = values
    for position, fault in faults.items():
        cells[position] = fault
    ranges = sheet.merged_cell_ranges or []
    merged = [(top, bottom, left) for (top, left), (bottom, _) in ranges if bottom > top]
    return Grid(cells, name, merged=merged or merges)


def _xls_sheets(data: bytes, path: Path) -> list[Sheet]:
    """Read with xlrd, because calamine would show this format's error cells as blanks."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def shown(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def load(sheet: xlrd.sheet.Sheet) -> Grid:
        with _opening(path):
            rows = [[shown(cell) for cell in row] for row in sheet.get_rows()]
        merged = [(top, end - 1, left) for top, end, left, _ in sheet.merged_cells if end > top + 1]
        return Grid(cells_of(rows, f'Sheet "{sheet.name}"'), sheet.name, merged=merged)

    return [
        Sheet(sheet.name, cache(partial(load, sheet)), bool(sheet.visibility))
        for sheet in book.sheets()
    ]
