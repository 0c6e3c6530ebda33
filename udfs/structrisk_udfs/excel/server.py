"""Starting xlwings' COM server through its DLL, as the add-in's VBA does. Windows only.

Run as a program, it starts the server of the Python that runs it and tries one function.
"""

import ctypes
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import Any

ANSWERED = "answered"
_START, _STOP = 1, -1
_TEXT, _OBJECT = 8, 9


class _Variant(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("pointer", ctypes.c_void_p),
        ("record", ctypes.c_void_p),
    )


def command(python: str) -> str:
    """What the DLL runs, once it has put an identifier in place of $(CLSID)."""
    return f'"{python}" -P -c "import xlwings; xlwings.serve(\'$(CLSID)\')"'


def library_of(python: str, xlwings: str, bits: int = 64) -> Path | None:
    """The DLL of that xlwings version, where the VBA looks: beside `python`, or one folder up."""
    places = (folder / f"xlwings{bits}-{xlwings}.dll" for folder in Path(python).parents[:2])
    return next((place for place in places if place.is_file()), None)


@contextmanager
def started(python: str) -> Iterator[Any]:
    """The server, whose CallUDF takes a module's name, a function's name and the arguments."""
    if sys.platform != "win32":
        raise OSError("This needs Windows")
    import pythoncom  # type: ignore[import-untyped]
    from win32com.client.dynamic import DumbDispatch  # type: ignore[import-untyped]

    bits = 8 * ctypes.sizeof(ctypes.c_void_p)
    library = ctypes.WinDLL(str(library_of(python, metadata.version("xlwings"), bits)))
    result, line = _Variant(), command(python).encode("mbcs")
    if library.XLPyDLLActivateAuto(ctypes.byref(result), line, _START) or result.kind != _OBJECT:
        raise OSError(ctypes.wstring_at(result.pointer) if result.kind == _TEXT else "no reason")
    try:
        yield DumbDispatch(pythoncom.ObjectFromAddress(result.pointer, pythoncom.IID_IDispatch))
    finally:
        library.XLPyDLLActivateAuto(ctypes.byref(_Variant()), line, _STOP)


def _try_a_function() -> None:
    with started(sys.executable) as server:
        area = server.CallUDF("structrisk_udfs", "ACOL_BEAM", (10.0, "edge", None, None))
    if not (isinstance(area, float) and math.isclose(area, 100)):
        sys.exit(f'ACOL_BEAM(10,"edge") gave {area!r}, not 100')
    print(ANSWERED)


if __name__ == "__main__":
    _try_a_function()
