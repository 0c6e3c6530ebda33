"""Refreshing one file, which ends up wholly old or wholly new."""

import gc
import itertools
import shutil
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from structrisk_xl.cells.values import number_in
from structrisk_xl.errors import InputError
from structrisk_xl.files import refuse_if_open, replacing
from structrisk_xl.refresh.changes import described
from structrisk_xl.refresh.outcome import Kept, Outcome
from structrisk_xl.refresh.recalculate import recalculate
from structrisk_xl.refresh.relink import has_foreign_calls, relink
from structrisk_xl.refresh.upgrade import differences, holds_functions, upgrade
from structrisk_xl.sheets.modes import FORMAT_VERSION
from structrisk_xl.version import __version__
from structrisk_xl.xlsx.book import Book, properties_of, read_book
from structrisk_xl.xlsx.package import Package, read_package, refuse_if_too_large

if TYPE_CHECKING:
    from structrisk_xl.refresh.revision.entries import Schedule

BACKUP_FOLDER = "structrisk-backups"
ENDINGS = (".xlsx", ".xlsm")


@dataclass(frozen=True)
class Options:
    check: bool = False
    relink: bool = False
    upgrade: bool = False
    schedule: "Schedule | None" = None


def refresh_workbook(path: Path, options: Options) -> Outcome:
    """Whatever goes wrong is in the outcome, so that the other files can go on."""
    collecting = gc.isenabled()
    gc.disable()  # Millions of small objects are made, and the collector would visit them often.
    try:
        return _refresh(path, options)
    except InputError as error:
        cause = str(error).removeprefix(f"{path} ")
    except OSError as error:
        cause = f"cannot be read ({error.strerror or error})"
    except MemoryError:
        cause = "needs more memory than there is. Try fewer --jobs"
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A failure inside an engine is not an Exception.
        cause = f"met a fault in structrisk ({type(error).__name__}: {error}). Please report it"
    finally:
        if collecting:
            gc.enable()
    return Outcome(path, error=cause)


def _refresh(path: Path, options: Options) -> Outcome:
    outcome = Outcome(path)
    original = _read(path, options)
    package = read_package(original)
    _refuse_a_newer_format(package)
    book, revision = read_book(package), None
    for step in [relink] * options.relink + [upgrade] * options.upgrade:
        if edits := step(book):
            outcome.edits += edits
            book = read_book(package)
    if options.schedule:
        from structrisk_xl.refresh.revision.revise import revise

        revision = revise(book, options.schedule, outcome)
    book = revision.book if revision else book
    _recalculate(book, outcome)
    if revision:
        outcome.changes = revision.changes()
    outcome.notes += _advice(book)
    if outcome.stale and not options.check:
        _refuse_if_signed(package)
        _write(path, book.package, original, outcome)
    return outcome


def _read(path: Path, options: Options) -> bytes:
    if not path.is_file():
        raise InputError("cannot be opened" if path.exists() else "does not exist")
    if path.suffix.lower() not in ENDINGS:
        raise InputError("is not an .xlsx or .xlsm workbook. Save it as one of those")
    if not options.check:
        refuse_if_open(path)
        refuse_if_open(path.resolve())
    refuse_if_too_large(path.stat().st_size)
    return path.read_bytes()


def _recalculate(book: Book, outcome: Outcome) -> None:
    result = recalculate(book)
    for sheet in book.sheets.values():
        outcome.changes += described(sheet, result.values[sheet])
    outcome.kept = [
        Kept(f"{sheet.name}!{area}", area.size, why) for sheet, area, why in result.kept
    ]
    if result.clocks:
        cells = ", ".join(f"{run.sheet.name}!{run.area}" for run in result.clocks[:5])
        outcome.notes.append(f"The saved date is kept in {cells}, which would change every day.")
    parts = result.parts()
    book.package.parts |= parts
    outcome.stale = bool(parts or outcome.edits)


def _advice(book: Book) -> list[str]:
    notes = []
    found = differences(book)
    if book.written_embedded and not holds_functions(book):
        found = [edit for edit in found if edit.action != "function added"]
        notes.append(
            "It has lost its functions, as happens when LibreOffice saves it, so this release's "
            "were used. Excel cannot recalculate it until --upgrade puts them back."
        )
    if found:
        names = ", ".join(edit.subject for edit in found[:6]) + ", ..." * (len(found) > 6)
        notes.append(
            f"It was worked out with its own functions and constants, and {len(found)} of them "
            f"{'differs' if len(found) == 1 else 'differ'} from this release's: {names}. "
            "--upgrade replaces them; add --check to see the effect first."
        )
    if has_foreign_calls(book):
        notes.append("Its formulas carry the path of an add-in. --relink removes that.")
    return notes


def _refuse_a_newer_format(package: Package) -> None:
    properties = properties_of(package)
    written = properties.get("structrisk format", "0")
    if (number := number_in(written)) is None or number > FORMAT_VERSION:
        raise InputError(
            f"has workbook format {written}, from structrisk-xl "
            f"{properties.get('structrisk version', 'of an unknown version')}, and this release "
            f"({__version__}) knows formats up to {FORMAT_VERSION}. Install a newer structrisk-xl"
        )


def _refuse_if_signed(package: Package) -> None:
    if package.linked("", "origin"):
        raise InputError(
            "is stale, but has a digital signature that any change would break. "
            "Refresh an unsigned copy"
        )


def _write(path: Path, package: Package, original: bytes, outcome: Outcome) -> None:
    with replacing(path) as scratch:
        with scratch.open("wb") as file:
            package.write(file)
        if outcome.edits:
            outcome.notes.append(f"The file as it was is kept in {_back_up(path, original)}.")
        refuse_if_open(path)
        if path.read_bytes() != original:
            raise InputError("was changed by another program during the run. Refresh it again")
    outcome.written = True


def _back_up(path: Path, original: bytes) -> Path:
    folder = path.parent / BACKUP_FOLDER
    folder.mkdir(exist_ok=True)
    stem = f"{path.stem} {datetime.now():%Y-%m-%d %H%M%S}"
    names = (f"{stem}{f' {number}' * (number > 1)}{path.suffix}" for number in itertools.count(1))
    backup = next(folder / name for name in names if not (folder / name).exists())
    with replacing(backup) as scratch:
        scratch.write_bytes(original)
        shutil.copymode(path, scratch)
    return backup
