"""The "structrisk" entry in Windows' Send to menu: files sent to it are assessed, and opened."""

import contextlib
import itertools
import os
import sys
from pathlib import Path

from structrisk_xl import cli
from structrisk_xl.commands import console

_ARGUMENTS = "-P -m structrisk_udfs.send_to"


def install() -> str:
    if sys.platform != "win32":
        raise OSError("This needs Windows")
    import pythoncom  # type: ignore[import-untyped]
    from win32com.shell import shell  # type: ignore[import-untyped]

    link = pythoncom.CoCreateInstance(
        shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.SetPath(sys.executable)
    link.SetArguments(_ARGUMENTS)
    link.SetDescription("Assess a model or a member schedule, and open its workbook")
    _shortcut().parent.mkdir(parents=True, exist_ok=True)
    link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(_shortcut()), 0)
    return "To assess a model, right-click its file and choose Send to > structrisk."


def remove() -> None:
    _shortcut().unlink(missing_ok=True)


def _shortcut() -> Path:
    return Path(os.environ["APPDATA"], "Microsoft", "Windows", "SendTo", "structrisk.lnk")


def _free_name(source: Path) -> Path:
    """Beside the source, and never an earlier workbook, which may hold the user's work."""
    endings = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
    names = (source.with_name(f"{source.stem}-targets{ending}.xlsx") for ending in endings)
    return next(name for name in names if not name.exists())


def main(files: list[str]) -> None:
    """The workbook has ordinary formulas, since we do not know which program will open it."""
    try:
        if not files:
            console.say("Right-click a model or a schedule, and choose Send to > structrisk.")
            return
        output = _free_name(Path(files[0]).absolute())
        options = ["--functions", "plain", "--open", "--output", str(output)]
        console.run(lambda: cli.app(["assess", *options, "--", *files]))
    except Exception:
        # The window closes with the program, so the fault has to be shown before the pause.
        sys.excepthook(*sys.exc_info())
    finally:
        with contextlib.suppress(EOFError):
            input("\nPress Enter to close this window.")


if __name__ == "__main__":
    main(sys.argv[1:])
