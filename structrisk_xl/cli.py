"""The `structrisk` command."""

import atexit
import gc
import os
from typing import Annotated

import typer

from structrisk_xl.commands import console
from structrisk_xl.commands.assess import assess
from structrisk_xl.commands.derive import derive
from structrisk_xl.commands.explain import explain
from structrisk_xl.commands.new import new
from structrisk_xl.commands.refresh import refresh
from structrisk_xl.commands.report import report
from structrisk_xl.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command()(assess)
app.command()(report)
app.command()(new)
# Without this, explain would take a negative argument for an option.
app.command(context_settings={"ignore_unknown_options": True})(explain)
app.command()(refresh)
app.command()(derive)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"structrisk-xl {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """How safe each member of a building has to be, from the people its collapse endangers."""


def main() -> None:
    _collect_garbage_seldom()
    # Our matrices are tiny, so more threads would only spin while they wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # On Windows, Typer would take beams[2].csv for a pattern, and read beams2.csv.
    console.run(lambda: app(windows_expand_args=False))


def _collect_garbage_seldom() -> None:
    """A run makes millions of lasting objects, and going over them costs a fifth of its time."""
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
