"""What the Send to entry runs. The entry itself is tried in tests/windows."""

import io

import pytest

from structrisk_udfs import send_to
from structrisk_xl.commands import assess
from tests.support.workbooks import saved_values


def test_it_asks_spares_earlier_work_and_waits(tmp_path, monkeypatch, capsys):
    opened, typed = [], io.StringIO("no\noffice\n\n")
    monkeypatch.setattr("sys.stdin", typed)
    monkeypatch.setattr(assess, "has_terminal", lambda: True)
    monkeypatch.setattr(assess, "open_file", opened.append)
    (model := tmp_path / "-hall.csv").write_text("Member,Acol\nB1,300\n")
    (earlier := tmp_path / "-hall-targets.xlsx").write_text("my work")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        send_to.main([model.name])
    assert opened == [tmp_path / "-hall-targets (2).xlsx"]
    assert "office" in saved_values(opened[0]).values()
    assert earlier.read_text() == "my work"
    assert "Press Enter" in capsys.readouterr().out
