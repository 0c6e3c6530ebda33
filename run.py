"""Use structrisk-xl straight from this folder, on a machine that has only Python.

    python run.py assess FILE     any structrisk command
    python run.py addin install   any structrisk-addin command
    python run.py test            the tests
    python run.py benchmark       the benchmarks

The first run makes the environment .venv and installs into it. Nothing else on the machine changes.
The first run on an IFC file adds the package that reads it.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Install once, and again when the requirements change."""
    requirements = (ROOT / "pyproject.toml").read_bytes()
    record = ENVIRONMENT / f"installed{extras}"
    if record.exists() and record.read_bytes() == requirements:
        return
    print("Installing into .venv, which takes a minute or two...", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed, for the reason above.")
    record.write_bytes(requirements)


def is_ifc_model(argument: str) -> bool:
    """Its reader takes 200 MB, so it is installed only for those who have such a file."""
    path = Path(argument.removeprefix("--from="))
    return path.suffix.lower() == ".ifc" and path.is_file()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("structrisk-xl needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("[test]")
        return subprocess.call(
            [PYTHON, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *arguments[1:]], cwd=ROOT
        )
    if arguments[:1] == ["benchmark"]:
        install("[test]")
        return subprocess.call([PYTHON, "-m", "benchmarks", *arguments[1:]], cwd=ROOT)
    install("")
    if any(map(is_ifc_model, arguments)):
        install("[ifc]")
    if arguments[:1] == ["addin"]:
        return subprocess.call([PYTHON.with_name("structrisk-addin"), *arguments[1:]])
    return subprocess.call([PYTHON, "-m", "structrisk_xl", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
