"""A terminal is asked for what is missing. Anything else is told all of it at once."""

import csv
import io
import sys

import pytest

from structrisk_xl import cli
from structrisk_xl.commands import assess
from tests.support.cli import structrisk


@pytest.fixture
def frame(tmp_path):
    """One bay of 7 by 5 m and two storeys, in mm, with Y up and no word of its use."""
    plan, rows = [(0, 0), (7000, 0), (7000, 5000), (0, 5000)], ["Member,Type,X1,Y1,Z1,X2,Y2,Z2"]
    for top in (3000, 6000):
        for n, ((x, z), (x2, z2)) in enumerate(zip(plan, plan[1:] + plan[:1], strict=True)):
            rows.append(f"C{top}-{n},column,{x},{top - 3000},{z},{x},{top},{z}")
            rows.append(f"B{top}-{n},beam,{x},{top},{z},{x2},{top},{z2}")
    path = tmp_path / "frame.csv"
    path.write_text("\n".join(rows))
    return path


@pytest.fixture
def terminal(monkeypatch):
    """`terminal(units="mm")` answers each question that holds a keyword, and Enter to others."""

    def seat(**answers):
        asked, queues = [], {word: text.split("|") for word, text in answers.items()}

        class Keyboard:
            def readline(self):
                asked.append(sys.stderr.getvalue().rpartition("\n")[2])
                queue = next((each for word, each in queues.items() if word in asked[-1]), [""])
                return queue.pop(0) + "\n"

        monkeypatch.setattr(assess, "has_terminal", lambda: True)
        monkeypatch.setattr(sys, "stdin", Keyboard())
        return asked

    return seat


def test_a_terminal_is_asked_and_the_run_goes_on(frame, terminal):
    asked = terminal(unit="yards|mm", axis="Y", used="spaceship|office", gas="no")
    done = structrisk("assess", frame, "-o", "-")
    assert (done.code, len(asked)) == (0, 6)
    rows = list(csv.DictReader(io.StringIO(done.out)))
    assert {round(float(row["acol_m2"])) for row in rows} == {35, 70}
    flags = done.err.partition("next time, add: ")[2].partition("\n")[0].split()
    assert structrisk("assess", frame, "-o", "-", *flags).out == done.out
    assert len(asked) == 6


def test_gas_may_stay_unknown_but_the_use_may_not(frame, terminal):
    terminal(unit="mm", axis="y", used="office")
    assert structrisk("assess", frame, "-o", "-").code == 0
    terminal(unit="mm", axis="y")
    done = structrisk("assess", frame, "-o", "-")
    assert (done.code, done.out) == (2, "")


@pytest.mark.parametrize("has_terminal", [False, True])
def test_otherwise_one_refusal_names_all_that_is_missing(frame, terminal, has_terminal):
    asked = terminal() if has_terminal else []
    done = structrisk("assess", frame, "-o", "-", *["--no-input"] * has_terminal)
    assert (done.code, done.out, asked) == (2, "", [])
    assert all(flag in done.err for flag in ("--units", "--up", "--set Use="))


def test_brackets_in_a_name_are_no_pattern_on_windows(tmp_path, monkeypatch):
    seen = {}
    monkeypatch.setattr(cli, "app", lambda **options: seen.update(options))
    cli.main()
    assert seen == {"windows_expand_args": False}
