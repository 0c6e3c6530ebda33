"""The add-in's place in Excel's start-up folder, which Excel loads and trusts by default."""

import locale
import os
import sys
from pathlib import Path

from structrisk_udfs.excel import server
from structrisk_udfs.excel.addin import FILE_NAME, build, stamp_of
from structrisk_udfs.stamp import Stamp, faults_of, last_words
from structrisk_xl.errors import InputError

__all__ = ["FILE_NAME", "build", "check", "install", "remove"]
_INSTALL = "structrisk-addin install"
_WITHOUT_ADD_IN = "write workbooks with --functions plain, which need no add-in"
_STORE_PACKAGES = ("Microsoft.Office.Desktop_*", "Microsoft.Office.Desktop.Excel_*")
_ON_WINDOWS = sys.platform == "win32"


def install() -> str:
    path = _place()
    if faults := _windows_faults(Stamp.here()):
        raise InputError(faults[0])
    path.parent.mkdir(parents=True, exist_ok=True)
    build(path)
    outlook = _store_excel() or ["It works from the next start of Excel."]
    return f"Installed {path}. {outlook[0]}"


def remove() -> str:
    path = _place()
    if not path.exists():
        return "The Excel add-in is not installed."
    try:
        path.unlink()
    except PermissionError as error:
        raise InputError(f"{path} is in use. Close Excel and try again") from error
    return f"Removed {path}."


def check() -> list[str]:
    path = _place()
    if not path.is_file():
        return [f"The add-in is not in place: there is no {path}. Run {_INSTALL}"]
    stamp = stamp_of(path)
    faults = faults_of(stamp, _INSTALL, uses_xlwings=True)
    if faults or stamp is None:
        return faults
    return [*(_windows_faults(stamp) or _server_faults(stamp)), *_store_excel()]


def _server_faults(stamp: Stamp) -> list[str]:
    """Start the server and call a function, as Excel will."""
    if not _ON_WINDOWS:
        return []
    out, complaint = last_words(stamp.python, "-m", server.__name__)
    if out == server.ANSWERED:
        return []
    return [
        f"The add-in cannot call a function in {stamp.python} ({complaint}). Install "
        f"structrisk-xl in a new virtual environment, then run {_INSTALL}. If a virus scanner or "
        f"your office's rules block it, {_WITHOUT_ADD_IN}"
    ]


def _store_excel() -> list[str]:
    """Windows keeps a folder for each program that the user has from the Store."""
    packages = Path(os.environ.get("LOCALAPPDATA", ""), "Packages")
    if not (_ON_WINDOWS and any(any(packages.glob(name)) for name in _STORE_PACKAGES)):
        return []
    return [
        "Excel here seems to be from the Microsoft Store (File > Account says so, if it is), and "
        "that kind cannot start the add-in's Python. Remove Office and install it again from your "
        f"Microsoft account, or {_WITHOUT_ADD_IN}"
    ]


def _windows_faults(stamp: Stamp) -> list[str]:
    if not _ON_WINDOWS:
        return []
    faults = []
    if "WindowsApps" in sys.base_prefix:
        faults.append(
            "This Python is from the Microsoft Store, which hides from Excel what it installs. "
            f"Install structrisk-xl in a Python from python.org, then run {_INSTALL}"
        )
    # xlwings loads its DLL and starts Python through calls that know only the system's code page.
    if (
        stamp.python.encode(locale.getencoding(), "ignore").decode(locale.getencoding())
        != stamp.python
    ):
        faults.append(
            f"xlwings cannot start {stamp.python}, because of a letter in that path. Install "
            f"structrisk-xl in a folder with a plain English name, then run {_INSTALL}"
        )
    if server.library_of(stamp.python, stamp.xlwings) is None:
        faults.append(
            f"xlwings' DLL is not beside {stamp.python}, as happens after pip install --user. "
            f"Install structrisk-xl in a virtual environment, then run {_INSTALL}"
        )
    return faults


def _place() -> Path:
    roaming = os.environ.get("APPDATA")
    if not roaming:
        raise InputError(
            "The Excel add-in runs only on Windows. In Excel for Mac or the web, workbooks with "
            "embedded functions need no add-in. For LibreOffice, add --host libreoffice"
        )
    return Path(roaming, "Microsoft", "Excel", "XLSTART", FILE_NAME)
