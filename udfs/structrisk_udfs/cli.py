"""The `structrisk-addin` command."""

import importlib
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from structrisk_udfs import send_to
from structrisk_xl.commands import console
from structrisk_xl.errors import InputError


class Host(StrEnum):
    EXCEL = "excel"
    LIBREOFFICE = "libreoffice"


HostOption = Annotated[Host, typer.Option(case_sensitive=False, help="The spreadsheet program.")]
app = typer.Typer(
    help="The structrisk functions in Excel for Windows, or in LibreOffice Calc.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


@app.command()
def install(host: HostOption = Host.EXCEL) -> None:
    """Build the add-in for this Python, and put it where the host loads it."""
    console.say(_installer(host).install())
    if sys.platform == "win32":
        console.say(send_to.install())
    console.say("To prove it, open the workbook from: structrisk new selftest --functions addin")


@app.command()
def remove(host: HostOption = Host.EXCEL) -> None:
    """Undo the installation."""
    console.say(_installer(host).remove())
    if sys.platform == "win32":
        send_to.remove()


@app.command()
def check(host: HostOption = Host.EXCEL) -> None:
    """Look for the usual faults, and say how to mend them."""
    faults = _installer(host).check()
    console.say("\n".join(faults) or "The add-in is in place, and its Python answers.")
    if faults:
        raise typer.Exit(console.SOME_FAILED)


@app.command()
def build(
    host: HostOption = Host.EXCEL,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write.")
    ] = None,
) -> None:
    """Write the add-in's file, for this Python, without installing it."""
    installer = _installer(host)
    usual = Path(installer.FILE_NAME)
    path = output / usual if output and output.is_dir() else output or usual
    if path.suffix.lower() != usual.suffix:
        raise InputError(f"The file's name must end in {usual.suffix}, which {path} does not")
    installer.build(path)
    console.say(f"Wrote {path}")


def _installer(host: Host) -> Any:
    return importlib.import_module(f"structrisk_udfs.{host}.installer")


def main() -> None:
    # On Windows, Typer would take a name with brackets for a pattern.
    console.run(lambda: app(windows_expand_args=False))
