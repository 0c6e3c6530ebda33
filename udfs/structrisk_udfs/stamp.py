"""What an add-in was built for, and whether that still holds."""

import hashlib
import json
import os
import subprocess
import sys
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.version import __version__

_PATIENCE = 150  # seconds; xlwings' DLL itself gives up after two minutes
_PROBE = "from structrisk_udfs.stamp import Stamp; print(Stamp.here().text)"


@dataclass(frozen=True)
class Stamp:
    python: str
    version: str
    xlwings: str
    functions: str

    @classmethod
    def here(cls) -> "Stamp":
        signatures = "\n".join(function.signature for function in FUNCTIONS.values())
        digest = hashlib.sha256(signatures.encode()).hexdigest()[:12]
        # Not resolved: a virtual environment's interpreter is a link to one that lacks us.
        return cls(sys.executable, __version__, metadata.version("xlwings"), digest)

    @classmethod
    def read(cls, text: str) -> "Stamp | None":
        try:
            return cls(**json.loads(text))
        except (ValueError, TypeError):
            return None

    @property
    def text(self) -> str:
        """One line of ASCII."""
        return json.dumps(asdict(self))


def faults_of(built: Stamp | None, install: str, *, uses_xlwings: bool) -> list[str]:
    """Ask the add-in's own Python what it has now. `install` is the command that mends things."""
    if built is None:
        return [f"The add-in is damaged, or is not one of ours. Run {install}"]
    if not Path(built.python).is_file():
        return [f"The add-in's Python, {built.python}, is missing. Run {install}"]
    now, complaint = _probe(built.python)
    if now is None:
        return [
            f"The add-in's Python, {built.python}, cannot load structrisk-xl ({complaint}). "
            f"Install structrisk-xl again, then run {install}"
        ]
    faults = []
    if uses_xlwings and now.xlwings != built.xlwings:
        faults.append(
            f"xlwings has changed from {built.xlwings} to {now.xlwings} since the add-in was "
            f"built. Run {install}"
        )
    if (now.version, now.functions) != (built.version, built.functions):
        faults.append(
            f"structrisk-xl has changed since the add-in was built (then {built.version}, now "
            f"{now.version}). Run {install}"
        )
    return faults


def _probe(python: str) -> tuple[Stamp | None, str]:
    out, complaint = last_words(python, "-c", _PROBE)
    return Stamp.read(out), complaint


def last_words(python: str, *arguments: str) -> tuple[str, str]:
    """Run a Python. Gives the last line that it printed, and the last of its complaints."""
    try:
        done = subprocess.run(
            [python, "-P", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_PATIENCE,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        )
    except subprocess.TimeoutExpired:
        return "", f"it gave no answer in {_PATIENCE} s"
    except OSError as error:
        return "", str(error)
    out, err = (
        each.decode(errors="replace").strip().rpartition("\n")[2]
        for each in (done.stdout, done.stderr)
    )
    return out, err or "it gave no answer"
