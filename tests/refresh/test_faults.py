"""Whatever goes wrong, each file ends wholly old or wholly new, and the others go on."""

import errno
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from structrisk_xl.cells.function import CellFunction
from structrisk_xl.refresh import batch, workbook
from structrisk_xl.xlsx import book, package
from tests.refresh.support import OLD, deaths, edit, parts, save_parts, schedule, values
from tests.support.cli import structrisk

ROOT = Path(__file__).resolve().parents[2]


def lock(path, name):
    path.with_name(name).write_bytes(b"someone")


def sign(path):
    kind = "http://schemas.openxmlformats.org/package/2006/relationships/digital-signature/origin"
    link = f'<Relationship Id="s" Type="{kind}" Target="_xmlsignatures/origin.sigs"/>'
    edit(path, "</Relationships>", f"{link}</Relationships>", "_rels/.rels")


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[zipfile.ZipFile(path).getinfo("xl/styles.xml").header_offset + 80] ^= 1
    path.write_bytes(data)


FAULTS = [
    ("is open", lambda path: lock(path, f"~${path.name}")),
    ("is open", lambda path: lock(path, f".~lock.{path.name}#")),
    ("is read-only", lambda path: path.chmod(0o444)),
    ("is encrypted", lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" * 80)),
    ("is damaged", lambda path: path.write_bytes(path.read_bytes()[:-40])),
    ("is damaged", lambda path: path.write_bytes(b"")),
    ("is damaged", flip_a_bit),
    ("is damaged", lambda path: save_parts(path, {"word/document.xml": b"<a/>"})),
    ("is damaged", lambda path: edit(path, "</sheetData>", "")),
    ("is damaged", lambda path: edit(path, "<v>200</v>", "<v>2OO</v>")),
    ("is damaged", lambda path: edit(path, 't="s"><v>0<', 't="s"><v>99<')),
    ("is damaged", lambda path: edit(path, '<c r="B2"', '<c r="A2"')),
    (
        "is damaged",
        lambda path: edit(path, "<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
    ),
    ("is stale, but has a digital signature", sign),
    ("has", lambda path: edit(path, "<calcPr", '<calcPr fullPrecision="0"', "xl/workbook.xml")),
]


@pytest.mark.parametrize(("message", "spoil"), FAULTS)
def test_a_faulty_file_is_named_and_untouched_and_the_others_go_on(tmp_path, message, spoil):
    bad, good = schedule(tmp_path / "a.xlsx"), schedule(tmp_path / "b.xlsx")
    spoil(bad)
    before, listed = bad.read_bytes(), sorted(tmp_path.iterdir())
    said = structrisk("refresh", tmp_path)
    assert (said.code, f"Error: {bad} {message}" in said.err) == (1, True), said.err
    (backup,) = tmp_path.glob("structrisk-backups/*")
    assert backup.name.startswith("b ")
    assert (bad.read_bytes(), sorted(tmp_path.iterdir())) == (
        before,
        sorted([*listed, backup.parent]),
    )
    assert values(good)["C2"] == deaths(200, 10)
    assert structrisk("refresh", bad).code == 2


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [(package, "MAX_UNPACKED_BYTES", 9_000), (package, "MAX_PARTS", 5), (book, "MAX_CELLS", 15)],
)
def test_a_file_past_a_limit_is_refused_before_its_cells_are_read(
    tmp_path, monkeypatch, module, limit, value
):
    monkeypatch.setattr(module, limit, value)
    monkeypatch.setattr(book, "read_sheet", None)
    said = structrisk("refresh", schedule(tmp_path / "a.xlsx"))
    assert (said.code, "the limit is" in said.err) == (2, True)


def test_an_array_formula_that_claims_the_whole_sheet_is_refused(tmp_path):
    path = edit(
        schedule(tmp_path / "a.xlsx"), "<f>NCOL(B2", '<f t="array" ref="C2:XFD99999">NCOL(B2'
    )
    assert "the limit is" in structrisk("refresh", path).err


def test_a_file_saved_by_someone_else_during_the_run_keeps_their_work(tmp_path, monkeypatch):
    path, write = schedule(tmp_path / "a.xlsx"), package.Package.write

    def meanwhile(self, file):
        times = path.stat().st_atime_ns, path.stat().st_mtime_ns
        os.utime(edit(path, "<v>200</v>", "<v>201</v>"), ns=times)
        write(self, file)

    monkeypatch.setattr(package.Package, "write", meanwhile)
    assert "changed by another program" in structrisk("refresh", path).err
    assert (values(path)["B2"], values(path)["C2"], list(tmp_path.glob("*.*"))) == (
        201,
        OLD,
        [path],
    )


@pytest.mark.parametrize("parts_written", [0, 3, 8])
def test_a_disk_that_fills_part_way(tmp_path, monkeypatch, parts_written):
    path, write, count = schedule(tmp_path / "a.xlsx"), zipfile.ZipFile.writestr, iter(range(99))

    def until_full(archive, *given, **options):
        if archive.filename and next(count) >= parts_written:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(archive, *given, **options)

    before = path.read_bytes()
    monkeypatch.setattr(zipfile.ZipFile, "writestr", until_full)
    said = structrisk("refresh", path)
    assert (said.code, "No space left" in said.err) == (2, True)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


PAUSING = """
import pathlib, sys, time, zipfile
from structrisk_xl import cli

def pause():
    print("paused", flush=True)
    time.sleep(60)

owner, name = {"writing": (zipfile.ZipFile, "writestr"), "renaming": (pathlib.Path, "replace")}[
    sys.argv.pop()
]
real, calls = getattr(owner, name), []

def pausing(self, *given, **options):
    calls.extend([1] if getattr(self, "filename", True) else [])
    if len(calls) == {"writestr": 15, "replace": 4}[name]:  # Each file follows its backup.
        pause()
    return real(self, *given, **options)

setattr(owner, name, pausing)
cli.main()
"""


@pytest.mark.parametrize("moment", ["writing", "renaming"])
def test_a_run_killed_at_its_second_file(tmp_path, moment):
    first, second = schedule(tmp_path / "a.xlsx"), schedule(tmp_path / "b.xlsx")
    before = second.read_bytes()
    command = [sys.executable, "-c", PAUSING, "refresh", tmp_path, moment]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as process:
        assert process.stdout.readline().startswith(f"{first}: refreshed")
        assert "paused\n" in process.stdout
        process.kill()
    assert (values(first)["C2"], second.read_bytes()) == (deaths(200, 10), before)
    assert structrisk("refresh", tmp_path).err == "2 workbooks: 1 up to date, 1 refreshed.\n"
    assert parts(second)["xl/worksheets/sheet1.xml"] == parts(first)["xl/worksheets/sheet1.xml"]


def test_ctrl_c_inside_a_function_is_not_saved_as_an_error_value(tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    path = schedule(tmp_path / "a.xlsx")
    monkeypatch.setattr(CellFunction, "call", interrupted)
    with pytest.raises(KeyboardInterrupt):
        workbook.refresh_workbook(path, workbook.Options())
    assert values(path)["C2"] == OLD


def test_a_fault_in_one_of_our_functions_keeps_the_old_values(tmp_path, monkeypatch):
    path = schedule(tmp_path / "a.xlsx", rows=60)
    monkeypatch.setattr(CellFunction, "call", lambda *_: 1 / 0)
    said = structrisk("refresh", path)
    assert (said.code, "S!C2:C61: it failed here" in said.out) == (1, True)
    assert values(path)["D2"] == OLD


def test_a_worker_that_dies_costs_only_its_own_file(tmp_path):
    class Fatal(type(tmp_path)):
        def __reduce__(self):
            return os._exit, (3,)

    good = schedule(tmp_path / "a.xlsx")
    outcomes = batch.refresh_all([Fatal("b.xlsx"), good], workbook.Options(), jobs=2)
    assert {each.path.name: bool(each.error) for each in outcomes} == {
        "a.xlsx": False,
        "b.xlsx": True,
    }
    assert values(good)["C2"] == deaths(200, 10)
