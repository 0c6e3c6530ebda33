"""The installer, the Send to entry, and the functions through xlwings' real DLL and COM server."""

import sys
from pathlib import Path

import pytest

from structrisk_udfs import send_to
from structrisk_udfs.excel import server
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.trials import trials
from structrisk_xl.cells.values import error_code, is_range, rows_of
from tests.support import com
from tests.support.workbooks import saved_values

ERROR_NUMBERS = {"#DIV/0!": 2007, "#N/A": 2042}


@pytest.fixture(scope="module")
def call():
    if sys.platform != "win32":
        pytest.skip("needs Windows, or Wine through .ci/wine")
    with server.started(sys.executable) as running:
        yield lambda name, *given, module="structrisk_udfs": running.CallUDF(
            module, name, as_excel_sends(given)
        )


def as_excel_sends(cell):
    if is_range(cell):
        return tuple(map(as_excel_sends, cell))
    if cell in ERROR_NUMBERS:
        return com.error(ERROR_NUMBERS[cell])
    return float(cell) if type(cell) is int else cell


def test_every_function_passes_its_trials(call):
    for function in FUNCTIONS.values():
        for trial in trials(function):
            first = rows_of(call(function.name, *function.padded(trial.arguments)))[0][0]
            wanted = trial.expected
            if not isinstance(wanted, str):
                wanted = pytest.approx(wanted, rel=0, abs=trial.tolerance)
            assert (error_code(first) or first) == wanted, (function.name, trial)


def test_a_column_is_one_call_and_a_bad_cell_fails_alone(call):
    found = call("ACOL_BEAM", [[10], [None], ["#N/A"], [20]], "edge", None, None)
    assert [error_code(cell) or cell for (cell,) in found] == [100, "#VALUE!", "#N/A", 400]


def test_the_ribbon_imports_a_model_after_a_question(call, run):
    (model := run.folder / "hall.csv").write_text("Member,Acol,Gas\nB1,300,no\n")
    given = ("import_model", str(model), str(run.folder / "hall.xlsx"))
    assert call(*given, "", module="structrisk_udfs.excel.ribbon").startswith("?")
    assert not call(*given, "office\n", module="structrisk_udfs.excel.ribbon").startswith("?")
    assert "office" in saved_values(run.folder / "hall.xlsx").values()


def test_install_check_and_remove(run, tmp_path):
    assert run("structrisk-addin", "check").returncode == 1
    done = run("structrisk-addin", "install")
    assert done.returncode == 0, done.stdout
    installed = {path.name for path in (tmp_path / "Microsoft").rglob("*.*")}
    assert installed == {"structrisk.xlam", "structrisk.lnk"}
    done = run("structrisk-addin", "check")
    assert done.returncode == 0, done.stdout
    assert run("structrisk-addin", "remove").returncode == 0
    assert not list((tmp_path / "Microsoft").rglob("*.*"))


def test_a_file_sent_to_the_shortcut_is_assessed_and_opened(run, tmp_path, monkeypatch):
    import pythoncom
    from win32com.shell import shell

    monkeypatch.setenv("APPDATA", str(tmp_path))
    send_to.install()
    link = pythoncom.CoCreateInstance(
        shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.QueryInterface(pythoncom.IID_IPersistFile).Load(str(next(tmp_path.rglob("*.lnk"))))
    assert Path(link.GetPath(0)[0]).samefile(sys.executable)
    # No program here opens a workbook, so note what Windows is asked to open.
    (tmp_path / "sitecustomize.py").write_text(
        "import os\nos.startfile = lambda path: print('opened', os.path.basename(path))\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (model := run.folder / "hall[1].csv").write_text("Member,Acol,Use\nB1,300,office\n")
    done = run("python", *link.GetArguments().split(), model)
    assert "opened hall[1]-targets.xlsx" in done.stdout
    assert "B1" in saved_values(run.folder / "hall[1]-targets.xlsx").values()


def test_check_fails_when_python_loads_us_but_the_server_cannot_start(run, tmp_path, monkeypatch):
    run("structrisk-addin", "install")
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\nif 'xlwings.serve' in sys.orig_argv[-1]:\n    os._exit(1)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    done = run("structrisk-addin", "check")
    assert done.returncode == 1
    assert "cannot call a function" in done.stdout
