"""Asking the user for what a job lacks."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from structrisk_xl.commands.console import say
from structrisk_xl.errors import InputError, MissingOption
from structrisk_xl.schedule.job import Job, Reader, all_that_is_missing, read_sources

if TYPE_CHECKING:
    from structrisk_xl.reading.table import Table
    from structrisk_xl.schedule.assessment import Assessment


class _Question(NamedTuple):
    text: str
    flag: str
    answers: tuple[str, ...] = ()
    """Empty where the answer is a cell of the column that the flag sets."""


_QUESTIONS = {
    "use": _Question("What is the building used for (flats, office, school...)?", "--set Use="),
    "type": _Question("What are these members (beam, roof beam, column...)?", "--set Type="),
    "units": _Question("In which unit are the lengths?", "--units ", ("m", "cm", "mm", "ft", "in")),
    "up": _Question("Which axis points up?", "--up ", ("x", "y", "z", "-z")),
    "gas": _Question("Does the building have gas (yes or no; Enter if not known)?", "--set Gas="),
}


def has_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def ask_on_terminal(prompt: str) -> str:
    print(f"\n{prompt} ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline()


def run_with_answers(
    job: Job,
    run: Callable[[Job, Reader], "Assessment"],
    *,
    ask: Callable[[str], str] | None,
    read: Reader = read_sources,
) -> "Assessment":
    """Run a job, and `ask` for each thing that it lacks. With nobody to ask, name them all."""
    answers: dict[str, str] = {}

    def read_with_gas(job: Job) -> "Table":
        table = read(job)
        if ask and "gas" not in answers and "Gas" not in table.fields:
            raise MissingOption("The files do not say whether there is gas", "gas")
        return table

    while True:
        try:
            assessment = run(job, read_with_gas)
            break
        except MissingOption as missing:
            if missing.option in answers:
                raise
            answer = _answer(missing, ask) if ask else ""
            if not answer and missing.option != "gas":
                raise all_that_is_missing(job, missing, read) from None
            answers[missing.option] = answer
            job = job.answered(missing.option, answer) if answer else job
    if flags := [_as_flag(option, answer) for option, answer in answers.items() if answer]:
        say(f"\nTo skip these questions next time, add: {' '.join(flags)}\n")
    return assessment


def _answer(missing: MissingOption, ask: Callable[[str], str]) -> str:
    """An answer that can be used, or "" if the user gives none."""
    question, reason = _QUESTIONS[missing.option], str(missing)
    choices = f" ({', '.join(question.answers)})" if question.answers else ""
    while True:
        typed = ask(f"{reason.rstrip('.')}.\n{question.text}{choices}")
        answer = typed.strip().strip('"').lower()
        try:
            if answer:
                _check(missing.option, answer)
            return answer
        except InputError as error:
            reason = str(error)


def _check(option: str, answer: str) -> None:
    from structrisk_xl.schedule.columns import INPUTS

    allowed = _QUESTIONS[option].answers
    if not allowed:
        INPUTS[option.capitalize()].read(answer)
    elif answer not in allowed:
        raise InputError(f"Type one of {', '.join(allowed)}, or only Enter to stop")


def _as_flag(option: str, answer: str) -> str:
    return _QUESTIONS[option].flag + (f'"{answer}"' if " " in answer else answer)
