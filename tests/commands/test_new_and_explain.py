import os
import subprocess
import sys

import openpyxl

from tests.support.cli import structrisk


def test_new_lists_writes_and_does_not_overwrite_unasked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert {"schedule", "member"} <= {
        line.split()[0] for line in structrisk("new").out.splitlines()
    }
    assert structrisk("new", "Member").code == 0
    properties = openpyxl.load_workbook("member.xlsx").custom_doc_props
    assert properties["structrisk format"].value == 2
    assert "may hold your work" in structrisk("new", "member").err
    unknown = structrisk("new", "bridge")
    assert unknown.code == 2
    assert "schedule" in unknown.err


def test_explain_prints_each_step_with_its_source():
    done = structrisk("explain", "beta_t", "300", "CC2", "", "design")
    assert done.code == 0
    assert "p_1 = 1.0E-05 per year\n    (Hingorani & Tanner, Table I)" in done.out
    assert "p_t = m · p_1 · r = 1 × 1.0E-05 × 0.1178 = 1.178E-06 per year" in done.out
    assert "β_t = −Φ⁻¹(p_t) = −Φ⁻¹(1.178E-06) = 4.72" in done.out
    assert "CHOOSE" not in done.out


def test_explain_says_why_a_call_fails():
    done = structrisk("explain", "NCOL", "-4", "10")
    assert done.code == 2
    assert "A must be above 0 m², not -4" in done.err


def test_a_console_without_greek_letters_spells_them():
    command = [sys.executable, "-m", "structrisk_xl", "explain", "BETA_T", "300", "CC2"]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True
    )
    assert done.returncode == 0
    assert b"beta_t = -Phi^-1(p_t)" in done.stdout
    assert b"?" not in done.stdout
