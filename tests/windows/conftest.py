"""The installed commands on Windows, each in a process of its own. `.ci/wine` runs these."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def only_on_windows():
    if sys.platform != "win32":
        pytest.skip("needs Windows, or Wine through .ci/wine")


@pytest.fixture
def run(tmp_path):
    """`run(program, *arguments)` in a folder with an awkward name, which is `run.folder`."""
    folder = tmp_path / "Büro & Söhne (1)"
    folder.mkdir()

    def command(program, *arguments):
        return subprocess.run(
            [Path(sys.executable).with_name(f"{program}.exe"), *arguments],
            cwd=folder,
            env=os.environ | {"APPDATA": str(tmp_path), "LOCALAPPDATA": str(tmp_path)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=600,
        )

    command.folder = folder
    return command
