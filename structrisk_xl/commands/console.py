"""What the commands say, and how they end."""

import codecs
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from structrisk_xl.errors import PLAIN_SPELLINGS, InputError

SOME_FAILED, NOTHING_DONE = 1, 2


def say(message: str = "") -> None:
    """A message, on standard error. Users' text is printed as it is, never read as markup."""
    print(message, file=sys.stderr)


@contextmanager
def progress(total: int) -> Iterator[Callable[[str], None]]:
    """A bar, on a terminal only. Call what it yields with the name of each step as that begins."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=total, completed=-1)

        def show(step: str) -> None:
            # The explosion checks count their members aloud, within the step of assessing.
            advance = not step.startswith("Checking explosions")
            bar.update(task, description=step, advance=advance, refresh=True)

        yield show


def run(app: Callable[[], object]) -> None:
    """Run a command line, so that bad input ends in a message and never in a traceback."""
    _spell_out_symbols()
    try:
        app()
    except InputError as error:
        say(f"Error: {error}")
        sys.exit(NOTHING_DONE)
    except OSError as error:
        say(f"Error: {error.filename or 'a file'}: {error.strerror or error}")
        sys.exit(NOTHING_DONE)


def _spell_out_symbols() -> None:
    """Let a console that cannot print β print "beta"."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        missing = error.object[error.start : error.end]
        return "".join(PLAIN_SPELLINGS.get(each, "?") for each in missing), error.end

    codecs.register_error("structrisk", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="structrisk")
