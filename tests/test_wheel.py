"""The built wheel, used outside the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.workbooks import saved_values

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel") / "Büro José"
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as package:
        package.extractall(folder / "site")
    return folder


def test_it_holds_every_file_of_both_packages(installed):
    def files(folder):
        paths = (path for path in folder.rglob("*.*") if "__pycache__" not in path.parts)
        return {path.relative_to(folder) for path in paths if not path.name.startswith(".")}

    for source in (ROOT / "structrisk_xl", ROOT / "udfs" / "structrisk_udfs"):
        assert files(installed / "site" / source.name) == files(source)


def test_it_runs_among_accents_on_a_console_without_beta(installed):
    def run(*arguments):
        variables = {"PYTHONPATH": str(installed / "site"), "PYTHONIOENCODING": "ascii"}
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=installed,
            env=os.environ | variables,
            capture_output=True,
            encoding="ascii",
        )
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    assert "Jos?" in run(
        "-c", "import structrisk_xl as s; print(s.__file__.encode('ascii', 'replace'))"
    )
    (installed / "Träger 1.csv").write_text("Member,Acol,Use\nÜ1,300,office\n", encoding="utf-8")
    assert "beta per year" in run("-m", "structrisk_xl", "assess", "Träger 1.csv")
    assert (installed / "Träger 1-targets.xlsx").exists()
    outputs = ("-o", "job.xlsx", "-o", "job.pdf", "-o", "job.html")
    model = [ROOT / "workbooks" / "samples" / name for name in ("office.e2k", "office-design.csv")]
    run("-m", "structrisk_xl", "assess", *model, "--set", "Use=office", *outputs)
    assert (installed / "job.pdf").read_bytes().startswith(b"%PDF")
    assert "Plotly" in (installed / "job.html").read_text("utf-8")
    assert "B7 (Story3)" in saved_values(installed / "job.xlsx").values()
    assert "300 m2" in run("-m", "structrisk_xl", "explain", "BETA_T", "300", "CC2")
    assert "assess" in run("-m", "structrisk_xl", "--help")
