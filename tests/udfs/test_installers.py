"""structrisk-addin, against a temporary home folder."""

import contextlib
import io
import os
import sys
import zipfile
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

import pytest

from hatch_build import SupportedPython
from structrisk_udfs import cli, stamp
from structrisk_udfs.excel import installer, server
from structrisk_udfs.libreoffice import office
from structrisk_udfs.stamp import Stamp
from structrisk_xl.commands import console
from tests.support.calc import private_profile


def addin(*arguments):
    """The exit code, and what the command said."""
    said = io.StringIO()
    with contextlib.redirect_stderr(said), pytest.raises(SystemExit) as end:
        console.run(lambda: cli.app(list(map(str, arguments))))
    return end.value.code, said.getvalue()


@pytest.fixture
def place(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    return tmp_path / "Microsoft" / "Excel" / "XLSTART" / "structrisk.xlam"


def test_install_check_and_remove(place, tmp_path):
    assert addin("check")[0] == 1
    assert addin("install")[0] == 0
    (place.parent / "PERSONAL.XLSB").write_text("the user's own")
    assert addin("install")[0] == 0
    assert addin("check") == (0, "The add-in is in place, and its Python answers.\n")
    assert addin("remove") == (0, f"Removed {place}.\n")
    assert [each.name for each in tmp_path.rglob("*") if each.is_file()] == ["PERSONAL.XLSB"]
    assert addin("remove") == (0, "The Excel add-in is not installed.\n")
    assert "not in place" in addin("check")[1]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"python": "gone"}, "is missing"),
        ({"xlwings": "0.1"}, "xlwings has changed from 0.1"),
        ({"functions": "others"}, "structrisk-xl has changed"),
    ],
)
def test_check_names_the_fault_and_the_remedy(place, monkeypatch, change, words):
    now = Stamp.here()
    with (
        mock.patch.multiple(installer, _ON_WINDOWS=False),
        mock.patch.object(Stamp, "here", return_value=replace(now, **change)),
    ):
        addin("install")
    monkeypatch.setattr(stamp, "_probe", lambda python: (now, ""))
    code, said = addin("check")
    assert code == 1
    assert words in said
    assert "Run structrisk-addin install" in said


def test_check_notices_a_python_that_lost_the_package_and_a_damaged_file(place, monkeypatch):
    addin("install")
    monkeypatch.setattr(stamp, "_PROBE", "import structrisk_uninstalled")
    assert "cannot load structrisk-xl (ModuleNotFoundError" in addin("check")[1]
    place.write_bytes(place.read_bytes()[:5000])
    assert "damaged" in addin("check")[1]


@pytest.mark.parametrize(
    ("folder", "base", "library", "words"),
    [
        ("Jörg", "Python", True, "Installed"),
        ("venv", "Python", False, "virtual environment"),
        ("Γιώργος", "Python", True, "because of a letter"),
        ("venv", "WindowsApps", True, "Microsoft Store"),
    ],
)
def test_on_windows_a_python_that_excel_cannot_use_is_refused(
    place, tmp_path, monkeypatch, folder, base, library, words
):
    (tmp_path / folder).mkdir()
    if library:
        (tmp_path / folder / f"xlwings64-{metadata.version('xlwings')}.dll").touch()
    monkeypatch.setattr(installer, "_ON_WINDOWS", True)
    monkeypatch.setattr(installer, "locale", mock.Mock(getencoding=lambda: "cp1252"))
    monkeypatch.setattr(sys, "executable", str(tmp_path / folder / "Scripts" / "python.exe"))
    monkeypatch.setattr(sys, "base_prefix", base)
    assert words in addin("install")[1]
    assert place.exists() == (words == "Installed")


@pytest.fixture
def on_windows(place, tmp_path, monkeypatch):
    """An installed add-in, on a Windows whose server gives the answer that the test chooses."""
    addin("install")
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    monkeypatch.setattr(stamp, "_probe", lambda python: (Stamp.here(), ""))
    monkeypatch.setattr(installer, "_ON_WINDOWS", True)
    monkeypatch.setattr(installer, "_windows_faults", lambda stamp: [])
    return lambda *words: monkeypatch.setattr(installer, "last_words", lambda *_: words)


def test_check_fails_when_the_server_does_not_answer(on_windows):
    on_windows("", "Python process exited")
    code, said = addin("check")
    assert code == 1
    assert "(Python process exited)" in said


def test_excel_from_the_store_is_recognised(on_windows, tmp_path):
    on_windows(server.ANSWERED, "")
    (tmp_path / "Packages" / "Microsoft.MicrosoftOfficeHub_8wekyb3d8bbwe").mkdir(parents=True)
    assert addin("check")[0] == 0
    (tmp_path / "Packages" / "Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir()
    code, said = addin("check")
    assert code == 1
    assert "Microsoft Store" in said
    assert "--functions plain" in said
    assert "Microsoft Store" in addin("install")[1]


def test_an_arm_python_for_windows_is_advised_before_anything_is_installed(monkeypatch):
    hook = SupportedPython(".", {})
    hook.update({})
    monkeypatch.setattr("sysconfig.get_platform", lambda: "win-arm64")
    with pytest.raises(SystemExit, match="64-bit"):
        hook.update({})


def test_an_add_in_that_excel_holds_open_is_left_whole(place):
    addin("install")
    before = place.read_bytes()
    with mock.patch.object(Path, "replace", side_effect=PermissionError):
        assert addin("install")[0] == 2
    with mock.patch.object(Path, "unlink", side_effect=PermissionError):
        assert "Close Excel" in addin("remove")[1]
    assert {each: each.read_bytes() for each in place.parent.iterdir()} == {place: before}


def test_off_windows_only_build_works(tmp_path, monkeypatch):
    monkeypatch.delenv("APPDATA", raising=False)
    assert "only on Windows" in addin("install")[1]
    assert addin("build", "-o", tmp_path)[0] == 0
    assert zipfile.is_zipfile(tmp_path / "structrisk.xlam")
    assert "must end in .xlam" in addin("build", "-o", tmp_path / "wrong.xlsx")[1]


def test_a_missing_libreoffice_gets_a_message(monkeypatch):
    monkeypatch.setattr(office, "unopkg_in", lambda folder: None)
    code, said = addin("install", "--host", "libreoffice")
    assert code == 2
    assert "LibreOffice was not found" in said


def test_the_extension_is_built_installed_checked_and_removed(libreoffice, tmp_path):
    host = ("--host", "libreoffice")
    assert addin("build", *host, "-o", tmp_path)[0] == 0
    with zipfile.ZipFile(tmp_path / "structrisk.oxt") as package:
        for name in set(package.namelist()) - {"about.txt"}:
            ElementTree.fromstring(package.read(name))
    with mock.patch.dict(os.environ, private_profile(tmp_path)):
        assert addin("install", *host)[0] == 0
        assert addin("check", *host)[0] == 0
        assert addin("remove", *host) == (0, "Removed the LibreOffice extension.\n")
        code, said = addin("check", *host)
    assert code == 1
    assert "not installed" in said
