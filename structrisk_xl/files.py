"""Writing a file so that it is either wholly old or wholly new."""

import os
import secrets
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from structrisk_xl.errors import InputError


def refuse_if_open(path: Path) -> None:
    """Refuse a file that has Excel's or LibreOffice's lock file beside it."""
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.exists() and path.with_name(lock).exists():
            raise InputError(
                f"{path} is open in a spreadsheet program. Close it and try again; "
                f"if it is not open, delete the lock file {lock} beside it"
            )


def refuse_if_unwritable(path: Path) -> None:
    """Say at once why `path` cannot be written, rather than after the work is done."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write")
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Create it or choose another")
    refuse_if_open(path)
    # An administrator could write past the read-only mark, so look at the mark itself too.
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError(f"{path} is read-only. Make it writable or choose another name")


def refuse_overwriting(output: Path, source: Path) -> None:
    if output.exists() and source.exists() and output.samefile(source):
        raise InputError(f"The output {output} would overwrite the input. Choose another name")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` only if the block succeeds."""
    refuse_if_unwritable(path)
    target = path.resolve()
    scratch = target.with_name(f".structrisk-{secrets.token_hex(6)}.tmp")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except PermissionError as error:
        raise InputError(
            f"{path} cannot be written: it is open in another program, or its folder is "
            "protected. Close it or choose another name"
        ) from error
    except OSError as error:
        raise InputError(
            f"{path} could not be written ({error.strerror or error}); nothing was changed"
        ) from error
    finally:
        scratch.unlink(missing_ok=True)


def open_file(path: Path) -> None:
    """Show a file in the program that the user's system has for it."""
    try:
        if sys.platform == "win32":
            os.startfile(path.resolve())
        else:
            opener = "open" if sys.platform == "darwin" else "xdg-open"
            subprocess.Popen([opener, path.resolve()], stdin=subprocess.DEVNULL)
    except OSError as error:
        raise InputError(
            f"{path} was written, but no program would open it. Open it yourself"
        ) from error
