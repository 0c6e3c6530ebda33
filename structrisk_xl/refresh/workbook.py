"""Refreshing one file, which ends up wholly old or wholly new."""

import gc
import itertools
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from structrisk_xl.cells.values import number_in
from structrisk_xl.errors import InputError
from structrisk_xl.files import refuse_if_open, replacing
from structrisk_xl.refresh.outcome import Edit, Outcome
from structrisk_xl.refresh.relink import has_foreign_calls, relink
from structrisk_xl.refresh.schedule import format_1, status
from structrisk_xl.refresh.update import Update, is_schedule
from structrisk_xl.refresh.upgrade import differences, holds_functions, upgrade
from structrisk_xl.sheets.modes import FORMAT_VERSION, Functions
from structrisk_xl.version import __version__
from structrisk_xl.xlsx.book import Book, properties_of, read_book
from structrisk_xl.xlsx.package import Package, read_package, refuse_if_too_large

BACKUP_FOLDER = "structrisk-backups"
ENDINGS = (".xlsx", ".xlsm")
_SELF_TEST = (
    "It is the self-test, which counts only when a spreadsheet program calculates it, so its "
    "results were left as they are."
)
_OLD_VERDICT = (
    "It has format 1, and was worked out with its own formulas. The rule behind their verdicts "
    "has since been replaced, because it failed members that meet the code. --upgrade carries "
    "the workbook over and lists the verdicts that change; add --check to see them first."
)
_OLD_FUNCTIONS = (
    "It has format 1, and was worked out with its own functions. --upgrade replaces them by this "
    "release's."
)
_IN_DOUBT = (
    "The rows to check keep a typed value from before their member changed. Each says so on "
    "Members, in the column import_notes: type a new value, or delete that sentence."
)


@dataclass(frozen=True)
class Options:
    """Each has the meaning of its keyword in `refresh`."""

    check: bool = False
    relink: bool = False
    upgrade: bool = False
    everything: bool = False
    functions: Functions | None = None
    sources: bool = False
    job: Mapping[str, Any] = field(default_factory=dict)
    """The fields of a Job that were given, with the files of --from as its sources."""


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
    if not options.check:
        refuse_if_open(path)
        refuse_if_open(path.resolve())
    original, package = read_workbook(path)
    if properties_of(package).get("structrisk template") == "selftest":
        outcome.notes.append(_SELF_TEST)
        return outcome
    update = Update(package, path.resolve().parent, outcome, options.everything)
    if options.relink:
        outcome.edits += relink(read_book(package))
    if options.upgrade or options.functions or options.sources or options.job:
        _prepare(update, path, options)
    book = update.run()
    if status.explosion_checks_are_stale(book) and not outcome.altered:
        # Their findings have no fixed length, so they cannot be put into the sheets as they stand.
        outcome.edits.append(Edit("sheets written again", "for the explosion checks"))
        _prepare(update, path, Options(), anyway=True)
        book = update.run()
    if revision := update.revision:
        before = read_book(read_package(original))
        outcome.changes = revision.changes(before, read_book(update.package))
    outcome.stale |= bool(outcome.edits)
    if is_schedule(package):
        _conclude(book, outcome)
    outcome.notes += [_IN_DOUBT] * bool(outcome.doubtful_rows) + _advice(book)
    if outcome.stale and not options.check:
        _refuse_if_signed(package)
        _write(path, update.package, original, outcome)
    return outcome


def _conclude(book: Book, outcome: Outcome) -> None:
    outcome.conclusion = status.status_of(book)
    if status.is_incomplete(outcome.conclusion):
        outcome.warnings.append(f"The Summary says: {outcome.conclusion}")
    # The Summary's lists only repeat the members' verdicts, on other lines.
    for at, change in enumerate(outcome.changes):
        if change.flipped and change.sheet == "Summary" and change.column > 1:
            outcome.changes[at] = change._replace(flipped=False)


def read_workbook(path: Path) -> tuple[bytes, Package]:
    """The file, and its parts."""
    if not path.is_file():
        raise InputError("cannot be opened" if path.exists() else "does not exist")
    if path.suffix.lower() not in ENDINGS:
        raise InputError("is not an .xlsx or .xlsm workbook. Save it as one of those")
    refuse_if_too_large(path.stat().st_size)
    original = path.read_bytes()
    package = read_package(original)
    _refuse_a_newer_format(package)
    return original, package


def _prepare(update: Update, path: Path, options: Options, *, anyway: bool = False) -> None:
    """Write the workbook again, or else upgrade it where it stands."""
    from structrisk_xl.refresh.revision.plan import written_again

    book = read_book(update.package)
    update.revision = written_again(
        book,
        path,
        update.outcome,
        job=options.job,
        sources=options.sources,
        functions=options.functions,
        upgrade=options.upgrade,
        anyway=anyway,
    )
    if update.revision:
        update.package = update.revision.book.package
    elif options.upgrade and (edits := upgrade(book)):
        update.outcome.edits += edits
        update.before_upgrade = book


def _advice(book: Book) -> list[str]:
    notes = []
    found = differences(book)
    if book.written_embedded and not holds_functions(book):
        found = [edit for edit in found if edit.action != "function added"]
        notes.append(
            "It has lost its functions, as happens when LibreOffice saves it, so this release's "
            "were used. Excel cannot recalculate it until --upgrade puts them back."
        )
    if format_1.is_format_1(book):
        # Nearly all its functions have been written again since, so naming them would not help.
        is_older = bool(found)
        found = [edit for edit in found if edit.action == "constant replaced"]
        if format_1.has_the_old_verdict(book):
            notes.append(_OLD_VERDICT)
        elif is_older and not found:
            notes.append(_OLD_FUNCTIONS)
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
        if outcome.edits or outcome.needs_backup:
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
